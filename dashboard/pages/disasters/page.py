"""The Disasters page: what is lost if a region, a risk, a link or a node goes."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from dashboard.charts import disasters as charts
from dashboard.map.view import layer, map_view
from dashboard.pages.disasters.callbacks import callbacks
from dashboard.pages.disasters.state import (
    KINDS,
    ROUTE_ALL,
    WORST,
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
    distance_choice,
    distances_choice,
    level_choice,
    mode_choice,
    number_choice,
    placeholder,
    select_choice,
    switches,
    tabs,
    term,
)
from dashboard.widgets.grids import grid, number_column, text_column
from dashboard.wording import OUTCOMES
from solver.analysis.exposure import default_radius_km
from solver.planning.planner import Planner

LEGEND = {"cut": "Cut link", "heat": "Transit traffic lost, by centre", "srlg": "SRLG"}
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


PAGE = Page(
    "disasters", "Disasters", "/disasters", layout, callbacks.register, rebuilt_by=("failure",)
)
