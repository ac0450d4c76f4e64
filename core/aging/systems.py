"""Redundant systems of identical parts, and the curve behind their aging."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ..checks import FloatArray, as_probabilities, fraction, whole
from ..models.order_statistics import MOST_UNITS, binomial_tail
from ..numerics.logs import quiet, shaped_like


def system_reliability(part_reliability: ArrayLike, needed: int, n: int) -> FloatArray:
    """The probability that at least `needed` of n independent parts work.

    Parameters
    ----------
    part_reliability : array_like
        The chance that one part works.
    needed : int
        How many parts must work.
    n : int
        The number of parts.

    Returns
    -------
    ndarray
        In the shape of `part_reliability`.
    """
    n = whole("n", n, most=MOST_UNITS)
    reliability = as_probabilities("part_reliability", part_reliability)
    return np.asarray(stats.binom.sf(whole("needed", needed, most=n) - 1, n, reliability))[()]


def fewest_parts(
    part_reliability: float, needed: int, target: float, *, limit: int = 1000
) -> int | None:
    """The fewest parts of which `needed` work with probability `target`; None if over `limit`.

    Parameters
    ----------
    part_reliability : float
        The chance that one part works.
    needed : int
        How many parts must work.
    target : float
        The reliability that the system must reach.
    limit : int
        The most parts to try.

    Returns
    -------
    int or None

    Examples
    --------
    >>> fewest_parts(0.9, needed=1, target=0.999)
    3
    """
    sizes = np.arange(whole("needed", needed), whole("limit", limit, most=MOST_UNITS) + 1)
    reliability = as_probabilities("part_reliability", part_reliability)
    enough = stats.binom.sf(needed - 1, sizes, reliability) >= fraction("target", target) - 1e-14
    return int(sizes[np.argmax(enough)]) if enough.any() else None


@quiet
def lemma_curve(p: ArrayLike, k: int, n: int) -> FloatArray:
    """The part of a system's elasticity that its structure adds.

    -p ln(p) w'(p) / w(p), which Lemma 3.1 of Kayid and Alanazi shows to increase in p.

    Here p is the part's reliability, and h / w(p) is the hazard of the k-th failure among n. The
    system's elasticity is the part's plus the part's aging intensity times this curve.

    Parameters
    ----------
    p : array_like
        Reliabilities of one part.
    k : int
        Which failure, counted from the first.
    n : int
        The number of parts.

    Returns
    -------
    ndarray
        In the shape of `p`.
    """
    n = whole("n", n, most=MOST_UNITS)
    k, reliability = whole("k", k, most=n), as_probabilities("p", p)
    flat = np.clip(reliability.ravel(), 1e-300, 1 - 1e-16)
    shortfall = binomial_tail(k - 1, n, np.log1p(-flat), np.log(flat))[2]
    return shaped_like(-np.log(flat) * shortfall / (1 - flat), reliability)
