"""A real Dask scheduler and two workers, all on loopback."""

import socket
import subprocess
import sys
from contextlib import ExitStack

import distributed

from solver.analysis.improve import trials
from solver.compute import batch, cluster
from solver.routing.search import engine
from tests.builders import ROOT

STUDY = "study", "polska", "--instances", 4, "--d", "50,max"
IMPROVE = "improve", "polska", "--max-km", 300, "--count", 3


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def test_a_cluster_that_loses_a_worker_gives_the_serial_result(run, tmp_path, monkeypatch):
    serial = run(*STUDY, "--workers", 1, "--rows", tmp_path / "serial.csv")
    links = run(*IMPROVE, "--workers", 1)
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:

        def start(*arguments):
            quiet = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
            command = [sys.executable, "-m", "dask", *arguments, *quiet]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", str(port))
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        client = stack.enter_context(distributed.Client(address, timeout=90, set_as_default=False))
        client.wait_for_workers(2, timeout=90)
        monkeypatch.setenv("GEODIVERSE_HOME", str(tmp_path / "links"))
        with monkeypatch.context() as patch:
            patch.setattr(trials, "_loss", None)
            assert len(links.rows) == 3
            assert run(*IMPROVE, "--scheduler", address).out == links.out
        left_at_kill = []

        def killing_one_midway(address, function, items):
            for count, finished in enumerate(cluster.on_cluster(address, function, items)):
                if count == 1:
                    left_at_kill.append(sum(map(len, client.processing().values())))
                    workers[0].kill()
                yield finished

        monkeypatch.setattr(batch, "on_cluster", killing_one_midway)
        monkeypatch.setattr(engine, "frontier", None)
        monkeypatch.setenv("GEODIVERSE_HOME", str(tmp_path / "other"))
        spread = run(*STUDY, "--scheduler", address, "--rows", tmp_path / "spread.csv")
    assert left_at_kill[0] > 0
    assert (spread.code, spread.out) == (0, serial.out)
    assert (tmp_path / "spread.csv").read_bytes() == (tmp_path / "serial.csv").read_bytes()


def test_a_scheduler_that_does_not_answer_is_explained(run, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT_S", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        outcome = run(*STUDY, "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}")
    assert outcome.code == 2
    assert "Check that the scheduler runs" in outcome.error
