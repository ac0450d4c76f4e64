"""Which of two samples lasts longer, by how much, and whether one ages faster."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from ...checks import CannotTell, fraction
from ...estimation.batches import BatchScatter, widened
from ...estimation.limits import Interval, Ratio
from ...estimation.significance import Significance, significant
from ...numerics.logs import quiet
from ...samples.sample import Sample, require_sample
from ..rounding import agreed
from .batched import BatchedGroups
from .difference import Difference, difference_of
from .hazard_ratio import Cox, ProportionalHazards, RatioTrend
from .interval_ratio import SharedBaseline
from .leads import Lead, survival_leads
from .logrank import failures_needed
from .risk_sets import RiskSets
from .verdict import Group, Verdict, common_ages

_TYPICAL_SHARES = (0.5, 0.25, 0.1, 0.01, 0.001)
ONE_BATCH = (
    "A group was tested in one batch only, so the group and its batch cannot be told apart. Test "
    "each group in several batches."
)
_FAILURES_FOR_A_TREND = 5  # With three in a group, the test is wrong one time in ten.


@dataclass(frozen=True)
class LifeRatio(Ratio):
    share: float = 0.5
    """The share failed at the two lives: 0.5 for medians, 0.1 for B10 lives."""


@dataclass(frozen=True, repr=False)
class Comparison:
    """The verdict on two samples, and its size.

    Each size is the first sample's against the second's, and None if the data give none.

    Attributes
    ----------
    pvalue : float
        The verdict's own.
    hazard_ratio, life_ratio : Ratio or None
        Of the hazards, and of typical lives.
    difference : Difference or None
        In mean life between `start` and `horizon`.
    leads : list
        The stretches of age on which one curve is clearly higher.
    notes : list of str
        What a reader should know.
    """

    horizon: float
    difference: Difference | None
    """In mean life up to the horizon (RMST). If None, `notes` says why there is no verdict."""
    leads: list[Lead]
    notes: list[str]
    """What limits the comparison, and then `dissent`."""
    start: float = 0.0
    """The age from which the mean lives are compared."""
    pvalue: float = 1.0
    """The verdict's own: that of `logrank` if the mean life points the same way, and 1 if not."""
    logrank: Significance | None = None
    """With a signed statistic, which is positive if the first fails more than its share."""
    hazard_ratio: Ratio | None = None
    life_ratio: LifeRatio | None = None
    """Of the medians, or of an earlier percentile if the data do not bound those."""
    trend: RatioTrend | None = None
    """Of the hazard ratio, if each sample has five failures. `.change()` is its size."""
    failures_to_settle: int | None = None
    """Without a winner: about how many failures would show a hazard ratio as large as this one."""
    level: float = 0.95
    unsettled: bool = False
    """Whether the verdict differs between the comparisons that `agreed_with` was given."""
    samples: tuple[Sample, ...] = field(default=(), compare=False, repr=False)
    batches: BatchScatter | None = None
    """How much the batches differ, if there are any. The verdict and its sizes allow for them."""
    confounded: bool = False
    """Whether a sample stands in one batch alone, so that there can be no verdict."""

    def __repr__(self) -> str:
        verdicts = {0: "the first lasts longer", 1: "the second lasts longer", None: "cannot tell"}
        text = f"Comparison to {self.horizon:.4g}: {verdicts[self.winner]}"
        if ratio := self.hazard_ratio:
            text += f", hazard ratio {ratio.estimate:.3g} ({ratio.lower:.3g} to {ratio.upper:.3g})"
        return f"<{text}>"

    @property
    def winner(self) -> int | None:
        """0 or 1 for the sample that lasts longer; None if the data cannot tell."""
        if self.logrank is None or not significant(self.pvalue, self.level):
            return None
        return int(self.logrank.statistic > 0)

    @property
    def ages_faster(self) -> int | None:
        """0 or 1 for the sample whose hazard grows against the other's; None if neither clearly."""
        if self.trend is None or not significant(self.trend.pvalue, self.level):
            return None
        return int(self.trend.statistic < 0)

    @property
    def crossing(self) -> bool:
        """Whether each sample has a stretch in the lead."""
        return len({lead.leader for lead in self.leads}) == 2

    @property
    def clearly_crossing(self) -> bool:
        """Whether the curves cross and every lead is clear, so that neither is always better."""
        return self.crossing and all(lead.clear for lead in self.leads)

    @property
    def dissent(self) -> list[str]:
        """A sentence if a size or its limits seem to say otherwise than the verdict."""
        return [] if self.difference is None or self.unsettled else _dissent(self)

    @property
    def caveats(self) -> list[str]:
        """The notes on what limits the comparison."""
        return [note for note in self.notes if note not in self.dissent]

    def agreed_with(self, others: Iterable["Comparison"]) -> "Comparison":
        """Only what also holds in the others, such as other readings of the same records.

        If their verdicts differ there is none, and the sizes stay this one's.
        """
        every = [self, *others]
        if len({(each.winner, each.crossing) for each in every}) > 1:
            return replace(self, notes=self.caveats, leads=[], pvalue=1.0, unsettled=True)
        shared = {}
        for name in ("difference", "hazard_ratio", "life_ratio"):
            if size := getattr(self, name):
                shared[name] = size.agreed_with(filter(None, (getattr(e, name) for e in every)))
        for name in ("logrank", "trend"):
            if getattr(self, name):
                tests = filter(None, (getattr(each, name) for each in every))
                shared[name] = agreed(tests)
        found = replace(self, pvalue=max(each.pvalue for each in every), **shared)
        return replace(found, notes=self.caveats + found.dissent)


@quiet
def compare_samples(a: Sample, b: Sample, *, level: float = 0.95, seed: int = 0) -> Comparison:
    """The verdict on two designs, and its size.

    A design wins if the log-rank test, with an exact mid-p, finds that it fails less, and its mean
    life is also the longer, up to the last age at which both curves are known.

    If the samples have batches, the test is that of `fit_cox` with those batches, and the limits
    are wider to match. A label that is found in both samples counts as one batch only if their
    lives clearly rise and fall together. Then the units are compared within each batch.

    Parameters
    ----------
    a, b : Sample
        The two groups.
    level : float
        Of every confidence interval. A winner needs a p-value under 1 - level.
    seed : int
        For the limit that `leads` must pass.

    Returns
    -------
    Comparison
        `.winner` and `.pvalue`; the sizes `.hazard_ratio` (Cox's, with Efron's ties and likelihood
        limits), `.difference` and `.life_ratio`; and `.ages_faster`.

    Examples
    --------
    >>> from ...reading.preloaded import load_dataset
    >>> compare_samples(*load_dataset("gehan").groups.values())
    <Comparison to 35: the first lasts longer, hazard ratio 0.208 (0.088 to 0.452)>
    """
    first, second = Group(require_sample(a, "a")), Group(require_sample(b, "b"))
    level, (start, horizon) = fraction("level", level), common_ages([first, second])
    try:
        verdict = Verdict.of(first, second)
    except CannotTell as error:
        return Comparison(horizon, None, [], [str(error)], level=level, samples=(a, b))
    notes, compared = [], (a, b)
    if start > 0:
        notes.append(
            f"Units entered late, and both groups have enough at risk only from age {start:.4g}. "
            "Their mean lives are those of units that have reached that age."
        )
        if a.exact and b.exact:
            compared = a.from_age(start), b.from_age(start)
    model, batched = _proportional_hazards(a, b), verdict.batched
    widening = batched.widening(level) if batched else 1.0
    found = Comparison(
        horizon,
        difference_of(first, second, start, horizon, level),
        survival_leads(*compared, horizon, level=level, seed=seed, widening=widening),
        notes,
        start,
        verdict.pvalue,
        verdict.test,
        model.ratio(level) if model else None,
        _life_ratio(*((first, second) if start == 0 else map(Group, compared)), level=level),
        model.trend() if model and min(a.failures, b.failures) >= _FAILURES_FOR_A_TREND else None,
        level=level,
        samples=(a, b),
    )
    if batched:
        found = _allowing_for_batches(found, batched, widening)
    to_settle = _to_settle(found, a, b) if widening == 1 else None
    return replace(found, notes=found.notes + found.dissent, failures_to_settle=to_settle)


def _allowing_for_batches(found: Comparison, batched: BatchedGroups, widening: float) -> Comparison:
    """Take the hazard ratio from the regression, and widen the other limits as its own were."""
    found = replace(found, batches=batched.scatter, confounded=batched.confounded)
    if not batched.changes_the_test:
        return found
    assert found.difference is not None
    gap, span = widened(found.difference, widening, log=False), found.horizon - found.start
    pvalue = 2 * special.ndtr(special.ndtri(max(gap.pvalue, 1e-300) / 2) / widening)
    trend = found.trend if widening < np.inf else None
    return replace(
        found,
        difference=replace(
            gap, lower=max(gap.lower, -span), upper=min(gap.upper, span), pvalue=float(pvalue)
        ),
        hazard_ratio=batched.hazard_ratio(found.level),
        life_ratio=found.life_ratio and widened(found.life_ratio, widening),
        trend=trend and RatioTrend.of(trend.statistic / widening, trend.error * widening),
        notes=[ONE_BATCH, *found.notes] if found.confounded else found.notes,
    )


def _proportional_hazards(a: Sample, b: Sample) -> ProportionalHazards | None:
    if a.exact and b.exact:
        sets = RiskSets.of(a, b)
        return Cox(sets) if sets.time.size else None
    with suppress(CannotTell):
        return SharedBaseline(a, b)
    return None


def _life_ratio(a: Group, b: Group, *, level: float) -> LifeRatio | None:
    """The two lives' own limits, combined on the log scale (Zou and Donner, 2008)."""
    if a.curve.sample.first_entry != b.curve.sample.first_entry:
        return None
    for share in _TYPICAL_SHARES:
        first, second = (each.curve.life(share, level=level) for each in (a, b))
        ratio = np.divide(first.estimate, second.estimate)
        below = np.hypot(
            *np.log(np.divide([first.estimate, second.upper], [first.lower, second.estimate]))
        )
        above = np.hypot(
            *np.log(np.divide([first.upper, second.estimate], [first.estimate, second.lower]))
        )
        if 0 < ratio < np.inf and np.isfinite([below, above]).any():
            below, above = np.nan_to_num(np.exp([below, above]), nan=np.inf, posinf=np.inf)
            return LifeRatio(
                float(ratio), float(ratio / below), float(ratio * above), share, level=level
            )
    return None


def _to_settle(found: Comparison, a: Sample, b: Sample) -> int | None:
    ratio = found.hazard_ratio
    if found.winner is not None or ratio is None or not 1e-3 < abs(np.log(ratio.estimate)) < np.inf:
        return None
    if ratio.upper > 1e3 * ratio.lower:  # Then the ratio seen is no guide to anything.
        return None
    needed = failures_needed(ratio.estimate, level=found.level, share=a.size / (a.size + b.size))
    return needed if needed > a.failures + b.failures else None


def _dissent(found: Comparison) -> list[str]:
    assert found.difference is not None
    assert found.logrank is not None
    if found.winner is None and significant(found.logrank.pvalue, found.level):
        return [
            "One group fails less on the whole, but its mean life is shorter: neither is named."
        ]
    sizes: dict[str, tuple[Interval | None, int]] = {
        "the hazard ratio": (found.hazard_ratio and found.hazard_ratio.inverted(), 1),
        "the gap in mean life": (found.difference, 0),
    }
    if ratio := found.life_ratio:
        lives = "median" if ratio.share == 0.5 else f"B{100 * ratio.share:g}"
        sizes[f"the ratio of the two curves' {lives} lives"] = ratio, 1
    names_by_finding: dict[str, list[str]] = {}
    for name, (size, even) in sizes.items():
        if size is None:
            continue
        favoured = 0 if size.lower > even else 1 if size.upper < even else None
        if favoured is None and found.winner is not None:
            names_by_finding.setdefault("still allow for no difference", []).append(name)
        elif favoured != found.winner:
            finding = "favour one group" if found.winner is None else "favour the other group"
            names_by_finding.setdefault(finding, []).append(name)
    if not names_by_finding:
        return []
    findings = (f"The limits on {' and on '.join(n)} {f}." for f, n in names_by_finding.items())
    return [f"{' '.join(findings)} The verdict uses only its own test."]
