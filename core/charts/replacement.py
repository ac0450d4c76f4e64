"""The cost of replacing at each age."""

import numpy as np

from ..analysis.calls import INPUT, Call
from ..analysis.subject import Subject
from ..decisions.replacement import Replacement, replacement_cost_rate
from . import figures
from .curves import curve_of
from .figures import Figure
from .quantities import level, marked


def cost_figure(subject: Subject, found: Replacement, planned: float, failure: float) -> Figure:
    first, last = subject.span
    shown = found.age is not None and not (found.beyond_data and subject.data)
    if found.age and not subject.data and subject.until is None:
        last = min(
            max(last, 1.3 * found.age),
            8 * found.age,
            first + (subject.model.support[1] - first) * 0.9999,
        )
    times = np.linspace(min(first, (found.age or first) / 3), last, 91)[1:]
    cost = curve_of(
        subject,
        "Replacing at this age",
        figures.SURVIVAL,
        Call(replacement_cost_rate, INPUT, times, planned, failure),
        times,
    )
    curves = [cost, level("Running to failure", times, found.run_to_failure_rate)]
    if shown:
        curves.append(marked("Lowest cost", found.age, found.cost_rate))
    top = 2.2 * max(found.run_to_failure_rate, float(np.nanmin(cost.y)))
    return Figure(
        "The cost of each policy",
        f"{subject.terms.time_title} of replacement",
        subject.terms.rate_title("Cost"),
        curves,
        (0, top),
    )
