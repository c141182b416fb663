"""Remembering results that a background job may not have finished yet."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

Result = TypeVar("Result")
Lookup = Callable[..., Result | None]


class _NotYetError(Exception):
    pass


def remembered_once_found(most: int) -> Callable[[Lookup[Result]], Lookup[Result]]:
    """As `lru_cache`, but after None the function is asked again."""

    def decorate(function: Lookup[Result]) -> Lookup[Result]:
        @lru_cache(maxsize=most)
        def found(*arguments: Any) -> Result:
            if (result := function(*arguments)) is None:
                raise _NotYetError
            return result

        def look_up(*arguments: Any) -> Result | None:
            try:
                return found(*arguments)
            except _NotYetError:
                return None

        return look_up

    return decorate
