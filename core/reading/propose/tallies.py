"""The ways in which a table counts units at each age. Counts that add up prove a reading."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...checks import BoolArray, FloatArray, InputError, IntArray
from ..choices import quoted
from ..options import COUNT_ROLES
from ..profiles import Profile, count_combinations, series_of
from ..statuses import code
from ..vocabulary import CENSORED_WORDS, FAILED_WORDS, says_unfailed
from .ways import Proposal, Way

_NAMED, _ADDS_UP = 3.0, 5.0
_MOST_COLUMNS, _MOST_ROWS_WITH_A_FLAG = 8, 30
_OF_EXPOSURE = {"exposure", "observed", "driven", "person", "patient", "fleet", "total"}
_TOTALS = {
    "at_risk": "among those at risk in",
    "alive": "and those still working in",
    "total": "out of one set of units, counted in",
    "inspected": "among different units in each row, counted in",
}


@dataclass(frozen=True)
class _Series:
    """The rows, so ordered that those which follow one set of units stand together."""

    keys: list[Profile]
    order: IntArray
    onward: BoolArray
    """For each row but the last, whether the next one follows the same units."""

    def of(self, p: Profile | None) -> FloatArray:
        return np.nan_to_num(p.values[self.order]) if p else np.zeros(self.order.size)

    def steps(self, values: FloatArray) -> FloatArray:
        return np.diff(values)[self.onward]


def _series(table: Proposal, age: Profile) -> _Series:
    """Where series take turns, the labels that tell the rows of one age apart."""
    keys, size = list(table.all("id")), len(table.profiles[0].column)
    labels = [p for p in table.free() if p.role in ("", "group", "aside") and p.levels <= size / 2]
    labels = [p for p in labels if p.kind == "text" or p.role or table.before(p, age)]
    labels = [p for p in labels if not p.hints - {"id", "kind", "stress", "index"}]
    ages = age.values

    def distinct(columns: list[Profile]) -> int:
        return count_combinations(series_of(columns, size), ages)

    if table.open("id") and (np.diff(ages) > 0).mean() < 0.5:
        for p in sorted(labels, key=lambda p: p.levels)[:_MOST_COLUMNS]:
            keys += [p] * (distinct([*keys, p]) > distinct(keys))
        for p in list(keys):
            others = [each for each in keys if each is not p]
            keys = others if distinct(others) == distinct(keys) else keys
    series = series_of(keys, size)
    order = np.argsort(series, kind="stable")
    return _Series(keys, order, (np.diff(ages[order]) > 0) & (np.diff(series[order]) == 0))


def tallies(table: Proposal, ages: list[Way]) -> Iterator[Way]:
    """`ages` are the readings that the counts could belong to, the best first."""
    yield from _by_name(table, ages)
    rows = len(table.profiles[0].column)
    outcome = any(p.worded or (p.role == "status" and p.codes == {"0", "1"}) for p in table.free())
    if rows < 2 or (outcome and rows > _MOST_ROWS_WITH_A_FLAG and not table.has(*COUNT_ROLES)):
        return
    for age in ages[:3]:
        name = age.options["time"] if "time" in age.options else age.options["lower"]
        series = _series(table, table.column(name))
        counts = [p for p in _counts(table, age) if p not in series.keys]
        if series.keys and table.open("id"):
            age = replace(age, options=age.options | {"id": [p.name for p in series.keys]})
        yield from _with_totals(table, age, series, counts[:_MOST_COLUMNS])
        if "time" in age.options and series.onward.mean() >= 0.5:
            if table.has("alive") or not outcome:
                yield from _still_alive(table, age, series, counts)
            yield from _by_outcome(table, age, counts)


def exposures(table: Proposal) -> Iterator[Way]:
    """Yield the ways to read a count of failures beside a time that is no age."""
    counts = [p for p in table.free("number") if p.role == "failures" or "events" in p.hints]
    counts = [p for p in counts if p.whole and not (p.binary or p.time_score)]
    times = [p for p in table.free("number") if p.time_score > 1 or "exposure" in p.words]
    # A life table has its ages in order, and often a column that counts the units too.
    tallied = any(
        p.hints & {"at_risk", "alive", "inspected", "withdrawn"}
        or p.role in ("count", "suspensions", "status")
        for p in table.free()
    )
    pairs = itertools.product(table.pool("failures", counts), table.pool("exposure", times))
    for failed, time in pairs if table.has("exposure") or not tallied else ():
        unordered = (np.diff(time.values) < 0).mean() > 0.3
        signs = [2 * unordered, (failed.values == 0).any(), failed.role != "failures"]
        evidence = sum(signs) + 2 * bool(time.words & _OF_EXPOSURE)
        label = f"{quoted(failed.name)} counts the failures in an exposure of {quoted(time.name)}"
        score = _NAMED + time.time_score + (min(evidence, 3) - 1.5)
        yield Way(label, score, {"failures": failed.name, "exposure": time.name})


def _counts(table: Proposal, way: Way) -> list[Profile]:
    """The columns that a way leaves over, and that could count units."""
    numbers = [p for p in table.free("number") if p.name not in way.options.values()]
    numbers = [p for p in numbers if not (p.holds_serial_numbers and "id" in p.hints)]
    return [
        p
        for p in numbers
        if "share" in p.hints
        or (p.whole and (p.role != "time" or p.hints or (p.time_score == 1 and len(p.name) < 4)))
    ]


def _withdrawn(p: Profile) -> bool:
    named = p.role == "suspensions" or "withdrawn" in p.hints or code(p.name) in CENSORED_WORDS
    return named and "alive" not in p.hints


def _with_survivors(table: Proposal, way: Way) -> Iterator[Way]:
    """The way itself, and with each column that could count the units withdrawn."""
    yield way
    spare = [p for p in _counts(table, way) if p.name not in way.options.get("alive", ())]
    spare = [p for p in spare if _withdrawn(p) or not (p.role or p.hints or p.counts_rows)]
    for p in table.pool("suspensions", spare[:2]) if "suspensions" not in way.options else ():
        clause = f"and those withdrawn in {quoted(p.name)}"
        yield way.plus(clause, 1.5 if _withdrawn(p) else -0.75, suspensions=p.name)


def _by_name(table: Proposal, ages: list[Way]) -> Iterator[Way]:
    """Columns named for failures and suspensions hold counts beside an age, and else times."""
    failed, survived = _split_columns(table)
    seconds: list[Profile | None] = [*survived] or [None]
    for first, second in itertools.product(failed, seconds):
        columns = [first, second] if second else [first]
        options = dict(zip(["failures", "suspensions"], (p.name for p in columns), strict=False))
        names = " and ".join(quoted(p.name) for p in columns)
        counted = all(not p.time_score and (p.whole or p.kind == "empty") for p in columns)
        apart = [age for age in ages if not {*age.options.values()} & {*options.values()}]
        beside = [age for age in apart if counted and age.score > 0]
        for age in apart if table.has("time") else beside:
            yield from _with_survivors(
                table, age.plus(f"with counts in {names}", _NAMED, **options)
            )
        if not beside:
            yield Way(f"The lifetimes are in {names}", _NAMED + 1, options)


def _split_columns(table: Proposal) -> tuple[list[Profile], list[Profile]]:
    """The columns whose names say that they hold only failures, or only suspensions."""
    failed = table.named("failures", "number", "empty")
    survived = table.named("suspensions", "number", "empty")
    statuses = table.named("status", "number", "empty")
    flagged = [p for p in statuses if not p.binary and "alive" not in p.hints]
    if not survived and (failed or len(flagged) > 1):
        survived = [p for p in flagged if code(p.name) in CENSORED_WORDS]
    either = [p for p in statuses + table.named("time", "number") if p not in survived]
    if survived:
        failed = failed or [p for p in either if p.words & FAILED_WORDS]
    elif failed and (table.named("status") or failed[0].codes <= {"0", "1"}):
        failed = []  # It is the count beside a status, or the status itself.
    elif (
        not failed
        and len(statuses) == 1
        and (
            len(statuses[0].codes - {*"0123"}) > 2
            or (any(map(_withdrawn, table.free("number"))) and not statuses[0].binary)
        )
    ):
        failed = [p for p in statuses if p.words & FAILED_WORDS]
    return table.pool("failures", failed), table.pool("suspensions", survived)


def _with_totals(
    table: Proposal, age: Way, series: _Series, counts: list[Profile]
) -> Iterator[Way]:
    """A column of failures beside the number that they came from."""
    gone = next(iter(table.pool("suspensions", [p for p in counts if _withdrawn(p)])), None)
    given = [p for role in _TOTALS for p in table.all(role)]
    deaths = [p for p in counts if not _withdrawn(p) and "alive" not in p.hints]
    for failed, total in itertools.product(table.pool("failures", deaths), given or counts):
        if total in (failed, gone):
            continue
        named = "failures" in failed.hints
        for role, gain in _roles_of_total(series, total, failed, gone).items():
            if (gain and (named or gain > _ADDS_UP)) or total in table.all(role):
                options = {"failures": failed.name, role: total.name}
                if gone and (role in ("at_risk", "total") or table.has("suspensions")):
                    options["suspensions"] = gone.name
                clause = (
                    f"with failures in {quoted(failed.name)} {_TOTALS[role]} {quoted(total.name)}"
                )
                way = age.plus(clause, gain + named, **options)
                unsaid = role == "inspected" and "inspected" not in total.hints
                if unsaid and not given and _recounts_same_units(series, total, failed):
                    raise InputError(
                        f"The count in {quoted(failed.name)} seems to be of the same units at each "
                        f"age, while the total in {quoted(total.name)} changes. So it is not known "
                        "when each unit failed or was removed. Give the new failures and the "
                        "removals in each row. If each row has other units, give the total the "
                        "role Number inspected."
                    )
                yield replace(way, doubt="The rows may follow the same units." * unsaid)


def _recounts_same_units(series: _Series, total: Profile, failed: Profile) -> bool:
    """Return whether one set of units is counted again and again, with some taken away."""
    units, failures = series.steps(series.of(total)), series.steps(series.of(failed))
    steady = units.size > 8 and (units <= 0).all() and units.any() and np.mean(units == 0) > 0.5
    return bool(steady and (failures[units == 0] >= 0).all())


def _roles_of_total(
    series: _Series, total: Profile, failed: Profile, gone: Profile | None
) -> dict[str, float]:
    """The evidence for each meaning that a number beside the failures can have."""
    units, leaving = series.of(total), series.of(failed) + series.of(gone)
    fall, named = -series.steps(units), "failures" in failed.hints
    before, after = leaving[:-1][series.onward], leaving[1:][series.onward]
    if failed.binary and failed.role and (total.own_words - {"risk"} or not total.hints):
        return dict.fromkeys(_TOTALS, 0)  # It is a status.
    followed = series.onward.mean() >= 0.5 and leaving.any()
    telling = (named and not total.binary) or (fall.size > 3 and np.ptp(leaving) > 1)
    proof = followed and telling and fall.any()
    tested, risked = "inspected" in total.hints, "at_risk" in total.hints
    adds_up = proof and ((fall == before).all() or ((fall == after).all() and not tested))
    running = followed and (after >= before).mean() > 0.98 and (fall >= 0).mean() > 0.98
    falls_enough = running or (followed and (fall >= after).mean() > 0.98)
    alive = named and "alive" in total.hints and falls_enough
    alive = alive or (proof and fall.size > 2 and not adds_up and (fall == after - before).all())
    counts_units = total.role == "count" or "count" in total.hints or total.words == {"total"}
    enough = (units >= series.of(failed)).all()
    at_risk = followed and enough and (fall >= before).all() and (risked or counts_units)
    inspected = enough and not risked and (tested or counts_units)
    room = running or leaving.sum() <= units[np.append(True, ~series.onward)].sum()
    one_set = inspected and followed and fall.size > 2 and not fall.any() and room
    return {
        "alive": (_ADDS_UP + 1.5) * bool(alive),
        "at_risk": _ADDS_UP + 1 if adds_up and not alive else (_ADDS_UP - 0.5 + risked) * at_risk,
        "inspected": (_ADDS_UP - 1 + 2 * tested) * inspected,
        "total": (_ADDS_UP - 0.5) * one_set,
    }


def _still_alive(
    table: Proposal, age: Way, series: _Series, counts: list[Profile]
) -> Iterator[Way]:
    """Columns that fall with age, with no word on failures."""
    steps = {p: np.nan_to_num(series.steps(p.values[series.order])) for p in counts}
    falling = [p for p in counts if (steps[p] <= 0).all() and not (p.binary or "stress" in p.hints)]
    named = [p for p in counts if p.hints & {"alive", "at_risk"} and not p.time_score]
    # A miscount, or a few in a long table, is refused by its row.
    named = [p for p in named if (steps[p] > 0).sum() <= 1 + steps[p].size / 50]
    ages, doubt = series.of(table.column(age.options["time"])), ""
    if table.has("alive"):
        columns, gain = table.all("alive"), _ADDS_UP
    elif any("failures" in p.hints for p in table.free()):
        return
    elif any(steps[p].any() for p in named):
        columns, gain = named, _ADDS_UP
    elif len(falling) > len(counts) / 2 and age.score > 0 and ages.size > 3 and series.onward.all():
        census = ages[0] in (0, np.diff(ages)[0]) and any(steps[p].any() for p in falling)
        columns, gain = falling, _ADDS_UP if census else -1.5
        doubt = "The falling numbers may be measurements, as of degradation, and no counts."
    else:
        return
    if shares := [p for p in columns if "share" in p.hints and not table.has("alive", "time")]:
        raise InputError(
            f"The column {quoted(shares[0].name)} holds shares, with no numbers of units, so "
            "nothing says how certain they are. Give the numbers alive instead."
        )
    names = [p.name for p in columns]
    clause = f"with the units still working in {', '.join(map(quoted, names[:3]))}"
    way = replace(
        age.plus(clause + " and so on" * (len(names) > 3), gain, alive=names), doubt=doubt
    )
    yield from _with_survivors(table, way) if len(names) == 1 else [way]


def _by_outcome(table: Proposal, age: Way, counts: list[Profile]) -> Iterator[Way]:
    """A column for each way to fail, and one for the survivors."""
    lasting = [p for p in counts if says_unfailed(p.name) and not p.binary]
    failing = [p.name for p in counts if p not in lasting and p.words != {"total"}]
    if len(lasting) == 1 and len(failing) > 1 and len(counts) + 1 == len(table.profiles):
        clause = (
            f"with survivors in {quoted(lasting[0].name)} and a failure mode in each other column"
        )
        yield age.plus(clause, _ADDS_UP, failures=failing, suspensions=lasting[0].name)


def settle_readouts(table: Proposal) -> None:
    """Whether counts are running totals, and when in its step each failure came."""
    failed, time = table.get("failures"), table.get("time") or table.get("lower")
    if failed is None or time is None or table.has("inspected"):
        return
    series = _series(table, time)
    deaths, name = series.of(failed), quoted(failed.name)
    rises, left = series.steps(deaths), table.get("alive") or table.get("at_risk")
    if table.open("cumulative"):
        # By chance, n counts are in rising order once in n! times.
        evidence = (
            -3.0 if not rises.any() or (rises < 0).mean() > 0.02 else min(rises.size - 5.5, 8) / 4
        )
        if left and evidence > -3:
            evidence = (
                3 if (-series.steps(series.of(left)) < deaths[:-1][series.onward]).any() else -3
            )
        elif (total := table.get("total")) and evidence > -3:
            evidence += 6 * (deaths.sum() > series.of(total)[np.append(True, ~series.onward)].sum())
        table.decide(
            [
                Way(f"{name} counts each row's own failures", 0, {"cumulative": False}),
                Way(
                    f"{name} counts all failures so far",
                    evidence + 6 * ("cumulative" in failed.hints),
                    {"cumulative": True},
                ),
            ]
        )
    if table.has("time") and table.open("recorded"):
        ages, columns = series.of(time), [p for each in table.roles.values() for p in each]
        actuarial = any("actuarial" in p.hints for p in columns)
        at_birth = table.has("at_risk") and ages[0] == 0 and deaths[0] > 0
        uneven = np.unique(series.steps(ages).round(9)).size > 1
        crowded = table.has("at_risk", "alive", "total") and uneven and np.median(deaths) >= 3
        census = table.choices.cumulative or table.has("alive")
        table.decide(
            [
                Way("Each failure came at the time written", 0, {"recorded": "exact"}),
                Way(
                    "Each failure came since the readout before",
                    1.5 if crowded or census else -1.25,
                    {"recorded": "since_last"},
                ),
                Way(
                    "Each failure came before the next age, as in a life table",
                    3.5 if actuarial or at_birth else -1.75,
                    {"recorded": "before_next"},
                ),
            ]
        )
