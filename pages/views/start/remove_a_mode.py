"""What would be gained if one failure mode were designed out."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.data_subject import DataSubject
from core.analysis.estimators import fitted
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure
from core.charts.quantities import SURVIVAL
from core.wording.sizes import interval_words
from core.wording.text import listed, num, plain, round_figure
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result
from pages.ui.settings.controls import Settings

MOST_DRAWN = 6
_INDEPENDENT = "This assumes that the modes are independent, which the data cannot check."


def result_for(subject: DataSubject, settings: Settings) -> Result:
    words = subject.words
    modes = subject.each_mode
    codes = {label: code for code, label in subject.modes.items()}
    removed = subject.modes[
        settings.choice("removed", "Mode to remove", subject.modes, codes[modes[0].label])
    ]
    horizon = subject.sample.informed_range[1]
    age = settings.number("age", f"Lasting to this {words.age}", round_figure(horizon / 2))
    parts = {
        mode.label: _estimated(subject, mode, rare=place >= MOST_DRAWN)
        for place, mode in enumerate(modes)
    }
    estimates = {label: each.estimate for label, each in parts.items() if each.estimate}
    if len(estimates) < len(parts):
        raise core.CannotTell("The kernel estimate gives no interval. Choose the spline or a fit.")
    found = subject.remember(
        core.remove_mode, estimates, removed, age, horizon, level=subject.level
    )
    measures = {
        "B10": found.life,
        f"Share {words.lasting} at {num(age, 6)}": found.reliability,
        f"Mean {words.life} up to {num(horizon, 4)}": found.mean,
    }
    rows = [
        {"Measure": name, "Now": c.before, "Without it": c.after, "Gain": c.gain}
        for name, c in measures.items()
    ]
    warnings = [_INDEPENDENT]
    if constant := [
        plain(label) for label, each in parts.items() if each.estimator is not subject.estimator
    ]:
        warnings.append(
            f"With so few {words.failure}s, the hazard is taken to be constant for "
            f"{listed(constant)}."
        )
    if max(found.life.after.estimate, age) > horizon:
        warnings.append(f"Past {subject.terms.when(horizon)} the figures are an extrapolation.")
    return Result(
        f"Without the mode “{plain(removed)}”, the B10 would grow by "
        f"**{subject.terms.amount(found.life.gain.estimate)}**{interval_words(found.life.gain)}.",
        [_figure(subject, estimates, removed, horizon), Table("If the mode were removed", rows)],
        f"Brackets are {subject.confidence} intervals. “Now” is estimated mode by mode, so it can "
        "differ from the figure that is read from the survival curve.",
        warnings,
        method=[
            "Each mode is estimated on its own, and the unit is their series system. The "
            "intervals come from independent draws of every mode."
        ],
    )


def _estimated(subject: Subject, mode: DataSubject, *, rare: bool) -> Subject:
    """A mode with too few failures for the chosen estimate still takes its share of units."""
    try:
        if not rare and mode.built:
            return mode
    except core.CannotTell:
        pass
    return mode.estimated_by(fitted(core.Exponential))


def _figure(
    subject: Subject, estimates: dict[str, core.Estimate], removed: str, horizon: float
) -> Figure:
    times = np.linspace(0, horizon, 91)[1:]
    every = [e.model for e in estimates.values()]
    rest = [e.model for label, e in estimates.items() if label != removed]
    curves = [
        Curve(label, times, core.series(models).survival(times), style)
        for label, models, style in zip(
            ("Now", "Without it"), (every, rest), figures.SIDES, strict=True
        )
    ]
    return replace(SURVIVAL.figure(subject, curves), title="Survival, as estimated")
