"""Three or more groups: one overall test, a ranking, and which gaps in it are real."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks import InputError
from ..estimation.kaplan_meier import kaplan_meier
from ..estimation.restricted_mean import RestrictedMean, area_under, guide_for
from ..numerics.logs import quiet
from ..samples.sample import Sample, require_sample
from .comparison import common_start
from .difference import Share, gap_pvalue
from .logrank import Logrank, logrank

_ALPHA = 0.05


@dataclass(frozen=True)
class Gap:
    longer: str
    shorter: str
    difference: float
    pvalue: float
    """Allowing for the number of pairs, and never below the overall test's."""

    @property
    def real(self) -> bool:
        return self.pvalue <= _ALPHA


@dataclass(frozen=True, eq=False, repr=False)
class GroupRanking:
    overall: Logrank
    start: float
    horizon: float
    means: dict[str, RestrictedMean]
    """Each group's mean life up to the horizon, from the longest to the shortest."""
    gaps: list[Gap]
    left_out: dict[str, str]
    """The groups that cannot be ranked, each with the reason."""

    def outlasts(self, group: str) -> list[str]:
        return [gap.shorter for gap in self.gaps if gap.longer == group and gap.real]

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame([vars(gap) | {"real": gap.real} for gap in self.gaps])

    def __repr__(self) -> str:
        real = sum(gap.real for gap in self.gaps)
        return f"<Ranking of {len(self.means)} groups: {real} of {len(self.gaps)} gaps are real>"


@quiet
def rank_groups(groups: Mapping[str, Sample]) -> GroupRanking:
    """Rank by mean life up to the last age at which every group is still known.

    A gap is real if the overall log-rank test finds a difference and the pair passes Holm's (1979)
    correction. So the chance of naming any false gap is at most 5%.

    >>> near, far = Sample(range(1, 21)), Sample(range(31, 51))
    >>> rank_groups({"a": near, "b": near, "c": far}).outlasts("c")
    ['a', 'b']
    """
    left_out = {
        name: "it has only one unit" for name, s in groups.items() if require_sample(s).size < 2
    }
    samples = {name: sample for name, sample in groups.items() if name not in left_out}
    if len(samples) < 2:
        raise InputError("A ranking needs at least two groups of two or more units.")
    curves = {name: kaplan_meier(sample) for name, sample in samples.items()}
    unfinished = [each.sample.last_time for each in curves.values() if each.steps[-1] > 0]
    horizon = min(unfinished, default=max(sample.last_time for sample in samples.values()))
    start = common_start(*samples.values())
    if start >= min(horizon, *(sample.last_time for sample in samples.values())):
        raise InputError("The groups are never all watched at the same age. Compare them in pairs.")
    means = {n: area_under(c, horizon, guide_for(c.sample), start) for n, c in curves.items()}
    names = sorted(means, key=lambda name: -means[name].estimate)
    shares = np.array([Share.of(curves[name], means[name], start, horizon) for name in names]).T
    longer, shorter = np.triu_indices(len(names), 1)
    overall = logrank(*samples.values())
    pvalues = np.maximum(_holm(gap_pvalue(shares[:, longer], shares[:, shorter])), overall.pvalue)
    gaps = [
        Gap(names[a], names[b], means[names[a]].estimate - means[names[b]].estimate, float(p))
        for a, b, p in zip(longer, shorter, pvalues, strict=True)
    ]
    return GroupRanking(overall, start, horizon, {n: means[n] for n in names}, gaps, left_out)


def _holm(pvalues: np.ndarray) -> np.ndarray:
    order, adjusted = np.argsort(pvalues), np.empty_like(pvalues)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(order.size, 0, -1))
    return np.asarray(np.minimum(adjusted, 1))
