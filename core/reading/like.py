"""Reading a new export in the way of a saved study."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from ..checks import InputError, in_words
from .choices import Ambiguity, Reading, quoted
from .conditions import Condition
from .datasets import Dataset
from .options import (
    FACTOR_ROLES,
    LATEST,
    LIFE_ROLES,
    READER_OPTIONS,
    RESHAPED,
    ROLES,
    Options,
    as_names,
    as_option,
    overlaid,
)
from .reader import column_names, read_lifetimes, read_the_same
from .saved import SavedStudy
from .statuses import code

_FORMAT = (
    "sheet",
    "member",
    "encoding",
    "separator",
    "decimal",
    "header_row",
    "stacked",
    "fill_down",
    "comments",
)
_NEEDED = (*LIFE_ROLES, "status", "count", "entry", "id", "in_service", "value")
"""The roles without which the lives would be read wrongly."""
_OF_THE_OLD_FILE = ("origin", "watched_to")
"""What was worked out from the old file's own rows, unless the user gave it."""


def read_like(study: SavedStudy, content: bytes, filename: str, **options: Any) -> Dataset:
    r"""Read a new file as a saved study's own was read, with the columns matched by name.

    A cut-off date moves to the new file's latest date. `.reading.misfits` says what no longer
    fits. If a column is missing that the lives or the choice of rows need, the file is refused.

    Parameters
    ----------
    study : SavedStudy
        That of an earlier export.
    content : bytes
        The whole new file.
    filename : str
        Its name.
    **options
        Options of `read_lifetimes`, which take the place of the study's.

    Returns
    -------
    Dataset

    Examples
    --------
    >>> study = SavedStudy("may.csv", b"time,censor\n5,0\n8,1", {"failed": ["0"]})
    >>> read_like(study, b"censor,time\n0,5\n0,7\n1,9", "june.csv").pooled()
    <Sample of 3 units, 2 failed>
    """
    if SavedStudy.recognises(content, filename):
        raise InputError("This is a saved study itself. Give the new export, such as a CSV file.")
    old = read_the_same(study.content, study.filename, study.given, study.used)
    return _read_as(old, content, filename, options)


def _read_as(old: Dataset, content: bytes, filename: str, options: Options) -> Dataset:
    assert old.reading is not None
    file_format, columns = _format_and_columns(old.reading, content, options)
    matched = {name: _match(name, columns) for name in old.reading.columns}
    given, pinned = (
        _carried_over(e, old.reading, matched) for e in (old.reading.given, old.reading.used)
    )
    # With both lists of codes, one that is in neither is seen to be new.
    if given.keys() & {"failed", "censored"}:
        given |= {name: pinned[name] for name in ("failed", "censored") if name in pinned}
    shared = file_format | ({"order": list(old.groups)} if len(old.groups) > 1 else {})
    misfits = _misfits(old.reading, matched)
    new = [name for name in columns if name and name not in matched.values()]
    new = [name for name in new if not any(name in as_names(v) for v in options.values())]
    unused = new if any(old.reading.used.get(role) for role in LIFE_ROLES) else []
    freely = overlaid(given | shared, options)
    if unused:
        misfits.append(f"These columns are new, and are not used: {in_words(unused)}.")
        shared["ignore"] = [*as_names(given.get("ignore")), *unused]
    given, pinned = overlaid(given | shared, options), overlaid(pinned | shared, options)
    try:
        _require_needed(old.reading, matched, options)
    except InputError as error:
        error.reading = Reading(columns=columns, given=pinned)
        raise
    dataset = _with_dates_as_they_show(content, filename, given, pinned)
    assert dataset.reading is not None
    if unused:
        _warn_of_new_roles(content, filename, freely, unused, dataset.reading)
    if (cutoff := dataset.reading.used.get("cutoff")) and "cutoff" not in options:
        misfits.append(_say_cutoff(old.reading.used.get("cutoff"), cutoff))
    dataset.reading.misfits = [*misfits, *_new_codes(old.reading, dataset.reading)]
    return dataset


def _with_dates_as_they_show(
    content: bytes, filename: str, given: Options, pinned: Options
) -> Dataset:
    """Read the file. The old order of day and month counts only if its dates do not show one."""
    if "dayfirst" in pinned:
        with suppress(Ambiguity):
            free = ({n: v for n, v in each.items() if n != "dayfirst"} for each in (given, pinned))
            return read_the_same(content, filename, *free)
    return read_the_same(content, filename, given, pinned)


def _warn_of_new_roles(
    content: bytes, filename: str, options: Options, new: list[str], reading: Reading
) -> None:
    """Warn if a new column would be part of the lives, as an outcome that the old file lacked."""
    try:
        proposed = read_lifetimes(content, filename, **options).reading
    except InputError as error:
        proposed = error.reading
    for role in ("status", "mode", "count", "entry"):
        if proposed and (name := proposed.used.get(role)) in new and not reading.used.get(role):
            others = [each for each in reading.given["ignore"] if each != name]
            reading.warn(
                f"The new column {quoted(name)} is not used, but it seems to hold the "
                f"{READER_OPTIONS[role].label.lower()}. If so, the results are wrong without it.",
                {"Use it": {role: name, "ignore": others}},
            )


def _new_codes(old: Reading, new: Reading) -> list[str]:
    known = set(map(code, old.statuses))
    return [
        f"The outcome {quoted(text)} is new, and is read as {'a' if failed else 'no'} failure."
        for text, failed in new.statuses.items()
        if known and code(text) not in known
    ]


def _say_cutoff(old: object, new: object) -> str:
    return (
        f"The cut-off was {old}, and is now the latest date in the new file, {new}. If the export "
        "was made later than that, give its date."
    )


def _format_and_columns(
    old: Reading, content: bytes, options: Options
) -> tuple[dict[str, Any], list[str]]:
    """Return the way to decode the new file in which it has most of the old columns."""
    own = {name: value for name, value in options.items() if name in _FORMAT}
    ways = [{n: each[n] for n in _FORMAT if n in each} | own for each in (old.given, {}, old.used)]
    reshaped = old.used.get("layout") in RESHAPED
    kept = ("layout", "counts", "total", "id", "time", "value") if reshaped else ("layout",)
    shape = {name: (old.used if reshaped else old.given).get(name) for name in kept}
    best: tuple[int, dict[str, Any], list[str]] | None = None
    for way in ways:
        with suppress(InputError):
            columns = column_names(content, **shape, **way)
            shared = sum(bool(_match(name, columns)) for name in old.columns)
            if best is None or shared > best[0]:
                best = shared, way, columns
            if shared == len(old.columns):
                break
    return best[1:] if best else (own, column_names(content, **own))


def _match(name: str, columns: Collection[str]) -> str:
    """Return the column of that name, perhaps in other capitals, or else nothing."""
    if name in columns:
        return name
    return next((each for each in columns if each.lower() == name.lower()), "")


def _carried_over(options: Options, old: Reading, matched: dict[str, str]) -> dict[str, Any]:
    """Return the options that mean something for the new file, with its names for the columns."""
    carried = {
        name: value
        for name, value in options.items()
        if name not in (*_FORMAT, "leave_out")
        if name in old.given or name not in _OF_THE_OLD_FILE
    }
    for role in carried.keys() & {*ROLES, *FACTOR_ROLES, "ignore"}:
        found = [matched.get(_match(name, old.columns)) for name in as_names(carried[role])]
        names = [name for name in found if name]
        if role in _NEEDED and len(names) < len(found):
            del carried[role]
        else:
            carried[role] = as_option(role, names)
    if carried.get("group") == "":
        carried = {name: v for name, v in carried.items() if name not in ("period", "split_at")}
    if "where" in carried:
        columns = {
            each: Condition.parse(each, old.columns).column for each in old.used.get("where", ())
        }
        carried["where"] = [each for each, column in columns.items() if matched[column]]
    return carried | ({"cutoff": LATEST} if carried.get("cutoff") else {})


def _misfits(old: Reading, matched: dict[str, str]) -> list[str]:
    in_use = [n for role in (*ROLES, "factors", "known") for n in as_names(old.used.get(role))]
    missing = [name for name in dict.fromkeys([*in_use, *old.factors]) if not matched.get(name)]
    misfits = []
    if missing:
        misfits.append(f"These columns are gone, so no result uses them: {in_words(missing)}.")
    if old.used.get("leave_out"):
        misfits.append(
            "The study left out rows by their numbers, which mean nothing in "
            "another file. So none is left out here. A condition such as Serial!=A17 would "
            "carry over."
        )
    return misfits


def _require_needed(old: Reading, matched: dict[str, str], options: Options) -> None:
    needed = [n for role in _NEEDED if role not in options for n in as_names(old.used.get(role))]
    if old.used.get("mode") and not old.used.get("status") and "mode" not in options:
        needed.append(old.used["mode"])
    if "where" not in options:
        needed += [Condition.parse(each, old.columns).column for each in old.used.get("where", ())]
    if missing := [name for name in dict.fromkeys(needed) if not matched.get(name)]:
        raise InputError(
            f"The new file has no column {in_words(missing, joined='or')}, which the study needs. "
            "Rename the column in the file, or give its role to another."
        )
