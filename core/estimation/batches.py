"""How much batches differ, and whether a label that recurs in each design is the same batch.

Everything here is an analysis of variance of Peto and Prentice's scores, which are the ranks of the
lives, extended to censored ones. So it assumes no distribution of life.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import optimize, special

from ..checks import CannotTell, FloatArray, InputError, IntArray
from ..numerics.logs import quiet
from ..samples.batches import Batches
from ..samples.risk_table import TIE_TOLERANCE
from ..samples.sample import Sample, require_sample
from .limits import Interval
from .nonparametric.kaplan_meier import nonparametric_maximum
from .nonparametric.widening import MANY_BATCHES, POOLING_PVALUE

Limits = TypeVar("Limits", bound=Interval)
_EVIDENCE_FOR_SHARING = 2.0
"""Twice the log of the likelihood ratio by which shared batches must beat separate ones."""
_CELLS_AGREE = 0.1
"""The p-value above which the gap between designs counts as the same under every label."""


@quiet
def expected_failures(sample: Sample) -> FloatArray:
    """Return each row's share of the failures, if all units had one hazard."""
    if sample.failures == 0:
        return np.zeros(sample.time.size)
    if sample.exact:
        table = sample.table
        steps = np.append(0, np.cumsum(np.nan_to_num(table.failures / table.at_risk)))
        entry, lower = (
            steps[np.searchsorted(table.time, t * (1 + TIE_TOLERANCE), "right")]
            for t in (sample.entry, sample.time)
        )
        exposure = lower - entry * (sample.entry > 0)
    else:
        # A unit that failed in an interval gets its mean cumulative hazard there.
        curve, floor = nonparametric_maximum(sample), 0.5 / sample.size
        entry, lower, upper = (
            -np.log(np.maximum(curve.survival(t), floor))
            for t in (sample.entry, sample.lower, sample.time)
        )
        inside = np.maximum(upper - lower, 1e-9)
        exposure = lower - entry + sample.bracketed * (1 - inside / np.expm1(inside))
    return np.asarray(sample.count * exposure * sample.failures / (sample.count @ exposure))


class _Squares(NamedTuple):
    """A sum of squares, with its degrees of freedom."""

    total: float
    freedom: float

    @property
    def mean(self) -> float:
        return max(self.total / self.freedom, 1e-12) if self.freedom > 0 else 1e-12

    def plus(self, other: "_Squares") -> "_Squares":
        return _Squares(self.total + other.total, self.freedom + other.freedom)

    @property
    def deviance(self) -> float:
        return float(self.freedom * np.log(self.mean))


class _Anova(NamedTuple):
    """A cell is the units of one group under one label."""

    labels: _Squares
    """Between the labels, beside the groups."""
    cells: _Squares
    """Between the cells, beside both the groups and the labels."""
    within: _Squares
    cell_size: float
    """The usual number of units in a cell."""


def _anova(sample: Sample, group: IntArray) -> _Anova:
    assert sample.batch_rows is not None
    used = sample.count > 0
    count = sample.count[used]
    scores = (1 + sample.event[used]) * np.exp(-expected_failures(sample)[used] / count)
    labels = len(sample.batch_rows.labels)
    cells, cell = np.unique(
        group[used] * labels + sample.batch_rows.places[used], return_inverse=True
    )
    sizes = np.bincount(cell, count)
    means = np.bincount(cell, count * scores) / sizes
    within = _Squares(float(count @ (scores - means[cell]) ** 2), count.sum() - cells.size)
    side, label = (np.unique(each, return_inverse=True)[1] for each in divmod(cells, labels))

    def centred(values: FloatArray, by: IntArray) -> FloatArray:
        usual = np.bincount(by, sizes * values) / np.bincount(by, sizes)
        return np.asarray(np.sqrt(sizes) * (values - usual[by]))

    groups = side.max() + 1
    between = _Squares(float((centred(means, side) ** 2).sum()), cells.size - groups)
    left, rank = centred(means, label), 0
    if cells.size > label.max() + 1:
        sides = np.column_stack([centred(1.0 * (side == at), label) for at in range(groups)])
        solved = np.linalg.lstsq(sides, left, rcond=1e-9)
        left, rank = left - sides @ solved[0], int(solved[2])
    rest = _Squares(float(left @ left), cells.size - label.max() - 1 - rank)
    own = _Squares(max(between.total - rest.total, 0), between.freedom - rest.freedom)
    crowding = (np.bincount(side, sizes**2) / np.bincount(side, sizes)).sum()
    return _Anova(own, rest, within, (sizes.sum() - crowding) / max(between.freedom, 1))


@dataclass(frozen=True)
class BatchScatter:
    """How much of the scatter in life lies between batches.

    Attributes
    ----------
    batches : int
    share : float
        The intraclass correlation of the lives' ranks: 0 if batches are alike, and 1 if the units
        of a batch all last alike. It is nan if the data cannot tell.
    pvalue : float
        Of the F test that the batches are alike.
    """

    batches: int
    share: float
    pvalue: float

    @property
    def may_differ(self) -> bool:
        """Whether there is too much sign of a difference to treat the batches as one."""
        return self.pvalue < POOLING_PVALUE


def batch_scatter(
    sample: Sample, groups: Sequence[object] | IntArray | None = None
) -> BatchScatter:
    """Measure how much the batches of a sample differ.

    Parameters
    ----------
    sample : Sample
        With batches.
    groups : array_like, optional
        Each row's design. Differences between designs then do not count.

    Returns
    -------
    BatchScatter

    Examples
    --------
    >>> lots = Sample([1, 2, 3, 11, 12, 13], batch=list("aaabbb"))
    >>> round(batch_scatter(lots).share, 2)
    0.81
    """
    if (batches := require_sample(sample).batch_rows) is None:
        raise CannotTell("This sample has no batches. Give them as Sample(..., batch=labels).")
    group = np.zeros(sample.time.size, np.intp)
    if groups is not None:
        if np.shape(np.array(groups, dtype=object)) != group.shape:
            raise InputError(f"groups must hold one label for each of the {group.size:,} rows.")
        group = Batches.of(groups, group.size).places
    found, count = _anova(sample, group), np.unique(batches.places[sample.count > 0]).size
    between, within = found.labels.plus(found.cells), found.within
    if min(between.freedom, within.freedom, sample.failures) <= 0:
        return BatchScatter(count, np.nan, 1.0)
    ratio = between.mean / within.mean
    share = max((ratio - 1) / (ratio - 1 + found.cell_size), 0.0)
    pvalue = special.fdtrc(between.freedom, within.freedom, ratio)
    return BatchScatter(count, float(share), float(pvalue))


def labels_recur(sample: Sample, group: IntArray) -> bool:
    """Return whether some batch's label is found in more than one group."""
    assert sample.batch_rows is not None
    places = sample.batch_rows.places
    one_of_its_groups = np.zeros(len(sample.batch_rows.labels), np.intp)
    one_of_its_groups[places] = group
    return bool((one_of_its_groups[places] != group).any())


def settle_batches(
    sample: Sample,
    group: IntArray,
    labels: Sequence[str],
    shared: bool | None = None,
    *,
    likely: bool = False,
) -> Sample:
    """Decide whether a label that is found in several groups is one batch, or one in each group.

    Unless `shared` says, it is one batch only if the lives show it. The other reading is the safe
    one, since it can only cost power. If sharing is `likely` beforehand, as it is when the rows are
    listed batch by batch, the lives need only agree with it.
    """
    batches = sample.batch_rows
    if batches is None or batches.shared is not None:
        return sample
    if not labels_recur(sample, group):
        return sample.with_batches(replace(batches, shared=False))
    if shared is None:
        found = _anova(sample, group)
        shared = _seem_shared(found, likely or _listed_by_batch(batches.places))
        if not shared and found.labels.freedom >= MANY_BATCHES:
            # With so many labels, limits that hold under both readings cost next to nothing.
            return sample.with_batches(replace(batches, shared=False))
    if not shared:
        batches = batches.within(group, labels)
    return sample.with_batches(replace(batches, shared=shared))


def _listed_by_batch(places: IntArray) -> bool:
    """Return whether the rows of each label stand together, whatever their groups."""
    return bool(np.count_nonzero(np.diff(places)) < np.unique(places).size)


def _seem_shared(found: _Anova, likely: bool) -> bool:
    """In shared batches the groups rise and fall together, and the gap between them is steady."""
    labels, cells, within, _ = found
    if_separate = labels.plus(cells).deviance + within.deviance
    if_shared = labels.deviance + cells.plus(within).deviance
    evidence = if_separate - if_shared if labels.mean > cells.mean else 0.0
    if not likely:
        return evidence > _EVIDENCE_FOR_SHARING
    unsteady = special.fdtrc(cells.freedom, within.freedom, cells.mean / within.mean) < _CELLS_AGREE
    return evidence > 0 or not unsteady


@quiet
def with_batches_aligned(sample: Sample) -> Sample:
    """Stretch the ages in each batch so that all batches last alike, by a Weibull of one shape.

    A mixture of unlike batches has a hazard that falls though no unit's does (Proschan, 1963).
    What is left after this is how the units within a batch age.
    """
    assert sample.batch_rows is not None
    batch, count = sample.batch_rows.codes, sample.count
    if not sample.failures:
        return sample.with_batches(None)
    failed = count * sample.event
    ages = np.where(sample.event, (sample.lower + sample.time) / 2, sample.time)
    # Each batch is measured against its own greatest age, so that no power of it overflows.
    last = np.full(batch.max() + 1, 1e-300)
    np.maximum.at(last, batch, ages)
    ages, entry = np.maximum(ages / last[batch], 1e-12), sample.entry / last[batch]
    failures = np.bincount(batch, failed)

    def exposure(shape: float) -> FloatArray:
        return np.maximum(np.bincount(batch, count * (ages**shape - entry**shape)), 1e-12)

    def minus_loglik(log_shape: float) -> float:
        shape = np.exp(log_shape)
        density = failed @ (log_shape + shape * np.log(ages))
        return float(failures @ np.log(exposure(shape)) - density)

    shape = np.exp(optimize.minimize_scalar(minus_loglik, bounds=(-2, 4)).x)
    log_scales = np.log(last) + np.log(exposure(shape) / np.maximum(failures, 0.5)) / shape
    shifts = (np.average(log_scales, weights=failures) - log_scales).clip(-30, 30)
    return sample.rescaled(np.exp(shifts)[batch]).with_batches(None)


@quiet
def widened(limits: Limits, factor: float, *, log: bool = True) -> Limits:
    """Move both limits away from the estimate by a factor, on the log scale for a ratio or life."""
    if factor == 1:
        return limits
    middle, ends = limits.estimate, np.array([limits.lower, limits.upper])
    if np.isinf(factor):
        ends = np.array([0 if log else -np.inf, np.inf])
    elif log and 0 < middle < np.inf:
        ends = middle * (ends / middle) ** factor
    elif not log:
        ends = middle + factor * (ends - middle)
    return replace(limits, lower=float(ends[0]), upper=float(ends[1]))
