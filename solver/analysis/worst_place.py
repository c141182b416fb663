"""Where a disk loses the most traffic: branch and bound over ever smaller cells of the map.

No centre in a cell can cut more than a disk grown by the cell's radius does, nor spare an end
that a disk shrunk by it holds. That bounds each cell, so no narrow zone is stepped over.
Behind its end, a straight link is cut only together with that node. Without this, the bound would
never close along the edge of a node's own disk.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from solver.compute.keys import content_key
from solver.network.geometry.embedding import Geometry
from solver.network.geometry.surface import EARTH_RADIUS_KM, TINY, Floats, dot, wrap_longitude
from solver.network.hazards.anywhere import check_radius
from solver.network.model import Position
from solver.planning.plan import Plan
from solver.planning.planner import Planner

FIRST_CELLS_ACROSS = 32
MOST_CELLS = 24_000
MOST_DOUBTFUL_NODES = 3
# The cells' radius, as a share of the disk's: for the heat map, and where the search gives up.
HEAT_RESOLUTION = 0.1
FINEST_RESOLUTION = 0.001
# A cell's edge bulges a little beyond its corners.
BULGE = 1.02
CORNERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
DEGREE_KM = math.radians(EARTH_RADIUS_KM)


@dataclass(frozen=True)
class Heat:
    """Traffic lost by a disk at the centre of each cell; cells that lose none are left out."""

    centres: Floats
    half_size: Floats
    cell_km: float
    lost_gbps: Floats


@dataclass(frozen=True)
class WorstLoss:
    """Some centre loses `lost_gbps`, and none loses more than `bound_gbps`."""

    lost_gbps: float
    bound_gbps: float

    @property
    def is_proven(self) -> bool:
        return self.bound_gbps <= self.lost_gbps + 1e-6


@dataclass(frozen=True)
class WorstPlace(WorstLoss):
    """Cells of `resolution_km` were the smallest tried."""

    centre: Position
    resolution_km: float
    heat: Heat


class _Losses:
    def __init__(self, planner: Planner, plans: Sequence[Plan], radius_km: float) -> None:
        self._geometry = geometry = planner.geometry
        self._radius_km = radius_km
        self._headings = _headings(geometry)
        self._gbps = np.array([plan.demand.gbps for plan in plans])
        self._uses = np.zeros((2, len(geometry.lines), len(plans)), dtype=bool)
        self._ends = np.array(
            [
                [geometry.node_index[name] for name in (plan.demand.source, plan.demand.target)]
                for plan in plans
            ]
        )
        for index, plan in enumerate(plans):
            for side, links in enumerate(planner.link_numbers(plan)):
                self._uses[side, list(links), index] = True
        self._known: dict[tuple[tuple[int, ...], tuple[int, ...]], float] = {}

    def _lost_gbps(self, links: list[int], nodes: set[int]) -> float:
        key = tuple(links), tuple(sorted(nodes))
        if key not in self._known:
            lost = self._uses[:, links].any(axis=1).all(axis=0) & ~np.isin(self._ends, key[1]).any(
                axis=1
            )
            self._known[key] = float(self._gbps[lost].sum())
        return self._known[key]

    def _bound_gbps(self, cuts: list[tuple[int, int]], inside: set[int]) -> float:
        """`cuts` holds each link that may be cut, with the node that must be hit with it, or -1."""
        doubtful = sorted({node for _, node in cuts} - inside - {-1})[:MOST_DOUBTFUL_NODES]
        cases = (
            set(spared)
            for count in range(len(doubtful) + 1)
            for spared in combinations(doubtful, count)
        )
        return max(
            self._lost_gbps(
                [link for link, node in cuts if node not in spared],
                inside | (set(doubtful) - spared),
            )
            for spared in cases
        )

    def of_cells(self, centres: Floats, half_size: Floats) -> tuple[Floats, Floats, float]:
        """The loss at each centre, a bound on it anywhere in each cell, and the cells' radius."""
        geometry, surface, radius_km = self._geometry, self._geometry.surface, self._radius_km
        points = surface.points(centres)
        corners = surface.points(centres[:, None] + CORNERS * half_size)
        margin_km = BULGE * float(surface.distance_km(corners, points[:, None]).max())
        cell_of, links, links_km = geometry.links_near(points, radius_km + margin_km)
        nodes = np.array(geometry.ends)[links]
        nodes_km = surface.distance_km(geometry.points[nodes], points[cell_of, None])
        ahead_km = dot(points[cell_of, None] - geometry.points[nodes], self._headings[links])
        behind = (ahead_km < -margin_km) & (nodes_km[:, ::-1] > radius_km + margin_km)
        hit_with = np.where(behind, nodes, -1).max(axis=1)

        def by_cell(chosen: Any, values: Any, cells: Any = cell_of) -> dict[int, list[Any]]:
            grouped: dict[int, list[Any]] = defaultdict(list)
            for cell, value in zip(cells[chosen].tolist(), values[chosen].tolist(), strict=True):
                grouped[cell].append(value)
            return grouped

        both_cells = np.column_stack([cell_of, cell_of])
        inside, surely_inside = (
            by_cell(nodes_km <= reach_km, nodes, both_cells)
            for reach_km in (radius_km, radius_km - margin_km)
        )
        lost, bounds = np.zeros((2, len(points)))
        for cell, cut in by_cell(links_km <= radius_km, links).items():
            lost[cell] = self._lost_gbps(cut, set(inside[cell]))
        for cell, cuts in by_cell(slice(None), np.column_stack([links, hit_with])).items():
            bounds[cell] = self._bound_gbps(cuts, set(surely_inside[cell]))
        return lost, bounds, margin_km


def _headings(geometry: Geometry) -> Floats:
    """The direction in which each link leaves each of its ends; zero for a drawn route."""
    ends = geometry.points[np.array(geometry.ends)]
    steps = geometry.surface.between(ends, ends[:, ::-1], np.array(1e-5)) - ends
    is_straight = np.array([len(line) == 2 for line in geometry.lines])
    headings: Floats = steps / (np.sqrt(dot(steps, steps)) + TINY)[..., None]
    headings[~is_straight] = 0
    return headings


def _first_cells(planner: Planner, radius_km: float) -> tuple[Floats, Floats]:
    geometry = planner.geometry
    positions = geometry.surface.positions(
        np.concatenate([geometry.surface.densify(line, 100) for line in geometry.lines])
    )
    middle = geometry.central_longitude
    longitudes, margin = wrap_longitude(positions[:, 0], middle), 1.05 * radius_km / DEGREE_KM
    south, north = max(positions[:, 1].min() - margin, -90), min(positions[:, 1].max() + margin, 90)
    # Twice the margin, for the shear of the paper's projection.
    sideways = 2 * margin / max(math.cos(math.radians(max(-south, north))), 1e-9)
    west, east = (
        max(longitudes.min() - sideways, middle - 180),
        min(longitudes.max() + sideways, middle + 180),
    )
    spans = np.array([(east - west) * math.cos(math.radians((south + north) / 2)), north - south])
    counts = np.ceil(FIRST_CELLS_ACROSS * spans / spans.max())
    half_size = np.array([east - west, north - south]) / counts / 2
    indexes = np.stack(np.meshgrid(np.arange(counts[0]), np.arange(counts[1])), axis=-1).reshape(
        -1, 2
    )
    return np.array([west, south]) + (2 * indexes + 1) * half_size, half_size


def worst_place(planner: Planner, plans: Sequence[Plan], radius_km: float) -> WorstPlace:
    """For the plans of one level. Demands with an end inside the disk do not count as lost."""
    check_radius(radius_km)
    losses = _Losses(planner, plans, radius_km)
    centres, half_size = _first_cells(planner, radius_km)
    best_gbps, best, heat, unexplored_gbps = -1.0, centres[0], None, 0.0
    while True:
        lost, bounds, margin_km = losses.of_cells(centres, half_size)
        if lost.max() > best_gbps + 1e-6:
            # Of equal centres take a middle one, which lies well inside the zone.
            equal = centres[lost >= lost.max() - 1e-6]
            best_gbps, best = (
                float(lost.max()),
                equal[np.abs(equal - np.median(equal, axis=0)).sum(axis=1).argmin()],
            )
        is_fine = margin_km <= HEAT_RESOLUTION * radius_km
        if heat is None and (
            is_fine or 4 * np.count_nonzero(bounds) > MOST_CELLS or not bounds.any()
        ):
            heat = Heat(centres[lost > 0], half_size, 2 * half_size[1] * DEGREE_KM, lost[lost > 0])
        promising = np.flatnonzero(bounds > (best_gbps + 1e-6 if heat else 0))
        if heat and (not len(promising) or margin_km <= FINEST_RESOLUTION * radius_km):
            longitude, latitude = float(wrap_longitude(best[0])), float(best[1])
            bound_gbps = max(float(bounds.max()), unexplored_gbps, best_gbps)
            return WorstPlace(
                best_gbps, bound_gbps, (longitude, latitude), 2 * half_size[1] * DEGREE_KM, heat
            )
        promising = promising[np.argsort(-bounds[promising], kind="stable")]
        unexplored_gbps = max([unexplored_gbps, *bounds[promising[MOST_CELLS // 4 :][:1]]])
        half_size = half_size / 2
        centres = (centres[promising[: MOST_CELLS // 4], None] + CORNERS * half_size).reshape(-1, 2)


def _loss_key(planner: Planner, plans: Sequence[Plan], radius_km: float) -> str:
    pairs = [(plan.demand, planner.link_numbers(plan)) for plan in plans]
    return f"worst {content_key(planner.geometry.fingerprint, float(radius_km), pairs)}"


def recall_worst_loss(
    planner: Planner, plans: Sequence[Plan], radius_km: float
) -> WorstLoss | None:
    known = planner.cache.get(_loss_key(planner, plans, radius_km))
    return WorstLoss(*known) if known else None


def worst_loss(planner: Planner, plans: Sequence[Plan], radius_km: float) -> WorstLoss:
    """Remembered by the pairs, so levels and instances with the same routes search once."""
    if known := recall_worst_loss(planner, plans, radius_km):
        return known
    place = worst_place(planner, plans, radius_km)
    figures = [float(place.lost_gbps), float(place.bound_gbps)]
    planner.cache.set(_loss_key(planner, plans, radius_km), figures)
    return WorstLoss(*figures)
