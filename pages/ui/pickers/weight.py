"""Controls for a weight function."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import core
from core import Family, Weight
from core.analysis.calls import INPUT, Call
from core.analysis.subject import Subject
from core.wording.text import math_line, round_figure

from ..settings.controls import Settings


@dataclass(frozen=True)
class ChosenWeight:
    on: Call[Weight]
    """It takes a baseline. Two kinds depend on its survival, and so differ for each draw."""
    form: Callable[[core.Lifetime], Family | None] = lambda model: None
    """The named family that weighting a baseline gives, if there is one."""
    unit_note: str = ""
    draws: int | None = None
    """For its bands, where the usual number would take too long."""

    def in_band(self, subject: Subject) -> Call[Weight] | Weight:
        """As an argument of a call that takes each draw. Most weights are the same for all."""
        return self.on if self.on.takes_input else self.of(subject)

    def of(self, subject: Subject) -> Weight:
        return subject.memory.run(self.on.given(subject.model))


NO_WEIGHT = ChosenWeight(Call(core.power_weight, 0))


def _power(subject: Subject, settings: Settings) -> ChosenWeight:
    c = settings.slider("power", "Power c", -1.5, 4, 1, 0.05)
    note = "The weight carries a unit of time, so w·h changes with that unit. The means do not."
    return ChosenWeight(
        Call(core.power_weight, c),
        lambda model: core.size_biased_form(model, c),
        note if c else "",
    )


def _exponential(
    build: Callable[[float], Weight], subject: Subject, settings: Settings
) -> ChosenWeight:
    size = 10.0 ** -round(math.log10(subject.typical))
    label = "Rate n" if size == 1 else f"Rate n, in units of {size:g}"
    n = size * settings.slider("rate", label, -5, 5, -1, 0.05)
    return ChosenWeight(Call(build, n))


def _tilt(modified: bool, subject: Subject, settings: Settings) -> ChosenWeight:
    alpha, lam = settings.slider("tilt", "Tilt α", 0.05, 5, 0.5, 0.05), 1.0
    latex = r"\frac{1}{1 - (1 - \alpha) S(t)}"
    if modified:
        lam = settings.slider("exponent", "Exponent λ", 0.1, 5, 2, 0.1)
        latex = r"\frac{\lambda}{1 - (1 - \alpha) S(t)^\lambda}"
    settings.note(math_line(latex))
    return ChosenWeight(Call(core.tilt_weight, INPUT, alpha, lam), draws=140)


def _kies(subject: Subject, settings: Settings) -> ChosenWeight:
    start, end = subject.model.support
    if end == math.inf or subject.data:
        end = round_figure(1.3 * subject.span[1])
    a, b = settings.number("kies_start", "From a", start), settings.number("kies_end", "To b", end)
    settings.note(math_line(r"w(t) = \frac{t - a}{b - t}"))
    return ChosenWeight(
        Call(core.kies_weight, a, b),
        lambda model: core.kies_weighted_form(model, a, b),
    )


def _formula(subject: Subject, settings: Settings) -> ChosenWeight:
    text = settings.line("weight_formula", "w(t)", "1 / (1 + t)")
    call = Call(core.weight_from_formula, text, reference=subject.typical)
    settings.note(math_line(f"w(t) = {subject.memory.run(call).latex}"))
    return ChosenWeight(
        call,
        unit_note="A typed weight is tied to the present unit of time, and so is w·h.",
    )


_KINDS: dict[str, tuple[str, Callable[[Subject, Settings], ChosenWeight]]] = {
    "power": ("t^c (length or size bias)", _power),
    "constant": ("Constant", lambda subject, settings: NO_WEIGHT),
    "exponential": ("exp(n t)", partial(_exponential, core.exponential_weight)),
    "saturating": ("1 − exp(n t)", partial(_exponential, core.saturating_weight)),
    "tilt": ("Marshall-Olkin tilt", partial(_tilt, False)),
    "mphr": ("Modified proportional hazards", partial(_tilt, True)),
    "kies": ("Kies", _kies),
    "formula": ("A formula", _formula),
}


def pick_weight(subject: Subject, settings: Settings) -> ChosenWeight:
    kind = settings.choice(
        "weight", "Weight w(t)", {code: label for code, (label, _) in _KINDS.items()}
    )
    return _KINDS[kind][1](subject, settings)
