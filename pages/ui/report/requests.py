"""The settings that a report takes: which view each asks for, and whether its value will do."""

import difflib
import math
from collections.abc import Iterable, Mapping

from ..frame.settings import NONE_CHOSEN, Control
from ..pickers.family import FAMILIES

ASKED_BY = {
    ("start", "summary"): "group mode of estimate",
    ("start", "lookup"): "age percent",
    ("start", "removal"): "removed",
    ("start", "paper"): "paper assumed_shape",
    ("weighted_means", "means"): "weight power",
    ("relative_aging", "ratio"): "alpha",
    ("relative_aging", "classes"): "witness",
    ("order_statistics", "survival"): "n k",
    ("two_designs", "verdict"): "first second",
    ("two_designs", "numbers"): "horizon",
    ("two_designs", "plan"): "hazard_ratio chance",
    ("two_designs", "stress"): "use use2 use3 relation relation2 relation3 lives",
    ("factors", "effects"): "factors",
    ("repairs", "next"): "overhaul_cost",
    ("decisions", "replace"): "failure_cost",
    ("decisions", "burn_in"): "mission",
    ("decisions", "forecast"): "fleet period periods",
    ("decisions", "demonstration"): (
        "reliability at_age confidence allowed test_shape test_time test_units"
    ),
}
"""A report has each of these views if one of its settings is given."""
OF_EQUIPMENT = {("repairs", "next"), ("decisions", "replace"), ("decisions", "burn_in")}

_WORDS = (
    "subject group mode of words family formula estimate bandwidth bands variant relation "
    "relation2 relation3 lives factors regression example tab paper weight weight_formula shade "
    "bound mean quantile_view map witness law classic part first second second_family method "
    "table effect which_fleet fleet censoring order"
)
_SIGNED = "smoothness use use2 use3 power rate kies_start kies_end map_power"
_AMOUNTS = (
    "level until known_shape kernel_width kernel_end step log age percent removed assumed_shape "
    "tilt exponent fitted share mix_shape mix_scale k ratio from_zero theta alpha paper_alphas "
    "simulate size draw n samples seed large mission target failures_only width paper_tables "
    "horizon hazard_ratio chance along adjust ahead overhaul_cost repair_cost planned_cost "
    "failure_cost period periods reliability at_age confidence allowed test_shape test_time "
    "test_units sample truth units censored true_ratio present reveal lines"
)
_OF_PARTS = ("part_", "life_", "structure_")
_COSTS = ("planned_cost", "failure_cost", "overhaul_cost", "repair_cost")


def _is_parameter(name: str) -> bool:
    owner, _, own = name.removeprefix("second.").partition(".")
    return (
        own.isdigit()
        if owner == "factor"
        else owner in FAMILIES and own in FAMILIES[owner].parameters
    )


def fault_in(name: str, value: str) -> str:
    """What is wrong with a setting, as far as can be told without the data."""
    words, signed, amounts = (each.split() for each in (_WORDS, _SIGNED, _AMOUNTS))
    if name in words or name.startswith(_OF_PARTS):
        return "" if value else f"{name} has no value"
    if name not in (*signed, *amounts) and not _is_parameter(name):
        near = difflib.get_close_matches(name, [*words, *signed, *amounts], 1)
        return f"there is no setting {name!r}" + f". Did you mean {''.join(near)}?" * bool(near)
    try:
        number = float(value)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        return f"{name} must be a number, not {value!r}"
    if (number < 0 and name in amounts) or (number <= 0 and name in _COSTS):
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
