"""A second way to price a policy: step through the stock ODE with SciPy.

It reads a model's parameters and nothing else from eoqlib. It integrates the hazard
rate θ itself, where the library uses exp(H), and finds production times by shooting.
"""

from itertools import pairwise
from math import exp, inf

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

TOTALS = (
    "level",
    "bought",
    "spoiled",
    "lost",
    "purchase",
    "holding",
    "spoilage",
    "backlog",
    "lost_sales",
    "interest_charged",
    "interest_earned",
)


class Reference:
    def __init__(self, model, arrival):
        self.model, decay = model, model.deterioration
        self.alpha, self.beta = (decay.alpha, decay.beta) if decay else (0, 1)
        self.onset = decay.gamma + arrival * decay.from_arrival if decay else 0
        self.rate = model.discounting.rate if model.discounting else 0
        self.due = model.credit.period if model.credit else inf
        self.kinks = [
            self.onset,
            self.due,
            getattr(model.demand, "ramp_end", None) or 0,
        ]
        self.kinks += getattr(model.demand, "breakpoints", ())

    def run(self, start, end, ratio, waits=None):
        """Integrate from level 0 at `start`, forwards or backwards in time.

        With `waits`, the share of demand that stays, the level is a backlog.
        """
        low, high = sorted((start, end))
        times = sorted({low, high, *(k for k in self.kinks if low < k < high)})
        state = np.zeros(len(TOTALS))
        for a, b in pairwise(times if start < end else times[::-1]):
            # t = onset + u^q keeps θ dt finite when β < 1.
            aged = (a + b) / 2 > self.onset and waits is None and self.alpha > 0
            q = max(3 / self.beta, 1) if aged else 1
            origin = self.onset if aged else 0

            def slope(u, y, q=q, origin=origin, aged=aged, a=a, b=b):
                u = max(u, 0)
                t = np.clip(origin + u**q, *np.nextafter(sorted((a, b)), (a + b) / 2))
                decay = aged and self.alpha * self.beta * q * u ** (q * self.beta - 1)
                return self.flows(t, y[0], q * u ** (q - 1), decay, ratio, waits)

            span = [(t - origin) ** (1 / q) for t in (a, b)]
            scale = float(self.model.demand(high)) * (high - low)
            state = solve_ivp(
                slope, span, state, "DOP853", rtol=1e-13, atol=1e-15 * scale + 1e-300
            ).y[:, -1]
        totals = dict(zip(TOTALS, state * np.sign(end - start), strict=True))
        return totals | {"level": state[0]}

    def flows(self, t, level, dt, decay, ratio, waits):
        model, costs, credit = self.model, self.model.costs, self.model.credit
        demand, worth = float(model.demand(t)) * dt, exp(-self.rate * t)
        flow = dict.fromkeys(TOTALS, 0.0)
        flow["bought"] = ratio * demand
        flow["purchase"] = costs.purchase * ratio * demand * worth
        if waits:
            flow["level"] = (waits(t) - ratio) * demand
            flow["lost"] = (1 - waits(t)) * demand
            flow["backlog"] = model.shortage.cost * level * worth * dt
            flow["lost_sales"] = model.shortage.lost_sale_cost * flow["lost"] * worth
            return list(flow.values())
        flow["level"] = (ratio - 1) * demand - decay * level
        flow["spoiled"] = decay * level
        flow["spoilage"] = costs.spoilage * decay * level * worth
        flow["holding"] = (costs.holding + costs.holding_slope * t) * level * worth * dt
        if credit and t > self.due:
            owed = credit.unit_cost * level
            flow["interest_charged"] = credit.interest_charged * owed * worth * dt
        elif credit:
            price = credit.unit_cost if credit.price is None else credit.price
            invested = self.due - t
            if self.rate:
                invested = (worth - exp(-self.rate * self.due)) / self.rate
            flow["interest_earned"] = (
                -credit.interest_earned * price * demand * invested
            )
        return list(flow.values())

    def meet(self, forward, backward, low, high):
        """Return the two runs that end at the same level at some time between."""
        if low == high:
            return forward(low), backward(low)
        time = brentq(
            lambda t: forward(t)["level"] - backward(t)["level"],
            low,
            high,
            xtol=1e-14 * high,
        )
        return forward(time), backward(time)

    def delivery(self, units, time):
        purchase = self.model.costs.purchase * units * exp(-self.rate * time)
        return dict.fromkeys(TOTALS, 0.0) | {"bought": units, "purchase": purchase}

    def stock(self, start, end):
        if not self.model.production:
            falling = self.run(end, start, 0)
            return falling, self.delivery(falling["level"], start)
        ratio = self.model.production.ratio
        return self.meet(
            lambda t: self.run(start, t, ratio),
            lambda t: self.run(end, t, 0),
            start,
            end,
        )

    def shortage(self, start, end):
        backlog = self.model.shortage

        def growing(until):
            promised = until if backlog.until_restart else end
            return self.run(
                start, until, 0, lambda t: exp(-backlog.impatience * (promised - t))
            )

        if not self.model.production:
            queue = growing(end)
            return queue, self.delivery(queue["level"], end)
        ratio = self.model.production.ratio
        return self.meet(
            growing, lambda t: self.run(end, t, ratio, lambda _: 1), start, end
        )


def price(model, cycle, stockout_time=None, arrival_time=0.0):
    """Return a policy's quantities, and its cost per unit time by component."""
    stockout_time = cycle if stockout_time is None else stockout_time
    reference = Reference(model, arrival_time)
    runs, queue = [*reference.stock(arrival_time, stockout_time)], 0.0
    if model.shortage:
        gap = (0, arrival_time) if model.shortage.first else (stockout_time, cycle)
        runs += reference.shortage(*gap)
        queue = runs[2]["level"]
    totals = {name: sum(run[name] for run in runs) for name in TOTALS}
    rate, duration = reference.rate, cycle
    if rate and model.discounting.annuity:
        duration = -np.expm1(-rate * cycle) / rate
    totals["ordering"] = model.costs.ordering * exp(-rate * arrival_time)
    components = {name: totals[name] / duration for name in ("ordering", *TOTALS[4:])}
    return {
        "order_quantity": totals["bought"],
        "spoiled": totals["spoiled"],
        "lost": totals["lost"],
        "max_backlog": queue,
        "cost": sum(components.values()),
        "components": components,
    }
