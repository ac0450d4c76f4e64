"""Writing down what a reading did with each column and each option."""

from dataclasses import fields
from typing import Any

from .apply.table import group_columns
from .choices import ON_REQUEST, Assumption, Reading, quoted
from .conditions import Condition, describe_choice
from .numbers import unit_in_cells
from .options import LATEST, LIFE_ROLES, LISTS, ROLES, Choices, Options, as_names, as_option
from .profiles import Profile, Table
from .statuses import A_DATE, MOST_STATUSES, code
from .vocabulary import unit_in_name

MOST_DOUBTS = 4
"""Assumptions and concerns together: as many as a person will check."""
_ROWS_SHOWN = 6
_OUTCOMES = ("time", "status", "lower", "upper", "end", "mode")


def describe_columns(profiles: list[Profile], reading: Reading) -> None:
    named = [p for p in profiles if p.name]
    reading.categorical = [p.name for p in named if p.column.categories]
    reading.columns = [p.name for p in named]
    heads = [p.column.cells[:_ROWS_SHOWN].to_pylist() for p in named]
    reading.first_rows = [[cell[:60] for cell in row] for row in zip(*heads, strict=True)]
    reading.kinds = {p.name: p.kind for p in named}
    reading.values, reading.examples = {}, {}
    for p in named:
        first = p.column.distinct()[0][:_ROWS_SHOWN].to_pylist()
        reading.examples[p.name] = [cell[:60] for cell in first]
        if p.kind == "date":
            reading.values[p.name] = [A_DATE, ""]
        elif p.levels <= MOST_STATUSES and len(cells := p.column.distinct()[0]) <= MOST_STATUSES:
            reading.values[p.name] = sorted(cell[:200] for cell in cells.to_pylist())


def options_used(table: Table) -> dict[str, Any]:
    """Those that differ from leaving them open, with the columns by their own names."""
    used = {each.name: getattr(table.choices, each.name) for each in fields(Choices)}
    defaults = Choices()
    used = {
        name: value
        for name, value in used.items()
        if value is not getattr(defaults, name) and not (name in LISTS and not len(value))
    }
    for role in used.keys() & {*ROLES, "known", "later"}:
        used[role] = as_option(role, [p.name for p in table.all(role)])
    return used


def describe_rows(table: Table, total: int, reading: Reading) -> None:
    """State which rows were chosen, and warn if they were chosen by how the lives ended."""
    names, named = [p.name for p in table.profiles], reading.left_out.get(ON_REQUEST, [])
    conditions = [Condition.parse(each, names) for each in table.choices.where]
    if conditions or named:
        kept = len(table.profiles[0].column)
        reading.rows_chosen = describe_choice(conditions, named, kept, total)
    if table.choices.repeats in ("first", "new", "old") or table.has("value"):
        return  # A choice of one kind of repair keeps every unit's watch.
    outcomes = [p.name for role in _OUTCOMES for p in table.all(role)]
    for text, condition in zip(table.choices.where, conditions, strict=True):
        if condition.column in outcomes and condition.sign != "!=":
            others = [each for each in table.choices.where if each != text]
            reading.warn(
                f"Rows are chosen by {quoted(condition.column)}, which is part of how a life "
                "ended. That makes lives seem shorter or longer than they are.",
                {"Remove that condition": {"where": others}},
            )


def agrees_with(reading: Reading, options: Options) -> bool:
    """Return whether a reading gives the columns and the codes the meaning that options do."""
    used = reading.used
    if any(as_names(used.get(role)) != as_names(options.get(role)) for role in ROLES):
        return False
    for name, failed in (("failed", True), ("censored", False)):
        codes = {code(each) for each in options.get(name) or ()}
        if any(own != failed for text, own in reading.statuses.items() if code(text) in codes):
            return False
    rest = options.keys() - {*ROLES, *LISTS, "failed", "censored", "factors", "guess"}
    return all(used.get(name) == options[name] for name in rest if options[name] != LATEST)


def unit_of(table: Table, reading: Reading) -> str:
    if table.has(*LIFE_ROLES):
        times = [
            p.column for role in ("time", "lower", "exposure", "failures") for p in table.all(role)
        ][:1]
    elif table.choices.layout in ("warranty", "log"):
        times = []
    else:
        times = [columns["time"] for _, columns in group_columns(table)]
    names = [column.name for column in times]
    # Beside "age_max", the "min" of "age_min" is not short for minutes.
    names = [p.name for p in table.all("upper") if "max" in p.words] or names
    stated = [*(c.unit for c in times), unit_in_cells(times), *map(unit_in_name, names)]
    return next(filter(None, stated), "") or str(reading.used.get("unit", ""))


def set_aside(table: Table) -> dict[str, str]:
    """Why each column has no role."""
    reasons = {p.name: _reason(p) for p in table.free()}
    reasons |= {p.name: "measured later" for p in table.all("later")}
    return reasons | dict.fromkeys(table.choices.ignore, "left out on request")


def _reason(p: Profile) -> str:
    if p.counts_rows:
        return "row numbers"
    if p.levels == 1 and p.filled == len(p.column):
        return "the same in every row"
    if "id" in p.hints and p.levels > 0.9 * len(p.column):
        return "names of units"
    kinds = {"empty": "empty", "date": "dates", "text": "labels or notes"}
    return kinds.get(p.kind, "other numbers")


def most_doubtful_first(reading: Reading) -> None:
    """Past what a person will check, the least doubtful share one place."""
    found = sorted(reading.assumptions, key=lambda each: -each.doubt)
    # A concern may ask the same already.
    asked = [answer for each in reading.concerns for answer in each.answers.values()]
    found = [
        each
        for each in found
        if not all(answer in asked for answer in each.answers.values())
        if not (reading.doubtful_step and any("recorded" in a for a in each.answers.values()))
    ]
    room = max(MOST_DOUBTS - len(reading.concerns), 1)
    if len(rest := found[room - 1 :]) > 1:
        answers = {label: way for each in rest for label, way in each.answers.items()}
        found[room - 1 :] = [
            Assumption(" ".join(each.text for each in rest), answers, rest[0].doubt, parts=rest)
        ]
    reading.assumptions = found
