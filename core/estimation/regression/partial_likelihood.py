"""Cox's (1972) partial likelihood with Efron's ties, by running sums over the times of failure."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...checks import FloatArray, IntArray
from ...numerics.logs import quiet
from ...numerics.newton import Derivatives
from ...samples.risk_table import ranked
from ...samples.sample import Sample
from ...samples.ties import efron_steps
from .result import Baseline

_MOST_STEPS = 2_000_000


class _Sums(NamedTuple):
    """At given coefficients. R is the risk left at a step of Efron's, and f the share gone."""

    height: float
    risks: FloatArray
    at_risk: FloatArray
    """For each set, the sum of risk times the matrix's row."""
    failing: FloatArray
    """The same over the failures, for each set with ties."""
    over_steps: FloatArray
    """For each set, the sums of 1 / R, f / R, 1 / R^2, f / R^2 and f^2 / R^2."""


class PartialLikelihood:
    """A risk set is a time of failure in a stratum. A row is in the sets from `first` to `stop`."""

    def __init__(self, sample: Sample, matrix: FloatArray, strata: IntArray | None) -> None:
        layer = np.zeros(len(matrix), np.intp) if strata is None else strata
        late = np.flatnonzero(sample.entry > 0)
        times, ranks = ranked(np.append(sample.time, sample.entry[late]))
        exits, entries = layer * times.size + ranks[: layer.size], layer * times.size - 1
        entries[late] += ranks[layer.size :] + 1
        self.order = order = np.argsort(exits)
        self.event, self.count, exits = sample.event[order], sample.count[order], exits[order]
        sets = exits[self.event]
        sets = sets[np.append(True, np.diff(sets) > 0)]
        self.time, self.stratum = times[sets % times.size], sets // times.size
        self.first = np.searchsorted(sets, entries[order], "right")
        self.stop = np.searchsorted(sets, exits, "right")
        self._failed = np.flatnonzero(self.event)
        self._own = self.stop[self._failed] - 1
        self.failures = np.bincount(self._own, self.count[self._failed]).astype(float)
        self._tied = np.flatnonzero(self.failures > 1)
        self._steps = efron_steps(self.failures, _MOST_STEPS)
        # Only differences inside a stratum count, and centring keeps the running sums in scale.
        self.centres = np.array([np.bincount(layer, each) for each in matrix.T]).T
        self.centres /= np.bincount(layer)[:, None]
        self.matrix = np.ascontiguousarray(matrix)[order]
        if strata is not None:
            self.matrix -= self.centres[layer[order]]
        rows, shape = np.arange(layer.size), (sets.size + 1, layer.size)
        self._changes = sparse.csr_array((np.ones(rows.size), (self.stop, rows)), shape)
        if self.first.any():
            self._changes -= sparse.csr_array((np.ones(rows.size), (self.first, rows)), shape)
        failing = sparse.csr_array((np.ones(self._own.size), (self._own, self._failed)), shape)
        self._tied_rows = failing[self._tied]

    def _sums(self, coefficients: FloatArray) -> _Sums:
        logs = self.matrix @ coefficients
        logs -= logs.max()
        risks = self.count * np.exp(logs)
        weighted, (tie, gone, weights) = self.matrix * risks[:, None], self._steps
        total, at_risk = (
            np.cumsum((self._changes @ each)[:0:-1], axis=0)[::-1] for each in (risks, weighted)
        )
        left = total[tie] - gone * np.bincount(self._own, risks[self._failed])[tie]
        height = (self.count * logs)[self._failed].sum() - weights @ np.log(left)
        once, twice = weights / left, weights / left**2
        terms = np.array([once, gone * once, twice, gone * twice, gone**2 * twice])
        if self._tied.size:
            terms = np.array([np.bincount(tie, each) for each in terms])
        return _Sums(float(height), risks, at_risk, self._tied_rows @ weighted, terms)

    @quiet
    def __call__(self, coefficients: FloatArray, clock: FloatArray | float = 1.0) -> Derivatives:
        """With a `clock`, each set's part in the derivatives is multiplied by its reading."""
        height, risks, at_risk, failing, terms = self._sums(coefficients)
        hazard, spared, *squares = terms * clock
        cumulative = np.append(0, np.cumsum(hazard))
        expected = cumulative[self.stop] - cumulative[self.first]
        expected[self._failed] -= spared[self._own]
        expected *= risks
        residuals = -expected
        readings = np.broadcast_to(clock, hazard.shape)[self._own]
        residuals[self._failed] += self.count[self._failed] * readings
        crossed = (at_risk[self._tied].T * squares[1][self._tied]) @ failing
        means = (at_risk.T * squares[0]) @ at_risk - crossed - crossed.T
        means += (failing.T * squares[2][self._tied]) @ failing
        information = (self.matrix.T * expected) @ self.matrix - means
        return Derivatives(height, residuals @ self.matrix, information)

    @quiet
    def baseline(self, coefficients: FloatArray, stratum: int) -> Baseline:
        """With Efron's increments, as R's survfit."""
        _, _, at_risk, failing, terms = self._sums(coefficients)
        slopes = -at_risk * terms[2][:, None]
        slopes[self._tied] += failing * terms[3][self._tied, None]
        # The risks were measured against the highest, so that unit's hazard is the one found.
        highest, own = self.matrix[np.argmax(self.matrix @ coefficients)], self.stratum == stratum
        slopes += np.outer(terms[0], highest)
        centre = highest + self.centres[stratum]
        return Baseline(self.time[own], terms[0][own], terms[2][own], slopes[own], centre)
