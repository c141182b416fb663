"""The Trade-off page's selection as a study, as far as that is solved."""

from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.memory import remembered_once_found
from dashboard.reports.briefing import Briefing
from dashboard.selection import Selection
from dashboard.widgets.jobs import JobSlot, Report, demand_progress
from dashboard.workspace import (
    demands_within_limit,
    distance_of,
    distances_of,
    planner_for,
    radius_of,
    srlg_choice,
)
from solver.analysis.budget import MOST_EXTRA_PCT
from solver.analysis.demand_options import DemandOptions, OptionsTask
from solver.analysis.study import Study, solve_options
from solver.errors import InputError
from solver.planning.builder import default_instance_count
from solver.planning.plan import Level, Policy
from solver.planning.planner import Planner

MOST_INSTANCES = 30
DEFAULT_EXTRA_PCT = 10.0


@dataclass(frozen=True)
class StudyQuestion:
    instances: dict[str, Planner]
    distances_km: tuple[float, ...]
    focus: Policy
    radius_km: float

    @classmethod
    def of(cls, selection: Selection) -> "StudyQuestion":
        planner, first = planner_for(selection), srlg_choice(selection)
        instances = {"own": planner}
        if first.isdigit():
            count = selection.number(
                "instances",
                "The number of instances",
                1,
                MOST_INSTANCES,
                default_instance_count(planner.network),
            )
            seeds = map(str, range(int(first), int(first) + int(count)))
            instances = {
                seed: planner_for(Selection(selection.values | {"srlgs": seed})) for seed in seeds
            }
        distances_km = distances_of(selection, planner)
        focus_km = distance_of(selection, planner)
        every_km = tuple(sorted({*distances_km, focus_km}))
        return cls(instances, every_km, Policy(Level.GEO, focus_km), radius_of(selection, planner))

    def briefing(self) -> Briefing | None:
        """Of the instances that are solved, from the first on."""
        all_options = {}
        for name, planner in self.instances.items():
            if (solved := _solved_options(planner, self.radius_km)) is None:
                break
            all_options[name] = solved
        first = next(iter(self.instances.values()))
        return (
            Briefing(Study(first, all_options, self.distances_km, self.radius_km), self.focus)
            if all_options
            else None
        )

    def solved_count(self) -> int:
        briefing = self.briefing()
        return len(briefing.study.all_options) if briefing else 0


@remembered_once_found(MOST_INSTANCES)
def _solved_options(planner: Planner, radius_km: float) -> Sequence[DemandOptions] | None:
    all_options = []
    for demand in demands_within_limit(planner):
        if (options := OptionsTask(radius_km).recall(planner, demand)) is None:
            return None
        all_options.append(options)
    return all_options


def solved_briefing(selection: Selection) -> Briefing:
    if (briefing := StudyQuestion.of(selection).briefing()) is None:
        raise InputError("The study is not solved yet.")
    return briefing


def budget_of(selection: Selection) -> tuple[float, Level]:
    extra_pct = selection.number(
        "extra", "The extra budget in percent", 0, MOST_EXTRA_PCT, DEFAULT_EXTRA_PCT
    )
    return extra_pct, Level(selection.choice("at_least", [Level.LINK, Level.SRLG], Level.LINK))


def solve_study(selection: Selection, report: Report) -> None:
    question = StudyQuestion.of(selection)
    solve_options(
        question.instances,
        demands_within_limit(planner_for(selection)),
        question.radius_km,
        None,
        demand_progress(report),
    )


STUDY = JobSlot("study", solve_study, retry_label="Resume")
