"""A reliability block diagram. The system works while a path of working blocks crosses it."""

from dataclasses import dataclass, field
from typing import Any

import altair as alt
import pandas as pd

from ..models.structures import Spares, Structure
from .figures import BLUE, GREY, ORANGE, Picture

_BOX, _JOINT, _HALF_HEIGHT = 0.76, 0.22, 0.36
_LETTERS_ACROSS = 34  # of the largest size, if the blocks stood side by side
_KINDS = ["Improve first", "Other parts"]


@dataclass
class _Drawing:
    boxes: list[tuple[str, float, float]] = field(default_factory=list)
    wires: list[tuple[float, float, float, float]] = field(default_factory=list)
    votes: list[tuple[str, float, float]] = field(default_factory=list)

    def place(self, block: Any, x: float, y: float) -> None:
        """From x rightward, with its wire at the height y."""
        width, height = _size(block)
        if isinstance(block, str):
            self.boxes.append((block, x + 0.5, y))
            self.wires += [(x, y, x + (1 - _BOX) / 2, y), (x + (1 + _BOX) / 2, y, x + 1, y)]
        elif _in_a_row(block):
            for member in block.members:
                self.place(member, x, y)
                x += _size(member)[0]
        else:
            left, right, top = x + _JOINT, x + width - _joint_after(block), y - height / 2
            for member in block.members:
                own, tall = _size(member)
                level, start = top + tall / 2, (left + right - own) / 2
                self.place(member, start, level)
                self.wires += [(left, y, left, level), (left, level, start, level)]
                self.wires += [(start + own, level, right, level), (right, level, right, y)]
                top += tall
            self.wires += [(x, y, left, y), (right, y, x + width, y)]
            if label := _label(block):
                self.votes.append((label, right, y))


def _in_a_row(block: Any) -> bool:
    return not isinstance(block, Spares) and block.needed == len(block.members)


def _label(block: Any) -> str:
    """Return what is written where branches meet. Plain parallel branches need nothing."""
    if isinstance(block, Spares):
        return "standby"
    return f"{block.needed} of {len(block.members)}" if block.needed > 1 else ""


def _joint_after(block: Any) -> float:
    return _JOINT * (4 if _label(block) else 1)


def _size(block: Any) -> tuple[float, float]:
    if isinstance(block, str):
        return 1, 1
    widths, heights = zip(*map(_size, block.members), strict=True)
    if _in_a_row(block):
        return sum(widths), max(heights)
    return max(widths) + _JOINT + _joint_after(block), sum(heights)


def block_diagram(structure: Structure, lives: dict[str, str], first: list[str]) -> Picture:
    """`lives` describes each part, and `first` are those to improve."""
    drawing, (width, height) = _Drawing(), _size(structure.root)
    drawing.place(structure.root, 0, 0)
    boxes = pd.DataFrame(drawing.boxes, columns=["part", "x", "y"])
    boxes = boxes.assign(
        life=boxes["part"].map(lives),
        kind=[_KINDS[name not in first] for name in boxes["part"]],
        left=boxes["x"] - _BOX / 2,
        right=boxes["x"] + _BOX / 2,
        top=boxes["y"] - _HALF_HEIGHT,
        bottom=boxes["y"] + _HALF_HEIGHT,
    )
    margin, half = max(3 - width, 0) / 2, max(height, 4) / 2
    across, down = (
        alt.Scale(domain=[-margin, width + margin], nice=False),
        alt.Scale(domain=[half, -half], nice=False),
    )

    def at(x: str, y: str) -> tuple[alt.X, alt.Y]:
        return alt.X(f"{x}:Q", axis=None, scale=across), alt.Y(f"{y}:Q", axis=None, scale=down)

    wires = pd.DataFrame(drawing.wires, columns=["x", "y", "x2", "y2"])
    votes = pd.DataFrame(drawing.votes, columns=["needs", "x", "y"])
    colour = alt.Color("kind:N", title=None, scale=alt.Scale(domain=_KINDS, range=[ORANGE, BLUE]))
    letters = float(min(16, max(8, min(90 / width, 200 / height))))
    size = alt.ExprRef(f"{letters / 13} * font")
    upright = width > 8 and height < 3
    room = 10 if upright else max(int(_LETTERS_ACROSS / max(width, 3) * 16 / letters), 3)
    boxes["label"] = [
        name if len(name) <= room else f"…{name[1 - room :]}" for name in boxes["part"]
    ]
    parts = alt.Chart(boxes).encode(tooltip=["part:N", "life:N"])
    layers = [
        alt.Chart(wires)
        .mark_rule(color=GREY, strokeWidth=1.6)
        .encode(*at("x", "y"), x2="x2:Q", y2="y2:Q"),
        parts.mark_rect(cornerRadius=4).encode(
            *at("left", "top"), colour, x2="right:Q", y2="bottom:Q"
        ),
        parts.mark_text(color="black", fontSize=size, angle=270 * upright).encode(
            *at("x", "y"), text="label:N"
        ),
    ]
    if len(votes):
        label = alt.Chart(votes).mark_text(color=GREY, fontSize=size, align="left", dx=5, dy=-11)
        layers.append(label.encode(*at("x", "y"), text="needs:N"))
    return Picture("Block diagram", alt.layer(*layers), boxes[["part", "life"]].drop_duplicates())
