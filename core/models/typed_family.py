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
from .formula_checks import DENSITY, HAZARD, QUANTILE, Kind
from .formulas import lifetime_of, read_formula
from .lifetime import Lifetime
from .tokens import MOST_PARAMETERS, NUMBER

_END = rf"([-+]?(?:{NUMBER}|inf))"
_CONDITION = re.compile(rf"(?:{_END}([<>]=?))?([^\W\d]\w*)(?:([<>]=?){_END})?")
_TRIAL_TIMES = np.geomspace(1e-8, 1e8, 65)


class TypedFamily(DeclaredFamily):
    formula_text: ClassVar[str]
    symbol: ClassVar[str]
    """What the formula gives: h, H, S, F, f or Q."""
    latex: ClassVar[str]
    _declared: ClassVar[tuple[Any, ...]]
    _kind: ClassVar[Kind]
    _expression: ClassVar[Expression]

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self._declared, tuple(self.parameters.values()))

    @property
    def _arrays(self) -> FormulaArrays:
        values = {name: np.asarray(value) for name, value in self.parameters.items()}
        return FormulaArrays(self._kind, self._expression, values)

    @property
    def _integrates(self) -> bool:
        return self._kind in (HAZARD, DENSITY)

    @property
    def is_costly(self) -> bool:
        return self._kind in (HAZARD, DENSITY, QUANTILE)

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

    def rules_out(self, first_failure: float, last_seen: float) -> BoolArray:
        ends_before = self._arrays.ends_before(last_seen)
        return np.asarray((ends_before | (self.earliest_ages() >= first_failure))[..., 0])

    def earliest_ages(self) -> FloatArray:
        return self._arrays.start()

    @classmethod
    def powers_of_time(cls, values: Mapping[str, FloatArray]) -> Mapping[str, FloatArray]:
        return powers_of_time(cls._kind, cls._expression, values)


def _rebuilt(declared: tuple[Any, ...], values: tuple[float, ...]) -> Family:
    return _family(*declared)(*values)


def _split_conditions(text: str) -> tuple[str, str]:
    """Split at the first semicolon outside brackets, or at a comma before a condition."""
    depth = 0
    for place, sign in enumerate(text if isinstance(text, str) else ""):
        depth += (sign in "([{") - (sign in ")]}")
        if depth == 0 and (sign == ";" or (sign == "," and re.search("[<>≤≥]", text[place:]))):
            return text[:place], text[place + 1 :]
    return text, ""


def _comparisons(condition: str) -> list[tuple[str, str, float]]:
    """Return each comparison in a condition as a name, a sign and a number, in that order."""
    if real := re.fullmatch(r"\s*(\w+)\s+real\s*", condition):
        return [(real[1], ">", -np.inf)]
    match = _CONDITION.fullmatch("".join(condition.split()))
    if not match or not (match[2] or match[4]):
        raise InputError(
            f"The condition {condition.strip()[:30]!r} cannot be read. After the semicolon, "
            "write conditions such as: 0 < p < 1, b >= 1, mu real."
        )
    left, left_sign, name, right_sign, right = match.groups()
    found = [(name, right_sign, float(right))] if right else []
    if left:
        found.append((name, left_sign.translate(str.maketrans("<>", "><")), float(left)))
    return found


def _bounds_in(conditions: str) -> dict[str, Bounds]:
    """Read conditions such as "0 < p < 1, b >= 1, mu real"."""
    text = conditions.replace("≤", "<=").replace("≥", ">=").replace("−", "-").replace("∞", "inf")
    # Papers write "a, b > 0" for both, and state the range of the variable too.
    for _ in range(MOST_PARAMETERS):
        text = re.sub(
            r"(^|[,;])\s*([^\W\d]\w*)\s*,(?=\s*[^\W\d]\w*\s*([<>][^,;]*))", r"\1\2\3,", text
        )
    text = re.sub(r"(^|[,;])\s*([tx]\s*>=?\s*0|0\s*<=?\s*u\s*<=?\s*1)\s*(?=$|[,;])", r"\1", text)
    lows: dict[str, tuple[float, bool]] = {}
    highs: dict[str, float] = {}
    for condition in filter(str.strip, re.split("[,;]", text)):
        for name, sign, end in _comparisons(condition):
            # Bounds are open, so an end that is included is moved outward very slightly.
            margin = max(1e-12 * abs(end), 1e-301) if "=" in sign and np.isfinite(end) else 0
            if sign[0] == "<":
                highs[name] = end + margin
            else:
                lows[name] = (0.0, "=" in sign) if end == 0 else (end - margin, False)
    found = {}
    for name in lows | highs:
        high = highs.get(name, np.inf)
        low, zero = lows.get(name, (0.0 if high > 1e-300 else -np.inf, False))
        found[name] = Bounds(low, high, zero)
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
    sound = family.many(*rows.T).is_lifetime(_TRIAL_TIMES)
    return dict(zip(names, rows[np.argmax(sound)].tolist(), strict=True))


@lru_cache(maxsize=256)
def _family(text: str, given: tuple[tuple[str, Bounds], ...], name: str) -> type[TypedFamily]:
    formula, conditions = _split_conditions(text)
    kind, expression = read_formula(formula, with_parameters=True)
    if not expression.parameters:
        raise InputError(
            "The formula has no parameters. Write letters for some of its numbers, as in a * t^b."
        )
    if kind != HAZARD and "t" not in expression.steps:
        variable = "u" if kind == QUANTILE else "t"
        raise InputError(f"The formula does not change with {variable}. Write it in {variable}.")
    if "progress" in expression.parameters:  # It is an argument of class_map.
        raise InputError("A parameter cannot be called 'progress'. Give it another name.")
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
        _declared=(text, given, name),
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
    if not isinstance(name, str):
        raise InputError(f"name must be a text, not {name!r}.")
    if not isinstance(text, str) or len(text) > 1000:
        raise InputError('The formula must be a short text, such as "H(t) = a * t^b".')
    if not isinstance(bounds, Mapping | None):
        raise InputError(f'bounds must map names to ends, as in {{"p": (0, 1)}}, not {bounds!r}.')
    given = []
    for parameter, ends in (bounds or {}).items():
        try:
            low, high, *rest = ends
            low, high = -np.inf if low is None else low, np.inf if high is None else high
            given.append((parameter, Bounds(0.0 + low, 0.0 + high, rest == [True])))
        except (TypeError, ValueError):
            raise InputError(
                f"The bounds of {parameter} must be two numbers, not {ends!r}."
            ) from None
    return _family(text, tuple(given), name or " ".join(_split_conditions(text)[0].split()))
