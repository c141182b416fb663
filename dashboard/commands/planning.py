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
    check_out,
    deliver,
    plan_demands,
    print_text,
    warn_of_shortfalls,
)
from solver.analysis.overview import overview
from solver.errors import listing
from solver.formats.writers.spreadsheets import to_json
from solver.network.traffic import demands_of
from solver.planning.export import export_plans
from solver.planning.plan import unproven_count
from solver.planning.rows import frontier_rows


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
    demands = [planner.demand(*pair)] if pair else demands_of(planner.network)
    plans = plan_demands(planner, demands, distances_for(planner, d), inputs.spread)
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
    deliver(export_plans(planner, plans, frontier_rows(plans)), out)


@with_shared_options
def inspect(network: NetworkName, inputs: Inputs, as_json: AsJson = False) -> None:
    """Count what a network holds, and list its weak points and repairs."""
    planner = inputs.planner(network, quiet=True)
    facts = overview(planner.network, planner.geometry)
    if as_json:
        print_text(to_json(facts))
        return
    lines = [
        facts["name"],
        *(f"  {name + ':':<15}{facts[name]:,}" for name in ("nodes", "links", "demands", "srlgs")),
        f"  total length:  {facts['total_km']:,.1f} km",
        f"  separate parts: {facts['connected_parts']}",
        f"  single points: {listing(facts['single_points'], 20) or 'none'}",
        *(f"Warning: {warning}" for warning in facts["warnings"]),
    ]
    print_text("\n".join(lines) + "\n")
