"""How much wider the limits on a survival curve must be, because units come in batches."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse, special

from ...checks import FloatArray
from ...numerics.logs import quiet
from ...samples.risk_table import TIE_TOLERANCE
from ...samples.sample import Sample
from ..limits import normal_quantile

MANY_BATCHES = 20
"""With fewer degrees of freedom, a variance from batches is too rough to stand alone."""
POOLING_PVALUE = 0.25
"""Batches count as alike only above this p-value (Bozivich, Bancroft and Hartley, 1956)."""
_SHARES_OF_FAILURES = (0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1.0)


@dataclass(frozen=True)
class Widening:
    """Kish's design effect on the cumulative hazard, at a few ages."""

    ages: FloatArray
    effects: FloatArray
    freedom: float
    pvalue: float
    """That the batches are alike."""

    @classmethod
    @quiet
    def of(cls, sample: Sample) -> "Widening | None":
        """Return None if there are no two batches to compare, or if they seem alike."""
        if sample.batch_rows is None or sample.failures < 2:
            return None
        batch, table = sample.batch_rows.codes, sample.seen
        sizes = np.bincount(batch, sample.count) / sample.size
        if np.count_nonzero(sizes) < 2:
            return None
        reached = np.cumsum(table.failures) / sample.failures
        last = np.unique(np.searchsorted(reached, np.array(_SHARES_OF_FAILURES) - 1e-9))
        cumulative = np.append(0, np.cumsum(np.nan_to_num(table.failures / table.at_risk)))
        entry, exit = (
            np.searchsorted(table.time, ages * (1 + TIE_TOLERANCE), "right")[:, None]
            for ages in (np.where(sample.entry > 0, sample.entry, -1), sample.time)
        )
        expected = cumulative[np.minimum(exit, last + 1)] - cumulative[np.minimum(entry, last + 1)]
        residuals = (sample.event[:, None] & (exit <= last + 1)) - expected
        by_batch = sparse.csr_array((sample.count, (batch, np.arange(batch.size)))) @ residuals
        # Bell and McCaffrey's correction and degrees of freedom, for a mean.
        odds = sizes / (1 - sizes)
        freedom = 1 / (sizes @ sizes + (sizes @ odds) ** 2 - ((sizes * odds) ** 2).sum())
        effects = (1 / (1 - sizes)) @ by_batch**2 / (sample.count @ residuals**2)
        effects = np.nan_to_num(effects, nan=1.0)
        pvalue = float(special.chdtrc(freedom, freedom * effects[-1]))
        if pvalue >= POOLING_PVALUE:
            return None
        return cls(table.time[last], effects, float(freedom), pvalue)

    def at(self, ages: ArrayLike, level: float) -> FloatArray:
        """Return the factor on a margin of error at some ages. It is never under 1."""
        student = special.stdtrit(self.freedom, (1 + level) / 2) / normal_quantile(level)
        effects = np.interp(np.asarray(ages, dtype=float), self.ages, self.effects)
        return np.asarray(np.maximum(student * np.sqrt(effects), 1))


@quiet
def wilson_limits(survival: FloatArray, greenwood: FloatArray, z: FloatArray) -> FloatArray:
    """Return Wilson's limits for as many units as Greenwood's variance stands for.

    With a large z they stay sensible near 1, where limits on the log-log scale would fall to 0.
    """
    pull = z**2 * survival * greenwood / (1 - survival)
    margin = np.sqrt(pull * survival * (1 - survival) + pull**2 / 4)
    return np.asarray((survival + pull / 2 + np.array([-margin, margin])) / (1 + pull))
