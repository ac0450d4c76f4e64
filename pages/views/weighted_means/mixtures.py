"""A mixture as a weighted series system (section 2)."""

import numpy as np

import core
from pages.ui.analysis.subject import Subject
from pages.ui.charts import figures
from pages.ui.charts.figures import Curve, Figure
from pages.ui.charts.quantities import HAZARD
from pages.ui.frame.settings import Settings
from pages.ui.frame.view import Result
from pages.ui.wording.text import num, percent


def view(subject: Subject, settings: Settings) -> Result:
    share = settings.slider("share", "The subject's share at the start", 0.05, 0.95, 0.7, 0.05)
    shape = settings.slider("mix_shape", "The Weibull's shape", 0.5, 6, 2, 0.1)
    scale = subject.typical * settings.slider(
        "mix_scale", "Its scale, in the subject's median lives", 0.1, 3, 0.4, 0.1
    )
    mixed = core.mixture([subject.model, core.Weibull(shape, scale)], [share, 1 - share])
    times = (
        subject.times
        if subject.data or subject.until
        else np.linspace(*core.viewing_range(mixed), 121)[1:]
    )
    labels, rows = ["The subject", f"Weibull({num(shape)}, {num(scale)})"], mixed.shares(times)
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
        "Mixed with a Weibull population, the subject's share of the survivors goes from "
        f"{percent(share)} to **{percent(rows[0][-1])}** by {subject.when(times[-1])}. The "
        r"mixture's hazard is $\sum p_i(t)\,h_i(t)$: that of a series system whose parts are "
        "weighted by their shares.",
        [
            Figure("Shares of the survivors", subject.time_title, "Share pᵢ(t)", shares, (0, 1.02)),
            HAZARD.figure(subject, hazards, title="The two hazards coincide"),
        ],
        "This shows an identity on the estimated curve, so it has no band."
        if subject.data
        else "The points lie on the line.",
        python=[
            f"mixed = core.mixture([{subject.code}, core.Weibull({shape!r}, {scale!r})], "
            f"[{share!r}, {1 - share!r}])",
            f"print(mixed.hazard({subject.times_code}))",
        ],
    )
