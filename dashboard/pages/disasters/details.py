"""What a failure does, in words and tables."""

from typing import Any

from dash import html

from dashboard.pages.disasters.state import Incident
from dashboard.selection import Selection
from dashboard.widgets.controls import Component, table, term, tile, with_end_rule
from dashboard.widgets.grids import route_address
from dashboard.wording import OUTCOMES
from solver.analysis.disaster import Outcome, Toll
from solver.errors import counted
from solver.planning.plan import Level, Plan, Policy, unproven_count

# The worst first.
LISTED = Outcome.LOST, Outcome.ACTIVE_CUT, Outcome.BACKUP_CUT, Outcome.END_HIT


def _amount(toll: Toll) -> str:
    return f"{toll.gbps:,.0f} Gb/s" if toll.demands else "nothing"


def _routes(policy: Policy) -> str:
    if policy.level == Level.GEO:
        return f"routes {policy.label.lower()}"
    return "link-disjoint routes" if policy.level == Level.LINK else "SRLG-disjoint routes"


def summary(
    incident: Incident, plans: list[Plan], tolls: dict[Policy, dict[Outcome, Toll]]
) -> list[Component]:
    own, baseline = tolls[incident.policy], tolls[Policy(Level.LINK)]
    sentence = f"With {_routes(incident.policy)}, {_amount(own[Outcome.LOST])} is lost"
    if incident.policy.level != Level.LINK and baseline[Outcome.LOST] != own[Outcome.LOST]:
        sentence += f"; link-disjoint would lose {_amount(baseline[Outcome.LOST])}"
    scope = f"{incident.title} cuts {counted(len(incident.failure.links), 'link')}"
    if unproven := unproven_count(plans):
        scope += f" · the routes of {counted(unproven, 'demand')} are not proven optimal"
    tiles = [
        tile(
            f"{own[outcome].demands:,}",
            term(OUTCOMES[outcome]),
            "risk" if outcome == Outcome.LOST else "",
        )
        for outcome in LISTED
    ]
    return [
        html.P(f"{sentence}.", id="headline", className="headline"),
        with_end_rule(scope, incident.planner.scenario.settings.end_radius_km),
        html.Div(tiles, className="tiles"),
    ]


def side_by_side(tolls: dict[Policy, dict[Outcome, Toll]], focus: Policy) -> Component:
    outcomes = [Outcome.UNAFFECTED, *LISTED[1:3], Outcome.LOST, Outcome.END_HIT]
    if tolls[focus][Outcome.NO_ROUTE].demands:
        outcomes.append(Outcome.NO_ROUTE)
    rows = [
        [
            html.Strong(policy.label) if policy == focus else policy.label,
            *(f"{each[outcome].demands:,} · {each[outcome].gbps:,.0f}" for outcome in outcomes),
        ]
        for policy, each in tolls.items()
    ]
    return table(
        ["Demands · Gb/s", *(term(OUTCOMES[outcome]) for outcome in outcomes)],
        rows,
        numeric=range(1, 7),
    )


def affected(selection: Selection, incident: Incident, plans: list[Plan]) -> list[dict[str, Any]]:
    hit = [
        (outcome, plan)
        for plan in plans
        if plan.policy == incident.policy and (outcome := incident.failure.outcome(plan)) in LISTED
    ]
    hit.sort(key=lambda entry: (LISTED.index(entry[0]), -entry[1].demand.gbps))
    layers = "active,backup,regenerator,approach"
    if incident.centre:
        layers += ",danger"
    return [
        {
            "source": plan.demand.source,
            "target": plan.demand.target,
            "gbps": plan.demand.gbps,
            "outcome": OUTCOMES[outcome],
            "address": route_address(selection, plan.demand, plan.policy, layers=layers),
        }
        for outcome, plan in hit
    ]
