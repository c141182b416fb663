import math
import random

import numpy as np
import pytest
from pyproj import Geod

from solver import load_network
from solver.network.geometry.embedding import Geometry
from solver.network.geometry.outlines import line_shape
from solver.network.geometry.strips import StripTree
from solver.network.geometry.surface import EARTH
from solver.network.geometry.zones import Zones
from tests.builders import network_of

WGS84 = Geod(ellps="WGS84")


def anywhere(dice):
    return dice.uniform(-180, 180), dice.uniform(-85, 85)


def near(dice, position, km):
    return WGS84.fwd(*position, dice.uniform(0, 360), dice.uniform(0.1, 1) * km * 1000)[:2]


def distance_km(one, two):
    tree = StripTree(EARTH, [EARTH.points(one), EARTH.points(two)])
    return tree.closest(np.array([0]), tree, np.array([1]))[0][0]


def test_lengths_are_within_six_thousandths_of_wgs84():
    dice = random.Random(1)
    for _ in range(300):
        one = anywhere(dice)
        two = near(dice, one, dice.choice([0.01, 100, 15_000]))
        length_km = EARTH.length_km(EARTH.points([one, two]))
        assert length_km == pytest.approx(WGS84.inv(*one, *two)[2] / 1000, rel=0.006)


def test_distances_between_links_are_those_of_wgs84():
    dice = random.Random(2)
    for _ in range(25):
        start = anywhere(dice)
        other_start = near(dice, start, 1500)
        links = (start, near(dice, start, 900)), (other_start, near(dice, other_start, 900))
        one, two = (np.array([a, *WGS84.npts(*a, *b, 200), b]) for a, b in links)
        sampled_km = (
            WGS84.inv(*np.repeat(one, len(two), axis=0).T, *np.tile(two, (len(one), 1)).T)[2].min()
            / 1000
        )
        assert distance_km(*links) == pytest.approx(sampled_km, rel=0.006, abs=3)


def test_links_that_cross_at_the_date_line_are_not_apart():
    assert distance_km([(179, -1), (-179, 1)], [(179, 1), (-179, -1)]) < 1e-6


def test_the_index_finds_what_measuring_all_legs_finds():
    dice = np.random.default_rng(3)
    for _ in range(40):
        lines = [
            EARTH.points(
                dice.uniform(-2, 2, 2)
                + np.cumsum(dice.normal(0.01, 0.05, (dice.integers(2, 90), 2)), axis=0)
            )
            for _ in "ab"
        ]
        legs = np.array(
            [
                (*one, *two)
                for one in zip(lines[0], lines[0][1:], strict=False)
                for two in zip(lines[1], lines[1][1:], strict=False)
            ]
        )
        tree = StripTree(EARTH, lines)
        found_km = tree.closest(np.array([0]), tree, np.array([1]))[0][0]
        assert found_km == pytest.approx(EARTH.closest(*legs.transpose(1, 0, 2))[0].min(), abs=1e-6)


def test_neighbours_on_demand_are_those_of_the_full_table():
    geometry = Geometry(load_network("backbone-north_america"))
    count = len(geometry.lines)
    for link in range(0, count, 17):
        every_km = geometry.strips.closest(np.full(count, link), geometry.strips, np.arange(count))[
            0
        ]
        assert {other for _, other in geometry.neighbours(link, 128)} == set(
            np.flatnonzero(every_km <= 128)
        )


def test_a_stated_length_wins_and_a_drawn_route_is_measured():
    nodes = {"A": (0, 0), "B": (1, 0)}
    geometry = Geometry(
        network_of(nodes, [("A", "B"), ("A", "B", 7.0), ("A", "B", None, ((0, 1), (1, 1)))])
    )
    assert geometry.lengths_km == pytest.approx([111.195, 7, 3 * 111.195], abs=0.05)


@pytest.mark.parametrize("kind", ["earth", "paper"])
def test_a_corridor_is_true_to_scale_far_from_the_centre(kind):
    nodes = {"A": (-20, 60), "B": (15, 70), "C": (40, -10), "D": (60, 0)}
    geometry = Geometry(network_of(nodes, [("A", "B"), ("C", "D")]), kind)
    expected_km2 = 2 * 100 * geometry.lengths_km[0] + math.pi * 100**2
    assert Zones(geometry, 100).around_links([0]).area == pytest.approx(expected_km2, rel=0.003)


def test_a_line_is_cut_where_the_map_ends_and_nowhere_else():
    line = EARTH.points([(170, 10), (-170, 10)])
    east, west = line_shape(EARTH, line)["coordinates"]
    assert (east[-1][0], west[0][0]) == (180, -180)
    whole = line_shape(EARTH, line, centre=180)["coordinates"]
    assert (whole[0][0], whole[-1][0]) == (170, 190)
    assert max(latitude for _, latitude in whole) > 10.1


def test_a_line_for_the_map_keeps_its_corners_and_one_for_export_every_vertex():
    along = np.linspace(0, 0.1, 500)
    line = EARTH.points([*((x, 0) for x in along), *((0.1, y) for y in along[1:])])
    assert line_shape(EARTH, line, 0, 0.00005)["coordinates"] == [[0, 0], [0.1, 0], [0.1, 0.1]]
    assert len(line_shape(EARTH, line)["coordinates"]) == 999
