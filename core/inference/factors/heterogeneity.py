"""A quick screen of one factor at a time, for when there are too many for one model."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from ...checks import IntArray
from ...estimation.batches import expected_failures
from ...numerics.logs import quiet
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
        rows = strata == stratum
        expected[rows] = expected_failures(sample.with_factors(None).take(rows))
    for name, levels in labels.items():
        seen, due = np.bincount(levels, failures), np.bincount(levels, expected)
        seen, due = seen[due > _LEAST_EXPECTED], due[due > _LEAST_EXPECTED]
        deviance = max(2 * special.xlogy(seen, seen / due).sum(), 0)
        found[name] = float(special.chdtrc(seen.size - 1, deviance)) if seen.size > 1 else 1.0
    return found
