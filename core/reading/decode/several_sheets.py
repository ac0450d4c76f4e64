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
    tables = {name: own for name, own in tables.items() if names[name] == usual}
    order = [column.name.lower() for column in next(iter(tables.values()))[0]]
    for columns, _ in tables.values():
        columns.sort(key=lambda column: order.index(column.name.lower()))
    return tables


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
