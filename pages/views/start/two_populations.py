"""Are there two populations? The test, the share, and each part's life."""

import numpy as np

import core
from core.analysis.data_subject import DataSubject
from core.charts.curves import interval_method
from core.charts.populations import POPULATIONS, population_figures, single_name
from core.wording.sizes import interval_words
from core.wording.text import (
    from_to,
    num,
    p_value,
    percent,
    round_figure,
    sentences,
)
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result

_METHOD = (
    "Two Weibull populations, and one beside units that never fail, are each set against every "
    "single distribution: each of the usual families, and a Weibull with a threshold. The p-value "
    "is from the likelihood ratio, and allows for both tries. Lives alone cannot tell two "
    "populations from one with just that hazard, so examine the early failures."
)


def result_for(source: DataSubject) -> Result:
    found = source.populations
    clear, fit = found.rejects(source.level), found.fit
    return Result(
        _say_two(source, found) if clear else _say_one(source, found),
        population_figures(source, found),
        sentences(
            "The whole is the sum of the two populations. It is tested against one "
            f"{single_name(found)}.",
            "" if clear else "This is the best split, and it may well be chance.",
        ),
        _warnings(source, found) if clear else [],
        [Table("The two populations", source.remember(_rows, fit, source.level))] if clear else [],
        [_METHOD, interval_method(fit)],
    )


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
    first = f"a median {words.life} of {source.terms.amount(lives[0].estimate)}{_limits(lives[0])}"
    if len(lives) == 1:
        split = f"{size} have {first}. The rest show no sign of {words.failure}."
    else:
        split = f"{size} have {first}, and the rest of {num(lives[1].estimate)}{_limits(lives[1])}."
    return f"**The data show two populations** ({p_value(found.pvalue)}). {split}"


def _say_one(source: DataSubject, found: core.Populations) -> str:
    curve, words = source.survival_curve, source.words
    median = curve.median if curve.median > 0 else source.sample.last_time
    early = round_figure(median / 10)
    most = 1 - source.remember(curve.reliability, early, source.level).lower
    return sentences(
        f"**The data do not show two populations** ({p_value(found.pvalue)}).",
        f"At most {percent(most)} of the {words.many} are so weak that their {words.life} is under "
        f"{source.terms.amount(early)}."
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
            zip(POPULATIONS[: len(fit.components)], shares, strict=False)
        )
    ]
    return rows if len(rows) == 2 else [*rows, {"Population": "Never fails", "Share, %": shares[1]}]
