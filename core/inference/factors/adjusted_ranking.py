"""Three or more designs in order, all else equal."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...checks import fraction
from ...estimation.limits import Ratio
from ...estimation.regression.aft import AftFit
from ...estimation.regression.cox import CoxFit
from ...estimation.regression.design import Design, require_factors
from ...estimation.regression.hazards import hazard_model
from ...estimation.significance import significant
from ...numerics.logs import quiet
from ...samples.factors import as_levels
from ...samples.sample import Sample
from ..groups.many_groups import shaffer
from .adjusted import held_fixed, looser_model
from .choice import unbalanced_on
from .findings import FactorFindings, straight_relations


@dataclass(frozen=True, eq=False, repr=False)
class AdjustedRanking:
    """Designs in order of their hazards, with other factors held fixed.

    Attributes
    ----------
    order : list of str
        From the one that lasts longest to the one that lasts least.
    hazard_ratios : dict
        Each design's hazard over that of the last.
    pvalue : float
        For any difference at all.
    pair_pvalues : dict
        By (longer, shorter), allowing for the number of pairs, and never below `pvalue`.
    adjusted_for, matter, unbalanced : list of str
        The other factors; those that go with life; and those that differ between the designs.
    omitted : dict
        Those that differ between the designs but could not be held fixed, each with the reason.
    regression : CoxFit or AftFit
    """

    order: list[str]
    hazard_ratios: dict[str, Ratio]
    pvalue: float
    pair_pvalues: dict[tuple[str, str], float]
    matter: list[str]
    unbalanced: list[str]
    omitted: dict[str, str]
    regression: CoxFit | AftFit
    level: float

    def __repr__(self) -> str:
        verdict = " > ".join(self.order) if self.differ else "cannot tell"
        return f"<AdjustedRanking: {verdict}>"

    @property
    def adjusted_for(self) -> list[str]:
        return self.regression.factors[1:]

    @property
    def differ(self) -> bool:
        """Whether the data show that the designs do not all share one hazard."""
        return significant(self.pvalue, self.level)

    def outlasts(self, design: str) -> list[str]:
        """The designs that this one clearly outlasts."""
        return [
            shorter
            for (longer, shorter), pvalue in self.pair_pvalues.items()
            if longer == design and significant(pvalue, self.level)
        ]

    def to_frame(self) -> pd.DataFrame:
        """A row for each design, in order, with its hazard ratio to the last."""
        even = Ratio(1.0, 1.0, 1.0)
        rows = {name: self.hazard_ratios.get(name, even).to_tuple() for name in self.order}
        frame = pd.DataFrame.from_dict(rows, orient="index", columns=["ratio", "lower", "upper"])
        return frame.assign(outlasts=[", ".join(self.outlasts(name)) for name in self.order])


@quiet
def rank_adjusted(
    sample: Sample,
    design: str,
    factors: Iterable[str] | None = None,
    *,
    relations: Mapping[str, str] | None = None,
    level: float = 0.95,
) -> AdjustedRanking:
    """Rank the levels of a design, with the other factors held fixed.

    The models are those of `compare_adjusted`, and a difference must hold in both. A gap is real if
    the designs differ overall and its own test passes Shaffer's (1986) correction.

    Parameters
    ----------
    sample : Sample
        With factors.
    design : str
        The factor whose levels are ranked.
    factors : list of str, optional
        Those to hold fixed. The default is `choose_factors`'s.
    relations : mapping, optional
        The physical relation of each stress among the factors, as for `fit_aft`.
    level : float
        The confidence level.

    Returns
    -------
    AdjustedRanking

    Examples
    --------
    >>> from ...reading.preloaded import load_dataset
    >>> rank_adjusted(load_dataset("rotterdam").pooled(), "size").differ
    True
    """
    level = fraction("level", level)
    levels = as_levels(require_factors(sample, [design]).frame[design])
    names, omitted = held_fixed(sample, design, factors)
    baseline = next(iter(levels[sample.event].dropna()), "")
    first = hazard_model(
        Design.of(
            sample,
            names,
            {design: baseline},
            relations=straight_relations(sample, relations, names[1:]),
        ),
        compared=True,
    )
    term, risks = first._design.terms[0], _log_hazards(first)
    order = sorted(risks, key=risks.__getitem__)
    model = first._refitted(first._design.with_term(term.against(term.place_of(order[-1]))))
    findings = FactorFindings(model, level, len(names))
    unbalanced = unbalanced_on(model.sample, design, names[1:])
    pairs = list(itertools.combinations(order, 2))
    pvalue = findings.tested.test(design, corrected=True).pvalue
    alone = np.array([findings.tested.test_levels(design, *pair).pvalue for pair in pairs])
    if looser := looser_model(model, unbalanced):
        pvalue, risks = (
            max(pvalue, looser.test(design, corrected=True).pvalue),
            _log_hazards(looser),
        )
        again = [
            looser.test_levels(design, a, b).pvalue if risks[a] < risks[b] else 1 for a, b in pairs
        ]
        alone = np.maximum(alone, again)
    return AdjustedRanking(
        order,
        {name: model.hazard_ratio(f"{design}={name}", level) for name in order[:-1]},
        pvalue,
        dict(zip(pairs, shaffer(alone, len(order)).clip(pvalue).tolist(), strict=True)),
        [name for name in findings.matter if name != design],
        unbalanced,
        omitted,
        model,
        level,
    )


def _log_hazards(model: CoxFit | AftFit) -> dict[str, float]:
    """Return the effect of each level of the model's first factor."""
    levels = model._design.terms[0].levels
    effects = (model._maximum.point[: len(model.names)] / model._design.scale)[: len(levels) - 1]
    return dict(zip(levels, [0.0, *effects.tolist()], strict=True))
