"""The front of length against exposure, by best-first branch and bound.

A state stands for the pairs whose paths avoid some links and are *charged* for others. Its length
bound comes from the two shortest paths that keep its bans. Its exposure bound is the weight of the
events that are charged to both paths. A split asks whether one path uses a link, a node or an SRLG:
either it avoids that, or it is charged for it, and the other path then keeps out of its way.

Invariant: every allowed pair that is less exposed than the ceiling lies in a state of the queue,
which charges it only for what it uses. States are taken by length, so an allowed pair below the
ceiling is the shortest there is, and it lowers the ceiling in turn. When the queue is empty, no pair
is below the ceiling. Cost: exponentially many states at worst, each with up to two shortest paths.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import combinations, count, permutations, product
from typing import NamedTuple

from solver.network.hazards.events import EventMask, Events
from solver.routing.deadline import Deadline
from solver.routing.problem import EPSILON_KM, Pair
from solver.routing.search.conflicts import ANY_SEPARATION_KM, Nearness
from solver.routing.search.cores import hitting_set
from solver.routing.search.masks import LinkMask, SrlgMask, mask_of, members
from solver.routing.search.section import MaskedPath, Section

# About 500 MB with the masks of a large network.
MOST_STATES = 300_000


class TooManyStates(Exception):
    """The queue reached its memory limit."""


@dataclass(frozen=True, slots=True)
class SrlgFloor:
    """The paths share no node, and at most so many of the section's SRLGs. `cores` only prune."""

    most_shared: int
    cores: Sequence[SrlgMask]


class Point(NamedTuple):
    pair: Pair
    exposure: float


class _Side(NamedTuple):
    """One path of a state: what it avoids, its shortest way, and what it is charged for."""

    banned: LinkMask
    path: MaskedPath
    links: LinkMask
    events: EventMask
    srlgs: SrlgMask
    # The links that have an event in common with those that it is charged for.
    reach: LinkMask


_State = tuple[_Side, _Side]


class FrontSearch:
    """`section` holds the demand's whole chain of blocks. Without a floor, no link may be shared."""

    def __init__(
        self, section: Section, events: Events, floor: SrlgFloor | None, deadline: Deadline
    ) -> None:
        self._section, self._events, self._floor = section, events, floor
        self._deadline = deadline
        problem = section.problem
        self._bridges = mask_of(problem.bridges)
        self._links = mask_of(link for block in section.blocks for link in block.links)
        spared = ~events.hitting((problem.source, problem.target))
        self._of_link = _SparedEvents(events, spared)
        self._nearness = Nearness(section, ANY_SEPARATION_KM)
        self._viable: dict[SrlgMask, bool] = {}
        # What cuts a bridge, or every link at the end of a block, cuts every pair.
        self._certain = 0
        for block in section.blocks:
            for end in (block.entry, block.exit):
                common = spared
                for link in set(problem.geometry.incident[end]).intersection(block.links):
                    common &= self._of_link[link]
                self._certain |= common

    def points(
        self,
        longest_km: float,
        margin: float,
        *,
        ceiling: float = math.inf,
        by_longer: bool = False,
    ) -> Iterator[Point]:
        """Ever longer pairs, each the shortest that is `margin` times less exposed than the last.

        Length is the total, which is at most `longest_km`; or with `by_longer`, the longer path's.
        """
        queue: list[tuple[float, int, _State]] = []
        order = count(0, -1)

        def push(state: _State | None) -> None:
            if (
                state
                and (total_km := state[0].path.km + state[1].path.km) <= longest_km + EPSILON_KM
            ):
                km = max(state[0].path.km, state[1].path.km) if by_longer else total_km
                # Of equal bounds the newest goes first, so that ties are searched depth first.
                heappush(queue, (round(km, 6), next(order), state))

        for root in self._roots():
            push(root)
        weight = self._events.weight
        while queue:
            self._deadline.check()
            if len(queue) > MOST_STATES:
                raise TooManyStates
            state = one, two = heappop(queue)[2]
            charged = one.events & two.events
            if weight(charged) >= ceiling:
                continue
            cut = self._cutting(one.path), self._cutting(two.path)
            conflict = self._conflict(state)
            if conflict is None and (exposure := weight(cut[0] & cut[1])) < ceiling:
                yield Point((one.path.links, two.path.links), exposure)
                ceiling = exposure / margin
            if (room := ceiling - weight(charged)) <= 0:
                continue
            if (narrowed := self._narrowed(state, room)) is not state:
                push(narrowed)
                continue
            for child in conflict or self._split_on_exposure(state, cut):
                push(child)

    def _roots(self) -> Iterator[_State | None]:
        """Each choice of first and last links. Swapping the paths gives the same pair."""
        section = self._section
        path = section.shortest(0)
        assert path
        side = _Side(0, path, 0, self._certain, 0, 0)
        blocks = [block for block in section.blocks if not block.is_bridge]
        if not blocks:
            yield side, side
            return
        incident = section.problem.geometry.incident
        first = sorted(set(incident[blocks[0].entry]).intersection(blocks[0].links))
        last = sorted(set(incident[blocks[-1].exit]).intersection(blocks[-1].links))
        for firsts, lasts in product(combinations(first, 2), permutations(last, 2)):
            state: _State | None = (side, side)
            for index in (0, 1):
                taken = mask_of((firsts[index], lasts[index]))
                state = self._avoiding(state, index, mask_of(first + last) ^ taken)
                for link in members(taken):
                    state = self._using(state, index, link)
            yield state

    def _cutting(self, path: MaskedPath) -> EventMask:
        mask, of_link = 0, self._of_link
        for link in path.links:
            mask |= of_link[link]
        return mask

    def _avoiding(self, state: _State | None, index: int, links: LinkMask) -> _State | None:
        if state is None or links & state[index].links:
            return None
        side = state[index]
        banned, path = side.banned | links, side.path
        if path.link_mask & links:
            if not (other_way := self._section.shortest(banned)):
                return None
            path = other_way
        return _with(state, index, _Side(banned, path, *side[2:]))

    def _using(self, state: _State | None, index: int, link: int) -> _State | None:
        if state is None or state[index].banned >> link & 1:
            return None
        side = state[index]
        side = _Side(
            side.banned,
            side.path,
            side.links | 1 << link,
            side.events | self._of_link[link],
            side.srlgs,
            side.reach | self._events.cut_with.get(link, 0),
        )
        state = _with(state, index, side)
        if self._floor is None:
            return self._avoiding(state, 1 - index, 1 << link)
        state = self._avoiding(state, 1 - index, self._nearness[link])
        return self._touching(state, index, self._section.srlgs_of_link.get(link, 0))

    def _touching(self, state: _State | None, index: int, srlgs: SrlgMask) -> _State | None:
        """Once no further SRLG may be shared, each path avoids those that the other is charged for."""
        if state is None or not srlgs & ~state[index].srlgs:
            return state
        state = _with(state, index, state[index]._replace(srlgs=state[index].srlgs | srlgs))
        touched = state[0].srlgs, state[1].srlgs
        shared = touched[0] & touched[1]
        if not self._may_share(shared):
            return None
        for side in (0, 1):
            banned = 0
            for srlg in members(touched[1 - side] & ~shared):
                if not self._may_share(shared | 1 << srlg):
                    banned |= self._section.links_of_srlg[srlg]
            state = self._avoiding(state, side, banned)
        return state

    def _may_share(self, srlgs: SrlgMask) -> bool:
        assert self._floor
        if srlgs not in self._viable:
            unmet = [core for core in self._floor.cores if not core & srlgs]
            more = hitting_set(unmet, self._floor.most_shared - srlgs.bit_count(), self._deadline)
            self._viable[srlgs] = more is not None
        return self._viable[srlgs]

    def _conflict(self, state: _State) -> Iterator[_State | None] | None:
        """The children of a split on what keeps the two paths from being a pair, if anything does."""
        one, two = state[0].path, state[1].path
        if self._floor is None:
            shared = one.link_mask & two.link_mask & ~self._bridges
            return self._split_on_link(state, 0, _middle(one, shared)) if shared else None
        shared = one.srlg_mask & two.srlg_mask
        if shared.bit_count() > self._floor.most_shared:
            srlg = next(members(shared & ~(state[0].srlgs & state[1].srlgs)))
            return self._split_on_srlg(state, state[0].srlgs >> srlg & 1, srlg)
        near = mask_of(link for link in one.links if self._nearness[link] & two.link_mask)
        return self._split_on_link(state, 0, _middle(one, near)) if near else None

    def _split_on_link(self, state: _State, index: int, link: int) -> Iterator[_State | None]:
        yield self._avoiding(state, index, 1 << link)
        yield self._using(state, index, link)

    def _split_on_srlg(self, state: _State, index: int, srlg: int) -> Iterator[_State | None]:
        yield self._avoiding(state, index, self._section.links_of_srlg[srlg])
        yield self._touching(state, index, 1 << srlg)

    def _split_on_exposure(
        self, state: _State, cut: tuple[EventMask, EventMask]
    ) -> Iterator[_State | None]:
        """On the link that has the most weight in common with the other path, and is not charged."""
        weight, of_link = self._events.weight, self._of_link
        most, chosen = -1.0, (0, 0)
        for index, side in enumerate(state):
            open_events = cut[0] & cut[1] & ~side.events
            for link in side.path.links:
                if (common := of_link[link] & open_events) and weight(common) > most:
                    most, chosen = weight(common), (index, link)
        if most >= 0:
            yield from self._split_on_link(state, *chosen)

    def _narrowed(self, state: _State, room: float) -> _State | None:
        """Ban the links that would each use up the room, if one of them is on a path."""
        weight, of_link = self._events.weight, self._of_link
        for index, side in enumerate(state):
            other = state[1 - index]
            open_events = other.events & ~side.events
            suspects = other.reach & self._links & ~side.banned
            if any(
                weight(of_link[link] & open_events) >= room
                for link in members(suspects & side.path.link_mask)
            ):
                too_exposed = mask_of(
                    link
                    for link in members(suspects)
                    if weight(of_link[link] & open_events) >= room
                )
                return self._avoiding(state, index, too_exposed)
        return state


class _SparedEvents(dict[int, EventMask]):
    """Each link's events, without those that hit an end."""

    def __init__(self, events: Events, spared: EventMask) -> None:
        self._of_link, self._spared = events.of_link, spared

    def __missing__(self, link: int) -> EventMask:
        mask = self[link] = self._of_link.get(link, 0) & self._spared
        return mask


def _with(state: _State, index: int, side: _Side) -> _State:
    return (state[0], side) if index else (side, state[1])


def _middle(path: MaskedPath, links: LinkMask) -> int:
    among = [link for link in path.links if links >> link & 1]
    return among[len(among) // 2]
