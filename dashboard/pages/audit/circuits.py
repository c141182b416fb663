"""The Audit page for circuits on a network: uploaded as a table, or clicked on the map."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update, set_props

from dashboard.pages.audit import details
from dashboard.pages.audit.state import AUDIT, DRAWN, ROLES, Review
from dashboard.pages.routes.state import example_pair
from dashboard.selection import Selection
from dashboard.widgets.controls import (
    Component,
    choice,
    choose,
    distance_choice,
    in_browser,
    reporting_in,
    selection_input,
    selection_state,
    switches,
    term,
)
from dashboard.widgets.downloads import download, send
from dashboard.widgets.grids import grid, number_column, text_column
from dashboard.widgets.uploads import files_in, keep_file, upload, uploaded
from dashboard.workspace import planner_for
from solver.analysis.audit import audit_rows, extend_path
from solver.errors import InputError
from solver.formats.tables.circuits import read_circuits
from solver.formats.writers.spreadsheets import csv_file
from solver.network.geometry.outlines import collection
from solver.planning.planner import Planner
from solver.routing.flow import shortest_pair

LEGEND = {
    "active": "Active path",
    "backup": "Backup path",
    "ghost": "Best pair at D",
    "shared": "Shared risk or trench",
    "srlg": "SRLG",
}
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
    clear = dmc.Button("Clear", id="clear-paths", size="compact-xs", variant="default")
    return [
        upload("circuits", "Drop a table with the columns name, active_path and backup_path."),
        html.Div(
            [
                html.Div([html.H2("Or click a circuit's nodes"), clear], className="row bottom"),
                clicking,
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
            if not AUDIT.ensure_done(review.is_solved, selection.only("circuits", *ROLES), job):
                return [no_update, no_update, no_update, ""]
        except InputError as error:
            AUDIT.rest()
            return [no_update, no_update, no_update, str(error)]
        planner, audits = review.planner, review.audits()
        ranked = [audited.circuit for audited in audits] + [
            each for each in review.circuits if each.problem
        ]
        keys = {id(circuit): str(index) for index, circuit in enumerate(review.listed)}
        rows: list[dict[str, Any]] = [
            {column["field"]: row[column["field"]] for column in COLUMNS}
            | {
                "verdict": circuit.problem or row["verdict"],
                "choose": ["circuit", keys.get(id(circuit), "map")],
            }
            for circuit, row in zip(
                ranked, audit_rows(planner, audits, review.circuits), strict=True
            )
        ]
        index = next(
            (
                index
                for index, row in enumerate(rows)
                if row["choose"][1] == selection.text("circuit")
            ),
            0,
        )
        warnings = [html.P(text, className="remark") for text in review.warnings]
        if index < len(audits):
            return [
                collection(details.features(planner, audits[index])),
                details.summary(planner, audits[index]) + warnings,
                rows,
                "",
            ]
        title = (
            "Click the nodes of the active path, then those of the backup path."
            if not ranked or ranked[index].name == DRAWN
            else f"{ranked[index].name} cannot be audited."
        )
        summary = [
            html.P(title, id="headline", className="headline"),
            *(html.P(each.problem, className="remark") for each in ranked[index : index + 1]),
        ]
        return [
            collection(details.partial_features(planner, selection)),
            summary + warnings,
            rows,
            "",
        ]

    @app.callback(uploaded("circuits"), selection_state("audit"), prevent_initial_call=True)
    def take_table(data: Any, values: Any) -> None:
        with reporting_in("audit-error"):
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

    @app.callback(
        Input("audit-click", "data"),
        State("clicking", "value"),
        selection_state("audit"),
        prevent_initial_call=True,
    )
    def extend(click: Any, role: Any, values: Any) -> None:
        clicked, selection = Selection(click), Selection(values)
        if clicked.text("kind") == "node" and role in ROLES:
            with reporting_in("audit-error"):
                geometry = planner_for(selection).geometry
                path = extend_path(geometry, selection.text(role), clicked.text("name"))
                choose(circuit="map", **{role: path})

    @app.callback(Input("clear-paths", "n_clicks"), prevent_initial_call=True)
    def clear(_clicks: Any) -> None:
        set_props("clicking", {"value": "active"})
        choose(active="", backup="")

    @app.callback(
        Input("export-audit", "n_clicks"), selection_state("audit"), prevent_initial_call=True
    )
    def export(_clicks: Any, values: Any) -> None:
        with reporting_in("audit-error"):
            review = Review.of(Selection(values))
            if not review.circuits or not review.is_solved():
                raise InputError("There is nothing to export yet.")
            content = csv_file(audit_rows(review.planner, review.audits(), review.circuits))
            send(download(content, ".csv", review.planner.network.name, "audit"))
