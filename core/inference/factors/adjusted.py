"""Which of two designs is better, all else equal."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ...checks import FloatArray, InputError, fraction, positive
from ...estimation.limits import Interval, Ratio, normal_quantile
from ...estimation.regression.aft import AftFit
from ...estimation.regression.cox import CoxFit
from ...estimation.regression.design import Design, Term, chosen_factors, require_factors
from ...estimation.regression.result import ENOUGH_FAILURES
from ...estimation.regression.standardised import Area, Standardised
from ...estimation.significance import ChiSquare, holm, significant
from ...numerics.logs import quiet
from ...numerics.newton import inverse
from ...samples.factors import as_levels
from ...samples.sample import Sample
from ..groups.verdict import Group, common_ages
from .choice import choose_factors, hazard_model
from .findings import FactorFindings

_UNBALANCED = 0.95  # the level of the tests of balance, whatever that of the verdict


@dataclass(frozen=True, eq=False, repr=False)
class AdjustedComparison:
    """Two designs compared with other factors held fixed. Sizes are of `other` against `reference`.

    Attributes
    ----------
    reference, other : str
        The two levels of the design.
    winner : str or None
        The one that lasts longer; None if the data cannot tell.
    pvalue : float
        The verdict's own: the larger of the two models', or 1 if they point opposite ways.
    hazard_ratio : Ratio
    difference : Interval
        In mean life from `start` to `horizon`, had every unit been of one design or of the other.
    looser_ratio : Ratio or None
        The hazard ratio in a second model, in which the unbalanced factors act more freely.
    adjusted_for, matter, unbalanced : list of str
        The other factors; those that go with life; and those that differ between the designs.
    notes : list of str
        What a reader should know.
    regression : CoxFit or AftFit
    """

    reference: str
    other: str
    pvalue: float
    hazard_ratio: Ratio
    difference: Interval
    looser_ratio: Ratio | None
    start: float
    horizon: float
    matter: list[str]
    unbalanced: list[str]
    notes: list[str]
    regression: CoxFit | AftFit
    level: float
    _curves: list[Standardised] = field(repr=False)

    def __repr__(self) -> str:
        ratio, verdict = (
            self.hazard_ratio,
            f"{self.winner} lasts longer" if self.winner else "cannot tell",
        )
        size = f"{ratio.estimate:.3g} ({ratio.lower:.3g} to {ratio.upper:.3g})"
        return f"<AdjustedComparison: {verdict}, hazard ratio {size}>"

    @property
    def winner(self) -> str | None:
        if not significant(self.pvalue, self.level):
            return None
        return self.other if self.hazard_ratio.estimate < 1 else self.reference

    @property
    def adjusted_for(self) -> list[str]:
        return self.regression.factors[1:]

    def survival(self, label: str, t: ArrayLike) -> Interval:
        """The standardised survival: the mean over all units, had they been of this design."""
        curve = self._curves[self.regression._design.terms[0].place_of(label)]
        last = self.regression.sample.last_time if self.regression.sample.exact else self.horizon
        return curve.reliability(t, self.regression._covariance, self.level, last)


@quiet
def compare_adjusted(
    sample: Sample,
    design: str,
    factors: Iterable[str] | None = None,
    *,
    horizon: float | None = None,
    reference: Mapping[str, object] | str | None = None,
    level: float = 0.95,
) -> AdjustedComparison:
    """The verdict on two designs, with the other factors held fixed.

    The model is Cox's, or the Weibull's where failures lie in intervals. A factor that differs
    between the designs can still mislead if it does not act as that model says. So a winner must
    also win in a looser one, in which such numbers bend and such levels are strata.

    Parameters
    ----------
    sample : Sample
        With factors.
    design : str
        The factor with two levels to compare.
    factors : list of str, optional
        Those to hold fixed. The default is `choose_factors`'s.
    horizon : float, optional
        Of the mean lives. The default is the last age at which both designs' curves are known.
    reference : mapping or str, optional
        Baseline levels as for `fit_cox`, or just the design's. The default is its first.
    level : float
        The confidence level.

    Returns
    -------
    AdjustedComparison

    Examples
    --------
    >>> from ...reading.datasets import load_dataset
    >>> compare_adjusted(load_dataset("rotterdam").pooled(), "therapy")
    <AdjustedComparison: cannot tell, hazard ratio 0.977 (0.82 to 1.16)>
    """
    level, notes = fraction("level", level), []
    levels = as_levels(require_factors(sample, [design]).frame[design]).remove_unused_categories()
    if len(labels := list(levels.categories)) != 2:
        raise InputError(
            f'The design "{design}" must have two levels, and it has {len(labels):,}. Keep the '
            "rows of two, or use fit_cox for a ratio at each level."
        )
    if factors is None:
        choice = choose_factors(sample, keep=design)
        factors = choice.picked
        notes = [
            f'"{name}" is not allowed for: it {reason}.'
            for name, reason in choice.reasons.items()
            if f'"{design}"' in reason
        ]
    if not isinstance(reference, Mapping):
        reference = {} if reference is None else {design: reference}
    names = chosen_factors(sample, [design, *([factors] if isinstance(factors, str) else factors)])
    model = hazard_model(Design.of(sample, names, {design: labels[0], **reference}))
    own = model._design.terms[0]
    start, horizon = _ages(model.sample, own, horizon)
    unbalanced, ratio = _unbalanced(model._design), model.hazard_ratio(own.names[0], level)
    findings = FactorFindings(model, level, len(names))
    pvalue, looser_ratio = findings._tested.test(design, corrected=True).pvalue, None
    if looser := _looser(model, unbalanced):
        looser_ratio = looser.hazard_ratio(own.names[0], level)
        agree = (looser_ratio.estimate < 1) == (ratio.estimate < 1)
        pvalue = max(pvalue, looser.test(design, corrected=True).pvalue if agree else 1.0)
    return AdjustedComparison(
        own.levels[0],
        own.levels[1],
        pvalue,
        ratio,
        _difference(model, start, horizon, level),
        looser_ratio,
        start,
        horizon,
        [name for name in findings.matter if name != design],
        unbalanced,
        notes + model.notes,
        model,
        level,
        _curves(model, model._summit.point, start, horizon),
    )


def _ages(sample: Sample, design: Term, horizon: float | None) -> tuple[float, float]:
    plain = sample.with_factors(None)
    start, last = common_ages(Group(plain.take(design.values == at)) for at in (0, 1))
    end = last if horizon is None else positive("horizon", horizon)
    first = sample.time[sample.event & (sample.time > start)].min(initial=np.inf)
    if not start < end <= sample.last_time or first == np.inf:
        raise InputError(
            f"The mean lives need a horizon after {start:g}, from which both designs were watched "
            f"and some failed, and up to {sample.last_time:g}, where the data end."
        )
    return start, end


def _unbalanced(design: Design) -> list[str]:
    """By the score test of each factor on the design: for levels, Pearson's chi-square."""
    count = design.sample.count
    centred = design.matrix - np.average(design.matrix, axis=0, weights=count)
    products, tests = (centred.T * count) @ centred, {}
    for name in design.factors[1:]:
        own = design.columns_of(name)
        explained = products[0, own] @ inverse(products[np.ix_(own, own)]) @ products[own, 0]
        tests[name] = ChiSquare.of(count.sum() * explained / products[0, 0], own.size)
    return [name for name, test in holm(tests).items() if test.rejects(_UNBALANCED)]


def _looser(model: CoxFit | AftFit, unbalanced: list[str]) -> CoxFit | AftFit | None:
    """Each unbalanced factor in turn gets a bend or makes strata, while the failures allow."""
    found, sample = model, model.sample
    for term in map(model._design.term, unbalanced):
        design = found._design
        if term.bend(sample.count):
            found = found._bent([term.factor]) or found
        elif isinstance(model, CoxFit):
            own = np.unique(term.values, return_inverse=True)[1]
            crossed = own + (own.max() + 1) * (design.strata.values if design.strata else 0)
            strata = np.unique(crossed, return_inverse=True)[1]
            if 2 * sample.failures >= ENOUGH_FAILURES * (strata.max() + 1):
                terms = tuple(each for each in design.terms if each is not term)
                with suppress(InputError):
                    found = CoxFit.of(replace(design, terms=terms, strata=Term("", strata)))
    return None if found is model else found


def _curves(
    model: CoxFit | AftFit, point: FloatArray, start: float, horizon: float
) -> list[Standardised]:
    design, baseline = model._design, model._baseline(point, horizon).after(start)
    rows, curves = design.matrix.copy(), []
    for value in (0, 1):
        rows[:, 0] = (value - design.centre[0]) / design.scale[0]
        curves.append(Standardised.of(baseline, point[: rows.shape[1]], rows, design.sample.count))
    return curves


def _difference(model: CoxFit | AftFit, start: float, horizon: float, level: float) -> Interval:
    """The gap at each of the hazard ratio's limits, widened by what else is uncertain.

    So it holds with few failures, or with none in one design, where the delta method would not.
    """

    def gap(point: FloatArray) -> Area:
        first, second = (c.area(horizon, start) for c in _curves(model, point, start, horizon))
        return second - first

    best, others = gap(model._summit.point), np.zeros_like(model._covariance)
    others[1:, 1:] = inverse(model._summit.information[1:, 1:]) if len(others) > 1 else 0
    limits = []
    for side, value in zip((1, -1), model._limits(0, model._z(0, level))[1:], strict=True):
        there = gap(model._held(np.array([0]), value).point) if np.isfinite(value) else best
        rest = normal_quantile(level) * there.error(others)
        limits.append(best.value + side * np.hypot(there.value - best.value, rest))
    upper, lower = np.clip(limits, start - horizon, horizon - start).tolist()
    return Interval(best.value, lower, upper, level=level)
