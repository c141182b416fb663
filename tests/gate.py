"""Solves that last as long as a test wants, however fast the solver is."""

from pathlib import Path

from tests.processes import until


class Gate:
    """Open at first. A server that is started with `environment` obeys it."""

    def __init__(self, folder):
        self._folder = folder
        self.environment = {
            "TEST_GATE": str(folder),
            "PYTHONPATH": str(Path(__file__).parent / "gated"),
        }

    def close(self):
        """From now on every solve waits; what is in the cache needs none."""
        (self._folder / "closed").touch()

    def open(self):
        for path in list(self._folder.iterdir()):
            path.unlink(missing_ok=True)

    def trickle_until(self, condition):
        """Let a few solves through between looks at the condition."""

        def look():
            if found := condition():
                return found
            for number in range(4):
                (self._folder / f"ticket-{number}").touch()
            return None

        return until(look)
