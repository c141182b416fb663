"""A hazard as it is stated. It names no link unless it must, so it outlasts changes to a network."""

from dataclasses import dataclass

from solver.network.model import Basis, Position

# The outline, and then any holes.
Polygon = tuple[tuple[Position, ...], ...]


@dataclass(frozen=True, slots=True)
class HazardEvent:
    """A disk, polygons, or links by name. Without `repair_h`, the default holds."""

    name: str
    per_year: float
    repair_h: float | None = None
    centre: Position | None = None
    radius_km: float = 0.0
    polygons: tuple[Polygon, ...] = ()
    links: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Hazard:
    """`years` is the time that a catalogue of past events covers; `warnings` are from reading it."""

    name: str
    events: tuple[HazardEvent, ...]
    years: float | None = None
    basis: Basis = Basis.STATED
    warnings: tuple[str, ...] = ()
