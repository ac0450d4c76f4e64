"""A log: a row for each dated repair. Which column names the machine is told from the values."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..apply.logs import EACH_FIRST
from ..choices import quoted
from ..dates import as_date, rough_days
from ..options import Options, as_option
from ..profiles import Profile, count_combinations
from ..statuses import MOST_STATUSES, code
from ..vocabulary import NO_WORDS, PLACES, kind_of_entry
from .ways import Proposal, Way

_MOST_DATES, _MOST_KINDS = 8, 20
_NO_MACHINE = {"of_repair", "of_work", "mode", "kind", "cost", "stress", "product"}
_NO_LIFETIME = "No column holds a lifetime."
_TOO_MANY_MISSED = 5
"""If so many repairs would be expected before a log's first date, it did not cover that time."""


def logs(table: Proposal) -> Iterator[Way]:
    """Yield the way to read the table as a log, if it could be one."""
    dated = [*table.all("start"), *table.all("in_service"), *table.free("date")][:_MOST_DATES]
    has_outcome = any(p.worded for p in table.free()) and any(
        p.time_score > 2 for p in table.free()
    )
    if not dated or table.named("status", "number") or has_outcome:
        return
    unit = next(iter(table.pool("id", _machines(table, dated))), None)
    names = [p.name for p in table.all("id") or ([*_places(table, unit), unit] if unit else [])]
    label = f"Each row is a dated repair of one {' and '.join(map(quoted, names)) or 'machine'}"
    options: dict[str, Any] = {"layout": "log", "id": as_option("id", names)}
    if unit and (own_start := next((p for p in dated if _starts_each(p, unit, dated)), None)):
        dated, options["in_service"] = [p for p in dated if p is not own_start], own_start.name
        label += f", which has been in service since {quoted(own_start.name)}"
    options["start"] = dated[0].name
    said = any("repair" in p.hints for p in table.profiles if p.kind != "number")
    only_costs = all(p is unit or p.counts_rows or "cost" in p.hints for p in table.free("number"))
    if len(dated) > 1 and _are_outages(dated[0], dated[1], unit):
        yield Way(label, 3, options | {"end": dated[1].name}, _NO_LIFETIME)
    elif len(dated) == 1 and "in_service" in options:
        yield Way(label, 2.9, options)  # A life from one date to the other stays on offer.
    elif len(dated) == 1 and (said or _entries(table) or (unit and only_costs)):
        yield Way(label, 1.25, options, "" if said and unit else _NO_LIFETIME)


def _machines(table: Proposal, dated: list[Profile]) -> list[Profile]:
    """Return the columns whose labels repeat and could name machines, the likeliest first."""
    repeating = [p for p in table.free("text", "number") if p.levels < p.filled]
    named = [p for p in repeating if "id" in p.hints and p.levels < 0.9 * p.filled]
    entries = _entries(table)
    plain = [
        p
        for p in repeating
        if 1 < p.levels <= p.filled / 2 and not (p.worded or p in entries)
        if not (p.hints & _NO_MACHINE or p.names_batches or p.role in ("group", "time"))
        if p.kind == "text" or p.holds_serial_numbers or (p.whole and p is table.profiles[0])
    ]
    # A machine has its own date in service, or a number in its name, or else stands first.
    dating = [p for p in plain if any(_starts_each(date, p, dated) for date in dated)]
    numbered = [p for p in plain if p.given.matches("[0-9]").mean() > 0.9]
    first = table.profiles[0]
    alone = (
        [first]
        if first in repeating
        and first.levels == 1
        and first.kind == "text"
        and not first.hints & _NO_MACHINE
        and first.given.matches("[0-9]").all()
        else []
    )
    return [*named, *dating, *alone, *sorted(numbered, key=lambda p: -p.levels), *plain]


def _places(table: Proposal, unit: Profile) -> list[Profile]:
    """Return a column such as the site, if the same names of machines stand at several sites."""
    names = unit.column.distinct()[1]
    places = [p for p in table.free() if p.words & PLACES - {"operator"} and p is not unit]
    return [
        p for p in places if count_combinations(names, p.column.distinct()[1]) > 1.5 * unit.levels
    ][:1]


def _starts_each(p: Profile, unit: Profile, dated: list[Profile]) -> bool:
    """Return whether a date is each machine's own, and comes before its several other dates."""
    names, known = unit.column.distinct()[1], ~p.column.missing
    other = next((q for q in dated if q is not p), None)
    if other is None or count_combinations(names[known], p.days[known]) > 1.05 * unit.levels:
        return False
    # The units of one lot share a first date too. But several of them are still working, or end
    # on the same day, or their last date is named as an end.
    apart = count_combinations(names, other.column.distinct()[1]) > 0.9 * names.size
    ends = "end" in other.hints and "repair" not in other.hints and "id" not in unit.hints
    return apart and (other.days < p.days).mean() < 0.1 and not (ends or "death" in other.hints)


def _are_outages(start: Profile, end: Profile, unit: Profile | None) -> bool:
    series = unit.column.distinct()[1] if unit else np.zeros(len(start.column))
    order = np.lexsort((start.days, series))
    running = (start.days[order][1:] - end.days[order][:-1])[np.diff(series[order]) == 0]
    down = end.days - start.days
    return bool(
        running.size > 3
        and (running >= 0).mean() > 0.9
        and (down >= 0).mean() > 0.9
        and np.nanmedian(down) < 0.1 * np.nanmedian(running)
    )


def _entries(table: Proposal) -> list[Profile]:
    """Return the columns that say of some rows that they are planned work, a start or an end."""
    return [
        p
        for p in table.free("text")
        if 1 < p.levels <= _MOST_KINDS
        if 0 < len(_repairs_among(p)) < len(_texts(p))
    ]


def _repairs_among(p: Profile) -> list[str]:
    """Return a column's values that mean a repair. Under the name "Planned", that is "No"."""
    if p.binary and kind_of_entry(p.name) == "planned":
        return [text for text in _texts(p) if code(text) in NO_WORDS]
    return [text for text in _texts(p) if kind_of_entry(text) == "repair"]


def _texts(p: Profile) -> list[str]:
    return list(p.column.distinct()[0].to_pylist())


def settle_entries(table: Proposal) -> None:
    """Find which rows of a log are repairs, and of which kind each is."""
    entries = sorted(table.pool("status", _entries(table)), key=lambda p: p.levels)
    if entries and table.open("failed") and table.open("censored"):
        name, texts = entries[0].name, _texts(entries[0])[:MOST_STATUSES]
        failed = _repairs_among(entries[0])
        others = " or ".join(quoted(text) for text in texts if text not in failed)
        counted = {"status": name, "failed": failed}
        table.decide(
            [
                Way(
                    f"Rows with {others or 'no value'} in {quoted(name)} are no failures",
                    1.5,
                    counted,
                ),
                Way("Every row is a failure", 0, {"status": ""}),
            ]
        )
    elif entries:
        table.settle(status=entries[0].name)
    kinds = [p for p in table.free("text") if p.hints & {"of_repair", "mode"}]
    kinds = [p for p in kinds if 1 < p.levels <= min(_MOST_KINDS, p.filled / 2)]
    table.settle(mode=next((p.name for p in kinds if not table.is_steady(p)), ""), repeats="first")


def settle_watch_of_log(table: Proposal) -> None:
    """Find when the watch began and ended, which a log does not say.

    Rows that are not chosen tell that too, unless they are chosen by their date.
    """
    if (start := table.get("start")) is None:
        return
    by_date = any(start.name.lower() in each.lower() for each in table.choices.where)
    dates = [p if by_date else table.whole[p.name] for p in (start, *table.all("end"))]
    days = np.concatenate([rough_days(p.column) for p in dates])
    if np.isnan(days).all() or not table.open("origin"):
        return
    first = as_date(np.nanmin(days))
    until = "" if table.choices.cutoff else " The watch ends at its last entry."
    answers: dict[str, Options]
    if own := table.get("in_service"):
        if not _misses_early_repairs(table, own, days):
            table.settle(origin=EACH_FIRST)
            text = f"The log has every repair since {quoted(own.name)}.{until}"
            answers = {f"It has none from before its first date, {first}": {"origin": first}}
        else:
            table.settle(origin=first)
            text = f"The log has no repairs from before its first date, {first}.{until}"
            answers = {"It has every repair since each unit was new": {"origin": EACH_FIRST}}
        table.assume(text, answers, 0.3)
    elif not any(kind_of_entry(t) == "start" for p in table.all("status") for t in _texts(p)):
        table.settle(origin=first)
        table.assume(
            f"Every unit was watched from the log's first date, {first}, which is its age 0."
            f"{until} Failures at age 0 are left out, and units that never failed are missing.",
            {"Each was watched from its own first row": {"origin": EACH_FIRST}},
            0.75,
        )


def _misses_early_repairs(table: Proposal, own: Profile, days: np.ndarray) -> bool:
    starts = pd.Series(own.days).groupby(table.series()).min().to_numpy()
    first, last = np.nanmin(days), np.nanmax(days)
    before = np.nansum(np.maximum(first - starts, 0))
    watched = np.nansum(last - np.maximum(starts, first))
    return bool(before * len(own.column) > _TOO_MANY_MISSED * watched)
