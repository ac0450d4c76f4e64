"""Limits for a percentile of life that hold with few units (Fay, Brittain and Proschan, 2013).

Survival just after a failure is distributed as a product of betas, one for each failure so far.
Between two failures it lies between that product and the one with a further failure. Each product
is taken as the beta with its mean and variance, which is exact without censoring.
"""

from bisect import bisect_left

import numpy as np
from scipy import special

from ...numerics.logs import quiet
from ...samples.risk_table import RiskTable


@quiet
def life_limits(table: RiskTable, p: float, level: float) -> tuple[float, float]:
    """For the time by which a share p has failed; nan where the data leave a limit open."""
    tail, times = (1 - level) / 2, np.concatenate([[np.nan], table.time, [np.nan]])
    at_risk, failures = np.append(table.at_risk, 0), table.failures
    # After each row of the table, ln of the product's mean and of 1 + its squared variation.
    means = np.append(0, np.cumsum(np.log1p(-failures / (table.at_risk + 1))))
    variations = np.append(0, np.cumsum(_variation(table.at_risk, failures)))

    def reached(row: int, further: int) -> float:
        """The chance that survival after so many rows is 1 - p or less."""
        if further > at_risk[row]:
            return 1.0
        mean = means[row] + np.log1p(-further / (at_risk[row] + 1))
        variation = np.expm1(variations[row] + _variation(at_risk[row], further))
        if variation == 0:
            return 0.0
        size = np.expm1(-mean) / variation - 1
        return float(special.betainc(size * np.exp(mean), -size * np.expm1(mean), 1 - p))

    rows = range(at_risk.size)
    lower = bisect_left(rows, True, key=lambda row: reached(row, 1) > tail)
    upper = bisect_left(rows, True, key=lambda row: reached(row, 0) >= 1 - tail)
    return float(times[lower]), float(times[upper])


def _variation(at_risk: np.ndarray, failures: np.ndarray | int) -> np.ndarray:
    return np.asarray(np.log1p(failures / ((at_risk - failures + 1) * (at_risk + 2))))
