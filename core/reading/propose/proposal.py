"""The order in which the choices are made."""

from dataclasses import replace

import numpy as np

from ...checks import InputError
from ..apply.table import group_columns
from ..apply.warranty import find_chart
from ..choices import ON_REQUEST, Ambiguity, Reading, quoted
from ..conditions import Condition, rows_that_meet
from ..numbers import choose_decimal
from ..options import COUNT_ROLES, FACTOR_ROLES, LIFE_ROLES, ROLES
from ..profiles import Profile
from ..statuses import Statuses
from ..vocabulary import unit_in_name
from . import dated, extras, lives, logs, study
from .codes import coding, question
from .outcomes import ages, failures, settle_blanks, settle_outcomes, settle_runout
from .repeats import (
    ask_which_threshold,
    look_like_measurements,
    settle_repeats,
    settle_watch,
)
from .tallies import exposures, settle_readouts, tallies
from .ways import AGREED, CLEAR_LEAD, TOSS_UP, Proposal, Way, ranked

_ENOUGH = [
    {"time"},
    {"failures"},
    {"suspensions"},
    {"start", "end"},
    {"lower", "upper"},
    {"exposure", "failures"},
]
_NAMELESS = "Nothing in this table names a lifetime."


def fill_in(table: Proposal, reading: Reading) -> None:
    """Every option that the user left open. It raises an Ambiguity for a toss-up."""
    try:
        _fill_in(table, reading)
    except Ambiguity as later:
        if later.argument not in ("", "failed") or not table.assumptions:
            raise
        if not (first := table.assumptions[0]).grave:
            raise
        # The question may only arise from an earlier choice that was wrong.
        others = {label: way for label, way in list(first.answers.items())[:3] if label != AGREED}
        raise Ambiguity(
            f"{first.text} {later.question}",
            later.answers | others,
            argument=later.argument,
            values=later.values,
        ) from None


def _fill_in(table: Proposal, reading: Reading) -> None:
    if not table.given.guess:
        table.settle(**dict.fromkeys(ROLES, ""))
        table.given = table.choices
    if table.choices.where or table.choices.leave_out:
        _settle_lives_of_chosen_rows(table, reading)
    else:
        _settle_lives_and_outcomes(table, reading)
    if table.choices.layout == "warranty":
        table.settle(recorded="end", step=1.0, decimal=".")
        if chart := find_chart(table.profiles):
            table.settle(unit=unit_in_name(chart.returns[0].name.rstrip("0123456789 ")))
    elif table.has(*LIFE_ROLES) or table.choices.layout == "log":
        _settle_study(table, reading)
    else:
        _settle_side_by_side(table, reading)


def _settle_lives_of_chosen_rows(table: Proposal, reading: Reading) -> None:
    """A choice of rows must not change what a column or a code means, so all the rows decide."""
    conditions = [Condition.parse(each, list(table.whole)) for each in table.choices.where]
    kept, remarks = rows_that_meet(conditions, table.profiles, table.choices)
    reading.notes += remarks
    numbers = table.profiles[0].column.rows
    if (named := np.isin(numbers, list(table.choices.leave_out))).any():
        reading.leave_out(ON_REQUEST, np.unique(numbers[named]))
        table.whole = {p.name: Profile(p.column.take(~named)) for p in table.profiles}
    if not (kept := kept & ~named).any():
        raise InputError("Every row is left out. Keep some.")
    try:
        _settle_lives_and_outcomes(table, reading)
        table.keep(kept)
    except InputError:  # The rows that are left out may be the cause.
        table.start_again()
        table.keep(kept)
        _settle_lives_and_outcomes(table, reading)


def _settle_lives_and_outcomes(table: Proposal, reading: Reading) -> None:
    if (layout := reading.used.get("layout")) == "list":
        table.settle(layout=layout)
    if table.choices.layout == "log" and (way := next(logs.logs(table), None)):
        table.settle(**way.options)
    if table.choices.layout in (None, "table", "rows"):
        _settle_lives(table, transposed=layout == "rows")
    table.settle(layout=layout or "table")
    logged = table.choices.layout == "log"
    if table.choices.layout == "warranty" or not (table.has(*LIFE_ROLES) or logged):
        return
    counted = table.has(*COUNT_ROLES)
    table.settle(**dict.fromkeys(LIFE_ROLES, ""))
    if table.choices.layout == "degradation":
        changing = [p.name for p in table.free() if not table.is_steady(p)]
        table.choices = replace(table.choices, later=[*table.choices.later, *changing])
    elif table.has("time", "lower") and counted:
        settle_readouts(table)
    elif counted:
        table.settle(count=next((p.name for p in table.named("count", "number")), ""))
    elif logged:
        logs.settle_entries(table)
    else:
        settle_outcomes(table)
        extras.settle_count(table)
        if table.has("time", "lower"):
            extras.settle_entry(table)
    numeric = [p for role in (*LIFE_ROLES, "entry", "count", "value") for p in table.all(role)]
    table.settle(decimal=choose_decimal([p.column for p in numeric], table.choices, reading))


def _settle_lives(table: Proposal, transposed: bool) -> None:
    given = {role: [p.name for p in table.all(role)] for role in LIFE_ROLES if not table.open(role)}
    if len(given) == len(LIFE_ROLES) and (table.has(*LIFE_ROLES) or transposed):
        _require_enough(table, transposed)
        return
    times = ranked(lives.single_times(table))
    timed = ranked([*times, *lives.number_pairs(table)])
    ways = [*timed, *lives.two_times(table), *dated.date_pairs(table)]
    if not table.has("status"):  # Counts at each age have no use for one.
        ways += tallies(table, [way for way in timed if "start" not in way.options])
        ways += exposures(table)
    if not table.has(*LIFE_ROLES) and table.choices.layout != "table":
        ways += logs.logs(table)
    if not table.roles.keys() - {*FACTOR_ROLES} and table.choices.layout != "table":
        ways += lives.groups_side_by_side(table, times, transposed)
        if not transposed and (chart := find_chart(table.profiles)):
            label = f"A warranty chart, with shipments in {quoted(chart.shipped.name)}"
            ways.append(Way(label, 12, {"layout": "warranty"}))
    ways = ranked(way for way in ways if _agrees(way, given))
    if not ways and any(roles <= table.roles.keys() for roles in _ENOUGH):
        return
    _refuse_rates(table, ways)
    if not ways and table.has(*LIFE_ROLES):
        _require_enough(table, transposed)
    if not ways:
        raise Ambiguity(
            f"{_NAMELESS} No column of times, and no pair of start and end dates, was found. "
            "Which column holds the time?",
            {p.name: {"time": p.name} for p in table.free() if lives.could_be_lives(p)},
            argument="time",
        )
    _decide_lives(table, ways)


def _require_enough(table: Proposal, transposed: bool) -> None:
    given = table.roles.keys() & LIFE_ROLES
    if not any(roles <= given for roles in _ENOUGH) and (given or not transposed):
        raise InputError(
            "These columns do not give a lifetime. Choose a time, or both ends of an interval, or "
            "a start and an end."
        )


def _agrees(way: Way, given: dict[str, list[str]]) -> bool:
    own = {role: way.options.get(role) or [] for role in given}
    return all(
        given[role] == ([own[role]] if isinstance(own[role], str) else own[role]) for role in given
    )


def _refuse_rates(table: Proposal, ways: list[Way]) -> None:
    rates = [p for p in table.free("number") if "rate" in p.hints]
    if rates and not table.roles and not any(way.options.keys() & COUNT_ROLES for way in ways):
        raise InputError(
            f"This is a life table of rates ({quoted(rates[0].name)}) with no numbers of units, so "
            "nothing says how certain they are. Add the deaths and the number alive at each age."
        )


def _decide_lives(table: Proposal, ways: list[Way]) -> None:
    """Where no name points to a lifetime, or only a weak one with no status, that is said."""
    best, outcome = ways[0], any(p.role == "status" or p.worded for p in table.profiles)
    timed = max((p.time_score for p in table.free("number")), default=0)
    nameless = (
        timed < (1 if outcome else 2)
        and best.score < 4
        and "start" not in best.options
        and not table.has(*LIFE_ROLES)
        and not all(p.unnamed for p in table.profiles)
    )
    if nameless:
        ways = [replace(best, doubt=_NAMELESS), *ways[1:]]
    if table.has(*LIFE_ROLES) and best.options.keys() <= table.roles.keys():
        ways = [replace(best, doubt=""), *ways[1:]]
    listed = "; ".join(way.label[0].lower() + way.label[1:] for way in ways[:3])
    question = f"{_NAMELESS} It" if nameless else "The lives"
    question += f" could be read in several ways: {listed}. Which one is right?"
    blind = nameless and "time" in best.options and not any(p.binary for p in table.profiles)
    table.decide(ways, question, CLEAR_LEAD / 2 if blind else TOSS_UP)


def _settle_study(table: Proposal, reading: Reading) -> None:
    logged = table.choices.layout == "log"
    of_lives = table.has("time") and not table.has(*COUNT_ROLES, "value")
    if of_lives:
        ask_which_threshold(table)
    if of_lives and not table.given.time and look_like_measurements(table):
        name = table.all("time")[0].name
        table.assume(
            f"{quoted(name)} is read as a lifetime, but looks like the set times of measurements, "
            "as in a study of degradation. If so, give each unit's time to reach its limit.",
            {"They are lifetimes": {"time": name}},
            1,
            [name],
        )
        table.settle(id="")
    study.settle_groups(table)
    if of_lives:
        settle_blanks(table)
        settle_repeats(table)
        settle_watch(table)
        _settle_unit_readouts(table)
    elif logged:
        logs.settle_watch_of_log(table)
    if not (logged or table.has("id")) and table.given.id is None and table.open("gaps"):
        table.choices = replace(table.choices, repeats=None)  # No unit repeats.
    study.settle_batch(table)
    if not logged and table.choices.repeats in (None, "separate"):
        study.settle_stress(table)
    study.settle_temperature(table)
    if of_lives and not table.has("status", "mode", "last_seen"):
        _doubt_that_all_failed(table)
    table.settle(**dict.fromkeys(ROLES, ""))
    dated.settle_cutoff(table)


def _doubt_that_all_failed(table: Proposal) -> None:
    if table.given.status is not None or table.choices.repeats in ("first", "new", "old"):
        return
    if table.all("time")[0].column.matches("^>|[+]$").any():
        return
    if table.open("runout") and not table.has("count"):
        settle_runout(table)
    said = any(
        each.doubt == 1 or any("status" in answer for answer in each.answers.values())
        for each in table.assumptions
    )
    if table.free("number") and table.open("runout") and not said:
        text = "Nothing marks a survivor, so every row is read as a lifetime that ended."
        table.assume(text, {AGREED: {"status": ""}}, 0.25)


def _settle_unit_readouts(table: Proposal) -> None:
    """Many failures at a few uneven times were probably only found then."""
    weights = next((np.nan_to_num(p.values) for p in table.all("count")), np.ones(len(ages(table))))
    failed = failures(table) & (ages(table) > 0)
    times = np.unique(ages(table)[failed])
    uneven = np.unique(np.diff(times, prepend=0).round(9)).size > 2
    if (
        table.open("recorded")
        and times.size <= 12
        and uneven
        and weights[failed].sum() >= 3 * times.size
    ):
        table.decide(
            [
                Way("Each failure came at the time written", 0, {"recorded": "exact"}),
                Way(
                    "Each failure came since the readout before", -1.25, {"recorded": "since_last"}
                ),
            ]
        )


def _settle_side_by_side(table: Proposal, reading: Reading) -> None:
    if table.choices.layout != "list":
        others = [p.name for p in table.free() if not _in_a_group(p, len(table.profiles) - 1)]
        reading.set_aside |= dict.fromkeys(others, "not a group's times")
        table.choices = replace(table.choices, ignore=[*table.choices.ignore, *others])
    parts = [columns for _, columns in group_columns(table)]
    table.settle(decimal=choose_decimal([each["time"] for each in parts], table.choices, reading))
    failed: list[str] = []
    for each in parts if table.open("failed") and table.open("censored") else ():
        if "status" in each:
            statuses = Statuses(each["status"].take(~each["time"].missing))
            statuses.refuse_unknown()
            codes, lead = coding(statuses)
            if not lead:
                raise question(statuses, {})
            failed += [text for code, text in statuses.shown.items() if code in codes]
            table.choices = replace(table.choices, failed=list(dict.fromkeys(failed)))


def _in_a_group(p: Profile, beside: int) -> bool:
    return p.role == "status" or lives.could_be_a_group(p, beside)
