"""Named groups of samples, and the sets that ship with the project."""

import csv
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ..checks import InputError
from ..samples.sample import Sample, pooled
from .choices import Reading
from .stresses import Stress, find_stress

SINGLE_GROUP = "all"
_FOLDER = Path(__file__).parents[2] / "data"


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
    """

    groups: dict[str, Sample]
    unit: str
    source: str
    reading: Reading | None = None
    """For a user's file, how it was read."""

    def __repr__(self) -> str:
        units, count = sum(sample.size for sample in self.groups.values()), len(self.groups)
        return f"<Dataset of {units} units in {count} group{'s' if count > 1 else ''}>"

    def to_frame(self) -> pd.DataFrame:
        """The rows of all the groups."""
        frames = {label: sample.to_frame() for label, sample in self.groups.items()}
        return pd.concat(frames, names=["group"]).reset_index(0).reset_index(drop=True)

    @property
    def stress(self) -> Stress | None:
        """If the groups are the levels of one stress."""
        column = self.reading.used.get("group") if self.reading else ""
        return find_stress(self.groups, column if isinstance(column, str) else "")

    def pooled(self) -> Sample:
        """All groups as one sample."""
        return pooled(list(self.groups.values()))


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
}
DATASET_NAMES = tuple(_PRELOADED)


def load_dataset(name: str) -> Dataset:
    """Load a preloaded data set.

    One of leukemia, glass_fiber, deadbolt, aarset, gehan, genfan, turbine, cosmesis, hoel, fluid
    and circuits.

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
    rows: dict[str, list[dict[str, str]]] = {}
    with (_FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            rows.setdefault(row.get("group", SINGLE_GROUP), []).append(row)
    return Dataset({group: _sample(rows[group]) for group in sorted(rows)}, *_PRELOADED[name])


def _sample(rows: list[dict[str, str]]) -> Sample:
    def numbers(name: str) -> list[float]:
        return [float(row.get(name, 1)) for row in rows]

    if "lower" in rows[0]:
        return Sample.from_intervals(numbers("lower"), numbers("upper"), count=numbers("count"))
    modes = [row["mode"] for row in rows] if "mode" in rows[0] else None
    return Sample(numbers("time"), numbers("event"), count=numbers("count"), mode=modes)
