"""Which of two samples lasts longer, by how much, and whether one ages faster."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..checks import InputError, fraction
from ..estimation.limits import Ratio
from ..numerics.logs import quiet
from ..samples.sample import Sample, require_sample
from .difference import Difference, difference_of
from .hazard_ratio import Cox, ProportionalHazards
from .interval_ratio import SharedBaseline
from .leads import Lead, survival_leads
from .logrank import failures_needed
from .risk_sets import RiskSets
from .significance import Significance
from .verdict import Group, Verdict, common_ages

_TYPICAL_SHARES = (0.5, 0.25, 0.1, 0.01, 0.001)


@dataclass(frozen=True)
class LifeRatio(Ratio):
    share: float = 0.5
    """The share failed at the two lives: 0.5 for medians, 0.1 for B10 lives."""


@dataclass(frozen=True, repr=False)
class Comparison:
    """Each size is the first sample's against the second's, and None if the data give none."""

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
    trend: Significance | None = None
    """Of the hazard ratio: positive if it rises with age."""
    failures_to_settle: int | None = None
    """Without a winner: about how many failures would show a hazard ratio as large as this one."""
    level: float = 0.95
    dissent: list[str] = field(default_factory=list)
    """A sentence wherever a size or its limits seem to say otherwise than the verdict."""

    def __repr__(self) -> str:
        verdicts = {0: "the first lasts longer", 1: "the second lasts longer", None: "cannot tell"}
        text = f"Comparison to {self.horizon:.4g}: {verdicts[self.winner]}"
        if ratio := self.hazard_ratio:
            text += f", hazard ratio {ratio.estimate:.3g} ({ratio.lower:.3g} to {ratio.upper:.3g})"
        return f"<{text}>"

    @property
    def winner(self) -> int | None:
        """0 or 1 for the sample that lasts longer; None if the data cannot tell."""
        if self.difference is None or self.pvalue >= 1 - self.level:
            return None
        return int(self.difference.estimate < 0)

    @property
    def ages_faster(self) -> int | None:
        """0 or 1 for the sample whose hazard grows against the other's; None if neither clearly."""
        if self.trend is None or self.trend.pvalue >= 1 - self.level:
            return None
        return int(self.trend.statistic < 0)

    @property
    def crossing(self) -> bool:
        """Whether each sample has a stretch in the lead."""
        return len({lead.leader for lead in self.leads}) == 2


@quiet
def compare_samples(a: Sample, b: Sample, *, level: float = 0.95, seed: int = 0) -> Comparison:
    """The verdict on two designs, and its size.

    A design wins if the log-rank test, with an exact mid-p, finds that it fails less, and its mean
    life is also the longer, up to the last age at which both curves are known.

    Parameters
    ----------
    a, b : Sample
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
    >>> from ..reading.datasets import load_dataset
    >>> compare_samples(*load_dataset("gehan").groups.values())
    <Comparison to 35: the first lasts longer, hazard ratio 0.208 (0.088 to 0.452)>
    """
    first, second = Group(require_sample(a, "a")), Group(require_sample(b, "b"))
    level, (start, horizon) = fraction("level", level), common_ages([first, second])
    try:
        verdict = Verdict.of(first, second)
    except InputError as error:
        return Comparison(horizon, None, [], [str(error)], level=level)
    notes, compared = [], (a, b)
    if start > 0:
        notes.append(
            f"Units entered late, and both groups have enough at risk only from age {start:.4g}. "
            "Their mean lives are those of units that have reached that age."
        )
        if a.exact and b.exact:
            compared = a.from_age(start), b.from_age(start)
    model = _proportional_hazards(a, b)
    found = Comparison(
        horizon,
        difference_of(first, second, start, horizon, level),
        survival_leads(*compared, seed=seed),
        notes,
        start,
        verdict.pvalue,
        verdict.test,
        model.ratio(level) if model else None,
        _life_ratio(*((first, second) if start == 0 else map(Group, compared)), level=level),
        model.trend() if model else None,
        level=level,
    )
    dissent = _dissent(found)
    return replace(
        found, notes=notes + dissent, dissent=dissent, failures_to_settle=_to_settle(found, a, b)
    )


def _proportional_hazards(a: Sample, b: Sample) -> ProportionalHazards | None:
    if a.exact and b.exact:
        sets = RiskSets.of(a, b)
        return Cox(sets) if sets.time.size else None
    with suppress(InputError):
        return SharedBaseline(a, b)
    return None


def _life_ratio(a: Group, b: Group, *, level: float) -> LifeRatio | None:
    """The two lives' own limits, combined on the log scale (Zou and Donner, 2008)."""
    if a.curve.sample.first_entry != b.curve.sample.first_entry:
        return None
    for share in _TYPICAL_SHARES:
        lives = [each.curve.life(share, level=level) for each in (a, b)]
        logs = np.log([[life.estimate, life.lower, life.upper] for life in lives])
        if np.isfinite(logs[:, 0]).all():
            margins = np.abs(logs[:, 1:] - logs[:, :1])
            below, above = np.hypot(margins[0], margins[1, ::-1])
            if not np.isfinite([below, above]).any():
                continue
            changes = np.nan_to_num([0, below, above], nan=np.inf, posinf=np.inf) * [0, -1, 1]
            estimate, lower, upper = np.exp(logs[0, 0] - logs[1, 0] + changes).tolist()
            return LifeRatio(estimate, lower, upper, level, share)
    return None


def _to_settle(found: Comparison, a: Sample, b: Sample) -> int | None:
    ratio = found.hazard_ratio
    if found.winner is not None or ratio is None or not 1e-3 < abs(np.log(ratio.estimate)) < np.inf:
        return None
    needed = failures_needed(ratio.estimate, level=found.level, share=a.size / (a.size + b.size))
    return needed if needed > a.failures + b.failures else None


def _dissent(found: Comparison) -> list[str]:
    assert found.difference is not None
    assert found.logrank is not None
    if found.winner is None and found.logrank.pvalue < 1 - found.level:
        return [
            "The log-rank test finds that one group fails less, but its mean life is not the "
            "longer. So neither is named."
        ]
    sizes = {
        "the hazard ratio": (found.hazard_ratio and found.hazard_ratio.inverted(), 1),
        "the gap in mean life": (found.difference, 0),
        "the ratio of lives": (found.life_ratio, 1),
    }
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
    return [
        f"{' '.join(findings)} The verdict goes by the log-rank test, which is fixed beforehand."
    ]
