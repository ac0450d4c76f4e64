"""The profile likelihood: the best that the other parameters can do while some are held."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....checks import FloatArray, IntArray
from ....numerics.many_maxima import Maxima, maximize_each
from .problem import DeclaredProblem

_BINS = 40
_MOST_ROUNDS = 30
_CLOSE = 2e-3  # in the root of the likelihood ratio statistic
_FURTHEST = 10.0
"""A coordinate that the likelihood lets go this far, and six standard errors, has no limit."""


def highest(problem: DeclaredProblem, peak: FloatArray) -> float:
    """Return the height of the maximum, on the thinned data that `best_with` uses."""
    return float(problem.mean_logliks(peak[None], None, problem.likelihood.coarse(_BINS))[0])


def best_with(
    problem: DeclaredProblem, held: Mapping[str, FloatArray], starts: FloatArray, floor: float
) -> Maxima:
    """Return the best point for each row of held values. Rows that stay below `floor` are left."""
    likelihood = problem.likelihood.coarse(_BINS)
    moving = [at for at, n in enumerate(problem.free) if n not in held or np.isnan(held[n]).any()]

    def heights(rows: FloatArray, owners: IntArray) -> FloatArray:
        points = starts[owners]
        points[:, moving] = rows
        return problem.mean_logliks(
            points, {n: each[owners] for n, each in held.items()}, likelihood
        )

    if not moving:
        return Maxima(starts, heights(starts[:, moving], np.arange(len(starts))))
    found = maximize_each(
        heights,
        starts[:, moving],
        steps=15,
        tolerance=1e-4 / problem.sample.failures,
        give_up=lambda reached, step: (step > 4) & (reached < floor),
    )
    points = starts.copy()
    points[:, moving] = found.points
    return Maxima(points, found.values)


class Extreme(NamedTuple):
    """As far as the likelihood ratio test lets one parameter go in one direction."""

    name: str
    limit: float
    member: dict[str, float]
    """All the parameters at the last point that the test was seen to keep."""


@dataclass
class _Walk:
    """The search for one limit. It steps outward along the ridge, and then closes in.

    A distance is in the held parameter's coordinate, and a root is that of twice the fall in ln L.
    The inner distance is the furthest that the test keeps, and the outer the nearest that it
    rejects. An outer root is infinite where the likelihood has no value.
    """

    name: str
    side: int
    point: FloatArray
    direction: FloatArray
    """How the best point moves with the distance."""
    trial: float
    furthest: float
    inner: float = 0.0
    inner_root: float = 0.0
    outer: float = np.inf
    outer_root: float = np.inf
    done: bool = False

    def record(self, point: FloatArray, root: float, wanted: float) -> None:
        """Take in the best point at the trial distance."""
        if root < wanted + _CLOSE:
            self.direction = (point - self.point) / (self.trial - self.inner)
            self.point, self.inner, self.inner_root = point, self.trial, root
        else:
            self.outer, self.outer_root = self.trial, root
        self.done = abs(root - wanted) < _CLOSE or self.inner >= self.furthest
        gap = self.outer - self.inner
        if self.outer_root == np.inf:
            self.done |= gap < 0.002 * self.inner
        elif gap < 0.02 * self.inner and self.inner_root < wanted - 0.1:
            # No likelihood falls so fast. The long step to the outer point had lost the ridge.
            self.outer = self.outer_root = np.inf

    def choose_trial(self, wanted: float) -> None:
        if self.outer == np.inf:
            growth = wanted / max(self.inner_root, wanted / 1.8)
            self.trial = min(self.inner * growth, self.furthest)
        else:
            share = (wanted - self.inner_root) / (self.outer_root - self.inner_root) or 0.5
            self.trial = self.inner + (self.outer - self.inner) * min(max(share, 0.1), 0.95)


def extremes(
    problem: DeclaredProblem, peak: FloatArray, covariance: FloatArray, wanted: float
) -> list[Extreme]:
    """Follow each parameter both ways, until twice the fall in ln L has the wanted root.

    The peak and its covariance are of points. A limit is the parameter's bound, unless the
    likelihood was seen to fall far enough before it, or the data become impossible.
    """
    units, top = problem.units(problem.values_at(peak[None])), highest(problem, peak)
    walks = _walks(problem, peak, covariance, wanted)

    def value(walk: _Walk, distance: float) -> FloatArray:
        place = peak[[problem.free.index(walk.name)]] + walk.side * distance
        return problem.value_at(walk.name, place) * units.get(walk.name, 1)

    for _ in range(_MOST_ROUNDS):
        if not (going := [walk for walk in walks if not walk.done]):
            break
        held = {
            name: np.array([value(w, w.trial)[0] if w.name == name else np.nan for w in going])
            for name in problem.free
        }
        here = np.array([w.point for w in going])
        ahead = np.array([w.point + w.direction * (w.trial - w.inner) for w in going])
        stay = problem.mean_logliks(here, held) > problem.mean_logliks(ahead, held)
        found = best_with(problem, held, np.where(stay[:, None], here, ahead), -np.inf)
        roots = np.sqrt(2 * problem.sample.failures * (top - found.values).clip(0))
        for walk, point, root in zip(going, found.points, roots, strict=True):
            walk.record(point, float(root), wanted)
            walk.choose_trial(wanted)

    def extreme(walk: _Walk) -> Extreme:
        values = problem.values_at(walk.point[None], {walk.name: value(walk, walk.inner)})
        member = {name: float(each[0]) for name, each in values.items()}
        if walk.inner_root > wanted - 0.05 or (
            walk.outer < np.inf
            and problem.is_impossible(walk.point, {walk.name: value(walk, walk.outer)})
        ):
            return Extreme(walk.name, member[walk.name], member)
        low, high = problem.family.bounds_of(walk.name).ends
        return Extreme(walk.name, high if _rises(problem, walk) else low, member)

    return [extreme(walk) for walk in walks]


def _walks(
    problem: DeclaredProblem, peak: FloatArray, covariance: FloatArray, wanted: float
) -> list[_Walk]:
    """Return the two searches for each parameter, before their first step."""
    units = problem.units(problem.values_at(peak[None]))
    moved_units = problem.units(problem.values_at(peak + 1e-6 * np.eye(peak.size)))
    walks = []
    for at, name in enumerate(problem.free):
        ends, slopes = problem.family.bounds_of(name).ends, np.eye(peak.size)[at]
        # A held parameter keeps the unit that it has at the peak, which an exponent would change.
        if name in units and name not in problem.closed and ends[0] == 0:
            slopes += np.log(moved_units[name] / units[name]) / 1e-6
        variance = slopes @ covariance @ slopes
        error, direction = float(np.sqrt(variance)), covariance @ slopes / variance
        for side in (-1, 1):
            furthest = min(_FURTHEST + 6 * error, 300)
            if name in problem.closed and side < 0:
                furthest = max(peak[at], 1e-12)
            elif name in problem.closed and np.isfinite(ends).all():
                furthest = max(np.pi / 2 - peak[at], 1e-12)
            first = min(0.7 * wanted * error, max(0.7, error / 3), furthest)
            walks.append(_Walk(name, side, peak, side * direction, first, furthest))
    return walks


def _rises(problem: DeclaredProblem, walk: _Walk) -> bool:
    """Return whether a search goes towards larger values of its parameter."""
    near, far = problem.value_at(walk.name, np.array([0.5, 1.0]))
    return bool((far > near) == (walk.side > 0))
