"""Each demand's routes, from the cache or else from an engine."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from pydantic import TypeAdapter

from solver.compute.cache import ResultCache
from solver.network.geometry.embedding import Geometry
from solver.network.hazards.events import Events
from solver.network.trenches import Trenches
from solver.planning.plan import Level
from solver.planning.request import Keys, Request
from solver.planning.scenario import Engine, Safety, Scenario
from solver.routing.deadline import Deadline
from solver.routing.problem import Frontier, Problem, Step
from solver.routing.safest import engine as safest
from solver.routing.search import engine as search

if TYPE_CHECKING:
    from solver.routing.ilp.engine import Chain

_STEP = TypeAdapter(Step)
_FRONTIER = TypeAdapter(Frontier)
_FRONT = TypeAdapter(safest.Front)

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
            self._keep(key, form, proven=proven)

    def _keep(self, key: str, form: Any, *, proven: bool) -> None:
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

    def has_front(self, request: Request, safety: Safety, *, by_longer: bool) -> bool:
        key = self.keys.front(request, safety, by_longer=by_longer)
        return self.is_solved(request) and bool(
            self._recall(key) or not self.problem(request).chain
        )

    def front(
        self,
        request: Request,
        solution: Solution,
        safety: Safety,
        events: Callable[[], Events],
        *,
        by_longer: bool,
    ) -> safest.Front:
        """The front has a time limit of its own, and is the search's work under either engine."""
        key = self.keys.front(request, safety, by_longer=by_longer)
        if known := self._recall(key):
            return _FRONT.validate_python(known)
        problem, srlg_floor = solution.problem, safety.floor == Level.SRLG
        steps = solution.frontier.steps if srlg_floor else (solution.link, *solution.frontier.steps)
        least_km = steps[0].least_total_km
        if least_km is None:
            least_km = problem.total_km(steps[0].pair)
        wanted = safest.FrontRequest(
            srlg_floor=srlg_floor,
            longest_km=safety.max_stretch * least_km,
            known=[step.pair for step in steps],
            by_longer=by_longer,
        )
        front = safest.front(problem, events(), wanted, Deadline(self._settings.time_limit_s))
        # The limit on length rests on the floor's shortest pair.
        front = replace(front, proven=front.proven and steps[0].least_total_km is not None)
        self._keep(key, _FRONT.dump_python(front), proven=front.proven)
        return front


def _ilp(problem: Problem, deadline: Deadline) -> "Chain":
    # Pyomo takes longer to import than the search takes for a whole small network.
    from solver.routing.ilp.engine import Chain

    return Chain(problem, deadline)
