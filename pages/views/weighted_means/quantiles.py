"""The means on the quantile scale (section 6)."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.calls import Call
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.curves import true_curve
from core.charts.figures import Curve, Figure
from core.checks import FloatArray
from core.questions.verdicts import curve_only
from core.wording.text import num, percent, rounded_down
from pages.ui.frame.view import Result
from pages.ui.settings.controls import Settings

_NAMES = dict(zip(figures.MEANS, ("QA, arithmetic", "QG, geometric", "QH, harmonic"), strict=True))
_AXIS = "Share failed, u"
_METHOD = (
    "Let $Q(u)$ be the age by which a share $u$ has failed. The hazard quantile function is "
    "$h(Q(u))$, and QA, QG and QH are the plain means up to that age: weighted means with the "
    "weight $Q'(u)$."
)


def _stacked(means: core.Means) -> FloatArray:
    return np.array([means.arithmetic, means.geometric, means.harmonic])


def view(subject: Subject, settings: Settings) -> Result:
    kinds = {
        "own": "This lifetime",
        "transformed": "A transformation",
        "proportional": "Proportional hazards",
    }
    make = {"own": _own, "transformed": _transformed, "proportional": _proportional}
    kind = settings.choice("quantile_view", "Show", kinds, radio=True)
    first, last = 1 - subject.model.survival(np.array(subject.span))
    # An estimate that ends there has no quantile beyond, however little.
    last = min(last * (1 - 1e-9), 0.99)
    if last - rounded_down(last) < 0.2 * (last - first):
        last = min(rounded_down(last), last)
    result = make[kind](subject, settings, np.linspace(first, last, 51)[1:])
    return replace(
        result,
        warnings=[curve_only(subject)],
        method=[_METHOD],
    )


def _means(
    subject: Subject,
    title: str,
    y_title: str,
    model: core.Lifetime,
    u: FloatArray,
    from_zero: bool = False,
    truth: Curve | None = None,
) -> Result:
    rows = _stacked(subject.remember(core.quantile_means, model, u, from_zero=from_zero))
    curves = [
        Curve("Hazard quantile", u, core.hazard_quantile(model, u), figures.HAZARD, truth=truth)
    ]
    curves += [
        Curve(_NAMES[name], u, row, figures.MEANS[name])
        for name, row in zip(_NAMES, rows, strict=True)
    ]
    answer = (
        f"Up to the age by which {percent(u[-1])} have failed, the arithmetic mean of the hazard "
        f"is **QA = {num(rows[0, -1])}**. The geometric mean QG is {num(rows[1, -1])}, and the "
        f"harmonic mean QH is {num(rows[2, -1])}."
    )
    return Result(
        answer,
        [Figure(title, _AXIS, y_title, curves, log_y=from_zero, named_at_end=True)],
        "Age is replaced by the share that has failed.",
    )


def _own(subject: Subject, settings: Settings, u: FloatArray) -> Result:
    if subject.model.support[0] == 0:
        truth = true_curve(subject, core.hazard_quantile, u)
        return _means(
            subject, "Quantile means", subject.terms.rate_title(), subject.model, u, truth=truth
        )
    from_zero = settings.switch("from_zero", "Divide by Q(u), as printed")
    result = _means(
        subject, "Quantile means", subject.terms.rate_title(), subject.model, u, from_zero
    )
    return replace(
        result,
        reading=(
            "A mean divides by Q(u) − Q(0). Example 6.1 divides by Q(u), which can reverse the "
            "order."
        ),
    )


def _transformed(subject: Subject, settings: Settings, u: FloatArray) -> Result:
    if (
        settings.choice("map", "New lifetime", {"power": "T^p", "log": "ln(1 + T / median)"})
        == "power"
    ):
        transformation = Call(
            core.power_transformation, settings.slider("map_power", "Power p", 0.25, 3, 0.5, 0.25)
        )
    else:
        transformation = Call(core.log_transformation, subject.typical)
    result = _means(
        subject,
        "Quantile means after the transformation",
        "Hazard on the new scale",
        subject.memory.run(Call(core.transformed, subject.model, transformation)),
        u,
    )
    return replace(
        result,
        reading=(
            "An increasing map of the lifetime maps its quantile function the same way (Theorem "
            "6.3)."
        ),
    )


def _proportional(subject: Subject, settings: Settings, u: FloatArray) -> Result:
    theta = settings.slider("theta", "Hazard multiplied by θ", 1.25, 5, 2, 0.25)
    model = subject.model
    scaled, ages = subject.remember(core.proportional_hazards, model, theta), model.quantile(u)
    new, old = (subject.remember(core.quantile_means, each, u) for each in (scaled, model))
    with np.errstate(all="ignore"):
        by_share = _stacked(new) / _stacked(old)
        by_age = (
            core.weighted_means(scaled, ages).arithmetic
            / core.weighted_means(model, ages).arithmetic
        )
    curves = [Curve(f"At equal ages: θ = {num(theta)}", u, by_age, figures.REFERENCE)]
    curves += [
        Curve(_NAMES[name], u, row, figures.MEANS[name])
        for name, row in zip(_NAMES, by_share, strict=True)
    ]
    return Result(
        f"Multiplying the hazard by {num(theta)} multiplies every mean by {num(theta)} at the same "
        f"age. At the same share failed, it multiplies QA by **{num(by_share[0, -1])}** in the "
        "end.",
        [
            Figure(
                "Proportional hazards on the two scales", _AXIS, "New mean / baseline mean", curves
            )
        ],
        r"Each mean at $u$ is θ times the baseline's at $1 - (1 - u)^{1/\theta}$.",
    )
