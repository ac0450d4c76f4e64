"""The ways in which a table says who failed, and how."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import stats

from ...checks import BoolArray, FloatArray, InputError
from ..choices import MOST_GROUPS, Ambiguity, BadRows, quoted
from ..options import Options
from ..profiles import Profile, count_combinations
from ..statuses import MOST_STATUSES, Statuses, code
from ..vocabulary import CENSORED_WORDS, CENSORING_TERMS, LEFT_WORDS, says_failed, says_unfailed
from .codes import LIKELY, PROVED, coding, question
from .ways import CLEAR_LEAD, TOSS_UP, Proposal, Way, ranked

_MOST_CANDIDATES = 6


def ages(table: Proposal) -> FloatArray:
    """Roughly, for every row."""
    start, end = table.get("start"), table.get("end")
    if start and end:
        return end.days - start.days if start.kind == "date" else end.values - start.values
    found = [p.values for role in ("time", "upper", "lower", "last_seen") for p in table.all(role)]
    return np.asarray(np.fmax.reduce([np.where(np.isinf(each), np.nan, each) for each in found]))


def failures(table: Proposal) -> BoolArray:
    """Which rows failed."""
    p, choices = table.get("status") or table.get("mode"), table.choices
    if p is None or (choices.failed is None and choices.censored is None):
        return np.ones(len(table.profiles[0].column), dtype=bool)
    statuses = Statuses(p.column, modes=not table.has("status"))
    if choices.failed is None:
        return ~statuses.rows_with(list(choices.censored or ()))
    return statuses.rows_with(choices.failed)


def settle_outcomes(table: Proposal) -> None:
    columns = sorted(table.pool("status", table.free()), key=lambda p: -_as_status(table, p))
    columns = [
        p for p in columns[:_MOST_CANDIDATES] if _as_status(table, p) > 0 or table.has("status")
    ]
    ways = [way for p in columns for way in _codings(table, p)]
    if not table.has("status"):
        ways += [*_modes_as_status(table), *_no_status(table, columns)]
    best, *rivals = _each_outcome_once(table, ranked(ways))
    name = best.options.get("status") or best.options.get("mode")
    others = [way for way in rivals if name not in way.options.values()]
    if name and not (others and best.score - others[0].score < TOSS_UP):
        statuses = _statuses(table, table.column(name))
        _require_present(table, statuses)
        if best.options.get("status") and table.open("status") and table.open("failed"):
            _ask_if_it_describes(table, table.column(name))
        if best.options.get("status") and table.open("failed") and table.open("censored"):
            _require_known(table, statuses)
        if best.options.get("failed", ()) is None:
            answers = table.answers(others[:4])
            table.settle(**best.options)  # So that the reading shows which column is asked about.
            raise question(statuses, answers)
    asked = "which units failed and which are censored. Which reading is right?"
    table.decide(
        [best, *rivals],
        f"The column {quoted(name or (columns and columns[0].name))} could say {asked}",
    )
    if table.given.failed is not None and table.given.censored is not None:
        _settle_new_codes(table)
    if status := table.get("status"):
        shown = _statuses(table, status).shown
        # Beside no other term of the trade, "left" is what an employee does.
        plain = set() if shown.keys() & CENSORING_TERMS else {"left"}
        left = [text for each, text in shown.items() if each in LEFT_WORDS - {"l", *plain}]
        table.settle(left=left or None)
        modes = [p for p in _mode_columns(table) if _only_for_failures(p, status)]
        table.settle(mode=modes[0].name if modes else "")


def _settle_new_codes(table: Proposal) -> None:
    """With both lists given, a value in neither is new. It goes by its words or its convention."""
    p, given = table.get("status") or table.get("mode"), table.given
    failed, censored = (
        {*map(code, list(each))} for each in (given.failed, given.censored) if each is not None
    )
    if p is None or failed & censored:  # One list was changed, and it is `failed` that counts.
        return
    statuses = _statuses(table, p)
    if table.has("status"):
        usual, lead = coding(statuses)
        known = lead and not usual & censored and failed & statuses.shown.keys() <= usual
        said = {c: c in usual if known else says_failed(t) for c, t in statuses.shown.items()}
    else:
        survivors = _survivors_among(statuses).get("censored") or ()
        said = {each: text not in survivors for each, text in statuses.shown.items()}
    new = statuses.shown.keys() - failed - censored
    if table.has("status") and new & statuses.unknown:
        _require_known(table, statuses)
    if any(said[each] is None for each in new - statuses.unknown):
        raise question(statuses, {})
    added = [statuses.shown[each] for each in sorted(new) if said[each]]
    table.choices = replace(
        table.choices, failed=[*list(given.failed or ()), *added] if added else given.failed
    )


def _each_outcome_once(table: Proposal, ways: list[Way]) -> list[Way]:
    """Two ways that fail the same rows are no choice."""
    found: dict[object, Way] = {}
    for way in ways:
        key: object = way.label
        failed, censored = way.options.get("failed"), way.options.get("censored")
        if (name := way.options.get("status") or way.options.get("mode")) and not table.has(
            "lower"
        ):
            if failed is not None or censored is not None:
                rows = _statuses(table, table.column(name)).rows_with(failed or censored or ())
                rows = rows if censored is None else ~rows
                key = "all" if rows.all() else np.packbits(rows).tobytes()
        elif not name:
            key = "all"
        found.setdefault(key, way)
    return list(found.values())


def _statuses(table: Proposal, p: Profile) -> Statuses:
    """Of the rows that have a time."""
    timed = [
        q for role in ("time", "last_seen", "lower", "upper", "start") for q in table.all(role)
    ]
    absent = np.logical_and.reduce([q.column.missing for q in timed])
    return Statuses(p.column.take(np.asarray(~absent)), modes=True)


def _require_known(table: Proposal, statuses: Statuses) -> None:
    """A unit with no end needs no status."""
    unended = any(p.column.missing.any() for p in table.all("end"))
    if table.has("lower") or unended or table.choices.never_by:
        return
    try:
        statuses.refuse_unknown()
    except BadRows as error:
        time = table.get("time")
        if time and not time.values[np.isin(time.column.rows, error.rows)].any():
            error.answers = _never_failed(table)  # Their time is 0, so it says nothing either.
        raise


def _never_failed(table: Proposal) -> dict[str, Options]:
    longest = float(np.nanmax(ages(table), initial=0))
    return {f"They had not failed by the longest time, {longest:g}": {"never_by": longest}}


def settle_blanks(table: Proposal) -> None:
    """A blank time may be a unit that never reached the event. Leaving it out shortens life."""
    time = table.all("time")[0]
    blank = time.column.missing
    if not table.open("never_by") or table.has("last_seen") or not 0.05 < blank.mean() < 1:
        return
    for p in [p for p in table.profiles if p.binary and len(p.codes) == 2 and blank.sum() >= 5]:
        places = p.column.distinct()[1]
        marks = (places == np.bincount(places[blank]).argmax()) & ~p.column.missing
        if np.mean(marks == blank) > 0.98:
            raise Ambiguity(
                f"{blank.sum():,} rows have no {quoted(time.name)}, and {quoted(p.name)} sets them "
                "apart. If they never reached the event, until which age were they watched?",
                _never_failed(table) | {"They are only missing": {"never_by": 0}},
                argument="never_by",
            )
    table.settle(never_by=0)
    text = f"The {blank.sum():,} rows with no time are only missing, and are left out."
    table.assume(text, _never_failed(table), 0.5 if blank.mean() < 0.2 else 0.9)


def _ask_if_it_describes(table: Proposal, status: Profile) -> None:
    """A column that never changes within a group is more likely a treatment than an outcome."""
    codes = status.column.distinct()[1]
    for p in table.named("group"):
        fixed = count_combinations(p.column.distinct()[1], codes) == p.levels <= codes.size / 10
        if fixed and len(status.codes) > 1 and not (status.worded or _piled_up(table, status)):
            raise Ambiguity(
                f"{quoted(status.name)} is the same for all the units of each {quoted(p.name)}. "
                "Is it the outcome?",
                {
                    "It says who failed": {"status": status.name},
                    "Every unit failed": {"status": ""},
                },
            )


def _require_present(table: Proposal, statuses: Statuses) -> None:
    for argument in ("failed", "left") if table.given.censored is None else ():
        if (values := getattr(table.given, argument)) is not None and not statuses.holds_any(
            values
        ):
            raise InputError(
                f"None of the values given as {argument} is in the column "
                f"{quoted(statuses.column.name)}, which has "
                f"{', '.join(map(quoted, statuses.shown.values()))}."
            )


def _as_status(table: Proposal, p: Profile) -> float:
    """A column named for the outcome, with 0 and 1 in it, scores 4. A nameless one scores 1."""
    time = table.get("time")
    if p.kind == "date":
        marks = time and p.filled and (p.column.missing & ~time.column.missing).any()
        return 1.25 + ("end" in p.hints) + ("failures" in p.hints) if marks else 0
    if (len(p.codes) > MOST_STATUSES and p.role != "status") or p.role == "entry":
        return 0
    paired = bool(time and time.own_words and p.own_words == time.own_words)
    worded = p.worded
    named = p.role == "status" or (p.role == "failures" and p.codes <= {"0", "1"})
    if named and "mode" not in p.hints:
        # "Marital status" is about something else, unless its values say otherwise.
        other = (
            any(len(word) > 2 for word in p.own_words) and not paired and "outcome" not in p.hints
        )
        other = other or (p.kind == "text" and len(p.codes) > 8)  # the states of a country
        score = (
            1.25 + 0.5 * (len(p.codes) == 2) if other and not worded else 3 + (p.strength - 3) / 2
        )
    else:
        coded = p.unnamed and not p.counts_rows and p.codes <= {"0", "1", "2", "3"}
        unnamed_words = p.unnamed and p.kind == "text" and p is not table.profiles[0]
        flag = p.binary and p.role == "" and (len(p.codes) == 2 or p.unnamed)
        score = 1.0 * (coded or unnamed_words) + 0.3 * flag - 1.0 * (p.role == "aside")
        if not (score > 0 or worded or p.names_intervals):
            return 0
    score += p.binary + 2.5 * worded + 5 * p.names_intervals + 3 * paired - 2 * (p.kind == "empty")
    if time is not None:
        score += 0.3 * (table.follows(time, p) + table.beside(time, p)) - 0.5 * bool(
            p.own_words and not time.own_words and named
        )
    return float(score + 0.75 * bool(_piled_up(table, p)))


def _piled_up(table: Proposal, p: Profile) -> str | None:
    """The code that crowds the longest time, where a study that ends leaves its survivors."""
    time, (cells, places) = ages(table), p.column.distinct()
    last = places[time == np.nanmax(time, initial=0)]
    if len(p.codes) != 2 or last.size < max(3, places.size / 20):
        return None
    most = int(np.argmax(counts := np.bincount(last)))
    by_chance = stats.binom.sf(counts[most] - 1, last.size, np.mean(places == most))
    return code(cells[most].as_py()) if by_chance < 0.002 else None


def _codings(table: Proposal, p: Profile) -> Iterator[Way]:
    """A way whose `failed` is None has a column, but no meaning for its codes."""
    score, name = _as_status(table, p), quoted(p.name)
    try:
        statuses = _statuses(table, p)
    except InputError:
        if (p.role == "status" and p.levels <= MOST_STATUSES) or table.has("status"):
            raise
        return
    if not (table.open("failed") and table.open("censored")):
        present = statuses.holds_any(table.given.failed if table.given.failed is not None else ())
        yield Way(f"The status is in {name}", score - 3 * (not present), {"status": p.name})
        return
    failed, lead = coding(statuses)
    if table.has("lower") and _adds_nothing(table, p, failed, lead):
        yield from [Way("The bounds say it all", 0)] * table.has("status")
        return
    if not lead and (survivor := _piled_up(table, p)) and len(statuses.shown) == 2:
        failed, lead = statuses.shown.keys() - {survivor}, LIKELY
    if not lead:
        yield Way(f"The status is in {name}", score, {"status": p.name, "failed": None})
        return
    if lead < PROVED and statuses.rows_with(failed).mean() <= 0.1 and "0" in failed:
        lead = LIKELY  # Some call the column "censored", and still write 1 for a death.
    rest = statuses.shown.keys() - failed - statuses.unknown
    for codes, penalty in ((failed, 0), (rest, lead)):
        texts = [text for each, text in statuses.shown.items() if each in codes]
        listed = " or ".join(quoted(text) if text else "an empty cell" for text in texts[:4])
        rows = statuses.rows_with(codes)
        label = f"In {name}, {listed or 'no value'} means a failure"
        label += f": {rows.sum():,} of {rows.size:,} rows"
        yield Way(label, score - penalty, {"status": p.name, "failed": texts, "censored": None})


def _adds_nothing(table: Proposal, p: Profile, failed: set[str], lead: float) -> bool:
    """Whether the bounds already tell each row's kind, and the codes only repeat that."""
    if p.kind == "text" and lead == PROVED:
        return False
    low, high = table.all("lower")[0].values, table.all("upper")[0].values
    places, bounded, exact = p.column.distinct()[1], np.isfinite(high), low == high
    if not bounded.all():
        flags_exact = p.binary and not set(places[exact]) & set(places[~exact]) and exact.any()
        return flags_exact or not set(places[bounded]) & set(places[~bounded])
    if exact.any() and not exact.all() and p.binary:
        return failed == {code(text) for text in p.column.take(exact).distinct()[0].to_pylist()}
    return not (p.binary and len(p.codes) > 1) and not exact.any()


def _mode_columns(table: Proposal) -> list[Profile]:
    found = [p for p in table.free("text", "number") if "mode" in p.hints]
    return table.pool("mode", [p for p in found if p.levels <= MOST_GROUPS])


def _modes_as_status(table: Proposal) -> Iterator[Way]:
    """The column is named for the mode, or a word for a survivor stands among its labels."""
    labelled = [
        p
        for p in table.free("text")
        if 1 < p.levels <= 20 and p.role not in ("entry", "aside", "status") and not p.worded
        if any(map(says_unfailed, p.codes)) and len(p.codes - CENSORED_WORDS) > 1
    ]
    for p in _mode_columns(table) or table.pool("mode", labelled * (not table.has("lower"))):
        options: dict[str, object] = {"mode": p.name}
        with suppress(InputError):
            if table.open("failed") and table.open("censored") and not table.has("lower"):
                options |= _survivors_among(_statuses(table, p))
        label = f"{quoted(p.name)} says how each unit failed, or that it did not"
        yield Way(label, 3.25 if "mode" in p.hints else 2.75, options)


def _survivors_among(modes: Statuses) -> dict[str, list[str] | None]:
    unfailed = CENSORED_WORDS - {"c", "s"} | modes.blank | {"0", "no", "none", "nofault"}
    found = [text for each, text in modes.shown.items() if each in unfailed or says_unfailed(each)]
    # S or C could be a mode's letter as well as a survivor's.
    if not found and modes.shown.keys() & {"s", "c"} and not {"a", "b"} <= modes.shown.keys():
        return {"failed": None}
    return {"censored": found}


def _no_status(table: Proposal, rivals: list[Profile]) -> Iterator[Way]:
    if table.has("mode") or (rivals and table.given.failed is not None):
        return
    time = table.get("time")
    marked = table.has("lower", "last_seen") or any(
        p.column.missing.any() for p in table.all("end")
    )
    marked = marked or bool(time and time.column.matches("[+]$").any())
    label = "The times alone say who failed" if marked else "Every row is a lifetime that ended"
    label += f", whatever {quoted(rivals[0].name)} holds" if rivals else ""
    score = 1.75 + 0.75 * (marked or bool(time and "whole life" in time.hints))
    yield Way(label, score - CLEAR_LEAD * bool(time and time.unnamed) / 4, {"status": ""})


def settle_runout(table: Proposal) -> None:
    """With no status, a crowd at exactly the longest time is where the test was stopped."""
    time = ages(table)
    values, counts = np.unique(time[~np.isnan(time)], return_counts=True)
    if values.size < 4:
        return
    round_limit = float(f"{values[-1]:.1g}") == values[-1] >= 100 and counts[:-1].max() == 1
    if counts[-1] > (1 if round_limit else max(2, 2 * counts[:-1].max())):
        crowd = f"The {counts[-1]} units at the longest time, {values[-1]:g},"
        table.decide(
            [
                Way(f"{crowd} had not failed", 0.5, {"status": "", "runout": float(values[-1])}),
                Way(f"{crowd} failed then", 0, {"status": "", "runout": None}),
            ]
        )


def _only_for_failures(mode: Profile, status: Profile) -> bool:
    """A mode of operation is there for survivors too, and so is not a mode of failure."""
    codes = Statuses(status.column, modes=True).places
    labelled = ~mode.column.matches("^$")
    pairs = count_combinations(mode.column.distinct()[1][labelled], codes[labelled])
    return pairs <= 1.5 * mode.levels
