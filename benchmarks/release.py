"""Two studies, side by side with the first release, which is taken from git."""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import ROOT
from benchmarks.measuring import cold_run, target
from benchmarks.rings_and_spurs import rings_and_spurs

RELEASE = "68524ea"
ROUTE_COLUMNS = "instance", "source", "target", "level", "d_km", "active_links", "backup_links"


def _unpack_release(folder: Path) -> None:
    try:
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            f"The part `release` needs git, and a clone whose history has commit {RELEASE}. "
            "In a shallow clone, run `git fetch --unshallow`."
        )
    folder.mkdir()
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)


def _study(tree: Path, arguments: list[str], rows: Path) -> tuple[float, list[list[str]]]:
    """Processor seconds, and each row's routes."""
    seconds, _ = cold_run("study", *arguments, "--rows", str(rows), tree=tree)
    with rows.open(encoding="utf-8-sig", newline="") as lines:
        return seconds, [[row[name] for name in ROUTE_COLUMNS] for row in csv.DictReader(lines)]


def release() -> None:
    with tempfile.TemporaryDirectory() as name:
        released, drawn = Path(name) / "release", Path(name) / "backbone.geojson"
        _unpack_release(released)
        drawn.write_bytes(rings_and_spurs())
        for title, arguments, wanted in (
            ("nobel-eu", ["nobel-eu"], 2.5),
            ("rings and spurs", [str(drawn), "--instances", "0", "--trench-m", "100"], 4),
        ):
            then_s, then = _study(released, arguments, Path(name) / "then.csv")
            now_s, now = _study(ROOT, arguments, Path(name) / "now.csv")
            same = sum(one == two for one, two in zip(then, now, strict=False))
            target(f"{title}, same routes", f"{same:,} of {len(then):,}", "all", met=then == now)
            ratio = then_s / now_s
            target(f"{title}, release / now", f"{ratio:.2f}×", f"{wanted}×", met=ratio >= wanted)
