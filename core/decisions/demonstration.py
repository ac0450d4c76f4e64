"""Demonstration tests: how many units, run for how long, prove a reliability."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..checks import CannotTell, FloatArray, InputError, fraction, positive, whole
from ..models.lifetime import Lifetime
from ..numerics.logs import quiet

_MOST_UNITS = 10**9


@dataclass(frozen=True)
class Demonstration:
    """A plan for a demonstration test.

    Attributes
    ----------
    units : int
        How many run.
    time : float
        For how long.
    failures : int
        The most that a passing test may have.
    """

    units: int
    time: float
    """For each unit."""
    failures: int
    """The most that still passes."""

    def chance_of_passing(self, model: Lifetime) -> FloatArray:
        """For a design with this lifetime."""
        return np.asarray(
            special.betainc(
                self.units - self.failures, self.failures + 1, model.survival(self.time)
            )
        )[()]


@quiet
def plan_demonstration(
    reliability: float,
    age: float,
    confidence: float = 0.9,
    *,
    failures: int = 0,
    shape: float | None = None,
    time: float | None = None,
    units: int | None = None,
) -> Demonstration:
    """Plan a reliability demonstration test.

    The test that a design with just this reliability at this age passes with a chance of at
    most 1 - confidence.

    With no assumption each unit runs to the age. Given a Weibull `shape`, longer runs need fewer
    units: give the `time` to find the units, or the `units` to find the time.

    Parameters
    ----------
    reliability : float
        The share that must be shown to last.
    age : float
        The age to which it must last.
    confidence : float
        One-sided.
    failures : int
        The most that a passing test may have.
    shape : float, optional
        A known Weibull shape.
    time : float, optional
        How long each unit runs.
    units : int, optional
        How many run.

    Returns
    -------
    Demonstration

    Examples
    --------
    >>> plan_demonstration(0.9, 1000, confidence=0.9).units
    22
    >>> plan_demonstration(0.9, 1000, confidence=0.9, shape=2, time=2000).units
    6
    """
    reliability = fraction("The reliability", reliability)
    risk = 1 - fraction("The confidence", confidence)
    age, allowed = positive("The age", age), whole("failures", failures, least=0, most=1000)
    if time is not None and units is not None:
        raise InputError("Give the time or the units, and the plan finds the other.")
    if shape is None and (units is not None or time not in (None, age)):
        raise InputError("A test for another time than the age needs an assumed Weibull shape.")
    power = 1.0 if shape is None else positive("The shape", shape)
    if units is not None:
        units = whole("units", units, least=allowed + 1)
        surviving = special.betaincinv(units - allowed, allowed + 1, risk)
        return Demonstration(
            units, float(age * (np.log(surviving) / np.log(reliability)) ** (1 / power)), allowed
        )
    time = age if time is None else positive("The test time", time)
    surviving = np.exp(np.log(reliability) * np.power(time / age, power))
    too_few, enough = allowed, _MOST_UNITS
    if special.betainc(enough - allowed, allowed + 1, surviving) > risk:
        raise CannotTell("That takes over a billion units. Test for longer, or claim less.")
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if special.betainc(middle - allowed, allowed + 1, surviving) <= risk * (1 + 1e-12):
            enough = middle
        else:
            too_few = middle
    return Demonstration(enough, time, allowed)
