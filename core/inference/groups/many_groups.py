"""Three or more groups: one overall test, a ranking, and which gaps in it are real."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from ...checks import CannotTell, FloatArray, fraction
from ...estimation.batches import BatchScatter, widened
from ...estimation.nonparametric.kaplan_meier import kaplan_meier
from ...estimation.nonparametric.restricted_mean import RestrictedMean
from ...estimation.significance import significant
from ...numerics.logs import quiet
from ...samples.sample import Sample, require_sample
from .batched import BatchedGroups, with_settled_batches
from .difference import Difference, difference_of
from .logrank import Logrank, failure_times, logrank
from .verdict import Group, Verdict, common_ages

_MANY_FAILURES = 20


@dataclass(frozen=True)
class Gap:
    longer: str
    shorter: str
    difference: float
    """In mean life, up to the pair's own horizon."""
    pvalue: float
    """Allowing for the number of pairs, and never below the overall test's."""
    pvalue_alone: float = np.nan
    """That of the pair's own verdict."""
    horizon: float = np.nan
    level: float = 0.95

    @property
    def real(self) -> bool:
        return significant(self.pvalue, self.level)

    @property
    def wins_alone(self) -> bool:
        return significant(self.pvalue_alone, self.level)


@dataclass(frozen=True, eq=False, repr=False)
class GroupRanking:
    """Groups in order of mean life, and which gaps are real.

    Attributes
    ----------
    means : dict
        By label, the mean life between `start` and `horizon`.
    gaps : list
        One for each pair.
    overall : Significance
        The log-rank test of all the groups.
    pvalue : float
        For any difference at all.
    left_out : dict
        By label, why a group could not be ranked.
    """

    overall: Logrank
    start: float
    horizon: float
    means: dict[str, RestrictedMean]
    """Each group's mean life up to the horizon, from the longest to the shortest, except that none
    stands above a group that clearly outlasts it."""
    gaps: list[Gap]
    """For every pair that can be compared, whether or not both are ranked."""
    left_out: dict[str, str]
    """The groups that cannot be ranked, each with the reason."""
    pvalue: float = np.nan
    """That all groups share one hazard: `overall`'s, or a more cautious one for small groups."""
    widest_gap: Difference | None = None
    """In mean life, from the first rank to the last. Its limits allow for all the pairs."""
    level: float = 0.95
    batches: BatchScatter | None = None
    """How much the batches differ, if there are any. Every test and limit allows for them."""
    confounded: bool = False
    """Whether the groups stand in one batch each, and so cannot be told from their batches."""
    lone: tuple[str, ...] = ()
    """The groups that have one batch to themselves, and no other."""

    def agreed_with(self, others: Iterable["GroupRanking"]) -> "GroupRanking":
        """Only what also holds in the others, such as other readings of the same records."""
        every = [self, *others]
        pvalues = [{(g.longer, g.shorter): g.pvalue for g in each.gaps} for each in every]
        gaps = [
            replace(gap, pvalue=max(each.get((gap.longer, gap.shorter), 1.0) for each in pvalues))
            for gap in self.gaps
        ]
        return replace(self, gaps=gaps, pvalue=max(each.pvalue for each in every))

    @property
    def differ(self) -> bool:
        """Whether the data show that the groups do not all share one hazard."""
        return significant(self.pvalue, self.level)

    def outlasts(self, group: str) -> list[str]:
        """The groups that this one clearly outlasts."""
        return [gap.shorter for gap in self.gaps if gap.longer == group and gap.real]

    def to_frame(self) -> pd.DataFrame:
        """A row for each pair."""
        return pd.DataFrame([vars(gap) | {"real": gap.real} for gap in self.gaps])

    def __repr__(self) -> str:
        real = sum(gap.real for gap in self.gaps)
        return f"<Ranking of {len(self.means)} groups: {real} of {len(self.gaps)} gaps are real>"


@quiet
def rank_groups(groups: Mapping[str, Sample], *, level: float = 0.95) -> GroupRanking:
    """Rank by mean life, and judge every pair as `compare_samples` does.

    A gap is real if the overall log-rank test finds a difference and the pair's own verdict passes
    Shaffer's (1986) correction. So the chance of naming any false gap is at most 1 - level.

    Parameters
    ----------
    groups : mapping
        A `Sample` for each label.
    level : float
        The confidence level.

    Returns
    -------
    GroupRanking

    Examples
    --------
    >>> near, far = Sample(range(1, 21)), Sample(range(31, 51))
    >>> rank_groups({"a": near, "b": near, "c": far}).outlasts("c")
    ['a', 'b']
    """
    left_out = {
        name: "it has only one unit" for name, s in groups.items() if require_sample(s).size < 2
    }
    kept = {name: sample for name, sample in groups.items() if name not in left_out}
    if len(kept) < 2:
        raise CannotTell("A ranking needs at least two groups of two or more units.")
    compared = {name: Group(sample) for name, sample in with_settled_batches(kept).items()}
    overall = logrank(*(each.sample for each in compared.values()))
    left_out |= _barely_watched(compared)
    ranked = {name: each for name, each in compared.items() if name not in left_out}
    if len(ranked) < 2:
        raise CannotTell("The groups are never all watched at the same age. Compare them in pairs.")
    start, horizon = common_ages(ranked.values())
    means = {name: each.mean(start, horizon) for name, each in ranked.items()}
    names = sorted(means, key=lambda name: -means[name].estimate)
    pvalue = _overall_pvalue(overall, exact=all(each.sample.exact for each in compared.values()))
    batched = BatchedGroups.of([each.sample for each in compared.values()])
    if batched and batched.changes_the_test:
        pvalue = batched.pvalue
    gaps = _gaps(
        {name: compared[name] for name in (*names, *compared)}, pvalue, fraction("level", level)
    )
    means = {name: means[name] for name in _in_order(names, gaps)}
    (first, *_, last), pairs = means, math.comb(len(means), 2)
    widest = difference_of(ranked[first], ranked[last], start, horizon, 1 - (1 - level) / pairs)
    widest = replace(widest, level=level)
    found = GroupRanking(overall, start, horizon, means, gaps, left_out, pvalue, widest, level)
    if batched is None:
        return found
    lone = tuple(itertools.compress(compared, batched.lone))
    return _allowing_for_batches(replace(found, lone=lone), ranked, batched)


def _allowing_for_batches(
    found: GroupRanking, groups: Mapping[str, Group], batched: BatchedGroups
) -> GroupRanking:
    """Widen the limits on each mean life, and those on the widest gap."""
    means = {}
    for name, mean in found.means.items():
        factor = kaplan_meier(groups[name].sample).widening(found.horizon, found.level)
        means[name] = replace(mean, standard_error=float(mean.standard_error * factor))
    assert found.widest_gap is not None
    level, span = 1 - (1 - found.level) / math.comb(len(means), 2), found.horizon - found.start
    first, *_, last = means
    wider = np.inf if {first, last} & set(found.lone) else batched.widening(level)
    gap = widened(found.widest_gap, wider, log=False)
    return replace(
        found,
        means=means,
        widest_gap=replace(gap, lower=max(gap.lower, -span), upper=min(gap.upper, span)),
        batches=batched.scatter,
        confounded=batched.confounded,
    )


def _overall_pvalue(test: Logrank, *, exact: bool) -> float:
    """With small groups the chi-square is wrong up to a third of the time.

    The Poisson form of the test keeps its size.
    """
    observed, expected = np.array([test.observed, test.expected])
    if not exact or expected.min() >= _MANY_FAILURES:
        return test.pvalue
    return max(
        test.pvalue, float(special.chdtrc(test.df, 2 * special.rel_entr(observed, expected).sum()))
    )


def _barely_watched(groups: Mapping[str, Group]) -> dict[str, str]:
    """Those that are not known at the median failure.

    Ranking them would narrow every group's mean life to ages that leave out half of the failures or
    more.
    """
    time, failures = failure_times([each.sample for each in groups.values()])
    median = time[np.searchsorted(np.cumsum(failures), failures.sum() / 2)]
    # At least two groups must stay.
    middle = min(median, sorted(each.known_until for each in groups.values())[-2])
    found = {}
    for name, each in groups.items():
        if each.known_until < middle:
            found[name] = f"it was watched only until age {each.known_until:.4g}"
        elif each.sample.well_watched_from >= middle > 0:
            found[name] = f"it was watched only from age {each.sample.well_watched_from:.4g}"
    start = max(
        (g.sample.well_watched_from for n, g in groups.items() if n not in found), default=0
    )
    ended = [name for name, each in groups.items() if each.sample.last_time <= start > 0]
    return dict.fromkeys(ended, f"none of it was left by age {start:.4g}") | found


def _gaps(groups: Mapping[str, Group], overall: float, level: float) -> list[Gap]:
    found = []
    for first, second in itertools.combinations(groups, 2):
        try:
            verdict = Verdict.of(groups[first], groups[second])
        except CannotTell:
            continue
        pair = (first, second) if verdict.first_ahead else (second, first)
        found.append(Gap(*pair, abs(verdict.gap), np.nan, verdict.pvalue, verdict.horizon, level))
    adjusted = shaffer(np.array([gap.pvalue_alone for gap in found]), len(groups)).clip(overall)
    return [replace(gap, pvalue=float(p)) for gap, p in zip(found, adjusted, strict=True)]


def shaffer(pvalues: FloatArray, groups: int) -> FloatArray:
    """Holm's steps, with fewer pairs to allow for.

    Once the groups are known to differ, at most the pairs among all but one of them can be equal.
    """
    order, adjusted = np.argsort(pvalues), np.empty_like(pvalues)
    equal = np.minimum(np.arange(order.size, 0, -1), max((groups - 1) * (groups - 2) // 2, 1))
    adjusted[order] = np.maximum.accumulate(pvalues[order] * equal)
    return np.asarray(np.minimum(adjusted, 1))


def _in_order(by_mean: list[str], gaps: list[Gap]) -> list[str]:
    """Each place goes to the longest mean life that no group below it clearly outlasts."""
    above = {name: {g.longer for g in gaps if g.real and g.shorter == name} for name in by_mean}
    left, placed = list(by_mean), []
    while left:
        placed.append(next((name for name in left if above[name].isdisjoint(left)), left[0]))
        left.remove(placed[-1])
    return placed
