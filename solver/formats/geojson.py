"""GeoJSON, and the Open Fibre Data Standard (OFDS) in its JSON and GeoJSON forms."""

import re
from collections import Counter
from typing import Any

from solver.errors import InputError, counted
from solver.formats.documents import as_list, as_mapping, as_text
from solver.formats.draft import Draft
from solver.formats.drawing import Drawing, Mark
from solver.network.model import Position
from solver.network.names import fold

TYPES = (
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
)


def is_drawing(document: Any) -> bool:
    return isinstance(document, dict) and (
        document.get("type") in TYPES or "networks" in document or "spans" in document
    )


def read_drawing(name: str, document: dict[str, Any], drawing: Drawing, draft: Draft) -> None:
    system = as_text(as_mapping(as_mapping(document.get("crs")).get("properties")).get("name"))
    if system and not re.search("CRS84|4326|4258|4269|4283", system):
        raise InputError(
            f"{name}: the coordinates are in {system}. Export the file again in WGS84 (EPSG:4326)."
        )
    features = _features(document) if "type" in document else _ofds_features(document)
    skipped = 0
    statuses: Counter[str] = Counter()
    ends: dict[str, Mark] = {}
    for number, feature in enumerate(features, 1):
        properties = {"id": feature.get("id")} | as_mapping(feature.get("properties"))
        place = f"{name}, feature {number}" + (
            f' ("{title}")' if (title := as_text(properties.get("name"))) else ""
        )
        points, pieces = _shapes(draft, place, feature.get("geometry"))
        kind = properties.get("featureType")
        for side in ("start", "end"):
            # OFDS's GeoJSON gives each span a whole copy of its two nodes.
            if node := as_mapping(properties.get(side)):
                properties[side] = key = as_text(node.get("id"))
                ends[key] = Mark(
                    place,
                    node,
                    [[point] for point in _shapes(draft, place, node.get("location"))[0]],
                )
        if (
            pieces
            or kind == "span"
            or (not points and properties.get("start") and properties.get("end"))
        ):
            drawing.lines.append(Mark(place, properties, pieces))
            statuses[as_text(properties.get("status"))] += 1
        elif kind == "node" and not points:
            drawing.points.append(Mark(place, properties, []))
        elif not points:
            skipped += 1
        drawing.points += [Mark(place, properties, [[point]]) for point in points]
    drawing.spare_points |= ends
    if skipped:
        draft.warn(f"{name}: left out {counted(skipped, 'feature')} with no point or line.")
    for status in ("proposed", "planned", "underConstruction", "inactive", "decommissioned"):
        if statuses[status]:
            draft.warn(
                f'{name}: kept {counted(statuses[status], "span")} with the status "{status}".'
            )


def _features(document: dict[str, Any]) -> list[dict[str, Any]]:
    if document["type"] == "FeatureCollection":
        return list(map(as_mapping, as_list(document.get("features"))))
    return [document if document["type"] == "Feature" else {"geometry": document}]


def _ofds_features(document: dict[str, Any]) -> list[dict[str, Any]]:
    networks = list(map(as_mapping, as_list(document.get("networks")))) or [document]
    features = []
    for number, network in enumerate(networks, 1):
        for kind, shape in (("node", "location"), ("span", "route")):
            for item in map(as_mapping, as_list(network.get(f"{kind}s"))):
                # An id is unique within its own network only.
                keys = {
                    key: f"{number}/{as_text(item[key])}"
                    for key in ("id", "start", "end")
                    if len(networks) > 1 and as_text(item.get(key))
                }
                features.append(
                    {"geometry": item.get(shape), "properties": item | keys | {"featureType": kind}}
                )
    return features


def _shapes(draft: Draft, place: str, geometry: Any) -> tuple[list[Position], list[list[Position]]]:
    """The points and the lines of a geometry."""
    geometry = as_mapping(geometry)
    kind, coordinates = fold(as_text(geometry.get("type"))), as_list(geometry.get("coordinates"))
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
            draft.fault(place, f'"{kind}" is no GeoJSON geometry. Use Point or LineString.')
    except (TypeError, ValueError, LookupError, OverflowError):
        draft.fault(place, "the coordinates are not pairs of numbers, longitude first.")
    parts = [_shapes(draft, place, part) for part in as_list(geometry.get("geometries"))]
    return [point for part in parts for point in part[0]], [
        line for part in parts for line in part[1]
    ]


def _position(coordinates: Any) -> Position:
    longitude, latitude, *_ = as_list(coordinates)
    return float(longitude), float(latitude)
