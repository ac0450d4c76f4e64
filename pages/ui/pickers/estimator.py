"""The sidebar's choice of how a sample's lifetime is estimated."""

from contextlib import suppress
from dataclasses import replace

import core
from core.analysis.calls import INPUT, Call
from core.analysis.estimators import (
    SPLINE,
    TWO_POPULATIONS,
    Estimator,
    fitted,
    fitted_formula,
    known_shape,
)
from core.analysis.subject import Subject
from core.wording.text import family_name, percent

from ..settings.controls import Settings
from .formula import FORMULA, pick_text, pick_typed, typed_in_use, usual_family_text

FITS = {family.__name__.lower(): family for family in core.FITTED_FAMILIES}
FITS |= {"normal": core.Normal, "sev": core.SmallestExtremeValue}
_ESTIMATES = {"spline": "Smooth spline", "kernel": "Kernel (as R's muhaz)"}
_ESTIMATES |= {code: f"Fitted {family_name(family)}" for code, family in FITS.items()}
_ESTIMATES[FORMULA] = "Fitted formula of your own"
_VARIANTS = {
    "plain": "Plain",
    "threshold": "With a failure-free period",
    "cure": "With a share that never fails",
    "mixture": "Two populations",
}


def _pick_fit(family: type[core.Family], settings: Settings) -> Estimator:
    variants = _VARIANTS | ({"shape": "Known shape (Weibayes)"} if family is core.Weibull else {})
    variant = settings.choice("variant", "Variant", variants)
    if variant == "shape":
        return known_shape(settings.number("known_shape", "Known shape", 2))
    if variant == "mixture":
        build = Call[core.Estimate](core.fit_mixture, INPUT, family)
        return Estimator(f"Two {family_name(family)} populations", build, family, True)
    if variant == "plain":
        return fitted(family)
    return fitted(family, variants[variant].lower(), **{variant: True})


def _pick_spline(settings: Settings) -> Estimator:
    factor = 10.0 ** settings.slider("smoothness", "Smoothness", -3, 3, 0, 0.5)
    if factor == 1:
        return SPLINE
    return replace(SPLINE, build=Call(core.spline_hazard, INPUT, smoothness=factor))


def _pick_kernel(settings: Settings) -> Estimator:
    kinds = {"local": "Local", "global": "Global", "fixed": "Fixed"}
    bandwidth: str | float = settings.choice("bandwidth", "Bandwidth", kinds)
    if bandwidth == "fixed":
        width = settings.optional_number("kernel_width", "Width")
        bandwidth = "global" if width is None else width
    end = settings.optional_number("kernel_end", "End of range")
    return Estimator(
        "Kernel estimate", Call(core.kernel_hazard, INPUT, bandwidth, points=1000, end=end)
    )


def pick_own_family(settings: Settings) -> Estimator:
    text = pick_text(settings, default=usual_family_text())
    try:
        return fitted_formula(pick_typed(text, settings, sliders=False).build)
    except core.InputError:
        return fitted_formula(Call(core.family_from_formula, text))


def pick_one_family(settings: Settings) -> Estimator:
    """For a view that needs a family: by default the one that was typed, or the Weibull."""
    labels = {FORMULA: "A formula"} | {code: family_name(family) for code, family in FITS.items()}
    usual = FORMULA if typed_in_use(settings) else "weibull"
    code = settings.choice("mapped", "Family to fit", labels, usual)
    return pick_own_family(settings) if code == FORMULA else fitted(FITS[code])


def pick_estimator(settings: Settings) -> Estimator:
    code = settings.choice("estimate", "Estimate of the hazard", _ESTIMATES)
    if code == FORMULA:
        return pick_own_family(settings)
    if code in FITS:
        return _pick_fit(FITS[code], settings)
    return _pick_spline(settings) if code == "spline" else _pick_kernel(settings)


def with_populations(subject: Subject) -> Subject | None:
    """Estimated as two populations, if the data clearly support that and nothing else is chosen."""
    source = subject.data
    with suppress(core.CannotTell):
        if (
            source
            and subject.estimator is SPLINE
            and source.remember(source.populations.supported, source.level)
        ):
            return replace(source, doubtful_step=None).estimated_by(TWO_POPULATIONS)
    return None


def say_populations(subject: Subject) -> str:
    """For a decision that rests on them."""
    fit = subject.built
    assert isinstance(fit, core.MixtureFit)
    kind = "can fail" if len(fit.components) == 1 else "are shorter-lived"
    return (
        f"This uses the fit of two populations, which the data support: "
        f"{percent(fit.parameters['share'])} {kind}."
    )
