"""Finding the table in a grid: its header, the rows that are not data, and its orientation."""

import re
import statistics
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...checks import InputError
from ..choices import (
    BELOW_THE_DATA,
    MOST_COLUMNS,
    MOST_GROUPS,
    MOST_ROWS,
    Ambiguity,
    Assumption,
    Reading,
    quoted,
    too_many_cells,
    too_many_columns,
    too_many_groups,
    too_many_rows,
)
from ..dates import is_date, is_value
from ..numbers import INFINITE, is_number
from ..options import RESHAPED, Choices
from ..vocabulary import TOTALS, UNIT_WORDS, names_a_column, role_of
from . import blocks
from .filling import filled_down
from .grid import ERROR_VALUE, Column, Grid, unique_names

_PREVIEW = 200
_TITLE = "a title above the data"
_TYPES = {"continuous", "discrete", "string", "numeric", "STRING", "NUMBER", "<dbl>", "<chr>"}
_RULING = "^[-=_:` ]{3,}$"


def _is_datum(cell: str) -> bool:
    """A value, or the mark of a missing one."""
    return cell in ("NA", "NaN", "nan", "NULL") or is_value(cell)


def _is_units(row: list[str]) -> bool:
    symbol = r"|-|[(\[].*[)\]]|[$€£¥%]|°\w|[kMG]?(Pa|V|N|Wh?|Hz)|[mk]?(m|g|Ah)"
    return all(re.fullmatch(symbol, cell) or cell.lower() in UNIT_WORDS for cell in row)


def _find_header(grid: Grid) -> int | None:
    """The place of the row of names: words, directly above data, and about as wide."""
    rows = [grid.row(place) for place in range(min(len(grid), _PREVIEW))]
    valued = [any(map(_is_datum, row)) for row in rows]
    best: tuple[int, int] | None = None
    for place, row in enumerate(rows[:-1]):
        if is_value(row[0]):
            break
        if valued[place]:
            continue
        known = sum(role_of(cell)[0] not in ("", "aside") for cell in row)
        below = [
            len(r) for r, has in zip(rows[place + 1 :], valued[place + 1 :], strict=True) if has
        ]
        if not below or (len(row) == 1 and row[0].startswith("#")):
            continue
        width = statistics.mode(below[:20])
        under_data = (
            place > 0 and valued[place - 1] and grid.rows[place] == grid.rows[place - 1] + 1
        )
        if (len(row) < min(width, 2) and not known) or (under_data and not known):
            continue
        if len(row) == 1 and width > 1 and (width > 2 or len(row[0].split()) > 2 or not known):
            continue
        adjacent = valued[place + 1] or _is_units(rows[place + 1])
        # Among equals the first wins once data has begun, so that a repeated header is not chosen.
        score = 2 * known + adjacent + 2 * (len(row) >= width and 2 * sum(map(bool, row)) >= width)
        settled = best is not None and best[0] > 3 and any(valued[best[1] : place])
        if best is None or score > best[0] + (2 if settled else 0):
            best = score, place
    return best[1] if best else None


def _is_total(grid: Grid, place: int) -> bool:
    """A word such as Total that labels several rows is a group's name."""
    index, label = next((index, cell) for index, cell in enumerate(grid.row(place)) if cell)
    if not re.match(TOTALS, label):
        return False
    return bool(pc.sum(pc.equal(grid.column(index).cells, label)).as_py() == 1)


def _preamble(grid: Grid, spaced: bool) -> int:
    """The rows of prose above the table, where there are several.

    Prose can hold numbers, so the table starts at the first row that has values wherever the later
    rows do.
    """
    rows = [grid.row(place) for place in range(min(len(grid), _PREVIEW))]
    later = [row for row in rows[-max(len(rows) // 4, 2) :] if any(map(is_value, row))]
    if len(rows) < 5 or not later:
        return 0
    width = statistics.mode(map(len, later))
    numeric = [j for j in range(width) if all(row[j:] and is_value(row[j]) for row in later)]
    if not numeric:
        return 0

    def could_be_data(row: list[str]) -> bool:
        if not (row[numeric[0] :] and _is_datum(row[numeric[0]])):
            return False
        # A line of prose may start with a number too, but then words stand where none belong.
        misplaced = [
            c for j, c in enumerate(row) if (j in numeric or j >= width) and c and not is_value(c)
        ]
        return len(misplaced) < 2 or not spaced

    first = next(place for place, row in enumerate(rows) if could_be_data(row))
    above = [place for place in range(first) if not re.match(_RULING, " ".join(rows[place]))]
    if len(above) < 3:
        return 0
    widest = max(map(len, rows[first:]))
    for place in reversed(above):
        row = rows[place]
        # Under spaces, a row with more cells than the table is a sentence.
        if not any(map(is_value, row)) and not _is_units(row) and width <= len(row):
            return place if len(row) <= widest or not spaced else first
        if not (width <= len(row) <= widest or _is_units(row)):
            return first if place == above[-1] else place + 1
    return 0


def _numbers_as_names(grid: Grid, *, expected: bool) -> int | None:
    """The place of a header that has values in it, such as the days across a table of counts."""
    places = np.flatnonzero(grid.widths[:_PREVIEW] > 2)[:3].tolist()
    # Below the first row, only dates above numbers are sure enough.
    places[1:] = [at for at in places[1:] if sum(map(is_date, grid.row(at))) > 2]
    return next((at for at in places if _has_numbers_as_names(grid, at, expected=expected)), None)


def _has_numbers_as_names(grid: Grid, place: int, *, expected: bool) -> bool:
    names, *rows = (grid.row(each) for each in range(place, min(len(grid), place + 20)))
    if len(rows) < 2 or sum(map(is_value, names)) < 2 or is_value(names[0]):
        return False
    labels = names[: next(at for at, cell in enumerate(names) if is_value(cell))]
    above_numbers = any(
        cell and all(row[j:] and is_number(row[j]) for row in rows) for j, cell in enumerate(labels)
    )
    # Otherwise the row could be a group's lifetimes, which would follow a name and not a noun.
    noun = names_a_column(labels[0])
    across = names[len(labels) :]
    falling = all(_rises(row[: len(labels) - 1 : -1]) for row in rows)
    timed = all(map(is_date, across)) or (
        _rises(across) and (noun or falling or _leading(across[0]) == 0)
    )
    return expected or above_numbers or (len(across) > 2 and timed)


def _leading(cell: str) -> float:
    found = re.match(r"[0-9]+([.][0-9]+)?", cell)
    return float(found[0]) if found else np.nan


def _rises(cells: list[str]) -> bool:
    return bool((np.diff([_leading(cell) for cell in cells]) > 0).all())


def _without_notes(grid: Grid, choices: Choices, reading: Reading) -> Grid:
    """Leave out comment lines, and totals and footnotes at the end."""
    first = grid.column(0)
    comments = first.matches(f"^(#|//|$)|{_RULING}")
    suspects, first = grid.take(comments), first.take(comments)
    ruled = first.matches(f"{_RULING}|^$") & suspects.column(1).matches(_RULING)
    ruled |= first.matches(_RULING) & (suspects.widths == 1)
    overflowed = first.matches(ERROR_VALUE) & (suspects.widths > 1)
    marked = first.matches(r"^(#( |$|#)|//)") & ~overflowed
    whole = marked & (suspects.widths >= max(np.median(grid.widths), 3))
    if choices.comments is None and whole.any() and reading.used.get("separator") != " ":
        reading.used["comments"] = True
        text = f"Rows that start with # or // are comments, though {whole.sum():,} look like data."
        reading.assumptions.append(Assumption(text, {"They are data": {"comments": False}}, 0.3))
    comments[comments] = ruled | (marked & ~(whole & (choices.comments is False)))
    reading.leave_out("a comment or a ruling", grid.rows[comments])
    grid = grid.take(~comments)
    stop = len(grid)
    while stop > max(len(grid) - 20, 1):
        row = [cell for cell in grid.row(stop - 1) if cell]
        block = grid.rows[max(stop - 4, 0) : stop]
        apart = (np.diff(block) > 1).any() and not (np.diff(grid.rows[:4]) > 1).all()
        note = (
            len(row) == 1
            and not is_value(row[0])
            and (apart or (grid.widths[: stop - 1] > 1).all())
        )
        if not (_is_total(grid, stop - 1) or (note and not re.match("[-<>0-9#]", row[0]))):
            break
        stop -= 1
    reading.leave_out(BELOW_THE_DATA, grid.rows[stop:])
    return grid.take(slice(stop))


def _label_length(row: list[str]) -> int:
    return next((place for place, cell in enumerate(row) if is_number(cell)), len(row))


def _guess_orientation(grid: Grid) -> str:
    """For a grid without a header: a list, a row for each group, or a table."""
    rows = [grid.row(place) for place in range(min(len(grid), _PREVIEW))]
    lengths = [_label_length(row) for row in rows]
    labels = [" ".join(row[:length]) for row, length in zip(rows, lengths, strict=True)]
    width, ragged = max(map(len, rows)), len(set(map(len, rows))) > 1
    cells = [cell for row in rows for cell in row if cell]
    numeric = sum(map(is_number, cells))
    open_ended = any(re.fullmatch(INFINITE, cell) for cell in cells)
    flags = not ragged and any({row[j] for row in rows} <= {"0", "1", "2"} for j in range(1, width))
    if all(labels) and len(set(labels)) == len(labels) and len(grid) <= MOST_GROUPS:
        tails = [cell for row, n in zip(rows, lengths, strict=True) for cell in row[n:] if cell]
        named = any(role_of(label)[0] == "status" for label in labels)
        wide = len(tails) > len(rows) and (ragged or len(rows) == 1 or not flags)
        if (wide and sum(map(is_number, tails)) > 0.8 * len(tails)) or (named and width > 2):
            return "rows"
    if width == 1 or (len(rows) == 1 and (width > 2 or numeric == 2)):
        return "list"
    wordy = any(
        sum(not is_number(row[j]) for row in rows if row[j:] and row[j]) > len(rows) / 2
        for j in range(width)
    )
    if wordy or flags or open_ended:
        return "table"
    counted = [row[0] for row in rows] == [str(i + 1) for i in range(len(rows))]
    full = len(cells) == sum(map(len, rows))
    widths = list(map(len, rows))
    # Columns of groups get shorter downward; a list that was wrapped has one short last line.
    wrapped = width > 3 or len(set(widths[:-1])) == 1 or widths != sorted(widths, reverse=True)
    block = width > 4 or (width > 2 and len(rows) <= 2 * width)
    if full and not counted and (wrapped if ragged else block):
        return "list"
    raise Ambiguity(
        f"The file has {width} columns of numbers and no header. What are they?",
        {
            "All are times of one sample": {"layout": "list"},
            "Each column is a group": {"layout": "columns"},
            "Times, then the number of units": {
                "layout": "table",
                "time": "Column 1",
                "count": "Column 2",
            },
            "The two ends of an interval": {
                "layout": "table",
                "lower": "Column 1",
                "upper": "Column 2",
            },
            "Row numbers, then times": {"layout": "table", "time": "Column 2"},
        },
    )


def _header_place(grid: Grid, layout: str | None, header_row: int | None) -> int | None:
    if header_row is not None:
        places = np.flatnonzero(grid.rows == header_row)
        if header_row != 0 and places.size == 0:
            raise InputError(f"Row {header_row} is empty, so it is no header. Use 0 for none.")
        return int(places[0]) if places.size else None
    header = _find_header(grid) if layout != "rows" else None
    if header is None and layout in (None, "warranty", *RESHAPED):
        return _numbers_as_names(grid, expected=layout is not None)
    return header


def _first_with_values(grid: Grid) -> int:
    for place in range(min(len(grid), _PREVIEW)):
        if any(map(is_value, grid.row(place))):
            return place
    raise InputError(
        f"No times were found: row {grid.rows[0]} starts with {quoted(grid.row(0)[0])}. "
        "The file needs a column or a list of numbers."
    )


def _names_and_data(grid: Grid, header: int | None, reading: Reading) -> tuple[list[str], Grid]:
    """A row of units under the header joins the names."""
    top = _first_with_values(grid) if header is None else header
    reading.used["header_row"] = 0 if header is None else int(grid.rows[header])
    reading.leave_out(_TITLE, grid.rows[:top])
    if header is None:
        return [], grid.take(slice(top, None))
    names, first = grid.row(header), header + 1
    if names[0] in ("#", "/*", "%") and first < len(grid):
        bare = [name for name in names[1:] if name != "*/"]
        names = bare if len(bare) == grid.widths[first:].max() else names
    if first < len(grid) and _is_units(units := grid.row(first)):
        pairs = zip(names, [*units, *[""] * len(names)], strict=False)
        names = [
            f"{name} ({unit.strip('()[]')})" if unit.strip("-[]()") else name
            for name, unit in pairs
        ]
        first += 1
    return names, grid.take(slice(first, None))


def _without_types(grid: Grid, reading: Reading) -> Grid:
    """Some programs write each column's type below its name, and flags below that."""
    if len(grid) < 4 or not set(grid.row(1)) & _TYPES or any(map(is_value, grid.row(1))):
        return grid
    described = np.isin(np.arange(len(grid)), [1] if any(map(is_value, grid.row(2))) else [1, 2])
    reading.leave_out("the types of the columns", grid.rows[described])
    return grid.take(~described)


def _top_of_table(
    grid: Grid, layout: str | None, choices: Choices, reading: Reading
) -> tuple[int, int | None]:
    """Return the number of rows of prose, and the header's place among the rest."""
    skipped = 0
    if not choices.header_row and layout != "rows":
        skipped = _preamble(grid, spaced=reading.used.get("separator") == " ")
    header = _header_place(grid.take(slice(skipped, None)), layout, choices.header_row)
    top = skipped + (header or 0)
    if choices.header_row is None and top > 3:
        # A short summary below the data is not the table.
        earlier = grid.take(slice(top))
        first = _find_header(earlier)
        if (
            first is not None
            and len(grid) - top < top - first
            and any(role_of(name)[0] == "time" for name in earlier.row(first))
        ):
            return 0, first
    return skipped, header


def find_columns(grid: Grid, choices: Choices, reading: Reading) -> list[Column]:
    """The table's columns. It records the layout as "list" or "rows" where it is one of those."""
    if len(grid) == 0:
        raise InputError("The file is empty. It needs at least one time.")
    layout, grid = choices.layout or reading.used.get("layout"), _without_types(grid, reading)
    whole = grid
    skipped, header = _top_of_table(grid, layout, choices, reading)
    reading.leave_out(_TITLE, grid.rows[:skipped])
    names, grid = _names_and_data(grid.take(slice(skipped, None)), header, reading)
    earlier = np.flatnonzero(whole.rows < reading.used["header_row"])
    above, headings = whole.row(int(earlier[-1])) if earlier.size else [], None
    if names and len(grid):
        grid = blocks.first_table(grid, names, reading)
    grid = _without_notes(grid, choices, reading) if len(grid) else grid
    if names and len(grid) and layout != "list":
        grid, headings = blocks.one_below_another(grid, names, above, reading)
    if headings is not None and names == [headings.cells[0].as_py()]:
        names = ["Time"]
    if len(grid) == 0:
        raise InputError("The file has a header but no data below it.")
    if len(grid) > MOST_ROWS:
        raise too_many_rows()
    layout = layout or ("table" if names else _guess_orientation(grid))
    if layout == "list":
        reading.used["layout"] = layout
        return [grid.flattened()]
    if layout == "rows":
        reading.used["layout"] = layout
        return _transposed(grid)
    return _named_columns(grid, names, (above, headings), choices, reading)


def _transposed(grid: Grid) -> list[Column]:
    if len(grid) > MOST_GROUPS:
        raise too_many_groups(len(grid))
    rows = [grid.row(place) for place in range(len(grid))]
    skips = [1 if role_of(row[0])[0] == "status" else _label_length(row) for row in rows]
    names = [
        " ".join(row[:skip]).strip(" :") or f"Row {number}"
        for row, skip, number in zip(rows, skips, grid.rows, strict=True)
    ]
    length = int((grid.widths - skips).max())
    if length * len(grid) > 10 * MOST_ROWS:
        raise too_many_rows()
    return [
        grid.row_as_column(i, skips[i], length, name) for i, name in enumerate(unique_names(names))
    ]


def _named_columns(
    grid: Grid,
    names: list[str],
    titles: tuple[list[str], Column | None],
    choices: Choices,
    reading: Reading,
) -> list[Column]:
    """`titles` are the row above the header, and the headings of blocks one below another."""
    above, headings = titles
    width = int(grid.widths.max())
    if width > MOST_COLUMNS:
        raise too_many_columns(width)
    if width * len(grid) > 30 * MOST_ROWS:
        raise too_many_cells()
    if names:
        repeated = np.ones(len(grid), dtype=bool)
        for index, name in enumerate(names[:3]):
            cells = grid.column(index).cells
            spellings = pa.array([name, name.rpartition(" (")[0] or name])
            repeated &= np.asarray(pc.is_in(cells, spellings), dtype=bool)
        reading.leave_out("the header again", grid.rows[repeated])
        grid = grid.take(~repeated)
        leading = [grid.row(place)[0] for place in range(min(len(grid), 20))]
        numbered = leading == [str(i + 1) for i in range(len(leading))] and len(leading) > 2
        if numbered and (grid.widths == len(names) + 1).all():
            names = ["", *names]  # R writes no name above its row names.
        extra = grid.column(len(names))
        if (
            reading.used.get("separator") in (",", " ", "")
            and (spilled := extra.matches("^[0-9]")).any()
        ):
            place = int(np.argmax(spilled))
            raise InputError(
                f"Row {grid.rows[place]} has more cells than the header has names: "
                f"{quoted(reading.used['separator'].join(grid.row(place)))}. If a comma or a "
                "space is part of a number, put that number in quotation marks; otherwise name "
                "every column."
            )
    names = [*names, *[""] * (width - len(names))]
    columns = [grid.column(index, name) for index, name in enumerate(names)]
    columns = blocks.side_by_side(columns, above, choices, reading)
    if headings is not None and not reading.used.get("stacked"):
        columns.append(headings.at(np.flatnonzero(np.isin(headings.rows, grid.rows))))
    _drop_title_if_used(columns, above, reading)
    columns = filled_down(columns, choices, reading)
    names = [column.name for column in columns]
    return [
        replace(column, name=name or f"Column {index + 1}")
        for index, (column, name) in enumerate(zip(columns, unique_names(names), strict=False))
    ]


def _drop_title_if_used(columns: list[Column], above: list[str], reading: Reading) -> None:
    """The row above the header is not left out, if it holds the first heading."""
    first = next((column.cells[0].as_py() for column in columns if column.is_heading), None)
    if first and first.split()[-1] in " ".join(above) and _TITLE in reading.left_out:
        reading.left_out[_TITLE].pop()
        if not reading.left_out[_TITLE]:
            del reading.left_out[_TITLE]
