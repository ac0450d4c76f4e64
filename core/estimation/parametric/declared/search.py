"""The highest maximum of a declared family's likelihood, from many starts; or why it has none."""

from dataclasses import replace

import numpy as np
from scipy import stats

from ....checks import CannotTell, FloatArray, IntArray, in_words
from ....models.declared_family import DeclaredFamily
from ....numerics.differences import maximize_by_differences
from ....numerics.many_maxima import Maxima, maximize_each
from ..problem import LikelihoodProblem
from ..search import LEAST_INFORMATION, Frame
from .problem import DeclaredProblem

_TRIALS, _STARTS, _POLISHED = 512, 12, 4
_SCATTER = 3.0
_FEW_BINS = 8
_SAME_HEIGHT = 0.01  # in the log-likelihood
_RUN_OFF = 4.0
"""A coordinate that a climb has moved so far, with no maximum, is taken to have no end."""


def best_of_many_starts(given: LikelihoodProblem) -> DeclaredProblem:
    """Return the problem in coordinates that are centred on its maximum, and round about it."""
    problem = DeclaredProblem.of(given)
    starts = _starts(problem)
    _require_distinct_parameters(problem, starts)
    ends = _highest_ends(problem, starts)
    highest = problem.loglik_of(ends.values[0])
    for point, height in zip(*ends, strict=True):
        if found := _centred(problem, point) or _centred_on_a_bound(problem, point, height):
            if highest < found.loglik(0 * point) + _SAME_HEIGHT:
                return found
            return replace(found, higher_elsewhere=_describe_rise(problem, ends))
    raise CannotTell(
        f"{problem.family.__name__} has no best fit to these data. {_describe_rise(problem, ends)} "
        "Write a number for one of the parameters, or bound it after a semicolon, as in: ; b <= 10"
    )


def _starts(problem: DeclaredProblem) -> FloatArray:
    """Return the likeliest of many points, scattered about the family's usual values."""
    family, size = problem.family, len(problem.free)
    usual = {name: problem.fixed.get(name, family.starting_values[name]) for name in problem.names}
    centre = np.array([problem.place_of(name, usual[name]) for name in problem.free])
    scatter = 2 * stats.qmc.Sobol(size + 1, seed=0).random(_TRIALS) - 1
    widths = np.full((_TRIALS, 1), _SCATTER) * np.abs(scatter[:, -1:]) ** 0.5
    widths[::4] *= 3
    if not problem.units({name: np.array([value]) for name, value in usual.items()}):
        # Its parameters are for the data's own unit, so they may be very large or very small.
        widths += 1.5 * abs(np.log(problem.typical)) * (scatter[:, -1:] > 0)
    trials = np.vstack([centre, centre + widths * scatter[:, :-1]])
    heights = problem.mean_logliks(trials, None, problem.likelihood.coarse(_FEW_BINS))
    if not (heights > -np.inf).any():
        raise CannotTell(_why_no_start(problem, usual))
    order = np.argsort(-heights)[: np.count_nonzero(heights > -np.inf)]
    # The very best lie on one hill, so some of the next best are taken too.
    return np.asarray(trials[[*order[: _STARTS // 2], *order[_STARTS // 2 :: 8][: _STARTS // 2]]])


def _why_no_start(problem: DeclaredProblem, usual: dict[str, float]) -> str:
    title = f"{problem.family.__name__} cannot be fitted."
    try:
        problem.family(**usual)
    except CannotTell as error:
        return f"{title} None of the values that were tried gives a lifetime. {error}"
    return (
        f"{title} For all the values that were tried, the formula overflows at the times in the "
        "data, or gives them no chance. Give it a scale, as in t/s, or use another unit of time."
    )


def _require_distinct_parameters(problem: DeclaredProblem, starts: FloatArray) -> None:
    """Refuse a formula in which some change of the parameters leaves the hazard as it is."""
    size = len(problem.free)
    times = np.quantile(problem.likelihood.found[0], [0, 0.5, 1]).clip(problem.typical / 1e3)
    times = np.union1d(np.geomspace(times[0] / 3, times[2], 30), times)
    steps = 1e-4 * np.concatenate([np.eye(size), -np.eye(size)])
    values = problem.values_at((starts[:, None] + steps).reshape(-1, size))
    models = problem.family.many(*values.values())
    assert isinstance(models, DeclaredFamily)
    logs = np.hstack([models.log_hazard(times), models.log_cumulative_hazard(times)])
    logs = logs.reshape(len(starts), 2, size, -1)
    slopes = np.nan_to_num((logs[:, 0] - logs[:, 1]) / 2e-4, posinf=0, neginf=0)
    axes, strengths, _ = np.linalg.svd(slopes)
    if (strengths[:, -1] > 1e-6 * strengths[:, 0]).any() or not strengths.any():
        return
    involved = np.median(np.abs(axes[:, :, -1]), axis=0) > 0.01
    names = [name for name, yes in zip(problem.free, involved, strict=True) if yes] or problem.free
    fault = (
        f"the parameters {in_words(names)} cannot be told apart. A change in one can be undone by "
        "the others, whatever the data. Write a number for one of them"
        if len(names) > 1
        else f'the parameter "{names[0]}" has no effect on the hazard. Remove it'
    )
    raise CannotTell(f"{problem.family.__name__} cannot be fitted: {fault}.")


def _highest_ends(problem: DeclaredProblem, starts: FloatArray) -> Maxima:
    """Return where the best few climbs end, the highest first and each height once."""
    failures, thinned = problem.sample.failures, problem.likelihood.coarse(_FEW_BINS)

    def roughly(points: FloatArray, owners: IntArray) -> FloatArray:
        return problem.mean_logliks(points, None, thinned)

    def lagging(heights: FloatArray, step: int) -> np.ndarray:
        last_kept = np.sort(heights)[-min(_POLISHED, heights.size)]
        return np.asarray((step > 12) & (heights < last_kept - 1e-3))

    rough = maximize_each(roughly, starts, steps=30, tolerance=1e-6, give_up=lagging)
    ends = maximize_each(
        lambda points, _: problem.mean_logliks(points),
        _distinct(rough, 0.05 / failures).points[:_POLISHED],
        steps=40,
        tolerance=min(1e-9, 1e-5 / failures),
    )
    if not (ends.values > -np.inf).any():  # The thinned data fit inside its support, but not all.
        ends = maximize_each(
            lambda points, _: problem.mean_logliks(points), starts, steps=40, tolerance=1e-9
        )
    if not (ends.values > -np.inf).any():
        raise CannotTell(_why_no_start(problem, dict(problem.family.starting_values)))
    return _distinct(ends, _SAME_HEIGHT / failures)


def _distinct(ends: Maxima, gap: float) -> Maxima:
    order = np.argsort(-ends.values)
    order = order[np.append(True, -np.diff(ends.values[order]) > gap)]
    order = order[np.append(True, ends.values[order[1:]] > -np.inf)]
    return Maxima(ends.points[order], ends.values[order])


def _centred(problem: DeclaredProblem, point: FloatArray) -> DeclaredProblem | None:
    """Return the problem about a clear maximum at the point, if there is one."""
    peak = maximize_by_differences(problem.mean_logliks, point, steps=8, tolerance=1e-12)
    least = LEAST_INFORMATION / problem.sample.failures
    if not peak.converged or np.linalg.eigvalsh(peak.information)[0] <= least:
        return None
    return replace(
        problem, frame=Frame(peak.point, np.linalg.cholesky(np.linalg.inv(peak.information)))
    )


def _centred_on_a_bound(
    problem: DeclaredProblem, point: FloatArray, height: float
) -> DeclaredProblem | None:
    """Return the problem about a maximum at which some parameters are at their bounds."""
    pushed = point + np.diag(30 * np.sign(point))
    level = problem.mean_logliks(pushed) > height - _SAME_HEIGHT / problem.sample.failures
    names = {
        name
        for name, place, unchanged in zip(problem.free, point, level, strict=True)
        if unchanged
        and name not in problem.closed
        and np.isfinite(problem.value_at(name, np.sign(place) * np.inf))
    }
    if not names:
        return None
    closed = replace(problem, closed=problem.closed | names)
    start = [
        closed.place_of(name, problem.value_at(name, place))
        for name, place in zip(problem.free, point, strict=True)
    ]
    return _centred(closed, np.array(start))


def _describe_rise(problem: DeclaredProblem, ends: Maxima) -> str:
    """Say where the highest climb went, and which parameters were still moving."""
    point, size = ends.points[0], len(problem.free)
    further = maximize_each(
        lambda points, _: problem.mean_logliks(points), point[None], steps=15, tolerance=0
    )
    values = {name: float(each[0]) for name, each in problem.values_at(further.points).items()}
    reached = ", ".join(f"{name} = {values[name]:.4g}" for name in problem.free)
    loglik = f"{problem.loglik_of(further.values[0]):.2f}"
    nearby = further.points + 1e-3 * np.concatenate([np.eye(size), -np.eye(size)])
    if (beyond_edge := problem.mean_logliks(nearby) == -np.inf).any():
        return _describe_edge(problem, nearby[beyond_edge][:1], f"{loglik} at {reached}")
    moved = further.points[0] - point
    if not np.abs(moved).max() > 1e-3:
        moved = point * (np.abs(point) >= min(_RUN_OFF, np.abs(point).max()))
    ways = [
        f"{name} {'grows' if change > 0 else 'falls'}"
        for name, change in zip(problem.free, moved, strict=True)
        if abs(change) > 0.02 * np.abs(moved).max()
    ]
    return (
        f"Its log-likelihood reaches {loglik} at {reached}, and stays level or rises as "
        f"{' and '.join(ways)}."
    )


def _describe_edge(problem: DeclaredProblem, point: FloatArray, reached: str) -> str:
    """Say why the likelihood has no value at a point, which lies just past where a climb ended."""
    start = f"Its log-likelihood rises to {reached}. Just past there,"
    impossible = problem.is_impossible(point[0])
    if impossible or np.abs(point).max() < 2 * _RUN_OFF:
        try:
            problem.family(*(float(each[0]) for each in problem.values_at(point).values()))
        except CannotTell as error:
            return f"{start} it is no lifetime. {error}"
    if impossible:
        return (
            "Its likelihood keeps rising, perhaps without limit, until an end of the distribution "
            "meets the data."
        )
    return f"{start} the formula overflows."
