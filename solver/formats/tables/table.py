"""The one table reader: finds the header in a sheet, and reads cells as text, numbers or angles."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from solver.errors import InputError, listing
from solver.formats.account import ReadingLog
from solver.formats.syntax.numbers import (
    decimal_marks,
    parse_degrees,
    parse_number,
    reads_either_way,
)
from solver.formats.tables.columns import Column, Layout
from solver.formats.tables.sheets import Cell, Sheet
from solver.network.names import Names

MOST_ROWS_ABOVE_HEADER = 30
TOTALS = {"total", "totals", "sum", "grandtotal"}
NO_VALUE = {"", "-", "–", "n/a", "na", "nan", "null", "none", "#n/a"}

# For each column that was found: its index, and the factor to our unit.
Header = dict[str, tuple[int, float]]


def squeeze(text: Cell) -> str:
    return re.sub(r"[\W_]", "", str(text).casefold())


def match_header(column: Column, cell: Cell) -> tuple[int, float] | None:
    """How sure it is that a header names this column (0 is surest), and its unit's factor."""
    text, headers = squeeze(cell), column.headers.split()
    if text in headers:
        return headers.index(text), 1.0
    for unit, factor in column.units.items():
        stem = text.removesuffix(unit)
        if stem != text:
            for name in (stem, stem.removesuffix("in")):
                if name in headers:
                    return headers.index(name), factor
            if not stem and len(unit) > 1:
                return len(headers), factor
    return None


def _header_in(cells: list[Cell], layout: Layout) -> Header:
    header: Header = {}
    for column in layout.columns:
        taken = {column_index for column_index, _ in header.values()}
        matches = [
            (match[0], column_index, match[1])
            for column_index, cell in enumerate(cells)
            if column_index not in taken and (match := match_header(column, cell))
        ]
        if matches:
            header[column.name] = min(matches)[1:]
    return header


def _best_header(sheet: Sheet, layout: Layout) -> tuple[int, Header, list[str]]:
    """The row that looks most like the header, and the required columns that it lacks."""
    best: tuple[int, Header, list[str]] | None = None
    for row_index, (_, cells) in enumerate(sheet.rows[:MOST_ROWS_ABOVE_HEADER]):
        header = _header_in(cells, layout)
        missing = [
            each.name for each in layout.columns if each.required and each.name not in header
        ]
        if best is None or len(missing) < len(best[2]):
            best = row_index, header, missing
        if not missing:
            break
    return best or (0, {}, [column.name for column in layout.columns if column.required])


def fits(sheet: Sheet, layout: Layout) -> bool:
    return not _best_header(sheet, layout)[2]


def is_titled(sheet: Sheet, layout: Layout) -> bool:
    words = re.findall(r"[^\W\d_]+", sheet.title.casefold())
    return not set(layout.titles.split()).isdisjoint([*words, "".join(words)])


class Table:
    def __init__(self, sheet: Sheet, layout: Layout, log: ReadingLog) -> None:
        self.origin = sheet.origin
        self.log = log
        self._layout = layout
        self._delimiter = sheet.delimiter
        if not sheet.rows:
            raise InputError(f"{sheet.origin}: the table is empty. It needs a header and rows.")
        row_index, self.header, missing = _best_header(sheet, layout)
        number, self._titles = sheet.rows[row_index]
        if missing:
            found = listing((f'"{cell}"'[:40] for cell in self._titles if cell != ""), 12)
            raise InputError(
                f"{sheet.origin}, row {number}: the {layout.name} table has no column "
                f"{' and no column '.join(missing)}. Its headers are {found}. Add or rename one."
            )
        self._rows = [row for row in sheet.rows[row_index + 1 :] if row[1] != self._titles]
        self._take_units_row()
        if self._rows and squeeze(self._rows[-1][1][0]) in TOTALS:
            log.warnings.append(
                f"{sheet.origin}, row {self._rows.pop()[0]}: left out, as it holds totals."
            )
        self._column_marks: dict[str, set[str]] = {}
        self._warned: set[str] = set()

    def _take_units_row(self) -> None:
        """Units may stand in a row of their own, below the header."""
        cells = self._rows[0][1] if self._rows else []
        words = {
            name: squeeze(cells[column_index])
            for name, (column_index, _) in self.header.items()
            if column_index < len(cells)
        }
        factors = {name: self.units(name).get(word) for name, word in words.items() if word}
        if factors and None not in factors.values():
            self.header |= {
                name: (self.header[name][0], factor) for name, factor in factors.items() if factor
            }
            del self._rows[0]

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator["TableRow"]:
        for number, cells in self._rows:
            row = TableRow(self, number, cells)
            if len(cells) == 1 and str(cells[0]).startswith("#"):
                continue
            # A comma may be both the delimiter and a part of an unquoted number or route.
            if self._delimiter == "," and len(cells) > len(self._titles):
                row.fault(
                    f"there are {len(cells)} cells, but {len(self._titles)} headers. "
                    f'Put quotes around a cell that holds "{self._delimiter}".'
                )
            elif any(row.text(column).strip("-–—=") for column in self.header):
                yield row

    def unused_headers(self) -> list[str]:
        used = {column_index for column_index, _ in self.header.values()}
        return [
            str(cell)
            for column_index, cell in enumerate(self._titles)
            if column_index not in used and cell
        ]

    def units(self, column: str) -> dict[str, float]:
        return dict(next(each for each in self._layout.columns if each.name == column).units)

    def decimal_mark(self, column: str, text: str) -> str | None:
        """The mark that settles a number such as 1,234: the column's own, else the files'."""
        if column not in self._column_marks:
            column_index = self.header[column][0]
            cells = (cells[column_index] for _, cells in self._rows if column_index < len(cells))
            self._column_marks[column] = decimal_marks(
                split_unit(cell)[0] for cell in cells if isinstance(cell, str)
            )
        own = self._column_marks[column]
        if own:
            return next(iter(own)) if len(own) == 1 else None
        if "." in text and self._delimiter == "," and self._marks_elsewhere != {","}:
            return "."
        if len(self._marks_elsewhere) != 1:
            return None
        (mark,) = self._marks_elsewhere
        if mark not in text and column not in self._warned:
            self._warned.add(column)
            self.log.warnings.append(
                f'{self.origin}: "{text}" was read as {re.sub("[.,]", "", text)}, '
                f'because other numbers have "{mark}" as their decimal mark.'
            )
        return mark

    @cached_property
    def _marks_elsewhere(self) -> set[str]:
        numeric = [
            self.header[column.name][0]
            for column in self._layout.columns
            if column.units and column.name in self.header
        ]
        cells = (
            cells[column_index]
            for _, cells in self._rows
            for column_index in numeric
            if column_index < len(cells)
        )
        return decimal_marks(cell for cell in cells if isinstance(cell, str)) or self.log.marks


def split_unit(text: str) -> tuple[str, str]:
    """`120 km` as its number and its unit. A currency sign is no unit."""
    text = text.strip("€$£ \N{NO-BREAK SPACE}")
    number = text.rstrip("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ/")
    return number.strip(), squeeze(text[len(number) :])


@dataclass(frozen=True, slots=True)
class TableRow:
    """A cell that cannot be read is noted as a problem and reads as None, so all get reported."""

    table: Table
    number: int
    cells: list[Cell]

    @property
    def where(self) -> str:
        return f"{self.table.origin}, row {self.number}"

    def fault(self, message: str) -> None:
        self.table.log.problems.append(f"{self.where}: {message}")

    def _cell(self, column: str) -> Cell:
        column_index = self.table.header.get(column, (len(self.cells),))[0]
        return self.cells[column_index] if column_index < len(self.cells) else ""

    def text(self, column: str) -> str:
        cell = self._cell(column)
        return f"{cell:.15g}" if isinstance(cell, float) else " ".join(cell.split())

    def required_text(self, column: str) -> str | None:
        if not (text := self.text(column)):
            self.fault(f"{column} is empty. Fill it in, or remove the row.")
        return text or None

    def name_in(self, column: str, names: Names) -> str | None:
        text = self.required_text(column)
        try:
            return None if text is None else names.resolve(text)
        except InputError as error:
            self.fault(str(error))
            return None

    def amount(self, column: str, most: float, *, required: bool = True) -> float | None:
        """A number from 0 to `most`, in our unit."""
        cell, text = self._cell(column), self.text(column)
        if text.casefold() in NO_VALUE:
            if required:
                self.fault(f"{column} has no value. Fill it in, or remove the row.")
            return None
        factor = self.table.header[column][1]
        value = cell if isinstance(cell, float) else None
        if value is None:
            digits, unit = split_unit(text)
            mark = self.table.decimal_mark(column, digits) if reads_either_way(digits) else "."
            if mark is None:
                self.fault(
                    f'{column} "{text}" may mean {re.sub("[.,]", "", digits)} or a thousandth of '
                    "that. Write it without a thousands separator, or with four decimals."
                )
                return None
            if unit:
                factor = self.table.units(column).get(unit, 0.0)
            value = parse_number(digits, mark) if factor else None
        if value is None:
            self.fault(f'{column} "{text[:40]}" is not a number. Correct it.')
        elif not 0 <= value * factor <= most:
            self.fault(f"{column} is {text}, but must be between 0 and {most:,.0f}.")
        else:
            return value if factor == 1 else round(value * factor, 9)
        return None

    def degrees(self, column: str) -> float | None:
        """None also for an empty cell, which is no problem."""
        cell = self._cell(column)
        if isinstance(cell, float):
            return cell
        if cell.casefold() in NO_VALUE:
            return None
        value = parse_degrees(cell, "NS" if column == "latitude" else "EW")
        if value is None:
            self.fault(f'{column} "{cell[:40]}" is no {column}. Write it as 48.14 or 48°08\'24".')
        else:
            self.table.log.marks.update(re.findall("[.,]", cell))
        return value
