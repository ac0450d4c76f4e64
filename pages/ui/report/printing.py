"""A view's result as HTML that needs no script and no other file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from core.charts.drawing import specification
from core.charts.figures import Drawing
from core.charts.looks import FULL, SMALL, Look
from core.wording.text import as_html

from ..frame.abbreviations import key_to
from ..frame.exports import as_image, can_draw
from ..frame.tables import Table
from ..frame.view import Refusal

_FOR_ALL_FINDINGS = 780  # The pixels that their pictures share on one page.


def _svg(block: Drawing, width: int, look: Look = FULL) -> Markup:
    look = replace(look, plot_width=width - 80, plot_height=(look.height or 240) - 60)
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
    inline=lambda markdown: Markup(as_html(markdown)),
    svg=_svg,
    small_svg=_small_svg,
    key=key_to,
)
_JINJA.tests.update(
    drawing=lambda block: isinstance(block, Drawing),
    table=lambda block: isinstance(block, Table),
    refusal=lambda block: isinstance(block, Refusal),
)


def template(name: str) -> Any:
    """Return the macros of an HTML file in this folder."""
    return _JINJA.get_template(name).module


TEMPLATE = template("report.html")
"""Its macros are `findings`, `section` and `document`."""
