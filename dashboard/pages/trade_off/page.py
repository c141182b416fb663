"""The Trade-off page: what resilience costs the whole network."""

import math
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from dashboard.pages.trade_off import exports
from dashboard.pages.trade_off.state import (
    DEFAULT_EXTRA_PCT,
    STUDY,
    StudyQuestion,
    budget_of,
    solved_briefing,
)
from dashboard.reports.briefing import Briefing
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
    selection_input,
    tabs,
    term,
    tile,
)
from dashboard.widgets.grids import grid, number_column, route_address, text_column
from solver.analysis.budget import Budget
from solver.analysis.exposure import default_radius_km
from solver.analysis.study import default_instance_count
from solver.errors import InputError
from solver.network.model import Demand
from solver.planning.planner import Planner

CHARTS = "main", "lengths", "costs", "curve", "reach", "places"
STUDY_CHOICES = "instances", "distances", "d", "radius"
# The slider is answered within the request, so its solve may not take long.
BUDGET_TIME_LIMIT_S = 5.0
ENDS = text_column("source", "From"), text_column("target", "To"), number_column("gbps", "Gb/s")
DEMAND_COLUMNS = (
    *ENDS,
    number_column("cost", "Cost", ",.2f"),
    number_column("extra", "Extra cost", "+,.2f"),
    number_column("extra_pct", "Extra cost (%)", "+,.0f"),
    number_column("separation_km", "Separation (km)"),
    number_column("widest_km", "Dmax (km)"),
    number_column("shared", "Shared risks"),
)
UPGRADE_COLUMNS = (
    *ENDS,
    text_column("policy", "Upgrade to"),
    number_column("cost", "Extra cost (points)", "+.3f"),
    number_column("saved", "Exposure saved (points)", ".3f"),
    number_column("value", "Saved for each point paid", ",.1f"),
    number_column("shared", "Shared risks"),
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
            default_instance_count(planner),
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
        html.Div(cards, className="cards result"),
    ]
    return [
        html.Aside(side, className="side", **attributes(aria_label="Choices")),
        html.Section(board, className="board", tabIndex=0, **attributes(aria_label="Study")),
        dcc.Store(id="study-shown"),
    ]


def _summary(briefing: Briefing, wanted_count: int) -> list[Component]:
    partial = len(briefing.study.all_options) < wanted_count
    scope = f"So far, of {wanted_count} instances: " * partial + briefing.scope
    tiles = [
        tile(value, term(caption, entry), style) for value, caption, entry, style in briefing.tiles
    ]
    return [
        html.P(briefing.headline, id="headline", className="headline"),
        html.P(scope, id="scope", className="quiet" + " so-far" * partial),
        html.Div(tiles, className="tiles large"),
    ]


def _ensure_studied(selection: Selection, question: StudyQuestion, job: dict[str, Any]) -> None:
    """The first instance is solved alone, so that the page has something to show early."""
    whole = selection.only("instances", "radius")
    is_ready = question.solved_count() > 0 or STUDY.ensure_done(
        lambda: question.solved_count() > 0, whole | {"instances": "1"}, job
    )
    if is_ready:
        STUDY.ensure_done(lambda: question.solved_count() == len(question.instances), whole, job)


def register(app: Dash) -> None:
    STUDY.register(app)
    exports.register(app)

    @app.callback(
        output=[Output("study-shown", "data"), Output("study-alert", "children")],
        inputs={
            "values": selection_input("trade-off"),
            "job": STUDY.dependencies(),
            "shown": State("study-shown", "data"),
        },
        prevent_initial_call=True,
    )
    def solve(values: Any, job: dict[str, Any], shown: Any) -> list[Any]:
        selection = Selection(values)
        try:
            question = StudyQuestion.of(selection)
            _ensure_studied(selection, question, job)
            briefing = question.briefing()
            if briefing is None or not briefing.study.compared:
                return [no_update, ""]
        except InputError as error:
            STUDY.rest()
            return [no_update, str(error)]
        now = selection.only(*STUDY_CHOICES) | {"solved": str(len(briefing.study.all_options))}
        return [no_update if now == shown else now, ""]

    @app.callback(
        Output("study-summary", "children"),
        *(Output(f"study-{name}", "figure") for name in CHARTS),
        Output("demand-grid", "rowData"),
        Output("study-table-note", "children"),
        Input("study-shown", "data"),
        prevent_initial_call=True,
    )
    def show(values: Any) -> list[Any]:
        selection = Selection(values)
        try:
            briefing = solved_briefing(selection)
            figures = briefing.figures()
        except InputError:
            raise PreventUpdate from None
        rows = [
            row
            | {
                "address": route_address(
                    selection, Demand(row["source"], row["target"], 0), briefing.focus
                )
            }
            for row in briefing.dearest_demands()
        ]
        note = f"{briefing.focus.label}{briefing.instance_name}. A row opens its demand on the Routes page."
        return [
            _summary(briefing, len(StudyQuestion.of(selection).instances)),
            *(figures[name] for name in CHARTS),
            rows,
            note,
        ]

    @app.callback(
        Output("budget-sentence", "children"),
        Output("study-budget", "figure"),
        Output("upgrade-grid", "rowData"),
        Output(choice("extra"), "max"),
        Input("study-shown", "data"),
        Input(choice("extra"), "value"),
        Input(choice("at_least"), "value"),
        prevent_initial_call=True,
    )
    def spend(values: Any, extra: Any, at_least: Any) -> list[Any]:
        if not values:
            raise PreventUpdate
        selection = Selection(Selection(values).values | {"extra": extra, "at_least": at_least})
        try:
            briefing = solved_briefing(selection)
            extra_pct, floor = budget_of(selection)
            budget = Budget(briefing.study.first_options, floor)
        except InputError as error:
            return [html.Span(str(error), className="risk"), no_update, [], no_update]
        end_pct = 10 * math.ceil(max(budget.curve[0][-1], extra_pct, 10) / 10)
        slider_end = no_update if ctx.triggered_id == choice("extra") else end_pct
        try:
            allocation = budget.spend(extra_pct, BUDGET_TIME_LIMIT_S)
        except InputError as error:
            return [
                html.Span(str(error), className="risk"),
                briefing.budget_figure(budget, None),
                [],
                slider_end,
            ]
        rows = [
            {
                "source": each.plan.demand.source,
                "target": each.plan.demand.target,
                "gbps": each.plan.demand.gbps,
                "policy": each.plan.policy.label,
                "cost": each.extra_cost_pct,
                "saved": each.exposure_saved_pct,
                "value": each.value if each.value < math.inf else None,
                "shared": len(each.plan.shared_srlgs),
                "address": route_address(selection, each.plan.demand, each.plan.policy),
            }
            for each in allocation.upgrades
        ]
        return [
            briefing.budget_sentence(extra_pct, allocation),
            briefing.budget_figure(budget, allocation),
            rows,
            slider_end,
        ]


PAGE = Page("trade-off", "Trade-off", "/trade-off", layout, register)
