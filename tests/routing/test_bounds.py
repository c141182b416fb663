"""Wherever a search is stopped, what its note says of the best answer is true."""

import math
import re
from collections import Counter
from itertools import count

from solver import Settings, load_network
from solver.planning.planner import Planner
from solver.planning.risk import plan_with_safest
from solver.planning.scenario import Safety, Scenario
from solver.routing.deadline import Deadline, TimeUp
from solver.routing.search import listing

BOUNDS = {
    "length": r"at most ([\d.]+)% longer",
    "srlgs": r"as few as (\d+) SRLG",
    "width": r"wider, up to ([\d,]+) km",
    "exposure": r"danger zone below ([\d.e+]+) km",
}


def stop_after(checks, monkeypatch):
    """Each deadline passes at its nth check, and not by the clock."""

    def check(self):
        if next(self.__dict__.setdefault("checks", count())) >= checks:
            raise TimeUp

    monkeypatch.setattr(Deadline, "check", check)


def test_the_bounds_of_unproven_answers_hold(monkeypatch):
    monkeypatch.setattr(listing, "SEARCHES_BEFORE_LISTING", math.inf)
    planner = Planner(Scenario(load_network("nobel-eu"), settings=Settings())).instance(1)
    demands, seen = planner.network.demands[::19], Counter()

    def planned():
        fresh = Planner(planner.scenario, geometry=planner.geometry)
        return [
            each
            for demand in demands
            for each in plan_with_safest(fresh, demand, [100], Safety(100))
        ]

    proven = planned()
    for checks in (0, 3, 10, 30):
        stop_after(checks, monkeypatch)
        for best, found in zip(proven, planned(), strict=True):
            said = {
                name: float(match[1].replace(",", ""))
                for name, pattern in BOUNDS.items()
                if (match := re.search(pattern, " ".join(found.notes)))
            }
            seen.update(said.keys())
            assert found.optimal or said or "not ruled out" in found.notes[-1]
            assert found.total_km <= best.total_km * (1 + said.get("length", math.inf) / 100) + 1e-6
            assert said.get("srlgs", 0) <= len(best.shared_srlgs)
            assert said.get("width", math.inf) >= (best.max_separation_km or 0)
            assert said.get("exposure", 0) <= best.danger_km2 + 1e-6
    assert seen.keys() == BOUNDS.keys()
