"""The total time on test, as in Figure 8 of Kayid and Alanazi."""

import numpy as np

import core
from core.analysis.data_subject import DataSubject
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure
from core.questions import verdicts
from pages.ui.frame.view import Result, attempt
from pages.ui.settings.controls import Settings

from . import failure_rate_ratio

_METHOD = (
    "At each failure, the total time on test (TTT) is the sum of the times that all units have run "
    "so far. The plot gives it as a share of its final value (Barlow and Campo, 1975)."
)


def offered(subject: Subject, settings: Settings) -> bool:
    return subject.data is not None and subject.data.sample.exact


def view(subject: Subject, settings: Settings) -> Result:
    source = subject.data
    assert source is not None
    return Result(
        verdicts.trend_in_data(subject),
        [attempt(lambda: failure_rate_ratio.papers_figure(source)), _figure(source)],
        "On the right, a curve that arches above the diagonal means a rising hazard. One that "
        "sags below it means a falling hazard.",
        method=[_METHOD],
    )


def _figure(source: DataSubject) -> Figure:
    found = source.remember(core.total_time_on_test, source.sample)
    diagonal = np.linspace(0, 1, 11)
    curves = [
        Curve("The data", found.failed, found.scaled, figures.SURVIVAL),
        Curve("No aging", diagonal, diagonal, figures.REFERENCE),
    ]
    axes = f"Share of the {source.words.failure}s", "Share of the time on test"
    return Figure("Total time on test (TTT)", *axes, curves, (0, 1.02))
