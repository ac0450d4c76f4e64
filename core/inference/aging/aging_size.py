"""How much a sample ages: its hazard late in life over its hazard early."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...checks import CannotTell, FloatArray, InputError, fraction
from ...estimation.bands import limits
from ...estimation.estimate import Estimate
from ...estimation.limits import Ratio
from ...estimation.parametric.fitting import fit
from ...models.families import Weibull
from ...numerics.logs import quiet
from ...samples.sample import Sample
from .contrasts import EARLY, LATE, CurveContrasts, spread_ages

_DRAWS = 2000


@dataclass(frozen=True, kw_only=True)
class AgeRatio(Ratio):
    """A curve's value at the later of two ages, over that at the earlier.

    Attributes
    ----------
    estimate, lower, upper : float
    early, late : float
        The two ages.
    """

    early: float
    late: float


@quiet
def _between(
    estimate: FloatArray, drawn: FloatArray, ages: FloatArray, level: float, *pair: int
) -> AgeRatio:
    """From a curve's logarithm at the ages."""
    early, late = pair
    change = estimate[late] - estimate[early]
    (lower,), (upper,) = limits(drawn[:, [late]] - drawn[:, [early]], level, simultaneous=False)
    values = np.exp([change, min(lower, change), max(upper, change)]).tolist()
    return AgeRatio(*values, early=float(ages[early]), late=float(ages[late]), level=level)


def hazard_changes(
    sample: Sample, moves: CurveContrasts, trend: str | None, level: float
) -> list[AgeRatio]:
    """By what factors the hazard changes.

    Up to a turn and on from it; or else over the middle four fifths of the failures, unless the
    trend shows only outside them.
    """
    first, end = sample.informed_range
    ages = np.append(moves.ages, [(sample.first_entry + first) / 2, end])
    last, middle, before, after = moves.ages.size - 1, moves.ages.size // 2, -2, -1
    estimate = moves.estimate.log_hazard(ages)
    between = partial(
        _between, estimate, moves.over_draws(lambda m: m.log_hazard(ages)), ages, level
    )
    if trend in ("bathtub", "hump"):
        turn = 1 + int(np.argmin(estimate[1:last] * (1 if trend == "bathtub" else -1)))
        return [between(0, turn), between(turn, last)]
    usual = between(EARLY, LATE)
    if usual.slight:  # A level middle must not hide a sharp change at either end.
        return [between(0, last)]
    if trend is None:
        return [usual]
    options = [usual, between(0, last), between(before, middle), between(middle, after)]
    clear = [e for e in options if (e.lower > 1 if trend == "IFR" else e.upper < 1)]
    return (clear or [e for e in options if (e.estimate > 1) == (trend == "IFR")])[:1]


@dataclass(frozen=True)
class HazardTrend:
    """How one estimate's hazard changes over the ages at which its failures came.

    Attributes
    ----------
    trend : str or None
        "IFR", "DFR", "bathtub" or "hump"; None if no change is clear.
    changes : list of AgeRatio
        Up to a clear turn and on from it; or else over the middle four fifths of the failures.
    """

    trend: str | None
    changes: list[AgeRatio]

    @property
    def ends_rising(self) -> bool:
        return self.trend in ("IFR", "bathtub")


@quiet
def hazard_trend(estimate: Estimate, *, level: float = 0.95) -> HazardTrend:
    """Whether an estimate's hazard rises, falls or turns, by its own draws.

    It serves where there is no plain sample for `aging_evidence` to test, as at a regression's
    `.at`. A fit can show only the shapes that its family has.

    Parameters
    ----------
    estimate : Estimate
        One that has draws.
    level : float
        The confidence level.

    Returns
    -------
    HazardTrend
    """
    if not isinstance(estimate, Estimate):
        raise InputError(f"estimate must be an Estimate, not {type(estimate).__name__}.")
    level, ages = fraction("level", level), spread_ages(estimate.sample)
    drawn = estimate.draw(_DRAWS, np.random.default_rng(0))
    logs, last = estimate.model.log_hazard(ages), ages.size - 1
    between = partial(_between, logs, drawn.many(drawn.parameters).log_hazard(ages), ages)
    for trend, sign in (("bathtub", 1), ("hump", -1)):
        turn = 1 + int(np.argmin(sign * logs[1:last]))
        # The turn was picked from among the ages, so each leg must pass at a stricter level.
        legs = [between(1 - (1 - level) / 2, turn, end) for end in (0, last)]
        if all(leg.lower > 1 if sign > 0 else leg.upper < 1 for leg in legs):
            return HazardTrend(trend, [between(level, 0, turn), between(level, turn, last)])
    change = between(level, EARLY, LATE)
    rises, falls = change.lower > 1 + 1e-9, change.upper < 1 - 1e-9
    return HazardTrend("IFR" if rises else "DFR" if falls else None, [change])


def ratio_change(moves: CurveContrasts, level: float) -> AgeRatio:
    """Of the failure rate ratio h(t) / h(t/2), which is 2 to the power of the elasticity."""
    curves = moves.estimate.log_hazard(moves.ages), moves.log_hazard
    estimate, drawn = (np.log(2) * moves.slopes(each) for each in curves)
    return _between(estimate, drawn, moves.ages, level, EARLY, LATE)


@quiet
def weibull_change(sample: Sample, level: float) -> list[AgeRatio]:
    """With too few failures for the spline, the Weibull's shape says how much."""
    try:
        sample.require_failures(2, "A change in the hazard")
        shape = fit(sample, Weibull).interval("shape", level=level)
    except CannotTell:
        return []
    early, late = spread_ages(sample)[[EARLY, LATE]].tolist()
    values = (late / early) ** (np.array([shape.estimate, shape.lower, shape.upper]) - 1)
    return [AgeRatio(*values.tolist(), early=early, late=late, level=level)]
