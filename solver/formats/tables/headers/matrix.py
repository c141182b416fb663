"""The header of a traffic matrix."""

import re

from solver.formats.account import NOT_READ, ColumnChoice
from solver.formats.syntax.words import squeeze
from solver.formats.tables import columns
from solver.formats.tables.headers.header import (
    MOST_ROWS_ABOVE_HEADER,
    SAMPLED_ROWS,
    TOTALS,
    Header,
    is_number,
    plain_header,
)
from solver.formats.tables.sheets import Sheet, cell_text
from solver.network.names import fold


def matrix_header(sheet: Sheet, chosen: dict[str, ColumnChoice]) -> Header | None:
    """A matrix has the same names along its top and down its side, or else an empty corner."""
    for row_index, (_, titles) in enumerate(sheet.rows[:MOST_ROWS_ABOVE_HEADER][:-1]):
        below = sheet.rows[row_index + 1][1]
        side = next(place for place, cell in enumerate([*below, 0.0]) if cell != "")
        tops = {fold(cell_text(cell)) for cell in titles[side + 1 :]} - {""}
        sides = set(map(fold, sheet.texts(side, row_index + 1, 2 * SAMPLED_ROWS)))
        is_square = len(tops & sides) >= max(2, len(tops) / 2)
        is_cornered = len(tops) > 1 and titles[side] == "" and not any(map(is_number, titles))
        body = [cell for cell in below[side + 1 :] if squeeze(cell) not in ("", "x", "na")]
        has_amounts = all(cell_text(cell)[0].isdigit() for cell in body)
        if not has_amounts or not (is_square or is_cornered):
            continue
        header = plain_header(sheet, row_index)
        header.is_matrix = True
        header.take("source", side)
        above = [cell for _, cells in sheet.rows[:row_index] for cell in cells]
        words = " ".join(map(str, [sheet.title, *above, *titles[: side + 1]]))
        unit = re.search(r"(?<![a-z])[kmgt]b(ps|(it)?/s|it)", words.casefold())
        factor = columns.GBPS_PER_UNIT[squeeze(unit[0])] if unit else 1.0
        for place in range(side + 1, len(titles)):
            choice = chosen.get(fold(header.labels[place]))
            is_wanted = not choice or choice.meaning != NOT_READ
            if is_wanted and titles[place] != "" and squeeze(titles[place]) not in TOTALS:
                header.take("gbps", place, factor)
        return header if "gbps" in header.places else None
    return None
