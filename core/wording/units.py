"""Units of time and of stress, as a person would write them."""

import re

from ..reading.stresses import Stress
from .text import listed, num

_SCALED = re.compile(r"(?i)(hundred|thousand|million|billion)s? (?:of )?(.+)")
_FACTORS = {"hundred": "100", "thousand": "1,000"}
_IRREGULAR = {"feet": "foot", "inches": "inch", "strength": "unit of strength", "": "unit of time"}
_COUNTED = re.compile(
    "(?:milli|kilo|mega|k)?(?:second|minute|hour|day|week|month|year|cycle|mile|meter|metre|gram"
    "|revolution|operation|start|landing|page|pound|volt|newton|shot|round|flight|impulse)s"
)
_SYMBOLS = re.compile(r"(?i)[kmµ]?(?:v|a|n|w|pa|hz)|gpa|[pk]si|bar|rpm|%|(?:kilo)?volts?|amps")


def after_a_number(unit: str, *, one: bool = False) -> str:
    """Write a unit as it stands after a number.

    >>> after_a_number("Thousands of Cycles"), after_a_number("hours", one=True)
    ('thousand cycles', 'hour')
    """
    if scaled := _SCALED.fullmatch(unit):
        return f"{scaled[1]} {scaled[2]}".lower()
    return _singular(unit) if one else unit


def after_per(unit: str) -> str:
    """Only a word that is known to be a plural loses its ending.

    >>> [after_per(each) for each in ("inches", "days", "ms", "thousands of cycles", "Stress")]
    ['inch', 'day', 'ms', '1,000 cycles', 'Stress']
    """
    if scaled := _SCALED.fullmatch(unit):
        return f"{_FACTORS.get(scaled[1].lower(), scaled[1])} {scaled[2]}".lower()
    return _singular(unit)


def _singular(unit: str) -> str:
    word = unit.lower()
    return _IRREGULAR.get(word, word[:-1] if _COUNTED.fullmatch(word) else unit)


def is_of_stress(unit: str) -> bool:
    """A small a or w is more likely a year or a week."""
    return bool(_SYMBOLS.fullmatch(unit)) and unit not in ("%", "a", "w")


def stress_level(stress: Stress, level: float) -> str:
    """With its unit if the column's name gives one, and otherwise with that name.

    >>> [stress_level(Stress(name, {"a": 20}), 20) for name in ("Stress (kV)", "volts", "Load")]
    ['20 kV', '20 volts', 'Load 20']
    """
    number = num(level, 4)
    if stress.scale:
        return f"{number} {stress.scale}"
    if stress.humidity:
        return f"{num(level * (100 if stress.highest <= 1 else 1), 4)}% humidity"
    if bracket := re.search(r"[(\[]\s*([^()\[\]]+?)\s*[)\]]$", stress.name):
        return f"{number} {bracket[1]}"
    last = re.split(r"[ _.]", stress.name)[-1]
    last = "volts" if last.lower() == "volt" else last
    return f"{number} {last}" if _SYMBOLS.fullmatch(last) else f"{stress.name} {number}"


def stress_levels(stresses: tuple[Stress, ...], levels: tuple[float, ...]) -> str:
    return listed([stress_level(*each) for each in zip(stresses, levels, strict=True)])
