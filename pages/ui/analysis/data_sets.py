"""The data sets that a page can draw on: the preloaded ones, and a visitor's own."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeVar

import core

from ..wording import words as vocabulary
from ..wording.words import Words
from .memory import SHARED, Memory

T = TypeVar("T")
UPLOAD = "upload"
PRELOADED = {
    "leukemia": ("Leukemia patients", vocabulary.PATIENTS),
    "glass_fiber": ("Glass fiber strength", vocabulary.FIBERS),
    "deadbolt": ("Deadbolt locks", vocabulary.UNITS),
    "aarset": ("Aarset's devices", vocabulary.UNITS),
    "gehan": ("Gehan's remissions", vocabulary.REMISSIONS),
    "genfan": ("Generator fans", vocabulary.UNITS),
    "turbine": ("Turbine wheels", vocabulary.UNITS),
    "cosmesis": ("Breast cosmesis", vocabulary.RETRACTIONS),
    "hoel": ("Hoel's mice", vocabulary.MICE),
    "fluid": ("Insulating fluid", vocabulary.UNITS),
}
_MOST_PRIVATE_RESULTS = 250
MOST_WORK = 22_000_000
"""The values of integrands that one view may take: about half a second of computing."""


@dataclass(frozen=True, eq=False)
class Source:
    """A sample, with what the pages need to name it, remember its results and write its code."""

    sample: core.Sample
    label: str
    code: str
    """A Python expression for the sample."""
    key: str
    unit: str = ""
    words: Words = vocabulary.UNITS
    memory: Memory = SHARED
    doubtful_step: float | None = None
    all_modes: "Source | None" = None
    """The sample that this is one failure mode of, if it is."""

    def remember(self, name: object, compute: Callable[[], T]) -> T:
        return self.memory.remember((self.key, name), compute)

    def derived(self, code: str, make: Callable[[], core.Sample]) -> "Source":
        """`code` is what turns this sample's expression into the other's."""
        sample = self.remember(code, make)
        return replace(self, sample=sample, code=self.code + code, key=self.key + code)

    def of_mode(self, mode: str) -> "Source":
        return replace(
            self.derived(f".modes[{mode!r}]", lambda: self.sample.modes[mode]),
            label=mode,
            all_modes=self,
        )

    @property
    def modes(self) -> dict[str, str]:
        """Those that this sample has, by their codes in the URL."""
        rows = self.sample.mode_rows
        if rows is None:
            return {}
        present = self.remember("modes", lambda: set(rows.places[self.sample.count > 0].tolist()))
        return {str(at + 1): label for at, label in enumerate(rows.labels) if at in present}

    @property
    def readings(self) -> list["Source"]:
        """Itself; and while it is not known how its times were rounded, each way that they may
        have been. A verdict must hold in all of them."""
        step = self.doubtful_step

        def rounded(recorded: str, step: float) -> Source:
            code = f".rounded({step!r}, {recorded!r})"
            return replace(
                self.derived(code, lambda: self.sample.rounded(step, recorded)), doubtful_step=None
            )

        return (
            [self]
            if step is None
            else [self, *(rounded(way, step) for way in ("end", "start", "nearest"))]
        )

    @property
    def most_work(self) -> float:
        """It is worked through once for each reading. An upload may be large, and no link leads to
        it, so it gets twice as much."""
        return MOST_WORK * len(self.readings) * (1 if self.memory is SHARED else 2)

    @property
    def curve(self) -> core.KaplanMeier:
        return self.remember("kaplan_meier", lambda: core.kaplan_meier(self.sample))

    @property
    def ranking(self) -> core.Ranking:
        return self.remember("ranking", lambda: core.rank_fits(self.sample))

    def evidence(self) -> core.AgingEvidence:
        """The headline and the first eight classes, which is all that most views need."""
        return self.remember("evidence", lambda: self._agreed(None, brief=True))

    def full_evidence(
        self, weight: core.Weight | None = None, name: str = ""
    ) -> core.AgingEvidence:
        """`name` tells the weight apart from others."""
        return self.remember(("full evidence", name), lambda: self._agreed(weight, brief=False))

    def _agreed(self, weight: core.Weight | None, *, brief: bool) -> core.AgingEvidence:
        # Only a weight can make this work unbounded, and a view may need it for many samples.
        with core.work_limit(self.most_work if weight else math.inf):
            first, *others = (
                core.aging_evidence(each.sample, weight, brief=brief) for each in self.readings
            )
        return first.agreed_with(others) if others else first


@dataclass(frozen=True, eq=False)
class Shelf:
    """A data set, and its groups by their codes in the URL."""

    dataset: core.Dataset
    name: str
    label: str
    code: str
    words: Words = vocabulary.UNITS
    memory: Memory = SHARED

    @property
    def groups(self) -> dict[str, str]:
        """Groups go by number, so that a link holds none of a visitor's words."""
        return {str(number): label for number, label in enumerate(self.dataset.groups, 1)}

    def source(self, group: str) -> Source:
        """One of `groups`, or "all"."""
        dataset, key = self.dataset, f"{self.name}/{group}"
        if group == "all" or len(dataset.groups) == 1:
            sample = self.memory.remember((key,), dataset.pooled)
            label, code = self.label, f"{self.code}.pooled()"
        else:
            label = self.groups[group]
            sample, code = dataset.groups[label], f"{self.code}.groups[{label!r}]"
        step = dataset.reading.doubtful_step if dataset.reading else None
        return Source(sample, label, code, key, dataset.unit, self.words, self.memory, step)

    @property
    def rows(self) -> int:
        return sum(sample.time.size for sample in self.dataset.groups.values())

    @property
    def sources(self) -> list[Source]:
        return [self.source(group) for group in self.groups]


@cache
def _preloaded() -> dict[str, Shelf]:
    return {
        name: Shelf(core.load_dataset(name), name, label, f"core.load_dataset({name!r})", words)
        for name, (label, words) in PRELOADED.items()
    }


def shelves(upload: Shelf | None = None) -> dict[str, Shelf]:
    return ({UPLOAD: upload} if upload else {}) | _preloaded()


def read_file(name: str, content: bytes, options: Mapping[str, Any]) -> Shelf:
    dataset = core.read_lifetimes(content, name, **options)
    return Shelf(
        dataset, UPLOAD, name, _reading_code(name, options), memory=Memory(_MOST_PRIVATE_RESULTS)
    )


def with_unit(shelf: Shelf, options: Mapping[str, Any]) -> Shelf:
    return replace(
        shelf,
        dataset=replace(shelf.dataset, unit=options["unit"]),
        code=_reading_code(shelf.label, options),
    )


def _reading_code(name: str, options: Mapping[str, Any]) -> str:
    arguments = "".join(f", {option}={value!r}" for option, value in options.items())
    return f"core.read_lifetimes(open({name!r}, 'rb').read(), {name!r}{arguments})"
