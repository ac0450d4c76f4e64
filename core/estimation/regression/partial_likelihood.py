"""Cox's (1972) partial likelihood with Efron's ties, by running sums over the times of failure."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...checks import BoolArray, FloatArray, IntArray
from ...numerics.logs import quiet
from ...numerics.newton import Derivatives
from ...samples.risk_table import ranked
from ...samples.sample import Sample
from ...samples.ties import efron_steps
from .result import Baseline

_MOST_STEPS, _MOST_PARTS = 200_000, 200
# The least risk in a set, against the highest unit's: where sums are only added, and where not.
_LEAST_ADDED, _LEAST_SUBTRACTED = 1e-100, 1e-6


class _Sums(NamedTuple):
    """At given coefficients. R is the risk left at a step of Efron's, and f the share gone."""

    sets: "_RiskSets"
    loglik: float
    risks: FloatArray
    highest: FloatArray
    """The row against whose risk they are measured."""
    at_risk: FloatArray
    """For each set, the sum of risk times the matrix's row."""
    failing: FloatArray
    """The same over the failures, for each set with ties."""
    over_steps: FloatArray
    """For each set, the sums of 1 / R, f / R, 1 / R^2, f / R^2 and f^2 / R^2."""


class _RiskSets:
    """A run of risk sets. A row is in those from `first` to `stop`, and fails in its last."""

    def __init__(
        self,
        matrix: FloatArray,
        count: FloatArray,
        event: BoolArray,
        first: IntArray,
        stop: IntArray,
    ) -> None:
        self.matrix, self.count, self.event, self.first, self.stop = (
            matrix,
            count,
            event,
            first,
            stop,
        )
        self.origin = np.zeros(matrix.shape[1])
        self.rows = np.arange(count.size)
        """Their places among all the rows."""
        self._failed = np.flatnonzero(event)
        self._own = stop[self._failed] - 1
        self.failures = np.bincount(self._own, count[self._failed]).astype(float)
        self._tied = np.flatnonzero(self.failures > 1)
        self._steps = efron_steps(self.failures, max(_MOST_STEPS, count.size))
        rows, shape = np.arange(count.size), (self.failures.size + 1, count.size)
        self._changes = sparse.csr_array((np.ones(rows.size), (stop, rows)), shape)
        self._least = _LEAST_SUBTRACTED if first.any() else _LEAST_ADDED
        if first.any():
            self._changes -= sparse.csr_array((np.ones(rows.size), (first, rows)), shape)
        failing = sparse.csr_array((np.ones(self._own.size), (self._own, self._failed)), shape)
        self._tied_rows = failing[self._tied]

    def _part(self, low: int, high: int, logs: FloatArray) -> "_RiskSets":
        """Some of the sets, centred on their unit of highest risk."""
        rows = np.flatnonzero(np.minimum(self.stop, high) > np.maximum(self.first, low))
        centre = self.matrix[rows[np.argmax(logs[rows])]]
        first, stop = (ends[rows].clip(low, high) - low for ends in (self.first, self.stop))
        event = self.event[rows] & (self.stop[rows] <= high)
        part = _RiskSets(self.matrix[rows] - centre, self.count[rows], event, first, stop)
        part.origin, part.rows = self.origin + centre, self.rows[rows]
        return part

    def _at_risk(self, values: FloatArray) -> FloatArray:
        sums: FloatArray = (self._changes @ values)[1:]
        np.cumsum(sums[::-1], axis=0, out=sums[::-1])
        return sums

    def sums(self, coefficients: FloatArray) -> Iterator[_Sums]:
        """In one piece; or, if risks differ too much for running sums to hold them, in several."""
        logs = self.matrix @ coefficients
        top = int(np.argmax(logs))
        logs -= logs[top]
        risks = self.count * np.exp(logs)
        total = self._at_risk(risks)
        if (faint := total < self._least).any():
            cuts = np.flatnonzero(np.diff(faint)) + 1
            cut = int(cuts[np.argmin(np.abs(cuts - faint.size / 2))]) if cuts.size else 0
            for low, high in ((0, cut), (cut, faint.size))[cut == 0 :]:
                yield from self._part(low, high, logs).sums(coefficients)
            return
        weighted, (tie, gone, weights) = self.matrix * risks[:, None], self._steps
        left = total[tie] - gone * np.bincount(self._own, risks[self._failed])[tie]
        height = float((self.count * logs)[self._failed].sum() - weights @ np.log(left))
        once, twice = weights / left, weights / left**2
        terms = np.array([once, gone * once, twice, gone * twice, gone**2 * twice])
        if self._tied.size:
            terms = np.array([np.bincount(tie, each) for each in terms])
        at_risk, failing = self._at_risk(weighted), self._tied_rows @ weighted
        yield _Sums(self, height, risks, self.matrix[top], at_risk, failing, terms)

    def derivatives(self, sums: _Sums, clock: FloatArray) -> Derivatives:
        hazard, spared, *squares = sums.over_steps * clock
        cumulative = np.append(0, np.cumsum(hazard))
        expected = cumulative[self.stop] - cumulative[self.first]
        expected[self._failed] -= spared[self._own]
        expected *= sums.risks
        residuals = -expected
        residuals[self._failed] += self.count[self._failed] * clock[self._own]
        at_risk, failing = sums.at_risk, sums.failing
        crossed = (at_risk[self._tied].T * squares[1][self._tied]) @ failing
        means = (at_risk.T * squares[0]) @ at_risk - crossed - crossed.T
        means += (failing.T * squares[2][self._tied]) @ failing
        information = (self.matrix.T * expected) @ self.matrix - means
        return Derivatives(sums.loglik, residuals @ self.matrix, information)

    def scores(self, sums: _Sums) -> FloatArray:
        """Return each row's score residuals, as R's, and then its martingale residual."""
        once, spared, twice, spared_twice, spared_most = sums.over_steps[:, :, None]
        at_risk, failing = sums.at_risk, np.zeros_like(sums.at_risk)
        failing[self._tied] = sums.failing
        # By set: the hazard times the mean row, and the hazard. A tied failure is spared a part.
        whole = np.hstack([at_risk * twice - failing * spared_twice, once])
        saved = np.hstack([at_risk * spared_twice - failing * spared_most, spared])
        cumulative = np.vstack([np.zeros(whole.shape[1]), np.cumsum(whole, axis=0)])
        due = cumulative[self.stop]
        if self.first.any():
            due -= cumulative[self.first]
        due[self._failed] -= saved[self._own]
        due *= sums.risks[:, None]
        residuals = self.count * self.event - due[:, -1]
        means = (at_risk * once - failing * spared) / self.failures[:, None]
        due[self._failed, :-1] -= self.count[self._failed, None] * means[self._own]
        due[:, :-1] += self.matrix * residuals[:, None]
        due[:, -1] = residuals
        return due

    def steps(self, sums: _Sums, coefficients: FloatArray) -> FloatArray:
        """By set: ln of Efron's increment at the row 0, its relative variance, the mean row."""
        increments, _, squares, spared, _ = sums.over_steps
        means = sums.at_risk * squares[:, None]
        means[self._tied] -= sums.failing * spared[self._tied, None]
        logs = np.log(increments) - (sums.highest + self.origin) @ coefficients
        means = means / increments[:, None] + self.origin
        return np.column_stack([logs, squares / increments**2, means])


class PartialLikelihood:
    """Over all risk sets. One of those is a time of failure in a stratum."""

    def __init__(self, sample: Sample, matrix: FloatArray, strata: IntArray | None) -> None:
        layer = np.zeros(len(matrix), np.intp) if strata is None else strata
        late = np.flatnonzero(sample.entry > 0)
        times, ranks = ranked(np.append(sample.time, sample.entry[late]))
        exits, entries = layer * times.size + ranks[: layer.size], layer * times.size - 1
        entries[late] += ranks[layer.size :] + 1
        order = np.argsort(exits)
        event, exits, layer = sample.event[order], exits[order], layer[order]
        keys = exits[event]
        keys = keys[np.append(True, np.diff(keys) > 0)]
        self.time, self.stratum = times[keys % times.size], keys // times.size
        matrix, sizes = np.ascontiguousarray(matrix)[order], np.bincount(layer)
        # Only differences inside a stratum count, so each is measured from its middle unit.
        self._centres = matrix[(np.cumsum(sizes) - 1 - sizes // 2)] * (strata is not None)
        if strata is not None:
            matrix -= self._centres[layer]
        first, stop = (np.searchsorted(keys, ends, "right") for ends in (entries[order], exits))
        self.sets = _RiskSets(matrix, sample.count[order], event, first, stop)
        self._order = order

    @quiet
    def __call__(self, coefficients: FloatArray, clock: FloatArray | float = 1.0) -> Derivatives:
        """With a `clock`, each set's part in the derivatives is multiplied by its reading."""
        readings, parts = np.broadcast_to(clock, self.time.shape), []
        for sums in itertools.islice(self.sets.sums(coefficients), _MOST_PARTS):
            own, readings = np.split(readings, [sums.sets.failures.size])
            parts.append(sums.sets.derivatives(sums, own))
        height, slope, information = (np.sum(each, axis=0) for each in zip(*parts, strict=True))
        return Derivatives(np.nan if readings.size else float(height), slope, information)

    @quiet
    def scores(self, coefficients: FloatArray) -> FloatArray:
        """Return each row's part in the gradient, and then its part in the baseline's."""
        found = np.zeros((self._order.size, coefficients.size + 1))
        for sums in itertools.islice(self.sets.sums(coefficients), _MOST_PARTS):
            found[self._order[sums.sets.rows]] += sums.sets.scores(sums)
        return found

    def trend(
        self, coefficients: FloatArray, clock: FloatArray, covariance: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Return the score and the information for coefficients that drift with a clock."""
        clock = clock - np.average(clock, weights=self.sets.failures)
        _, score, crossed = self(coefficients, clock)
        return score, self(coefficients, clock**2).information - crossed @ covariance @ crossed

    @quiet
    def baseline(self, coefficients: FloatArray, stratum: int) -> Baseline:
        """With Efron's increments, as R's survfit, for a unit like those at risk midway."""
        own = self.stratum == stratum
        steps = np.vstack([s.sets.steps(s, coefficients) for s in self.sets.sums(coefficients)])[
            own
        ]
        means = steps[:, 2:]
        centre = means[len(means) // 2]
        increments = np.exp((steps[:, 0] + centre @ coefficients).clip(-300, 300))
        slopes, variances = increments[:, None] * (centre - means), increments**2 * steps[:, 1]
        return Baseline(
            self.time[own], increments, variances, slopes, centre + self._centres[stratum]
        )
