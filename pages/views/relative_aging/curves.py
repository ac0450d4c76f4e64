"""The hazard, its elasticity and the aging intensity."""

from core.analysis.subject import Subject
from core.charts.curves import method_of, shading
from core.charts.figures import Figure
from core.charts.quantities import ELASTICITY, HAZARD, INTENSITY, Quantity, with_stretches
from core.questions import verdicts
from core.wording import classes
from core.wording.text import listed, sentences
from pages.ui.frame.view import Result
from pages.ui.settings.controls import Settings

_CLASSES = {HAZARD: ("IFR", "DFR"), ELASTICITY: ("IFRR", "DFRR"), INTENSITY: ("IAI", "DAI")}
_METHOD = (
    r"The elasticity is $t\,h'(t)/h(t)$: it rises exactly when the ratio does for every α "
    r"(Proposition 2.4). The aging intensity is $t\,h(t)/H(t)$, where $H$ is the hazard's "
    "integral."
)


def view(subject: Subject, settings: Settings) -> Result:
    return Result(
        _say(subject),
        [_figure(subject, quantity) for quantity in _CLASSES],
        sentences(
            "The elasticity says how fast the hazard grows, and the intensity compares the hazard "
            "with its average so far.",
            shading(subject),
        ),
        method=[_METHOD, method_of(subject)],
    )


def _say(subject: Subject) -> str:
    names = [quantity.name.lower() for quantity in _CLASSES]
    moves = [_move(subject, *pair) for pair in _CLASSES.values()]
    said = [f"The {name} {move}." for name, move in zip(names, moves, strict=True) if move]
    unknown = [f"the {name}" for name, move in zip(names, moves, strict=True) if not move]
    if not said:
        claim = "**The data cannot tell whether any of these curves rises or falls.**"
        return sentences(claim, verdicts.hazard_limits(subject))
    return sentences(
        *said, f"The data show no clear trend in {listed(unknown, 'or')}." if unknown else ""
    )


def _move(subject: Subject, rising: str, falling: str) -> str:
    """Say how one curve moves, or nothing if the data cannot tell."""
    found = subject.data.evidence() if subject.data else verdicts.classes_of(subject)
    rises, falls = classes.holds(found, rising), classes.holds(found, falling)
    if rises and falls:
        return "**is constant**"
    if rises or falls:
        return f"**rises** ({rising})" if rises else f"**falls** ({falling})"
    if rises is False and falls is False:
        return "**both rises and falls**"
    if rises is False or falls is False:
        return f"**{'falls' if rises is False else 'rises'}** at some ages"
    return ""


def _figure(subject: Subject, quantity: Quantity) -> Figure:
    figure = quantity.figure(subject)
    return (
        with_stretches(figure, subject.data.evidence(), _CLASSES[quantity][0])
        if subject.data
        else figure
    )
