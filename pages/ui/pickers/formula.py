"""Controls for a typed formula, and a slider for each of its parameters."""

import math
import operator
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

import core
from core.analysis.calls import Call
from core.analysis.subject import Subject
from core.wording.text import listed, math_line, message, num, plain
from pages.content import presets

from ..data_sets import SHARED
from ..settings.controls import Settings

FORMULA = "formula"
YOUR_FAMILY = "Your family"
_PLAIN_DEFAULT = "0.2 + t^2"
_FAR_TIME = 1e30
_RANGE = re.compile(r"\s*(\S+?)\s*(?:to|,|;|\.\.|–|(?<=[0-9 ])-(?= ?[0-9.]))\s*(\S+)\s*")
Range = tuple[float, float]


@dataclass(frozen=True)
class Typed:
    """A formula with parameters, as the settings give it."""

    build: Call[type[core.Family]]
    values: dict[str, float]
    ranges: dict[str, Range]
    prefix: str

    @property
    def family(self) -> type[core.Family]:
        return SHARED.run(self.build)

    def setting(self, parameter: str) -> str:
        return _setting(self.prefix, parameter)


def _setting(prefix: str, parameter: str) -> str:
    return ".".join(filter(None, [prefix, FORMULA, parameter]))


def _text_setting(prefix: str) -> str:
    return f"{prefix}_{FORMULA}" if prefix else FORMULA


def range_in(text: str | None) -> Range | None:
    """Read "0.1 to 5"."""
    match = _RANGE.fullmatch((text or "").replace("−", "-"))
    try:
        low, high = (float(match[1]), float(match[2])) if match else (0, 0)
    except ValueError:
        return None
    size = max(abs(low), abs(high))
    return (low, high) if 1e-100 < size < 1e100 and high - low > 1e-6 * size else None


def pick_range(settings: Settings, name: str, parameter: str, usual: Range) -> Range:
    text = settings.line(name, f"Range of {plain(parameter)}", f"{usual[0]:g} to {usual[1]:g}")
    if range_in(text) is None:
        settings.note(
            "**This range cannot be read.** Write two numbers, the smaller first, as in 0.1 to 5."
        )
    return range_in(text) or usual


def usual_range(bounds: core.Bounds, value: float) -> Range:
    """Return a round range inside a parameter's bounds that holds a value."""
    low, high = bounds.ends
    if math.isfinite(low) and math.isfinite(high):
        margin = (high - low) / 100
        return (low if bounds.allows(np.array(low)) else low + margin), (
            high if bounds.allows(np.array(high)) else high - margin
        )
    end = next((each for each in (low, high) if math.isfinite(each)), 0.0)
    distance = abs(value - end) or 1
    width = 5.0 if 0.05 <= distance <= 5 else 5 * 10.0 ** math.ceil(math.log10(distance / 5))
    if math.isfinite(low):
        return low + width / 100, low + width
    return (end - width, end - width / 100) if math.isfinite(high) else (-width, width)


def pick_text(settings: Settings, prefix: str = "", default: str = _PLAIN_DEFAULT) -> str:
    """A second design or a part starts from the main formula, if there is one."""
    name = _text_setting(prefix)
    text = settings.line(name, "Formula: h, H, S, F, f or Q", settings.get(FORMULA) or default)
    offers = {
        each["title"]: {name: each["text"]}
        | {_setting(prefix, n): str(value) for n, value in each["values"].items()}
        | {f"{_setting(prefix, n)}.range": "" for n in each["values"]}
        for each in presets.formulas().values()
    }
    settings.menu(f"{name} menu", "Or start from a published family", offers)
    return text


def usual_family_text() -> str:
    text: str = next(iter(presets.formulas().values()))["text"]
    return text


def _declared(text: str, prefix: str, settings: Settings) -> Call[type[core.Family]]:
    """A range that reaches below 0 frees a parameter from being positive."""
    titles = {each["text"]: each["title"] for each in presets.formulas().values()}
    options: dict[str, Any] = {"name": titles.get(text.strip(), YOUR_FAMILY)}
    family = SHARED.keep(core.family_from_formula, text, **options)
    below_zero = {
        name: (-math.inf, math.inf)
        for name in family.parameter_names()
        if family.bounds_of(name) == core.Bounds()
        and (range_in(settings.get(f"{_setting(prefix, name)}.range")) or (0, 1))[0] < 0
    }
    if below_zero:
        options["bounds"] = below_zero
    return Call(core.family_from_formula, text, **options)


def pick_typed(text: str, settings: Settings, prefix: str = "", *, sliders: bool = True) -> Typed:
    """Raises the reason if the text is no family. Without sliders it only shows the formula."""
    build = _declared(text, prefix, settings)
    family: Any = SHARED.run(build)
    published = (e["values"] for e in presets.formulas().values() if e["text"] == text.strip())
    usual, values, ranges = next(published, family.starting_values), {}, {}
    variable = "u" if family.symbol == "Q" else "t"
    settings.note(math_line(f"{family.symbol}({variable}) = {family.latex}"))
    own = settings if sliders else settings.unseen()
    for name in family.parameter_names():
        setting, bounds = _setting(prefix, name), family.bounds_of(name)
        value = settings.stored_number(setting, bounds.low, bounds.high)
        value = float(usual[name] if value is None else value)
        low, high = range_in(settings.get(f"{setting}.range")) or usual_range(bounds, value)
        step = 10.0 ** math.floor(math.log10((high - low) / 40))
        step = step / 2 if (high - low) / step < 90 else step
        value = min(max(value, low), high)
        own.slider(setting, plain(name), low, high, value, step)
        values[name], ranges[name] = value, (low, high)
    was_folding, own.folding = own.folding, True
    for name, shown in ranges.items():
        pick_range(own, f"{_setting(prefix, name)}.range", name, shown)
    own.folding = was_folding
    return Typed(build, values, ranges, prefix)


def typed_in_use(settings: Settings) -> Typed | None:
    """Return the main formula, with no controls, if it is a family."""
    try:
        return pick_typed(settings.get(FORMULA) or _PLAIN_DEFAULT, settings.unseen())
    except core.InputError:
        return None


def pick_formula(settings: Settings, prefix: str = "") -> Subject:
    text = pick_text(settings, prefix)
    label = text.partition(";")[0].strip() if "=" in text else f"h(t) = {text.strip()}"
    try:
        if not core.parameters_in(text):
            return _without_parameters(text, label, settings)
        typed = pick_typed(text, settings, prefix)
    except core.InputError as error:
        settings.note(message(error))
        return Subject(label, Call(core.family_from_formula, text))
    values = ", ".join(f"{name} {num(value, 4)}" for name, value in typed.values.items())
    build = Call(operator.call, typed.build, **typed.values)
    try:
        caution = _say_continued(SHARED.run(build).member)
    except core.CannotTell:
        caution = _say_allowed(typed)
        settings.note(f"**This is not a lifetime.** {caution}")
    return Subject(f"{label}, with {values}", build, caution=caution, memory=SHARED)


def _without_parameters(text: str, label: str, settings: Settings) -> Subject:
    caution = ""
    try:
        model = SHARED.remember(core.from_formula, text)
        variable = "u" if model.symbol == "Q" else "t"
        settings.note(math_line(f"{model.symbol}({variable}) = {model.latex}"))
        caution = _say_continued(model)
    except core.InputError as error:
        settings.note(message(error))
    return Subject(label, Call(core.from_formula, text), caution=caution, memory=SHARED)


def _say_continued(model: Any) -> str:
    """Say where a formula loses its digits, unless no one would ask about such times."""
    places, (first, last) = [], model.computed_range
    if first > 1 / _FAR_TIME:
        places.append(f"before t = {num(first, 2)}")
    if last < _FAR_TIME and model.survival(last) > 0:
        places.append(f"after t = {num(last, 2)}")
    if not places:
        return ""
    return (
        f"The formula cannot be computed accurately {' or '.join(places)}. There, the hazard "
        "continues its trend."
    )


def _say_allowed(typed: Typed) -> str:
    """Say how far one parameter at a time must move to give a lifetime."""
    ways = []
    for name, (low, high) in typed.ranges.items():
        values: Mapping[str, Any] = typed.values | {name: np.linspace(low, high, 100)}
        shapes = np.array(SHARED.keep(core.class_map, typed.family, **values).shapes)
        places = np.flatnonzero(shapes != "not a lifetime")
        stretches = np.split(values[name][places], np.flatnonzero(np.diff(places) > 1) + 1)
        ways += [
            f"{plain(name)} is from about {num(each[0], 2)} to {num(each[-1], 2)}"
            for each in stretches[:2]
            if 1 < each.size < shapes.size
        ]
    if not ways:
        return "No value that was tried gives a lifetime. Check the formula."
    return (
        "If only one slider moves, it is a lifetime where "
        f"{listed(ways).replace(' and ', ', or ')}."
    )


def settings_for(text: str, fit: core.Fit) -> dict[str, str]:
    """Return the settings that make a fit of a typed family the subject, with sliders."""
    settings = {"subject": FORMULA, FORMULA: text}
    for name, value in fit.parameters.items():
        ends = usual_range(type(fit.model).bounds_of(name), value if abs(value) > 1e-25 else 1)
        settings[_setting("", name)] = f"{value:.6g}"
        settings[f"{_setting('', name)}.range"] = f"{min(ends[0], value):.6g} to {ends[1]:g}"
    return settings
