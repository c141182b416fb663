"""The judgement of a pair of paths."""

from enum import StrEnum


class Finding(StrEnum):
    """What keeps a pair from being diverse, if anything does: the first of these that applies."""

    NO_ROUTE = "no_route"
    # Only an audited circuit can lack one.
    NO_BACKUP = "no_backup"
    SHARED_LINK = "shared_link"
    SHARED_NODE = "shared_node"
    SHARED_TRENCH = "shared_trench"
    SHARED_SRLG = "shared_srlg"
    TOO_CLOSE = "too_close"
    DIVERSE = "diverse"
