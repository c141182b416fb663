"""Points and lines as a map file holds them, before anything is made of them."""

from dataclasses import dataclass, field
from typing import Any

from solver.errors import counted
from solver.formats import limits
from solver.formats.account import Harm
from solver.formats.syntax.documents import scalar_text
from solver.formats.tables.sheets import Sheet
from solver.network.model import Position

# The points and the lines of one geometry.
Shapes = tuple[list[Position], list[list[Position]]]


@dataclass(slots=True, eq=False)
class Feature:
    """A point has one piece of one position, or none. `folders` may also name a table.

    `scope` names its network, where a file holds several that each count their own ids.
    """

    where: str
    attributes: dict[str, Any]
    pieces: list[list[Position]]
    scope: str = ""
    folders: tuple[str, ...] = ()
    is_hidden: bool = False


@dataclass(slots=True)
class MapFile:
    """Its warnings and problems count only if some layer of it is read.

    `siblings` are the other files of a Shapefile, and `unread` gives a reason for each table of a
    GeoPackage that is left out.
    """

    name: str
    points: list[Feature] = field(default_factory=list)
    lines: list[Feature] = field(default_factory=list)
    # Points that lines carry with them, by scope and id, in case no file has them by themselves.
    spare_points: dict[tuple[str, str], Feature] = field(default_factory=dict)
    sheets: list[Sheet] = field(default_factory=list)
    siblings: list[str] = field(default_factory=list)
    unread: dict[str, str] = field(default_factory=dict)
    warnings: list[tuple[str, Harm]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    shapeless: int = 0

    def add(
        self, where: str, attributes: dict[str, Any], shapes: Shapes, **further: Any
    ) -> list[Feature]:
        """Gives the features that these shapes make: one for each point, and one for all lines."""
        points = [Feature(where, attributes, [[point]], **further) for point in shapes[0]]
        pieces = [line for line in shapes[1] if len(line) > 1]
        lines = [Feature(where, attributes, pieces, **further)] if pieces else []
        self.points += points
        self.lines += lines
        self.shapeless += not (points or lines)
        self.check_count(len(self.points) + len(self.lines) + self.shapeless)
        return points + lines

    def check_count(self, count: int) -> None:
        limits.check_count(self.name, count, limits.MOST_ROWS, "features")

    def warn(self, message: str, harm: Harm) -> None:
        self.warnings.append((f"{self.name}: {message}", harm))

    def warn_of_shapeless(self, noun: str = "feature") -> None:
        if self.shapeless:
            self.warn(
                f"left out {counted(self.shapeless, noun)} with no point or line.", Harm.TOPOLOGY
            )


def place_of(origin: str, noun: str, number: int, attributes: dict[str, Any]) -> str:
    """Where a feature stands in its file, for messages."""
    title = scalar_text(attributes.get("name"))
    return f"{origin}, {noun} {number}" + (f' ("{title}")' if title else "")
