"""Cold-cache timings of single demands, and how results are printed."""

import multiprocessing
import random
import resource
import statistics
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

from solver import Settings, load_network
from solver.planning.planner import Planner
from solver.planning.scenario import Engine, Scenario

Result = TypeVar("Result")
MEMORY_LIMIT_MB = 1024


@dataclass(frozen=True)
class Timings:
    nodes: int
    seconds: list[float]
    proven: int
    peak_mb: float

    @property
    def median_s(self) -> float:
        return statistics.median(self.seconds)

    @property
    def mean_s(self) -> float:
        return statistics.fmean(self.seconds)


def peak_mb() -> float:
    """Of this process (Linux reports kilobytes)."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def in_fresh_process(function: Callable[..., Result], *arguments: Any) -> Result:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def time_demands(
    name: str,
    count: int,
    distances_km: Sequence[float],
    engine: Engine = Engine.AUTO,
    time_limit_s: float = 60,
) -> Timings:
    """The first `count` of a fixed random sequence of pairs, with SRLG instance 1."""
    network = load_network(name)
    planner = Planner(
        Scenario(network, settings=Settings(engine=engine, time_limit_s=time_limit_s))
    ).instance(1)
    if engine == Engine.ILP:
        import solver.routing.ilp.engine  # noqa: F401
    dice = random.Random(1)
    pairs: dict[frozenset[str], list[str]] = {}
    while len(pairs) < count:
        ends = [node.name for node in dice.sample(network.nodes, 2)]
        if planner.problem(planner.demand(ends[0], ends[1])).chain:
            pairs.setdefault(frozenset(ends), ends)
    seconds, proven = [], 0
    for source, target in pairs.values():
        started = time.perf_counter()
        plans = planner.plan(planner.demand(source, target), distances_km)
        seconds.append(time.perf_counter() - started)
        proven += all(plan.optimal for plan in plans)
    return Timings(len(network.nodes), seconds, proven, peak_mb())


def target(what: str, measured: str, wanted: str, *, met: bool) -> None:
    print(f"{'met   ' if met else 'MISSED'} {what}: {measured} (target: {wanted})", flush=True)
