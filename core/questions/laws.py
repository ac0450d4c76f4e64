"""Which distribution describes units that are alike: one family, or two populations."""

import numpy as np

from ..analysis.data_subject import DataSubject
from ..analysis.estimators import FAMILIAR, fitted
from ..charts.figures import Figure
from ..charts.populations import population_figures
from ..charts.probability_paper import probability_figure
from ..estimation.limits import Interval
from ..estimation.parametric.result import Fit
from ..estimation.significance import Significance
from ..inference.fit.ranking import Ranking
from ..inference.rounding import agreed
from ..models.families import Weibull
from ..wording.sizes import in_brackets
from ..wording.text import capitalized, listed, num, p_value, sentences
from .finding import Finding, Inquiry, status_of

_LEAST_FAILURES, _ENOUGH_TO_TEST = 3, 10


def find_populations(inquiry: Inquiry) -> Finding | None:
    batches = inquiry.loaded.batches
    if inquiry.units_differ or (batches and batches.pvalue < 1 - inquiry.subject.level):
        return None
    source, words = inquiry.everyone, inquiry.subject.words
    found = source.populations
    if not source.remember(found.supported, source.level):
        return None
    fit = found.fit
    share = source.remember(fit.interval, "share", level=source.level)
    lives = [
        source.within_reach(source.remember(fit.component_life, index, 0.5, source.level))
        for index in range(len(fit.components))
    ]
    first, *rest = (
        f"of {source.terms.amount(life.estimate)}{in_brackets(life)}"
        if life.estimate > 0
        else f"over {source.terms.amount(life.lower)}"
        for life in lives
    )
    others = (
        f", and the rest {rest[0]}." if rest else f". The rest show no sign of {words.failure}."
    )
    return Finding(
        status_of(True, found.rejects(inquiry.strict)),
        f"**There seem to be two populations.** {num(100 * share.estimate)}% of the {words.many}"
        f"{in_brackets(share, 100)} have a median {words.life} {first}{others}",
        lambda: population_figures(source, found)[1],
        inquiry.link_to_all("start", "fits", fit_view="populations"),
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
    names = {_name(fit) for each in source.roundings for fit in each.ranking.plausible}
    near = [fit for fit in ranking.fits if _name(fit) in names and not ranking.contradicts(fit)]
    near.sort(key=_familiarity)
    usable = next(iter(near), None)
    fit, link = usable or ranking.fits[0], inquiry.link_to_all("start", "fits")

    def picture() -> Figure:
        return probability_figure([source.estimated_by(fitted(type(fit.model)))])

    if usable:
        values = source.parameters_of(type(fit.model))
        said = sentences(
            _say_fit(source, fit, values),
            _say_what_the_shape_means(inquiry, fit, values),
            _say_rivals(source, fit, near),
            _say_weibull(source, fit),
            _say_b10(source),
        )
        numbers = {"family": _name(fit), "parameters": values, "plausible": [*map(_name, near)]}
        return Finding("measured", said, picture, link, numbers)
    checks = [_check_of(each.ranking, _name(fit)) for each in source.roundings]
    if not all(checks) or not (check := agreed(filter(None, checks))).rejects(source.level):
        return None
    return Finding(
        status_of(True, check.rejects(inquiry.strict)),
        f"**None of the usual distributions fits.** Even the nearest, the {_name(fit)}, is "
        f"contradicted ({p_value(check.pvalue)}), so do not extrapolate with one.",
        picture,
        link,
        {"family": None, "pvalue": check.pvalue},
    )


def _name(fit: Fit) -> str:
    return type(fit.model).__name__


def _check_of(ranking: Ranking, name: str) -> Significance | None:
    return next((ranking.check(fit) for fit in ranking.fits if _name(fit) == name), None)


def _familiarity(fit: Fit) -> int:
    return FAMILIAR.index(_name(fit)) if _name(fit) in FAMILIAR else len(FAMILIAR)


def list_parameters(source: DataSubject, values: dict[str, Interval]) -> str:
    """List a fit's parameters, but not a scale that lies far past the data."""
    sizes = []
    for name, value in values.items():
        if name != "scale":
            sizes.append(f"{name} {num(value.estimate)}{in_brackets(value)}")
        elif source.within_reach(value) is value:
            sizes.append(f"scale {source.terms.amount(value.estimate)}{in_brackets(value)}")
    return listed(sizes)


def _say_fit(source: DataSubject, fit: Fit, values: dict[str, Interval]) -> str:
    """Few readers could use the parameters of an unfamiliar family, so those are left out."""
    article = "An" if _name(fit)[0] in "AEIOU" else "A"
    with_sizes = f", with {list_parameters(source, values)}" if _name(fit) in FAMILIAR else ""
    if source.ranking.check(fit) and source.sample.failures >= _ENOUGH_TO_TEST:
        return f"**{article} {_name(fit)} fits**{with_sizes}."
    plausible = f"**{article} {_name(fit)} is plausible**{with_sizes}."
    return f"{plausible} The data are too few to test it well."


def _say_what_the_shape_means(inquiry: Inquiry, fit: Fit, values: dict[str, Interval]) -> str:
    """A Weibull can show a trend that the test for aging, which assumes less, leaves open."""
    if not isinstance(fit.model, Weibull) or "aging" in inquiry.found:
        return ""
    shape = values["shape"]
    if shape.lower <= 1 <= shape.upper:
        return ""
    way = "rises" if shape.estimate > 1 else "falls"
    return f"So the risk {way} if the Weibull is right."


def _say_rivals(source: DataSubject, fit: Fit, near: list[Fit]) -> str:
    rivals = [each for each in near if each is not fit]
    if not rivals:
        return "No other usual family comes near."
    names = [f"the {_name(each)}" for each in rivals]
    if _name(rivals[0]) == "Exponential":
        mean = source.within_reach(source.remember(rivals[0].mean_life, source.level))
        if mean.estimate > 0:
            names[0] += f" (mean {source.terms.amount(mean.estimate)})"
    if len(names) == 1:
        return f"{capitalized(names[0])} comes close."
    others = names[1] if len(names) == 2 else f"{len(names) - 1} others"
    return f"{capitalized(names[0])} and {others} come close."


def _say_weibull(source: DataSubject, fit: Fit) -> str:
    """Engineers look for the Weibull's parameters, even where another family fits better."""
    if isinstance(fit.model, Weibull):
        return ""
    sizes = list_parameters(source, source.parameters_of(Weibull))
    if source.is_contradicted(Weibull):
        return f"A Weibull does not fit; it would have {sizes}."
    return f"A Weibull would have {sizes}."


def _say_b10(source: DataSubject) -> str:
    """Give the B10 where so few failed that the curve itself does not reach it."""
    if source.observed_life(0.1).estimate >= 0 or np.isnan((b10 := source.life(0.1)).estimate):
        return ""
    return f"By extrapolation, the B10 is {source.terms.amount(b10.estimate)}{in_brackets(b10)}."
