"""The data sets that a page can draw on: the preloaded ones, and a visitor's own."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import core
from core.analysis.loaded import PRELOADED, UPLOAD, LoadedData
from core.analysis.memory import Memory

SHARED = Memory(500)
"""For the results that all visitors share."""


@cache
def _preloaded() -> dict[str, LoadedData]:
    return {
        name: LoadedData.of(core.load_dataset(name), f"core.load_dataset({name!r})", SHARED)
        for name in PRELOADED
    }


def on_offer(upload: LoadedData | None = None) -> dict[str, LoadedData]:
    return ({UPLOAD: upload} if upload else {}) | _preloaded()


def read_file(name: str, content: bytes, options: Mapping[str, Any]) -> LoadedData:
    return LoadedData.of(core.read_lifetimes(content, name, **options), reading_code(name, options))


def with_unit(loaded: LoadedData, options: Mapping[str, Any]) -> LoadedData:
    return replace(
        loaded,
        dataset=replace(loaded.dataset, unit=options["unit"]),
        code=reading_code(loaded.label, options),
    )


def reading_code(name: str, options: Mapping[str, Any]) -> str:
    arguments = "".join(f", {option}={value!r}" for option, value in options.items())
    return f"core.read_lifetimes(open({name!r}, 'rb').read(), {name!r}{arguments})"
