"""What a family of distributions declares, so that it can be built, drawn from and fitted."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from scipy import special

from ..checks import BoolArray, FloatArray, InputError, finite, non_negative
from .coordinates import Coordinates
from .lifetime import Lifetime

_REAL_SHARE = 1e-3
_CLOSED_FORMS = ("_log_cumulative_hazard", "_time_at", "_elasticity", "known_turn")


class Bounds(NamedTuple):
    """The values that a family's parameter may take.

    Attributes
    ----------
    low, high : float
        The parameter lies strictly between them. Either may be infinite.
    zero : bool
        Whether a `low` of 0 is allowed too.
    """

    low: float = 0.0
    high: float = np.inf
    zero: bool = False

    @property
    def ends(self) -> tuple[float, float]:
        """The two ends as they were typed. An end that is included is stored slightly outward."""
        low, high = (end if abs(end) > 1e-300 else 0 for end in (self.low, self.high))
        return float(f"{low:.11g}"), float(f"{high:.11g}")

    def allows(self, values: FloatArray) -> BoolArray:
        """Whether each of some values is one that the parameter may take."""
        return (values >= self.low if self.zero else values > self.low) & (values < self.high)

    def checked(self, name: str, value: object) -> float:
        """The value as a float, or a refusal that names it."""
        number = non_negative(name, value) if self.zero else finite(name, value)
        if number <= self.low and not self.zero:
            raise InputError(f"{name} must be greater than {self.low:g}, not {number:g}.")
        if number >= self.high:
            raise InputError(f"{name} must be less than {self.high:g}, not {number:g}.")
        return number

    def to_line(self, value: FloatArray | float) -> FloatArray:
        """The value on a scale with no bounds."""
        above = np.log(value - self.low) if self.low > -np.inf else 0
        below = np.log(self.high - value) if self.high < np.inf else 0
        return np.asarray(value if self.low == -self.high == -np.inf else above - below)

    def from_line(self, value: FloatArray | float) -> FloatArray:
        """The inverse of `to_line`."""
        if self.low == -np.inf:
            return np.asarray(value if self.high == np.inf else self.high - np.exp(-value))
        if self.high == np.inf:
            return np.asarray(self.low + np.exp(value))
        return np.asarray(self.low + (self.high - self.low) * special.expit(value))


@dataclass(frozen=True)
class Family(Lifetime):
    """A distribution whose fields are its parameters. `fit` takes any subclass.

    A subclass is a frozen dataclass with a `_log_hazard`. That must use NumPy's functions, since a
    parameter is a column when one object stands for many draws. The rest is optional.

    Attributes
    ----------
    parameter_bounds : mapping
        `Bounds`, or a pair of ends, for each parameter that is not simply positive.
    starting_values : mapping
        Where a fit starts its search, for lives of about 1. The fitter rescales time itself.
    """

    parameter_bounds: ClassVar[Mapping[str, Bounds | tuple[float, float]]] = {}
    starting_values: ClassVar[Mapping[str, float]] = {}
    coordinates: ClassVar[Coordinates | None] = None
    _checks: ClassVar[Mapping[str, Callable[[str, object], float]]] = {}
    """A subclass's own test of a parameter, in place of its bounds."""

    def __init_subclass__(cls) -> None:
        # A parent's coordinates and closed forms are made for the parent's hazard alone.
        cls.coordinates = vars(cls).get("coordinates")
        if "_log_hazard" in vars(cls):
            for name in _CLOSED_FORMS:
                owner = next(each for each in cls.__mro__ if name in vars(each))
                if owner not in (cls, Lifetime) and "_log_hazard" in vars(owner):
                    setattr(cls, name, vars(Lifetime)[name])

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            # A column comes from a family that wraps this one, and stands for many draws.
            if not (isinstance(value, np.ndarray) and value.shape[1:] == (1,)):
                check = self._checks.get(name, self.bounds_of(name).checked)
                object.__setattr__(self, name, check(f"{type(self).__name__}'s {name}", value))

    def _log_total_hazard(self) -> Any:
        """Finite where the cumulative hazard has stopped growing, so that some never fail."""
        if self.coordinates is not None or self.support[1] < np.inf:
            return np.inf
        far = self._log_cumulative_hazard(np.array([1e60, 1e120]))
        total = np.where(np.abs(np.diff(far)) < 1e-12, far[..., 1:], np.inf)
        return total if total.ndim > 1 else float(total[0])

    @classmethod
    def bounds_of(cls, name: str) -> Bounds:
        """The values that one parameter may take."""
        return Bounds(*cls.parameter_bounds.get(name, ()))

    @classmethod
    def to_line(cls, name: str, value: FloatArray | float) -> FloatArray:
        """A parameter on a scale with no bounds, on which it is fitted and its limits are found."""
        return cls.bounds_of(name).to_line(value)

    @classmethod
    def from_line(cls, name: str, value: FloatArray | float) -> FloatArray:
        """The inverse of `to_line`."""
        return cls.bounds_of(name).from_line(value)

    def log_prior(self) -> FloatArray | float:
        """The log prior density behind a fit's intervals, on the scales of `to_line`: flat here.

        For a parameter that may be 0, the scale is its square root.
        """
        return 0.0

    @classmethod
    def parameter_names(cls) -> list[str]:
        """In the order in which the family takes them."""
        return [each.name for each in fields(cls) if not each.kw_only]

    @property
    def parameters(self) -> dict[str, float]:
        """By name."""
        return {name: getattr(self, name) for name in self.parameter_names()}

    def cautions(self) -> list[str]:
        """What a reader must be told: that a real share of its lives lies below 0."""
        if self.failed_at_start < _REAL_SHARE:
            return []
        return [
            f"This distribution puts {100 * self.failed_at_start:.2g}% of lives below 0, and "
            "counts them as failed at the start. Do not trust it for early failures."
        ]

    @classmethod
    def many(cls, *columns: FloatArray, **shared: float) -> Self:
        """One object for many sets of parameters, unchecked. Results gain a leading axis."""
        stack = cls.__new__(cls)
        for name, column in zip(cls.parameter_names(), np.broadcast_arrays(*columns), strict=True):
            object.__setattr__(stack, name, column.reshape(-1, 1))
        vars(stack).update(shared)
        return stack

    def _require_above(self, name: str, bound: float, bound_name: str) -> None:
        if getattr(self, name) <= bound:
            raise InputError(
                f"{type(self).__name__}'s {name} must be greater than {bound_name}, "
                f"not {getattr(self, name):g}."
            )


def require_well_declared(family: type[Family]) -> None:
    """Name a slip in a user's declaration, which would otherwise show only as a failed fit."""
    title, names = family.__name__, family.parameter_names()
    if inspect.isabstract(family):
        raise InputError(f"{title} cannot be fitted, since it has no _log_hazard. Add one.")
    if not names:
        raise InputError(f"{title} has no parameters. Declare it with @dataclass(frozen=True).")
    for attribute in ("parameter_bounds", "starting_values"):
        given = getattr(family, attribute)
        if not isinstance(given, Mapping) or given.keys() - set(names):
            raise InputError(f"{title}'s {attribute} must be a dict by {', '.join(names)}.")
    for name in names:
        try:
            bounds = family.bounds_of(name)
            ordered = bounds.low < bounds.high
        except TypeError:
            ordered = False
        if not ordered:
            raise InputError(
                f"The bounds of {title}'s {name} must be two numbers in rising order. Write an "
                "open end as np.inf."
            )
        if name in family.starting_values:
            bounds.checked(f"The starting value of {title}'s {name}", family.starting_values[name])
