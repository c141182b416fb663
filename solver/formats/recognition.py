"""Telling what a file is from its content, and sorting files by the reader that they need."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePosixPath

from solver.errors import InputError
from solver.formats import limits
from solver.formats.draft import Draft
from solver.formats.drawn import geojson
from solver.formats.drawn.drawing import Drawing
from solver.formats.drawn.kml import read_kml
from solver.formats.files import File, check_unpacked, unzip
from solver.formats.syntax.documents import markup_text, parse_json, parse_xml
from solver.formats.tables.sheets import Sheet, is_workbook, read_sheets
from solver.formats.tools import gnpy, graphs, net2plan, sndlib

UNKNOWN = (
    "this is no format that Geodiverse reads: tables, SNDlib, GraphML, GML, GNPy, Net2Plan, "
    "OFDS, GeoJSON, KML or KMZ."
)
# Pictures, papers and styles that travel with a network in a folder or an archive.
COMPANIONS = re.compile(
    r"\.(png|jpe?g|gif|svg|pdf|md|docx?|pptx?|html?|qmd|qml|xsl|dae|toml)$|^(readme|licen[cs]e)",
    re.IGNORECASE,
)


@dataclass
class Contents:
    """`whole` holds a reader for each file that is a network by itself."""

    sheets: list[Sheet] = field(default_factory=list)
    drawing: Drawing = field(default_factory=Drawing)
    drawn: list[str] = field(default_factory=list)
    whole: dict[str, Callable[[Draft], None]] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)


def _unpacked(files: Sequence[File], depth: int = 0) -> list[File]:
    members: list[File] = []
    for file in files:
        if not file.is_zip or is_workbook(file) or (depth and COMPANIONS.search(file.name)):
            members.append(file)
        elif depth == 2:
            raise InputError(f"{file.name}: archives are nested too deep. Unpack them first.")
        else:
            inner = [replace(each, name=PurePosixPath(each.name).name) for each in unzip(file)]
            members += _unpacked(inner, depth + 1)
        check_unpacked(file.name, sum(len(member.content) for member in members))
    return members


def sort_files(files: Sequence[File], draft: Draft) -> Contents:
    for file in files:
        limits.check_file_size(file.name, len(file.content))
    members, contents = _unpacked(files), Contents()
    for file in members:
        if len(members) > 1 and COMPANIONS.search(file.name):
            continue
        if not _take(file, contents, draft):
            if len(members) == 1:
                raise InputError(f"{file.name}: {UNKNOWN}")
            contents.unread.append(file.name)
    return contents


def _take(file: File, contents: Contents, draft: Draft) -> bool:
    warnings: list[str] = []
    if is_workbook(file):
        sheets = read_sheets(file, warnings)
        if gnpy.is_workbook(sheets):
            contents.whole[file.name] = partial(gnpy.read_workbook, sheets)
        else:
            contents.sheets += sheets
        return True
    text = markup_text(file, warnings)
    draft.log.warnings += warnings
    start = text.lstrip()[:20_000]
    if re.match(r"<[?!a-zA-Z]", start):
        root = parse_xml(file.name, text)
        if root.tag in ("kml", "Document", "Folder", "Placemark"):
            read_kml(file.name, root, contents.drawing, draft)
            contents.drawn.append(file.name)
        elif root.tag == "graphml":
            contents.whole[file.name] = partial(graphs.read_graphml, root)
        elif root.tag == "network":
            is_sndlib = root.find("networkStructure") is not None
            contents.whole[file.name] = partial(
                sndlib.read_xml if is_sndlib else net2plan.read_design, root
            )
        else:
            return False
    elif re.match(r'\{|\[\s*[\[{"]', start):
        document = parse_json(file.name, text)
        if gnpy.is_json(document):
            contents.whole[file.name] = partial(gnpy.read_json, document)
        elif drawn := geojson.as_drawing(document):
            geojson.read_drawing(file.name, drawn, contents.drawing, draft)
            contents.drawn.append(file.name)
        else:
            return False
    elif sndlib.is_native(start):
        contents.whole[file.name] = partial(sndlib.read_native, text)
    elif graphs.GML_START.search(start):
        contents.whole[file.name] = partial(graphs.read_gml, text)
    else:
        contents.sheets += read_sheets(file, [])
    return True
