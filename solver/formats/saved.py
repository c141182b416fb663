"""Networks that users keep: one JSON file each, in the format that docs/formats.md describes."""

import json
import re
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from solver.errors import InputError
from solver.formats.files import write_atomically
from solver.formats.migrations import Document, add_bases
from solver.network.consistency import check_consistency
from solver.network.model import Network
from solver.optics.catalogue import Catalogue, check_catalogue

FORMAT = "geodiverse-network"
VERSION = 2
IDENTIFIER = re.compile(r"saved-[0-9a-f]{12}")
# The name stands near the top of a file, so a list of names need not read whole files.
HEAD_BYTES = 4096
MOST_NAME_CHARACTERS = 80


@dataclass(frozen=True, slots=True)
class SavedNetwork:
    """Without `transponders`, the built-in catalogue is used; `line` holds changed line parameters."""

    network: Network
    transponders: Catalogue | None = None
    line: dict[str, Any] | None = None


_SAVED = TypeAdapter(SavedNetwork)

# For each earlier version, what makes the next one of it. A file is migrated in memory, and stays
# as it is on disk until it is saved again.
MIGRATIONS: dict[int, Callable[[Document], Document]] = {1: add_bases}


def _current(document: Document, file_name: str) -> Document:
    if document["format"] != FORMAT:
        raise LookupError(document["format"])
    if document["version"] > VERSION:
        raise InputError(
            f"{file_name} was saved by a later version of Geodiverse. Update to open it."
        )
    for version in range(document["version"], VERSION):
        document = MIGRATIONS[version](document)
    return document


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def _path(self, identifier: str) -> Path:
        path = self.folder / f"{identifier}.json"
        if not IDENTIFIER.fullmatch(identifier) or not path.is_file():
            raise InputError(f'There is no saved network "{identifier}". It may have been deleted.')
        return path

    def names(self) -> dict[str, str]:
        """Each network's name by its id. A damaged file is listed too, so that it can be deleted."""
        names = {}
        for path in self.folder.glob("saved-*.json"):
            if IDENTIFIER.fullmatch(path.stem):
                try:
                    with path.open("rb") as stream:
                        head = stream.read(HEAD_BYTES).decode("utf-8", "replace")
                    names[path.stem] = str(
                        json.JSONDecoder().raw_decode(head.partition('"name":')[2].lstrip())[0]
                    )
                except (OSError, ValueError):
                    names[path.stem] = f"{path.stem} (damaged)"
        return dict(sorted(names.items(), key=lambda entry: (entry[1].casefold(), entry[0])))

    def revision(self, identifier: str) -> tuple[int, ...]:
        """Changes whenever the network is saved."""
        status = self._path(identifier).stat()
        return status.st_mtime_ns, status.st_ino, status.st_size

    def load(self, identifier: str) -> SavedNetwork:
        path = self._path(identifier)
        try:
            saved = _SAVED.validate_python(_current(json.loads(path.read_bytes()), path.name))
        except InputError:
            raise
        except (OSError, ValueError, LookupError, TypeError, RecursionError, ValidationError):
            raise InputError(
                f"{path.name} is damaged. Delete it on the Data page, and upload the network again."
            ) from None
        check_consistency(saved.network)
        if saved.transponders is not None:
            check_catalogue(saved.transponders)
        return saved

    def save(self, saved: SavedNetwork, identifier: str | None = None) -> str:
        """Replace the network with this id, or else add a new one."""
        path = (
            self._path(identifier)
            if identifier
            else self.folder / f"saved-{secrets.token_hex(6)}.json"
        )
        document = {"format": FORMAT, "version": VERSION, **_SAVED.dump_python(saved)}
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"The network cannot be saved in {self.folder}: {error.strerror}."
            ) from None
        write_atomically(path, json.dumps(document, separators=(",", ":")).encode("ascii"))
        return path.stem

    def delete(self, identifier: str) -> None:
        try:
            self._path(identifier).unlink()
        except OSError as error:
            raise InputError(f"The network cannot be deleted: {error.strerror}.") from None
