"""The score test of Weibull against a hazard whose elasticity rises (IFRR) or falls (DFRR).

The alternative adds H(t) ** POWER to the log hazard, with H the fitted cumulative hazard. That
term is convex in log time, so its coefficient is positive exactly for IFRR. The power lies between
ln² t (the limit 0), which a few early failures dominate, and H itself, which the last ones do.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from ...checks import FloatArray
from ...estimation.nonparametric.kaplan_meier import nonparametric_maximum
from ...estimation.parametric.fitting import fit
from ...models.families import Weibull
from ...models.family import Family
from ...samples.likelihood import Likelihood
from ...samples.sample import Sample

POWER = 2 / 3
_SIMULATIONS = 1999
_LARGEST_SIMULATED = 600


@dataclass(frozen=True, eq=False)
class _Terms:
    """Rows of samples as log times: failures, and exits (+) and entries (-) with their counts."""

    failure_logs: FloatArray
    failures: FloatArray
    logs: FloatArray
    signs: FloatArray

    def fitted(self) -> "_Terms":
        """The same samples on the scale of ln H, each under its own Weibull fit."""
        count = self.failures.sum(axis=1, keepdims=True)
        centre = (self.failures * self.failure_logs).sum(axis=1, keepdims=True) / count
        logs, shape = self.logs - centre, np.ones_like(count)
        top = logs.max(axis=1, keepdims=True)
        for _ in range(40):
            terms = self.signs * np.exp(shape * (logs - top))
            total = terms.sum(axis=1, keepdims=True)
            terms *= logs
            mean = terms.sum(axis=1, keepdims=True) / total
            variance = (terms * logs).sum(axis=1, keepdims=True) / total - mean**2
            step = np.clip((1 / shape - mean) / (1 / shape + shape * variance), -1, 1)
            if np.mean(np.abs(step) > 1e-6) < 0.002:
                break
            shape = shape * np.exp(step)
        else:
            total = (self.signs * np.exp(shape * (logs - top))).sum(axis=1, keepdims=True)
        shift = np.log(count / total) - shape * top
        return _Terms(
            shape * (self.failure_logs - centre) + shift,
            self.failures,
            shape * logs + shift,
            self.signs,
        )

    def moments(self, power: int, highest: int) -> list[FloatArray]:
        """The integrals of z ** j * exp(power * POWER * z) over the exposure, with z = ln H."""
        rate = 1 + power * POWER
        term = self.signs * np.exp(rate * self.logs)
        results: list[FloatArray] = []
        for j in range(highest + 1):
            results.append((term.sum(axis=1) - (j * results[-1] if j else 0)) / rate)
            term = term * self.logs
        return results

    def score(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The standardised score, the line in z that the fit absorbs, and the score's variance."""
        (count, first, second), (mean, cross), (square,) = (
            self.moments(power, 2 - power) for power in range(3)
        )
        slope = (cross - mean * first / count) / (second - first**2 / count)
        intercept = (mean - slope * first) / count
        variance = square - intercept * mean - slope * cross
        observed = (self.failures * np.exp(POWER * self.failure_logs)).sum(axis=1)
        return (observed - mean) / np.sqrt(variance), np.stack([intercept, slope]), variance


def weibull_score_test(
    sample: Sample, generator: np.random.Generator
) -> tuple[float, float, float]:
    """The statistic, and the p-values against IFRR and against DFRR."""
    model, likelihood = fit(sample, Weibull).model, Likelihood.of(sample)
    (failure_times, failures), (times, signs) = likelihood.failures, likelihood.exposure
    terms = _Terms(
        model.log_cumulative_hazard(failure_times)[None],
        failures[None],
        model.log_cumulative_hazard(times[times > 0])[None],
        signs[times > 0][None],
    )
    statistic = float(terms.score()[0][0])
    if sample.size > _LARGEST_SIMULATED:
        null = _approximate_null(terms)
        return statistic, float(null.sf(statistic)), float(null.cdf(statistic))
    simulated = _simulate(sample, model, generator).fitted().score()[0]
    simulated = simulated[np.isfinite(simulated)]
    above, below = (simulated >= statistic).sum(), (simulated <= statistic).sum()
    return (
        statistic,
        float((1 + above) / (1 + simulated.size)),
        float((1 + below) / (1 + simulated.size)),
    )


def _approximate_null(terms: _Terms) -> "stats.rv_continuous":
    """A gamma law with the statistic's mean and skewness to order 1 / sqrt(failures)."""
    _, line, variance = terms.score()
    a, b = line[:, 0]
    moment = [[float(value[0]) for value in terms.moments(power, 3)] for power in range(4)]

    def expectation(order: int, weights: list[float]) -> float:
        """The integral of (exp(POWER z) - a - b z) ** order times a polynomial in z."""
        total = 0.0
        for power in range(order + 1):
            rest = np.polynomial.polynomial.polypow([-a, -b], order - power)
            polynomial = np.polynomial.polynomial.polymul(rest, weights)
            total += special.comb(order, power) * (polynomial @ moment[power][: polynomial.size])
        return total

    count, centre = moment[0][0], moment[0][1] / moment[0][0]
    spread = moment[0][2] - count * centre**2
    mean = -expectation(1, [centre**2, -2 * centre, 1]) / (2 * spread * np.sqrt(variance[0]))
    return stats.pearson3(expectation(3, [1]) / variance[0] ** 1.5, loc=mean)


def _simulate(sample: Sample, model: Family, generator: np.random.Generator) -> _Terms:
    """Samples from the fitted Weibull, under the censoring and entry that the data show.

    A censored unit keeps its censoring time. A failed one gets a later one from the Kaplan-Meier
    estimate of censoring (the conditional bootstrap of Davison and Hinkley, 1997). A test that
    stopped at a failure stops at the same number of failures.
    """
    rows = np.repeat(np.arange(sample.time.size), sample.count.astype(int) * (sample.time > 0))
    time, event, entry = sample.time[rows], sample.event[rows], sample.entry[rows]
    shape = (_SIMULATIONS, rows.size)
    entered = model.cumulative_hazard(entry)
    lives = entered + generator.standard_exponential(shape)
    if (time[~event] == time[event].max()).all() and not sample.delayed:
        limits = np.sort(lives, axis=1)[:, sample.failures - 1 : sample.failures]
    else:
        censoring = nonparametric_maximum(Sample(time, ~event, entry=entry))
        remaining = censoring.steps[np.searchsorted(censoring.time, time)] * generator.random(shape)
        later = np.searchsorted(-censoring.steps[1:], -remaining)
        ends = np.append(model.cumulative_hazard(censoring.time), np.inf)
        limits = np.where(event, ends[later], model.cumulative_hazard(time))
        limits = np.where(limits > entered, limits, np.inf)
    failed, logs = (lives <= limits).astype(float), np.log(np.minimum(lives, limits))
    enough = failed.sum(axis=1) >= 3
    failed, logs, late = failed[enough], logs[enough], np.log(entered[entered > 0])
    return _Terms(
        logs,
        failed,
        np.concatenate([logs, np.broadcast_to(late, (len(logs), late.size))], axis=1),
        np.append(np.ones(rows.size), -np.ones(late.size)),
    )
