"""Whether stress only changes the scale of life. Then every level ages alike."""

from collections.abc import Callable
from typing import Any

import numpy as np

import core
from core.analysis.stress import ChosenRelation
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure
from core.checks import FloatArray
from core.questions.verdicts import say_shape
from core.wording.text import listed, p_value, plain, sentences
from pages.ui.frame.view import Result
from pages.ui.pickers.stress import pick_relation
from pages.ui.settings.controls import Settings

_SHARES = np.linspace(0.02, 0.9, 45)
_METHOD = (
    "Both are likelihood ratio tests, with a correction for small samples: one shape against a "
    "shape for each level with three or more failures, and the relation against a free scale for "
    "each level with any."
)


def view(subject: Subject, settings: Settings) -> Result:
    assert subject.loaded is not None
    chosen = pick_relation(subject.loaded, settings, with_use=False)
    few = [plain(_named(chosen, level)) for level in chosen.checks.too_few]
    return Result(
        sentences(_say(chosen, subject.level), say_shape(subject, chosen)),
        [
            _figure(chosen, "Aging intensity", "Hazard / its average so far", core.aging_intensity),
            _figure(
                chosen,
                "Failure rate ratio",
                "h(t) / h(t/2)",
                lambda model, t: core.failure_rate_ratio(model, t, 0.5),
            ),
        ],
        "Each thin line is one level's own fit. A level with few failures strays far by chance, "
        "so trust the test more than the picture.",
        [f"Too few failures for a fit of its own: {listed(few)}."] if few else [],
        method=[_METHOD],
    )


def _named(chosen: ChosenRelation, level: tuple[Any, ...]) -> str:
    stresses = dict(zip(chosen.fit.relations, level, strict=False))
    named = chosen.named(tuple(stresses[column] for column in chosen.columns))
    return ", ".join([named, *level[len(stresses) :]])


def _say(chosen: ChosenRelation, level: float) -> str:
    shape, relation = chosen.checks.common_shape, chosen.checks.relation
    if shape is None:
        text = (
            "**The data cannot tell whether it ages alike at every stress.** The check needs two "
            "levels with three failures each."
        )
    elif shape.rejects(level):
        text = (
            "**It ages differently at different stresses:** the levels differ in shape "
            f"({p_value(shape.pvalue)})."
        )
    else:
        text = (
            "**It seems to age alike at every stress, only faster or more slowly.** One shape fits "
            f"every level ({p_value(shape.pvalue)})."
        )
    if relation is None:
        return f"{text} Checking the relation takes failures at more levels."
    return (
        f"{text} The relation of life to stress "
        f"{'**does not fit**' if relation.rejects(level) else 'fits'} ({p_value(relation.pvalue)})."
    )


def _figure(
    chosen: ChosenRelation,
    title: str,
    axis: str,
    function: Callable[[core.Lifetime, FloatArray], FloatArray],
) -> Figure:
    common = chosen.at(chosen.conditions[0]).model
    curves = [
        Curve(
            "One shape",
            _SHARES,
            function(common, common.quantile(_SHARES)),
            figures.Style(figures.GREY, width=5),
        )
    ]
    for (level, fit), style in zip(chosen.checks.own_fits.items(), figures.SERIES, strict=False):
        reached = float(1 - fit.model.survival(fit.sample.last_time))
        shares = np.linspace(min(_SHARES[0], reached / 10), min(_SHARES[-1], reached), 30)
        values = function(fit.model, fit.model.quantile(shares))
        thin = figures.Style(style.colour, style.dash, 1.8)
        curves.append(Curve(_named(chosen, level), shares, values, thin))
    return Figure(title, "Share failed", axis, curves, zero=False)
