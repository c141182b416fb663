"""`plan`, `frontier` and `inspect`."""

from typing import Annotated

from typer import Argument, Option

from dashboard.commands.options import (
    AsJson,
    Distances,
    Inputs,
    NetworkName,
    Out,
    distances_for,
    with_shared_options,
)
from dashboard.commands.output import (
    announced_demands,
    check_out,
    deliver,
    plan_demands,
    print_text,
    warn,
    warn_of_shortfalls,
)
from dashboard.pair_wording import Checked, fault_count, pair_headline, remedy, titled
from dashboard.wording import typed_distance
from solver.analysis.overview import overview
from solver.errors import listing
from solver.formats.writers.spreadsheets import to_json
from solver.network.splitting import splits
from solver.planning.export import export_plans
from solver.planning.finding import Finding
from solver.planning.plan import Level, Plan, Policy, unproven_count
from solver.planning.planner import Planner
from solver.planning.provenance import provenance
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
    pair: Annotated[
        tuple[str, str] | None, Option(metavar="A B", help="This demand alone.")
    ] = None,
    d: Distances = None,
    out: Out = None,
) -> None:
    """Plan each demand: link-disjoint, SRLG-disjoint, and D km apart."""
    check_out(out)
    planner = inputs.planner(network)
    demands = [planner.demand(*pair)] if pair else announced_demands(planner.network)
    distances_km = distances_for(planner, d)
    plans = plan_demands(planner, demands, distances_km, inputs.spread)
    focus_km = default_focus_km(distances_km)
    at_focus = [each for each in plans if each.policy == Policy(Level.GEO, focus_km)]
    if pair:
        _warn_of_pair(planner, plans)
    elif faults := fault_count(at_focus, "demand"):
        warn(f"At D = {typed_distance(focus_km)}: {faults}")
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


@with_shared_options
def inspect(network: NetworkName, inputs: Inputs, as_json: AsJson = False) -> None:
    """Count what a network holds, and list its weak points and repairs."""
    planner = inputs.planner(network, quiet=True)
    facts = overview(
        planner.network, planner.geometry, splits(planner.geometry, planner.network.srlgs)
    )
    facts |= {key: value for key, value in provenance(planner.scenario).items() if "basis" in key}
    if as_json:
        print_text(to_json(facts))
        return
    unsplit = "none" if facts["srlgs"] else "not known"
    lines = [
        facts["name"],
        *(f"  {name + ':':<15}{facts[name]:,}" for name in ("nodes", "links", "demands", "srlgs")),
        f"  total length:  {facts['total_km']:,.1f} km",
        f"  separate parts: {facts['connected_parts']}",
        f"  single points: {listing(facts['single_points'], 20) or 'none'}",
        f"  SRLGs that cut sites off: {listing(facts['splitting_srlgs'], 20) or unsplit}",
        f"  basis of the SRLGs: {facts['srlg_basis']}",
        f"  basis of the traffic: {facts['traffic_basis']}",
        *(f"Warning: {warning}" for warning in facts["warnings"]),
    ]
    print_text("\n".join(lines) + "\n")
