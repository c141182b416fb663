"""One audited circuit on the map and in words."""

from dash import html

from dashboard.map.layers import Feature, approach_features, line_on_map, node_on_map, pair_features
from dashboard.pages.audit.state import ROLES, Entry
from dashboard.selection import Selection
from dashboard.widgets.controls import Component, table, term, with_end_rule
from dashboard.wording import km, percent
from solver.analysis.audit import CircuitAudit
from solver.errors import InputError, listing
from solver.formats.tables.circuits import CircuitReader
from solver.network.geometry.outlines import feature, path_line
from solver.planning.finding import Finding
from solver.planning.planner import Planner


def features(planner: Planner, audited: CircuitAudit) -> list[Feature]:
    geometry = planner.geometry
    together = [
        feature(line_on_map(geometry, line), kind="overlap")
        for line in planner.trench_lines(audited.plan)
        if geometry.surface.length_km(line) > 1
    ]
    return [
        *pair_features(planner, audited.best, ghost=True),
        *together,
        *pair_features(planner, audited.plan, title=audited.circuit.name),
        *(feature(node_on_map(geometry, name), kind="down") for name in audited.plan.shared_nodes),
        *approach_features(geometry, planner.closest_approach(audited.plan)),
    ]


def partial_features(planner: Planner, selection: Selection) -> list[Feature]:
    """As much of the clicked paths as can be drawn."""
    geometry, reader, drawn = planner.geometry, CircuitReader(planner.geometry), []
    for role in ROLES:
        try:
            nodes = reader.nodes(selection.text(role))
            if links := reader.hops(nodes):
                drawn.append(
                    feature(
                        line_on_map(
                            geometry, path_line(geometry, geometry.node_index[nodes[0]], links)
                        ),
                        kind=role,
                        nodes=nodes,
                    )
                )
            drawn += [
                feature(node_on_map(geometry, name), kind="end", name=name) for name in nodes[:1]
            ]
        except InputError:
            continue
    return drawn


def _headline(name: str, audited: CircuitAudit) -> str:
    plan, finding = audited.plan, audited.plan.finding
    verb = "is " if finding in (Finding.TOO_CLOSE, Finding.DIVERSE) else ""
    sentence = f"{name} {verb}{audited.verdict}"
    if not plan.separation_km or finding == Finding.SHARED_TRENCH:
        return f"{sentence}."
    about = "about " if plan.separation_estimated else ""
    return f"{sentence}, {about}{km(plan.separation_km)} apart."


def not_audited(entry: Entry | None) -> list[Component]:
    """In place of the summary, when there is no circuit or it could not be read."""
    title = "Click the nodes of the active path, then those of the backup path."
    if entry and not entry.is_drawn:
        title = f"{entry.circuit.name} cannot be audited."
    remarks = [html.P(entry.circuit.problem, className="remark")] if entry else []
    return [html.P(title, id="headline", className="headline"), *remarks]


def summary(planner: Planner, audited: CircuitAudit, name: str) -> list[Component]:
    plan, best = audited.plan, audited.best
    extra_km, extra_cost = audited.extra("total_km") or 0, audited.extra("cost")
    price = (
        f" and {percent(100 * extra_cost / plan.cost)} cost"
        if extra_cost is not None and plan.cost
        else ""
    )
    shared = [
        (kind, names)
        for kind, names in (
            ("links", audited.plan.shared_links),
            ("nodes", audited.plan.shared_nodes),
            ("SRLGs", plan.shared_srlgs),
        )
        if names
    ]
    remarks = [f"Shared {kind}: {listing(names)}." for kind, names in shared] + list(plan.notes)
    if approach := planner.closest_approach(plan):
        remarks.append(f"The paths come closest near {planner.nearest_node(approach.positions)}.")
    if plan.single_points:
        remarks.append(f"Every route passes {listing(plan.single_points, 3)}.")
    rows = [
        (term("Separation"), km(plan.separation_km), km(best.separation_km)),
        (term("Shared SRLGs", "SRLGs"), len(plan.shared_srlgs), len(best.shared_srlgs)),
        ("Both paths", km(plan.total_km), km(best.total_km)),
        (term("Regenerators"), len(plan.regenerators), len(best.regenerators)),
        (
            term("Cost"),
            *("–" if each.cost is None else f"{each.cost:,.2f}" for each in (plan, best)),
        ),
    ]
    proof = "The best pair" if best.optimal else "The best pair found (not proven)"
    return [
        html.P(_headline(name, audited), id="headline", className="headline"),
        with_end_rule(
            f"{plan.demand.source} to {plan.demand.target} · {plan.demand.gbps:,.0f} Gb/s",
            plan.end_radius_km,
        ),
        *(html.P(text, className="remark") for text in remarks),
        table(["Figure", "Today", f"Best, {best.policy.label.lower()}"], rows, numeric=(1, 2)),
        html.P(
            f"{proof} takes {extra_km:+,.0f} km{price}.".replace(" -", " −"), className="conclusion"
        ),
    ]
