"""The data sets that ship with the project."""

from pathlib import Path
from typing import Any

import pandas as pd

from ..checks import InputError
from ..samples.groups import EVERYONE, Groups, label_for, values_by_column
from ..samples.repairs import Repairs
from ..samples.sample import Sample
from .datasets import Dataset

_FOLDER = Path(__file__).parents[2] / "data"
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
    unit, source = _PRELOADED[name]
    if "id" in frame:
        repairs = Repairs(frame["id"], frame["time"], frame["event"])
        groups = {EVERYONE: repairs.first_failures()}
        return Dataset(groups, unit, source, repairs={EVERYONE: repairs}, name=name)
    names = _GROUPED_BY.get(name, ())
    columns = list(names) or [each for each in ("group",) if each in frame]
    if not columns:
        return Dataset({EVERYONE: _sample(frame)}, unit, source, name=name)
    cells = frame[columns].astype(str).itertuples(index=False)
    combinations = [dict(zip(names or [""], each, strict=True)) for each in cells]
    group, labels = pd.factorize(pd.Series(map(label_for, combinations)), sort=True)
    values = values_by_column(dict(zip(labels[group], combinations, strict=True)))
    groups = Groups.of_table(_sample(frame.drop(columns=columns)), group, list(labels), values)
    return Dataset(groups, unit, source, grouped_by=names, name=name)


def _sample(rows: pd.DataFrame) -> Sample:
    others = rows.drop(columns=_OF_LIVES, errors="ignore")
    shared: dict[str, Any] = {
        "count": rows.get("count"),
        "factors": None if others.columns.empty else others,
    }
    if "lower" in rows:
        return Sample.from_intervals(rows["lower"], rows["upper"], **shared)
    return Sample(rows["time"], rows.get("event"), mode=rows.get("mode"), **shared)
