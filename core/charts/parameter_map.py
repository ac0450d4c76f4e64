"""The plane of two parameters, coloured by the hazard's shape or by one class."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ..aging.maps.class_map import ClassMap
from ..checks import FloatArray
from ..inference.fit.region import ConfidenceRegion
from ..wording.text import percent
from .figures import BLUE, BROWN, GREEN, GREY, INK, OLIVE, ORANGE, PINK, RED, VIOLET, Picture

BY_SHAPE = "shape"
_SHAPES = {
    "increasing": ("Hazard rises", RED),
    "decreasing": ("Hazard falls", BLUE),
    "bathtub": ("Bathtub", GREEN),
    "hump": ("Hump", VIOLET),
    "roller-coaster": ("Several turns", OLIVE),
    "constant": ("Constant", PINK),
    "undecided": ("Undecided", GREY),
    "not a lifetime": ("Not a lifetime", BROWN),
}
_NAMED_FROM = 0.06
"""A region that has this share of the points is named where it stands."""
_NARROW = 0.25  # of the map's width


def parameter_map(
    found: ClassMap,
    colour_by: str = BY_SHAPE,
    point: tuple[str, Mapping[str, float]] | None = None,
    region: ConfidenceRegion | None = None,
) -> Picture:
    """Draw a map. `point` has a name and the parameters of a member to mark."""
    names = list(found.axes)
    labels, colours = _labels(found, colour_by)
    cells = pd.DataFrame({"code": np.arange(len(labels)).astype(str), "kind": labels})
    scales: list[Any] = []
    for axis, name in zip("xy", [*names, ""], strict=False):
        values = found.points.get(name, np.zeros(len(labels)))
        cells[axis], cells[f"{axis}0"], cells[f"{axis}1"] = values, *_edges(values)
        domain = [cells[f"{axis}0"].min(), cells[f"{axis}1"].max()]
        ticks = (
            alt.Axis(
                title=name,
                grid=False,
                tickCount=6,
                format=",~r" if 1e-3 < max(np.abs(domain)) < 1e6 else "~e",
            )
            if name
            else None
        )
        scales.append({"scale": alt.Scale(domain=domain, nice=False, zero=False), "axis": ticks})

    def at(x: str, y: str) -> tuple[alt.X, alt.Y]:
        return alt.X(f"{x}:Q", **scales[0]), alt.Y(f"{y}:Q", **scales[1])

    marked = np.array([point[1][name] for name in names]) if point else None
    in_place = _names_in_place(cells, marked)
    unnamed = [kind for kind in colours if kind not in set(in_place["kind"])]
    legend = alt.Legend(values=unnamed, title=None, columns=3) if unnamed else None
    palette = alt.Scale(domain=list(colours), range=list(colours.values()))
    tips = [
        alt.Tooltip(f"{a}:Q", title=n, format=".4~g") for a, n in zip("xy", names, strict=False)
    ]
    boxes = alt.Chart(cells).encode(*at("x0", "y0"), x2="x1:Q", y2="y1:Q")
    layers = [
        boxes.mark_rect(opacity=0.45, aria=False).encode(
            alt.Fill("kind:N", scale=palette, legend=legend)
        ),
        alt.Chart(in_place)
        .mark_text(color=INK, fontWeight="bold", aria=False)
        .encode(*at("x", "y"), alt.Angle("angle:Q", scale=None), text="kind:N"),
    ]
    if region is not None:
        outline = pd.DataFrame(_outline(found, region), columns=["x", "y", "x2", "y2"])
        rule = alt.Chart(outline).mark_rule(
            color=INK, strokeWidth=2.5, strokeCap="round", aria=False
        )
        layers.append(rule.encode(*at("x", "y"), x2="x2:Q", y2="y2:Q"))
    if point is not None and all(_on_map(found.axes[name], point[1][name]) for name in names):
        x, y, *_ = *(point[1][name] for name in names), 0
        here = alt.Chart(pd.DataFrame({"x": [x], "y": [y], "name": [point[0]]})).encode(
            *at("x", "y")
        )
        layers.append(here.mark_point(shape="diamond", size=170, filled=True, color=INK, opacity=1))
        layers.append(here.mark_text(color=INK, align="left", dx=11).encode(text="name:N"))
    click = alt.selection_point("picked", fields=["code"], toggle=False)
    layers.append(
        boxes.mark_rect(opacity=0.001)
        .encode(tooltip=[*tips, alt.Tooltip("kind:N", title="here")])
        .add_params(click)
    )
    title = "The hazard's shape" if colour_by == BY_SHAPE else f"Where it is {colour_by}"
    data = found.to_frame()
    if region is not None:
        title += f", and the {percent(region.level)} region"
        data["in the confidence region"] = region.inside
    return Picture(title, alt.layer(*layers), data)


def _on_map(axis: FloatArray, value: float) -> bool:
    starts, ends = _edges(axis)
    return bool(starts.min() - np.ptp(axis) / 20 <= value <= ends.max() + np.ptp(axis) / 20)


def _labels(found: ClassMap, colour_by: str) -> tuple[list[str], dict[str, str]]:
    """Return each point's label, and the colours of those that occur."""
    kinds, codes = dict(_SHAPES), found.shapes
    if colour_by != BY_SHAPE:
        kinds = {"holds": (colour_by, BLUE), "fails": (f"Not {colour_by}", ORANGE)} | kinds
        verdicts = (
            found.to_frame()[colour_by].map({True: "holds", False: "fails"}).fillna("undecided")
        )
        codes = [s if s == "not a lifetime" else v for s, v in zip(codes, verdicts, strict=True)]
    return [kinds[code][0] for code in codes], dict(kinds[code] for code in kinds if code in codes)


def _edges(values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return where each value's cell starts and ends."""
    distinct, places = np.unique(values, return_inverse=True)
    if distinct.size == 1:
        return values - 0.5, values + 0.5
    outer = 2 * distinct[[0, -1]] - distinct[[1, -2]]
    padded = np.concatenate([outer[:1], distinct, outer[1:]])
    edges = (padded[1:] + padded[:-1]) / 2
    return edges[places], edges[places + 1]


def _names_in_place(cells: pd.DataFrame, marked: FloatArray | None) -> pd.DataFrame:
    """Return, for each large region, the cell furthest from others, the rim and the mark.

    The name of a tall and narrow region stands upright.
    """
    places = cells[["x", "y"]].rank(pct=True).to_numpy()
    room, chosen, angles = np.minimum(places, 1 - places).min(axis=1), [], []
    if marked is not None:
        at = [(cells[axis] < value).mean() for axis, value in zip("xy", [*marked, 0], strict=False)]
        room = np.minimum(room, np.abs(places - at).max(axis=1) / 2)
    for kind, share in cells["kind"].value_counts(normalize=True).items():
        own = np.flatnonzero(cells["kind"] == kind)
        if share >= _NAMED_FROM:
            others = np.delete(places, own, axis=0)[:: len(cells) // 1000 + 1]
            gaps = np.abs(places[own, None] - others).max(axis=2).min(axis=1, initial=1)
            off_centre = np.abs(places[own, 1] - 0.5)  # It decides only between equal cells.
            chosen.append(own[np.argmax(np.minimum(gaps, room[own]) - 1e-6 * off_centre)])
            width, height = np.ptp(places[own], axis=0)
            angles.append(270 if width < _NARROW and height > 2 * _NARROW else 0)
    return cells.iloc[chosen][["x", "y", "kind"]].assign(angle=angles)


def _outline(found: ClassMap, region: ConfidenceRegion) -> list[tuple[float, ...]]:
    """Return the region's edge as short lines, each across one square of the grid."""
    x, y, *_ = *found.axes.values(), np.array([-0.5, 0.5])
    excess = np.sqrt(region.statistic.clip(max=1e4)) - np.sqrt(region.critical)
    excess = np.broadcast_to(excess.reshape(x.size, -1), (x.size, y.size))
    lines: list[tuple[float, ...]] = []
    for i, j in np.ndindex(x.size - 1, y.size - 1):
        corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
        crossings = []
        for a, b in zip(corners, [*corners[1:], corners[0]], strict=True):
            if (excess[a] > 0) != (excess[b] > 0):
                share = excess[a] / (excess[a] - excess[b])
                crossings += [
                    x[a[0]] + share * (x[b[0]] - x[a[0]]),
                    y[a[1]] + share * (y[b[1]] - y[a[1]]),
                ]
        lines += [tuple(crossings[at : at + 4]) for at in range(0, len(crossings), 4)]
    return lines
