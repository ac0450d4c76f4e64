"""Families made from another: with a threshold, with a share that never fails, or two mixed."""

from functools import cache
from typing import Any, ClassVar, Self

import numpy as np

from ..caching import cached_property
from ..checks import FloatArray
from ..numerics.logs import log_minus_log, log_one_minus_exp
from .declared_family import RuntimeFamily, new_family
from .family import Bounds, Family


class Wrapped(RuntimeFamily):
    """Its parameters are those of each of its components in turn, and then one of its own."""

    base: ClassVar[type[Family]]
    title: ClassVar[str]
    suffixes: ClassVar[tuple[str, ...]] = ("",)
    own: ClassVar[tuple[str, Bounds]]

    @classmethod
    @cache
    def of(cls, base: type[Family]) -> type[Self]:
        """The family that wraps `base` in this way."""
        names = base.parameter_names()
        bounds = {name + end: base.bounds_of(name) for end in cls.suffixes for name in names}
        bounds |= dict([cls.own])
        return new_family(cls, cls.title.format(base.__name__), bounds, base=base)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (type(self).__base__, self.base, tuple(self.parameters.values()))

    @cached_property
    def components(self) -> tuple[Family, ...]:
        """The members of the wrapped family."""
        names = self.base.parameter_names()
        return tuple(
            self.base(*(getattr(self, name + end) for name in names)) for end in self.suffixes
        )


def _rebuilt(kind: type[Wrapped], base: type[Family], values: tuple[float, ...]) -> Family:
    return kind.of(base)(*values)


class WithThreshold(Wrapped):
    """A life that starts at the threshold. Below 0, some units have failed at the start."""

    title, own = "{}WithThreshold", ("threshold", Bounds(-np.inf))
    threshold: float

    @property
    def breaks(self) -> tuple[float, ...]:
        return () if np.ndim(self.threshold) else (self.threshold,)

    @property
    def log_cumulative_at_start(self) -> Any:
        return self._log_cumulative_hazard(np.zeros(1))

    def _shifted(self, name: str, t: FloatArray) -> FloatArray:
        ages = t - self.threshold
        values = getattr(self.components[0], name)(np.where(ages > 0, ages, 1.0))
        return np.where(ages > 0, values, -np.inf)

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return self._shifted("_log_hazard", t)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return self._shifted("_log_cumulative_hazard", t)

    def _log_total_hazard(self) -> Any:
        return self.components[0]._log_total_hazard()

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        return np.maximum(self.threshold + self.components[0]._time_at(log_cumulative), 0)

    def _elasticity(self, t: FloatArray) -> FloatArray:
        ages = np.where(t > self.threshold, t - self.threshold, np.nan)
        return np.asarray(self.components[0]._elasticity(ages) * t / ages)


class _Shared(Wrapped):
    """A share follows the first component. The rest follow the second, or never fail."""

    share: float

    @property
    def log_cumulative_at_start(self) -> Any:
        if np.all(self.components[0].log_cumulative_at_start == -np.inf):
            return -np.inf
        return self._log_cumulative_hazard(np.zeros(1))

    def _each(self, name: str, t: FloatArray) -> tuple[FloatArray, FloatArray]:
        first, *rest = (getattr(each, name)(t) for each in self.components)
        return first, rest[0] if rest else np.array(-np.inf)

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        first, second = self._each("_log_cumulative_hazard", t)
        # The first's odds among the survivors. Far out, both cumulative hazards overflow.
        behind = np.exp(first.clip(max=700)) - np.exp(second.clip(max=700))
        log_odds = np.log(self.share) - np.log1p(-self.share) - behind
        log_total, hazards = np.logaddexp(0, log_odds), self._each("_log_hazard", t)
        own = np.where(log_odds > 40, 0, log_odds - log_total)
        return np.asarray(np.logaddexp(own + hazards[0], hazards[1] - log_total))

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        first, second = self._each("_log_cumulative_hazard", t)
        one, other = np.log(self.share), np.log1p(-self.share)
        return log_minus_log(
            np.logaddexp(one - np.exp(first), other - np.exp(second)),
            np.logaddexp(one + log_one_minus_exp(first), other + log_one_minus_exp(second)),
        )


class LimitedShare(_Shared):
    """Only a share can fail: a limited failure population, or a cure model."""

    title, own = "Limited{}", ("share", Bounds(0, float(np.nextafter(1, 2))))

    def _log_total_hazard(self) -> Any:
        return np.log(-np.log1p(-self.share))

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        failed = np.exp(log_one_minus_exp(log_cumulative)) / self.share
        own = np.log(-np.log1p(-failed.clip(max=1))) if self.share < 1 else log_cumulative
        return self.components[0].time_at_log_cumulative_hazard(own)


class TwoMixed(_Shared):
    """Two populations of one family. The share is the first's."""

    title, suffixes, own = "{}Mixture", ("_1", "_2"), ("share", Bounds(0, 1))

    def _log_total_hazard(self) -> Any:
        return np.inf
