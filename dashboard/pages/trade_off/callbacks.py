"""What the Trade-off page does when a choice changes."""

import math
from dataclasses import replace
from typing import Any

from dash import Input, Output, State, ctx, html
from dash.exceptions import PreventUpdate

from dashboard.pages.trade_off import exports
from dashboard.pages.trade_off.state import (
    STUDY,
    StudyQuestion,
    budget_of,
    solved_briefing,
)
from dashboard.reports.briefing import FINDING_NAMES, Briefing
from dashboard.reports.study_sentences import budget_sentence, protection_label
from dashboard.selection import Selection
from dashboard.widgets.callbacks import Callbacks, Updates
from dashboard.widgets.controls import (
    Component,
    choice,
    selection_input,
    term,
    tile,
)
from dashboard.widgets.grids import route_address
from solver.analysis.budget import Allocation, Budget
from solver.errors import InputError
from solver.network.model import Demand

CHARTS = "main", "lengths", "costs", "curve", "reach", "places"
STUDY_CHOICES = "instances", "distances", "d", "radius"
# The slider is answered within the request, so its solve may not take long.
BUDGET_TIME_LIMIT_S = 5.0

callbacks = Callbacks(STUDY, exports.callbacks)


def _summary(briefing: Briefing, wanted_count: int) -> list[Component]:
    scope, scope_style = briefing.scope, "quiet"
    if len(briefing.study.all_options) < wanted_count:
        scope, scope_style = f"So far, of {wanted_count} instances: {scope}", "quiet so-far"
    return [
        html.P(briefing.headline, id="headline", className="headline"),
        html.P(scope, id="scope", className=scope_style),
    ]


def _tiles(briefing: Briefing) -> list[Component]:
    return [
        tile(value, term(caption, entry), style) for value, caption, entry, style in briefing.tiles
    ]


def _ensure_studied(selection: Selection, question: StudyQuestion, job: dict[str, Any]) -> None:
    """The first instance is solved alone, so that the page has something to show early."""
    whole = selection.only("instances", "radius")
    is_ready = question.solved_count() > 0 or STUDY.ensure_done(
        lambda: question.solved_count() > 0, whole | {"instances": "1"}, job
    )
    if is_ready:
        STUDY.ensure_done(lambda: question.solved_count() == len(question.instances), whole, job)


@callbacks.on(
    values=selection_input("trade-off"),
    job=STUDY.dependencies(),
    shown=State("study-shown", "data"),
    outputs={"shown": Output("study-shown", "data"), "error": Output("study-alert", "children")},
)
def solve(values: Any, job: dict[str, Any], shown: Any) -> Updates:
    selection = Selection(values)
    try:
        question = StudyQuestion.of(selection)
        _ensure_studied(selection, question, job)
        briefing = question.briefing()
        if briefing is None or not briefing.study.compared:
            return {"error": ""}
    except InputError as error:
        STUDY.rest()
        return {"error": str(error)}
    now = selection.only(*STUDY_CHOICES) | {"solved": str(len(briefing.study.all_options))}
    return {"error": ""} if now == shown else {"shown": now, "error": ""}


@callbacks.on(
    values=Input("study-shown", "data"),
    outputs={
        "summary": Output("study-summary", "children"),
        "tiles": Output("study-tiles", "children"),
        **{name: Output(f"study-{name}", "figure") for name in CHARTS},
        "demands": Output("demand-grid", "rowData"),
        "note": Output("study-table-note", "children"),
    },
)
def show(values: Any) -> Updates:
    selection = Selection(values)
    try:
        briefing = solved_briefing(selection)
        figures = briefing.figures()
    except InputError:
        raise PreventUpdate from None
    rows = briefing.dearest_demands()
    for row in rows:
        demand = Demand(row["source"], row["target"], 0)
        row["address"] = route_address(selection, demand, briefing.focus)
    return {
        "summary": _summary(briefing, len(StudyQuestion.of(selection).instances)),
        "tiles": _tiles(briefing),
        **figures,
        "demands": rows,
        "note": (
            f"{briefing.focus.label} where possible{briefing.instance_name}. "
            f"{replace(briefing, study=briefing.first_instance).finding_counts}. "
            "A row opens its demand on the Routes page."
        ),
    }


@callbacks.on(
    values=Input("study-shown", "data"),
    outputs={
        "sentence": Output("study-worst", "children"),
        "style": Output("study-worst", "className"),
    },
)
def show_worst(values: Any) -> Updates:
    if not values:
        raise PreventUpdate
    wanted = Selection(values).only("d", "radius") | {"instances": "1"}
    try:
        briefing = solved_briefing(Selection(wanted))
    except InputError:
        raise PreventUpdate from None
    worst = briefing.find_worst()
    is_worse = worst[0] > worst[1] + 0.5
    return {"sentence": briefing.worst_sentence(*worst), "style": "alert" if is_worse else "remark"}


def _upgrade_rows(selection: Selection, allocation: Allocation) -> list[dict[str, Any]]:
    return [
        {
            "source": each.plan.demand.source,
            "target": each.plan.demand.target,
            "gbps": each.plan.demand.gbps,
            "policy": protection_label(each.plan.policy, each.plan.finding),
            "finding": FINDING_NAMES[each.plan.finding],
            "cost": each.extra_cost_pct,
            "saved": each.exposure_saved_pct,
            "value": each.value if each.value < math.inf else None,
            "address": route_address(selection, each.plan.demand, each.plan.policy),
        }
        for each in allocation.upgrades
    ]


def _refusal(error: InputError) -> Updates:
    return {"sentence": html.Span(str(error), className="risk"), "upgrades": []}


@callbacks.on(
    values=Input("study-shown", "data"),
    extra=Input(choice("extra"), "value"),
    at_least=Input(choice("at_least"), "value"),
    outputs={
        "sentence": Output("budget-sentence", "children"),
        "chart": Output("study-budget", "figure"),
        "upgrades": Output("upgrade-grid", "rowData"),
        "slider_end": Output(choice("extra"), "max"),
    },
)
def spend(values: Any, extra: Any, at_least: Any) -> Updates:
    if not values:
        raise PreventUpdate
    selection = Selection(Selection(values).values | {"extra": extra, "at_least": at_least})
    try:
        briefing = solved_briefing(selection)
        extra_pct, floor = budget_of(selection)
        budget = Budget(briefing.study.first_options, floor)
    except InputError as error:
        return _refusal(error)
    # The scale must hold still while the slider is dragged along it.
    scale: Updates = {}
    if ctx.triggered_id != choice("extra"):
        scale["slider_end"] = 10 * math.ceil(max(budget.curve[0][-1], extra_pct, 10) / 10)
    try:
        allocation = budget.spend(extra_pct, BUDGET_TIME_LIMIT_S)
    except InputError as error:
        return scale | _refusal(error) | {"chart": briefing.budget_figure(budget, None)}
    return scale | {
        "sentence": budget_sentence(extra_pct, allocation),
        "chart": briefing.budget_figure(budget, allocation),
        "upgrades": _upgrade_rows(selection, allocation),
    }
