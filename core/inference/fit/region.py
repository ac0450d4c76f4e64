"""The values of one or two parameters that the data allow, and the shapes of hazard among them."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from ...aging.maps.class_map import ClassMap, judged
from ...aging.maps.verdicts import NOT_A_LIFETIME, UNDECIDED
from ...checks import BoolArray, FloatArray, InputError, fraction
from ...estimation.parametric.declared.problem import DeclaredProblem
from ...estimation.parametric.declared.profile import Extreme, best_with, extremes, highest
from ...estimation.parametric.result import Fit
from ...numerics.differences import maximize_by_differences
from ...numerics.logs import quiet
from ...numerics.many_maxima import Maxima
from ...numerics.newton import inverse

_FAR_OUTSIDE = 25.0  # in the log-likelihood


@dataclass(frozen=True, eq=False, repr=False)
class ConfidenceRegion:
    """The points of a class map that the likelihood ratio test keeps.

    Attributes
    ----------
    statistic : ndarray
        For each point, twice the fall in the log-likelihood, with the other parameters refitted.
    critical : float
        The chi-squared quantile, with a degree of freedom for each axis.
    shapes : list of str
        The hazard's shapes at the fit and inside the region, that of the fit first.
    classes : dict
        By name, True if a class holds at the fit and all over the region, False if it fails all
        over, and otherwise None.
    reaches_edge : bool
        Whether the region goes on beyond the map.
    level : float
    """

    statistic: FloatArray
    critical: float
    shapes: list[str]
    classes: dict[str, bool | None]
    reaches_edge: bool
    level: float

    def __repr__(self) -> str:
        return f"<ConfidenceRegion of {self.inside.sum()} points: {', '.join(self.shapes)}>"

    @property
    def inside(self) -> BoolArray:
        """For each point of the map, whether it lies in the region."""
        return self.statistic <= self.critical


@quiet
def confidence_region(fit: Fit, grid: ClassMap, *, level: float = 0.95) -> ConfidenceRegion:
    """The profile likelihood region of a fit, on the points of a class map of its family.

    Its shapes and classes are those of the best member at each point, and of the members at which
    each parameter reaches its limits. So they also allow for what lies off the map. With
    few failures the region is somewhat too small.

    Parameters
    ----------
    fit : Fit
        A plain fit of the map's family.
    grid : ClassMap
        From `class_map`.
    level : float
        The confidence level.

    Returns
    -------
    ConfidenceRegion
    """
    if not (isinstance(fit, Fit) and isinstance(grid, ClassMap) and type(fit.model) is grid.family):
        raise InputError("Give a fit, and then a class map of the same family.")
    if fit.surface.fixed.keys() & grid.axes.keys():
        raise InputError("A parameter that the fit holds constant cannot be an axis of its region.")
    problem, held = DeclaredProblem.of(fit.surface), grid.points
    peak = problem.point_of(fit.parameters)
    top, size = highest(problem, peak), [each.size for each in grid.axes.values()]
    floor = top - _FAR_OUTSIDE / fit.sample.failures
    best = best_with(problem, held, np.tile(peak, (len(grid.shapes), 1)), floor)
    for _ in range(2):  # A ridge may bend, and then a neighbour's best point is a better start.
        best = best_with(problem, held, _best_nearby(problem, held, best, size), floor)
    statistic = 2 * fit.sample.failures * (top - best.values).clip(0)
    critical = float(stats.chi2.ppf(fraction("level", level), len(size)))
    inside = statistic <= critical
    values = problem.values_at(best.points, held)
    members = np.array([np.append(fit.parameters[n], values[n][inside]) for n in problem.names])
    shapes, verdicts = judged(grid.family, members)
    outermost = _outermost(problem, peak, critical)
    more_shapes, more = judged(grid.family, np.array([[*e.member.values()] for e in outermost]).T)
    # Where a limit is open, the last member may be too extreme to judge.
    usable = np.array([shape not in (UNDECIDED, NOT_A_LIFETIME) for shape in more_shapes])
    shapes += np.array(more_shapes)[usable].tolist()
    classes: dict[str, bool | None] = {}
    for name, own in verdicts.items():
        every = np.append(own, more[name][usable])
        classes[name] = bool(every[0]) if (every == every[0]).all() else None
    shapes = list(dict.fromkeys(shapes))
    return ConfidenceRegion(
        statistic, critical, shapes, classes, _reaches_edge(grid, outermost), level
    )


def _outermost(problem: DeclaredProblem, peak: FloatArray, critical: float) -> list[Extreme]:
    """Return the members at which each parameter, on the map or not, leaves the region."""
    information = maximize_by_differences(problem.mean_logliks, peak, steps=1).information
    covariance = inverse(information * problem.sample.failures)
    return extremes(problem, peak, covariance, np.sqrt(critical))


def _best_nearby(
    problem: DeclaredProblem, held: dict[str, FloatArray], best: Maxima, size: list[int]
) -> FloatArray:
    grid = best.points.reshape(*size, -1)
    moved = [np.roll(grid, step, axis) for axis in range(len(size)) for step in (-1, 1)]
    starts = np.array([each.reshape(best.points.shape) for each in (grid, *moved)])
    thinned = problem.likelihood.coarse()
    logliks = [problem.mean_logliks(each, held, thinned) for each in starts]
    return np.asarray(starts[np.argmax(logliks, axis=0), np.arange(len(best.points))])


def _reaches_edge(grid: ClassMap, outermost: list[Extreme]) -> bool:
    """A limit within two steps of the map's edge still counts as on it."""
    for name, limit, _ in outermost:
        if (values := grid.axes.get(name)) is not None:
            room = 2 * np.ptp(values) / max(values.size, 25)
            if not values.min() - room <= limit <= values.max() + room:
                return True
    return False
