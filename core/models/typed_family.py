"""A typed formula with named parameters, as a family."""

import itertools
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from ..checks import BoolArray, CannotTell, FloatArray, InputError
from ..numerics.logs import quiet
from .declared_family import DeclaredFamily, new_family
from .dimensions import powers_of_time
from .expressions import Expression
from .family import Bounds, Family
from .formula_arrays import Curves, FormulaArrays
from .formula_checks import DENSITY, HAZARD, Kind
from .formulas import lifetime_of, read_formula
from .lifetime import Lifetime
from .tokens import NUMBER

_END = rf"([-+]?(?:{NUMBER}|inf))"
_CONDITION = re.compile(rf"(?:{_END}([<>]=?))?([^\W\d]\w*)(?:([<>]=?){_END})?")
_PROBES = np.geomspace(1e-8, 1e8, 65)


class TypedFamily(DeclaredFamily):
    formula_text: ClassVar[str]
    symbol: ClassVar[str]
    """What the formula gives: h, H, S, F, f or Q."""
    latex: ClassVar[str]
    _kind: ClassVar[Kind]
    _expression: ClassVar[Expression]

    def __reduce__(self) -> tuple[Any, ...]:
        declared = self.formula_text, tuple(self.parameter_bounds.items()), type(self).__name__
        return _rebuilt, (declared, tuple(self.parameters.values()))

    @property
    def _arrays(self) -> FormulaArrays:
        values = {name: np.asarray(value) for name, value in self.parameters.items()}
        return FormulaArrays(self._kind, self._expression, values)

    @property
    def _integrates(self) -> bool:
        return self._kind in (HAZARD, DENSITY)

    def _careful(self) -> Lifetime:
        try:
            return lifetime_of(
                self.formula_text, self._kind, self._expression.with_values(self.parameters)
            )
        except InputError as error:
            if type(error) not in (InputError, CannotTell):
                raise
            values = ", ".join(f"{name} = {value:.6g}" for name, value in self.parameters.items())
            raise CannotTell(f"With {values}, this is not a lifetime. {error}") from None

    def curves(self, offsets: FloatArray, start: Any = 0.0, *, rough: bool = False) -> Curves:
        return self._arrays.curves(offsets, start, rough=rough)

    def is_lifetime(self, times: FloatArray) -> BoolArray:
        return self._arrays.is_lifetime(times)

    def earliest_ages(self) -> FloatArray:
        return self._arrays.start()

    @classmethod
    def powers_of_time(cls, values: Mapping[str, FloatArray]) -> Mapping[str, FloatArray]:
        return powers_of_time(cls._kind, cls._expression, values)


def _rebuilt(declared: tuple[Any, ...], values: tuple[float, ...]) -> Family:
    return _family(*declared)(*values)


def _split_conditions(text: str) -> tuple[str, str]:
    """Split at the first semicolon that is not inside the brackets of the left side."""
    semicolon = re.search(r";(?![^()]*\)\s*=)", text)
    return (text[: semicolon.start()], text[semicolon.end() :]) if semicolon else (text, "")


def _bounds_in(conditions: str) -> dict[str, Bounds]:
    """Read conditions such as "0 < p < 1, b >= 1, mu real"."""
    found: dict[str, Bounds] = {}
    text = conditions.replace("≤", "<=").replace("≥", ">=").replace("−", "-").replace("∞", "inf")
    for condition in filter(str.strip, re.split("[,;]", text)):
        if real := re.fullmatch(r"\s*(\w+)\s+real\s*", condition):
            found[real[1]] = Bounds(-np.inf)
            continue
        match = _CONDITION.fullmatch("".join(condition.split()))
        if not match or not (match[2] or match[4]):
            raise InputError(
                f"The condition {condition.strip()[:30]!r} cannot be read. After the semicolon, "
                "write conditions such as: 0 < p < 1, b >= 1, mu real."
            )
        left, left_sign, name, right_sign, right = match.groups()
        low, high, zero = found.get(name, Bounds())
        for end, sign, lower_if in ((left, left_sign, "<"), (right, right_sign, ">")):
            if end is None:
                continue
            # Bounds are open, so an end that is included is moved out by a hair.
            hair = 1e-12 * max(abs(float(end)), 1e-3) if "=" in sign and "inf" not in end else 0
            if sign[0] != lower_if:
                high = float(end) + hair
            elif float(end) == 0:
                low, zero = 0.0, "=" in sign
            else:
                low, zero = float(end) - hair, False
        found[name] = Bounds(-np.inf if low == 0 and high < 1e-12 else low, high, zero)
    return found


def _usual_values(bounds: Bounds) -> list[float]:
    """Return a few round values that a parameter may take, the most natural first."""
    low, high = bounds.ends
    if np.isfinite([low, high]).all():
        return [float(f"{low + share * (high - low):.6g}") for share in (0.5, 0.25, 0.9)]
    if low == -np.inf and high == np.inf:
        return [0.5, 1, 0]
    end, side = (low, 1) if high == np.inf else (high, -1)
    return [end + side * step for step in (1, 0.5, 2)]


@quiet
def _first_lifetime(family: type[TypedFamily]) -> dict[str, float]:
    """Return round values that give a lifetime if some do, and otherwise the most natural ones."""
    names = family.parameter_names()
    rows = np.array(list(itertools.product(*(_usual_values(family.bounds_of(n)) for n in names))))
    sound = family.many(*rows.T).is_lifetime(_PROBES)
    return dict(zip(names, rows[np.argmax(sound)].tolist(), strict=True))


@lru_cache(maxsize=256)
def _family(text: str, given: tuple[tuple[str, Bounds], ...], name: str) -> type[TypedFamily]:
    formula, conditions = _split_conditions(text)
    kind, expression = read_formula(formula, with_parameters=True)
    if not expression.parameters:
        raise InputError(
            "The formula has no parameters. Write letters for some of its numbers, as in a * t^b."
        )
    stated = _bounds_in(conditions) | dict(given)
    if unknown := [each for each in stated if each not in expression.parameters]:
        raise InputError(
            f"There are bounds for '{unknown[0]}', but the formula's parameters are "
            f"{', '.join(expression.parameters)}."
        )
    if empty := [each for each, (low, high, _) in stated.items() if not low < high]:
        raise InputError(f"The lower bound of {empty[0]} must be below its upper bound.")
    family = new_family(
        TypedFamily,
        name,
        {each: stated.get(each, Bounds()) for each in expression.parameters},
        formula_text=text,
        symbol=kind.symbol,
        latex=expression.latex,
        _kind=kind,
        _expression=expression,
    )
    family.starting_values = _first_lifetime(family)
    return family


def parameters_in(text: str) -> list[str]:
    """The names of the parameters in a typed formula, in the order of the text.

    Parameters
    ----------
    text : str
        A formula, as for `family_from_formula`.

    Returns
    -------
    list of str
        Empty if it has none, so that `from_formula` reads it.
    """
    return read_formula(_split_conditions(text)[0], with_parameters=True)[1].parameters


def family_from_formula(
    text: str, bounds: Mapping[str, Any] | None = None, *, name: str = ""
) -> type[Family]:
    """The family that a typed formula with named parameters gives. The text is never run.

    The left side is h, H, S, F or f of t, or Q of u, as for `from_formula`. Any other name is a
    parameter, and there may be six. Each is above 0, unless `bounds` says otherwise, or a condition
    after a semicolon does, as in "...; -1 <= lam <= 1, mu real".

    Parameters
    ----------
    text : str
        The formula.
    bounds : mapping, optional
        By name, a pair of ends or a `Bounds`. An open end is `np.inf` or None.
    name : str
        What tables and messages call it. The default is the formula.

    Returns
    -------
    type
        A subclass of `Family`, which `fit` and `class_map` take. Its parameters are in the order
        of the text. Values that give no lifetime are refused, with the reason.

    Examples
    --------
    >>> modified_weibull = family_from_formula("H(t) = a * t^b * exp(c*t)")
    >>> modified_weibull(a=2, b=0.5, c=1).cumulative_hazard([1]).round(4)
    array([5.4366])
    """
    if not isinstance(text, str) or len(text) > 1000:
        raise InputError('The formula must be a short text, such as "H(t) = a * t^b".')
    if not isinstance(bounds, Mapping | None):
        raise InputError(f'bounds must map names to ends, as in {{"p": (0, 1)}}, not {bounds!r}.')
    given = []
    for parameter, ends in (bounds or {}).items():
        try:
            low, high, *zero = ends
            low, high = -np.inf if low is None else low, np.inf if high is None else high
            given.append((parameter, Bounds(float(low), float(high), *zero)))
        except (TypeError, ValueError):
            raise InputError(
                f"The bounds of {parameter} must be two numbers, not {ends!r}."
            ) from None
    return _family(text, tuple(given), name or " ".join(_split_conditions(text)[0].split()))
