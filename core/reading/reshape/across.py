"""Wide tables: with times, replicates or vials across the columns."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...checks import InputError
from ..choices import MOST_GROUPS, Ambiguity, quoted
from ..dates import is_date
from ..options import Choices, Options
from ..profiles import Profile
from ..vocabulary import UNIT_WORDS, names_a_batch, names_a_moment, names_a_replicate, unit_in_name
from .melting import Reshaped, Run, free_name, melted, runs_in, with_row_names

_COUNTS = {
    "new": "the units that failed since the column before",
    "total": "all the units that have failed so far",
    "alive": "the units still working",
}
_MINUTES = {"minutes": 1, "hours": 60, "days": 1440, "weeks": 10_080}
_MOST_IN_A_ROW = 500
"""The most units that a row is taken to count. Larger numbers are more likely measurements."""


def _has_its_own_lives(profiles: Sequence[Profile]) -> bool:
    """Return whether these columns hold a lifetime, so that a run beside them is only factors."""
    varied = [p for p in profiles if p.kind == "number" and p.levels > min(8, p.filled / 2)]
    return any(p.time_score >= 2 for p in varied) or any(
        (p.role == "status" and p.binary) or p.worded for p in profiles if p.kind != "text"
    )


def _with_one_unit(runs: list[Run]) -> list[Run]:
    """Join columns such as 12h, 24h, 2d and 7d into one run, in its finest unit."""
    units = {run.words: UNIT_WORDS.get(run.words.lower(), "") for run in runs}
    timed = [run for run in runs if units[run.words] in _MINUTES]
    if len({units[run.words] for run in timed}) < 2:
        return runs
    finest = min((units[run.words] for run in timed), key=_MINUTES.__getitem__)
    ages = {
        p: number * _MINUTES[units[run.words]] / _MINUTES[finest]
        for run in timed
        for number, p in zip(run.numbers, run.members, strict=True)
    }
    members = sorted(ages, key=ages.__getitem__)
    return [Run(finest.removesuffix("s"), [ages[p] for p in members], members)]


def times_across(profiles: Sequence[Profile], *, asked_for: bool) -> Run | None:
    """Return the columns that are named by rising times."""
    for run in sorted(
        _with_one_unit(runs_in(profiles, least=1)), key=lambda each: -len(each.members)
    ):
        if len(run.members) < 2 or not (np.diff(run.numbers) > 0).all():
            continue
        uneven = (np.diff(run.numbers) != 1).any() or run.numbers[0] == 0
        timed = names_a_moment(run.words) or (uneven and len(run.words) < 2)
        others = [p for p in profiles if p not in run.members]
        if asked_for or (timed and len(run.members) > 2 and not _has_its_own_lives(others)):
            return run
    return None


def time_columns(run: Run, kept: Sequence[Profile]) -> tuple[str, dict[str, Sequence[str]], str]:
    """Return the name of the new column of times, its texts, and their unit."""
    name = free_name("Time", kept)
    unit = unit_in_name(run.words) or {"d": "days", "w": "weeks"}.get(run.words.lower(), "")
    return name, {name: [f"{number:.12g}" for number in run.numbers]}, unit


def counts_across(profiles: Sequence[Profile], choices: Choices) -> Reshaped | None:
    """Reshape a row for each tray or vial, with a count under each time."""
    asked_for = choices.layout == "counts_across"
    if (run := times_across(profiles, asked_for=asked_for)) is None:
        return None
    kept, values = [p for p in profiles if p not in run.members], run.values
    known = values[~np.isnan(values)]
    if not asked_for and not (known.size and (known == known.round()).all() and known.min() >= 0):
        return None
    total = _total_among(kept, values, choices)
    if not total and any(p.hints & {"at_start"} and p.whole for p in kept) and known.max() <= 100:
        raise InputError(
            f"The columns from {_ends(run)} hold larger numbers than there were units at the "
            "start. If they are percentages, give the counts instead."
        )
    # A first column of 100 in every row, with no total, is a percentage of a measurement.
    percent = (values[:, 0] == 100).all() and not any(
        p.names_batches or p.role == "group" for p in kept
    )
    if not (asked_for or total) and (percent or np.median(known) > _MOST_IN_A_ROW):
        return None
    staggered = np.isnan(values[:, 0]).any() and is_date(run.members[0].name)
    if staggered or (run.numbers[0] > 1800 and run.numbers[-1] < 2100):
        raise InputError(
            f"The columns from {_ends(run)} hold counts by the calendar, not by age, and the "
            "layout is not that of a warranty chart. Name each column by the age that it is at."
        )
    counts = choices.counts or _kind_of_counts(values, total)
    if counts != "alive" and not total and choices.total is None and not _all_end(values, counts):
        raise Ambiguity(
            "The columns hold counts at each time, but none has the number of units at the start. "
            "Add such a column, unless every unit failed.",
            {f"It is {p.name}": {"total": p.name} for p in _large_enough(kept, values)}
            | {
                "Every unit failed": {"layout": "counts_across", "total": ""},
                "They are not counts at each time": {"layout": "table"},
            },
        )
    kept, row = with_row_names(kept, run.members[0])
    (time, times, unit), number = time_columns(run, kept), free_name("Count", kept)
    options: dict[str, Any] = {"time": time, "id": row, "counts": counts, "unit": unit or None}
    options |= {"alive": number} if counts == "alive" else {"failures": number}
    options |= {"total": total.name if total else "", "cumulative": counts == "total"}
    others: dict[str, Options] = {
        f"They count {text}": {"counts": kind} for kind, text in _COUNTS.items() if kind != counts
    }
    return Reshaped(
        melted(kept, run.members, number, times),
        "counts_across",
        options | {"recorded": "since_last", "batch": row if len(values) > 1 else ""},
        f"The columns from {_ends(run)} are times, and count {_COUNTS[counts]}.",
        others | {"They are measurements": {"layout": "degradation"}},
    )


def _all_end(values: np.ndarray, counts: str) -> bool:
    """Return whether running totals all come to the same number, as when every unit has failed."""
    return counts == "total" and len(values) > 1 and np.ptp(np.nanmax(values, axis=1)) == 0


def _ends(run: Run) -> str:
    return f"{quoted(run.members[0].name)} to {quoted(run.members[-1].name)}"


def _large_enough(kept: Sequence[Profile], values: np.ndarray) -> list[Profile]:
    most = np.nan_to_num(values).max(axis=1)
    return [p for p in kept if p.whole and not p.counts_rows and (p.values >= most).all()]


def _total_among(kept: Sequence[Profile], values: np.ndarray, choices: Choices) -> Profile | None:
    """Return the column with each row's number of units at the start."""
    if choices.total is not None:
        return next((p for p in kept if p.name == choices.total), None)
    named = [
        p
        for p in _large_enough(kept, values)
        if p.role == "count" or p.hints & {"at_start", "inspected", "count"} or "number" in p.words
    ]
    # Of two, the smaller leaves out the units that were lost.
    return min(named, key=lambda p: p.values.sum(), default=None)


def _kind_of_counts(values: np.ndarray, total: Profile | None) -> str:
    steps = np.concatenate([np.diff(row[~np.isnan(row)]) for row in values])
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    if falls <= 0.05 * rises:
        return "total"
    too_many = total is None or (np.nansum(values, axis=1) > total.values).any()
    return "alive" if rises <= 0.05 * falls and too_many else "new"


def replicates_across(profiles: Sequence[Profile], choices: Choices) -> Reshaped | None:
    """Reshape a row for each setting, with the lives of its replicates side by side."""
    asked_for = choices.layout == "replicates_across"
    runs = [run for run in runs_in(profiles) if asked_for or (np.diff(run.numbers) == 1).all()]
    named = [run for run in runs if names_a_replicate(run.words)]
    if not (runs := named or (runs if asked_for else [])):
        return None
    run = runs[-1]
    kept = [p for p in profiles if p not in run.members]
    settings = [p for p in kept if p.levels > 1 and not (p.counts_rows and p.role == "aside")]
    size = len(run.members[0].column)
    if not asked_for and (
        len(run.members) < 3 or not settings or _has_its_own_lives(kept) or size > MOST_GROUPS
    ):
        return None
    life, replicate = free_name("Life", kept), free_name("Taken from", kept)
    options: dict[str, Any] = {"time": life, "status": "", "unit": unit_in_name(run.words) or None}
    if settings and size <= MOST_GROUPS and not any("stress" in p.hints for p in settings):
        labels = [p.name for p in settings if p.levels == size and p.kind == "text"]
        options["group"] = labels[0] if labels else [p.name for p in settings]
    return Reshaped(
        melted(kept, run.members, life, {replicate: [p.name for p in run.members]}),
        "replicates_across",
        options | {"ignore": [*choices.ignore, replicate], "id": "", "repeats": "separate"},
        f"The columns from {_ends(run)} hold the lives of each row's replicates.",
    )


def vials_across(profiles: Sequence[Profile], choices: Choices) -> Reshaped | None:
    """Reshape a column for each vial, named by its group and a number, as F1, F2, S1 and S2 are."""
    runs = [run for run in runs_in(profiles) if run.words]
    members = [p for run in runs for p in run.members]
    kept = [p for p in profiles if p not in members and p.kind != "empty"]
    time = next((p for p in kept if p.time_score and (np.diff(p.values) > 0).all()), None)
    if not members:
        return None
    values = np.column_stack([p.values for p in members])
    alive = time and all(p.whole for p in members) and (np.diff(values, axis=0) > 0).mean() < 0.02
    if choices.layout != "vials_across":
        named = all(names_a_batch(run.words) for run in runs)
        numbered = len(runs) > 1 and all((np.diff(run.numbers) == 1).all() for run in runs)
        of_lives = not kept and numbered and not any(p.binary for p in members)
        of_lives = of_lives and not any(names_a_replicate(run.words) for run in runs)
        if not (alive and (named or numbered)) and not of_lives:
            return None
    vial, group = free_name("Vial", kept), free_name("Group", kept)
    labels: dict[str, Sequence[str]] = {vial: [p.name for p in members]}
    if len(runs) > 1:
        labels = {group: [run.words for run in runs for _ in run.members]} | labels
    options = {"batch": vial, "group": group if len(runs) > 1 else ""}
    value = free_name("Still working" if alive else "Life", kept)
    if time and alive:
        options |= {"time": time.name, "alive": value, "id": vial}
    else:
        options |= {"time": value, "status": "", "id": "", "repeats": "separate"}
    groups = ", and the words in its name are its group" if len(runs) > 1 else ""
    text = f"Each column from {quoted(members[0].name)} on is one batch{groups}."
    return Reshaped(melted(kept, members, value, labels), "vials_across", options, text)
