"""The plane of two parameters, coloured by the hazard's shape or by a class."""

from dataclasses import replace

import core
from core.analysis.subject import Subject
from core.charts.class_figures import class_figure
from core.charts.parameter_map import BY_SHAPE, parameter_map
from core.charts.quantities import HAZARD
from core.wording import classes
from core.wording.text import listed, sentences
from pages.ui.frame.view import Block, Result, attempt
from pages.ui.pickers.family import FAMILIES
from pages.ui.pickers.formula import (
    FORMULA,
    typed_in_use,
    usual_range,
)
from pages.ui.settings.controls import Settings
from pages.views.relative_aging.fitted_map import fitted_map
from pages.views.relative_aging.map_plane import (
    METHOD,
    SHAPES,
    Plane,
    explain,
    pick_map,
    say_held,
)

_NO_FAMILY = (
    "A map needs a family with parameters. Choose a distribution, data, or a formula with letters "
    "in it, such as H(t) = a * t^b."
)


def offered(subject: Subject, settings: Settings) -> bool:
    """A model that comes from a regression or from repairs has no parameters to move."""
    return subject.data is not None or subject.loaded is None


def view(subject: Subject, settings: Settings) -> Result:
    if subject.data:
        return fitted_map(subject.data, settings)
    plane = _plane_of_model(subject, settings)
    colour_by, found = pick_map(subject, plane, settings)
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
        sentences(say_held(found), explain(colour_by)),
        method=[METHOD],
        tip="Click the map to move the point.",
    )


def _plane_of_model(subject: Subject, settings: Settings) -> Plane:
    chosen = settings.get("family" if settings.get("subject") == "distribution" else "subject")
    if chosen == FORMULA and (typed := typed_in_use(settings)):
        names = {name: typed.setting(name) for name in typed.values}
        return Plane(typed.family, typed.values, typed.ranges, names)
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
    return Plane(
        type(model), model.parameters, ranges, names, {"subject": "distribution", "family": code}
    )


def _say_map(found: core.ClassMap, colour_by: str) -> str:
    if colour_by == BY_SHAPE:
        shapes = [words for shape, words in SHAPES.items() if shape in found.shapes]
        if not shapes:
            return "**No point of this map could be given a shape.**"
        how = "always has" if len(set(found.shapes)) == 1 else "can have"
        return f"**On this map the family {how} {listed(shapes, 'or')}.**"
    verdicts = found.to_frame()[colour_by].dropna()
    if verdicts.empty:
        return f"**{colour_by} could not be decided at any point of this map.**"
    if verdicts.all() or not verdicts.any():
        return (
            f"**The family is {colour_by} at {'every' if verdicts.all() else 'no'} point that was "
            "decided.**"
        )
    return f"**The family is {colour_by} on only part of this map.**"


def _present_member(subject: Subject, colour_by: str) -> tuple[str, list[Block]]:
    try:
        found = subject.remember(core.classify, subject.model, brief=colour_by == BY_SHAPE)
    except core.CannotTell:
        return "The marked point is not a lifetime.", []
    if colour_by == BY_SHAPE:
        figure = attempt(lambda: HAZARD.figure(subject, title="The hazard at the marked point"))
        return f"The marked point has {SHAPES[found.shape]}.", [figure]
    verbs = {True: "is", False: "is not", None: "cannot be judged for"}
    verdict = verbs[classes.holds(found, colour_by)]
    figure = attempt(lambda: class_figure(subject, colour_by, found[colour_by].witness))
    return f"The marked point {verdict} {colour_by}.", [figure]
