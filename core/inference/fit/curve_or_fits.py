"""The best that a sample says of a life or a share: by its curve if it can, or else by fits."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ...caching import cached_property
from ...checks import FloatArray, fraction
from ...estimation.batches import widened
from ...estimation.estimate import Estimate
from ...estimation.limits import Interval, for_each
from ...estimation.nonparametric.kaplan_meier import KaplanMeier, kaplan_meier
from ...models.lifetime import Lifetime
from ...numerics.logs import quiet
from ...samples.sample import Sample
from .ranking import Ranking, rank_fits


@dataclass(frozen=True, eq=False)
class CurveOrFits(Estimate):
    """Kaplan-Meier's answers where the data bound them, and the plausible families' elsewhere.

    A curve that starts late never borrows, since the families speak of units from new.

    Attributes
    ----------
    sample : Sample
    curve : KaplanMeier
    level : float
        The confidence level at which a test of fit rules a family out.
    """

    sample: Sample
    curve: KaplanMeier
    level: float = 0.95
    has_draws: ClassVar = False
    interval_method: ClassVar = "the survival curve's, or else the span of the plausible families'"

    @cached_property
    def ranking(self) -> Ranking:
        return rank_fits(self.sample, level=self.level)

    @property
    def model(self) -> Lifetime:
        return self.curve.model

    def survival(self, t: ArrayLike) -> FloatArray:
        return np.asarray(self.reliability(t).estimate)

    @quiet
    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return np.asarray(0 - np.log(self.survival(t)))

    def quantile(self, p: ArrayLike) -> Any:
        return self.life(p).estimate

    def borrows_life(self, p: float, level: float = 0.95) -> bool:
        """Whether that life comes from the families, as the curve does not bound it."""
        life = self.curve.life(p, level)
        return not (life.lower > 0 and life.upper < np.inf) and self._can_borrow()

    def borrows_reliability(self, t: float) -> bool:
        """Whether that share comes from the families, as the curve ends before t."""
        return bool(np.isnan(self.curve.reliability(t).estimate)) and self._can_borrow()

    def _can_borrow(self) -> bool:
        return self.curve.sample.first_entry == 0 and bool(self.ranking.plausible)

    def life(self, p: ArrayLike, level: float = 0.95) -> Interval:
        return self._life(p, level, level)

    def least_life(self, p: ArrayLike, level: float = 0.95) -> float:
        return self._life(p, self._two_sided(level), level).lower

    def _life(self, p: ArrayLike, level: float, chosen_at: float) -> Interval:
        def limits(share: float) -> ArrayLike:
            if not self.borrows_life(share, chosen_at):
                return self.curve.life(share, level).to_tuple()
            life = self.ranking.life(share, level)
            return widened(life, float(self.curve.widening(life.estimate, level))).to_tuple()

        return for_each("p", p, limits, level)

    def reliability(self, t: ArrayLike, level: float = 0.95) -> Interval:
        def limits(age: float) -> ArrayLike:
            if not self.borrows_reliability(age):
                return self.curve.reliability(age, level).to_tuple()
            share = self.ranking.reliability(age, level)
            if (factor := float(self.curve.widening(age, level))) == 1:
                return share.to_tuple()
            with np.errstate(divide="ignore"):
                hazard = Interval(*-np.log(share.to_tuple()))
            return np.asarray(np.exp(-np.array(widened(hazard, factor).to_tuple())))

        return for_each("t", t, limits, level)

    def mean_life(self, level: float = 0.95, horizon: float | None = None) -> Interval:
        return self.curve.mean_life(level, horizon)


def curve_or_fits(sample: Sample, *, level: float = 0.95) -> CurveOrFits:
    """An estimate that reads the survival curve, and falls back on fits where that gives out.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    level : float
        The confidence level at which a test of fit rules a family out.

    Returns
    -------
    Estimate
        Where Kaplan-Meier's curve does not bound a life or reach an age, the answer is that of
        `rank_fits`. `.borrows_life(p)` and `.borrows_reliability(t)` say when.

    Examples
    --------
    >>> found = curve_or_fits(Sample([410, 640, 700, 820, 900, 980, 1100, 1250, 1400, 1700]))
    >>> found.borrows_life(0.5), found.borrows_life(0.1)
    (False, True)
    """
    return CurveOrFits(sample, kaplan_meier(sample), fraction("level", level))
