"""How far apart the circuits that users already have on a network really are."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import networkx as nx

from solver.analysis.reliability import Losses, availability_pct, causes_of
from solver.errors import InputError, counted
from solver.formats.tables.circuits import Circuit, CircuitReader
from solver.formats.tables.our_tables import node_names
from solver.formats.writers.spreadsheets import Exact
from solver.network.geometry.embedding import Geometry
from solver.network.model import Demand
from solver.planning.export import Export, export_table
from solver.planning.finding import Finding
from solver.planning.plan import Plan
from solver.planning.planner import Planner
from solver.planning.rows import Row, names, plan_row

OWN_COLUMNS = (
    *("separation_km", "shared_srlgs", "shared_srlg_names", "single_points"),
    *("active_path", "backup_path", "active_km", "backup_km", "total_km"),
    *("regenerators", "traffic_gbps", "cost", "end_rule"),
)
BEST_COLUMNS = (
    "separation_km",
    "shared_srlgs",
    "active_path",
    "backup_path",
    "total_km",
    "cost",
    "optimal",
)


@dataclass(frozen=True)
class CircuitAudit:
    """A circuit measured as the solver measures its own pairs, beside the best pair."""

    circuit: Circuit
    plan: Plan
    best: Plan

    @property
    def badness(self) -> tuple[float, ...]:
        """Ranks by the finding, and then by how much is shared and how near the paths come."""
        plan = self.plan
        return (
            -list(Finding).index(plan.finding),
            len(plan.shared_links),
            len(plan.shared_nodes),
            round(plan.trench_km, 3),
            len(plan.shared_srlgs),
            -math.inf if plan.separation_km is None else -plan.separation_km,
        )

    @property
    def verdict(self) -> str:
        """The finding in words. A circuit that is audited always has a route."""
        plan = self.plan
        return {
            Finding.SHARED_LINK: f"shares {counted(len(plan.shared_links), 'link')}",
            Finding.SHARED_NODE: f"shares {counted(len(plan.shared_nodes), 'node')}",
            Finding.SHARED_TRENCH: f"shares a trench for {plan.trench_km:,.0f} km",
            Finding.SHARED_SRLG: f"shares {counted(len(plan.shared_srlgs), 'SRLG')}",
            Finding.TOO_CLOSE: "too close",
            Finding.DIVERSE: "diverse",
        }[plan.finding]

    def extra(self, figure: str) -> float | None:
        """What the best pair has more of than the circuit: `total_km` or `cost`."""
        now, best = getattr(self.plan, figure), getattr(self.best, figure)
        return None if now is None or best is None else float(best - now)


def extend_path(geometry: Geometry, text: str, name: str) -> str:
    """A click leads a path on to a node by the shortest way, or back to one that it has passed."""
    nodes, name = CircuitReader(geometry).nodes(text), node_names(geometry.network).resolve(name)
    if name in nodes or not nodes:
        return " > ".join([*nodes[: nodes.index(name) if nodes else 0], name])
    graph: nx.MultiGraph[str] = nx.MultiGraph()
    for link, length_km in zip(geometry.network.links, geometry.lengths_km, strict=True):
        graph.add_edge(link.source, link.target, km=length_km)
    graph.remove_nodes_from(nodes[:-1])
    try:
        way = (
            [name]
            if graph.has_edge(nodes[-1], name)
            else nx.dijkstra_path(graph, nodes[-1], name, weight="km")[1:]
        )
    except nx.NetworkXException:
        raise InputError(f'No way leads on from "{nodes[-1]}" to "{name}".') from None
    return " > ".join([*nodes, *way])


def demands_of_circuits(planner: Planner, circuits: Sequence[Circuit]) -> list[Demand]:
    return [
        planner.demand(each.source, each.target, each.gbps) for each in circuits if not each.problem
    ]


def examine(planner: Planner, circuit: Circuit, distance_km: float) -> CircuitAudit:
    (demand,) = demands_of_circuits(planner, [circuit])
    best = planner.plan(demand, [distance_km])[2]
    plan = planner.measure(demand, (circuit.paths[0], circuit.paths[1]), best.policy)
    return CircuitAudit(circuit, replace(plan, notes=circuit.notes + plan.notes), best)


def audit(planner: Planner, circuits: Sequence[Circuit], distance_km: float) -> list[CircuitAudit]:
    """The circuits that could be read, the worst first."""
    audits = [examine(planner, each, distance_km) for each in circuits if not each.problem]
    return sorted(audits, key=lambda audited: audited.badness, reverse=True)


RELIABILITY_COLUMNS = (
    *("active_ms", "backup_ms", "downtime_min", "availability_pct", "main_cause"),
    *("lost_per_year", "lost_events"),
)
AUDIT_COLUMNS = (
    *("rank", "name", "source", "target", "verdict", "note", "overlap_km"),
    *("shared_links", "shared_link_names", "shared_nodes", "shared_node_names"),
    *(*OWN_COLUMNS, "closest_near", "d_km"),
    *(f"best_{column}" for column in BEST_COLUMNS),
    *("extra_km", "extra_cost", "finding", "best_finding"),
    *RELIABILITY_COLUMNS,
    *(f"best_{column}" for column in RELIABILITY_COLUMNS),
)


def _row(planner: Planner, plan: Plan) -> Row:
    hazard, causes = planner.scenario.hazard, causes_of(planner, plan)
    return plan_row(plan) | {
        "availability_pct": Exact(availability_pct(plan.downtime_min or 0)),
        "main_cause": f"{causes[0].kind} {causes[0].name}".strip() if causes else "",
        "lost_events": Losses.of(planner, plan, hazard).events if hazard else None,
    }


def audit_rows(
    planner: Planner, audits: Sequence[CircuitAudit], circuits: Sequence[Circuit]
) -> list[Row]:
    """A row for each audit, and then one for each circuit that could not be read."""
    rows: list[Row] = []
    for rank, audited in enumerate(audits, 1):
        own, best = _row(planner, audited.plan), _row(planner, audited.best)
        approach = planner.closest_approach(audited.plan)
        rows.append(
            own
            | {f"best_{column}": best[column] for column in BEST_COLUMNS + RELIABILITY_COLUMNS}
            | {
                "rank": rank,
                "name": audited.circuit.name,
                "verdict": audited.verdict,
                "best_finding": best["finding"],
                "shared_links": len(audited.plan.shared_links),
                "shared_link_names": names(audited.plan.shared_links),
                "shared_nodes": len(audited.plan.shared_nodes),
                "shared_node_names": names(audited.plan.shared_nodes),
                "closest_near": planner.nearest_node(approach.positions) if approach else None,
                "extra_km": audited.extra("total_km"),
                "extra_cost": audited.extra("cost"),
            }
        )
    rows += [
        {"name": each.name, "verdict": "not audited", "note": each.problem}
        for each in circuits
        if each.problem
    ]
    return [{column: row.get(column) for column in AUDIT_COLUMNS} for row in rows]


def export_audits(
    planner: Planner, audits: Sequence[CircuitAudit], circuits: Sequence[Circuit]
) -> Export:
    demands = (audited.plan.demand for audited in audits)
    return export_table(planner, "audit", audit_rows(planner, audits, circuits), demands)
