"""Any file as columns. Its kind is told from its content, not its name."""

import re
from dataclasses import replace

from ...checks import InputError
from ..choices import MOST_BYTES, Reading
from ..options import Choices
from .grid import Column
from .layout import find_columns
from .packed import unpacked
from .several_sheets import columns_of_sheets
from .text import read_text
from .typed_files import typed_columns
from .workbooks import is_workbook, read_workbook

_NOT_READ = {
    rb"RD[XAB][23]\n|[XB]\n\x00\x00\x00[\x02\x03]": (
        "This is an R data file, which cannot be read. In R, load it and save the table with "
        'write.csv(table, "lives.csv").'
    ),
    rb"(?i)(\s*%[^\n]*\n)*+\s*@relation\s": (
        "This is an ARFF file, which cannot be read. Save it as CSV from Weka, or read it with "
        "scipy.io.arff.loadarff and pass the table to read_frame."
    ),
    rb"%PDF-": "This is a PDF file, which cannot be read. Copy its table into a CSV file.",
}


def decode(content: bytes, choices: Choices, reading: Reading) -> tuple[list[Column], Choices]:
    """With the choices that the kind of file settles."""
    if len(content) > MOST_BYTES:
        raise InputError(
            f"The file is larger than {MOST_BYTES // 10**6} MB, which is the limit. Keep only the "
            "columns needed, or merge equal times into one row with a count."
        )
    content = unpacked(content, choices, reading)
    for mark, refusal in _NOT_READ.items():
        if re.match(mark, content[:100_000]):
            raise InputError(refusal)
    if (columns := typed_columns(content)) is not None:
        return columns, with_points(choices)
    if is_workbook(content):
        return columns_of_sheets(
            read_workbook(content, choices, reading), choices, reading
        ), choices
    return find_columns(read_text(content, choices, reading), choices, reading), choices


def with_points(choices: Choices) -> Choices:
    """Stored numbers are written out with a decimal point."""
    return replace(choices, decimal=choices.decimal or ".")
