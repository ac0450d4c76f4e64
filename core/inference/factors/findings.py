"""Which factors matter, allowing for how many were tried, and by how much."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...caching import cached_property
from ...checks import CannotTell, FloatArray, InputError, fraction, in_words
from ...estimation.limits import Ratio
from ...estimation.regression.aft import AftFit
from ...estimation.regression.cox import CoxFit
from ...estimation.regression.design import Design, as_relations, factors_named, require_factors
from ...estimation.regression.hazards import hazard_model
from ...estimation.regression.relations import CURVED
from ...estimation.regression.result import Regression
from ...estimation.regression.terms import Term
from ...estimation.significance import ChiSquare, Significance, holm
from ...models.families import Loglogistic, Lognormal, Weibull
from ...models.family import Family
from ...numerics.logs import quiet
from ...samples.sample import Sample, require_sample
from .choice import choose_factors

# Where no straight effect is clear, a second kind of finding must be this many times as rare, so
# that it adds next to nothing to the chance of a false one.
_SECOND_LOOK = 50
BEND_SHARE = 0.1
"""A bend with no straight effect is tested at this share of the usual chance of error."""
_MOST_UNBOUNDED = 3
_FAMILIES: tuple[type[Family], ...] = (Weibull, Lognormal, Loglogistic)


@dataclass(frozen=True)
class Effect:
    """The size of one coefficient, with the other factors held fixed.

    Attributes
    ----------
    factor, name : str
        `name` is the coefficient's.
    level, baseline : str
        Those compared; empty for a number with more than two values.
    step : float
        For a number, the round step that the ratios are for: about the spread of its middle half.
    hazard_ratio, life_ratio : Ratio
        The latter is None if no family can be fitted.
    """

    factor: str
    name: str
    level: str
    baseline: str
    step: float
    hazard_ratio: Ratio
    life_ratio: Ratio | None


@dataclass(frozen=True, eq=False, repr=False)
class FactorFindings:
    """What a regression finds, with a bounded chance of any false finding.

    Attributes
    ----------
    matter : list of str
        The factors that clearly go with life, the clearest first.
    tests : dict
        For each factor, with Holm's correction for their number.
    effects : list of Effect
    bent : dict
        A test for each number whose effect is clearly not straight.
    tangled : list of str
        If none is clear but together they are: those that matter when taken alone.
    hazards : CoxFit or AftFit
        Behind the hazard ratios: Cox's, or with intervals the Weibull's.
    lives : AftFit or None
        Behind the ratios of lives: the family of lowest AIC, or with late entry the Weibull.
    """

    hazards: CoxFit | AftFit
    level: float
    tried: int
    """How many factors the tests allow for."""

    def __repr__(self) -> str:
        return f"<FactorFindings: {in_words(self.matter) if self.matter else 'none is clear'}>"

    @cached_property
    def lives(self) -> AftFit | None:
        return best_family(self.hazards._design)

    @property
    def tested(self) -> Regression:
        """The model behind the tests."""
        return self.hazards if isinstance(self.hazards, CoxFit) else self.lives or self.hazards

    @cached_property
    def tests(self) -> dict[str, Significance]:
        each = {name: self.tested.test(name, corrected=True) for name in self.hazards.factors}
        return holm(each, self.tried)

    @property
    def matter(self) -> list[str]:
        return [name for name, test in self.tests.items() if test.rejects(self.level)]

    @cached_property
    def bent(self) -> dict[str, Significance]:
        return self.bent_at(self.level)

    def bent_at(self, level: float) -> dict[str, Significance]:
        """The numbers whose effect is not straight, at another confidence level."""
        alone = 1 - BEND_SHARE * (1 - level)
        return {
            name: test
            for name, test in self._bends.items()
            if test.rejects(level if name in self.matter else alone)
        }

    @cached_property
    def _bends(self) -> dict[str, Significance]:
        return holm({name: test for name in self.tests if (test := self.tested.straight(name))})

    def shape(self, factor: str) -> tuple[FloatArray, FloatArray]:
        """A number's middle nine tenths, and there the hazard ratio to its median, if it bends."""
        term, count = self.hazards._design.term(factor), self.hazards.sample.count
        if (model := self.hazards._bent(factor)) is None:
            raise CannotTell(f'The effect of "{factor}" cannot bend in these data.')
        values = term.quantiles(np.linspace(0.05, 0.95, 37).tolist(), count)
        order = np.argsort(term.values)
        rows = order[np.searchsorted(term.values[order], values)]
        columns = [model._design.column_of(name) for name in (factor, model.factors[-1])]
        effects = model._maximum.point[: len(model._design.names)][columns]
        logs = model._design.matrix[rows][:, columns] @ effects
        return values, np.exp(logs - logs[logs.size // 2])

    @cached_property
    def tangled(self) -> list[str]:
        model = self.tested
        if self.matter or self.tried > len(model.factors):
            return []
        if not model.overall(corrected=True).among(_SECOND_LOOK).rejects(self.level):
            return []
        alone = {
            term.factor: model._refitted(replace(model._design, terms=(term,))).overall(
                corrected=True
            )
            for term in model._design.terms
        }
        return [name for name, test in holm(alone).items() if test.rejects(self.level)]

    @cached_property
    def lasting(self) -> dict[str, Significance]:
        """The tests of proportional hazards, with Holm's correction; none for intervals."""
        found = {}
        if isinstance(self.hazards, CoxFit):
            for name in self.tests:
                with suppress(CannotTell):
                    found[name] = self.hazards.proportional(name)
        return holm(found)

    @cached_property
    def effects(self) -> list[Effect]:
        terms = map(self.hazards._design.term, self.tests)
        return [self._effect(term, name) for term in terms for name in term.names]

    def is_clear(self, effect: Effect) -> bool:
        """Whether the factor matters, and this one of its levels is itself unlike the baseline."""
        ratio = effect.hazard_ratio
        return effect.factor in self.matter and not ratio.lower <= 1 <= ratio.upper

    def clearest(self, factor: str) -> Effect:
        """Of a factor's levels, the one that is most clearly unlike the baseline."""
        term, model = self.hazards._design.term(factor), self.hazards
        wald = np.nan_to_num(
            [abs(model.coefficients[name]) / model.standard_errors[name] for name in term.names]
        )
        first, *others = (term.names[at] for at in np.argsort(-wald, kind="stable"))
        # Wald's statistic is blind to a level whose effect has no bound.
        blind = [name for name in others if not np.isfinite(model.standard_errors[name])]
        for name in [first, *blind[:_MOST_UNBOUNDED]] if factor in self.matter else []:
            ratio = self._effect(term, name).hazard_ratio
            if not ratio.lower <= 1 <= ratio.upper:
                return self._effect(term, name)
        return self._effect(term, first)

    def ratio_by_age(self, name: str) -> pd.DataFrame:
        """Return the hazard ratio of the effect with this name in each of a few stretches of age.

        The columns are start, end, estimate, lower and upper. It needs exact or censored times.
        """
        if not isinstance(self.hazards, CoxFit):
            raise CannotTell("An effect can be followed over age only if failure times are exact.")
        effect = next((each for each in self.effects if each.name == name), None)
        if effect is None:
            raise InputError(f"No effect is named {name!r}. See the names of `effects`.")
        term = self.hazards._design.term(effect.factor)
        move = _as_modelled(term, effect.step, self.hazards.sample.count)
        steps = self.hazards.ratio_by_age(effect.name, self.level, step=abs(move))
        if move > 0:
            return steps
        return steps.assign(
            estimate=1 / steps["estimate"], lower=1 / steps["upper"], upper=1 / steps["lower"]
        )

    @cached_property
    def _known(self) -> dict[str, Effect]:
        return {}

    def _effect(self, term: Term, name: str) -> Effect:
        if name not in self._known:
            step = 1.0 if term.levels else _round_step(term, self.hazards.sample.count)
            baseline, *levels = term.levels or _both_values(term)
            move = _as_modelled(term, step, self.hazards.sample.count)
            hazard = self.hazards.hazard_ratio(name, self.level, step=abs(move))
            life = self.lives.ratio(name, self.level, step=abs(move)) if self.lives else None
            if move < 0:
                hazard, life = hazard.inverted(), life and life.inverted()
            level = levels[term.names.index(name)]
            self._known[name] = Effect(term.factor, name, level, baseline, step, hazard, life)
        return self._known[name]


def best_family(design: Design) -> AftFit | None:
    """Fit the accelerated model of lowest AIC; None if no family can be fitted."""
    # Only the Weibull's form holds for a factor that changes during a life.
    fits = []
    for family in _FAMILIES[: 1 if design.sample.delayed else None]:
        with suppress(CannotTell):
            fits.append(AftFit.of(design, family))
    return min(fits, key=lambda each: each.aic, default=None)


def _as_modelled(term: Term, step: float, counts: FloatArray) -> float:
    """Return what a step of a stress comes to under its relation, from its lower quartile."""
    if not term.relation:
        return step
    distinct = np.unique(term.values)
    start = distinct[0] if distinct.size == 2 else term.quantiles([0.25], counts)[0]
    ends = np.array([start, min(start + step, distinct[-1])])
    ends = ends if ends[0] < ends[1] else distinct[[0, -1]]
    return float(np.diff(term.coded(ends)[:, 0])[0] * step / np.ptp(ends))


def _both_values(term: Term) -> list[str]:
    ends = [term.values.min(), term.values.max()]
    return [f"{each:g}" for each in ends] if np.isin(term.values, ends).all() else ["", ""]


def _round_step(term: Term, counts: FloatArray) -> float:
    """The gap between two values, or else 1, 2 or 5 times a power of ten, within their range."""
    distinct = np.unique(term.values)
    if distinct.size == 2:
        return float(f"{np.ptp(distinct):.6g}")
    spread = np.ptp(term.quantiles([0.25, 0.75], counts)) or np.median(np.diff(distinct))
    steps = 10 ** np.floor(np.log10(spread)) * np.array([1, 2, 5, 10])
    steps = steps[steps <= np.ptp(distinct) * (1 + 1e-9)]
    return float(f"{steps[np.argmin(np.abs(np.log(steps / spread)))]:.1g}")


@quiet
def weigh_factors(
    sample: Sample,
    factors: Iterable[str] | None = None,
    *,
    reference: Mapping[str, object] | None = None,
    relations: Mapping[str, str] | None = None,
    level: float = 0.95,
) -> FactorFindings:
    """Which factors go with a shorter or longer life, all else equal, and by how much.

    Each is tested by its likelihood ratio in one model of them all. If none has any effect, the
    chance that any is named is at most 1 - level, however many there are. A few whole numbers
    are taken as labels if the lives clearly do not follow their order.

    Parameters
    ----------
    sample : Sample
        With factors.
    factors : list of str, optional
        Those to weigh. The default is `choose_factors`'s.
    reference : mapping, optional
        Baseline levels, as for `fit_cox`. The default is the one with the most failures.
    relations : mapping, optional
        The physical relation of each stress among the factors, as for `fit_aft`.
    level : float
        The confidence level.

    Returns
    -------
    FactorFindings

    Examples
    --------
    >>> from ...reading.preloaded import load_dataset
    >>> weigh_factors(load_dataset("rotterdam").pooled()).matter
    ['nodes', 'size', 'age']
    """
    level, unseen = fraction("level", level), 0
    if factors is None:
        require_sample(sample).require_failures(3, "Weighing the factors")
        choice = choose_factors(sample)
        if not choice.picked:
            name, reason = next(iter(choice.reasons.items()))
            raise CannotTell(f'No factor can be used: "{name}" {reason}.')
        factors, unseen = choice.picked, choice.crowded_out
    factors = factors_named(sample, factors)
    numbers = [name for name in factors if name not in (reference or {})]
    straight = straight_relations(sample, relations, numbers)
    design = Design.of(sample, factors, reference, relations=straight)
    model = hazard_model(_with_usual_baselines(design, reference))
    codes = [term for term in model._design.terms if term.could_be_codes]
    for term in codes:
        with suppress(CannotTell):
            model = _as_labels(model, term, len(codes) * _SECOND_LOOK, level)
    return FactorFindings(model, level, len(model.factors) + unseen)


def straight_relations(
    sample: Sample, relations: Mapping[str, str] | None, names: list[str]
) -> dict[str, str]:
    """Return these factors' relations. An effect has one size, so a curve is taken straight."""
    require_factors(sample, as_relations(relations))
    return {
        name: "inverse_power" if relation == CURVED else relation
        for name, relation in (relations or {}).items()
        if name in names
    }


def _with_usual_baselines(design: Design, given: Mapping[str, object] | None) -> Design:
    terms = [
        term if term.factor in (given or {}) else _usual(term, design) for term in design.terms
    ]
    return replace(design, terms=tuple(terms))


def _usual(term: Term, design: Design) -> Term:
    return term.against(term.most_failing(design.sample)) if term.levels else term


def _as_labels(model: CoxFit | AftFit, term: Term, tests: int, level: float) -> CoxFit | AftFit:
    """With a number taken as labels, if the lives clearly do not follow its order."""
    design = model._design
    labels = _usual(Term.of(term.factor, pd.Series(term.values), as_text=True), design)
    design = design.with_term(labels)
    if design.sample.failures < 2 * len(design.names):
        return model
    design.require_distinct()
    free, freedom = hazard_model(design), len(labels.levels) - 2
    if free._design.blocked != model._design.blocked:
        return model
    test = ChiSquare.of(2 * (free.loglik - model.loglik) * free._bartlett(freedom), freedom)
    test = test.agreed_with([free.allowance(term.factor).applied_to(test)])
    return free if test.among(tests).rejects(level) else model
