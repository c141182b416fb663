"""A study as a manager reads it. The Trade-off page and the report both show this."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from dashboard.charts import study as charts
from dashboard.charts.bottlenecks import bottleneck_map
from dashboard.charts.theme import Figure
from dashboard.wording import percent
from solver.analysis.budget import Allocation, Budget
from solver.analysis.study import Study
from solver.errors import counted
from solver.planning.plan import Level, Policy
from solver.planning.rows import end_rule


def _exposure_change(exposure_pct: float) -> str:
    if math.isnan(exposure_pct) or abs(exposure_pct - 100) < 0.5:
        return "leaves exposure as it is"
    return (
        f"{'cuts' if exposure_pct < 100 else 'raises'} exposure by {abs(100 - exposure_pct):.0f}%"
    )


@dataclass(frozen=True)
class Briefing:
    """`focus` is the policy that the headline speaks of; it is one of the study's."""

    study: Study
    focus: Policy

    @property
    def headline(self) -> str:
        figures, label = self.study.summary[self.focus], self.focus.label
        aim = "as far apart as they can be" if self.focus.d_km == math.inf else label
        cost = figures["cost_pct"]
        price = (
            "no more"
            if abs(cost) < 0.05
            else f"{percent(abs(cost))[1:]} {'more' if cost > 0 else 'less'}"
        )
        return (
            f"Keeping routes {aim} costs {price} and {_exposure_change(figures['exposure_pct'])}."
        )

    @property
    def scope(self) -> str:
        study = self.study
        risks = counted(len(study.planner.network.srlgs), "SRLG")
        if "own" not in study.all_options:
            count = len(study.all_options)
            risks = (
                f"the mean of {count} generated SRLG instances"
                if count > 1
                else f"SRLG instance {next(iter(study.all_options))}"
            )
        parts = [
            f"{counted(len(study.first_options), 'demand')} on {study.planner.network.name}",
            risks,
            f"disasters of {study.radius_km:g} km radius",
            f"end rule: {end_rule(study.planner.scenario.settings.end_radius_km)}",
        ]
        if study.left_out:
            parts.append(f"{counted(study.left_out, 'demand')} left out for having no cost")
        if study.unproven:
            parts.append(f"{counted(study.unproven, 'demand')} not proven optimal")
        if any(node.estimated for node in study.planner.network.nodes):
            parts.append("some node positions are estimates")
        return " · ".join(parts)

    @property
    def tiles(self) -> list[tuple[str, str, str, str]]:
        """Value, caption, glossary entry and style."""
        figures = self.study.summary[self.focus]
        exposure = "–" if math.isnan(figures["exposure_pct"]) else f"{figures['exposure_pct']:.0f}%"
        reach = "have a route" if self.focus.d_km == math.inf else f"reach {self.focus.d_km:g} km"
        return [
            (percent(figures["cost_pct"]), "transponder cost", "Cost", "cost"),
            (exposure, "of the exposure is left", "Exposure", "exposure"),
            (percent(figures["backup_pct"]), "backup path length", "Backup path", "backup"),
            (f"{figures['reached_pct']:.0f}%", f"of demands {reach}", "Dmax", ""),
            (f"{figures['sharing_pct']:.0f}%", "still share a risk", "SRLGs", "risk"),
        ]

    def figures(self) -> dict[str, Figure]:
        study, focus = self.study, self.focus
        budgets = [Budget(all_options) for all_options in study.compared.values()]
        distance_km = focus.d_km or 0
        where = (
            "separation is capped"
            if distance_km == math.inf
            else f"traffic cannot be {focus.label}"
        )
        return {
            "main": charts.cost_against_exposure("What the money buys", study, budgets, focus),
            "lengths": charts.length_increase(study),
            "costs": charts.cost_increase(study),
            "curve": charts.cost_against_distance(study, focus),
            "reach": charts.demands_apart(study, focus),
            "places": bottleneck_map(
                f"Where {where}", study.planner.geometry, study.bottlenecks(distance_km)
            ),
        }

    @cached_property
    def first_instance(self) -> Study:
        """A budget is spent, and a demand is routed, on one set of SRLGs."""
        return replace(self.study, all_options=dict([next(iter(self.study.all_options.items()))]))

    @property
    def instance_name(self) -> str:
        name = next(iter(self.study.all_options))
        return "" if name == "own" else f" (SRLG instance {name})"

    def budget_sentence(self, extra_pct: float, allocation: Allocation) -> str:
        best = "The best use of" if allocation.optimal else "The best use found (not proven) of"
        return (
            f"{best} {extra_pct:g}% more {_exposure_change(allocation.exposure_pct)}, with "
            f"{counted(len(allocation.upgrades), 'upgrade')}. Of {len(allocation.plans):,} "
            "demands, "
            f"{allocation.sharing:,} would still share a risk."
        )

    def budget_figure(self, budget: Budget, allocation: Allocation | None) -> Figure:
        title = f"This budget against one rule for all{self.instance_name}"
        return charts.cost_against_exposure(
            title, self.first_instance, [budget], self.focus, allocation
        )

    def dearest_demands(self) -> list[dict[str, Any]]:
        """The first instance's demands at the policy in focus, by what they add to the cost."""
        rows: list[dict[str, Any]] = []
        for options in self.study.first_options:
            plan, before = (
                options.offer(self.focus).plan,
                options.offer(Policy(Level.LINK)).plan.cost,
            )
            extra = None if plan.cost is None or before is None else plan.cost - before
            rows.append(
                {
                    "source": plan.demand.source,
                    "target": plan.demand.target,
                    "gbps": plan.demand.gbps,
                    "cost": plan.cost,
                    "extra": extra,
                    "extra_pct": 100 * extra / before if extra is not None and before else None,
                    "separation_km": plan.separation_km,
                    "widest_km": plan.max_separation_km,
                    "shared": len(plan.shared_srlgs),
                }
            )
        return sorted(rows, key=lambda row: math.inf if row["extra"] is None else -row["extra"])
