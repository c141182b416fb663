"""The Routes page: one demand on the map."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from dashboard.charts import routes as charts
from dashboard.map.hazards import danger_features
from dashboard.map.layers import approach_features, corridor_features, pair_features
from dashboard.map.view import layer, map_view
from dashboard.pages.routes import details, exports, verification
from dashboard.pages.routes.state import SOLVE, RouteQuestion, example_distance_km, example_pair
from dashboard.selection import Selection
from dashboard.shell import Page
from dashboard.widgets.controls import (
    Component,
    alert,
    attributes,
    chart,
    choice,
    distance_choice,
    in_browser,
    level_choice,
    number_choice,
    placeholder,
    select_choice,
    selection_input,
    switches,
    tabs,
    term,
)
from dashboard.wording import km
from solver.analysis.exposure import default_radius_km
from solver.errors import InputError
from solver.network.geometry.outlines import collection
from solver.planning.plan import Level, Plan
from solver.planning.planner import Planner
from solver.planning.scenario import round_number

LEGEND = {
    "active": "Active path",
    "backup": "Backup path",
    "ghost": "Link-disjoint pair",
    "regenerator": "Regenerator",
    "shared": "Shared risk",
    "srlg": "SRLG",
    "danger": "Danger zone",
}
DEFAULT_LAYERS = "active", "backup", "regenerator", "corridor", "approach", "ghost"


def _ends(planner: Planner, selection: Selection) -> Component:
    names = sorted(planner.geometry.node_index, key=str.casefold)
    selects = []
    for name, label, example in zip(
        ("source", "target"), ("From", "To"), example_pair(planner), strict=True
    ):
        value = selection.text(name, example)
        data = names if value in planner.geometry.node_index else [*names, value]
        selects.append(
            select_choice(
                name,
                label,
                value,
                data,
                searchable=True,
                limit=200,
                nothingFoundMessage="No such node",
            )
        )
    swap = dmc.ActionIcon(
        "⇅", id="swap", variant="default", **attributes(aria_label="Swap the two ends")
    )
    return html.Div([html.Div(selects, className="group"), swap], className="ends")


def _distance(planner: Planner, selection: Selection) -> Component:
    example_km = example_distance_km(planner)
    field = distance_choice(selection, planner, "Separation D (km)")
    widest = dmc.Button("Widest", id="widest", size="xs", variant="default")
    slider = dmc.Slider(
        id="d-slider",
        min=0,
        max=2 * example_km,
        value=example_km,
        updatemode="drag",
        thumbLabel="D in km",
        size="md",
    )
    return html.Div(
        [html.Div([field, widest], className="row bottom"), slider], className="group distance"
    )


def layout(planner: Planner, selection: Selection) -> Component:
    layers = {
        "active": term("Active path"),
        "backup": term("Backup path"),
        "regenerator": term("Regenerators"),
        "corridor": term("Corridors"),
        "approach": term("Closest approach", "Separation"),
        "ghost": term("Link-disjoint pair", "Link-disjoint"),
        "srlg": term("SRLGs"),
        "danger": term("Danger zone"),
    }
    side = [
        _ends(planner, selection),
        level_choice(selection),
        _distance(planner, selection),
        number_choice(
            selection, "traffic", "Traffic (Gb/s)", placeholder="As stated", className="inline"
        ),
        switches(selection, layers, DEFAULT_LAYERS),
        number_choice(
            selection,
            "radius",
            term("Disaster radius (km)", "Danger zone"),
            default_radius_km(planner.geometry),
            className="inline",
        ),
        exports.layout(),
    ]
    overlay = [
        html.P("Click a node to set From", id="pick-hint", className="hint"),
        alert("routes-error"),
        SOLVE.layout(),
    ]
    panels = {
        "segments": ("Segments", html.Div(id="routes-segments")),
        "transponders": ("Transponders to buy", html.Div(id="routes-transponders")),
        "risks": ("Shared risks", html.Div(id="routes-risks")),
        "verify": ("Verification", verification.layout()),
    }
    results = [
        html.Div(placeholder(), id="routes-summary", role="status"),
        *map(chart, ("chart-length", "chart-cost", "chart-distance")),
    ]
    return [
        html.Aside(side, className="side", **attributes(aria_label="Choices")),
        map_view(planner, LEGEND, layer("routes-layer"), overlay=overlay),
        html.Section(results, className="results result", **attributes(aria_label="Result")),
        html.Section(
            tabs("routes-tabs", panels),
            className="below result",
            **attributes(aria_label="Details"),
        ),
        dcc.Store(id="routes-shown"),
        dcc.Store(id="routes-scale"),
    ]


def map_features(question: RouteQuestion) -> list[dict[str, Any]]:
    planner = question.planner
    plans, chosen = question.plans()
    features = []
    if question.level == Level.GEO:
        is_widest = question.distance_km == float("inf")
        features += corridor_features(
            planner, chosen, (chosen.separation_km or 0) if is_widest else question.distance_km
        )
    if question.level != Level.LINK:
        features += pair_features(planner, plans[0], ghost=True)
    if question.danger_radius_km:
        features += danger_features(planner, chosen, question.danger_radius_km)
    features += pair_features(planner, chosen)
    return features + approach_features(planner.geometry, planner.closest_approach(chosen))


def slider_scale(question: RouteQuestion, steps: list[Plan]) -> dict[str, Any]:
    """A mark wherever the routes change, and a label at Dmax."""
    end_km = question.slider_end_km(steps)
    marks: list[dict[str, Any]] = [{"value": step.policy.d_km} for step in steps[:-1]]
    if (widest_km := steps[-1].max_separation_km) is not None:
        marks.append({"value": widest_km, "label": f"Dmax {km(widest_km)}"})
    return {"max": end_km, "marks": marks, "step": min(1.0, round_number(end_km / 200))}


def register(app: Dash) -> None:
    SOLVE.register(app)
    exports.register(app)
    verification.register(app)

    @app.callback(
        output=[
            Output("routes-layer", "data"),
            Output("routes-shown", "data"),
            Output("routes-error", "children"),
        ],
        inputs={"values": selection_input("routes"), "job": SOLVE.dependencies()},
        prevent_initial_call=True,
    )
    def draw(values: Any, job: dict[str, Any]) -> list[Any]:
        selection = Selection(values)
        try:
            question = RouteQuestion.of(selection)
        except InputError as error:
            SOLVE.rest()
            return [no_update, no_update, str(error)]
        wanted = selection.only("source", "target")
        if not SOLVE.ensure_done(lambda: question.planner.is_solved(question.demand), wanted, job):
            return [no_update, no_update, ""]
        return [collection(map_features(question)), selection.values, ""]

    # The charts follow the map, so that they never hold it up.
    @app.callback(
        Output("routes-summary", "children"),
        Output("chart-length", "figure"),
        Output("chart-cost", "figure"),
        Output("chart-distance", "figure"),
        Output("routes-segments", "children"),
        Output("routes-transponders", "children"),
        Output("routes-risks", "children"),
        Input("routes-shown", "data"),
        State("routes-scale", "data"),
        prevent_initial_call=True,
    )
    def explain(values: Any, scale: Any) -> list[Any]:
        selection = Selection(values)
        try:
            question = RouteQuestion.of(selection)
        except InputError:
            raise PreventUpdate from None
        planner = question.planner
        if not planner.is_solved(question.demand):
            raise PreventUpdate
        plans, chosen = question.plans()
        steps = planner.frontier(question.demand)
        # The scale must hold still while D is dragged along it.
        pair = selection.only("source", "target")
        if not isinstance(scale, dict) or scale.get("pair") != pair:
            set_props("routes-scale", {"data": slider_scale(question, steps) | {"pair": pair}})
        return [
            details.summary(planner, chosen, plans[0]),
            charts.length_by_level(plans, chosen),
            charts.cost_by_level(plans, chosen),
            charts.against_distance(steps, question.distance_km, question.slider_end_km(steps)),
            details.segments_table(planner, chosen),
            details.transponders_table(chosen),
            details.risks_table(planner, chosen),
        ]

    ends = State(choice("source"), "value"), State(choice("target"), "value")
    for name, dependencies in {
        "pickEnd": (Input("map-click", "data"), *ends),
        "swapEnds": (Input("swap", "n_clicks"), *ends),
        "askWidest": (Input("widest", "n_clicks"),),
        "slideDistance": (
            Input("d-slider", "value"),
            State(choice("d"), "value"),
            State(choice("level"), "value"),
        ),
        "placeSlider": (
            Input(choice("d"), "value"),
            Input("routes-scale", "data"),
            State("d-slider", "value"),
        ),
    }.items():
        in_browser(app, f"routes.{name}", *dependencies)


PAGE = Page("routes", "Routes", "/", layout, register)
