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
    return as_loaded(core.read_lifetimes(content, name, **options))


def as_loaded(dataset: core.Dataset) -> LoadedData:
    assert dataset.reading is not None
    return LoadedData.of(dataset, reading_code(dataset.source, dataset.reading.given))


def relabelled(loaded: LoadedData, unit: str) -> LoadedData:
    """Return the data with another unit of time. That is only a label, so nothing is read again."""
    reading = loaded.reading
    reading = replace(
        reading, given=reading.given | {"unit": unit}, used=reading.used | {"unit": unit}
    )
    dataset = replace(loaded.dataset, unit=unit, reading=reading)
    return replace(as_loaded(dataset), memory=loaded.memory)


def reading_code(name: str, options: Mapping[str, Any]) -> str:
    arguments = "".join(f", {option}={value!r}" for option, value in options.items())
    return f"core.read_lifetimes(open({name!r}, 'rb').read(), {name!r}{arguments})"
