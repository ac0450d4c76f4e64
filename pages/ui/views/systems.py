"""The k-th failure among n, beside one part (Kayid and Alanazi, section 3)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import streamlit as st

import core
from core.aging.classes import Classification
from core.aging.systems import lemma_curve
from core.checks import FloatArray
from core.estimation.bands import Band, quantile_band
from core.models.grids import viewing_range

from .. import controls, display, figures, wording
from ..figures import Curve, Figure
from ..subject import Subject
from ..text import answer, checked, from_to, num, plain
from . import common

MOST_PARTS = 1000
_FEW_PARTS = 20
_PART = "One part"


@dataclass(frozen=True, eq=False)
class System:
    part: Subject
    k: int
    n: int

    @property
    def needed(self) -> int:
        return self.n - self.k + 1

    @property
    def label(self) -> str:
        return f"Failure {self.k} of {self.n} (needs {self.needed})"

    def of(self, part: core.Lifetime) -> core.Lifetime:
        return core.order_statistic(part, self.k, self.n)

    @cached_property
    def model(self) -> core.Lifetime:
        return self.of(self.part.model)

    @cached_property
    def ranges(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """All the times to draw, and those in which the system fails, which may be far fewer."""
        first, last = self.part.span
        early, late = np.nan_to_num(
            self.model.quantile([1e-5, 0.995]), nan=last, posinf=last
        ).tolist()
        if self.part.source is None and self.part.until is None:
            own = viewing_range(self.model)[1]
            last = max(own, min(last, first + 2.5 * (own - first)))
        inner = np.clip([early, late], first + (last - first) / 1000, last).tolist()
        return (first, last), (inner[0], inner[1])

    @cached_property
    def times(self) -> FloatArray:
        whole, inner = self.ranges
        return np.union1d(np.linspace(*whole, 51)[1:], np.linspace(*inner, 40))

    def curves(self, quantity: common.Quantity) -> list[Curve]:
        def of_system(part: core.Lifetime, t: FloatArray) -> FloatArray:
            return quantity.function(self.of(part), t)

        return [
            self.part.curve(
                self.label, quantity.style, (quantity.name, self.k, self.n), of_system, self.times
            ),
            Curve(
                _PART,
                self.times,
                quantity.function(self.part.model, self.times),
                figures.Style(figures.GREY, (10, 4), 2.2),
            ),
        ]

    def life(self, share: float) -> Band:
        """The time by which this share of systems has failed."""

        def compute() -> Band:
            time = self.model.quantile(share)
            if self.part.estimate is None or not 0 < time < np.inf:
                return Band(time, time * np.nan, time * np.nan, 0)
            return quantile_band(self.part.estimate, float(time))

        return self.part.remember(("system life", share, self.k, self.n), compute)

    def extrapolates(self, time: float) -> bool:
        first, last = self.part.informed
        return self.part.source is not None and not first <= time <= last

    def life_extrapolates(self, share: float) -> bool:
        return self.extrapolates(float(self.life(share).estimate))


def pick_system(part: Subject) -> System:
    large = (controls.stored_number("n") or 0) > _FEW_PARTS
    sliders = st.container()
    most = (
        MOST_PARTS
        if controls.switch("large", f"Up to {MOST_PARTS:,} parts", default=large)
        else _FEW_PARTS
    )
    with sliders:
        n = controls.whole_slider("n", "Parts, n", 1, most, 4)
        return System(part, controls.whole_slider("k", "Failure that stops it, k", 1, n, 2), n)


def _classes(system: System) -> Classification:
    return system.part.remember(
        ("system classes", system.k, system.n), lambda: core.classify(system.model)
    )


def say(system: System) -> None:
    """The median life, or the B10 life if the data reach only that."""
    part, share, name = system.part, 0.5, "median life"
    if system.life_extrapolates(0.5) and not system.life_extrapolates(0.1):
        share, name = 0.1, "B10 life (10% failed)"
    life = system.life(share)
    limits = "" if np.isnan(life.lower) else f" (95% band {from_to(life.lower, life.upper)})"
    text = (
        f"Failure {system.k} among {system.n} ends the system that **needs {system.needed} of its "
        f"{system.n} parts**. With parts like {plain(part.label)}, its {name} is "
        f"**{part.when(float(life.estimate)).removeprefix('t = ')}**{limits}, against "
        f"{num(part.model.quantile(share))} for one part."
    )
    if system.life_extrapolates(share):
        text += " That lies outside the ages that the data inform, so it is an extrapolation."
    answer(text)


def draw(system: System) -> None:
    display.chart(common.SURVIVAL.figure(system.part, system.curves(common.SURVIVAL), height=420))
    common.caption(
        "Parts are taken to fail independently, and are not repaired.", system.part.band_note()
    )


def hazards(system: System) -> None:
    display.side_by_side(
        lambda: common.HAZARD.figure(system.part, system.curves(common.HAZARD)),
        lambda: common.ELASTICITY.figure(system.part, system.curves(common.ELASTICITY)),
    )
    st.caption(
        "The elasticity is $t\\,h'(t)/h(t)$. Where it falls throughout, the failure rate ratio "
        "decreases (DFRR); where it rises, the ratio increases (IFRR). Numbers on this page refer "
        "to Kayid and Alanazi."
    )


def every_rank(system: System) -> None:
    n, part = system.n, system.part
    last = part.span[1]
    if part.source is None and part.until is None:
        last = viewing_range(core.order_statistic(part.model, n, n))[1]
    times = np.linspace(part.span[0], last, 151)[1:]
    ranks = np.unique(np.linspace(1, n, min(n, _FEW_PARTS)).round().astype(int)).tolist()
    named = (
        dict(zip(ranks, figures.SERIES, strict=False))
        if n <= len(figures.SERIES)
        else {1: figures.SERIES[0], n: figures.SERIES[1], system.k: figures.SERIES[4]}
    )
    survival = {k: core.order_statistic(part.model, k, n).survival(times) for k in {*ranks, *named}}
    curves = [
        Curve(f"k = {k} (needs {n - k + 1})", times, survival[k], style)
        for k, style in sorted(named.items())
    ]
    curves += [
        Curve(
            f"k = {k}", times, survival[k], figures.Style(figures.GREY, width=0.8), in_legend=False
        )
        for k in ranks
        if k not in named
    ]
    display.chart(common.SURVIVAL.figure(part, curves, title="Survival for every k", height=420))
    common.caption(
        "k = 1 is a series system, and k = n a parallel one.",
        f"The thin lines are {'the ranks between' if n <= _FEW_PARTS else 'evenly spaced ranks'}."
        * (n > len(figures.SERIES)),
    )


def classes(system: System) -> None:
    of_part, of_system = wording.classes_of(system.part), _classes(system)
    if system.k == 1:
        finding = (
            "The first failure has n times the part's hazard, so it **keeps both IFRR and DFRR**."
        )
    elif of_part["IFRR"].holds and (lost := of_system["IFRR"].witness):
        finding = (
            "The part is IFRR but **the system is not**: its elasticity falls between t = "
            f"{num(lost[0])} and {num(lost[1])}."
        )
        finding += " DFRR is kept, as Theorem 3.2 promises." * (
            of_part["DFRR"].holds and of_system["DFRR"].holds
        )
    elif of_part["DFRR"].holds and of_system["DFRR"].holds:
        finding = "The part is DFRR, and **so is the system**, as Theorem 3.2 promises."
    elif of_part["DFRR"].holds:
        finding = (
            "The part is DFRR over the range checked but the system is not: Theorem 3.2 needs "
            "DFRR from time 0."
        )
    else:
        finding = "The part is not DFRR, so Theorem 3.2 promises nothing."
    st.markdown(
        "Theorem 3.2: a decreasing failure rate ratio (DFRR) passes from the part to every order "
        f"statistic. {finding}"
    )
    left, right = st.columns(2, gap="medium")
    with left:
        names = ("IFRR", "DFRR", "IFR", "DFR", "IFRA", "DFRA", "IAI", "DAI")
        display.table(
            "Classes of the part and the system",
            [
                {
                    "Class": name,
                    "Meaning": wording.CLASS_NAMES[name],
                    "Part": of_part[name].holds,
                    "System": of_system[name].holds,
                }
                for name in names
            ],
        )
        common.caption(
            checked(of_system.checked),
            common.curve_only_note(system.part),
        )
    with right:
        p = np.linspace(0.005, 0.995, 100)
        curve = Curve(
            "−p ln(p) w′(p) / w(p)", p, lemma_curve(p, system.k, system.n), figures.ELASTICITY
        )
        display.chart(
            Figure(
                "The curve of Lemma 3.1",
                "The part's reliability, p",
                "Elasticity added per unit of intensity",
                [curve],
                height=340,
            )
        )
        st.caption(
            "The system's hazard is the part's divided by w(p). Its elasticity is the part's, "
            "plus the part's aging intensity times this curve. As the part ages, p falls, and so "
            "does what is added."
        )


def code(system: System) -> list[str]:
    whole, inner = system.ranges
    return [
        f"part = {system.part.code}",
        f"system = core.order_statistic(part, k={system.k}, n={system.n})",
        f"t = np.union1d(np.linspace({whole[0]!r}, {whole[1]!r}, 51)[1:], "
        f"np.linspace({inner[0]!r}, {inner[1]!r}, 40))",
        "survival = system.survival(t)",
        "print(survival, part.survival(t))",
    ]
