"""The records in a sequence of independent, identical lives."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..checks import FloatArray, InputError, whole
from ..numerics.incomplete_gamma import log_gamma_hazard, log_gamma_tails
from ..numerics.logs import log_minus_log, log_one_minus_exp
from .lifetime import Lifetime, LifetimeLike, OfCopies, as_lifetime

MOST_RECORDS = 1000


@dataclass(frozen=True)
class _Record(OfCopies):
    parent: Lifetime
    n: int
    k: int

    def _log_hazard_at_start(self) -> FloatArray:
        """There the parent's infinite hazard can meet a factor of 0."""
        return self._limit_at_start()


@dataclass(frozen=True)
class UpperRecord(_Record):
    """Its survival is the upper tail of a gamma distribution of shape n, at k H(t)."""

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        log_x = np.log(self.k) + self.parent.log_cumulative_hazard(t)
        early = (self.n - 1) * log_x - special.gammaln(self.n) if self.n > 1 else 0
        of_gamma = np.where(
            log_x < -40, early, log_gamma_hazard(self.n, np.exp(log_x.clip(max=700)))
        )
        return np.asarray(self.parent.log_hazard(t) + np.log(self.k) + of_gamma)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        log_x = np.log(self.k) + self.parent.log_cumulative_hazard(t)
        log_failed, log_survival = log_gamma_tails(self.n, log_x)
        return np.where(log_x > 600, log_x, log_minus_log(log_survival, log_failed))


@dataclass(frozen=True)
class LowerRecord(_Record):
    """Its share failed is the upper tail of a gamma distribution of shape n, at -k ln F(t)."""

    def _parent_logs(self, t: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the parent's ln S, ln F and ln(-ln F)."""
        log_cumulative = self.parent.log_cumulative_hazard(t)
        log_survival, log_failed = -np.exp(log_cumulative), log_one_minus_exp(log_cumulative)
        return log_survival, log_failed, log_minus_log(log_failed, log_survival)

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        log_survival, log_failed, log_reversed = self._parent_logs(t)
        log_x = np.log(self.k) + log_reversed
        # The hazard is the parent's times S / (-F ln F) times x g(x) / G(x), for the gamma's
        # density g and lower tail G. Far in the tail both factors are taken without cancelling.
        of_parent = np.where(log_survival < -40, 0, log_survival - log_failed - log_reversed)
        of_gamma = np.where(
            log_x < 0,
            np.log(self.n / special.hyp1f1(1, self.n + 1, np.exp(log_x.clip(max=0)))),
            self.n * log_x
            - np.exp(log_x)
            - special.gammaln(self.n)
            - log_gamma_tails(self.n, log_x)[0],
        )
        logs = self.parent.log_hazard(t) + of_parent + of_gamma
        return np.where(log_failed == -np.inf, -np.inf, logs)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        log_x = np.log(self.k) + self._parent_logs(t)[2]
        return log_minus_log(*log_gamma_tails(self.n, log_x))


def record(model: LifetimeLike, n: int, k: int = 1, *, lower: bool = False) -> Lifetime:
    """The n-th record in a sequence of independent lives (Dziubdziela and Kopociński, 1976).

    An upper record is a life that is longer than all before it, and the first life counts as the
    first record. The n-th upper record is also the age at the n-th failure of a unit that gets a
    minimal repair each time. A k-record follows the k-th longest life so far.

    Parameters
    ----------
    model : Lifetime or Estimate
        Of one life.
    n : int
        Which record, counted from the first.
    k : int
        The rank that is followed: 1 for ordinary records.
    lower : bool
        Whether to follow the shortest lives, and not the longest.

    Returns
    -------
    Lifetime

    Examples
    --------
    >>> from .families import Exponential
    >>> record(Exponential(1), n=2).hazard([1, 3])
    array([0.5 , 0.75])
    """
    if not isinstance(lower, bool | np.bool_):
        raise InputError(f"lower must be True or False, not {lower!r}.")
    kind = LowerRecord if lower else UpperRecord
    return kind(
        as_lifetime(model), whole("n", n, most=MOST_RECORDS), whole("k", k, most=MOST_RECORDS)
    )
