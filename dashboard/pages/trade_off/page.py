"""The Trade-off page: what resilience costs the whole network."""

import dash_mantine_components as dmc
from dash import dcc, html

from dashboard.pages.trade_off import exports
from dashboard.pages.trade_off.callbacks import CHARTS, callbacks
from dashboard.pages.trade_off.state import (
    DEFAULT_EXTRA_PCT,
    STUDY,
    default_instances,
    default_sample,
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
    folded,
    number_choice,
    select_choice,
    term,
)
from dashboard.widgets.grids import GridColumn, grid, number_column, text_column
from solver.analysis.budget import Goal
from solver.analysis.exposure import default_radius_km
from solver.planning.planner import Planner


def _signed_column(field: str, title: str, pattern: str) -> GridColumn:
    """`pattern` counts significant digits, so that no small amount shows as nothing."""
    amount = f"params.value == 0 ? 'none' : d3.format('{pattern}')(params.value)"
    shown = {"function": f"params.value == null ? '–' : {amount}"}
    return number_column(field, title, valueFormatter=shown, filter=False, minWidth=85)


ENDS = (
    text_column("source", "From"),
    text_column("target", "To"),
    number_column("gbps", "Gb/s", filter=False, maxWidth=70),
)
FINDING = text_column("finding", "Finding", minWidth=110)
DEMAND_COLUMNS = (
    *ENDS,
    number_column("cost", "Cost", ",.2f"),
    _signed_column("extra", "Extra cost", "+,.3~r"),
    _signed_column("extra_pct", "Extra cost (%)", "+,.2~r"),
    FINDING,
    number_column("separation_km", "Apart (km)"),
    number_column("widest_km", "Dmax (km)"),
)
UPGRADE_COLUMNS = (
    *ENDS,
    text_column("policy", "Change to", minWidth=120, tooltipField="policy"),
    _signed_column("cost", "Extra cost (%)", "+.2~r"),
    _signed_column("saved", "Exposure saved (%)", ".2~r"),
    text_column("downtime", "Downtime a year", minWidth=120, sortable=False, filter=False),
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
    goals = [
        {"value": Goal.EXPOSURE, "label": "Least exposure"},
        {"value": Goal.WORST, "label": "Least worst disaster"},
    ]
    floors = [
        {"value": "link", "label": "Link-disjoint"},
        {"value": "srlg", "label": "SRLG-disjoint"},
    ]
    amount = html.B(["Extra budget ", html.Span(id="budget-amount")])
    controls = [
        html.Div([amount, slider], className="budget-slider"),
        select_choice("goal", "Goal", selection.text("goal", Goal.EXPOSURE), goals),
        select_choice("at_least", "At least", selection.text("at_least", "link"), floors),
    ]
    return html.Div(controls, className="budget-controls")


def _side(planner: Planner, selection: Selection) -> list[Component]:
    network = planner.network
    scope = [
        distances_choice(selection, planner),
        number_choice(
            selection,
            "instances",
            term("SRLG instances", "Instances"),
            default_instances(network),
            allowDecimal=False,
        ),
        number_choice(
            selection,
            "sample",
            term("Most demands", "Sample"),
            placeholder=f"{default_sample(network):,}",
            allowDecimal=False,
        ),
    ]
    radius = number_choice(
        selection,
        "radius",
        term("Disaster radius (km)", "Exposure"),
        default_radius_km(planner.geometry),
    )
    return [
        distance_choice(selection, planner, "Headline D (km)"),
        *([] if planner.scenario.hazard else [radius]),
        folded("What is studied", scope),
        exports.layout(),
    ]


def _chapter(title: str, *body: Component, kind: str = "") -> Component:
    return html.Div([html.H2(title), *body], className=f"chapter {kind}")


def _story(selection: Selection) -> list[Component]:
    return [
        _chapter(
            "1. What we risk now, on the shortest link-disjoint routes",
            html.Div(id="study-now", className="tiles large"),
            kind="now",
        ),
        _chapter("2. What each step buys", html.Div(id="study-steps"), kind="steps"),
        _chapter(
            "3. What this budget buys",
            _budget_controls(selection),
            html.P(id="budget-sentence", role="status"),
            html.Div(id="budget-tiles", className="tiles large"),
            kind="budget",
        ),
        html.Div(
            [chart("study-main"), html.P(id="study-main-note", className="quiet")],
            className="card main",
        ),
        _chapter(
            "4. Which demands to change first",
            html.P(id="upgrade-note", className="quiet"),
            html.Div(
                grid("upgrade-grid", UPGRADE_COLUMNS, empty="No demand changes"),
                className="listing",
            ),
            kind="changes",
        ),
    ]


def _more() -> Component:
    cards = [
        *(html.Div(chart(f"study-{name}"), className="card") for name in CHARTS),
        _chapter(
            "Every demand, the dearest first",
            html.P(id="study-table-note", className="quiet"),
            html.Div(grid("demand-grid", DEMAND_COLUMNS), className="listing"),
        ),
    ]
    title = html.Summary("More: lengths, distance, narrow places and every demand", id="study-more")
    return html.Details([title, html.Div(cards, className="cards")], className="more result")


def layout(planner: Planner, selection: Selection) -> Component:
    waiting = html.P(
        f"Planning the demands of {planner.network.name}, at every D…", className="waiting-title"
    )
    board = [
        html.Div([alert("study-alert"), STUDY.layout()], className="status"),
        html.Div(waiting, id="study-summary", className="result", role="status"),
        html.Div(_story(selection), className="story result"),
        _more(),
    ]
    return [
        html.Aside(_side(planner, selection), className="side", **attributes(aria_label="Choices")),
        html.Section(board, className="board", tabIndex=0, **attributes(aria_label="Study")),
        dcc.Store(id="study-shown"),
    ]


PAGE = Page("trade-off", "Trade-off", "/trade-off", layout, callbacks.register)
