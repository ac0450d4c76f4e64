"""The sizes in which a chart is drawn."""

from dataclasses import dataclass, replace
from typing import Any

from .figures import Drawing, Figure


@dataclass(frozen=True)
class Look:
    font: int
    """That of the labels, in pixels."""
    height: int | None = None
    """That of a small picture, which has no room for numbers at risk or an upright title."""
    bare: bool = False
    """Whether it has only its marks."""
    stroke: float = 1
    """What the width of each line is multiplied by. A chart with thicker lines is also taller."""
    plot_width: int = 480
    plot_height: int = 220
    """The least size of the plot inside its axes, in pixels. Names are placed to fit it."""

    @property
    def letter(self) -> float:
        """The usual width of a letter, in pixels."""
        return 0.52 * self.font

    def fitted(self, block: Drawing) -> Drawing:
        if self.height is None:
            return replace(block, height=round(block.height * self.stroke**0.5))
        if not isinstance(block, Figure):
            return replace(block, height=self.height, title="" if self.bare else block.title)
        title = "" if self.bare else block.y_title or block.title
        return replace(block, height=self.height, title=title, y_title="", at_risk=None)

    @property
    def config(self) -> dict[str, Any]:
        small = self.height is not None
        return {
            "axis": {
                "labelFontSize": self.font,
                "titleFontSize": self.font + (not small),
                "titleFontWeight": "normal",
                "labelPadding": 3 if small else 5,
                "titlePadding": 2 if small else 6,
            },
            "axisX": {"labelSeparation": self.font // 2, "labelFlush": 1.5 * self.font},
            "legend": {
                "labelFontSize": self.font,
                "orient": "top",
                "offset": 2 if small else 6,
                "padding": 0,
                "rowPadding": 1,
                "columnPadding": 12,
                "labelLimit": 10 * self.font if small else 20 * self.font,
                "symbolStrokeWidth": 2.4,
                "layout": {"top": {"direction": "vertical", "margin": 2}},
            },
            "text": {"fontSize": self.font},
            "title": {
                "fontSize": self.font if small else self.font + 2,
                "anchor": "start",
                "offset": 4,
                "frame": "bounds",
            }
            | ({"fontWeight": "normal"} if small else {}),
        }


FULL = Look(13)
LARGE = Look(18, stroke=1.5, plot_height=200)
SMALL = Look(12, 150, plot_width=220, plot_height=80)
THUMBNAIL = Look(12, 66, bare=True)
