"""The curves that several pages show, each with its one name and colour."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..aging.class_curves import average_hazard
from ..aging.functions import (
    aging_intensity,
    hazard_elasticity,
    mean_inactivity_time,
    mean_residual_life,
    reversed_hazard,
)
from ..analysis.subject import Subject
from ..checks import FloatArray
from ..inference.aging.evidence import AgingEvidence
from ..models.lifetime import Lifetime
from . import figures
from .curves import curve_of
from .figures import Boxes, Curve, Figure, Style

_MANY_DRAWS = 2000  # for a curve that takes no integral, where they cost little


@dataclass(frozen=True)
class Quantity:
    name: str
    function: Callable[[Lifetime, FloatArray], FloatArray]
    style: Style
    axis: str = ""
    """The title of its axis; a rate's is made from its name and the unit."""
    neutral: float | None = None
    """Its value under a constant hazard."""
    draws: int | None = None

    def curve(self, subject: Subject, label: str = "", style: Style | None = None) -> Curve:
        return curve_of(
            subject, label or self.name, style or self.style, self.function, draws=self.draws
        )

    def figure(self, subject: Subject, curves: Sequence[Curve] = (), *, title: str = "") -> Figure:
        curves = list(curves or [self.curve(subject)])
        if self.neutral is not None:
            times = np.concatenate([np.asarray(curve.x) for curve in curves])
            curves.append(level("No aging", times, self.neutral))
        axis = self.axis or subject.terms.rate_title(self.name)
        figure = Figure(title or self.name, subject.terms.time_title, axis, curves)
        if self is SURVIVAL:
            return replace(
                figure, y_title=subject.words.share_lasting, y_range=_survival_range(curves)
            )
        return figure


def _survival_range(curves: Sequence[Curve]) -> tuple[float, float]:
    """From 0, unless so few fail that the curves would be a line along the top."""
    lowest = min(np.nanmin(np.append(curve.y, 1)) for curve in curves)
    band = min(np.nanquantile(np.append(curve.lower, 1), 0.1) for curve in curves)
    lost = max(1.3 * (1 - lowest), min(1.05 * (1 - band), 4 * (1 - lowest)))
    return (1 - lost, 1 + 0.02 * lost) if 1e-9 < lost < 0.6 else (0, 1.02)


HAZARD = Quantity("Hazard", Lifetime.hazard, figures.HAZARD, draws=_MANY_DRAWS)
SURVIVAL = Quantity("Survival", Lifetime.survival, figures.SURVIVAL)
DENSITY = Quantity("Density", Lifetime.density, Style(figures.GREEN))
REVERSED = Quantity("Reversed hazard", reversed_hazard, Style(figures.PINK))
AVERAGE = Quantity("Average hazard", average_hazard, figures.MEANS["arithmetic"])
RESIDUAL = Quantity(
    "Mean residual life", mean_residual_life, Style(figures.GREEN), "Mean life left"
)
INACTIVITY = Quantity(
    "Mean inactivity time", mean_inactivity_time, Style(figures.TEAL), "Mean time since failure"
)
INTENSITY = Quantity(
    "Aging intensity", aging_intensity, figures.INTENSITY, "Hazard / its average so far", 1
)
ELASTICITY = Quantity(
    "Elasticity",
    hazard_elasticity,
    figures.ELASTICITY,
    "% more hazard per 1% of age",
    0,
    draws=_MANY_DRAWS,
)


def level(label: str, times: FloatArray, value: float) -> Curve:
    return Curve(label, [times.min(), times.max()], value, figures.REFERENCE)


def marked(label: str, x: object, y: object) -> Curve:
    return Curve(
        label, np.asarray(x, dtype=float), np.asarray(y, dtype=float), figures.MARKED, kind="points"
    )


def with_stretches(figure: Figure, evidence: AgingEvidence, name: str) -> Figure:
    """Marked where the curve behind a class clearly rises or falls."""
    boxes = [
        Boxes(
            label,
            colour,
            [each.start for each in found],
            [each.end for each in found],
            opacity=0.16,
        )
        for direction, label, colour in (
            (1, "Clearly rises", figures.ORANGE),
            (-1, "Clearly falls", figures.TEAL),
        )
        if (found := [each for each in evidence.stretches(name) if each.direction == direction])
    ]
    return replace(figure, boxes=boxes)
