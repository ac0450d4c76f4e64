"""The likelihood of a hazard that acts only on separate stretches, and its maximum.

This is Turnbull's (1976) problem, written in the steps of the cumulative hazard. In those it is
concave, and delayed entry changes nothing but the numbers at risk:

    ln L = sum(count * ln(1 - exp(-steps inside the interval))) - at_risk . steps
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse

from ...checks import BoolArray, CannotTell, FloatArray, IntArray
from ...numerics.newton import inverse
from ...samples.risk_table import ranked
from ...samples.sample import Sample

_TOLERANCE = 1e-8  # on the slope of ln L in a step, for each unit at risk
_FIRST_ROUNDS, _MOST_ROUNDS, _MOST_PASSES = 4, 500, 60
_MOST_NODES = 600


@dataclass(frozen=True, eq=False)
class StepProblem:
    start: FloatArray
    end: FloatArray
    """The stretches (start, end] on which the maximum can put failures."""
    at_risk: FloatArray
    """The units known to come through each."""
    first: IntArray
    stop: IntArray
    """Each distinct failure interval holds the stretches first to stop - 1."""
    count: FloatArray

    @classmethod
    def of(cls, sample: Sample) -> "StepProblem":
        used = sample.count > 0
        failed, count = sample.event[used], sample.count[used]
        times, (entry, lower, upper) = _places(
            sample.entry[used], sample.lower[used], sample.time[used]
        )
        lower = lower - (failed & (lower == upper))
        # A failure is best placed just after a lower end, and before the next upper end or entry.
        opening, closing = np.zeros((2, times.size), dtype=bool)
        opening[lower] = closing[upper[failed]] = closing[entry] = True
        marks = np.flatnonzero(opening | closing)
        innermost = opening[marks[:-1]] & closing[marks[1:]]
        opens, closes = marks[:-1][innermost], marks[1:][innermost]
        passed = np.cumsum(np.bincount(closes, minlength=times.size))
        return cls(
            times[opens],
            times[closes],
            _covering(passed[entry], passed[lower], count, opens.size),
            *_merged(passed[lower[failed]], passed[upper[failed]], count[failed]),
        )

    def keeping(
        self, stretches: BoolArray, intervals: BoolArray | slice = slice(None)
    ) -> "StepProblem":
        place = np.append(0, np.cumsum(stretches))
        first, stop = place[self.first[intervals]], place[self.stop[intervals]]
        return StepProblem(
            self.start[stretches],
            self.end[stretches],
            self.at_risk[stretches],
            *_merged(first, stop, self.count[intervals]),
        )

    def covering(self, values: FloatArray) -> FloatArray:
        """For each stretch, the sum of a value over the intervals that hold it."""
        return _covering(self.first, self.stop, values, self.start.size)

    def inside(self, steps: FloatArray) -> FloatArray:
        """For each interval, the sum of the steps that it holds."""
        running = np.append(0, np.cumsum(steps))
        return np.asarray(running[self.stop] - running[self.first])

    def loglik(self, steps: FloatArray) -> float:
        return float(self.count @ np.log(-np.expm1(-self.inside(steps))) - self.at_risk @ steps)

    def split_certain(self) -> tuple["StepProblem", float | None, float | None]:
        """A stretch that some interval holds and no unit comes through takes every unit left.

        The result is the problem without those, and the ends of the first of them.
        """
        certain = (self.covering(self.count) > 0.5) & (self.at_risk < 0.5)
        uncertain = self.inside(certain.astype(float)) == 0
        rest = self.keeping(self.covering(self.count * uncertain) > 0.5, uncertain)
        if not certain.any():
            return rest, None, None
        return rest, float(self.start[certain][0]), float(self.end[certain][0])


def _places(*columns: FloatArray) -> tuple[FloatArray, list[IntArray]]:
    """The distinct times, each twice, and the places of the entries, lower and upper ends.

    The first of each pair is the instant before that time, where an exact failure's interval
    opens. A unit that is there from 0 is there before a failure at 0.
    """
    entry, lower, time = columns
    late, later = entry > 0, time > lower
    times, places = ranked(np.concatenate([lower, time[later], entry[late]]))
    low, high, entered = np.split(2 * places + 1, [lower.size, lower.size + later.sum()])
    entries, uppers = np.zeros_like(low), low.copy()
    entries[late], uppers[later] = entered, high
    return np.repeat(times, 2), [entries, low, uppers]


def _merged(
    first: IntArray, stop: IntArray, count: FloatArray
) -> tuple[IntArray, IntArray, FloatArray]:
    size = stop.max(initial=0) + 1
    pairs, rows = np.unique(first * size + stop, return_inverse=True)
    return pairs // size, pairs % size, np.bincount(rows, count, pairs.size).astype(float)


def _covering(first: IntArray, stop: IntArray, values: FloatArray, size: int) -> FloatArray:
    changes = np.bincount(first, values, size + 1) - np.bincount(stop, values, size + 1)
    return np.cumsum(changes[:size], dtype=float)


def maximise_steps(problem: StepProblem) -> FloatArray:
    """Alternate EM and iterative convex minorant steps (Wellner and Zhan, 1997).

    EM alone can take millions of rounds to empty a stretch, and the minorant alone is slow where
    times are exact. They stop at the conditions for a maximum: no step's slope is positive, and
    it is 0 wherever the step is not.
    """
    held = problem.covering(problem.count / (problem.stop - problem.first))
    steps = _climb(problem, np.log1p(held / problem.at_risk), _FIRST_ROUNDS)
    # Few stretches keep a step. The rest of the work is done on those, and on the steepest of
    # the others, until none of the others would rise.
    for _ in range(_MOST_PASSES):
        slope = _slopes(problem, steps)[1] / problem.at_risk
        if _at_maximum(slope, steps, _TOLERANCE):
            return np.where(steps > 1e-12 / problem.at_risk, steps, 0)
        beside = np.maximum(np.append(0, slope[:-1]), np.append(slope[1:], 0))
        active = (steps > 0) | (slope >= beside)
        steps[active] = _climb(problem.keeping(active), steps[active], _MOST_ROUNDS)
    raise CannotTell(
        "The survival curve for these intervals did not converge. Round their ends to fewer "
        "digits, or use the spline estimate."
    )


def _slopes(problem: StepProblem, steps: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The odds of coming through each interval, and the slope of ln L in each step."""
    odds = 1 / np.expm1(problem.inside(steps))
    return odds, problem.covering(problem.count * odds) - problem.at_risk


def _at_maximum(slope: FloatArray, steps: FloatArray, tolerance: float) -> bool:
    return bool(np.where(steps > 1e-12, np.abs(slope), slope).max(initial=0) < tolerance)


def _climb(problem: StepProblem, steps: FloatArray, rounds: int) -> FloatArray:
    for _ in range(rounds):
        steps = _expectation_step(problem, steps)
        odds, slope = _slopes(problem, steps)
        if _at_maximum(slope / problem.at_risk, steps, _TOLERANCE / 4):
            break
        steps = _minorant_step(problem, steps, odds, slope)
    return steps


def _expectation_step(problem: StepProblem, steps: FloatArray) -> FloatArray:
    """Share each failure among its stretches, and take the product-limit estimate of the shares."""
    cumulative = np.append(0, np.cumsum(steps))
    inside = problem.inside(steps)
    weights = problem.count * np.exp(cumulative[problem.first]) / -np.expm1(-inside)
    reaching = problem.covering(weights) * np.exp(-cumulative[1:])
    outlasting = problem.at_risk + reaching - problem.covering(problem.count / np.expm1(inside))
    return np.asarray(np.log1p(np.expm1(steps) * reaching / outlasting))


def _minorant_step(
    problem: StepProblem, steps: FloatArray, odds: FloatArray, slope: FloatArray
) -> FloatArray:
    """Newton's step in the cumulative hazard with the Hessian's diagonal, kept increasing."""
    bends, size = problem.count * odds * (1 + odds), steps.size + 1
    weights = (np.bincount(problem.first, bends, size) + np.bincount(problem.stop, bends, size))[1:]
    weights = np.maximum(weights, 1e-9 * problem.at_risk)
    wanted = np.cumsum(steps) - np.diff(slope, append=0) / weights
    rising = np.maximum(optimize.isotonic_regression(wanted, weights=weights).x, 0)
    change, inside = np.diff(rising, prepend=0) - steps, problem.inside(steps)
    moved = problem.inside(change)
    for share in 0.5 ** np.arange(12):
        # The gain itself, since near the maximum it is far below the rounding of ln L.
        gain = problem.count @ np.log1p(-odds * np.expm1(-share * moved))
        if gain >= share * (problem.at_risk @ change) and (inside + share * moved > 1e-14).all():
            return np.asarray(np.maximum(steps + share * change, 0))
    return steps


@dataclass(frozen=True, eq=False)
class StepCovariance:
    """The covariance of the cumulative hazard, from the observed information.

    Beyond a few hundred steps it is kept at evenly spaced nodes, and between two nodes the steps
    keep their proportions. That bounds the cost, and changes a variance by little.
    """

    spread: sparse.csr_array
    """From the nodes to the cumulative hazard before each step and after the last."""
    nodes: FloatArray

    @classmethod
    def of(cls, problem: StepProblem, steps: FloatArray) -> "StepCovariance":
        cumulative = np.append(0, np.cumsum(steps))
        chosen = np.unique(np.linspace(0, steps.size, _MOST_NODES + 1).round().astype(int))
        position = np.interp(cumulative, cumulative[chosen], np.arange(chosen.size))
        below, rows = np.floor(position).astype(int), np.arange(position.size)
        shares = np.append(1 + below - position, position - below)
        spread = sparse.csr_array(
            (shares, (np.tile(rows, 2), np.append(below, below + 1))),
            shape=(rows.size, chosen.size + 1),
        )[:, 1:-1]
        odds = 1 / np.expm1(problem.inside(steps))
        design = spread[problem.stop] - spread[problem.first]
        information = design.T @ sparse.diags_array(problem.count * odds * (1 + odds)) @ design
        return cls(spread, inverse(information.toarray()))

    def variances(self) -> FloatArray:
        """Before each step, and after the last."""
        banded = sparse.csr_array(np.triu(np.tril(self.nodes, 1), -1))
        return np.asarray((self.spread @ banded).multiply(self.spread).sum(axis=1), dtype=float)

    def variance_of(self, slopes: FloatArray) -> float:
        """Of a function with these slopes in the same values."""
        at_nodes = self.spread.T @ slopes
        return float(at_nodes @ self.nodes @ at_nodes)
