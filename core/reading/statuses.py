"""What the values of a status column mean. Swapped codes give a plausible, wrong curve, so a
coding that the file does not settle is asked about, never guessed."""

import re
from collections.abc import Collection

import numpy as np

from ..checks import BoolArray, InputError
from . import vocabulary
from .choices import Ambiguity, Choices, Reading, quoted
from .grid import Column
from .numbers import not_right_censored
from .vocabulary import CENSORED_WORDS, FAILED_WORDS, INEXACT_WORDS, NO_WORDS, YES_WORDS, words

MOST_STATUSES = 30


def code(cell: object) -> str:
    """A status without its case, spaces and trailing zeros."""
    text = str(cell).strip().lstrip("'")
    if number := re.fullmatch(r"(-?[0-9]+)(?:[.,]0*)?(?:[eE][-+]?0+)?", text):
        return number[1]
    return text.lower() if re.search("[0-9]", text) else "".join(words(text)) or text


def _by_convention(codes: set[str], name: str) -> set[str] | None:
    """The codes that mean failure, where the values and the column's name leave no doubt."""
    named = set(words(name))
    if legend := re.search(r"([01])\s*[=:]\s*([^\W\d]+)", name):
        meaning = code(legend[2])
        if codes <= {"0", "1"} and meaning in FAILED_WORDS | CENSORED_WORDS:
            return {legend[1]} if meaning in FAILED_WORDS else {"0", "1"} - {legend[1]}
    if "cnsr" in named and all(value.isdigit() for value in codes):
        return {"0"}
    survivor, censor = named & vocabulary.SURVIVOR_NAMES, named & vocabulary.CENSOR_NAMES
    event = named & vocabulary.EVENT_NAMES
    negated = named & {"not", "no", "non"} - (named & {"no"} if "yes" in named else set())
    no = NO_WORDS | {"f"} if "t" in codes or (codes == {"f"} and survivor) else NO_WORDS
    if codes <= YES_WORDS | no:
        digits = codes <= {"0", "1"}
        if negated or (survivor and event) or (censor and digits):
            return None
        if survivor or censor:
            return codes & no
        return codes & YES_WORDS if event or digits or not codes & {"yes", "no", "y", "n"} else None
    if codes == {"1", "2"} and not (survivor or censor) and vocabulary.role_of(name)[0] == "status":
        return {"2"}
    return codes & FAILED_WORDS if codes <= FAILED_WORDS | CENSORED_WORDS else None


def read_failures(column: Column, choices: Choices, reading: Reading) -> BoolArray:
    cells, places = column.distinct()
    if len(cells) > 5 * MOST_STATUSES or len(set(map(code, cells.to_pylist()))) > MOST_STATUSES:
        raise InputError(
            f"The column {quoted(column.name)} has {len(cells):,} different values, too many for a "
            "status. Choose another status column, or none."
        )
    codes = [code(cell) for cell in cells.to_pylist()]
    shown = dict(zip(codes[::-1], cells.to_pylist()[::-1], strict=True))

    def rows_with(values: Collection[str]) -> BoolArray:
        return np.array([value in values for value in codes], dtype=bool)[places]

    if set(codes) & INEXACT_WORDS and (
        choices.failed is None or set(codes) & INEXACT_WORDS - {"i", "l"}
    ):
        raise not_right_censored(column.describe(rows_with(INEXACT_WORDS)))
    failed: set[str] | None
    if choices.failed is not None:
        given = [choices.failed] if isinstance(choices.failed, str | int) else choices.failed
        failed = set(map(code, given))
        if failed and not failed & set(codes):
            raise InputError(
                f"None of the values given as failed is in the column {quoted(column.name)}, which "
                f"has {', '.join(map(quoted, shown.values()))}."
            )
    else:
        if len(set(codes)) > 2 or set(codes) & {"0", "na", "nan"}:
            column.refuse(
                column.missing,
                "so it is not known if the unit failed. Fill it in or delete the row.",
            )
        failed = _by_convention(set(codes), column.name)
    if failed is None:
        ordered = sorted(shown)
        known = FAILED_WORDS | CENSORED_WORDS | YES_WORDS | NO_WORDS
        odd = rows_with(set(codes) - known)
        opening = f"{column.describe(odd)}. " if odd.any() else ""
        hint = (
            " If a code stands for left or interval censoring, that is not supported."
            if len(shown) > 2
            else ""
        )
        answers = {
            f"{shown[value] or 'An empty cell'} means a failure": {"failed": [shown[value]]}
            for value in ordered
        }
        answers |= {"No unit failed": {"failed": []}} if len(shown) == 1 else {}
        raise Ambiguity(
            f"{opening}The column {quoted(column.name)} holds "
            f"{', '.join(quoted(shown[v]) for v in ordered)}, which does not settle who failed "
            f"and who is censored.{hint} Which values mean a failure?",
            answers if len(shown) <= 2 else None,
            argument="failed",
            values=[shown[value] for value in ordered],
        )
    reading.statuses |= {shown[value]: value in failed for value in sorted(shown)}
    return rows_with(failed)
