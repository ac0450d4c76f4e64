"""A quick screen of one factor at a time, for when there are too many for one model."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from ...checks import FloatArray, IntArray
from ...estimation.nonparametric.kaplan_meier import nonparametric_maximum
from ...numerics.logs import quiet
from ...samples.risk_table import TIE_TOLERANCE
from ...samples.sample import Sample

_LEAST_EXPECTED = 1e-9


@quiet
def lives_differ(
    sample: Sample, labels: Mapping[str, IntArray], strata: IntArray
) -> dict[str, float]:
    """For each set of labels, the p-value for one hazard at all its levels, inside each stratum.

    It is the log-rank test in its Poisson form, 2 sum(O ln(O / E)). That is cautious, and unlike
    the usual chi-square it keeps its size far into the tail when some levels are small.
    """
    failures, expected, found = sample.count * sample.event, np.zeros(strata.size), {}
    for stratum in np.unique(strata[failures > 0]):
        exposure = _exposure(sample, rows := strata == stratum)
        expected[rows] = exposure * failures[rows].sum() / exposure.sum()
    for name, levels in labels.items():
        seen, due = np.bincount(levels, failures), np.bincount(levels, expected)
        seen, due = seen[due > _LEAST_EXPECTED], due[due > _LEAST_EXPECTED]
        deviance = max(2 * special.xlogy(seen, seen / due).sum(), 0)
        found[name] = float(special.chdtrc(seen.size - 1, deviance)) if seen.size > 1 else 1.0
    return found


def _exposure(sample: Sample, rows: np.ndarray) -> FloatArray:
    """The cumulative hazard that each row's units went through; for an interval, its mean."""
    part = Sample.from_intervals(
        sample.lower[rows], sample.upper[rows], entry=sample.entry[rows], count=sample.count[rows]
    )
    if part.exact:
        table = part.table
        steps = np.append(0, np.cumsum(table.failures / table.at_risk))
        entry, lower = (
            steps[np.searchsorted(table.time, t * (1 + TIE_TOLERANCE), "right")]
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
