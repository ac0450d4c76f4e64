"""Whether the value of a setting for a report will do."""

import difflib
import math
from collections.abc import Iterable, Mapping

from ..pickers.family import FAMILIES
from ..pickers.formula import FORMULA
from ..settings.controls import NONE_CHOSEN, Control
from ..settings.declared import SETTINGS, declaration


def _is_known(name: str) -> bool:
    setting = declaration(name)
    if setting is None or not setting.name.endswith("<parameter>"):
        return setting is not None
    family, parameter = name.split(".")[-2:]
    return family == FORMULA or (family in FAMILIES and parameter in FAMILIES[family].parameters)


def fault_in(name: str, value: str) -> str:
    """What is wrong with a setting, as far as can be told without the data."""
    if not (_is_known(name) and (setting := declaration(name))):
        near = difflib.get_close_matches(name, [each.name for each in SETTINGS], 1)
        return f"there is no setting {name!r}" + (f". Did you mean {near[0]}?" if near else "")
    if setting.type in ("code", "text"):
        return "" if value else f"{name} has no value"
    try:
        number = float(value)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        return f"{name} must be a number, not {value!r}"
    if (number < 0 and setting.type != "number") or (number == 0 and setting.type == "positive"):
        return f"{name} must be above 0, not {value}"
    return ""


def fault_among(controls: Iterable[Control], values: Mapping[str, str]) -> str:
    """Of the first control that fell back on its default, what it takes."""
    for control in controls:
        if (given := values.get(control.name)) is None:
            continue
        if control.kind in ("choice", "radio", "several"):
            chosen = given.split(",") if control.kind == "several" else [given]
            if set(chosen) - {*control.shape, *[NONE_CHOSEN] * (control.kind == "several")}:
                options = [f"{code} ({label})" for code, label in control.shape.items()]
                return f"{control.name} must be one of {', '.join(options[:30])}, not {given!r}"
        elif control.kind in ("slider", "whole") and float(given) != control.value:
            low, high = control.shape[:2]
            kind = "a whole number" if control.kind == "whole" else "a number"
            return f"{control.name} must be {kind} from {low:g} to {high:g}, not {given}"
        elif control.kind == "switch" and given not in ("0", "1"):
            return f"{control.name} must be 0 or 1, not {given!r}"
    return ""
