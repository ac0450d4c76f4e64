"""Families that are made while the program runs, from a formula or from SciPy."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import numpy as np

from ..caching import cached_property
from ..checks import BoolArray, FloatArray, InputError
from .family import Bounds, Family
from .formula_arrays import LARGEST_ERROR, Curves
from .lifetime import Lifetime

_WIDEST_STEP = 0.5  # in the logarithm of time, between the times of an integral


class RuntimeFamily(Family):
    """A family whose parameters may have any names, even one of Python's own, such as lambda."""

    def __init__(self, /, *values: float, **named: float) -> None:
        names = self.parameter_names()
        given = dict(zip(names, values, strict=False)) | named
        if len(values) + len(named) != len(names) or given.keys() != set(names):
            raise InputError(f"Give one value for each parameter: {', '.join(names)}.")
        vars(self).update(given)
        self.__post_init__()

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self.parameters.items())
        return f"{type(self).__name__}({values})"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Family)
            and type(other) is type(self)
            and other.parameters == self.parameters
        )

    def __hash__(self) -> int:
        return hash((type(self), *self.parameters.values()))


T = TypeVar("T", bound=RuntimeFamily)


def new_family(
    base: type[T], name: str, bounds: Mapping[str, Bounds], /, **attributes: Any
) -> type[T]:
    """Return a subclass with a parameter for each of the bounds."""
    if taken := [each for each in bounds if hasattr(base, each) or each in attributes]:
        raise InputError(f"A parameter cannot be called '{taken[0]}'. Give it another name.")
    namespace = {"__annotations__": dict.fromkeys(bounds, float), "parameter_bounds": bounds}
    subclass = type(name, (base,), namespace | attributes)
    return dataclass(frozen=True, init=False, repr=False, eq=False)(subclass)


class DeclaredFamily(RuntimeFamily):
    """It has two ways to compute.

    One member is a careful lifetime that has been checked. Many members at once, as in a fit or a
    map, are worked out quickly, and are nan where that fails.
    """

    _quick = False

    @abstractmethod
    def _careful(self) -> Lifetime:
        """Return this member, or raise the reason why it is no lifetime."""

    @abstractmethod
    def curves(self, offsets: FloatArray, start: Any = 0.0, *, rough: bool = False) -> Curves:
        """Return the quick curves at rising times after a start, which may differ between rows."""

    @abstractmethod
    def is_lifetime(self, times: FloatArray) -> BoolArray:
        """Return, for each of many members, whether it looks like a lifetime at these times."""

    @abstractmethod
    def rules_out(self, first_failure: float, last_seen: float) -> BoolArray:
        """Return, for each of many members, whether its lives start too late or end too soon."""

    @abstractmethod
    def earliest_ages(self) -> FloatArray:
        """Return, as a column, where the lives of each of many members start."""

    @classmethod
    @abstractmethod
    def powers_of_time(cls, values: Mapping[str, FloatArray]) -> Mapping[str, FloatArray]:
        """Return the power of the unit of time that each parameter has, if the family can tell."""

    def __post_init__(self) -> None:
        # Columns come from a family that wraps this one, and stand for many draws.
        if any(np.ndim(value) == 2 for value in self.parameters.values()):
            vars(self)["_quick"] = True
            return
        for name, value in self.parameters.items():
            vars(self)[name] = self.bounds_of(name).checked(f"The parameter {name}", value)
        _ = self.member

    @classmethod
    def many(cls, *columns: FloatArray, **shared: float) -> Self:
        return super().many(*columns, _quick=True)

    @classmethod
    def unchecked(cls, values: Sequence[float]) -> Self:
        """Return one member that computes in the quick way, as a draw of a fit needs to."""
        member = cls.__new__(cls)
        vars(member).update(
            zip(cls.parameter_names(), map(np.float64, values), strict=True), _quick=True
        )
        return member

    @cached_property
    def member(self) -> Lifetime:
        return self._careful()

    @property
    def support(self) -> tuple[float, float]:
        return (0.0, np.inf) if self._quick else self.member.support

    @property
    def breaks(self) -> Sequence[float]:
        return () if self._quick else self.member.breaks

    @property
    def furthest_level(self) -> float:
        return super().furthest_level if self._quick else self.member.furthest_level

    @property
    def needs_integrals(self) -> bool:
        return not self._quick and self.member.needs_integrals

    @property
    def _integrates(self) -> bool:
        """Whether its quick curves need times that lie closely."""
        return False

    @property
    def is_costly(self) -> bool:
        """Whether each value of its quick curves takes an integral or a search."""
        return self._integrates

    def _quick_logs(self, t: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return ln h and ln H. A likelihood asks for both at the same times, so they are kept."""
        last = vars(self).get("_last")
        if last is not None and np.array_equal(last[0], t):
            return last[1].copy(), last[2].copy()
        if self._integrates and t.size:
            grid = np.unique(t.clip(1e-280, 1e280))
            steps = min(int(np.log(grid[-1] / grid[0]).clip(max=1400) / _WIDEST_STEP), 300)
            grid = np.union1d(grid, np.geomspace(grid[0], grid[-1], steps + 2)[1:-1])
            curves = self.curves(grid)
            places = np.searchsorted(grid, t.clip(1e-280, 1e280))
            if t.ndim > 1:  # Each row has its own times.
                found = Curves(*(np.take_along_axis(each, places, -1) for each in curves))
            else:
                found = Curves(*(each[..., places] for each in curves))
        elif t.size:
            found = self.curves(t)
        else:
            empty = np.empty(np.broadcast(t, *self.parameters.values()).shape)
            return empty, empty.copy()
        log_hazard = np.where(found.hazard_error > LARGEST_ERROR, np.nan, found.log_hazard)
        # A cumulative hazard that has lost its digits is all but 0, or so large that none are left.
        lost = ~(found.cumulative_error < LARGEST_ERROR) & (found.log_cumulative > -20)
        log_cumulative = np.where(
            lost, np.where(found.log_cumulative > 2.5, np.inf, np.nan), found.log_cumulative
        )
        # There a mixture gives this member no weight, which needs a hazard that is a number.
        log_hazard = np.where(log_cumulative == np.inf, 0, log_hazard)
        vars(self)["_last"] = t.copy(), log_hazard.copy(), log_cumulative.copy()
        return log_hazard, log_cumulative

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return self._quick_logs(t)[0] if self._quick else self.member.log_hazard(t)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return self._quick_logs(t)[1] if self._quick else self.member.log_cumulative_hazard(t)

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        if self._quick:
            return super()._time_at(log_cumulative)
        return self.member._time_at(log_cumulative)

    def _log_total_hazard(self) -> Any:
        return super()._log_total_hazard() if self._quick else self.member._log_total_hazard()
