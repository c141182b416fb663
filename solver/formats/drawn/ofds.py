"""The Open Fibre Data Standard (OFDS), as the GeoJSON features that its own GeoJSON form has."""

from collections import Counter
from typing import Any

from solver.errors import InputError, counted
from solver.formats.draft import Draft
from solver.formats.syntax.documents import scalar_text
from solver.untrusted_json import as_list, as_mapping

Feature = dict[str, Any]
NOT_IN_OPERATION = "proposed", "planned", "underConstruction", "inactive", "decommissioned"


def is_package(document: dict[str, Any]) -> bool:
    return "networks" in document or "spans" in document


def package_features(name: str, document: dict[str, Any]) -> list[Feature]:
    networks = list(map(as_mapping, as_list(document.get("networks")))) or [document]
    features = [
        {
            "geometry": item.get(shape),
            "properties": item
            | {"featureType": kind, "network": {"id": network.get("id", number)}},
        }
        for number, network in enumerate(networks, 1)
        for kind, shape in (("node", "location"), ("span", "route"))
        for item in map(as_mapping, as_list(network.get(f"{kind}s")))
    ]
    if not features:
        raise InputError(
            f"{name}: this OFDS file holds no nodes or spans, and its links to other files are not "
            "followed. Use the GeoJSON form, or a package with the nodes and spans embedded."
        )
    return features


def network_of(properties: dict[str, Any]) -> str:
    """Ids are unique only within this. It is empty for a feature that is not OFDS."""
    return scalar_text(as_mapping(properties.get("network")).get("id"))


def warn_of_spans(name: str, spans: list[dict[str, Any]], draft: Draft) -> None:
    statuses = Counter(scalar_text(span.get("status")) for span in spans)
    for status in filter(statuses.get, NOT_IN_OPERATION):
        draft.warn(f'{name}: kept {counted(statuses[status], "span")} with the status "{status}".')
    media = [as_list(span.get("transmissionMedium")) for span in spans]
    if other := sum(bool(each) and "fibre" not in each for each in media):
        draft.warn(f"{name}: kept {counted(other, 'span')} with a medium other than fibre.")
