"""Results go to standard output or a file; progress and warnings go to standard error."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from solver.compute.batch import Progress
from solver.compute.workers import Workers
from solver.errors import InputError, counted
from solver.formats.files import write_atomically
from solver.formats.writers.spreadsheets import to_csv, to_json
from solver.network.model import Demand, Network
from solver.network.traffic import DEFAULT_GBPS, demands_of
from solver.planning.output.export import MAP_FORMATS, TABLE_FORMATS, Export, check_format
from solver.planning.plan import Plan, unproven_count
from solver.planning.planner import Planner
from solver.planning.scenario import Safety
from solver.planning.tasks import plan_all

# A log gets a line this often; a terminal gets a bar.
LOG_INTERVAL_S = 5.0
# Work of this many items is known to be long, so its first line does not wait.
LONG_WORK = 10_000


def warn(message: str) -> None:
    print(f"Warning: {message}", file=sys.stderr)


def announced_demands(network: Network) -> Sequence[Demand]:
    """All its demands. If they are assumed, that is said before any work starts."""
    demands = demands_of(network)
    if not network.demands:
        warn(
            f"No traffic is given, so {DEFAULT_GBPS:g} Gb/s is assumed for every pair of nodes: "
            f"{counted(len(demands), 'demand')}. Give those that matter with --demands FILE."
        )
    return demands


def warn_of_shortfalls(planner: Planner, unproven: int) -> None:
    if unproven:
        warn(
            f"No proof of the optimum for {counted(unproven, 'demand')}. The notes of `plan` say "
            "why; where the search reached the time limit, raise --time-limit."
        )
    if planner.cache.problem:
        warn(planner.cache.problem)


def check_out(out: Path | None, formats: Sequence[str] = TABLE_FORMATS + MAP_FORMATS) -> None:
    """Refuse a wrong --out before the work, and not after it."""
    if out:
        check_format(out.suffix, formats)
        if not out.resolve().parent.is_dir():
            raise InputError(f"{out}: there is no folder {out.parent}. Create it first.")


def print_text(text: str) -> None:
    sys.stdout.buffer.write(text.encode("utf-8"))
    sys.stdout.buffer.flush()


def deliver(export: Export, out: Path | None) -> None:
    if out:
        write_atomically(out, export.file(out.suffix))
    else:
        print_text(to_csv(export.rows, export.columns))


def deliver_json(document: object, out: Path | None) -> None:
    if out:
        write_atomically(out, to_json(document).encode("utf-8"))
    else:
        print_text(to_json(document))


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    if sys.stderr.isatty():
        from rich import console, progress

        columns = *progress.Progress.get_default_columns(), progress.MofNCompleteColumn()
        with progress.Progress(
            *columns, console=console.Console(stderr=True), transient=True
        ) as bar:
            task = bar.add_task(title, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    started = last_logged = time.monotonic()

    def log(done: int, total: int) -> None:
        nonlocal last_logged
        is_long_start = last_logged == started and total >= LONG_WORK
        if is_long_start or time.monotonic() - last_logged >= LOG_INTERVAL_S:
            last_logged = time.monotonic()
            print(f"{title}: {done:,} of {total:,}", file=sys.stderr, flush=True)

    yield log


@contextmanager
def stage_bars() -> Iterator[Callable[[str, int, int], None]]:
    """A bar for each stage of some work, in turn. A log also gets a line as each starts."""
    bars: dict[str, Progress] = {}
    with ExitStack() as stack:

        def show(stage: str, done: int, total: int) -> None:
            if stage not in bars:
                stack.close()
                bars.clear()
                bars[stage] = stack.enter_context(progress_bar(stage))
                if not sys.stderr.isatty():
                    print(f"{stage}.", file=sys.stderr, flush=True)
            bars[stage](done, total)

        yield show


def plan_demands(
    planner: Planner,
    demands: Sequence[Demand],
    distances_km: tuple[float, ...],
    workers: Workers,
    safety: Safety | None = None,
) -> list[Plan]:
    """With a progress bar, and a warning if some are not proven."""
    with progress_bar("Planning") as progress:
        plans = plan_all(planner, demands, distances_km, workers, progress, safety)
    warn_of_shortfalls(planner, unproven_count(plans))
    return plans
