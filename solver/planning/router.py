"""Each demand's routes, from the cache or else from an engine."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pydantic import TypeAdapter

from solver.compute.cache import ResultCache, content_key
from solver.network.geometry.embedding import Geometry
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
    link: Step
    frontier: Frontier


class Router:
    """A pair of nodes is always solved from its lower number, so both directions agree."""

    def __init__(self, scenario: Scenario, geometry: Geometry, cache: ResultCache) -> None:
        network, settings = scenario.network, scenario.settings
        self._geometry = geometry
        self._settings = settings
        self._cache = cache
        self._reach_km = max(mode.reach_km for mode in scenario.catalogue)
        self._srlgs = [
            frozenset(geometry.link_index[name] for name in srlg.links) for srlg in network.srlgs
        ]
        # Traffic and prices do not move a route, and SRLGs do not move the link level's.
        self.link_key = content_key(
            geometry.fingerprint, self._reach_km, settings.tolerance, str(settings.engine)
        )
        self.frontier_key = content_key(
            self.link_key, [sorted(links) for links in self._srlgs], settings.end_radius_km
        )

    def problem(self, one: int, two: int) -> Problem:
        settings = self._settings
        return Problem(
            self._geometry,
            min(one, two),
            max(one, two),
            self._srlgs,
            self._reach_km,
            settings.tolerance,
            settings.end_radius_km,
        )

    def _keys(self, problem: Problem, distances_km: Iterable[float] | None) -> tuple[str, str]:
        ends = f"{problem.source}-{problem.target}"
        # The search answers every D at once; the ILP only those that it is asked for.
        is_partial = self._settings.engine == Engine.ILP and distances_km is not None
        asked = sorted(distances_km or ()) if is_partial else ""
        return f"link {self.link_key} {ends}", f"frontier {self.frontier_key} {ends} {asked}"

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

    def is_solved(self, problem: Problem, distances_km: Iterable[float] | None = None) -> bool:
        return all(map(self._recall, self._keys(problem, distances_km))) or not problem.chain

    def routes(self, problem: Problem, distances_km: tuple[float, ...] | None = None) -> Solution:
        """The answers for these values of D, or for all. The nodes must be connected."""
        link_key, frontier_key = self._keys(problem, distances_km)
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
                _ilp(problem, deadline).frontier(distances_km)
                if uses_ilp
                else search.frontier(problem, deadline)
            )
            self._store(frontier_key, frontier, proven=frontier.is_proven)
        return Solution(link, frontier)


def _ilp(problem: Problem, deadline: Deadline) -> "Chain":
    # Pyomo takes longer to import than the search takes for a whole small network.
    from solver.routing.ilp.engine import Chain

    return Chain(problem, deadline)
