"""Whether the better design depends on some other factor."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...checks import CannotTell, InputError
from ...estimation.limits import Ratio
from ...estimation.regression.aft import AftFit
from ...estimation.regression.cox import CoxFit
from ...estimation.regression.design import Design
from ...estimation.regression.relations import transformed
from ...estimation.regression.terms import Term
from ...estimation.significance import Significance, holm
from ...numerics.logs import quiet
from .findings import FactorFindings, best_family

_FAILURES_FOR_EACH = 4  # coefficient. With fewer, a product is not tried.
_MOST_VALUES, _LOW_AND_HIGH = 4, (0.15, 0.85)


@dataclass(frozen=True)
class AtLevel:
    """The designs compared at one value of the other factor.

    Attributes
    ----------
    value : str or float
    hazard_ratios, life_ratios : dict
        By design, against the baseline. The latter is empty if no family can be fitted.
    """

    value: str | float
    hazard_ratios: dict[str, Ratio]
    life_ratios: dict[str, Ratio]


@dataclass(frozen=True)
class Interaction:
    """The effect of a design, at each level of a factor that it depends on.

    Attributes
    ----------
    design, factor : str
    baseline : str
        The design that the others are compared with: on the whole, the worst.
    test : Significance
        Of the product, with Holm's correction for the number of factors tried.
    levels : list of AtLevel
    """

    design: str
    factor: str
    baseline: str
    test: Significance
    levels: list[AtLevel]


@quiet
def find_interaction(found: FactorFindings, design: str) -> Interaction | None:
    """Test a design against each other factor, and describe the clearest product if it is clear.

    Two factors that each stretch life can seem to interact in their hazards, and the reverse. So
    the product must show both in the hazards and in the lives. A number may also bend, so that a
    bend does not pass for an interaction. Only levels that were tried together are compared.

    Parameters
    ----------
    found : FactorFindings
        From `weigh_factors`. Its level is used.
    design : str
        One of its factors, with labels.

    Returns
    -------
    Interaction or None
    """
    if not isinstance(found, FactorFindings):
        raise InputError("This needs the result of weigh_factors.")
    model = found.hazards
    if not model._design.term(design).levels:
        raise CannotTell(f'"{design}" holds numbers. Give it a reference level, to make it labels.')
    values, models, tests = {}, {}, {}
    for other in model.factors:
        with suppress(CannotTell):
            if other != design:
                crossed = _fully_crossed(model._design, design, other)
                values[other] = _values_to_show(crossed, design, other)
                models[other] = _with_product(model, crossed, (design, other))
                tests[other] = _test(models[other], design, other)
    for other, test in holm(tests).items():
        if not test.rejects(found.level):
            break
        lives = best_family(models[other]._design)
        if lives is None or _test(lives, design, other).rejects(found.level):
            used = models[other]._design
            effects = np.append(0, model._maximum.point[model._design.columns_of(design)])
            hazards = dict(zip(model._design.term(design).levels, effects, strict=True))
            own = used.term(design)
            own = own.against(own.place_of(max(own.levels, key=hazards.__getitem__)))
            levels = [
                _at_level(models[other], lives, own, used.term(other), value, found.level)
                for value in values[other]
            ]
            return Interaction(design, other, own.levels[0], test, levels)
    return None


def _fully_crossed(model: Design, design: str, other: str) -> Design:
    """Leave out levels, the emptiest first, until every combination of the rest was tried."""
    first, second = model.term(design), model.term(other)
    if not second.levels:
        return model
    tried = pd.crosstab(first.values, second.values) > 0
    if tried.all(axis=None):
        return model
    while not tried.all(axis=None):
        by_design, by_other = tried.mean(axis=1), tried.mean(axis=0)
        if by_design.min() <= by_other.min():
            tried = tried.drop(index=by_design.idxmin())
        else:
            tried = tried.drop(columns=by_other.idxmin())
    if min(tried.shape) < 2:
        raise CannotTell(f'No two designs were both tried at two levels of "{other}".')
    return model.take(np.isin(first.values, tried.index) & np.isin(second.values, tried.columns))


def _with_product(model: CoxFit | AftFit, rows: Design, pair: tuple[str, str]) -> CoxFit | AftFit:
    both = replace(rows, interactions=(pair,))
    if both.sample.failures < _FAILURES_FOR_EACH * len(both.names):
        raise CannotTell("There are too few failures to test this product.")
    both.require_room()
    both.require_distinct()
    fitted = model._refitted(both)
    return fitted._bent(pair[1]) or fitted


def _test(model: CoxFit | AftFit, design: str, other: str) -> Significance:
    return model.test(f"{design}:{other}", corrected=True)


def _values_to_show(model: Design, design: str, factor: str) -> list[str | float]:
    """Choose values of a factor. Numbers stay in the range in which every design was tried."""
    term = model.term(factor)
    if term.levels:
        return list(term.levels)
    by_design = pd.Series(term.values).groupby(model.term(design).values)
    shared = (term.values >= by_design.min().max()) & (term.values <= by_design.max().min())
    distinct = np.unique(term.values[shared])
    if distinct.size < 2:
        raise CannotTell(f'The designs were not tried over a common range of "{factor}".')
    if distinct.size <= _MOST_VALUES:
        return list(distinct.tolist())
    ends = term.quantiles(_LOW_AND_HIGH, model.sample.count * shared)
    ends = ends if ends[0] < ends[1] else distinct[[0, -1]]
    digits = 1 - int(np.floor(np.log10(np.ptp(ends))))
    return [round(each, digits) or each for each in ends.tolist()]


def _at_level(
    hazards: CoxFit | AftFit,
    lives: AftFit | None,
    design: Term,
    other: Term,
    value: str | float,
    level: float,
) -> AtLevel:
    """With the other factor measured from that value, the design's own effect is the one there."""
    if other.levels:
        moved = other.against(other.place_of(value))
    elif other.relation:
        x = transformed(other.relation, np.append(other.values, value))[:, 0]
        moved = Term(other.factor, x[:-1] - x[-1])
    else:
        moved = Term(other.factor, other.values - float(value))
    names = dict(zip(design.levels[1:], design.names, strict=True))
    there = hazards._refitted(hazards._design.with_term(moved).with_term(design))
    hazard_ratios = {label: there.hazard_ratio(name, level) for label, name in names.items()}
    if lives is None:
        return AtLevel(value, hazard_ratios, {})
    lives = lives._refitted(lives._design.with_term(moved).with_term(design))
    return AtLevel(value, hazard_ratios, {k: lives.ratio(name, level) for k, name in names.items()})
