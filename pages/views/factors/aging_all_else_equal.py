"""The hazard with the factors held fixed, beside that of all units pooled."""

import numpy as np

import core
from core.analysis.estimators import SPLINE
from core.analysis.factors import freest_model, unit_at
from core.analysis.subject import POINTS, Subject
from core.charts import figures
from core.charts.curves import curve_of, interval_method, shading
from core.charts.quantities import HAZARD
from core.questions.verdicts import TRENDS, trend_of_estimate
from core.wording.sizes import times
from core.wording.text import sentences
from pages.ui.frame.view import Result
from pages.ui.pickers.factors import pick_factors
from pages.ui.settings.controls import Settings

_METHOD = (
    "Units at high risk go first, so those left are ever sturdier and the pooled hazard rises less "
    "than any unit's. Here each unit's time counts by its risk under Cox's model, and the spline "
    "is fitted to that. Other values of the factors move the curve up or down, and keep its shape. "
    "Differences that no factor records still flatten it."
)


def view(subject: Subject, settings: Settings) -> Result:
    chosen = pick_factors(subject, settings, offer=False)
    unit, pooled = unit_at(chosen, freest_model(chosen)), chosen.source.estimated_by(SPLINE)
    assert unit.subject.estimate is not None
    assert pooled.estimate is not None
    fixed, mixed = (
        subject.remember(core.hazard_trend, each, level=subject.level)
        for each in (unit.subject.estimate, pooled.estimate)
    )
    t = np.linspace(*pooled.span, POINTS + 1)[1:]
    curves = [
        curve_of(each, label, style, HAZARD.function, t, HAZARD.draws)
        for each, label, style in (
            (unit.subject, "Factors held fixed", figures.HAZARD),
            (pooled, "Pooled", figures.Style(figures.BLUE, (8, 4))),
        )
    ]
    warnings = chosen.notes
    if isinstance(unit.regression, core.AftFit):
        warnings.append(
            f"These failures lie in intervals, so the fixed hazard has the shape of the "
            f"{unit.regression.family.__name__} family, which fits them best."
        )
    if any(test.rejects(subject.level) for test in chosen.findings.lasting.values()):
        warnings.append("One effect changes with age, so this curve is only an average.")
    if fixed.trend not in (None, "IFR") and subject.loaded and subject.loaded.batches_may_differ:
        warnings.append("The batches are pooled here, and unlike batches can make a hazard fall.")
    return Result(
        _say(subject, fixed, mixed, pooled),
        [HAZARD.figure(pooled, curves)],
        sentences(
            f"The fixed hazard is that of a typical {subject.words.one}, with {unit.described}."
            if len(unit.values) < 5
            else f"The fixed hazard is that of a typical {subject.words.one}.",
            shading(pooled),
        ),
        warnings,
        method=[_METHOD * chosen.source.sample.exact, interval_method(unit.subject.estimate)],
    )


def _say(
    subject: Subject, fixed: core.HazardTrend, mixed: core.HazardTrend, pooled: Subject
) -> str:
    change = fixed.changes[-1]
    ages = np.array([change.early, change.late])
    same = pooled.band(lambda m: m.hazard(ages[1]) / m.hazard(ages[0]), pointwise=True)
    ratio = core.Ratio(*map(float, (same.estimate, same.lower, same.upper)), level=subject.level)
    size, flatter = times(ratio, "as high", named=False), ratio.estimate < change.lower
    if mixed.trend in (None, fixed.trend):
        together = f"For all {subject.words.many} pooled, it is {size}."
    else:
        together = f"For all {subject.words.many} pooled, the hazard {TRENDS[mixed.trend]}."
    if flatter:
        together += " That is because those at most risk are lost first."
    return sentences(trend_of_estimate(subject, fixed, "All else equal, the"), together)
