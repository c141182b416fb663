import json
from xml.etree import ElementTree

import openpyxl
import pytest

from solver.routing.search import engine
from tests.builders import CASES, MARKUP, hostile_tables, write_tables

PAIR = "--pair", "Gdansk", "Krakow"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            ["plan", "polska", "--pair", "Gdansk", "Krakov"],
            'no node "Krakov". Did you mean "Krakow"?',
        ),
        (["plan", "polska", "--pair", "Gdansk", "gdansk"], 'both "Gdansk"'),
        (["plan", "polska", "--d", "-5"], "D cannot be negative"),
        (["plan", "polska", "--d", "nan"], "D in km must be between"),
        (["plan", "polska", "--d", "far"], 'not "far"'),
        (["plan", "polsak"], 'Did you mean "polska"?'),
        (["plan", "polska", "--srlgs", "missing.csv"], "missing.csv: there is no such file"),
        (["plan", "polska", "--time-limit", "0"], "time limit"),
        (["plan", "polska", "--workers", "0"], "number of workers"),
        (["plan", "polska", "--out", "plan.doc"], 'cannot be written as ".doc"'),
        (["plan", "polska", "--out", "nowhere/plan.csv"], "no folder nowhere"),
        (["frontier", "polska", "Gdansk", "Paris"], 'no node "Paris"'),
    ],
)
def test_bad_input_is_named_and_exits_2(run, arguments, words):
    outcome = run(*arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.error


def test_a_missing_column_is_named(run, tmp_path):
    write_tables(tmp_path, nodes=[("name", "latitude"), ("A", 1)], links=[("source", "target")])
    outcome = run("inspect", tmp_path)
    assert outcome.code == 2
    assert "nodes.csv, row 1: the nodes table has no column longitude" in outcome.error


def test_default_distances_suit_the_network(run):
    assert [row["d_km"] for row in run("plan", "polska", *PAIR).rows] == [
        "",
        "",
        "25",
        "50",
        "75",
        "max",
    ]


def test_frontier_rises_to_the_widest(run):
    rows = run("frontier", "cost266", "Munich", "Prague", "--srlg-seed", 1).rows
    separations_km = [float(row["separation_km"]) for row in rows]
    assert separations_km == sorted(set(separations_km))
    assert rows[-1]["separation_km"] == rows[-1]["max_separation_km"]


def test_inspect_counts_and_finds_single_points(run):
    facts = json.loads(run("inspect", CASES / "small-spur/network", "--json").out)
    assert (facts["nodes"], facts["links"], facts["demands"], facts["total_km"]) == (6, 5, 0, 530)
    assert facts["single_points"] == ["Hub", "Hub-T"]
    assert "Hub-T" in run("inspect", CASES / "small-spur/network").out


def test_a_time_limit_gives_unproven_routes_and_more_time_replaces_them(run):
    hurried = run("plan", "polska", *PAIR, "--time-limit", 1e-6)
    assert {(row["status"], row["optimal"]) for row in hurried.rows} == {("disjoint", "false")}
    assert "reached the time limit" in hurried.error
    assert {row["optimal"] for row in run("plan", "polska", *PAIR).rows} == {"true"}


def test_a_second_run_solves_nothing_whatever_its_distances(run, monkeypatch):
    first = run("plan", "polska", *PAIR, "--d", "50").rows
    monkeypatch.setattr(engine, "frontier", None)
    assert run("plan", "polska", *PAIR, "--d", "50,120").rows[:3] == first


def test_workers_change_nothing(run, monkeypatch, tmp_path):
    alone = run("plan", "polska", "--srlg-seed", 3, "--workers", 1)
    monkeypatch.setenv("GEODIVERSE_HOME", str(tmp_path / "other"))
    monkeypatch.setattr(engine, "frontier", None)
    assert len(alone.rows) == 66 * 6
    assert run("plan", "polska", "--srlg-seed", 3, "--workers", 2).out == alone.out


def test_line_parameters_change_the_regenerators(run, tmp_path):
    (tmp_path / "line.toml").write_text("penalty_db = 12", "utf-8")
    assert run("plan", "polska", *PAIR).rows[0]["regenerators"] == "0"
    assert (
        int(run("plan", "polska", *PAIR, "--line", tmp_path / "line.toml").rows[0]["regenerators"])
        > 0
    )


def test_names_stay_text_in_every_format(run, tmp_path):
    command = "plan", hostile_tables(tmp_path / "network"), "--pair", "=1+1", MARKUP, "--d", "10"
    assert run(*command).rows[0]["source"] == "'=1+1"
    for extension in ("xlsx", "json", "geojson", "kml"):
        assert run(*command, "--out", tmp_path / f"plan.{extension}").code == 0
    cell = openpyxl.load_workbook(tmp_path / "plan.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert json.loads((tmp_path / "plan.json").read_bytes())[0]["target"] == MARKUP
    line = json.loads((tmp_path / "plan.geojson").read_bytes())["features"][0]["geometry"][
        "coordinates"
    ]
    assert (line[0], line[-1]) == ([14, 50], [10, 50])
    kml = ElementTree.parse(tmp_path / "plan.kml")
    assert MARKUP in [name.text for name in kml.findall(".//{*}name")]
    assert all("<img" not in each.text for each in kml.findall(".//{*}description"))
