"""Parts and operations in round numbers, drawn at random: the simplest first, then wider ones."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from ...caching import cached_property
from ...checks import FloatArray
from ...models import families
from ...models.expressions import Expression, parse, split_sides
from ...models.lifetime import Lifetime
from .operations import Operation

T = TypeVar("T")
_EARLIEST = 1e-20
_FEW_SHAPES, _FEW_SCALES = (0.5, 2, 3, 5), (1, 2, 5)
_SHAPES = (0.2, 0.3, 0.5, 0.8, 1.2, 1.5, 2, 3, 5, 8)
_SCALES = (0.1, 0.2, 0.5, 1, 1, 2, 5, 10)
_RATES = (0.1, 0.2, 0.5, 1, 2, 3, 5)
_LENGTHS = (0.1, 0.2, 0.5, 1, 2)
_STRUCTURES = (
    "series(a, parallel(b, c))",
    "parallel(a, series(b, c))",
    "parallel(a, b)",
    "series(a, b)",
    "series(a, b, c, d, e)",
    "k_of_n(2, a, b, c)",
    "parallel(series(a, b), series(c, d))",
    "series(parallel(a, b), parallel(c, d))",
    "parallel(a, series(b, c, d, e))",
    "series(a, parallel(b, c, d))",
    "series(a, parallel(b, c, d, e))",
    "parallel(series(a, b), series(c, d), series(a, e, d), series(c, e, b))",
)


@dataclass(frozen=True)
class Piecewise(Lifetime):
    """A cumulative hazard with corners. `from_formula(text)` gives the same lifetime, more slowly.

    The wide classes, such as NBU, differ from the narrow ones only for hazards that go up and down.
    """

    text: str
    corners: tuple[float, ...] = field(repr=False)
    end: float = field(default=np.inf, repr=False)

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, self.end

    @property
    def breaks(self) -> Sequence[float]:
        return self.corners

    @cached_property
    def expression(self) -> Expression:
        return parse(split_sides(self.text)[1])

    def _logs(self, t: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return ln h and ln H. Near 0 each formula is one power, which would underflow there."""
        later = np.maximum(t, _EARLIEST)
        cumulative, hazard = self.expression.value_and_slope(later)
        power, gap = later * hazard / cumulative, np.log(t / later)
        gained = np.where(gap < 0, power * gap, 0)
        return np.log(hazard) + gained - gap, np.log(cumulative) + gained

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return self._logs(t)[0]

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return self._logs(t)[1]


def _pick(generator: np.random.Generator, options: Sequence[T]) -> T:
    return options[int(generator.integers(len(options)))]


def _steps(generator: np.random.Generator) -> Lifetime:
    """A hazard that is constant on each of two to four stretches."""
    count = int(generator.integers(1, 4))
    corners = np.cumsum([_pick(generator, _LENGTHS) for _ in range(count)]).round(6).tolist()
    rates = [_pick(generator, _RATES) for _ in range(count + 1)]
    return _with_steps(corners, rates)


def _seesaw(generator: np.random.Generator) -> Lifetime:
    """A hazard that goes back and forth between two rates. These lie at the edge of NBU and NWU."""
    rates = generator.choice(_RATES, 2, replace=False).tolist()
    return _with_steps([1, 2, 3], rates * 2)


def _power_of_time(generator: np.random.Generator) -> Lifetime:
    """The share failed is a power of time, up to age 1. A high power is at the edge of DRHR."""
    return Piecewise(f"H(t) = -log1p(-min(t, 1)^{_pick(generator, (0.5, 2, 5, 12)):g})", (), 1)


def _with_steps(corners: Sequence[float], rates: Sequence[float]) -> Lifetime:
    text = f"H(t) = {rates[0]:g}*t"
    for corner, change in zip(corners, np.diff(rates), strict=True):
        if change:
            text += f" {'+' if change > 0 else '-'} {abs(change):g}*max(0, t - {corner:g})"
    return Piecewise(_without_ones(text), tuple(corners))


def _two_powers(generator: np.random.Generator) -> Lifetime:
    """A Weibull whose shape changes at one age. These lie at the edge of IAI and of DAI."""
    low, high = sorted(generator.choice((*_SHAPES, 1), 2, replace=False))
    corner, level = _pick(generator, _SCALES), _pick(generator, _RATES)
    age, side = "t" if corner == 1 else f"(t/{corner:g})", _pick(generator, ("min", "max"))
    text = f"H(t) = {level:g}*{side}({age}^{low:g}, {age}^{high:g})"
    return Piecewise(_without_ones(text), (corner,))


def _smooth_bend(generator: np.random.Generator) -> Lifetime:
    """The same with a rounded corner, so that its hazard has an elasticity everywhere."""
    low, bend = _pick(generator, (0.2, 0.5, 1, 2)), _pick(generator, (0.25, 0.5))
    if generator.integers(2):
        return Piecewise(_without_ones(f"H(t) = t^{low:g} * (1 + t^8)^{bend:g}"), ())
    return Piecewise(f"H(t) = t^{low + 8 * bend:g} / (1 + t^8)^{bend:g}", ())


def _without_ones(text: str) -> str:
    return re.sub(r"(?<= )1\*|\^1(?![.0-9])", "", text)


def draw_part(generator: np.random.Generator, *, simple: bool) -> Lifetime:
    def shape() -> float:
        return _pick(generator, _FEW_SHAPES if simple else _SHAPES)

    def scale() -> float:
        return _pick(generator, _FEW_SCALES if simple else _SCALES)

    makers: list[Callable[[], Lifetime]] = [
        lambda: families.Exponential(scale()),
        lambda: families.Weibull(shape(), scale()),
        lambda: families.Weibull(shape(), scale()),
    ]
    if not simple:
        makers += [
            lambda: families.Gamma(shape(), scale()),
            lambda: families.Gompertz(scale(), scale()),
            lambda: families.Makeham(scale(), scale(), _pick(generator, (2, 5, 10))),
            lambda: families.Lomax(shape(), scale()),
            lambda: families.Loglogistic(shape(), scale()),
            lambda: families.Lognormal(_pick(generator, (-1, 0, 1)), _pick(generator, _LENGTHS)),
            lambda: families.Burr(shape(), shape()),
            lambda: families.Chen(scale(), _pick(generator, (0.3, 0.5, 0.8, 1.5, 2))),
            lambda: families.Uniform(0, scale()),
            lambda: families.AdditiveWeibull(scale(), shape(), scale(), shape()),
            *[lambda: _steps(generator)] * 7,
            *[lambda: _two_powers(generator)] * 3,
            lambda: _smooth_bend(generator),
            lambda: _seesaw(generator),
            lambda: _seesaw(generator),
            lambda: _power_of_time(generator),
        ]
    return _pick(generator, makers)()


def draw_operation(generator: np.random.Generator, name: str, *, simple: bool) -> Operation:
    n = _pick(generator, (2, 3) if simple else (2, 3, 4, 5, 10))
    match name:
        case "k_of_n":
            return Operation(name, n, int(generator.integers(2 if simple else 1, n + 1)))
        case "coherent":
            return Operation(name, structure=_pick(generator, _STRUCTURES[: 2 if simple else None]))
        case "mixture":
            return Operation(name, share=0.5 if simple else _pick(generator, (0.1, 0.3, 0.5, 0.9)))
        case "upper_record" | "lower_record":
            if simple:
                return Operation(name, n, 1)
            return Operation(
                name, _pick(generator, (1, 2, 2, 3, 5)), _pick(generator, (1, 2, 3, 5))
            )
    return Operation(name)
