"""Tables in several blocks: one below another, or side by side.

A heading over a block is a column like any other.
"""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ...checks import InputError, IntArray, in_words
from ..choices import BELOW_THE_DATA, MOST_GROUPS, Assumption, Reading
from ..dates import is_value
from ..options import ROLES, Choices, columns_named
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
    if len(filled) != 1 or is_missing(filled[0]) or filled[0][0] == "#" or _is_total(row):
        return ""
    return "" if is_value(filled[0]) else filled[0].rstrip(":")


def _is_total(row: list[str]) -> bool:
    return re.match(TOTALS, next(filter(None, row), "")) is not None


def _without_values(grid: Grid) -> tuple[list[int], list[int]]:
    """Return the places of the rows that hold only words, and the columns that hold numbers."""
    first = [grid.row(place) for place in range(min(len(grid), _PREVIEW))]
    first = [row for row in first if any(map(is_value, row)) and not _is_total(row)][:3]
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


def one_below_another(
    grid: Grid, names: list[str], above: list[str], reading: Reading
) -> tuple[Grid, Column | None]:
    """Return the rows of data, with each one's heading if the table is in blocks under headings.

    `above` is the row above the header. The header may stand once, or again under each heading.
    """
    wordy = _without_values(grid)[0]
    headers = [place for place in wordy if _is_header(grid.row(place), names)]
    lines = {p: text for p in wordy if p not in headers and (text := _heading_in(grid.row(p)))}
    if headers:
        if _repeats_a_name(names):
            raise InputError(
                "The blocks of this sheet stand both side by side and one below another. Put them "
                "all side by side, or all one below another."
            )
        headings = _over_each_header(grid, headers, lines, above)
    elif len(names) == 1 and 0 not in lines and role_of(names[0])[0] in ("", "group"):
        headings = {-1: names[0]} | lines  # Each heading stands directly over its times.
    else:
        headings = lines if 0 in lines else {}
    places = np.array(list(headings), dtype=np.intp)
    if len(set(headings.values())) < 2 or np.diff(places, append=len(grid)).min() < 3:
        return grid, None
    titles = {*headers, *headings, *(place for place in lines if place + 1 in headings)}
    totals = [place for start in (*titles, len(grid)) for place in _totals_above(grid, start)]
    reading.leave_out(BELOW_THE_DATA, np.sort(grid.rows[totals]))
    data = ~np.isin(np.arange(len(grid)), [*titles, *totals])
    part = np.searchsorted(places, np.flatnonzero(data)) - 1
    return grid.take(data), heading_column(HEADING, list(headings.values()), part, grid.rows[data])


def _repeats_a_name(names: list[str]) -> bool:
    named = list(filter(None, names))
    return len(set(named)) < len(named)


def _over_each_header(
    grid: Grid, headers: list[int], lines: dict[int, str], above: list[str]
) -> dict[int, str]:
    """Return the heading over each header by its place, or nothing if one has none."""

    def text_of(row: list[str]) -> str:
        filled = list(filter(None, row))
        return _heading_in(row) or ("".join(filled) if len(filled) == 1 < len(grid.row(0)) else "")

    headings = {place - 1: text_of(grid.row(place - 1)) for place in headers}
    if not all(headings.values()):
        return {}
    headings = {-1: text_of(above) or "The first block"} | headings
    if len(set(headings.values())) < len(headings):  # The line before it tells them apart.
        headings = {p: f"{lines.get(p - 1, 'The first block')}, {t}" for p, t in headings.items()}
    return headings


def _totals_above(grid: Grid, place: int) -> list[int]:
    totals = []
    while (place := place - 1) > 0 and _is_total(grid.row(place)):
        totals.append(place)
    return totals


def side_by_side(
    columns: list[Column], above: list[str], choices: Choices, reading: Reading
) -> list[Column]:
    """Stack blocks of the same columns, with the headings over them as one more column."""
    original = columns
    columns, above = _with_headings_from_names(columns, above)
    names = [column.name for column in columns]
    first = next((name for name in names if name and names.count(name) > 1), None)
    starts = [place for place, name in enumerate(names) if name == first]
    spans = [range(a, b) for a, b in zip(starts, [*starts[1:], len(names)], strict=False)]
    used = [bool(column.name or column.matches(".").any()) for column in columns]
    blocks = [[columns[at] for at in span if used[at]] for span in spans]
    if blocks:
        blocks[-1] = blocks[-1][: len(blocks[-2])]
    outside = [
        c for c, own in zip(columns, used, strict=True) if own and not any(c in b for b in blocks)
    ]
    headings = [next((above[at] for at in span if above[at:] and above[at]), "") for span in spans]
    headed = all(headings) and len(set(headings)) > 1
    alike = len({tuple(column.name for column in block) for block in blocks}) == 1
    # A column that is chosen by its number is one block's.
    apart = any(re.search(r" \([0-9]+\)$", str(getattr(choices, role))) for role in ROLES)
    apart = apart or (columns is not original and bool(columns_named(vars(choices))))
    stacked = not apart if choices.stacked is None else choices.stacked
    # Beside other columns, two of one name are more likely two different things.
    if not (
        alike and stacked and (headed or choices.stacked or (len(blocks[0]) > 1 and not outside))
    ):
        # A block need not start with the repeated name, so its heading may stand further left.
        over = [next(filter(None, reversed(above[: start + 1])), "") for start in starts]
        if not headed and all(over) and len(set(over)) == len(over) > 1:
            headings, headed = over, True
        if headed and not alike:
            reading.warn(
                f"The blocks under {in_words(headings)} do not have the same columns, so they are "
                "not read as one table, and only one of them gives the lives.",
                {},
            )
        return original
    reading.used["stacked"] = True
    if outside:
        left_out = in_words(column.name or "a column with no name" for column in outside)
        reading.notes.append(f"These stand outside the blocks, and are left out: {left_out}.")
    if choices.stacked is None:
        text = "The same columns stand in blocks side by side, which are read as one table."
        answers = {"They are different things": {"stacked": False}}
        reading.assumptions.append(Assumption(text, answers, _DOUBT, of_layout=True))
    parts = [_rows_of_block(block, reading) for block in blocks]
    return joined_tables(parts, HEADING if headed else "", headings)


def _with_headings_from_names(
    columns: list[Column], above: list[str]
) -> tuple[list[Column], list[str]]:
    """Part names such as "Old hours, Old status, New hours, New status" into two rows."""
    parts = [re.split("[ _]", column.name, maxsplit=1) for column in columns]
    if len(columns) < 4 or any(len(each) < 2 for each in parts):
        return columns, above
    headings, names = zip(*parts, strict=True)
    block = list(dict.fromkeys(names))
    repeated = list(names) == block * len(set(headings)) and len(set(headings)) > 1
    # Under OS and PFS, the same patients stand twice.
    roles = {role_of(name)[0] for name in block}
    if (
        not repeated
        or not {"time", "status"} <= roles
        or any(role_of(h)[0] == "time" for h in headings)
    ):
        return columns, above
    return [replace(c, name=name) for c, name in zip(columns, names, strict=True)], list(headings)


def _rows_of_block(block: list[Column], reading: Reading) -> list[Column]:
    """Leave out the rows that a shorter block leaves empty, and the totals at its end."""
    kept = np.any([column.matches(".") for column in block], axis=0)
    for place in np.flatnonzero(kept)[::-1]:
        if not _is_total([column.cells[place].as_py() for column in block]):
            break
        kept[place] = False
        reading.leave_out(BELOW_THE_DATA, [block[0].rows[place]])
    return [column.take(kept) for column in block]


def joined_tables(tables: list[list[Column]], name: str, labels: list[str]) -> list[Column]:
    """Put tables of the same columns one below another. With a name, a column has their labels."""
    rows = np.concatenate([table[0].rows for table in tables])
    columns = [
        replace(same[0], cells=pa.concat_arrays([column.cells for column in same]), rows=rows)
        for same in zip(*tables, strict=True)
    ]
    part = np.repeat(np.arange(len(tables)), [len(table[0]) for table in tables])
    return [*columns, heading_column(name, labels, part, rows)] if name else columns
