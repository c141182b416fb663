"""What the Routes page does when a choice changes."""

from typing import Any

from dash import Input, Output, State, set_props
from dash.exceptions import PreventUpdate

from dashboard.charts import routes as charts
from dashboard.map.hazards import danger_features
from dashboard.map.layers import approach_features, corridor_features, pair_features
from dashboard.pages.routes import details, exports, verification
from dashboard.pages.routes.state import SOLVE, RouteQuestion
from dashboard.selection import Selection
from dashboard.widgets.callbacks import Callbacks, Updates
from dashboard.widgets.controls import (
    choice,
    selection_input,
)
from dashboard.wording import km_down
from solver.errors import InputError
from solver.network.geometry.outlines import collection
from solver.planning.plan import Level, Plan
from solver.planning.scenario import round_number

callbacks = Callbacks(SOLVE, exports.callbacks, verification.callbacks)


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
    return features + approach_features(planner, chosen)


def slider_scale(question: RouteQuestion, steps: list[Plan]) -> dict[str, Any]:
    """A mark wherever the routes change, and a label at Dmax."""
    end_km = question.slider_end_km(steps)
    marks: list[dict[str, Any]] = [{"value": step.policy.d_km} for step in steps[:-1]]
    if (widest_km := steps[-1].max_separation_km) is not None:
        marks.append({"value": widest_km, "label": f"Dmax {km_down(widest_km)}"})
    return {"max": end_km, "marks": marks, "step": min(1.0, round_number(end_km / 200))}


@callbacks.on(
    values=selection_input("routes"),
    job=SOLVE.dependencies(),
    outputs={
        "layer": Output("routes-layer", "data"),
        "shown": Output("routes-shown", "data"),
        "error": Output("routes-error", "children"),
    },
)
def draw(values: Any, job: dict[str, Any]) -> Updates:
    selection = Selection(values)
    try:
        question = RouteQuestion.of(selection)
    except InputError as error:
        SOLVE.rest()
        return {"error": str(error)}
    wanted = selection.only("source", "target")
    if not SOLVE.ensure_done(lambda: question.planner.is_solved(question.demand), wanted, job):
        return {"error": ""}
    return {"layer": collection(map_features(question)), "shown": selection.values, "error": ""}


@callbacks.on(
    values=Input("routes-shown", "data"),
    scale=State("routes-scale", "data"),
    outputs={
        "summary": Output("routes-summary", "children"),
        "length_chart": Output("chart-length", "figure"),
        "cost_chart": Output("chart-cost", "figure"),
        "distance_chart": Output("chart-distance", "figure"),
        "segments": Output("routes-segments", "children"),
        "transponders": Output("routes-transponders", "children"),
        "risks": Output("routes-risks", "children"),
    },
)
def explain(values: Any, scale: Any) -> Updates:
    """The charts follow the map, so that they never hold it up."""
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
    end_km = question.slider_end_km(steps)
    return {
        "summary": details.summary(planner, chosen, plans[0]),
        "length_chart": charts.length_by_level(plans, chosen),
        "cost_chart": charts.cost_by_level(plans, chosen),
        "distance_chart": charts.against_distance(steps, question.distance_km, end_km),
        "segments": details.segments_table(planner, chosen),
        "transponders": details.transponders_table(chosen),
        "risks": details.risks(planner, chosen),
    }


ENDS = State(choice("source"), "value"), State(choice("target"), "value")
callbacks.in_browser("routes.pickEnd", Input("map-click", "data"), *ENDS)
callbacks.in_browser("routes.swapEnds", Input("swap", "n_clicks"), *ENDS)
callbacks.in_browser("routes.askWidest", Input("widest", "n_clicks"))
callbacks.in_browser(
    "routes.slideDistance",
    Input("d-slider", "value"),
    State(choice("d"), "value"),
    State(choice("level"), "value"),
)
callbacks.in_browser(
    "routes.placeSlider",
    Input(choice("d"), "value"),
    Input("routes-scale", "data"),
    State("d-slider", "value"),
)
