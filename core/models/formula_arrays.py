"""A typed formula for many sets of parameters at once: quickly, with no checks, and with errors.

Parameters are columns, so every result has a row for each set.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import elementwise

from ..checks import BoolArray, FloatArray
from ..numerics.logarithmic import LogNumber
from ..numerics.logs import log_minus_log, log_one_minus_exp, quiet
from ..numerics.roots import bisect_each
from ..numerics.row_integrals import log_areas_around, log_areas_before, log_steep_tails
from .expressions import Expression
from .formula_checks import (
    CUMULATIVE_HAZARD,
    DENSITY,
    HAZARD,
    QUANTILE,
    ROUNDED_CONSTANTS,
    SURVIVAL,
    Kind,
)

QUANTILE_LEVELS = np.concatenate([-np.geomspace(690, 4, 16), np.linspace(-3, 6.5, 20)])
"""The values of ln H between which 1 - u and u are both numbers."""
LARGEST_ERROR = 1e-4
"""In a logarithm. A value with a larger one is not used."""
NONE_LEFT = 3.3
"""The value of ln H at which the survival is about 1e-12."""


class Curves(NamedTuple):
    """ln h and ln H, each with a bound on its error. They are nan where there is no lifetime."""

    log_hazard: FloatArray
    log_cumulative: FloatArray
    hazard_error: FloatArray
    cumulative_error: FloatArray


def log_if_positive(number: Any, shape: tuple[int, ...]) -> tuple[FloatArray, FloatArray]:
    """Return the logarithm and its error. It is nan for a number that is clearly negative."""
    number = LogNumber.of(number)
    negative = (number.sign < 0) & (number.log > -np.inf) & (number.error < 0.1)
    log, error = np.where(negative, np.nan, number.log), number.error
    return np.broadcast_to(log, shape), np.broadcast_to(error, shape)


def curves_from_hazard(
    log_hazard: Callable[[FloatArray], FloatArray], offsets: FloatArray, *, rough: bool
) -> Curves:
    """Return the curves of a hazard that has no closed integral."""
    logs = log_hazard(offsets)
    log_cumulative, error = log_areas_before(log_hazard, offsets, rough=rough)
    return Curves(logs, log_cumulative, np.zeros_like(logs), error)


def with_far_tail(
    found: Curves, log_density: Callable[[FloatArray], FloatArray], offsets: FloatArray
) -> Curves:
    """Replace the late values that the density alone gives better. Only a map goes so far."""
    late = (found.log_cumulative > 2) & ~(found.hazard_error < 1e-10)
    if offsets.ndim < 2 or offsets.shape[-1] < 2 or not late.any():
        return found
    first = int(np.argmax(late.any(axis=0)))
    log_survival, error = log_steep_tails(log_density, offsets[:, first:])
    error = error - 1e-15 * log_survival
    tail = log_density(offsets[:, first:]) - log_survival, np.log(-log_survival), error, error
    better = late[:, first:] & (error < np.nan_to_num(found.hazard_error[:, first:], nan=np.inf))
    return Curves(
        *(
            np.hstack([old[:, :first], np.where(better, new, old[:, first:])])
            for old, new in zip(np.broadcast_arrays(*found), tail, strict=True)
        )
    )


@dataclass(frozen=True, eq=False)
class FormulaArrays:
    kind: Kind
    expression: Expression
    values: Mapping[str, FloatArray]

    def _shape(self, t: FloatArray) -> tuple[int, ...]:
        return np.broadcast_shapes(np.shape(t), *map(np.shape, self.values.values()))

    @property
    def _with_values(self) -> Expression:
        return self.expression.with_values({n: LogNumber.of(v) for n, v in self.values.items()})

    def _typed(self, t: FloatArray) -> tuple[FloatArray, FloatArray]:
        return log_if_positive(self._with_values.value(LogNumber.of(t)), self._shape(t))

    @quiet
    def curves(self, offsets: FloatArray, start: Any = 0.0, *, rough: bool = False) -> Curves:
        """Return the curves at some times after the start, which rise along the last axis.

        An integral is taken from each time to the next, so they must lie closely. `rough` takes it
        from those times alone.
        """
        if self.kind == QUANTILE:
            return self._of_quantile(start + offsets)
        if self.kind == DENSITY:
            return self._of_density(offsets, start, rough)
        if self.kind == HAZARD:
            found = curves_from_hazard(lambda t: self._typed(start + t)[0], offsets, rough=rough)
            return found._replace(hazard_error=self._typed(start + offsets)[1])
        return self._of_cumulative(start + offsets)

    def _of_cumulative(self, t: FloatArray) -> Curves:
        value, slope = map(LogNumber.of, self._with_values.value_and_slope(LogNumber.of(t)))
        if self.kind == CUMULATIVE_HAZARD:
            hazard, cumulative = slope, value
        else:
            survival, density = (value, -slope) if self.kind == SURVIVAL else (1 - value, slope)
            hazard, cumulative = density / survival, -np.log(survival)
        log_hazard, hazard_error = log_if_positive(hazard, self._shape(t))
        log_cumulative, cumulative_error = log_if_positive(cumulative, self._shape(t))
        log_hazard = np.where(log_cumulative == np.inf, np.inf, log_hazard)
        return Curves(log_hazard, log_cumulative, hazard_error, cumulative_error)

    def _of_density(self, offsets: FloatArray, start: Any, rough: bool) -> Curves:
        def log_density(t: FloatArray) -> FloatArray:
            return self._typed(start + t)[0]

        logs, error = self._typed(start + offsets)
        before, after, before_error, after_error = log_areas_around(
            log_density, offsets, rough=rough
        )
        log_area = np.logaddexp(before, after)[..., :1]
        doubt = (before_error * np.exp(before) + after_error * np.exp(after))[..., :1]
        if not rough:
            log_area = np.where(np.abs(log_area) < 1e-5 + doubt.clip(max=0.01), log_area, np.nan)
        log_cumulative = log_minus_log(after - log_area, before - log_area)
        log_hazard = np.where(after == -np.inf, np.inf, logs - after) + 0 * log_area
        cumulative_error = np.where(before < after, before_error, after_error) + doubt
        found = Curves(log_hazard, log_cumulative, error + after_error, cumulative_error)
        return found if rough else with_far_tail(found, log_density, offsets)

    @quiet
    def at_levels(self, levels: FloatArray) -> tuple[LogNumber, LogNumber]:
        """For a quantile function, return the age and the hazard where ln H has some values."""
        log_share = log_one_minus_exp(levels)
        share = LogNumber(1.0, log_share, 1e-15 * np.abs(np.nan_to_num(log_share, neginf=0)))
        age, slope = map(LogNumber.of, self._with_values.value_and_slope(share))
        return age, 1 / ((1 - share) * slope)

    def _log_ages(self, levels: FloatArray) -> FloatArray:
        share = LogNumber(1.0, log_one_minus_exp(levels), 0.0)
        return log_if_positive(self._with_values.value(share), self._shape(levels))[0]

    def _of_quantile(self, t: FloatArray) -> Curves:
        shape, log_t = self._shape(t), np.log(t)
        known = self._log_ages(QUANTILE_LEVELS)
        places = (known[..., None, :] < log_t[..., None]).sum(axis=-1)
        inner = places.clip(1, QUANTILE_LEVELS.size - 1)

        def miss(levels: FloatArray, target: FloatArray, *values: FloatArray) -> FloatArray:
            some = FormulaArrays(
                self.kind, self.expression, dict(zip(self.values, values, strict=True))
            )
            return some._log_ages(levels).clip(-1e300, 1e300) - target

        levels = elementwise.find_root(
            miss,
            (QUANTILE_LEVELS[inner - 1], QUANTILE_LEVELS[inner]),
            args=(log_t, *self.values.values()),
            tolerances={"xatol": 1e-14},
            maxiter=70,
        ).x
        age, hazard = self.at_levels(levels)
        log_hazard, hazard_error = log_if_positive(hazard, shape)
        # An error in ln t moves ln H by the aging intensity times as much.
        error = (age.error + 1e-15) * (1 + np.exp(log_t + log_hazard - levels))
        outside = np.where(places == 0, -np.inf, np.inf) + 0 * known.clip(-1, 1).sum(
            -1, keepdims=True
        )
        inside = (places == inner) & ~np.isnan(outside)
        return Curves(
            np.where(inside, log_hazard, outside),
            np.where(inside, levels, outside),
            np.where(inside, hazard_error + error * (1 + np.exp(levels)), 0),
            np.where(inside, error, 0),
        )

    @quiet
    def start(self) -> FloatArray:
        """Return the earliest age of failure, as a column. A typed hazard holds from age 0."""
        shape = self._shape(np.zeros(1))
        if self.kind == QUANTILE:
            return np.nan_to_num(np.exp(self._log_ages(np.array([-np.inf]))))

        def log_rate(log_t: FloatArray) -> FloatArray:
            t = np.exp(log_t)
            return self._typed(t)[0] if self.kind == DENSITY else self._of_cumulative(t).log_hazard

        scan = np.linspace(-60, 60, 241)
        if self.kind == HAZARD or not (log_rate(scan[:1]) == -np.inf).any():
            return np.zeros(shape)
        first = scan[np.argmax(log_rate(scan) != -np.inf, axis=-1, keepdims=True)]
        edge = first + bisect_each(lambda x: log_rate(first + x) != -np.inf, shape, reach=1)
        # A logarithm this far down was about to overflow, so the rate is not really 0 there.
        return np.where((first > scan[0]) & (log_rate(edge + 1e-9) > -1e100), np.exp(edge), 0)

    @quiet
    def ends_before(self, time: float) -> BoolArray:
        """Return, as a column, whether no unit at all can last to a time."""
        times = np.array([time])
        if self.kind in (HAZARD, DENSITY):
            return np.equal(self._typed(times)[0], -np.inf) & (self.kind == DENSITY)
        return np.equal(self.curves(times).log_cumulative, np.inf)

    @quiet
    def is_lifetime(self, times: FloatArray) -> BoolArray:
        """Return, for each row, whether it starts as a lifetime must, and is one at some times."""
        if self.kind == QUANTILE:
            age, hazard = self.at_levels(QUANTILE_LEVELS)
            shape = self._shape(QUANTILE_LEVELS)
            logs = log_if_positive(age, shape)[0] + log_if_positive(hazard, shape)[0].clip(-1, 1)
            return np.asarray(~np.isnan(logs).any(axis=-1))
        if self.kind in (HAZARD, DENSITY):
            return np.asarray(~np.isnan(self._typed(times)[0]).any(axis=-1))
        found = self._of_cumulative(times)
        # Once nothing is left, what rounding makes of the formula does not matter.
        over = np.logical_or.accumulate(found.log_cumulative > NONE_LEFT, axis=-1)
        faulty = np.isnan(found.log_hazard) | np.isnan(found.log_cumulative)
        at_zero = LogNumber.of(self._with_values.value(LogNumber.of(np.zeros(1)))).value
        starts_wrong = np.abs(at_zero - (self.kind == SURVIVAL)) > ROUNDED_CONSTANTS
        return np.asarray(~((faulty & ~over) | starts_wrong).any(axis=-1))
