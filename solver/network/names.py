"""Finding things by the names that people type."""

import unicodedata
from collections.abc import Iterable

from solver.errors import InputError, unknown


def fold(name: str) -> str:
    """What is left of a name without letter case, stray spaces and Unicode's spelling variants."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Names:
    """Resolves a name as typed to the name as stored. An exact match always wins."""

    def __init__(self, kind: str, names: Iterable[str]) -> None:
        self._kind = kind
        self._exact = dict.fromkeys(names)
        self._folded: dict[str, list[str]] = {}
        for name in self._exact:
            self._folded.setdefault(fold(name), []).append(name)

    def __contains__(self, typed: str) -> bool:
        return fold(typed) in self._folded

    def resolve(self, typed: str) -> str:
        if typed in self._exact:
            return typed
        matches = self._folded.get(fold(typed), [])
        if len(matches) == 1:
            return matches[0]
        if matches:
            options = " or ".join(f'"{name}"' for name in matches)
            raise InputError(f'the {self._kind} "{typed}" could be {options}. Spell it exactly.')
        raise InputError(unknown(self._kind, typed, self._exact))


def make_distinct(names: Iterable[str]) -> list[str]:
    """Number the repeats of a name: `Lyon`, `Lyon (2)`. No given name is taken from its owner."""
    given = list(names)
    taken = set(given)
    last_number: dict[str, int] = {}
    distinct = []
    for name in given:
        candidate = name
        if name in last_number:
            while candidate in taken:
                last_number[name] += 1
                candidate = f"{name} ({last_number[name]})"
            taken.add(candidate)
        else:
            last_number[name] = 1
        distinct.append(candidate)
    return distinct
