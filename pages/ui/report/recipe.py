"""A reading as flags, and the command and the Python that repeat it on the next export."""

import shlex
from collections.abc import Mapping
from typing import Any

import core
from pages.views.your_data import ROLES

from ..frame.exports import data_stem


def repeating(reading: core.Reading) -> dict[str, Any]:
    """The options used. One that turns guessing off stands for all the roles without a column."""
    kept = {
        name: value
        for name, value in reading.used.items()
        if value != "" or name not in (*ROLES, "unit")
    }
    return kept | {"guess": False}


def command(name: str) -> str:
    return f"aginglab report NEW_EXPORT --like={shlex.quote(data_stem(name))}.aginglab"


def python(name: str) -> str:
    return (
        "from pathlib import Path\nfrom aginglab import core\n\n"
        f"saved = Path('{data_stem(name)}.aginglab').read_bytes()\n"
        "study = core.SavedStudy.from_bytes(saved)\n"
        "new = Path('NEW_EXPORT')\n"
        "data = core.read_like(study, new.read_bytes(), new.name)"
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
