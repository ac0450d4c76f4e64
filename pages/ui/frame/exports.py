"""Files to take away. Each is made only when its button is pressed."""

import re
import sys
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import pandas as pd

from core.charts.drawing import Spec
from core.wording.text import as_plain_text, printable, sentences

_AROUND_THE_PLOT = 60
_CONVERTER_ADDRESS_SPACE = 200e9
"""The converter reserves over 64 GB of addresses, and aborts the whole process if it cannot."""


@dataclass(frozen=True)
class Source:
    """What an export must state, so that it makes sense away from the page."""

    name: str = ""
    """The start of its file's name."""
    data: str = ""
    level: str = ""
    """The confidence level, if anything has limits."""
    answer: str = ""
    rows_chosen: str = ""

    @property
    def lines(self) -> list[str]:
        data = f"Data: {self.data}." if self.data else ""
        level = f"Confidence level: {self.level}." if self.level else ""
        return list(filter(None, [self.answer, sentences(data, level), self.rows_chosen]))


def in_one_line(markdown: str) -> str:
    return " ".join(as_plain_text(markdown).split())


def why_no_pictures() -> str:
    """Return the reason why charts cannot be saved as pictures here, or "" if they can."""
    try:
        import_module("vl_convert")
    except ImportError:
        return (
            "Pictures can be saved only with the package vl-convert-python, which is not installed "
            "here. It has no build for Windows on ARM or for Alpine Linux."
        )
    if sys.platform != "win32":
        import resource

        if 0 <= resource.getrlimit(resource.RLIMIT_AS)[0] < _CONVERTER_ADDRESS_SPACE:
            return (
                "Pictures cannot be saved while virtual memory is limited, as by ulimit -v. "
                "Remove that limit to get them."
            )
    return ""


def can_draw() -> bool:
    return not why_no_pictures()


def file_stem(title: str) -> str:
    return re.sub("[^a-z0-9]+", "_", title.lower()).strip("_")[:60] or "aging_lab"


def data_stem(label: str) -> str:
    """Return the start of a download's name, from the name of its data."""
    stem = re.sub(r"(\.[A-Za-z][A-Za-z0-9]{1,8}){1,2}$", "", label)
    return re.sub(r"[^\w-]+", "_", stem).strip("_-")[:60] or "aging_lab"


def _inert(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula, so it gets a leading apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell) else cell


def _inert_column(column: "pd.Series[Any]") -> "pd.Series[Any]":
    return column if pd.api.types.is_numeric_dtype(column) else column.map(_inert)


def _with_source(frame: pd.DataFrame, source: Source) -> pd.DataFrame:
    columns: dict[str, Any] = {
        "Rows of the data": source.rows_chosen,
        "Data": source.data,
        "Confidence level": source.level,
    }
    if source.answer and len(frame):
        columns["Answer"] = [source.answer, *[""] * (len(frame) - 1)]
    frame = frame.copy()
    for name, value in columns.items():
        if value:
            frame.insert(frame.shape[1], name, value, allow_duplicates=True)
    return frame


def as_csv(frame: pd.DataFrame, source: Source | None = None) -> bytes:
    """The source is in further columns, so that the first line stays the header."""
    if source:
        frame = _with_source(frame, source)
    safe = frame.apply(_inert_column).set_axis([_inert(name) for name in frame.columns], axis=1)
    # The byte-order mark is what makes Excel read the file as UTF-8.
    return safe.to_csv(index=False, lineterminator="\n").encode("utf-8-sig")


def _with_texts(part: Any, change: Callable[[str], str]) -> Any:
    """A specification with every text in it changed, wherever it came from."""
    if isinstance(part, dict):
        return {change(name): _with_texts(value, change) for name, value in part.items()}
    if isinstance(part, list | tuple):
        return [_with_texts(each, change) for each in part]
    return change(part) if isinstance(part, str) else part


def _spelled_out(text: str) -> str:
    return re.sub(r"[^\x00-\uffff]", lambda found: f"U+{ord(found[0]):X}", text)


def as_image(spec: Spec, kind: str, width: int = 720, source: Source | None = None) -> bytes:
    """The chart as "png" or "svg"."""
    datasets = {name: table.to_pylist() for name, table in spec["datasets"].items()}
    whole = spec | {
        "datasets": datasets,
        "width": width,
        # A legend that wraps must not push the title out, so the height is that of the plot alone.
        "autosize": {"type": "fit-x", "contains": "padding"},
        "height": spec["height"] - _AROUND_THE_PLOT,
        "background": "white",
        "padding": 12,
    }
    if source and source.lines:
        subtitle = [part for line in source.lines for part in textwrap.wrap(line, 110)]
        whole["title"] = {"text": spec["title"], "subtitle": subtitle}
    # A character that XML forbids would make the converter abort the whole process.
    whole = _with_texts(whole, printable)
    try:
        return _converted(whole, kind)
    except ValueError:
        # Vega shortens a long label by UTF-16 units, and fails if that cuts a character in two.
        return _converted(_with_texts(whole, _spelled_out), kind)


def _converted(whole: Spec, kind: str) -> bytes:
    import vl_convert  # Most visits never need it, and some platforms cannot have it.

    if kind == "png":
        return vl_convert.vegalite_to_png(whole, scale=2, allowed_base_urls=[])
    return vl_convert.vegalite_to_svg(whole, allowed_base_urls=[]).encode()
