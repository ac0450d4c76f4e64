"""The families ranked and checked, and a life that spans the plausible ones."""

from dataclasses import astuple

import numpy as np

import core
from pages.ui.analysis.subject import DataSubject, Subject, interval_method
from pages.ui.frame.settings import Settings
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result, Text
from pages.ui.wording.sizes import interval_words, only_that
from pages.ui.wording.text import listed, message, num, p_value, with_limits

_METHOD = (
    "Families are ranked by Akaike's criterion (AIC). Those within 6 of the best are plausible, "
    "unless the data contradict them all; Burr and Chen never are, since their rank changes with "
    "the unit of time. The test of fit compares the failures seen and expected over stretches of "
    "age. Choose a fit in the sidebar to use it on any page."
)


def view(subject: Subject, settings: Settings) -> Result:
    source = subject.data
    assert source is not None
    if source.sample.failures == 0:
        return _without_failures(subject, source, settings)
    ranking = source.ranking
    lives = source.remember(
        lambda: [
            core.agreed(r.ranking.life(p, source.level) for r in source.readings)
            for p in (0.1, 0.5)
        ]
    )
    beyond = any(life.estimate > source.sample.last_time for life in lives)
    return Result(
        f"{_say_lives(subject, *lives)} {_say_families(source)}",
        [Table("Ranking of families", source.remember(_rows, source))],
        f"B10 is the age by which 10% fail. Each row's {subject.confidence} intervals assume that "
        "its family is right.",
        [
            f"The data end at {subject.when(source.sample.last_time)}, so a longer life is an "
            "extrapolation."
        ]
        if beyond
        else [],
        [
            Table("Parameters", source.remember(_parameters, ranking)),
            *(Text(message(reason)) for reason in ranking.failed.values()),
        ],
        [
            _METHOD,
            "" if ranking.plausible else interval_method(ranking.curve, "The headline's intervals"),
            *(interval_method(each, f"{_name(each)}'s intervals") for each in ranking.fits[:1]),
        ],
        [
            f"ranking = core.rank_fits({source.sample_code}{subject.level_code})",
            f"print(ranking.to_frame(), ranking.life(0.1{subject.level_code}))",
        ],
    )


def _name(fit: core.Fit) -> str:
    return type(fit.model).__name__


def _contradicted(source: DataSubject) -> list[str]:
    return [
        n
        for n in source.ranking.contradicted
        if all(n in r.ranking.contradicted for r in source.readings)
    ]


def _say_lives(subject: Subject, b10: core.Interval, median: core.Interval) -> str:
    known = [
        f"the {name} is **{subject.amount(life.estimate)}**{interval_words(life)}"
        for name, life in (("B10", b10), (f"median {subject.words.life}", median))
        if not np.isnan(life.estimate)
    ]
    if not known:
        return f"**The data cannot tell the B10**{only_that(subject, b10)}."
    basis = (
        "Over all plausible families"
        if subject.data and subject.data.ranking.plausible
        else "From the data alone"
    )
    return f"{basis}, {listed(known)}."


def _say_families(source: DataSubject) -> str:
    ranking, contradicted = source.ranking, _contradicted(source)
    if not ranking.fits:
        return "No family can be fitted."
    best = _name(ranking.fits[0])
    if best in contradicted:
        return f"{best} ranks first, but **the data contradict it**."
    rivals = [_name(each) for each in ranking.plausible if _name(each) not in (best, *contradicted)]
    if len(rivals) > 3:
        return (
            f"{best} ranks first, but the data do not choose between it and {len(rivals)} others."
        )
    return f"{best} ranks first" + (f", with {listed(rivals)} near it." if rivals else ".")


def _rows(source: DataSubject) -> list[Row]:
    ranking, contradicted = source.ranking, _contradicted(source)

    def check(name: str) -> str:
        if name not in ranking.checks:
            return "too few data"
        quoted = p_value(ranking.checks[name].pvalue)
        return f"contradicted ({quoted})" if name in contradicted else quoted

    return [
        {
            "Family": _name(each),
            "AIC above best": round(each.aic - ranking.fits[0].aic, 1),
            "Test of fit": check(_name(each)),
            "B10": each.life(0.1, source.level),
            "Median": each.life(0.5, source.level),
        }
        for each in ranking.fits
    ]


def _parameters(ranking: core.Ranking) -> list[Row]:
    def shown(name: str, *values: float) -> str:
        # Makeham's k is often 1.00 to three digits.
        if name == "k" and 1 < values[0] < 1.1:
            return "k 1 + " + with_limits(*(value - 1 for value in values))
        return f"{name} {with_limits(*values)}"

    return [
        {
            "Family": _name(each),
            "Parameters": "; ".join(
                shown(n, *astuple(each.interval(n, level=ranking.level))) for n in each.parameters
            )
            + (f", with k per {num(per)}" if (per := getattr(each.model, "per", 1)) != 1 else ""),
        }
        for each in ranking.fits
    ]


def _without_failures(subject: Subject, source: DataSubject, settings: Settings) -> Result:
    shape = settings.slider("assumed_shape", "Assumed Weibull shape", 0.5, 6, 1, 0.1)

    def least(assumed: float, share: float) -> float:
        return core.fit(source.sample, core.Weibull, fixed={"shape": assumed}).least_life(
            share, subject.level
        )

    rows = [
        {
            "Assumed shape": each,
            "B10 at least": least(each, 0.1),
            "Median at least": least(each, 0.5),
        }
        for each in sorted({shape, 1.0, 2.0, 3.0})
    ]
    return Result(
        f"With no {subject.words.failure}, no family can be fitted. If it is a Weibull of shape "
        f"{shape:g}, the B10 is **at least {subject.amount(least(shape, 0.1))}**, with "
        f"{subject.confidence} confidence.",
        [Table("Lower limits", rows)],
        "The data cannot check the shape, and the limits rest on it.",
        python=[
            f"sample = {source.sample_code}",
            f"weibayes = core.fit(sample, core.Weibull, fixed={{'shape': {shape!r}}})",
            f"print(weibayes.life(0.1{subject.level_code}))",
        ],
    )
