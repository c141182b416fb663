"""The short cut by lists of rings gives the search's own frontier, or none."""

from itertools import combinations

import networkx as nx
import pytest

from solver import Settings, load_network
from solver.planning.planner import Planner
from solver.planning.scenario import Scenario
from solver.routing.deadline import Deadline
from solver.routing.search import engine, listing
from solver.routing.search.rings import rings_of
from tests.builders import CATALOGUE, grid, random_network


@pytest.fixture(autouse=True)
def from_the_first_demand(monkeypatch):
    monkeypatch.setattr(listing, "SEARCHES_BEFORE_LISTING", 0)


def answered_share(planner, every=1):
    listed, answers = listing.Listing(), []
    for one, two in list(combinations(planner.network.nodes, 2))[::every]:
        demand = planner.demand(one.name, two.name)
        found = listed.frontier(planner.problem(demand))
        answers.append(found is not None)
        assert found in (None, engine.frontier(planner.problem(demand), Deadline(60))), demand
    return sum(answers) / len(answers)


@pytest.mark.parametrize("end_radius_km", [None, 40])
def test_on_networks_with_ties_bridges_and_parallel_links(end_radius_km):
    settings = Settings(end_radius_km=end_radius_km)
    shares = [
        answered_share(Planner(Scenario(random_network(seed, 9), CATALOGUE, settings)), every=2)
        for seed in range(30 if end_radius_km else 100)
    ]
    assert 0.5 < sum(shares) / len(shares) < 1


@pytest.mark.parametrize("name", ["nobel-eu", "Renater2010"])
def test_on_published_networks(name):
    assert answered_share(Planner(Scenario(load_network(name))).instance(2), every=7) > 0.9


def test_every_ring_is_listed_once_unless_there_are_too_many():
    def listed(network):
        return rings_of(Planner(Scenario(network)).geometry, tuple(range(len(network.links))))

    assert len(listed(grid(4)).km) == len(list(nx.simple_cycles(nx.grid_2d_graph(4, 4))))
    assert listed(grid(7)) is None


def test_the_link_level_without_a_diagram_is_the_diagrams_own(monkeypatch):
    planner = Planner(Scenario(load_network("backbone-africa_nosc")))
    pairs = list(combinations(planner.network.nodes, 2))[::61]
    problems = [planner.problem(planner.demand(one.name, two.name)) for one, two in pairs]
    problems = [problem for problem in problems if problem.chain]
    plain, choices = engine._plain_choice, []
    monkeypatch.setattr(engine, "_plain_choice", lambda *given: choices.append(plain(*given)))
    for problem in problems:
        by_diagram = engine.link_disjoint(problem, Deadline(60))
        assert choices[-1] in (None, by_diagram)
    assert None in choices and len(list(filter(None, choices))) > 20
