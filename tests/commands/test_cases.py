"""Small networks whose answers were worked out directly; tests/cases holds them.

An expected cell is a number, a range `low..high`, `~text` (contained), `-` (empty), or text.
"""

import csv
import shlex

import pytest

from tests.builders import CASES


def agrees(found, expected):
    if expected == "-":
        return found == ""
    if expected.startswith("~"):
        return expected[1:] in found
    if expected[0].isdigit():
        low, _, high = expected.partition("..")
        return float(low) - 0.01 <= float(found) <= float(high or low) + 0.01
    return found == expected


def key(row):
    return frozenset((row["source"], row["target"])), row["level"], row["d_km"]


@pytest.mark.parametrize("engine", ["auto", "ilp"])
@pytest.mark.parametrize("case", sorted(CASES.iterdir()), ids=lambda case: case.name)
def test_case(case, engine, run):
    rows = {}
    for command in (case / "commands").read_text("utf-8").splitlines():
        words = [word.format(case=case) for word in shlex.split(command)]
        rows |= {key(row): row for row in run(*words, "--engine", engine, "--workers", 1).rows}
    for expected in csv.DictReader((case / "expected.csv").read_text("utf-8").splitlines()):
        found = rows[key(expected)]
        assert found["optimal"] == "true"
        for column in expected.keys() - {"source", "target"}:
            assert not expected[column] or agrees(found[column], expected[column]), (column, found)
