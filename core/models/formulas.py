"""A typed formula as a lifetime or as a weight."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize

from ..checks import BoolArray, FloatArray, InputError
from ..numerics.continuation import continue_to_zero
from ..numerics.extended import choose, log_of
from ..numerics.features import dense_times, feature_breaks
from ..numerics.logs import quiet
from ..numerics.quadrature import log_integral
from ..numerics.roots import boundary
from .expressions import Expression, parse, split_sides
from .formula_checks import (
    CUMULATIVE_HAZARD,
    DENSITY,
    HAZARD,
    QUANTILE,
    ROUNDED_CONSTANTS,
    SCAN,
    SURVIVAL,
    Kind,
    check_everywhere,
    kind_named,
)
from .formula_lifetimes import CumulativeFormula, DensityFormula, Formula
from .quantile_formula import QuantileFormula, from_quantile_formula
from .typed_function import TypedFunction
from .weights import Weight

# The dense scan's range, in typical times, and the cumulative hazard at which it can stop.
_EARLIEST, _LATEST, _NONE_LEFT = 1e-7, 1e9, 100
_LOG_TOO_SMALL = -1e60


def _survival(kind: Kind, expression: Expression, t: Any) -> Any:
    value = expression.value(t)
    if kind == CUMULATIVE_HAZARD:
        return np.exp(-value)
    return value if kind == SURVIVAL else 1 - value


def _cumulative_hazard(kind: Kind, expression: Expression, t: Any) -> Any:
    if kind == CUMULATIVE_HAZARD:
        return expression.value(t)
    return -np.log(_survival(kind, expression, t))


def _rate(kind: Kind, expression: Expression, t: Any) -> Any:
    """Return the hazard that a formula gives, or the density if that was typed."""
    if kind in (HAZARD, DENSITY):
        return expression.value(t)
    value, slope = expression.value_and_slope(t)
    if kind == CUMULATIVE_HAZARD:
        return slope
    return _decline_of(value, slope) if kind == SURVIVAL else _decline_of(1 - value, -slope)


def _decline(density: Expression, t: Any) -> Any:
    return _decline_of(*density.value_and_slope(t))


def _decline_of(value: Any, slope: Any) -> Any:
    """Return -slope / value, or nan where a vast exponent in both has swallowed that ratio."""
    return choose(log_of(np.abs(value)) < _LOG_TOO_SMALL, np.nan, -slope / value)


def _typical_time(rate: TypedFunction) -> float:
    """Return roughly where failures happen."""
    times = SCAN[::4]
    mass = np.nan_to_num(np.abs(rate.value(times)) * times, posinf=0)
    return float(times[np.argmax(mass >= min(0.1, mass.max()))]) if mass.any() else 1.0


def _prepared(formula: Callable[[Any], Any], scale: float) -> TypedFunction:
    return TypedFunction(formula).with_ordinary_range(scale).with_trends(scale)


def _edge(function: TypedFunction, times: FloatArray) -> float | None:
    """Return where a function stops being exactly 0, if it is so at the first of the times."""
    logs = function.log(times)
    first = int(np.argmax(logs != -np.inf))
    # A logarithm this far down was about to overflow, so the function is not really 0 there.
    if first == 0 or not logs[first] > -1e100:
        return None

    def side(time: float) -> int:
        return 1 if function.log(np.array([time]))[0] > -np.inf else -1

    return float(f"{optimize.bisect(side, times[first - 1], times[first], xtol=1e-300):.14g}")


def _support(kind: Kind, expression: Expression, rate: TypedFunction) -> tuple[float, float]:
    """Return the first and the last time of failure. A typed hazard holds at all times."""
    if kind == HAZARD:
        return 0.0, np.inf
    remaining = rate if kind == DENSITY else TypedFunction(partial(_survival, kind, expression))
    end = None if rate.late else _edge(remaining, SCAN[::-10])
    return _edge(rate, SCAN[::10]) or 0.0, end or np.inf


def _check_limits(kind: Kind, expression: Expression, rate: TypedFunction) -> None:
    """Refuse an H, S or F that starts at the wrong value, or gives a survival below 0."""
    survival = TypedFunction(partial(_survival, kind, expression))
    at_start, should_be = expression(np.zeros(1))[0], 1 if kind == SURVIVAL else 0
    tolerance = ROUNDED_CONSTANTS
    if np.isnan(at_start):  # It is 0/0 there, and may still have a limit.
        just_after = np.array([max(rate.computed_range[0], 1e-300)])
        at_start = TypedFunction(expression.value).value(just_after)[0]
        tolerance += 100 * just_after[0] * abs(rate.value(just_after)[0])
    if abs(at_start - should_be) > tolerance:
        raise kind.refusal(f"is {at_start + 0:.7g}", "at t = 0")

    def is_share(t: FloatArray) -> BoolArray:
        return ~(survival.value(t) < 0)

    times = np.append(0, SCAN[rate.computed_range[1] > SCAN][::4])
    if first := int(np.argmin(is_share(times))):
        since = boundary(is_share, times[first - 1], times[first])
        raise kind.refusal(
            "is below 0" if kind == SURVIVAL else "is above 1", f"from t = {since:.4g}"
        )


def _check_no_jump(model: CumulativeFormula, kind: Kind) -> None:
    """Refuse a function that does not equal the integral of its own slope."""
    start, end = model.support
    if end < np.inf:
        # A function that reaches 0 without a jump still falls in the last moment.
        before, at_end = model.survival(end * (1 - np.array([1e-9, 1e-12])))
        if at_end > max(ROUNDED_CONSTANTS, 0.999 * before):
            raise kind.refusal("jumps", f"at t = {end:.4g}")
    times = SCAN[(start < SCAN) & (end > SCAN)][::10]
    cumulative = model.cumulative_hazard(times)
    # Only times at which many units fail count.
    failing = np.abs(np.diff(np.exp(-cumulative), prepend=1)) > ROUNDED_CONSTANTS
    times, cumulative = times[failing], cumulative[failing]
    integral = np.exp(log_integral(model.log_hazard, times, start=start, breaks=model.breaks))
    jumped = np.abs(integral - cumulative) > 1e-4 * (1 + cumulative)
    if jumped.any():
        raise kind.refusal("jumps", f"near t = {times[jumped][0]:.2g}")


def _features(
    kind: Kind, rate: TypedFunction, scale: float, support: tuple[float, float]
) -> tuple[float, ...]:
    """Scan densely for narrow features, from long before the failures until no unit is left."""
    later = SCAN[scale < SCAN]
    logs = rate.log(later)
    if kind == DENSITY:
        over = np.maximum.accumulate(logs[::-1])[::-1] + np.log(scale) < -_NONE_LEFT
    else:
        over = np.nancumsum(np.exp(logs) * later * np.log(SCAN[1] / SCAN[0])) > _NONE_LEFT
    first = max(scale * _EARLIEST, support[0] * (1 + 1e-9))
    times = dense_times(first, min(later[over].min(initial=scale * _LATEST), support[1]))
    # Features show at fewer digits, and ordinary floating point is much faster.
    logs = rate.with_ordinary_range(scale, tolerance=1e-7).log(times)
    if (faulty := np.isnan(logs)).any():
        raise kind.refusal(
            f"{kind.when_negative} or is undefined", f"at t = {times[faulty][0]:.6g}"
        )
    return feature_breaks(times, logs)


@quiet
def from_formula(text: str) -> Formula | QuantileFormula:
    """The lifetime that a typed formula in t gives.

    The left side says what the formula is: h for the hazard, H for the cumulative hazard, S or R
    for the survival function, F for the distribution function, f for the density, or Q for the
    quantile function, which is a formula in u. With no left side it is a hazard. A dense scan finds
    any spike or dip that is at least a ten-thousandth of its age wide.

    Parameters
    ----------
    text : str
        The formula.

    Returns
    -------
    Lifetime
        `.symbol` and `.latex` show how the two sides were read. Outside `.computed_range` the
        formula loses its digits, and the hazard continues its trend.

    Examples
    --------
    >>> from_formula("0.2 + 3t^2").cumulative_hazard([1, 2])
    array([1.2, 8.4])
    >>> from_formula("S(t) = exp(-t^2)").hazard([1, 50])
    array([  2., 100.])
    """
    return lifetime_of(text, *read_formula(text))


def read_formula(text: str, *, with_parameters: bool = False) -> tuple[Kind, Expression]:
    left_side, right_side = split_sides(text)
    left_side = "".join(left_side.split())
    # Papers often list the parameters there, as in F(x; a, b).
    left_side = re.sub(r"\([txTX][;,|].*\)$", "", re.sub(r"^(Q\(.)[;,|].*\)$", r"\1)", left_side))
    kind = kind_named(left_side)
    variables = [left_side[2:3] or "u"] if kind == QUANTILE else ["t", "x"]
    return kind, parse(right_side, variables, with_parameters=with_parameters)


@quiet
def lifetime_of(text: str, kind: Kind, expression: Expression) -> Formula | QuantileFormula:
    """Return the lifetime of a formula that has been read, or say why it is none."""
    if kind == QUANTILE:
        return from_quantile_formula(text, expression)
    formula = partial(_rate, kind, expression)
    scale = _typical_time(TypedFunction(formula))
    rate = _prepared(formula, scale)
    if kind not in (HAZARD, DENSITY):
        _check_limits(kind, expression, rate)
    logs = rate.log(SCAN)
    if (logs == np.inf).all():
        raise kind.refusal(kind.when_infinite, "from t = 0 on")
    start, end = support = _support(kind, expression, rate)
    rate = rate.inside(support)
    check_everywhere(kind, rate, SCAN[(start < SCAN) & (end > SCAN)])
    breaks = _features(kind, rate, scale, support)
    if (logs == -np.inf).all() and not breaks:
        name = "density" if kind == DENSITY else "hazard"
        raise InputError(
            f"The {name} is 0 at every time, so nothing ever fails. Change the formula."
        )
    parts = text, expression.latex, kind, rate, scale, support, breaks
    if kind == HAZARD:
        return _checked_hazard(Formula(*parts))
    if kind == DENSITY:
        return _checked_density(
            DensityFormula(*parts, _prepared(partial(_decline, expression), scale))
        )
    cumulative = _prepared(partial(_cumulative_hazard, kind, expression), scale)
    model = CumulativeFormula(*parts, cumulative.inside(support))
    _check_no_jump(model, kind)
    return model


def _checked_hazard(model: Formula) -> Formula:
    if model.log_cumulative_hazard(SCAN[0]) == np.inf:
        raise InputError(
            "The hazard is not integrable at t = 0, so every unit would fail at once. Near 0 it "
            "must be finite, or grow more slowly than 1/t."
        )
    return model


def _checked_density(model: DensityFormula) -> Formula:
    area = np.exp(model.log_area)
    if not area < np.inf:
        raise InputError(
            "The area under the density is infinite, and it must be 1. Change the formula or its "
            "left side."
        )
    if abs(area - 1) > ROUNDED_CONSTANTS:
        raise InputError(
            f"The area under the density is {area:.8g}, and it must be 1. Divide the formula by "
            "that number, or change its left side."
        )
    return model


@quiet
def weight_from_formula(text: str, *, reference: float = 1.0) -> Weight:
    """A typed weight. `reference` is a typical time at which it will be used.

    Parameters
    ----------
    text : str
        The formula.
    reference : float
        A typical time.

    Returns
    -------
    Weight
    """
    left_side, right_side = split_sides(text)
    if not re.fullmatch(r"\w*", left_side):
        raise InputError(f"The left side {left_side[:30]!r} is not a name. Write w(t) = ...")
    expression = parse(right_side)
    log = continue_to_zero(expression, reference).log
    times = dense_times(reference * _EARLIEST, reference * 1e4)
    return Weight(" ".join(text.split()), log, feature_breaks(times, log(times)), expression.latex)
