"""Cells in rows, from delimited text or from a workbook."""

import csv
import io
import re
import warnings as python_warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from solver.errors import InputError
from solver.formats import limits
from solver.formats.files import File, unzip
from solver.formats.syntax.text import decode

DELIMITERS = "\t;,|"
OLD_WORKBOOK_MARK = b"\xd0\xcf\x11\xe0"
SNIFFED_ROWS = 60

Cell = str | float


@dataclass(frozen=True, slots=True)
class Sheet:
    """`rows` holds the rows that are not empty, each after its number in the file."""

    origin: str
    title: str
    rows: list[tuple[int, list[Cell]]]
    delimiter: str = ""


def is_workbook(file: File) -> bool:
    return file.content.startswith(OLD_WORKBOOK_MARK) or (
        file.is_zip and b"xl/workbook.xml" in file.content
    )


def read_sheets(file: File, warnings: list[str]) -> list[Sheet]:
    if not is_workbook(file):
        return [_read_delimited(file, warnings)]
    reader = _read_xlsx if file.is_zip else _read_xls
    try:
        return [
            sheet_of(f"{file.name}, sheet {title}", title, enumerate(rows, 1))
            for title, rows in reader(file)
        ]
    except InputError:
        raise
    except Exception as error:
        # The workbook libraries raise errors of every kind on a damaged file.
        raise InputError(
            f"{file.name}: the workbook cannot be opened ({type(error).__name__}). "
            "Save it again as .xlsx, without a password."
        ) from None


def sheet_of(
    origin: str, title: str, rows: Iterable[tuple[int, Iterable[Any]]], delimiter: str = ""
) -> Sheet:
    kept: list[tuple[int, list[Cell]]] = []
    for number, row in rows:
        cells = [_cell(value) for value in islice(row, limits.MOST_COLUMNS)]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            kept.append((number, cells))
            limits.check_count(origin, len(kept), limits.MOST_ROWS, "rows")
    return Sheet(origin, title, kept, delimiter)


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(value).strip().strip("\N{ZERO WIDTH SPACE}")
    # The apostrophe that keeps spreadsheets from running text as a formula.
    return text[1:] if re.match(r"'+[=+\-@]", text) else text


def _read_delimited(file: File, warnings: list[str]) -> Sheet:
    text = decode(file, warnings).rstrip("\x1a")
    csv.field_size_limit(limits.MOST_FILE_BYTES)
    declared = re.match(r'"?sep=(.)"?[^\r\n]*', text)
    if declared:
        text = text[declared.end() :]

    def rows(delimiter: str) -> Iterator[tuple[int, list[str]]]:
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        return enumerate(reader, 1)

    def regularity(delimiter: str) -> tuple[int, int]:
        """The right delimiter splits the header as well as the rows, and into as many cells."""
        filled = (row for _, row in rows(delimiter) if any(cell.strip() for cell in row))
        widths = Counter(len(row) for row in islice(filled, SNIFFED_ROWS) if len(row) > 1)
        return widths.total(), max(widths.values(), default=0)

    try:
        delimiter = declared[1] if declared else max(DELIMITERS, key=regularity)
        return sheet_of(file.name, file.stem, rows(delimiter), delimiter)
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{file.name}: the table cannot be read: {error}.") from None


def _read_xlsx(file: File) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    import openpyxl

    for member in unzip(file):
        if b"<!ENTITY" in member.content:
            raise InputError(
                f"{file.name}: XML entities are not accepted. Save the workbook again."
            )

    def shown(cell: Any) -> Any:
        """A code such as 007 is stored as a number, with its zeros in the format."""
        if isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format or ""):
            return str(cell.value).zfill(len(cell.number_format))
        return cell.value

    with python_warnings.catch_warnings():
        python_warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True)
        for sheet in book.worksheets:
            # Many programs state a wrong size.
            sheet.reset_dimensions()
            yield sheet.title, (map(shown, row) for row in islice(sheet.iter_rows(), 2**20))


def _read_xls(file: File) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=file.content, logfile=io.StringIO(), ragged_rows=True)
    for sheet in book.sheets():
        yield sheet.name, map(sheet.row_values, range(sheet.nrows))
