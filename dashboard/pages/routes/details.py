"""A plan in words and tables."""

from dash import html

from dashboard.widgets.controls import Component, attributes, table, term, tile, with_end_rule
from dashboard.wording import km, route_headline, route_remarks
from solver.planning.plan import Plan
from solver.planning.planner import Planner


def summary(planner: Planner, plan: Plan, baseline: Plan) -> list[Component]:
    headline = html.P(route_headline(plan, baseline), id="headline", className="headline")
    if not plan.active or not plan.backup:
        return [headline]
    approach = planner.closest_approach(plan)
    place = planner.nearest_node(approach.positions) if approach else ""
    remarks = [html.P(text, className="remark") for text in route_remarks(plan, approach, place)]
    proof = "Proven optimal" if plan.optimal else "Not proven optimal"
    return [
        headline,
        with_end_rule(f"{proof} · {plan.demand.gbps:,.0f} Gb/s", plan.end_radius_km),
        *remarks,
        html.Div(
            [
                tile(km(plan.active.km), term("Active", "Active path"), "active"),
                tile(km(plan.backup.km), term("Backup", "Backup path"), "backup"),
                tile(str(len(plan.regenerators)), term("Regenerators")),
                tile("–" if plan.cost is None else f"{plan.cost:,.2f}", term("Cost"), "cost"),
            ],
            className="tiles",
        ),
    ]


def segments_table(planner: Planner, plan: Plan) -> Component:
    rows = [
        (
            html.Span(role, className=role.lower()),
            " > ".join(segment.nodes),
            len(segment.links),
            f"{segment.km:,.1f}",
        )
        for role, route in (("Active", plan.active), ("Backup", plan.backup))
        if route
        for segment in planner.segments(route, plan.regenerators)
    ]
    return table(
        ["Path", "Segment between transponders", "Links", "Length (km)"], rows, numeric=(2, 3)
    )


def transponders_table(plan: Plan) -> Component:
    if plan.cost is None:
        return html.P("No transponder can serve this pair.", className="quiet")
    ends = 2 * (len(plan.regenerators) + 1)
    rows = [
        (
            mode.name,
            f"{mode.capacity_gbps:,g}",
            f"{mode.reach_km:,.0f}",
            count,
            ends * count,
            f"{mode.cost:,.3f}",
            f"{ends * count * mode.cost:,.2f}",
        )
        for mode, count in plan.transponders
    ]
    headers = ["Transponder", "Gb/s", "Reach (km)", "At each end", "To buy", "Unit cost", "Cost"]
    return table(headers, rows, numeric=range(1, 7))


def risks_table(planner: Planner, plan: Plan) -> Component:
    """The SRLGs that either path is in, the shared ones first."""
    active, backup = (set(route.links) if route else set() for route in (plan.active, plan.backup))
    rows = []
    for srlg in sorted(planner.network.srlgs, key=lambda srlg: srlg.name not in plan.shared_srlgs):
        hit = [
            role
            for role, links in (("Active", active), ("Backup", backup))
            if links.intersection(srlg.links)
        ]
        if hit:
            role = (
                html.Span("Both", className="risk")
                if len(hit) == 2
                else html.Span(hit[0], className=hit[0].lower())
            )
            cells = [html.Td(cell) for cell in (srlg.name, role, "; ".join(srlg.links))]
            rows.append(html.Tr(cells, tabIndex=0, **attributes(data_srlg=srlg.name)))
    if not rows:
        return html.P("Neither path is in any SRLG.", className="quiet")
    return table(["SRLG", "Path at risk", "Links (point at a row to see them)"], rows)
