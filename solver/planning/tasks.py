"""Planning many demands as a batch."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.compute.batch import Progress, run_all
from solver.compute.workers import Workers
from solver.network.model import Demand
from solver.planning.plan import Plan
from solver.planning.planner import Planner
from solver.planning.request import Request
from solver.planning.risk import is_front_solved, plan_with_safest
from solver.planning.scenario import Safety


@dataclass(frozen=True, slots=True)
class PlanTask:
    distances_km: tuple[float, ...]
    safety: Safety | None = None

    def recall(self, planner: Planner, demand: Demand) -> list[Plan] | None:
        is_solved = planner.router.is_solved(Request(demand, self.distances_km))
        if is_solved and self.safety:
            is_solved = is_front_solved(planner, demand, self.safety)
        return self.run(planner, demand) if is_solved else None

    def run(self, planner: Planner, demand: Demand) -> list[Plan]:
        if self.safety:
            return plan_with_safest(planner, demand, self.distances_km, self.safety)
        return planner.plan(demand, self.distances_km)


def plan_all(
    planner: Planner,
    demands: Sequence[Demand],
    distances_km: tuple[float, ...] = (),
    workers: Workers | None = None,
    progress: Progress = lambda done, total: None,
    safety: Safety | None = None,
) -> list[Plan]:
    """Each demand's plans, in a row; with `safety`, its safest pair comes last.

    The routes stay in the cache, for any other D.
    """
    (results,) = run_all(PlanTask(distances_km, safety), [planner], demands, workers, progress)
    return [plan for plans in results for plan in plans]
