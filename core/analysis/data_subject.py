"""A sample under study, with the one answer to each question about its life."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..checks import CannotTell
from ..estimation.limits import Interval
from ..estimation.nonparametric.kaplan_meier import KaplanMeier, kaplan_meier
from ..estimation.parametric.fitting import fit
from ..estimation.significance import Significance
from ..inference.aging.evidence import AgingEvidence, aging_evidence
from ..inference.fit.curve_or_fits import CurveOrFits, curve_or_fits
from ..inference.fit.goodness import goodness_of_fit
from ..inference.fit.populations import Populations, two_populations
from ..inference.fit.ranking import Ranking, rank_fits
from ..inference.rounding import ways_of_rounding
from ..models.family import Family
from ..models.weights import Weight
from ..samples.sample import Sample
from .estimators import SPLINE, Estimator
from .loaded import LoadedData
from .subject import Subject


@dataclass(frozen=True, kw_only=True)
class DataSubject(Subject):
    """A subject that is estimated from one sample. Each question about it has its answer here."""

    sample: Sample
    group_label: str = ""
    """Its label among the groups of its data set; empty if it is not one of them."""
    doubtful_step: float | None = None
    all_modes: "DataSubject | None" = None
    """The sample that this is one failure mode of, if it is."""

    @property
    def data(self) -> Self:
        return self

    def estimated_by(self, estimator: Estimator) -> Self:
        return replace(self, estimator=estimator, build=estimator.build.given(self.sample))

    def derived(self, method: str, *arguments: object) -> Self:
        """Return the subject with the sample that one of `Sample`'s methods makes of this one."""
        sample = self.remember(getattr(self.sample, method), *arguments)
        return replace(self, sample=sample).estimated_by(self.estimator)

    def of_mode(self, mode: str) -> Self:
        own = replace(self, label=mode, sample=self.sample.modes[mode], all_modes=self)
        return own.estimated_by(self.estimator)

    @property
    def modes(self) -> dict[str, str]:
        """The failure modes that this sample has, by their codes in links."""
        rows = self.sample.mode_rows
        if rows is None:
            return {}
        present = self.memory.keep(lambda: set(rows.places[self.sample.count > 0].tolist()))
        return {str(at + 1): label for at, label in enumerate(rows.labels) if at in present}

    @property
    def each_mode(self) -> list[Self]:
        """A subject for each mode, from the most failures to the fewest."""
        return sorted(map(self.of_mode, self.modes.values()), key=lambda m: -m.sample.failures)

    @property
    def roundings(self) -> Sequence[Self]:
        if (step := self.doubtful_step) is None:
            return [self]
        settled = replace(self, doubtful_step=None)
        return [self, *(settled.derived("rounded", step, way) for way in ways_of_rounding())]

    @property
    def survival_curve(self) -> KaplanMeier:
        return self.remember(kaplan_meier, self.sample)

    @property
    def ranking(self) -> Ranking:
        return self.remember(rank_fits, self.sample, level=self.level)

    @property
    def curve_or_fits(self) -> CurveOrFits:
        return self.remember(curve_or_fits, self.sample, level=self.level)

    @property
    def populations(self) -> Populations:
        return self.remember(two_populations, self.sample)

    def observed_life(self, share: float) -> Interval:
        """Return the age by which a share has failed, or nan if the data do not reach it.

        If so many had failed before any unit was looked at, the data give only an upper limit.
        """
        found = self.agreed(
            self.remember(each.survival_curve.life, share, self.level) for each in self.roundings
        )
        if found.estimate < self.first_look:
            return Interval(np.nan, np.nan, np.fmax(found.upper, self.first_look), level=self.level)
        return found

    @property
    def first_look(self) -> float:
        """The earliest age at which any unit was seen, or 0 if failures were seen as they came."""
        if self.sample.exact:
            return 0.0
        ages = np.append(self.sample.lower, self.sample.time)
        return float(ages[ages > 0].min(initial=np.inf)) if (self.sample.time > 0).all() else 0.0

    def life(self, share: float) -> Interval:
        """Return that age from the data, or else by extrapolating the plausible families."""
        if (observed := self.observed_life(share)).estimate >= 0:
            return observed
        lives = (self.remember(e.curve_or_fits.life, share, self.level) for e in self.roundings)
        return self.within_reach(self.agreed(lives))

    def reliability(self, age: float) -> Interval:
        """Return the share that lasts to an age, from the data as far as they reach."""
        return self.agreed(
            self.remember(each.curve_or_fits.reliability, age, self.level)
            for each in self.roundings
        )

    def parameters_of(self, family: type[Family]) -> dict[str, Interval]:
        """Return a fitted family's parameters, with limits that hold for each way of rounding."""
        fits = [self.remember(fit, each.sample, family) for each in self.roundings]
        return {
            name: self.agreed(self.remember(each.interval, name, level=self.level) for each in fits)
            for name in fits[0].parameters
        }

    def test_of_fit(self, family: type[Family]) -> Significance:
        return self.agreed(
            self.remember(goodness_of_fit, each.sample, family) for each in self.roundings
        )

    def is_contradicted(self, family: type[Family]) -> bool:
        """Return False also if there are too few failures to test the family."""
        try:
            return self.test_of_fit(family).rejects(self.level)
        except CannotTell:
            return False

    def evidence(self, weight: Weight | None = None, *, brief: bool = True) -> AgingEvidence:
        """Return the evidence on aging. In brief it has the headline and eight classes."""
        return self.agreed(
            self.remember(aging_evidence, each.sample, weight, level=self.level, brief=brief)
            for each in self.roundings
        )


def group_of(subject: Subject, loaded: LoadedData, code: str) -> DataSubject:
    """Return one of a data set's groups, or "all", estimated and seen as a subject is."""
    dataset, group_label = loaded.dataset, ""
    label, sample = loaded.label, loaded.everyone
    if code != "all" and len(dataset.groups) > 1:
        group_label = loaded.groups[code]
        label, sample = loaded.named(group_label), dataset.groups[group_label]
    own = {
        "label": label,
        "unit": dataset.unit,
        "words": loaded.words,
        "loaded": loaded,
        "memory": loaded.memory,
        "truth": loaded.truths.get("1" if len(dataset.groups) == 1 else code),
    }
    step = loaded.reading.doubtful_step
    found = DataSubject(
        **subject.common_fields() | own, sample=sample, group_label=group_label, doubtful_step=step
    )
    return found.estimated_by(subject.estimator)


def groups_of(subject: Subject) -> list[DataSubject]:
    """Return every group of a subject's data set."""
    loaded = subject.loaded
    return [group_of(subject, loaded, code) for code in loaded.groups] if loaded else []


def everyone_in(loaded: LoadedData, level: float = 0.95) -> DataSubject:
    """Return all the units of a data set as one subject."""
    return group_of(Subject("", SPLINE.build, level=level), loaded, "all")
