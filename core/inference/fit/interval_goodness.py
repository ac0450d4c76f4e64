"""Anderson and Darling's test for failures that lie in overlapping intervals.

Under the right hazard, each failure's share of all the hazard that the units accumulate is uniform,
whatever the censoring and entry. The statistic is the sum of the Legendre components of those
shares (Durbin and Knott, 1972), less what fitting the parameters removes.
"""

import numpy as np
from numpy.polynomial import legendre

from ...checks import CannotTell, FloatArray, InputError
from ...estimation.parametric.result import Fit
from ...estimation.significance import Significance
from ...estimation.spline.basis import Layout
from ...numerics.logs import quiet
from ...samples.cells import Cells, Record
from ...samples.condensing import WeightedIntervals, thinned
from ...samples.likelihood import Likelihood
from ...samples.sample import Sample

_ORDERS = np.arange(1, 13)
_SIMULATIONS = 1999
_NEGLIGIBLE = 1e-4
_MOST_PERIODS = 60


@quiet
def interval_test(fitted: Fit, sample: Sample, generator: np.random.Generator) -> Significance:
    record = Record.of(sample)
    cells = Cells.of(record, Layout.of(record).knots)
    times = np.exp(cells.centres)
    cells = cells.at_rate(fitted.model.log_hazard(times))
    mass = cells.time_on_test / cells.time_on_test.sum()
    components = legendre.legvander(2 * cells.clock - 1, _ORDERS[-1])[:, 1:].astype(float)
    components *= np.sqrt((2 * _ORDERS + 1) / (_ORDERS * (_ORDERS + 1)) / sample.failures)
    absorbed, level = np.nan_to_num(fitted.log_hazard_slopes(times)), np.ones((times.size, 1))
    # If the parameters can all but scale the hazard, the little that is left would act as one more.
    if mass @ (level - absorbed @ _regression(level, absorbed, mass)) ** 2 > _NEGLIGIBLE:
        absorbed = np.column_stack([level, absorbed])
    scores, null = _interval_scores(fitted, cells, components, absorbed, generator)
    statistic = float(scores @ scores)
    beyond = ((null**2).sum(axis=1) >= statistic).sum()
    return Significance(statistic, float((1 + beyond) / (1 + _SIMULATIONS)))


def too_few_inspections() -> InputError:
    return CannotTell(
        "The test of fit needs inspections at more different ages than the family has "
        "parameters. Inspect more often."
    )


def _regression(values: FloatArray, on: FloatArray, weights: FloatArray) -> FloatArray:
    root = np.sqrt(weights)[:, None]
    # At a family's limit a parameter moves nothing, and the cut-off drops it.
    return np.asarray(np.linalg.lstsq(on * root, values * root, rcond=1e-6)[0], dtype=float)


def _interval_scores(
    fitted: Fit,
    cells: Cells,
    components: FloatArray,
    absorbed: FloatArray,
    generator: np.random.Generator,
) -> tuple[FloatArray, FloatArray]:
    """An interval sees only a direction's integral over it.

    The null is normal, with the information that the inspections were expected to give.
    """
    directions, size = np.column_stack([components, absorbed]), components.shape[1]
    odds = 1 / np.expm1(cells.overlap.integrals())
    excess = cells.failures - cells.exposure + cells.overlap.time_in_cells(cells.counts * odds)
    scores = excess @ directions
    lower, upper, counts = _periods(fitted.surface.likelihood)
    first = fitted.model.cumulative_hazard(np.exp(cells.centres[0]))
    edges = first + np.append(0, np.cumsum(cells.widths))
    integrals = np.vstack(
        [0 * directions[0], np.cumsum(cells.widths[:, None] * directions, axis=0)]
    )
    before, after = (fitted.model.cumulative_hazard(ends) for ends in (lower, upper))
    parts = np.array(
        [np.interp(after, edges, g) - np.interp(before, edges, g) for g in integrals.T]
    )
    information = (parts * np.nan_to_num(counts / np.expm1(after - before), posinf=0)) @ parts.T
    taken = information[:size, size:] @ np.linalg.pinv(information[size:, size:], rcond=1e-10)
    scores = scores[:size] - taken @ scores[size:]
    left = information[:size, :size] - taken @ information[size:, :size]
    if not np.trace(left) > 1e-6 * np.trace(information[:size, :size]):
        raise too_few_inspections()
    null = generator.multivariate_normal(
        0 * scores, left, _SIMULATIONS, method="eigh", check_valid="ignore"
    )
    return scores, null


def _periods(likelihood: Likelihood) -> WeightedIntervals:
    """The periods between inspections that units began, with their counts.

    The data show only the period in which a unit failed. Its earlier ones are taken to be as long
    as those in which other units failed at that age. If all failures came before a first look,
    each unit had just one.
    """
    lower, upper, counts = likelihood.intervals
    ends, units = likelihood.exposure
    ends, units = thinned(ends[units > 0], units[units > 0])
    later = np.flatnonzero(lower > 0)
    later = later[np.argsort(upper[later])]
    periods = [(lower, upper, counts)]
    shortest = likelihood.last_time / _MOST_PERIODS
    while (ends > 0).any():
        ends, units = ends[ends > 0], units[ends > 0]
        if likelihood.failures[1].sum() > counts.sum():  # Most failures have exact times.
            widths = np.full_like(ends, shortest)
        elif later.size:
            widths = np.interp(ends, upper[later], (upper - lower)[later]).clip(shortest)
        else:
            widths = ends
        starts = np.where(ends > 1.01 * widths, ends - widths, 0)
        periods.append((starts, ends, units))
        ends = starts
    lower, upper, counts = map(np.concatenate, zip(*periods, strict=True))
    return lower, upper, counts
