"""Nodes and links from free attributes, as graph and map files have them."""

import re
from collections.abc import Mapping
from typing import Any

from solver.formats import columns
from solver.formats.columns import Column
from solver.formats.documents import as_text, attribute, number_in
from solver.formats.draft import Draft, DraftLink
from solver.formats.table import squeeze

NAME = Column("name", "name label nodename sitename linkname title site city")


def name_in(attributes: Mapping[str, Any]) -> str:
    return as_text(attribute(attributes, NAME)[0])


def link_from(
    draft: Draft, place: str, source: str, target: str, attributes: Mapping[str, Any]
) -> DraftLink:
    value, factor, name = attribute(attributes, columns.LENGTH)
    draft.unitless_lengths |= bool(name) and squeeze(name) in columns.LENGTH.headers.split()
    length = number_in(draft, place, "the length", value)
    risks = attribute(attributes, columns.LINK_SRLGS)[0]
    srlgs = map(as_text, risks if isinstance(risks, list) else re.split("[;,|]", as_text(risks)))
    length_km = None if length is None else length * factor
    return DraftLink(
        source,
        target,
        place,
        name_in(attributes),
        length_km,
        srlgs=[name for name in srlgs if name],
    )
