"""Classes as boxes, with arrows for what implies what. Shape and colour both give the verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ..wording import classes, theorems
from .figures import BLUE, GREY, INK, RED, Picture

CLICK = "An arrow points to what a box implies. Click a box for its meaning and its curve."
_COLOURS = [BLUE, RED, GREY]
_SHAPES = ["M-1,0L-0.3,0.8L1,-0.8", "M-0.8,-0.8L0.8,0.8M-0.8,0.8L0.8,-0.8", "circle"]
_HALF_WIDTH, _HALF_HEIGHT = 0.42, 0.39
_LEAST_LETTERS = "max(12, 0.8 * font)"


@dataclass(frozen=True)
class Node:
    code: str
    """What a click on it sets."""
    name: str
    gist: str
    """Its meaning, in at most two short lines."""
    holds: bool | None
    """None if that is open."""
    whose: str = ""
    """To tell two of one name apart."""


Grid = Sequence[Sequence[Node | None]]


def class_diagram(
    title: str,
    grid: Grid,
    arrows: Sequence[tuple[Node, Node]],
    verdicts: tuple[str, str, str],
    picked: tuple[str, str],
    headings: Sequence[str] = (),
) -> Picture:
    """Draw classes on a grid, with an arrow from each to those that it implies.

    `verdicts` are the words for holding, failing and open, and `picked` is a setting with its
    present value.
    """
    places = {node: (x, y) for y, row in enumerate(grid) for x, node in enumerate(row) if node}
    words = dict(zip((True, False, None), verdicts, strict=True))
    frame = pd.DataFrame(
        [(n.code, n.name, n.gist, words[n.holds], *at) for n, at in places.items()],
        columns=["code", "class", "gist", "verdict", "x", "y"],
    )
    frame["meaning"] = frame["gist"].str.replace("\n", " ")
    columns, rows = max(map(len, grid)), len(grid)
    drawn = frame.assign(
        left=frame["x"] - _HALF_WIDTH,
        right=frame["x"] + _HALF_WIDTH,
        top=frame["y"] - _HALF_HEIGHT,
        bottom=frame["y"] + _HALF_HEIGHT,
        edge=np.where(frame["code"] == picked[1], 4, 1),
    )
    across: Any = {"scale": alt.Scale(domain=[-0.44, columns - 0.56], nice=False), "axis": None}
    down: Any = {
        "scale": alt.Scale(domain=[rows - 0.58, -0.7 if headings else -0.42], nice=False),
        "axis": None,
    }
    # The size of the letters with which a name and two lines of meaning fill a box.
    room = f"min(width / {8 * columns}, height / {4.5 * rows}, 22)"
    layers = [
        *_arrows([(places[a], places[b]) for a, b in arrows], across, down),
        *_boxes(alt.Chart(drawn), verdicts, room, across, down),
    ]
    if headings:
        above = pd.DataFrame({"x": range(columns), "y": -0.55, "heading": headings})
        text = alt.Chart(above).mark_text(color=INK)
        layers.append(text.encode(alt.X("x:Q", **across), alt.Y("y:Q", **down), text="heading:N"))
        frame["of"] = np.array(headings)[frame["x"]]
    chart = alt.layer(*layers).resolve_scale(
        stroke="independent", fill="independent", shape="independent"
    )
    return Picture(title, chart, frame.drop(columns=["code", "gist", "x", "y"]), picks=picked[0])


def _boxes(
    base: alt.Chart, verdicts: Sequence[str], room: str, across: Any, down: Any
) -> list[alt.Chart]:
    """A box that is too small for its meaning in legible letters shows only its name."""
    size, has_meaning = f"max({room}, {_LEAST_LETTERS})", f"{room} >= {_LEAST_LETTERS}"
    name_size = f"max(1.05 * {size}, font)"
    name_lift = alt.ExprRef(f"{has_meaning} ? -1.05 * {size} : 0")
    colours = alt.Scale(domain=list(verdicts), range=_COLOURS)
    key = alt.Legend(title=None, symbolSize=130, symbolFillColor="transparent")
    box = base.encode(alt.X("left:Q", **across), alt.Y("top:Q", **down), x2="right", y2="bottom")
    middle = base.encode(alt.X("x:Q", **across), alt.Y("y:Q", **down))
    ink: dict[str, Any] = {"color": INK, "aria": False}
    click = alt.selection_point("picked", fields=["code"], toggle=False)
    return [
        box.mark_rect(cornerRadius=7, fillOpacity=0.1, aria=False).encode(
            alt.Fill("verdict:N", scale=colours, legend=None),
            alt.Stroke("verdict:N", scale=colours, legend=None),
            alt.StrokeWidth("edge:Q", scale=None),
        ),
        middle.mark_point(
            size=alt.ExprRef(f"0.8 * pow({size}, 2)"),
            strokeWidth=3,
            opacity=1,
            xOffset=alt.ExprRef(f"-(0.34 * length(datum.class) + 0.1) * {name_size}"),
            yOffset=name_lift,
        ).encode(
            alt.Stroke("verdict:N", scale=colours, legend=key),
            alt.Shape(
                "verdict:N", scale=alt.Scale(domain=list(verdicts), range=_SHAPES), legend=key
            ),
        ),
        middle.mark_text(
            fontSize=alt.ExprRef(name_size),
            fontWeight="bold",
            dx=alt.ExprRef(f"0.6 * {name_size}"),
            dy=name_lift,
            **ink,
        ).encode(text="class:N"),
        middle.mark_text(
            fontSize=alt.ExprRef(size),
            lineHeight=alt.ExprRef(size),
            dy=alt.ExprRef(f"0.1 * {size}"),
            lineBreak="\n",
            opacity=alt.ExprRef(f"{has_meaning} ? 1 : 0"),
            **ink,
        ).encode(text="gist:N"),
        box.mark_rect(opacity=0.001, cursor="pointer")
        .encode(tooltip=["class:N", "meaning:N", "verdict:N"])
        .add_params(click),
    ]


def _arrows(ends: list[tuple[Any, Any]], across: Any, down: Any) -> list[alt.Chart]:
    rows = []
    for start, end in np.array(ends, dtype=float):
        way = np.sign(end - start)
        edge = way * [_HALF_WIDTH, _HALF_HEIGHT]
        angle = np.degrees(np.arctan2(way[0], -way[1])) % 360
        rows.append((*(start + edge), *(end - 1.14 * edge), angle))
    base = alt.Chart(pd.DataFrame(rows, columns=["from_x", "from_y", "x", "y", "angle"]))
    base = base.encode(alt.X("x:Q", **across), alt.Y("y:Q", **down))
    head = base.mark_point(shape="triangle-up", filled=True, size=130, color=GREY, opacity=1)
    return [
        base.mark_rule(color=GREY, strokeWidth=2.5, aria=False).encode(x2="from_x", y2="from_y"),
        head.encode(alt.Angle("angle:Q", scale=None), tooltip=alt.value("implies")),
    ]


def node(found: classes.Found, name: str) -> Node:
    return Node(name, name, classes.CLASSES[name].gist, classes.holds(found, name))


_AGING_GRID = (
    ("DMRL", "IFR", "IFRA", "NBU"),
    ("IMRL", "DFR", "DFRA", "NWU"),
    ("IAI", "IFRR", "DFRR", "DAI"),
)
_FULL_GRID = (
    ("IFRR", "", "IFR", "IFRA", "NBU"),
    ("IAI", "", "DMRL", "", "NBUE"),
    ("DFRR", "IMIT", "IMRL", "", "NWUE"),
    ("DAI", "DRHR", "DFR", "DFRA", "NWU"),
)
AGING_CLASSES = classes.PLAIN
TESTED_CLASSES = tuple(name for name in AGING_CLASSES if name not in classes.ONLY_OF_MODELS)


def aging_map(found: classes.Found, picked: str = "", *, from_zero: bool = True) -> Picture:
    """Draw the aging classes, with the verdict on each. Any that were not judged are left out."""
    judged = set(found.to_frame().index)
    nodes = {name: node(found, name) for name in AGING_CLASSES if name in judged}
    arrows = [
        (nodes[a], nodes[b])
        for a, b in theorems.IMPLIES
        if {a, b} <= judged and (from_zero or a not in theorems.NEED_A_START_AT_ZERO)
    ]
    layout = _FULL_GRID if "NBUE" in judged else _AGING_GRID
    grid = [[nodes.get(name) for name in row] for row in layout]
    return class_diagram(
        "What implies what", grid, arrows, classes.verdicts_for(found), ("witness", picked)
    )
