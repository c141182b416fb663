"""The Audit page's selection as circuits, and what is found of them."""

from dataclasses import dataclass
from functools import lru_cache

from dashboard.selection import Selection
from dashboard.widgets.jobs import JobSlot, Report, demand_progress
from dashboard.widgets.uploads import kept_file
from dashboard.workspace import distance_of, planner_for, trench_of
from solver.analysis.audit import CircuitAudit, audit, demands_of_circuits
from solver.compute.batch import plan_all
from solver.formats.tables.circuits import Circuit, CircuitReader, read_circuits
from solver.planning.planner import Planner

DRAWN = "On the map"
ROLES = "active", "backup"


@lru_cache(maxsize=2)
def _uploaded_circuits(planner: Planner, key: str) -> tuple[list[Circuit], list[str]]:
    warnings: list[str] = []
    return read_circuits(kept_file(key), planner.geometry, warnings), warnings


_audits = lru_cache(maxsize=4)(audit)


@dataclass(frozen=True)
class Review:
    planner: Planner
    listed: tuple[Circuit, ...]
    drawn: tuple[Circuit, ...]
    warnings: list[str]
    distance_km: float
    trench_m: float | None

    @classmethod
    def of(cls, selection: Selection) -> "Review":
        planner, texts = planner_for(selection), [selection.text(role) for role in ROLES]
        listed, warnings = (
            _uploaded_circuits(planner, selection.text("circuits"))
            if selection.text("circuits")
            else ([], [])
        )
        drawn = (CircuitReader(planner.geometry).circuit(DRAWN, texts),) * any(texts)
        return cls(
            planner,
            tuple(listed),
            drawn,
            warnings,
            distance_of(selection, planner),
            trench_of(selection),
        )

    @property
    def circuits(self) -> tuple[Circuit, ...]:
        return self.drawn + self.listed

    def is_solved(self) -> bool:
        return all(map(self.planner.is_solved, demands_of_circuits(self.planner, self.circuits)))

    def audits(self) -> list[CircuitAudit]:
        found = [
            each
            for part in (self.drawn, self.listed)
            for each in _audits(self.planner, part, self.distance_km, self.trench_m)
        ]
        return sorted(found, key=lambda audited: audited.badness, reverse=True)


def solve_circuits(selection: Selection, report: Report) -> None:
    review = Review.of(selection)
    demands = demands_of_circuits(review.planner, review.circuits)
    plan_all(review.planner, demands, progress=demand_progress(report))


AUDIT = JobSlot("audit", solve_circuits, poll_ms=100)
