"""Are there two populations? The test, the share, and each part's life."""

from dataclasses import replace

import numpy as np

import core
from pages.ui.analysis.subject import DataSubject, Subject, interval_method
from pages.ui.charts import figures, survival
from pages.ui.charts.figures import Curve, Figure, FloatArray
from pages.ui.frame.settings import Settings
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result
from pages.ui.wording.sizes import interval_words
from pages.ui.wording.text import (
    family_name,
    from_to,
    num,
    p_value,
    percent,
    round_figure,
    sentences,
)

_METHOD = (
    "Two Weibull populations, and one beside units that never fail, are each set against "
    "every single law: each of the usual families, and a Weibull with a threshold. The p-value "
    "is from the likelihood ratio, and allows for both tries. Lives alone cannot tell two "
    "populations from one with just that hazard, so examine the early failures."
)
_NAMES = "Shorter-lived", "Longer-lived"
_SUM = figures.Style(figures.RED, width=3.2)
_PARTS = figures.SERIES[1:3]


def view(subject: Subject, settings: Settings) -> Result:
    source = subject.data
    assert source is not None
    found = source.populations
    clear, fit = found.rejects(subject.level), found.fit
    return Result(
        _say_two(source, found) if clear else _say_one(source, found),
        figures_of(source, found),
        "The whole is the sum of the two parts, each in its share."
        + ("" if clear else " They are the best split, which may well be chance."),
        _warnings(source, found) if clear else [],
        [Table("The two populations", source.remember(_rows, fit, subject.level))] if clear else [],
        [_METHOD, interval_method(fit)],
        [
            f"found = core.two_populations({source.sample_code})",
            f"print(found.pvalue, found.single, found.fit.to_frame(level={subject.level!r}))",
        ],
    )


def _single(found: core.Populations) -> str:
    return family_name(type(found.single.model)).replace("WithThreshold", " with a threshold")


def _limits(life: core.Interval) -> str:
    if life.lower < life.estimate / 1000:
        return f" (at most {num(life.upper)})"
    return f" ({from_to(life.lower, life.upper)})"


def _say_two(source: DataSubject, found: core.Populations) -> str:
    fit, words = found.fit, source.words
    share = source.remember(fit.interval, "share", level=source.level)
    lives = [
        source.remember(fit.component_life, index, 0.5, source.level)
        for index in range(len(fit.components))
    ]
    size = f"**{percent(share.estimate)}** of the {words.many}{interval_words(share, 100)}"
    first = f"a median {words.life} of {source.amount(lives[0].estimate)}{_limits(lives[0])}"
    if len(lives) == 1:
        split = f"{size} have {first}. The rest show no sign of {words.failure}."
    else:
        split = f"{size} have {first}, and the rest of {num(lives[1].estimate)}{_limits(lives[1])}."
    return (
        f"**The data show two populations** ({p_value(found.pvalue)} against the best single law, "
        f"{_single(found)}). {split}"
    )


def _say_one(source: DataSubject, found: core.Populations) -> str:
    curve, words = source.survival_curve, source.words
    median = curve.median if curve.median > 0 else source.sample.last_time
    early = round_figure(median / 10)
    most = 1 - curve.reliability(early, source.level).lower
    return sentences(
        f"**The data do not show two populations** ({p_value(found.pvalue)}): two do not "
        f"explain them clearly better than one {_single(found)}.",
        f"Weak {words.many}, with a {words.life} under {source.amount(early)}, are at most "
        f"{percent(most)}."
        if most < 1 and source.sample.first_entry == 0
        else "",
    )


def _warnings(source: DataSubject, found: core.Populations) -> list[str]:
    warnings = source.remember(found.fit.cautions, source.level)
    if not source.remember(found.supported, source.level):
        warnings = [
            *warnings,
            "The data contradict two Weibulls too, so the split is only a rough one.",
        ]
    return warnings


def _rows(fit: core.MixtureFit, level: float) -> list[dict[str, object]]:
    share = fit.interval("share", level=level)
    shares = [
        core.Interval(*(100 * np.array(each)), level=level)
        for each in (
            (share.estimate, share.lower, share.upper),
            (1 - share.estimate, 1 - share.upper, 1 - share.lower),
        )
    ]
    rows: list[dict[str, object]] = [
        {
            "Population": name,
            "Share, %": own,
            "Median": fit.component_life(index, 0.5, level),
            "90% gone by": fit.component_life(index, 0.9, level),
            "Weibull shape": fit.interval(list(fit.parameters)[2 * index], level=level),
        }
        for index, (name, own) in enumerate(
            zip(_NAMES[: len(fit.components)], shares, strict=False)
        )
    ]
    return rows if len(rows) == 2 else [*rows, {"Population": "Never fails", "Share, %": shares[1]}]


def figures_of(source: DataSubject, found: core.Populations) -> list[Figure]:
    fit, words = found.fit, source.words
    first, last = source.sample.informed_range[0] / 2, source.sample.last_time
    log = bool(fit.components[0].quantile(0.5) < last / 20)
    t: FloatArray = np.geomspace(first, last, 160) if log else np.linspace(0, last, 161)[1:]
    shares = fit.parameters["share"], 1 - fit.parameters["share"]
    parts = list(zip(_NAMES, shares, fit.components, _PARTS, strict=False))
    per = t * np.log(10) if log else 1
    densities = [Curve("The whole", t, 100 * per * fit.density(t), _SUM)]
    densities += [Curve(n, t, 100 * per * p * law.density(t), style) for n, p, law, style in parts]
    axis = f"Percent per {'tenfold of ' + words.age if log else source.one_unit}"
    data, _ = survival.data_curve(source, "The data", figures.SURVIVAL, None)
    failed = [
        data.mapped(lambda share: 100 * (1 - share)).without_band(),
        Curve("The whole", t, 100 * (1 - fit.survival(t)), _SUM),
        Curve(f"One {_single(found)}", t, 100 * (1 - found.single.survival(t)), figures.REFERENCE),
    ]
    if len(parts) == 1:
        # The whole's failures are the one part's, so it is survival that shows them apart.
        lasting = [
            Curve("The whole", t, fit.survival(t), _SUM),
            Curve(_NAMES[0], t, fit.components[0].survival(t), _PARTS[0]),
            Curve("Never fails", t, 1.0, _PARTS[1]),
        ]
        apart = Figure(
            "Each population", source.time_title, words.share_lasting, lasting, (0, 1.02)
        )
    else:
        apart = Figure(f"When the {words.failure}s come", source.time_title, axis, densities)
    return [
        replace(apart, log_x=log),
        Figure(
            "Against the data", source.time_title, f"Percent that {words.failed}", failed, log_x=log
        ),
    ]
