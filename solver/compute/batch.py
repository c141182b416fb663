"""One task for many items: here, on local processes, or on a Dask cluster.

A task leaves its work in the cache. Workers send back what they added, and the results are then
read from this process's cache, so they are the same however the work was spread.
"""

import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, TypeVar

from solver.compute.cache import ResultCache
from solver.compute.cluster import on_cluster
from solver.compute.keys import content_key
from solver.compute.workers import Workers, claim_cores, on_processes
from solver.errors import InputError

# Starting processes takes about this long, so shorter work is done without them.
SERIAL_HEAD_START_S = 1.0

# Called with the items that are done, and all that there are.
Progress = Callable[[int, int], None]
Entries = dict[str, Any]


class Context(Protocol):
    """What a task works in, such as a planner."""

    cache: ResultCache

    @property
    def items_per_chunk(self) -> int: ...

    def packed(self) -> Callable[[ResultCache], "Context"]:
        """Something to send to a worker, which builds the same context there."""


AnyContext = TypeVar("AnyContext", bound=Context, contravariant=True)
Item = TypeVar("Item", contravariant=True)
Result = TypeVar("Result", covariant=True)


class Task(Protocol[AnyContext, Item, Result]):
    def recall(self, context: AnyContext, item: Item, /) -> Result | None:
        """The result, if it takes no solving."""

    def run(self, context: AnyContext, item: Item, /) -> Result: ...


@dataclass(frozen=True, slots=True)
class Chunk:
    task: Task[Any, Any, object]
    unpack: Callable[[ResultCache], Context]
    items: tuple[object, ...]
    cache_folder: Path | None
    solver_version: str = field(default_factory=content_key)


def run_all(
    task: Task[AnyContext, Item, Result],
    contexts: Sequence[AnyContext],
    items: Sequence[Item],
    workers: Workers | None = None,
    progress: Progress = lambda done, total: None,
) -> list[list[Result]]:
    """The task's result for each context (a row), and within that for each item (a column)."""
    workers = workers or Workers()
    cells = [(row, column) for row in range(len(contexts)) for column in range(len(items))]
    results: dict[tuple[int, int], Result] = {}
    for row, column in cells:
        if (known := task.recall(contexts[row], items[column])) is not None:
            results[row, column] = known

    def finish(row: int, column: int) -> None:
        results[row, column] = task.run(contexts[row], items[column])
        progress(len(results), len(cells))

    progress(len(results), len(cells))
    waiting = [cell for cell in reversed(cells) if cell not in results]
    cache, count = contexts[0].cache, workers.count or 1
    started, known_at_start = time.monotonic(), len(results)
    with ExitStack() as stack:
        while waiting and not workers.scheduler:
            elapsed_s = time.monotonic() - started
            left_s = elapsed_s / max(len(results) - known_at_start, 1) * len(waiting)
            pays = elapsed_s > SERIAL_HEAD_START_S and left_s > 3 * SERIAL_HEAD_START_S
            if pays and not workers.count and (count := claim_cores(cache, len(waiting))) > 1:
                stack.callback(claim_cores, cache, 0)
            if min(count, len(waiting)) > 1:
                break
            finish(*waiting.pop())

        if waiting:
            groups = _grouped(waiting[::-1], contexts[0].items_per_chunk)
            packed = {row: contexts[row].packed() for row in {row for row, _ in groups}}
            folder = None if workers.scheduler else cache.folder
            chunks = [
                Chunk(task, packed[row], tuple(items[column] for column in columns), folder)
                for row, columns in groups
            ]
            finished = (
                on_cluster(workers.scheduler, work, chunks)
                if workers.scheduler
                else on_processes(count, work, chunks)
            )
            for number, entries in stack.enter_context(closing(finished)):
                row, columns = groups[number]
                contexts[row].cache.update(entries)
                for column in columns:
                    finish(row, column)
    return [[results[row, column] for column in range(len(items))] for row in range(len(contexts))]


def _grouped(cells: list[tuple[int, int]], size: int) -> list[tuple[int, list[int]]]:
    groups: list[tuple[int, list[int]]] = []
    for row, column in cells:
        if not groups or groups[-1][0] != row or len(groups[-1][1]) >= size:
            groups.append((row, []))
        groups[-1][1].append(column)
    return groups


class _RecordingCache(ResultCache):
    """Reads as any cache does, but leaves the writing to the process that asked."""

    def __init__(self, folder: Path | None) -> None:
        super().__init__(folder)
        self.added: Entries = {}

    def get(self, key: str) -> Any:
        return self.added[key] if key in self.added else super().get(key)

    def update(self, entries: Entries) -> None:
        self.added |= entries


def work(chunk: Chunk) -> Entries:
    """What a worker runs."""
    if chunk.solver_version != content_key():
        raise InputError(
            "A worker runs another version of Geodiverse. Install the same on all, and restart "
            "them."
        )
    with closing(_RecordingCache(chunk.cache_folder)) as cache:
        context = chunk.unpack(cache)
        for item in chunk.items:
            chunk.task.run(context, item)
        return cache.added
