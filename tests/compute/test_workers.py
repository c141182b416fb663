import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from solver.compute import workers
from solver.compute.cache import ResultCache
from solver.compute.workers import claim_cores, on_processes
from tests.builders import ROOT

HOLDER = """
import sys, pathlib
from solver.compute import cache, workers
workers.core_count = lambda: 8
print(workers.claim_cores(cache.ResultCache(pathlib.Path(sys.argv[1])), 5), flush=True)
sys.stdin.read()
"""


def test_jobs_share_the_cores_and_a_killed_job_gives_its_own_back(home, monkeypatch):
    monkeypatch.setattr(workers, "core_count", lambda: 8)
    cache, command = ResultCache(home), [sys.executable, "-c", HOLDER, home]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "cwd": ROOT}
    with subprocess.Popen(command, **pipes) as first:
        assert int(first.stdout.readline()) == 5
        assert claim_cores(cache, 100) == 3
        assert int(subprocess.check_output(command, input=b"", cwd=ROOT)) == 1
        claim_cores(cache, 0)
        assert int(subprocess.check_output(command, input=b"", cwd=ROOT)) == 3
        first.kill()
    assert claim_cores(cache, 100) == claim_cores(ResultCache(), 100) == 8


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    counts = []
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(
        workers,
        "ProcessPoolExecutor",
        lambda count, *_: counts.append(count) or ThreadPoolExecutor(1),
    )
    assert sorted(on_processes(128, abs, range(-200, 0)))[0] == (0, 200)
    assert counts == [61]
