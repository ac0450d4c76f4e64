"""Text files and pasted text as a grid: the encoding and the separator."""

import codecs
import csv
import io
import itertools
import re
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import replace

import charset_normalizer
import numpy as np

from ...checks import InputError
from ..choices import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_GROUPS,
    MOST_ROWS,
    Ambiguity,
    Reading,
    quoted,
    too_many_cells,
    too_many_columns,
    too_many_rows,
)
from ..dates import is_value
from ..numbers import is_number
from ..options import Choices
from .grid import Grid

SEPARATORS = ("\t", ";", "|", ",", " ", ", ", "")
"""A space is any white space; ", " is a comma only if a space follows it; "" is one column."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD_CHARACTERS = 600_000
# Numbers as R or Python holds them: c(1, 2) or x = [1, 2].
_VECTOR = re.compile(
    r"\ufeff?\s*(?:[\w.]+\s*(?:<-|=)\s*)?(?:c\(|\[(?=[^\]]*,[^\]]*,))([-+0-9.eENA,\s]+[)\];\s]*)$"
)
# A comment, or three words in a row with a number and no separator.
_SENTENCE = re.compile(r"# |(?=.*[0-9])[^,;|\t]*[a-zA-Z]{2} [a-zA-Z]+ [a-zA-Z]{2}[^,;|\t]*$")
_LABEL = re.compile(r'^([^\W\d][^:,;\t"]{0,60}):\s+(?=[0-9.>])')


def _encoding(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    head = content[:4000]
    if head.count(0) > len(head) / 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        if len(re.findall(b"[\xc2-\xf4][\x80-\xbf]", content[:200_000])) > 2 * content[
            :200_000
        ].decode("utf-8", "replace").count("\ufffd"):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"The file is UTF-8, but row {line} has a damaged character. Retype it."
            ) from None
        # Accents scattered among plain letters are too few for a detector, and nearly always this.
        around = content[max(error.start - 2000, 0) : error.start + 20_000].rsplit(b"\n", 1)[0]
        if re.search(b"[\x80-\xff]{3}", around):
            # Kana settle it, where the detector often takes short Japanese for Korean.
            if re.search("[\u3041-\u30ff]{2}", around.decode("cp932", "replace")):
                return "cp932"
            common = ["cp1252", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]
            if best := charset_normalizer.from_bytes(around, cp_isolation=common).best():
                return best.encoding
        return "latin-1" if re.search(b"[\x81\x8d\x8f\x90\x9d]", content) else "cp1252"
    return "utf-8"


def _lines(content: bytes, encoding: str) -> Iterator[str]:
    for line in io.TextIOWrapper(io.BytesIO(content), encoding):
        yield line.strip("\ufeff\x1a")


def _split(lines: Iterable[str], separator: str) -> Iterable[list[str]]:
    if separator == "":
        return ([line.strip().strip('"')] for line in lines)
    if separator == ", ":
        return (re.split(r",(?:\s+|$)", line.strip()) for line in lines)
    if separator == " ":
        tidy = (
            re.sub(r"(?<=[0-9]) \+", "+", line.replace("\t", " ").strip(" \n")) for line in lines
        )
        return _records(tidy, " ")
    return _records(lines, separator)


def _records(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """A quoted cell may run over several lines, but not over lines that are rows themselves."""
    reader, row = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    for record in reader:
        if reader.line_num > row:
            inner = [line for cell in record for line in cell.splitlines()[1:]]
            width = max(len(record) - 1, 1)
            rows = [line for line in inner if line.count(separator) >= width or is_value(line)]
            if separator == " " or any(re.search("[0-9]", line) for line in rows):
                raise InputError(
                    f"A quotation mark in row {row} is not closed there, so it would swallow the "
                    "rows below. Delete it, or close it."
                )
        row = reader.line_num + 1
        yield record


def _score(lines: list[str], separator: str) -> int:
    """How many digits end up in cells that are values, if the separator is really in use."""
    rows = [[cell.strip() for cell in row] for line in lines for row in _split([line], separator)]
    valued = [[cell for cell in row if is_value(cell)] for row in rows]
    split = sum(len(row) > 1 for row, values in zip(rows, valued, strict=True) if values)
    if separator and split < min(2, sum(map(bool, valued)) / 2):
        return 0
    return sum(map(str.isdigit, "".join(cell for values in valued for cell in values)))


def _separator(lines: list[str]) -> str:
    lines = [line[:2000] for line in lines if line.strip()]
    # Prose above or below the table has no say, unless the table itself reads like prose.
    if sum(bool(_SENTENCE.match(line)) for line in lines[-5:]) <= len(lines[-5:]) / 2:
        lines = [line for line in lines if not _SENTENCE.match(line)]
    scores = {mark: _score(lines, mark) for mark in ("\t", ";", "|", ",", " ")}
    best = max(scores, key=scores.__getitem__)
    if best == " ":  # Spaces also split the cells of a table, and can find more numbers there.
        best = next(
            (m for m in ("\t", ";", "|", ",") if scores[m] and _evenly_split(lines, m)), best
        )
    if scores[best] == 0:
        return ""
    if best == "\t" and not _rectangular(lines, "\t") and _rectangular(lines, " "):
        return " "  # Tabs and spaces line the columns up, and their number means nothing.
    counted = [line.strip() for line in lines if line.strip()[0].isdigit()]
    if best == " " and counted and all(is_number(n) and re.search("[a-z]", n) for n in counted):
        return ""  # The word after each number is its unit.
    numeric = [line.strip() for line in lines if re.fullmatch(r"[-+>0-9.,\s'’]+", line)]
    end = max((at for at, line in enumerate(lines) if line.strip() in numeric), default=0)
    worded = [line for line in lines[:end] if line.strip() not in numeric]
    whole = all(map(is_number, numeric))
    one_a_line = best in ", " and numeric and whole and _score(lines, "") >= scores[best]
    if one_a_line and worded and (best == " " or not re.search(r"\S\s*,\s*\S", worded[-1])):
        return ""  # Each line is one number as it stands, and no header names a second column.
    if best == " " and whole and numeric and not worded and len(numeric) > 1:
        raise Ambiguity(
            f"The line {quoted(next(n for n in numeric if ' ' in n))} can be one number or two. "
            "Do spaces separate values, or mark thousands?",
            {
                "Spaces separate values": {"separator": " "},
                "They mark thousands": {"separator": ""},
            },
        )
    if best in ", " and len(worded) <= 1 and numeric:
        _question_commas(numeric, titled=bool(worded), best=best)
    return best


def _evenly_split(lines: list[str], separator: str) -> bool:
    """Whether nearly all lines have one number of cells, and that is three or more."""
    widths = [len(row) for line in lines for row in _split([line], separator)]
    usual = statistics.mode(widths)
    return usual > 2 and widths.count(usual) > 0.9 * len(widths) > 1


def _rectangular(lines: list[str], separator: str) -> bool:
    """Whether the rows of values and a line just above them fill the same columns."""
    rows = [[bool(c.strip()) for c in row] for line in lines for row in _split([line], separator)]
    valued = [place for place, line in enumerate(lines) if any(map(is_value, line.split()))]
    filled = [tuple(itertools.compress(itertools.count(), row)) for row in rows]
    if len({filled[place] for place in valued}) != 1:
        return False
    return valued[0] == 0 or filled[valued[0]] in filled[max(valued[0] - 2, 0) : valued[0]]


def _question_commas(lines: list[str], titled: bool, best: str) -> None:
    """In lines of bare numbers, ask if a comma may have a second meaning."""
    tight = [line for line in lines if re.search("[0-9],[0-9]", line)]
    mixed = [line for line in tight if re.search(r",\s+[0-9]", line)]
    zero_led = [line for line in tight if re.search(r"[0-9],0[0-9]{2}\b", line)]
    single = all(map(is_number, lines))
    flags = len(lines) > 1 and all(re.fullmatch("[0-9]+,[01]", line) for line in lines)
    spaced = ", " if mixed else "" if single else " "
    if mixed or (tight and best == "," and not titled and not flags and (single or zero_led)):
        raise Ambiguity(
            f"The commas in {quoted((mixed or zero_led or tight)[0])} can have two meanings. "
            "What does a comma between two digits do?",
            {
                "It separates values": {"separator": ","},
                "It marks thousands": {"separator": spaced, "decimal": "."},
                "It marks decimals": {"separator": spaced, "decimal": ","},
            },
        )


def read_text(content: bytes, choices: Choices, reading: Reading) -> Grid:
    encoding = choices.encoding or _encoding(content)
    if max(content.count(b"\n"), content.count(b"\r") // 2) > 2 * MOST_ROWS + 2000:
        raise too_many_rows()
    try:
        reading.used["encoding"] = encoding
        if not choices.encoding and not encoding.startswith("utf"):
            reading.notes.append(
                f"The encoding {encoding} is a guess: check that the names look right."
            )
        return _grid(content, encoding, choices, reading)
    except (UnicodeError, LookupError):
        raise InputError(
            f"The file cannot be decoded as {quoted(encoding)}. Choose its encoding, or save it "
            "as UTF-8."
        ) from None
    except csv.Error:
        raise InputError(
            "A cell runs on for too long. Look for a quotation mark that is never closed."
        ) from None


def _grid(content: bytes, encoding: str, choices: Choices, reading: Reading) -> Grid:
    head = _head(content, encoding)
    start = "".join(head)[:5000]
    if 0 < len(controls := list(re.finditer("[\x00-\x08\x0e-\x19]", start))) < len(start) / 100:
        raise InputError(
            f"Line {len(start[: controls[0].end()].splitlines())} has the control character number "
            f"{ord(controls[0][0])}, which is not text. Remove it in an editor, or export again."
        )
    if controls:
        raise InputError("This is not a text file or a workbook. Save the data as CSV or .xlsx.")
    if _VECTOR.match("".join(head[:3])) and (vector := _VECTOR.match(content.decode(encoding))):
        reading.used |= {"separator": ",", "layout": "list"}
        return Grid.of(line.split(",") for line in vector[1].rstrip(");] \r\n").splitlines())
    declared = re.fullmatch(r'"?sep=(.)"?\s*', head[0]) if head else None
    labelled = 2 * sum(bool(_LABEL.match(line)) for line in head) > sum(
        map(bool, map(str.strip, head))
    )
    separator = choices.separator
    if separator is None:
        sample = [_LABEL.sub("", line) if labelled else line for line in head]
        separator = declared[1] if declared else _separator(sample)
    if separator not in SEPARATORS and (len(separator) != 1 or separator in '"\r\n'):
        raise InputError(f"separator must be one character, or one of {SEPARATORS}.")
    reading.used["separator"] = separator
    _check_width(content, head, separator, choices)
    plain = len(separator) == 1 and separator != " " and b'"' not in content
    if plain and head and not declared and not labelled:
        return _closed_up(Grid.of_lines(_blocks(content, encoding), separator), separator)
    lines: Iterable[str] = _lines(content, encoding)
    if declared:
        lines = itertools.chain(["\n"], itertools.islice(lines, 1, None))
    if labelled and separator:
        lines = (_LABEL.sub(lambda label: f'"{label[1]}"{separator}', line) for line in lines)
    if separator == " " and _aligned(head):
        return Grid.of(re.split(r"\s{2,}|\t", line.strip()) for line in lines)
    return _closed_up(Grid.of(_split(lines, separator)), separator)


def _head(content: bytes, encoding: str) -> list[str]:
    """The first lines, as far as a bounded number of characters goes."""
    text = io.TextIOWrapper(io.BytesIO(content), encoding).read(_HEAD_CHARACTERS)
    return [line.strip("\ufeff\x1a") for line in itertools.islice(io.StringIO(text), 300)]


def _blocks(content: bytes, encoding: str) -> Iterator[str]:
    file = io.TextIOWrapper(io.BytesIO(content), encoding)
    while block := file.read(1 << 20):
        yield (block + file.readline()).replace("\x1a", "")


def _check_width(content: bytes, head: list[str], separator: str, choices: Choices) -> None:
    """Before the file is split. A few long lines can be a list, or a row for each group."""
    if not separator or not head:
        return
    widths = [len(line.split(separator.strip() or None)) for line in head]
    widths = [line.count("\t") + 1 for line in head] if separator == "\t" else widths
    cells = sum(widths) * len(content) / len("".join(head).encode() or b" ")
    lines, widest = max(content.count(b"\n"), content.count(b"\r")), max(widths)
    if widest > MOST_COLUMNS:
        named = not any(map(is_value, re.split(r"[\s,;|]+", head[widths.index(widest)][:200])[:-1]))
        if choices.layout not in ("list", "rows") and (named or lines > MOST_GROUPS):
            raise too_many_columns(widest)
        if cells > 1.2 * MOST_ROWS:
            raise too_many_rows()
    if cells > 1.2 * MOST_CELLS or content.count(separator.encode()) > 2 * MOST_CELLS:
        raise too_many_cells()


def _closed_up(grid: Grid, separator: str) -> Grid:
    """Without the empty cells that extra tabs leave, if each row then has as many as the header."""
    if separator != "\t" or len(grid) < 2 or np.ptp(grid.widths) == 0 or len(grid) > 100_000:
        return grid
    rows = [[cell for cell in grid.row(place) if cell] for place in range(len(grid))]
    if len(set(map(len, rows))) > 1 or any(map(is_value, rows[0])):
        return grid
    return replace(Grid.of(rows), rows=grid.rows)


def _aligned(lines: list[str]) -> bool:
    """Whether columns are set apart by runs of spaces, so that a single space is inside a cell."""
    widths = {len(re.split(r"\s{2,}|\t", line.strip())) for line in lines if line.strip()}
    return len(widths) == 1 and widths != {1}
