"""The shortest allowed pair, by best-first branch and bound, for one rising D after another."""

import math
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from solver.routing.deadline import Deadline
from solver.routing.problem import EPSILON_KM, Pair
from solver.routing.search.conflicts import Nearness, Split
from solver.routing.search.cores import hitting_set
from solver.routing.search.existence import Existence
from solver.routing.search.section import Bans, MaskedPath

# Keeps a child that does not rise from wiping out its sibling's rise in the product.
LEAST_RISE_KM = 0.01
SPLITS_BEFORE_COSTLY_TESTS = 100
RETRIED_SPLITS = 12
# A split that was never tried comes after those that left one child, and before all others.
UNTRIED = 1.5, 0.0


class State(NamedTuple):
    """The pairs that keep these bans. None is shorter than the two routes together."""

    bound_km: float
    bans: Bans
    routes: tuple[MaskedPath, MaskedPath]
    conceded: int
    refused: int


class ShortestPairs:
    """The queue covers every allowed pair, and stays valid when D rises."""

    def __init__(self, existence: Existence, slack_km: float) -> None:
        self.section = section = existence.section
        self._existence = existence
        # The widest pair is allowed at every D, so nothing much longer is ever needed.
        self._ceiling_km = section.problem.total_km(existence.pairs[-1]) + slack_km
        problem = section.problem
        self._known = sorted(
            (problem.total_km(pair), problem.separation.between(*pair), pair)
            for pair in existence.pairs
        )
        self._cores: list[int] = []
        self._completions: dict[tuple[int, int], int | None] = {}
        self._sufficient: set[int] = set()
        self._splits_made = 0
        self._scores: dict[Split, tuple[float, float]] = {}
        self._order = count(0, -1)
        self._queue: list[tuple[float, int, State]] = []
        for bans in section.roots():
            one, two = section.shortest(bans[0]), section.shortest(bans[1])
            if one and two:
                self._push(State(one.km + two.km, bans, (one, two), 0, 0))

    def _push(self, state: State) -> None:
        # Of equal bounds the newest goes first, so that ties are dived into and not swept.
        heappush(self._queue, (round(state.bound_km, 6), next(self._order), state))

    def shortest(self, nearness: Nearness, deadline: Deadline) -> Pair:
        cores = [
            core for beyond_km, core in self._existence.cores if beyond_km <= nearness.beyond_km
        ]
        if cores != self._cores:
            self._cores, self._completions = cores, {}
        self._sufficient.clear()
        # Where many routes tie, a pair that is known already spares the search for its like.
        known_km, known = next(
            (km, pair)
            for km, separation_km, pair in self._known
            if separation_km > nearness.beyond_km + EPSILON_KM
        )
        while True:
            deadline.check()
            state = self._queue[0][2]
            if known_km <= state.bound_km + EPSILON_KM / 2:
                return known
            one, two = state.routes
            shared = one.srlg_mask & two.srlg_mask
            too_many = shared.bit_count() > self._existence.shared_count
            splits = nearness.splits(one, two, shared & ~state.conceded if too_many else 0)
            if not splits:
                return one.links, two.links
            self._splits_made += 1
            hopeless = self._splits_made > SPLITS_BEFORE_COSTLY_TESTS and self._is_hopeless(
                state, nearness, deadline
            )
            children = [] if hopeless else self._best_children(state, splits, known_km, deadline)
            heappop(self._queue)
            for child in children:
                self._push(child)

    def states_within(self, longest_km: float) -> list[State]:
        """States that between them hold every allowed pair up to a length."""
        return [
            entry[2] for entry in sorted(e for e in self._queue if e[0] <= longest_km + EPSILON_KM)
        ]

    def _best_children(
        self, state: State, splits: list[Split], known_km: float, deadline: Deadline
    ) -> list[State]:
        """The fewest children that could beat the known pair win, then the largest rise in their bounds.

        Trying a split costs two shortest paths, so those that did badly last time are passed over.
        """
        if not self._is_viable(state.conceded, state.refused, deadline):
            return []
        best: list[State] = []
        best_score = math.inf, 0.0
        tries_left = RETRIED_SPLITS
        for split in sorted(splits, key=lambda each: self._scores.get(each, UNTRIED)):
            tries_left -= split in self._scores
            if tries_left < 0:
                break
            children = list(self._children(state, split, deadline))
            rises_km = [
                child.bound_km - state.bound_km + LEAST_RISE_KM
                for child in children
                if child.bound_km <= known_km
            ]
            self._scores[split] = score = len(rises_km), -math.prod(rises_km)
            if len(rises_km) <= 1:
                return children
            if score < best_score:
                best, best_score = children, score
        return best

    def _children(self, state: State, split: Split, deadline: Deadline) -> Iterator[State]:
        (first, second), (one, two) = state.bans, state.routes
        conceded, refused = state.conceded, state.refused | split.srlg
        if split.srlg:
            if self._is_viable(conceded | split.srlg, state.refused, deadline):
                yield state._replace(conceded=conceded | split.srlg)
            if not self._is_viable(conceded, refused, deadline):
                return
        route = self.section.shortest(first | split.first)
        if route and (bound_km := route.km + two.km) <= self._ceiling_km:
            yield State(bound_km, (first | split.first, second), (route, two), conceded, refused)
        route = self.section.shortest(second | split.second)
        if route and (bound_km := one.km + route.km) <= self._ceiling_km:
            yield State(bound_km, (first, second | split.second), (one, route), conceded, refused)

    def _concessions(self, conceded: int, refused: int, deadline: Deadline) -> int | None:
        """A way to go on conceding that meets every core, if there is one."""
        if (conceded, refused) not in self._completions:
            unmet = [core & ~refused for core in self._cores if not core & conceded]
            more = hitting_set(unmet, self._existence.shared_count - conceded.bit_count(), deadline)
            self._completions[conceded, refused] = None if more is None else conceded | more
        return self._completions[conceded, refused]

    def _is_viable(self, conceded: int, refused: int, deadline: Deadline) -> bool:
        return self._concessions(conceded, refused, deadline) is not None

    def _is_hopeless(self, state: State, nearness: Nearness, deadline: Deadline) -> bool:
        """A state that holds no pair keeps a low bound for long, so such states are hunted."""
        while (conceded := self._concessions(state.conceded, state.refused, deadline)) is not None:
            if conceded in self._sufficient:
                return (
                    self._existence.crossings.obstacle(state.bans, nearness.beyond_km) is not None
                )
            if core := self._existence.core_against(conceded, nearness, deadline):
                self._cores.append(core)
                self._completions.clear()
            else:
                self._sufficient.add(conceded)
        return True
