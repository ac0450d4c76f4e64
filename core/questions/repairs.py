"""Of units that are repaired: the trend, how often, which fleet, and which units."""

import itertools
from contextlib import suppress

import numpy as np

from ..analysis.repairs import MOST_FLEETS, Fleet, assess, comparable_fleets, rate_ratio
from ..analysis.subject import Subject
from ..charts.figures import Drawing
from ..charts.repairs import each_against_the_rest, fleets_figure, trend_figure
from ..checks import CannotTell
from ..decisions.overhaul import forecast_repairs
from ..estimation.limits import Interval
from ..estimation.repairs.between_failures import mean_time_between
from ..estimation.repairs.mean_cumulative import mean_cumulative
from ..inference.repairs.fleets import repairs_by_system
from ..samples.repairs import Repairs
from ..wording.batches import batches_of
from ..wording.sizes import between, in_brackets, times
from ..wording.text import counted, listed, num, plain, round_figure, sentences
from .finding import Finding, Inquiry, status_of

_MOST_NAMED = 3


def _all(inquiry: Inquiry) -> Fleet:
    return Fleet(inquiry.loaded.fleet("all"), "all")


def find_trend(inquiry: Inquiry) -> Finding:
    """Where fleets differ it is of the one with most repairs, since pooling would make a trend."""
    subject, noun, fleet = inquiry.subject, inquiry.subject.words.repair, _all(inquiry)
    whose = ""
    if inquiry.found & {"fleets", "groups"} and (labels := inquiry.loaded.fleets):
        code = max(labels, key=lambda each: inquiry.loaded.fleet(each).time.size)
        fleet, whose = Fleet(inquiry.loaded.fleet(code), code), f"In {plain(labels[code])}: "
    found = assess(subject, fleet)
    rate, law = found.tests.get("laplace"), found.law
    claimed = found.misfits or found.direction
    firm = found.misfits or (found.firm and rate is not None and rate.rejects(inquiry.strict))
    if pace := found.say_pace(noun):
        said = f"**{pace}.**"
    else:
        said = f"**The data cannot tell whether {noun}s come faster with age.**"
    numbers: dict[str, object] = {"direction": found.direction, "pvalue": rate and rate.pvalue}
    if law:
        shape = law.interval("shape", level=subject.level)
        gap, end = law.between_failures(level=subject.level), float(law.repairs.end.max())
        said += (
            f" The power law's shape is {num(shape.estimate)}{in_brackets(shape)}, where 1 is "
            f"steady. At {subject.terms.when(end)}, {subject.words.time_between} is "
            f"{subject.terms.amount(gap.estimate)}{in_brackets(gap)}."
        )
        numbers |= {"shape": shape, "age": end, "time_between": gap}
    elif (repairs := fleet.repairs).time.size:
        ages = np.linspace(repairs.start.min(), repairs.end.max(), 4)
        thirds = np.diff(mean_cumulative(repairs, ages[1:]).estimate, prepend=0)
        said += (
            f" In each third of the ages up to {subject.terms.when(ages[-1])}, a "
            f"{subject.words.one} has "
            f"{listed([num(each) for each in thirds])} {noun}s."
        )
        numbers["by_thirds"] = thirds.tolist()
    return Finding(
        status_of(claimed, firm),
        whose + said,
        lambda: trend_figure(subject, fleet.repairs, found.fitted),
        inquiry.link("repairs", "trend", which_fleet=whose and fleet.group),
        numbers,
    )


def mean_so_far(subject: Subject, repairs: Repairs) -> tuple[str, dict[str, object]]:
    """Say how many repairs a unit has had by the median end of watch, and give those numbers."""
    words, end = subject.words, float(np.median(repairs.end))
    numbers: dict[str, object] = {"age": end, "repairs": repairs.time.size}
    when = subject.terms.when(end)
    if repairs.size == 1:
        return f"**It has had {counted(repairs.time.size, words.repair)} by {when}.**", numbers
    mean = subject.remember(mean_cumulative, repairs, end, subject.level)
    said = f"By {when}, the mean is {num(mean.estimate)} {words.repair}s for each {words.one}"
    said = f"**{said}**{in_brackets(mean)}."
    starts = repairs.spells.start
    later_starts = starts[(repairs.start.min() < starts) & (starts < end)]
    if not repairs.watched(later_starts).all():
        said += f" That leaves out the ages at which no {words.one} was watched."
    return said, numbers | {"mean_cumulative": mean}


def say_time_between(subject: Subject, repairs: Repairs) -> tuple[str, dict[str, object]]:
    """Give the plain mean time between failures, overall and for the commonest kinds."""
    if not repairs.time.size:
        return "", {}
    overall = subject.remember(mean_time_between, repairs, level=subject.level)
    said = (
        f"Over all the time observed, {subject.words.time_between} is "
        f"{subject.terms.amount(overall.estimate)}{in_brackets(overall)}."
    )
    kinds = times_between_by_kind(subject, repairs)
    if kinds:
        sizes = [f"{num(each.estimate)} for {plain(kind)}" for kind, each in kinds.items()]
        which = "kind" if len(kinds) <= _MOST_NAMED else "kind, for the commonest"
        said += f" By {which}, it is {listed(sizes[:_MOST_NAMED])}."
    return said, {"mtbf": overall, "mtbf_by_kind": kinds}


def times_between_by_kind(subject: Subject, repairs: Repairs) -> dict[str, Interval]:
    """Return the MTBF of each kind of repair, the commonest first, if there are several kinds."""
    if repairs.mode is None:
        return {}
    kinds, counts = np.unique(repairs.mode, return_counts=True)
    return {
        kind: subject.remember(mean_time_between, repairs, kind, subject.level)
        for kind in kinds[np.argsort(-counts, kind="stable")].tolist()
        if kinds.size > 1
    }


def find_rate(inquiry: Inquiry) -> Finding:
    subject, repairs = inquiry.subject, _all(inquiry).repairs
    said, numbers = mean_so_far(subject, repairs)
    between_repairs, more = say_time_between(subject, repairs)
    said, numbers = sentences(said, between_repairs), numbers | more
    ahead = inquiry.given.ahead or round_figure(float(repairs.end.max()) / 4)
    with suppress(CannotTell):
        count = subject.remember(forecast_repairs, repairs, ahead, level=subject.level)
        limits = Interval(count.estimate, np.floor(count.lower), np.ceil(count.upper))
        said += (
            f" In a further "
            f"{subject.terms.amount(ahead)}{'' if subject.unit else ' units of time'}, "
            f"expect about {num(count.estimate, 2)} more{' in all' if repairs.size > 1 else ''}"
            f"{in_brackets(limits, digits=6)}."
        )
        numbers |= {"ahead": ahead, "forecast": count}

    def picture() -> Drawing:
        from ..charts.histories import histories  # It loads Altair.

        return histories(subject.unit, repairs, 21)

    return Finding("measured", said, picture, inquiry.link("repairs", "trend"), numbers)


def find_fleet(inquiry: Inquiry) -> Finding | None:
    """Of many, the clearest pair, allowing for all the pairs."""
    subject, loaded, noun = inquiry.subject, inquiry.loaded, inquiry.subject.words.repair
    labels, fleets, tests = loaded.fleets, comparable_fleets(loaded), {}
    largest = fleets[:MOST_FLEETS]
    for pair in itertools.combinations(largest, 2):
        with suppress(CannotTell):
            if (ratio := rate_ratio(subject, *pair)).estimate < 1:
                tests[pair] = ratio
            else:
                tests[pair[1], pair[0]] = ratio.inverted()
    if not tests:
        return None
    pair = min(tests, key=lambda each: tests[each].upper)
    ratio, (fewer, more) = tests[pair], (plain(labels[code]) for code in pair)
    said = (
        f"**{fewer} has fewer {noun}s than {more}:** "
        f"{times(ratio, 'as many at the same age', named=False)}."
        if ratio.upper < 1
        else f"**The data cannot tell which group has fewer {noun}s.** {fewer} has "
        f"{between(ratio)} times as many as {more}."
    )
    if loaded.batches:
        said = sentences(said, f"This allows for the {batches_of(loaded.everyone)}.")
    return Finding(
        status_of(ratio.upper < 1, True),
        sentences(said, _say_which_pair(len(largest), len(fleets))),
        lambda: fleets_figure(subject, pair),
        inquiry.link("repairs", "fleets", first=pair[0], second=pair[1]),
        {"groups": [labels[code] for code in pair], "rate_ratio": ratio},
    )


def _say_which_pair(compared: int, groups: int) -> str:
    if groups > compared:
        return f"That is the clearest pair among the {compared} largest of the {groups} groups."
    return f"That is the clearest pair of {groups} groups." if groups > 2 else ""


def find_units(inquiry: Inquiry) -> Finding | None:
    """Where fleets differ, the worse one's units would all stand out."""
    subject, words = inquiry.subject, inquiry.subject.words
    if "fleets" in inquiry.found:
        return None
    found = subject.remember(repairs_by_system, _all(inquiry).repairs, level=subject.level)
    clear, top = found[found["clear"]], found.iloc[0]
    firm = clear[clear["pvalue"] < 1 - inquiry.strict]
    told = firm if len(firm) else clear
    names = [plain(name) for name in told["system"][:_MOST_NAMED]]
    if len(told) > _MOST_NAMED:
        names.append(f"{len(told) - _MOST_NAMED:,} more")
    headline = (
        f"**{(words.many if names[1:] else words.one).capitalize()} {listed(names)} "
        f"{'have' if names[1:] else 'has'} more {words.repair}s than the rest.** "
        f"{'The clearest' if names[1:] else 'It'}"
        if len(told)
        else f"**No {words.one} clearly has more {words.repair}s than the rest.** The most unusual"
    )
    return Finding(
        status_of(len(told), len(firm)),
        f"{headline} had {int(top['repairs']):,}, where the others' rate gives "
        f"{num(top['expected'], 2)}.",
        lambda: each_against_the_rest(found),
        inquiry.link("repairs", "units"),
        {"units": [str(name) for name in told["system"]], "pvalue": float(top["pvalue"])},
    )
