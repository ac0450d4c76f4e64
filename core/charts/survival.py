"""Survival as the data show it: Kaplan-Meier's steps, or Turnbull's stretches."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..analysis.data_subject import DataSubject
from ..analysis.subject import POINTS, Subject
from ..checks import IntArray
from ..estimation.nonparametric.kaplan_meier import nonparametric_maximum
from ..models.lifetime import Lifetime
from ..samples.sample import Sample
from . import figures
from .curves import interval_method, true_curve
from .figures import AtRisk, Boxes, Curve, Figure, Style
from .quantities import SURVIVAL

Drawn = tuple[DataSubject, str, Style]
_MOST_STRETCHES = figures.MOST_POINTS // 4 - 1
_MOST_AT_RISK_ROWS, _MOST_MARKS = 3, 150
_MOST_BATCHES, _LEAST_IN_A_BATCH = 12, 4
_MOST_STEPS = 50_000  # Kept for each curve and its export; more would only fill the memory.


def method_name(source: DataSubject) -> str:
    return "Kaplan-Meier" if source.sample.exact else "Turnbull"


def data_curve(
    source: DataSubject, label: str, style: Style, until: float | None
) -> tuple[Curve, list[Boxes]]:
    """With a box on each stretch in which the curve is not unique."""
    curve, end = source.survival_curve, min(source.sample.last_time, until or np.inf)
    first = min(curve.sample.first_entry, end)
    falls = curve.time
    starts = getattr(curve, "start", None)
    if starts is not None and falls.size <= _MOST_STRETCHES:
        inner = np.concatenate(
            [starts, starts + (falls - starts) * 1e-6, falls * (1 - 1e-9), falls]
        )
        times, kind = np.union1d([first, end], inner[(inner > first) & (inner < end)]), "line"
        shown = starts < end
        top, bottom = curve.steps[:-1][shown], curve.steps[1:][shown]
        boxes = [
            Boxes(
                label,
                style.colour,
                starts[shown],
                falls[shown].clip(max=end),
                bottom,
                top,
                in_legend=False,
            )
        ]
    else:
        falls, kind, boxes = falls[: np.searchsorted(falls, end)], "step", []
        if falls.size > _MOST_STEPS:
            falls = falls[figures.steps_to_draw(curve.steps[1 : falls.size + 1], _MOST_STEPS)]
        times = np.concatenate([[first], falls, [end]])
    values = source.remember(
        lambda: (curve.survival(times), *curve.interval(times, level=source.level))
    )
    truth = true_curve(source, Lifetime.survival, np.linspace(first, end, POINTS))
    return Curve(
        label, times, values[0], style, values[1], values[2], kind=kind, truth=truth
    ), boxes


def data_figure(
    subject: Subject, drawn: Sequence[Drawn], others: Sequence[Curve] = (), title: str = ""
) -> Figure:
    """Samples with their limits and numbers at risk, or many samples without."""
    made = [data_curve(source, label, style, subject.until) for source, label, style in drawn]
    curves, boxes = [curve for curve, _ in made], [box for _, each in made for box in each]
    if len(drawn) > _MOST_AT_RISK_ROWS:
        curves = [replace(c.without_band(), in_legend=c.style is not figures.FAINT) for c in curves]
        return SURVIVAL.figure(subject, curves, title=title)
    marks = [censor_marks(*each, subject.until) for each in drawn]
    batches = [curve for each in drawn for curve in batch_curves(*each, subject.until)]
    if batches:  # They show the scatter, and a band would hide them.
        curves = [each.without_band() for each in curves]
    figure = SURVIVAL.figure(
        subject, [*curves, *others, *filter(None, marks), *batches], title=title
    )
    return replace(figure, boxes=boxes, at_risk=_at_risk(drawn, curves) if drawn else None)


def _batches_drawn(sample: Sample) -> IntArray:
    """Return the batches that get a curve: the largest few, if they hold more than a few units."""
    if sample.batch_rows is None:
        return np.empty(0, np.intp)
    sizes = np.bincount(sample.batch_rows.places, sample.count)
    largest = np.argsort(-sizes, kind="stable")[:_MOST_BATCHES]
    largest = largest[sizes[largest] >= _LEAST_IN_A_BATCH]
    return largest if largest.size > 1 else largest[:0]


def batch_curves(source: DataSubject, label: str, style: Style, until: float | None) -> list[Curve]:
    """Draw a thin curve for each batch, in its group's colour."""
    sample, curves = source.sample, []
    for place in _batches_drawn(sample):
        assert sample.batch_rows is not None
        own = sample.with_factors(None).take(sample.batch_rows.places == place)
        curve, end = nonparametric_maximum(own), min(own.last_time, until or np.inf)
        times = np.concatenate([[min(own.first_entry, end)], curve.time[curve.time < end], [end]])
        name = f"{label}, batch {sample.batch_rows.labels[place].removeprefix(f'{label}: ')}"
        thin = Style(style.colour, width=0.7)
        curves.append(Curve(name, times, curve.survival(times), thin, kind="step", in_legend=False))
    return curves


def _say_batches(sources: Sequence[DataSubject]) -> str:
    drawn = sum(_batches_drawn(each.sample).size for each in sources)
    if drawn == 0:
        return ""
    every = sum(rows.codes.max() + 1 for s in sources if (rows := s.sample.batch_rows))
    return f"Each thin line is one batch{f', of the {drawn} largest' if drawn < every else ''}."


def censor_marks(
    source: DataSubject, label: str, style: Style, until: float | None
) -> Curve | None:
    """Mark the ages at which units left unfailed. Hundreds of marks would only hide the curve."""
    table, curve = source.sample.seen, source.survival_curve
    ages = table.time[(table.leaving > table.failures) & (table.time <= (until or np.inf))]
    ages = ages[ages >= curve.sample.first_entry]
    if not (source.sample.exact and 0 < ages.size <= _MOST_MARKS):
        return None
    tick = replace(style, shape=figures.TICK, size=110)
    name = f"{label}, censored"
    return Curve(name, ages, curve.survival(ages), tick, kind="points", in_legend=False)


def _at_risk(drawn: Sequence[Drawn], curves: list[Curve]) -> AtRisk:
    first = min(float(np.min(curve.x)) for curve in curves)
    last = max(float(np.max(curve.x)) for curve in curves) or 1.0
    first = first if first >= 0.15 * last and first < last else 0
    decade = 10.0 ** np.floor(np.log10((last - first) / 6))
    step = next(decade * m for m in (1, 2, 5, 10, 20) if decade * m * 6 > last - first)
    times = step * np.arange(np.ceil(first / step), np.floor(last / step) + 1)
    rows = [(style.colour, source.sample.working.at_risk_at(times)) for source, _, style in drawn]
    exact = all(source.sample.exact for source, _, _ in drawn)
    return AtRisk("At risk" if exact else "Known to last", times, rows)


def reading(sources: Sequence[DataSubject]) -> str:
    batches, band = _say_batches(sources), f"is a {sources[0].confidence} band."
    if all(source.sample.exact for source in sources):
        ticks = any(censor_marks(each, "", figures.SURVIVAL, None) for each in sources)
        return (batches or f"Shading {band}") + (" A tick marks a censored life." if ticks else "")
    boxes = "In a box the curve falls, but the data do not say how."
    return f"{boxes} {batches or f'Light shading {band}'}"


def method(source: DataSubject) -> str:
    return interval_method(source.survival_curve, "The survival curve's intervals")


def crowded_early(source: DataSubject) -> bool:
    """Whether most failures lie in the first twentieth of the time, and so need a log axis."""
    table = source.sample.seen
    early = table.failures[table.time < source.sample.last_time / 20].sum()
    return bool(2 * early > source.sample.failures)
