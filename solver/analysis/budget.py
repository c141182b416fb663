"""The best use of a budget among each demand's offers, so that exposure is least."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from solver.analysis.demand_options import DemandOptions, Offer
from solver.errors import InputError, require_range
from solver.network.geometry.surface import Floats
from solver.planning.plan import Level, Plan, Policy, askable_km

MOST_EXTRA_PCT = 10_000.0
EPSILON_PCT = 1e-9


def check_extra(extra_pct: float) -> None:
    require_range("The extra budget in percent", extra_pct, 0, MOST_EXTRA_PCT)


@dataclass(frozen=True, slots=True)
class Upgrade:
    """A demand that leaves its link-disjoint pair; both figures are points of the network's."""

    plan: Plan
    extra_cost_pct: float
    exposure_saved_pct: float

    @property
    def value(self) -> float:
        """Exposure saved for each point of cost; what costs nothing comes first."""
        return (
            self.exposure_saved_pct / self.extra_cost_pct
            if self.extra_cost_pct > EPSILON_PCT
            else math.inf
        )


@dataclass(frozen=True, slots=True)
class Allocation:
    """`plans` has every demand, also the `left_out` ones, which have no cost to compare."""

    plans: list[Plan]
    upgrades: list[Upgrade]
    extra_cost_pct: float
    exposure_pct: float
    left_out: int
    optimal: bool

    @property
    def sharing(self) -> int:
        """Demands that still share an SRLG, which exposure does not count."""
        return sum(bool(plan.shared_srlgs) for plan in self.plans)


class Budget:
    """With `at_least` SRLG-disjoint, no demand may keep its link-disjoint pair."""

    def __init__(self, all_options: Sequence[DemandOptions], at_least: Level = Level.LINK) -> None:
        self._all_options = all_options
        self._at_least = at_least
        self._candidates: dict[int, list[Offer]] = {}
        for index, options in enumerate(all_options):
            offers = (
                [options.link, *options.steps] if at_least == Level.LINK else list(options.steps)
            )
            priced = [offer for offer in offers if offer.plan.cost is not None]
            if priced and options.link.plan.cost is not None:
                self._candidates[index] = _undominated(priced)
        if not self._candidates:
            raise InputError("No demand has a cost, so there is no budget to spend.")
        baselines = [all_options[index].link for index in self._candidates]
        self._cost_point = sum(offer.plan.cost or 0 for offer in baselines) / 100
        self._exposure_point = sum(offer.exposure for offer in baselines) / 100 or 1.0

    def _cost(self, offer: Offer) -> float:
        return (offer.plan.cost or 0) / self._cost_point

    def _exposure(self, offer: Offer) -> float:
        return offer.exposure / self._exposure_point

    @cached_property
    def curve(self) -> tuple[Floats, Floats]:
        """Extra cost and exposure in percent. Each point is the optimum for its own cost."""
        cheapest = [offers[0] for offers in self._candidates.values()]
        moves = [
            (self._cost(two) - self._cost(one), self._exposure(two) - self._exposure(one))
            for offers in self._candidates.values()
            for one, two in pairwise(_convex(offers))
        ]
        moves.sort(key=lambda move: move[1] / move[0])
        start = sum(map(self._cost, cheapest)) - 100, sum(map(self._exposure, cheapest))
        costs, exposures = np.cumsum([start, *moves], axis=0).T
        return costs, exposures

    @property
    def least_pct(self) -> float:
        return float(self.curve[0][0])

    def spend(self, extra_pct: float, time_limit_s: float) -> Allocation:
        check_extra(extra_pct)
        if extra_pct < self.least_pct - EPSILON_PCT:
            raise InputError(
                "Keeping every demand SRLG-disjoint takes at least "
                f"{math.ceil(100 * self.least_pct - 1e-7) / 100:.2f}% more, and the budget is "
                f"{extra_pct:g}%."
            )
        chosen, optimal = self._solve(extra_pct, time_limit_s)
        plans, upgrades = [], []
        for index, options in enumerate(self._all_options):
            offer = chosen.get(index) or options.offer(Policy(self._at_least))
            plans.append(_named(options, offer))
            if index in chosen and offer is not options.link:
                cost = self._cost(offer) - self._cost(options.link)
                saved = self._exposure(options.link) - self._exposure(offer)
                if abs(cost) + abs(saved) > EPSILON_PCT:
                    upgrades.append(Upgrade(plans[-1], cost, saved))
        upgrades.sort(key=lambda upgrade: (-upgrade.value, -upgrade.exposure_saved_pct))
        all_proven = all(
            options.widest_proven
            and all(each.plan.optimal for each in (options.link, *options.steps))
            for options in self._all_options
        )
        return Allocation(
            plans,
            upgrades,
            sum(map(self._cost, chosen.values())) - 100,
            sum(map(self._exposure, chosen.values())),
            len(self._all_options) - len(chosen),
            optimal and all_proven,
        )

    def _solve(self, extra_pct: float, time_limit_s: float) -> tuple[dict[int, Offer], bool]:
        """A multiple-choice knapsack. Should HiGHS find nothing, each demand gets its cheapest."""
        import pyomo.environ as pyo

        from solver.routing.ilp import highs

        chosen = {index: offers[0] for index, offers in self._candidates.items()}
        dearer = {
            (index, rank): offer
            for index, offers in self._candidates.items()
            for rank, offer in enumerate(offers)
            if rank
        }
        if not dearer:
            return chosen, True
        model = pyo.ConcreteModel("Budget")
        model.take = pyo.Var(list(dearer), domain=pyo.Binary)
        model.one_each = pyo.ConstraintList()
        for index, offers in self._candidates.items():
            if len(offers) > 2:
                model.one_each.add(
                    sum(model.take[index, rank] for rank in range(1, len(offers))) <= 1
                )
        cost, exposure = (
            pyo.quicksum(
                (figure(offer) - figure(chosen[key[0]])) * model.take[key]
                for key, offer in dearer.items()
            )
            for figure in (self._cost, self._exposure)
        )
        model.within = pyo.Constraint(expr=cost <= extra_pct - self.least_pct + EPSILON_PCT)
        model.objective = pyo.Objective(expr=exposure)
        result = highs.solve(model, time_limit_s)
        if result.has_solution:
            chosen |= {
                key[0]: offer for key, offer in dearer.items() if model.take[key].value > 0.5
            }
        return chosen, result.termination == highs.Termination.OPTIMAL


def _undominated(offers: list[Offer]) -> list[Offer]:
    """Cheapest first, each less exposed than the one before; of equals, the one sharing less."""
    kept: list[Offer] = []
    for offer in sorted(
        offers, key=lambda each: (each.plan.cost, each.exposure, len(each.plan.shared_srlgs))
    ):
        if not kept or offer.exposure < kept[-1].exposure:
            kept.append(offer)
    return kept


def _convex(offers: list[Offer]) -> list[Offer]:
    """The offers on the lower hull, where each further unit of cost saves less than the last."""

    def slope(one: Offer, two: Offer) -> float:
        return (two.exposure - one.exposure) / ((two.plan.cost or 0) - (one.plan.cost or 0))

    hull: list[Offer] = []
    for offer in offers:
        while len(hull) > 1 and slope(hull[-2], hull[-1]) >= slope(hull[-1], offer):
            hull.pop()
        hull.append(offer)
    return hull


def _named(options: DemandOptions, offer: Offer) -> Plan:
    """The plan under a level and a D with which `plan` gives the same pair."""
    if offer is options.link:
        return offer.plan
    if offer is options.steps[0]:
        return replace(offer.plan, policy=Policy(Level.SRLG))
    before = next(one for one, two in pairwise(options.steps) if two is offer)
    distance_km = askable_km(before.plan.policy.d_km or 0, offer.plan.policy.d_km or 0)
    return replace(offer.plan, policy=Policy(Level.GEO, distance_km))
