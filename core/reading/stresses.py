"""The stresses of an accelerated test: as the levels that make the groups, or in each row."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ..checks import FloatArray
from ..samples.set_points import set_points
from .vocabulary import hints, names_strains, words

_LEVEL = re.compile(r"([^\d-]*?)\s*(-?\d+(?:[.,]\d+)?)\s*(\D*)")
_TEMPERATURES = {
    "°F": {"f", "fahrenheit", "degf"},
    "K": {"k", "kelvin"},
    "°C": {"c", "celsius", "degc", "degreesc", "temp", "temperature", "temperatur", "degrees"},
}
_UNITS = set(words("v kv mv a ma n kn mpa kpa gpa psi ksi bar rpm hz w"))


@dataclass(frozen=True)
class Stress:
    """The stress at which each group was tested.

    Attributes
    ----------
    name : str
    levels : dict
        A number for each group's label. It is empty if the stress does not make the groups.
    scale : str
        Of a temperature, if it is one.
    column : str
        Its name among the factors of the pooled sample.
    """

    name: str
    levels: dict[str, float]
    """By group, as written."""
    scale: str = ""
    """°C, °F or K, if it is a temperature."""
    column: str = field(default="", compare=False)
    ends: tuple[float, ...] = field(default=(), compare=False, repr=False)
    """Its least and greatest values, if it has no levels."""

    @property
    def lowest(self) -> float:
        return min(self.ends or self.levels.values())

    @property
    def highest(self) -> float:
        return max(self.ends or self.levels.values())

    @property
    def humidity(self) -> bool:
        """Whether it is named as a relative humidity, and could be one."""
        possible = self.lowest > 0 and self.highest <= 100
        return possible and bool({"humidity", "rh"} & set(words(self.name)))

    @property
    def usual_relation(self) -> str:
        if self.scale:
            return "arrhenius"
        return "humidity" if self.humidity else "inverse_power"

    def as_fitted(self, relation: str) -> str:
        """Return the name under which `fit_aft` takes a relation in this stress's own scale."""
        suffix = {"°F": "_fahrenheit", "K": "_kelvin"}.get(self.scale, "")
        return relation + suffix if relation == "arrhenius" else relation

    def celsius(self, value: float) -> float:
        if self.scale == "°F":
            return (value - 32) / 1.8
        return value - 273.15 if self.scale == "K" else value


def find_stress(
    texts: Mapping[str, str],
    column: str,
    given_scale: str | None = None,
    *,
    must_be_named: bool = False,
    stated: bool = False,
) -> Stress | None:
    """Each group's text in the column must be a number with the same words around it.

    Then either a word names a stress or its unit, or there are three or more numbers that do not
    just count the groups. Neither is needed if the column was `stated` to be a stress.
    """
    found = {label: match for label, text in texts.items() if (match := _LEVEL.fullmatch(text))}
    around = {(match[1].strip(), match[3].strip()) for match in found.values()}
    levels = {label: float(match[2].replace(",", ".")) for label, match in found.items()}
    distinct = sorted(set(levels.values()))
    if len(around) != 1 or len(distinct) < max(len(set(texts.values())), 2):
        return None
    if not stated and names_strains(column, distinct):
        return None
    ((before, unit),) = around
    name = f"{before or column or 'Stress'}{f' ({unit})' if unit else ''}"
    scale = ""
    if unit or stated or "stress" in hints(name):
        scale = scale_in(f"{unit} {before} {column}", given_scale)
    named = "stress" in hints(f"{before} {column}") or scale or unit.lower() in _UNITS
    counting = distinct == [distinct[0] + i for i in range(len(distinct))]
    bare_numbers = not before and not unit and len(distinct) > 2 and not counting
    if stated or (named and distinct != [0, 1]) or (bare_numbers and not must_be_named):
        return Stress(name, levels, scale, column or name)
    return None


def scale_in(name: str, given: str | None = None) -> str:
    """Return the scale of a stress that is named as a temperature, and otherwise nothing."""
    said = {"temperature"} if words(name) == ["t"] else set(words(name))
    scale = next((scale for scale, names in _TEMPERATURES.items() if said & names), "")
    if scale and given:
        return next(each for each in _TEMPERATURES if each.endswith(given))
    return scale


def stress_in_rows(column: str, values: FloatArray, given_scale: str | None) -> Stress | None:
    """Describe a stress that each row has a value of; None if it does not vary."""
    known = values[~np.isnan(values)]
    if known.size == 0 or np.ptp(known) == 0:
        return None
    points = set_points(known)
    nominal = known if points is None else points
    ends = float(nominal.min()), float(nominal.max())
    return Stress(column, {}, scale_in(column, given_scale), column, ends)
