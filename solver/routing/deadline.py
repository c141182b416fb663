"""The limits of a demand's search."""

import time


class TimeUp(Exception):
    """Raised inside an engine, which then answers with the best that it has."""


class OutOfMemory(Exception):
    """A search holds as many states as it may, which more time would not change."""


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def share(self, fraction: float) -> "Deadline":
        """An earlier deadline, so that one stage cannot starve those after it."""
        return Deadline(self.seconds_left * fraction)

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise TimeUp
