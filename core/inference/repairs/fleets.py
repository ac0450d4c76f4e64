"""Which fleet needs fewer repairs, and which systems need more than the rest."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import optimize, special

from ...checks import CannotTell, FloatArray, fraction
from ...estimation.limits import Ratio
from ...estimation.repairs.between_systems import freedom_of, multiple_for, variance_of
from ...estimation.repairs.mean_cumulative import residuals, running_total
from ...estimation.significance import Significance
from ...numerics.logs import quiet
from ...samples.repairs import Repairs, require_repairs
from ..groups.batched import BatchedGroups


@dataclass(frozen=True)
class FleetComparison(Significance):
    """Two fleets' rates of repair, at equal ages.

    Attributes
    ----------
    statistic, pvalue : float
        Lawless and Nadeau's z, above 0 if the first fleet needs more. It needs about ten systems
        in each fleet; the ratio's limits allow for fewer.
    rate_ratio : Ratio
        The first fleet's rate over the second's.
    standard_error : float
        Of the ratio's logarithm, by the sandwich.
    """

    rate_ratio: Ratio
    standard_error: float


@quiet
def compare_repairs(a: Repairs, b: Repairs, *, level: float = 0.95) -> FleetComparison:
    """Whether two fleets differ in their rate of repair, allowing for systems that differ.

    The ratio is Andersen and Gill's, with Breslow's ties, so it assumes no law for the rate by age.
    If both fleets have batches, the test and the limits allow for those too.

    Parameters
    ----------
    a, b : Repairs
        The two fleets.
    level : float
        The confidence level.

    Returns
    -------
    FleetComparison
        A test, with `.rate_ratio`: a over b.
    """
    fleets, level = (require_repairs(a), require_repairs(b)), fraction("level", level)
    times = np.append(a.time, b.time)
    in_a, in_b = (each.watched(times).astype(float) for each in fleets)
    of_a, shared = np.arange(times.size) < a.time.size, (in_a > 0) & (in_b > 0)
    if not shared.any():
        raise CannotTell(
            "No repair came at an age at which both fleets were watched, so they cannot be "
            "compared. Watch them over the same ages."
        )
    weights = np.where(of_a, in_b, in_a) / (in_a + in_b)
    own = [residuals(each, weights[side]) for each, side in zip(fleets, (of_a, ~of_a), strict=True)]
    variance = sum(each @ each for each in own)
    variance = variance if variance > 1e-12 else (in_a * in_b / (in_a + in_b) ** 2).sum()
    test = Significance.normal(
        float((weights[of_a].sum() - weights[~of_a].sum()) / np.sqrt(variance))
    )
    counts = int((shared & of_a).sum()), int((shared & ~of_a).sum())
    if 0 in counts:
        ratio = _open_ratio(counts, float(np.mean(in_a[shared] / in_b[shared])), level)
        error = np.inf
    else:
        ratio, error = _ratio(fleets, in_a, in_b, of_a, level)
    found = FleetComparison(test.statistic, test.pvalue, ratio, error)
    return _allowing_for_batches(found, a, b) if a.batches and b.batches else found


def _allowing_for_batches(found: FleetComparison, a: Repairs, b: Repairs) -> FleetComparison:
    """Keep only what also holds with the batches as the replicates."""
    batched = BatchedGroups.of([a.pieces_in_batches, b.pieces_in_batches])
    if batched is None or not batched.changes_the_test:
        return found
    own, other = found.rate_ratio, batched.hazard_ratio(found.rate_ratio.level)
    ratio = replace(own, lower=min(own.lower, other.lower), upper=max(own.upper, other.upper))
    test = max(found, batched.signed_test, key=lambda each: each.pvalue)
    if found.statistic * batched.signed_test.statistic < 0:  # The two name different fleets.
        test = Significance(0.0, 1.0)
    return replace(found, statistic=test.statistic, pvalue=test.pvalue, rate_ratio=ratio)


def _ratio(
    fleets: tuple[Repairs, Repairs],
    in_a: FloatArray,
    in_b: FloatArray,
    of_a: np.ndarray,
    level: float,
) -> tuple[Ratio, float]:
    odds, times = np.log(in_a / in_b), np.append(fleets[0].time, fleets[1].time)
    log_ratio = optimize.brentq(
        lambda x: of_a.sum() - special.expit(x + odds).sum(), -60, 60, xtol=1e-12
    )
    share = special.expit(log_ratio + odds)
    baseline, information = 1 / (np.exp(log_ratio) * in_a + in_b), share @ (1 - share)
    squares = []
    for fleet, side, own, risk in zip(
        fleets, (of_a, ~of_a), (1 - share, share), (np.exp(log_ratio), 1), strict=True
    ):
        expected = fleet.over_watch(running_total(times, own * risk * baseline))
        scores = np.bincount(fleet.system, own[side], fleet.size) - expected
        squares.append([scores @ scores, own[side] @ own[side]])
    robust, poisson = np.array(squares).T / information**2
    sizes = [fleet.size for fleet in fleets]
    parts = variance_of(robust, poisson, sizes).clip(1e-30)
    # Welch and Satterthwaite's degrees of freedom
    freedom = parts.sum() ** 2 / (parts**2 / freedom_of(sizes, 2)).sum()
    margin = multiple_for(level, freedom) * np.sqrt(parts.sum())
    limits = np.exp(log_ratio + np.array([0, -margin, margin])).tolist()
    return Ratio(*limits, level=level), float(np.sqrt(robust.sum()))


def _open_ratio(counts: tuple[int, int], watch: float, level: float) -> Ratio:
    """One fleet had no repair. The limit is where that has a chance of (1 - level) / 2."""
    odds = np.expm1(-np.log((1 - level) / 2) / sum(counts))
    if counts[0]:
        return Ratio(np.inf, float(1 / odds / watch), np.inf, level=level)
    return Ratio(0, 0, float(odds / watch), level=level)


@quiet
def repairs_by_system(repairs: Repairs, *, level: float = 0.95) -> pd.DataFrame:
    """Each system's repairs against the fleet's at the same ages, the most unusual first.

    If all systems are alike, the chance that any is marked is at most 1 - level. Where repairs
    come in bursts, they count as fewer.

    Parameters
    ----------
    repairs : Repairs
        The histories.
    level : float
        The confidence level.

    Returns
    -------
    pandas.DataFrame
        With `system`, `repairs`, `expected` at the others' rate, `pvalue` with Holm's correction,
        and `clear`.
    """
    repairs, level = require_repairs(repairs), fraction("level", level)
    total, own, steps = repairs.time.size, repairs.counts, 1 / repairs.watched(repairs.time)
    mean_by = running_total(repairs.time, steps)
    share = (repairs.over_watch(mean_by) / max(total, 1)).clip(0, 1)
    so_far = repairs.up_to_repairs(mean_by)
    gaps = np.where(repairs.first, so_far, np.diff(so_far, prepend=0))
    open_gaps = np.asarray(share * total - np.bincount(repairs.system, gaps, repairs.size), float)
    burst = _burstiness(repairs, gaps, open_gaps)
    tails = np.where(own > 0, special.betainc(own / burst, (total - own) / burst + 1, share), 1)
    # Counts of bursts are skewed as a negative binomial is.
    spread = np.maximum(burst * (1 - share), 1 + 1e-9)
    skewed = special.betainc(own, total * share / (spread - 1), 1 - 1 / spread)
    tails = np.where(spread > 1.001, np.fmax(tails, skewed), tails)
    order = np.lexsort((-own, tails))
    adjusted = np.maximum.accumulate(tails[order] * np.arange(repairs.size, 0, -1)).clip(max=1)
    columns = {
        "system": repairs.names[order],
        "repairs": own[order],
        "expected": np.where(share < 1 - 1e-9, (total - own) * share / (1 - share), np.nan)[order],
        "pvalue": adjusted,
        "clear": adjusted < 1 - level,
    }
    return pd.DataFrame(columns)


def _burstiness(repairs: Repairs, gaps: FloatArray, open_gaps: FloatArray) -> float:
    """The variance of a count over its mean, for renewals like these gaps; and at least 1.

    That is their squared coefficient of variation, found from Greenwood's statistic in each system.
    """
    k = repairs.counts + 1 - np.bincount(repairs.system, repairs.closing, repairs.size)
    sums = np.bincount(repairs.system, gaps, repairs.size) + open_gaps
    usable = (k > 1) & (sums > 0)
    squares = (np.bincount(repairs.system, gaps**2, repairs.size) + open_gaps**2)[usable] / sums[
        usable
    ] ** 2
    k = k[usable]

    def excess(variation: float) -> float:
        return float(k @ (squares - (1 + variation) / (k + variation)))

    if not excess(1) > 0:
        return 1.0
    return float(optimize.brentq(excess, 1, 100)) if excess(100) < 0 else 100.0
