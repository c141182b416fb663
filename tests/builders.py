"""Networks for tests."""

import csv
import random
from itertools import combinations
from pathlib import Path

from solver import Link, Network, Node, Srlg, Transponder
from solver.planning.risk import weighed

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases"
MARKUP = "<img src=x>"
CATALOGUE = (
    Transponder("far", 100, 700, 1.0),
    Transponder("middle", 150, 450, 1.1),
    Transponder("near", 400, 300, 1.7),
)


def network_of(nodes, links, srlgs=None, demands=()):
    """`nodes` maps names to (longitude, latitude); a link is (source, target, [km, [route]])."""
    return Network(
        "test",
        tuple(Node(name, *position) for name, position in nodes.items()),
        tuple(Link(f"L{number}", *link) for number, link in enumerate(links)),
        tuple(
            Srlg(name, tuple(f"L{number}" for number in members))
            for name, members in (srlgs or {}).items()
        ),
        tuple(demands),
    )


def random_network(seed, most_nodes=8):
    """With parallel links, bridges, crossings, links of no length, ties and SRLGs."""
    dice = random.Random(seed)
    names = [f"N{number}" for number in range(dice.randint(4, most_nodes))]
    nodes = {name: (dice.uniform(8, 13), dice.uniform(48, 51)) for name in names}
    style = dice.choice(["dense", "dense", "chain"])
    ends = [
        (names[dice.randrange(max(0, index - 2) if style == "chain" else 0, index)], names[index])
        for index in range(1, len(names))
    ]
    options = [
        pair
        for pair in combinations(names, 2)
        if style == "dense" or names.index(pair[1]) - names.index(pair[0]) < 3
    ]
    ends += [dice.choice(options) for _ in range(dice.randint(1, len(names)))]
    lengths = dice.choice(
        [
            lambda: None,
            lambda: dice.choice([100.0, 200.0, 300.0]),
            lambda: dice.choice([0.0, 0.1, 200.0, 200.0, 400.0, 800.0]),
            lambda: round(dice.choice([150, 300]) + dice.uniform(0, 0.4), 2),
        ]
    )
    srlgs = {
        f"R{number}": dice.sample(range(len(ends)), dice.randint(2, 3))
        for number in range(dice.randint(0, 6))
    }
    return network_of(nodes, [(*pair, lengths()) for pair in ends], srlgs)


def grid(size, length_km=None, latitude=45.0, spacing=0.5):
    """Nodes are named by column and row, such as `0-3`."""
    places = [(x, y) for x in range(size) for y in range(size)]
    nodes = {f"{x}-{y}": (x * spacing, latitude + y * spacing) for x, y in places}
    links = [
        (f"{x}-{y}", f"{x + east}-{y + north}", length_km)
        for x, y in places
        for east, north in ((1, 0), (0, 1))
        if max(x + east, y + north) < size
    ]
    return network_of(nodes, links)


def write_tables(folder, **tables):
    """Each table is a list of rows, the header first."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows(rows)
    return folder


def hostile_tables(folder):
    """A network whose every name would do harm if it were read as markup or as a formula."""
    formula = "=1+1"
    return write_tables(
        folder,
        nodes=[
            ("name", "latitude", "longitude"),
            (MARKUP, 50, 10),
            (formula, 50, 14),
            ("@up", 51.5, 12),
            ("down", 48.5, 12),
        ],
        links=[
            ("source", "target", "name", "srlgs"),
            (MARKUP, "@up", f"a{MARKUP}", f"risk{MARKUP}"),
            ("@up", formula, "+b", ""),
            (MARKUP, "down", "-c", f"risk{MARKUP}"),
            ("down", formula, "d", ""),
        ],
    )


def danger_km2(planner, plan, radius_km):
    return weighed(planner, plan, radius_km).danger_km2
