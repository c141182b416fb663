"""A study as one HTML file that needs no server and no network."""

from datetime import date
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from plotly.offline import get_plotlyjs

from dashboard.charts.theme import CHART_CONFIG
from dashboard.reports import caveats
from dashboard.reports.briefing import FINDING_NAMES, Briefing, shown_separation_km
from dashboard.reports.study_sentences import (
    budget_sentence,
    protection_label,
    share,
    worst_comparison,
)
from dashboard.wording import GLOSSARY, km, percent
from solver.analysis.budget import Budget
from solver.analysis.worst_place import Losses
from solver.planning.plan import Level, Policy

LISTED_ROWS = 12
TERMS = (
    "Link-disjoint",
    "SRLG-disjoint",
    "Geodiverse",
    "SRLGs",
    "Separation",
    "Reach D",
    "Exposure",
    "Cost",
)


def report_file(briefing: Briefing, extra_pct: float, at_least: Level = Level.LINK) -> bytes:
    study = briefing.study
    settings = study.planner.scenario.settings
    budget = Budget(study.first_options, at_least)
    allocation = budget.spend(extra_pct, settings.time_limit_s)
    own, baseline = briefing.find_worst()
    budget_worst = Losses(study.planner, study.radius_km).worst_gbps(allocation.plans)
    environment = Environment(autoescape=True, undefined=StrictUndefined)
    environment.filters |= {
        "km": km,
        "percent": percent,
        "share": share,
        "separation": shown_separation_km,
    }
    template = environment.from_string(Path(__file__).with_name("report.html").read_text("utf-8"))
    page = template.render(
        briefing=briefing,
        study=study,
        network=study.planner.network,
        catalogue=study.planner.scenario.catalogue,
        settings=settings,
        today=date.today().isoformat(),
        budget_sentence=budget_sentence(extra_pct, allocation),
        worst=briefing.worst_sentence(own, baseline),
        budget_worst=worst_comparison("this budget's routes", budget_worst, baseline),
        at_least=Policy(at_least).label,
        caveats=caveats,
        finding_names=FINDING_NAMES,
        protection_label=protection_label,
        upgrades=allocation.upgrades[:LISTED_ROWS],
        dearest=[row for row in briefing.dearest_demands() if row["extra"] is not None][
            :LISTED_ROWS
        ],
        terms={name: GLOSSARY[name] for name in TERMS},
        figures=briefing.figures() | {"budget": briefing.budget_figure(budget, allocation)},
        config=CHART_CONFIG | {"responsive": False},
        plotly=get_plotlyjs(),
    )
    return page.encode("utf-8")
