"""Which of two samples lasts longer, and whether the data can tell."""

from dataclasses import dataclass

import numpy as np

from ..checks import InputError
from ..estimation.kaplan_meier import kaplan_meier
from ..samples.risk_table import TIE_TOLERANCE
from ..samples.sample import Sample, require_sample
from .difference import Difference, restricted_mean_difference
from .leads import Lead, survival_leads

# With delayed entry the comparison waits until each group has this many at risk, or this share of
# the most that it ever has. Before that, one failure would move its whole curve.
_ENOUGH, _ENOUGH_SHARE = 10, 0.5


def common_horizon(a: Sample, b: Sample) -> float:
    """The last time at which both samples are watched.

    If one has failed completely before the other's first failure, its curve is known to stay at 0,
    and the horizon is the other's last time.
    """
    early, late = sorted((a, b), key=lambda sample: sample.last_time)
    apart = kaplan_meier(early).steps[-1] == 0 and kaplan_meier(late).survival(early.last_time) == 1
    return late.last_time if apart else early.last_time


def common_start(*samples: Sample) -> float:
    """The first age from which all samples have enough units at risk: 0 without delayed entry."""
    start = 0.0
    for table in (sample.seen for sample in samples):
        ages = np.append(0, table.entry_time)
        at_risk = table.at_risk_at(ages * (1 + 3 * TIE_TOLERANCE))
        enough = at_risk >= min(_ENOUGH, _ENOUGH_SHARE * at_risk.max())
        start = max(start, float(ages[np.argmax(enough)]))
    return start


@dataclass(frozen=True, repr=False)
class Comparison:
    horizon: float
    difference: Difference | None
    """The first sample's restricted mean minus the second's; None if `notes` says why not."""
    leads: list[Lead]
    notes: list[str]
    start: float = 0.0
    """The age from which the two are compared."""

    def __repr__(self) -> str:
        verdicts = {0: "the first lasts longer", 1: "the second lasts longer", None: "cannot tell"}
        return f"<Comparison to {self.horizon:.4g}: {verdicts[self.winner]}>"

    @property
    def winner(self) -> int | None:
        """0 or 1 for the sample that lasts longer to the horizon; None if the data cannot tell."""
        if self.difference is None or self.difference.lower <= 0 <= self.difference.upper:
            return None
        return int(self.difference.estimate < 0)

    @property
    def crossing(self) -> bool:
        """Whether each sample has a stretch in the lead."""
        return len({lead.leader for lead in self.leads}) == 2


def compare_samples(a: Sample, b: Sample, *, seed: int = 0) -> Comparison:
    """The verdict on two designs. One result decides it, chosen before any data are seen: the
    difference in mean life up to `common_horizon`, which stays meaningful when the curves cross.

    >>> from ..reading.datasets import load_dataset
    >>> compare_samples(*load_dataset("deadbolt").groups.values()).winner is None
    True
    """
    a, b = require_sample(a, "a"), require_sample(b, "b")
    start, horizon, notes = common_start(a, b), common_horizon(a, b), []
    both_watched = min(a.last_time, b.last_time)
    if max(a.first_entry, b.first_entry) >= both_watched:
        return Comparison(horizon, None, [], ["The two groups were never watched at the same age."])
    if start >= both_watched:
        note = "The two groups never have enough units at risk at the same age."
        return Comparison(horizon, None, [], [note])
    if a.failures + b.failures == 0:
        return Comparison(horizon, None, [], ["No unit has failed in either group."])
    if start > 0:
        notes.append(
            f"Units entered late, and both groups have enough at risk only from age {start:.4g}. "
            "They are compared as units that have reached that age."
        )
        if a.exact and b.exact:
            a, b = a.from_age(start), b.from_age(start)
    leads = survival_leads(a, b, seed=seed)
    try:
        difference = restricted_mean_difference(a, b, horizon, start=start)
    except InputError as error:
        return Comparison(horizon, None, leads, [*notes, str(error)], start)
    return Comparison(horizon, difference, leads, notes, start)
