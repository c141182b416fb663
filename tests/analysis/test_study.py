import csv
import json
import math
import random
import statistics
from dataclasses import replace
from itertools import product

import numpy as np
import openpyxl
import pytest

from solver import Demand, InputError, Transponder, load_network
from solver.analysis import demand_options as options_module
from solver.analysis.budget import Budget
from solver.analysis.demand_options import OptionsTask
from solver.analysis.study import Study
from solver.network.geometry.surface import EARTH_RADIUS_KM
from solver.planning.plan import Level, Policy
from solver.planning.planner import Planner
from solver.planning.scenario import Scenario
from solver.routing.search import engine
from tests.builders import MARKUP, danger_km2, hostile_tables, network_of, write_tables


@pytest.fixture(scope="module")
def polska():
    planner = Planner(Scenario(load_network("polska"))).instance(2)
    return planner, [OptionsTask(50).run(planner, demand) for demand in planner.network.demands]


def test_the_danger_zone_of_one_line_is_its_band_less_the_two_ends():
    planner = Planner(Scenario(network_of({"S": (0, 0), "T": (5, 0)}, [("S", "T"), ("S", "T")])))
    length_km = math.radians(5) * EARTH_RADIUS_KM
    found = planner.plan(planner.demand("S", "T"), [])[0]
    assert danger_km2(planner, found, 40) == pytest.approx(
        80 * length_km - math.pi * 40**2, rel=0.002
    )


def test_the_summary_is_the_ratio_of_sums_of_plan_rows(run):
    increases = []
    for seed in (1, 2, 3):
        rows = run("plan", "polska", "--srlg-seed", seed, "--d", 100).rows
        sums = {
            level: sum(float(row["cost"]) for row in rows if row["level"] == level)
            for level in ("link", "geo")
        }
        increases.append(100 * (sums["geo"] / sums["link"] - 1))
    link, _, geo = run("study", "polska", "--instances", 3, "--d", 100).rows
    assert (link["cost_pct"], link["exposure_pct"]) == ("0.000", "100.000")
    assert float(geo["cost_pct"]) == pytest.approx(statistics.mean(increases), abs=0.01)
    assert float(geo["cost_sd"]) == pytest.approx(statistics.stdev(increases), abs=0.01)


def test_a_new_distance_solves_nothing_and_a_new_instance_only_itself(run, monkeypatch):
    run("study", "polska", "--instances", 1, "--d", 50, "--workers", 1)
    solves = []
    real = engine.frontier
    monkeypatch.setattr(engine, "frontier", lambda *arguments: solves.append(1) or real(*arguments))
    with monkeypatch.context() as patch:
        patch.setattr(options_module, "weighed", None)
        assert (
            len(run("study", "polska", "--instances", 1, "--d", "50,80", "--workers", 1).rows) == 4
        )
    assert run("study", "polska", "--instances", 2, "--workers", 1).code == 0
    assert len(solves) == 66


def test_curves_agree_with_the_summary_and_options_with_plans(polska):
    planner, all_options = polska
    distance_km = float(Study(planner, {"2": all_options}, (), 50).grid_km[130])
    study = Study(planner, {"2": all_options}, (distance_km,), 50)
    policy = Policy(Level.GEO, distance_km)
    assert study.cost_curves()[0, 130] == pytest.approx(study.summary[policy]["cost_pct"])
    assert study.share_apart(Policy(Level.GEO, math.inf))[130] == pytest.approx(
        study.summary[policy]["reached_pct"]
    )
    plans = [planner.plan(options.link.plan.demand, [distance_km])[2] for options in all_options]
    assert [options.plan(policy) for options in all_options] == plans
    short_gbps = sum(each.demand.gbps for each in plans if each.separation_km < distance_km)
    assert sum(gbps for _, gbps in study.bottlenecks(distance_km)) == pytest.approx(short_gbps)
    assert short_gbps > 0


@pytest.mark.parametrize("seed", range(20))
def test_the_knapsack_equals_brute_force(polska, seed):
    dice = random.Random(seed)
    all_options, at_least = dice.sample(polska[1], 6), dice.choice([Level.LINK, Level.SRLG])
    budget = Budget(all_options, at_least)
    extra_pct = max(budget.least_pct, 0) + dice.uniform(0, 12)
    cost, exposure = (
        sum(options.link.plan.cost for options in all_options),
        sum(options.link.exposure for options in all_options),
    )
    choices = product(
        *(
            [options.link] * (at_least == Level.LINK) + list(options.steps)
            for options in all_options
        )
    )
    least = min(
        sum(offer.exposure for offer in choice)
        for choice in choices
        if sum(offer.plan.cost for offer in choice) <= cost * (1 + extra_pct / 100)
    )
    allocation = budget.spend(extra_pct, 60)
    assert allocation.optimal
    assert allocation.exposure_pct == pytest.approx(100 * least / exposure)
    assert sum(each.cost for each in allocation.plans) <= cost * (1 + extra_pct / 100)
    assert allocation.exposure_pct >= np.interp(extra_pct, *budget.curve) - 1e-6


def test_the_budgets_curve_is_optimal_at_its_points_and_its_plans_can_be_asked_for(polska):
    planner, all_options = polska
    budget = Budget(all_options)
    costs, exposures = budget.curve
    allocation = budget.spend(costs[len(costs) // 2] + 1e-7, 60)
    assert allocation.exposure_pct == pytest.approx(exposures[len(costs) // 2])
    values = [upgrade.value for upgrade in allocation.upgrades]
    assert values == sorted(values, reverse=True)
    for upgrade in allocation.upgrades:
        again = planner.plan(upgrade.plan.demand, [upgrade.plan.policy.d_km or 0])[2]
        assert again.backup == upgrade.plan.backup


def test_a_budget_too_small_for_srlgs_says_the_least(run):
    command = (
        "budget",
        "polska",
        "--srlg-seed",
        1,
        "--radius",
        50,
        "--at-least",
        "srlg",
        "--json",
        "--extra",
    )
    refused = run(*command, 0)
    assert refused.code == 2
    least = refused.error.split("at least ")[1].split("%")[0]
    found = json.loads(run(*command, least).out)
    assert found["extra_cost_pct"] == pytest.approx(float(least), abs=0.011)
    assert len(found["rows"]) == 66
    assert "link" not in {row["level"] for row in found["rows"]}


def test_demands_without_a_cost_are_left_out_and_counted():
    nodes = {"A": (0, 0), "B": (1, 0), "C": (0, 1), "Far": (30, 0), "Island": (5, 5)}
    network = network_of(nodes, [("A", "B"), ("B", "C"), ("C", "A"), ("B", "Far")])
    planner = Planner(Scenario(network, (Transponder("short", 100, 500, 1),)))
    all_options = [
        OptionsTask(20).run(planner, Demand("A", target, 100)) for target in ("B", "Far", "Island")
    ]
    study = Study(planner, {"own": all_options}, (10,), 20)
    assert (study.left_out, study.summary_rows()[2]["cost_pct"]) == (2, 0)
    assert [each.status for each in Budget(all_options).spend(5, 60).plans] == [
        "disjoint",
        "partly_disjoint",
        "no_route",
    ]
    with pytest.raises(InputError, match="nothing to compare"):
        replace(study, all_options={"own": all_options[1:]}).summary_rows()


def test_files_of_a_study_keep_names_as_text(run, tmp_path):
    folder = write_tables(
        hostile_tables(tmp_path / "network"), demands=[("from", "to", "gbps"), ("=1+1", MARKUP, 10)]
    )
    assert (
        run("study", folder, "--out", tmp_path / "study.xlsx", "--rows", tmp_path / "rows.csv").code
        == 0
    )
    book = openpyxl.load_workbook(tmp_path / "study.xlsx")
    assert (book.sheetnames, book["rows"]["B2"].value, book["rows"]["B2"].data_type) == (
        ["summary", "rows"],
        "=1+1",
        "s",
    )
    assert (
        next(csv.DictReader((tmp_path / "rows.csv").read_text("utf-8").splitlines()))["source"]
        == "'=1+1"
    )
    assert run("report", folder, "--out", tmp_path / "report.html").code == 0
    report = (tmp_path / "report.html").read_text("utf-8")
    assert MARKUP not in report
    assert "&lt;img src=x&gt;" in report
