"""Percent failed on probability paper, with the groups together."""

from contextlib import suppress

import core
from core.analysis.data_subject import DataSubject, groups_of
from core.analysis.estimators import Estimator, fitted, known_shape
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.curves import interval_method
from core.charts.probability_paper import PAPERS, fit_of, probability_figure
from core.questions.laws import list_parameters
from core.wording.sizes import interval_words
from core.wording.text import family_name, listed, p_value, plain, sentences, with_limits
from pages.ui.frame.view import Result, Text
from pages.ui.pickers.estimator import FITS
from pages.ui.settings.controls import Settings
from pages.views.start import other_tools


def result_for(subject: DataSubject, settings: Settings) -> Result:
    estimator = _pick_estimator(subject, settings)
    family = estimator.family
    assert family is not None
    sources = [each.estimated_by(estimator) for each in _groups(subject)]
    drawn, left_out = sources[: len(figures.SERIES)], len(sources) - len(figures.SERIES)
    figure = probability_figure(sources)
    fit = fit_of(sources[0])
    tables = (
        [other_tools.table(sources[0], fit)]
        if fit and family in PAPERS and not estimator.varied
        else []
    )
    return Result(
        sentences("" if estimator.varied else _say_check(drawn, family), _say_fit(sources[0], fit)),
        [figure],
        "Points that follow their line agree with the fit.",
        [
            f"{left_out} more groups are not drawn." if left_out > 0 else "",
            *sources[0].cautions(),
            _doubt_about_shape(sources[0], fit),
        ],
        [*tables, Text(other_tools.WHICH_TOOL)] if tables else [],
        method=[
            "A point stands at the middle of each Kaplan-Meier step, or the end of each of "
            "Turnbull's stretches. Points that follow their line fit the family, and parallel "
            "lines share a shape. Lines are maximum likelihood fits, and shading is a "
            f"{subject.confidence} band.",
            interval_method(fit) if fit else "",
            other_tools.METHOD if tables else "",
        ],
        names_its_groups=len(sources) > 1,
    )


def _pick_estimator(subject: Subject, settings: Settings) -> Estimator:
    """The sidebar's own, if that is of the family chosen here."""
    in_sidebar = settings.get("estimate") or ""
    labels = {code: family_name(family) for code, family in FITS.items()}
    code = settings.choice(
        "paper", "Family", labels, in_sidebar if in_sidebar in FITS else "weibull"
    )
    if subject.estimator.family is FITS[code] and subject.estimator.varied:
        return subject.estimator
    if (
        code == "weibull"
        and (shape := settings.optional_number("assumed_shape", "Known shape")) is not None
    ):
        return known_shape(shape)
    return fitted(FITS[code])


def _groups(source: DataSubject) -> list[DataSubject]:
    """The subject first, and then the other groups of its data set."""
    every = groups_of(source)
    others = [each for each in every if each.sample is not source.sample]
    return [source, *others] if len(others) < len(every) else [source]


def _say_check(sources: list[DataSubject], family: type[core.Family]) -> str:
    subject, checked = sources[0], {}
    for source in sources:
        with suppress(core.CannotTell):
            checked[source.label] = source.test_of_fit(family)
    contradicted = [
        plain(label)
        for label, test in checked.items()
        if test.among(len(checked)).rejects(subject.level)
    ]
    name = family_name(family)
    if not checked:
        text = f"There are too few {subject.words.failure}s to check a {name}."
    elif len(checked) == 1:
        ((label, test),) = checked.items()
        verb = "contradict" if contradicted else "do not contradict"
        whose = f" for {plain(label)}" if len(sources) > 1 else ""
        text = f"**The data {verb} a {name}**{whose} ({p_value(test.pvalue)})."
    elif contradicted:
        text = f"**The data contradict a {name}** for {listed(contradicted)}."
    else:
        text = f"**No group contradicts a {name}**, of the {len(checked)} that can be checked."
    return text


def _doubt_about_shape(source: DataSubject, fit: core.Fit | None) -> str:
    with suppress(core.CannotTell):
        if fit and fit.surface.fixed:
            free = source.remember(core.fit, source.sample, core.Weibull)
            shape = free.interval("shape", level=source.level)
            if not shape.lower <= fit.parameters["shape"] <= shape.upper:
                return (
                    f"The data contradict that shape: they give {with_limits(*shape.to_tuple())}."
                )
    return ""


def _say_fit(source: DataSubject, fit: core.Fit | None) -> str:
    if fit is None:
        return ""
    values = list_parameters(
        source,
        {
            each: source.remember(fit.interval, each, level=source.level)
            for each in fit.parameters
            if each not in fit.surface.fixed
        },
    )
    if not fit.surface.fixed:
        name = f"{source.estimator.label}: the" if source.estimator.varied else "The"
        whose = f" to {plain(source.label)}" if source.chosen_part else ""
        return f"{name} fit{whose} has {values}." if values else ""
    of_group = f" of {plain(source.label)}" if source.chosen_part else ""
    given, b10 = (
        f"If the shape{of_group} is {fit.parameters['shape']:g}",
        source.remember(fit.life, 0.1, source.level),
    )
    if not source.sample.failures:
        least = source.terms.amount(b10.lower)
        return f"{given}, the B10 is **at least {least}**, with {source.confidence} confidence."
    return sentences(
        f"{given}, the B10 is **{source.terms.amount(b10.estimate)}**{interval_words(b10)}.",
        f"The fit has {values}." if values else "",
        "The limits rest on that shape.",
    )
