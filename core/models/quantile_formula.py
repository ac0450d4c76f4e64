"""The lifetime that a typed quantile function gives. Its hazard at Q(u) is 1 / ((1 - u) Q'(u))."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from ..caching import cached_property
from ..checks import BoolArray, FloatArray
from ..numerics.features import feature_breaks
from ..numerics.logs import quiet
from ..numerics.roots import boundary
from .expressions import Expression
from .formula_arrays import QUANTILE_LEVELS, FormulaArrays, log_if_positive
from .formula_checks import QUANTILE
from .lifetime import Lifetime

_BULK = np.log(-np.log1p(-np.linspace(0, 1, 20_001)[1:-1] + 1e-7))
_SCAN = np.unique(
    np.concatenate(
        [
            -np.geomspace(-QUANTILE_LEVELS[0], 10, 300),
            _BULK,
            np.linspace(2.3, QUANTILE_LEVELS[-1], 300),
        ]
    )
)
"""Values of ln H."""
_ACCURATE = 1e-11


@dataclass(frozen=True)
class QuantileFormula(Lifetime):
    text: str
    expression: Expression = field(repr=False)
    symbol: ClassVar = "Q"

    @property
    def latex(self) -> str:
        return self.expression.latex

    @property
    def needs_integrals(self) -> bool:
        """Each value costs a search, which is as slow."""
        return True

    @cached_property
    def _arrays(self) -> FormulaArrays:
        return FormulaArrays(QUANTILE, self.expression, {})

    def _ages(self, levels: FloatArray) -> FloatArray:
        return np.asarray(self._arrays.at_levels(levels)[0].value + np.zeros(levels.shape))

    @cached_property
    @quiet
    def support(self) -> tuple[float, float]:
        start, end = self._ages(np.array([-np.inf, np.inf]))
        first, _, late, last = self._ages(QUANTILE_LEVELS[[0, 1, -2, -1]])
        if np.isnan(end):
            end = last if last < late * (1 + 1e-13) else np.inf
        if np.isnan(start):
            start = first
        # What is left of two terms that cancel is 0.
        start = start if abs(start) > 1e-14 * self._ages(np.zeros(1))[0] else 0
        return float(f"{start:.14g}"), float(f"{end:.14g}")

    @cached_property
    @quiet
    def _scanned(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The ages, ln h and ln H, as far into both tails as the formula keeps its digits."""
        age, hazard = self._arrays.at_levels(_SCAN)
        log_hazard, error = log_if_positive(hazard, _SCAN.shape)
        ages, (start, end) = self._ages(_SCAN), self.support
        sound = (error + age.error < _ACCURATE * (1 + np.abs(log_hazard))) & np.isfinite(log_hazard)
        sound &= (ages > max(start * (1 + 1e-11), 1e-300)) & (ages < min(end * (1 - 1e-11), 1e300))
        if sound.sum() < 100:
            raise QUANTILE.refusal("does not rise", "by an amount that can be computed")
        kept = slice(np.argmax(sound), sound.size - np.argmax(sound[::-1]))
        return ages[kept], log_hazard[kept], _SCAN[kept]

    @property
    def computed_range(self) -> tuple[float, float]:
        """The times outside which the formula loses its digits, and its trend is continued."""
        ages, (start, end) = self._scanned[0], self.support
        first = 0.0 if ages[0] < start * (1 + 1e-6) else float(ages[0])
        return first, np.inf if ages[-1] > end * (1 - 1e-6) else float(ages[-1])

    @cached_property
    @quiet
    def breaks(self) -> tuple[float, ...]:
        ages, log_hazard, levels = self._scanned
        middle = (levels > -5) & (levels < 1.5)
        return feature_breaks(ages[middle], log_hazard[middle])

    def _logs(self, t: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return ln h and ln H. Past the computed ages, H continues as a power."""
        ages, (start, end) = self._scanned[0], self.support
        inside = t.clip(ages[0] * (1 + 1e-13), ages[-1] * (1 - 1e-13))
        log_hazard, log_cumulative, *_ = self._arrays.curves(inside)
        early = np.log((t - start) / (inside - start))
        power = np.exp(log_hazard - log_cumulative) * (inside - start)
        log_hazard = log_hazard + np.where(t == inside, 0, (power - 1) * early)
        log_cumulative = log_cumulative + np.where(t == inside, 0, power * early)
        if end < np.inf:  # Next to an end it is the survival that is a power.
            log_hazard += np.where(t > inside, np.log((end - inside) / (end - t)), 0)
        return log_hazard, log_cumulative

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return self._logs(t)[0]

    def _log_hazard_at_start(self) -> FloatArray:
        return self._limit_at_start()

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return self._logs(t)[1]

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        return self._ages(log_cumulative.clip(*QUANTILE_LEVELS[[0, -1]])).clip(*self.support)


@quiet
def from_quantile_formula(text: str, expression: Expression) -> QuantileFormula:
    model = QuantileFormula(text, expression)
    arrays = FormulaArrays(QUANTILE, expression, {})

    def log_ages(levels: FloatArray) -> FloatArray:
        return log_if_positive(arrays.at_levels(levels)[0], levels.shape)[0]

    def log_hazards(levels: FloatArray) -> FloatArray:
        return log_if_positive(arrays.at_levels(levels)[1], levels.shape)[0]

    def not_flat(levels: FloatArray) -> BoolArray:
        return (log_hazards(levels) < np.inf) | (np.abs(levels) > 6)

    for fault, holds in (
        ("is below 0 or undefined", lambda levels: ~np.isnan(log_ages(levels))),
        ("falls", lambda levels: ~np.isnan(log_hazards(levels))),
        ("is flat", not_flat),
    ):
        sound = holds(_SCAN)
        if not sound.all():
            first = int(np.argmin(sound))
            level = boundary(holds, _SCAN[first - 1], _SCAN[first]) if first else -np.inf
            raise QUANTILE.refusal(fault, f"from u = {-np.expm1(-np.exp(level)):.4g}")
    ages, _, levels = model._scanned
    if (falling := np.diff(ages) < -1e-12 * ages[1:]).any():
        raise QUANTILE.refusal("jumps", f"at u = {-np.expm1(-np.exp(levels[1:][falling][0])):.4g}")
    return model
