import csv
import io
import json
import zipfile
from html import escape, unescape
from itertools import pairwise

import pytest

from tests.builders import MARKUP, hostile_tables, write_tables


@pytest.fixture
def chain(tmp_path):
    """One route through 80 sites with long names, and a site that no link reaches."""
    sites = [f"The exchange in town number {number}" for number in range(80)]
    folder = write_tables(
        tmp_path / "chain",
        nodes=[
            ("name", "longitude", "latitude"),
            ("island", 10, 51),
            *((name, 10 + number / 50, 50) for number, name in enumerate(sites)),
        ],
        links=[("source", "target"), *pairwise(sites)],
    )
    return folder, sites


def sheet(run, tmp_path, *arguments):
    finished = run("plan", *arguments, "--out", tmp_path / "pair.html")
    assert finished.code == 0, finished.error
    return (tmp_path / "pair.html").read_text("utf-8").partition("<body>")[2]


def test_a_sheet_has_the_routes_of_the_rows_and_names_stay_text(run, tmp_path):
    arguments = hostile_tables(tmp_path / "network"), "--pair", "=1+1", MARKUP, "--d", "10"
    page, row = sheet(run, tmp_path, *arguments), run("plan", *arguments).rows[-1]
    assert escape(MARKUP) in page
    assert "<img" not in page
    for role in ("active", "backup"):
        assert row[f"{role}_path"].removeprefix("'") in unescape(page).replace(" ◆", "")


def test_a_sheet_says_what_is_made_up_and_shows_the_safest(run, tmp_path):
    page = sheet(
        run, tmp_path, "polska", "--pair", "Gdansk", "Krakow", "--srlg-seed", 1, "--safest"
    )
    for words in ("Asked for: Safest", "generated at random", "assumed prices", "within 1% among"):
        assert words in page


def test_a_sheet_says_where_the_paths_are_closer_than_its_figure(run, tmp_path):
    pair = "--pair", "Hamburg", "Belgrade"
    page = sheet(
        run, tmp_path, "nobel-eu", *pair, "--d", 150, "--srlg-seed", 1, "--avoid", "Munich"
    )
    assert "closer still on the first links" in page


def test_a_sheet_of_a_lone_long_route_or_of_none_says_so(run, tmp_path, chain):
    folder, sites = chain
    page = sheet(run, tmp_path, folder, "--pair", sites[0], sites[-1])
    assert "only one route" in page
    assert "Backup path</span>" not in page
    assert "more sites, listed in the CSV export" in page
    assert "No route connects" in sheet(run, tmp_path, folder, "--pair", sites[0], "island")


def test_a_sheet_needs_a_pair(run, tmp_path):
    finished = run("plan", "polska", "--out", tmp_path / "pair.html")
    assert (finished.code, "--pair A B" in finished.error) == (2, True)


def test_gnpy_gets_a_file_for_each_level_and_a_lone_route_once(run, tmp_path, chain):
    (folder, sites), out = chain, tmp_path / "plans.zip"
    assert run("plan", folder, "--pair", *sites[:2], "--d", "2.5,max", "--out", out).code == 0
    archive = zipfile.ZipFile(out)
    rows = list(csv.DictReader(io.StringIO(archive.read("requests.csv").decode("utf-8-sig"))))
    levels = "link", "srlg", "geo-2.5", "geo-max"
    assert [row["file"] for row in rows] == [f"requests-{level}.json" for level in levels]
    for row in rows:
        (request,) = json.loads(archive.read(row["file"]))["path-request"]
        assert request["request-id"] == row["request_id"] == "1-active-1"
    refused = run("plan", folder, "--pair", sites[0], "island", "--out", out)
    assert (refused.code, "no route to hand to GNPy" in refused.error) == (2, True)
