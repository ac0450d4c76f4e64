"""The hazard's shape and each class, for many sampled members at once.

A verdict is 1 if the class holds, 0 if it fails, and nan if that could not be decided.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicHermiteSpline

from ...checks import BoolArray, FloatArray
from ...numerics.logs import log_one_minus_exp
from ...numerics.row_integrals import log_linear_areas
from ...numerics.trends import turning_points
from ..classes import SHAPES
from .sampling import Sampled

UNDECIDED, NOT_A_LIFETIME = "undecided", "not a lifetime"
# The classes that take a further integral use a rough rule. A breach between these is undecided.
_NO_BREACH, _CLEAR_BREACH = 1e-4, 3e-3
_AGING = ("IFR", "IFRA", "NBU", "DMRL", "NBUE")
_IMPROVING = ("DFR", "DFRA", "NWU", "IMRL", "NWUE")


def _falls(values: FloatArray, noise: FloatArray) -> BoolArray:
    noise = np.where(np.isfinite(values), noise, 0)
    return np.asarray((np.fmax.accumulate(values - noise, axis=1) > values + noise).any(axis=1))


def _unless(broken: ArrayLike) -> FloatArray:
    return np.where(broken, 0.0, 1.0)


def _pair(
    rising: str, falling: str, values: FloatArray, noise: FloatArray
) -> dict[str, FloatArray]:
    return {rising: _unless(_falls(values, noise)), falling: _unless(_falls(-values, noise))}


def judge(sampled: Sampled) -> tuple[list[str], dict[str, FloatArray]]:
    """Return each member's shape, and by class each member's verdict."""
    log_hazard, noise = sampled.log_hazard, sampled.hazard_noise
    both_noises, steps = noise + sampled.cumulative_noise, np.diff(sampled.log_times)
    over_cumulative = log_hazard - sampled.log_cumulative
    elasticity = np.diff(log_hazard) / steps
    elasticity_noise = (noise[:, 1:] + noise[:, :-1]) / steps
    verdicts = _pair("IFR", "DFR", log_hazard, noise)
    for name, direction in (("IFRA", 1), ("DFRA", -1)):
        breach = -direction * (over_cumulative + sampled.log_ages)
        verdicts[name] = _unless((breach > both_noises).any(axis=1))
    verdicts |= _pair("IAI", "DAI", over_cumulative + sampled.log_times, both_noises)
    verdicts |= _pair("IFRR", "DFRR", elasticity, elasticity_noise)
    directions = np.array(
        [
            _directions(*row)
            for row in zip(log_hazard, noise, verdicts["IFR"], verdicts["DFR"], strict=True)
        ]
    )
    shapes = [SHAPES.get((first, turns), "roller-coaster") for first, turns in directions.tolist()]
    verdicts |= _residual_life_classes(sampled) | _reversed_classes(sampled)
    verdicts["NBU"], verdicts["NWU"] = np.full((2, len(shapes)), np.nan)
    first_direction, last_direction = directions[:, 0], directions[:, 0] * (-1) ** directions[:, 1]
    last_elasticity, about_to_turn = _far_end(elasticity, elasticity_noise, sampled.log_times)
    for names, direction in ((_AGING, 1), (_IMPROVING, -1)):
        monotone, average, against_used, residual, expected = (verdicts[name] for name in names)
        # What the narrower classes imply is exact, and so is what the two ends of the hazard do.
        residual[last_direction == -direction] = 0
        against_used[(first_direction == -direction) | (expected == 0)] = 0
        against_used[average == 1] = 1
        for row in np.flatnonzero(np.isnan(against_used) & sampled.covered):
            against_used[row] = _new_against_used(sampled, int(row), direction)
        residual[monotone == 1] = 1
        expected[(average == 1) | (residual == 1)] = 1
        # A hazard that keeps going the wrong way may break a class after the last age checked.
        for verdict in (average, against_used, expected):
            verdict[(verdict == 1) & (direction * last_elasticity < -0.01)] = np.nan
        for verdict in (monotone, average, against_used, residual, expected):
            verdict[(verdict == 1) & about_to_turn] = np.nan
    infinite_mean = sampled.some_never_fail | _has_no_mean(sampled)
    for name in ("DMRL", "NBUE", "IMRL", "NWUE"):
        still_holds = (verdicts["DFR"] == 1) & (name in _IMPROVING)
        verdicts[name][infinite_mean & ~still_holds] = np.nan
    for verdict in verdicts.values():
        verdict[~sampled.covered | ~sampled.is_lifetime] = np.nan
    for row in np.flatnonzero(~sampled.covered | about_to_turn):
        shapes[row] = UNDECIDED
    for row in np.flatnonzero(~sampled.is_lifetime):
        shapes[row] = NOT_A_LIFETIME
    return shapes, verdicts


def _directions(
    values: FloatArray, noise: FloatArray, rises: float, falls: float
) -> tuple[int, int]:
    """Return the hazard's first direction, and how often it turns."""
    if rises or falls:
        return int(rises - falls), 0
    known = ~np.isnan(values)
    first, turns = turning_points(values[known], noise[known])
    return first, len(turns)


def _last_known(values: FloatArray, back: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Return the index of each row's last finite value, or of one some places before it."""
    last = values.shape[1] - 1 - np.argmax(np.isfinite(values[:, ::-1]), axis=1)
    return np.arange(len(values)), (last - back).clip(0)


def _far_end(
    elasticity: FloatArray, noise: FloatArray, log_times: FloatArray
) -> tuple[FloatArray, BoolArray]:
    """Return the last elasticity, and whether it is heading for 0 at a growing pace."""
    places = [_last_known(elasticity, back) for back in (8, 4, 0)]
    middles = (log_times[:, 1:] + log_times[:, :-1]) / 2
    changes = np.diff([elasticity[each] for each in places], axis=0)
    earlier, later = changes / np.diff([middles[each] for each in places], axis=0)
    last, clear = elasticity[places[-1]], np.abs(changes[1]) > 100 * noise[places[-1]]
    return last, clear & (later * last < 0) & (later / earlier > 1.05)


def _has_no_mean(sampled: Sampled) -> BoolArray:
    """Return whether the survival still falls no faster than 1 / t at the last age."""
    power = np.exp(sampled.log_hazard + sampled.log_times)
    return np.asarray(power[_last_known(power)] < 1 + 1e-6)


def _by_breach(breach: FloatArray) -> FloatArray:
    worst = np.fmax.reduce(breach, axis=-1, initial=-np.inf)
    return np.where(worst > _CLEAR_BREACH, 0, np.where(worst < _NO_BREACH, 1, np.nan))


def _areas(logs: FloatArray, slopes: FloatArray, log_ages: FloatArray) -> FloatArray:
    """Return ln of the area between neighbours, from ln of a curve and the slope of that."""
    steps, logs = np.diff(log_ages), logs + log_ages
    fall = np.abs(np.diff(logs)).clip(0.01)
    bulge = -np.diff(slopes) * steps / 2 * (1 / np.tanh(fall / 2) / fall - 2 / fall**2)
    return np.asarray(
        np.nan_to_num(
            log_linear_areas(logs, steps) + bulge.clip(-1, 1), nan=-np.inf, neginf=-np.inf
        )
    )


def _residual_life_classes(sampled: Sampled) -> dict[str, FloatArray]:
    cumulative, log_hazard = np.exp(sampled.log_cumulative), sampled.log_hazard
    power = np.exp(log_hazard + sampled.log_ages)
    cells = _areas(-cumulative, -power, sampled.log_ages)
    last, first = _last_known(power), np.argmax(np.isfinite(power), axis=1)
    beyond = (sampled.log_ages - cumulative - np.log((power - 1).clip(1e-9)))[last]
    after = np.logaddexp.accumulate(np.column_stack([beyond, cells[:, ::-1]]), axis=1)[:, ::-1]
    log_mean = np.logaddexp(after[last[0], first], sampled.log_ages[last[0], first])
    # Further out, the cells are too steep for the rule, and the guess for the rest matters.
    near = (cumulative < 8) & (after > beyond[:, None] + 5)
    log_life = np.where(near, after + cumulative, np.nan)
    gain = log_life - log_mean[:, None]
    far_gain = np.where(cumulative < 1e3, after + cumulative, np.nan) - log_mean[:, None]
    # The first move of the mean residual life may be too slight to show, but its slope is not.
    gain[last[0], first] = (log_hazard + log_life)[last[0], first]
    return {
        "DMRL": _by_breach(log_hazard + log_life),
        "IMRL": _by_breach(-log_hazard - log_life),
        "NBUE": _by_breach(np.fmax(gain, far_gain - 0.05)),
        "NWUE": _by_breach(np.fmax(-gain, -far_gain - 0.05)),
    }


def _reversed_classes(sampled: Sampled) -> dict[str, FloatArray]:
    log_failed = log_one_minus_exp(sampled.log_cumulative)
    cumulative = np.exp(sampled.log_cumulative)
    log_reversed = sampled.log_hazard - cumulative - log_failed
    noise = sampled.hazard_noise + sampled.cumulative_noise * (1 + cumulative)
    falling = ~_falls(-log_reversed, noise)
    power = np.exp(log_reversed + sampled.log_ages)
    cells = _areas(log_failed, power, sampled.log_ages)
    head = np.fmin.reduce(log_failed + sampled.log_ages - np.log1p(power), axis=1)
    before = np.logaddexp.accumulate(np.column_stack([head, cells]), axis=1)
    breach = np.where(before > head[:, None] + 9, log_reversed + before - log_failed, np.nan)
    return {"DRHR": 1.0 * falling, "IMIT": np.where(falling, 1, _by_breach(breach))}


def _new_against_used(sampled: Sampled, row: int, direction: int) -> float:
    known = np.isfinite(sampled.log_hazard[row])
    ages, levels = sampled.log_ages[row, known], sampled.log_cumulative[row, known]
    slopes = np.exp(sampled.log_hazard[row, known] + ages - levels)
    i, j = (3 * each for each in np.triu_indices(ages.size // 3))
    together = CubicHermiteSpline(ages, levels, slopes, extrapolate=False)(
        np.logaddexp(ages[i], ages[j])
    )
    return float(_by_breach(-direction * (together - np.logaddexp(levels[i], levels[j]))))
