"""The policy that a row's printed values describe, and the regret of following it.

Printed times come first, and the order quantity stands in for a missing cycle.
What is still open is chosen at its best, which gives the paper the benefit of the
doubt.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ._batch import COMPONENT_COLUMNS, evaluate_columns, solve_columns
from ._cells import Unreadable
from ._digits import match
from ._items import Array, Mask
from ._rows import Rows

Columns = Mapping[str, Array]
_POLICY = ("printed_cycle", "printed_stockout_time", "printed_order_quantity")


def _take(columns: Columns, index: Any) -> dict[str, Array]:
    return {name: values[index] for name, values in columns.items()}


def _cycle_for(columns: Columns, stockout: Array, quantity: Array) -> Array:
    """Return the cycle that orders `quantity`, or NaN if none does.

    Where `stockout` is NaN, stock lasts the whole cycle. The quantity grows with
    the cycle, since demand never falls, so bisection finds it.
    """
    start = np.nan_to_num(stockout)

    def ordered(cycle: Array) -> Array:
        switch = np.where(np.isnan(stockout), cycle, stockout)
        return evaluate_columns(columns, switch, cycle)["order_quantity"]

    # Logarithms of the time from `start` to the end of the cycle.
    low, high = np.full_like(start, -40.0), np.full_like(start, 40.0)
    for _ in range(48):
        middle = (low + high) / 2
        short = ordered(start + np.exp(middle)) < quantity
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    cycle = start + np.exp(high)
    return np.where(abs(ordered(cycle) - quantity) <= 1e-8 * quantity, cycle, np.nan)


def _least(cost: Callable[[Any, Array], Array], size: int) -> Array:
    """Return each row's least `cost(rows, share)` for a share from 0 to 1."""
    low, high, every = np.zeros(size), np.ones(size), np.arange(size)
    steps = np.linspace(0, 1, 33)[:, None]
    for _ in range(5):
        shares = low + steps * (high - low)
        costs = cost(np.tile(every, len(steps)), shares.ravel()).reshape(shares.shape)
        at = np.where(np.isnan(costs), np.inf, costs).argmin(axis=0)
        low = shares[np.maximum(at - 1, 0), every]
        high = shares[np.minimum(at + 1, len(steps) - 1), every]
    return costs[at, every]


def _cost(columns: Columns, stockout: Array, cycle: Array) -> Array:
    """Return the cost of each policy, or NaN if it cannot be followed."""
    costs = np.full(len(cycle), np.nan)
    can = (cycle > 0) & (stockout <= cycle) & ~(stockout > columns["shelf_life"])
    costs[can] = evaluate_columns(_take(columns, can), stockout[can], cycle[can])[
        "cost"
    ]
    return costs


def _best_stockout(columns: Columns, cycle: Array, *_: Array) -> Array:
    return solve_columns({**columns, "cycle": cycle})[0]["cost"]


def _best_cycle(columns: Columns, cycle: Array, stockout: Array, _: Array) -> Array:
    def cost(rows: Any, share: Array) -> Array:
        some = _take(columns, rows)
        wait = some["optimum"] * share / (1 + 1e-6 - share)
        return _cost(some, stockout[rows], stockout[rows] + wait)

    return _least(cost, len(cycle))


def _as_printed(columns: Columns, cycle: Array, stockout: Array, _: Array) -> Array:
    return _cost(columns, stockout, cycle)


def _from_quantity(columns: Columns, _: Array, stockout: Array, amount: Array) -> Array:
    cycle = _cycle_for(columns, stockout, amount)
    return _cost(columns, np.where(np.isnan(stockout), cycle, stockout), cycle)


def _best_split(columns: Columns, _: Array, stockout: Array, amount: Array) -> Array:
    longest = np.fmin(_cycle_for(columns, stockout, amount), columns["shelf_life"])

    def cost(rows: Any, share: Array) -> Array:
        switch = share * longest[rows]
        return _from_quantity(_take(columns, rows), switch, switch, amount[rows])

    return _least(cost, len(amount))


def _numbers(texts: list[str], limit: Array) -> Array:
    """Return printed values, or the limit where one passes it only by rounding."""
    values = np.array([float(text or "nan") for text in texts])
    for row in np.flatnonzero(values > limit):
        if match(texts[row], limit[row]):
            values[row] = limit[row]
    return values


def price_printed(rows: Rows, best: Mapping[str, Any]) -> dict[str, Any]:
    """Return, for each row, the cost and regret of its printed policy, and a note."""
    columns = {**rows.numbers, "optimum": best["cycle"]}
    cells = [rows.printed.get(name, [""] * len(rows)) for name in _POLICY]
    cycles, stockouts, amounts = (
        [c if isinstance(c, str) else "" for c in column] for column in cells
    )
    fixed, shortage = ~np.isnan(columns["cycle"]), ~np.isnan(columns["shortage_cost"])
    life, never = columns["shelf_life"], np.full(len(rows), np.nan)
    cycle = _numbers(cycles, np.where(shortage, np.nan, life))
    moved = np.zeros(len(rows), dtype=bool)
    for row in np.flatnonzero(fixed & ~np.isnan(cycle)):
        moved[row] = not match(cycles[row], columns["cycle"][row])
    cycle = np.where(fixed, columns["cycle"], cycle)
    stockout = _numbers(stockouts, np.fmin(life, cycle))
    early = ~shortage & (stockout < cycle)
    for row in np.flatnonzero(early):
        early[row] = not (
            match(stockouts[row], cycle[row]) or match(cycles[row], stockout[row])
        )
    late = stockout > cycle
    for row in np.flatnonzero(late):
        late[row] = not match(cycles[row], stockout[row])
    stockout = np.where(stockout > cycle, cycle, stockout)
    cycle = np.where(~shortage & np.isnan(cycle), stockout, cycle)
    stockout = np.where(shortage, stockout, cycle)
    amount = _numbers(amounts, never)
    # An order that agrees with the optimum's may pass the shelf life by rounding.
    amount = np.where(
        ~shortage & (best["cycle"] >= life),
        _numbers(amounts, best["order_quantity"] * (1 - 1e-10)),
        amount,
    )
    has_cycle, has_stockout, has_amount = ~np.isnan([cycle, stockout, amount])
    policies = list(zip(*cells, strict=True))
    unread = np.array([Unreadable in map(type, p) for p in policies], dtype=bool)
    silent = np.array([not any(p) for p in policies], dtype=bool)
    absurd = (cycle <= 0) | (stockout < 0) | (amount <= 0)
    # The first case that fits a row decides.
    cases: list[tuple[Mask, str, Callable[..., Array] | None]] = [
        (np.isnan(best["cost"]), "", None),
        (unread, "the printed policy cannot be read", None),
        (silent, "no policy is printed", None),
        (absurd, "infeasible: a time or quantity is not a positive number", None),
        (moved, "infeasible: the row fixes another cycle", None),
        (late, "infeasible: stock runs out after the cycle ends", None),
        (early, "infeasible: stock runs out early, with no shortage_cost", None),
        (stockout > life, "infeasible: stock outlasts shelf_life", None),
        (has_cycle & has_stockout, "", _as_printed),
        (
            fixed & np.array([not text for text in cycles], dtype=bool),
            "no policy is printed: with a fixed cycle, it takes the stock-out time",
            None,
        ),
        (has_cycle, "with the best stock-out time for this cycle", _best_stockout),
        (
            has_amount & (has_stockout | ~shortage),
            "with the cycle that gives the printed order quantity",
            _from_quantity,
        ),
        (has_stockout, "with the best cycle for this stock-out time", _best_cycle),
        (has_amount, "with the best times for this order quantity", _best_split),
    ]
    cost, note = never.copy(), np.full(len(rows), "", dtype=object)
    waiting = np.ones(len(rows), dtype=bool)
    for fits, text, price in cases:
        at = np.flatnonzero(fits & waiting)
        waiting[at], note[at] = False, text
        if price and at.size:
            cost[at] = price(_take(columns, at), cycle[at], stockout[at], amount[at])
            note[at[np.isnan(cost[at])]] = (
                "infeasible: no policy with a finite cost has the printed values"
            )
    return _regret(cost, best, note)


def _regret(cost: Array, best: Mapping[str, Any], note: Any) -> dict[str, Any]:
    extra = cost - best["cost"]
    noise = 1e-12 * sum(abs(best[name]) for name in COMPONENT_COLUMNS)
    beaten = extra < -1e3 * noise
    note[beaten] = "the printed policy costs less than the best that the search found"
    extra[(extra < noise) & ~beaten] = 0.0
    with np.errstate(divide="ignore", invalid="ignore"):
        percent = np.where(extra == 0, 0.0, 100 * extra / abs(best["cost"]))
    return {
        "policy_cost": cost,
        "regret": extra,
        "regret_percent": percent,
        "note": note,
    }
