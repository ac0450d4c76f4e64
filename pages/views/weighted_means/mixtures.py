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
    share = settings.slider("share", "The subject's share at the start", 0.05, 0.95, 0.7, 0.05)
    shape = settings.slider("mix_shape", "The Weibull's shape", 0.5, 6, 2, 0.1)
    scale = subject.typical * settings.slider(
        "mix_scale", "Its scale, in the subject's median lives", 0.1, 3, 0.4, 0.1
    )
    labels = ["The subject", f"Weibull({num(shape)}, {num(scale)})"]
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
    whose = (
        "Of two fitted Weibull populations, the shorter-lived one's"
        if source
        else "Mixed with a Weibull population, the subject's"
    )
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
        f"{whose} share of the survivors goes from "
        f"{percent(share)} to **{percent(rows[0][-1])}** by {subject.terms.when(times[-1])}. The "
        r"mixture's hazard is $\sum p_i(t)\,h_i(t)$: that of a series system whose parts are "
        "weighted by their shares.",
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
        "This shows an identity on the estimated curve, so it has no band."
        if subject.data
        else "The points lie on the line.",
        _doubts(source) if source else [],
    )
