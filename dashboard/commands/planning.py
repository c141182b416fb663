"""`plan` and `frontier`."""

from typing import Annotated

from typer import Argument, Option

from dashboard.commands.options import (
    Distances,
    Inputs,
    NetworkName,
    Out,
    SafestOptions,
    distances_for,
    with_shared_options,
)
from dashboard.commands.output import (
    announced_demands,
    check_out,
    deliver,
    plan_demands,
    warn,
    warn_of_shortfalls,
)
from dashboard.pair_wording import Checked, fault_count, pair_headline, remedy, titled
from dashboard.wording import typed_distance
from solver.planning.export import export_plans
from solver.planning.finding import Finding
from solver.planning.plan import Level, Plan, Policy, unproven_count
from solver.planning.planner import Planner
from solver.planning.rows import frontier_rows
from solver.planning.scenario import default_focus_km
from solver.planning.shortfall import shortfall


def _warn_of_pair(planner: Planner, plans: list[Plan]) -> None:
    """The page's headline for each D whose pair is not diverse; the same words only once."""
    levels: dict[str, list[str]] = {}
    for each in plans:
        if each.policy.level == Level.GEO and each.finding != Finding.DIVERSE:
            checked, unmet = Checked.of(planner, each), shortfall(planner, each)
            words = pair_headline(each, checked, shortfall=unmet)
            if unmet:
                words = f"{words} {remedy(each, unmet, checked)}".strip()
            levels.setdefault(words, []).append(typed_distance(each.policy.d_km or 0))
    for words, distances in levels.items():
        warn(titled(f"At D = {', '.join(distances)}", words))


@with_shared_options
def plan(
    network: NetworkName,
    inputs: Inputs,
    safest: SafestOptions,
    pair: Annotated[
        tuple[str, str] | None, Option(metavar="A B", help="This demand alone.")
    ] = None,
    d: Distances = None,
    out: Out = None,
) -> None:
    """Plan each demand: link-disjoint, SRLG-disjoint, D km apart, and on request the safest."""
    check_out(out)
    planner = inputs.planner(network)
    demands = [planner.demand(*pair)] if pair else announced_demands(planner.network)
    distances_km = distances_for(planner, d)
    plans = plan_demands(planner, demands, distances_km, inputs.spread, safest.safety(planner))
    focus_km = default_focus_km(distances_km)
    at_focus = [each for each in plans if each.policy == Policy(Level.GEO, focus_km)]
    if pair:
        _warn_of_pair(planner, plans)
    elif faults := fault_count(at_focus, "demand"):
        warn(f"At D = {typed_distance(focus_km)}: {faults}")
    if faults := fault_count([each for each in plans if each.policy.level == Level.SAFEST], "pair"):
        warn(f"At the level safest: {faults}")
    deliver(export_plans(planner, plans), out)


@with_shared_options
def frontier(
    network: NetworkName,
    source: Annotated[str, Argument(metavar="A")],
    target: Annotated[str, Argument(metavar="B")],
    inputs: Inputs,
    out: Out = None,
) -> None:
    """List the pairs of one demand as D rises from 0 to the widest."""
    check_out(out)
    planner = inputs.planner(network)
    plans = planner.frontier(planner.demand(source, target))
    warn_of_shortfalls(planner, unproven_count(plans))
    if faults := fault_count(plans, "pair"):
        warn(faults)
    deliver(export_plans(planner, plans, frontier_rows(plans)), out)
