"""Reading a new export in the way of a saved study."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from ..checks import InputError, in_words
from .choices import Reading
from .conditions import Condition
from .datasets import Dataset
from .options import FACTOR_ROLES, LATEST, LIFE_ROLES, RESHAPED, ROLES, Options, as_names
from .reader import column_names, read_lifetimes, read_the_same
from .saved import SavedStudy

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
    old = read_lifetimes(study.to_bytes(), study.filename).reading
    assert old is not None
    return read_as(old, content, filename, options)


def read_as(old: Reading, content: bytes, filename: str, options: Options) -> Dataset:
    file_format, columns = _format_and_columns(old, content, options)
    matched = {name: _match(name, columns) for name in old.columns}
    given, pinned = (_carried_over(each, old, matched) for each in (old.given, old.used))
    misfits = _misfits(old, matched)
    new = [name for name in columns if name and name not in matched.values()]
    new = [name for name in new if not any(name in as_names(v) for v in options.values())]
    if new and any(old.used.get(role) for role in LIFE_ROLES):
        misfits.append(f"These columns are new, and are not used: {in_words(new)}.")
        given["ignore"] = pinned["ignore"] = [*as_names(given.get("ignore")), *new]
    given, pinned = given | file_format | dict(options), pinned | file_format | dict(options)
    try:
        _require_needed(old, matched, options)
    except InputError as error:
        error.reading = Reading(columns=columns, given=pinned)
        raise
    dataset = read_the_same(content, filename, given, pinned)
    assert dataset.reading is not None
    if cutoff := dataset.reading.used.get("cutoff"):
        misfits += [] if "cutoff" in options else [_say_cutoff(old.used.get("cutoff"), cutoff)]
    dataset.reading.misfits = misfits
    return dataset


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
            carried[role] = names if role not in ROLES or len(names) > 1 else "".join(names)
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
    if rows := old.used.get("leave_out"):
        misfits.append(
            f"The study left out {len(rows):,} rows by their numbers, which mean nothing in "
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
