"""How far apart the circuits that users already have on a network really are."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import networkx as nx

from solver.errors import InputError, counted
from solver.formats.tables.circuits import Circuit, CircuitReader
from solver.formats.tables.our_tables import node_names
from solver.network.geometry.comparison import (
    DEFAULT_END_RADIUS_KM,
    DEFAULT_TRENCH_M,
    Comparison,
    compare_routes,
)
from solver.network.geometry.embedding import Geometry
from solver.network.geometry.outlines import path_line
from solver.network.model import Demand
from solver.network.trenches import LEAST_SHARED_KM
from solver.planning.finding import Finding
from solver.planning.plan import Level, Plan, Policy
from solver.planning.planner import Planner
from solver.planning.rows import Row, names, plan_row, policy_cells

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
    shared_links: tuple[str, ...]
    shared_nodes: tuple[str, ...]
    comparison: Comparison

    @property
    def badness(self) -> tuple[float, ...]:
        """A shared link is worse than a shared node, that than a shared risk, that than nearness."""
        separation_km = math.inf if self.plan.separation_km is None else self.plan.separation_km
        overlap_km = round(self.comparison.overlap_outside_ends_km, 3)
        return (
            len(self.shared_links),
            len(self.shared_nodes),
            len(self.plan.shared_srlgs),
            overlap_km,
            -separation_km,
        )

    @property
    def finding(self) -> Finding:
        if self.shared_links:
            return Finding.SHARED_LINK
        if self.shared_nodes:
            return Finding.SHARED_NODE
        if self.plan.shared_srlgs:
            return Finding.SHARED_SRLG
        # The paper's end rule does not see a trench along the first links.
        if self.comparison.overlap_outside_ends_km > LEAST_SHARED_KM:
            return Finding.SHARED_TRENCH
        if self.plan.separation_km is not None and not self.plan.is_apart(self._wanted_km):
            return Finding.TOO_CLOSE
        return Finding.DIVERSE

    @property
    def verdict(self) -> str:
        """The finding in words. A circuit that is audited always has a route."""
        together_km = self.comparison.overlap_outside_ends_km
        return {
            Finding.SHARED_LINK: f"shares {counted(len(self.shared_links), 'link')}",
            Finding.SHARED_NODE: f"shares {counted(len(self.shared_nodes), 'node')}",
            Finding.SHARED_SRLG: f"shares {counted(len(self.plan.shared_srlgs), 'SRLG')}",
            Finding.SHARED_TRENCH: f"shares a trench for {together_km:,.0f} km",
            Finding.TOO_CLOSE: "too close",
            Finding.DIVERSE: "diverse",
        }[self.finding]

    @property
    def _wanted_km(self) -> float | None:
        wanted_km = self.best.policy.d_km
        return self.best.separation_km if wanted_km == math.inf else wanted_km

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


def examine(
    planner: Planner, circuit: Circuit, distance_km: float, trench_m: float | None
) -> CircuitAudit:
    geometry = planner.geometry
    (demand,) = demands_of_circuits(planner, [circuit])
    problem, start = planner.problem(demand), geometry.node_index[demand.source]
    order = 1 if start == problem.source else -1
    plan = planner.describe(demand, problem, (circuit.paths[0][::order], circuit.paths[1][::order]))
    assert plan.active and plan.backup
    active, backup = (path_line(geometry, start, path) for path in circuit.paths)
    radius_km = DEFAULT_END_RADIUS_KM if plan.end_radius_km is None else plan.end_radius_km
    return CircuitAudit(
        circuit,
        replace(plan, optimal=False, notes=circuit.notes + plan.notes),
        planner.plan(demand, [distance_km])[2],
        tuple(link for link in plan.active.links if link in plan.backup.links),
        tuple(node for node in plan.active.nodes[1:-1] if node in plan.backup.nodes),
        compare_routes(
            geometry.surface,
            [active],
            [backup],
            active[[0, -1]],
            DEFAULT_TRENCH_M if trench_m is None else trench_m,
            radius_km,
        ),
    )


def audit(
    planner: Planner, circuits: Sequence[Circuit], distance_km: float, trench_m: float | None
) -> list[CircuitAudit]:
    """The circuits that could be read, the worst first."""
    audits = [
        examine(planner, each, distance_km, trench_m) for each in circuits if not each.problem
    ]
    return sorted(audits, key=lambda audited: audited.badness, reverse=True)


AUDIT_COLUMNS = (
    *("rank", "name", "source", "target", "verdict", "note", "overlap_km"),
    *("shared_links", "shared_link_names", "shared_nodes", "shared_node_names"),
    *(*OWN_COLUMNS, "closest_near", "d_km"),
    *(f"best_{column}" for column in BEST_COLUMNS),
    *("extra_km", "extra_cost"),
)


def audit_rows(
    planner: Planner, audits: Sequence[CircuitAudit], circuits: Sequence[Circuit]
) -> list[Row]:
    """A row for each finding, and then one for each circuit that could not be read."""
    rows: list[Row] = []
    for rank, audited in enumerate(audits, 1):
        own, best = plan_row(audited.plan), plan_row(audited.best)
        approach = planner.closest_approach(audited.plan)
        rows.append(
            own
            | policy_cells(Policy(Level.GEO, audited.best.policy.d_km))
            | {f"best_{column}": best[column] for column in BEST_COLUMNS}
            | {
                "rank": rank,
                "name": audited.circuit.name,
                "verdict": audited.verdict,
                "overlap_km": float(audited.comparison.overlap_km),
                "shared_links": len(audited.shared_links),
                "shared_link_names": names(audited.shared_links),
                "shared_nodes": len(audited.shared_nodes),
                "shared_node_names": names(audited.shared_nodes),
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
