"""What the values of a status column mean. Swapped codes give a plausible, wrong curve."""

import re

from ..choices import Ambiguity, quoted
from ..options import Options
from ..statuses import A_DATE, Statuses, code
from ..vocabulary import (
    CENSOR_NAMES,
    CENSORED_WORDS,
    EVENT_NAMES,
    FAILED_WORDS,
    NO_WORDS,
    SURVIVOR_NAMES,
    YES_WORDS,
    name_words,
    role_of,
    says_failed,
)

PROVED, USUAL, LIKELY = 9.0, 1.5, 0.75
"""The lead of a coding over its reverse."""
Coding = tuple[set[str], float]
"""The codes that mean a failure, and that lead. It is 0 if nothing points either way."""
_LEGEND = r"\b(\w{1,2})\s*[=:]\s*([^\W\d]+)"
_TURNED_LEGEND = r"([^\W\d]{3,})\s*[=:]\s*(\w{1,2})\b"
# The usual codes for a survivor, and for a failure before the time written.
_INSPECTION_CODES = {
    "As in R: 0 had not failed, and 2 failed before its time": ("0", "2"),
    "2 had not failed, and 3 failed before its time": ("2", "3"),
    "R had not failed, and L failed before its time": ("r", "l"),
}


def coding(statuses: Statuses) -> Coding:
    shown = {each: text for each, text in statuses.shown.items() if each not in statuses.unknown}
    name, codes = statuses.column.name, set(shown)
    if code(A_DATE) in codes:
        return codes - statuses.blank, USUAL
    if turned := re.findall(_TURNED_LEGEND, name):
        legend = [(key, word) for word, key in turned]
        if (found := _by_legend(codes, legend, re.split(_TURNED_LEGEND, name)[0]))[1]:
            return found
    if legend := re.findall(_LEGEND, name):
        return _by_legend(codes, legend, re.split(_LEGEND, name)[0])
    if (found := _by_name(codes, name))[1]:
        return found
    if len(codes) == 2 and statuses.blank and set(name_words(name)) & SURVIVOR_NAMES:
        return statuses.blank, LIKELY  # The survivors have a mark.
    said = {each: says_failed(text) for each, text in shown.items()}
    failed = {each for each in codes if said[each] is not False}
    if None not in said.values():
        return failed, PROVED
    # Where only the survivors are named, the other words are ways to fail.
    return failed, LIKELY * (set(said.values()) == {False, None} and min(map(len, codes)) > 2)


def _by_legend(codes: set[str], legend: list[tuple[str, str]], heading: str) -> Coding:
    """A legend that is not understood may well say the opposite of the convention."""
    meanings = {}
    for key, word in legend:
        failed, lead = _by_name({code(word)}, heading)
        if (said := bool(failed) if lead else says_failed(word)) is not None:
            meanings[code(key)] = said
    if len(rest := codes - meanings.keys()) == 1 and len(legend) == len(meanings) == 1:
        meanings[rest.pop()] = not next(iter(meanings.values()))
    return {key for key in codes if meanings.get(key)}, PROVED * (codes <= meanings.keys())


def _by_name(codes: set[str], name: str) -> Coding:
    """For numbers, and for yes and no, which answer the column's name."""
    named = set(name_words(name))
    named |= {word.rstrip("0123456789") for word in named}
    if "cnsr" in named and all(value.isdigit() for value in codes):
        return {"0"}, PROVED
    survivor, censor, event = named & SURVIVOR_NAMES, named & CENSOR_NAMES, named & EVENT_NAMES
    no = NO_WORDS | {"f"} if "t" in codes or (codes == {"f"} and survivor) else NO_WORDS
    if codes == {"1", "2"}:
        return {"2"}, LIKELY * (role_of(name)[0] == "status" and not (survivor or censor))
    digits, unclear = codes <= {"0", "1"}, named & {"not", "no", "non"} or (survivor and event)
    if not codes or not codes <= YES_WORDS | no or unclear or (censor and digits):
        return codes & YES_WORDS, 0
    if survivor or censor:
        return codes & no, USUAL
    if any(len(word) > 1 and word != "delta" for word in event):
        return codes & YES_WORDS, PROVED
    return codes & YES_WORDS, USUAL if digits or event else LIKELY


def question(statuses: Statuses, others: dict[str, Options]) -> Ambiguity:
    shown, name = statuses.shown, statuses.column.name
    odd = statuses.rows_with(shown.keys() - (FAILED_WORDS | CENSORED_WORDS | YES_WORDS | NO_WORDS))
    answers: dict[str, dict[str, object]] = {}
    if len(shown) <= 2:
        answers = {
            f"{t or 'An empty cell'} means a failure": {"failed": [t]} for t in shown.values()
        }
    if len(shown) == 1:
        answers["No unit failed"] = {"failed": []}
    for label, (survivor, left) in _INSPECTION_CODES.items():
        if {survivor, left} <= shown.keys() and (len(shown) > 2 or left == "l"):
            failed = [text for each, text in shown.items() if each != survivor]
            answers[label] = {"failed": failed, "left": [shown[left]]}
    if len(shown) > 2 and "0" in shown:
        answers["Every value but 0 means a failure"] = {
            "failed": [text for each, text in shown.items() if each != "0"]
        }
    return Ambiguity(
        (f"{statuses.column.describe(odd)}. " if odd.any() else "")
        + f"The column {quoted(name)} holds {', '.join(map(quoted, shown.values()))}, which does "
        "not settle who failed and who is censored. Which values mean a failure?",
        {label: way | {"censored": None} for label, way in answers.items()} | others,
        argument="failed",
        values=list(shown.values()),
    )
