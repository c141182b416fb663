"""Cores: sets of SRLGs of which every pair shares at least one."""

from collections.abc import Sequence

from solver.routing.deadline import Deadline
from solver.routing.search.masks import members


def hitting_set(cores: Sequence[int], most: int, deadline: Deadline) -> int | None:
    """At most `most` SRLGs that include one of each core, if there are such."""
    if most < 0:
        return None
    if not cores:
        return 0
    deadline.check()
    ordered = sorted(cores, key=int.bit_count)
    covered = apart = 0
    for core in ordered:
        if not core & covered:
            covered |= core
            apart += 1
    if apart > most:
        return None
    tried = 0
    popular_first = sorted(
        members(ordered[0]), key=lambda srlg: -sum(core >> srlg & 1 for core in ordered)
    )
    for srlg in popular_first:
        bit = 1 << srlg
        rest = [core & ~tried for core in ordered if not core & bit]
        found = hitting_set(rest, most - 1, deadline)
        if found is not None:
            return found | bit
        tried |= bit
    return None
