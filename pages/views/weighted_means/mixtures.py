"""A mixture as a weighted series system (section 2)."""

import numpy as np

import core
from core.analysis.data_subject import DataSubject
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure
from core.charts.quantities import HAZARD
from core.wording.text import num, percent
from pages.ui.frame.view import Result
from pages.ui.pickers.family import describe
from pages.ui.settings.controls import Settings


def _made_up(subject: Subject, settings: Settings) -> tuple[list[core.Lifetime], float, list[str]]:
    """The two parts, the first's share, and their labels."""
    share = settings.slider("share", "Share of this population at the start", 0.05, 0.95, 0.7, 0.05)
    shape = settings.slider("mix_shape", "The other's Weibull shape", 0.5, 6, 2, 0.1)
    scale = subject.typical * settings.slider(
        "mix_scale", "Its scale, in this one's median lives", 0.1, 3, 0.4, 0.1
    )
    labels = ["This population", f"Weibull({num(shape)}, {num(scale, 2)})"]
    return [subject.model, core.Weibull(shape, scale)], share, labels


def _fitted(source: DataSubject) -> tuple[list[core.Lifetime], float, list[str]]:
    fit = source.remember(core.fit_mixture, source.sample)
    share = fit.parameters["share"]
    return list(fit.components), share, [describe(each) for each in fit.components]


def _doubts(source: DataSubject) -> list[str]:
    if not source.populations.rejects(source.level):
        return ["The data do not show two populations, so this split may be chance."]
    if len(source.populations.fit.components) == 1:
        return ["The data are explained as well if the longer-lived never fail."]
    return source.populations.fit.cautions(source.level)


def view(subject: Subject, settings: Settings) -> Result:
    source = subject.data
    source = (
        source if source and settings.switch("fitted", "Fit two Weibulls to the data") else None
    )
    parts, share, labels = _fitted(source) if source else _made_up(subject, settings)
    mixed = subject.remember(core.mixture, parts, [share, 1 - share])
    times = (
        subject.times
        if subject.data or subject.until
        else np.linspace(*core.viewing_range(mixed), 121)[1:]
    )
    rows = subject.remember(mixed.shares, times)
    whose = "the shorter-lived population" if source else "this population"
    shares = [
        Curve(label, times, row, style)
        for label, row, style in zip(labels, rows, figures.SIDES, strict=True)
    ]
    hazards = [
        Curve("Mixture", times, mixed.hazard(times), figures.HAZARD),
        Curve(
            "Weighted series system",
            times[::4],
            mixed.as_series().hazard(times[::4]),
            figures.SERIES[2],
            kind="points",
        ),
    ]
    return Result(
        "**A mixture ages like a series system whose parts are weighted by their shares of the "
        f"survivors.** Over these ages, the share of {whose} goes from {percent(share)} to "
        f"{percent(round(rows[0][-1], 3))}.",
        [
            Figure(
                "Shares of the survivors",
                subject.terms.time_title,
                "Share pᵢ(t)",
                shares,
                (0, 1.02),
            ),
            HAZARD.figure(subject, hazards, title="The two hazards coincide"),
        ],
        r"The mixture's hazard is $\sum p_i(t)\,h_i(t)$, so the points lie on the line.",
        _doubts(source) if source else [],
    )
