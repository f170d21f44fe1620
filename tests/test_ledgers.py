"""The ledgers in book/results are what the chapters compute today."""

import io

import pandas as pd
import pytest
from pytest import approx

import eoqlib as eoq
from tools import ledgers

COMPUTED = {"recomputed", "exact", "cost", "best_cost", "regret", "regret_percent"}


def cells(frame):
    """Return every cell, as a number where its last digits may vary by machine."""
    for name in COMPUTED & set(frame):
        numbers = pd.to_numeric(frame[name], errors="coerce")
        frame[name] = frame[name].astype(object).where(numbers.isna(), numbers)
    return frame.stack().to_dict()


@pytest.mark.parametrize("paper", ledgers.PAPERS)
def test_the_ledger_is_fresh(paper):
    for file, text in ledgers.compute(paper).items():
        stored, fresh = (
            cells(ledgers.read(file)),
            cells(ledgers.read(io.StringIO(text))),
        )
        assert stored == approx(fresh, rel=2e-7, abs=1e-7), "stale: run `make results`"


@pytest.mark.parametrize("paper", ledgers.PAPERS)
def test_the_ledger_holds_every_printed_value_once(paper):
    rows = eoq.printed_values(paper).set_index(["table", "row"]).filter(like="printed_")
    printed = [
        (table, row, column.removeprefix("printed_"), text)
        for (table, row, column), text in rows.stack().items()
        if text
    ]
    ledger = ledgers.read(ledgers.RESULTS / f"{paper}.csv")
    assert ",".join(ledger) == (
        "paper,table,row,quantity,printed,recomputed,exact,verdict,cause"
    )
    assert list(ledger.iloc[:, 1:5].itertuples(index=False, name=None)) == printed
