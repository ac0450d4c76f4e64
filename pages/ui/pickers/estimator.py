"""The sidebar's choice of how a sample's lifetime is estimated."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import core

from ..analysis.memory import Memory
from ..analysis.subject import SPLINE, Estimator, Subject
from ..frame.settings import Settings
from ..wording.text import family_name, num, percent

FITS = {family.__name__.lower(): family for family in core.FITTED_FAMILIES}
FITS |= {"normal": core.Normal, "sev": core.SmallestExtremeValue}
_ESTIMATES = {"spline": "Smooth spline", "kernel": "Kernel (as R's muhaz)"}
_ESTIMATES |= {code: f"Fitted {family_name(family)}" for code, family in FITS.items()}
_VARIANTS = {
    "plain": "Plain",
    "threshold": "With a failure-free period",
    "cure": "With a share that never fails",
    "mixture": "Two populations",
}


def fitted(family: type[core.Family], variant: str = "", **options: Any) -> Estimator:
    """`options` are those of `core.fit`, and `variant` says them in words."""
    arguments = "".join(f", {name}={value!r}" for name, value in options.items())
    code = (
        f"core.fit({{}}, core.{family.__name__}{arguments.replace('{', '{{').replace('}', '}}')})"
    )
    label = f"Fitted {family_name(family)} {variant}".strip()
    return Estimator(
        label, partial(core.fit, family=family, **options), code, family, bool(options)
    )


def known_shape(shape: float) -> Estimator:
    return fitted(core.Weibull, f"of shape {num(shape)}", fixed={"shape": shape})


def _pick_fit(family: type[core.Family], settings: Settings) -> Estimator:
    variants = _VARIANTS | ({"shape": "Known shape (Weibayes)"} if family is core.Weibull else {})
    variant = settings.choice("variant", "Variant", variants)
    if variant == "shape":
        return known_shape(settings.number("known_shape", "Known shape", 2))
    if variant == "mixture":
        code = f"core.fit_mixture({{}}, core.{family.__name__})"
        build = partial(core.fit_mixture, family=family)
        return Estimator(f"Two {family_name(family)} populations", build, code, family, True)
    if variant == "plain":
        return fitted(family)
    return fitted(family, variants[variant].lower(), **{variant: True})


def _pick_spline(settings: Settings) -> Estimator:
    hint = "0 is what the data choose. Each step multiplies the penalty on bends by ten."
    factor = 10.0 ** settings.slider("smoothness", "Smoothness", -3, 3, 0, 0.5, hint)
    if factor == 1:
        return SPLINE
    code = f"core.spline_hazard({{}}, smoothness={factor!r})"
    return replace(
        SPLINE, build=lambda sample: core.spline_hazard(sample, smoothness=factor), code=code
    )


def _pick_kernel(settings: Settings) -> Estimator:
    kinds = {"local": "Local", "global": "Global", "fixed": "Fixed"}
    bandwidth: str | float = settings.choice("bandwidth", "Bandwidth", kinds)
    if bandwidth == "fixed":
        width = settings.optional_number(
            "kernel_width", "Width", hint="Left empty, it is the best global one."
        )
        bandwidth = "global" if width is None else width
    end = settings.optional_number(
        "kernel_end", "End of range", hint="Left empty, it is where ten units remain at risk."
    )
    return Estimator(
        "Kernel estimate",
        lambda sample: core.kernel_hazard(sample, bandwidth, points=1000, end=end),
        f"core.kernel_hazard({{}}, {bandwidth!r}, points=1000, end={end!r})",
    )


def pick_estimator(settings: Settings) -> Estimator:
    code = settings.choice("estimate", "Estimate of the hazard", _ESTIMATES)
    if code in FITS:
        return _pick_fit(FITS[code], settings)
    return _pick_spline(settings) if code == "spline" else _pick_kernel(settings)


def _populations_fit(memory: Memory, sample: core.Sample) -> core.Estimate:
    return memory.remember(core.two_populations, sample).fit


def with_populations(subject: Subject) -> Subject | None:
    """Estimated as two populations, if the data clearly support that and nothing else is chosen."""
    source = subject.data
    with suppress(core.CannotTell):
        if (
            source
            and subject.estimator is SPLINE
            and source.remember(source.populations.supported, source.level)
        ):
            build, code = partial(_populations_fit, source.memory), "core.two_populations({}).fit"
            estimator = Estimator("Two populations", build, code, core.Weibull, True)
            return replace(source, doubtful_step=None).estimated_by(estimator)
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
