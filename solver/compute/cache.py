"""Results on disk, by content. A cache that fails never fails the work."""

import hashlib
import json
import os
import sqlite3
import threading
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import diskcache
import platformdirs

MOST_DISK_BYTES = 512 * 1024 * 1024
MOST_MEMORY_BYTES = 16 * 1024 * 1024
CACHE_ERRORS = OSError, sqlite3.Error, diskcache.Timeout, ValueError, TypeError


def user_folder(kind: str) -> Path:
    """Where the `cache` or the saved `networks` live."""
    if home := os.environ.get("GEODIVERSE_HOME"):
        return Path(home).expanduser().absolute() / kind
    find = platformdirs.user_cache_path if kind == "cache" else platformdirs.user_data_path
    return find("geodiverse", appauthor=False) / kind


@cache
def _solver_version() -> bytes:
    """A hash of the solver's source, so that no change to it can meet a stale result."""
    digest = hashlib.sha256()
    package = Path(__file__).resolve().parents[1]
    for part in ("network", "routing", "optics", "planning", "analysis"):
        for path in sorted((package / part).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.digest()


def content_key(*parts: object) -> str:
    """The same for parts that print the same."""
    return hashlib.sha256(_solver_version() + ascii(parts).encode("ascii")).hexdigest()[:32]


class _TextDisk(diskcache.Disk):  # type: ignore[misc]
    """Values are JSON text, so whatever claims to be a pickle is not ours."""

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        return (
            None
            if mode == diskcache.core.MODE_PICKLE
            else super().fetch(mode, filename, value, read)
        )


class ResultCache:
    """JSON values by key, in memory and, given a folder, on disk too.

    `problem` says why results are not reaching the disk, if they are not.
    """

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        self.problem = ""
        self._memory: OrderedDict[str, str] = OrderedDict()
        self._memory_size = 0
        self._disk: diskcache.Cache | None = None
        self._identity: tuple[int, int] | None = None
        self._lock = threading.RLock()

    def get(self, key: str) -> Any:
        """None if there is no such result."""
        text = self._memory.get(key)
        if text is None:
            text = self._on_disk(lambda disk: disk.get(key))
            if not isinstance(text, str) or text[:8] != _checksum(text[8:]):
                return None
            self._remember(key, text)
        return json.loads(text[8:])

    def set(self, key: str, value: Any) -> None:
        self.update({key: value})

    def update(self, entries: dict[str, Any]) -> None:
        texts = {key: json.dumps(value, separators=(",", ":")) for key, value in entries.items()}
        texts = {key: _checksum(text) + text for key, text in texts.items()}
        for key, text in texts.items():
            self._remember(key, text)
        self._write(texts)

    def forget(self, key: str) -> None:
        """Drop the copy in memory, so that a newer one from another process is seen."""
        with self._lock:
            if self.folder and not self.problem:
                self._memory_size -= len(self._memory.pop(key, ""))

    def is_writable(self) -> bool:
        return self._write({"probe": os.urandom(2048).hex()})

    def size_bytes(self) -> int:
        return int(self._on_disk(lambda disk: disk.volume()) or 0)

    def clear(self) -> None:
        with self._lock:
            self._memory.clear()
            self._memory_size = 0
            self._discard()

    def _write(self, texts: dict[str, str]) -> bool:
        def write(disk: diskcache.Cache) -> bool:
            with disk.transact():
                for key, text in texts.items():
                    disk.set(key, text)
            self.problem = ""
            return True

        return bool(self._on_disk(write))

    def _remember(self, key: str, text: str) -> None:
        with self._lock:
            self._memory_size += len(text) - len(self._memory.pop(key, ""))
            self._memory[key] = text
            # When nothing reaches the disk, memory is the only place that results have.
            most = MOST_MEMORY_BYTES * (1 if self.folder and not self.problem else 16)
            while self._memory_size > most and len(self._memory) > 1:
                self._memory_size -= len(self._memory.popitem(last=False)[1])

    def _on_disk(self, action: Callable[[diskcache.Cache], Any]) -> Any:
        if self.folder is None:
            return None
        with self._lock:
            for _ in range(2):
                try:
                    return action(self._open(self.folder))
                except CACHE_ERRORS as error:
                    cause = getattr(error, "strerror", None) or str(error) or "it is busy"
                    self.problem = f"Results are not being kept in {self.folder}: {cause}."
                    if not _is_damage(error):
                        break
                    self._discard()
        return None

    def _open(self, folder: Path) -> diskcache.Cache:
        """The open cache, opened anew if its file was deleted or replaced meanwhile."""
        database = folder / diskcache.core.DBNAME
        if self._disk is None or self._identity != _identity(database):
            self.close()
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if folder.stat().st_mode & 0o077:
                folder.chmod(0o700)
            self._disk = diskcache.Cache(
                folder, timeout=10, disk=_TextDisk, size_limit=MOST_DISK_BYTES
            )
            self._identity = _identity(database)
        return self._disk

    def close(self) -> None:
        if self._disk is not None:
            self._disk.close()
        self._disk = None

    def _discard(self) -> None:
        """Only diskcache's own files go, in case the folder holds something of the user's."""
        self.close()
        for pattern in (f"{diskcache.core.DBNAME}*", "??/??/*.val"):
            for path in list(self.folder.glob(pattern)) if self.folder else ():
                with suppress(OSError):
                    path.unlink()


def _checksum(text: str) -> str:
    return hashlib.blake2s(text.encode("utf-8", "replace"), digest_size=4).hexdigest()


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        return os.getpid(), path.stat().st_ino
    except OSError:
        return None


def _is_damage(error: Exception) -> bool:
    """As opposed to a disk that is full, read-only or busy, where starting over would not help."""
    if isinstance(error, sqlite3.OperationalError):
        return any(words in str(error) for words in ("no such", "decode", "unsupported"))
    return not isinstance(error, OSError | diskcache.Timeout)
