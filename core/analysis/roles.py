"""Each column's role in a study, and the reader's options that change one role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..reading.choices import Ambiguity, Assumption, Concern, Reading
from ..reading.options import (
    COUNT_ROLES,
    LIFE_ROLES,
    READER_OPTIONS,
    RESHAPED,
    ROLES,
    Options,
    as_names,
    columns_named,
)
from ..reading.telltales import FALLS

UNCONFIRMED, UNUSED, REPAIR_DATE, ONE_GROUP = "unconfirmed", "ignore", "repair_date", "one_group"
ROLE_LABELS = {
    "time": "Lifetime",
    "status": "Outcome",
    "id": "Unit's name",
    "group": "What is compared",
    "stress": "Test stress",
    "batch": "Batch",
    "known": "Known at the start",
    "later": "Measured later",
    UNUSED: "Not used",
    UNCONFIRMED: "Factor, not confirmed",
}
ROLE_LABELS |= {role: READER_OPTIONS[role].label for role in ROLES if role not in ROLE_LABELS}
ROLE_LABELS |= {REPAIR_DATE: "Date of a repair", ONE_GROUP: "Lifetimes of one group"}
_LISTED = ("known", "later", UNUSED)
_ADDED_TO = ("stress", "failures", "alive")
"""The roles in which a new column joins the others. In the rest it takes their place."""
_GO_TOGETHER = (
    {"time", "last_seen", *COUNT_ROLES},
    {"lower", "upper", *COUNT_ROLES},
    {"start", "end", "last_seen"},
    {"exposure", "failures"},
)
DETAILS = {
    "time": ("unit", "never_by", "runout", "recorded", "step"),
    "status": ("failed", "censored", "left"),
    "id": ("repeats", "gaps", "watched_to"),
    "group": ("split_at", "period", "merge_names"),
    "stress": ("temperature",),
    "batch": ("shared_batches",),
    "entry": ("since_entry",),
    "failures": ("cumulative",),
    "value": ("threshold",),
    "start": ("origin", "cutoff", "dayfirst"),
}
"""The options that say more about a role's column, and that go when it has another."""


@dataclass(frozen=True)
class ColumnRole:
    name: str
    examples: Sequence[str]
    role: str
    """One of `ROLE_LABELS`, or empty if the reading stopped before it came to this column."""
    remark: str = ""
    """Why it is not used, or what is in doubt."""
    doubtful: bool = False


def column_roles(
    reading: Reading,
    not_picked: Mapping[str, str] | None = None,
    question: Exception | None = None,
) -> list[ColumnRole]:
    """Return a row for every column of a table.

    `not_picked` gives the factors that are in no model, each with the rest of a sentence on why.
    `question` is what stopped the reading, if anything did.
    """
    used, not_picked = reading.in_force, not_picked or {}
    doubts = _doubts(reading, used, question)
    rows = []
    for name in reading.columns:
        role, remark = _role_of(name, reading, used), ""
        if question and role == UNUSED and name not in as_names(used.get(UNUSED)):
            role = ""
        if role == UNCONFIRMED and name in not_picked:
            role = UNUSED
        if name in not_picked and role in (UNUSED, "known"):
            remark = f"It is in no model, since it {not_picked[name]}."
        elif role == UNUSED and name in reading.set_aside and name not in used.get(UNUSED, ()):
            remark = f"Why: {reading.set_aside[name]}."
        if role == UNUSED and any(each.startswith(name) for each in as_names(used.get("where"))):
            remark = "Rows are chosen by it."
        if role not in ("group", "stress") and name in as_names(used.get("group")):
            remark = "It also makes the groups."
        remark = doubts.get(name, remark)
        rows.append(ColumnRole(name, reading.examples.get(name, ()), role, remark, name in doubts))
    return rows


def _role_of(name: str, reading: Reading, used: Options) -> str:
    if used.get("layout") == "log" and name == used.get("start"):
        return REPAIR_DATE
    for role in (*LIFE_ROLES, "status", "stress", "group", "batch", *ROLES, *_LISTED):
        if name in as_names(used.get(role)):
            return role
    if name in as_names(used.get("factors")):
        return "known"
    if name in reading.unconfirmed:
        return UNCONFIRMED
    side_by_side = used.get("layout") in ("columns", "rows") and not columns_named(used)
    return ONE_GROUP if side_by_side else UNUSED


def single_assumptions(reading: Reading) -> list[Assumption]:
    return [part for each in reading.assumptions for part in each.parts or [each]]


def columns_in_doubt(doubt: Assumption | Concern | Ambiguity, used: Options) -> list[str]:
    """Return the columns in whose rows a doubt can be settled. There may be none."""
    if isinstance(doubt, Assumption) and (doubt.columns or doubt.of_layout):
        return list(doubt.columns)
    options = {name for answer in doubt.answers.values() for name in answer}
    options.add(getattr(doubt, "argument", ""))
    if isinstance(doubt, Ambiguity) and (nearest := _columns_offered(doubt)):
        return nearest
    homes = [role for role, details in DETAILS.items() if options & {role, *details}]
    homes += ["mode"] if "status" in homes else []
    homes += ["time", "lower"] if options & {"repeats", "watched_to", "status"} else []
    return next(filter(None, (as_names(used.get(role)) for role in homes)), [])


def _columns_offered(question: Ambiguity) -> list[str]:
    """Return the columns of a question's likeliest answers, unless it is about a column's codes."""
    if question.argument not in ("", "time"):
        return []
    likeliest = list(question.answers.values())[:3]
    return list(dict.fromkeys(name for answer in likeliest for name in columns_named(answer)))


def _doubts(reading: Reading, used: Options, question: Exception | None) -> dict[str, str]:
    doubts = {
        name: f"It may be made from the outcome: {how}. Was it known at the start?"
        for name, how in reading.telltales.items()
    }
    for concern in reading.concerns:
        asked = "The lives clearly differ by it. Was it known at the start, or measured later?"
        doubts |= dict.fromkeys(concern.factors, asked)
    assumed: dict[str, list[str]] = {}
    for each in single_assumptions(reading):
        for name in columns_in_doubt(each, used)[:1]:
            assumed.setdefault(name, []).append(each.text)
    doubts |= {name: f"Assumed: {' '.join(texts)}" for name, texts in assumed.items()}
    if isinstance(question, Ambiguity):
        doubts |= {name: _could_be(name, question) for name in columns_in_doubt(question, used)}
    return doubts


def _could_be(name: str, question: Ambiguity) -> str:
    for answer in question.answers.values() if _columns_offered(question) else ():
        for role in ROLES:
            if name in as_names(answer.get(role)):
                return f'Its role may be "{ROLE_LABELS[role]}". Choose one.'
    return "The answer is needed here."


def with_role(reading: Reading, column: str, role: str) -> dict[str, Any]:
    """Return the options given so far, with one column in another role.

    It settles that role alone. All that was only proposed about the others stays open to doubt.
    """
    used = reading.in_force
    options = _without_role(dict(reading.given), used, column, role)
    if used.get("layout") in RESHAPED and role not in (REPAIR_DATE, ONE_GROUP):
        options["layout"] = used["layout"]  # The column may exist only in that layout.
    if role == REPAIR_DATE:
        options, role = _with_layout(options, "log"), "start"
    elif role == ONE_GROUP:
        return _with_layout(options, "rows" if used.get("layout") == "rows" else "columns")
    elif role in ("value", "in_service"):
        options["layout"] = "degradation" if role == "value" else "log"
    elif role in LIFE_ROLES and used.get("layout") not in ("rows", None, *RESHAPED):
        in_log = used.get("layout") == "log" and role == "end"
        options |= {"layout": "log" if in_log else "table"}
    if role in LIFE_ROLES:
        fitting = set.union(*(each for each in _GO_TOGETHER if role in each))
        # An empty role would rule out the partner that the new one needs.
        options = {
            name: value
            for name, value in options.items()
            if name not in LIFE_ROLES or (name in fitting and value)
        }
    if role in _LISTED:
        options[role] = list(dict.fromkeys([*as_names(options.get(role)), column]))
    elif role in _ADDED_TO:
        options[role] = [*(n for n in as_names(used.get(role)) if n != column), column]
    elif role != UNCONFIRMED:
        if as_names(used.get(role)) != [column]:
            options = _without_details(options, role)
        options[role] = column
    if role == "group" and reading.kinds.get(column) == "date":
        options["period"] = "month"
    return options


def _without_role(options: dict[str, Any], used: Options, column: str, new: str) -> dict[str, Any]:
    # The levels of a stress can make the groups as well.
    staying = (new, "group") if new == "stress" else (new,)
    for role in (*ROLES, *_LISTED, "factors"):
        if column not in as_names(used.get(role)) or role in staying:
            continue
        listed = role in (*_LISTED, "factors")
        rest = [n for n in as_names((options if listed else used).get(role)) if n != column]
        if rest or listed:
            options[role] = rest
        elif role in LIFE_ROLES and used.get("layout") not in RESHAPED:
            # Another column must hold the lives. The table is not taken for another layout.
            options = {name: value for name, value in options.items() if name != role}
            options["layout"] = "rows" if used.get("layout") == "rows" else "table"
        elif role == "status" and role in options:
            # The user takes a choice back. Without any outcome, every unit would have failed.
            options = {n: v for n, v in _without_details(options, role).items() if n != role}
        else:
            options = _without_details(options, role) | {role: ""}
    return options


def _without_details(options: Options, role: str) -> dict[str, Any]:
    details = DETAILS.get("status" if role == "mode" and not options.get("status") else role, ())
    return {
        name: value
        for name, value in options.items()
        if name not in details or not READER_OPTIONS[name].of_table
    }


def _with_layout(options: Options, layout: str) -> dict[str, Any]:
    kept = ("id", "group", "batch", "mode", "in_service") if layout == "log" else ()
    dropped = {*ROLES, "known", "later", "factors"} - {*kept}
    return {name: value for name, value in options.items() if name not in dropped} | {
        "layout": layout
    }


def ask_if_known(reading: Reading, column: str) -> Concern:
    """Return the question whether a column was known at the start, with its answers."""
    answers: dict[str, Options] = {
        ROLE_LABELS[role]: {role: [*as_names(reading.given.get(role)), column]}
        for role in ("known", "later")
    }
    # A design or a stress that acts very strongly looks like a column made from the outcome.
    if reading.telltales.get(column) == FALLS:
        answers[ROLE_LABELS["stress"]] = {"stress": [*as_names(reading.used.get("stress")), column]}
    elif column in reading.telltales.keys() & reading.values and not reading.used.get("group"):
        answers[ROLE_LABELS["group"]] = {"group": column}
    return Concern(f"Was {column} known at the start?", answers)


def short_question(error: Exception) -> tuple[str, dict[str, Options]]:
    """Return what stopped a reading, and the answers that the table of columns does not give."""
    offered = getattr(error, "answers", {})
    answers = {label: way for label, way in offered.items() if not columns_named(way)}
    if not isinstance(error, Ambiguity):
        return str(error), answers
    if error.argument == "failed":
        return "Which values of the outcome mean a failure?", answers
    if error.argument == "time":
        return "Nothing in this table names a lifetime. Give a column that role.", {}
    if len(offered) == 2 and len(answers) == 1:  # A question on one column has two short answers.
        return error.question, dict(offered)
    if len(answers) < len(offered) and not error.argument:
        return "The file does not show what each column is. Choose a role in a marked row.", {}
    return error.question, answers


def say_side_effects(before: Reading, after: Reading, column: str) -> str:
    """Name the other columns whose main role changed when one column's did."""
    was, now = ({each.name: each.role for each in column_roles(r)} for r in (before, after))
    minor = (UNCONFIRMED, UNUSED)
    changed = [
        f'"{name}" to "{ROLE_LABELS[role]}"'
        for name, role in now.items()
        if name != column and was.get(name, role) != role
        if not (role in minor and was[name] in minor)
    ]
    return f"That also changed {', '.join(changed)}." if changed else ""
