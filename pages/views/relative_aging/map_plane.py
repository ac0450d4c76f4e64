"""The controls and the words that every map of parameters shares."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import core
from core.analysis.calls import Call
from core.analysis.memory import note
from core.analysis.subject import Subject
from core.charts.parameter_map import BY_SHAPE
from core.wording import classes
from core.wording.text import listed, num, plain
from pages.ui.pickers.formula import (
    Range,
    pick_range,
)
from pages.ui.settings.controls import Settings

STEPS = 25
_COLOURS = {BY_SHAPE: "The hazard's shape"} | {n: n for n in classes.PLAIN}
SHAPES = {
    "increasing": "a rising hazard",
    "decreasing": "a falling hazard",
    "bathtub": "a bathtub",
    "hump": "a hump",
    "roller-coaster": "several turns",
    "constant": "a constant hazard",
}
METHOD = (
    "Each point is checked numerically, far into both tails. That is evidence and not a proof, and "
    "a region narrower than a cell can be missed. A point is undecided if the formula loses its "
    "digits there, if its hazard is about to turn at the last age checked, or if a mean is "
    "infinite."
)


@dataclass(frozen=True)
class Plane:
    """A family, its present member, and each parameter's range and setting."""

    family: type[core.Family]
    values: Mapping[str, float]
    ranges: Mapping[str, Range]
    settings: Mapping[str, str] = field(default_factory=dict)
    also: Mapping[str, str] = field(default_factory=dict)
    """What else a click must set."""


@dataclass(frozen=True)
class _Progress:
    """All of these are equal, so that a map is remembered whoever watched it being made."""

    settings: Settings = field(compare=False)

    def __call__(self, share: float) -> None:
        self.settings.done = share


def pick_map(subject: Subject, plane: Plane, settings: Settings) -> tuple[str, core.ClassMap]:
    colour_by = settings.choice("colour", "Colour by", _COLOURS)
    names = sorted(plane.values, key=lambda name: is_a_scale(plane.family, plane.values, name))
    axes = names[:2]
    if len(names) > 2:
        across = settings.choice("across", "Across", {name: name for name in names})
        axes = [across, settings.choice("up", "Up", {n: n for n in names if n != across})]
    values: dict[str, Any] = {}
    settings.folding = True
    for name in axes:
        low, high = plane.ranges[name]
        usual = (high / STEPS if 0 < low < high / STEPS else low), high
        values[name] = np.linspace(*pick_range(settings, f"map_{name}_range", name, usual), STEPS)
    values |= {name: value for name, value in plane.values.items() if name not in axes}
    found = subject.memory.keep(
        core.class_map, plane.family, progress=_Progress(settings), **values
    )
    note(Call(core.class_map, plane.family, **values), found)
    return colour_by, found


def is_a_scale(family: type[core.Family], values: Mapping[str, float], name: str) -> bool:
    """A parameter with a unit of time seldom changes the shape, so it is not the first choice."""
    powers: Mapping[str, Any] = getattr(family, "powers_of_time", lambda values: {})(
        {each: np.array([value]) for each, value in values.items()}
    )
    return abs(powers[name][0]) > 1e-9 if name in powers else name in ("scale", "rate", "mu")


def explain(colour_by: str) -> str:
    return "" if colour_by == BY_SHAPE else classes.explain(colour_by)


def say_held(found: core.ClassMap) -> str:
    held = [f"{plain(name)} = {num(value)}" for name, value in found.held.items()]
    return f"The map is for {listed(held)}." if held else ""
