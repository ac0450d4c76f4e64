"""The share of units that each failure mode has taken."""

import numpy as np

from ..analysis.data_subject import DataSubject
from ..inference.groups.competing_risks import cumulative_incidence, incidence_limits
from . import figures
from .figures import Curve, Figure


def incidence(source: DataSubject, drawn: list[DataSubject]) -> Figure:
    sample = source.sample
    times = np.union1d([0, sample.last_time], sample.seen.time[sample.seen.failures > 0])
    shares, limits = source.remember(
        lambda: (
            cumulative_incidence(sample, times),
            incidence_limits(sample, times, level=source.level),
        ),
    )
    curves = [
        Curve(mode.label, times, shares[mode.label], style, *limits[mode.label], kind="step")
        for mode, style in zip(drawn, figures.SERIES, strict=False)
    ]
    return Figure(
        "Cumulative incidence", source.terms.time_title, f"Share that {source.words.failed}", curves
    )
