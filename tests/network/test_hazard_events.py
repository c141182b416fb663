"""Events, against one disk at a time and against the polygons of a danger zone."""

import random
from collections import Counter

import pytest

from solver import InputError, Settings, load_network
from solver.analysis.failures.disaster import disk_failure
from solver.analysis.failures.exposure import danger_zone
from solver.network.geometry.embedding import Geometry
from solver.network.hazards.anywhere import events_anywhere
from solver.network.hazards.model import Hazard, HazardEvent
from solver.network.hazards.stated import events_of
from solver.planning.planner import Planner
from solver.planning.scenario import Scenario
from tests.builders import danger_km2, network_of


def effect(network, event):
    return (
        frozenset(network.links[link].name for link in event.links),
        frozenset(network.nodes[node].name for node in event.nodes),
    )


@pytest.mark.parametrize("kind", ["earth", "paper"])
def test_disks_that_do_the_same_are_one_event(kind):
    geometry, dice = Geometry(load_network("polska"), kind), random.Random(1)
    disks = tuple(
        HazardEvent(
            "",
            dice.random(),
            None,
            (dice.uniform(12, 25), dice.uniform(48, 56)),
            10 ** dice.uniform(0, 2.4),
        )
        for _ in range(700)
    )
    expected = Counter()
    for disk in disks:
        if (failure := disk_failure(geometry, disk.centre, disk.radius_km)).links:
            expected[failure.links, failure.nodes] += disk.per_year
    found = events_of(Hazard("disks", disks), geometry).items
    assert {effect(geometry.network, each): each.weight for each in found} == pytest.approx(
        expected
    )
    assert len(found) < sum(each.stated for each in found) < len(disks)


@pytest.mark.parametrize("kind", ["earth", "paper"])
def test_the_faces_of_anywhere_add_up_to_the_danger_zones(kind):
    planner = Planner(Scenario(load_network("polska"), settings=Settings(geometry=kind)))
    for demand in planner.network.demands[::6]:
        for found in planner.plan(demand, ()):
            zone_km2 = danger_zone(planner, found, 60).area
            assert danger_km2(planner, found, 60) == pytest.approx(zone_km2, rel=0.005, abs=10)
    for event in events_anywhere(planner.geometry, 60).items:
        if event.weight > 50:
            failure = disk_failure(planner.geometry, event.place, 60)
            assert (failure.links, failure.nodes) == effect(planner.network, event)


def box(west, south, east, north):
    return (west, south), (east, south), (east, north), (west, north), (west, south)


def test_a_polygon_cuts_what_it_touches_but_not_what_lies_in_its_hole():
    nodes = {"A": (179, 0), "B": (-179, 0), "C": (10, 0), "D": (11, 0)}
    network = network_of(nodes, ["AB", "CD"])
    polygons = {
        "east of the date line": (box(-179.6, -1, -179.4, 1),),
        "past the date line": (box(180.5, -1, 182, 1),),
        "around": (box(5, -5, 15, 5), box(9, -1, 12, 1)),
    }
    events = tuple(HazardEvent(name, 1.0, polygons=(each,)) for name, each in polygons.items())
    found = events_of(Hazard("floods", events), Geometry(network)).items
    assert [effect(network, each) for each in found] == [({"L0"}, set()), ({"L0"}, {"B"})]


def test_an_event_that_names_no_link_is_refused():
    network = network_of({"A": (0, 0), "B": (1, 0)}, ["AB"])
    with pytest.raises(InputError, match='storms, third: there is no link "L7"'):
        events_of(Hazard("storms", (HazardEvent("third", 1.0, links=("L7",)),)), Geometry(network))
