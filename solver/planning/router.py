"""Each demand's routes, from the cache or else from an engine."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pydantic import TypeAdapter

from solver.compute.cache import ResultCache
from solver.network.geometry.embedding import Geometry
from solver.network.trenches import Trenches
from solver.planning.request import Keys, Request
from solver.planning.scenario import Engine, Scenario
from solver.routing.deadline import Deadline
from solver.routing.problem import Frontier, Problem, Step
from solver.routing.search import engine as search

if TYPE_CHECKING:
    from solver.routing.ilp.engine import Chain

_STEP = TypeAdapter(Step)
_FRONTIER = TypeAdapter(Frontier)

# The link level is the easier part, and must leave time for the rest.
LINK_LEVEL_SHARE = 0.4


@dataclass(frozen=True, slots=True)
class Solution:
    problem: Problem
    link: Step
    frontier: Frontier


class Router:
    def __init__(self, scenario: Scenario, geometry: Geometry, cache: ResultCache) -> None:
        network, settings = scenario.network, scenario.settings
        self._geometry = geometry
        self._settings = settings
        self._cache = cache
        self._reach_km = max(mode.reach_km for mode in scenario.catalogue)
        self._srlgs = [
            frozenset(geometry.link_index[name] for name in srlg.links) for srlg in network.srlgs
        ]
        self.trenches = Trenches(geometry, settings.trench_m)
        self.keys = Keys(scenario, geometry, self._reach_km)

    def problem(self, request: Request) -> Problem:
        settings = self._settings
        return Problem(
            self._geometry,
            *request.ends(self._geometry),
            self._srlgs,
            self._reach_km,
            settings.tolerance,
            settings.end_radius_km,
            self.trenches.rejoining,
        )

    def _recall(self, key: str) -> Any:
        """An unproven answer is good only until more time is allowed."""
        entry = self._cache.get(key)
        if entry and entry["good_for_s"] >= self._settings.time_limit_s:
            return entry["answer"]
        self._cache.forget(key)
        return None

    def _store(self, key: str, answer: Step | Frontier, *, proven: bool) -> None:
        # A failure of HiGHS may pass, so the next request tries again.
        if not answer.failure:
            form = (
                _STEP.dump_python(answer)
                if isinstance(answer, Step)
                else _FRONTIER.dump_python(answer)
            )
            good_for_s = math.inf if proven else self._settings.time_limit_s
            self._cache.set(key, {"answer": form, "good_for_s": good_for_s})

    def is_solved(self, request: Request) -> bool:
        keys = self.keys.link(request), self.keys.frontier(request)
        return all(map(self._recall, keys)) or not self.problem(request).chain

    def solve(self, request: Request) -> Solution | None:
        """None if no links connect the two ends."""
        problem = self.problem(request)
        if not problem.chain:
            return None
        link_key, frontier_key = self.keys.link(request), self.keys.frontier(request)
        deadline = Deadline(self._settings.time_limit_s)
        uses_ilp = self._settings.engine == Engine.ILP
        if known := self._recall(link_key):
            link = _STEP.validate_python(known)
        else:
            early = deadline.share(LINK_LEVEL_SHARE)
            link = (
                _ilp(problem, early).link_disjoint()
                if uses_ilp
                else search.link_disjoint(problem, early)
            )
            self._store(link_key, link, proven=link.proven)
        if known := self._recall(frontier_key):
            frontier = _FRONTIER.validate_python(known)
        else:
            frontier = (
                _ilp(problem, deadline).frontier(request.distances_km)
                if uses_ilp
                else search.frontier(problem, deadline)
            )
            self._store(frontier_key, frontier, proven=frontier.is_proven)
        return Solution(problem, link, frontier)


def _ilp(problem: Problem, deadline: Deadline) -> "Chain":
    # Pyomo takes longer to import than the search takes for a whole small network.
    from solver.routing.ilp.engine import Chain

    return Chain(problem, deadline)
