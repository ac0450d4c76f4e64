"""The likelihood of an accelerated failure time model, with its derivatives.

The standard variable is z = effects . row + level + precision * ln(t / typical). In these
parameters, Olsen's (1978), the log-likelihood is concave unless units enter late.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from ...checks import FloatArray
from ...models.standard import StandardHazard
from ...numerics.logs import quiet
from ...numerics.newton import Derivatives
from ...samples.sample import Sample

_Rows = np.ndarray | slice


class AftLikelihood:
    """A point holds the effects, the level, and 1 / sigma unless that is fixed at 1."""

    def __init__(
        self,
        sample: Sample,
        matrix: FloatArray,
        standard: Callable[[FloatArray], StandardHazard],
        *,
        scaled: bool,
    ) -> None:
        self.standard, self.scaled, self.count = standard, scaled, sample.count
        self.matrix = np.ones((len(matrix), matrix.shape[1] + 1), order="F")
        self.matrix[:, :-1] = matrix
        failed = sample.event
        self.typical = float(
            np.exp(np.average(np.log(sample.time[failed]), weights=self.count[failed]))
        )
        self._lasted = self.count * (sample.lower > 0)
        self._exact = self.count * (failed & ~sample.bracketed)
        self._late, self._inside = np.flatnonzero(sample.entry), np.flatnonzero(sample.bracketed)
        self._lower = np.log(np.where(sample.lower > 0, sample.lower / self.typical, 1))
        self._entry = np.log(sample.entry[self._late] / self.typical)
        self._upper = np.log(sample.time[self._inside] / self.typical)
        self._constant = -self._exact @ (self._lower + np.log(self.typical))
        self._failures = sample.failures

    def start(self) -> FloatArray:
        """No effects, and about as many failures expected as there were."""
        logs = self._lower.copy()
        logs[self._inside] = self._upper
        precision = 1 / max(logs.std(), np.abs(logs).max() / 10, 1e-9) if self.scaled else 1
        level = np.log(self._failures) - special.logsumexp(precision * logs, b=self.count)
        return np.array([*np.zeros(self.matrix.shape[1] - 1), level, *[precision] * self.scaled])

    def _hazards(self, points: FloatArray) -> tuple[FloatArray, list[StandardHazard], FloatArray]:
        """The log-likelihood, the hazards at each kind of age, and H over each interval."""
        base = points[..., : self.matrix.shape[1]] @ self.matrix.T
        precision = points[..., -1:] if self.scaled else np.ones(1)
        lower = self.standard(base + precision * self._lower)
        entry = self.standard(base[..., self._late] + precision * self._entry)
        upper = self.standard(base[..., self._inside] + precision * self._upper)
        inside = self._inside
        steps = upper.cumulative - lower.cumulative[..., inside] * (self._lasted[inside] > 0)
        height = (
            lower.log @ self._exact
            - lower.cumulative @ self._lasted
            + entry.cumulative @ self.count[self._late]
            + np.log(-np.expm1(-steps)) @ self.count[inside]
            + np.log(precision[..., 0]) * self._exact.sum()
        )
        return height + self._constant, [lower, entry, upper], steps

    @quiet
    def heights(self, points: FloatArray) -> FloatArray:
        """For each row of points."""
        return np.nan_to_num(self._hazards(points)[0], nan=-np.inf, neginf=-np.inf)

    @quiet
    def __call__(self, point: FloatArray) -> Derivatives:
        return self._derivatives(point)[0]

    @quiet
    def scores(self, point: FloatArray) -> FloatArray:
        """Return each row's part in the gradient."""
        _, by_z, by_precision = self._derivatives(point)
        scores = self.matrix * by_z[:, None]
        if self.scaled:
            return np.column_stack([scores, by_precision + self._exact / point[-1]])
        return scores

    def _derivatives(self, point: FloatArray) -> tuple[Derivatives, FloatArray, FloatArray]:
        """Also return each row's derivative by its z, and the same through the precision."""
        height, (lower, entry, upper), steps = self._hazards(point)
        # For each row, the derivatives by its z, and those sums that bring in the precision.
        first, second, crossed, stretched = np.zeros((4, self.count.size))
        alone = np.zeros(1)

        def add(rows: _Rows, logs: FloatArray, slopes: FloatArray, bends: FloatArray) -> None:
            first[rows] += slopes
            second[rows] += bends
            crossed[rows] += bends * logs
            stretched[rows] += slopes * logs
            alone[0] += (bends * logs) @ logs

        rate, inside = np.exp(lower.log) * self._lasted, self._inside
        slopes, bends = (
            self._exact * lower.slope - rate,
            self._exact * lower.bend - rate * lower.slope,
        )
        add(slice(None), self._lower, slopes, bends)
        entering = np.exp(entry.log) * self.count[self._late]
        add(self._late, self._entry, entering, entering * entry.slope)
        if inside.size:
            count, odds, starts = self.count[inside], 1 / np.expm1(steps), self._lower[inside]
            low, high = rate[inside] / count, np.exp(upper.log)
            low_slope = np.broadcast_to(lower.slope, rate.shape)[inside]
            once, twice = count * odds, count * odds * (1 + odds)
            add(inside, starts, -once * low, -(once * low_slope + twice * low) * low)
            add(inside, self._upper, once * high, (once * upper.slope - twice * high) * high)
            both = twice * low * high
            second[inside] += 2 * both
            crossed[inside] += both * (starts + self._upper)
            alone[0] += 2 * both @ (starts * self._upper)
        slope, bend = first @ self.matrix, (self.matrix.T * second) @ self.matrix
        if self.scaled:
            edge, exact = crossed @ self.matrix, self._exact.sum()
            slope = np.append(slope, stretched.sum() + exact / point[-1])
            bend = np.block([[bend, edge[:, None]], [edge, alone[0] - exact / point[-1] ** 2]])
        return Derivatives(float(height), slope, -bend), first, stretched
