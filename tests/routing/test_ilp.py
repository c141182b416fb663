import math
import random
import subprocess
import sys
from types import SimpleNamespace

import highspy
import pyomo.environ as pyo
import pytest

from solver import Settings, load_network, plan
from solver.planning.plan import Level, Policy
from solver.planning.planner import Planner
from solver.planning.scenario import Scenario
from solver.planning.verify import verify
from solver.routing.ilp import highs
from solver.routing.ilp.highs import Solve, Termination
from tests.builders import CASES, CATALOGUE, ROOT, random_network


def figures(each):
    shared = None if each.policy.level == "link" else len(each.shared_srlgs)
    return (
        each.optimal,
        shared,
        each.max_separation_km,
        len(each.regenerators),
        each.longest_segment_km,
        each.cost,
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_engines_agree(seed):
    network = random_network(seed, most_nodes=7)
    dice = random.Random(seed)
    pair = tuple(node.name for node in dice.sample(network.nodes, 2))
    options = {
        "tolerance": dice.choice([1.001, 1.05]),
        "end_radius_km": dice.choice([None, None, 40]),
    }
    search, ilp = (
        plan(
            network,
            pair=pair,
            distances_km=[30, math.inf],
            transponders=CATALOGUE,
            settings=Settings(engine=engine, **options),
        )
        for engine in ("auto", "ilp")
    )
    for one, two in zip(search, ilp, strict=True):
        assert one.optimal
        assert figures(two) == pytest.approx(figures(one), abs=1e-5)


def test_the_ilp_walks_the_same_frontier(run):
    command = "frontier", CASES / "small-balance/network", "S", "T"
    rows = run(*command).rows
    assert len(rows) > 1
    assert run(*command, "--engine", "ilp").rows == rows


def market_split(exact):
    """Easy to satisfy with slack, and far too hard to prove."""
    dice = random.Random(1)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(60), domain=pyo.Binary)
    model.slack = pyo.Var(range(7), bounds=(0, 0 if exact else None))
    model.rows = pyo.ConstraintList()
    for row in range(7):
        weights = [dice.randrange(100) for _ in range(60)]
        model.rows.add(
            sum(w * x for w, x in zip(weights, model.x.values(), strict=True)) + model.slack[row]
            == sum(weights) // 2
        )
    model.objective = pyo.Objective(expr=sum(model.slack.values()))
    return model


def test_each_outcome_of_highs_is_told_apart():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.Integers, bounds=(0.5, 3))
    model.objective = pyo.Objective(expr=model.x)
    assert (highs.solve(model, 60).termination, model.x.value) == (Termination.OPTIMAL, 1)
    model.impossible = pyo.Constraint(expr=model.x >= 4)
    assert highs.solve(model, 60).termination == Termination.INFEASIBLE
    model.curved = pyo.Constraint(expr=pyo.sin(model.x) >= 0)
    assert highs.solve(model, 60).termination == Termination.ERROR
    assert highs.solve(market_split(exact=True), 0.2).termination == Termination.TIME_LIMIT
    assert (
        highs.solve(market_split(exact=False), 2).termination
        == Termination.TIME_LIMIT_WITH_SOLUTION
    )


def test_highs_knows_our_options():
    for name, value in highs.OPTIONS.items():
        assert highspy.Highs().setOptionValue(name, value) == highspy.HighsStatus.kOk


@pytest.mark.parametrize("failing", ["P0", "P1N", "P'2N", "Dmax", "P2G", "Pη2G, step 2"])
@pytest.mark.parametrize(
    ("termination", "words"),
    [
        (Termination.TIME_LIMIT, "time limit"),
        (Termination.TIME_LIMIT_WITH_SOLUTION, "time limit"),
        (Termination.INFEASIBLE, "infeasible"),
        (Termination.ERROR, "HiGHS failed"),
    ],
)
def test_a_model_without_a_proof_gives_routes_that_say_so(monkeypatch, failing, termination, words):
    real = highs.solve

    def solve(model, time_limit_s):
        result = real(model, time_limit_s)
        return Solve(termination) if model.local_name == failing else result

    monkeypatch.setattr(highs, "solve", solve)
    network = load_network(CASES / "small-balance/network")
    link, _, widest = plan(
        network, pair=("S", "T"), distances_km=[math.inf], settings=Settings(engine="ilp")
    )
    hit = link if failing == "P0" else widest
    assert (hit.optimal, hit.status, hit.active.nodes[-1]) == (False, "disjoint", "T")
    assert words in " ".join(hit.notes)


def test_verification_shows_each_stage_and_notices_a_wrong_search(monkeypatch):
    planner = Planner(Scenario(load_network(CASES / "small-balance/network")))
    demand, said = planner.demand("S", "T"), []
    stages, _ = verify(
        planner, demand, Policy(Level.GEO, 10), lambda share, text: said.append(text)
    )
    assert [stage.agrees for stage in stages] == [True] * 7
    assert (stages[2].ilp, stages[3].ilp) == (1000, 0.5)
    assert "HiGHS is solving Dmax" in said
    wrong = planner.router.routes(planner.problem(demand)).frontier.steps[0]
    monkeypatch.setattr(planner.router, "routes", lambda problem: SimpleNamespace(link=wrong))
    assert verify(planner, demand, Policy(Level.LINK), lambda *_: None)[0][0].agrees is False


def test_the_search_imports_neither_dash_nor_pyomo():
    script = (
        "import atexit, sys; from dashboard.commands.main import main;"
        "atexit.register(lambda: print({'dash', 'pyomo', 'solver'} & sys.modules.keys())); main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "plan", "polska"], cwd=ROOT, capture_output=True, text=True
    )
    assert done.stdout.splitlines()[-1] == "{'solver'}"
