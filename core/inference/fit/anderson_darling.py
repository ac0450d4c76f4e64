"""Anderson and Darling's (1954) test of fit, with a parametric bootstrap.

The statistic is the integral of (expected - seen)^2 / n over the log odds of failure. Here `seen`
is the number of units at risk at an age, and `expected` the number that the fit leaves at risk,
given the same entries and censorings. For a complete sample this is the usual statistic, and for a
test that stops at one time it is that of Pettitt and Stephens (1976).

SciPy's `goodness_of_fit` takes no censoring, and refits one sample at a time. Here ages are cut
into narrow cells, so that all the simulated samples are refitted at once, at a cost that does not
grow with their size. An interval that holds a failure is never cut, so the test also takes rounded
times and inspections on one schedule.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...checks import FloatArray
from ...estimation.parametric.result import Fit
from ...estimation.significance import Significance
from ...numerics.logs import quiet
from ...samples.sample import Sample
from ...samples.ties import spread_ties
from .interval_goodness import too_few_inspections

_LOG_ODDS = 0.9 * np.sinh(np.linspace(-4.2, 4.2, 141))
"""The cells' edges, as the log odds of a share of the failures. They are closest in the middle."""
_BATCHES = (250, 250, 500, 999)
_ENOUGH_BEYOND = 50
"""Simulation stops once so many samples are as extreme as the data (Besag and Clifford, 1991)."""
_SCORING_STEPS = 4
_NEAR = 1e-9
_MOST_IN_A_CELL = 5.0  # of cumulative hazard, so that the sum over all cells cannot overflow


@dataclass(frozen=True)
class _Cells:
    """A sample and its fit, on cells of age. Units enter and are censored at a cell's end."""

    hazard: FloatArray
    """The fitted hazard's integral over each cell."""
    slopes: FloatArray
    """How the logarithm of that integral moves with each parameter."""
    first_at_risk: int
    entering: FloatArray
    censored_share: FloatArray
    excess: FloatArray
    """At each cell's end, the units that the fit leaves at risk, less those that are."""


@quiet
def anderson_darling(fitted: Fit, sample: Sample, generator: np.random.Generator) -> Significance:
    cells = _cells(fitted, sample)
    if cells.hazard.size <= cells.slopes.shape[1]:
        raise too_few_inspections()
    statistic = float(_distance(cells.excess, cells.hazard) / sample.size)
    beyond = simulated = 0
    for batch in _BATCHES:
        at_risk, failures = _simulate(cells, batch, generator)
        # A sample with fewer failures would not have been tested.
        tested = failures.sum(axis=1) >= 3
        distances = _refitted_distances(cells, at_risk[tested], failures[tested])
        beyond += int(np.sum(~(distances / sample.size < statistic)))
        simulated += distances.size
        if beyond >= _ENOUGH_BEYOND:
            break
    return Significance(statistic, (1 + beyond) / (1 + simulated))


def on_one_schedule(sample: Sample) -> bool:
    """Return whether no failure was found while another was still waiting to be found."""
    found = sample.seen.time[sample.seen.failures > 0]
    return bool((_outside_intervals(sample, found) == found).all())


def _outside_intervals(sample: Sample, ages: FloatArray) -> FloatArray:
    """Move each age that lies inside the interval of a failure to the end of that interval."""
    if sample.exact:
        return ages
    lower, upper = sample.lower[sample.bracketed], sample.time[sample.bracketed]
    order = np.argsort(lower)
    reach = np.append(0, np.maximum.accumulate(upper[order]))
    ends = reach[np.searchsorted(lower[order], ages * (1 - _NEAR))]
    return np.where(ends > ages * (1 + _NEAR), ends, ages)


def _cells(fitted: Fit, sample: Sample) -> _Cells:
    table = spread_ties(sample.seen) if sample.exact else sample.seen
    model, censored = fitted.model, np.maximum(table.leaving - table.failures, 0)
    at_entry = model.cumulative_hazard(sample.first_entry)

    def gained(t: FloatArray) -> FloatArray:
        return np.asarray(model.cumulative_hazard(t) - at_entry)

    watched_until = table.time[-1] if censored[-1] > 0 else np.inf
    share_failing = -np.expm1(-gained(np.array(watched_until)))
    edges = -np.log1p(-share_failing * special.expit(_LOG_ODDS))
    ages = model.time_at_log_cumulative_hazard(np.log(at_entry + edges))
    moved = _outside_intervals(sample, ages)
    edges = np.where(moved > ages, gained(moved), edges)
    ages = np.where(moved > ages, moved * (1 + _NEAR), ages)
    widths = np.diff(edges, prepend=0)
    ages, edges, widths = (each[widths > _NEAR * edges] for each in (ages, edges, widths))

    def by_each_edge(times: FloatArray, counts: FloatArray) -> FloatArray:
        return np.asarray(np.append(0, np.cumsum(counts))[np.searchsorted(times, ages, "right")])

    first_at_risk = table.leaving.sum() - table.entering.sum()
    moves = (table.entry_time, table.entering), (table.time[censored > 0], censored[censored > 0])
    entered, left = (by_each_edge(times, counts) for times, counts in moves)
    at_risk = first_at_risk + entered - by_each_edge(table.time, table.leaving)
    joined, gone = (by_each_edge(times, counts * np.exp(gained(times))) for times, counts in moves)
    leaving = np.diff(left, prepend=0)
    middles = model.time_at_log_cumulative_hazard(np.log(at_entry + edges - widths / 2))
    return _Cells(
        widths,
        np.nan_to_num(fitted.log_hazard_slopes(middles.clip(1e-300, 1e300)), posinf=0, neginf=0),
        round(first_at_risk),
        np.diff(entered, prepend=0),
        np.nan_to_num(leaving / (at_risk + leaving)).clip(0, 1),
        np.exp(-edges) * (first_at_risk + joined - gone) - at_risk,
    )


def _distance(excess: FloatArray, hazard: FloatArray) -> FloatArray:
    """Integrate the squared excess over the log odds of failure, by the trapezoid rule."""
    cumulative = np.cumsum(hazard, axis=-1)
    log_odds = cumulative + np.log(-np.expm1(-cumulative))
    # The first cell reaches back to age 0, where the excess falls as the odds do.
    return np.asarray(excess[..., 0] ** 2 / 2 + np.trapezoid(excess**2, log_odds, axis=-1))


def _simulate(
    cells: _Cells, samples: int, generator: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Return the units at risk and the failures in each cell, with a row for each sample."""
    at_risk, failures = np.empty((2, samples, cells.hazard.size))
    working = np.full(samples, cells.first_at_risk)
    for cell, chance in enumerate(-np.expm1(-cells.hazard)):
        failed = generator.binomial(working, chance)
        at_risk[:, cell], failures[:, cell] = working, failed
        working = working - failed + round(cells.entering[cell])
        if cells.censored_share[cell] > 0:
            working -= generator.binomial(working, cells.censored_share[cell])
    return at_risk, failures


def _refitted_distances(cells: _Cells, at_risk: FloatArray, failures: FloatArray) -> FloatArray:
    """Refit each simulated sample by Fisher scoring, and return its distance from that fit.

    The family is taken to be linear in its log hazard near the fit, as the Weibull is exactly.
    """
    slopes = _independent(cells.slopes, cells.hazard * at_risk.mean(axis=0))
    size = slopes.shape[1]
    products = (slopes[:, :, None] * slopes[:, None, :]).reshape(len(slopes), -1)
    hazard, shift = np.broadcast_to(cells.hazard, at_risk.shape), np.zeros((len(at_risk), size))
    for _ in range(_SCORING_STEPS):
        chance = -np.expm1(-hazard)
        scores = ((failures / chance - at_risk) * hazard) @ slopes
        information = (at_risk * (1 - chance) * hazard**2 / chance) @ products
        information = information.reshape(-1, size, size) + 1e-6 * np.eye(size)
        step = np.linalg.solve(information, scores[..., None])[..., 0]
        shift += step / np.maximum(np.linalg.norm(step, axis=1, keepdims=True) / 2, 1)
        hazard = np.minimum(
            cells.hazard * np.exp((shift @ slopes.T).clip(-50, 50)), _MOST_IN_A_CELL
        )
    growth = np.exp(np.cumsum(hazard, axis=1))
    excess = np.cumsum((failures + at_risk * np.expm1(-hazard)) * growth, axis=1) / growth
    return _distance(excess, hazard)


def _independent(slopes: FloatArray, expected_failures: FloatArray) -> FloatArray:
    """Return directions that span the slopes, each with an information of about 1.

    At a family's limit a parameter moves nothing, and it is dropped.
    """
    _, sizes, axes = np.linalg.svd(
        slopes * np.sqrt(expected_failures)[:, None], full_matrices=False
    )
    kept = sizes > 1e-6 * sizes[0]
    return np.asarray(slopes @ axes[kept].T / sizes[kept])
