"""Whether a data set's groups are the levels of a stress."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from .vocabulary import hints, words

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
        A number for each group's label.
    scale : str
        Of a temperature, if it is one.
    """

    name: str
    levels: dict[str, float]
    """By group, as written."""
    scale: str = ""
    """°C, °F or K, if it is a temperature."""

    @property
    def humidity(self) -> bool:
        """Whether it is named as a relative humidity, and could be one."""
        possible = all(0 < level <= 100 for level in self.levels.values())
        return possible and bool({"humidity", "rh"} & set(words(self.name)))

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
) -> Stress | None:
    """Each group's text in the column must be a number with the same words around it.

    Then either a word names a stress or its unit, or there are three or more numbers that do not
    just count the groups.
    """
    found = {label: match for label, text in texts.items() if (match := _LEVEL.fullmatch(text))}
    around = {(match[1].strip(), match[3].strip()) for match in found.values()}
    levels = {label: float(match[2].replace(",", ".")) for label, match in found.items()}
    distinct = sorted(set(levels.values()))
    if len(around) != 1 or len(distinct) < max(len(set(texts.values())), 2):
        return None
    ((before, unit),) = around
    name = f"{before or column or 'Stress'}{f' ({unit})' if unit else ''}"
    said = set(words(f"{unit} {before} {column}" if unit or "stress" in hints(name) else ""))
    scale = next((scale for scale, names in _TEMPERATURES.items() if said & names), "")
    if scale and given_scale:
        scale = next(each for each in _TEMPERATURES if each.endswith(given_scale))
    named = "stress" in hints(f"{before} {column}") or scale or unit.lower() in _UNITS
    counting = distinct == [distinct[0] + i for i in range(len(distinct))]
    bare_numbers = not before and not unit and len(distinct) > 2 and not counting
    if (named and distinct != [0, 1]) or (bare_numbers and not must_be_named):
        return Stress(name, levels, scale)
    return None
