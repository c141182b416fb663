from collections import Counter

import pytest

from solver import Demand, load_network
from solver.network.geometry.embedding import Geometry
from solver.network.srlg_generator import default_chi_km, generate_srlgs
from solver.network.traffic import demands_of, merge_directions
from tests.builders import network_of


@pytest.mark.parametrize("seed", range(10))
def test_an_instance_keeps_the_papers_rules(seed):
    geometry = Geometry(load_network("cost266"))
    groups = generate_srlgs(geometry, seed, 500)
    assert len(groups) == 57 // 2
    assert {len(group.links) for group in groups} <= {2, 3, 4}
    assert max(Counter(link for group in groups for link in group.links).values()) <= 4
    for group in groups:
        ends = geometry.points[[geometry.ends[geometry.link_index[link]] for link in group.links]]
        assert any(
            geometry.surface.distance_km(ends, point).min(axis=1).max() <= 500
            for point in geometry.points
        )


def test_a_seed_names_one_instance_in_both_geometries():
    network = load_network("polska")
    assert generate_srlgs(Geometry(network), 4) == generate_srlgs(Geometry(network, "paper"), 4)
    assert generate_srlgs(Geometry(network), 4) != generate_srlgs(Geometry(network), 5)


def test_one_link_makes_no_group_and_chi_lies_between_least_and_mean():
    geometry = Geometry(network_of({"A": (0, 0), "B": (1, 0), "C": (3, 0)}, [("A", "B")]))
    assert generate_srlgs(geometry, 1) == ()
    assert default_chi_km(geometry) == pytest.approx((1 + 2) / 2 * 111.195, abs=0.01)


def test_repeats_add_up_and_the_larger_direction_wins():
    stated = [Demand("A", "B", 10), Demand("B", "A", 25), Demand("A", "B", 20)]
    assert merge_directions(stated) == (Demand("A", "B", 30),)


def test_sndlib_traffic_is_scaled_and_missing_traffic_is_made_up():
    demands = load_network("polska", mean_gbps=250).demands
    assert sum(demand.gbps for demand in demands) / 66 == pytest.approx(250)
    made_up = demands_of(load_network("Surfnet"))
    assert (len(made_up), {demand.gbps for demand in made_up}) == (50 * 49 // 2, {100})
