"""From what ratio of costs early replacement pays, for when nobody has given the costs."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..aging.functions import areas_under
from ..checks import FloatArray, as_floats, fraction
from ..estimation.estimate import Estimate
from ..estimation.limits import Ratio
from ..inference.aging.evidence import AgingEvidence
from ..models.lifetime import Lifetime
from ..numerics.logs import quiet
from .common import (
    ages_to_search,
    evidence_for,
    last_informed,
    lifetime_of,
    tail_is_seen,
    with_limits,
    with_wear,
)


@dataclass(frozen=True)
class BreakEven:
    """The least ratio of costs at which early replacement is worth while.

    Attributes
    ----------
    ratio : Ratio
        A failure's cost over a planned replacement's. It is infinite if no ratio is enough.
    age : float or None
        The best age at that ratio.
    saving : float
        The share of the cost that it then saves.
    tail_seen : bool
        If not, the cost of running to failure rests on extrapolation.
    """

    ratio: Ratio
    age: float | None
    saving: float
    tail_seen: bool
    _failed: FloatArray = field(repr=False, compare=False)
    _used: FloatArray = field(repr=False, compare=False)

    @quiet
    def saving_at(self, ratio: ArrayLike) -> FloatArray:
        """The share saved at each ratio of costs, by the best age for that ratio."""
        costs = self._failed + (1 - self._failed) / as_floats("ratio", ratio)[..., None]
        return np.asarray(np.maximum(1 - np.nanmin(costs / self._used, axis=-1), 0))


@quiet
def replacement_break_even(
    model: Lifetime | Estimate,
    saving: float = 0.05,
    *,
    level: float = 0.95,
    seed: int = 0,
    evidence: AgingEvidence | None = None,
) -> BreakEven:
    """How many planned replacements a failure must cost, for early replacement to pay.

    Replacing at T saves the share s once that ratio reaches S(T) / ((1 - s) U(T) - F(T)), where
    U(T) is the share of the mean life that is used by T. This is its least value over the ages
    that the data inform. With wear-out nearly any ratio above 1 saves something, so s is above 0.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    saving : float
        The share of the cost of running to failure that makes it worth while.
    level : float
        The confidence level.
    seed : int
        Of the random draws.
    evidence : AgingEvidence, optional
        As for `best_replacement`.

    Returns
    -------
    BreakEven

    Examples
    --------
    >>> from ..models.families import Weibull
    >>> print(round(replacement_break_even(Weibull(2.5, 1000)).ratio.estimate, 1))
    1.8
    """
    saving, level = fraction("saving", saving), fraction("level", level)
    model = with_wear(model, evidence_for(model, evidence, level, seed))
    ages = ages_to_search(lifetime_of(model))
    ages = ages[ages <= max(last_informed(model), ages[0])]

    def shares(drawn: Lifetime) -> tuple[FloatArray, FloatArray]:
        areas = areas_under(drawn, np.append(ages, np.inf))
        return -np.expm1(-drawn.cumulative_hazard(ages)), areas[..., :-1] / areas[..., -1:]

    def reciprocals(drawn: Lifetime) -> FloatArray:
        failed, used = shares(drawn)
        return np.asarray(np.fmax(((1 - saving) * used - failed) / (1 - failed), 0))

    own = reciprocals(lifetime_of(model))
    best = with_limits(model, own.max(), lambda drawn: reciprocals(drawn).max(-1), level, seed)
    return BreakEven(
        Ratio(best.estimate, best.lower, best.upper, level=level).inverted(),
        float(ages[own.argmax()]) if own.any() else None,
        saving,
        tail_is_seen(model),
        *shares(lifetime_of(model)),
    )
