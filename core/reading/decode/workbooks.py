"""Excel and OpenDocument workbooks as a grid."""

import datetime
import io
import itertools
from collections.abc import Iterator

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    MergedCellsNotSupported,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from ...checks import InputError
from ..choices import Ambiguity, Reading, quoted
from ..dates import is_value
from ..options import ALL_SHEETS, Choices
from .grid import Grid
from .sheets import OLD_EXCEL, ZIP, Survey, survey


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLD_EXCEL))


def which_sheet(names: list[str], *, alike: bool = False) -> Ambiguity:
    answers = {name: {"sheet": name} for name in names}
    if alike:
        answers["The sheets with the same columns, together"] = {"sheet": ALL_SHEETS}
    return Ambiguity("Several sheets hold numbers. Which sheet has the lifetimes?", answers)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        # A stored number must never be taken for a thousand written with a point.
        return text + "0" if text[-4:-3] == "." else text
    if isinstance(cell, datetime.time):
        return cell.isoformat()
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell)


def _rows(sheet: CalamineSheet, found: Survey) -> Iterator[list[str]]:
    if sheet.start is None:
        return
    for number, row in enumerate(sheet.iter_rows()):
        cells = [_text(cell) for cell in row]
        if found.errors:
            first = sheet.start[1]
            cells = [found.errors.get((number, j), cell) for j, cell in enumerate(cells, first)]
        yield cells


def _holds_data(book: CalamineWorkbook, name: str) -> bool:
    sheet = book.get_sheet_by_name(name, load_merged_cells=False)
    rows = itertools.islice(_rows(sheet, Survey()), 100)
    return sum(is_value(cell) for row in rows for cell in row[:100]) > 1


def _sheets_with_data(
    book: CalamineWorkbook, surveys: dict[str, Survey], reading: Reading
) -> list[str]:
    visible = {
        each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible
    }
    shown = [name for name in reading.sheets if name in visible]
    if len(shown) == 1:
        return shown
    large = [name for name in shown if surveys[name].too_large]
    filled = [name for name in shown if name not in large and _holds_data(book, name)]
    if filled and large:
        reading.notes.append(f"The sheet {quoted(large[0])} is too large to read, and is left out.")
    return filled or (large or shown)[:1]


def _with_merged_cells(book: CalamineWorkbook, name: str, found: Survey) -> Iterator[list[str]]:
    """Give each row of a cell that is merged downward that cell's value."""
    try:
        sheet = book.get_sheet_by_name(name, load_merged_cells=True)
        ranges = sheet.merged_cell_ranges if sheet.start else []
    except MergedCellsNotSupported:  # They cannot be read from an OpenDocument file.
        sheet, ranges = book.get_sheet_by_name(name, load_merged_cells=False), []
    left = sheet.start[1] if sheet.start else 0
    starting: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, right) in ranges:
        if column == right and bottom > top:
            starting.setdefault(top, []).append((column - left, bottom))
    carried: dict[int, tuple[str, int]] = {}
    for number, cells in enumerate(_rows(sheet, found)):
        for column, bottom in starting.get(number, ()):
            if 0 <= column < len(cells):
                carried[column] = cells[column], bottom
        carried = {column: own for column, own in carried.items() if own[1] >= number}
        for column, (text, _) in carried.items() if any(cells) else ():
            cells[column] = text
        yield cells


def read_workbook(content: bytes, choices: Choices, reading: Reading) -> dict[str, Grid]:
    """Return the sheet that was asked for, or else each that holds numbers."""
    try:
        found = survey(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        # An embedded chart counts as a sheet in the old format, and puts the order out.
        matched = found if len(found) == len(book.sheet_names) else itertools.repeat(Survey())
        surveys = dict(zip(book.sheet_names, matched, strict=False))
        if matched is not found and content.startswith(ZIP):
            raise ValueError("The sheets are not those that were surveyed.")
        reading.sheets = [e.name for e in book.sheets_metadata if e.typ == SheetTypeEnum.WorkSheet]
        if choices.sheet not in (None, ALL_SHEETS, *reading.sheets):
            raise InputError(f"The workbook has no sheet {quoted(choices.sheet)}. Choose another.")
        names = [str(choices.sheet)]
        if choices.sheet in (None, ALL_SHEETS):
            names = _sheets_with_data(book, surveys, reading)
        together = Survey(sum(surveys[n].rows * surveys[n].columns for n in names), 1)
        if len(names) > 1 and together.too_large:
            raise which_sheet(names)
        for name in names:
            surveys[name].check()
        return {n: Grid.of(_with_merged_cells(book, n, surveys[n])) for n in names}
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A damaged file can make the Rust reader panic.
        raise InputError(
            "The workbook cannot be opened: it is damaged, has a password, or is not a "
            "spreadsheet. Save it again as .xlsx or CSV."
        ) from None
