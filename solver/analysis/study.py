"""What protection costs and gives a whole network, over several SRLG instances."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np
import pandas as pd

from solver.analysis.demand_options import DemandOptions, OptionsTask
from solver.analysis.protection import (
    JOINED,
    Findings,
    count_findings,
    stays_apart,
    whole_separation_km,
)
from solver.compute.batch import Progress, run_all
from solver.compute.workers import Workers
from solver.errors import InputError, require_range
from solver.network.geometry.surface import Floats
from solver.network.hazards.anywhere import check_radius
from solver.network.model import Demand
from solver.planning.export import Export
from solver.planning.finding import Finding
from solver.planning.plan import Level, Plan, Policy, policies
from solver.planning.planner import Planner
from solver.planning.provenance import provenance
from solver.planning.rows import Row, end_rule, plan_row, policy_cells
from solver.routing.problem import EPSILON_KM

MOST_INSTANCES = 1000
INCREASES = "active", "backup", "total", "cost"
CURVE_POINTS = 241


def instances_of(
    planner: Planner, count: int, first_seed: int = 1, chi_km: float | None = None
) -> dict[str, Planner]:
    """Generated instances by their seed; for a count of 0, the planner's own SRLGs."""
    require_range("The number of instances", count, 0, MOST_INSTANCES)
    seeds = range(first_seed, first_seed + count)
    return {str(seed): planner.instance(seed, chi_km) for seed in seeds} or {"own": planner}


@dataclass(frozen=True)
class Study:
    """`all_options` holds each instance's options by its name; `planner` is the first instance's."""

    planner: Planner
    all_options: dict[str, Sequence[DemandOptions]]
    distances_km: tuple[float, ...]
    radius_km: float

    @cached_property
    def policies(self) -> list[Policy]:
        return policies(self.distances_km)

    @property
    def first_options(self) -> Sequence[DemandOptions]:
        return next(iter(self.all_options.values()))

    @cached_property
    def compared(self) -> dict[str, list[DemandOptions]]:
        """Only demands that have a cost at every level count towards a total."""
        compared = {
            name: [
                options
                for options in all_options
                if all(options.offer(each).plan.cost is not None for each in self.policies)
            ]
            for name, all_options in self.all_options.items()
        }
        if not all(compared.values()):
            raise InputError(
                "No demand has a cost at every level, so there is nothing to compare. "
                "Check that the nodes are connected, and that a transponder reaches across the "
                "links."
            )
        return compared

    @property
    def left_out(self) -> int:
        """In the instance that leaves out the most."""
        return len(self.first_options) - min(map(len, self.compared.values()))

    @cached_property
    def unproven(self) -> int:
        """Demands that are not proven optimal at some level in some instance."""
        all_options = (options for each in self.all_options.values() for options in each)
        return len(
            {
                options.link.plan.demand
                for options in all_options
                if not all(map(options.is_proven, self.policies))
            }
        )

    @cached_property
    def summary(self) -> dict[Policy, dict[str, float]]:
        """Ratios of sums against `link`, then their mean and deviation (`_sd`) over instances."""
        totals = pd.DataFrame(
            [
                (name, index, *_totals(all_options, policy))
                for name, all_options in self.compared.items()
                for index, policy in enumerate(self.policies)
            ],
            columns=["instance", "policy", *INCREASES, "exposure", "reached", "sharing"],
        ).set_index(["instance", "policy"])
        against = [*INCREASES, "exposure"]
        baseline = totals.xs(0, level="policy")[against].replace(0, math.nan)
        totals[against] = 100 * totals[against].div(baseline, level="instance")
        totals[list(INCREASES)] -= 100
        by_policy = totals.groupby("policy")
        means, deviations = by_policy.mean(), by_policy.std().fillna(0)
        return {
            policy: {
                f"{column}_{ending}": float(table[column][index])
                for column in totals.columns
                for ending, table in (("pct", means), ("sd", deviations))
            }
            for index, policy in enumerate(self.policies)
        }

    @cached_property
    def _plans(self) -> dict[Policy, list[list[Plan]]]:
        return {}

    def plans(self, policy: Policy) -> list[list[Plan]]:
        """For each instance, every demand's plan, also of those that totals leave out."""
        if policy not in self._plans:
            self._plans[policy] = [
                [options.plan(policy) for options in each] for each in self.all_options.values()
            ]
        return self._plans[policy]

    def findings(self, policy: Policy) -> list[Findings]:
        """For each instance."""
        return [count_findings(plans) for plans in self.plans(policy)]

    def apart_pct(self, policy: Policy) -> float:
        """Of all demands. Unlike `reached_pct`, it counts no pair that meets between its ends."""
        return 100 * fmean(stays_apart(plan) for each in self.plans(policy) for plan in each)

    def sharing_pct(self, policy: Policy) -> float:
        """Of all demands, those whose paths share a link, a node, a trench or an SRLG."""
        sharing = *JOINED, Finding.SHARED_SRLG
        return 100 * fmean(plan.finding in sharing for each in self.plans(policy) for plan in each)

    def mean_findings(self, policy: Policy) -> dict[Finding, float]:
        """Demands with each finding, as a mean over the instances."""
        findings = self.findings(policy)
        return {finding: fmean(each[finding].demands for each in findings) for finding in Finding}

    def summary_rows(self) -> list[Row]:
        facts: Row = {
            "instances": len(self.all_options),
            "demands": len(self.first_options),
            "left_out": self.left_out,
            "unproven": self.unproven,
            "radius_km": float(self.radius_km),
            "end_rule": end_rule(self.planner.scenario.settings.end_radius_km),
        }
        return [
            policy_cells(policy)
            | {name: None if math.isnan(value) else value for name, value in figures.items()}
            | facts
            | {"apart_pct": self.apart_pct(policy)}
            | {f"{finding}_demands": mean for finding, mean in self.mean_findings(policy).items()}
            for policy, figures in self.summary.items()
        ]

    def demand_rows(self) -> list[Row]:
        return [
            {
                "instance": name,
                **plan_row(options.plan(policy), "danger_km2"),
            }
            for name, all_options in self.all_options.items()
            for options in all_options
            for policy in self.policies
        ]

    @property
    def origin(self) -> Row:
        seeds = [int(name) for name in self.all_options if name.isdigit()]
        return provenance(self.planner.scenario, seeds=seeds)

    def export(self, *names: str) -> Export:
        """Of the tables `summary` and `rows`."""
        makers = {"summary": self.summary_rows, "rows": self.demand_rows}
        tables = {name: makers[name]() for name in names}
        return Export(self.planner.network.name, tables, origin=self.origin)

    @cached_property
    def grid_km(self) -> Floats:
        """Values of D from 0 to a little past the widest separation of any demand."""
        widest_km = max(
            options.steps[-1].plan.separation_km or 0
            for all_options in self.compared.values()
            for options in all_options
        )
        return np.linspace(0, 1.03 * widest_km or 1, CURVE_POINTS)

    def cost_curves(self) -> Floats:
        """For each instance, the extra cost in percent at each D of the grid."""
        curves = []
        for all_options in self.compared.values():
            costs, baseline = np.zeros(CURVE_POINTS), 0.0
            for options in all_options:
                prices = [step.plan.cost for step in options.steps]
                if None not in prices:
                    edges_km = [
                        (step.plan.policy.d_km or 0) + EPSILON_KM for step in options.steps[:-1]
                    ]
                    costs += np.array(prices, dtype=float)[np.searchsorted(edges_km, self.grid_km)]
                    baseline += options.link.plan.cost or 0
            curves.append(100 * (costs / (baseline or math.nan) - 1))
        return np.array(curves)

    def share_apart(self, policy: Policy) -> Floats:
        """The percentage of all demands whose paths stay D apart, at each D of the grid."""
        plans = [plan for each in self.plans(policy) for plan in each]
        separations_km = np.sort([km for plan in plans if (km := whole_separation_km(plan))])
        apart = len(separations_km) - np.searchsorted(separations_km, self.grid_km)
        shares: Floats = 100 * apart / len(plans)
        return shares

    def bottlenecks(self, distance_km: float) -> list[tuple[str, float]]:
        """The Gb/s that cannot be this far apart, by the node where they are held together."""
        traffic: dict[str, float] = defaultdict(float)
        members = {srlg.name: srlg.links for srlg in self.planner.network.srlgs}
        for all_options in self.all_options.values():
            for options in all_options:
                widest = options.steps[-1].plan
                place = _meeting_place(widest, members) or options.bottleneck
                if place and (whole_separation_km(widest) or 0) < distance_km - EPSILON_KM:
                    traffic[place] += widest.demand.gbps / len(self.all_options)
        return sorted(traffic.items(), key=lambda entry: -entry[1])


def _meeting_place(plan: Plan, members: dict[str, tuple[str, ...]]) -> str | None:
    """The first shared node, or else the node before the first shared link or trench."""
    if plan.finding not in JOINED or not plan.active:
        return None
    links = set(plan.shared_links).union(*(members.get(name, ()) for name in plan.shared_trenches))
    steps = zip(plan.active.nodes, plan.active.links, strict=False)
    return next(iter([*plan.shared_nodes, *(node for node, link in steps if link in links)]), None)


def _totals(all_options: Sequence[DemandOptions], policy: Policy) -> list[float]:
    active_km = backup_km = cost = exposure = reached = sharing = 0.0
    for options in all_options:
        offer = options.offer(policy)
        plan = offer.plan
        assert plan.active and plan.backup and plan.cost is not None
        active_km += plan.active.km
        backup_km += plan.backup.km
        cost += plan.cost
        exposure += offer.exposure
        reached += policy.level != Level.GEO or plan.is_apart(policy.d_km)
        sharing += bool(plan.shared_srlgs)
    shares = (100 * count / len(all_options) for count in (reached, sharing))
    return [active_km, backup_km, active_km + backup_km, cost, exposure, *shares]


def solve_options(
    instances: dict[str, Planner],
    demands: Sequence[Demand],
    radius_km: float,
    workers: Workers | None,
    progress: Progress,
) -> dict[str, Sequence[DemandOptions]]:
    check_radius(radius_km)
    all_options = run_all(
        OptionsTask(radius_km), list(instances.values()), demands, workers, progress
    )
    return dict(zip(instances, all_options, strict=True))
