"""Coordinates for a family that brings none, such as a user's own.

Time is rescaled so that lives are about 1, where the family's starting values apply. Its parameters
in that unit are the coordinates, so neither the estimate nor its limits depend on the data's unit.
Each law is then put into the data's unit, as the member of the family that has the same hazard.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, stats

from ...checks import CannotTell, FloatArray, InputError
from ...models.coordinates import Parameters
from ...models.family import Family
from ...models.lifetime import Lifetime
from ...numerics.differences import maximize_by_differences
from ...samples.likelihood import Likelihood
from .problem import LikelihoodProblem

LEAST_INFORMATION = 1e-4
_TRIALS, _SCATTER, _HILLS = 64, 2.0, 3
_FIRST_STEP, _LEAST_STEP = 0.1, 0.02  # in the logarithm of the unit
# Two laws are the same if their log hazards agree this well, within this factor of a typical age.
_SAME, _REACH = 1e-12, 10.0
_MOST_STEPS, _NUDGE, _AXIS = 15, 1e-7, 1e-3
# The prior is all but flat. To keep the draws off level ground, it fades this many standard errors
# out in any parameter, and where one moves the hazard this many times less than at the estimate.
_PRIOR_WIDTH = 20.0
_AROUND = np.sinh(np.linspace(-8, 8, 65)) / 30


class Frame(NamedTuple):
    """A point is the free parameters on unbounded scales. Coordinates z give centre + axes @ z."""

    centre: FloatArray
    axes: FloatArray

    def points(self, rows: FloatArray) -> FloatArray:
        return np.asarray(self.centre + rows @ self.axes.T)


def _to_line(family: type[Family], name: str, value: float) -> float:
    """A parameter that may be 0 enters by its root, so that a maximum there is like any other."""
    _, high, zero = family.bounds_of(name)
    if not zero:
        return float(family.to_line(name, value))
    return float(np.sqrt(value) if high == np.inf else np.arcsin(np.sqrt(value / high)))


def _from_line(family: type[Family], name: str, place: FloatArray) -> FloatArray:
    _, high, zero = family.bounds_of(name)
    if not zero:
        return family.from_line(name, place)
    return place**2 if high == np.inf else high * np.sin(place) ** 2


@dataclass(frozen=True, eq=False)
class SearchedProblem(LikelihoodProblem):
    frame: Frame
    """For time in a unit of exp(log_unit)."""
    log_unit: float = 0.0
    in_data_unit: Frame | None = None
    """The same frame, to first order."""

    @property
    def proposals(self) -> int:
        # In many dimensions there are too few points to shape several.
        return 8 if self.frame.centre.size <= 6 else 1

    @property
    def interval_method(self) -> str:
        return "posterior limits under a nearly flat prior"

    def parameters(self, position: FloatArray) -> Parameters:
        if self.in_data_unit is None:
            return self._values(self.frame.points(position.T))
        return self._values(self.converted(np.atleast_2d(position.T)).reshape(position.T.shape))

    def _values(self, points: FloatArray) -> Parameters:
        free = iter(points.T)
        return tuple(
            self.fixed[name] if name in self.fixed else _from_line(self.family, name, next(free))
            for name in self.names
        )

    def _log_hazards(self, points: FloatArray, times: FloatArray) -> FloatArray:
        return self.family.many(*self._values(points)).log_hazard(times)

    def _effects(self, points: FloatArray) -> FloatArray:
        """How far a small change in each parameter moves the log hazard where failures come."""
        times = np.quantile(self.likelihood.found[0], np.linspace(0, 1, 2 * points.shape[1] + 1))
        times = times[times > 0] / np.exp(self.log_unit)
        steps = np.diag(_AXIS * np.linalg.norm(self.frame.axes, axis=1))
        here = self._log_hazards(points, times)
        moves = [self._log_hazards(points + step, times) - here for step in steps]
        return np.asarray(np.abs(moves).max(axis=-1).T)

    def converted(self, rows: FloatArray) -> FloatArray:
        """The points in the data's unit, by Gauss and Newton; nan where there is none."""
        size, target = rows.shape[1], self.in_data_unit or self.frame
        ages = np.geomspace(1 / _REACH, _REACH, 4 * size)

        def logs(frame: Frame, at: FloatArray, times: FloatArray) -> FloatArray:
            return self._log_hazards(frame.points(at), times)

        wanted, found = logs(self.frame, rows, ages) - self.log_unit, rows.copy()
        ages, left = ages * np.exp(self.log_unit), np.arange(len(rows))
        for _ in range(_MOST_STEPS):
            gaps = logs(target, found[left], ages) - wanted[left]
            off = ~(np.abs(gaps) < _SAME * (1 + np.abs(wanted[left]))).all(axis=1)
            if not (left := left[off]).size:
                break
            moved = [logs(target, found[left] + step, ages) for step in _NUDGE * np.eye(size)]
            slopes = (np.stack(moved, axis=-1) - (wanted[left] + gaps[off])[..., None]) / _NUDGE
            inverse = np.linalg.pinv(np.nan_to_num(slopes, posinf=0, neginf=0))
            found[left] -= (inverse @ gaps[off, :, None])[..., 0]
        found[left] = np.nan
        return target.points(found)

    def in_unit(self, log_unit: float) -> "SearchedProblem | None":
        """With its frame taken to be for time in that unit.

        The member with the same hazard in the data's unit is followed there in steps, which grow
        while they succeed. It is None if the family has no such member.
        """
        found, step, size = self, _FIRST_STEP, self.frame.centre.size
        drift = np.zeros(size)
        while found.log_unit != log_unit:
            further = float(np.clip(log_unit, found.log_unit - step, found.log_unit + step))
            last, moved = found.in_data_unit or found.frame, further - found.log_unit
            guess = last._replace(centre=last.centre + drift * moved)
            trial = replace(found, log_unit=further, in_data_unit=guess)
            centre, *ends = trial.converted(_AXIS * np.eye(size + 1, size, -1))
            if np.isfinite([centre, *ends]).all():
                found = replace(trial, in_data_unit=Frame(centre, (ends - centre).T / _AXIS))
                drift, step = (centre - last.centre) / moved, 2 * step
            elif (step := step / 4) < _LEAST_STEP:
                return None
        return found

    def about(self, likelihood: Likelihood) -> LikelihoodProblem:
        other = replace(self, likelihood=likelihood)
        return other.in_unit(self.log_unit + float(np.log(other.typical / self.typical))) or other

    def parameters_at(self, typical: Any, position: FloatArray) -> Parameters:
        return self.parameters(position)

    def starts(self) -> list[FloatArray]:
        return [np.zeros(self.frame.centre.size)]

    def log_prior(self, positions: FloatArray) -> FloatArray:
        errors = np.linalg.norm(self.frame.axes, axis=1) / np.sqrt(self.sample.failures)
        spread = ((positions @ self.frame.axes.T / errors / _PRIOR_WIDTH) ** 2).sum(axis=1)
        effects = self._effects(self.frame.points(positions)) / self._effects(
            self.frame.centre[None]
        )
        fading = np.log(np.fmin(_PRIOR_WIDTH * effects, 1)).sum(axis=1)
        return np.asarray(np.ravel(self.many(positions).log_prior()) - spread / 2 + fading)

    def log_lives(self, models: Family, target: float, near: float) -> FloatArray:
        """Read from one grid of times, as the cumulative hazard may be a quadrature."""
        logs = np.log(near if 0 < near < np.inf else self.typical) + _AROUND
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
    search = _Search(problem)
    # A family with fixed ages or rates in it has no other unit than the data's.
    found = search.rescaled() or search.in_data_unit()
    if found is None and search.mismatched:
        raise InputError(
            f"{family.__name__} cannot be fitted: its _log_cumulative_hazard is not the integral "
            "of its hazard. Correct it, or leave it out."
        )
    if found is None:
        raise CannotTell(
            f"{family.__name__} cannot be estimated: its likelihood has no clear maximum for these "
            f"data, and {search.loosest()} is the least settled. Hold it constant, allow it to be "
            f"0 with "
            "Bounds(zero=True), or choose another family."
        )
    return found


class _Search:
    def __init__(self, problem: LikelihoodProblem) -> None:
        self.problem, self.log_unit = problem, float(np.log(problem.typical))
        family, given = problem.family, problem.family.starting_values
        self.free = [name for name in problem.names if name not in problem.fixed]
        centre = [
            _to_line(family, name, given[name]) if name in given else family.bounds_of(name).zero
            for name in self.free
        ]
        self.mismatched = False
        self.start = Frame(np.array(centre, dtype=float), np.eye(len(centre)))

    def _heights(self, log_unit: float, frame: Frame, rows: FloatArray) -> FloatArray:
        """ln L for each failure."""
        given = self.problem
        likelihood = given.likelihood.mapped(lambda t: t * np.exp(-log_unit))
        plain = SearchedProblem(given.sample, likelihood, given.family, given.fixed, frame)
        try:
            return np.asarray(plain.logliks(rows) / given.sample.failures)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{given.family.__name__} cannot be fitted: its hazard must give a value for each "
                "time, also when each parameter is a column of values. Write it with NumPy's "
                f"functions, and add 0 * t to a constant. ({str(error)[:100]})"
            ) from error

    def _climb(self, log_unit: float, frame: Frame, start: FloatArray) -> Frame | None:
        peak = maximize_by_differences(partial(self._heights, log_unit, frame), start)
        least = LEAST_INFORMATION / self.problem.sample.failures
        if not peak.converged or np.linalg.eigvalsh(peak.information)[0] <= least:
            return None
        root = np.linalg.cholesky(np.linalg.inv(peak.information))
        return Frame(frame.points(peak.point), frame.axes @ root)

    def _consistent(self, log_unit: float, frame: Frame) -> bool:
        """Whether a closed form is the hazard's integral there. Rounding can pass for a hill."""
        given, age = self.problem, np.exp([self.log_unit - log_unit])
        plain = SearchedProblem(given.sample, given.likelihood, given.family, given.fixed, frame)
        model = plain.many(0 * frame.centre[None])
        gap = model.log_cumulative_hazard(age) - Lifetime._log_cumulative_hazard(model, age)
        self.mismatched |= not (agree := abs(gap.item()) < 1e-3)
        return agree

    def _best(self, log_unit: float, frames: list[Frame]) -> SearchedProblem | None:
        """About the highest hill near the centre of any of the frames."""
        given, peaks = self.problem, []
        scatter = stats.qmc.Sobol(len(self.free), scramble=False).random(_TRIALS)[1:] - 0.5
        trials = 2 * _SCATTER * scatter
        for frame in frames:
            for start in trials[np.argsort(-self._heights(log_unit, frame, trials))[:_HILLS]]:
                found = self._climb(log_unit, frame, start)
                if found and self._consistent(log_unit, found):
                    peaks.append((self._heights(log_unit, found, 0 * trials[:1])[0], found))
        if not peaks:
            return None
        _, frame = max(peaks, key=lambda peak: peak[0])
        return SearchedProblem(given.sample, given.likelihood, given.family, given.fixed, frame)

    def in_data_unit(self) -> SearchedProblem | None:
        """From the start as given, and as it would be if the parameters were times or rates."""
        bounds = [self.problem.family.bounds_of(name) for name in self.free]
        power = np.array([0.5 if b.zero else b.low == -np.inf for b in bounds])
        frames = [self.start]
        for shift in (self.log_unit, -self.log_unit):
            factors = np.exp(shift * power)
            frames.append(self.start._replace(centre=self.start.centre + shift))
            frames.append(
                Frame(self.start.centre * factors + shift * (power == 0), np.diag(factors))
            )
        return self._best(0, frames)

    def rescaled(self) -> SearchedProblem | None:
        found = self._best(self.log_unit, [self.start])
        return found and found.in_unit(self.log_unit)

    def loosest(self) -> str:
        """The parameter that a climb takes furthest from its start."""
        end = optimize.minimize(
            lambda x: -max(self._heights(self.log_unit, self.start, x[None])[0], -1e100),
            0 * self.start.centre,
            method="Nelder-Mead",
        )
        return self.free[int(np.argmax(np.abs(end.x)))]
