"""The declared settings, which `declared.toml` lists, and what follows from a declaration."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

SHARED_SCOPES = ("reader", "subject")


@dataclass(frozen=True)
class Setting:
    """The top of `declared.toml` explains the fields."""

    scope: str
    name: str
    type: str
    help: str
    reset: str = ""
    keep: Sequence[str] = ()
    holds: str = ""
    report: str = ""
    used_by: Sequence[str] = ()
    tooltip: bool = False


_TABLES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
SETTINGS = [
    Setting(scope, name, **row) for scope, rows in _TABLES.items() for name, row in rows.items()
]


@lru_cache(maxsize=1024)
def declaration(name: str, page: str = "") -> Setting | None:
    """Return a setting's declaration. Of several pages' settings of one name, prefer the page's."""
    found = [each for each in SETTINGS if re.fullmatch(_pattern(each.name), name)]
    return min(found, key=lambda each: ("<" in each.name, each.scope != page), default=None)


def _pattern(name: str) -> str:
    return re.sub("<[a-z]+>", "[^.]+", re.escape(name).replace("<number>", "[0-9]+"))


def used_by(user: str, values: Mapping[str, str]) -> dict[str, str]:
    """Return the values of the settings that are declared to have this user."""
    return {
        name: value
        for name, value in values.items()
        if (setting := declaration(name)) and user in setting.used_by
    }
