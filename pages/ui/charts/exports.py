"""Files to take away. Each is made only when its button is pressed."""

import re

import pandas as pd

from .specs import Spec


def file_stem(title: str) -> str:
    return re.sub("[^a-z0-9]+", "_", title.lower()).strip("_")[:60] or "aging_lab"


def _inert(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula, so it gets a leading apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell) else cell


def as_csv(frame: pd.DataFrame) -> bytes:
    safe = frame.map(_inert).set_axis([_inert(name) for name in frame.columns], axis=1)
    # The byte-order mark is what makes Excel read the file as UTF-8.
    return safe.to_csv(index=False, lineterminator="\n").encode("utf-8-sig")


def as_image(spec: Spec, kind: str, width: int = 720) -> bytes:
    """The chart as "png" or "svg"."""
    import vl_convert  # It starts a JavaScript engine, which most visits never need.

    datasets = {name: table.to_pylist() for name, table in spec["datasets"].items()}
    whole = spec | {
        "datasets": datasets,
        "width": width,
        "autosize": {"type": "fit", "contains": "padding"},
        "height": spec["height"] + 40,
        "background": "white",
        "padding": 12,
    }
    if kind == "png":
        return vl_convert.vegalite_to_png(whole, scale=2, allowed_base_urls=[])
    return vl_convert.vegalite_to_svg(whole, allowed_base_urls=[]).encode()
