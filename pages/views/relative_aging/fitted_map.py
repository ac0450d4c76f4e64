"""The map of a family that is fitted to data, with its confidence region."""

import numpy as np

import core
from core.analysis.data_subject import DataSubject
from core.analysis.estimators import SPLINE
from core.charts import figures
from core.charts.parameter_map import BY_SHAPE, parameter_map
from core.charts.quantities import HAZARD
from core.wording.text import listed, sentences
from pages.ui.frame.view import Block, Refusal, Result, Text, attempt
from pages.ui.pickers.estimator import pick_one_family
from pages.ui.pickers.formula import (
    Range,
    settings_for,
)
from pages.ui.settings.controls import Settings
from pages.views import fit_table
from pages.views.relative_aging.map_plane import (
    METHOD,
    SHAPES,
    STEPS,
    Plane,
    explain,
    is_a_scale,
    pick_map,
    say_held,
)

_REGION = (
    "The confidence region holds the points that the likelihood ratio test keeps, with the other "
    "parameters refitted at each. The shapes that it allows are those of the refitted members. All "
    "of this assumes that the family is right."
)


def fitted_map(source: DataSubject, settings: Settings) -> Result:
    fitted = source.estimated_by(pick_one_family(settings))
    fit, refusal = fit_table.own_fit(fitted)
    if fit is None:
        table = fit_table.fit_table(source, source.ranking.fits)
        reading = "With no fit there is no region to map. These are the built-in families."
        return Result("", [Refusal(refusal)], reading, more=[table], method=[fit_table.METHOD])
    ranges = {name: _range_of_fit(fitted, fit, name) for name in fit.parameters}
    if isinstance(fit.model, core.Makeham) and fit.model.per != 1:
        raise core.CannotTell(
            "The Makeham cannot be mapped in this unit of time. Choose another family."
        )
    colour_by, found = pick_map(source, Plane(type(fit.model), fit.parameters, ranges), settings)
    region = source.remember(core.confidence_region, fit, found, level=source.level)
    warnings = fitted.cautions()
    if region.reaches_edge:
        warnings.append(
            "The confidence region goes beyond this map. Its ranges are under More settings."
        )
    others = [each for each in source.ranking.fits if type(each.model) is not type(fit.model)]
    more: list[Block] = [fit_table.fit_table(source, [fit, *others])]
    if text := getattr(fit.model, "formula_text", ""):
        link = "relative_aging", {**settings_for(text, fit), "tab": "map"}
        more.append(Text("Take the fitted values as a distribution, with a slider for each.", link))
    return Result(
        sentences(
            _say_region(source, fit, region, colour_by), fit_table.say_against_others(source, fit)
        ),
        [
            parameter_map(found, colour_by, ("Fit", fit.parameters), region),
            attempt(lambda: _fit_and_data(fitted)),
        ],
        sentences(
            "The line encloses the values that the data allow.",
            say_held(found),
            explain(colour_by),
        ),
        warnings,
        more,
        [METHOD, _REGION, fit_table.METHOD],
    )


def _range_of_fit(source: DataSubject, fit: core.Fit, name: str) -> Range:
    """Return a round range that takes in the parameter's limits, with room around them."""
    estimate, lower, upper = source.remember(fit.interval, name, level=source.level).to_tuple()
    least, most = type(fit.model).bounds_of(name).ends
    gaps = np.array([estimate - lower, upper - estimate])
    # An open limit, or a very far one, would leave the fit in a corner.
    longest = 5 * max(abs(estimate), gaps.min() if gaps.min() < np.inf else 0)
    if abs(estimate - least) < 1e-6 * gaps[1] < np.inf:
        longest = np.inf
    below, above = np.minimum(1.8 * gaps, longest or 1)
    low, high = max(estimate - below, least), min(estimate + above, most)
    # Many families change their shape where a parameter is 1, so the map shows that place.
    if (
        0.3 < high < 30
        and least < 1 < most
        and not is_a_scale(type(fit.model), fit.parameters, name)
    ):
        low, high = min(low, max(0.7, least)), max(high, min(1.3, most))
    margin = (high - low) / (2 * STEPS)
    if low - least < 0.3 * (high - low):
        low = least + margin
    digits = int(1 - np.floor(np.log10(high - low)))
    return round(low, digits + 1), round(min(high, most - margin), digits)


def _say_region(
    source: DataSubject, fit: core.Fit, region: core.ConfidenceRegion, colour_by: str
) -> str:
    start = f"If {fit_table.in_a_sentence(fit)} is right"
    confidence = f"with {source.confidence} confidence"
    if colour_by != BY_SHAPE:
        said = {True: "support", False: "contradict", None: "neither support nor contradict"}
        return f"{start}, **the data {said[region.classes[colour_by]]} {colour_by}**, {confidence}."
    shapes = [SHAPES[shape] for shape in region.shapes if shape in SHAPES]
    if len(region.shapes) == len(shapes) == 1:
        return f"{start}, **the data allow only {shapes[0]}**, {confidence}."
    if len(shapes) < len(region.shapes):
        shapes.append("a shape that could not be decided")
    return (
        f"{start}, **the data allow {listed(shapes, 'or')}**, {confidence}. The best fit has "
        f"{shapes[0]}."
    )


def _fit_and_data(fitted: DataSubject) -> figures.Figure:
    smooth = fitted.estimated_by(SPLINE)
    own = figures.Curve(
        "The fit", smooth.times, fitted.model.hazard(smooth.times), figures.SIDES[1]
    )
    curves = [HAZARD.curve(smooth, "The data, smoothed", figures.SURVIVAL), own]
    return HAZARD.figure(smooth, curves, title="The fit's hazard, beside the data's")
