"""Each demand's routes, from the cache or else from an engine."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from solver.network.geometry import Geometry
from solver.planning.cache import ResultCache, content_key
from solver.planning.scenario import Engine, Scenario
from solver.routing.deadline import Deadline
from solver.routing.problem import Frontier, Problem, Step
from solver.routing.search import engine as search

# The link level is the easier part, and must leave time for the rest.
LINK_LEVEL_SHARE = 0.4


@dataclass(frozen=True, slots=True)
class Routes:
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
        if entry and (entry["proven"] or entry["time_limit_s"] >= self._settings.time_limit_s):
            return entry
        self._cache.forget(key)
        return None

    def _store(self, key: str, steps: Iterable[Step], widest_proven: bool) -> Any:
        rows = [(*step.pair, step.up_to_km, step.proven) for step in steps]
        entry = {
            "steps": rows,
            "widest_proven": widest_proven,
            "proven": widest_proven and all(row[-1] for row in rows),
            "time_limit_s": self._settings.time_limit_s,
        }
        self._cache.set(key, entry)
        return entry

    def is_solved(self, problem: Problem, distances_km: Iterable[float] | None = None) -> bool:
        return all(map(self._recall, self._keys(problem, distances_km))) or not problem.chain

    def routes(self, problem: Problem, distances_km: tuple[float, ...] | None = None) -> Routes:
        """The answers for these values of D, or for all. The nodes must be connected."""
        link_key, frontier_key = self._keys(problem, distances_km)
        link, frontier = self._recall(link_key), self._recall(frontier_key)
        deadline = Deadline(self._settings.time_limit_s)
        if not link:
            step = search.link_disjoint(problem, deadline.share(LINK_LEVEL_SHARE))
            link = self._store(link_key, [step], True)
        if not frontier:
            found = search.frontier(problem, deadline)
            frontier = self._store(frontier_key, found.steps, found.widest_proven)
        return Routes(_steps(link)[0], Frontier(_steps(frontier), frontier["widest_proven"]))


def _steps(entry: Any) -> tuple[Step, ...]:
    return tuple(
        Step((tuple(active), tuple(backup)), up_to_km, proven)
        for active, backup, up_to_km, proven in entry["steps"]
    )
