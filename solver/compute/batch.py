"""One task for many demands: here, on local processes, or on a Dask cluster.

A task leaves its work in the cache. Workers send back what they added, and the results are then
read from this process's cache, so they are the same however the work was spread.
"""

import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, Protocol, TypeVar

from solver.compute.cache import ResultCache, content_key
from solver.compute.cluster import on_cluster
from solver.errors import InputError, require_range
from solver.network.geometry.embedding import Geometry
from solver.network.model import Demand
from solver.planning.plan import Plan
from solver.planning.planner import Planner
from solver.planning.scenario import Engine, Scenario

# Starting processes takes about this long, so shorter work is done without them.
SERIAL_HEAD_START_S = 1.0
# Links times demands: about a fifth of a second of work.
CHUNK_WEIGHT = 1000
MOST_WORKERS = 256

Result = TypeVar("Result", covariant=True)
# Called with the demands that are done, and all that there are.
Progress = Callable[[int, int], None]
Entries = dict[str, Any]


class Task(Protocol[Result]):
    def recall(self, planner: Planner, demand: Demand) -> Result | None:
        """The result, if it takes no solving."""

    def run(self, planner: Planner, demand: Demand) -> Result: ...


@dataclass(frozen=True, slots=True)
class PlanTask:
    distances_km: tuple[float, ...]

    def recall(self, planner: Planner, demand: Demand) -> list[Plan] | None:
        solved = planner.router.is_solved(planner.problem(demand), self.distances_km)
        return self.run(planner, demand) if solved else None

    def run(self, planner: Planner, demand: Demand) -> list[Plan]:
        return planner.plan(demand, self.distances_km)


@dataclass(frozen=True, slots=True)
class Workers:
    """`count` local processes (by default, one a core when it pays), or a Dask `scheduler`."""

    count: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.count is not None:
            require_range("The number of workers", self.count, 1, MOST_WORKERS)


@dataclass(frozen=True, slots=True)
class Chunk:
    task: Task[object]
    pickled_scenario: bytes
    demands: tuple[Demand, ...]
    cache_folder: Path | None
    solver_version: str = field(default_factory=content_key)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(
    task: Task[Result],
    planners: Sequence[Planner],
    demands: Sequence[Demand],
    workers: Workers | None = None,
    progress: Progress = lambda done, total: None,
) -> list[list[Result]]:
    """The task's result for each planner, and within that for each demand."""
    workers = workers or Workers()
    indexes = [(row, column) for row in range(len(planners)) for column in range(len(demands))]
    results: dict[tuple[int, int], Result] = {}
    for row, column in indexes:
        if (known := task.recall(planners[row], demands[column])) is not None:
            results[row, column] = known

    def finish(row: int, column: int) -> None:
        results[row, column] = task.run(planners[row], demands[column])
        progress(len(results), len(indexes))

    progress(len(results), len(indexes))
    waiting = [index for index in reversed(indexes) if index not in results]
    count = workers.count or core_count()
    started, known_at_start = time.monotonic(), len(results)
    while waiting and not workers.scheduler:
        elapsed_s = time.monotonic() - started
        left_s = elapsed_s / max(len(results) - known_at_start, 1) * len(waiting)
        pays = elapsed_s > SERIAL_HEAD_START_S and left_s > 3 * SERIAL_HEAD_START_S
        if min(count, len(waiting)) > 1 and (workers.count or pays):
            break
        finish(*waiting.pop())

    if waiting:
        groups = _grouped(waiting[::-1], planners[0].scenario)
        pickled = {row: pickle.dumps(planners[row].scenario) for row in {row for row, _ in groups}}
        folder = None if workers.scheduler else planners[0].cache.folder
        chunks = [
            Chunk(task, pickled[row], tuple(demands[column] for column in columns), folder)
            for row, columns in groups
        ]
        with closing(_spread(chunks, count, workers.scheduler)) as finished:
            for number, entries in finished:
                row, columns = groups[number]
                planners[row].cache.update(entries)
                for column in columns:
                    finish(row, column)
    return [
        [results[row, column] for column in range(len(demands))] for row in range(len(planners))
    ]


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


def _grouped(indexes: list[tuple[int, int]], scenario: Scenario) -> list[tuple[int, list[int]]]:
    size = (
        1 if scenario.settings.engine == Engine.ILP else CHUNK_WEIGHT // len(scenario.network.links)
    )
    groups: list[tuple[int, list[int]]] = []
    for row, column in indexes:
        if not groups or groups[-1][0] != row or len(groups[-1][1]) >= size:
            groups.append((row, []))
        groups[-1][1].append(column)
    return groups


def _spread(
    chunks: list[Chunk], count: int, scheduler: str | None
) -> Generator[tuple[int, Entries], None, None]:
    if scheduler:
        yield from on_cluster(scheduler, work, chunks)
        return
    context = multiprocessing.get_context("spawn")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(min(count, len(chunks)), context, initializer=follow_parent)
    try:
        futures = {pool.submit(work, chunk): number for number, chunk in enumerate(chunks)}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    except BrokenProcessPool:
        raise InputError(
            "A worker process was killed, perhaps for want of memory. "
            "What is finished is kept: run this again to go on."
        ) from None
    except BaseException:
        # Shutting down alone would wait for each running solve to reach its time limit.
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def follow_parent() -> None:
    """Leave Ctrl-C to the parent process, and end with it, however it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


class _RecordingCache(ResultCache):
    """Reads as any cache does, but leaves the writing to the process that asked."""

    def __init__(self, folder: Path | None) -> None:
        super().__init__(folder)
        self.added: Entries = {}

    def get(self, key: str) -> Any:
        return self.added[key] if key in self.added else super().get(key)

    def update(self, entries: Entries) -> None:
        self.added |= entries


@lru_cache(maxsize=2)
def _unpacked(pickled_scenario: bytes) -> Scenario:
    scenario: Scenario = pickle.loads(pickled_scenario)
    return scenario


_geometry = lru_cache(maxsize=2)(Geometry)


def work(chunk: Chunk) -> Entries:
    """What a worker runs."""
    if chunk.solver_version != content_key():
        raise InputError(
            "A worker runs another version of Geodiverse. Install the same on all, and restart "
            "them."
        )
    scenario = _unpacked(chunk.pickled_scenario)
    geometry = _geometry(scenario.network.bare(), scenario.settings.geometry)
    with closing(_RecordingCache(chunk.cache_folder)) as cache:
        planner = Planner(scenario, cache=cache, geometry=geometry)
        for demand in chunk.demands:
            chunk.task.run(planner, demand)
        return cache.added
