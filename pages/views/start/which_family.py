"""The families ranked and checked, and a life that spans the plausible ones."""

from dataclasses import astuple

import numpy as np

import core
from pages.ui.analysis.data_sets import Source
from pages.ui.analysis.subject import Subject
from pages.ui.frame.settings import Settings
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result, Text
from pages.ui.wording.sizes import interval_words, only_that, spanning
from pages.ui.wording.text import listed, message, num, p_value, with_limits

_METHOD = (
    "Families are ranked by Akaike's criterion (AIC). Those within 6 of the best are plausible, "
    "unless the data contradict them all; Burr and Chen never are, since their rank changes with "
    "the unit of time. The test of fit compares the failures seen and expected over stretches of "
    "age. Choose a fit in the sidebar to use it on any page."
)


def view(subject: Subject, settings: Settings) -> Result:
    source = subject.source
    assert source is not None
    if source.sample.failures == 0:
        return _without_failures(subject, source, settings)
    ranking = source.ranking
    lives = source.remember(
        "lives", lambda: [spanning(r.ranking.life(p) for r in source.readings) for p in (0.1, 0.5)]
    )
    beyond = any(life.estimate > source.sample.last_time for life in lives)
    return Result(
        f"{_say_lives(subject, *lives)} {_say_families(source)}",
        [Table("Ranking of families", source.remember("ranking rows", lambda: _rows(source)))],
        "B10 is the age by which 10% fail. Each row's 95% intervals assume that its family is "
        "right.",
        [
            f"The data end at {subject.when(source.sample.last_time)}, so a longer life is an "
            "extrapolation."
        ]
        if beyond
        else [],
        [
            Table("Parameters", source.remember("parameter rows", lambda: _parameters(ranking))),
            *(Text(message(reason)) for reason in ranking.failed.values()),
        ],
        [_METHOD],
        [
            f"ranking = core.rank_fits({source.code})",
            "print(ranking.to_frame(), ranking.life(0.1))",
        ],
    )


def _name(fit: core.Fit) -> str:
    return type(fit.model).__name__


def _contradicted(source: Source) -> list[str]:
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
        if subject.source and subject.source.ranking.plausible
        else "From the data alone"
    )
    return f"{basis}, {listed(known)}."


def _say_families(source: Source) -> str:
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


def _rows(source: Source) -> list[Row]:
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
            "B10": each.b10,
            "Median": each.median,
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
            "Parameters": "; ".join(shown(n, *astuple(i)) for n, i in each.intervals.items())
            + (f", with k per {num(per)}" if (per := getattr(each.model, "per", 1)) != 1 else ""),
        }
        for each in ranking.fits
    ]


def _without_failures(subject: Subject, source: Source, settings: Settings) -> Result:
    shape = settings.slider("assumed_shape", "Assumed Weibull shape", 0.5, 6, 1, 0.1)

    def least(assumed: float, share: float) -> float:
        return core.fit(source.sample, core.Weibull, fixed={"shape": assumed}).life(share).lower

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
        f"{shape:g}, the B10 is **at least {subject.amount(least(shape, 0.1))}**, with 95% "
        "confidence.",
        [Table("Lower limits", rows)],
        "The data cannot check the shape, and the limits rest on it.",
        python=[
            f"print(core.fit({source.code}, core.Weibull, fixed={{'shape': {shape!r}}}).life(0.1))"
        ],
    )
