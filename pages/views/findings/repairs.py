"""Of units that are mended: the trend, how often, which fleet, and which units."""

import itertools
import math
from contextlib import suppress

import numpy as np

import core
from pages.ui.analysis.data_sets import LoadedData
from pages.ui.charts import figures
from pages.ui.charts.repairs import histories, mean_curve, mean_figure
from pages.ui.pickers.repairs import Fleet, fleet_labels
from pages.ui.wording.sizes import between, in_brackets, times
from pages.ui.wording.text import counted, listed, num, plain, round_figure, sentences
from pages.views.repairs import coming_faster, which_fleet

from .finding import Finding, Inquiry, status_of

_MOST_NAMED, _MOST_FLEETS = 3, 12


def _all(inquiry: Inquiry) -> Fleet:
    return Fleet(*inquiry.loaded.fleet("all"), "all")


def fleets_of(loaded: LoadedData) -> dict[str, core.Repairs]:
    """By their codes. A group of one is a unit, and no fleet."""
    every = {code: loaded.fleet(code)[0] for code in fleet_labels(loaded)}
    return {code: fleet for code, fleet in every.items() if fleet.size > 1}


def find_trend(inquiry: Inquiry) -> Finding:
    """Where fleets differ it is of the one with most repairs, since pooling would make a trend."""
    subject, noun, fleet = inquiry.subject, inquiry.subject.words.repair, _all(inquiry)
    whose = ""
    if inquiry.found & {"fleets", "groups"} and (labels := fleet_labels(inquiry.loaded)):
        code = max(labels, key=lambda each: inquiry.loaded.fleet(each)[0].time.size)
        fleet, whose = Fleet(*inquiry.loaded.fleet(code), code), f"In {plain(labels[code])}: "
    found = coming_faster.assess(subject, fleet)
    rate, law = found.tests.get("laplace"), found.law
    claimed = found.misfits or found.direction
    firm = found.misfits or (found.firm and rate is not None and rate.rejects(inquiry.strict))
    if found.direction:
        pace = "faster" if found.direction > 0 else "more slowly"
        said = (
            f"**{noun.capitalize()}s come {pace} with age{', but not steadily' * found.misfits}.**"
        )
    elif found.misfits:
        said = f"**The rate of {noun}s changes with age, but with no overall trend.**"
    else:
        said = f"**The data cannot tell whether {noun}s come faster with age.**"
    numbers: dict[str, object] = {"direction": found.direction, "pvalue": rate and rate.pvalue}
    if law:
        shape = law.interval("shape", level=subject.level)
        gap, end = law.between_failures(level=subject.level), float(law.repairs.end.max())
        said += (
            f" The power law's shape is {num(shape.estimate)}{in_brackets(shape)}, where 1 is "
            f"steady. At {subject.when(end)}, the mean time between {noun}s is "
            f"{subject.amount(gap.estimate)}{in_brackets(gap)}."
        )
        numbers |= {"shape": shape, "age": end, "time_between": gap}
    elif (repairs := fleet.repairs).time.size:
        ages = np.linspace(repairs.start.min(), repairs.end.max(), 4)
        thirds = np.diff(core.mean_cumulative(repairs, ages[1:]).estimate, prepend=0)
        said += (
            f" In each third of the ages up to {subject.when(ages[-1])}, a {subject.words.one} has "
            f"{listed([num(each) for each in thirds])} {noun}s."
        )
        numbers["by_thirds"] = thirds.tolist()
    return Finding(
        status_of(claimed, firm),
        whose + said,
        mean_figure(subject, found.curves),
        inquiry.link("repairs", "trend", which_fleet=whose and fleet.group),
        numbers,
    )


def find_rate(inquiry: Inquiry) -> Finding:
    subject, words, fleet = inquiry.subject, inquiry.subject.words, _all(inquiry)
    repairs, end = fleet.repairs, float(np.median(fleet.repairs.end))
    mean = subject.remember(core.mean_cumulative, repairs, end, subject.level)
    said = f"**It has had {counted(repairs.time.size, words.repair)} by {subject.when(end)}.**"
    numbers: dict[str, object] = {"age": end, "repairs": repairs.time.size}
    if repairs.size > 1:
        said = (
            f"**By {subject.when(end)}, the mean is {num(mean.estimate)} {words.repair}s for each "
            f"{words.one}**{in_brackets(mean)}."
        )
        numbers["mean_cumulative"] = mean
    ahead = inquiry.settings.stored_number("ahead") or round_figure(float(repairs.end.max()) / 4)
    with suppress(core.CannotTell):
        if not subject.remember(core.fit_power_law, repairs).misfits:
            count = subject.remember(core.forecast_repairs, repairs, ahead, level=subject.level)
            limits = core.Interval(count.estimate, np.floor(count.lower), np.ceil(count.upper))
            said += (
                f" In a further {subject.amount(ahead)}{' units of time' * (not subject.unit)}, "
                f"expect about {num(count.estimate, 2)} more{' in all' * (repairs.size > 1)}"
                f"{in_brackets(limits, digits=6)}."
            )
            numbers |= {"ahead": ahead, "forecast": count}
    picture = histories(subject.unit, repairs, 21)
    return Finding("measured", said, picture, inquiry.link("repairs", "trend"), numbers)


def find_fleet(inquiry: Inquiry) -> Finding | None:
    """Of many, the clearest pair, allowing for all the pairs."""
    subject, loaded, noun = inquiry.subject, inquiry.loaded, inquiry.subject.words.repair
    labels, tests = fleet_labels(loaded), {}
    fleets = fleets_of(loaded)
    largest = sorted(fleets, key=lambda code: -fleets[code].size)[:_MOST_FLEETS]
    level = 1 - (1 - subject.level) / math.comb(len(largest), 2)
    for pair in itertools.combinations(largest, 2):
        with suppress(core.CannotTell):
            both = [fleets[code] for code in pair]
            ratio = subject.remember(core.compare_repairs, *both, level=level).rate_ratio
            tests[pair if ratio.estimate < 1 else pair[::-1]] = min(
                ratio, ratio.inverted(), key=lambda each: each.estimate
            )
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
    curves = [
        mean_curve(subject, fleets[code], labels[code][:60], style)
        for code, style in zip(pair, figures.SIDES, strict=True)
    ]
    return Finding(
        status_of(ratio.upper < 1, True),
        sentences(said, _say_which_pair(len(largest), len(fleets))),
        mean_figure(subject, curves),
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
    found = subject.remember(core.repairs_by_system, _all(inquiry).repairs, level=subject.level)
    clear, top = found[found["clear"]], found.iloc[0]
    firm = clear[clear["pvalue"] < 1 - inquiry.strict]
    told = firm if len(firm) else clear
    names = [plain(name) for name in told["system"][:_MOST_NAMED]]
    names += [f"{len(told) - _MOST_NAMED:,} more"] * (len(told) > _MOST_NAMED)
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
        which_fleet.each_against_the_rest(found),
        inquiry.link("repairs", "units"),
        {"units": [str(name) for name in told["system"]], "pvalue": float(top["pvalue"])},
    )
