"""Which of a sample's factors can go into one model, and why the others cannot."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from ...checks import CannotTell, IntArray
from ...estimation.regression.design import MOST_COEFFICIENTS, Design, UnfitFactor, require_factors
from ...estimation.regression.hazards import hazard_model
from ...estimation.regression.result import ENOUGH_FAILURES
from ...estimation.significance import Significance, holm
from ...samples.sample import Sample
from .heterogeneity import lives_differ

_LEAST_COMPLETE = 2 / 3  # of the units, and of the failures
# A model gets ten failures for each coefficient, or four for each of its first few.
_FEW_COEFFICIENTS, _FAILURES_FOR_A_FEW = 6, 4
_MOST_INFLATION, _MOST_CORRELATED = 1000, 20_000
_MOST_CELLS = 20_000_000  # rows times coefficients, which is what a model costs in memory


@dataclass(frozen=True)
class FactorChoice:
    """The factors to start from.

    Attributes
    ----------
    picked : list of str
    reasons : dict
        For each of the others, why not: the rest of a sentence that begins with its name.
    crowded_out : int
        How many of those were weighed, and dropped for want of room.
    twins : tuple of str
        Those that the picked ones determine, and whose effects are therefore hidden in theirs.
    crowded : tuple of str
        Those for which the model had no room, the most related to life first.
    """

    picked: list[str]
    reasons: dict[str, str]
    crowded_out: int = 0
    twins: tuple[str, ...] = ()
    crowded: tuple[str, ...] = ()


def choose_factors(sample: Sample, *, keep: str | None = None) -> FactorChoice:
    """As many factors as one model can hold, with a reason for each that is left out.

    Left out are those that the reader of a file set aside, such as ids, and those that are
    constant, repeat an earlier one or would cost over a third of the data by missing values. If
    the failures are still too few for all the coefficients, those most related to life are kept.

    Parameters
    ----------
    sample : Sample
        With factors.
    keep : str, optional
        One that must be in the model, such as the design. Those that are unbalanced on it are
        then kept if at all possible.

    Returns
    -------
    FactorChoice
    """
    known = require_factors(sample, [keep] if keep else [])
    frame, reasons = known.frame, {n: why for n, why in known.set_aside.items() if n != keep}
    names = list(dict.fromkeys([*([keep] if keep else []), *known.in_use]))
    complete, weights = sample.count > 0, np.array([sample.count, sample.count * sample.event])
    needed = [keep, *unbalanced_on(sample, keep, names[1:])] if keep else []
    for name in sorted(names, key=lambda each: (each not in needed, frame[each].isna().sum())):
        both = complete & frame[name].notna().to_numpy()
        least = _LEAST_COMPLETE / (4 if name in needed else 1)
        if frame[name].nunique() < 2 and name != keep:
            reasons[name] = "is the same in every row that is used, so it explains nothing"
        elif (weights @ both < least * weights.sum(axis=1)).any() and name != keep:
            reasons[name] = "is missing for too many units"
        else:
            complete = both
    names, failures = [name for name in names if name not in reasons], weights[1] @ complete
    sizes = {name: _coefficients(frame[name]) for name in names}
    limits = {
        "so few failures": max(
            failures / ENOUGH_FAILURES, min(failures / _FAILURES_FOR_A_FEW, _FEW_COEFFICIENTS)
        ),
        "so many factors and levels": MOST_COEFFICIENTS,
        "so many rows": _MOST_CELLS / len(frame),
    }
    cause, room = min(limits.items(), key=lambda limit: limit[1])
    if sum(sizes.values()) > room and len(names) > 1:
        levels = {name: _levels(frame[name]) for name in names}
        strata = levels[keep] if keep else np.zeros(len(frame), np.intp)
        pvalues = lives_differ(sample, levels, strata)
        names.sort(
            key=lambda name: (
                name != keep,
                name not in known.wanted,
                name not in needed,
                pvalues[name],
            )
        )
    twins = _nearly_determined(frame[names][complete], [keep, *known.wanted])
    reasons |= dict.fromkeys(twins, "follows almost exactly from the other factors")
    names = [name for name in names if name not in twins]
    while True:
        picked = _within(room, {name: sizes[name] for name in names}, needed, failures)
        picked = sorted(picked, key=lambda name: (name != keep, frame.columns.get_loc(name)))
        try:
            if picked:
                hazard_model(Design.of(sample.with_batches(None), picked))
        except UnfitFactor as error:
            if error.factor == keep:
                raise
            reasons[error.factor] = error.reason
            names.remove(error.factor)
            twins += [error.factor] * error.repeats
            continue
        except CannotTell:
            pass  # It is no one factor's fault, and whoever fits the model is told of it.
        crowded = [name for name in names if name not in picked]
        reasons |= dict.fromkeys(crowded, f"has no room in a model with {cause}")
        return FactorChoice(picked, reasons, len(crowded), tuple(twins), tuple(crowded))


def _nearly_determined(frame: pd.DataFrame, spared: Sequence[str | None]) -> list[str]:
    """Return numbers to leave out, until no variance inflation factor is extreme.

    The shares of an alloy add up to about 100, so each would get a vast effect that the others
    undo. Exact repeats are left to the model, which can say what they repeat.
    """
    numbers, found = frame.select_dtypes(float), []
    numbers = numbers.loc[:, numbers.std() > 0]
    if numbers.shape[1] < 3 or len(numbers) < 5 * numbers.shape[1]:
        return []
    correlations = numbers.iloc[:: len(numbers) // _MOST_CORRELATED + 1].corr().fillna(0)
    while len(correlations) > 2 and np.linalg.eigvalsh(correlations)[0] > 1e-9:
        inflation = pd.Series(np.diag(np.linalg.inv(correlations)), correlations.index)
        inflation = inflation.drop(list(spared), errors="ignore")
        if not inflation.max() > _MOST_INFLATION:
            break
        found.append(str(inflation.idxmax()))
        correlations = correlations.drop(index=found[-1], columns=found[-1])
    return found


def _within(room: float, sizes: dict[str, int], needed: list[str], failures: float) -> list[str]:
    """The first, and those that are needed, may take more than the room if a fit is possible."""
    picked: list[str] = []
    for name, size in sizes.items():
        total = size + sum(sizes[each] for each in picked)
        possible = 2 * total < failures and total <= MOST_COEFFICIENTS
        if total <= room or (possible and (not picked or name in needed)):
            picked.append(name)
    return picked


def unbalanced_on(sample: Sample, design: str, names: list[str], level: float = 0.95) -> list[str]:
    """The factors that clearly differ between a design's levels, by Pearson's chi-square."""
    frame, tests = require_factors(sample).frame, {}
    sides = _levels(frame[design])
    for name in names:
        levels = _levels(frame[name])
        table = np.zeros((sides.max() + 1, levels.max() + 1))
        np.add.at(table, (sides, levels), sample.count)
        table = table[1:, 1:]
        table = table[table.any(axis=1)][:, table.any(axis=0)]
        if min(table.shape) > 1:
            found = stats.chi2_contingency(table, correction=False)
            tests[name] = Significance(float(found.statistic), float(found.pvalue))
    return [name for name, test in holm(tests).items() if test.rejects(level)]


def _coefficients(column: "pd.Series[float]") -> int:
    return 1 if column.dtype.kind == "f" else max(column.nunique() - 1, 1)


def _levels(column: "pd.Series[float]") -> IntArray:
    """A number's are its thirds. A missing value is level 0."""
    if column.dtype.kind == "f":
        column = (3 * column.rank(pct=True) - 1e-9) // 1 if column.nunique() > 3 else column
    return np.asarray(pd.factorize(column)[0] + 1)
