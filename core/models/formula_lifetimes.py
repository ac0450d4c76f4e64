"""The lifetimes that typed formulas give: by a hazard, a cumulative function or a density."""

from dataclasses import dataclass, field

import numpy as np

from ..caching import cached_property
from ..checks import BoolArray, FloatArray
from ..numerics.logs import log_minus_log, quiet
from ..numerics.quadrature import log_integral, log_tail_integral
from .formula_checks import Kind
from .lifetime import FAR_LEVEL, Lifetime
from .typed_function import TypedFunction

_LOG_FAR_TAIL = -1e7


@dataclass(frozen=True)
class Formula(Lifetime):
    """A lifetime that is given by a typed hazard. The subclasses are for the other kinds."""

    text: str
    latex: str = field(repr=False)
    _kind: Kind = field(repr=False)
    _rate: TypedFunction = field(repr=False, compare=False)
    """The hazard, or for a typed density the density."""
    _scale: float = field(repr=False)
    _support: tuple[float, float] = field(repr=False)
    _breaks: tuple[float, ...] = field(repr=False)

    @property
    def symbol(self) -> str:
        """What the formula gives: h, H, S, F or f."""
        return self._kind.symbol

    @property
    def computed_range(self) -> tuple[float, float]:
        """The times outside which the formula loses its digits, and its trend is continued."""
        return self._rate.computed_range

    @property
    def support(self) -> tuple[float, float]:
        return self._support

    @property
    def breaks(self) -> tuple[float, ...]:
        return self._breaks

    @property
    def furthest_level(self) -> float:
        """A smooth formula may turn late. One that swings would take too long to follow so far."""
        return super().furthest_level if self.breaks else FAR_LEVEL

    def _inside(self, t: FloatArray) -> FloatArray:
        """Keep times clear of the support's ends, which are known only to 14 digits."""
        start, end = self.support
        return t.clip(start * (1 + 1e-13), end * (1 - 1e-13))

    def _log_rate(self, t: FloatArray) -> FloatArray:
        logs = self._rate.log(self._inside(t))
        invalid = np.isnan(logs) & (t > 0)
        if invalid.any():
            fault = f"{self._kind.when_negative} or is undefined"
            raise self._kind.refusal(fault, f"at t = {t[invalid].min():.6g}")
        return logs

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return self._log_rate(t)

    @cached_property
    def _total(self) -> float:
        return self._integrate_total_hazard(self._scale)

    def _log_total_hazard(self) -> float:
        return self._total if self.support[1] == np.inf else np.inf


@dataclass(frozen=True)
class CumulativeFormula(Formula):
    """A typed H, S or F, which gives the cumulative hazard with no integral."""

    _cumulative: TypedFunction = field(repr=False, compare=False)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        first, last = self._cumulative.computed_range
        logs = self._cumulative.log(self._inside(t).clip(first, last))
        # Two separate trends would not quite agree, so the hazard's serves for both.
        early, late = t < first, t > last
        if early.any():
            logs[early] = super()._log_cumulative_hazard(t[early])
        if late.any():
            gained = log_integral(self._log_hazard, t[late], start=last)
            logs[late] = np.logaddexp(logs[late], gained)
        return logs


@dataclass(frozen=True)
class DensityFormula(Formula):
    """A typed density. Each tail is integrated from its own end, which keeps its digits."""

    _decline: TypedFunction = field(repr=False, compare=False)
    """-f'/f, which equals the hazard where the survival is too small to integrate."""

    @property
    def needs_integrals(self) -> bool:
        return True

    @cached_property
    @quiet
    def log_area(self) -> float:
        middle = np.array([self._scale])
        return float(np.logaddexp(self._log_area_before(middle), self._log_area_after(middle))[0])

    def _is_far(self, t: FloatArray, log_density: FloatArray) -> BoolArray:
        return (log_density < _LOG_FAR_TAIL) & (t > max([self._scale, *self.breaks]))

    def _log_area_before(self, t: FloatArray) -> FloatArray:
        return log_integral(self._log_rate, t, start=self.support[0], breaks=self.breaks)

    def _log_area_after(self, t: FloatArray) -> FloatArray:
        start, end = self.support
        logs = self._log_rate(t)
        early, far = t < self._scale, self._is_far(t, logs)
        if early.any():
            failed = np.exp(self._log_area_before(t[early]) - self.log_area)
            logs[early] = self.log_area + np.log1p(-failed)
        logs[far] -= self._decline.log(t[far])
        rest = ~early & ~far
        logs[rest] = log_tail_integral(
            self._log_rate, t[rest], start=start, end=end, breaks=self.breaks
        )
        return logs

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        t = self._inside(t)
        logs = self._log_rate(t)
        far = self._is_far(t, logs)
        logs[far] = self._decline.log(t[far])
        logs[~far] -= self._log_area_after(t[~far])
        return logs

    def _log_hazard_at_start(self) -> FloatArray:
        return self._limit_at_start()

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        log_survival = self._log_area_after(t) - self.log_area
        log_failed = np.zeros(t.shape)
        early = log_survival > -1
        log_failed[early] = self._log_area_before(t[early]) - self.log_area
        return log_minus_log(log_survival, log_failed)

    def _log_total_hazard(self) -> float:
        return np.inf
