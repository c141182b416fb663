"""Sets of links, nodes or SRLGs as the bits of an integer."""

from collections.abc import Iterable, Iterator

# Bit n is set if link, node or SRLG number n is in the set.
LinkMask = int
NodeMask = int
SrlgMask = int

# In two's complement every bit of -1 is set.
EVERY_NODE: NodeMask = -1


def mask_of(numbers: Iterable[int]) -> int:
    mask = 0
    for number in numbers:
        mask |= 1 << number
    return mask


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
