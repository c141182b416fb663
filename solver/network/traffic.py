"""Demands: merging their directions, scaling them, and making them up where there are none."""

from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from itertools import combinations

from solver.network.model import Basis, Demand, Network

DEFAULT_GBPS = 100.0
DEFAULT_MEAN_GBPS = 400.0
MOST_GBPS = 10_000_000.0


def merge_directions(demands: Iterable[Demand]) -> tuple[Demand, ...]:
    """Add up the repeats of one direction; of the two directions keep the larger."""
    directed: dict[tuple[str, str], Demand] = {}
    for demand in demands:
        ends = demand.source, demand.target
        first = directed.get(ends)
        directed[ends] = _merged(first, demand, first.gbps + demand.gbps) if first else demand
    merged: dict[frozenset[str], Demand] = {}
    for ends, demand in directed.items():
        pair = frozenset(ends)
        first = merged.get(pair)
        merged[pair] = _merged(first, demand, max(first.gbps, demand.gbps)) if first else demand
    return tuple(merged.values())


def _merged(first: Demand, second: Demand, gbps: float) -> Demand:
    """The first demand, with the second's value in each field that it leaves at its default."""
    unstated = {
        field.name: getattr(second, field.name)
        for field in fields(first)
        if getattr(first, field.name) == field.default
    }
    return replace(first, gbps=gbps, **unstated)


def scale_to_mean(demands: Sequence[Demand], mean_gbps: float) -> tuple[Demand, ...]:
    total = sum(demand.gbps for demand in demands)
    factor = mean_gbps * len(demands) / total if total else 1.0
    return tuple(
        replace(demand, gbps=demand.gbps * factor, basis=Basis.SCALED) for demand in demands
    )


def demands_of(network: Network) -> tuple[Demand, ...]:
    """The network's own demands, or else 100 Gb/s between all pairs of nodes."""
    return network.demands or tuple(
        Demand(source.name, target.name, DEFAULT_GBPS, Basis.ASSUMED)
        for source, target in combinations(network.nodes, 2)
    )


def demand_count(network: Network) -> int:
    """How many `demands_of` gives, without making them."""
    return len(network.demands) or len(network.nodes) * (len(network.nodes) - 1) // 2
