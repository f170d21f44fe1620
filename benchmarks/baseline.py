"""What a reader would write: nested scipy.integrate.quad inside Nelder–Mead.

It is written to be quick, with plain floats, integrals split at their kinks, a start
at the classical EOQ, and tolerances no tighter than a cost good to 1e-8 needs.
"""

from collections.abc import Callable, Mapping
from math import exp, inf, isnan, sqrt
from types import SimpleNamespace
from typing import Any

from scipy.integrate import quad
from scipy.optimize import brentq, minimize

from benchmarks.items import BLANKS


def cost(item: SimpleNamespace, t1: float, cycle: float) -> float:
    """Return the cost per unit time of one policy."""
    alpha, beta, gamma = item.alpha, item.beta, item.gamma
    rate, slope, ramp_end = item.demand, item.demand_slope, item.ramp_end
    ratio, due = item.production_ratio, item.credit_period

    def integral(f: Callable[[float], float], start: float, end: float) -> float:
        kinks = [t for t in (gamma, ramp_end) if start < t < end]
        return quad(f, start, end, points=kinks or None)[0] if end > start else 0.0

    def demand(t: float) -> float:
        return rate + slope * min(t, ramp_end)

    def growth(t: float) -> float:
        return exp(alpha * (t - gamma) ** beta) if t > gamma else 1.0

    def needed(start: float, end: float) -> float:
        return integral(lambda s: demand(s) * growth(s), start, end)

    def stock(t: float) -> float:
        return ((ratio - 1) * needed(0, t) if t < stop else needed(t, t1)) / growth(t)

    def held(weight: Callable[[float], float], start: float) -> float:
        spans = [(start, min(stop, t1)), (max(start, stop), t1)]
        return sum(integral(lambda t: weight(t) * stock(t), *span) for span in spans)

    def stays(t: float) -> float:
        return demand(t) * exp(-item.impatience * (cycle - t))

    bought = needed(0, t1)
    stop, restart = 0.0, cycle
    if ratio:
        stop = brentq(lambda t: ratio * needed(0, t) - bought, 0, t1)
        bought = ratio * integral(demand, 0, stop)
    total = item.order_cost + item.unit_cost * (bought - integral(demand, 0, t1))
    total += held(lambda t: item.holding_cost + item.holding_slope * t, 0)
    if due < inf:
        revenue = integral(lambda t: demand(t) * (due - t), 0, min(due, t1))
        total += item.unit_cost * item.interest_charged * held(lambda t: 1, due)
        total -= item.price * item.interest_earned * revenue
    if cycle > t1:
        if ratio:
            restart = brentq(
                lambda t: (
                    integral(stays, t1, t) - (ratio - 1) * integral(demand, t, cycle)
                ),
                t1,
                cycle,
            )
        waiting = integral(lambda t: stays(t) * (restart - t), t1, restart)
        late = integral(lambda t: demand(t) * (t - restart), restart, cycle)
        total += item.shortage_cost * (waiting + (ratio - 1) * late)
        if item.impatience:
            lost = integral(lambda t: demand(t) - stays(t), t1, restart)
            total += item.lost_sale_cost * lost
    return total / cycle


def solve(row: Mapping[Any, float]) -> float:
    """Return the least cost of one row of an item table."""
    item = SimpleNamespace(**BLANKS | {k: v for k, v in row.items() if not isnan(v)})
    guess = sqrt(2 * item.order_cost / (item.demand * item.holding_cost))
    start = [0.5, 0.3] if item.shortage_cost and not item.cycle else [0.7]

    def objective(x: Any) -> float:
        t1 = float(x[0]) * (item.cycle or guess)
        cycle = item.cycle or float(x.sum()) * guess
        return cost(item, t1, cycle) if t1 > 0 and cycle >= t1 else inf

    if item.cycle and not item.shortage_cost:
        return cost(item, item.cycle, item.cycle)
    options = {"xatol": 3e-5, "fatol": 1e-8 * item.order_cost / guess}
    # Past the end of the cycle is no policy, but an optimum may sit right on that edge.
    bounds = [(1e-3, 1 if item.cycle else None), (0, None)][: len(start)]
    return minimize(
        objective, start, method="Nelder-Mead", bounds=bounds, options=options
    ).fun
