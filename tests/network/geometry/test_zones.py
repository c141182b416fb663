import math

import numpy as np
import pytest
import shapely

from solver.analysis.failures.exposure import danger_zone, zones_of
from solver.network.geometry.embedding import Geometry
from solver.network.geometry.surface import EARTH, EARTH_RADIUS_KM, wrap_longitude
from solver.network.geometry.zones import Zones
from solver.planning.planner import Planner
from solver.planning.scenario import Scenario
from tests.builders import danger_km2, network_of

IBERIA = {f"I{number}": (-8 + number * 0.7, 37 + number % 5) for number in range(10)}
LINES = {
    "New Zealand": [(174.76, -36.85), (174.78, -41.29)],
    "across the date line": [(170, 50), (-165, 60)],
    "along the date line": [(180, -20), (180, 20)],
    "over the north pole": [(10, 80), (-170, 75)],
    "from the south pole": [(0, -90), (40, -70)],
    "past a pole": [(0, 85), (170, 85)],
    "almost antipodes": [(-3.7, 40.4), (176.2, -40.3)],
    "antipodes": [(10, 50), (-170, -50)],
    "pole to pole": [(0, 90), (0, -90)],
}


def planned(nodes, links):
    planner = Planner(Scenario(network_of(nodes, links)))
    return planner, planner.plan(planner.demand("S", "T"), [])[0]


def disk_km2(radius_km):
    return 2 * math.pi * EARTH_RADIUS_KM**2 * (1 - math.cos(radius_km / EARTH_RADIUS_KM))


@pytest.mark.parametrize("radius_km", [2, 100])
@pytest.mark.parametrize("name", LINES)
def test_a_danger_area_is_right_anywhere_whatever_else_the_network_holds(name, radius_km):
    ends = dict(zip("ST", LINES[name], strict=True))
    alone, among = (planned(nodes, [("S", "T")]) for nodes in (ends, ends | IBERIA))
    width_km = 2 * EARTH_RADIUS_KM * math.sin(radius_km / EARTH_RADIUS_KM)
    expected_km2 = width_km * alone[0].geometry.lengths_km[0] - disk_km2(radius_km)
    assert danger_km2(*alone, radius_km) == pytest.approx(expected_km2, rel=0.003)
    assert danger_km2(*among, radius_km) == pytest.approx(danger_km2(*alone, radius_km))


@pytest.mark.parametrize("radius_km", [0.05, 100, 3000])
@pytest.mark.parametrize("centre", [(0, 90), (30, -89.5), (180, 0), (-179.9, 70), (175, -39)])
def test_a_disk_is_drawn_whole_anywhere(centre, radius_km):
    geometry = Geometry(network_of(IBERIA, [("I0", "I1")]))
    zones = Zones(geometry, radius_km)
    disk = zones.around_point(EARTH.points(centre))
    assert disk.area == pytest.approx(disk_km2(radius_km), rel=0.005)
    drawn = shapely.geometry.shape(zones.shape(disk))
    assert drawn.is_valid
    offsets = np.random.default_rng(1).uniform(-1.3, 1.3, (500, 2))
    reach = np.hypot(*offsets.T)
    x, y = EARTH.positions(EARTH.unflatten(offsets * radius_km, EARTH.points(centre))).T
    inside = shapely.intersects_xy(drawn, wrap_longitude(x, geometry.central_longitude), y)
    assert inside[reach < 0.97].all()
    assert not inside[reach > 1.03].any()


def test_a_corridor_across_the_date_line_is_drawn_as_one():
    nodes = dict(zip("ST", LINES["across the date line"], strict=True))
    zones = Zones(Geometry(network_of(nodes, [("S", "T")])), 100)
    assert [len(rings) for rings in zones.shape(zones.corridor(0, [0]))["coordinates"]] == [1]


@pytest.mark.parametrize("radius_km", [0.5, 75, 900])
@pytest.mark.parametrize("start", [0, 9])
def test_a_corridor_is_the_zone_of_its_links_from_either_end(start, radius_km):
    names = list(IBERIA)
    # Every other link is stated backwards.
    links = [(names[at + at % 2], names[at + 1 - at % 2]) for at in range(9)]
    zones = Zones(Geometry(network_of(IBERIA, links)), radius_km)
    corridor = zones.corridor(start, range(9)[:: -1 if start else 1])
    exact = zones.around_links(range(9))
    assert (corridor ^ exact).area < 0.01 * exact.area


@pytest.mark.parametrize("radius_km", [800, 3000])
def test_paths_round_the_earth_have_the_zone_that_the_definition_gives(radius_km):
    nodes = {"S": (20, 10), "T": (-160, -10), "A": (30, 85), "B": (70, 75)}
    planner, found = planned(nodes, [("S", "A"), ("A", "T"), ("S", "B"), ("B", "T")])
    geometry = planner.geometry
    centres = EARTH.settle(np.random.default_rng(1).normal(size=(20_000, 3)))

    def gap_to_line_km(links):
        dense = np.vstack([EARTH.densify(geometry.lines[link], 20) for link in links])
        cosines = np.max([(centres @ part.T).max(axis=1) for part in np.array_split(dense, 8)], 0)
        return EARTH_RADIUS_KM * np.arccos(np.minimum(cosines / EARTH_RADIUS_KM**2, 1))

    to_paths_km = np.maximum(gap_to_line_km([0, 1]), gap_to_line_km([2, 3]))
    to_ends_km = EARTH.distance_km(geometry.points[:2, None], centres).min(axis=0)
    depth = np.minimum(radius_km - to_paths_km, to_ends_km - radius_km) / radius_km
    zone = danger_zone(planner, found, radius_km)
    drawn = shapely.geometry.shape(zones_of(geometry, radius_km).shape(zone))
    x, y = EARTH.positions(centres).T
    inside = shapely.intersects_xy(drawn, wrap_longitude(x, geometry.central_longitude), y)
    assert inside[depth > 0.01].all()
    assert not inside[depth < -0.01].any()
    earth_km2 = 4 * math.pi * EARTH_RADIUS_KM**2
    assert zone.area == pytest.approx((depth > 0).mean() * earth_km2, rel=0.1)


def test_a_zone_that_leaves_the_papers_map_is_drawn_as_far_as_the_earth_goes():
    nodes = {"S": (-180, 20), "T": (-135, 88), "far": (0, 5)}
    geometry = Geometry(network_of(nodes, [("S", "T")]), "paper")
    zones = Zones(geometry, 3000)
    drawn = shapely.geometry.shape(zones.shape(zones.around_links([0])))
    x, y = np.transpose(list(nodes.values()))
    inside = shapely.intersects_xy(drawn, wrap_longitude(x, geometry.central_longitude), y)
    assert (drawn.is_valid, inside.tolist()) == (True, [True, True, False])
