import random
from dataclasses import replace

import pytest

from solver import InputError, Link, Network, Node, Srlg
from solver.network.consistency import check_consistency
from solver.network.gaps import close_gaps, find_gaps, joins
from solver.network.geometry.embedding import Geometry


def drawn(positions, pairs):
    nodes = tuple(Node(name, *position) for name, position in positions.items())
    links = tuple(Link(a + b, a, b, route=(positions[a], positions[b])) for a, b in pairs)
    return Network("test", nodes, links)


# A trunk AB; a branch from A that all but returns to it at D; a short spur S; a part EF.
OPEN = drawn(
    {"A": (0, 0), "B": (2, 0), "C": (0.5, 1), "D": (1, 0.01), "S": (0, -0.02)}
    | {"E": (1.5, -0.02), "F": (1.5, -1)},
    ["AB", "AC", "CD", "AS", "EF"],
)


def test_gaps_come_best_first_and_a_spur_is_none():
    gaps = find_gaps(Geometry(OPEN))
    assert [(gap.source, gap.target, round(gap.km, 1), gap.gain) for gap in gaps] == [
        ("D", "AB", 1.1, "puts 3 links (359 km) on a ring"),
        ("E", "AB", 2.2, "connects 2 nodes (109 km)"),
    ]
    assert find_gaps(Geometry(OPEN), 2) == gaps[:1]


def test_a_link_with_no_route_is_not_near_anything():
    straight = replace(OPEN, links=tuple(replace(link, route=()) for link in OPEN.links))
    assert find_gaps(Geometry(straight)) == []
    assert joins(Geometry(straight)) == []


def test_closing_splits_a_link_with_its_length_and_risks():
    trunk = replace(OPEN.links[0], length_km=400)
    network = replace(OPEN, links=(trunk, *OPEN.links[1:]), srlgs=(Srlg("Duct", ("AB",)),))
    closed = close_gaps(network, [("D", "AB"), ("E", "AB")])
    check_consistency(closed)
    assert closed.srlgs[0].links == ("AB/1", "AB/2/1", "AB/2/2")
    assert [link.length_km for link in closed.links[:3]] == pytest.approx([200, 100, 100])
    assert [round(join.km, 1) for join in joins(Geometry(closed))] == [2.2, 1.1]
    assert find_gaps(Geometry(closed)) == []
    assert close_gaps(close_gaps(network, [("D", "AB")]), [("E", "AB/2")]) == closed


@pytest.mark.parametrize(
    ("sides", "words"),
    [(("D", "ABX"), 'Did you mean "AB"'), (("AB", "EF"), "Name a node"), (("D", "D"), "no gap")],
)
def test_a_gap_that_is_none_is_refused(sides, words):
    with pytest.raises(InputError, match=words):
        close_gaps(OPEN, [sides])


@pytest.mark.parametrize("seed", range(10))
def test_closing_a_gap_gains_what_it_promised(seed):
    dice = random.Random(seed)
    positions = {f"n{n}": (dice.random(), dice.random()) for n in range(40)}
    names = list(positions)
    pairs = [(names[n], dice.choice(names[:n])) for n in range(1, 40) if dice.random() < 0.85]
    network = drawn(positions, pairs)
    before = Geometry(network)
    gaps = find_gaps(before)
    assert gaps
    for gap in gaps:
        after = Geometry(close_gaps(network, [(gap.source, gap.target)]))
        assert before.blocks.part_count - after.blocks.part_count == bool(gap.connected_nodes)
        if gap.protected_links:
            saved_km = before.path_km(before.blocks.bridges) - after.path_km(after.blocks.bridges)
            assert gap.gain_km == pytest.approx(saved_km, abs=0.001)
