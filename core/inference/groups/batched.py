"""Groups whose units come in batches. They are compared by the regression on the group alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from ...checks import CannotTell
from ...estimation.batches import BatchScatter, batch_scatter, settle_batches
from ...estimation.limits import Ratio
from ...estimation.regression.aft import AftFit
from ...estimation.regression.cox import CoxFit
from ...estimation.regression.design import Design
from ...estimation.regression.hazards import hazard_model
from ...estimation.regression.terms import Term
from ...estimation.significance import Significance
from ...samples.sample import Sample, pooled

_GROUP = "group"


def _together(samples: Sequence[Sample], labels: Sequence[str]) -> tuple[Sample, Term]:
    everyone = pooled([each.with_factors(None) for each in samples])
    group = np.repeat(np.arange(len(samples)), [each.time.size for each in samples])
    return settle_batches(everyone, group, labels), Term(_GROUP, group, tuple(labels))


def with_settled_batches(groups: dict[str, Sample]) -> dict[str, Sample]:
    """Decide once, for all the groups, whether a label that recurs is the same batch."""
    if not any(each.batch_rows for each in groups.values()):
        return groups
    everyone, term = _together(list(groups.values()), [str(label) for label in groups])
    return {label: everyone.take(term.values == at) for at, label in enumerate(groups)}


@dataclass(frozen=True, eq=False)
class BatchedGroups:
    """The regression on the group. The last group is its baseline."""

    model: CoxFit | AftFit

    @classmethod
    def of(cls, samples: Sequence[Sample]) -> "BatchedGroups | None":
        """Return None if there are no batches, or too few failures for them to matter."""
        if not any(each.batch_rows for each in samples):
            return None
        everyone, term = _together(samples, [str(at + 1) for at in range(len(samples))])
        if not (used := everyone.count > 0).all():
            everyone, term = everyone.take(used), Term(_GROUP, term.values[used], term.levels)
        design = Design(everyone, (term.against(len(samples) - 1),))
        try:
            design.require_room()
            return cls(hazard_model(design))
        except CannotTell:
            return None

    @property
    def in_blocks(self) -> bool:
        return self.model._design.blocked

    @property
    def changes_the_test(self) -> bool:
        """False where the groups share their batches, and the usual test is valid as it is."""
        return self.in_blocks or not self.model.allowance(_GROUP).ignored

    @property
    def confounded(self) -> bool:
        """Whether a group stands in one batch alone, and so cannot be told from it."""
        return self.model.allowance(_GROUP).freedom == 0

    @property
    def lone(self) -> list[bool]:
        """For each group in the order given, whether it has just one batch, all to itself."""
        term, batches = self.model._design.terms[0], self.model.sample.batch_rows
        assert batches is not None
        present = pd.crosstab(term.values, batches.codes).reindex(range(len(term.levels))) > 0
        own = (present.sum(axis=1) == 1) & (present & (present.sum() == 1)).any(axis=1)
        return [bool(own[term.place_of(at + 1)]) for at in range(len(term.levels))]

    @property
    def scatter(self) -> BatchScatter:
        return batch_scatter(self.model.sample, self.model._design.terms[0].values)

    @property
    def pvalue(self) -> float:
        return self.model.test(_GROUP, corrected=True).pvalue

    @property
    def signed_test(self) -> Significance:
        """For two groups. The statistic is positive if the first fails more."""
        pvalue, side = self.pvalue, np.sign(self.model._maximum.point[0])
        return Significance(float(-side * special.ndtri(max(pvalue, 1e-300) / 2)), pvalue)

    def hazard_ratio(self, level: float) -> Ratio:
        """Return the first group's hazard over the last's."""
        return self.model.hazard_ratio(self.model.names[0], level)

    def widening(self, level: float) -> float:
        """Return the factor by which the batches widen the limits on any gap between the groups."""
        return max(self.model.allowance(_GROUP).widening(level), 1.0)
