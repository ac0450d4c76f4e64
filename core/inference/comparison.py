"""Which of two samples lasts longer, and whether the data can tell."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..checks import FloatArray, InputError, fraction, non_negative, positive, random_generator
from ..estimation.kaplan_meier import Interval, kaplan_meier, normal_quantile, restricted_mean
from ..numerics.logs import quiet
from ..numerics.trends import runs
from ..samples.sample import Sample, require_sample, tally
from .aging_tests import Significance


@dataclass(frozen=True, eq=False)
class _JointTable:
    """Both samples' failures and numbers at risk, at each time of failure in either."""

    time: FloatArray
    failures: tuple[FloatArray, FloatArray]
    at_risk: tuple[FloatArray, FloatArray]

    @classmethod
    def of(cls, a: Sample, b: Sample) -> "_JointTable":
        tables = require_sample(a, "a").table, require_sample(b, "b").table
        rows = [np.flatnonzero(table.failures > 0) for table in tables]
        times = np.concatenate([table.time[row] for table, row in zip(tables, rows, strict=True)])
        first = np.append(tables[0].failures[rows[0]], np.zeros(rows[1].size))
        second = np.append(np.zeros(rows[0].size), tables[1].failures[rows[1]])
        time, first, second = tally(times, first, second)
        return cls(time, (first, second), (tables[0].at_risk_at(time), tables[1].at_risk_at(time)))


@quiet
def logrank(a: Sample, b: Sample, *, rho: float = 0) -> Significance:
    """The log-rank chi-square test that two samples share one hazard.

    Each failure is weighted by the pooled survival just before it, to the power rho: rho = 1
    stresses early failures (Peto and Peto, 1972). It has little power when the curves cross.

    >>> a, b = Sample([5, 6, 8, 9], [0, 0, 0, 0]), Sample([2, 4, 7, 10], [1, 1, 1, 0])
    >>> round(logrank(a, b).statistic, 6)
    3.315068
    """
    rho, table = non_negative("rho", rho), _JointTable.of(a, b)
    failures, at_risk = table.failures[0] + table.failures[1], table.at_risk[0] + table.at_risk[1]
    share = table.at_risk[0] / at_risk
    excess = table.failures[0] - failures * share
    variances = failures * share * (1 - share) * (at_risk - failures) / np.maximum(at_risk - 1, 1)
    if rho:
        weights = np.append(1.0, np.cumprod(1 - failures / at_risk))[:-1] ** rho
        excess, variances = excess * weights, variances * weights**2
    if not variances.sum() > 0:
        raise InputError(
            "The log-rank test needs a failure that some unit outlasts while both groups are at "
            "risk, and there is none. Watch both groups over the same ages."
        )
    statistic = float(excess.sum() ** 2 / variances.sum())
    return Significance(statistic, float(special.chdtrc(1, statistic)))


@dataclass(frozen=True)
class Difference(Interval):
    pvalue: float


def common_horizon(a: Sample, b: Sample) -> float:
    """The last time at which both samples are watched.

    If one has failed completely before the other's first failure, its curve is known to stay at 0,
    and the horizon is the other's last time.
    """
    early, late = sorted((a, b), key=lambda sample: sample.last_time)
    apart = kaplan_meier(early).steps[-1] == 0 and kaplan_meier(late).survival(early.last_time) == 1
    return late.last_time if apart else early.last_time


def restricted_mean_difference(
    a: Sample, b: Sample, tau: float, *, level: float = 0.95
) -> Difference:
    """The mean life of a up to tau, minus that of b.

    The interval uses Student's t, with Welch's degrees of freedom counted from the failures, since
    the normal one is too narrow in small tests. A sample whose failures give no variance is not
    taken as certain: its standard error is what one unit failing at once would change.
    """
    means, variances, shares = [], [], []
    for sample in (a, b):
        if sample.size < 2:
            raise InputError("One unit says nothing about scatter. Each group needs two or more.")
        result = restricted_mean(sample, tau)
        failures = sample.table.failures[sample.table.time <= tau].sum()
        watched = sample.table.at_risk_at(np.array([min(tau, sample.last_time)]))[0]
        means.append(result.estimate)
        variances.append(result.standard_error**2 or (result.estimate / (watched + 1)) ** 2)
        shares.append(1 / max(failures - 1 if result.standard_error else watched, 1))
    error = np.sqrt(sum(variances))
    if error == 0:
        raise InputError("Every unit failed at time 0, so there is no life to compare.")
    freedom = 1 / ((np.array(variances) / error**2) ** 2 @ shares)
    margin = float(error * special.stdtrit(freedom, (1 + fraction("level", level)) / 2))
    gap = means[0] - means[1]
    return Difference(
        gap, gap - margin, gap + margin, float(2 * special.stdtr(freedom, -abs(gap) / error))
    )


@dataclass(frozen=True)
class Lead:
    """A stretch in which one sample's survival is higher, at some time by more than chance."""

    leader: int
    """0 for the first sample, 1 for the second."""
    start: float
    end: float
    clear: bool
    """Whether it also passes a 5% limit that allows for looking at all times at once."""


@quiet
def survival_leads(a: Sample, b: Sample, *, seed: int = 0) -> list[Lead]:
    """Who leads when, from the difference of cumulative hazards and its null variance."""
    table = _JointTable.of(a, b)
    both = (table.at_risk[0] > 0) & (table.at_risk[1] > 0)
    time, failures = table.time[both], [column[both] for column in table.failures]
    first, second = (column[both] for column in table.at_risk)
    variance = np.cumsum((failures[0] + failures[1]) / (first * second))
    score = np.cumsum(failures[1] / second - failures[0] / first) / np.sqrt(variance)
    # The normal approximation needs some failures behind it, and some units left.
    sound = (np.cumsum(failures[0] + failures[1]) >= 5) & (np.minimum(first, second) >= 3)
    if not sound.any():
        return []
    looks = variance[sound][np.unique(np.geomspace(1, sound.sum(), 300).astype(int)) - 1]
    steps = random_generator(seed).standard_normal((2000, looks.size)) * np.sqrt(
        np.diff(looks, prepend=0)
    )
    limit = np.quantile(np.abs(steps.cumsum(axis=1) / np.sqrt(looks)).max(axis=1), 0.95)
    strength, ends = np.abs(score) * sound, np.append(time[1:], min(a.last_time, b.last_time))
    leads = []
    for low, high in runs(np.sign(score)):
        peak = strength[low : high + 1].max()
        if peak > normal_quantile(0.95):
            leads.append(
                Lead(int(score[low] < 0), float(time[low]), float(ends[high]), bool(peak > limit))
            )
    return leads


@dataclass(frozen=True)
class Comparison:
    horizon: float
    difference: Difference | None
    """The first sample's restricted mean minus the second's; None if `notes` says why not."""
    leads: list[Lead]
    notes: list[str]

    @property
    def winner(self) -> int | None:
        """0 or 1 for the sample that lasts longer to the horizon; None if the data cannot tell."""
        if self.difference is None or self.difference.lower <= 0 <= self.difference.upper:
            return None
        return int(self.difference.estimate < 0)

    @property
    def crossing(self) -> bool:
        """Whether each sample has a stretch in the lead."""
        return len({lead.leader for lead in self.leads}) == 2


def compare_samples(a: Sample, b: Sample, *, seed: int = 0) -> Comparison:
    """The verdict on two designs. One result decides it, chosen before any data are seen: the
    difference in mean life up to `common_horizon`, which stays meaningful when the curves cross.

    >>> from ..reading.datasets import load_dataset
    >>> compare_samples(*load_dataset("deadbolt").groups.values()).winner is None
    True
    """
    leads, horizon, notes = survival_leads(a, b, seed=seed), common_horizon(a, b), []
    latest_entry = max(a.first_entry, b.first_entry)
    if latest_entry >= min(a.last_time, b.last_time):
        return Comparison(horizon, None, [], ["The two groups were never watched at the same age."])
    if a.failures + b.failures == 0:
        return Comparison(horizon, None, [], ["No unit has failed in either group."])
    if latest_entry > 0:
        notes.append(
            f"One group is first watched at age {latest_entry:.4g}, so both are compared as units "
            "that have reached that age."
        )
        a, b = a.from_age(latest_entry), b.from_age(latest_entry)
    try:
        return Comparison(horizon, restricted_mean_difference(a, b, horizon), leads, notes)
    except InputError as error:
        return Comparison(horizon, None, leads, [*notes, str(error)])


def failures_needed(
    hazard_ratio: float, *, power: float = 0.8, level: float = 0.95, share: float = 0.5
) -> int:
    """The failures, in both groups together, for a two-sided log-rank test to detect a constant
    hazard ratio, when `share` of the units are in one group (Schoenfeld, 1981).

    >>> failures_needed(2)
    66
    """
    effect, share = np.log(positive("hazard_ratio", hazard_ratio)), fraction("share", share)
    if effect == 0:
        raise InputError(
            "A hazard_ratio of 1 is no difference, and no test detects it. Choose another."
        )
    quantiles = max(normal_quantile(level) + special.ndtri(fraction("power", power)), 0)
    return max(int(np.ceil(quantiles**2 / (share * (1 - share) * effect**2))), 1)
