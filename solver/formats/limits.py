"""How much input is accepted. docs/formats.md lists the same figures."""

from solver.errors import InputError

MEGABYTE = 1024 * 1024
MOST_FILE_BYTES = 50 * MEGABYTE
MOST_UNPACKED_BYTES = 200 * MEGABYTE
MOST_FILES = 1000
MOST_NODES = 5000
MOST_LINKS = 10_000
# Of lines that name no ends: as drawn, and once those that meet end to end are one.
MOST_PIECES = 50_000
MOST_STRANDS = 20_000
MOST_SPAN_PIECES = 2000
# Pairs of a point and a run of legs near it, in one search.
MOST_JOINING_TRIALS = 3_000_000
MOST_ROWS = 500_000
MOST_COLUMNS = 256
MOST_ATTRIBUTES = 5000
MOST_NESTING = 40
MOST_LINK_KM = 100_000.0
MOST_CANDIDATES = 6000
MOST_EVENTS = 200_000
MOST_PER_YEAR = 10_000.0
MOST_REPAIR_H = 87_600.0
MOST_MS = 10_000.0
MOST_COST = 1e12
MOST_FIBRE_COST = 1e9
MOST_CURRENCY_CHARACTERS = 12


def check_file_size(name: str, size_bytes: int) -> None:
    if size_bytes > MOST_FILE_BYTES:
        raise InputError(
            f"{name}: the file is {size_bytes / MEGABYTE:,.1f} MB, and the limit is "
            f"{MOST_FILE_BYTES // MEGABYTE} MB. Leave out what is not network, or simplify the "
            "routes."
        )


def check_count(origin: str, count: int, most: int, things: str) -> None:
    if count > most:
        raise InputError(
            f"{origin}: there are more than {most:,} {things}, which is the limit. "
            "Load a part of the network."
        )
