"""Cells as numbers: decimal commas, thousands marks, a + for censoring, a unit after the value."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..checks import BoolArray, FloatArray, InputError
from .choices import Ambiguity, Reading
from .decode.grid import Column
from .options import Choices
from .vocabulary import UNIT_WORDS

_GAP = "[ '’_\u00a0\u202f\u2009]"
_EXPONENT = "(?:[eE][-+]?[0-9]+)?"
UNIT = "(?i:" + "|".join(sorted(UNIT_WORDS, key=len, reverse=True)) + ")"
_SPACED = f"[1-9][0-9]{{0,2}}(?:{_GAP}[0-9]{{3}})+"
_CLOCK = "[0-9]+:[0-5][0-9]:[0-5][0-9](?:[.][0-9]+)?"


def _number(decimal: str, thousands: str) -> str:
    grouped = f"[1-9][0-9]{{0,2}}(?:[{thousands}][0-9]{{2,3}})*[{thousands}][0-9]{{3}}"
    whole = f"(?:[0-9]+|{grouped}|{_SPACED})"
    return f"[-+−]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+){_EXPONENT}"


_WITH_POINT, _WITH_COMMA = _number(".", ","), _number(",", ".")
NUMBER = f"^'?>? ?(?:{_WITH_POINT}|{_WITH_COMMA}|{_CLOCK}) ?{UNIT}? ?[+*]?$"
"""Anything that looks like one time."""
INFINITE = r"(?i)\+?(?:inf|infinity|infinite|∞)"
_END = "[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?|(?i:inf|infinity|∞)"
# An interval in one cell: <5 or 5- for "before 5"; 2-6 or 2 to 6; (2, 6].
_RANGES = (
    f"^(?P<low>)(?:<=?|≤) ?(?P<high>{_END})$",
    f"^(?P<low>)(?P<high>{_END}) ?-$",
    f"^(?P<low>{_END}) ?(?:-|–|to|\\.\\.) ?(?P<high>{_END})$",
    rf"^[\[(] ?(?P<low>[0-9.]+) ?[,;] ?(?P<high>{_END}) ?[\])]$",
)
RANGE = "|".join(re.sub(r"\?P<\w+>", "?:", pattern) for pattern in _RANGES)


def is_number(text: str) -> bool:
    return len(text) < 60 and re.match(NUMBER, text) is not None


def _replace(cells: pa.Array, pattern: str, replacement: str = "") -> pa.Array:
    return pc.replace_substring_regex(cells, pattern, replacement)


def without_thousands_spaces(cells: pa.Array) -> pa.Array:
    """Write 1 234,5 as 1234,5. A cell with any other space stays as it is."""
    spaced = pc.match_substring_regex(cells, f"^[-+−]?{_SPACED}(?:[.,][0-9]*)?$")
    return pc.if_else(spaced, _replace(cells, _GAP), cells) if pc.any(spaced).as_py() else cells


def _bare(column: Column) -> Column:
    """The cells without censoring marks and units."""
    return Column(column.name, _replace(column.cells, f"^'?>? ?| ?{UNIT}? ?[+]?$"), column.rows)


def choose_decimal(columns: Sequence[Column], choices: Choices, reading: Reading) -> str:
    """The decimal mark, from the cells that can be read only one way."""
    if choices.decimal not in (None, ".", ","):
        raise InputError(f'decimal must be "." or ",", not {choices.decimal!r}.')
    if choices.decimal:
        return choices.decimal
    seen: dict[str, str] = {}
    whole_numbers = False
    for column in columns:
        marked = column.matches("[.,]")
        if column.matches(r"^[0-9]*(\.[0-9]{1,2}|\.[0-9]{4,})?$").all() and marked.any():
            seen.setdefault(".", column.describe(marked))
            continue
        whole_numbers |= bool((~marked & ~column.missing).any())
        bare = _bare(column.take(marked))
        point, comma = bare.matches(f"^{_WITH_POINT}$"), bare.matches(f"^{_WITH_COMMA}$")
        kinds = {".": point & ~comma, ",": comma & ~point}
        kinds |= {f"either{mark}": point & comma & bare.matches(f"[{mark}]") for mark in ".,"}
        kinds["padded"] = kinds["either."] & bare.matches("0$")
        seen = {kind: bare.describe(where) for kind, where in kinds.items() if where.any()} | seen
    answers = {
        "The point is the decimal mark: 1,077 is about a thousand": {"decimal": "."},
        "The comma is the decimal mark: 1,077 is about one": {"decimal": ","},
    }
    if "." in seen and "," in seen:
        question = f"{seen[',']}, but r{seen['.'][1:]}. Is the decimal mark the comma or the point?"
        raise Ambiguity(question, answers)
    if "." in seen or "," in seen:
        return "." if "." in seen else ","
    separator = reading.used.get("separator")
    # A file with commas between its fields comes from a place that writes decimal points.
    doubtful = None if separator == "," else seen.get("either,")
    if separator == ";" or (separator != "," and whole_numbers and "padded" in seen):
        doubtful = doubtful or seen.get("either.")
    if doubtful:
        raise Ambiguity(
            f"{doubtful}. Does that comma or point mark decimals or thousands?", answers
        )
    return "."


def read_numbers(column: Column, decimal: str) -> tuple[FloatArray, BoolArray]:
    """Non-negative values, and which of them are marked as censored."""
    if column.matches(r"^[0-9]{1,300}$" if decimal == "," else r"^[0-9]{1,300}(\.[0-9]+)?$").all():
        return np.asarray(column.cells.cast(pa.float64())), np.zeros(len(column), dtype=bool)
    column.refuse_errors()
    column.refuse(
        column.matches(r"[0-9] ?\*$"), "and a star can mean anything. Mark censoring with +."
    )
    bare = _bare(column)
    point, comma = bare.matches(f"^{_WITH_POINT}$"), bare.matches(f"^{_WITH_COMMA}$")
    clock = bare.matches(f"^{_CLOCK}$")
    column.refuse(
        ~(point | comma | clock), "which is not a number. Correct the cell or delete the row."
    )
    if clock.any():
        column.refuse(~clock, "among times written as h:mm:ss. Write them all one way.")
        parts = np.asarray(pc.split_pattern(bare.cells, ":").flatten().cast(pa.float64()))
        values = parts.reshape(-1, 3) @ [1, 1 / 60, 1 / 3600]
    else:
        plain = _replace(_replace(bare.cells, f"{_GAP}|^[+]"), "−", "-")
        as_comma = pa.array(comma & (~point | (decimal == ",")))
        plain = pc.if_else(
            as_comma, _replace(_replace(plain, "[.]"), ",", "."), _replace(plain, ",")
        )
        values = np.asarray(plain.cast(pa.float64()))
    column.refuse(values < 0, "but it cannot be negative. Correct the cell or delete the row.")
    column.refuse(np.isinf(values), "which is too large to be a number. Correct the cell.")
    return values, column.matches("^'?>|[+]$")


def read_ends(column: Column, decimal: str, blank: float) -> FloatArray:
    """Ends of intervals. One that is left open, as blank or *, takes the value `blank`."""
    values = np.where(column.matches(f"^(?:{INFINITE})$"), np.inf, blank)
    given = ~column.missing & ~column.matches(f"^-?(?:{INFINITE})$")
    values[given] = read_numbers(column.take(given), decimal)[0]
    return values


def read_ranges(column: Column, decimal: str) -> tuple[FloatArray, FloatArray]:
    """The two ends, for cells that may each be a time, a censored time or an interval."""
    lower, upper, rest = np.zeros(len(column)), np.zeros(len(column)), np.ones(len(column), bool)
    for pattern in _RANGES:
        found = column.matches(pattern) & rest
        cells = column.take(found)
        parts = pc.extract_regex(cells.cells, pattern)
        for ends, name in ((lower, "low"), (upper, "high")):
            ends[found] = read_ends(Column(column.name, parts.field(name), cells.rows), decimal, 0)
        rest &= ~found
    lower[rest], censored = read_numbers(column.take(rest), decimal)
    upper[rest] = np.where(censored, np.inf, lower[rest])
    column.refuse(upper < lower, "which ends before it starts. Correct the cell.")
    return lower, upper


def unit_in_cells(columns: Sequence[Column]) -> str:
    """The unit written after the values, which must be the same throughout."""
    found: dict[str, str] = {}
    for column in columns:
        column = column.take(column.matches("[^0-9.,+]"))
        if column.matches(f"^{_CLOCK}").any():
            found.setdefault("hours", column.describe(column.matches(f"^{_CLOCK}")))
        lettered = column.take(column.matches(f"[0-9] ?{UNIT} ?[+]?$"))
        words = _replace(pc.utf8_lower(lettered.cells), "^.*[0-9] ?| ?[+]$")
        for word in pc.unique(words).to_pylist():
            where = np.asarray(pc.equal(words, word), dtype=bool)
            found.setdefault(UNIT_WORDS.get(word, word), lettered.describe(where))
    if len(found) > 1:
        first, second = list(found.values())[:2]
        raise InputError(f"{first}, but r{second[1:]}. Convert all times to one unit.")
    return next(iter(found), "")
