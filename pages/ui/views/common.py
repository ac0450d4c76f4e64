"""Figures and tables that several pages show."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import streamlit as st

import core
from core.checks import FloatArray
from core.estimation.kaplan_meier import KaplanMeier

from .. import display, figures
from ..cache import remember
from ..figures import Curve, Figure, Style
from ..subject import Source, Subject
from ..text import num
from ..wording import CLASS_NAMES


@dataclass(frozen=True)
class Quantity:
    """A function of a lifetime, with the one colour that it has everywhere."""

    name: str
    function: Callable[[core.Lifetime, FloatArray], FloatArray]
    style: Style
    axis: str = ""
    """The title of its axis; a rate's is made from its name and the unit."""
    neutral: float | None = None
    """Its value under a constant hazard."""

    def curve(self, subject: Subject, label: str = "", style: Style | None = None) -> Curve:
        return subject.curve(label or self.name, style or self.style, self.name, self.function)

    def figure(
        self, subject: Subject, curves: Sequence[Curve] = (), *, title: str = "", height: int = 320
    ) -> Figure:
        curves = list(curves or [self.curve(subject)])
        if self.neutral is not None:
            times = np.concatenate([np.asarray(curve.x) for curve in curves])
            curves.append(level("No aging", times, self.neutral))
        axis, y_range = (
            self.axis or subject.rate_title(self.name),
            (0, 1.02) if self is SURVIVAL else None,
        )
        return Figure(title or self.name, subject.time_title, axis, curves, y_range, height=height)


HAZARD = Quantity("Hazard", core.Lifetime.hazard, figures.HAZARD)
SURVIVAL = Quantity("Survival", core.Lifetime.survival, figures.SURVIVAL, "Share still working")
DENSITY = Quantity("Density", core.Lifetime.density, Style(figures.GREEN))
REVERSED = Quantity("Reversed hazard", core.reversed_hazard, Style(figures.PINK))
INTENSITY = Quantity(
    "Aging intensity", core.aging_intensity, figures.INTENSITY, "Hazard / its average so far", 1
)
ELASTICITY = Quantity(
    "Elasticity", core.hazard_elasticity, figures.ELASTICITY, "% more hazard per 1% of age", 0
)


def level(label: str, times: FloatArray, value: float) -> Curve:
    return Curve(label, [times.min(), times.max()], value, figures.REFERENCE)


def product_limit(source: Source) -> KaplanMeier:
    return remember((source.key, "kaplan_meier"), lambda: core.kaplan_meier(source.sample))


def product_limit_curve(source: Source, label: str, style: Style, until: float | None) -> Curve:
    curve, end = product_limit(source), min(source.sample.last_time, until or np.inf)
    steps = curve.time[curve.time < end]
    if steps.size > figures.MOST_POINTS - 2:
        steps = np.linspace(steps[0], steps[-1], figures.MOST_POINTS - 2)
    times = np.concatenate([[min(source.sample.first_entry, end)], steps, [end]])
    return Curve(label, times, curve.survival(times), style, *curve.interval(times), kind="step")


def numbers_at_risk(sources: dict[str, Source], until: float | None, columns: int = 6) -> None:
    last = min(max(source.sample.last_time for source in sources.values()), until or np.inf) or 1.0
    decade = 10.0 ** np.floor(np.log10(abs(last) / columns))
    step = next(decade * m for m in (1, 2, 5, 10) if decade * m * columns > abs(last))
    times = step * np.arange(int(abs(last) / step) + 1)
    rows = [
        {"At risk at time": label}
        | {num(t): int(n) for t, n in zip(times, s.sample.table.at_risk_at(times), strict=True)}
        for label, s in sources.items()
    ]
    display.table("Numbers at risk", rows)


def tests_table(subject: Subject) -> None:
    evidence = subject.evidence
    if evidence is None:
        return
    nulls = {
        "IFR": "a constant hazard",
        "DFR": "a constant hazard",
        "IFRR": "a Weibull",
        "DFRR": "a Weibull",
    }
    rows = [
        {
            "Claim": f"{name}: {CLASS_NAMES[name]}" if name in CLASS_NAMES else f"A {name}",
            "Tested against": nulls.get(name, "a hazard that does not turn"),
            "Statistic": result.statistic,
            "One-sided p": result.pvalue,
            "Verdict": evidence.status(name),
        }
        for name, result in evidence.tests.items()
    ]
    display.table("Tests for aging", rows, digits=2)
    for reason in dict.fromkeys(
        evidence.skipped[name] for name in ("IFR", "IFRR", "bathtub") if name in evidence.skipped
    ):
        st.caption(reason)
    st.caption(
        "No direction was chosen beforehand, so a verdict needs a one-sided p of 0.025 or less, "
        "and sentences quote twice the one-sided value. Supported means evidence of a trend, not "
        "proof that it holds at every age. A bathtub or a hump contradicts both IFR and DFR."
    )


def caption(*texts: str) -> None:
    if joined := " ".join(filter(None, texts)):
        st.caption(joined)


def curve_only_note(subject: Subject) -> str:
    if subject.source is None:
        return ""
    return (
        "These verdicts describe the estimated curve, not the evidence: another sample could give "
        "others."
    )
