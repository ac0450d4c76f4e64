"""Whether a sample holds two populations, and no single family explains it as well."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import stats

from ...checks import CannotTell
from ...estimation.parametric.fitting import fit_with, problem_for
from ...estimation.parametric.problem import LikelihoodProblem
from ...estimation.parametric.result import Fit
from ...estimation.parametric.wrapped.limited_share import fit_limited_share
from ...estimation.parametric.wrapped.mixture import mixture_of
from ...estimation.parametric.wrapped.result import MixtureFit
from ...estimation.parametric.wrapped.threshold import fit_threshold
from ...estimation.significance import Significance
from ...models.families import FITTED_FAMILIES, Weibull
from ...models.family import Family
from ...models.location_scale import Normal, SmallestExtremeValue
from ...numerics.logs import quiet
from ...samples.likelihood import Likelihood
from ...samples.sample import Sample, require_sample
from ..rounding import agreed, as_recorded
from .goodness import check_fit

_LEAST_FAILURES = 5
_USUAL: tuple[type[Family], ...] = (*FITTED_FAMILIES, Normal, SmallestExtremeValue)


@dataclass(frozen=True)
class Populations(Significance):
    """The test for two populations, with the fits that it compared.

    Attributes
    ----------
    statistic : float
        Twice the gain in log-likelihood of `fit` over `single`.
    pvalue : float
        It allows for the two kinds of fit that were tried.
    fit : MixtureFit
        The better supported: two populations that fail, or one that does and one that never will.
    single : Fit
        The single population that comes nearest to it.
    """

    fit: MixtureFit
    single: Fit

    def supported(self, level: float = 0.95) -> bool:
        """Whether two populations are found, and the test of fit does not contradict `fit`."""
        if not self.rejects(level):
            return False
        with suppress(CannotTell):
            return not check_fit(self.fit).rejects(level)
        return True


def _singles(base: LikelihoodProblem) -> Iterator[Fit]:
    """A family with no scale is left out, since its fit changes with the unit of time."""
    for each in dict.fromkeys((base.family, *_USUAL)):
        if each is base.family or (each.coordinates and each.coordinates.scale_free):
            with suppress(CannotTell):
                yield fit_with(base.sample, base.likelihood, each)
    with suppress(CannotTell):
        yield fit_threshold(base, as_rival=True)


def _gain(found: MixtureFit, single: Fit) -> float:
    return max(2 * (found.loglik - single.loglik), 0)


def _log_pvalue(found: MixtureFit, single: Fit) -> float:
    """Of one fit's gain over one single law.

    For a share that never fails, the null lies on a bound (Self and Liang, 1987). For a mixture the
    degrees of freedom are twice the further parameters: six for two Weibulls against one, as
    McLachlan (1987) found for normals.
    """
    gain, own = _gain(found, single), len(found.components[0].parameters)
    if len(found.components) == 1:
        return float(stats.norm.logsf(np.sqrt(gain))) if gain > 1e-6 else 0.0
    freedom = 2 * max(len(found.parameters) - max(len(single.parameters), own), 1)
    logs = float(stats.chi2.logsf(gain, freedom))
    return logs if logs > -np.inf else float(np.log(2) + stats.chi2.logpdf(gain, freedom))


def _tested(sample: Sample, family: type[Family]) -> Populations:
    """Each kind of fit must beat every single law, and the kind that does so best is kept."""
    likelihood = Likelihood.of(sample)
    base, pairs, refusals = problem_for(sample, likelihood, family, None), [], []
    singles = sorted(_singles(base), key=lambda each: each.aic)
    for fitter in (mixture_of, fit_limited_share):
        try:
            found = fitter(base)
            pairs.append((found, max(singles, key=partial(_log_pvalue, found))))
        except CannotTell as error:
            refusals.append(error)
    if not pairs:
        raise refusals[0]
    pair = min(pairs, key=lambda pair: _log_pvalue(*pair))
    return Populations(_gain(*pair), float(np.exp(_log_pvalue(*pair))), *pair).among(2)


@quiet
def two_populations(sample: Sample, family: type[Family] = Weibull) -> Populations:
    """Test whether a sample holds two populations, such as weak units among sound ones.

    A mixture of two, and a share that can fail, are each set against every single law: each
    of the usual families, and `family` with a threshold. So a lognormal, whose hazard also has a
    hump, is not taken for two Weibulls. Times that tie on a grid are read as intervals.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    family : type
        That of each population.

    Returns
    -------
    Populations

    Examples
    --------
    >>> weak, strong = Weibull(2, 10).random_times(20), Weibull(5, 100).random_times(80)
    >>> [two_populations(Sample(lives)).rejects() for lives in ([*weak, *strong], strong)]
    [True, False]
    """
    require_sample(sample).require_failures(_LEAST_FAILURES, "The test for two populations")
    return agreed(_tested(each, family) for each in as_recorded(sample))
