"""Makes the engines wait at the gate of tests/gate.py, in a server and in all that it starts.

Python runs this file at start when its folder is on PYTHONPATH.
"""

import os
import sys
import time
from contextlib import suppress
from importlib.machinery import PathFinder
from pathlib import Path

GATE = Path(os.environ["TEST_GATE"])
# By module: the function that waits, and the seconds that its arguments allow it.
GATED = {
    "solver.planning.router": ("Router._frontier", lambda *arguments: arguments[-1].seconds_left),
    "solver.routing.ilp.highs": ("solve", lambda model, time_limit_s: time_limit_s),
}


def may_pass():
    for ticket in GATE.glob("ticket-*"):
        # Of several processes, only one can delete it.
        with suppress(FileNotFoundError):
            ticket.unlink()
            return True
    return not (GATE / "closed").exists()


def gated(solve, seconds_of):
    def wait_and_solve(*arguments):
        """Like any slow solve, this one ends at its time limit."""
        end = time.monotonic() + seconds_of(*arguments)
        while not may_pass() and time.monotonic() <= end:
            time.sleep(0.01)
        return solve(*arguments)

    return wait_and_solve


class GateFinder:
    """Wraps each engine as it is imported, so that no process loads one that it does not need."""

    @staticmethod
    def find_spec(name, path, target=None):
        if name not in GATED:
            return None
        spec = PathFinder.find_spec(name, path)
        load, (function, seconds_of) = spec.loader.exec_module, GATED[name]

        def load_and_wrap(module):
            load(module)
            holder, _, name = function.rpartition(".")
            owner = getattr(module, holder) if holder else module
            setattr(owner, name, gated(getattr(owner, name), seconds_of))

        spec.loader.exec_module = load_and_wrap
        return spec


sys.meta_path.insert(0, GateFinder)
