"""The Disasters page: what is lost if a region, a risk, a link or a node goes."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from dashboard.charts import disasters as charts
from dashboard.map.hazards import disk_features, failure_features
from dashboard.map.view import layer, map_view
from dashboard.pages.disasters import details
from dashboard.pages.disasters.state import (
    KINDS,
    ROUTE_ALL,
    WORST,
    Incident,
    centre_text,
    example_centre,
)
from dashboard.selection import Selection
from dashboard.shell import Page
from dashboard.widgets.controls import (
    Component,
    alert,
    attributes,
    chart,
    choice,
    choose,
    distance_choice,
    distances_choice,
    in_browser,
    level_choice,
    mode_choice,
    number_choice,
    placeholder,
    select_choice,
    selection_input,
    selection_state,
    switches,
    table,
    tabs,
    term,
)
from dashboard.widgets.downloads import download, send
from dashboard.widgets.grids import grid, number_column, text_column
from dashboard.wording import OUTCOMES
from solver.analysis.disaster import outcome_row, tally
from solver.analysis.exposure import default_radius_km
from solver.errors import InputError
from solver.formats.writers.spreadsheets import csv_file
from solver.network.geometry.outlines import collection
from solver.planning.plan import Plan
from solver.planning.planner import Planner

LEGEND = {"cut": "Cut link", "heat": "Traffic lost, by centre", "srlg": "SRLG"}
COLUMNS = (
    text_column("source", "From"),
    text_column("target", "To"),
    number_column("gbps", "Gb/s"),
    text_column("outcome", "Outcome"),
)


def _failure_controls(planner: Planner, selection: Selection) -> list[Component]:
    kind, network = selection.text("failure", "disk"), planner.network
    picker = mode_choice("failure", "What fails", kind, KINDS)
    if kind != "disk":
        things: Any = {"srlg": network.srlgs, "link": network.links}.get(kind, network.nodes)
        names = [each.name for each in things]
        failed = (
            selection.text("failed") if selection.text("failed") in names else next(iter(names), "")
        )
        return [
            picker,
            select_choice("failed", "Which one", failed, names, searchable=True, limit=200),
        ]
    centre = selection.text("at", centre_text(example_centre(planner.geometry)))
    radius_km = default_radius_km(planner.geometry)
    shown = selection.shown("radius", radius_km)
    slider = dmc.Slider(
        id="radius-slider",
        min=radius_km / 10,
        max=5 * radius_km,
        step=radius_km / 20,
        updatemode="drag",
        value=shown if isinstance(shown, float) else radius_km,
        thumbLabel="Radius in km",
    )
    worst = [dmc.Button("Find the worst place", id="find-worst", size="compact-xs"), WORST.layout()]
    return [
        picker,
        dmc.TextInput(
            id=choice("at"),
            label="Centre (latitude, longitude)",
            value=centre,
            size="xs",
            debounce=600,
        ),
        html.Div(
            [
                number_choice(selection, "radius", "Radius (km)", radius_km, className="inline"),
                slider,
            ],
            className="group",
        ),
        html.Div(worst, className="group"),
    ]


def layout(planner: Planner, selection: Selection) -> Component:
    side = [
        *_failure_controls(planner, selection),
        level_choice(selection),
        html.Div(
            [distance_choice(selection, planner), distances_choice(selection, planner)],
            className="columns narrow",
        ),
        switches(selection, {"heat": term("Heat map"), "srlg": term("SRLGs")}, ["heat"]),
        dmc.Button(
            "Export outcomes as CSV", id="export-outcomes", size="compact-xs", variant="default"
        ),
    ]
    kind = selection.text("failure", "disk")
    hint = {"disk": "Click to place the disk, or drag its centre", "srlg": ""}.get(
        kind, f"Click a {KINDS.get(kind, '').lower()} to fail it"
    )
    overlay = [
        html.P(hint, className="hint") if hint else None,
        alert("disaster-error"),
        ROUTE_ALL.layout(),
    ]
    panels = {
        "levels": ("Side by side", html.Div(id="disaster-table")),
        "demands": (
            "Affected demands",
            grid("affected-grid", COLUMNS, empty="No demand is affected"),
        ),
        "links": ("Cut links", html.Div(id="disaster-links")),
    }
    results = [
        html.Div(placeholder(), id="disaster-summary", role="status"),
        html.P(id="worst-found", className="remark", role="status"),
        chart("chart-lost"),
        chart("chart-affected"),
        # Plotly would stack its own legend in so narrow a chart.
        html.Ul(
            [
                html.Li([html.I(style={"background": colour}), OUTCOMES[outcome]])
                for outcome, colour in charts.COLOURS.items()
            ],
            className="swatches",
        ),
    ]
    return [
        html.Aside(side, className="side", **attributes(aria_label="Choices")),
        map_view(
            planner,
            LEGEND,
            layer("heat-layer", pane="srlgs"),
            layer("disaster-layer"),
            overlay=overlay,
        ),
        html.Section(results, className="results result", **attributes(aria_label="Result")),
        html.Section(
            tabs("disaster-tabs", panels),
            className="below result",
            **attributes(aria_label="Details"),
        ),
        dcc.Store(id="disaster-shown"),
    ]


def register(app: Dash) -> None:
    ROUTE_ALL.register(app)
    WORST.register(app)

    @app.callback(
        output=[
            Output("disaster-layer", "data"),
            Output("disaster-summary", "children"),
            Output("disaster-table", "children"),
            Output("disaster-shown", "data"),
            Output("disaster-error", "children"),
        ],
        inputs={"values": selection_input("disasters"), "job": ROUTE_ALL.dependencies()},
        prevent_initial_call=True,
    )
    def strike(values: Any, job: dict[str, Any]) -> list[Any]:
        selection = Selection(values)
        try:
            incident = Incident.of(selection)
            ROUTE_ALL.ensure_done(lambda: incident.plans() is not None, selection.only(), job)
        except InputError as error:
            ROUTE_ALL.rest()
            return [*[no_update] * 4, str(error)]
        geometry = incident.planner.geometry
        features = failure_features(geometry, incident.failure)
        if incident.centre:
            features = disk_features(geometry, incident.centre, incident.radius_km) + features
        if (plans := incident.plans()) is None:
            return [collection(features), *[no_update] * 3, ""]
        tolls = tally(plans, incident.failure)
        return [
            collection(features),
            details.summary(incident, plans, tolls),
            details.side_by_side(tolls, incident.policy),
            selection.values,
            "",
        ]

    @app.callback(
        Output("chart-lost", "figure"),
        Output("chart-affected", "figure"),
        Output("affected-grid", "rowData"),
        Output("disaster-links", "children"),
        Input("disaster-shown", "data"),
        prevent_initial_call=True,
    )
    def explain(values: Any) -> list[Any]:
        selection = Selection(values)
        incident, plans = _solved(selection)
        geometry, tolls = incident.planner.geometry, tally(plans, incident.failure)
        links = [
            (name, f"{geometry.lengths_km[geometry.link_index[name]]:,.0f}")
            for name in sorted(incident.failure.links)
        ]
        return [
            charts.traffic_lost(tolls),
            charts.traffic_affected(tolls),
            details.affected(selection, incident, plans),
            table(["Link", "Length (km)"], links, numeric=[1]),
        ]

    @app.callback(
        Input("export-outcomes", "n_clicks"),
        selection_state("disasters"),
        prevent_initial_call=True,
    )
    def export(_clicks: Any, values: Any) -> None:
        incident, plans = _solved(Selection(values))
        content = csv_file([outcome_row(plan, incident.failure) for plan in plans])
        send(download(content, ".csv", incident.planner.network.name, "disaster"))

    @app.callback(
        inputs={
            "clicks": Input("find-worst", "n_clicks"),
            "values": selection_state("disasters"),
            "job": WORST.dependencies(),
        },
        prevent_initial_call=True,
    )
    def show_worst(clicks: Any, values: Any, job: dict[str, Any]) -> None:
        if found := WORST.answer_for(Selection(values), job):
            set_props("heat-layer", {"data": collection(found["heat"])})
            set_props("worst-found", {"children": found["text"]})
            if found["at"]:
                choose(at=found["at"])

    for name, dependencies in {
        "strikeAt": (Input("map-click", "data"), State(choice("failure"), "value")),
        "slideRadius": (Input("radius-slider", "value"), Input(choice("radius"), "value")),
        "dropHeat": (
            Input("disaster-shown", "data"),
            State(WORST.id("request"), "data"),
        ),
    }.items():
        in_browser(app, f"disasters.{name}", *dependencies)


def _solved(selection: Selection) -> tuple[Incident, list[Plan]]:
    """The page already says why, when there is nothing."""
    try:
        incident = Incident.of(selection)
        if plans := incident.plans():
            return incident, plans
    except InputError:
        pass
    raise PreventUpdate


PAGE = Page("disasters", "Disasters", "/disasters", layout, register, rebuilt_by=("failure",))
