"""The curve that decides an aging class, with the two ages that show a failure."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..aging.class_curves import compared_values, used_survival
from ..aging.classes import CURVE_OF
from ..aging.means import weighted_mean
from ..aging.profile import Witness
from ..analysis.subject import Subject
from ..checks import FloatArray
from ..models.lifetime import Lifetime
from ..models.weights import Weight
from ..wording.text import num
from . import figures, quantities
from .curves import curve_of
from .figures import Curve, Figure, Style
from .quantities import Quantity, marked

_SHOWN_BY = {
    "hazard": quantities.HAZARD,
    "average": quantities.AVERAGE,
    "intensity": quantities.INTENSITY,
    "elasticity": quantities.ELASTICITY,
    "residual life": quantities.RESIDUAL,
    "residual life against new": quantities.RESIDUAL,
    "reversed hazard": quantities.REVERSED,
    "inactivity": quantities.INACTIVITY,
}
_PARTS = figures.ONE_PART, Style(figures.GREY, (2, 4), 2.2)
AGAINST_USED = ("NBU", "NWU")


def quantity_of(name: str, weight: Weight | None = None) -> Quantity:
    """Return the curve that rises or falls in a class. NBU and NWU have none."""
    if CURVE_OF[name] in _SHOWN_BY:
        return _SHOWN_BY[CURVE_OF[name]]
    mean = CURVE_OF[name]
    return Quantity(
        f"Weighted {mean} mean",
        lambda model, t: weighted_mean(model, t, weight, mean),
        figures.MEANS[mean],
    )


def new_against_used(subject: Subject) -> Figure:
    first, last = subject.span
    start = subject.model.support[0]
    age = max(first, start + (last - start) / 3)
    times = np.linspace(start, last, 61)[1:40]
    used = f"One of age {num(age)}"
    curves = [
        curve_of(subject, "A new one", figures.SIDES[0], Lifetime.survival, times),
        curve_of(subject, used, figures.SIDES[1], lambda m, t: used_survival(m, age, t), times),
    ]
    figure = quantities.SURVIVAL.figure(subject, curves, title="New against used")
    return replace(figure, x_title=_further(subject))


def class_figure(
    subject: Subject,
    name: str,
    witness: Witness | None,
    weight: Weight | None = None,
    parts: Mapping[str, Lifetime] | None = None,
) -> Figure:
    """Draw a class's curve. The same curve of any parts that the subject is made of is grey."""
    if name in AGAINST_USED:
        return _used_with_witness(subject, name, witness) if witness else new_against_used(subject)
    quantity = quantity_of(name, weight)
    times, log_x = _times_around(subject, witness) if witness else (subject.times, False)
    label = subject.label if parts else quantity.name
    curves = [curve_of(subject, label, quantity.style, quantity.function, times)]
    for (part_name, part), style in zip((parts or {}).items(), _PARTS, strict=False):
        curves.append(Curve(part_name, times, quantity.function(part, times), style))
    if not witness:
        return quantity.figure(subject, curves)
    values = compared_values(subject.model, name, witness, weight)
    return Figure(
        f"Why it is not {name}",
        subject.terms.time_title,
        quantity.axis or subject.terms.rate_title(quantity.name),
        [*curves, marked("Compare these two", witness, values)],
        y_range=_range_of(curves[0], values) if parts else None,
        log_x=log_x,
        zero=False,
    )


def _range_of(curve: Curve, marked_values: FloatArray) -> tuple[float, float]:
    """Return heights that show the failure, however far away the parts' curves go."""
    heights = np.asarray(curve.y)[np.isfinite(curve.y)]
    low, high = np.quantile(heights, [0.1, 0.9])
    low, high = min(low, marked_values.min()), max(high, marked_values.max())
    margin = 0.4 * (high - low)
    return float(max(low - margin, 0) if low >= 0 else low - margin), float(high + margin)


def _further(subject: Subject) -> str:
    return f"Further {subject.terms.time_title.lower()}"


def _times_around(subject: Subject, witness: Witness) -> tuple[FloatArray, bool]:
    """Return times that take in a witness, and whether they need a logarithmic axis."""
    start = subject.model.support[0]
    first, last = min(subject.times[0], witness[0]), max(subject.span[1], witness[1])
    log_x = start == 0 and 0 < witness[0] < last / 300
    spaced = (np.geomspace if log_x else np.linspace)(first, last, 100).clip(first, last)
    return np.union1d(spaced, witness), log_x


def _used_with_witness(subject: Subject, name: str, witness: Witness) -> Figure:
    model, (age, mission) = subject.model, witness
    times, log_x = _times_around(subject, witness)
    times = times[times + age - model.support[0] <= model.support[1]]
    curves = [
        Curve("A new unit", times, model.survival(times), figures.SIDES[0]),
        Curve(f"One of age {num(age)}", times, used_survival(model, age, times), figures.SIDES[1]),
        marked("Compare these", [mission, mission], compared_values(model, name, witness)),
    ]
    title = f"Why it is not {name}"
    return Figure(title, _further(subject), subject.words.share_lasting, curves, log_x=log_x)
