"""Which law describes units that are alike: one family, or two populations."""

import numpy as np

import core
from pages.ui.analysis.subject import DataSubject
from pages.ui.pickers.estimator import fitted
from pages.ui.wording.sizes import in_brackets, within_reach
from pages.ui.wording.text import listed, num, p_value, sentences
from pages.views.start import probability_plot, two_populations

from .finding import Finding, Inquiry, status_of

_LEAST_FAILURES, _ENOUGH_TO_TEST = 3, 10
# Of those that will do, the first stands for the rest.
_FAMILIAR = ("Weibull", "Exponential", "Lognormal", "Gamma", "Loglogistic")


def find_populations(inquiry: Inquiry) -> Finding | None:
    if inquiry.units_differ:
        return None
    source, words = inquiry.everyone, inquiry.subject.words
    found = source.populations
    if not source.remember(found.supported, source.level):
        return None
    fit = found.fit
    share = source.remember(fit.interval, "share", level=source.level)
    lives = [
        within_reach(source, source.remember(fit.component_life, index, 0.5, source.level))
        for index in range(len(fit.components))
    ]
    first, *rest = (
        f"of {source.amount(life.estimate)}{in_brackets(life)}"
        if life.estimate > 0
        else f"over {source.amount(life.lower)}"
        for life in lives
    )
    others = (
        f", and the rest {rest[0]}." if rest else f". The rest show no sign of {words.failure}."
    )
    return Finding(
        status_of(True, found.rejects(inquiry.strict)),
        f"**There seem to be two populations.** {num(100 * share.estimate)}% of the {words.many}"
        f"{in_brackets(share, 100)} have a median {words.life} {first}{others}",
        two_populations.figures_of(source, found)[1],
        inquiry.link_to_all("start", "populations"),
        {"pvalue": found.pvalue, "share": share, "medians": lives},
    )


def find_law(inquiry: Inquiry) -> Finding | None:
    source = inquiry.everyone
    if inquiry.units_differ or "populations" in inquiry.found:
        return None
    ranking = source.ranking
    if source.sample.failures < _LEAST_FAILURES or "Weibull" in ranking.failed:
        return None
    # Rounding can put the right family far behind in AIC, so every way of rounding counts.
    names = {_name(fit) for each in source.readings for fit in each.ranking.plausible}
    near = [fit for fit in ranking.fits if _name(fit) in names and not ranking.contradicts(fit)]
    near.sort(key=_familiarity)
    usable = next(iter(near), None)
    fit, link = usable or ranking.fits[0], inquiry.link_to_all("start", "fits")
    picture = probability_plot.figure_of([source.estimated_by(fitted(type(fit.model)))])
    if usable:
        alike = [f for each in source.readings for f in each.ranking.fits if _name(f) == _name(fit)]
        values = {
            name: core.agreed(source.remember(f.interval, name, level=source.level) for f in alike)
            for name in fit.parameters
        }
        said = sentences(
            _say_fit(source, fit, values), _say_rivals(source, fit, near), _say_b10(source)
        )
        numbers = {"family": _name(fit), "parameters": values, "plausible": [*map(_name, near)]}
        return Finding("measured", said, picture, link, numbers)
    checks = [_check_of(each.ranking, _name(fit)) for each in source.readings]
    if not all(checks) or not (check := core.agreed(filter(None, checks))).rejects(source.level):
        return None
    return Finding(
        status_of(True, check.rejects(inquiry.strict)),
        f"**None of the usual distributions fits.** Even the nearest, the {_name(fit)}, is "
        f"contradicted ({p_value(check.pvalue)}), so do not extrapolate with one.",
        picture,
        link,
        {"family": None, "pvalue": check.pvalue},
    )


def _name(fit: core.Fit) -> str:
    return type(fit.model).__name__


def _check_of(ranking: core.Ranking, name: str) -> core.Significance | None:
    return next((ranking.check(fit) for fit in ranking.fits if _name(fit) == name), None)


def _familiarity(fit: core.Fit) -> int:
    return _FAMILIAR.index(_name(fit)) if _name(fit) in _FAMILIAR else len(_FAMILIAR)


def _say_fit(source: DataSubject, fit: core.Fit, values: dict[str, core.Interval]) -> str:
    """Without a scale that lies far past the data, or parameters that few could read."""
    sizes = [
        f"{name} {(source.amount if name == 'scale' else num)(each.estimate)}{in_brackets(each)}"
        for name, each in values.items()
        if _name(fit) in _FAMILIAR and (name != "scale" or within_reach(source, each) is each)
    ]
    article = "An" if _name(fit)[0] in "AEIOU" else "A"
    with_sizes = f", with {listed(sizes)}" if sizes else ""
    if source.ranking.check(fit) and source.sample.failures >= _ENOUGH_TO_TEST:
        return f"**{article} {_name(fit)} fits**{with_sizes}."
    plausible = f"**{article} {_name(fit)} is plausible**{with_sizes}."
    return f"{plausible} The data are too few to test it well."


def _say_rivals(source: DataSubject, fit: core.Fit, near: list[core.Fit]) -> str:
    rivals = [each for each in near if each is not fit]
    if not rivals:
        return "No other usual family comes near."
    names = [f"the {_name(each)}" for each in rivals]
    if _name(rivals[0]) == "Exponential":
        mean = within_reach(source, source.remember(rivals[0].mean_life, source.level))
        names[0] += f" (mean {source.amount(mean.estimate)})" * bool(mean.estimate > 0)
    names[1:] = [f"{len(names) - 1} others"] if names[2:] else names[1:]
    return f"{listed(names).replace('t', 'T', 1)} {'come' if names[1:] else 'comes'} close."


def _say_b10(source: DataSubject) -> str:
    """Where so few failed that the curve itself gives none."""
    if source.survival_curve.quantile(0.1) >= 0 or source.sample.first_entry:
        return ""
    b10 = within_reach(source, source.remember(source.ranking.life, 0.1, source.level))
    if np.isnan(b10.estimate):
        return ""
    return f"By extrapolation, the B10 is {source.amount(b10.estimate)}{in_brackets(b10)}."
