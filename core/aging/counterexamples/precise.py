"""A second calculation of a counterexample, in mpmath, from the definitions alone.

It shares no numerical code with the search, so rounding there cannot pass for a counterexample.
"""

import itertools
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import mpmath

from ...models.family import Family
from ...models.lifetime import Lifetime
from ...models.structures import parse_structure
from ...numerics.budget import checkpoint
from ..classes import CURVE_OF
from .candidates import Piecewise
from .operations import Operation

DIGITS = 30
_DEGREE, _NESTED_DEGREE = 4, 3
"""Of the quadrature. An integral inside another would otherwise take minutes."""
_OF_ONE_AGE = (
    "hazard",
    "average",
    "intensity",
    "elasticity",
    "reversed hazard",
    "used against new",
)
_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "pow": operator.pow,
    "min": min,
    "max": max,
}


class Chances(NamedTuple):
    failed: Any
    survival: Any
    density: Any


@dataclass(frozen=True)
class PreciseLife:
    at: Callable[[Any], Chances]
    corners: Sequence[float]
    """The ages at which an integral should be cut."""


class Calculator:
    """It has its own precision, so that it changes nothing for other users of mpmath."""

    def __init__(self, name: str, operation: Operation | None) -> None:
        nested = operation and operation.name == "standby" and CURVE_OF[name] not in _OF_ONE_AGE
        self._degree = _NESTED_DEGREE if nested else _DEGREE
        self.mp = mpmath.MPContext()
        self.mp.dps = DIGITS

    def life(self, parts: Sequence[Lifetime], operation: Operation | None) -> PreciseLife:
        lives = [self._part(each) for each in parts]
        if operation is None:
            return lives[0]
        corners = [each for life in lives for each in life.corners]
        if operation.name == "standby":
            corners += [a + b for a in lives[0].corners for b in lives[1].corners]
            return PreciseLife(cache(lambda t: self._sum(lives[0], lives[1], t)), corners)
        return PreciseLife(
            cache(lambda t: self._combined(operation, [life.at(t) for life in lives])), corners
        )

    def compared(
        self, life: PreciseLife, name: str, ages: tuple[float, float], weight_power: float
    ) -> tuple[float, float]:
        """Return the two values that a class compares, as `compared_values` defines them."""
        first, second = map(self.mp.mpf, ages)
        if name in ("NBU", "NWU"):
            used = life.at(first + second).survival / life.at(first).survival
            return float(life.at(second).survival), float(used)
        earlier, later = (self._curve(life, name, t, weight_power) for t in (first, second))
        return float(earlier), float(later)

    def _curve(self, life: PreciseLife, name: str, t: Any, weight_power: float) -> Any:
        mp = self.mp

        def hazard(age: Any) -> Any:
            return life.at(age).density / life.at(age).survival

        def mean(function: Callable[[Any], Any]) -> Any:
            area = self._integral(lambda u: u**weight_power * function(u), 0, t, life.corners)
            return area * (weight_power + 1) / t ** (weight_power + 1)

        if name in ("DMRL", "IMRL", "NBUE", "NWUE"):
            area = self._integral(lambda u: life.at(u).survival, t, mp.inf, life.corners)
            return area / life.at(t).survival if t else area
        failed, survival, density = life.at(t)
        cumulative = -mp.log1p(-failed) if failed < 0.5 else -mp.log(survival)
        curves: dict[str, Callable[[], Any]] = {
            "hazard": lambda: hazard(t),
            "average": lambda: cumulative / t,
            "intensity": lambda: t * hazard(t) / cumulative,
            "elasticity": lambda: (
                mp.log(hazard(t * 1.00001) / hazard(t / 1.00001)) / mp.log(1.00001) / 2
            ),
            "reversed hazard": lambda: density / failed,
            "inactivity": lambda: (
                self._integral(lambda u: life.at(u).failed, 0, t, life.corners) / failed
            ),
            "arithmetic": lambda: mean(hazard),
            "geometric": lambda: mp.exp(mean(lambda u: mp.log(hazard(u)))),
            "harmonic": lambda: 1 / mean(lambda u: 1 / hazard(u)),
        }
        return curves[CURVE_OF[name]]()

    def _integral(
        self, function: Callable[[Any], Any], low: Any, high: Any, corners: Sequence[Any]
    ) -> Any:
        checkpoint()
        inner = sorted({each for each in corners if low < each < high})
        return self.mp.quad(function, [low, *inner, high], maxdegree=self._degree)

    def _part(self, part: Lifetime) -> PreciseLife:
        mp, cumulative_hazard = self.mp, self._cumulative_hazard(part)
        end = part.support[1]
        nobody_left = float(part.time_at_log_cumulative_hazard(7.5))

        def at(t: Any) -> Chances:
            if not 0 < t < min(end, nobody_left):
                return Chances(mp.mpf(t > 0), mp.mpf(t <= 0), mp.zero)
            # One-sided, so that it never reaches past the end of a support.
            with mp.extradps(DIGITS):
                step = t * mp.mpf(10) ** -DIGITS
                cumulative = cumulative_hazard(t)
                hazard = (cumulative - cumulative_hazard(t - step)) / step
            survival = mp.exp(-cumulative)
            return Chances(-mp.expm1(-cumulative), survival, hazard * survival)

        corners = (
            [*part.breaks, end] if part.breaks or end < mp.inf else [float(part.quantile(0.6))]
        )
        return PreciseLife(cache(at), [each for each in corners if each < mp.inf])

    def _cumulative_hazard(self, part: Lifetime) -> Callable[[Any], Any]:
        mp = self.mp
        if isinstance(part, Piecewise):
            return lambda t: self._evaluate(part.expression.steps, t)
        assert isinstance(part, Family)

        def from_tails(failed: Any, survival: Callable[[], Any]) -> Any:
            return -mp.log1p(-failed) if failed < 0.5 else -mp.log(survival())

        forms: dict[str, Callable[..., Any]] = {
            "Exponential": lambda t, rate: rate * t,
            "Weibull": lambda t, shape, scale: (t / scale) ** shape,
            "Gamma": lambda t, shape, scale: from_tails(
                mp.gammainc(shape, 0, t / scale, regularized=True),
                lambda: mp.gammainc(shape, t / scale, regularized=True),
            ),
            "Gompertz": lambda t, eta, b: eta * mp.expm1(b * t),
            "Makeham": lambda t, gamma, delta, k: gamma * t + delta * mp.powm1(k, t) / mp.log(k),
            "Lomax": lambda t, shape, scale: shape * mp.log1p(t / scale),
            "Loglogistic": lambda t, shape, scale: mp.log1p((t / scale) ** shape),
            "Lognormal": lambda t, mu, sigma: from_tails(
                mp.ncdf((mp.log(t) - mu) / sigma), lambda: mp.ncdf((mu - mp.log(t)) / sigma)
            ),
            "Burr": lambda t, c, k: k * mp.log1p(t**c),
            "Chen": lambda t, lam, b: lam * mp.expm1(t**b),
            "Uniform": lambda t, low, high: -mp.log1p(-(t - low) / (high - low)),
            "AdditiveWeibull": lambda t, a, theta, b, gamma: a * t**theta + b * t**gamma,
        }
        values = [mp.mpf(each) for each in part.parameters.values()]
        return lambda t: forms[type(part).__name__](t, *values)

    def _evaluate(self, steps: Sequence[object], t: Any) -> Any:
        stack: list[Any] = []
        for step in steps:
            if step in _ARITHMETIC:
                right, left = stack.pop(), stack.pop()
                stack.append(_ARITHMETIC[str(step)](left, right))
            elif step in ("negative", "log1p"):
                stack.append(-stack.pop() if step == "negative" else self.mp.log1p(stack.pop()))
            else:
                stack.append(t if step == "t" else self.mp.mpf(step))
        return stack.pop()

    def _sum(self, first: PreciseLife, second: PreciseLife, t: Any) -> Chances:
        """Each half is integrated from its own 0, where a density may be infinite."""
        halves = first.at(t / 2), second.at(t / 2)
        totals = [-halves[0].failed * halves[1].failed, halves[0].survival * halves[1].survival, 0]
        for short, other in ((first, second), (second, first)):
            cuts = [*short.corners, *(t - each for each in other.corners)]
            for place in range(3):
                totals[place] += self._convolved(short, other, place, t, cuts)
        return Chances(*totals)

    def _convolved(
        self, short: PreciseLife, other: PreciseLife, place: int, t: Any, cuts: Sequence[Any]
    ) -> Any:
        # With u = x^5, a density that grows as fast as u^-0.8 becomes bounded.
        def integrand(x: Any) -> Any:
            return 5 * x**4 * short.at(x**5).density * other.at(t - x**5)[place]

        roots = [self.mp.root(each, 5) for each in cuts if each > 0]
        return self._integral(integrand, 0, self.mp.root(t / 2, 5), roots)

    def _combined(self, operation: Operation, parts: list[Chances]) -> Chances:
        mp, n, k, part = self.mp, operation.n, operation.k, parts[0]
        match operation.name:
            case "series" | "parallel":
                return self._system(f"{operation.name}(a, b)", parts)
            case "coherent":
                return self._system(operation.structure, parts)
            case "mixture":
                share = mp.mpf(operation.share)
                return Chances(*(share * a + (1 - share) * b for a, b in zip(*parts, strict=True)))
            case "k_of_n":
                terms = [
                    mp.binomial(n, j) * part.failed**j * part.survival ** (n - j)
                    for j in range(n + 1)
                ]
                ways = k * mp.binomial(n, k) * part.failed ** (k - 1) * part.survival ** (n - k)
                return Chances(sum(terms[k:]), sum(terms[:k]), ways * part.density)
        if not part.failed or not part.survival:
            return part
        lower = operation.name == "lower_record"
        near, far = (part.survival, part.failed) if lower else (part.failed, part.survival)
        x = -k * (mp.log1p(-near) if near < 0.5 else mp.log(far))
        below, above = mp.gammainc(n, 0, x, regularized=True), mp.gammainc(n, x, regularized=True)
        density = x ** (n - 1) * mp.exp(-x) / mp.gamma(n) * k * part.density / far
        return Chances(above, below, density) if lower else Chances(below, above, density)

    def _system(self, text: str, parts: list[Chances]) -> Chances:
        """Add up over every state of the parts."""
        structure = parse_structure(text)
        by_name = dict(zip(structure.names, itertools.cycle(parts)))
        totals = [self.mp.zero] * 3
        for states in itertools.product((0, 1), repeat=len(by_name)):
            state = dict(zip(by_name, map(float, states), strict=True))
            chances = {name: part[int(state[name])] for name, part in by_name.items()}
            works = int(structure.life(state))
            totals[works] += self.mp.fprod(chances.values())
            for name, part in by_name.items():
                if works and not structure.life(state | {name: 0}):
                    others = (chance for other, chance in chances.items() if other != name)
                    totals[2] += part.density * self.mp.fprod(others)
        return Chances(*totals)
