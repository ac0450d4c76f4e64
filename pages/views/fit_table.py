"""The table by which a paper sets a new family beside the usual ones."""

from collections.abc import Sequence

import numpy as np

import core
from core.analysis.data_subject import DataSubject
from core.wording.text import capitalized, family_name, message, num, sentences, with_limits
from pages.ui.frame.tables import Row, Table
from pages.ui.pickers.formula import YOUR_FAMILY
from pages.ui.server.deadline import SLOW_SECONDS

METHOD = (
    "The Kolmogorov-Smirnov (KS) and Anderson-Darling (AD) statistics are given only if every unit "
    "failed at a known time. Their usual p-values are wrong for a fitted family, so the test of "
    "fit uses simulation. BIC counts every unit. A typed family's limits are likelihood ratio "
    "limits. One that is 0 or open means that the data do not bound that parameter."
)
_TOO_SLOW = (
    "The fit of your family took too long, and was stopped. It is several times faster if you type "
    "F, S or H, and not a density, a hazard or a quantile function."
)
_DIGITS = {"Log-likelihood": 6, "AIC": 5, "BIC": 5}


def _parameters(fit: core.Fit, level: float) -> str:
    def shown(name: str, *values: float) -> str:
        # Makeham's k is often 1.00 to three digits.
        if isinstance(fit.model, core.Makeham) and name == "k" and values[0] < 1.1:
            return "k 1 + " + with_limits(*(value - 1 for value in values))
        return f"{name} {with_limits(*values)}"

    text = "; ".join(shown(n, *fit.interval(n, level=level).to_tuple()) for n in fit.parameters)
    if isinstance(fit.model, core.Makeham) and fit.model.per != 1:
        return f"{text}, with k per {num(fit.model.per)}"
    return text


def own_fit(own: DataSubject, *, with_lives: bool = False) -> tuple[core.Fit | None, str]:
    """Return a family's fit, or why there is none. A slow one must leave time for the rest."""
    try:
        with core.time_limit(0.7 * SLOW_SECONDS):
            fit = own.built
            assert isinstance(fit, core.Fit)
            fit.to_frame(level=own.level)
            if with_lives:
                fit.draw(1, np.random.default_rng(0))  # The first draw makes the posterior.
    except core.TooMuchWork:
        return None, _TOO_SLOW
    except core.InputError as error:
        return None, message(error)
    return fit, ""


def fit_table(source: DataSubject, fits: Sequence[core.Fit]) -> Table:
    """A row for each fit, from the lowest AIC to the highest."""
    rows: list[Row] = []
    for fit in sorted(fits, key=lambda each: each.aic):
        found = source.memory.keep(core.fit_statistics, fit)
        row = {
            "Family": family_name(type(fit.model)),
            "Parameters": source.memory.keep(_parameters, fit, source.level),
            "Log-likelihood": found.loglik,
            "AIC": found.aic,
            "BIC": found.bic,
        }
        if not np.isnan(found.kolmogorov_smirnov):
            row |= {"KS": found.kolmogorov_smirnov, "AD": found.anderson_darling}
        rows.append(row)
    return Table("Parameters and measures of fit", rows, digits_of=_DIGITS)


def in_a_sentence(fit: core.Fit) -> str:
    name = family_name(type(fit.model))
    return name.lower() if name == YOUR_FAMILY else f"the {name}"


def say_against_others(source: DataSubject, fit: core.Fit) -> str:
    """Set one fit against the best of the built-in families, and say if the data contradict it."""
    others = [each for each in source.ranking.fits if type(each.model) is not type(fit.model)]
    said, name = "", in_a_sentence(fit)
    if others:
        gap, best = fit.aic - others[0].aic, family_name(type(others[0].model))
        if abs(gap) < 2:
            said = f"{capitalized(name)} fits about as well as the {best}, the best of the others."
        elif gap < 0:
            said = (
                f"{capitalized(name)} fits better than the {best}, the next best, by {-gap:.1f} in "
                "AIC."
            )
        else:
            said = f"The {best} fits better than {name}, by {gap:.1f} in AIC."
    if not source.ranking.contradicts(fit):
        return said
    start = "Even so, the" if others and fit.aic < others[0].aic + 2 else "The"
    return sentences(said, f"**{start} data contradict {name}**, so its shape may mislead.")
