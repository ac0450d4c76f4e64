"""The three weighted means, as formulas."""

from core.analysis.subject import Subject
from pages.ui.frame.view import Result, Text
from pages.ui.settings.controls import Settings

_FORMULAS = {
    "Arithmetic": r"A^w(t) = \frac{\int_0^t w\,h}{\int_0^t w}",
    "Geometric": r"G^w(t) = \exp\frac{\int_0^t w \ln h}{\int_0^t w}",
    "Harmonic": r"H^w(t) = \frac{\int_0^t w}{\int_0^t w / h}",
}


def view(subject: Subject, settings: Settings) -> Result:
    return Result(
        r"The **hazard** $h$ is the failure rate among units still working. A **weight** $w \ge "
        "0$ says how much each age counts. With $w = 1$ these are the plain means, and always "
        r"$A^w \ge G^w \ge H^w$.",
        [Text(f"**{name}**\n\n$\\displaystyle {formula}$") for name, formula in _FORMULAS.items()],
        "Integrals start where the support does.",
        method=[
            "Definition 2.1 of Bhattacharjee, Sunoj and Anwar, *A new weighted means of failure "
            "rate and associated quantile versions*. Numbers on this page refer to that paper, "
            "which writes x for t."
        ],
    )
