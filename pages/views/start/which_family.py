"""The families ranked and checked, and a life that spans the plausible ones."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

import core
from core.analysis.data_subject import DataSubject
from core.analysis.estimators import FAMILIAR, SPLINE, fitted
from core.analysis.subject import POINTS, Subject
from core.charts import figures, survival
from core.charts.curves import curve_of, interval_method
from core.charts.figures import Curve
from core.charts.probability_paper import probability_figure
from core.charts.quantities import HAZARD, SURVIVAL
from core.wording.sizes import interval_words, only_that
from core.wording.text import capitalized, family_name, listed, message, p_value, sentences
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Block, Result, Text, attempt
from pages.ui.pickers.estimator import pick_own_family
from pages.ui.pickers.formula import typed_in_use
from pages.ui.settings.controls import Settings
from pages.views import fit_table

from . import probability_plot, two_populations
from .lives import say_weibull

_METHOD = (
    "Families are ranked by Akaike's criterion (AIC). Those within 6 of the best, in AIC or in its "
    "form for small samples, are plausible, unless the data contradict them all. Burr and Chen "
    "never are, since their rank changes with the unit of time. The test of fit is Anderson and "
    "Darling's. "
    "The normal and the smallest extreme value allow lives below 0, so the headline's lives "
    "leave them out. Each row's intervals assume that its family is right, and B10 is the age by "
    "which 10% fail."
)
_BELOW_ZERO = core.Normal, core.SmallestExtremeValue
_DRAWN = 3
_SHOWN = {
    "ranking": "The best fits",
    "paper": "One family's probability plot",
    "populations": "Two populations",
}


def view(subject: Subject, settings: Settings) -> Result:
    source = subject.data
    assert source is not None
    shown = settings.choice("fit_view", "Show", _SHOWN, radio=True)
    if shown == "paper":
        return probability_plot.result_for(source, settings)
    if shown == "populations":
        return two_populations.result_for(source)
    return _ranking(source, settings)


def _ranking(source: DataSubject, settings: Settings) -> Result:
    if source.sample.failures == 0:
        return _without_failures(source, settings)
    ranking = source.ranking
    lives = [source.life(0.1), source.life(0.5)]
    beyond = any(life.estimate > source.sample.last_time for life in lives)
    further = source.remember(core.rank_fits, source.sample, _BELOW_ZERO, level=source.level)
    own, on_own, warnings = _with_own_family(source, settings)
    fits = sorted([*own, *ranking.fits, *further.fits], key=lambda each: each.aic)
    checks = {type(fit.model).__name__: check for fit in own if (check := ranking.check(fit))}
    rows = source.remember(_rows, source, fits, ranking.checks | further.checks | checks)
    drawn = dict.fromkeys([*own, *(each for each in fits if each.surface.coordinates.scale_free)])
    table, wanted = fit_table.fit_table(source, fits), bool(own or warnings)
    if beyond:
        warnings.append(
            f"The data end at {source.terms.when(source.sample.last_time)}, so a longer life is "
            f"an extrapolation."
        )
    if ranking.plausible:
        together = {
            name: source.within_reach(source.remember(ranking.life, share, source.level))
            for name, share in (("B10", 0.1), ("Median", 0.5))
        }
        rows = [*rows, {"Family": "All the plausible ones", **together}]
    if _has_two_populations(source):
        warnings.append("The data show two populations, so any one family is only a rough fit.")
    lasting, *hazards = _figures(source, list(drawn)[:_DRAWN])
    return Result(
        sentences(on_own or _say_families(source, further), say_weibull(source)),
        [_weibull_plot(source), lasting],
        "The points follow the line if a Weibull fits. On the right are the best fits, dotted "
        "past the data.",
        warnings,
        [
            Text(_say_lives(source, *lives)),
            *([table] if wanted else []),
            Table("Ranking of families", rows),
            *hazards,
        ],
        [
            _METHOD,
            fit_table.METHOD,
            survival.method(source),
            *(interval_method(each, f"{_name(each)}'s intervals") for each in ranking.fits[:1]),
        ],
        details=[
            *([] if wanted else [table]),
            *(Text(f"{_name(each)}: {text}") for each in further.fits for text in each.cautions()),
            *(Text(message(reason)) for reason in (ranking.failed | further.failed).values()),
        ],
    )


def _has_two_populations(source: DataSubject) -> bool:
    try:
        return source.populations.rejects(source.level)
    except core.CannotTell:
        return False


def _weibull_plot(source: DataSubject) -> Block:
    return attempt(lambda: probability_figure([source.estimated_by(fitted(core.Weibull))]))


def _figures(source: DataSubject, fits: list[core.Fit]) -> list[Block]:
    """A little past the data, where they part most."""
    last, log = source.until or 1.15 * source.sample.last_time, survival.crowded_early(source)
    first = source.sample.informed_range[0] / 2
    t = np.geomspace(first, last, POINTS) if log else np.linspace(0, last, POINTS + 1)[1:]
    styled = list(zip(fits, figures.SERIES[1:], strict=False))
    data, boxes = survival.data_curve(source, "The data", figures.SURVIVAL, source.until)
    # With late entry the data's curve is that of the units that reach its start.
    start = source.survival_curve.sample.first_entry
    later, known = np.append(start, t[t > start]), (0, source.sample.last_time)
    lasting = [
        Curve(_name(fit), later, fit.survival(later) / fit.survival(start), style, known=known)
        for fit, style in styled
    ]
    hazards = [Curve(_name(fit), t, fit.hazard(t), style, known=known) for fit, style in styled]
    with suppress(core.CannotTell):
        smooth = source.estimated_by(SPLINE)
        times = np.geomspace(*smooth.span, POINTS) if log else None
        hazards.insert(
            0, curve_of(smooth, "The data, smoothed", figures.SURVIVAL, core.Lifetime.hazard, times)
        )
    drawn: list[Block] = [
        replace(SURVIVAL.figure(source, [data, *lasting]), boxes=boxes, log_x=log)
    ]
    if not hazards:
        return drawn
    # A fit whose hazard explodes past the last failure would flatten all the others.
    within = [np.asarray(c.y)[np.asarray(c.x) <= source.sample.last_time].max() for c in hazards]
    explodes = max(np.max(curve.y) for curve in hazards) > 10 * np.median(within) and not log
    heights = (0, 4 * float(np.median(within))) if explodes else None
    return [*drawn, replace(HAZARD.figure(source, hazards), log_x=log, log_y=log, y_range=heights)]


def _name(fit: core.Fit) -> str:
    return family_name(type(fit.model))


def _contradicted(source: DataSubject) -> list[str]:
    return [
        n
        for n in source.ranking.contradicted
        if all(n in r.ranking.contradicted for r in source.roundings)
    ]


def _say_lives(subject: Subject, b10: core.Interval, median: core.Interval) -> str:
    known = [
        f"the {name} is **{subject.terms.amount(life.estimate)}**{interval_words(life)}"
        for name, life in (("B10", b10), (f"median {subject.words.life}", median))
        if not np.isnan(life.estimate)
    ]
    if not known:
        return f"**The data cannot tell the B10**{only_that(subject.terms, b10)}."
    said = f"{capitalized(listed(known))}."
    assert subject.data is not None
    if np.isnan(subject.data.observed_life(0.5).estimate) and not np.isnan(median.estimate):
        said += " A life that the data do not reach comes from all the plausible families."
    return said


def _say_families(source: DataSubject, further: core.Ranking) -> str:
    ranking, contradicted = source.ranking, _contradicted(source)
    if not ranking.fits:
        return "**No family can be fitted.**"
    best = _name(ranking.fits[0])
    if further.plausible and further.fits[0].aic < ranking.fits[0].aic:
        return (
            f"**The {_name(further.fits[0])} fits best,** but it allows lives below 0. The {best} "
            "is the best of the families that do not."
        )
    if best in contradicted:
        return f"**The {best} fits best, but the data contradict it.**"
    rivals = [_name(each) for each in ranking.plausible if _name(each) not in (best, *contradicted)]
    if len(rivals) > 3:
        return f"**The {best} fits best, but {len(rivals)} other families fit nearly as well.**"
    if rivals:
        verb = "is" if len(rivals) == 1 else "are"
        return f"**The {best} fits best,** and the {listed(rivals)} {verb} nearly as good."
    return f"**The {best} fits best.**"


def _rows(
    source: DataSubject, fits: list[core.Fit], checks: dict[str, core.Significance]
) -> list[Row]:
    """The familiar families first, and within each kind the best."""
    doubted = set(source.ranking.contradicted) - set(_contradicted(source))

    def check(name: str) -> str:
        if name not in checks:
            return "too few data"
        quoted, rejected = p_value(checks[name].pvalue), checks[name].rejects(source.level)
        return f"contradicted ({quoted})" if rejected and name not in doubted else quoted

    return [
        {
            "Family": _name(each),
            "AIC above best": round(each.aic - fits[0].aic, 1),
            "Test of fit": check(type(each.model).__name__),
            "B10": source.within_reach(each.life(0.1, source.level)),
            "Median": source.within_reach(each.life(0.5, source.level)),
        }
        for each in sorted(fits, key=lambda each: _name(each) not in FAMILIAR)
    ]


def _with_own_family(
    source: DataSubject, settings: Settings
) -> tuple[list[core.Fit], str, list[str]]:
    """Return the fit of the typed family if it is wanted, a sentence on it, and any warnings."""
    usual = typed_in_use(settings) is not None
    if not settings.switch("own_family", "Add a family of your own", usual):
        return [], "", []
    own = source.estimated_by(pick_own_family(settings))
    fit, refusal = fit_table.own_fit(own, with_lives=True)
    if fit is None:
        return [], "", [refusal]
    return [fit], fit_table.say_against_others(source, fit), own.cautions()


def _without_failures(source: DataSubject, settings: Settings) -> Result:
    shape = settings.slider("assumed_shape", "Assumed Weibull shape", 0.5, 6, 1, 0.1)

    def least(assumed: float, share: float) -> float:
        fit = source.remember(core.fit, source.sample, core.Weibull, fixed={"shape": assumed})
        return source.remember(fit.least_life, share, source.level)

    rows = [
        {
            "Assumed shape": each,
            "B10 at least": least(each, 0.1),
            "Median at least": least(each, 0.5),
        }
        for each in sorted({shape, 1.0, 2.0, 3.0})
    ]
    return Result(
        f"With no {source.words.failure}, no family can be fitted. If it is a Weibull of shape "
        f"{shape:g}, the B10 is **at least {source.terms.amount(least(shape, 0.1))}**, with "
        f"{source.confidence} confidence.",
        [Table("Lower limits", rows)],
        "The data cannot check the shape, and the limits rest on it.",
    )
