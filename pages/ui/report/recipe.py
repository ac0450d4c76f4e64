"""A reading as flags and as Python, to repeat on the next export."""

import shlex
from collections.abc import Mapping
from typing import Any

import core
from pages.views.your_data import ROLES


def repeating(reading: core.Reading) -> dict[str, Any]:
    """The options used. One that turns guessing off stands for all the roles without a column."""
    kept = {
        name: value
        for name, value in reading.used.items()
        if value != "" or name not in (*ROLES, "unit")
    }
    return kept | {"guess": False}


def command(name: str, reading: core.Reading) -> str:
    path = shlex.quote(f"./{name}" if name.startswith("-") else name)
    return f"aginglab report {path} {as_flags(repeating(reading))}"


def to_update(reading: core.Reading) -> str:
    dated = [
        name for name in ("cutoff", "runout", "origin", "watched_to") if reading.used.get(name)
    ]
    return "A column that is new gets no role." + "".join(
        f" Bring the {name} up to date, since it is this file's." for name in dated
    )


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def as_flags(options: Mapping[str, Any]) -> str:
    flags = []
    for option, value in options.items():
        if isinstance(value, bool):
            flags.append(flag(option if value else f"no_{option}"))
        elif value is not None:
            values = list(value) or [""] if isinstance(value, list | tuple | set) else [value]
            flags += [f"{flag(option)}={shlex.quote(str(each))}" for each in values]
    return " ".join(flags)
