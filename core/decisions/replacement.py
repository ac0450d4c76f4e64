"""Age replacement (Barlow and Hunter, 1960): renew a unit when it fails or reaches an age."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from ..aging.functions import areas_under, mean_life, mean_life_up_to
from ..checks import FloatArray, as_times, fraction, positive
from ..estimation.estimate import Estimate
from ..estimation.limits import Interval
from ..inference.aging.evidence import AgingEvidence
from ..models.lifetime import Lifetime, LifetimeLike, working_at_start
from ..numerics.logs import quiet, shaped_like
from .common import (
    ages_to_search,
    evidence_for,
    last_informed,
    lifetime_of,
    tail_is_seen,
    with_limits,
    with_wear,
)

NEARLY_AS_GOOD = 0.02
_NO_SAVING = 1e-9


@dataclass(frozen=True)
class Replacement:
    """The best age at which to replace, and what it saves.

    Attributes
    ----------
    age : float or None
        None is never.
    cost_rate, run_to_failure_rate : float
        The long-run cost for each unit of time, at that age and with none.
    saving : Interval
        As a share of the second.
    near_best : tuple of float or None
        The ages that cost little more.
    beyond_data : bool
        Whether the age lies past the data.
    """

    age: float | None
    """None if running to failure is best."""
    cost_rate: float
    run_to_failure_rate: float
    saving: Interval
    """At that age, as a share of the cost of running to failure; from data, with limits."""
    near_best: tuple[float, float] | None = None
    """The ages around the best one that cost at most 2% more."""
    beyond_data: bool = False
    """Whether the age lies past the data, so that it is the extrapolation's and not theirs."""
    tail_seen: bool = True
    """If not, the cost of running to failure rests on extrapolation."""
    wear_shown: bool = True
    """False if the evidence on aging finds no age at which the hazard rises."""

    def agreed_with(self, others: Iterable["Replacement"]) -> "Replacement":
        """With limits on the saving that hold the others' too."""
        return replace(self, saving=self.saving.agreed_with(each.saving for each in others))

    @property
    def pays(self) -> bool:
        """Whether the data, or the model, show a saving."""
        return self.saving.lower > 0 and self.wear_shown and not self.beyond_data


@quiet
def replacement_cost_rate(
    model: LifetimeLike, age: ArrayLike, planned_cost: float, failure_cost: float
) -> FloatArray:
    """The long-run cost for each unit of time, at any ages, to about four digits.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    age : array_like
        Ages at which a unit is replaced.
    planned_cost : float
        Of a replacement before failure.
    failure_cost : float
        Of a replacement at failure, in all.

    Returns
    -------
    ndarray
        In the shape of `age`.
    """
    model = working_at_start(model)
    ages = as_times(age, allow_infinite=True)
    distinct, places = np.unique(ages, return_inverse=True)
    costs = _cycle_cost(
        model,
        distinct,
        positive("planned_cost", planned_cost),
        positive("failure_cost", failure_cost),
    )
    return shaped_like((costs / areas_under(model, distinct))[..., places.ravel()], ages)


def _cycle_cost(model: Lifetime, ages: FloatArray, planned: float, failure: float) -> FloatArray:
    failed = -np.expm1(-model.cumulative_hazard(np.minimum(ages, 1e300)))
    return np.asarray(planned + (failure - planned) * np.where(ages == np.inf, 1, failed))


@quiet
def best_replacement(
    model: Lifetime | Estimate,
    planned_cost: float,
    failure_cost: float,
    *,
    level: float = 0.95,
    seed: int = 0,
    evidence: AgingEvidence | None = None,
) -> Replacement:
    """The age that gives the lowest long-run cost, among all ages and never.

    `failure_cost` is the whole cost of a failure, the new unit included.

    Replacement pays only if `evidence` shows a rising hazard; for the spline it defaults to that of
    its sample. Where it shows wear-out, the spline's hazard is taken not to fall past the data.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    planned_cost : float
        Of a replacement before failure.
    failure_cost : float
        Of a replacement at failure, in all.
    level : float
        The confidence level.
    seed : int
        Of the random draws.
    evidence : AgingEvidence, optional
        From `aging_evidence`.

    Returns
    -------
    Replacement

    Examples
    --------
    >>> from ..models.families import Weibull
    >>> print(round(best_replacement(Weibull(2.5, 1000), 1, 5).age, 2))
    493.05
    """
    planned = positive("The planned cost", planned_cost)
    failure = positive("The cost of a failure", failure_cost)
    aging = evidence_for(model, evidence, fraction("level", level), seed)
    wear_shown = aging is None or aging.ends_rising or aging.trend == "hump"
    model = with_wear(model, aging)
    lifetime = lifetime_of(model)
    never = failure / float(mean_life(lifetime))
    ages = ages_to_search(lifetime)
    ages = np.union1d(ages, [lifetime.support[0] or ages[0]])

    def rate(at: FloatArray) -> FloatArray:
        return _cycle_cost(lifetime, at, planned, failure) / mean_life_up_to(lifetime, at)

    rates = rate(ages)
    best = int(np.argmin(rates))
    if failure <= planned or not rates[best] < never * (1 - _NO_SAVING):
        nothing = Interval(0.0, 0.0, 0.0, level=level)
        return Replacement(
            None, never, never, nothing, tail_seen=tail_is_seen(model), wear_shown=wear_shown
        )

    # The cost rises where the hazard's own cost passes the average so far.
    def slope(age: float) -> float:
        return float((failure - planned) * lifetime.hazard(age) - rate(np.array([age]))[0])

    low, high = ages[np.clip([best - 1, best + 1], 0, ages.size - 1)]
    age = (
        optimize.brentq(slope, low, high, xtol=1e-13 * high)
        if slope(low) < 0 < slope(high)
        else ages[best]
    )
    lowest = float(rate(np.array([age]))[0])

    def saving(drawn: Lifetime) -> FloatArray:
        both = replacement_cost_rate(drawn, [age, np.inf], planned, failure)
        return np.asarray(1 - both[..., 0] / both[..., 1])

    return Replacement(
        float(age),
        lowest,
        never,
        with_limits(model, 1 - lowest / never, saving, level, seed),
        _near_best(rate, ages, age),
        bool(age > last_informed(model)),
        tail_is_seen(model),
        wear_shown,
    )


def _near_best(
    rate: Callable[[FloatArray], FloatArray], ages: FloatArray, best: float
) -> tuple[float, float]:
    """Where the cost first passes its margin on either side of the best age."""
    ceiling = (1 + NEARLY_AS_GOOD) * rate(np.array([best]))[0]
    dearer = ages[rate(ages) > ceiling]

    def edge(far: float) -> float:
        found = optimize.brentq(
            lambda x: rate(np.array([x]))[0] - ceiling, best, far, xtol=1e-9 * far
        )
        return float(found)

    earlier, later = dearer[dearer < best], dearer[dearer > best]
    return (
        edge(earlier[-1]) if earlier.size else float(ages[0]) / (1 + NEARLY_AS_GOOD),
        edge(later[0]) if later.size else np.inf,
    )
