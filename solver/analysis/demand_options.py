"""All that a demand can be given: its link-disjoint pair and its frontier, priced and weighed."""

import math
from dataclasses import dataclass, replace

from pydantic import TypeAdapter

from solver.compute.keys import content_key
from solver.network.model import Demand
from solver.planning.plan import Level, Plan, Policy
from solver.planning.planner import Planner
from solver.planning.risk import weighed
from solver.planning.scenario import Engine
from solver.routing.problem import EPSILON_KM


@dataclass(frozen=True, slots=True)
class Offer:
    plan: Plan

    @property
    def exposure(self) -> float:
        return self.plan.exposure


@dataclass(frozen=True, slots=True)
class DemandOptions:
    """`steps` rise in D. `bottleneck` is the node nearest to where the widest pair comes closest."""

    link: Offer
    steps: tuple[Offer, ...]
    widest_proven: bool
    bottleneck: str | None

    def offer(self, policy: Policy) -> Offer:
        """The offer that answers a policy; its plan still names the step, and not the policy."""
        if policy.level == Level.LINK:
            return self.link
        wanted_km = (policy.d_km or 0) - EPSILON_KM
        return next(
            (step for step in self.steps if wanted_km <= (step.plan.policy.d_km or 0)),
            self.steps[-1],
        )

    def is_proven(self, policy: Policy) -> bool:
        plan = self.offer(policy).plan
        past_widest = (policy.d_km or 0) > (plan.policy.d_km or 0) + EPSILON_KM
        return plan.optimal and (self.widest_proven or not past_widest)

    def plan(self, policy: Policy) -> Plan:
        return replace(self.offer(policy).plan, policy=policy, optimal=self.is_proven(policy))


_OPTIONS = TypeAdapter(DemandOptions)


@dataclass(frozen=True, slots=True)
class OptionsTask:
    radius_km: float

    def _key(self, planner: Planner, demand: Demand) -> str:
        return f"options {content_key(planner.router.keys.plan, float(self.radius_km), demand)}"

    def recall(self, planner: Planner, demand: Demand) -> DemandOptions | None:
        known = planner.cache.get(self._key(planner, demand))
        return _OPTIONS.validate_python(known) if known else None

    def run(self, planner: Planner, demand: Demand) -> DemandOptions:
        if known := self.recall(planner, demand):
            return known
        steps = planner.frontier(demand)
        link, _, widest = planner.plan(demand, [math.inf])
        offers = [Offer(weighed(planner, plan, self.radius_km)) for plan in (link, *steps)]
        approach = planner.closest_approach(widest)
        bottleneck = planner.nearest_node(approach.positions) if approach else None
        options = DemandOptions(offers[0], tuple(offers[1:]), widest.optimal, bottleneck)
        # Where HiGHS failed, the next run should try again.
        if planner.scenario.settings.engine == Engine.AUTO or all(
            each.plan.optimal for each in offers
        ):
            planner.cache.set(self._key(planner, demand), _OPTIONS.dump_python(options))
        return options
