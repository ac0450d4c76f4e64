"""The data sets that a page can draw on: the preloaded ones, and a visitor's own."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import core

from ..wording import words as vocabulary
from ..wording.units import stress_levels
from ..wording.words import Words
from .memory import SHARED, Memory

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
_MOST_PRIVATE_RESULTS = 250
_CODE = re.compile(r"(?i:yes|no|true|false)|-?[\d.,]+|[a-z]")
_NO_NAME = re.compile(r"(?i)(column \d+|group)?")


@dataclass(frozen=True, eq=False)
class LoadedData:
    """A data set, with its names, its words and the memory for results on it."""

    dataset: core.Dataset
    name: str
    label: str
    code: str
    words: Words = vocabulary.UNITS
    memory: Memory = SHARED
    drawn_by: Mapping[str, str] = field(default_factory=dict)
    """For a sample that was drawn from a distribution, the settings that draw it."""
    truths: Mapping[str, core.Lifetime] = field(default_factory=dict)
    """And by each group's code its law, unless that is hidden."""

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
    def reading(self) -> core.Reading:
        """Empty for data that came from no file."""
        return self.dataset.reading or core.Reading()

    @property
    def everyone(self) -> core.Sample:
        return self.memory.remember(self.dataset.pooled)

    @property
    def factors(self) -> list[str]:
        """With the columns that make the groups."""
        known = self.everyone.factor_rows
        return list(known.frame.columns) if known else []

    def fleet(self, code: str) -> tuple[core.Repairs, str]:
        """The histories of a group or of "all", and the Python for them."""
        label = self.groups.get(code, "all")
        return self.memory.remember(_fleet, self.dataset, label), f"{self.code}.repairs[{label!r}]"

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


def _fleet(dataset: core.Dataset, label: str) -> core.Repairs:
    assert dataset.repairs is not None
    return dataset.repairs[label]


@cache
def _preloaded() -> dict[str, LoadedData]:
    return {
        name: LoadedData(
            core.load_dataset(name), name, label, f"core.load_dataset({name!r})", words
        )
        for name, (label, words) in PRELOADED.items()
    }


def on_offer(upload: LoadedData | None = None) -> dict[str, LoadedData]:
    return ({UPLOAD: upload} if upload else {}) | _preloaded()


def read_file(name: str, content: bytes, options: Mapping[str, Any]) -> LoadedData:
    dataset = core.read_lifetimes(content, name, **options)
    return LoadedData(
        dataset, UPLOAD, name, reading_code(name, options), memory=Memory(_MOST_PRIVATE_RESULTS)
    )


def with_unit(loaded: LoadedData, options: Mapping[str, Any]) -> LoadedData:
    return replace(
        loaded,
        dataset=replace(loaded.dataset, unit=options["unit"]),
        code=reading_code(loaded.label, options),
    )


def reading_code(name: str, options: Mapping[str, Any]) -> str:
    arguments = "".join(f", {option}={value!r}" for option, value in options.items())
    return f"core.read_lifetimes(open({name!r}, 'rb').read(), {name!r}{arguments})"
