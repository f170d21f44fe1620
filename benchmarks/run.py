"""Time eoqlib against the baseline, in one run: make bench."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
from stockpyl.eoq import economic_order_quantity

import eoqlib as eoq
from benchmarks import baseline, items
from eoqlib._engine import batch

ROWS = 100_000
ACCURACY = 1e-8


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """Return the median time of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def solve_one(row: dict[Any, float]) -> eoq.Result:
    """Build and solve a standard item as a reader would."""
    return eoq.Model(
        demand=eoq.Demand(row["demand"], row["demand_slope"]),
        deterioration=eoq.Weibull(row["alpha"], row["beta"]),
        costs=eoq.Costs(
            ordering=row["order_cost"],
            holding=row["holding_cost"],
            spoilage=row["unit_cost"],
        ),
        shortage=eoq.Backlog(row["shortage_cost"]),
        credit=eoq.TradeCredit(
            row["credit_period"],
            unit_cost=row["unit_cost"],
            price=row["price"],
            interest_earned=row["interest_earned"],
            interest_charged=row["interest_charged"],
        ),
    ).solve()


def baseline_time(table: pd.DataFrame) -> float:
    """Return the baseline's time per item, once both methods are seen to agree."""
    rows, ours = table.to_dict("records"), eoq.solve_table(table)
    size = ours["cost"].abs() + table["order_cost"] / ours["cycle"]
    gaps = (ours["cost"] - [baseline.solve(row) for row in rows]) / size
    if not (gaps < ACCURACY).all():
        sys.exit(f"eoqlib's cost is above the baseline's by {gaps.max():.1e}")
    agreed = [row for row, gap in zip(rows, gaps, strict=True) if gap > -ACCURACY]
    print(f"  {len(agreed)} of {len(rows)} baseline costs are good to {ACCURACY:g}")
    return seconds(lambda: [baseline.solve(row) for row in agreed]) / len(agreed)


def command(folder: Path, size: int) -> tuple[float, float]:
    """Return the seconds and the peak gigabytes of `eoq solve` on a CSV file."""
    source = folder / "items.csv"
    items.standard(size).to_csv(source, index_label="item")
    # A fresh parent reports the peak of this one child alone.
    wrapper = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True); print(time.perf_counter() - start,"
        "resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    solve = [sys.executable, "-m", "eoqlib", "solve", source, "-o", folder / "out.csv"]
    call = [sys.executable, "-c", wrapper, *map(str, solve)]
    runs = [subprocess.check_output(call, text=True).split() for _ in range(3)]
    taken, peak = np.median(np.array(runs, dtype=float), axis=0)
    return taken, peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


def report(name: str, each: float, against: float) -> None:
    print(f"  {name:<34}{each * 1e6:>12,.2f} µs an item{against / each:>12,.1f} ×")


def main() -> None:
    print("Standard items")
    table = items.standard(ROWS)
    sample = table.head(30)
    slow, rows = baseline_time(sample), sample.to_dict("records")
    report("baseline", slow, slow)
    report("Model.solve", seconds(lambda: list(map(solve_one, rows)), 9) / 30, slow)
    small = seconds(partial(eoq.solve_table, table))
    large = seconds(partial(eoq.solve_table, items.standard(10 * ROWS)))
    report("solve_table, 100,000", small / ROWS, slow)
    with mock.patch.object(batch, "_THREADS", 1):
        alone = seconds(partial(eoq.solve_table, table))
    report("solve_table, 100,000, one thread", alone / ROWS, slow)
    report("solve_table, 1,000,000", large / ROWS / 10, slow)
    with tempfile.TemporaryDirectory() as folder:
        short, _ = command(Path(folder), ROWS)
        long, peak = command(Path(folder), 10 * ROWS)
    report("eoq solve, 100,000", short / ROWS, slow)
    report("eoq solve, 1,000,000", long / ROWS / 10, slow)
    print(f"  ten times the rows: solve_table takes {large / small:.1f} times as long,")
    print(f"  and eoq solve {long / short:.1f} times, in {peak:.2f} GB")

    print("All families")
    table = items.mixed(ROWS // 5)
    bought = table["production_ratio"].isna()
    for name, part in [("all", table), ("instant supply", table[bought])]:
        slow = baseline_time(part.head(100))
        report(f"baseline, {name}", slow, slow)
        taken = seconds(partial(eoq.solve_table, part))
        report(f"solve_table, {name}", taken / len(part), slow)

    print("Plain EOQ")
    table = items.plain(ROWS)
    inputs = table[["order_cost", "holding_cost", "demand"]].to_numpy().tolist()
    formula = seconds(lambda: [economic_order_quantity(*row) for row in inputs]) / ROWS
    report("stockpyl", formula, formula)
    report("solve_table", seconds(partial(eoq.solve_table, table)) / ROWS, formula)


if __name__ == "__main__":
    main()
