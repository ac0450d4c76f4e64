"""What the command is given: a file of data, a saved study, or a new export with a study."""

import sys
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import core
from core.analysis.loaded import LoadedData

from ..data_sets import as_loaded, read_file
from . import next_export
from .contents import Contents


@dataclass(frozen=True)
class Opened:
    loaded: LoadedData
    study: core.SavedStudy
    """As it would be saved now."""
    before: Contents | None = None
    """That of the earlier export, if there is one."""
    misfits: Sequence[str] = ()


def open_source(source: Path | None, like: Path | None, options: Mapping[str, Any]) -> Opened:
    name, content = source.name if source else "Standard input", _bytes_of(source)
    if like is None:
        loaded = read_file(name, content, options)
        saved = core.SavedStudy.recognises(content, name)
        study = core.SavedStudy.from_bytes(content) if saved else core.SavedStudy(name, content)
        return Opened(loaded, _as_read(study, loaded))
    saved_bytes = _bytes_of(like)
    try:
        earlier = core.SavedStudy.from_bytes(saved_bytes)
        old = read_file(like.name, saved_bytes, {})
    except core.InputError as error:
        raise core.InputError(f"The study {like.name} cannot be opened. {error}") from None
    loaded = as_loaded(core.read_like(earlier, content, name, **options))
    settings, misfits = next_export.carry_over(earlier.settings, old, loaded)
    study = core.SavedStudy(name, content, page=earlier.page, settings=settings)
    before = next_export.contents_of(old, earlier.settings)
    return Opened(loaded, _as_read(study, loaded), before, misfits)


def _bytes_of(path: Path | None) -> bytes:
    with path.open("rb") if path else nullcontext(sys.stdin.buffer) as opened:
        return opened.read(core.LIMITS["bytes"] + 1)


def _as_read(study: core.SavedStudy, loaded: LoadedData) -> core.SavedStudy:
    return replace(study, given=loaded.reading.given, used=loaded.reading.used)
