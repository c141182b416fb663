"""The cheapest mix of transponders that carries a demand (eqs. 49 to 52)."""

import math
from collections.abc import Sequence

from solver.optics.catalogue import Transponder

EPSILON = 1e-9

# Each transponder to buy, and how many of it.
Mix = tuple[tuple[Transponder, int], ...]


def mix_cost(mix: Mix) -> float:
    return sum(mode.cost * count for mode, count in mix)


def cheapest_mix(catalogue: Sequence[Transponder], segment_km: float, gbps: float) -> Mix:
    """Exact, by branch and bound. Some mode of the catalogue must reach across the segment."""
    modes = _worth_buying([mode for mode in catalogue if mode.reach_km >= segment_km - 1e-6])
    best_cost: float = math.inf
    best: Mix = ()
    cheapest_way_to: dict[tuple[int, float], float] = {}

    def extend(first: int, missing_gbps: float, cost: float, mix: Mix) -> None:
        nonlocal best_cost, best
        if missing_gbps <= EPSILON:
            if cost < best_cost - EPSILON:
                best_cost, best = cost, mix
            return
        state = first, round(missing_gbps, 6)
        if cheapest_way_to.get(state, math.inf) <= cost + EPSILON:
            return
        cheapest_way_to[state] = cost
        mode = modes[first]
        next_price = _price(modes[first + 1]) if first + 1 < len(modes) else math.inf
        enough = math.ceil(missing_gbps / mode.capacity_gbps - EPSILON)
        extend(first, 0.0, cost + enough * mode.cost, (*mix, (mode, enough)))
        for count in range(enough - 1, -1, -1):
            rest_gbps, spent = missing_gbps - count * mode.capacity_gbps, cost + count * mode.cost
            if spent + rest_gbps * next_price >= best_cost - EPSILON:
                break
            extend(first + 1, rest_gbps, spent, (*mix, (mode, count)) if count else mix)

    extend(0, gbps, 0.0, ())
    return best


def _price(mode: Transponder) -> float:
    return mode.cost / mode.capacity_gbps


def _worth_buying(modes: list[Transponder]) -> list[Transponder]:
    """The modes that no other beats on both capacity and cost, cheapest per Gb/s first."""
    kept: list[Transponder] = []
    for mode in sorted(modes, key=lambda mode: (-mode.capacity_gbps, mode.cost, -mode.reach_km)):
        if not kept or mode.cost < kept[-1].cost:
            kept.append(mode)
    return sorted(kept, key=_price)
