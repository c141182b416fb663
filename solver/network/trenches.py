"""Shared trenches as SRLGs."""

from itertools import groupby

import networkx as nx
import numpy as np

from solver.errors import require_range
from solver.network.geometry.embedding import Geometry
from solver.network.geometry.stretches import Stretch, cut, merged, near_stretches
from solver.network.geometry.strips import StripTree
from solver.network.geometry.surface import EARTH, Indexes
from solver.network.model import Network, Srlg
from solver.network.names import make_distinct

LEAST_SHARED_KM = 1.0
MOST_TRENCH_M = 20_000.0
LEAST_TRENCH_M = 0.1
# Lines are straightened by this share of the distance first. Without that, ten times the vertices
# would bring each leg ten times as many neighbours.
PRECISION = 0.005


def check_trench(trench_m: float) -> None:
    require_range("The trench distance in metres", trench_m, LEAST_TRENCH_M, MOST_TRENCH_M)


def stretches_within(
    tree: StripTree, lines: Indexes, other: StripTree, other_lines: Indexes, within_km: float
) -> dict[int, list[Stretch]]:
    """For each pair of lines that come near, by its number: where the first runs near the second."""
    legs = tree.legs_within(lines, other, other_lines, within_km)
    stretches = near_stretches(tree, other, legs, within_km).tolist()
    order = np.argsort(legs.query, kind="stable").tolist()
    query_of = legs.query.tolist()
    return {
        query: merged(stretches[each] for each in found)
        for query, found in groupby(order, query_of.__getitem__)
    }


def trench_srlgs(network: Network, trench_m: float) -> tuple[Srlg, ...]:
    """A group for each set of links that all run within the distance of each other for over 1 km."""
    check_trench(trench_m)
    within_km = trench_m / 1000
    tree = Geometry(network).strips.simplified(PRECISION * within_km)
    one, two = tree.near_pairs(tree, within_km)
    one, two = one[one < two], two[one < two]
    graph: nx.Graph[int] = nx.Graph()
    for pair, stretches in stretches_within(tree, one, tree, two, within_km).items():
        if sum(EARTH.length_km(cut(tree, stretch)) for stretch in stretches) > LEAST_SHARED_KM:
            graph.add_edge(int(one[pair]), int(two[pair]))
    groups = sorted(map(sorted, nx.find_cliques(graph)))
    taken = [srlg.name for srlg in network.srlgs]
    names = make_distinct([*taken, *(f"Trench {number}" for number in range(1, len(groups) + 1))])[
        len(taken) :
    ]
    return tuple(
        Srlg(name, tuple(network.links[link].name for link in group))
        for name, group in zip(names, groups, strict=True)
    )
