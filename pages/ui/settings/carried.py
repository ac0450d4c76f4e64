"""A study's settings for a new export. They name groups, factors and modes by their numbers."""

import re
from collections.abc import Mapping

from core.analysis.loaded import UPLOAD, LoadedData
from core.wording.text import plain

_NUMBERED = {
    "group": "group",
    "which_fleet": "group",
    "first": "group",
    "second": "group",
    "mode": "mode",
    "removed": "mode",
    "factors": "factor",
}
_BY_PLACE = ("effect", "along")
"""These count the rows of a result, which have no name to go by."""
Pages = Mapping[str, Mapping[str, str]]


class _Gone(Exception):
    """The new data lack what a setting names."""


def carried_over(
    settings: Pages, old: LoadedData, new: LoadedData
) -> tuple[dict[str, dict[str, str]], list[str]]:
    """Return each page's settings for the new data, and a sentence on each that had to go."""
    pages: dict[str, dict[str, str]] = {}
    gone: list[str] = []
    for page, values in settings.items():
        pages[page] = {}
        for name, value in values.items():
            try:
                if name not in _BY_PLACE:
                    pages[page].update([_carried(name, value, old, new)])
            except _Gone as missing:
                gone.append(
                    f"The new file has no {missing}, so that choice is back at its default."
                )
    return pages, list(dict.fromkeys(gone))


def _carried(name: str, value: str, old: LoadedData, new: LoadedData) -> tuple[str, str]:
    def renumbered(kind: str, code: str, factor: str = "") -> str:
        before, after = (_names(data, kind, factor) for data in (old, new))
        if code not in before:
            return code
        if before[code] not in after.values():
            raise _Gone(f"{kind} {plain(before[code])}")
        return next(own for own, label in after.items() if label == before[code])

    if name in _NUMBERED:
        prefix = f"{UPLOAD}." if value.startswith(f"{UPLOAD}.") else ""
        codes = value.removeprefix(prefix).split(",")
        return name, prefix + ",".join(renumbered(_NUMBERED[name], code) for code in codes)
    if (number := name.removeprefix("factor.")) != name and number in old.factor_codes:
        name = f"factor.{renumbered('factor', number)}"
        return name, renumbered("level", value, old.factor_codes[number])
    if name.startswith("life_") and (part := re.fullmatch("(group|mode)([0-9]+)", value)):
        return name, part[1] + renumbered(part[1], part[2])
    return name, value


def _names(loaded: LoadedData, kind: str, factor: str) -> Mapping[str, str]:
    """Return what each number stands for."""
    if kind == "group":
        return loaded.groups
    if kind == "factor":
        return loaded.factor_codes
    modes, factors = loaded.everyone.mode_rows, loaded.everyone.factor_rows
    labels = list(modes.labels) if modes and kind == "mode" else []
    if kind == "level" and factors and factors.frame[factor].dtype.kind != "f":
        labels = sorted(factors.frame[factor].dropna().unique())
    return {str(number): label for number, label in enumerate(labels, 1)}
