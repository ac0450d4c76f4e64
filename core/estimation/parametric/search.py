"""Coordinates for a family that brings none: a user's own, or one that wraps another.

Time is rescaled so that lives are about 1, where the family's starting values apply. Its parameters
in that unit are the coordinates, so neither the estimate nor its limits depend on the data's unit.
Each law is then put into the data's unit, as the member of the family that has the same hazard.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import stats

from ...checks import FloatArray, InputError
from ...models.coordinates import Parameters
from ...models.family import Family
from ...models.lifetime import Lifetime
from ...numerics.optimise import maximise
from .problem import LikelihoodProblem

LEAST_INFORMATION = 1e-4
_TRIALS, _SCATTER, _HILLS = 64, 2.0, 3
_FIRST_STEP = 0.1  # in the logarithm of the unit
# Two laws are the same if their log hazards agree this well, within this factor of a typical age.
_SAME, _REACH = 1e-12, 10.0
_MOST_STEPS, _NUDGE = 15, 1e-7
# The prior is all but flat: this many standard errors wide. That keeps the draws off the level
# ground where a parameter has stopped mattering.
_PRIOR_WIDTH = 8.0
_AROUND = np.sinh(np.linspace(-7, 7, 161)) / 30


@dataclass(frozen=True, eq=False)
class SearchedProblem(LikelihoodProblem):
    """A point is the free parameters on their unbounded scales.

    At coordinates z it is centre + root @ z, for time in a unit of exp(log_unit); in the data's,
    about `shift` more.
    """

    centre: FloatArray
    root: FloatArray
    log_unit: float = 0.0
    shift: FloatArray | float = 0.0

    def parameters(self, position: FloatArray) -> Parameters:
        points = self.centre + position.T @ self.root.T
        if self.log_unit:
            points = self.converted(np.atleast_2d(points)).reshape(points.shape)
        return self._values(points)

    def _values(self, points: FloatArray) -> Parameters:
        free = iter(points.T)
        return tuple(
            self.fixed[name] if name in self.fixed else self.family.from_line(name, next(free))
            for name in self.names
        )

    def converted(self, points: FloatArray) -> FloatArray:
        """Rows of points in the data's unit, by Gauss and Newton; nan where there is none."""
        size = self.centre.size
        ages = np.geomspace(1 / _REACH, _REACH, 4 * size)

        def logs(rows: FloatArray, times: FloatArray) -> FloatArray:
            return self.family.many(*self._values(rows)).log_hazard(times)

        wanted, found = logs(points, ages) - self.log_unit, points + self.shift
        ages, left = ages * np.exp(self.log_unit), np.arange(len(points))
        for _ in range(_MOST_STEPS):
            gaps = logs(found[left], ages) - wanted[left]
            off = ~(np.abs(gaps) < _SAME * (1 + np.abs(wanted[left]))).all(axis=1)
            if not (left := left[off]).size:
                break
            moved = [logs(found[left] + step, ages) for step in _NUDGE * np.eye(size)]
            slopes = (np.stack(moved, axis=-1) - (wanted[left] + gaps[off])[..., None]) / _NUDGE
            inverse = np.linalg.pinv(np.nan_to_num(slopes, posinf=0, neginf=0))
            found[left] -= (inverse @ gaps[off, :, None])[..., 0]
        found[left] = np.nan
        return np.asarray(found)

    def starts(self) -> list[FloatArray]:
        return [np.zeros(self.centre.size)]

    def log_prior(self, positions: FloatArray) -> FloatArray:
        spread = self.sample.failures * (positions**2).sum(axis=1) / _PRIOR_WIDTH**2
        return np.asarray(np.ravel(self.many(positions).log_prior()) - spread / 2)

    def log_lives(self, models: Family, target: float, near: float) -> FloatArray:
        """Read from one grid of times, as the cumulative hazard may be a quadrature."""
        logs = np.log(near) + _AROUND
        curves = models.log_cumulative_hazard(np.exp(logs)).clip(-1e300, 1e300)
        return np.array([[np.interp(target, row, logs, -np.inf, np.inf)] for row in curves])


def searched(problem: LikelihoodProblem) -> SearchedProblem:
    """The problem in coordinates that are centred on its maximum, and round about it."""
    family = problem.family
    if family.support is not Lifetime.support:
        raise InputError(
            f"{family.__name__} cannot be fitted, since its parameters move the ends of its "
            "support. Choose a family whose lives run from 0 on."
        )
    log_unit = float(np.log(problem.typical))
    search = _Search(problem)
    # A family with fixed ages in it has no other unit than the data's.
    found = search.rescaled(log_unit) or search.best(0, [0, log_unit, -log_unit])
    if found is None:
        raise InputError(
            f"{family.__name__} cannot be estimated: its likelihood has no clear maximum for these "
            "data, as when a parameter runs to its bound. Fix that one, or choose another family."
        )
    return found


class _Search:
    def __init__(self, problem: LikelihoodProblem) -> None:
        self.problem, family = problem, problem.family
        given = family.starting_values
        free = [name for name in problem.names if name not in problem.fixed]
        self.start = np.array([family.to_line(n, given[n]) if n in given else 0.0 for n in free])

    def _heights(self, log_unit: float, points: FloatArray) -> FloatArray:
        """ln L for each failure."""
        given, size = self.problem, self.start.size
        likelihood = given.likelihood.rescaled(np.exp(-log_unit))
        plain = SearchedProblem(
            given.sample, likelihood, given.family, given.fixed, np.zeros(size), np.eye(size)
        )
        try:
            return np.asarray(plain.logliks(points) / given.sample.failures)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{given.family.__name__} cannot be fitted: its hazard fails when each parameter "
                f"is a column of values ({error}). Write it with NumPy's functions."
            ) from error

    def best(self, log_unit: float, shifts: list[float]) -> SearchedProblem | None:
        """About the highest hill near the start, or near it with every parameter shifted alike."""
        heights, given = partial(self._heights, log_unit), self.problem
        scatter = stats.qmc.Sobol(self.start.size, scramble=False).random(_TRIALS)[1:] - 0.5
        trials = np.vstack([self.start + shift + 2 * _SCATTER * scatter for shift in shifts])
        peaks = [
            maximise(heights, point) for point in trials[np.argsort(-heights(trials))[:_HILLS]]
        ]
        least = LEAST_INFORMATION / given.sample.failures
        clear = [peak for peak in peaks if peak and np.linalg.eigvalsh(peak[1])[0] > least]
        if not clear:
            return None
        centre, curvature = max(clear, key=lambda peak: heights(peak[0][None])[0])
        root = np.linalg.cholesky(np.linalg.inv(curvature)).astype(float)
        return SearchedProblem(
            given.sample, given.likelihood, given.family, given.fixed, centre, root
        )

    def rescaled(self, log_unit: float) -> SearchedProblem | None:
        """None if the family has no member with the same hazard in the data's unit.

        That member is followed there in growing steps, along which parameters move nearly in
        straight lines.
        """
        found = self.best(log_unit, [0])
        while found and found.log_unit != log_unit:
            reach = max(4 * abs(found.log_unit), _FIRST_STEP)
            further = float(np.clip(log_unit, -reach, reach))
            shift = found.shift * further / (found.log_unit or 1)
            found = replace(found, log_unit=further, shift=shift)
            shift = found.converted(found.centre[None])[0] - found.centre
            found = replace(found, shift=shift) if np.isfinite(shift).all() else None
        return found
