"""Controls for the two sides of a comparison."""

from dataclasses import dataclass, replace

import streamlit as st

import core
from core.estimation.papers.interval_estimates import IntervalEstimates

from . import controls, sources
from .cache import remember
from .family_picker import pick_family
from .sidebar import Selection
from .subject import Estimator, Source, Subject
from .text import round_figure

_METHODS = {
    "smooth": "With bands",
    "paper": "Equations 4.2 to 4.5",
    "grouped": "Grouped (section 3)",
}
_NO_AGING = Estimator(
    "Fitted exponential",
    lambda sample: core.fit(sample, core.Exponential).model,
    "core.fit({}, core.Exponential).model",
)
_MOST_STEPS = 1000


@dataclass(frozen=True, eq=False)
class Pair:
    sides: tuple[Subject, Subject]
    method: str = "smooth"
    width: float | None = None
    """The width of grouped intervals; None for intervals between failures."""
    failures_only: bool = False
    paper_tables: bool = False

    @property
    def key(self) -> tuple[str, ...]:
        return tuple(side.key for side in self.sides)

    @property
    def labels(self) -> list[str]:
        first, second = (side.label[:60] for side in self.sides)
        return [first, second] if first != second else [f"{first} (first)", f"{second} (second)"]

    @property
    def sources(self) -> tuple[Source, Source] | None:
        """Both samples, if both sides are data."""
        first, second = (side.source for side in self.sides)
        return (first, second) if first and second else None

    def intervals(self, source: Source) -> IntervalEstimates:
        def compute() -> IntervalEstimates:
            if self.width is None:
                return core.interval_estimates(source.sample, paper_tables=self.paper_tables)
            if source.sample.last_time > _MOST_STEPS * self.width > 0:
                raise core.InputError(
                    f"That width makes more than {_MOST_STEPS:,} intervals. Choose a wider one."
                )
            return core.grouped_estimates(source.sample, self.width)

        return remember((source.key, "intervals", self.width, self.paper_tables), compute)

    def intervals_code(self, source: Source) -> str:
        if self.width is None:
            return f"core.interval_estimates({source.code})"
        return f"core.grouped_estimates({source.code}, width={self.width!r})"


def _without_censored(source: Source) -> Source:
    key = f"{source.key}/failures"
    sample = remember((key,), source.sample.failures_only)
    return replace(source, sample=sample, code=f"{source.code}.failures_only()", key=key)


def pick_pair(selection: Selection) -> Pair:
    shelves, subject = sources.shelves(), selection.subject
    groups = {
        f"{name}.{code}": shelf.label
        if len(shelf.groups) == 1
        else label
        if name == selection.shelf
        else f"{shelf.label}: {label}"
        for name, shelf in sorted(shelves.items(), key=lambda item: item[0] != selection.shelf)
        for code, label in shelf.groups.items()
    }
    if selection.shelf is None:
        own, defaults = {"subject": subject.label}, ("subject", "distribution")
    else:
        own = {}
        defaults = (
            f"{selection.shelf}.1",
            f"{selection.shelf}.2" if f"{selection.shelf}.2" in groups else "no_aging",
        )
    first = controls.choice("first", "First", own | groups, defaults[0])
    others = {"distribution": "A distribution"} | (
        {"no_aging": "The first, if it did not age"} if first in groups else {}
    )
    second = controls.choice(
        "second",
        "Second",
        groups | others,
        defaults[1] if defaults[1] in groups | others else "distribution",
    )
    data = {
        code: shelves[code.split(".")[0]].source(code.split(".")[1])
        for code in (first, second)
        if code in groups
    }
    both = first in data and second in data
    failures_only = (
        both
        and any(source.sample.failures < source.sample.size for source in data.values())
        and controls.switch(
            "failures_only",
            "Failures only, as the paper",
            hint="Leaves out the units that had not failed. This biases every estimate.",
        )
    )
    if failures_only:
        data = {code: _without_censored(source) for code, source in data.items()}

    def side(code: str) -> Subject:
        if code in data:
            return Subject.of_sample(data[code], selection.estimator)
        if code == "no_aging":
            return replace(
                Subject.of_sample(data[first], _NO_AGING), label="Exponential fit", source=None
            )
        if code == "distribution":
            with st.expander("The second distribution", expanded=True):
                return pick_family("second", default="gamma")
        return subject

    sides = side(first).viewed_as(subject), side(second).viewed_as(subject)
    if not both:
        return Pair(sides)
    few = all(
        source.sample.failures <= _MOST_STEPS or source.sample.table.time.size <= _MOST_STEPS
        for source in data.values()
    )
    method = controls.choice(
        "method",
        "Estimates",
        {code: label for code, label in _METHODS.items() if few or code != "paper"},
    )
    width: float | None = round_figure(
        max(source.sample.last_time for source in data.values()) / (7 if few else 25)
    )
    if method == "grouped":
        width = controls.number("width", "Interval width", width or 1)
    elif few:
        width = None
    return Pair(sides, method, width, failures_only)
