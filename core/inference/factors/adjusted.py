"""Which of two designs is better, all else equal."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ...checks import CannotTell, fraction, positive
from ...estimation.limits import Interval, Ratio
from ...estimation.regression.aft import AftFit
from ...estimation.regression.contrast import gap_in_mean_life, standardised_curves
from ...estimation.regression.cox import CoxFit
from ...estimation.regression.design import Design, factors_named, require_factors
from ...estimation.regression.hazards import hazard_model
from ...estimation.regression.result import ENOUGH_FAILURES
from ...estimation.regression.standardised import Standardised
from ...estimation.regression.terms import Term
from ...estimation.significance import significant
from ...numerics.logs import quiet
from ...samples.factors import as_levels
from ...samples.sample import Sample
from ..groups.verdict import Group, common_ages
from .choice import choose_factors, unbalanced_on
from .findings import FactorFindings, straight_relations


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
    omitted : dict
        Those that differ between the designs but could not be held fixed, each with the reason.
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
    omitted: dict[str, str]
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
    def notes(self) -> list[str]:
        return [
            f'"{name}" differs between the designs, but is not allowed for: it {reason}.'
            for name, reason in self.omitted.items()
        ] + self.regression.notes

    @property
    def adjusted_for(self) -> list[str]:
        return self.regression.factors[1:]

    def survival(self, label: str, t: ArrayLike) -> Interval:
        """The standardised survival: the mean over all units, had they been of this design."""
        curve = self._curves[self.regression._design.terms[0].place_of(label)]
        last = self.regression.sample.last_time if self.regression.sample.exact else self.horizon
        return curve.reliability(t, _over_batches(self.regression)._covariance, self.level, last)


@quiet
def compare_adjusted(
    sample: Sample,
    design: str,
    factors: Iterable[str] | None = None,
    *,
    horizon: float | None = None,
    reference: Mapping[str, object] | str | None = None,
    relations: Mapping[str, str] | None = None,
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
    relations : mapping, optional
        The physical relation of each stress among the factors, as for `fit_aft`.
    level : float
        The confidence level.

    Returns
    -------
    AdjustedComparison

    Examples
    --------
    >>> from ...reading.preloaded import load_dataset
    >>> compare_adjusted(load_dataset("rotterdam").pooled(), "therapy")
    <AdjustedComparison: cannot tell, hazard ratio 0.977 (0.82 to 1.16)>
    """
    level = fraction("level", level)
    levels = as_levels(require_factors(sample, [design]).frame[design]).remove_unused_categories()
    if len(labels := list(levels.categories)) != 2:
        raise CannotTell(
            f'The design "{design}" must have two levels, and it has {len(labels):,}. Keep the '
            "rows of two, or use fit_cox for a ratio at each level."
        )
    names, omitted = held_fixed(sample, design, factors)
    if not isinstance(reference, Mapping):
        reference = {} if reference is None else {design: reference}
    model = hazard_model(
        Design.of(
            sample,
            names,
            {design: labels[0], **reference},
            relations=straight_relations(sample, relations, names[1:]),
        ),
        compared=True,
    )
    own = model._design.terms[0]
    start, horizon = _ages(model.sample, own, horizon)
    unbalanced = unbalanced_on(model.sample, design, names[1:])
    ratio = model.hazard_ratio(own.names[0], level)
    findings = FactorFindings(model, level, len(names))
    pvalue, looser_ratio = findings.tested.test(design, corrected=True).pvalue, None
    if looser := looser_model(model, unbalanced):
        looser_ratio = looser.hazard_ratio(own.names[0], level)
        agree = (looser_ratio.estimate < 1) == (ratio.estimate < 1)
        pvalue = max(pvalue, looser.test(design, corrected=True).pvalue if agree else 1.0)
    return AdjustedComparison(
        own.levels[0],
        own.levels[1],
        pvalue,
        ratio,
        gap_in_mean_life(_over_batches(model), start, horizon, level),
        looser_ratio,
        start,
        horizon,
        [name for name in findings.matter if name != design],
        unbalanced,
        omitted,
        model,
        level,
        standardised_curves(_over_batches(model), start, horizon),
    )


def held_fixed(
    sample: Sample, design: str, factors: Iterable[str] | None
) -> tuple[list[str], dict[str, str]]:
    """Return the design and the factors to hold fixed, and why any unbalanced one cannot be."""
    omitted: dict[str, str] = {}
    if factors is None:
        choice = choose_factors(sample, keep=design)
        factors = choice.picked
        left = [name for name in require_factors(sample).in_use if name not in factors]
        omitted = {name: choice.reasons[name] for name in unbalanced_on(sample, design, left)}
    several = isinstance(factors, Iterable) and not isinstance(factors, str)
    return factors_named(sample, [design, *(factors if several else [factors])]), omitted


def _over_batches(model: CoxFit | AftFit) -> CoxFit | AftFit:
    return model.over_batches if isinstance(model, CoxFit) else model


def _ages(sample: Sample, design: Term, horizon: float | None) -> tuple[float, float]:
    plain = sample.with_factors(None)
    start, last = common_ages(Group(plain.take(design.values == at)) for at in (0, 1))
    end = last if horizon is None else positive("horizon", horizon)
    first = sample.time[sample.event & (sample.time > start)].min(initial=np.inf)
    if not start < end <= sample.last_time or first == np.inf:
        raise CannotTell(
            f"The mean lives need a horizon after {start:g}, from which both designs were watched "
            f"and some failed, and up to {sample.last_time:g}, where the data end."
        )
    return start, end


def looser_model(model: CoxFit | AftFit, unbalanced: list[str]) -> CoxFit | AftFit | None:
    """Each unbalanced factor in turn gets a bend or makes strata, while the failures allow."""
    found, sample = model, model.sample
    for term in map(model._design.term, unbalanced):
        design = found._design
        if term.bend(sample.count) and not term.could_be_codes:
            found = found._bent(term.factor) or found
        elif isinstance(model, CoxFit):
            own = np.unique(term.values, return_inverse=True)[1]
            crossed = own + (own.max() + 1) * (design.layers[0].values if design.layers else 0)
            strata = np.unique(crossed, return_inverse=True)[1]
            if 2 * sample.failures >= ENOUGH_FAILURES * (strata.max() + 1):
                terms = tuple(each for each in design.terms if each is not term)
                with suppress(CannotTell):
                    found = CoxFit.of(replace(design, terms=terms, layers=(Term("", strata),)))
    return None if found is model else found
