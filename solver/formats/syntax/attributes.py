"""Nodes and links from free attributes, as graph and map files have them."""

import re
from collections.abc import Mapping
from typing import Any

from solver.formats.draft import Draft, DraftLink
from solver.formats.syntax.documents import attribute, number_in, scalar_text
from solver.formats.tables import columns
from solver.formats.tables.columns import Column
from solver.formats.tables.table import squeeze

NAME = Column("name", "name label nodename sitename linkname title site city")


def name_in(attributes: Mapping[str, Any]) -> str:
    return scalar_text(attribute(attributes, NAME)[0])


def link_from(
    draft: Draft, where: str, source: str, target: str, attributes: Mapping[str, Any]
) -> DraftLink:
    value, factor, name = attribute(attributes, columns.LENGTH)
    draft.unitless_lengths |= bool(name) and squeeze(name) in columns.LENGTH.headers.split()
    length = number_in(draft, where, "the length", value)
    risks = attribute(attributes, columns.LINK_SRLGS)[0]
    srlgs = map(
        scalar_text, risks if isinstance(risks, list) else re.split("[;,|]", scalar_text(risks))
    )
    length_km = None if length is None else length * factor
    return DraftLink(
        source,
        target,
        where,
        name_in(attributes),
        length_km,
        srlgs=[name for name in srlgs if name],
    )
