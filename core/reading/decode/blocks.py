"""Tables in several blocks: one below another, side by side, or under a merged cell.

A heading over a block is a column like any other.
"""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ...checks import IntArray, in_words
from ..choices import MOST_GROUPS, Assumption, Reading, quoted
from ..dates import is_value
from ..options import ROLES, Choices
from ..vocabulary import TOTALS, role_of
from .grid import Column, Grid, is_missing

HEADING = "Heading"
_PREVIEW, _MOST_SUSPECTS, _DOUBT = 20, 4 * MOST_GROUPS, 0.3


def heading_column(name: str, labels: list[str], part: IntArray, rows: IntArray) -> Column:
    """Return a column that has each row's heading."""
    return Column(name, pa.array(labels, pa.string()).take(part), rows, is_heading=True)


def _heading_in(row: list[str]) -> str:
    """Return a row's text if it is a heading, such as "Rev A", or "Design:" and then "A"."""
    filled = [cell for cell in row if cell]
    if len(filled) == 2 and filled[0].endswith(":"):
        return " ".join([filled[0].rstrip(":"), filled[1]])
    if (
        len(filled) != 1
        or is_missing(filled[0])
        or filled[0][0] == "#"
        or re.match(TOTALS, filled[0])
    ):
        return ""
    return "" if is_value(filled[0]) else filled[0].rstrip(":")


def _without_values(grid: Grid) -> tuple[list[int], list[int]]:
    """Return the places of the rows that hold only words, and the columns that hold numbers."""
    first = [grid.row(place) for place in range(min(len(grid), _PREVIEW))]
    first = [row for row in first if any(map(is_value, row))][:3]
    width = min(map(len, first), default=0)
    numeric = [at for at in range(width) if all(is_value(row[at]) for row in first)]
    if not numeric:
        return [], []
    suspects = np.flatnonzero(~grid.column(numeric[0]).matches("^[-+<>.]?[0-9]"))
    if suspects.size > _MOST_SUSPECTS:  # A heading stands alone in its row.
        suspects = suspects[grid.column(numeric[0]).matches(".")[suspects]][:_MOST_SUSPECTS]
    rows = {int(place): grid.row(int(place)) for place in suspects}
    wordy = [at for at, row in rows.items() if _heading_in(row) or not any(map(is_value, row))]
    return wordy, numeric


def first_table(grid: Grid, names: list[str], reading: Reading) -> Grid:
    """Leave out another table that stands below, under a header of its own."""
    wordy, numeric = _without_values(grid)
    for place in wordy:
        row = grid.row(place)
        named = [row[at] for at in numeric if row[at:] and not is_missing(row[at])]
        if place < 2 or not named or _heading_in(row) or _is_header(row, names):
            continue
        titled = place - 1 in wordy or grid.rows[place] - grid.rows[place - 1] > 1
        has_data = place + 1 < len(grid) and any(map(is_value, grid.row(place + 1)))
        if has_data and (titled or len(named) > 1):
            start = place
            while start - 1 in wordy:
                start -= 1
            number = int(grid.rows[place])
            reading.leave_out("another table, below the first", grid.rows[start:])
            text = f"The table that starts in row {number} is another one, and is not read."
            answers = {"Read that table instead": {"header_row": number}}
            reading.assumptions.append(Assumption(text, answers, _DOUBT, of_layout=True))
            return grid.take(slice(start))
    return grid


def _is_header(row: list[str], names: list[str]) -> bool:
    own = [name.rpartition(" (")[0] or name for name in names]
    cells = [cell.lower() for cell in row]
    return any(cells == [name.lower() for name in each] for each in (names, own))


def one_below_another(grid: Grid, names: list[str], above: list[str]) -> tuple[Grid, Column | None]:
    """Return the rows of data, with each one's heading if the table is in blocks under headings.

    `above` is the row above the header. The header may stand once, or again under each heading.
    """
    wordy = _without_values(grid)[0]
    headers = [place for place in wordy if _is_header(grid.row(place), names)]
    headings = {p: text for p in wordy if p not in headers and (text := _heading_in(grid.row(p)))}
    if headers:
        headings = {place: text for place, text in headings.items() if place + 1 in headers}
        first = {-1: _heading_in(above) or "The first block"}
        headings = first | headings if len(headings) == len(headers) else {}
    elif len(names) == 1 and 0 not in headings and role_of(names[0])[0] in ("", "group"):
        headings = {-1: names[0]} | headings  # Each heading stands directly over its times.
    elif 0 not in headings:
        headings = {}
    places = np.array(list(headings), dtype=np.intp)
    sizes = np.diff(places, append=len(grid)) - 1
    if len(set(headings.values())) < 2 or sizes.min() < 2:
        return grid, None
    data = ~np.isin(np.arange(len(grid)), [*headers, *headings])
    part = np.searchsorted(places, np.flatnonzero(data)) - 1
    return grid.take(data), heading_column(HEADING, list(headings.values()), part, grid.rows[data])


def side_by_side(
    columns: list[Column], above: list[str], choices: Choices, reading: Reading
) -> list[Column]:
    """Stack blocks of the same columns, with the headings over them as one more column."""
    names = [column.name for column in columns]
    if (first := next(filter(None, names), None)) is None:
        return columns
    starts = [place for place, name in enumerate(names) if name == first]
    spans = [range(a, b) for a, b in zip(starts, [*starts[1:], len(names)], strict=True)]
    blocks = [
        [columns[at] for at in span if names[at] or columns[at].matches(".").any()]
        for span in spans
    ]
    outside = [column for column in columns[: starts[0]] if column.matches(".").any()]
    if len(blocks) > 1:
        size = len(blocks[-2])
        blocks[-1], outside = blocks[-1][:size], [*outside, *blocks[-1][size:]]
    if len(blocks) < 2 or len({tuple(column.name for column in block) for block in blocks}) > 1:
        return columns
    headings = [_heading_in([above[at] for at in span if above[at:]]) for span in spans]
    headed = all(headings) and len(set(headings)) > 1
    # A column that is chosen by its number is one block's.
    apart = any(re.search(r" \([0-9]+\)$", str(getattr(choices, role))) for role in ROLES)
    stacked = not apart if choices.stacked is None else choices.stacked
    # Beside other columns, two of one name are more likely two different things.
    if not stacked or not (headed or choices.stacked or (len(blocks[0]) > 1 and not outside)):
        return columns
    reading.used["stacked"] = True
    if outside:
        left_out = in_words(column.name or "a column with no name" for column in outside)
        reading.notes.append(f"These stand outside the blocks, and are left out: {left_out}.")
    if choices.stacked is None:
        text = "The same columns stand in blocks side by side, which are read as one table."
        answers = {"They are different things": {"stacked": False}}
        reading.assumptions.append(Assumption(text, answers, _DOUBT, of_layout=True))
    filled = [np.any([column.matches(".") for column in block], axis=0) for block in blocks]
    parts = [[c.take(rows) for c in block] for block, rows in zip(blocks, filled, strict=True)]
    return joined_tables(parts, HEADING if headed else "", headings)


def joined_tables(tables: list[list[Column]], name: str, labels: list[str]) -> list[Column]:
    """Put tables of the same columns one below another. With a name, a column has their labels."""
    rows = np.concatenate([table[0].rows for table in tables])
    columns = [
        replace(same[0], cells=pa.concat_arrays([column.cells for column in same]), rows=rows)
        for same in zip(*tables, strict=True)
    ]
    part = np.repeat(np.arange(len(tables)), [len(table[0]) for table in tables])
    return [*columns, heading_column(name, labels, part, rows)] if name else columns


def filled_down(columns: list[Column], choices: Choices, reading: Reading) -> list[Column]:
    """Fill the blanks under a label that is written once for its block, as a merged cell is.

    Only the first columns are taken so, since one further right is more likely a remark.
    """
    if choices.fill_down is False or len(columns) < 2:
        return columns
    count = 0
    while count < len(columns) - 1 and _labels_blocks(columns[count], asked_for=choices.fill_down):
        count += 1
    if not count:
        return columns
    reading.used["fill_down"] = True
    if choices.fill_down is None:
        names = " and ".join(quoted(column.name) for column in columns[:count])
        text = f"A blank in {names} has the value above it."
        answers = {"Leave the blanks empty": {"fill_down": False}}
        reading.assumptions.append(Assumption(text, answers, _DOUBT, of_layout=True))
    return [*map(_filled, columns[:count]), *columns[count:]]


def _labels_blocks(column: Column, *, asked_for: bool | None) -> bool:
    written = np.flatnonzero(column.matches("."))
    if written.size < 2 or written[0] or written.size == len(column):
        return False
    of_lives = role_of(column.name)[0] in ("time", "failures", "suspensions", "status", "entry")
    lengths = np.diff(written, append=len(column))
    return bool(asked_for or (np.median(lengths) >= 3 and lengths.min() >= 2 and not of_lives))


def _filled(column: Column) -> Column:
    written = np.where(column.matches("."), np.arange(len(column)), 0)
    return replace(column, cells=column.cells.take(np.maximum.accumulate(written)), is_heading=True)
