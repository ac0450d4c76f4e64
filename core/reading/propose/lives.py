"""The ways in which columns can hold lives. A column called "time" scores 3, a nameless one 0."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from ...checks import FloatArray
from ..choices import quoted
from ..profiles import Profile
from ..vocabulary import GROUP_HINTS, names_bounds
from .ways import TOSS_UP, Proposal, Way

_MOST_PAIRED, _MOST_CODES = 12, 4
_NO_AGE = {"stress", "id", "count"}
_COLUMNS = "Each column holds the lifetimes of one group"


def single_times(table: Proposal) -> Iterator[Way]:
    numbers = [p for p in table.free("number") if "rate" not in p.hints]
    numbers = [
        p for p in numbers if not p.binary or (p.time_score and len(p.column) < 9)
    ] or numbers
    numbers = list(filter(could_be_lives, numbers)) or numbers
    numbers = table.pool("time", numbers or table.named("time", "text"))
    most_levels = max((p.variety for p in numbers), default=1)
    named = [p for p in numbers if p.time_score][:_MOST_PAIRED]
    statuses = [*table.all("status"), *table.named("status"), *filter(_is_flag, table.free())]
    for p in numbers:
        score = p.time_score or -2 * (p.role not in ("", "group") or bool(p.hints - {"failures"}))
        score += _looks_like_lives(p, most_levels) + _goes_with_a_status(table, p, statuses)
        score += 3 * _is_age_at_exit(table, p) + 0.5 * any(
            _outlasts(p, q) for q in named if p in named
        )
        score -= 2 * any(_in_other_units(p, q, named) for q in named if p in named)
        yield Way(f"The lifetime is in {quoted(p.name)}", score, {"time": p.name})


def could_be_lives(p: Profile) -> bool:
    """Return whether it makes sense to offer a column as the lifetime."""
    if p.time_score:
        return True
    numbers = p.given.matches("^[<>]? ?[0-9.]")
    if numbers.sum() <= numbers.size / 2 or p.kind == "date":
        return False
    a_few_codes = p.variety <= min(_MOST_CODES, p.filled / 4)
    return not (a_few_codes or p.counts_rows or p.names_batches or "id" in p.hints)


def _is_flag(p: Profile) -> bool:
    return p.binary and p.role == ""


def _looks_like_lives(p: Profile, most_levels: int) -> float:
    """At most 0, unless marked as censored: lives are positive, present, and widely spread."""
    values = p.values[np.isfinite(p.values)]
    marked = 2 * (p.role != "time" and p.column.matches("[0-9] ?[+]$").any())
    if values.size == 0:
        return float(marked)
    variety = np.log(p.variety + 1) / np.log(most_levels + 1)
    spread = min(2 * np.nan_to_num(values.std() / np.abs(values).mean()), 1)
    other = (p.counts_rows and not p.time_score) or (values < 0).mean() > 0.1 or _is_calendar(p)
    return float(
        marked + 1.5 * (variety - 1) + (spread - 1) / 3 - 2 * (p.column.missing.mean() + other)
    )


def _is_calendar(p: Profile) -> bool:
    years = all(re.fullmatch("(1[7-9]|20)[0-9]{2}", each) for each in p.codes)
    return "date" in p.hints or (years and bool(p.words & {"year", "start", "end"}))


def _goes_with_a_status(table: Proposal, p: Profile, statuses: list[Profile]) -> float:
    if table.has("status") and p.own_words and p.own_words == statuses[0].own_words:
        return 5
    paired = (
        any(p.own_words == q.own_words and q.role == "status" for q in statuses) and p.own_words
    )
    before = any(table.follows(p, q) for q in statuses)
    return 0.5 * bool(paired) + before * (0.5 if p.time_score < 2 else 0.1)


def _outlasts(p: Profile, other: Profile) -> bool:
    """On one clock, a life ends no sooner than anything that happens in it."""
    longer, same = (p.values > other.values).sum(), (p.values == other.values).sum()
    return bool(longer and same and (p.values < other.values).sum() <= 0.02 * longer)


def _in_other_units(p: Profile, other: Profile, named: list[Profile]) -> bool:
    """Whether it only repeats a column that is better named, or stands before it."""
    known = np.isfinite(p.values + other.values)
    second = (p.time_score, -named.index(p)) < (other.time_score, -named.index(other))
    return (
        second
        and known.sum() > 5
        and np.corrcoef(p.values[known], other.values[known])[0, 1] > 0.9999
    )


def _is_age_at_exit(table: Proposal, time: Profile) -> bool:
    """An age at entry belongs with an age at exit, and not with the time between the two."""
    entries = table.pool("entry", [p for p in table.named("entry", "number") if p.strength > 1])
    return any(
        is_difference(other, entry, time)
        for entry in entries[:2]
        for other in table.free("number")[: 2 * _MOST_PAIRED]
        if other not in (entry, time)
    )


def is_difference(length: Profile, start: Profile, end: Profile) -> bool:
    close = np.isclose(end.values - start.values, length.values, rtol=0.01)
    return bool(close.mean() > 0.9 and (start.values > 0).any())


def two_times(table: Proposal) -> Iterator[Way]:
    """The time of failure in one column, and the survivors' last times in another."""
    timed = [p for p in table.named("time", "number") if p.time_score > 1][:_MOST_PAIRED]
    failing = [p for p in timed if "failures" in p.hints and len(p.own_words) < 2]
    firsts = failing or (timed[:1] if table.named("status") else [])
    for first, second in itertools.product(
        table.pool("time", firsts), table.pool("last_seen", timed)
    ):
        absent = first.column.missing
        filled_in = (absent & second.column.missing).sum() < 0.1 * absent.sum()
        apart = not (~absent & ~second.column.missing).any()
        ends = names_bounds(first.words, second.words)
        if first is not second and filled_in and (failing or apart) and not ends:
            label = f"The lifetime is in {quoted(first.name)}, or else in {quoted(second.name)}"
            yield Way(label, 5, {"time": first.name, "last_seen": second.name})


def always_below(low: FloatArray, high: FloatArray) -> bool:
    """Whether one column never passes another, though it would if their rows were unrelated."""
    both = ~np.isnan(low) & np.isfinite(high)
    low, high = low[both], high[both]
    if low.size == 0 or (low > high).any() or ((np.diff(low) >= 0) & (np.diff(high) >= 0)).all():
        return False
    return bool(np.searchsorted(np.sort(high), low).sum() / low.size >= 3)


def is_running_total(gaps: Profile, total: Profile) -> bool:
    close = abs(np.diff(total.values) - gaps.values[1:]) < 1e-6 * total.values[1:]
    return gaps.levels > 3 and bool(close.all())


def number_pairs(table: Proposal) -> Iterator[Way]:
    """Two columns in order are bounds, or readings of a clock, or a gap and its running total."""
    numbers = [p for p in table.free("number", "empty") if p.role not in ("count", "status")]
    numbers = [p for p in numbers if not p.unnamed or 10 * p.filled > len(p.column)]
    numbers = sorted(numbers, key=lambda p: p.role != "time")[: 2 * _MOST_PAIRED]
    for low, high in itertools.permutations(numbers, 2):
        both = f"{quoted(low.name)} and {quoted(high.name)}"
        if is_running_total(low, high):
            label = f"The lifetimes are the times between failures in {quoted(low.name)}"
            yield Way(label, 5, {"time": low.name})
        elif "start" in low.hints and "end" in high.hints and (low.values <= high.values).all():
            score = (
                2.25 if _is_calendar(low) else high.time_score - 1.25 * bool(table.named("status"))
            )
            label = f"The lifetime is the difference of {both}"
            yield Way(label, score, {"start": low.name, "end": high.name})
    for low, high in itertools.product(table.pool("lower", numbers), table.pool("upper", numbers)):
        if low is not high and (score := _evidence_of_bounds(table, low, high)):
            label = f"The failure lies between {quoted(low.name)} and {quoted(high.name)}"
            yield Way(label, score, {"lower": low.name, "upper": high.name})


def _evidence_of_bounds(table: Proposal, low: Profile, high: Profile) -> float:
    named, reversed_rows = names_bounds(low.words, high.words), (low.values > high.values).mean()
    if table.has("lower", "upper"):
        return float(1 + 4 * named - reversed_rows)
    # A few reversed rows under plain names are mistakes, and are refused by their row.
    if reversed_rows > (0.3 if named == 1 else 0) or (low.role == "entry" and low.strength > 1):
        return 0
    spelt_out = any(p.names_intervals for p in table.free("text"))
    status = any(p.role == "status" and not p.names_intervals for p in table.free())
    gaps = _has_gaps(high) or (_has_gaps(low) and bool(low.words & high.words))
    other = [
        p.kind == "empty" or p.binary or p.role == "aside" or p.hints & _NO_AGE for p in (low, high)
    ]
    if any(other) and named < 0.5 and not (spelt_out and gaps):
        return 0
    ranged = "start" in low.hints and "end" in high.hints and not status
    below = always_below(low.values, high.values)
    stars = high.column.matches(r"^\*$").any() and (ranged or below)
    open_ends = np.isinf(high.values).any() or stars or (ranged and high.column.missing.any())
    shown = (
        open_ends or (spelt_out and (gaps or ranged or below)) or (not status and _tile(low, high))
    )
    score = 4.5 * named + 4 * bool(shown)
    if not (score or status) and (ranged or ((below or gaps) and len(table.free("number")) < 5)):
        alike = (low.words | high.words) & GROUP_HINTS
        score = 2.5 if ranged else 0.25 + max(low.time_score, high.time_score) * (not alike) / 2
    return float(score + 0.3 * (bool(score) and low.role == high.role == "time"))


def _tile(low: Profile, high: Profile) -> bool:
    """Whether each row runs from one of a few shared inspections to the next."""
    if {low.role, high.role} & {"failures", "suspensions"}:  # A few counts can do so by chance.
        return False
    readouts = np.union1d(low.values, high.values)
    steps = np.searchsorted(readouts, high.values) - np.searchsorted(readouts, low.values)
    shared = np.intersect1d(low.values, high.values).size
    return bool((steps == 1).all() and shared >= max(readouts.size - 3, 2))


def _has_gaps(p: Profile) -> bool:
    """Whether there are blanks between its values. A shorter group has them only at the end."""
    return bool((np.diff(p.column.matches("^[*]?$").astype(int)) < 0).any())


def groups_side_by_side(table: Proposal, times: list[Way], transposed: bool) -> Iterator[Way]:
    parts = ("status", "count", "entry", "failures", "suspensions")
    if transposed and not any(p.role in parts and len(p.name) > 1 for p in table.profiles):
        yield Way("Each row holds the lifetimes of one group", 20, {"layout": "rows"})
    elif _look_alike(columns := [p for p in table.free() if could_be_a_group(p, 2)]):
        ordered = len(columns) == 2 and always_below(*(p.values for p in columns))
        yield Way(_COLUMNS, 0.25 if ordered else 3.75, {"layout": "columns"})
    elif len(times) > 1 and all(p.kind == "number" and not p.binary for p in columns):
        yield Way(_COLUMNS, times[1].score - TOSS_UP / 2, {"layout": "columns"})


def could_be_a_group(p: Profile, beside: int) -> bool:
    numbering = p.counts_rows and (p.role == "aside" or (p.unnamed and beside > 1))
    return p.kind != "empty" and not numbering and not (p.role == "aside" and p.kind == "text")


def _look_alike(columns: list[Profile]) -> bool:
    """Whether the names and shapes say that each column of numbers is a group."""
    if len(columns) < 2 or any(p.kind != "number" or p.binary or p.unnamed for p in columns):
        return False
    tokens = [{word.strip("0123456789") for word in p.words} - {""} for p in columns]
    if all(len(p.name) == 1 for p in columns) and "t" not in set.union(*tokens):
        return len(columns) > 3 or not any(p.role == "count" and p.whole for p in columns)
    roles = {p.role.replace("group", "") for p in columns}
    if len(roles) > 1 or not roles <= {"", "time", "aside"}:
        return False
    marked = all(p.column.matches("[+]$").any() for p in columns)
    ragged = (marked or len({p.filled for p in columns}) > 1) and not any(map(_has_gaps, columns))
    alike = bool(set.intersection(*tokens)) or all(each & GROUP_HINTS for each in tokens)
    lettered = all(any(len(word) == 1 for word in each) or each & GROUP_HINTS for each in tokens)
    return ragged or (alike and (roles != {"time"} or lettered))
