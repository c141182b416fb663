"""Exporting this pair, or all demands."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, ctx, html

from dashboard.pages.routes.front import for_export
from dashboard.pages.routes.state import RouteQuestion, chosen_safety, work_choices
from dashboard.selection import Selection
from dashboard.widgets.callbacks import Callbacks
from dashboard.widgets.controls import Component, folded, reporting_in, selection_state
from dashboard.widgets.downloads import download, send
from dashboard.widgets.jobs import JobSlot, Report, demand_progress
from dashboard.workspace import demands_within_limit, distance_of, planner_for
from solver.errors import InputError
from solver.planning.export import export_plans
from solver.planning.tasks import plan_all

PAIR_FORMATS = {".csv": "CSV", ".geojson": "GeoJSON", ".kml": "KML"}


def all_demands_file(selection: Selection, report: Report) -> dict[str, Any]:
    planner = planner_for(selection)
    demands, distances_km = demands_within_limit(planner), (distance_of(selection, planner),)
    safety = chosen_safety(selection, planner)
    plans = plan_all(
        planner, demands, distances_km, progress=demand_progress(report), safety=safety
    )
    export = export_plans(planner, plans)
    return download(export.file(".csv"), ".csv", planner.network.name, "all-demands")


EXPORT = JobSlot("export", all_demands_file)


def layout() -> Component:
    buttons = [
        dmc.Button(label, id={"export-pair": extension[1:]}, size="compact-xs", variant="default")
        for extension, label in PAIR_FORMATS.items()
    ]
    everything = dmc.Button(
        "All demands as CSV", id="export-all", size="compact-xs", variant="default"
    )
    menu = folded("Export", [html.Div(buttons, className="row"), everything])
    # A job's progress and its failure show also while the menu is closed.
    return html.Div([menu, EXPORT.layout()], className="group")


callbacks = Callbacks(EXPORT)


@callbacks.on(clicks=Input({"export-pair": ALL}, "n_clicks"), values=selection_state("routes"))
def export_pair(clicks: list[int | None], values: Any) -> None:
    if not any(clicks) or not ctx.triggered_id:
        return
    extension = f".{ctx.triggered_id['export-pair']}"
    with reporting_in("routes-error"):
        question = RouteQuestion.of(Selection(values))
        planner, demand = question.planner, question.demand
        if not question.is_solved():
            raise InputError("This pair is not solved yet, so there is nothing to export.")
        plans, chosen = question.plans()
        exported = [for_export(plan) for plan in (plans if extension == ".csv" else [chosen])]
        content = export_plans(planner, exported).file(extension)
        send(download(content, extension, planner.network.name, demand.source, demand.target))


@callbacks.on(
    clicks=Input("export-all", "n_clicks"),
    values=selection_state("routes"),
    job=EXPORT.dependencies(),
)
def export_all(clicks: int | None, values: Any, job: dict[str, Any]) -> None:
    if not clicks:
        return
    wanted = EXPORT.begun_with(job) or work_choices(Selection(values), "d")
    if done := EXPORT.follow(wanted, job):
        send(done["value"])
