"""Excel and OpenDocument workbooks as a grid."""

import datetime
import io
import itertools
from collections.abc import Iterator

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...checks import InputError
from ..choices import Ambiguity, Reading, quoted
from ..dates import is_value
from ..options import Choices
from .grid import Grid
from .sheets import OLD_EXCEL, ZIP, Survey, survey


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLD_EXCEL))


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


def _holds_data(sheet: CalamineSheet) -> bool:
    rows = itertools.islice(_rows(sheet, Survey()), 100)
    return sum(is_value(cell) for row in rows for cell in row[:100]) > 1


def _choose_sheet(book: CalamineWorkbook, surveys: dict[str, Survey], reading: Reading) -> str:
    visible = {
        each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible
    }
    shown = [name for name in reading.sheets if name in visible]
    if len(shown) == 1:
        return shown[0]
    large = [name for name in shown if surveys[name].too_large]
    filled = [
        name for name in shown if name not in large and _holds_data(book.get_sheet_by_name(name))
    ]
    if len(filled) > 1:
        answers = {name: {"sheet": name} for name in filled}
        raise Ambiguity("Several sheets hold numbers. Which sheet has the lifetimes?", answers)
    if filled and large:
        reading.notes.append(f"The sheet {quoted(large[0])} is too large to read, and is left out.")
    return (filled or large or shown)[0]


def read_workbook(content: bytes, choices: Choices, reading: Reading) -> Grid:
    try:
        found = survey(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        # An embedded chart counts as a sheet in the old format, and puts the order out.
        matched = found if len(found) == len(book.sheet_names) else itertools.repeat(Survey())
        surveys = dict(zip(book.sheet_names, matched, strict=False))
        if matched is not found and content.startswith(ZIP):
            raise ValueError("The sheets are not those that were surveyed.")
        reading.sheets = [e.name for e in book.sheets_metadata if e.typ == SheetTypeEnum.WorkSheet]
        if choices.sheet not in (None, *reading.sheets):
            raise InputError(f"The workbook has no sheet {quoted(choices.sheet)}. Choose another.")
        name = reading.used["sheet"] = choices.sheet or _choose_sheet(book, surveys, reading)
        surveys[name].check()
        return Grid.of(_rows(book.get_sheet_by_name(name), surveys[name]))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A damaged file can make the Rust reader panic.
        raise InputError(
            "The workbook cannot be opened: it is damaged, has a password, or is not a "
            "spreadsheet. Save it again as .xlsx or CSV."
        ) from None
