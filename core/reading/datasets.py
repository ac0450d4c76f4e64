"""Named groups of samples, and the sets that ship with the project."""

import csv
from dataclasses import dataclass
from pathlib import Path

from ..checks import InputError
from ..samples.sample import Sample, pooled
from .choices import Reading

SINGLE_GROUP = "all"
_FOLDER = Path(__file__).parents[2] / "data"


@dataclass(frozen=True, eq=False)
class Dataset:
    groups: dict[str, Sample]
    unit: str
    source: str
    reading: Reading | None = None
    """For a user's file, how it was read."""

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
}
DATASET_NAMES = tuple(_PRELOADED)


def load_dataset(name: str) -> Dataset:
    """One of leukemia, glass_fiber, deadbolt, aarset, gehan, genfan, turbine and cosmesis.

    A set without groups has the one group "all".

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
    return Sample(numbers("time"), numbers("event"))
