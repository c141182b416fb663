"""A network or a catalogue as our own tables, which read back the same."""

import io
import zipfile
from collections.abc import Mapping, Sequence

from solver.formats.files import File, read_folder
from solver.formats.writers.spreadsheets import Exact, Record, csv_file
from solver.network.model import Basis, Demand, Link, Network, Srlg
from solver.optics.catalogue import Catalogue
from solver.optics.line import DATA_FOLDER


def _wkt(link: Link) -> str:
    # A line needs two vertices.
    route = link.route * 2 if len(link.route) == 1 else link.route
    return f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in route)})" if route else ""


def _rate_cells(items: Sequence[Link | Srlg]) -> dict[str, Record]:
    """By name. Where nothing states a rate, there are no such columns."""
    cells = {each.name: {"per_year": each.per_year, "repair_h": each.repair_h} for each in items}
    if all(value is None for row in cells.values() for value in row.values()):
        return {name: {} for name in cells}
    return {
        name: {column: _exact(value) for column, value in row.items()}
        for name, row in cells.items()
    }


def _exact(value: float | None) -> Exact | None:
    return None if value is None else Exact(value)


def _rule_cells(demand: Demand) -> Record:
    return {
        "avoid": "; ".join(demand.avoid),
        "active_path": " > ".join(demand.active_path),
        "active_links": "; ".join(demand.active_links),
        "max_ms": _exact(demand.max_ms),
    }


def network_tables(
    network: Network,
    catalogue: Catalogue | None = None,
    fibre_cost: float = 0.0,
    currency: str = "",
) -> dict[str, list[Record]]:
    """Found trenches are left out: they are found again, and would then count twice."""
    first_way: dict[frozenset[str], tuple[str, str]] = {}
    ways = {(link.source, link.target) for link in network.links}
    # If every link had a twin the other way, the reader would take each two for one.
    all_twinned = all((target, source) in ways for source, target in ways)
    links: list[Record] = []
    link_rates, srlg_rates = _rate_cells(network.links), _rate_cells(network.srlgs)
    has_rules = any(demand.has_rules for demand in network.demands)
    has_costs = any(link.cost is not None for link in network.links)
    prices: Record = {"cost_per_km": Exact(fibre_cost), "currency": currency}
    prices = {column: value for column, value in prices.items() if value}
    for link in network.links:
        ends = link.source, link.target
        source, target = first_way.setdefault(frozenset(ends), ends) if all_twinned else ends
        links.append(
            {
                "name": link.name,
                "source": source,
                "target": target,
                "length_km": _exact(link.length_km),
                "geometry": _wkt(link),
                **link_rates[link.name],
                **({"cost": _exact(link.cost)} if has_costs else {}),
                **prices,
            }
        )
    tables: dict[str, list[Record]] = {
        "nodes": [
            {
                "name": node.name,
                "latitude": Exact(node.latitude),
                "longitude": Exact(node.longitude),
                "estimated": node.estimated,
            }
            for node in network.nodes
        ],
        "links": links,
        "demands": [
            {
                "source": each.source,
                "target": each.target,
                "gbps": Exact(each.gbps),
                "basis": each.basis.value,
                **(_rule_cells(each) if has_rules else {}),
            }
            for each in network.demands
        ],
        "srlgs": [
            {"srlg": srlg.name, "link": link, "basis": srlg.basis.value, **srlg_rates[srlg.name]}
            for srlg in network.srlgs
            if srlg.basis != Basis.TRENCH
            for link in srlg.links
        ],
        "transponders": catalogue_table(catalogue or ()),
    }
    return {name: rows for name, rows in tables.items() if rows}


def catalogue_table(catalogue: Catalogue) -> list[Record]:
    return [
        {
            "name": mode.name,
            "capacity_gbps": Exact(mode.capacity_gbps),
            "reach_km": Exact(mode.reach_km),
            "cost": Exact(mode.cost),
            "basis": mode.basis.value,
        }
        for mode in catalogue
    ]


def _zipped(files: list[File]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.writestr(file.name, file.content)
    return content.getvalue()


def tables_zip(tables: Mapping[str, list[Record]]) -> bytes:
    return _zipped([File(f"{name}.csv", csv_file(rows)) for name, rows in tables.items()])


def templates_zip() -> bytes:
    """One small example of each table."""
    return _zipped(read_folder(DATA_FOLDER / "example"))
