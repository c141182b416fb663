"""The Trade-off page: what resilience costs the whole network."""

import dash_mantine_components as dmc
from dash import dcc, html

from dashboard.pages.trade_off import exports
from dashboard.pages.trade_off.callbacks import callbacks
from dashboard.pages.trade_off.state import (
    DEFAULT_EXTRA_PCT,
    STUDY,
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
    number_choice,
    select_choice,
    tabs,
    term,
)
from dashboard.widgets.grids import grid, number_column, text_column
from solver.analysis.exposure import default_radius_km
from solver.planning.builder import default_instance_count
from solver.planning.planner import Planner

ENDS = text_column("source", "From"), text_column("target", "To"), number_column("gbps", "Gb/s")
FINDING = text_column("finding", "Finding", minWidth=110)
DEMAND_COLUMNS = (
    *ENDS,
    number_column("cost", "Cost", ",.2f"),
    number_column("extra", "Extra cost", "+,.2f"),
    number_column("extra_pct", "Extra cost (%)", "+,.0f"),
    FINDING,
    number_column("separation_km", "Apart (km)"),
    number_column("widest_km", "Dmax (km)"),
)
UPGRADE_COLUMNS = (
    *ENDS,
    text_column("policy", "Upgrade to"),
    number_column("cost", "Extra cost (points)", "+.3f"),
    number_column("saved", "Exposure saved (points)", ".3f"),
    number_column("value", "Saved for each point paid", ",.1f"),
    FINDING,
)


def _budget_controls(selection: Selection) -> Component:
    extra = selection.shown("extra", DEFAULT_EXTRA_PCT)
    slider = dmc.Slider(
        id=choice("extra"),
        min=0,
        max=100,
        step=1,
        value=extra if isinstance(extra, float) else DEFAULT_EXTRA_PCT,
        thumbLabel="Extra budget in percent",
    )
    floors = [
        {"value": "link", "label": "Link-disjoint"},
        {"value": "srlg", "label": "SRLG-disjoint"},
    ]
    floor = select_choice(
        "at_least", "At least", selection.text("at_least", "link"), floors, className="inline"
    )
    return html.Div([html.H2("Extra budget"), slider, floor], className="budget-controls")


def layout(planner: Planner, selection: Selection) -> Component:
    geometry = planner.geometry
    side = [
        distance_choice(selection, planner, "Headline D (km)"),
        distances_choice(selection, planner),
        number_choice(
            selection,
            "radius",
            term("Disaster radius (km)", "Exposure"),
            default_radius_km(geometry),
        ),
        number_choice(
            selection,
            "instances",
            term("SRLG instances", "Instances"),
            default_instance_count(planner.network),
            allowDecimal=False,
        ),
        exports.layout(),
    ]
    waiting = html.P(
        f"Planning every demand of {planner.network.name}, at every D…", className="waiting-title"
    )
    tables = {
        "demands": ("Demands, the dearest first", grid("demand-grid", DEMAND_COLUMNS)),
        "upgrades": (
            "The budget's upgrades, in order of value",
            grid("upgrade-grid", UPGRADE_COLUMNS),
        ),
    }
    budget = [
        _budget_controls(selection),
        html.P(id="budget-sentence", role="status"),
        chart("study-budget"),
    ]
    cards = [
        html.Div(chart("study-main"), className="card half"),
        html.Div(budget, className="card half"),
        *(
            html.Div(chart(f"study-{name}"), className="card third")
            for name in ("lengths", "costs", "curve")
        ),
        *(html.Div(chart(f"study-{name}"), className="card half") for name in ("reach", "places")),
        html.Div(
            [tabs("study-tabs", tables), html.P(id="study-table-note", className="quiet")],
            className="card whole",
        ),
    ]
    board = [
        html.Div([alert("study-alert"), STUDY.layout()], className="status"),
        html.Div(waiting, id="study-summary", className="result", role="status"),
        html.Div([html.P(id="study-worst", role="status")], className="result"),
        html.Div(id="study-tiles", className="tiles large result"),
        html.Div(cards, className="cards result"),
    ]
    return [
        html.Aside(side, className="side", **attributes(aria_label="Choices")),
        html.Section(board, className="board", tabIndex=0, **attributes(aria_label="Study")),
        dcc.Store(id="study-shown"),
    ]


PAGE = Page("trade-off", "Trade-off", "/trade-off", layout, callbacks.register)
