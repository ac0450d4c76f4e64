"""Controls for the two sides of a comparison."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ParamSpec, TypeVar

import core

from ..analysis.memory import SHARED
from ..analysis.subject import DataSubject, Subject
from ..frame.settings import Settings
from ..wording.text import message, plain, round_figure
from .estimator import fitted
from .family import pick_family

T = TypeVar("T")
P = ParamSpec("P")
_METHODS = {
    "smooth": "With bands",
    "paper": "Equations 4.2 to 4.5",
    "grouped": "Grouped (section 3)",
}
_MOST_STEPS = 1000
UNADJUSTED = "This does not allow for the other factors, which may differ between the groups."


@dataclass(frozen=True)
class Pair:
    sides: tuple[Subject, Subject]
    failures_only: bool = False
    method: str = "smooth"
    width: float | None = None
    """The width of grouped intervals; None for intervals between failures."""
    paper_tables: bool = False

    @property
    def labels(self) -> list[str]:
        first, second = (side.label[:60] for side in self.sides)
        return [first, second] if first != second else [f"{first} (first)", f"{second} (second)"]

    @property
    def sources(self) -> list[DataSubject]:
        """Of the sides that are data."""
        return [side.data for side in self.sides if side.data]

    def remember(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """With a visitor's own data, if either side is of those."""
        memory = next((side.memory for side in self.sides if side.memory is not SHARED), SHARED)
        return memory.remember(function, *args, **kwargs)

    @property
    def groups_with_factors(self) -> list[str]:
        """Their labels, if both sides are groups of one data set that has other factors."""
        loaded, known = self.sides[0].loaded, [source.sample.factor_rows for source in self.sources]
        if (
            len(known) < 2
            or not (known[0] and known[0].in_use)
            or self.sides[1].loaded is not loaded
        ):
            return []
        labels = {loaded.named(label): label for label in loaded.dataset.groups} if loaded else {}
        groups = [labels[side.label] for side in self.sides if side.label in labels]
        return groups if len(set(groups)) == 2 else []

    @property
    def level(self) -> float:
        return self.sides[0].level

    @property
    def comparison(self) -> core.Comparison:
        """Of two samples, as it holds in each way in which their times may have been rounded."""
        first, second = ([each.sample for each in source.readings] for source in self.sources)
        ways = dict.fromkeys(zip(first * len(second), second * len(first), strict=True))
        return core.agreed(self.remember(core.compare_samples, *w, level=self.level) for w in ways)

    def logrank(self, rho: int = 0) -> core.Significance:
        return self.remember(core.logrank, *(source.sample for source in self.sources), rho=rho)

    @property
    def cautions(self) -> list[str]:
        """What every view of the pair must say."""
        if len(self.sources) < 2:
            return []
        cautions = [message(note) for note in self.comparison.caveats]
        if self.sources[0].unit != self.sources[1].unit:
            units = " and ".join(plain(source.unit or "an unknown unit") for source in self.sources)
            cautions.append(
                f"The two sides are measured in {units}, which are treated as one unit here. Only "
                "the aging intensities can be compared without that."
            )
        if any(source.doubtful_step for source in self.sources):
            cautions.append("Until the rounding is settled, only the verdict allows for it.")
        if self.failures_only:
            cautions.append("The unfailed units are left out, which understates both lives.")
        return [*cautions, UNADJUSTED] if self.groups_with_factors else cautions

    @property
    def model_span(self) -> tuple[float, float]:
        """A distribution is drawn over the other side's data, or far enough to show both."""
        if self.sources:
            return 0.0, min(self.sources[0].sample.last_time, self.sides[0].until or math.inf)
        return min(side.span[0] for side in self.sides), max(side.span[1] for side in self.sides)

    def intervals(self, source: DataSubject) -> core.IntervalEstimates:
        sample = source.sample
        if self.width is None:
            return source.remember(core.interval_estimates, sample, paper_tables=self.paper_tables)
        if sample.last_time > _MOST_STEPS * self.width > 0:
            raise core.InputError(
                f"That width makes more than {_MOST_STEPS:,} intervals. Choose a wider one."
            )
        return source.remember(core.grouped_estimates, sample, self.width)

    def intervals_code(self, source: DataSubject) -> str:
        if self.width is None:
            return (
                f"core.interval_estimates({source.sample_code}, paper_tables={self.paper_tables})"
            )
        return f"core.grouped_estimates({source.sample_code}, width={self.width!r})"


def _groups(subject: Subject) -> dict[str, str]:
    """Every group of every data set, by its code in links, with the subject's own first."""
    own, groups = subject.loaded.name if subject.loaded else None, {}
    for name, loaded in sorted(subject.on_offer.items(), key=lambda item: item[0] != own):
        for code, label in loaded.groups.items():
            if len(loaded.groups) == 1:
                label = loaded.label
            else:
                label = f"{f'{loaded.label}: ' * (name != own)}{loaded.named(label)}"
            groups[f"{name}.{code}"] = label
    return groups


def _pick_codes(subject: Subject, settings: Settings) -> tuple[str, str]:
    groups = _groups(subject)
    if subject.loaded:
        first = settings.choice("first", "First", groups)
        default = f"{subject.loaded.name}.2" if len(subject.loaded.groups) > 1 else "no_aging"
    else:
        first = settings.choice("first", "First", {"subject": subject.label} | groups)
        default = "distribution"
    options = groups | {"distribution": "A distribution"}
    if first in groups:
        options["no_aging"] = "The first, if it did not age"
    return first, settings.choice("second", "Second", options, default)


def both_are_data(subject: Subject, settings: Settings) -> bool:
    return all("." in code for code in _pick_codes(subject, settings))


def pick_pair(subject: Subject, settings: Settings) -> Pair:
    codes = _pick_codes(subject, settings)
    parts = {code: code.split(".") for code in codes if "." in code}
    data = {c: subject.group(subject.on_offer[name], group) for c, (name, group) in parts.items()}
    censored = any(source.sample.failures < source.sample.size for source in data.values())
    hint = "Leaves out the units that had not failed. This biases every estimate."
    failures_only = False
    if censored and all(code in data for code in codes):
        failures_only = settings.switch("failures_only", "Failures only, as the paper", hint=hint)
    if failures_only:
        data = {code: each.derived("failures_only") for code, each in data.items()}

    def side(code: str) -> Subject:
        if code in data:
            return data[code]
        if code == "no_aging":
            constant = data[codes[0]].estimated_by(fitted(core.Exponential))
            return constant.as_model("Exponential fit")
        if code == "distribution":
            second = pick_family(settings, "second", default="gamma")
            return replace(second, until=subject.until, level=subject.level)
        return subject

    return Pair((side(codes[0]), side(codes[1])), failures_only)


def pick_method(pair: Pair, settings: Settings) -> Pair:
    """The paper's estimates are offered where they exist: for two samples of exact times."""
    samples = [source.sample for source in pair.sources]
    if len(samples) < 2 or not all(sample.exact for sample in samples):
        return pair
    few = all(min(s.failures, s.table.time.size) <= _MOST_STEPS for s in samples)
    method = settings.choice(
        "method", "Estimates", {c: n for c, n in _METHODS.items() if few or c != "paper"}
    )
    width = round_figure(max(sample.last_time for sample in samples) / (7 if few else 25)) or 1
    if method == "grouped":
        return replace(pair, method=method, width=settings.number("width", "Interval width", width))
    return replace(pair, method=method, width=None if few else width)
