"""The simulation study of section 4.1, run live, with a bound on the work."""

import threading
from collections.abc import Callable

import numpy as np
import streamlit as st

import core
from core.estimation.papers.ratio_study import QUARTILES, RatioStudy
from core.models.families import Family

from .. import controls, display, figures
from ..family_picker import describe
from ..figures import Curve, Figure
from ..printed import SIMULATIONS
from ..subject import Subject
from . import common

MOST_SAMPLES = 2000
MOST_LIVES = 1_000_000
_SPLINE_SAMPLES = 100
_SIZES = (25, 50, 150, 500, 1500, 5000)
_SAMPLES_PER_SIZE = {"paper": 200, "spline": 30}
_ESTIMATORS = {"paper": "The paper's estimator", "spline": "The spline"}
_LAWS = dict(
    zip(
        ("chen_1.2", "chen_0.8", "makeham_2", "makeham_1.5"),
        dict.fromkeys(law for law, _ in SIMULATIONS),
        strict=True,
    )
)
# One study at a time on a server, so that studies can take at most one core from other visitors.
_TURN = threading.Lock()

Studies = dict[tuple[str, int, bool], RatioStudy]
"""By estimator, sample size, and whether it is for the chart."""


def show(subject: Subject, alpha: float) -> None:
    st.markdown(
        f"How well is the ratio at α = {alpha:g} estimated? Draw many samples, estimate it at the "
        "quartiles of each, and compare with the truth."
    )
    columns = st.columns([3, 2, 2, 2], gap="medium")
    with columns[0]:
        options = {
            code: f"Table {2 if code[0] == 'c' else 3}: {describe(law)}"
            for code, law in _LAWS.items()
        }
        code = controls.choice(
            "law", "Distribution", options | {"subject": "The subject in the sidebar"}, "makeham_2"
        )
    with columns[1]:
        n = int(min(max(controls.number("n", "Sample size n", 50), 10), _SIZES[-1]))
    with columns[2]:
        wanted = controls.whole_slider("samples", "Samples", 20, MOST_SAMPLES, 1000)
    with columns[3]:
        seed = controls.whole_slider("seed", "Seed", 0, 100, 0)
    model, samples = _LAWS.get(code) or subject.model, min(wanted, MOST_LIVES // n)
    request = (code if code in _LAWS else subject.key, alpha, n, samples, seed)
    if st.button("Run the study", type="primary"):
        st.session_state["study"] = request, _run(model, alpha, n, samples, seed)
    st.caption(
        f"This runs {samples:,} samples of {n:,} for the paper's estimator and "
        f"{min(samples, _SPLINE_SAMPLES)} for the spline, then a few at each size for the chart. "
        f"The limits are n from 10 to {_SIZES[-1]:,}, and {MOST_LIVES:,} lives in all."
    )
    done, studies = st.session_state.get("study", (None, {}))
    printed = SIMULATIONS.get((model, alpha)) if isinstance(model, Family) else None
    rows: list[dict[str, object]] = []
    times = model.quantile(QUARTILES)
    truths = (
        core.failure_rate_ratio(model, times, alpha) if np.isfinite(times).all() else times * np.nan
    )
    for place, share in enumerate(QUARTILES):
        rows.append({"Share failed": share, "True ratio": truths[place]})
        if printed:
            rows[-1]["Printed true ratio"] = printed[place][4]
    if done != request:
        display.table("True ratios", rows, digits=5)
        return
    _results(
        studies,
        rows,
        n,
        [row[:2] if n == 25 else row[2:4] for row in printed] if printed and n in (25, 50) else [],
    )


def _run(model: core.Lifetime, alpha: float, n: int, samples: int, seed: int) -> Studies:
    jobs = {("paper", n, False): samples, ("spline", n, False): min(samples, _SPLINE_SAMPLES)}
    jobs |= {
        (name, size, True): count for size in _SIZES for name, count in _SAMPLES_PER_SIZE.items()
    }
    if not _TURN.acquire(blocking=False):
        raise core.InputError("Another visitor's study is running. Try again in a few seconds.")
    try:
        bar, shown = st.progress(0, "Simulating"), 0

        def reporter(finished: int) -> Callable[[float], None]:
            def report(share: float) -> None:
                nonlocal shown
                if (now := int(100 * (finished + share) / len(jobs))) > shown:
                    bar.progress(shown := now, "Simulating")

            return report

        studies = {
            job: core.ratio_study(
                model, alpha, job[1], count, estimator=job[0], seed=seed, progress=reporter(index)
            )
            for index, (job, count) in enumerate(jobs.items())
        }
        bar.empty()
        return studies
    finally:
        _TURN.release()


def _results(
    studies: Studies, truths: list[dict[str, object]], n: int, printed: list[tuple[float, ...]]
) -> None:
    rows = []
    for name, label in _ESTIMATORS.items():
        study = studies[name, n, False]
        for place, truth in enumerate(truths):
            row: dict[str, object] = {"Estimator": label, **truth}
            row |= {"Bias": study.bias[place], "Bias ±": study.bias_error[place]}
            row |= {"MSE": study.mse[place], "MSE ±": study.mse_error[place]}
            if printed and name == "paper":
                row |= {"Printed bias": printed[place][0], "Printed MSE": printed[place][1]}
            rows.append(row)
    digits = {"Bias": 2, "Bias ±": 1, "MSE": 2, "MSE ±": 1}
    display.table("Simulation study", rows, digits=5, digits_of=digits)
    skipped = studies["paper", n, False].skipped
    common.caption(
        "MSE is the mean squared error, and ± its Monte Carlo standard error. The paper leaves "
        "some details of its estimator open, so its bias and MSE are matched in size, not in "
        "digits.",
        f"The paper's estimator could not be computed on {skipped} samples." * bool(skipped),
    )
    curves = []
    for (name, label), style in zip(_ESTIMATORS.items(), figures.SIDES[::-1], strict=True):
        mse, error = (
            np.array([getattr(studies[name, size, True], field)[1] for size in _SIZES])
            for field in ("mse", "mse_error")
        )
        curves.append(Curve(label, _SIZES, mse, style, mse - error, mse + error, kind="both"))
    display.chart(
        Figure(
            "Error at the median, against the sample size",
            "Sample size n",
            "Mean squared error",
            curves,
            log_x=True,
            log_y=True,
            height=340,
        )
    )
    st.caption("Shading is one Monte Carlo standard error.")
