"""The ten best new links for a national backbone, against one study of it."""

import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.harness import RUN
from benchmarks.measuring import target
from benchmarks.rings_and_spurs import rings_and_spurs

MOST_STUDIES = 5


def _cold_run(*arguments: str) -> tuple[float, int]:
    """Processor seconds on one worker, which other load on the machine changes least; and rows."""
    started, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as home:
        finished = subprocess.run(
            [*RUN, *arguments, "--workers", "1"],
            env=os.environ | {"GEODIVERSE_HOME": home},
            capture_output=True,
            check=True,
        )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    used_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    elapsed_s = time.perf_counter() - started
    print(f"{arguments[0]}: {used_s:.1f} s of processor time, in {elapsed_s:.1f} s", flush=True)
    return used_s, len(finished.stdout.splitlines()) - 1


def improve() -> None:
    with tempfile.TemporaryDirectory() as folder:
        network = Path(folder) / "backbone.geojson"
        network.write_bytes(rings_and_spurs())
        study_s, _ = _cold_run("study", str(network), "--instances", "0")
        improve_s, links = _cold_run("improve", str(network))
    ratio = improve_s / study_s
    target(
        f"the {links} best links / one study",
        f"{ratio:.1f}×",
        f"10 links in {MOST_STUDIES}× at most",
        met=links == 10 and ratio <= MOST_STUDIES,
    )
