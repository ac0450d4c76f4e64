"""What a family of distributions declares, so that it can be built, drawn from and fitted."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import ClassVar, NamedTuple, Self

import numpy as np
from scipy import special

from ..checks import FloatArray, InputError, finite, non_negative
from .coordinates import Coordinates
from .lifetime import Lifetime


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

    def __init_subclass__(cls) -> None:
        # A parent's coordinates are made for the parent's hazard alone.
        cls.coordinates = vars(cls).get("coordinates")

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            checked = self.bounds_of(name).checked(f"{type(self).__name__}'s {name}", value)
            object.__setattr__(self, name, checked)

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
        """The log prior density behind a fit's intervals, on the scales of `to_line`: flat here."""
        return 0.0

    @classmethod
    def parameter_names(cls) -> list[str]:
        """In the order in which the family takes them."""
        return [each.name for each in fields(cls) if not each.kw_only]

    @property
    def parameters(self) -> dict[str, float]:
        """By name."""
        return {name: getattr(self, name) for name in self.parameter_names()}

    @classmethod
    def many(cls, *columns: FloatArray, **shared: float) -> Self:
        """One object for many sets of parameters, unchecked. Results gain a leading axis."""
        stack = cls.__new__(cls)
        for name, column in zip(cls.parameter_names(), np.broadcast_arrays(*columns), strict=True):
            object.__setattr__(stack, name, column[:, None])
        vars(stack).update(shared)
        return stack

    def _require_above(self, name: str, bound: float, bound_name: str) -> None:
        if getattr(self, name) <= bound:
            raise InputError(
                f"{type(self).__name__}'s {name} must be greater than {bound_name}, "
                f"not {getattr(self, name):g}."
            )
