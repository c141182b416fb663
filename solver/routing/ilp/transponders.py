"""The selection of transponders (section 4.5)."""

import math
from functools import lru_cache

import pyomo.environ as pyo

from solver.optics.catalogue import Catalogue
from solver.optics.selection import Mix
from solver.routing.ilp import highs
from solver.routing.ilp.constraints import require

TIME_LIMIT_S = 60.0


@lru_cache(maxsize=256)
def cheapest_mix(catalogue: Catalogue, segment_km: float, gbps: float) -> Mix | None:
    """None unless HiGHS proves a mix the cheapest. Ω is as large as one type alone could need."""
    counts = [range(1, math.ceil(gbps / mode.capacity_gbps) + 1) for mode in catalogue]
    choices = [(kind, count) for kind, options in enumerate(counts) for count in options]
    model = pyo.ConcreteModel("Transponders")
    model.y = pyo.Var(choices, domain=pyo.Binary)
    require(
        model,
        "eq49",
        (
            segment_km * model.y[kind, count] <= catalogue[kind].reach_km + 1e-6
            for kind, count in choices
        ),
    )
    capacity_gbps = pyo.quicksum(
        catalogue[kind].capacity_gbps * count * model.y[kind, count] for kind, count in choices
    )
    require(model, "eq50", [capacity_gbps >= gbps])
    require(
        model,
        "eq51",
        (
            pyo.quicksum(model.y[kind, count] for count in options) <= 1
            for kind, options in enumerate(counts)
        ),
    )
    model.objective = pyo.Objective(
        expr=pyo.quicksum(
            catalogue[kind].cost * count * model.y[kind, count] for kind, count in choices
        )
    )
    if highs.solve(model, TIME_LIMIT_S).termination != highs.Termination.OPTIMAL:
        return None
    return tuple(
        (catalogue[kind], count) for kind, count in choices if model.y[kind, count].value > 0.5
    )
