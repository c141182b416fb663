"""What a network is made of. Names are the identifiers: unique among nodes, and among links."""

from dataclasses import dataclass, field
from enum import StrEnum

# Longitude, then latitude, in degrees: the order of GeoJSON and WKT.
Position = tuple[float, float]


class Basis(StrEnum):
    """Where a fact comes from. It is a label: two things that differ only in it are equal."""

    STATED = "stated"
    # Random SRLGs.
    GENERATED = "generated"
    # An SRLG of links that are drawn side by side.
    TRENCH = "trench"
    # Traffic or a price that nobody gave.
    ASSUMED = "assumed"
    # Traffic that had no unit, brought to a mean.
    SCALED = "scaled"
    # A hazard that is only an example.
    INVENTED = "invented"


@dataclass(frozen=True, slots=True)
class Node:
    """A site. `estimated` marks a position that was guessed from the neighbours'."""

    name: str
    longitude: float
    latitude: float
    estimated: bool = False

    @property
    def position(self) -> Position:
        return self.longitude, self.latitude


@dataclass(frozen=True, slots=True)
class Link:
    """A two-way fibre. `length_km` is the stated length; `route` runs from source to target.

    `per_year` and `repair_h` are how often it is cut and for how long, where that is known.
    `cost` is what a path pays for using it, in place of the price for each km.
    """

    name: str
    source: str
    target: str
    length_km: float | None = None
    route: tuple[Position, ...] = ()
    per_year: float | None = None
    repair_h: float | None = None
    cost: float | None = None


@dataclass(frozen=True, slots=True)
class Srlg:
    """A shared risk link group: links that one event takes down together.

    `per_year` and `repair_h` are as a link's. `length_km` is that of a trench that was found.
    """

    name: str
    links: tuple[str, ...]
    basis: Basis = field(default=Basis.STATED, compare=False)
    per_year: float | None = None
    repair_h: float | None = None
    length_km: float | None = None


@dataclass(frozen=True, slots=True)
class Demand:
    """Traffic between two nodes, in both directions, and the rules that its paths keep.

    Neither path uses the nodes, links and SRLGs named in `avoid`, or takes more than `max_ms`.
    `active_path` names the nodes of a path to keep; `active_links` tells parallel links apart.
    """

    source: str
    target: str
    gbps: float
    basis: Basis = field(default=Basis.STATED, compare=False)
    avoid: tuple[str, ...] = ()
    active_path: tuple[str, ...] = ()
    active_links: tuple[str, ...] = ()
    max_ms: float | None = None

    @property
    def keeps_active(self) -> bool:
        return bool(self.active_path or self.active_links)

    @property
    def has_rules(self) -> bool:
        return bool(self.avoid) or self.keeps_active or self.max_ms is not None


@dataclass(frozen=True, slots=True)
class Network:
    """A network as read. `warnings` tells of every repair and doubt from reading it."""

    name: str
    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    srlgs: tuple[Srlg, ...] = ()
    demands: tuple[Demand, ...] = ()
    warnings: tuple[str, ...] = ()

    def bare(self) -> "Network":
        """The nodes and links alone: all that geometry depends on."""
        return Network(self.name, self.nodes, self.links)
