"""One audited circuit on the map and in words."""

from dash import html

from dashboard import risk_wording as words
from dashboard.map.layers import Feature, approach_features, line_on_map, node_on_map, pair_features
from dashboard.pages.audit.state import ROLES, Entry
from dashboard.pages.routes.details import cost_term, priced_figures, small_print
from dashboard.pages.routes.downtime import backup_latency, downtime_term, losses_line
from dashboard.pair_wording import (
    MEETING,
    Checked,
    level_label,
    pair_headline,
    pair_remarks,
    remedy,
    separation,
    titled,
    traffic,
)
from dashboard.selection import Selection
from dashboard.widgets.controls import Component, table, term
from dashboard.wording import km, percent
from solver.analysis.audit import CircuitAudit
from solver.errors import InputError
from solver.formats.tables.circuits import CircuitReader
from solver.network.geometry.outlines import feature, path_line
from solver.planning.plan import Plan
from solver.planning.planner import Planner
from solver.planning.shortfall import shortfall


def features(planner: Planner, audited: CircuitAudit) -> list[Feature]:
    best = f"Best pair ({level_label(audited.best)})"
    return [
        *pair_features(planner, audited.best, ghost=True, title=best),
        *pair_features(planner, audited.plan, title=audited.circuit.name),
        *approach_features(planner, audited.plan),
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


def not_audited(entry: Entry | None) -> list[Component]:
    """In place of the summary, when there is no circuit or it could not be read."""
    title = "Click the nodes of the active path, then those of the backup path."
    if entry and not entry.is_drawn:
        title = f"{entry.circuit.name} cannot be audited."
    remarks = [html.P(entry.circuit.problem, className="remark")] if entry else []
    return [html.P(title, id="headline", className="headline"), *remarks]


def _titles(entry: Entry) -> tuple[str, str]:
    """For the headline, and for the circuit's column. Only a listed circuit is known to exist."""
    if entry.is_example:
        return entry.circuit.name, "Example"
    return ("This circuit", "Yours") if entry.is_drawn else (entry.circuit.name, "Today")


def _figures(plan: Plan) -> tuple[str, ...]:
    return (
        str(len(plan.shared_links)),
        str(len(plan.shared_nodes)),
        separation(plan),
        km(plan.total_km),
        *priced_figures(plan),
        words.latency(plan.active),
        backup_latency(plan),
        words.downtime(plan.downtime_min),
        words.availability(plan.downtime_min),
    )


def _comparison(planner: Planner, audited: CircuitAudit, column: str) -> Component:
    plans = audited.plan, audited.best
    is_partial = any(plan.finding in MEETING and plan.separation_km for plan in plans)
    apart = term("Apart elsewhere" if is_partial else "Separation", "Separation")
    labels = (
        *("Shared links", "Shared nodes", apart, "Both paths"),
        *(term("Regenerators"), cost_term(*plans)),
        *(term("Active latency", "Latency"), term("Backup latency", "Latency")),
        *(downtime_term(planner, *plans), term("Availability")),
    )
    rows: list[Component] = list(zip(labels, *map(_figures, plans), strict=True))
    checks = [Checked.of(planner, plan) for plan in plans]
    trenches = (
        km(plan.trench_km) if checked.searched_links else "not checked"
        for plan, checked in zip(plans, checks, strict=True)
    )
    only_random = checks[0].random_srlgs and not checks[0].has_stated_srlgs
    srlgs = (
        len(plan.shared_srlgs) - len(plan.shared_trenches)
        if checks[0].has_stated_srlgs or only_random
        else "none given"
        for plan in plans
    )
    rows[2:2] = [
        (term("Shared trench", "Trench"), *trenches),
        (term("Shared random SRLGs" if only_random else "Shared SRLGs", "SRLGs"), *srlgs),
    ]
    if planner.scenario.hazard:
        lost = (html.Span(words.exposure(plan), className="wraps") for plan in plans)
        rows.append((term("Both paths lost"), *lost))
    return table(["Figure", column, "Best pair"], rows, numeric=(1, 2))


def _best_pair(planner: Planner, audited: CircuitAudit) -> list[Component]:
    """The best there is may have faults too."""
    plan, best = audited.plan, audited.best
    checked, unmet = Checked.of(planner, best), shortfall(planner, best)
    extra_km, extra_cost = audited.extra("total_km") or 0, audited.extra("cost")
    change = f"{round(extra_km):+,} km".replace("-", "−")
    if extra_cost is not None and plan.cost:
        change += f", {percent(100 * extra_cost / plan.cost)} cost"
    if {plan.active, plan.backup} == {best.active, best.backup}:
        change = "the same paths"
    title = "Best pair" if best.optimal else "Best pair found, not proven"
    sentences = titled(f"{title} ({change})", pair_headline(best, checked, shortfall=unmet))
    return [
        html.P(sentences, className="conclusion"),
        html.P(remedy(best, unmet, checked) if unmet else "", className="remark"),
    ]


def summary(planner: Planner, entry: Entry, audited: CircuitAudit) -> list[Component]:
    plan, (title, column) = audited.plan, _titles(entry)
    checked, demand = Checked.of(planner, plan), plan.demand
    remarks = pair_remarks(plan, checked)
    approach, meets = planner.closest_approach(plan), plan.finding in MEETING
    if approach and (approach.km or not meets):
        subject = "Elsewhere they" if meets else "The paths"
        remarks.append(f"{subject} come closest near {planner.nearest_node(approach.positions)}.")
    invitation = "We made this circuit up. Enter your own on the left." if entry.is_example else ""
    return [
        html.P(titled(title, pair_headline(plan, checked)), id="headline", className="headline"),
        small_print(
            planner,
            plan,
            f"{demand.source} to {demand.target} · {traffic(demand)} · {checked.trench_scope}",
        ),
        html.P(invitation, className="remark"),
        html.P(" ".join(remarks), className="remark"),
        *_best_pair(planner, audited),
        _comparison(planner, audited, column),
        html.P(
            f"{losses_line(planner, plan)} {words.main_cause(planner, plan)}", className="figures"
        ),
        html.P(words.assumptions(planner, plan, audited.best), className="quiet"),
    ]
