"""Points and lines as map files hold them, and the network that they make."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from solver.errors import InputError
from solver.formats import limits
from solver.formats.draft import Draft, DraftNode
from solver.formats.drawn.joining import join_lines
from solver.formats.drawn.line_merge import one_line
from solver.formats.syntax.attributes import link_from, name_in
from solver.formats.syntax.documents import attribute, scalar_text
from solver.formats.tables import columns
from solver.formats.tables.columns import Column
from solver.network.model import Position
from solver.network.names import Names, make_distinct

ID = Column("id", "id nodeid siteid code")


@dataclass(slots=True)
class Mark:
    """A point (`pieces` holds one piece of one position, or none) or a line.

    `scope` names its network, where a file holds several that each count their own ids.
    """

    where: str
    attributes: Mapping[str, Any]
    pieces: list[list[Position]]
    scope: str = ""
    layer: str = ""


@dataclass(slots=True)
class Drawing:
    points: list[Mark] = field(default_factory=list)
    lines: list[Mark] = field(default_factory=list)
    # Manholes, poles and splices: points that lie on the lines, but are no sites.
    plant: list[Mark] = field(default_factory=list)
    # Points that lines carry with them, by scope and id, in case no file has them by themselves.
    spare_points: dict[tuple[str, str], Mark] = field(default_factory=dict)


def add_drawing(drawing: Drawing, draft: Draft, snap_km: float | None) -> None:
    """A line that names both its ends links those; any other is joined to the sites that it passes."""
    has_scopes = len({mark.scope for mark in drawing.points + drawing.lines} - {""}) > 1

    def scoped(scope: str, key: str) -> str:
        return f"{scope}/{key}" if has_scopes and key else key

    def id_of(point: Mark) -> str:
        return scoped(point.scope, scalar_text(attribute(point.attributes, ID)[0]))

    stated = set(map(id_of, drawing.points))
    drawing.points += [
        point for point in drawing.spare_points.values() if id_of(point) not in stated
    ]
    draft.one_way = all(line.attributes.get("directed") is True for line in drawing.lines)
    limits.check_count(draft.origin, len(drawing.points), limits.MOST_NODES, "nodes")
    limits.check_count(
        draft.origin,
        sum(max(1, len(line.pieces)) for line in drawing.lines if not _ends(line)),
        limits.MOST_LINKS,
        "lines",
    )
    ids = [id_of(point) or name_in(point.attributes) or "Site" for point in drawing.points]
    keys_by_name: dict[str, list[str]] = {}
    for key, point in zip(make_distinct(ids), drawing.points, strict=True):
        position = point.pieces[0][0] if point.pieces else None
        draft.nodes.append(DraftNode(key, name_in(point.attributes), position, point.where))
    for stated_id, node in zip(ids, draft.nodes, strict=True):
        keys_by_name.setdefault(stated_id, []).append(node.key)
    taken = set(ids)
    for node in draft.nodes:
        if node.name and node.name not in taken:
            keys_by_name.setdefault(node.name, []).append(node.key)
    names = Names("node", keys_by_name)

    def node_for(end: str, line: Mark, tip: Position | None) -> str | None:
        if not drawing.points:
            if end not in keys_by_name:
                keys_by_name[end] = [end]
                draft.nodes.append(DraftNode(end, end, tip, line.where))
            return end
        try:
            keys = keys_by_name[names.resolve(end)]
        except InputError as error:
            draft.fault(line.where, str(error))
            return None
        if len(keys) > 1:
            draft.fault(line.where, f'{len(keys)} points are called "{end}". Give each its own id.')
        return keys[0]

    loose = []
    for line in drawing.lines:
        if ends := _ends(line):
            route = one_line(line.pieces)
            tips = (route[0], route[-1]) if route else (None, None)
            source, target = (
                node_for(scoped(line.scope, end), line, tip)
                for end, tip in zip(ends, tips, strict=True)
            )
            if source and target:
                draft.links.append(
                    link := link_from(draft, line.where, source, target, line.attributes)
                )
                link.route = route
        elif not line.pieces:
            draft.fault(
                line.where, "this has neither a route nor two named ends. Give it one of them."
            )
        else:
            for piece in line.pieces:
                loose.append(link := link_from(draft, line.where, "", "", line.attributes))
                link.route = tuple(piece)
                link.length_km = link.length_km if len(line.pieces) == 1 else None
    if loose:
        join_lines(loose, draft, snap_km)


def _ends(line: Mark) -> tuple[str, str] | None:
    source, target = (
        scalar_text(attribute(line.attributes, column)[0])
        for column in (columns.SOURCE, columns.TARGET)
    )
    return (source, target) if source and target else None
