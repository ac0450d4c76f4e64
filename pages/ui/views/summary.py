"""The start page's summary of the subject."""

import numpy as np
import streamlit as st

import core
from core.estimation.kaplan_meier import weibull_plot
from core.inference.ranking import Ranking

from .. import controls, display, figures, wording
from ..cache import remember
from ..figures import Curve, Figure
from ..subject import Source, Subject
from ..text import answer, counted, from_to, guarded, message, num, plain, with_limits
from . import common


def show(subject: Subject) -> None:
    source, evidence = subject.source, subject.evidence
    if source is None or evidence is None:
        answer(wording.how_a_model_ages(subject))
        display.side_by_side(
            lambda: common.SURVIVAL.figure(subject), lambda: common.HAZARD.figure(subject)
        )
        b10, median = subject.model.quantile([0.1, 0.5])
        display.table(
            "Life",
            [
                {
                    "B10 life (10% failed)": b10,
                    "Median life": median,
                    "Mean life": core.mean_life(subject.model),
                }
            ],
        )
        return
    answer(f"{_size_and_median(subject, source)} {wording.trend_in_data(subject, evidence)}")
    left, right = st.columns(2, gap="medium")
    with left:
        curve = common.product_limit_curve(
            source, "Kaplan-Meier, with its 95% interval", figures.SURVIVAL, subject.until
        )
        display.chart(common.SURVIVAL.figure(subject, [curve]))
        common.numbers_at_risk({"Units": source}, subject.until)
    with right, guarded():
        display.chart(common.HAZARD.figure(subject))
        common.caption(
            "The hazard is the failure rate among the units still working.", subject.band_note()
        )
    controls.tabs(
        {
            "fits": ("Which family fits", lambda: _fits(subject, source)),
            "tests": ("Tests for aging", lambda: common.tests_table(subject)),
            "data": ("The data", lambda: _data(subject, source)),
        }
    )


def _size_and_median(subject: Subject, source: Source) -> str:
    sample, median = source.sample, common.product_limit(source).life(0.5)
    text = f"{plain(subject.label)}: {sample.failures:,} of {counted(sample.size, 'unit')} failed"
    if np.isnan(median.estimate):
        return f"{text}, too few to reach the median life."
    return (
        f"{text}, with a median life of {subject.when(median.estimate)} (95% interval "
        f"{from_to(median.lower, median.upper)})."
    )


def _fits(subject: Subject, source: Source) -> None:
    ranking = remember((source.key, "ranking"), lambda: core.rank_fits(source.sample))

    def rows() -> list[dict[str, object]]:
        return [
            {
                "Family": type(each.model).__name__,
                "AIC above best": round(each.aic - ranking.fits[0].aic, 1),
                "Parameters": "; ".join(
                    f"{name} {_parameter(name, *vars(limits).values())}"
                    for name, limits in each.intervals.items()
                ),
                "B10 life": each.b10,
                "Median life": each.median,
            }
            for each in ranking.fits
        ]

    display.table("Ranking of families", remember((source.key, "ranking rows"), rows))
    st.caption(
        "Ranked by Akaike's criterion (AIC): within about 2 of the best, the data do not choose. "
        "B10 is the age by which 10% fail. Brackets are 95% intervals that assume the family is "
        "right, also past the last observation. Choose a fit in the sidebar to use it on any page."
    )
    left, right = st.columns([3, 2], gap="medium")
    with left:
        display.chart(_probability_plot(subject, source, ranking))
    with right:
        st.markdown(
            "If the lifetime is Weibull, the points follow the line. Its slope is the shape: "
            "above 1 the unit wears out."
        )
        for reason in list(ranking.failed.values())[: 1 if source.sample.failures == 0 else None]:
            st.caption(message(reason))


def _parameter(name: str, *values: float) -> str:
    # Makeham's k is often 1.00 to three digits.
    if name == "k" and 1 < values[0] < 1.1:
        return "1 + " + with_limits(*(value - 1 for value in values))
    return with_limits(*values)


def _probability_plot(subject: Subject, source: Source, ranking: Ranking) -> Figure:
    points = remember(
        (source.key, "weibull plot"), lambda: weibull_plot(source.sample, figures.MOST_POINTS)
    )
    curves = [
        Curve("Failures", points.time, points.cumulative_hazard, figures.SURVIVAL, kind="points")
    ]
    fitted = next((each for each in ranking.fits if isinstance(each.model, core.Weibull)), None)
    if fitted:
        times = np.geomspace(points.time[0], points.time[-1], 30)
        line = remember(
            (source.key, "weibull line"),
            lambda: core.band(fitted, lambda m: m.cumulative_hazard(times), vectorized=True),
        )
        label = f"Fitted Weibull, shape {num(fitted.model.parameters['shape'])}"
        curves.append(Curve(label, times, line.estimate, figures.SIDES[1], line.lower, line.upper))
    return Figure(
        "Weibull probability plot",
        subject.time_title,
        "−ln(share still working)",
        curves,
        log_x=True,
        log_y=True,
        height=340,
    )


def _data(subject: Subject, source: Source) -> None:
    table, curve, most = source.sample.table, common.product_limit(source), 5000
    times = table.time[:most]
    columns = {
        subject.time_title: times,
        "At risk": table.at_risk[:most].astype(int),
        "Failed": table.failures[:most].astype(int),
        "Censored": (table.leaving[:most] - table.failures[:most]).astype(int),
        "Survival": curve.survival(times),
    }
    display.table("Risk table", display.rows_of(columns), digits=4)
    common.caption(
        "Censored units were still working when last seen.",
        f"These are the first {most:,} times." * (table.time.size > most),
    )
