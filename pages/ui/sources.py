"""The data sets that a page can draw on: the preloaded ones, and this visitor's own."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser

import core
from core.reading.choices import MOST_BYTES

from . import cache
from .subject import Source

# The server would otherwise park any upload of over a megabyte in a temporary file.
MultiPartParser.spool_max_size = 2 * MOST_BYTES

UPLOAD = "upload"
PRELOADED = {
    "leukemia": "Leukemia patients",
    "glass_fiber": "Glass fiber strength",
    "deadbolt": "Deadbolt locks",
    "aarset": "Aarset's devices",
    "gehan": "Gehan's remissions",
    "genfan": "Generator fans",
}


@dataclass(frozen=True, eq=False)
class File:
    """What a visitor gave, with their choices on how to read it."""

    name: str
    content: bytes
    options: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Shelf:
    """A data set, and its groups by their codes in the URL."""

    dataset: core.Dataset
    label: str
    code: str
    key: str

    @property
    def groups(self) -> dict[str, str]:
        """Groups go by number, so that a link holds none of a visitor's words."""
        return {str(number): label for number, label in enumerate(self.dataset.groups, 1)}

    def source(self, group: str) -> Source:
        """One of `groups`, or "all"."""
        dataset, key = self.dataset, f"{self.key}/{group}"
        if group == "all" or len(dataset.groups) == 1:
            pooled = cache.remember((key,), dataset.pooled)
            return Source(pooled, self.label, dataset.unit, f"{self.code}.pooled()", key)
        label = self.groups[group]
        return Source(
            dataset.groups[label], label, dataset.unit, f"{self.code}.groups[{label!r}]", key
        )


def preloaded(name: str) -> Shelf:
    dataset = cache.remember(("dataset", name), lambda: core.load_dataset(name))
    return Shelf(dataset, PRELOADED[name], f"core.load_dataset({name!r})", name)


def uploaded() -> Shelf | None:
    shelf: Shelf | None = st.session_state.get("uploaded")
    return shelf


def uploaded_file() -> File | None:
    file: File | None = st.session_state.get("uploaded_file")
    return file


def keep(file: File) -> None:
    """Read a file and make it the visitor's data. If it is refused, nothing changes."""
    dataset = core.read_lifetimes(file.content, file.name, **file.options)
    digest = hashlib.sha256(file.content)
    digest.update(repr((file.name, file.options)).encode())
    options = "".join(f", {name}={value!r}" for name, value in file.options.items())
    code = f"core.read_lifetimes(open({file.name!r}, 'rb').read(), {file.name!r}{options})"
    cache.forget_private()
    st.session_state["uploaded"] = Shelf(
        dataset, file.name, code, cache.PRIVATE + digest.hexdigest()
    )
    st.session_state["uploaded_file"] = file


def shelves() -> dict[str, Shelf]:
    own = uploaded()
    return ({UPLOAD: own} if own else {}) | {name: preloaded(name) for name in PRELOADED}
