"""The table of classes against operations, as a picture whose cells can be clicked."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import pandas as pd

from ..aging.counterexamples.operations import Operation
from ..wording.theorems import OPERATION_NAMES
from .figures import BLUE, GREY, INK, RED, Picture

KEPT, LOST, OPEN = "Kept, by a theorem", "Lost", "No counterexample found"
_LOOKS = {KEPT: (BLUE, "kept"), LOST: (RED, "lost"), OPEN: (GREY, "?")}


def closure_table(
    cells: Mapping[tuple[str, str], tuple[str, str]], picked: tuple[str, str]
) -> Picture:
    """Draw the cells, which are by class and operation, each with its verdict and its reason."""
    rows = [
        (f"{name}.{how}", name, OPERATION_NAMES[how], verdict, reason, _LOOKS[verdict][1])
        for (name, how), (verdict, reason) in cells.items()
    ]
    frame = pd.DataFrame(rows, columns=["code", "class", "operation", "verdict", "reason", "word"])
    # On a projector the rows are lower than the usual letters.
    size = alt.ExprRef(f"min(font, max(14, height / {frame['class'].nunique()}))")
    plain: dict[str, Any] = {"title": None, "ticks": False, "domain": False, "labelFlush": False}
    heading = alt.Axis(orient="top", labelAngle=-35, labelAlign="left", labelOverlap=False, **plain)
    headings = [
        OPERATION_NAMES[how] + ("*" if Operation(how).parts_needed > 1 else "") for _, how in cells
    ]
    base = alt.Chart(frame.assign(heading=headings)).encode(
        alt.X("heading:N", sort=None, axis=heading),
        alt.Y("class:N", sort=None, axis=alt.Axis(labelOverlap=False, labelFontSize=size, **plain)),
    )
    colours = alt.Scale(domain=list(_LOOKS), range=[colour for colour, _ in _LOOKS.values()])
    click = alt.selection_point("picked", fields=["code"], toggle=False)
    layers = [
        base.mark_rect(opacity=0.28, aria=False).encode(
            alt.Fill("verdict:N", scale=colours, legend=None)
        ),
        base.mark_text(color=INK, fontSize=size, aria=False).encode(text="word:N"),
        base.mark_rect(filled=False, stroke=INK, strokeWidth=2.5, aria=False).transform_filter(
            alt.datum.code == ".".join(picked)
        ),
        base.mark_rect(opacity=0.001, cursor="pointer")
        .encode(tooltip=["class:N", "operation:N", "verdict:N", "reason:N"])
        .add_params(click),
    ]
    return Picture("What keeps a class", alt.layer(*layers), frame.drop(columns=["code", "word"]))
