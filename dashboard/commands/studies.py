"""`study`, `budget` and `report`. Each imports what it needs, so that `plan` starts quickly."""

import sys
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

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
    deliver_json,
    progress_bar,
    warn,
    warn_of_shortfalls,
)
from dashboard.reports import caveats
from dashboard.reports.study_sentences import budget_remainder
from solver.analysis.budget import Budget, check_extra
from solver.analysis.exposure import default_radius_km
from solver.errors import InputError, counted
from solver.formats.files import write_atomically
from solver.formats.writers.spreadsheets import rounded
from solver.planning.builder import Caller, default_instance_count
from solver.planning.export import MAP_FORMATS, TABLE_FORMATS, export_plans
from solver.planning.plan import Level, Policy
from solver.planning.scenario import SrlgInstance, default_focus_km

if TYPE_CHECKING:
    from solver.analysis.study import Study

Radius = Annotated[
    float | None,
    Option(metavar="KM", help="The radius of a disaster. Default: to suit the network."),
]


class Floor(StrEnum):
    LINK = "link"
    SRLG = "srlg"


AtLeast = Annotated[Floor, Option(help="srlg keeps every demand as SRLG-disjoint as it can be.")]
Extra = Annotated[float, Option(metavar="PERCENT", help="The budget, over the link-disjoint cost.")]


@dataclass(frozen=True)
class Scope:
    instances: Annotated[
        int | None,
        Option(
            metavar="N",
            help="Generated SRLG instances; 0 for the network's own. Default: its own, if it has any.",
        ),
    ] = None
    d: Distances = None
    radius: Radius = None

    def study(self, network: str, inputs: Inputs) -> "Study":
        from solver.analysis.study import Study, instances_of, solve_options

        if inputs.srlgs and (self.instances or inputs.srlg_seed is not None):
            raise InputError("Give --srlgs, or --instances and --srlg-seed, but not both.")
        if self.instances == 0:
            inputs = replace(inputs, srlg_seed=None)
        caller = Caller.OTHER if self.instances == 0 else Caller.STUDY_COMMAND
        planner, srlgs = inputs.opened(network, caller)
        demands = announced_demands(planner.network)
        first_seed = srlgs.seed if isinstance(srlgs, SrlgInstance) else 1
        count = self.instances
        if count is None and inputs.srlg_seed is None and isinstance(srlgs, SrlgInstance):
            count = default_instance_count(planner.network)
            warn(f"The network has no SRLGs, so the study generates {counted(count, 'instance')}.")
        elif count is None:
            count = 1 if isinstance(srlgs, SrlgInstance) else 0
        instances = instances_of(planner, count, first_seed, inputs.chi)
        distances_km = distances_for(planner, self.d)
        radius_km = default_radius_km(planner.geometry) if self.radius is None else self.radius
        with progress_bar("Studying") as progress:
            all_options = solve_options(instances, demands, radius_km, inputs.spread, progress)
        study = Study(next(iter(instances.values())), all_options, distances_km, radius_km)
        if study.left_out:
            warn(
                f"Left out of the totals: {counted(study.left_out, 'demand')} without a cost at "
                "every level."
            )
        warn_of_shortfalls(planner, study.unproven)
        return study


@with_shared_options
def study(
    network: NetworkName,
    scope: Scope,
    inputs: Inputs,
    out: Out = None,
    rows: Annotated[
        Path | None,
        Option(metavar="FILE", help="Also write a row for each instance, demand and level."),
    ] = None,
) -> None:
    """Compare length, cost and exposure across levels, for all demands."""
    check_out(out, TABLE_FORMATS)
    check_out(rows, TABLE_FORMATS)
    found = scope.study(network, inputs)
    tables = ("summary", "rows") if out and out.suffix.lower() == ".xlsx" else ("summary",)
    deliver(found.export(*tables), out)
    if rows:
        deliver(found.export("rows"), rows)


@with_shared_options
def budget(
    network: NetworkName,
    extra: Extra,
    inputs: Inputs,
    radius: Radius = None,
    at_least: AtLeast = Floor.LINK,
    as_json: AsJson = False,
    out: Out = None,
) -> None:
    """Choose each demand's level and D so that exposure is least within a budget."""
    check_out(out, [".json"] if as_json else TABLE_FORMATS + MAP_FORMATS)
    check_extra(extra)
    found = Scope(0 if inputs.srlg_seed is None else 1, "max", radius).study(network, inputs)
    allocation = Budget(found.first_options, Level(at_least)).spend(extra, inputs.time_limit)
    export = export_plans(found.planner, allocation.plans)
    figures = {
        "extra_cost_pct": allocation.extra_cost_pct,
        "exposure_pct": allocation.exposure_pct,
        "optimal": allocation.optimal,
        "sharing_demands": allocation.sharing,
        "left_out": allocation.left_out,
        "radius_km": found.radius_km,
    }
    if as_json:
        deliver_json(rounded(figures) | {"rows": list(map(rounded, export.rows))}, out)
        return
    small_print = [
        caveats.srlg_caveat(found.planner.network),
        *caveats.traffic_caveats(found.planner.network),
        *caveats.price_caveats(found.planner.scenario),
    ]
    print(
        f"Extra cost {allocation.extra_cost_pct:.1f}%, exposure {allocation.exposure_pct:.1f}%"
        f"{'' if allocation.optimal else ' (not proven optimal)'}, choosing among the shortest "
        f"pairs of each level and D. {budget_remainder(allocation)}".strip(),
        f"({'; '.join(small_print)})",
        file=sys.stderr,
    )
    deliver(export, out)


@with_shared_options
def report(
    network: NetworkName,
    out: Annotated[Path, Option(metavar="FILE.html", help="The file to write.")],
    scope: Scope,
    inputs: Inputs,
    extra: Extra = 10.0,
    at_least: AtLeast = Floor.LINK,
) -> None:
    """Write the study as one page that opens offline and prints."""
    from dashboard.reports.briefing import Briefing
    from dashboard.reports.report import report_file

    check_out(out, [".html", ".htm"])
    check_extra(extra)
    found = scope.study(network, inputs)
    briefing = Briefing(found, Policy(Level.GEO, default_focus_km(found.distances_km)))
    write_atomically(out, report_file(briefing, extra, Level(at_least)))
