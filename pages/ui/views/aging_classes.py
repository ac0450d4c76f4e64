"""The subject's aging classes, each failure with the times that show it; and Table 1."""

import numpy as np
import streamlit as st

import core
from core.aging.classes import Classification, implications
from core.checks import FloatArray

from .. import controls, display, figures, wording
from ..cache import remember
from ..family_picker import describe
from ..figures import Curve, Figure, Style
from ..subject import Subject
from ..text import checked, num
from . import common


def _average(model: core.Lifetime, t: FloatArray) -> FloatArray:
    return core.weighted_means(model, t).arithmetic


_AVERAGE = common.Quantity("Average hazard", _average, figures.MEANS["arithmetic"])
_RESIDUAL = common.Quantity(
    "Mean residual life", core.mean_residual_life, Style(figures.GREEN), "Mean life left"
)
_SHOWN_BY = {
    "FR": common.HAZARD,
    "FRA": _AVERAGE,
    "AI": common.INTENSITY,
    "FRR": common.ELASTICITY,
    "MRL": _RESIDUAL,
}
_TABLE_1 = {
    core.Weibull(2, 1): "DFRR",
    core.Gompertz(1, 1): "IFRR",
    core.Pareto(2, 1): "DFRR",
    core.Lomax(2, 1): "DFRR",
    core.Loglogistic(2, 1): "DFRR",
    core.Burr(2, 3): "DFRR",
    core.Makeham(1, 2, 2): "IFRR",
}


def show(subject: Subject) -> None:
    common.tests_table(subject)
    found = wording.classes_of(subject)
    left, right = st.columns(2, gap="medium")
    with left:
        rows = [
            {
                "Class": name,
                "Meaning": meaning,
                "Estimated curve" if subject.source else "Holds": "yes"
                if verdict.holds
                else "no"
                if verdict.witness
                else "undefined",
                "Shown by the times": " and ".join(map(num, verdict.witness or ())),
            }
            for name, meaning in wording.CLASS_NAMES.items()
            for verdict in [found[name]]
        ]
        display.table("Aging classes", rows)
    with right:
        turns = f", turning at {', '.join(map(num, found.turning_points[:5]))}" * bool(
            found.turning_points
        )
        st.markdown(
            f"The {'estimated ' * bool(subject.source)}hazard's shape: **{found.shape}**{turns}."
        )
        failed = {name: name for name in wording.CLASS_NAMES if found[name].witness}
        if failed:
            default = next((name for name in ("IFRR", "DFRR") if name in failed), None)
            display.chart(
                _witness_figure(
                    subject,
                    found,
                    controls.choice("witness", "Show why it is not", failed, default),
                )
            )
        common.caption(
            checked(found.checked),
            "Increasing includes constant.",
            found["IMRL"].note,
            common.curve_only_note(subject),
        )
    rows_ = [
        {
            "Result": each.source,
            "If": each.premise,
            "Then": each.conclusion,
            "Applies here": each.applies,
            "Conclusion holds": each.concluded,
        }
        for each in implications(subject.model, found)
    ]
    display.table("Implications", rows_)


def _witness_figure(subject: Subject, found: Classification, name: str) -> Figure:
    model, pair = subject.model, np.array(found[name].witness)
    first, last = min(subject.times[0], pair[0]), max(subject.span[1], pair[1])
    start = model.support[0]
    log_x = pair[0] - start < (last - start) / 300 and start == 0
    times = np.union1d(
        (np.geomspace if log_x else np.linspace)(first, last, 100).clip(first, last), pair
    )
    title = f"Why it is not {name}"
    if name in ("NBU", "NWU"):
        times = times[times + pair[0] - start <= found.checked[1]]
        new, used = (
            model.survival(times),
            np.exp(
                model.cumulative_hazard(pair[0]) - model.cumulative_hazard(times + pair[0] - start)
            ),
        )
        at = times == pair[1]
        curves = [
            Curve("A new unit", times, new, figures.SIDES[0]),
            Curve(f"One of age {num(pair[0])}", times, used, figures.SIDES[1]),
            Curve(
                "Compare these",
                np.repeat(times[at], 2),
                np.append(new[at], used[at]),
                figures.MARKED,
                kind="points",
            ),
        ]
        return Figure(
            title,
            f"Further {subject.time_title.lower()}",
            "Share still working",
            curves,
            log_x=log_x,
            height=340,
        )
    quantity = _SHOWN_BY[name[1:]]
    values = quantity.function(model, times)
    curves = [
        Curve(quantity.name, times, values, quantity.style),
        Curve(
            "The two times",
            pair,
            values[np.searchsorted(times, pair)],
            figures.MARKED,
            kind="points",
        ),
    ]
    return Figure(
        title,
        subject.time_title,
        quantity.axis or subject.rate_title(quantity.name),
        curves,
        log_x=log_x,
        zero=False,
        height=340,
    )


def table_1() -> None:
    def rows() -> list[dict[str, object]]:
        return [
            {
                "Distribution": describe(model),
                "Hazard": found.shape,
                "Computed": wording.relative_class(found),
                "Printed": printed,
            }
            for model, printed in _TABLE_1.items()
            for found in [core.classify(model)]
        ]

    display.table("Table 1", remember(("table 1",), rows))
    st.caption(
        "IFRR and DFRR: the failure rate ratio increases, or decreases. For Weibull and Pareto it "
        "is constant, so they are in both classes. Choose a distribution in the sidebar to try "
        "other parameters."
    )
