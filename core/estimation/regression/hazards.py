"""The one model of hazards behind every verdict and ranking."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...checks import CannotTell
from ...models.families import Weibull
from ...samples.sample import Sample
from ..batches import labels_recur, settle_batches
from ..nonparametric.widening import MANY_BATCHES
from .aft import AftFit
from .cox import CoxFit
from .design import Design

_FAILURES_IN_A_BLOCK = 4
"""With fewer in each of many batches, strata would lose more than they remove."""


def hazard_model(design: Design, *, compared: bool = False) -> CoxFit | AftFit:
    """Fit Cox's model, or the Weibull's where failures lie in intervals.

    Where the designs share their batches, Cox's model compares the units within each batch.
    `compared` says that the first factor is the design, in which labels may start again.
    """
    design = design.unblocked
    design = (
        replace(design, sample=_settled(design, compared))
        if _is_unsettled(design.sample)
        else design
    )
    sample = design.sample
    if not sample.exact:
        return AftFit.of(design, Weibull)
    if (batches := sample.batch_rows) and batches.shared:
        count = batches.codes.max() + 1
        if count <= MANY_BATCHES or sample.failures >= _FAILURES_IN_A_BLOCK * count:
            with suppress(CannotTell):  # A factor of whole batches has no effect within them.
                return CoxFit.of(replace(design, blocked=True))
    return CoxFit.of(design)


def _is_unsettled(sample: Sample) -> bool:
    return sample.batch_rows is not None and sample.batch_rows.shared is None


def _settled(design: Design, compared: bool) -> Sample:
    """Take as the design a factor that whole batches belong to, or else the first with labels."""
    sample, labelled = design.sample, [term for term in design.terms if term.levels]
    if compared:
        return settle_batches(sample, labelled[0].values, labelled[0].levels)
    whole = [term for term in labelled if not labels_recur(sample, term.values)]
    for term in whole or labelled:
        return settle_batches(sample, term.values, term.levels, likely=True)
    return settle_batches(sample, np.zeros(sample.time.size, np.intp), [""])
