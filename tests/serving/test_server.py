"""The real server, as a terminal starts and stops it."""

import http.client
import os
import re
import signal
import subprocess
from contextlib import closing, contextmanager, suppress

import psutil
import pytest

from benchmarks.harness import PATIENCE_S, RUN
from tests.processes import is_gone, until


@contextmanager
def serving(*flags):
    command = [*RUN, "serve", "--no-browser", "--port", "0", *flags]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as server:
        try:
            yield server
        finally:
            with suppress(ProcessLookupError):
                os.killpg(server.pid, signal.SIGKILL)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_during_the_warm_up_is_silent_and_leaves_nothing(stop):
    with serving() as server:

        def importing():
            return [
                child
                for child in psutil.Process(server.pid).children()
                if "forkserver" in " ".join(child.cmdline()) and child.cpu_times().user > 0.1
            ]

        assert "Geodiverse is at" in server.stderr.readline()
        (fork_server,) = until(importing)
        os.killpg(server.pid, stop)
        assert server.communicate(timeout=PATIENCE_S)[1].strip() == ""
        until(lambda: is_gone(fork_server))


def test_what_a_proxy_forwards_is_answered():
    with serving("--public-url", "https://planner.example") as server:
        port = re.search(r"http://127\.0\.0\.1:(\d+)", server.stderr.readline())[1]
        token = re.search(r"https://planner\.example/\?token=(\S+)", server.stderr.readline())[1]

        def status(**headers):
            with closing(http.client.HTTPConnection("127.0.0.1", int(port))) as connection:
                connection.request("GET", "/_dash-layout", headers=headers)
                return connection.getresponse().status

        assert status(Origin="https://planner.example", Cookie=f"geodiverse_token={token}") == 200
        assert status() == 403
