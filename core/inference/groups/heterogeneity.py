"""Whether a sample hides unlike populations: a quick screen of one label at a time."""

import numpy as np
from scipy import special

from ...checks import FloatArray, IntArray
from ...estimation.nonparametric.kaplan_meier import nonparametric_maximum
from ...numerics.logs import quiet
from ...samples.sample import Sample

_LEAST_EXPECTED = 1e-9


@quiet
def lives_differ(sample: Sample, levels: IntArray, strata: IntArray) -> float:
    """The p-value for one hazard at all levels, inside each stratum.

    It is the log-rank test in its Poisson form, 2 sum(O ln(O / E)). That is cautious, and unlike
    the usual chi-square it keeps its size far into the tail when some levels are small.
    """
    observed, expected = np.zeros((2, levels.max() + 1))
    for stratum in np.unique(strata):
        rows = strata == stratum
        if np.ptp(levels[rows]) == 0 or not sample.count[rows & sample.event].any():
            continue
        own = np.bincount(levels[rows], (sample.count * sample.event)[rows], observed.size)
        observed += own
        exposure = np.bincount(levels[rows], _exposure(sample, rows), observed.size)
        expected += exposure * own.sum() / exposure.sum()
    seen = expected > _LEAST_EXPECTED
    freedom = int(seen.sum()) - 1
    if freedom < 1:
        return 1.0
    deviance = 2 * special.xlogy(observed[seen], observed[seen] / expected[seen]).sum()
    return float(special.chdtrc(freedom, max(deviance, 0)))


def _exposure(sample: Sample, rows: np.ndarray) -> FloatArray:
    """The cumulative hazard that each row's units went through; for an interval, its mean."""
    part = Sample.from_intervals(
        sample.lower[rows], sample.upper[rows], entry=sample.entry[rows], count=sample.count[rows]
    )
    if part.exact:
        table = part.table
        steps = np.append(0, np.cumsum(table.failures / table.at_risk))
        entry, lower = (
            steps[np.searchsorted(table.time, t * (1 + 1e-10), "right")]
            for t in (part.entry, part.time)
        )
        return np.asarray(part.count * (lower - entry * (part.entry > 0)))
    curve, floor = nonparametric_maximum(part), 0.5 / part.size
    entry, lower, upper = (
        -np.log(np.maximum(curve.survival(t), floor)) for t in (part.entry, part.lower, part.time)
    )
    inside = np.maximum(upper - lower, 1e-9)
    return np.asarray(
        part.count * (lower - entry + part.bracketed * (1 - inside / np.expm1(inside)))
    )
