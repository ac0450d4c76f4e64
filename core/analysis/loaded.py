"""A data set under study: its names, its words, and the memory of results on it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from ..caching import cached_property
from ..estimation.batches import BatchScatter, batch_scatter
from ..inference.factors.choice import choose_factors
from ..models.lifetime import Lifetime
from ..reading.choices import Reading
from ..reading.datasets import Dataset
from ..reading.stresses import Stress
from ..samples.repairs import Repairs
from ..samples.sample import Sample
from ..wording import words as vocabulary
from ..wording.kinds import kind_of, shows_equipment_with_an_age
from ..wording.text import counted
from ..wording.units import stress_levels
from ..wording.words import KINDS, Words, in_own_words
from .memory import Memory

UPLOAD, DRAWN = "upload", "sample"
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
    "circuits": ("Integrated circuits", vocabulary.UNITS),
    "rotterdam": ("Rotterdam breast cancer", vocabulary.PATIENTS),
    "capacitor": ("Glass capacitors", vocabulary.UNITS),
    "valve_seats": ("Valve seats", vocabulary.UNITS),
}
_CODE = re.compile(r"(?i:yes|no|true|false)|-?[\d.,]+|[a-z]")
_NO_NAME = re.compile(r"(?i)(column \d+|group)?")


@dataclass(frozen=True, eq=False)
class LoadedData:
    """A data set, with its names, its words and the memory for results on it."""

    dataset: Dataset
    name: str
    """Its name in links."""
    label: str
    code: str
    """A Python expression for it."""
    words: Words = vocabulary.UNITS
    memory: Memory = field(default_factory=Memory)
    drawn_by: Mapping[str, str] = field(default_factory=dict)
    """For a sample that was drawn from a distribution, the settings that draw it."""
    truths: Mapping[str, Lifetime] = field(default_factory=dict)
    """And by each group's code its law, unless that is hidden."""
    kind_is_stated: bool = False
    """Whether the user has said what the lives are of."""

    @classmethod
    def of(cls, dataset: Dataset, code: str = "", memory: Memory | None = None) -> Self:
        """Give a data set the words that fit it."""
        own = dataset.source, KINDS[kind_of(dataset.source, dataset)][1]
        label, words = PRELOADED.get(dataset.name, own)
        words = in_own_words(words, dataset.reading.given if dataset.reading else {})
        return cls(dataset, dataset.name or UPLOAD, label, code, words, memory or Memory())

    def of_kind(self, kind: str) -> Self:
        """Return it with the words of one of `KINDS`, except for those that the user wrote."""
        words = in_own_words(KINDS[kind][1], self.reading.given)
        return replace(self, words=words, kind_is_stated=True)

    def unconfirmed(self, names: Iterable[str], picked: object) -> list[str]:
        """Return those factors that may have been measured later. Picking a factor confirms it."""
        return [name for name in names if picked is None and name in self.reading.unconfirmed]

    @property
    def counts(self) -> str:
        """How many units and failures there are, in words."""
        words, sample = self.words, self.everyone
        if self.first_failures:
            fleet = self.fleet("all")
            return f"{words.count(fleet.size)}, with {counted(fleet.time.size, words.repair)}"
        if exposures := self.dataset.exposures:
            failures = int(sum(each.failures.sum() for each in exposures.values()))
            return f"{counted(sample.size, 'row')}, with {counted(failures, words.failure)}"
        return f"{words.count(sample.size)}, of which {sample.failures:,} {words.failed}"

    @property
    def is_equipment(self) -> bool:
        """Whether that is sure enough for advice that nobody asked for."""
        shown = self.kind_is_stated or shows_equipment_with_an_age(self.label, self.dataset)
        return self.words.equipment and shown

    @property
    def not_picked(self) -> dict[str, str]:
        """The factors that are in no model unless asked for, each with the rest of a sentence."""
        known = self.everyone.factor_rows
        if known is None or not self.reading.factors:
            return dict(known.set_aside) if known else {}
        reasons = self.memory.keep(choose_factors, self.everyone).reasons
        return {name: why for name, why in reasons.items() if name not in self.dataset.grouped_by}

    @property
    def groups(self) -> dict[str, str]:
        """Groups go by number, so that a link holds none of a visitor's words."""
        return {str(number): label for number, label in enumerate(self.dataset.groups, 1)}

    def named(self, label: str) -> str:
        """A group that is only a code takes its column's name, and a stress takes its unit."""
        stresses, columns = self.dataset.stresses, self.dataset.grouped_by
        if stresses and label in stresses[0].levels:
            return stress_levels(stresses, tuple(each.levels[label] for each in stresses))
        if not (_CODE.fullmatch(label) or set(self.dataset.groups) in ({"F", "M"}, {"N", "Y"})):
            return label
        if len(columns) != 1 or _NO_NAME.fullmatch(columns[0]):
            return f"Group {label}"
        return f"{columns[0]} = {label}"

    @property
    def reading(self) -> Reading:
        """Empty for data that came from no file."""
        return self.dataset.reading or Reading()

    @property
    def everyone(self) -> Sample:
        return self.dataset.pooled()

    @property
    def factors(self) -> list[str]:
        """With the columns that make the groups."""
        known = self.everyone.factor_rows
        return list(known.frame.columns) if known else []

    def fleet(self, code: str) -> Repairs:
        """Return the histories of a group or of "all"."""
        assert self.dataset.repairs is not None
        return self.dataset.repairs[self.groups.get(code, "all")]

    @property
    def fleets(self) -> dict[str, str]:
        """The names of the groups that have histories of repair, by their codes."""
        known = self.dataset.repairs or {}
        return {code: self.named(label) for code, label in self.groups.items() if label in known}

    @property
    def other_factors(self) -> list[str]:
        """Those in use beside the groups, and columns that cross, unless they are stresses."""
        known, own = self.everyone.factor_rows, self.dataset.groups["all"].factor_rows
        crossed, stresses = len(self.dataset.grouped_by) > 1, [s.column for s in self.stresses]
        in_use = [name for name in (known.in_use if known else []) if name not in stresses]
        return [name for name in in_use if crossed or (own and name in own.frame)]

    @property
    def stresses(self) -> tuple[Stress, ...]:
        return self.dataset.all_stresses

    @property
    def design(self) -> str | None:
        """The one column that makes the groups, if there is one and it is no stress."""
        grouped = len(self.groups) > 1 and len(self.dataset.grouped_by) < 2
        return self.dataset.design if grouped and not self.dataset.stresses else None

    @property
    def relations(self) -> dict[str, str] | None:
        """The usual relation of each stress that can have it; None if there is no such stress."""
        usual = {each.column: each.as_fitted(each.usual_relation) for each in self.stresses}
        possible = [each.column for each in self.stresses if each.scale or each.lowest > 0]
        return {name: usual[name] for name in possible} or None

    @cached_property
    def batches(self) -> BatchScatter | None:
        """How much the batches differ within the groups, if there are batches."""
        if self.everyone.batch_rows is None:
            return None
        sizes = [sample.time.size for sample in self.dataset.groups.values()]
        return batch_scatter(self.everyone, np.repeat(np.arange(len(sizes)), sizes))

    @property
    def batches_may_differ(self) -> bool:
        if self.batches is None:
            return False
        # First failures say too little of how batches differ in their repairs.
        return self.batches.may_differ or bool(self.dataset.repairs)

    @property
    def factor_codes(self) -> dict[str, str]:
        """Factors go by number too."""
        return {str(number): name for number, name in enumerate(self.factors, 1)}

    @property
    def factor_cells(self) -> int:
        known = (sample.factor_rows for sample in self.dataset.groups.values())
        return sum(each.frame.size for each in known if each)

    @property
    def first_failures(self) -> bool:
        """Whether its groups hold only the first failures of its histories, and not every gap."""
        reading = self.dataset.reading
        return bool(self.dataset.repairs) and (
            not reading or reading.used.get("repeats") == "first"
        )

    @property
    def rows(self) -> int:
        repairs = sum(each.time.size for each in (self.dataset.repairs or {}).values())
        return repairs + sum(sample.time.size for sample in self.dataset.groups.values())
