"""The general solver: scan a grid of policies, then polish every promising one.

A point is (switch, rest), the lengths of the cycle's two phases. The cost is nearly
separable in them, and each change of regime happens at a fixed switch.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .._arrays import Array, Index
from .balance import typical_time
from .cost import Outcome
from .items import Items
from .panels import ORDER, Panels, cut, total
from .polish import polish

SOLVED, TOO_LONG, TOO_SHORT, TOO_SPOILED, OUT_OF_RANGE = range(5)
# The scan stops where fewer than exp(−40) of the units would survive.
LAST_HAZARD = 40.0
FAR = 1e6
_SWITCHES = np.r_[1e-6, 1e-4, 1e-3, 1e-2, 2 ** np.arange(-5, 5.1, 0.5), 1e2, 1e3, 1e4]
_RESTS = np.r_[0, 1e-3, 1e-2, 2.0 ** np.arange(-5, 7), 3e2, 1e3, 1e4]
_SHARES = np.r_[0, 1e-4, 1e-3, 1e-2, np.arange(1, 24) / 24, 0.99, 0.999, 1]
_HAZARDS = np.array([1e-3, 0.02, 0.2, 1, 4, 12])


def _cycle(items: Items, switch: Array, rest: Array, max_cycle: float) -> Array:
    if items.family.fixed_cycle:
        return items.cycle + 0 * (switch + rest)
    return np.minimum(switch + rest, max_cycle)


def _objective(
    items: Items, max_cycle: float
) -> Callable[[Index, Array, Array], Array]:
    def cost(index: Index, switch: Array, rest: Array) -> Array:
        some = items.take(index)
        cycle = _cycle(some, switch, rest, max_cycle)
        if not some.family.shortage_first:
            return Outcome(some, switch, cycle).cost
        age = 0 * switch if some.family.from_arrival else switch
        limit = some.age_at(some.hazard(age - some.gamma) + LAST_HAZARD) + some.gamma
        last = np.maximum(switch + limit - age, switch)
        costs = Outcome(some, switch, np.minimum(cycle, last)).cost
        return np.where(cycle <= last, costs, np.inf)

    return cost


def _kinks(items: Items) -> Array:
    return np.array(np.broadcast_arrays(items.gamma, *items.kinks()))


def _kinked(items: Items) -> bool:
    """Return whether the cost's slope may jump where its formula changes."""
    family = items.family
    return bool(family.terms or family.demand_function or family.shortage_first)


def _follow_ridges(items: Items, switch: Array, cycle: Array, best: Array) -> None:
    """Improve, in place, the points that stalled where T itself meets a kink.

    Such a kink runs across the stencil's axes, so we fix T there and search again.
    """
    for kink in _kinks(items):
        if (near := np.flatnonzero(np.abs(cycle - kink) < 0.01 * cycle)).size:
            family = replace(items.family, fixed_cycle=True)
            fixed = Items(family, items.values[:, near])
            fixed.cycle[:] = kink[near]
            policy = solve(fixed, np.inf)[:2]
            cost = Outcome(fixed, *policy).cost
            better = cost < best[near]
            for old, new in zip((switch, cycle, best), (*policy, cost), strict=True):
                old[near[better]] = new[better]


def _grid(items: Items, max_cycle: float) -> tuple[Array, Array, Array, Array]:
    """Return the switches and rests to scan, the regimes' walls, and the reach.

    The reach is the switch past which the scan cannot see.
    """
    family, scale = items.family, np.minimum(typical_time(items), max_cycle)
    memory = np.where(items.impatience > 0, 1 / items.impatience, 0.0)
    if family.discount_rate:
        memory = np.maximum(memory, 1 / family.discount_rate)
    kinks = _kinks(items)
    last_kink = np.where(kinks < np.inf, kinks, 0.0).max(axis=0)
    far = np.minimum(FAR * np.max([scale, memory, last_kink], axis=0), max_cycle)
    reach = np.full(items.size, np.inf) if family.fixed_cycle else far
    if not family.shortage_first:
        reach = np.minimum(reach, items.gamma + items.age_at(LAST_HAZARD))
    top = np.min([reach, items.shelf_life, items.cycle], axis=0)
    spread = (
        _SHARES[:, None] * top if family.fixed_cycle else _SWITCHES[:, None] * scale
    )
    decay = items.gamma + items.age_at(_HAZARDS[:, None])
    switches = _distinct(np.vstack([0 * top, spread, decay, kinks, top]), top)
    rests = np.zeros((1, items.size))
    if family.shortage and not family.fixed_cycle:
        rests = _distinct(np.vstack([_RESTS[:, None] * scale, 4 * memory, far]), far)
    walls = np.vstack([0 * top, *(kinks if _kinked(items) else []), top])
    return switches, rests, _distinct(walls, top), reach


def _distinct(points: Array, top: Array) -> Array:
    """Sort each column up to `top`, with any repeats moved to the end."""
    points = np.sort(np.minimum(points, top), axis=0)
    points[1:] = np.where(points[1:] == points[:-1], top, points[1:])
    points.sort(axis=0)
    return points[: (points < top).any(axis=1).sum() + 1]


def _valleys(costs: Array, keep: int) -> tuple[Index, Index, Index]:
    """Return the grid positions and items of each item's lowest local minima."""
    padded = np.pad(costs, [(1, 1), (1, 1), (0, 0)], constant_values=np.inf)
    lowest = (costs < padded[:-2, 1:-1]) & (costs <= padded[2:, 1:-1])
    lowest &= (costs < padded[1:-1, :-2]) & (costs <= padded[1:-1, 2:])
    minima = np.where(lowest, costs, np.inf).reshape(-1, costs.shape[-1])
    best = np.argsort(minima, axis=0)[:keep]
    rank, item = np.nonzero(np.take_along_axis(minima, best, axis=0) < np.inf)
    row, column = np.divmod(best[rank, item], costs.shape[1])
    return row, column, item


def _endless_run(items: Items, reach: Array, cost: Array, max_cycle: float) -> Array:
    """Return a floor on the cost of stocking past `reach`, where cost is `cost`.

    When β > 1 a line that never stops ends up spoiling its whole surplus and
    holding almost nothing, and that can be cheaper than any cycle.
    """
    ends = np.minimum(reach * 2.0 ** np.arange(0.5, 30, 0.5)[:, None], max_cycle)
    ends = np.minimum(ends, items.shelf_life)
    panels = Panels(cut(reach, np.maximum(ends, reach), items.kinks()), ORDER)
    demand = total(items.demand_at(panels.t) * panels.weights)
    ratio = items.production_ratio
    unit_cost = items.spoilage_cost * (ratio - 1) + items.purchase_cost * ratio
    floors = ((cost * reach + unit_cost * demand) / ends).min(axis=0)
    hidden = (items.beta > 1) & (reach < np.minimum(items.shelf_life, max_cycle))
    return np.where(hidden, floors, np.inf)


def solve(items: Items, max_cycle: float) -> tuple[Array, Array, Index]:
    """Return the best switch and cycle, and `SOLVED` or the reason there is none."""
    family, each = items.family, np.arange(items.size)
    objective = _objective(items, max_cycle)
    switches, rests, walls, reach = _grid(items, max_cycle)
    costs = objective(each, switches[:, None], rests[None])
    starts = []
    for low, high in pairwise(walls):
        inside = (switches >= low) & (switches <= high) & (low < high)
        row, column, item = _valleys(np.where(inside[:, None], costs, np.inf), keep=3)
        point = [switches[row, item], rests[column, item]]
        starts.append([item, *point, low[item], 0 * item, high[item], rests[-1, item]])
    owner, *table = np.concatenate(starts, axis=1)
    owner, (points, lows, highs) = owner.astype(np.intp), np.split(np.array(table), 3)
    points, values = polish(objective, owner, points, lows, highs)

    order = np.argsort(-values)  # an item's cheapest point is written last
    best, (switch, rest) = np.full(items.size, np.inf), np.ones((2, items.size))
    best[owner[order]] = values[order]
    switch[owner[order]], rest[owner[order]] = points[:, order]
    cycle = _cycle(items, switch, rest, max_cycle)
    if _kinked(items) and family.shortage and not family.fixed_cycle:
        _follow_ridges(items, switch, cycle, best)

    # A point that is no better than the edge of the scan is not an optimum.
    rival = best + 1e-12 * np.abs(best)
    blind = (switches[-1] >= reach) & (
        reach < np.minimum(items.shelf_life, items.cycle)
    )
    at_reach = blind & ((switch >= reach * (1 - 1e-6)) | (costs[-1].min(0) <= rival))
    spoiled = items.hazard(reach - items.gamma) > 0.99 * LAST_HAZARD
    status = np.where(at_reach, np.where(spoiled, TOO_SPOILED, TOO_LONG), SOLVED)
    if not family.fixed_cycle:
        too_long = cycle >= max_cycle * (1 - 1e-6)
        if family.shortage:
            too_long |= (costs[:, -1].min(axis=0) <= rival) | (rest >= rests[-1])
        if family.produced and family.decays and not family.discount_rate:
            status[_endless_run(items, reach, costs[-1, 0], max_cycle) < best] = (
                TOO_SPOILED
            )
        status[too_long] = TOO_LONG
        vanishing = (cycle <= 2 * switches[1]) | (costs[1, 0] <= rival)
        status[vanishing & (items.order_cost == 0)] = TOO_SHORT
    status[best == np.inf] = OUT_OF_RANGE
    return switch, cycle, status
