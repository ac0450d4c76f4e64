"""The k-th failure among n independent, identical units."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..checks import FloatArray, whole
from ..numerics.logs import log_minus_log, log_one_minus_exp, quiet
from .lifetime import Lifetime, LifetimeLike, OfCopies, as_lifetime

MOST_UNITS = 100_000


@quiet
def binomial_tail(
    most: int, n: int, log_p: FloatArray, log_q: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Three figures on the lower tail of J ~ Binomial(n, p), with q = 1 - p.

    They are ln P(J <= most), ln of that over P(J = most), and the mean of most - J given J <= most.

    Far in the tail the terms fall geometrically, and summing them keeps every digit.
    """
    log_last = special.gammaln(n + 1) - special.gammaln(most + 1) - special.gammaln(n - most + 1)
    log_last = log_last + (most * log_p if most else 0) + (n - most) * log_q
    p, q, odds = np.exp(log_p), np.exp(log_q), np.exp(log_q - log_p)
    far = (odds * most / (n - most + 1) < 0.2) | ((log_last < -500) & (most < n * p))
    log_tail = np.zeros_like(p)
    log_tail[~far] = np.log(special.betainc(n - most, most + 1, q[~far]))
    log_ratio = log_tail - log_last
    shortfall = most * q - (n - most) * p * -np.expm1(-log_ratio)
    odds = odds[far]
    term, total, moment = np.ones_like(odds), np.zeros_like(odds), np.zeros_like(odds)
    for step in range(1, most + 1):
        term *= odds * ((most - step + 1) / (n - most + step))
        total += term
        moment += step * term
        if not (term > 1e-18 * total).any():
            break
    log_ratio[far], shortfall[far] = np.log1p(total), moment / (1 + total)
    log_tail[far] = log_last[far] + log_ratio[far]
    return log_tail, log_ratio, shortfall


@dataclass(frozen=True)
class OrderStatistic(OfCopies):
    parent: Lifetime
    k: int
    n: int

    def _parent_logs(self, t: FloatArray) -> tuple[FloatArray, FloatArray]:
        """ln F and ln S of the parent."""
        log_cumulative = self.parent.log_cumulative_hazard(t)
        return log_one_minus_exp(log_cumulative), -np.exp(log_cumulative)

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        # Given that it works, the system is one failure from its end with probability 1 / ratio.
        log_ratio = binomial_tail(self.k - 1, self.n, *self._parent_logs(t))[1] if self.k > 1 else 0
        return np.asarray(self.parent.log_hazard(t) + np.log(self.n - self.k + 1) - log_ratio)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        if self.k == 1:
            return np.asarray(self.parent.log_cumulative_hazard(t) + np.log(self.n))
        log_failed, log_alive = self._parent_logs(t)
        return log_minus_log(
            binomial_tail(self.k - 1, self.n, log_failed, log_alive)[0],
            binomial_tail(self.n - self.k, self.n, log_alive, log_failed)[0],
        )

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        alive, failed = np.exp(-np.exp(log_cumulative)), -np.expm1(-np.exp(log_cumulative))
        rest = self.n - self.k + 1
        of_part = log_minus_log(
            np.log(special.betaincinv(rest, self.k, alive)),
            np.log(special.betaincinv(self.k, rest, failed)),
        )
        return self._mended(self.parent.time_at_log_cumulative_hazard(of_part), log_cumulative)

    def _elasticity(self, t: FloatArray) -> FloatArray:
        if self.k == 1:
            return self.parent.elasticity(t)
        log_failed, log_alive = self._parent_logs(t)
        shortfall = binomial_tail(self.k - 1, self.n, log_failed, log_alive)[2]
        gain = np.exp(np.log(t) + self.parent.log_hazard(t) - log_failed + np.log(shortfall))
        return self.parent.elasticity(t) + gain


def order_statistic(model: LifetimeLike, k: int, n: int) -> Lifetime:
    """The k-th failure among n units: the life of a system that needs n - k + 1 of its n parts.

    Parameters
    ----------
    model : Lifetime or Estimate
        Of one part.
    k : int
        Which failure, counted from the first.
    n : int
        The number of parts.

    Returns
    -------
    Lifetime

    Examples
    --------
    >>> from .families import Exponential
    >>> order_statistic(Exponential(2), k=1, n=3).hazard([1])
    array([6.])
    """
    model = as_lifetime(model)
    n = whole("n", n, most=MOST_UNITS)
    return OrderStatistic(model, whole("k", k, most=n), n)
