"""Rows as CSV, xlsx or JSON. Users' text stays text: no cell can become a formula."""

import csv
import io
import json
import re
from collections.abc import Mapping, Sequence

DECIMALS = 3

Value = str | int | float | bool | None
Record = Mapping[str, Value]


def _csv_cell(value: Value) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{round(value, DECIMALS) + 0.0:.{DECIMALS}f}"
    if isinstance(value, str) and re.match(r"'*[=+\-@]", value):
        return f"'{value}"
    return str(value)


class Exact(float):
    """A number that is written with all its digits: an input, and not a measurement."""


def to_csv(rows: Sequence[Record], columns: Sequence[str] = ()) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    columns = columns or list(rows[0] if rows else ())
    writer.writerow(columns)
    for row in rows:
        cells = (row[column] for column in columns)
        writer.writerow(
            repr(cell).removesuffix(".0") if isinstance(cell, Exact) else _csv_cell(cell)
            for cell in cells
        )
    return text.getvalue()


def csv_file(rows: Sequence[Record], columns: Sequence[str] = ()) -> bytes:
    """Excel needs a byte-order mark to read anything but ASCII; other readers prefer none."""
    text = to_csv(rows, columns)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def rounded(row: Record) -> dict[str, Value]:
    return {
        column: round(value, DECIMALS) + 0.0 if type(value) is float else value
        for column, value in row.items()
    }


def to_json(document: object) -> str:
    return json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def xlsx_file(sheets: Mapping[str, Sequence[Record]]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            columns = list(rows[0] if rows else ())
            sheet.write_row(0, 0, columns, bold)
            sheet.freeze_panes(1, 0)
            for column_index, column in enumerate(columns):
                widest = max(len(_csv_cell(row[column])) for row in rows[:200])
                sheet.set_column(column_index, column_index, min(max(widest, len(column)) + 2, 50))
            for number, row in enumerate(map(rounded, rows), 1):
                for column_index, column in enumerate(columns):
                    if isinstance(value := row[column], str):
                        sheet.write_string(number, column_index, value)
                    else:
                        sheet.write(number, column_index, value)
    return content.getvalue()
