"""The distribution of the sum of two independent lives, by quadrature.

With m half of the sum s, either the first life or the second is below m, or both are above it. So
each integral runs over one life from 0 to m, in the logarithm of that life. That makes an infinite
density at 0 harmless, and all terms but one are positive, so both tails keep their digits.
"""

import numpy as np

from ..checks import FloatArray, IntArray
from ..numerics.logs import log_one_minus_exp
from ..numerics.panels import log_panels
from .grids import stands_for_many
from .lifetime import Lifetime
from .tabulated import ROUGH

_LANDMARKS = np.array([-12, -4, -1, 0.5, 2, 3.5])
"""Values of ln H at which panels are cut, so that a narrow peak cannot hide inside one."""
_LADDER = np.exp(-np.array([0, 1.5, 4, 9, 18]))
_MOST_BREAKS = 12
_MOST_ROUNDS = 24
_MOST_PANELS = 60  # for each sum, in one round


def log_tails_and_density(
    first: Lifetime, second: Lifetime, sums: FloatArray, tolerance: float
) -> FloatArray:
    """Return ln F, ln S and ln f along axis 0. The sums count from the earliest possible one."""
    halves = [part.log_cumulative_hazard(part.support[0] + sums / 2) for part in (first, second)]
    both_above = -np.exp(halves[0]) - np.exp(halves[1])
    both_below = log_one_minus_exp(halves[0]) + log_one_minus_exp(halves[1])
    one_way = _with_one_below_half(first, second, sums, tolerance)
    other_way = one_way if first is second else _with_one_below_half(second, first, sums, tolerance)
    log_failed, log_survival, log_density = np.logaddexp(one_way, other_way)
    counted_twice = np.exp(np.nan_to_num(both_below - log_failed, nan=-np.inf)).clip(max=0.5)
    log_failed = log_failed + np.log1p(-counted_twice)
    return np.stack([log_failed, np.logaddexp(log_survival, both_above), log_density])


def _with_one_below_half(
    short: Lifetime, other: Lifetime, sums: FloatArray, tolerance: float
) -> FloatArray:
    """Integrate the density of one life times the other's F, S and f at the rest of the sum."""
    start = short.support[0]
    share = 1e-3 if tolerance >= ROUGH else 1e-8 * tolerance
    floor = np.minimum(np.maximum(share * sums, 1e-11 * start), sums / 4)

    def of_other(rest: FloatArray, log_weight: FloatArray) -> FloatArray:
        times = other.support[0] + rest
        log_cumulative = other.log_cumulative_hazard(times)
        log_survival = -np.exp(log_cumulative)
        log_density = np.where(log_survival > -np.inf, other.log_hazard(times), 0) + log_survival
        logs = log_one_minus_exp(log_cumulative), log_survival, log_density
        return np.stack(
            [
                np.nan_to_num(each + log_weight, nan=-np.inf, posinf=np.inf, neginf=-np.inf)
                for each in logs
            ]
        )

    def integrand(lives: FloatArray, owners: IntArray) -> FloatArray:
        return of_other(sums[owners] - lives, short.log_density(start + lives))

    # Below the floor the other's value does not change, and that takes in any failures at age 0.
    total = of_other(sums - floor / 2, short.log_failure_probability(start + floor))
    cuts = [
        np.outer(sums / 2, _LADDER[:2] if tolerance >= ROUGH else _LADDER),
        floor[:, None],
        _landmarks(short) + 0 * sums[:, None],
        sums[:, None] - _landmarks(other),
    ]
    edges = np.sort(np.hstack(cuts).clip(floor[:, None], sums[:, None] / 2))
    owners, places = np.nonzero(edges[:, 1:] > edges[:, :-1] * (1 + 1e-12))
    near, far = edges[owners, places], edges[owners, places + 1]
    for rounds_left in range(_MOST_ROUNDS, -1, -1):
        values, errors = log_panels(integrand, near, far, owners=owners)
        so_far = np.logaddexp(total, _sum_by_owner(values, owners, sums.size))
        rough = errors > so_far[..., owners] + np.log(tolerance)
        rough = rough.reshape(-1, owners.size).any(axis=0) & (far > near * (1 + 1e-11))
        rough &= (np.bincount(owners, rough)[owners] < _MOST_PANELS) & (
            rounds_left > 0 and tolerance < ROUGH
        )
        total = np.logaddexp(
            total, _sum_by_owner(np.where(rough, -np.inf, values), owners, sums.size)
        )
        if not rough.any():
            break
        thirds = np.geomspace(near[rough], far[rough], 4, axis=1)
        near, far, owners = thirds[:, :-1].ravel(), thirds[:, 1:].ravel(), owners[rough].repeat(3)
    return np.asarray(total)


def _sum_by_owner(logs: FloatArray, owners: IntArray, size: int) -> FloatArray:
    """Add up the panels of each sum. The owners are in rising order."""
    present, firsts = np.unique(owners, return_index=True)
    totals = np.full((*logs.shape[:-1], size), -np.inf)
    totals[..., present] = np.logaddexp.reduceat(logs, firsts, axis=-1)
    return totals


def _landmarks(part: Lifetime) -> FloatArray:
    """Return lives, counted from the start, at which the density changes fast."""
    start, end = part.support
    breaks = sorted({each for each in part.breaks if start < each < end})
    times = [end]
    if not stands_for_many(part):
        times += breaks if len(breaks) <= _MOST_BREAKS else []
        times += part.time_at_log_cumulative_hazard(_LANDMARKS).tolist()
    return np.array([each - start for each in times if start < each < np.inf])
