"""A random search for lifetimes that are in one class, and give a result outside another."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...checks import CannotTell, non_negative, random_generator, whole
from ...models.grids import viewing_range
from ...models.lifetime import Lifetime
from ...models.weights import Weight, power_weight
from ...numerics.logs import quiet
from ..class_curves import compared_values, require_class
from ..classes import CURVE_OF, classify_for, direction_of
from ..profile import Witness
from .candidates import draw_operation, draw_part
from .operations import Operation, require_operation

_SIMPLE_TRIES = 25
_MOST_DRAWS = 60  # to find one more part in the given class
_VISIBLE = 0.02
"""A relative gap that a chart shows."""
_LEAST_GAP = 1e-6
_MAY_JUMP = ("hazard", "elasticity", "intensity", "reversed hazard")
_LIKE_PARTS = 0.15
"""The share of cases in which two parts are the same."""
_TRIES_FOR_A_CLEARER_ONE = 40


@dataclass(frozen=True, eq=False, repr=False)
class Counterexample:
    """The outcome of a search. If none is found, that proves nothing.

    Attributes
    ----------
    found : bool
    given, then : str
        The parts' class, and the class that the result is not in.
    tried : int
        How many different cases were tried.
    parts : tuple of Lifetime
        Empty if none was found. For an operation on like parts it holds that part once.
    operation : Operation or None
        With its numbers. None for an implication.
    result : Lifetime or None
    witness : tuple of float or None
        Two ages that show the failure, as in `classify`.
    values : tuple of float or None
        The class's curve at those ages, from the second calculation.
    """

    given: str
    then: str
    tried: int
    parts: tuple[Lifetime, ...] = ()
    operation: Operation | None = None
    result: Lifetime | None = None
    witness: Witness | None = None
    values: tuple[float, float] | None = None

    @property
    def found(self) -> bool:
        """Whether there is a counterexample, and the second calculation confirmed it."""
        return self.values is not None

    def __bool__(self) -> bool:
        return self.found

    def __repr__(self) -> str:
        if not self.found:
            return f"<No counterexample among {self.tried} tried, which is not a proof>"
        parts = " and ".join(map(repr, self.parts))
        how = f"under {self.operation.name} " if self.operation else ""
        return f"<Counterexample: {parts} in {self.given}, but {how}not in {self.then}>"


@quiet
def find_counterexample(
    given: str,
    then: str | None = None,
    *,
    operation: str | None = None,
    seed: int = 0,
    tries: int = 200,
    weight_power: float = 1.0,
) -> Counterexample:
    """Search for parts in one aging class whose result is not in another, or in the same.

    The parts are independent, start at age 0, and have round numbers. They come from twelve
    families, and from hazards with steps and corners. `classify` decides their class. A failure of
    the result counts only if a second calculation, in mpmath at 30 digits, shows it too.

    Parameters
    ----------
    given : str
        The parts' class, as `classify` names it.
    then : str, optional
        The class that the result should be in. The default is the same class.
    operation : str, optional
        One of `OPERATIONS`. With none, the search asks whether `given` implies `then`.
    seed : int
        Of the random draws.
    tries : int
        The most cases to try.
    weight_power : float
        For the classes of weighted means, the weight is age to this power.

    Returns
    -------
    Counterexample

    Examples
    --------
    >>> lost = find_counterexample("IFR", operation="parallel")
    >>> lost.found, lost.values[1] < lost.values[0]
    (True, True)
    >>> find_counterexample("IFR", "IFRA", tries=20)
    <No counterexample among 20 tried, which is not a proof>
    """
    then = given if then is None else then
    require_class(given)
    require_class(then)
    if operation is not None:
        require_operation(operation)
    weight, last = power_weight(non_negative("weight_power", weight_power)), whole("tries", tries)
    cases = _cases(random_generator(seed), given, operation, weight)
    tried, faint = 0, list[tuple[float, Counterexample]]()
    for tried, (parts, how) in enumerate(cases, 1):
        gap, suspect = _examined(Counterexample(given, then, tried, parts, how), weight)
        if gap >= _VISIBLE and (found := confirmed(suspect, weight_power)):
            return found
        if 0 < gap < _VISIBLE:
            faint.append((gap, suspect))
        # One that no chart would show is kept back for a while, in the hope of a clearer one.
        if faint and (tried == last or tried == faint[0][1].tried + _TRIES_FOR_A_CLEARER_ONE):
            for _, suspect in sorted(faint, key=lambda each: -each[0])[:3]:
                if found := confirmed(suspect, weight_power):
                    return replace(found, tried=tried)
            faint = []
        if tried == last:
            break
    return Counterexample(given, then, tried)


def confirmed(suspect: Counterexample, weight_power: float = 1.0) -> Counterexample:
    """Return the case with its values, if the second calculation shows the failure too."""
    from .precise import Calculator  # mpmath is loaded only when it is needed.

    assert suspect.witness is not None
    calculator = Calculator(suspect.then, suspect.operation)
    life = calculator.life(suspect.parts, suspect.operation)
    try:
        values = calculator.compared(life, suspect.then, suspect.witness, weight_power)
    except ZeroDivisionError:
        return suspect
    if _relative_gap(suspect.then, *values) > _LEAST_GAP:
        return replace(suspect, values=values)
    return suspect


def _cases(
    generator: np.random.Generator, given: str, operation: str | None, weight: Weight
) -> Iterator[tuple[tuple[Lifetime, ...], Operation | None]]:
    """Yield different cases, until the class seems to have no more."""
    in_class: dict[Lifetime, bool] = {}
    seen: set[object] = set()

    def member(simple: bool) -> Lifetime | None:
        for _ in range(_MOST_DRAWS):
            part = draw_part(generator, simple=simple)
            if part not in in_class:
                in_class[part] = _is_member(part, given, weight)
            if in_class[part]:
                return part
        return None

    draws = repeats = 0
    while repeats < _MOST_DRAWS:
        draws, repeats = draws + 1, repeats + 1
        simple = draws <= _SIMPLE_TRIES
        how = draw_operation(generator, operation, simple=simple) if operation else None
        drawn = [member(simple) for _ in range(how.parts_needed if how else 1)]
        if not simple and generator.random() < _LIKE_PARTS:
            drawn = drawn[:1] * len(drawn)
        case = tuple(part for part in drawn if part is not None), how
        if None not in drawn and case not in seen:
            seen.add(case)
            repeats = 0
            yield case


def _is_member(part: Lifetime, name: str, weight: Weight) -> bool:
    """A verdict with a note rests on an infinite integral, and so on a technicality."""
    try:
        verdict = classify_for(part, [name], weight)[name]
    except CannotTell:
        return False
    return verdict.holds and not verdict.note


def _examined(case: Counterexample, weight: Weight) -> tuple[float, Counterexample]:
    """Return how clearly the result fails, or 0, and the case with a witness in round numbers."""
    name, result = case.then, case.operation(case.parts) if case.operation else case.parts[0]
    try:
        verdict = classify_for(result, [name], weight)[name]
    except CannotTell:
        return 0, case
    if verdict.witness is None or verdict.note:
        return 0, case
    exact = _relative_gap(name, *compared_values(result, name, verdict.witness, weight))
    if not exact > _LEAST_GAP:
        return 0, case
    for digits in (1, 2, 3, 17):
        first, second = (float(f"{age:.{digits}g}") for age in verdict.witness)
        gap = _relative_gap(name, *compared_values(result, name, (first, second), weight))
        # At a corner a hazard has two values, so an age there would show nothing.
        smooth = not np.isclose([[first], [second]], [*result.breaks, -1], rtol=1e-4).any()
        if gap > 0.8 * exact and (smooth or CURVE_OF[name] not in _MAY_JUMP):
            break
    if second > viewing_range(result)[1] or (first * 300 < second and first > 0):
        gap = min(gap, _VISIBLE) / 2
    return gap, replace(case, result=result, witness=(first, second))


def _relative_gap(name: str, first: float, second: float) -> float:
    """Return how far two values go against a class. An elasticity can be 0, so it counts from 1."""
    size = max(abs(first), abs(second), 1 if CURVE_OF[name] == "elasticity" else 1e-300)
    return direction_of(name) * (first - second) / size
