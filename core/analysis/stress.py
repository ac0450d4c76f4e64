"""The relation between life and stress, with the design and the factors that matter beside it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..caching import cached_property
from ..checks import CannotTell, FloatArray
from ..estimation.limits import Interval, Ratio
from ..estimation.parametric.result import Fit
from ..estimation.regression.aft import AftFit
from ..estimation.regression.relations import CURVED
from ..estimation.regression.stress import require_bounded_stresses, require_failing_levels
from ..inference.fit.stress_checks import StressChecks, check_stress
from ..models.families import Weibull
from ..models.family import Family
from ..reading.stresses import Stress
from ..samples.columns import label_of
from ..samples.set_points import set_points
from ..wording.effects import named
from ..wording.text import first_few, listed, num, p_value, plain, sentences
from ..wording.units import stress_levels
from .calls import Call
from .data_subject import everyone_in
from .factors import LifeModel, chosen_factors, life_model
from .loaded import LoadedData

Levels = tuple[float, ...]
"""One for each stress, as the file has them."""
_MOST_CONDITIONS = 100
_MEASURED_WITHIN = 0.05
"""How far a measured stress may lie from its set value, as a share of the range tested."""


@dataclass(frozen=True)
class ChosenRelation:
    loaded: LoadedData
    relations: tuple[str, ...]
    family: type[Family]
    use: Levels
    picked: Sequence[str] | None = None
    """The user's own choice of factors."""

    @property
    def stresses(self) -> tuple[Stress, ...]:
        return self.loaded.stresses

    @property
    def columns(self) -> list[str]:
        return [each.column for each in self.stresses]

    @property
    def by_column(self) -> dict[str, str]:
        """The relations, as `fit_aft` takes them."""
        pairs = zip(self.stresses, self.relations, strict=True)
        return {stress.column: stress.as_fitted(relation) for stress, relation in pairs}

    @property
    def _rows(self) -> FloatArray:
        """Each row's stresses."""
        known = self.loaded.everyone.factor_rows
        assert known is not None
        return known.frame[self.columns].to_numpy(float)

    @cached_property
    def conditions(self) -> list[Levels]:
        """The stresses tested, in order. If each unit had its own, the least and the greatest."""
        return self.loaded.memory.keep(_conditions, self.loaded, tuple(self.columns))

    @cached_property
    def _models(self) -> list[LifeModel]:
        """With the other factors, and then without them, in case they leave no room for it."""
        plain_model = LifeModel(self.columns)
        if len(self.loaded.factors) == len(self.columns):
            return [plain_model]
        with suppress(CannotTell):
            picked = None if self.picked is None else [*self.picked, *self.columns]
            own = life_model(chosen_factors(everyone_in(self.loaded), picked))
            names = [name for name in self.loaded.factors if name in (*own.names, *self.columns)]
            return [replace(own, names=names), plain_model]
        return [plain_model]

    @cached_property
    def fitting(self) -> Call[AftFit]:
        sample, memory = self.loaded.everyone, self.loaded.memory
        failing = self._rows[sample.event & (sample.count > 0)]
        require_failing_levels(np.unique(failing[~np.isnan(failing).any(axis=1)], axis=0))
        *fuller, last = (each.call(sample, self.family, self.by_column) for each in self._models)
        for call in fuller:
            with suppress(CannotTell):
                require_bounded_stresses(memory.run(call))
                return call
        require_bounded_stresses(memory.run(last))
        return last

    @property
    def fit(self) -> AftFit:
        model = self.loaded.memory.run(self.fitting)
        if tied := [name for name in model.tied_to_batches if name in self.columns]:
            assert model.sample.batch_rows is not None
            raise CannotTell(
                f'The effect of "{tied[0]}" cannot be told apart from that of '
                f'"{model.sample.batch_rows.name}". Test each level with several batches.'
            )
        return model

    @property
    def design(self) -> str | None:
        """The factor for each of whose levels the life is given."""
        labelled = list(self.fit.levels)
        return next(
            (n for n in (*self.loaded.dataset.grouped_by, *labelled) if n in labelled), None
        )

    @property
    def designs(self) -> list[str | None]:
        """Its levels, the one with the most failures first; or just None."""
        if self.design is None:
            return [None]
        usual = self.fit.typical[self.design]
        return [usual, *(each for each in self.fit.levels[self.design] if each != usual)]

    def named_design(self, level: str) -> str:
        if self.design in (None, *self.loaded.dataset.grouped_by, self.loaded.dataset.design):
            return self.loaded.named(level)
        return f"{self.design} = {level}"

    @cached_property
    def typical(self) -> dict[str, Any]:
        """The factors of a typical unit.

        The medians of several numbers, such as the elements of an alloy, may be no possible unit.
        So those are the values of the real unit that is nearest to them.
        """
        usual, known = self.fit.typical, self.fit.sample.factor_rows
        numbers = [name for name in usual if name not in (*self.fit.levels, *self.columns)]
        if len(numbers) < 3 or known is None:
            return usual
        rows = known.frame[numbers]
        distances = (((rows - rows.median()) / rows.std()) ** 2).sum(axis=1)
        nearest = rows.iloc[int(np.argmin(distances))]
        return usual | {name: float(nearest[name]) for name in numbers}

    def values(self, levels: Levels, design: str | None = None) -> dict[str, object]:
        """Return the factors of a unit at some stresses. The others are typical."""
        values = self.typical | dict(zip(self.columns, levels, strict=True))
        return values | {self.design: design} if self.design and design else values

    @property
    def checks(self) -> StressChecks:
        return self.loaded.memory.remember(check_stress, self.fit)

    def doubts(self, level: float) -> list[str]:
        """What the data contradict of the model."""
        faults = (
            ("The levels differ in shape", self.checks.common_shape),
            ("The relation does not fit", self.checks.relation),
        )
        said = [
            f"{fault} ({p_value(test.pvalue)}), so do not rely on this model."
            for fault, test in faults
            if test and test.rejects(level)
        ]
        if self.bends(level):
            said[-1] += " The line bends, so try the curved relation."
        return said

    def bends(self, level: float) -> bool:
        """Return whether a power law is contradicted, and the curved relation does better."""
        if not (self.checks.relation and self.checks.relation.rejects(level)):
            return False
        for place in (at for at, each in enumerate(self.relations) if each == "inverse_power"):
            relations = (*self.relations[:place], CURVED, *self.relations[place + 1 :])
            with suppress(CannotTell):
                curved = replace(self, relations=relations)
                misfits = curved.checks.relation and curved.checks.relation.rejects(level)
                if curved.fit.aic < self.fit.aic - 2 and not misfits:
                    return True
        return False

    def rising(self, level: float) -> list[str]:
        """Return a warning for each stress with which life clearly rises."""
        pairs = enumerate(zip(self.stresses, self.relations, strict=True))
        said = [say_if_rising(*pair, self.slope(place, level)) for place, pair in pairs]
        return list(filter(None, said))

    @property
    def left_out(self) -> str:
        """Sentences on the units whose stress is not known, and on factors that had no room."""
        unknown, said = np.isnan(self._rows).any(axis=1), []
        if count := int(self.loaded.everyone.count[unknown].sum()):
            rows = self.loaded.reading.without_stress
            where = f" ({'rows' if len(rows) > 1 else 'row'} {first_few(rows, 3)})" if rows else ""
            units = self.loaded.words.count(count)
            said.append(f"This leaves out {units} with no stress given{where}.")
        wanted = [*self._models[0].names, *filter(None, [self.loaded.design])]
        omitted = [name for name in dict.fromkeys(wanted) if name not in self.fit.factors]
        if omitted and self.picked is None:
            said.append(f"This does not allow for {named(omitted)}, for want of data.")
        if tied := self.fit.tied_to_batches:
            said.append(
                f"A level of {named(tied)} has only one batch. Its limits do not allow for that."
            )
        return sentences(*said)

    def was_tested(self, levels: Levels, design: str | None = None) -> bool:
        """Return whether the stresses lie in the range in which a design, or any, was tested."""
        pairs = zip(self.stresses, levels, strict=True)
        if not all(stress.lowest <= value <= stress.highest for stress, value in pairs):
            return False
        if self.design is None or design is None:
            return True
        assert self.fit.sample.factor_rows is not None
        frame = self.fit.sample.factor_rows.frame
        own = frame[frame[self.design].map(label_of) == design][self.columns]
        slack = _MEASURED_WITHIN * np.ptp(frame[self.columns].to_numpy(), axis=0)
        lowest, highest = own.min().to_numpy() - slack, own.max().to_numpy() + slack
        return bool(((lowest <= levels) & (levels <= highest)).all())

    @property
    def slopes_differ(self) -> bool:
        """Whether each design has its own slope against some stress."""
        pairs = self.fit._design.interactions
        return any(self.design in pair and set(pair) & set(self.columns) for pair in pairs)

    @property
    def held(self) -> str:
        """A sentence on the other factors' values, if the model has any."""
        others = [
            f"{plain(name)} = {plain(value) if isinstance(value, str) else num(value, 4)}"
            for name, value in self.typical.items()
            if name not in (*self.columns, self.design)
        ]
        return f"That is with {listed(others)}." if others else ""

    def at(self, levels: Levels, design: str | None = None) -> Fit:
        return self.fit.at(**self.values(levels, design))

    def lifetime(self, levels: Levels, design: str | None = None) -> Call[Fit]:
        return self.fitting.method("at", **self.values(levels, design))

    def b10(self, level: float, design: str | None = None) -> Interval:
        """Return the age by which 10% fail at the stress in use."""
        memory = self.loaded.memory
        return memory.remember(memory.run(self.lifetime(self.use, design)).life, 0.1, level)

    def acceleration(self, levels: Levels, level: float) -> Ratio:
        """Return the life at the stress in use over that at other levels."""
        both = self.values(self.use), self.values(levels)
        return self.loaded.memory.remember(self.fit.life_ratio, *both, level)

    def slope(self, place: int, level: float, design: str | None = None) -> Interval:
        """Return a stress's slope. That of a curve is taken in the middle of the data."""
        at: dict[str, Any] = {"at": {self.design: design}} if design else {}
        return self.loaded.memory.remember(self.fit.slope, self.columns[place], level, **at)

    def stress_for(
        self, place: int, life: float, share: float, level: float, design: str | None = None
    ) -> Interval:
        """Return the value of one stress at which a share lasts to a life, the others in use."""
        others = self.values(self.use, design)
        del others[self.columns[place]]
        return self.loaded.memory.remember(
            self.fit.stress_for, self.columns[place], life, share, level, at=others
        )

    def weibull_shape(self, level: float) -> Interval:
        """Return the Weibull shape that all the levels share."""
        memory, weibull = self.loaded.memory, replace(self, family=Weibull)
        highest = memory.run(weibull.lifetime(self.conditions[-1]))
        return memory.remember(highest.interval, "shape", level=level)

    def named(self, levels: Levels) -> str:
        return stress_levels(self.stresses, levels)

    def is_fatigue(self, place: int) -> bool:
        """Return whether life is in cycles and this stress is a load, as on an S-N curve."""
        time = f"{self.loaded.dataset.unit} {self.loaded.reading.used.get('time', '')}".lower()
        counted = any(word in time for word in ("cycle", "reversal", "zyklen"))
        return counted and self.relations[place] in ("inverse_power", CURVED)


def _conditions(loaded: LoadedData, columns: tuple[str, ...]) -> list[Levels]:
    known = loaded.everyone.factor_rows
    assert known is not None
    rows = known.frame[list(columns)].dropna().to_numpy(float)
    if not loaded.dataset.stresses:
        points = [set_points(column) for column in rows.T]
        rows = np.transpose([own for own in points if own is not None])
    distinct = np.unique(rows, axis=0) if rows.ndim > 1 else rows
    if rows.shape[1:] == (len(columns),) and len(distinct) <= _MOST_CONDITIONS:
        return [tuple(row) for row in distinct.tolist()]
    return [tuple(s.lowest for s in loaded.stresses), tuple(s.highest for s in loaded.stresses)]


def say_if_rising(stress: Stress, relation: str, slope: Interval) -> str:
    """Return a warning if life clearly rises with a stress."""
    rises = slope.upper < 0 if relation.startswith("arrhenius") else slope.lower > 0
    if not rises:
        return ""
    return (
        f"Life rises with {plain(stress.name)}, which is unusual for a stress. Check that column, "
        "and do not extrapolate."
    )
