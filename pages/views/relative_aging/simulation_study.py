"""The simulation study of section 4.1, run live, with a bound on the work."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.calls import Call
from core.analysis.memory import key_of, note
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure
from core.charts.quantities import marked
from core.wording.text import num
from pages.content.printed import QUARTILES, SIMULATIONS
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result, attempt, hides_its_truth
from pages.ui.pickers.family import describe
from pages.ui.settings.controls import Progress, Settings

from .failure_rate_ratio import pick_alpha

MOST_SAMPLES, MOST_LIVES, _SPLINE_SAMPLES = 2000, 1_000_000, 100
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
_METHOD = (
    "MSE is the mean squared error, and ± its Monte Carlo standard error. The paper leaves some "
    "details of its estimator open, so its bias and MSE are matched in size, not in digits."
)

Studies = dict[tuple[str, int, bool], core.RatioStudy]
"""By estimator, sample size, and whether it is for the chart."""


def offered(subject: Subject, settings: Settings) -> bool:
    """Beside a hidden truth, a student would take the study's true values for it."""
    return not hides_its_truth(subject)


def view(subject: Subject, settings: Settings) -> Result:
    options = {
        code: f"Table {2 if code[0] == 'c' else 3}: {describe(law)}" for code, law in _LAWS.items()
    }
    code = settings.choice(
        "law", "Distribution", options | {"subject": "As chosen in the sidebar"}, "makeham_2"
    )
    alpha = pick_alpha(settings)
    n = int(min(max(settings.number("n", "Sample size n", 50), 10), _SIZES[-1]))
    settings.folding = True
    samples = min(settings.whole("samples", "Samples", 20, MOST_SAMPLES, 1000), MOST_LIVES // n)
    seed = settings.whole("seed", "Seed", 0, 100, 0)
    settings.folding = False
    model = _LAWS.get(code) or subject.model
    key = (code if code in _LAWS else hash(key_of(subject.build)), alpha, n, samples, seed)
    studies = settings.job(
        "Run the study", key, lambda progress: _run(model, alpha, n, samples, seed, progress)
    )
    truths = _truths(subject, model, alpha)
    if studies:
        for name in ("paper", "spline"):
            count = samples if name == "paper" else min(samples, _SPLINE_SAMPLES)
            call = Call(core.ratio_study, model, alpha, n, count, estimator=name, seed=seed)
            note(call, studies[name, n, False])
    result = Result(
        f"**Run the study to see how well the ratio can be estimated.** It draws {samples:,} "
        f"samples of {n:,} lives, and compares their estimates with these true values.",
        [attempt(lambda: _true_ratio(model, alpha)), Table("True ratios", truths, digits=5)],
        f"The spline gets {min(samples, _SPLINE_SAMPLES)} samples. The limits are n from 10 to "
        f"{_SIZES[-1]:,}, and {MOST_LIVES:,} lives in all.",
        method=[_METHOD],
    )
    if studies is None:
        return result
    paper, spline = (studies[name, n, False] for name in _ESTIMATORS)
    return replace(
        result,
        answer=(
            f"At the median, with n = {n:,}, the mean squared error is **{num(paper.mse[1], 2)} "
            f"for the paper's estimator** and **{num(spline.mse[1], 2)} for the spline**."
        ),
        shown=[_errors(studies)],
        reading="Shading is one Monte Carlo standard error.",
        warnings=[f"The paper's estimator could not be computed on {paper.skipped} samples."]
        if paper.skipped
        else [],
        more=[_table(studies, truths, n, _printed(model, alpha))],
    )


def _true_ratio(model: core.Lifetime, alpha: float) -> Figure:
    shares, quartiles = np.linspace(0.05, 0.85, 60), np.array(QUARTILES)
    line, points = (
        core.failure_rate_ratio(model, model.quantile(each), alpha) for each in (shares, quartiles)
    )
    curves = [
        Curve("True ratio", shares, line, figures.RATIO),
        marked("Estimated here", quartiles, points),
    ]
    return Figure("What is to be estimated", "Share failed", "h(t) / h(αt)", curves, zero=False)


def _printed(model: core.Lifetime, alpha: float) -> tuple[tuple[float, ...], ...]:
    return SIMULATIONS.get((model, alpha), ()) if isinstance(model, core.Family) else ()


def _truths(subject: Subject, model: core.Lifetime, alpha: float) -> list[Row]:
    times, printed = model.quantile(QUARTILES), _printed(model, alpha)
    truths = (
        subject.remember(core.failure_rate_ratio, model, times, alpha)
        if np.isfinite(times).all()
        else times * np.nan
    )
    return [
        {"Share failed": share, "True ratio": truths[place]}
        | ({"Printed true ratio": printed[place][4]} if printed else {})
        for place, share in enumerate(QUARTILES)
    ]


def _run(
    model: core.Lifetime, alpha: float, n: int, samples: int, seed: int, progress: Progress
) -> Studies:
    jobs = {("paper", n, False): samples, ("spline", n, False): min(samples, _SPLINE_SAMPLES)}
    jobs |= {
        (name, size, True): count for size in _SIZES for name, count in _SAMPLES_PER_SIZE.items()
    }
    studies: Studies = {}

    def report(share: float) -> None:
        progress((len(studies) + share) / len(jobs))

    for job, count in jobs.items():
        studies[job] = core.ratio_study(
            model, alpha, job[1], count, estimator=job[0], seed=seed, progress=report
        )
    return studies


def _table(
    studies: Studies, truths: list[Row], n: int, printed: tuple[tuple[float, ...], ...]
) -> Table:
    rows = []
    for name, label in _ESTIMATORS.items():
        study = studies[name, n, False]
        for place, truth in enumerate(truths):
            row = {
                "Estimator": label,
                **truth,
                "Bias": study.bias[place],
                "Bias ±": study.bias_error[place],
            }
            row |= {"MSE": study.mse[place], "MSE ±": study.mse_error[place]}
            if printed and name == "paper" and n in (25, 50):
                bias, mse = printed[place][:2] if n == 25 else printed[place][2:4]
                row |= {"Printed bias": bias, "Printed MSE": mse}
            rows.append(row)
    return Table("Simulation study", rows, 5, {"Bias": 2, "Bias ±": 1, "MSE": 2, "MSE ±": 1})


def _errors(studies: Studies) -> Figure:
    curves = []
    for (name, label), style in zip(_ESTIMATORS.items(), figures.SIDES[::-1], strict=True):
        mse = np.array([studies[name, size, True].mse[1] for size in _SIZES])
        error = np.array([studies[name, size, True].mse_error[1] for size in _SIZES])
        curves.append(Curve(label, _SIZES, mse, style, mse - error, mse + error, kind="both"))
    return Figure(
        "Error at the median, against the sample size",
        "Sample size n",
        "Mean squared error",
        curves,
        log_x=True,
        log_y=True,
    )
