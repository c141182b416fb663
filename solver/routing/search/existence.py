"""Which pairs exist at all, whatever their length: the fewest shared SRLGs, the widest separation.

A depth-first search looks for a pair that shares only conceded SRLGs. When there is none, it
names the SRLGs that its proof rested on: a core. The next try concedes one of every core.
"""

from collections import defaultdict
from dataclasses import dataclass

from solver.routing.deadline import Deadline
from solver.routing.flow import block_pair, joined
from solver.routing.problem import Pair
from solver.routing.search.conflicts import ANY_SEPARATION_KM, Nearness, Split
from solver.routing.search.cores import hitting_set
from solver.routing.search.crossing import Crossings
from solver.routing.search.section import Bans, MaskedPath, Section

FIRST_RESTART_FAILURES = 24
RESTART_GROWTH = 1.5
# Setting up the test for crossings costs about as much as this many failures.
FAILURES_BEFORE_CROSSING_TEST = 50
# A conflict that will not go away is a likely cause, even before it has made anything fail.
ACTIVITY_OF_A_SIGHTING = 0.1

PathPair = tuple[MaskedPath, MaskedPath]


@dataclass(slots=True)
class _Option:
    """Bans, and paths that keep them; or else the side that they leave without a path."""

    bans: Bans
    routes: PathPair | None
    splits: list[Split]
    blocked_side: int = 0


@dataclass(slots=True)
class _Decision:
    """`blame` holds the depths of the earlier decisions that its failed options rested on."""

    options: list[_Option]
    split: Split | None = None
    taken: Bans = (0, 0)
    blame: int = 0
    core: int = 0


class Existence:
    def __init__(self, section: Section) -> None:
        self.section = section
        geometry = section.problem.geometry
        one, two = joined(
            block_pair(geometry, block, node_disjoint=True) for block in section.blocks
        )
        self._latest = section.route(one), section.route(two)
        # Pairs with the fewest shared SRLGs so far, each wider than the one before.
        self.pairs: list[Pair] = [(one, two)]
        self.shared_count = self._shared(self._latest).bit_count()
        # Each core, after the separation beyond which it holds.
        self.cores: list[tuple[float, int]] = []
        self._activity: defaultdict[Split, float] = defaultdict(float)
        self.crossings = Crossings(section)

    @staticmethod
    def _shared(routes: PathPair) -> int:
        return routes[0].srlg_mask & routes[1].srlg_mask

    def _keep(self, routes: PathPair) -> None:
        count = self._shared(routes).bit_count()
        if count < self.shared_count:
            self.pairs.clear()
            self.shared_count = count
        self.pairs.append((routes[0].links, routes[1].links))
        self._latest = routes

    def minimise_shared(self, deadline: Deadline) -> None:
        """On return, `shared_count` is proven to be the least (μ)."""
        nearness = Nearness(self.section, ANY_SEPARATION_KM)
        least = 0
        while least < self.shared_count:
            conceded = hitting_set([core for _, core in self.cores], least, deadline)
            if conceded is None:
                least += 1
                continue
            routes = self._concede_until_found(nearness, conceded, deadline)
            if routes and self._shared(routes).bit_count() < self.shared_count:
                self._keep(routes)

    def widen(self, beyond_km: float, deadline: Deadline) -> bool:
        """Find a pair that is further apart than given and shares no more, if there is one."""
        nearness = Nearness(self.section, beyond_km)
        conceded: int | None = self._shared(self._latest)
        while conceded is not None:
            routes = self._concede_until_found(nearness, conceded, deadline)
            if routes is None:
                break
            if self._shared(routes).bit_count() <= self.shared_count:
                self._keep(routes)
                return True
            conceded = hitting_set([core for _, core in self.cores], self.shared_count, deadline)
        return False

    def core_against(self, conceded: int, nearness: Nearness, deadline: Deadline) -> int:
        """A core that these concessions miss, or 0 if they are enough for some pair."""
        found = self._search(nearness, conceded, deadline)
        if isinstance(found, int) and found:
            self.cores.append((nearness.beyond_km, found))
            return found
        return 0

    def _concede_until_found(
        self, nearness: Nearness, conceded: int, deadline: Deadline
    ) -> PathPair | None:
        """Conceding each core whole brings out the others, which do not overlap it."""
        while True:
            found = self._search(nearness, conceded, deadline)
            if not isinstance(found, int):
                return found
            if not found:
                return None
            self.cores.append((nearness.beyond_km, found))
            conceded |= found

    def _search(self, nearness: Nearness, conceded: int, deadline: Deadline) -> PathPair | int:
        """A pair or a core. Each restart begins with the splits that failed most before it."""
        failures: float = FIRST_RESTART_FAILURES
        while (found := self._descend(nearness, conceded, failures, deadline)) is None:
            failures *= RESTART_GROWTH
        return found

    def _descend(
        self, nearness: Nearness, conceded: int, failures: float, deadline: Deadline
    ) -> PathPair | int | None:
        def decide(routes: PathPair, choices: list[Bans], split: Split | None) -> _Decision:
            options = [self._option(nearness, conceded, routes, bans) for bans in choices]
            # The last is taken first: a dead end, else the one with the fewest conflicts.
            options.sort(key=lambda option: (option.routes is None, -len(option.splits)))
            return _Decision(options, split)

        stack = [decide(self._latest, self.section.roots(), None)]
        tests_crossings = failures > FAILURES_BEFORE_CROSSING_TEST
        while failures > 0:
            deadline.check()
            option = stack[-1].options.pop()
            one, two = stack[-1].taken = option.bans
            if option.routes is None:
                blame = self._blame_for_cut(stack, option.blocked_side)
            elif not option.splits:
                return option.routes
            elif tests_crossings and (
                obstacle := self.crossings.obstacle(option.bans, nearness.beyond_km)
            ):
                blame = _blame(stack, obstacle)
            else:
                for split in option.splits:
                    self._activity[split] += ACTIVITY_OF_A_SIGHTING
                split = max(option.splits, key=self._activity.__getitem__)
                choices = [(one | split.first, two), (one, two | split.second)]
                stack.append(decide(option.routes, choices, split))
                continue
            failures -= 1
            core = self._jump_back(stack, blame)
            if not stack:
                return core
        return None

    def _option(self, nearness: Nearness, conceded: int, routes: PathPair, bans: Bans) -> _Option:
        """Reroute what the bans hit, as far from the other path as can be."""
        both = list(routes)
        for side in (0, 1):
            if both[side].link_mask & bans[side]:
                other = both[1 - side]
                avoided = nearness.around(other, other.srlg_mask & ~conceded)
                route = self.section.detour(bans[side], avoided)
                if route is None:
                    return _Option(bans, None, [], side)
                both[side] = route
        routes = both[0], both[1]
        return _Option(bans, routes, nearness.splits(*routes, self._shared(routes) & ~conceded))

    def _blame_for_cut(self, stack: list[_Decision], side: int) -> int:
        """Either end's fence explains why there is no path; the one with less to blame is better."""
        fences = (
            self.section.cut(stack[-1].taken[side], end)
            for end in (self.section.entry, self.section.exit)
        )
        blames = (_blame(stack, (0, fence) if side else (fence, 0)) for fence in fences)
        return min(blames, key=lambda blame: (blame.bit_count(), blame))

    def _jump_back(self, stack: list[_Decision], blame: int) -> int:
        """Return to the latest decision that is to blame and has an option left."""
        core = 0
        while stack:
            decision, depth_bit = stack[-1], 1 << (len(stack) - 1)
            if blame & depth_bit:
                decision.blame |= blame ^ depth_bit
                decision.core |= core
                if decision.split:
                    self._activity[decision.split] += 1
                if decision.options:
                    break
                blame, core = decision.blame, decision.core
                if decision.split:
                    core |= decision.split.srlg
                    self._activity[decision.split] += 1
            stack.pop()
        return core


def _blame(stack: list[_Decision], bans: Bans) -> int:
    """The depths of the decisions that brought in these bans."""
    (one, two), blame = bans, 0
    for depth, decision in enumerate(stack):
        if one & decision.taken[0] or two & decision.taken[1]:
            one, two = one & ~decision.taken[0], two & ~decision.taken[1]
            blame |= 1 << depth
    return blame
