"""A study as a manager reads it. The Trade-off page and the report both show this."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from dashboard.charts import study as charts
from dashboard.charts.bottlenecks import bottleneck_map
from dashboard.charts.theme import Figure
from dashboard.reports import caveats
from dashboard.reports import study_sentences as sentences
from dashboard.reports.study_sentences import Step, share
from dashboard.wording import percent
from solver.analysis.budget import Allocation, Budget
from solver.analysis.protection import whole_separation_km
from solver.analysis.study import Study
from solver.analysis.worst_place import Losses
from solver.errors import counted
from solver.planning.finding import Finding
from solver.planning.plan import Level, Plan, Policy, floored
from solver.planning.rows import end_rule

FINDING_NAMES = {
    Finding.NO_ROUTE: "No route",
    Finding.SHARED_LINK: "Shared link",
    Finding.SHARED_NODE: "Shared node",
    Finding.SHARED_TRENCH: "Shared trench",
    Finding.SHARED_SRLG: "Shared SRLG",
    Finding.TOO_CLOSE: "Too close",
    Finding.DIVERSE: "Diverse",
}


def shown_separation_km(plan: Plan) -> float | None:
    """Rounded down, so that 14.6 km does not pass for a D of 15."""
    if (separation_km := whole_separation_km(plan)) is None:
        return None
    return floored(separation_km, 2) if separation_km < 1 else math.floor(round(separation_km, 5))


@dataclass(frozen=True)
class Briefing:
    """`focus` is the policy that the headline speaks of; it is one of the study's."""

    study: Study
    focus: Policy

    @property
    def headline(self) -> str:
        study, focus, distance_km = self.study, self.focus, self.focus.d_km or 0
        srlg, geo = (Step.of(study.summary[policy]) for policy in (Policy(Level.SRLG), focus))
        # Instances differ in which trenches they can avoid, so the worst of them speaks.
        findings = max(study.findings(focus), key=lambda each: each[Finding.SHARED_TRENCH].demands)
        level_name = sentences.srlg_level_name(study.planner.network)
        # Without SRLGs, the first sentence has said what is shared.
        sharing_pct = 0 if caveats.lacks_srlgs(study.planner.network) else study.sharing_pct(focus)
        parts = [
            sentences.unprotected_sentence(findings, study.left_out),
            sentences.gain_sentence(level_name, srlg, geo, distance_km),
            sentences.reach_sentence(study.apart_pct(focus), sharing_pct, distance_km),
        ]
        return " ".join(filter(None, parts))

    @property
    def scope(self) -> str:
        study, network = self.study, self.study.planner.network
        parts = [f"{counted(len(study.first_options), 'demand')} on {network.name}"]
        if len(study.all_options) > 1:
            parts.append(f"the mean of {len(study.all_options)} SRLG instances")
        elif "own" not in study.all_options:
            parts.append(f"SRLG instance {next(iter(study.all_options))}")
        parts += [
            caveats.srlg_caveat(network),
            *caveats.traffic_caveats(network),
            *caveats.price_caveats(study.planner.scenario),
            f"disasters of {study.radius_km:g} km radius",
            f"end rule: {end_rule(study.planner.scenario.settings.end_radius_km)}",
        ]
        if study.left_out:
            parts.append(f"{counted(study.left_out, 'demand')} left out of cost and exposure")
        if study.unproven:
            parts.append(f"{counted(study.unproven, 'demand')} not proven optimal")
        return " · ".join(parts + caveats.position_caveats(network))

    @property
    def tiles(self) -> list[tuple[str, str, str, str]]:
        """Value, caption, glossary entry and style."""
        study, focus = self.study, self.focus
        figures, reach = study.summary[focus], sentences.reach_words(focus.d_km or 0)
        sharing = "share a link, site or SRLG"
        if caveats.lacks_srlgs(study.planner.network):
            shared = "link, site or trench" if study.planner.network.srlgs else "link or site"
            sharing = f"share a {shared}; no SRLGs given"
        return [
            (percent(figures["cost_pct"]), "transponder cost", "Cost", "cost"),
            (share(figures["exposure_pct"]), "of the exposure is left", "Exposure", "exposure"),
            (percent(figures["backup_pct"]), "backup path length", "Backup path", "backup"),
            (share(study.apart_pct(focus)), f"of demands {reach}", "Reach D", ""),
            (share(study.sharing_pct(focus)), sharing, "SRLGs", "risk"),
        ]

    @property
    def finding_counts(self) -> str:
        counts = self.study.mean_findings(self.focus)
        parts = (
            f"{FINDING_NAMES[finding]} {round(count, 1):,g}"
            for finding, count in counts.items()
            if count
        )
        return f"Demands by their worst finding: {' · '.join(parts)}"

    def _first_plans(self, policy: Policy) -> list[Plan]:
        return self.first_instance.plans(policy)[0]

    def find_worst(self) -> tuple[float, float]:
        """The first instance's routes in focus, and its link-disjoint ones, each at their worst."""
        losses = Losses(self.study.planner, self.study.radius_km)
        own, baseline = (
            losses.worst_gbps(self._first_plans(each)) for each in (self.focus, Policy(Level.LINK))
        )
        return own, baseline

    def worst_sentence(self, own: float, baseline: float) -> str:
        return sentences.worst_comparison(
            f"the geodiverse routes{self.instance_name}", own, baseline
        )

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

    def budget_figure(self, budget: Budget, allocation: Allocation | None) -> Figure:
        title = f"This budget against one rule for all{self.instance_name}"
        return charts.cost_against_exposure(
            title, self.first_instance, [budget], self.focus, allocation
        )

    def dearest_demands(self) -> list[dict[str, Any]]:
        """The first instance's demands at the policy in focus, by what they add to the cost."""
        rows: list[dict[str, Any]] = []
        for options in self.study.first_options:
            plan, before = options.plan(self.focus), options.link.plan.cost
            extra = None if plan.cost is None or before is None else plan.cost - before
            rows.append(
                {
                    "source": plan.demand.source,
                    "target": plan.demand.target,
                    "gbps": plan.demand.gbps,
                    "cost": plan.cost,
                    "extra": extra,
                    "extra_pct": 100 * extra / before if extra is not None and before else None,
                    "finding": FINDING_NAMES[plan.finding],
                    "separation_km": shown_separation_km(plan),
                    "widest_km": shown_separation_km(options.steps[-1].plan),
                }
            )
        return sorted(rows, key=lambda row: math.inf if row["extra"] is None else -row["extra"])
