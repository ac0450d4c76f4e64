"""A data set: one table of units, with a role for each column."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..caching import cached_property
from ..checks import InputError, in_words
from ..samples.exposures import Exposures
from ..samples.factors import Factors
from ..samples.groups import EVERYONE, NO_GROUP, Fleets, Groups, label_of_group, values_in_labels
from ..samples.repairs import Repairs
from ..samples.sample import LIFE_COLUMNS, Sample, beside, pooled
from .choices import Reading
from .conditions import Condition, describe_choice, narrowed, rows_that_meet
from .decode.frames import frame_columns
from .decode.grid import is_missing
from .options import Choices
from .profiles import Profile
from .stresses import Stress, find_stress, stress_in_rows

MOST_WITHOUT_STRESS = 0.1
"""The share of the units up to which a word in a column of stress means that it is not known."""


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """One table of units, in groups, with where it comes from.

    Attributes
    ----------
    groups : dict
        A `Sample` for each label. "all" always gives every unit.
    unit, source : str
    reading : Reading or None
        How a file was understood.
    grouped_by : tuple of str
        The columns that make the groups, if they have names.
    repairs : dict or None
        Where units fail repeatedly, their histories by group. `groups` then has first failures.
    name : str
        That of a preloaded set, and otherwise empty.
    exposures : dict or None
        Where failures were only counted, each group's `.failures` and `.time`. `groups` then says
        whether each row had any failure.
    """

    groups: dict[str, Sample]
    unit: str
    source: str
    reading: Reading | None = None
    grouped_by: tuple[str, ...] = ()
    repairs: dict[str, Repairs] | None = None
    name: str = ""
    exposures: dict[str, Exposures] | None = None
    _read: "Callable[[dict[str, Any]], Dataset] | None" = field(default=None, kw_only=True)
    """Reads its file again, with other options."""

    def __post_init__(self) -> None:
        if not isinstance(self.groups, Groups):
            values = values_in_labels(self.groups, self.grouped_by)
            object.__setattr__(self, "groups", Groups(self.groups, values))
        if self.repairs and not isinstance(self.repairs, Fleets):
            fleets = {label_of_group(k, self.repairs): v for k, v in self.repairs.items()}
            object.__setattr__(self, "repairs", Fleets(fleets))

    def __repr__(self) -> str:
        units, count = sum(sample.size for sample in self.groups.values()), len(self.groups)
        return f"<Dataset of {units} units in {count} group{'s' if count > 1 else ''}>"

    def to_frame(self) -> pd.DataFrame:
        """Return the table: each row's group, life and mode, and then its factors and its batch.

        For units that are repaired these are their first failures. `.repairs["all"].to_frame()`
        has the histories.
        """
        frame = self.pooled().to_frame()
        if "group" in frame and len(self._levels) == 1 and self.design == "group":
            del frame["group"]
        sizes = [sample.time.size for sample in self.groups.values()]
        labels = pd.DataFrame({"group": np.repeat(np.array(list(self.groups), object), sizes)})
        return beside(labels, frame)

    def where(self, *conditions: str) -> "Dataset":
        """Return the data set of the rows that meet every condition, such as "Product=A".

        A condition is a column, one of = != < <= > >=, and a label, a number or a date. It is
        parsed and never run. Several with = on one column, in one call, are alternatives. Data
        from a file are read again, so edits of `groups` are not kept.
        """
        if not conditions:
            return self
        if self._read and self.reading:
            earlier = Choices(**self.reading.given).where
            together = narrowed(earlier, conditions, self.reading.columns)
            chosen = self._read(self.reading.given | {"where": together})
            return replace(chosen, unit=self.unit, source=self.source)
        if self.repairs:
            raise InputError("These histories came from no table. Choose rows with read_frame.")
        frame, before = self.to_frame(), self.reading.rows_chosen if self.reading else ""
        profiles = [Profile(column) for column in frame_columns(frame)]
        parsed = [Condition.parse(each, list(frame.columns)) for each in conditions]
        kept, remarks = rows_that_meet(parsed, profiles, Choices(decimal="."))
        ends = np.cumsum([sample.time.size for sample in self.groups.values()])
        parts = zip(self.groups.items(), np.split(kept, ends[:-1]), strict=True)
        samples = {label: sample.take(own) for (label, sample), own in parts if own.any()}
        assert isinstance(self.groups, Groups)
        said = describe_choice(parsed, [], int(kept.sum()), kept.size)
        reading = Reading(notes=remarks, rows_chosen=f"{before} {said}".strip())
        return replace(self, groups=Groups(samples, self.groups.column_values), reading=reading)

    @property
    def roles(self) -> dict[str, str]:
        """Each column's role: group, life, mode, batch, stress, factor or set aside."""
        everyone = self.pooled()
        roles = {"group": "group"} | dict.fromkeys(LIFE_COLUMNS, "life")
        if everyone.mode_rows:
            roles["mode"] = "mode"
        if everyone.batch_rows:
            roles["batch"] = "batch"
        factors, stresses = everyone.factor_rows, [each.column for each in self.all_stresses]
        for place, name in enumerate(factors.frame if factors else ()):
            role = "set aside" if factors and name in factors.set_aside else "factor"
            if place < len(self._levels) and len(self.groups) > 1:
                role = "group"
            if name in stresses:
                role = "stress"
            roles[f"{name} (factor)" if name in roles else str(name)] = role
        return {name: roles.get(name, "factor") for name in self.to_frame().columns}

    @property
    def _levels(self) -> Mapping[str, Mapping[str, str]]:
        """For each column that makes the groups, its value in each group."""
        assert isinstance(self.groups, Groups)
        by_label = {", ".join(self.grouped_by): {label: str(label) for label in self.groups}}
        return {
            column: {label: texts.get(label, NO_GROUP) for label in self.groups}
            for column, texts in (self.groups.column_values or by_label).items()
        }

    @cached_property
    def stresses(self) -> tuple[Stress, ...]:
        """If the groups are the levels of one stress, or the combinations of several.

        A group that lacks the value of any of them is in the `.levels` of none.
        """
        scale = self.reading.used.get("temperature") if self.reading else None
        known = [set(self._groups_with_a_value(name)) for name in self._levels]
        complete = [label for label in self.groups if all(label in each for each in known)]
        found = [self._stress_in(name, complete, scale) for name in self._levels]
        return tuple(filter(None, found)) if all(found) else ()

    def _groups_with_a_value(self, column: str) -> list[str]:
        """Leave out the blanks, and a few units with a word such as "TBD" in place of a number."""
        texts = self._levels[column]
        worded = {label for label, text in texts.items() if not re.search("[0-9]", text)}
        sizes = {label: sample.size for label, sample in self.groups.items()}
        if sum(sizes[label] for label in worded) > MOST_WITHOUT_STRESS * sum(sizes.values()):
            worded = {label for label in worded if _is_blank(texts[label])}
        return [label for label in texts if label not in worded]

    def _stress_in(self, column: str, groups: list[str], scale: str | None = None) -> Stress | None:
        texts = {label: self._levels[column][label] for label in groups}
        categorical = self.reading is not None and column in self.reading.categorical
        if self._stated_stresses and column not in self._stated_stresses:
            return None
        stated = column in self._stated_stresses
        return find_stress(texts, column, scale, must_be_named=categorical, stated=stated)

    @property
    def _stated_stresses(self) -> list[str]:
        stated = (self.reading.used.get("stress") if self.reading else None) or []
        return [stated] if isinstance(stated, str) else list(stated)

    @cached_property
    def all_stresses(self) -> tuple[Stress, ...]:
        """Every stress of the test, whether it makes the groups or is a factor beside them."""
        if self.stresses and len(self.stresses) >= len(self._stated_stresses):
            return self.stresses
        scale = self.reading.used.get("temperature") if self.reading else None
        factors, found = self.pooled().factor_rows, []
        for name in self._stated_stresses or self._levels:
            if name in self._levels:
                found.append(self._stress_in(name, self._groups_with_a_value(name), scale))
            elif factors and name in factors.frame:
                found.append(stress_in_rows(name, factors.frame[name].to_numpy(float), scale))
        return tuple(filter(None, found))

    @property
    def stress(self) -> Stress | None:
        """If the groups are the levels of one stress."""
        return self.stresses[0] if len(self.stresses) == 1 else None

    @property
    def design(self) -> str:
        """The name of the factor that tells the groups apart in `pair`."""
        name = next(iter(self._levels)) if len(self._levels) == 1 else ""
        return name or "group"

    def pooled(self) -> Sample:
        """All groups as one sample. The columns that made the groups become its first factors."""
        return self._pooled

    @cached_property
    def _pooled(self) -> Sample:
        columns: dict[str, Any] = {}
        for name, texts in self._levels.items() if len(self.groups) > 1 else ():
            stress = self._stress_in(name, self._groups_with_a_value(name))
            levels = list(dict.fromkeys(each for each in texts.values() if each != NO_GROUP))
            known = [each if each != NO_GROUP else None for each in texts.values()]
            values: Any = pd.Categorical(known, levels)
            if stress:
                values = np.array([stress.levels.get(label, np.nan) for label in texts])
            columns[name or (stress.name if stress else "group")] = values
        return self._joined(list(self.groups), columns, keep=False)

    def pair(self, first: str, second: str) -> Sample:
        """Two of the groups as one sample, for `compare_adjusted` on the factor `design`."""
        renamed = {EVERYONE: label_of_group(EVERYONE, [EVERYONE, ""])}
        first, second = (renamed.get(each, each) for each in (first, second))
        if first == second or not {first, second} <= self.groups.keys():
            raise InputError(f"Name two different groups of {in_words(self.groups)}.")
        labels = [first, second]
        return self._joined(labels, {self.design: pd.Categorical(labels, labels)}, keep=True)

    def _joined(self, labels: list[str], columns: dict[str, Any], *, keep: bool) -> Sample:
        """With factors that have one value in each group."""
        samples = [self.groups[label] for label in labels]
        everyone = self.groups[EVERYONE] if labels == list(self.groups) else pooled(samples)
        if not columns:
            return everyone
        group = np.repeat(np.arange(len(labels)), [sample.time.size for sample in samples])
        frame = pd.DataFrame({name: values[group] for name, values in columns.items()})
        own = everyone.factor_rows or Factors(frame.iloc[:, :0])
        named = None if keep or not self.reading else self.reading.used.get("factors")
        unnamed = [name for name in columns if named is not None and name not in named]
        set_aside = {**own.set_aside, **dict.fromkeys(unnamed, "is not among the factors named")}
        others = own.frame.drop(columns=list(columns), errors="ignore")
        return everyone.with_factors(
            Factors(pd.concat([frame, others], axis=1), set_aside, own.wanted)
        )


def _is_blank(text: str) -> bool:
    """Return whether a group's text is a missing value. "None" may be a level, as of a dose."""
    return text == NO_GROUP or (is_missing(text) and text.lower() != "none")
