"""When the means meet, and which hazard has a mean proportional to it (sections 3 and 6)."""

from contextlib import suppress

import core
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure
from core.wording.text import num, percent
from pages.ui.frame.view import Result
from pages.ui.pickers.weight import pick_weight
from pages.ui.settings.controls import Settings


def view(subject: Subject, settings: Settings) -> Result:
    weight, model, times = pick_weight(subject, settings), subject.model, subject.times
    mean = settings.choice("mean", "Mean", {name: name.capitalize() for name in figures.MEANS})
    ratio = settings.slider("ratio", "Mean / hazard", 0.2, 1.8, 0.5, 0.05)
    w, support = weight.on(model), (model.support[0], float(times[-1]) * (1 + 1e-9))
    own = subject.remember(core.weighted_means, model, times[-1], w)
    gap = float(1 - own.harmonic / own.arithmetic) if own.arithmetic else 0
    state = "Here it is, so they are equal."
    if gap >= 1e-7:
        state = f"Here the harmonic mean ends {percent(gap)} below the arithmetic one."
    built = core.proportional_mean_model(w, mean, ratio, support=support)
    hazard, values = built.hazard(times), getattr(core.weighted_means(built, times[::3], w), mean)
    curves = [
        Curve("The hazard built for this weight", times, hazard / hazard[-1], figures.HAZARD),
        Curve(
            f"{num(ratio)} times that hazard", times, ratio * hazard / hazard[-1], figures.REFERENCE
        ),
        Curve(
            f"Its weighted {mean} mean",
            times[::3],
            values / hazard[-1],
            figures.MEANS[mean],
            kind="points",
        ),
    ]
    power = num(core.proportional_power(mean, ratio))
    reading = (
        f"The picture shows a second result. The {mean} mean is {num(ratio)} times the hazard at "
        rf"every age if $h(t) \propto \left(\int_0^t w\right)^{{{power}}}$."
    )
    with suppress(core.CannotTell):
        reading += (
            " On the quantile scale the answer is a Weibull, here of shape "
            f"{num(core.proportional_quantile_model(mean, ratio).shape)}."
        )
    return Result(
        f"**The three means are equal only if the hazard is constant.** {state}",
        [
            Figure(
                "A mean proportional to the hazard",
                subject.terms.time_title,
                "Relative to the last hazard",
                curves,
            )
        ],
        reading,
        method=[
            "The first claim is Proposition 3.1 and Theorem 6.4, the second Proposition 3.2, and "
            "its quantile form Proposition 6.2. A Weibull of scale 1 is also the one distribution "
            "with "
            r"$QA = Q^{\text{shape} - 1}$ (Theorem 6.6)."
        ],
    )
