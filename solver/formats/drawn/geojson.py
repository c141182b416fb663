"""GeoJSON. The Open Fibre Data Standard comes through here too, by way of ofds.py."""

import re
from typing import Any

from solver.errors import InputError, counted
from solver.formats.draft import Draft
from solver.formats.drawn import ofds
from solver.formats.drawn.drawing import Drawing, Mark
from solver.formats.syntax.documents import scalar_text
from solver.network.model import Position
from solver.network.names import fold
from solver.untrusted_json import as_list, as_mapping

TYPES = (
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
)


def as_drawing(document: Any) -> dict[str, Any] | None:
    """The document as one object, if it is a drawing. A list holds features or OFDS networks."""
    first = as_mapping(document[0] if isinstance(document, list) and document else document)
    if first.get("type") not in TYPES and not ofds.is_package(first):
        return None
    if isinstance(document, dict):
        return first
    if "type" not in first:
        return {"networks": document}
    features = [each for part in document for each in _features(as_mapping(part))]
    return {"type": "FeatureCollection", "features": features}


def read_drawing(name: str, document: dict[str, Any], drawing: Drawing, draft: Draft) -> None:
    system = scalar_text(as_mapping(as_mapping(document.get("crs")).get("properties")).get("name"))
    if system and not re.search("CRS84|4326|4258|4269|4283", system):
        raise InputError(
            f"{name}: the coordinates are in {system}. Export the file again in WGS84 (EPSG:4326)."
        )
    features = _features(document) if "type" in document else ofds.package_features(name, document)
    skipped = 0
    spans = []
    for number, feature in enumerate(features, 1):
        properties = {"id": feature.get("id")} | as_mapping(feature.get("properties"))
        where = f"{name}, feature {number}" + (
            f' ("{title}")' if (title := scalar_text(properties.get("name"))) else ""
        )
        points, pieces = _shapes(draft, where, feature.get("geometry"))
        kind, scope = properties.get("featureType"), ofds.network_of(properties)
        for side in ("start", "end"):
            # OFDS's GeoJSON gives each span a whole copy of its two nodes.
            if node := as_mapping(properties.get(side)):
                properties[side] = key = scalar_text(node.get("id"))
                located = [[point] for point in _shapes(draft, where, node.get("location"))[0]]
                drawing.spare_points[scope, key] = Mark(where, node, located, scope)
        if (
            pieces
            or kind == "span"
            or (not points and properties.get("start") and properties.get("end"))
        ):
            drawing.lines.append(Mark(where, properties, pieces, scope))
            spans.append(properties)
        elif kind == "node" and not points:
            drawing.points.append(Mark(where, properties, [], scope))
        elif not points:
            skipped += 1
        drawing.points += [Mark(where, properties, [[point]], scope) for point in points]
    if skipped:
        draft.warn(f"{name}: left out {counted(skipped, 'feature')} with no point or line.")
    ofds.warn_of_spans(name, spans, draft)


def _features(document: dict[str, Any]) -> list[dict[str, Any]]:
    if document.get("type") == "FeatureCollection":
        return list(map(as_mapping, as_list(document.get("features"))))
    return [document if document.get("type") == "Feature" else {"geometry": document}]


def _shapes(draft: Draft, where: str, geometry: Any) -> tuple[list[Position], list[list[Position]]]:
    """The points and the lines of a geometry."""
    geometry = as_mapping(geometry)
    kind, coordinates = (
        fold(scalar_text(geometry.get("type"))),
        as_list(geometry.get("coordinates")),
    )
    try:
        if kind in ("point", "multipoint") and coordinates:
            return list(map(_position, [coordinates] if kind == "point" else coordinates)), []
        if kind in ("linestring", "multilinestring"):
            lines = [
                list(map(_position, line))
                for line in ([coordinates] if kind == "linestring" else coordinates)
            ]
            return [], [line for line in lines if len(line) > 1]
        if coordinates and "polygon" not in kind:
            draft.fault(where, f'"{kind}" is no GeoJSON geometry. Use Point or LineString.')
    except (TypeError, ValueError, LookupError, OverflowError):
        draft.fault(where, "the coordinates are not pairs of numbers, longitude first.")
    parts = [_shapes(draft, where, part) for part in as_list(geometry.get("geometries"))]
    return [point for part in parts for point in part[0]], [
        line for part in parts for line in part[1]
    ]


def _position(coordinates: Any) -> Position:
    longitude, latitude, *_ = as_list(coordinates)
    return float(longitude), float(latitude)
