"""GraphML and GML, as the Internet Topology Zoo and graph tools write them."""

import re
from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element

import networkx as nx

from solver.errors import InputError
from solver.formats import limits
from solver.formats.draft import Draft, DraftNode
from solver.formats.syntax.attributes import link_from, name_in
from solver.formats.syntax.documents import attribute, check_brackets, position_in, scalar_text
from solver.formats.tables import columns

GML_START = re.compile(r"^[ \t]*graph\s*\[", re.MULTILINE)
# A string is matched too, so that the same words inside a label are left alone.
GML_FLAG = re.compile(r'"[^"]*"|\b(directed|multigraph|key)[ \t]+(\d+)')


def _add_node(draft: Draft, key: str, attributes: Mapping[str, Any]) -> None:
    where = f'{draft.origin}, node "{key}"'
    longitude, latitude = (
        attribute(attributes, column)[0] for column in (columns.LONGITUDE, columns.LATITUDE)
    )
    # The Topology Zoo calls its junctions "None".
    name = re.sub("^None$", "Junction", name_in(attributes))
    draft.nodes.append(DraftNode(key, name, position_in(draft, where, longitude, latitude), where))


def _add_link(draft: Draft, source: str, target: str, attributes: Mapping[str, Any]) -> None:
    # An edge's label is its speed or its colour, and no name.
    named = {name: value for name, value in attributes.items() if name != "label"}
    draft.links.append(
        link_from(draft, f'{draft.origin}, edge "{source}" to "{target}"', source, target, named)
    )


def read_graphml(root: Element, draft: Draft) -> None:
    """NetworkX's reader would fold parallel edges that have the same key into one."""
    keys = root.findall("key")
    names = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in keys}

    def attributes(element: Element) -> dict[str, Any]:
        defaults = {
            names[key.get("id")]: key.findtext("default")
            for key in keys
            if key.get("for") in (element.tag, "all")
        }
        return defaults | {
            names.get(data.get("key"), data.get("key", "")): data.text
            for data in element.findall("data")
        }

    for node in root.iter("node"):
        _add_node(draft, node.get("id", ""), attributes(node))
    for edge in root.iter("edge"):
        _add_link(draft, edge.get("source", ""), edge.get("target", ""), attributes(edge))
    draft.one_way = root.find("graph[@edgedefault='directed']") is not None


def read_gml(text: str, draft: Draft) -> None:
    check_brackets(draft.origin, text)
    limits.check_count(
        draft.origin, len(re.findall(r"\bnode\s*\[", text)), limits.MOST_NODES, "nodes"
    )
    limits.check_count(
        draft.origin, len(re.findall(r"\bedge\s*\[", text)), 2 * limits.MOST_LINKS, "links"
    )
    draft.one_way = ("directed", "1") in GML_FLAG.findall(text)
    # NetworkX refuses parallel edges that are not declared, and forgets undirected edges' order.
    text = GML_FLAG.sub(lambda match: "" if match[1] else match[0], text)
    text = GML_START.sub(lambda match: f"{match[0]} directed 1 multigraph 1 ", text, count=1)
    try:
        graph: Any = nx.parse_gml(
            text.encode("ascii", "xmlcharrefreplace").decode("ascii"), label="id"
        )
    except (nx.NetworkXError, AttributeError, IndexError, TypeError, ValueError) as error:
        raise InputError(f"{draft.origin}: this is not valid GML: {str(error)[:200]}.") from None
    for key, attributes in graph.nodes(data=True):
        _add_node(draft, scalar_text(key), attributes)
    for source, target, attributes in graph.edges(data=True):
        _add_link(draft, scalar_text(source), scalar_text(target), attributes)
