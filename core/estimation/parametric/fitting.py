"""Maximum likelihood fits of a family."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...checks import CannotTell, FloatArray, InputError
from ...models.declared_family import DeclaredFamily
from ...models.family import Family, require_well_declared
from ...models.scipy_family import as_family
from ...numerics.differences import maximize_by_differences
from ...numerics.logs import quiet
from ...samples.identify import require_rate, require_shape
from ...samples.likelihood import Likelihood
from ...samples.sample import Sample, require_sample
from .declared.problem import DeclaredProblem
from .declared.result import DeclaredFit
from .declared.search import best_of_many_starts
from .problem import LikelihoodProblem
from .result import Fit, ZeroFailureFit, level_without_failure
from .search import LEAST_INFORMATION, searched
from .wrapped.limited_share import fit_limited_share
from .wrapped.threshold import fit_threshold

_AT_LIMIT = {
    "rise": "its hazard can only rise, and in these data it is level or falls.",
    "fall": "its hazard can only fall, and these data take it to its limit, the exponential.",
}


class AtLimit(CannotTell):
    """A family is refused because its best member is its limit, the exponential."""


@quiet
def fit(
    sample: Sample,
    family: type[Family],
    *,
    fixed: Mapping[str, float] | None = None,
    threshold: bool = False,
    cure: bool = False,
) -> Fit:
    """The maximum likelihood fit of a family, your own included, to any kind of sample.

    `fixed` holds parameters at known values. With the shape fixed, even a sample with no failure
    gives a lower limit on life.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    family : type
        A subclass of `Family`, such as `Weibull` or one from `family_from_formula`; or a SciPy
        distribution such as `scipy.stats.gengamma`, whose location stays at 0.
    fixed : mapping, optional
        Parameters with known values, by name.
    threshold : bool
        Add the parameter "threshold", an age before which nothing fails. It may come out below 0.
        Where the likelihood has no maximum, the refusal says why.
    cure : bool
        Add the parameter "share", the part of the units that can fail at all: a limited failure
        population, or cure model. The result is then a `MixtureFit`.

    Returns
    -------
    Fit

    Examples
    --------
    >>> from ...models.families import Weibull
    >>> result = fit(Sample([2, 3, 5, 8, 13, 21], [1, 1, 0, 1, 1, 0]), Weibull)
    >>> print(f"{result.model.shape:.5f} {result.model.scale:.4f}")
    1.13123 12.8497
    >>> unfailed = fit(Sample([500], [0], count=[20]), Weibull, fixed={"shape": 2})
    >>> print(f"{unfailed.life(0.1).lower:.0f}")
    419
    """
    likelihood = Likelihood.of(require_sample(sample))
    if threshold not in (True, False) or cure not in (True, False) or (threshold and cure):
        raise InputError("threshold and cure are each True or False, and a fit takes one of them.")
    if not (threshold or cure):
        return fit_with(sample, likelihood, family, fixed)
    problem = problem_for(sample, likelihood, family, fixed)
    method = f"A fit with a {'share' if cure else 'threshold'}"
    sample.require_failures(2, method)
    require_shape(sample, method, looks=3)
    return fit_threshold(problem) if threshold else fit_limited_share(problem)


@quiet
def fit_with(
    sample: Sample,
    likelihood: Likelihood,
    family: type[Family],
    fixed: Mapping[str, float] | None = None,
) -> Fit:
    """A plain `fit`, with a likelihood that several families can share."""
    problem = problem_for(sample, likelihood, family, fixed)
    if sample.failures == 0:
        position = level_without_failure(problem, 0.95)
        return ZeroFailureFit(
            problem.build(position), 0.0, problem, position, np.full((1, 1), np.inf)
        )
    problem = _with_options(problem, None)
    position, covariance = find_peak(problem)
    problem = _with_options(problem, position)
    loglik = problem.loglik(position) if sample.exact else problem.exact_loglik(position)
    if isinstance(problem, DeclaredProblem):
        return DeclaredFit(problem.build(position), loglik, problem, position, covariance)
    return Fit(problem.build(position), loglik, problem, position, covariance)


@quiet
def problem_for(
    sample: Sample, likelihood: Likelihood, family: type[Family], fixed: Mapping[str, float] | None
) -> LikelihoodProblem:
    """Raises the reason, if the family or the data allow no fit."""
    family = as_family(family)
    require_well_declared(family)
    if not isinstance(fixed, Mapping | None):
        raise InputError(f'fixed must map names to values, as in {{"shape": 2}}, not {fixed!r}.')
    problem = LikelihoodProblem(sample, likelihood, family, dict(fixed or {}))
    _require_estimable(problem)
    if issubclass(family, DeclaredFamily):
        return best_of_many_starts(problem)
    return problem if family.coordinates else searched(problem)


def _with_options(problem: LikelihoodProblem, position: FloatArray | None) -> LikelihoodProblem:
    options = {} if problem.fixed else problem.coordinates.options(problem.typical, position)
    return replace(problem, options=options) if options != problem.options else problem


def _require_estimable(problem: LikelihoodProblem) -> None:
    sample, name = problem.sample, problem.family.__name__
    method = f"The {name} fit"
    if problem.held_shape is None:
        sample.require_failures(1, method)
    if problem.coordinates.log_time:
        sample.require_log_time(method)
    if problem.likelihood.last_time == 0:
        raise CannotTell(f"{method} needs a time above 0, and every time here is 0.")
    if len(problem.names) == 1 or problem.fixed:
        require_rate(sample, method)
        return
    require_shape(sample, method)
    if sample.exact and problem.likelihood.failures[0][0] == problem.likelihood.last_time:
        raise CannotTell(
            f"{name} cannot be estimated: nothing fails before the last time, so the likelihood "
            "has no maximum. The exponential fit still gives a failure rate."
        )


def find_peak(problem: LikelihoodProblem) -> tuple[FloatArray, FloatArray]:
    """The maximum, and the inverse of the information there."""
    failures, coordinates = problem.sample.failures, problem.coordinates
    if isinstance(problem, DeclaredProblem):  # Its coordinates are already round about the maximum.
        size = len(problem.free)
        return np.zeros(size), np.eye(size) / failures

    def mean_logliks(positions: FloatArray) -> FloatArray:
        return problem.per_failure(problem.logliks(positions))

    starts = np.array(problem.starts())
    starts = starts[np.argsort(-mean_logliks(starts), kind="stable")]
    peaks = [maximize_by_differences(mean_logliks, each) for each in starts[: coordinates.hills]]
    clear = [
        peak
        for peak in peaks
        if peak.converged and np.linalg.eigvalsh(peak.information)[0] * failures > LEAST_INFORMATION
    ]
    best = max(clear, key=lambda peak: problem.loglik(peak.point), default=None)
    height = problem.loglik(best.point if best else starts[0])
    if height == -np.inf:
        reason = "its parameters overflow in this unit of time. Try another unit."
    elif coordinates.limit and not problem.fixed and height < _limit_loglik(problem):
        raise AtLimit(
            f"{problem.family.__name__} cannot be estimated: {_AT_LIMIT[coordinates.can_only]} "
            "Choose a family such as the Weibull."
        )
    elif best is None:
        reason = "its likelihood has no clear maximum for these data. Choose another family."
        if not coordinates.scale_free:
            reason += " It has no scale, so the unit of time matters."
    else:
        return best.point, np.linalg.inv(best.information * failures).astype(float)
    raise CannotTell(f"{problem.family.__name__} cannot be estimated: {reason}")


def _limit_loglik(problem: LikelihoodProblem) -> float:
    """The best that the family's limit does, and a little more."""
    assert problem.coordinates.limit is not None
    constant = LikelihoodProblem(problem.sample, problem.likelihood, problem.coordinates.limit, {})
    return constant.loglik(find_peak(constant)[0]) + 1e-9 * problem.sample.failures


@quiet
def fit_at_limit(sample: Sample, likelihood: Likelihood, family: type[Family]) -> Fit:
    """For a family that raised `AtLimit`.

    The model is the exponential in all but name, and the intervals still allow for a rise or a fall
    too slight to show in the data.
    """
    problem = LikelihoodProblem(sample, likelihood, family, {})
    assert problem.coordinates.limit is not None
    constant = fit_with(sample, likelihood, problem.coordinates.limit)
    level = np.log(constant.model.cumulative_hazard(problem.typical))
    position = np.array([level, *problem.coordinates.starts[0][:-1], 0.0])
    problem = _with_options(problem, position)
    spread = np.diag([1 / sample.failures, *np.ones(position.size - 1)])
    return Fit(problem.build(position), constant.loglik, problem, position, spread)
