"""Controls for an operation on lifetimes, such as a record or a standby, and for its parts."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import core
from core.analysis.calls import Call
from core.analysis.subject import Subject
from core.wording.theorems import OPERATION_NAMES
from pages.content.counterexamples import Searched

from ..settings.controls import Settings
from ..settings.links import upgrade_settings
from .family import describe, settings_of_family
from .formula import FORMULA
from .structure import OWN, pick_part
from .system import pick_system

_PARTS = ("first", "second")
_NUMBERS = {
    "k_of_n": {"n": "n", "k": "k"},
    "coherent": {"structure": "like_structure"},
    "mixture": {"share": "first_share"},
    "upper_record": {"n": "record", "k": "record_rank"},
    "lower_record": {"n": "record", "k": "record_rank"},
}
"""For each operation, the setting that holds each of its numbers."""


@dataclass(frozen=True)
class Case:
    operation: Call[core.Operation]
    parts: list[Subject]
    result: Subject


def pick_operation(settings: Settings) -> str:
    return settings.choice("operation", "Operation", OPERATION_NAMES, "k_of_n")


def _pick_numbers(name: str, subject: Subject, settings: Settings) -> dict[str, Any]:
    if name == "k_of_n":
        system = pick_system(subject, settings)
        return {"n": system.n, "k": system.k}
    if name == "coherent":
        return {
            "structure": settings.line(
                "like_structure", "Structure", core.Operation(name).structure
            )
        }
    if name == "mixture":
        return {"share": settings.slider("first_share", "Share of part A", 0.05, 0.95, 0.5, 0.05)}
    if name.endswith("record"):
        return {
            "n": settings.whole("record", "Which record", 1, 10, 2),
            "k": settings.whole("record_rank", "Rank that it follows", 1, 10, 1),
        }
    return {}


def pick_case(name: str, subject: Subject, settings: Settings) -> Case:
    operation = Call(core.Operation, name, **_pick_numbers(name, subject, settings))
    count, settings.folding = operation().parts_needed, True
    titles = ["The part"] if count == 1 else ["Part A", "Part B"]
    parts = [
        pick_part(subject, {"subject": subject}, code, False, settings, title)
        for code, title in zip(_PARTS, titles, strict=False)
    ]
    settings.folding = False
    estimated = [part for part in parts if part.data or part.ages]
    result = replace(
        subject.as_model("The result"),
        build=Call(operator.call, operation, [part.build for part in parts]),
        ages=estimated[0].informed if estimated else None,
    )
    if not estimated:
        result = replace(result, unit="", loaded=None, truth=None, words=parts[0].words)
    return Case(operation, parts, result)


def _member(part: Mapping[str, Any]) -> core.Family:
    member: core.Family = getattr(core, part["family"])(**part["parameters"])
    return member


def describe_part(part: Mapping[str, Any]) -> str:
    return str(part[FORMULA]) if FORMULA in part else describe(_member(part))


def settings_of(name: str, stored: Searched) -> dict[str, str]:
    """Return the settings that load a stored counterexample."""
    operation = core.Operation(name, **stored.numbers)
    settings = {
        setting: str(getattr(operation, number))
        for number, setting in _NUMBERS.get(name, {}).items()
    }
    settings = upgrade_settings("order_statistics", settings)
    for place, part in zip(_PARTS, stored.parts, strict=False):
        settings[f"life_{place}"] = OWN
        if FORMULA in part:
            settings |= {f"part_{place}_family": FORMULA, f"part_{place}_formula": part[FORMULA]}
        else:
            settings |= settings_of_family(_member(part), f"part_{place}")
    return settings
