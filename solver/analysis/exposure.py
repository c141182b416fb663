"""A pair's danger zone: the centres at which one disaster cuts both paths and spares both ends."""

from functools import lru_cache

from shapely.geometry.base import BaseGeometry

from solver.compute.keys import content_key
from solver.errors import require_range
from solver.network.geometry.embedding import Geometry
from solver.network.geometry.zones import MOST_RADIUS_KM, Zones
from solver.planning.plan import Plan
from solver.planning.planner import Planner
from solver.planning.scenario import default_distances

LEAST_RADIUS_KM = 0.01


def default_radius_km(geometry: Geometry) -> float:
    return min(default_distances(geometry)[1], MOST_RADIUS_KM)


def check_radius(radius_km: float) -> None:
    require_range("The disaster's radius in km", radius_km, LEAST_RADIUS_KM, MOST_RADIUS_KM)


@lru_cache(maxsize=4)
def zones_of(geometry: Geometry, radius_km: float) -> Zones:
    check_radius(radius_km)
    return Zones(geometry, radius_km)


def danger_zone(planner: Planner, plan: Plan, radius_km: float) -> BaseGeometry:
    """On the chart of `zones_of`, so its area is in km²."""
    geometry, zones = planner.geometry, zones_of(planner.geometry, radius_km)
    active, backup = planner.link_numbers(plan)
    zone = zones.around_links(sorted(active)) & zones.around_links(sorted(backup))
    for node in sorted(
        geometry.node_index[name] for name in (plan.demand.source, plan.demand.target)
    ):
        zone -= zones.around_node(node)
    return zone


def danger_km2(planner: Planner, plan: Plan, radius_km: float) -> float:
    """Remembered, because SRLG instances have most of their pairs in common."""
    if not plan.active:
        return 0.0
    links = [sorted(path) for path in planner.link_numbers(plan)]
    key = f"danger {content_key(planner.geometry.fingerprint, float(radius_km), links)}"
    area_km2: float | None = planner.cache.get(key)
    if area_km2 is None:
        area_km2 = round(danger_zone(planner, plan, radius_km).area, 6)
        planner.cache.set(key, area_km2)
    return area_km2
