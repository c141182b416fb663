"""The Audit page for circuits on a network: uploaded as a table, or clicked on the map."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import dash_mantine_components as dmc
import networkx as nx
from dash import Dash, Input, Output, State, dcc, html, no_update, set_props

from dashboard.controls import (
    Component,
    choice,
    distance_choice,
    in_browser,
    selection_input,
    selection_state,
    switches,
    table,
    term,
)
from dashboard.downloads import download
from dashboard.grids import grid, number_column, text_column
from dashboard.jobs import JobSlot, Report, demand_progress
from dashboard.map.layers import Feature, approach_features, line_on_map, node_on_map, pair_features
from dashboard.pages.routes.state import example_pair
from dashboard.selection import Selection
from dashboard.uploads import files_in, keep_file, kept_file, upload, uploaded
from dashboard.wording import km, percent
from dashboard.workspace import distance_of, planner_for, trench_of
from solver.errors import InputError, listing
from solver.formats.circuits import Circuit, CircuitReader, read_circuits
from solver.formats.spreadsheets import csv_file
from solver.network.outlines import collection, feature, path_line
from solver.planning.audit import Finding, audit, audit_rows, demands_of_circuits
from solver.planning.batch import PlanTask, run_all
from solver.planning.planner import Planner
from solver.planning.rows import end_rule
from solver.routing.flow import shortest_pair

LEGEND = {
    "active": "Active path",
    "backup": "Backup path",
    "ghost": "Best pair at D",
    "shared": "Shared risk",
    "overlap": "Runs together",
    "srlg": "SRLG",
}
DRAWN = "On the map"
ROLES = "active", "backup"
COLUMNS = (
    number_column("rank", "#", flex=0.4, minWidth=45, filter=False),
    text_column("name", "Circuit"),
    text_column("verdict", "Finding", flex=2, tooltipField="verdict"),
    number_column("separation_km", "Apart (km)", ",.1f"),
    number_column("overlap_km", "Together (km)", ",.1f"),
    number_column("extra_km", "Best: more km", "+,.0f"),
    number_column("extra_cost", "Best: more cost", "+,.2f"),
)


def _example(planner: Planner) -> list[str]:
    """The shortest link-disjoint pair: what a network planned without risks in mind would have."""
    demand = planner.demand(*example_pair(planner))
    problem = planner.problem(demand)
    pair = sorted(shortest_pair(problem, node_disjoint=False), key=planner.geometry.path_km)
    return [
        " > ".join(
            planner.network.nodes[node].name
            for node in planner.geometry.nodes_along(problem.source, path)
        )
        for path in pair
    ]


def controls(planner: Planner, selection: Selection) -> list[Component]:
    is_new = not any(map(selection.text, ("circuits", *ROLES)))
    texts = _example(planner) if is_new else [selection.text(role) for role in ROLES]
    paths = [
        dmc.Textarea(
            id=choice(role),
            label=f"{role.capitalize()} path",
            value=text,
            placeholder="A > B > C",
            size="xs",
            debounce=600,
            autosize=True,
            minRows=2,
            maxRows=3,
        )
        for role, text in zip(ROLES, texts, strict=True)
    ]
    clicking = dmc.SegmentedControl(
        id="clicking",
        data=[{"value": role, "label": f"Click {role}"} for role in ROLES],
        value="active",
        size="xs",
        color="ocean",
    )
    return [
        upload("circuits", "Drop a table with the columns name, active_path and backup_path."),
        html.Div(
            [
                html.H2("Or one circuit, by clicking its nodes"),
                html.Div(
                    [
                        clicking,
                        dmc.Button("Clear", id="clear-paths", size="xs", variant="default", px=8),
                    ],
                    className="row",
                ),
                *paths,
            ],
            className="group",
        ),
        distance_choice(selection, planner, className="inline"),
        switches(selection, {"ghost": "Best pair at D", "srlg": term("SRLGs")}, ["ghost"]),
        dmc.Button(
            "Export the audit as CSV", id="export-audit", size="compact-xs", variant="default"
        ),
        dcc.Store(id="audit-click"),
        *(
            dcc.Input(id=choice(name), type="hidden", value=selection.text(name))
            for name in ("circuits", "circuit")
        ),
    ]


def ranking() -> Component:
    return grid("audit-grid", COLUMNS, empty="No circuits yet")


@lru_cache(maxsize=2)
def _uploaded_circuits(planner: Planner, key: str) -> tuple[list[Circuit], list[str]]:
    warnings: list[str] = []
    return read_circuits(kept_file(key), planner.geometry, warnings), warnings


_findings = lru_cache(maxsize=4)(audit)


@dataclass(frozen=True)
class Review:
    planner: Planner
    listed: tuple[Circuit, ...]
    drawn: tuple[Circuit, ...]
    warnings: list[str]
    distance_km: float
    trench_m: float | None

    @classmethod
    def of(cls, selection: Selection) -> "Review":
        planner, texts = planner_for(selection), [selection.text(role) for role in ROLES]
        listed, warnings = (
            _uploaded_circuits(planner, selection.text("circuits"))
            if selection.text("circuits")
            else ([], [])
        )
        drawn = (CircuitReader(planner.geometry).circuit(DRAWN, texts),) * any(texts)
        return cls(
            planner,
            tuple(listed),
            drawn,
            warnings,
            distance_of(selection, planner),
            trench_of(selection),
        )

    @property
    def circuits(self) -> tuple[Circuit, ...]:
        return self.drawn + self.listed

    def is_solved(self) -> bool:
        return all(map(self.planner.is_solved, demands_of_circuits(self.planner, self.circuits)))

    def findings(self) -> list[Finding]:
        found = [
            each
            for part in (self.drawn, self.listed)
            for each in _findings(self.planner, part, self.distance_km, self.trench_m)
        ]
        return sorted(found, key=lambda finding: finding.badness, reverse=True)


def solve_circuits(selection: Selection, report: Report) -> None:
    review = Review.of(selection)
    run_all(
        PlanTask(()),
        [review.planner],
        demands_of_circuits(review.planner, review.circuits),
        progress=demand_progress(report),
    )


AUDIT = JobSlot("audit", solve_circuits, poll_ms=100)


def _features(planner: Planner, finding: Finding) -> list[Feature]:
    geometry = planner.geometry
    together = [
        feature(line_on_map(geometry, line), kind="overlap")
        for line in finding.comparison.stretches
        if geometry.surface.length_km(line) > 1
    ]
    return [
        *pair_features(planner, finding.best, ghost=True),
        *together,
        *pair_features(planner, finding.plan, title=finding.circuit.name),
        *(feature(node_on_map(geometry, name), kind="down") for name in finding.shared_nodes),
        *approach_features(geometry, planner.closest_approach(finding.plan)),
    ]


def _partial_features(planner: Planner, selection: Selection) -> list[Feature]:
    """As much of the clicked paths as can be drawn."""
    geometry, reader, features = planner.geometry, CircuitReader(planner.geometry), []
    for role in ROLES:
        try:
            nodes = reader.nodes(selection.text(role))
            if links := reader.hops(nodes):
                features.append(
                    feature(
                        line_on_map(
                            geometry, path_line(geometry, geometry.node_index[nodes[0]], links)
                        ),
                        kind=role,
                        nodes=nodes,
                    )
                )
            features += [
                feature(node_on_map(geometry, name), kind="end", name=name) for name in nodes[:1]
            ]
        except InputError:
            continue
    return features


def _summary(planner: Planner, finding: Finding) -> list[Component]:
    plan, best = finding.plan, finding.best
    apart = (
        ""
        if not plan.separation_km
        else f", {'about ' * plan.separation_estimated}{km(plan.separation_km)} apart"
    )
    name = "This circuit" if finding.circuit.name == DRAWN else finding.circuit.name
    verb = "" if finding.verdict.startswith("shares") else "is "
    extra_km, extra_cost = finding.extra("total_km") or 0, finding.extra("cost")
    price = (
        f" and {percent(100 * extra_cost / plan.cost)} cost"
        if extra_cost is not None and plan.cost
        else ""
    )
    shared = [
        (kind, names)
        for kind, names in (
            ("links", finding.shared_links),
            ("nodes", finding.shared_nodes),
            ("SRLGs", plan.shared_srlgs),
        )
        if names
    ]
    remarks = [f"Shared {kind}: {listing(names)}." for kind, names in shared] + list(plan.notes)
    if approach := planner.closest_approach(plan):
        remarks.append(f"The paths come closest near {planner.nearest_node(approach.positions)}.")
    if plan.single_points:
        remarks.append(f"Every route passes {listing(plan.single_points, 3)}.")
    rows = [
        (term("Separation"), km(plan.separation_km), km(best.separation_km)),
        (term("Shared SRLGs", "SRLGs"), len(plan.shared_srlgs), len(best.shared_srlgs)),
        ("Both paths", km(plan.total_km), km(best.total_km)),
        (term("Regenerators"), len(plan.regenerators), len(best.regenerators)),
        (
            term("Cost"),
            *("–" if each.cost is None else f"{each.cost:,.2f}" for each in (plan, best)),
        ),
    ]
    proof = "The best pair" if best.optimal else "The best pair found (not proven)"
    return [
        html.P(f"{name} {verb}{finding.verdict}{apart}.", id="headline", className="headline"),
        html.P(
            f"{plan.demand.source} to {plan.demand.target} · {plan.demand.gbps:,.0f} Gb/s · end "
            f"rule: {end_rule(plan.end_radius_km)}",
            className="quiet",
        ),
        *(html.P(text, className="remark") for text in remarks),
        table(["Figure", "Today", f"Best, {best.policy.label.lower()}"], rows, numeric=(1, 2)),
        html.P(
            f"{proof} takes {extra_km:+,.0f} km{price}.".replace(" -", " −"), className="conclusion"
        ),
    ]


def _extended(planner: Planner, text: str, name: str) -> str:
    """A click leads a path on to a node by the shortest way, or back to one that it has passed."""
    geometry = planner.geometry
    nodes, name = CircuitReader(geometry).nodes(text), planner.node_names.resolve(name)
    if name in nodes or not nodes:
        return " > ".join([*nodes[: nodes.index(name) if nodes else 0], name])
    graph: nx.MultiGraph[str] = nx.MultiGraph()
    for link, length_km in zip(planner.network.links, geometry.lengths_km, strict=True):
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


def register(app: Dash) -> None:
    AUDIT.register(app)
    in_browser(app, "geodiverse.passOn", Input("map-click", "data"), State("audit-click", "id"))

    @app.callback(
        output=[
            Output("audit-layer", "data"),
            Output("audit-summary", "children"),
            Output("audit-grid", "rowData"),
            Output("audit-error", "children"),
        ],
        inputs={"values": selection_input("audit"), "job": AUDIT.dependencies()},
        prevent_initial_call=True,
    )
    def show(values: Any, job: dict[str, Any]) -> list[Any]:
        selection = Selection(values)
        try:
            review = Review.of(selection)
            if not AUDIT.secure(review.is_solved, selection.only("circuits", *ROLES), job):
                return [no_update, no_update, no_update, ""]
        except InputError as error:
            AUDIT.rest()
            return [no_update, no_update, no_update, str(error)]
        planner, findings = review.planner, review.findings()
        ranked = [finding.circuit for finding in findings] + [
            each for each in review.circuits if each.problem
        ]
        keys = {id(circuit): str(place) for place, circuit in enumerate(review.listed)}
        rows: list[dict[str, Any]] = [
            {column["field"]: row[column["field"]] for column in COLUMNS}
            | {
                "verdict": circuit.problem or row["verdict"],
                "choose": ["circuit", keys.get(id(circuit), "map")],
            }
            for circuit, row in zip(
                ranked, audit_rows(planner, findings, review.circuits), strict=True
            )
        ]
        place = next(
            (
                place
                for place, row in enumerate(rows)
                if row["choose"][1] == selection.text("circuit")
            ),
            0,
        )
        warnings = [html.P(text, className="remark") for text in review.warnings]
        if place < len(findings):
            return [
                collection(_features(planner, findings[place])),
                _summary(planner, findings[place]) + warnings,
                rows,
                "",
            ]
        title = (
            "Click the nodes of the active path, then those of the backup path."
            if not ranked or ranked[place].name == DRAWN
            else f"{ranked[place].name} cannot be audited."
        )
        summary = [
            html.P(title, id="headline", className="headline"),
            *(html.P(each.problem, className="remark") for each in ranked[place : place + 1]),
        ]
        return [collection(_partial_features(planner, selection)), summary + warnings, rows, ""]

    @app.callback(uploaded("circuits"), selection_state("audit"), prevent_initial_call=True)
    def take_table(data: Any, values: Any) -> None:
        try:
            selection, file = Selection(values), files_in(data)[0]
            read_circuits(file, planner_for(selection).geometry, [])
            set_props(
                "go",
                {
                    "data": selection.address(
                        "/audit", circuits=keep_file(file), circuit=None, active=None, backup=None
                    )
                },
            )
        except InputError as error:
            set_props("audit-error", {"children": str(error)})

    @app.callback(
        Input("audit-click", "data"),
        State("clicking", "value"),
        selection_state("audit"),
        prevent_initial_call=True,
    )
    def extend(click: Any, role: Any, values: Any) -> None:
        clicked, selection = Selection(click), Selection(values)
        if clicked.text("kind") == "node" and role in ROLES:
            try:
                set_props(
                    choice(role),
                    {
                        "value": _extended(
                            planner_for(selection), selection.text(role), clicked.text("name")
                        )
                    },
                )
                set_props(choice("circuit"), {"value": "map"})
            except InputError as error:
                set_props("audit-error", {"children": str(error)})

    @app.callback(Input("clear-paths", "n_clicks"), prevent_initial_call=True)
    def clear(_clicks: Any) -> None:
        set_props("clicking", {"value": "active"})
        for role in ROLES:
            set_props(choice(role), {"value": ""})

    @app.callback(
        Input("export-audit", "n_clicks"), selection_state("audit"), prevent_initial_call=True
    )
    def export(_clicks: Any, values: Any) -> None:
        try:
            review = Review.of(Selection(values))
            if not review.circuits or not review.is_solved():
                raise InputError("There is nothing to export yet.")
        except InputError as error:
            set_props("audit-error", {"children": str(error)})
            return
        content = csv_file(audit_rows(review.planner, review.findings(), review.circuits))
        set_props(
            "download", {"data": download(content, ".csv", review.planner.network.name, "audit")}
        )
