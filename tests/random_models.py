"""Models of every family, drawn from a seed. Their natural cycle is near 1."""

import numpy as np

import eoqlib as eoq

BETAS = [0.1, 0.25, 0.4, 0.7, 0.95, 1, 1.3, 1.5, 2, 3.3, 8, 20]


def draw_model(seed, time=1.0, money=1.0):
    """Return a model, in units where a time of 1 reads `time`, and so for money."""
    random = np.random.default_rng(seed)

    def spread(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def chance(p):
        return bool(random.random() < p)

    rate, slope = 100 / time, spread(3, 1000) / time**2
    ramp_end = spread(0.1, 2) * time
    demand = [
        eoq.Demand(rate),
        eoq.Demand(rate, slope),
        eoq.Demand(rate, slope, ramp_end),
        eoq.Demand(0, slope + 50 / time**2, ramp_end),
        eoq.QuadraticRamp(rate, slope, slope / time, ramp_end),
    ][random.integers(5)]
    first, produced = chance(0.15), chance(0.25)
    beta = float(random.choice(BETAS))
    parts = {
        "deterioration": eoq.Weibull(
            spread(0.003, 2) / time**beta * chance(0.9),
            beta,
            spread(0.02, 2) * time * chance(0.5),
            from_arrival=first and chance(0.5),
        ),
        "costs": eoq.Costs(
            ordering=spread(20, 120) * money,
            holding=spread(0.5, 2) * money / time,
            holding_slope=spread(0.1, 2) * money / time**2 * chance(0.3),
            spoilage=spread(1, 20) * money,
            purchase=spread(0.5, 3) * money * chance(0.15),
        ),
    }
    if first or chance(0.6):
        parts["shortage"] = eoq.Backlog(
            spread(0.5, 10) * money / time,
            impatience=spread(0.1, 10) / time * chance(0.5),
            lost_sale_cost=spread(0.7, 20) * money,
            first=first,
            until_restart=chance(0.5),
        )
    if not first and produced:
        parts["production"] = eoq.Production(1 + spread(0.2, 5))
    if not first and chance(0.5):
        parts["credit"] = eoq.TradeCredit(
            spread(0.05, 3) * time,
            unit_cost=5 * money,
            price=spread(5, 30) * money,
            interest_earned=spread(0.02, 0.2) / time,
            interest_charged=spread(0.05, 0.5) / time,
        )
    if chance(0.2):
        parts["discounting"] = eoq.Discounting(spread(0.01, 0.5) / time)
    if chance(0.25):
        parts["cycle"] = spread(0.4, 1.1) * time
    if not first and chance(0.2) and ("shortage" in parts or "cycle" not in parts):
        parts["shelf_life"] = spread(0.2, 1.5) * time
    return eoq.Model(demand=demand, **parts)


def policy(model, cycle, share):
    """Return a feasible policy with about this cycle, and this share of it in stock."""
    cycle, life = model.cycle or cycle, model.shelf_life or np.inf
    if not model.shortage:
        return {"cycle": np.minimum(cycle, life) + 0 * share}
    if model.shortage.first:
        return {"cycle": cycle, "arrival_time": cycle * (1 - share)}
    return {"cycle": cycle, "stockout_time": np.minimum(cycle * share, life)}


def turnover(result):
    return sum(abs(part) for part in result.components.values())
