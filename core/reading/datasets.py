"""Named groups of samples, and the sets that ship with the project."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..caching import cached_property
from ..checks import InputError, in_words
from ..samples.factors import Factors
from ..samples.repairs import Repairs, pooled_repairs
from ..samples.sample import Sample, pooled
from .choices import Reading
from .decode.grid import is_missing
from .stresses import Stress, find_stress

SINGLE_GROUP, NO_GROUP = "all", "(no group)"
MOST_WITHOUT_STRESS = 0.1
"""The share of the units up to which a word in a column of stress means that it is not known."""
_FOLDER = Path(__file__).parents[2] / "data"


class Groups(dict[str, Sample]):
    """In which "all" gives every unit, also if the reader has found groups."""

    def __missing__(self, label: str) -> Sample:
        if label != SINGLE_GROUP:
            raise KeyError(label)
        return pooled(list(self.values()))


class Fleets(dict[str, Repairs]):
    """In which "all" gives every system."""

    def __missing__(self, label: str) -> Repairs:
        if label != SINGLE_GROUP:
            raise KeyError(label)
        return pooled_repairs(self)


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """Samples by group, with where they come from.

    Attributes
    ----------
    groups : dict
        A `Sample` for each label. Without groups, the one label is "all".
    unit, source : str
    reading : Reading or None
        How a file was understood.
    grouped_by : tuple of str
        The columns that make the groups, if they have names.
    repairs : dict or None
        Where units fail repeatedly, their histories by group. `groups` then has first failures.
    """

    groups: dict[str, Sample]
    unit: str
    source: str
    reading: Reading | None = None
    """For a user's file, how it was read."""
    grouped_by: tuple[str, ...] = ()
    repairs: dict[str, Repairs] | None = None

    def __repr__(self) -> str:
        units, count = sum(sample.size for sample in self.groups.values()), len(self.groups)
        return f"<Dataset of {units} units in {count} group{'s' if count > 1 else ''}>"

    def to_frame(self) -> pd.DataFrame:
        """The rows of all the groups."""
        frames = {label: sample.to_frame() for label, sample in self.groups.items()}
        return pd.concat(frames, names=["group"]).reset_index(0).reset_index(drop=True)

    @cached_property
    def _levels(self) -> dict[str, dict[str, str]]:
        """For each column that makes the groups, its text in each group."""
        if len(names := self.grouped_by) > 1:
            pattern = ", ".join(f"{re.escape(name)} (.*)" for name in names)
            found = {
                label: match for label in self.groups if (match := re.fullmatch(pattern, label))
            }
            if len(found) == len(self.groups):
                return {n: {k: m[at] for k, m in found.items()} for at, n in enumerate(names, 1)}
        return {", ".join(names): {label: label for label in self.groups}}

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
        return find_stress(texts, column, scale, must_be_named=categorical)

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
        if first == second or not {first, second} <= self.groups.keys():
            raise InputError(f"Name two different groups of {in_words(self.groups)}.")
        labels = [first, second]
        return self._joined(labels, {self.design: pd.Categorical(labels, labels)}, keep=True)

    def _joined(self, labels: list[str], columns: dict[str, Any], *, keep: bool) -> Sample:
        """With factors that have one value in each group."""
        samples = [self.groups[label] for label in labels]
        everyone = pooled(samples)
        if not columns:
            return everyone
        group = np.repeat(np.arange(len(labels)), [sample.time.size for sample in samples])
        frame = pd.DataFrame({name: values[group] for name, values in columns.items()})
        own = everyone.factor_rows or Factors(frame.iloc[:, :0])
        named = None if keep or not self.reading else self.reading.used.get("factors")
        unnamed = [name for name in columns if named is not None and name not in named]
        set_aside = {**own.set_aside, **dict.fromkeys(unnamed, "is not among the factors named")}
        others = own.frame.drop(columns=list(columns), errors="ignore")
        return everyone.with_factors(Factors(pd.concat([frame, others], axis=1), set_aside))


def _is_blank(text: str) -> bool:
    """Return whether a group's text is a missing value. "None" may be a level, as of a dose."""
    return text == NO_GROUP or (is_missing(text) and text.lower() != "none")


_PRELOADED = {
    "leukemia": ("days", "Siddiqui and Gehan (1966); Bryson and Siddiqui (1969)"),
    "glass_fiber": ("strength", "Smith and Naylor (1987)"),
    "deadbolt": ("thousands of cycles", "Ebeling (1997)"),
    "aarset": ("hours", "Aarset (1987)"),
    "gehan": ("weeks", "Freireich et al. (1963), from R's MASS"),
    "genfan": ("hours", "Nelson (1982), from R's survival"),
    "turbine": ("hours", "Nelson (1982), from R's survival"),
    "cosmesis": ("months", "Klein and Moeschberger (1997), from R's KMsurv"),
    "hoel": ("days", "Hoel (1972), from R's survival"),
    "fluid": ("minutes", "Nelson (1972), from R's survival"),
    "circuits": ("hours", "Meeker (1987), from the package surpyval"),
    "rotterdam": ("days", "Royston and Altman (2013), from R's survival"),
    "capacitor": ("hours", "Meeker and Escobar (1998), from R's survival"),
    "valve_seats": ("days", "Meeker and Escobar (1998), from R's survival"),
}
_GROUPED_BY = {"rotterdam": ("therapy",), "capacitor": ("celsius", "volts")}
_OF_LIVES = ["time", "event", "lower", "upper", "count", "mode"]
DATASET_NAMES = tuple(_PRELOADED)


def load_dataset(name: str) -> Dataset:
    """Load a preloaded data set.

    One of leukemia, glass_fiber, deadbolt, aarset, gehan, genfan, turbine, cosmesis, hoel, fluid,
    circuits, rotterdam, capacitor and valve_seats.

    A set without groups has the one group "all".

    Parameters
    ----------
    name : str
        Of the set.

    Returns
    -------
    Dataset

    Examples
    --------
    >>> load_dataset("deadbolt").groups["Design A"]
    <Sample of 15 units, 10 failed>
    """
    if name not in DATASET_NAMES:
        raise InputError(
            f"There is no data set {name!r}. Choose one of {', '.join(DATASET_NAMES)}."
        )
    frame = pd.read_csv(_FOLDER / f"{name}.csv", keep_default_na=False)
    if "id" in frame:
        repairs = Repairs(frame["id"], frame["time"], frame["event"])
        groups = {SINGLE_GROUP: repairs.first_failures()}
        return Dataset(groups, *_PRELOADED[name], repairs=Fleets({SINGLE_GROUP: repairs}))
    names = _GROUPED_BY.get(name, ())
    if len(names) > 1:
        parts = [[f"{name} {value}" for value in frame.pop(name)] for name in names]
        labels = pd.Series([", ".join(row) for row in zip(*parts, strict=True)])
    else:
        column = names[0] if names else "group"
        labels = frame.pop(column) if column in frame else pd.Series(SINGLE_GROUP, frame.index)
    groups = {str(label): _sample(rows) for label, rows in frame.groupby(labels)}
    return Dataset(groups, *_PRELOADED[name], grouped_by=names)


def _sample(rows: pd.DataFrame) -> Sample:
    others = rows.drop(columns=_OF_LIVES, errors="ignore")
    shared: dict[str, Any] = {
        "count": rows.get("count"),
        "factors": None if others.columns.empty else others,
    }
    if "lower" in rows:
        return Sample.from_intervals(rows["lower"], rows["upper"], **shared)
    return Sample(rows["time"], rows.get("event"), mode=rows.get("mode"), **shared)
