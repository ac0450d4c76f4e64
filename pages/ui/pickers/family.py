"""Controls for a named distribution."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import core
from core import Family
from core.analysis.calls import Call
from core.analysis.subject import Subject
from core.wording.text import num, round_figure

from ..data_sets import SHARED
from ..settings.controls import Settings
from .formula import FORMULA, pick_formula


class Offer(NamedTuple):
    family: type[Family]
    label: str
    latex: str
    parameters: Mapping[str, float | tuple[float, float, float]]
    """(low, high, default) is a slider. A default alone is typed in: a scale can be any size."""


_SHAPE = (0.2, 8.0, 2.0)
FAMILIES = {
    "weibull": Offer(
        core.Weibull,
        "Weibull",
        r"H(t) = (t/\text{scale})^{\text{shape}}",
        {"shape": (0.2, 8.0, 1.5), "scale": 1},
    ),
    "exponential": Offer(core.Exponential, "Exponential", r"h(t) = \text{rate}", {"rate": 1}),
    "gamma": Offer(
        core.Gamma,
        "Gamma",
        r"f(t) \propto t^{\text{shape}-1} e^{-t/\text{scale}}",
        {"shape": _SHAPE, "scale": 1},
    ),
    "lognormal": Offer(
        core.Lognormal,
        "Lognormal",
        r"\ln T \sim N(\text{mu}, \text{sigma}^2)",
        {"mu": 0, "sigma": (0.1, 3.0, 0.7)},
    ),
    "loglogistic": Offer(
        core.Loglogistic,
        "Loglogistic",
        r"S(t) = \frac{1}{1 + (t/\text{scale})^{\text{shape}}}",
        {"shape": _SHAPE, "scale": 1},
    ),
    "normal": Offer(
        core.Normal, "Normal", r"T \sim N(\text{mu}, \text{sigma}^2)", {"mu": 10, "sigma": 2}
    ),
    "sev": Offer(
        core.SmallestExtremeValue,
        "Smallest extreme value",
        r"H(t) = e^{(t - \text{mu})/\text{sigma}}",
        {"mu": 10, "sigma": 1},
    ),
    "lomax": Offer(
        core.Lomax,
        "Lomax",
        r"S(t) = (1 + t/\text{scale})^{-\text{shape}}",
        {"shape": _SHAPE, "scale": 1},
    ),
    "pareto": Offer(
        core.Pareto,
        "Pareto",
        r"S(t) = (\text{scale}/t)^{\text{shape}}",
        {"shape": _SHAPE, "scale": 1},
    ),
    "uniform": Offer(core.Uniform, "Uniform", r"h(t) = 1/(\text{high} - t)", {"low": 0, "high": 2}),
    "gompertz": Offer(
        core.Gompertz,
        "Gompertz",
        r"h(t) = \text{eta} \cdot b\, e^{bt}",
        {"eta": (0.05, 10.0, 1.0), "b": 1},
    ),
    "makeham": Offer(
        core.Makeham,
        "Makeham",
        r"h(t) = \text{gamma} + \text{delta} \cdot k^t",
        {"gamma": 1, "delta": 2, "k": 2},
    ),
    "burr": Offer(core.Burr, "Burr", r"S(t) = (1 + t^c)^{-k}", {"c": _SHAPE, "k": (0.2, 8.0, 3.0)}),
    "chen": Offer(
        core.Chen, "Chen", r"H(t) = \text{lam}\,(e^{t^b} - 1)", {"lam": 1, "b": (0.2, 3.0, 0.6)}
    ),
    "inverse_exponential": Offer(
        core.InverseExponential,
        "Inverse exponential",
        r"S(t) = 1 - e^{-\text{scale}/t}",
        {"scale": 1},
    ),
    "additive_weibull": Offer(
        core.AdditiveWeibull,
        "Additive Weibull",
        r"H(t) = \text{alpha}\, t^{\text{theta}} + \text{beta}\, t^{\text{gamma}}",
        {"alpha": 0.5, "theta": (0.2, 8.0, 0.5), "beta": 0.2, "gamma": (0.2, 8.0, 4.0)},
    ),
    "kies": Offer(
        core.Kies,
        "Kies",
        r"H(t) = \text{lam} \left(\frac{t - a}{b - t}\right)^{\text{beta}}",
        {"a": 0, "b": 2, "lam": 1, "beta": (0.2, 5.0, 0.5)},
    ),
}


def describe(model: Family) -> str:
    """As in Weibull(shape 1.5, scale 1)."""
    return _described(type(model), model.parameters)


def _described(family: type[Family], values: Mapping[str, float]) -> str:
    parameters = ", ".join(f"{name} {num(value, 4)}" for name, value in values.items())
    return f"{family.__name__}({parameters})"


def family_subject(family: type[Family], values: Mapping[str, float]) -> Subject:
    return Subject(_described(family, values), Call(family, **values), memory=SHARED)


def settings_of_family(model: Family, prefix: str = "") -> dict[str, str]:
    """Return the settings with which `pick_family` gives this member."""
    code = next(code for code, offer in FAMILIES.items() if offer.family is type(model))
    settings = {f"{prefix}_family" if prefix else "family": code}
    for name, value in model.parameters.items():
        settings[".".join(filter(None, [prefix, code, name]))] = f"{value:g}"
    return settings


def _to_scale(code: str, name: str, default: float, scale: float | None) -> float:
    """For the common families, a default that gives lives of about that size."""
    if scale is None:
        return default
    if code in ("normal", "sev"):
        return round_figure(default * scale / 10)
    sized = {"scale": scale, "rate": 1 / scale, "high": 2 * scale, "mu": math.log(scale)}
    return round_figure(sized.get(name, default))


def pick_family(
    settings: Settings, prefix: str = "", default: str = "weibull", scale: float | None = None
) -> Subject:
    """`prefix` keeps a second distribution's settings apart from the sidebar's."""
    labels = {code: offer.label for code, offer in FAMILIES.items()} | {FORMULA: "A formula"}
    code = settings.choice(f"{prefix}_family" if prefix else "family", "Family", labels, default)
    if code == FORMULA:
        return pick_formula(settings, prefix)
    offer, values = FAMILIES[code], {}
    settings.note(f"${offer.latex}$")
    for name, given in offer.parameters.items():
        setting = ".".join(filter(None, [prefix, code, name]))
        if isinstance(given, tuple):
            values[name] = settings.slider(setting, name, *given, step=0.05)
        else:
            values[name] = settings.number(
                setting, name, _to_scale(code, name, float(given), scale)
            )
    return family_subject(offer.family, values)
