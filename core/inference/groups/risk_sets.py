"""Two samples side by side at each time of failure, and the exact log-rank test on that table."""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from ...checks import FloatArray
from ...estimation.significance import Significance
from ...numerics.logs import quiet
from ...samples.risk_table import TIE_TOLERANCE
from ...samples.sample import Sample
from .logrank import failure_times

_MOST_OUTCOMES = 1000


@dataclass(frozen=True, eq=False)
class RiskSets:
    """A row for each time at which a failure is found while both samples have units at risk."""

    time: FloatArray
    failures: FloatArray
    """In both samples together."""
    of_first: FloatArray
    first: FloatArray
    second: FloatArray
    """The numbers at risk."""

    @classmethod
    def of(cls, a: Sample, b: Sample) -> "RiskSets":
        time, failures = failure_times([a, b])
        places = np.searchsorted(time, a.seen.time * (1 - TIE_TOLERANCE))
        of_first = np.bincount(places, a.seen.failures, time.size + 1)[:-1].astype(float)
        first, second = a.seen.at_risk_at(time), b.seen.at_risk_at(time)
        both = (first > 0) & (second > 0)
        return cls(time[both], failures[both], of_first[both], first[both], second[both])

    @quiet
    def logrank(self) -> Significance:
        """The first sample's excess of failures in standard errors, and its two-sided mid-p.

        Given the risk sets, that count is a sum of hypergeometric ones. Their exact distribution
        keeps the test's size where the chi-square loses it: with few failures or unequal groups.
        Past a thousand possible counts, Pearson's type III law with the same skew stands in.
        """
        failures, at_risk = self.failures, self.first + self.second
        share = self.first / at_risk
        variances = failures * share * (1 - share) * (at_risk - failures) / (at_risk - 1)
        if not (variance := variances.sum()) > 0:
            return Significance(0.0, 1.0)
        statistic = float((self.of_first - failures * share).sum() / np.sqrt(variance))
        least = np.maximum(failures - self.second, 0)
        room = np.minimum(failures, self.first) - least
        if room.sum() <= _MOST_OUTCOMES:
            chances, seen = self._chances(least, room), round((self.of_first - least).sum())
            tail = min(chances[:seen].sum(), chances[seen + 1 :].sum()) + chances[seen] / 2
        else:
            lean = (1 - 2 * share) * (at_risk - 2 * failures) / np.maximum(at_risk - 2, 1)
            skew = variances @ lean / variance**1.5
            tail = min(stats.pearson3.cdf(statistic, skew), stats.pearson3.sf(statistic, skew))
        return Significance(statistic, float(min(2 * tail, 1)))

    def _chances(self, least: FloatArray, room: FloatArray) -> FloatArray:
        """Of each count of the first sample's failures, from the least that is possible."""
        columns = np.array([least, self.failures, self.first, self.second])[:, room > 0, None]
        (least, failures, first, second), room = columns, room[room > 0].astype(int)
        # From one count to the next, since factorials of large numbers would lose the digits.
        count = least + np.arange(room.max())
        odds = (first - count) * (failures - count) / (count + 1) / (second - failures + count + 1)
        steps = np.where(count < least + room[:, None], np.log(odds), -np.inf)
        rows = special.softmax(np.hstack([0 * least, steps.cumsum(axis=1)]), axis=1)
        chances = np.ones(1)
        for row, size in zip(rows, room, strict=True):
            chances = np.convolve(chances, row[: size + 1])
        return chances


def share_risk_sets(*samples: Sample) -> bool:
    """Whether the failures can be put in one order.

    That takes exact times, or one schedule of inspections for all, so that nothing was seen inside
    any failure's interval.
    """
    if all(sample.exact for sample in samples):
        return True
    seen = [ends[s.count > 0] for s in samples for ends in (s.entry, s.lower, s.time)]
    ages = np.unique(np.concatenate(seen))
    lower = np.concatenate([s.lower[s.bracketed] for s in samples]) * (1 + TIE_TOLERANCE)
    upper = np.concatenate([s.time[s.bracketed] for s in samples]) * (1 - TIE_TOLERANCE)
    return bool((np.searchsorted(ages, upper) <= np.searchsorted(ages, lower, "right")).all())
