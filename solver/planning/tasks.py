"""Planning many demands as a batch."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.compute.batch import Progress, run_all
from solver.compute.workers import Workers
from solver.network.model import Demand
from solver.planning.plan import Plan
from solver.planning.planner import Planner
from solver.planning.request import Request


@dataclass(frozen=True, slots=True)
class PlanTask:
    distances_km: tuple[float, ...]

    def recall(self, planner: Planner, demand: Demand) -> list[Plan] | None:
        is_solved = planner.router.is_solved(Request(demand, self.distances_km))
        return self.run(planner, demand) if is_solved else None

    def run(self, planner: Planner, demand: Demand) -> list[Plan]:
        return planner.plan(demand, self.distances_km)


def plan_all(
    planner: Planner,
    demands: Sequence[Demand],
    distances_km: tuple[float, ...] = (),
    workers: Workers | None = None,
    progress: Progress = lambda done, total: None,
) -> list[Plan]:
    """Each demand's plans, in a row. The routes stay in the cache, for any other D."""
    (results,) = run_all(PlanTask(distances_km), [planner], demands, workers, progress)
    return [plan for plans in results for plan in plans]
