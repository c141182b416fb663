"""A demand's front of length against exposure, and the pair that is picked on it."""

import json
import zlib
from dataclasses import dataclass, replace
from functools import lru_cache

from solver.network.model import Demand
from solver.planning.plan import Level, Plan, Policy
from solver.planning.planner import Planner
from solver.planning.risk import front_plans
from solver.planning.scenario import Safety


@dataclass(frozen=True, slots=True)
class OnTheWay(Policy):
    """A pair of the front before its last, which no label may call the safest."""

    number: int = 1
    count: int = 1

    @property
    def label(self) -> str:
        return f"Pair {self.number} of {self.count}"


@lru_cache(maxsize=8)
def front_of(planner: Planner, demand: Demand, safety: Safety) -> list[Plan]:
    *others, safest = front = front_plans(planner, demand, safety)
    return [
        *(
            replace(plan, policy=OnTheWay(Level.SAFEST, number=number, count=len(front)))
            for number, plan in enumerate(others, 1)
        ),
        safest,
    ]


def pair_mark(plan: Plan) -> str:
    """Names a pair in the address. Its place on the front would name another once that changes."""
    paths = sorted(sorted(route.links) for route in (plan.active, plan.backup) if route)
    return f"{zlib.crc32(json.dumps(paths).encode()):x}"


def front_marks(front: list[Plan]) -> list[str]:
    """The safest needs none, so that it stays the safest when other choices change."""
    return [*map(pair_mark, front[:-1]), ""]


def picked(front: list[Plan], mark: str) -> Plan:
    return next((plan for plan in front if pair_mark(plan) == mark), front[-1])


def for_export(plan: Plan) -> Plan:
    """Its row's `level` is safest, so the note must say when the pair is not."""
    if not isinstance(plan.policy, OnTheWay):
        return plan
    note = f"{plan.policy.label} on the front of length against exposure; the last is less exposed."
    return replace(plan, notes=(note, *plan.notes))
