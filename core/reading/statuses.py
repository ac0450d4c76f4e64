"""What the values of a status column mean.

Swapped codes give a plausible, wrong curve, so a coding that the file does not settle is asked
about, never guessed.
"""

import re
from collections.abc import Collection

import numpy as np

from ..checks import BoolArray, InputError
from . import vocabulary
from .choices import Ambiguity, Choices, Options, Reading, quoted
from .decode.grid import Column
from .vocabulary import (
    CENSORED_WORDS,
    FAILED_WORDS,
    INTERVAL_WORDS,
    LEFT_WORDS,
    NO_WORDS,
    YES_WORDS,
    says_unfailed,
    words,
)

MOST_STATUSES = 30
_LEGEND = r"\b(\w{1,2})\s*[=:]\s*([^\W\d]+)"
# The usual codes for a survivor, and for a failure before the time written.
_INSPECTION_CODES = {
    "As in R: 0 had not failed, and 2 failed before its time": ("0", "2"),
    "2 had not failed, and 3 failed before its time": ("2", "3"),
    "R had not failed, and L failed before its time": ("r", "l"),
}


def code(cell: object) -> str:
    """A status without its case, spaces and trailing zeros."""
    text = str(cell).strip().lstrip("'")
    if number := re.fullmatch(r"(-?[0-9]+)(?:[.,]0*)?(?:[eE][-+]?0+)?", text):
        return number[1]
    return text.lower() if re.search("[0-9]", text) else "".join(words(text)) or text


def _by_legend(codes: set[str], name: str) -> set[str] | None:
    """Where the header spells out the codes, as "1=failed 2=ok", or each cell does, as "1:DEAD"."""
    pairs = [(code(key), code(word)) for key, word in re.findall(_LEGEND, name)]
    pairs = pairs or [(key, code(word)) for key in codes for _, word in re.findall(_LEGEND, key)]
    heading, meanings = re.split(_LEGEND, name)[0], {}
    for key, word in pairs:
        if word in FAILED_WORDS | CENSORED_WORDS:
            meanings[key] = word in FAILED_WORDS
        elif (failed := _by_convention({word}, heading)) is not None:  # a yes or a no
            meanings[key] = bool(failed)
    if len(rest := codes - meanings.keys()) == 1 and len(pairs) == len(meanings) == 1:
        meanings[rest.pop()] = not next(iter(meanings.values()))
    if not codes <= meanings.keys() or not codes:
        return None
    return {key for key in codes if meanings[key]}


def _by_convention(codes: set[str], name: str) -> set[str] | None:
    """The codes that mean failure, where the values and the column's name leave no doubt."""
    named = set(words(name))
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
    failed = FAILED_WORDS | (LEFT_WORDS | INTERVAL_WORDS) - {"l", "i"}
    return codes & failed if codes <= failed | CENSORED_WORDS else None


class Statuses:
    """A status or mode column, by its few distinct codes."""

    def __init__(self, column: Column, most: int = MOST_STATUSES) -> None:
        cells, self.places = column.distinct()
        if len(cells) > 5 * most or len(set(map(code, cells.to_pylist()))) > most:
            raise InputError(
                f"The column {quoted(column.name)} has {len(cells):,} different values, too many "
                "for a status or a mode. Choose another column, or none."
            )
        self.column, self.texts = column, cells.to_pylist()
        self.codes = [code(text) for text in self.texts]
        self.shown = dict(zip(self.codes[::-1], self.texts[::-1], strict=True))
        if any(text.startswith(("#", "Err:")) for text in self.texts):
            column.refuse_errors()

    def rows_with(self, values: Collection[str]) -> BoolArray:
        return np.array([value in values for value in self.codes], dtype=bool)[self.places]

    def _given(self, values: Collection[object] | object, argument: str) -> set[str]:
        listed = (
            values if isinstance(values, Collection) and not isinstance(values, str) else [values]
        )
        chosen = set(map(code, listed))
        if chosen and self.codes and not chosen & set(self.codes):
            present = ", ".join(map(quoted, self.shown.values()))
            raise InputError(
                f"None of the values given as {argument} is in the column "
                f"{quoted(self.column.name)}, which has {present}."
            )
        return chosen

    def left(self, choices: Choices) -> set[str]:
        """The codes for a failure at some time before the one written."""
        if choices.left is not None:
            return self._given(choices.left, "left")
        return set(self.codes) & LEFT_WORDS - {"l"}

    def failed(self, choices: Choices, reading: Reading, *, as_modes: bool = False) -> set[str]:
        codes = set(self.codes)
        if choices.failed is not None:
            failed: set[str] | None = self._given(choices.failed, "failed") | self.left(choices)
        elif as_modes:
            blank = {self.codes[place] for place in np.unique(self.places[self.column.missing])}
            unfailed = CENSORED_WORDS - {"c", "s"} | blank | {"0", "no", "none", "nofault"}
            failed = {each for each in codes - unfailed if not says_unfailed(each)}
            # S or C could be a mode's letter as well as a survivor's.
            if failed == codes and codes & {"s", "c"} and not {"a", "b"} <= codes:
                failed = None
        else:
            if len(codes) > 2 or codes & {"0", "na", "nan"}:
                self.column.refuse(
                    self.column.missing,
                    "so it is not known if the unit failed. Fill it in or delete the row.",
                )
            failed = _by_legend(codes, self.column.name)
            # A legend that is not understood may well say the opposite of the convention.
            if failed is None and not re.search(_LEGEND, self.column.name):
                failed = _by_convention(codes, self.column.name)
        if failed is None:
            raise self.question()
        reading.statuses |= {self.shown[value]: value in failed for value in sorted(self.shown)}
        return failed

    def question(self) -> Ambiguity:
        ordered, shown = sorted(self.shown), self.shown
        odd = self.rows_with(set(ordered) - (FAILED_WORDS | CENSORED_WORDS | YES_WORDS | NO_WORDS))
        opening = f"{self.column.describe(odd)}. " if odd.any() else ""
        answers: dict[str, Options] = {}
        if len(ordered) <= 2:
            answers = {
                f"{shown[v] or 'An empty cell'} means a failure": {"failed": [shown[v]]}
                for v in ordered
            }
        if len(ordered) == 1:
            answers["No unit failed"] = {"failed": []}
        for label, (survivor, left) in _INSPECTION_CODES.items():
            if {survivor, left} <= set(ordered) and (len(ordered) > 2 or left == "l"):
                failed = [shown[value] for value in ordered if value != survivor]
                answers[label] = {"failed": failed, "left": [shown[left]]}
        return Ambiguity(
            f"{opening}The column {quoted(self.column.name)} holds "
            f"{', '.join(quoted(shown[v]) for v in ordered)}, which does not settle who failed "
            "and who is censored. Which values mean a failure?",
            answers,
            argument="failed",
            values=[shown[value] for value in ordered],
        )
