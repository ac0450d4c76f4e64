"""The interval estimators of Swain, Bhattacharjee and Misra, and their interval-wise study."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...checks import CannotTell, FloatArray, InputError, IntArray, as_times, positive
from ...numerics.logs import quiet, shaped_like
from ...results import Tabular
from ...samples.risk_table import TIE_TOLERANCE, tally
from ...samples.sample import Sample, require_sample
from ..nonparametric.kaplan_meier import kaplan_meier
from .empirical import plotting_survival

MOST_INTERVALS = 100_000
MEASURES = ("reliability", "hazard", "reversed_hazard", "intensity")
# The sign that makes "more" mean "lasts longer", as in the stochastic orders of Definition 1.1.
_BETTER = {"reliability": 1, "hazard": -1, "reversed_hazard": 1, "intensity": -1}


@dataclass(frozen=True, eq=False, repr=False)
class IntervalEstimates(Tabular):
    """Estimates that hold on each interval (start, end]. An undefined one is nan.

    Attributes
    ----------
    start, end, reliability, density, hazard, reversed_hazard : ndarray
    intensity_slope : ndarray
        The aging intensity divided by age.
    """

    start: FloatArray
    end: FloatArray
    reliability: FloatArray
    density: FloatArray
    hazard: FloatArray
    reversed_hazard: FloatArray
    intensity_slope: FloatArray
    """The aging intensity at a time t in the interval is t times this."""
    final_reliability: float
    """The reliability after the last interval."""

    def at(self, measure: str, t: ArrayLike) -> FloatArray:
        """One of MEASURES, or "density", at any times; nan after the last interval."""
        if measure not in (*MEASURES, "density"):
            raise InputError(f"measure must be density or one of {MEASURES}, not {measure!r}.")
        times = as_times(t)
        place = np.searchsorted(self.end, times.ravel() * (1 - TIE_TOLERANCE))
        column = self.intensity_slope if measure == "intensity" else getattr(self, measure)
        values = np.append(column, np.nan)[place]
        return shaped_like(values * times.ravel() if measure == "intensity" else values, times)


@quiet
def _from_steps(edges: FloatArray, survival: FloatArray, paper_tables: bool) -> IntervalEstimates:
    reliability = survival[:-1]
    density = -np.diff(survival) / np.diff(edges)
    hazard = density / reliability
    some_failed = reliability < 1
    reversed_hazard = np.where(some_failed, density / (1 - reliability), np.nan)
    if paper_tables:
        reversed_hazard = density / (1 - survival[1:])
    slope = np.where(some_failed, hazard / -np.log(reliability), np.nan)
    return IntervalEstimates(
        edges[:-1], edges[1:], reliability, density, hazard, reversed_hazard, slope, survival[-1]
    )


def interval_estimates(sample: Sample, *, paper_tables: bool = False) -> IntervalEstimates:
    """Estimates on the intervals between successive failures (equations 4.2 to 4.5).

    Reliability after the i-th of n failures is (n + 1 - i) / (n + 1), extended to censoring by
    `plotting_survival`. Tied failures make one larger step. The paper's tables depart from its
    equation 4.4 by dividing the density by the share failed at the interval's end, not its start;
    `paper_tables=True` does the same.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    paper_tables : bool
        Whether to follow the paper's tables where they depart from its equations.

    Returns
    -------
    IntervalEstimates

    Examples
    --------
    >>> interval_estimates(Sample([1, 3, 4])).hazard
    array([0.25      , 0.16666667, 0.5       ])
    """
    require_sample(sample).require_exact("The paper's estimate between failures")
    sample.require_failures(1, "The interval estimate")
    failed = sample.table.failures > 0
    edges, survival = sample.table.time[failed], plotting_survival(sample)[failed]
    if edges[0] > 0:
        edges, survival = np.append(sample.first_entry, edges), np.append(1.0, survival)
    if edges.size < 2:
        raise CannotTell("The interval estimate needs a failure after time 0.")
    return _from_steps(edges, survival, paper_tables)


def grouped_estimates(sample: Sample, width: float) -> IntervalEstimates:
    """Estimates on intervals of equal width.

    Section 3: estimates from the survivors at multiples of `width`.

    The share surviving is the Kaplan-Meier estimate, which is the paper's n_s / n without
    censoring. If units are still working at the end, the last interval stops there.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    width : float
        Of each interval of time.

    Returns
    -------
    IntervalEstimates

    Examples
    --------
    >>> grouped_estimates(Sample([1, 3, 4, 7]), width=4).hazard
    array([0.1875, 0.25  ])
    """
    require_sample(sample).require_exact("The paper's grouped estimate")
    curve, width = kaplan_meier(sample), positive("width", width)
    count = max(np.ceil(sample.last_time / width * (1 - TIE_TOLERANCE)), 1)
    if count > MOST_INTERVALS:
        raise InputError(
            f"A width of {width:g} makes more than {MOST_INTERVALS:,} intervals. Choose a wider "
            "one."
        )
    edges = width * np.arange(count + 1)
    if curve.steps[-1] > 0 and sample.last_time > 0:
        edges[-1] = sample.last_time
    return _from_steps(edges, np.append(1.0, curve.survival(edges[1:])), paper_tables=False)


@dataclass(frozen=True, eq=False, repr=False)
class IntervalStudy(Tabular):
    """Two samples compared interval by interval.

    Who leads on each interval: 1 the first sample, -1 the second, 0 a tie, nan undefined.

    Attributes
    ----------
    start, end : ndarray
    leader : dict
        An array for each measure.
    """

    start: FloatArray
    end: FloatArray
    leader: dict[str, FloatArray]

    def _columns(self) -> dict[str, FloatArray]:
        return {"start": self.start, "end": self.end} | self.leader

    def shares(self, measure: str, *, by_time: bool = False) -> tuple[float, float, float]:
        """The shares led by the first, tied, and led by the second, where both are defined."""
        leader = self.leader[measure]
        sizes = self.end - self.start if by_time else np.ones_like(self.end)
        total = sizes[~np.isnan(leader)].sum() or np.nan
        first, tied, second = (float(sizes[leader == side].sum() / total) for side in (1, 0, -1))
        return first, tied, second

    @property
    def disagreement(self) -> IntArray:
        """The intervals on which one measure favours each sample."""
        leaders = np.array(list(self.leader.values()))
        return np.flatnonzero((leaders == 1).any(axis=0) & (leaders == -1).any(axis=0))

    def outvoted(self, measure: str) -> IntArray:
        """Where one of reliability, hazard and intensity is opposed by both of the others.

        The paper prefers the hazard on the ground that this never happens to it.
        """
        others = [m for m in ("reliability", "hazard", "intensity") if m != measure]
        return np.flatnonzero(
            np.all([self.leader[measure] * self.leader[m] == -1 for m in others], 0)
        )


@quiet
def interval_study(first: IntervalEstimates, second: IntervalEstimates) -> IntervalStudy:
    """Which of two samples leads on each interval.

    Table 6 for any two samples, over the intervals between all of their steps.

    Higher reliability leads, lower hazard, higher reversed hazard and lower intensity. These are
    comparisons of noisy estimates, and counting them is not a test.

    Parameters
    ----------
    first, second : IntervalEstimates
        Of the two samples.

    Returns
    -------
    IntervalStudy
    """
    (edges,) = tally(np.concatenate([first.start, first.end, second.start, second.end]))
    common = (max(first.start[0], second.start[0]), min(first.end[-1], second.end[-1]))
    edges = edges[(edges >= common[0] * (1 - TIE_TOLERANCE)) & (edges <= common[1])]
    if edges.size < 2:
        raise CannotTell("The two samples share no interval of time, so none can be compared.")
    middle = (edges[:-1] + edges[1:]) / 2
    leader = {}
    for measure in MEASURES:
        one, other = first.at(measure, middle), second.at(measure, middle)
        tied = np.isclose(one, other, rtol=1e-9, atol=0)
        leader[measure] = np.where(tied, 0.0, np.sign(one - other) * _BETTER[measure])
    return IntervalStudy(edges[:-1], edges[1:], leader)
