"""Our own tables: nodes, links, demands, SRLGs and transponders."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from solver.errors import InputError, listing, raise_all
from solver.formats import limits
from solver.formats.account import ReadingLog
from solver.formats.draft import Draft, DraftLink, DraftNode
from solver.formats.drawn.line_merge import one_line
from solver.formats.files import File
from solver.formats.repair.repairs import default_link_name, tidy_demands, tidy_name
from solver.formats.tables import columns
from solver.formats.tables.columns import Layout
from solver.formats.tables.sheets import Sheet, read_sheets
from solver.formats.tables.table import Table, TableRow, fits, is_titled, squeeze
from solver.network.model import Basis, Demand, Network, Position, Srlg
from solver.network.names import Names, fold, make_distinct
from solver.network.traffic import MOST_GBPS
from solver.optics.catalogue import Catalogue, Transponder

MOST_COST = 1e12
MOST_TRANSPONDERS = 500
LEAST_CAPACITY_GBPS = 0.1

# A link's name, source and target.
LinkEnds = tuple[str, str, str]


def sort_sheets(sheets: Sequence[Sheet]) -> dict[str, Sheet]:
    """Tell the tables of a network apart: by their names, and failing that by their columns."""
    layouts = columns.NODES, columns.LINKS, columns.DEMANDS, columns.SRLGS
    found: dict[str, Sheet] = {}
    rest = [sheet for sheet in sheets if sheet.rows]
    for layout in layouts:
        exact = [sheet for sheet in sheets if squeeze(sheet.title) == layout.name]
        named = exact or [
            sheet for sheet in rest if is_titled(sheet, layout) and fits(sheet, layout)
        ]
        if len(named) > 1:
            origins = listing(sheet.origin for sheet in named)
            raise InputError(f"{origins}: each could be the {layout.name} table. Keep one of them.")
        if named:
            found[layout.name] = named[0]
            rest = [sheet for sheet in rest if sheet is not named[0]]
    for layout in layouts[:2]:
        fitting = [sheet for sheet in rest if fits(sheet, layout)]
        if len(fitting) > 1:
            fitting = [sheet for sheet in fitting if not fits(sheet, columns.DEMANDS)]
        if layout.name not in found and len(fitting) == 1:
            found[layout.name] = fitting[0]
            rest = [sheet for sheet in rest if sheet is not fitting[0]]
    return found


def read_tables(sheets: Sequence[Sheet], draft: Draft) -> None:
    found = sort_sheets(sheets)
    for layout in (columns.NODES, columns.LINKS):
        if layout.name not in found:
            needed = ", ".join(column.name for column in layout.columns if column.required)
            raise InputError(
                f"{draft.origin}: there is no {layout.name} table (with the columns {needed}). A "
                "network "
                "needs nodes.csv and links.csv together: in a folder, in a zip, or as sheets of "
                "a workbook."
            )
    if unused := [sheet.origin for sheet in sheets if sheet.rows and sheet not in found.values()]:
        draft.warn(f"Not read, as no table of a network has that name: {listing(unused)}.")
    nodes = NodeNames(Table(found["nodes"], columns.NODES, draft.log), draft)
    _read_links(Table(found["links"], columns.LINKS, draft.log), nodes, draft)
    if "demands" in found and found["demands"].rows:
        draft.demands = demand_rows(Table(found["demands"], columns.DEMANDS, draft.log), nodes)
    if "srlgs" in found and found["srlgs"].rows:
        names = make_distinct(
            link.name or default_link_name(link.source, link.target) for link in draft.links
        )
        ends = [
            (name, link.source, link.target) for name, link in zip(names, draft.links, strict=True)
        ]
        table = Table(found["srlgs"], columns.SRLGS, draft.log)
        groups, draft.srlg_bases = _srlg_rows(table, nodes, ends)
        for srlg, members in groups.items():
            for member in members:
                draft.links[member].srlgs.append(srlg)


class NodeNames(Names):
    """Reads the nodes table. Other tables may name a node by its name or by its id."""

    def __init__(self, table: Table, draft: Draft) -> None:
        limits.check_count(table.origin, len(table), limits.MOST_NODES, "nodes")
        self._rows_by_name: dict[str, list[int]] = {}
        rows: dict[tuple[str, Position | None], TableRow] = {}
        for row in table:
            name = row.required_text("name")
            faults = len(draft.log.problems)
            longitude, latitude = row.degrees("longitude"), row.degrees("latitude")
            if (longitude is None) != (latitude is None) and faults == len(draft.log.problems):
                row.fault("only one of latitude and longitude is given. Give both, or neither.")
            position = None if longitude is None or latitude is None else (longitude, latitude)
            if name and rows.setdefault((name, position), row) is not row:
                draft.warn(f'{row.where}: left out, as it repeats "{name}".')
        self._key_by_id = {}
        keys = make_distinct(name for name, _ in rows)
        for key, ((name, position), row) in zip(keys, rows.items(), strict=True):
            estimated = row.text("estimated").casefold() in ("true", "yes", "1")
            draft.nodes.append(DraftNode(key, name, position, row.where, estimated))
            self._rows_by_name.setdefault(name, []).append(row.number)
            self._key_by_id[fold(row.text("id"))] = key
        super().__init__("node", keys)

    def resolve(self, typed: str) -> str:
        if typed not in self and fold(typed) in self._key_by_id:
            return self._key_by_id[fold(typed)]
        name = super().resolve(typed)
        if len(rows := self._rows_by_name.get(name, ())) > 1:
            raise InputError(
                f'"{name}" could be the node of row {" or ".join(map(str, rows))} of the nodes '
                "table. Give those different names."
            )
        return name


def _read_links(table: Table, nodes: Names, draft: Draft) -> None:
    limits.check_count(table.origin, len(table), 2 * limits.MOST_LINKS, "links")
    if "length_km" not in table.header and table.unused_headers():
        draft.warn(
            f"{table.origin}: no column is headed length_km, so lengths are measured on the map. "
            f"Columns not read: {listing(table.unused_headers())}."
        )
    spellings: dict[str, str] = {}
    for row in table:
        source, target = row.name_in("source", nodes), row.name_in("target", nodes)
        length_km = row.amount("length_km", limits.MOST_LINK_KM, required=False)
        route = _route(row)
        text = row.text("srlgs")
        parts = [part.strip() for part in re.split(";" if ";" in text else "[,|]", text)]
        srlgs = [spellings.setdefault(fold(part), part) for part in parts if part]
        if source and target:
            draft.links.append(
                DraftLink(source, target, row.where, row.text("name"), length_km, route, srlgs)
            )


def _route(row: TableRow) -> tuple[Position, ...]:
    if not (text := row.text("geometry")):
        return ()
    # Only lines get as far as the parser, which would follow nested collections without end.
    text = re.sub(r"^SRID=4326;", "", text, flags=re.IGNORECASE)
    is_line = re.match(r"(MULTI)?LINESTRING", text, re.IGNORECASE)
    with np.errstate(all="ignore"):
        shape = shapely.from_wkt(text, on_invalid="ignore") if is_line else None
    if shape is None:
        row.fault("geometry is not a line in WKT. Write it as LINESTRING (10 50, 10.5 50.2).")
        return ()
    parts = shapely.get_parts(shape)
    return one_line([[(x, y) for x, y in shapely.get_coordinates(part).tolist()] for part in parts])


def _basis(row: TableRow, *made_up: Basis) -> Basis:
    """A user's own column of this name may hold anything, so another word is no error."""
    text = row.text("basis").casefold()
    if text in made_up:
        return Basis(text)
    if text not in ("", Basis.STATED):
        warning = (
            f"{row.table.origin}: rows whose basis is not {' or '.join(made_up)} count as stated."
        )
        if warning not in row.table.log.warnings:
            row.table.log.warnings.append(warning)
    return Basis.STATED


def demand_rows(table: Table, nodes: Names) -> list[Demand]:
    demands = []
    for row in table:
        source, target = row.name_in("source", nodes), row.name_in("target", nodes)
        gbps = row.amount("gbps", MOST_GBPS)
        if source and target and gbps is not None:
            demands.append(Demand(source, target, gbps, _basis(row, Basis.ASSUMED, Basis.SCALED)))
    return demands


def _srlg_rows(
    table: Table, nodes: Names, links: Sequence[LinkEnds]
) -> tuple[dict[str, list[int]], dict[str, Basis]]:
    """The members of each SRLG, as places in `links`, and its basis: generated if any row is."""
    if "link" not in table.header and not {"source", "target"} <= table.header.keys():
        raise InputError(
            f"{table.origin}: the srlgs table needs a column link, or source and target."
        )
    index_of = {name: index for index, (name, _, _) in enumerate(links)}
    link_names = Names("link", index_of)
    between: dict[frozenset[str], list[int]] = {}
    for index, (_, *ends) in enumerate(links):
        between.setdefault(frozenset(ends), []).append(index)
    groups: dict[str, list[int]] = {}
    bases: dict[str, Basis] = {}
    spellings: dict[str, str] = {}
    for row in table:
        srlg, members = row.required_text("srlg"), []
        if row.text("link") or "source" not in table.header:
            if link := row.name_in("link", link_names):
                members = [index_of[link]]
        else:
            source, target = row.name_in("source", nodes), row.name_in("target", nodes)
            if source and target:
                members = between.get(frozenset((source, target)), [])
                if not members:
                    row.fault(f'there is no link between "{source}" and "{target}".')
                elif max(Counter(links[member][1] for member in members).values()) > 1:
                    table.log.warnings.append(
                        f'{row.where}: all parallel links between "{source}" and "{target}" were '
                        "put in the SRLG. Name one in a column link to tell them apart."
                    )
        if srlg:
            srlg = spellings.setdefault(fold(srlg), srlg)
            groups.setdefault(srlg, []).extend(members)
            if bases.get(srlg) != Basis.GENERATED:
                bases[srlg] = _basis(row, Basis.GENERATED)
    return groups, bases


def open_table(file: File, layout: Layout, warnings: list[str]) -> Table:
    """The one table of a file, or the fitting sheet of a workbook."""
    sheets = read_sheets(file, warnings)
    if not sheets:
        raise InputError(f"{file.name}: the workbook has no sheet.")
    sheet = max(sheets, key=lambda each: (fits(each, layout), is_titled(each, layout)))
    table = Table(sheet, layout, ReadingLog(warnings=warnings))
    if not len(table):
        raise InputError(f"{table.origin}: there are no rows below the header.")
    return table


def node_names(network: Network) -> Names:
    return Names("node", (node.name for node in network.nodes))


def read_demands(file: File, network: Network, warnings: list[str]) -> tuple[Demand, ...]:
    table = open_table(file, columns.DEMANDS, warnings)
    stated = demand_rows(table, node_names(network))
    raise_all(table.log.problems)
    if not (demands := tidy_demands(stated, warnings)):
        raise InputError(f"{table.origin}: no row has traffic between two different nodes.")
    return demands


def read_srlgs(file: File, network: Network, warnings: list[str]) -> tuple[Srlg, ...]:
    table = open_table(file, columns.SRLGS, warnings)
    links = [(link.name, link.source, link.target) for link in network.links]
    groups, bases = _srlg_rows(table, node_names(network), links)
    raise_all(table.log.problems)
    return tuple(
        Srlg(
            tidy_name(name), tuple(links[member][0] for member in sorted(set(members))), bases[name]
        )
        for name, members in groups.items()
    )


def read_transponders(file: File, warnings: list[str]) -> Catalogue:
    return transponder_rows(open_table(file, columns.TRANSPONDERS, warnings))


def transponder_rows(table: Table) -> Catalogue:
    limits.check_count(table.origin, len(table), MOST_TRANSPONDERS, "transponder modes")
    modes = []
    for row in table:
        name = row.required_text("name")
        capacity = row.amount("capacity_gbps", MOST_GBPS)
        reach = row.amount("reach_km", limits.MOST_LINK_KM)
        cost = row.amount("cost", MOST_COST)
        if reach == 0 or cost == 0 or (capacity is not None and capacity < LEAST_CAPACITY_GBPS):
            row.fault(
                f"reach and cost must be above 0, and capacity {LEAST_CAPACITY_GBPS} Gb/s or more."
            )
        elif name and capacity and reach and cost:
            modes.append(
                Transponder(tidy_name(name), capacity, reach, cost, _basis(row, Basis.ASSUMED))
            )
    raise_all(table.log.problems)
    if not modes:
        raise InputError(f"{table.origin}: there is no transponder. Give at least one.")
    return tuple(modes)
