"""The plane of two parameters, coloured by the hazard's shape or by a class."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

import core
from core.analysis.calls import Call
from core.analysis.data_subject import DataSubject
from core.analysis.estimators import SPLINE
from core.analysis.memory import note
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.class_figures import class_figure
from core.charts.parameter_map import BY_SHAPE, parameter_map
from core.charts.quantities import HAZARD
from core.wording import classes
from core.wording.text import listed, num, plain, sentences
from pages.ui.frame.view import Block, Refusal, Result, Text, attempt
from pages.ui.pickers.estimator import pick_one_family
from pages.ui.pickers.family import FAMILIES
from pages.ui.pickers.formula import (
    FORMULA,
    Range,
    pick_range,
    settings_for,
    typed_in_use,
    usual_range,
)
from pages.ui.settings.controls import Settings
from pages.views import fit_table

_STEPS = 25
_COLOURS = {BY_SHAPE: "The hazard's shape"} | {n: n for n in classes.PLAIN}
_SHAPES = {
    "increasing": "a rising hazard",
    "decreasing": "a falling hazard",
    "bathtub": "a bathtub",
    "hump": "a hump",
    "roller-coaster": "several turns",
    "constant": "a constant hazard",
}
_METHOD = (
    "Each point is checked numerically, far into both tails. That is evidence and not a proof, and "
    "a region narrower than a cell can be missed. A point is undecided if the formula loses its "
    "digits there, if its hazard is about to turn at the last age checked, or if a mean is "
    "infinite."
)
_REGION = (
    "The confidence region holds the points that the likelihood ratio test keeps, with the other "
    "parameters refitted at each. The shapes that it allows are those of the refitted members. All "
    "of this assumes that the family is right."
)
_NO_FAMILY = (
    "A map needs a family with parameters. Choose a distribution, data, or a formula with letters "
    "in it, such as H(t) = a * t^b."
)


@dataclass(frozen=True)
class _Plane:
    """A family, its present member, and each parameter's range and setting."""

    family: type[core.Family]
    values: Mapping[str, float]
    ranges: Mapping[str, Range]
    settings: Mapping[str, str] = field(default_factory=dict)
    also: Mapping[str, str] = field(default_factory=dict)
    """What else a click must set."""


@dataclass(frozen=True)
class _Progress:
    """All of these are equal, so that a map is remembered whoever watched it being made."""

    settings: Settings = field(compare=False)

    def __call__(self, share: float) -> None:
        self.settings.done = share


def offered(subject: Subject, settings: Settings) -> bool:
    """A model that comes from a regression or from repairs has no parameters to move."""
    return subject.data is not None or subject.loaded is None


def view(subject: Subject, settings: Settings) -> Result:
    if subject.data:
        return _of_data(subject.data, settings)
    plane = _plane_of_model(subject, settings)
    colour_by, found = _pick_map(subject, plane, settings)
    picture = parameter_map(found, colour_by, ("Now", plane.values))
    opens = {
        str(place): {
            **plane.also,
            **{plane.settings[n]: f"{v[place]:.4g}" for n, v in found.points.items()},
        }
        for place in range(len(found.shapes))
    }
    present, figure = _present_member(subject, colour_by)
    return Result(
        f"{_say_map(found, colour_by)} {present}",
        [replace(picture, opens=opens), *figure],
        sentences(_say_held(found), _explain(colour_by)),
        method=[_METHOD],
        tip="Click the map to move the point.",
    )


def _plane_of_model(subject: Subject, settings: Settings) -> _Plane:
    chosen = settings.get("family" if settings.get("subject") == "distribution" else "subject")
    if chosen == FORMULA and (typed := typed_in_use(settings)):
        names = {name: typed.setting(name) for name in typed.values}
        return _Plane(typed.family, typed.values, typed.ranges, names)
    model = subject.built
    code = next((c for c, offer in FAMILIES.items() if type(model) is offer.family), None)
    if code is None or not isinstance(model, core.Family):
        raise core.CannotTell(_NO_FAMILY)
    ranges = {
        name: given[:2]
        if isinstance(given, tuple)
        else usual_range(model.bounds_of(name), model.parameters[name])
        for name, given in FAMILIES[code].parameters.items()
    }
    names = {name: f"{code}.{name}" for name in ranges}
    return _Plane(
        type(model), model.parameters, ranges, names, {"subject": "distribution", "family": code}
    )


def _pick_map(subject: Subject, plane: _Plane, settings: Settings) -> tuple[str, core.ClassMap]:
    colour_by = settings.choice("colour", "Colour by", _COLOURS)
    names = sorted(plane.values, key=lambda name: _is_a_scale(plane.family, plane.values, name))
    axes = names[:2]
    if len(names) > 2:
        across = settings.choice("across", "Across", {name: name for name in names})
        axes = [across, settings.choice("up", "Up", {n: n for n in names if n != across})]
    values: dict[str, Any] = {}
    settings.folding = True
    for name in axes:
        low, high = plane.ranges[name]
        usual = (high / _STEPS if 0 < low < high / _STEPS else low), high
        values[name] = np.linspace(*pick_range(settings, f"map_{name}_range", name, usual), _STEPS)
    values |= {name: value for name, value in plane.values.items() if name not in axes}
    found = subject.memory.keep(
        core.class_map, plane.family, progress=_Progress(settings), **values
    )
    note(Call(core.class_map, plane.family, **values), found)
    return colour_by, found


def _is_a_scale(family: type[core.Family], values: Mapping[str, float], name: str) -> bool:
    """A parameter with a unit of time seldom changes the shape, so it is not the first choice."""
    powers: Mapping[str, Any] = getattr(family, "powers_of_time", lambda values: {})(
        {each: np.array([value]) for each, value in values.items()}
    )
    return abs(powers[name][0]) > 1e-9 if name in powers else name in ("scale", "rate", "mu")


def _explain(colour_by: str) -> str:
    return "" if colour_by == BY_SHAPE else classes.explain(colour_by)


def _say_held(found: core.ClassMap) -> str:
    held = [f"{plain(name)} = {num(value)}" for name, value in found.held.items()]
    return f"The map is for {listed(held)}." if held else ""


def _say_map(found: core.ClassMap, colour_by: str) -> str:
    if colour_by == BY_SHAPE:
        shapes = [words for shape, words in _SHAPES.items() if shape in found.shapes]
        if not shapes:
            return "**No point of this map could be given a shape.**"
        how = "always has" if len(shapes) == 1 else "can have"
        return f"**On this map the family {how} {_either(shapes)}.**"
    verdicts = found.to_frame()[colour_by].dropna()
    if verdicts.empty:
        return f"**{colour_by} could not be decided at any point of this map.**"
    if verdicts.all() or not verdicts.any():
        return (
            f"**The family is {colour_by} at {'every' if verdicts.all() else 'no'} point that was "
            f"decided.**"
        )
    return f"**The family is {colour_by} on only part of this map.**"


def _either(words: list[str]) -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} or {words[-1]}"


def _present_member(subject: Subject, colour_by: str) -> tuple[str, list[Block]]:
    try:
        found = subject.remember(core.classify, subject.model, brief=colour_by == BY_SHAPE)
    except core.CannotTell:
        return "The marked point is not a lifetime.", []
    if colour_by == BY_SHAPE:
        figure = attempt(lambda: HAZARD.figure(subject, title="The hazard at the marked point"))
        return f"The marked point has {_SHAPES[found.shape]}.", [figure]
    verdict = {True: "is", False: "is not", None: "cannot be judged for"}[
        classes.holds(found, colour_by)
    ]
    figure = attempt(lambda: class_figure(subject, colour_by, found[colour_by].witness))
    return f"The marked point {verdict} {colour_by}.", [figure]


def _of_data(source: DataSubject, settings: Settings) -> Result:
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
    colour_by, found = _pick_map(source, _Plane(type(fit.model), fit.parameters, ranges), settings)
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
            _say_held(found),
            _explain(colour_by),
        ),
        warnings,
        more,
        [_METHOD, _REGION, fit_table.METHOD],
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
        and not _is_a_scale(type(fit.model), fit.parameters, name)
    ):
        low, high = min(low, max(0.7, least)), max(high, min(1.3, most))
    margin = (high - low) / (2 * _STEPS)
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
    shapes = [_SHAPES[shape] for shape in region.shapes if shape in _SHAPES]
    if len(region.shapes) == len(shapes) == 1:
        return f"{start}, **the data allow only {shapes[0]}**, {confidence}."
    if len(shapes) < len(region.shapes):
        shapes.append("a shape that could not be decided")
    return (
        f"{start}, **the data allow {_either(shapes)}**, {confidence}. The best fit has "
        f"{shapes[0]}."
    )


def _fit_and_data(fitted: DataSubject) -> figures.Figure:
    smooth = fitted.estimated_by(SPLINE)
    own = figures.Curve(
        "The fit", smooth.times, fitted.model.hazard(smooth.times), figures.SIDES[1]
    )
    curves = [HAZARD.curve(smooth, "The data, smoothed", figures.SURVIVAL), own]
    return HAZARD.figure(smooth, curves, title="The fit's hazard, beside the data's")
