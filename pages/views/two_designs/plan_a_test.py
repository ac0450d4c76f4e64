"""The size of test that would tell two designs apart."""

import numpy as np

import core
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure
from core.charts.quantities import marked
from core.wording.text import percent
from pages.ui.frame.view import Result
from pages.ui.pickers.pair import pick_pair
from pages.ui.settings.controls import Settings


def view(subject: Subject, settings: Settings) -> Result:
    ratio = settings.slider("hazard_ratio", "Hazard ratio to detect", 1.1, 5, 2, 0.1)
    power = settings.slider("chance", "Chance of detecting it", 0.5, 0.99, 0.8, 0.01)
    sources = pick_pair(subject, settings.unseen()).sources
    needed = subject.remember(core.failures_needed, ratio, power=power, level=subject.level)
    seen = (
        f" This test has {sum(source.sample.failures for source in sources):,}."
        if len(sources) == 2
        else ""
    )
    ratios = np.linspace(1.1, 5, 79)
    curve = Curve(
        "Failures needed",
        ratios,
        [core.failures_needed(each, power=power, level=subject.level) for each in ratios],
        figures.SURVIVAL,
    )
    return Result(
        f"A test needs **{needed:,} failures** in the two groups together, to detect a hazard "
        f"ratio of {ratio:g} with a chance of {percent(power)}.{seen}",
        [
            Figure(
                "Size of the test",
                "Hazard ratio",
                "Failures, log scale",
                [curve, marked(f"{needed:,} failures", ratio, needed)],
                log_y=True,
            )
        ],
        "Units that do not fail do not count.",
        method=[
            "Schoenfeld's formula, for equal groups, a constant hazard ratio and a two-sided "
            f"log-rank test at {percent(1 - subject.level)}."
        ],
    )
