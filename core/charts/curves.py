"""A function of a subject as a curve, with its band and with the truth if that is known."""

from collections.abc import Callable
from contextlib import suppress

from ..analysis.calls import INPUT, Call
from ..analysis.subject import Subject
from ..checks import CannotTell, FloatArray
from ..estimation.estimate import Estimate
from ..models.lifetime import Lifetime
from ..wording.text import num, sentences
from .figures import TRUTH, Curve, Style

Function = Callable[[Lifetime, FloatArray], FloatArray]


def curve_of(
    subject: Subject,
    label: str,
    style: Style,
    function: Function | Call[FloatArray],
    times: FloatArray | None = None,
    draws: int | None = None,
) -> Curve:
    """Draw a function of a model and times, or a call that takes the model and has its times."""
    t = subject.times if times is None else times
    call = function if isinstance(function, Call) else Call(function, INPUT, t)
    band = subject.band(call, draws=draws)
    truth = true_curve(subject, lambda model, _: call(model), t)
    return Curve(label, t, band.estimate, style, band.lower, band.upper, truth=truth)


def true_curve(subject: Subject, function: Function, times: FloatArray) -> Curve | None:
    if subject.truth is not None:
        with suppress(CannotTell):
            return Curve("Truth", times, function(subject.truth, times), TRUTH)
    return None


def shading(subject: Subject) -> str:
    """Return the sentence on the band, for the line under a chart."""
    return f"Shading is a {subject.confidence} band." if subject.estimate else ""


def interval_method(estimate: Estimate | None, of: str = "Confidence intervals") -> str:
    return f"{of}: {estimate.interval_method}." if estimate else ""


def method_of(subject: Subject) -> str:
    """Return what a reader may want to know about an estimate's curves, in Markdown."""
    if subject.data is None:
        return interval_method(subject.estimate)
    first, last = subject.span
    text = (
        f"{subject.estimator.label}, drawn only where the data inform it: {num(first)} to "
        f"{num(last)}."
    )
    if subject.estimate is None:
        return f"{text} It gives no band; the spline does."
    set_aside = subject.band(lambda model: model.hazard(last), pointwise=True).set_aside
    return sentences(
        text,
        f"Its band is {'simultaneous' if subject.simultaneous else 'pointwise'}.",
        interval_method(subject.estimate),
        ""
        if subject.estimator.fits
        else "It assumes no jump in the hazard unless the data show one.",
        f"It leaves out {num(100 * set_aside, 2)}% of draws, as not integrable at 0."
        if set_aside
        else "",
    )
