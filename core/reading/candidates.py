"""The plausible ways in which a table records lives, each with the evidence for it.

A score adds up what the names say and what the contents show. A plain column called "time" scores
3, a nameless one 0, and a reading that explains several columns at once scores above both.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..checks import FloatArray
from .choices import quoted
from .profiles import Profile, Table
from .vocabulary import EVENT_NAMES, GROUP_HINTS, date_role, names_bounds, time_score, words
from .warranty import find_chart

NEARLY_AS_GOOD = 0.5
_DATES, _SIDE_BY_SIDE, _NAMED_BOUNDS, _WARRANTY = 1.5, 3.75, 4.5, 8.0
_MOST_PAIRED = 12


@dataclass(frozen=True, eq=False)
class Candidate:
    label: str
    """As an answer to the question of how lives are recorded."""
    score: float
    roles: dict[str, Profile] = field(default_factory=dict)
    layout: str = "table"


def single_times(table: Table) -> Iterator[Candidate]:
    numbers = [p for p in table.free("number") if "rate" not in p.hints]
    named = [p for p in numbers if p.role == "time"] or table.named("time", "text")
    others = [p for p in numbers if p.role in ("", "group") and not p.binary]
    others = [p for p in others if not p.counts_rows] or ([] if named else others)
    others = [p for p in others if "stress" not in p.hints or not named]
    if not (named or others) and len(numbers) == 1:
        others = numbers
    best = max((time_score(p.name) for p in named), default=0)
    for p in table.pool("time", named + others):
        score = time_score(p.name) + _fit_with_entry(table, p)
        score += 2 * p.head.matches("[0-9] ?[+]$").any() * (p.role != "time")
        # A weak name does not outweigh standing just before the status; nor does "age" outweigh
        # a column that has more different values, unless it stands there itself.
        finer = best == 1 and not any(
            _before_status(table, q) or q.levels > p.levels for q in named
        )
        if p.role == "" and 0 < best <= 2 and (_before_status(table, p) or finer):
            score = max(score, best - NEARLY_AS_GOOD / 2)
        yield Candidate(p.name, score - 2 * p.head.missing.mean() * bool(named), {"time": p})


def _before_status(table: Table, p: Profile) -> bool:
    following = table.profiles[table.profiles.index(p) + 1 :][:1]
    return any(each.role == "status" for each in following)


def _fit_with_entry(table: Table, time: Profile) -> float:
    """An age at entry belongs with an age at exit, and not with the time between the two."""
    for entry in table.pool("entry", [p for p in table.named("entry", "number") if p.strength > 1]):
        for other in table.free("number"):
            if other not in (entry, time) and is_difference(other, entry, time):
                return 3
    return 0


def is_difference(length: Profile, start: Profile, end: Profile) -> bool:
    with np.errstate(invalid="ignore"):
        close = np.isclose(end.values - start.values, length.values, rtol=0.01)
    return bool(close.mean() > 0.9 and np.nanmax(start.values) > 0)


def two_times(table: Table) -> Iterator[Candidate]:
    """The time of failure in one column, and the survivors' last times in another."""
    timed = [p for p in table.named("time", "number") if time_score(p.name) > 1][:_MOST_PAIRED]
    failing = [p for p in timed if set(words(p.name)) & EVENT_NAMES - {"d", "e"}]
    firsts = failing or (timed[:1] if table.named("status") else [])
    for first, second in itertools.product(
        table.pool("time", firsts), table.pool("last_seen", timed)
    ):
        absent = first.head.missing
        filled_in = (absent & second.head.missing).sum() < 0.1 * absent.sum()
        apart = not (~absent & ~second.head.missing).any()
        ends = names_bounds(first.name, second.name)
        if first is not second and filled_in and (failing or apart) and not ends:
            label = f"{first.name}, or else {second.name}"
            yield Candidate(label, 5, {"time": first, "last_seen": second})


def date_pairs(table: Table) -> Iterator[Candidate]:
    dated = table.free("date") + [p for p in table.free("empty") if date_role(p.name) == "end"]
    dated += [p for p in table.free("number") if "date" in words(p.name)]
    starts, ends = ([p for p in dated if date_role(p.name) == role] for role in ("start", "end"))
    rest = [p for p in dated if p not in starts + ends]
    if len(dated) == len(rest) == 2:
        starts, ends = rest[:1], rest[1:]
    pairs = itertools.product(
        table.pool("start", starts or rest or dated), table.pool("end", ends or rest or dated)
    )
    for start, end in itertools.islice(pairs, 50):
        if start is not end:
            yield Candidate(
                f"From {start.name} to {end.name}", _DATES, {"start": start, "end": end}
            )


def always_below(low: FloatArray, high: FloatArray) -> bool:
    """Whether one column never passes another, though it would if their rows were unrelated."""
    both = ~np.isnan(low) & np.isfinite(high)
    low, high = low[both], high[both]
    if low.size == 0 or (low > high).any() or ((np.diff(low) >= 0) & (np.diff(high) >= 0)).all():
        return False
    return bool(np.searchsorted(np.sort(high), low).sum() / low.size >= 3)


def bounds(table: Table) -> Iterator[Candidate]:
    numbers = [p for p in table.free("number", "empty") if p.role not in ("count", "status")]
    numbers = sorted(numbers, key=lambda p: p.role != "time")[: 2 * _MOST_PAIRED]
    for low, high in itertools.product(table.pool("lower", numbers), table.pool("upper", numbers)):
        if low is not high and (score := _evidence_of_bounds(table, low, high)) is not None:
            label = f"The failure lies between {low.name} and {high.name}"
            yield Candidate(label, score, {"lower": low, "upper": high})


def _evidence_of_bounds(table: Table, low: Profile, high: Profile) -> float | None:
    """None if the two cannot be bounds."""
    named, reversed_rows = names_bounds(low.name, high.name), (low.values > high.values).mean()
    if table.roles.keys() & {"lower", "upper"}:
        return float(_NAMED_BOUNDS * named - reversed_rows)
    # A few reversed rows under plain names are mistakes, and are refused by their row.
    if reversed_rows > (0.3 if named == 1 else 0) or (low.role == "entry" and low.strength > 1):
        return None
    if not named and any(
        p.kind == "empty" or p.binary or p.role == "aside" or p.hints - {"failures"}
        for p in (low, high)
    ):
        return None
    statuses = [p for p in table.free() if p.role == "status" and not p.names_intervals]
    spelt_out = any(
        p.names_intervals and p.codes & {"interval", "ic", "intervalcensored"}
        for p in table.free("text")
    )
    blanks = high.head.missing | low.head.missing
    ranged = (date_role(low.name), date_role(high.name)) == ("start", "end")
    stars = high.head.matches(r"^\*$").any() and (ranged or always_below(low.values, high.values))
    open_ends = np.isinf(high.values).any() or stars or (ranged and blanks.any() and not statuses)
    score = _NAMED_BOUNDS * named + 4 * open_ends + 4 * spelt_out + ranged * (not statuses)
    if (always_below(low.values, high.values) or _has_gaps(high)) and not statuses:
        alike = set(words(low.name) + words(high.name)) & GROUP_HINTS
        only_clue = not (alike or score > 1) and low.role == high.role
        score = _SIDE_BY_SIDE - NEARLY_AS_GOOD / 2 if only_clue else score + 1
    return float(score + 0.2 * (low.role == high.role == "time")) if score else None


def _has_gaps(p: Profile) -> bool:
    """Whether there are blanks between its values. A shorter group has them only at the end."""
    return bool((np.diff(p.head.matches("^[*]?$").astype(int)) < 0).any())


def groups_side_by_side(table: Table, transposed: bool) -> Iterator[Candidate]:
    if table.roles or table.groups or table.choices.layout not in (None, "rows"):
        return
    plain = not any(
        p.role in ("status", "count", "entry", "failures", "suspensions") and len(p.name) > 1
        for p in table.profiles
    )
    if transposed and plain:
        yield Candidate("Each row is a group", 2 * _WARRANTY, layout="columns")
    elif _look_alike(table.profiles):
        yield Candidate("Each column is a group", _SIDE_BY_SIDE, layout="columns")
    elif len(times := list(single_times(table))) > 1:
        score = sorted(each.score for each in times)[-2] - NEARLY_AS_GOOD / 2
        yield Candidate("Each column is a group", score, layout="columns")


def could_be_a_group(p: Profile, beside: int) -> bool:
    numbering = p.counts_rows and (p.role == "aside" or (p.unnamed and beside > 1))
    return p.kind != "empty" and not numbering and not (p.role == "aside" and p.kind == "text")


def _look_alike(profiles: list[Profile]) -> bool:
    """Whether the names and shapes say that each column of numbers is a group."""
    columns = [p for p in profiles if could_be_a_group(p, 2)]
    if len(columns) < 2 or any(p.kind != "number" or p.binary or p.unnamed for p in columns):
        return False
    tokens = [set(words(re.sub("[0-9]+", " ", p.name))) for p in columns]
    if all(len(p.name) == 1 for p in columns) and "t" not in set.union(*tokens):
        return len(columns) > 3 or not any(p.role == "count" and p.whole for p in columns)
    if len({p.role for p in columns} - {"", "group"}) > 0 and len({p.role for p in columns}) > 1:
        return False
    if columns[0].role not in ("", "group", "time", "aside"):
        return False
    ragged = len({p.filled for p in columns}) > 1 or all(
        p.head.matches("[+]$").any() for p in columns
    )
    alike = bool(set.intersection(*tokens)) or all(each & GROUP_HINTS for each in tokens)
    lettered = all(any(len(word) == 1 for word in each) or each & GROUP_HINTS for each in tokens)
    return (ragged and not any(map(_has_gaps, columns))) or (
        alike and (columns[0].role != "time" or lettered)
    )


def warranty_charts(table: Table) -> Iterator[Candidate]:
    if not table.roles and table.choices.layout is None and (chart := find_chart(table.profiles)):
        label = f"A warranty chart, with shipments in {quoted(chart.shipped.name)}"
        yield Candidate(label, _WARRANTY, layout="warranty")
