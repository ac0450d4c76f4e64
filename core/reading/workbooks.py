"""Excel and OpenDocument workbooks as a grid, with their size checked before they are opened."""

import datetime
import io
import itertools
import re
import struct
import zipfile
from collections.abc import Iterator

import olefile
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ..checks import InputError
from .choices import Ambiguity, Choices, Reading, quoted
from .grid import Grid
from .text import is_value

MOST_UNPACKED_BYTES = 200_000_000
MOST_SHEET_CELLS = 5_000_000
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# Record types of the old format. A cell's starts with a row and a column.
_NEW_SHEET, _RUN_OF_NUMBERS = 0x0809, 0x00BD
_CELL_RECORDS = {0x0006, _RUN_OF_NUMBERS, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E}
_CELL_NAME = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)["']""")
_OPEN_DOCUMENT_TAG = re.compile(
    rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>"
)
_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated\s*=\s*["']\s*\+?([0-9]+)""")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def _pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """A member in pieces that end between tags. Reading it all also verifies its stated size."""
    with archive.open(member) as file:
        rest = b""
        while piece := file.read(1 << 20):
            whole, mark, after = (rest + piece).rpartition(b">")
            rest = after[-(1 << 20) :]
            yield whole + mark


def _excel_extent(pieces: Iterator[bytes]) -> int:
    rows = columns = 1
    for piece in pieces:
        if names := _CELL_NAME.findall(piece):
            letters, numbers = map(set, zip(*names, strict=True))
            rows = max(rows, *map(int, numbers))
            for name in letters:
                columns = max(
                    columns, sum((c - 64) * 26**i for i, c in enumerate(name.upper()[::-1]))
                )
    return rows * columns


def _open_document_extent(pieces: Iterator[bytes]) -> int:
    total = row = column = rows = columns = 0
    for tag in itertools.chain.from_iterable(map(_OPEN_DOCUMENT_TAG.finditer, pieces)):
        attributes = tag[2] or b""
        repeats = int(found[1]) if (found := _REPEATS.search(attributes)) else 1
        if tag[1] == b"table":
            total, row, rows, columns = total + rows * columns, 0, 0, 0
        elif tag[1] == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in attributes or b"formula" in attributes:
                rows, columns = row, max(columns, column)
    return total + rows * columns


def _old_excel_extent(content: bytes) -> int:
    """All sheets together, since they are all read at once."""
    with olefile.OleFileIO(io.BytesIO(content)) as file:
        name = "Workbook" if file.exists("Workbook") else "Book"
        if file.get_size(name) > len(content):
            raise ValueError("The stream is longer than its file.")
        records = file.openstream(name).read()
    total = rows = columns = place = 0
    while place + 8 <= len(records):
        kind, size, row, column = struct.unpack_from("<4H", records, place)
        if kind == _NEW_SHEET:
            total, rows, columns = total + rows * columns, 0, 0
        elif kind in _CELL_RECORDS:
            width = size // 6 - 1 if kind == _RUN_OF_NUMBERS else 1
            rows, columns = max(rows, row + 1), max(columns, column + width)
        place += 4 + size
    return total + rows * columns


def _check_extent(cells: int) -> None:
    """The reader holds a sheet as a full rectangle, so one far-off cell can ask for gigabytes."""
    if cells > MOST_SHEET_CELLS:
        raise InputError(
            f"A sheet spans more than {MOST_SHEET_CELLS:,} cells, which is the limit. Delete "
            "stray cells far from the data, or save it as CSV."
        )


def _check_size(content: bytes) -> None:
    if content.startswith(_OLD_EXCEL):
        _check_extent(_old_excel_extent(content))
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB, which is "
                "the limit. Save the sheet with the data as CSV."
            )
        if any(name.endswith("workbook.bin") for name in archive.namelist()):
            raise InputError("Binary .xlsb workbooks are not supported. Save it as .xlsx or CSV.")
        for member in archive.infolist():
            extent = (
                _open_document_extent if member.filename.endswith("content.xml") else _excel_extent
            )
            _check_extent(extent(_pieces(archive, member)))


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


def _rows(sheet: CalamineSheet) -> Iterator[list[str]]:
    if sheet.start is not None:
        for row in sheet.iter_rows():
            yield [_text(cell) for cell in row]


def _holds_data(sheet: CalamineSheet) -> bool:
    return (
        sum(is_value(cell) for row in itertools.islice(_rows(sheet), 100) for cell in row[:100]) > 1
    )


def read_workbook(content: bytes, choices: Choices, reading: Reading) -> Grid:
    try:
        _check_size(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        reading.sheets = [each.name for each in sheets]
        shown = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        if choices.sheet is not None:
            if choices.sheet not in reading.sheets:
                raise InputError(
                    f"The workbook has no sheet {quoted(choices.sheet)}. Choose another."
                )
            shown = [choices.sheet]
        elif len(shown) > 1:
            shown = [name for name in shown if _holds_data(book.get_sheet_by_name(name))] or shown[
                :1
            ]
        if len(shown) > 1:
            answers = {name: {"sheet": name} for name in shown}
            raise Ambiguity("Several sheets hold numbers. Which sheet has the lifetimes?", answers)
        reading.used["sheet"] = shown[0]
        return Grid.of(_rows(book.get_sheet_by_name(shown[0])))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A damaged file can make the Rust reader panic.
        raise InputError(
            "The workbook cannot be opened: it is damaged, has a password, or is not a "
            "spreadsheet. Save it again as .xlsx or CSV."
        ) from None
