"""A view's result as HTML that needs no script and no other file."""

import re
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from ..charts.drawing import specification
from ..charts.exports import as_image, can_draw
from ..charts.figures import Drawing
from ..charts.looks import FULL, SMALL, Look
from ..frame.abbreviations import key_to
from ..frame.tables import Table
from ..frame.view import Refusal
from ..wording.text import CODE_SPAN

_FOR_ALL_FINDINGS = 780  # The pixels that their pictures share on one page.


def inline(markdown: str) -> str:
    """The Markdown that views write: bold, italics, and the code spans that hold users' words."""
    spans: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        spans.append(f"<code>{escape(match[2])}</code>")
        return "`"

    text = escape(CODE_SPAN.sub(set_aside, markdown))
    text = re.sub(r"\*(.+?)\*", r"<i>\1</i>", re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", text))
    return re.sub("`", lambda _: spans.pop(0) if spans else "`", text)


def _svg(block: Drawing, width: int, look: Look = FULL) -> Markup:
    spec = specification(replace(block, height=240), look) if can_draw() else None
    return Markup(as_image(spec, "svg", width).decode() if spec else "")


def _small_svg(block: Drawing, count: int) -> Markup:
    return _svg(block, 320, replace(SMALL, height=_FOR_ALL_FINDINGS // max(count, 4)))


_JINJA = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
)
_JINJA.filters.update(
    inline=lambda markdown: Markup(inline(markdown)),
    svg=_svg,
    small_svg=_small_svg,
    key=key_to,
)
_JINJA.tests.update(
    drawing=lambda block: isinstance(block, Drawing),
    table=lambda block: isinstance(block, Table),
    refusal=lambda block: isinstance(block, Refusal),
)
TEMPLATE: Any = _JINJA.get_template("report.html").module
"""Its macros `findings`, `section` and `document`."""
