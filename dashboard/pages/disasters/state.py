"""The Disasters page's selection as a failure, and the plans that it strikes."""

import math
from dataclasses import dataclass
from typing import Any

from dashboard.map.hazards import heat_features
from dashboard.memory import remembered_once_found
from dashboard.selection import Selection
from dashboard.widgets.jobs import JobSlot, Report, demand_progress
from dashboard.wording import km, worst_sentence
from dashboard.workspace import (
    demands_within_limit,
    distances_of,
    planner_for,
    policy_of,
    radius_of,
)
from solver.analysis.disaster import Failure, disk_failure, named_failure
from solver.analysis.worst_place import worst_place
from solver.errors import InputError
from solver.formats.syntax.numbers import parse_degrees
from solver.network.geometry.embedding import Geometry
from solver.network.model import Position
from solver.planning.plan import Plan, Policy
from solver.planning.planner import Planner
from solver.planning.tasks import plan_all

KINDS = {"disk": "Disk", "srlg": "SRLG", "link": "Link", "node": "Node"}


def example_centre(geometry: Geometry) -> Position:
    """A well connected node near the middle, which much traffic passes."""
    off_centre_km = geometry.surface.distance_km(
        geometry.points, geometry.surface.settle(geometry.points.mean(axis=0))
    )
    central: list[int] = off_centre_km.argsort(kind="stable")[
        : math.ceil(len(off_centre_km) / 4)
    ].tolist()
    return geometry.network.nodes[
        max(central, key=lambda node: len(geometry.incident[node]))
    ].position


def centre_text(centre: Position) -> str:
    return f"{round(centre[1], 5):.9g}, {round(centre[0], 5):.9g}"


def _centre(text: str) -> Position:
    latitude, _, longitude = text.partition(",")
    x, y = parse_degrees(longitude, "EW"), parse_degrees(latitude, "NS")
    if x is None or y is None:
        raise InputError("Click the map to place the disk, or type its centre as 48.14, 11.58.")
    return x, y


@dataclass(frozen=True)
class Incident:
    """`centre` is there if the failure is a disk."""

    planner: Planner
    policy: Policy
    distances_km: tuple[float, ...]
    radius_km: float
    title: str
    failure: Failure
    centre: Position | None

    @classmethod
    def of(cls, selection: Selection) -> "Incident":
        planner = planner_for(selection)
        policy, radius_km = policy_of(selection, planner), radius_of(selection, planner)
        distances_km = tuple(
            sorted(
                {*distances_of(selection, planner), *([] if policy.d_km is None else [policy.d_km])}
            )
        )
        kind, centre = selection.choice("failure", list(KINDS), "disk"), None
        if kind == "disk":
            centre = _centre(selection.text("at"))
            failure = disk_failure(planner.geometry, centre, radius_km)
            title = f"A disaster of {radius_km:g} km radius near {planner.nearest_node([centre])}"
        elif name := selection.text("failed"):
            failure, title = named_failure(planner.network, kind, name), f"The failure of {name}"
        else:
            raise InputError(f"There is no {KINDS[kind]} to fail. Choose SRLGs at the top.")
        return cls(planner, policy, distances_km, radius_km, title, failure, centre)

    def plans(self) -> list[Plan] | None:
        """Every demand at every level; None until all are solved."""
        return _solved_plans(self.planner, self.distances_km)


@remembered_once_found(4)
def _solved_plans(planner: Planner, distances_km: tuple[float, ...]) -> list[Plan] | None:
    demands = demands_within_limit(planner)
    if not all(map(planner.is_solved, demands)):
        return None
    return [plan for demand in demands for plan in planner.plan(demand, distances_km)]


def solve_all(selection: Selection, report: Report) -> None:
    planner = planner_for(selection)
    plan_all(planner, demands_within_limit(planner), progress=demand_progress(report))


def find_worst(selection: Selection, report: Report) -> dict[str, Any]:
    planner = planner_for(selection)
    policy = policy_of(selection, planner)
    distances_km = () if policy.d_km is None else (policy.d_km,)
    plans = plan_all(
        planner, demands_within_limit(planner), distances_km, progress=demand_progress(report)
    )
    report(1, "Searching the map")
    place = worst_place(
        planner,
        [plan for plan in plans if plan.policy == policy],
        radius_of(selection, planner),
    )
    heat = place.heat
    cells = f" The heat map's cells are {km(heat.cell_km)} across." if heat else ""
    return {
        "at": centre_text(place.centre) if place.centre else None,
        "text": worst_sentence(place) + cells,
        "heat": heat_features(heat) if heat else [],
    }


ROUTE_ALL = JobSlot("route-all", solve_all)
WORST = JobSlot("worst", find_worst, choices=("level", "d", "radius"))
