"""Does stress only speed up the clock? The two things that a stress fit takes for granted."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize

from ...checks import CannotTell
from ...estimation.parametric.fitting import fit_with
from ...estimation.parametric.result import Fit
from ...estimation.regression.stress import StressFit
from ...estimation.significance import ChiSquare, Significance
from ...numerics.logs import quiet
from ...samples.likelihood import Likelihood
from ...samples.sample import Sample

_LEAST_FAILURES = 3


@dataclass(frozen=True)
class StressChecks:
    """The checks of a stress fit.

    Likelihood ratio tests. One is None if too few levels have the failures for it.

    Attributes
    ----------
    common_shape, relation : Significance or None
    own_fits : dict
        A fit for each level alone.
    """

    common_shape: Significance | None
    relation: Significance | None
    own_fits: dict[Any, Fit]
    """For each level with three or more failures, the family fitted to it alone."""


@quiet
def check_stress(fitted: StressFit) -> StressChecks:
    """Test one shape against a shape for each level, and the relation against free scales.

    Parameters
    ----------
    fitted : StressFit
        From `fit_stress`.

    Returns
    -------
    StressChecks
    """
    failing = {stress: (s, Likelihood.of(s)) for stress, s in fitted.groups.items() if s.failures}
    own = {}
    for stress, (sample, likelihood) in failing.items():
        with suppress(CannotTell):
            sample.require_failures(_LEAST_FAILURES, "A level's own fit")
            own[stress] = fit_with(sample, likelihood, fitted.family)
    shape = relation = None
    # With few failures a likelihood ratio runs high, so each is divided by about its mean over its
    # degrees of freedom, as in Bartlett's test.
    if len(own) > 1 and len(fitted.family.parameter_names()) > 1:
        gain = sum(each.loglik for each in own.values()) - _one_shape(
            fitted, [failing[s] for s in own]
        )
        excess = sum(2 / (failing[stress][0].failures - 1) for stress in own) / len(own)
        shape = ChiSquare.of(2 * gain / (1 + excess), len(own) - 1)
    with suppress(CannotTell):
        if (freedom := len(failing) - 1 - len(fitted.slopes)) > 0:
            gain = _one_shape(fitted, list(failing.values())) - fitted.loglik
            excess = (len(failing) + len(fitted.slopes) + 2) / (
                2 * sum(sample.failures for sample, _ in failing.values())
            )
            relation = ChiSquare.of(2 * gain / (1 + excess), freedom)
    return StressChecks(shape, relation, own)


def _one_shape(fitted: StressFit, levels: list[tuple[Sample, Likelihood]]) -> float:
    """The highest log-likelihood with one shape, and a free scale at each level."""
    name, sign = (fitted.family.coordinates and fitted.family.coordinates.shape) or ("", 0)
    if not name:
        return sum(fit_with(*level, fitted.family).loglik for level in levels)

    def minus_loglik(log_sigma: float) -> float:
        fixed = {name: float(np.exp(-sign * log_sigma))}
        return -sum(fit_with(*level, fitted.family, fixed).loglik for level in levels)

    bounds = np.log(fitted.sigma) + np.array([-4, 1])
    return -float(
        optimize.minimize_scalar(minus_loglik, bounds=bounds, options={"xatol": 1e-4}).fun
    )
