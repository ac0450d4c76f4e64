"""A survey of a workbook's sheets before any is opened: how far each reaches, and its errors.

The workbook reader holds a sheet as a full rectangle, so one far-off cell can ask for gigabytes.
It also gives an error value as an empty cell, which would pass for a missing one.
"""

import io
import itertools
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

import olefile

from ...checks import InputError
from ..choices import MOST_UNPACKED_BYTES

MOST_SHEET_CELLS = 5_000_000
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SOME_ERROR = "#ERROR!"
# Record types of the old format. A cell's starts with a row and a column.
_NEW_SHEET, _RUN_OF_NUMBERS, _FORMULA, _FLAG = 0x0809, 0x00BD, 0x0006, 0x0205
_CELL_RECORDS = {_FORMULA, _RUN_OF_NUMBERS, 0x00D6, 0x00FD, 0x0203, 0x0204, _FLAG, 0x027E}
_NAME = rb"""\sr\s*=\s*["']([A-Za-z]+)([0-9]+)["']"""
# A cell with content. One that closes at once has only a style.
_FILLED = re.compile(_NAME + rb"[^>]*(?<!/)>(?!</)")
_ERROR = re.compile(
    rb"""<(?:\w+:)?c(?=[^>]*\st=["']e["'])[^>]*?""" + _NAME + rb"[^>]*(?<!/)>.{0,900}?v>(#[^<]*)"
)
_OPEN_DOCUMENT_TAG = re.compile(
    rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>"
)
_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated\s*=\s*["']\s*\+?([0-9]+)""")


@dataclass
class Survey:
    rows: int = 0
    columns: int = 0
    unpacked: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column, from 0."""

    @property
    def too_large(self) -> bool:
        return self.rows * self.columns > MOST_SHEET_CELLS or self.unpacked > MOST_UNPACKED_BYTES

    def check(self) -> None:
        if self.unpacked > MOST_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB, which is "
                "the limit. Save the sheet with the data as CSV."
            )
        if self.too_large:
            raise InputError(
                f"A sheet spans more than {MOST_SHEET_CELLS:,} cells, which is the limit. Delete "
                "stray cells far from the data, or save it as CSV."
            )


def survey(content: bytes) -> list[Survey]:
    """One for each sheet, in order. Only an .xlsx file opens its sheets one at a time."""
    if content.startswith(OLD_EXCEL):
        return _all_at_once(_old_excel(content))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        if any(name.endswith("workbook.bin") for name in names):
            raise InputError("Binary .xlsb workbooks are not supported. Save it as .xlsx or CSV.")
        shared = [each for each in archive.infolist() if "worksheets/" not in each.filename]
        Survey(unpacked=sum(each.file_size for each in shared)).check()
        for member in shared:
            for _ in _pieces(archive, member.filename):
                pass
        if "content.xml" in names:
            return _all_at_once(_open_document(_pieces(archive, "content.xml")))
        return [_excel(archive, name) for name in _sheet_files(archive)]


def _all_at_once(sheets: list[Survey]) -> list[Survey]:
    Survey(sum(each.rows * each.columns for each in sheets), 1).check()
    return sheets


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A member in pieces that end between rows or tags. Reading it all verifies its stated size."""
    with archive.open(name) as file:
        rest = b""
        while piece := file.read(1 << 20):
            whole, mark, after = (rest + piece).rpartition(b"row>" if b"row>" in piece else b">")
            rest = after[-(1 << 20) :]
            yield whole + mark
        yield rest


def _sheet_files(archive: zipfile.ZipFile) -> list[str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    ids = [next(value for key, value in each.items() if key.endswith("}id")) for each in sheets]
    return [posixpath.normpath(targets[each])[1:].replace("xl/xl/", "xl/") for each in ids]


def _column_number(letters: bytes) -> int:
    return int(sum((c - 64) * 26**i for i, c in enumerate(letters.upper()[::-1])))


def _excel(archive: zipfile.ZipFile, name: str) -> Survey:
    found = Survey(unpacked=archive.getinfo(name).file_size)
    for piece in _pieces(archive, name):
        if found.too_large:
            break
        if names := _FILLED.findall(piece):
            letters, numbers = map(set, zip(*names, strict=True))
            found.rows = max(found.rows, *map(int, numbers))
            found.columns = max(found.columns, *map(_column_number, letters))
        if b"v>#" in piece:
            for column, row, text in _ERROR.findall(piece):
                found.errors[int(row) - 1, _column_number(column) - 1] = text.decode()
    return found


def _open_document(pieces: Iterator[bytes]) -> list[Survey]:
    sheets: list[Survey] = []
    row = column = 0
    for tag in itertools.chain.from_iterable(map(_OPEN_DOCUMENT_TAG.finditer, pieces)):
        attributes = tag[2] or b""
        repeats = int(found[1]) if (found := _REPEATS.search(attributes)) else 1
        if tag[1] == b"table":
            sheets.append(Survey())
            row = 0
        elif tag[1] == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in attributes or b"formula" in attributes:
                sheets[-1].rows, sheets[-1].columns = row, max(sheets[-1].columns, column)
            if b'value-type="error"' in attributes:
                sheets[-1].errors[row - 1, column - 1] = _SOME_ERROR
    return sheets


def _old_excel(content: bytes) -> list[Survey]:
    with olefile.OleFileIO(io.BytesIO(content)) as file:
        name = "Workbook" if file.exists("Workbook") else "Book"
        if file.get_size(name) > len(content):
            raise ValueError("The stream is longer than its file.")
        records = file.openstream(name).read()
    sheets, place = [Survey()], 0
    while place + 8 <= len(records):
        kind, size, row, column = struct.unpack_from("<4H", records, place)
        value, sheet = records[place + 10 : place + 18], sheets[-1]
        if kind == _NEW_SHEET and place:
            sheets.append(Survey())
        elif kind in _CELL_RECORDS:
            width = size // 6 - 1 if kind == _RUN_OF_NUMBERS else 1
            sheet.rows, sheet.columns = max(sheet.rows, row + 1), max(sheet.columns, column + width)
            stored_error = kind == _FLAG and value[1:2] == b"\x01"
            if stored_error or (kind == _FORMULA and value[:1] + value[6:] == b"\x02\xff\xff"):
                sheet.errors[row, column] = _SOME_ERROR
        place += 4 + size
    # The first block is the workbook's own, but cells in it would be read too.
    _all_at_once(sheets)
    return sheets[1:]
