"""A workbook's sheets as one table. Where they have the same columns, each name is a label."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

from ...checks import InputError, in_words
from ..choices import MOST_GROUPS, Assumption, Reading, quoted, require_size
from ..options import ALL_SHEETS, Choices
from .blocks import joined_tables
from .grid import Column, Grid
from .layout import find_columns
from .workbooks import which_sheet

_DOUBT, _MOST_SHARED = 0.4, 0.8
Tables = dict[str, tuple[list[Column], Reading]]


def columns_of_sheets(grids: dict[str, Grid], choices: Choices, reading: Reading) -> list[Column]:
    if len(grids) == 1:
        ((name, grid),) = grids.items()
        reading.used["sheet"] = name
        _note_others([name], reading)
        return find_columns(grid, choices, reading)
    tables = _alike(grids, choices)
    if len(tables) < 2 and choices.sheet == ALL_SHEETS:
        raise InputError("No two sheets have the same columns. Choose one sheet.")
    if choices.sheet is None:
        named = all(own.used["header_row"] for _, own in tables.values())
        if len(tables) < len(grids) or not named or _repeat_each_other(tables):
            raise which_sheet(list(grids), alike=len(tables) > 1)
        text = f"The sheets {in_words(tables)} have the same columns, and are read as one table."
        answers = {f"Only {name}": {"sheet": name} for name in list(tables)[:6]}
        reading.assumptions.append(Assumption(text, answers, _DOUBT, of_layout=True))
    reading.used["sheet"] = ALL_SHEETS
    _note_others(list(tables), reading)
    for name, (_, own) in tables.items():
        for reason, rows in own.left_out.items():
            reading.leave_out(f"{reason}, on the sheet {quoted(name)}", rows)
        reading.notes += [f"On the sheet {quoted(name)}: {note}" for note in own.notes]
        reading.concerns += own.concerns
        reading.used |= {n: value for n, value in own.used.items() if n in ("fill_down", "stacked")}
        for each in own.assumptions:
            if all("header_row" in answer for answer in each.answers.values()):
                reading.notes.append(f"On the sheet {quoted(name)}: {each.text}")
            elif each not in reading.assumptions:
                reading.assumptions.append(each)
    parts = [columns for columns, _ in tables.values()]
    require_size(sum(len(columns[0]) for columns in parts), len(parts[0]))
    label = "Sheet's name" if any(column.name == "Sheet" for column in parts[0]) else "Sheet"
    return joined_tables(parts, label, list(tables))


def _alike(grids: dict[str, Grid], choices: Choices) -> Tables:
    """Return the largest set of sheets with the same columns, which are put in one order."""
    tables: Tables = {}
    for name, grid in list(grids.items())[:MOST_GROUPS]:
        with suppress(InputError):
            own = Reading()
            columns = find_columns(grid, choices, own)
            tables[name] = [replace(each, name=each.name or "Time") for each in columns], own
    names = {name: frozenset(c.name.lower() for c in own[0]) for name, own in tables.items()}
    if not names:
        return {}
    usual = Counter(names.values()).most_common(1)[0][0]
    # One sheet may have a column more, such as a comment.
    tables = {
        n: own
        for n, own in tables.items()
        if len(names[n] ^ usual) <= min(1, len(names[n] & usual) - 1)
    }
    order = {c.name.lower(): c.name for columns, _ in tables.values() for c in columns}
    return {n: (_in_order(columns, order), own) for n, (columns, own) in tables.items()}


def _in_order(columns: list[Column], order: dict[str, str]) -> list[Column]:
    """Return a column for each name, which is empty if the sheet has none."""
    own = {column.name.lower(): column for column in columns}
    empty = replace(Column.of("", [""] * len(columns[0])), rows=columns[0].rows)
    return [replace(own.get(key, empty), name=name) for key, name in order.items()]


def _repeat_each_other(tables: Tables) -> bool:
    """Return whether two sheets are mostly the same rows, as a raw one and a tidied one are."""
    seen: set[tuple[str, ...]] = set()
    for columns, _ in tables.values():
        rows = set(zip(*(column.cells[:200].to_pylist() for column in columns), strict=True))
        if len(rows & seen) > _MOST_SHARED * len(rows):
            return True
        seen |= rows
    return False


def _note_others(read: list[str], reading: Reading) -> None:
    if others := [name for name in reading.sheets if name not in read]:
        reading.notes.append(f"These sheets are not read: {in_words(others)}.")
