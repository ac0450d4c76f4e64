"""What the decisions share: a model or an estimate, and a search over its ages."""

from collections.abc import Callable

import numpy as np

from ..checks import CannotTell, FloatArray
from ..estimation.bands import band
from ..estimation.estimate import Estimate
from ..estimation.limits import Interval
from ..estimation.regression.cox_curve import CoxCurve, SplineAtFactors
from ..estimation.repairs.power_law import PowerLaw
from ..estimation.repairs.smooth_rate import SmoothRate
from ..estimation.spline.hazard import SplineHazard
from ..estimation.system import EstimatedSystem
from ..inference.aging.aging_size import HazardTrend, hazard_trend
from ..inference.aging.evidence import AgingEvidence, aging_evidence
from ..models.grids import checking_grid
from ..models.lifetime import Lifetime, working_at_start

_NEARLY_ALL_FAILED = 0.1
_NOT_OF_LIKE_LIVES = (CoxCurve, SplineAtFactors, PowerLaw, SmoothRate, EstimatedSystem)


def lifetime_of(model: Lifetime | Estimate) -> Lifetime:
    lifetime = working_at_start(model)
    if lifetime.truncated:
        raise CannotTell(
            "A decision needs the whole lifetime, and the kernel estimate ends early. Use the "
            "spline estimate or a fitted family."
        )
    return lifetime


def evidence_for(
    model: Lifetime | Estimate, given: AgingEvidence | None, level: float, seed: int
) -> AgingEvidence | HazardTrend | None:
    """What a decision must agree with. A family brings its own shape, and the spline does not."""
    if given is None and isinstance(model, _NOT_OF_LIKE_LIVES):
        return hazard_trend(model, level=level)
    if given is None and isinstance(model, SplineHazard):
        return aging_evidence(model.sample, level=level, seed=seed, brief=True)
    return given


def with_wear(
    model: Lifetime | Estimate, aging: AgingEvidence | HazardTrend | None
) -> Lifetime | Estimate:
    """Where wear-out is shown, an estimate's hazard is taken not to fall past the data."""
    if isinstance(model, Estimate) and aging and aging.ends_rising:
        return model.continued(0.0)
    return model


def last_informed(model: Lifetime | Estimate) -> float:
    """The last age that the data inform; infinite for a model that is not from data."""
    if isinstance(model, Estimate):
        return model.sample.informed_range[1]
    return (lifetime_of(model).observed_range or (0, np.inf))[1]


def tail_is_seen(model: Lifetime | Estimate) -> bool:
    """Whether so few units outlast the data that a mean life owes little to extrapolation."""
    last = last_informed(model)
    return bool(last == np.inf or lifetime_of(model).survival(last) < _NEARLY_ALL_FAILED)


def ages_to_search(model: Lifetime) -> FloatArray:
    """A best age lies between two neighbours. For an estimate they reach past its data too."""
    ages, start = checking_grid(model), model.support[0]
    if model.observed_range is not None:
        outside = (
            (ages[0] - start) * np.geomspace(1e-4, 1, 40),
            (ages[-1] - start) * np.geomspace(1, 100, 100),
        )
        ages = np.union1d(ages, start + np.concatenate(outside))
    return np.asarray(ages[model.cumulative_hazard(ages) < 40])


def with_limits(
    model: Lifetime | Estimate,
    value: float,
    function: Callable[[Lifetime], FloatArray],
    level: float,
    seed: int,
) -> Interval:
    """A value with the limits of the same function over an estimate's draws, if it has any."""
    if not isinstance(model, Estimate):
        return Interval(value, value, value, level=level)
    found = band(model, function, level=level, seed=seed, vectorized=True)
    return Interval(
        value, min(float(found.lower), value), max(float(found.upper), value), level=level
    )
