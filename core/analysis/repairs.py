"""A fleet of repaired units, and whether its repairs come faster with age."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..checks import CannotTell
from ..estimation.limits import Ratio
from ..estimation.repairs.power_law import PowerLaw, fit_power_law
from ..estimation.significance import Significance
from ..inference.repairs.fleets import compare_repairs
from ..inference.repairs.trend import repair_trend, trend_between
from ..samples.repairs import Repairs
from ..wording.text import message
from .loaded import LoadedData
from .subject import Subject

_NO_ENDS = (
    "For most units the watch ends at a repair. If they were in fact watched for longer, the rate "
    "of repair and its rise are overstated, and the limits do not allow for that."
)
MISFIT = "The power law clearly does not fit these repairs, so the smooth rate of repair is used."


@dataclass(frozen=True)
class Fleet:
    repairs: Repairs
    group: str
    """Its code among the groups, or "all"."""

    @property
    def cautions(self) -> list[str]:
        unended = self.repairs.size > 1 and self.repairs.closing.sum() > self.repairs.size / 2
        return [_NO_ENDS] if unended else []


SMALL_FLEET, MOST_FLEETS, _MANY_TIES = 10, 12, 0.1


@dataclass(frozen=True)
class Assessment:
    fitted: PowerLaw | None
    """Even if it misfits."""
    law: PowerLaw | None
    """None if it cannot be fitted, or misfits."""
    misfits: bool
    tests: dict[str, Significance]
    merged: bool
    """Whether the tests count repairs at one age as one."""
    problems: list[str]
    direction: int = 0
    """1 if repairs seem to come faster, and -1 if more slowly."""
    firm: bool = False
    turn: int = 0
    """1 if the rate first falls and then rises, and -1 for the reverse."""

    def say_pace(self, repair: str) -> str:
        """Say how the rate changes with age, with no full stop. Say nothing if that is unclear."""
        repairs = f"{repair.capitalize()}s"
        if self.turn:
            first, then = ("more slowly", "faster")[:: self.turn]
            return f"With age, {repair}s first come {first}, and then {then}"
        if not self.direction:
            changes = f"The rate of {repair}s changes with age, but with no overall trend"
            return changes if self.misfits else ""
        pace = "faster" if self.direction > 0 else "more slowly"
        if self.misfits:
            return f"{repairs} come {pace} with age, though not as a power of it"
        return f"{repairs} {'come' if self.firm else 'seem to come'} {pace} with age"


def assess(subject: Subject, fleet: Fleet) -> Assessment:
    repairs, problems = fleet.repairs, []
    visits = subject.remember(repairs.visits)
    merged = visits.time.size < (1 - _MANY_TIES) * repairs.time.size
    fitted, law, misfits, tests = None, None, False, {}
    try:
        fitted = law = subject.remember(fit_power_law, repairs)
        if misfits := law.misfits:
            law, problems = None, [MISFIT]
    except CannotTell as error:
        problems.append(message(error))
    for method in ("laplace", "gap_order") if repairs.time.size else ():
        try:
            tests[method] = subject.remember(repair_trend, visits if merged else repairs, method)
        except CannotTell as error:
            problems.append(message(error))
    turn = _turn(visits if merged else repairs, subject.level) if misfits else 0
    direction, firm = (0, False) if turn else _direction(subject, repairs, tests, law)
    return Assessment(fitted, law, misfits, tests, merged, problems, direction, firm, turn)


def _turn(repairs: Repairs, level: float) -> int:
    """Return the later direction, if the two halves of the ages clearly have opposite trends."""
    ages = np.linspace(repairs.start.min(), repairs.end.max(), 3)
    try:
        early, late = trend_between(repairs, *ages[:2]), trend_between(repairs, *ages[1:])
    except CannotTell:
        return 0
    if early.rejects(level) and late.rejects(level) and early.statistic * late.statistic < 0:
        return 1 if late.statistic > 0 else -1
    return 0


def _direction(
    subject: Subject,
    repairs: Repairs,
    tests: dict[str, Significance],
    law: PowerLaw | None,
) -> tuple[int, bool]:
    """With whether it is firm."""
    rate, gaps = tests.get("laplace"), tests.get("gap_order")
    shape = subject.remember(law.interval, "shape", level=subject.level) if law else None
    by_law = int(shape.lower > 1) - int(shape.upper < 1) if shape else 0
    if rate is None or not rate.rejects(subject.level):
        return by_law, False
    direction = 1 if rate.statistic > 0 else -1
    # Laplace's test takes repairs to come at random. Bursts would fool it, but not these.
    if repairs.size < SMALL_FLEET or shape is None:
        agrees = gaps is not None and gaps.rejects(subject.level) and gaps.statistic * direction > 0
        return direction, agrees
    return direction, by_law == direction


def rate_ratio(subject: Subject, first: str, second: str) -> Ratio:
    """Return one fleet's rate of repair over another's. The limits allow for all the pairs."""
    loaded = subject.loaded
    assert loaded is not None
    pairs = max(math.comb(min(len(comparable_fleets(loaded)), MOST_FLEETS), 2), 1)
    level = subject.level if pairs == 1 else 1 - (1 - subject.level) / pairs
    both = loaded.fleet(first), loaded.fleet(second)
    ratio = subject.remember(compare_repairs, *both, level=level).rate_ratio
    return replace(ratio, level=subject.level)


def comparable_fleets(loaded: LoadedData) -> list[str]:
    """Return the codes of the groups of more than one unit, the largest first."""
    sizes = {code: loaded.fleet(code).size for code in loaded.fleets}
    return sorted((code for code in sizes if sizes[code] > 1), key=lambda code: -sizes[code])
