"""Does stress only speed up the clock? The two things that a stress fit takes for granted."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import optimize

from ...checks import CannotTell, InputError
from ...estimation.batches import batch_scatter, with_batches_aligned
from ...estimation.parametric.fitting import fit_with
from ...estimation.parametric.result import Fit
from ...estimation.regression.aft import AftFit
from ...estimation.regression.design import Design
from ...estimation.regression.stress import StressFit
from ...estimation.regression.terms import Term
from ...estimation.significance import ChiSquare, Significance, holm
from ...numerics.logs import quiet
from ...samples.likelihood import Likelihood
from ...samples.sample import Sample
from ...samples.set_points import set_points

_LEAST_FAILURES, _MOST_LEVELS = 3, 100


@dataclass(frozen=True)
class StressChecks:
    """The checks of a stress fit.

    Likelihood ratio tests. One is None if too few levels have the failures for it.

    Attributes
    ----------
    common_shape, relation : Significance or None
    own_fits : dict
        A fit for each level alone.
    """

    common_shape: Significance | None
    relation: Significance | None
    own_fits: dict[Any, Fit]
    """For each level with three or more failures, the family fitted to it alone."""
    too_few: tuple[Any, ...] = ()
    """The other levels."""


@quiet
def check_stress(fitted: StressFit | AftFit) -> StressChecks:
    """Test one shape against a shape for each level, and the relation against free scales.

    Where the stress differs for each unit there are no levels, and the relation is tested against
    one that bends.

    Parameters
    ----------
    fitted : StressFit or AftFit
        From `fit_stress`, or from `fit_aft` with `relations`. For the latter, a level is a tuple of
        the stresses and then of any labels.

    Returns
    -------
    StressChecks
    """
    model = fitted.regression if isinstance(fitted, StressFit) else fitted
    if not (isinstance(model, AftFit) and model.relations):
        raise InputError("This needs a result of fit_stress, or of fit_aft with its relations.")
    levels = fitted.groups if isinstance(fitted, StressFit) else _levels_of(model)
    own, relation = _own_fits(model, levels), None
    shape = _common_shape(model, own)
    if shape and any(s.batch_rows and batch_scatter(s).may_differ for s in levels.values()):
        # The scatter between a level's few batches can pass for a shape of its own.
        aligned = {k: with_batches_aligned(s) if s.batch_rows else s for k, s in levels.items()}
        within = _common_shape(model, _own_fits(model, {k: aligned[k] for k in own}))
        shape = shape.agreed_with([within]) if within else None
    with suppress(CannotTell):
        relation = _against_free_scales(model) if levels else _against_a_bend(model)
    return StressChecks(shape, relation, own, tuple(each for each in levels if each not in own))


def _own_fits(model: AftFit, levels: dict[Any, Sample]) -> dict[Any, Fit]:
    found = {}
    for stress, sample in levels.items():
        with suppress(CannotTell):
            sample.require_failures(_LEAST_FAILURES, "A level's own fit")
            found[stress] = fit_with(sample, Likelihood.of(sample), model.family)
    return found


def _common_shape(model: AftFit, own: dict[Any, Fit]) -> ChiSquare | None:
    """Test one shape against each level's own.

    With few failures a likelihood ratio runs high, so it is divided by about its mean over its
    degrees of freedom, as in Bartlett's test.
    """
    if len(own) < 2 or len(model.family.parameter_names()) < 2:
        return None
    parts = [(each.sample, Likelihood.of(each.sample)) for each in own.values()]
    gain = sum(each.loglik for each in own.values()) - _one_shape(model, parts)
    excess = sum(2 / (sample.failures - 1) for sample, _ in parts) / len(own)
    return ChiSquare.of(2 * gain / (1 + excess), len(own) - 1)


def _nominal(model: AftFit) -> list[Term] | None:
    """Return the stresses at their set values; None if one has no such values."""
    terms = []
    for term in map(model._design.term, model.relations):
        few = 2 * np.unique(term.values).size <= model.sample.size
        points = set_points(term.values)
        if points is None and not (few and np.unique(term.values).size <= _MOST_LEVELS):
            return None
        terms.append(term if points is None else replace(term, values=points))
    return terms


def _levels_of(model: AftFit) -> dict[tuple[Any, ...], Sample]:
    """Return the units at each combination of the stresses and of any labels, if there are few."""
    if (stresses := _nominal(model)) is None:
        return {}
    terms = [*stresses, *(term for term in model._design.terms if term.levels)]
    rows, places = np.unique([term.values for term in terms], axis=1, return_inverse=True)
    if rows.shape[1] > _MOST_LEVELS:
        return {}
    lives = model.sample.with_factors(None)
    return {
        tuple(
            term.levels[int(value)] if term.levels else value
            for term, value in zip(terms, row, strict=True)
        ): lives.take(places.ravel() == at)
        for at, row in enumerate(rows.T.tolist())
    }


def _against_a_bend(model: AftFit) -> Significance | None:
    tests = {name: test for name in model.relations if (test := model.straight(name))}
    return next(iter(holm(tests).values()), None)


def _against_free_scales(model: AftFit) -> Significance | None:
    """A level with no failure is fitted perfectly by a free scale, and so is left out of that."""
    stresses, design = _nominal(model), model._design
    assert stresses is not None
    if design.interactions:
        return _against_a_bend(model)
    others = [term for term in design.terms if not term.relation]
    on_points = model._refitted(replace(design, terms=(*stresses, *others)))
    level = np.unique([term.values for term in stresses], axis=1, return_inverse=True)[1].ravel()
    kept = np.isin(level, level[model.sample.event])
    failing, places = np.unique(level[kept], return_inverse=True)
    slopes = sum(len(term.names) for term in stresses)
    if (freedom := failing.size - 1 - slopes) <= 0:
        return None
    scales = Term("level", places, tuple(map(str, failing)))
    rest = [replace(term, values=term.values[kept]) for term in others]
    free = Design(model.sample.take(kept).with_batches(None), (scales, *rest))
    free.require_distinct()
    gain = AftFit.of(free, model.family).loglik - on_points.loglik
    excess = (failing.size + slopes + 2) / (2 * model.sample.failures)
    test = ChiSquare.of(2 * gain / (1 + excess), freedom)
    return test.agreed_with([model.allowance(stresses[0].factor).applied_to(test)])


def _one_shape(fitted: AftFit, levels: list[tuple[Sample, Likelihood]]) -> float:
    """The highest log-likelihood with one shape, and a free scale at each level."""
    name, sign = (fitted.family.coordinates and fitted.family.coordinates.shape) or ("", 0)
    if not name:
        return sum(fit_with(*level, fitted.family).loglik for level in levels)

    def minus_loglik(log_sigma: float) -> float:
        fixed = {name: float(np.exp(-sign * log_sigma))}
        return -sum(fit_with(*level, fitted.family, fixed).loglik for level in levels)

    bounds = np.log(fitted.sigma) + np.array([-4, 1])
    return -float(
        optimize.minimize_scalar(minus_loglik, bounds=bounds, options={"xatol": 1e-4}).fun
    )
