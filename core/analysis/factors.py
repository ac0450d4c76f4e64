"""The factors in a regression, and the lifetime of a unit with given values of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..checks import CannotTell, InputError
from ..estimation.regression.aft import fit_aft
from ..estimation.regression.cox import fit_cox
from ..estimation.regression.result import Regression
from ..inference.factors.choice import FactorChoice, choose_factors, unbalanced_on
from ..inference.factors.findings import FactorFindings, weigh_factors
from ..inference.factors.interactions import Interaction, find_interaction
from ..models.families import Exponential, Loglogistic, Lognormal, Weibull
from ..models.family import Family
from ..samples.sample import Sample
from ..wording.effects import named
from ..wording.text import listed, message, num, plain
from .calls import Call
from .data_subject import DataSubject
from .subject import Subject

REGRESSIONS: dict[str, type[Family]] = {
    "weibull": Weibull,
    "lognormal": Lognormal,
    "loglogistic": Loglogistic,
    "exponential": Exponential,
}
_MOST_CELLS = 40_000_000
VALUES_IN_SIGHT = 4


@dataclass(frozen=True)
class ChosenFactors:
    source: DataSubject
    """All groups together."""
    names: list[str]
    start: FactorChoice

    @property
    def own(self) -> list[str] | None:
        """The reader's picks, if they are not those to start from."""
        return None if sorted(self.names) == sorted(self.start.picked) else self.names

    @property
    def findings(self) -> FactorFindings:
        source = self.source
        if not self.names and self.start.picked:
            raise InputError("Pick at least one factor.")
        if len(self.names) * source.sample.time.size > _MOST_CELLS:
            raise CannotTell("That is too many factors for so many rows. Pick fewer.")
        options: dict[str, Any] = {"level": source.level}
        if source.loaded and source.loaded.relations:
            options["relations"] = source.loaded.relations
        return source.remember(weigh_factors, source.sample, self.own, **options)

    @property
    def compared(self) -> str | None:
        """The design; or, if there is none, the factor with labels that matters most clearly."""
        found, loaded = self.findings, self.source.loaded
        labelled = [name for name in found.tests if name in found.hazards.levels]
        grouping = [loaded.design, *loaded.dataset.grouped_by] if loaded else []
        return next((name for name in (*grouping, *labelled) if name in labelled), None)

    @property
    def clear_interaction(self) -> Interaction | None:
        """That of the compared column with another factor, if one is clear."""
        if (design := self.compared) is None or len(self.findings.tests) < 2:
            return None
        return self.source.remember(find_interaction, self.findings, design)

    @property
    def interaction(self) -> Interaction | None:
        """The same, if it stands.

        An unconfirmed factor that differs between the designs may be their result. A comparison
        at each of its values could then name the wrong winner.
        """
        found, loaded = self.clear_interaction, self.source.loaded
        if found is None or loaded is None:
            return found
        doubted = loaded.unconfirmed([found.factor], self.own)
        return None if unbalanced_on(self.source.sample, found.design, doubted, 0.999) else found

    @property
    def left_out(self) -> str:
        """A sentence on the factors for which the model had no room, if there are any."""
        design = self.source.loaded and self.source.loaded.dataset.design
        names = [name for name in self.start.crowded if name not in (*self.names, design)]
        if not names or self.own is not None:
            return ""
        reason = message(self.start.reasons[names[0]])
        if len(names) == 1:
            return f"{plain(names[0])} is left out, since it {reason}."
        return f"{named(names, 4)} are left out, since each {reason}."

    @property
    def notes(self) -> list[str]:
        """Why a pick is doubtful, which factors hide behind the picks, and the model's own."""
        doubted = self.source.sample.factor_rows.set_aside if self.source.sample.factor_rows else {}
        return [
            *(f"{plain(n)} {message(doubted[n])}." for n in self.names if n in doubted),
            *(
                f"{plain(name)} {message(reason)}."
                for name, reason in self.start.reasons.items()
                if name in self.start.twins and name not in self.names
            ),
            self.left_out,
            *map(message, self.findings.hazards.notes),
        ]


@dataclass(frozen=True)
class LifeModel:
    """The terms of the one regression that gives a life at chosen conditions."""

    names: list[str]
    reference: Mapping[str, str] = field(default_factory=dict)
    interactions: Sequence[tuple[str, str]] = ()

    def call(
        self, sample: Sample, family: type[Family] | None, relations: Mapping[str, str] | None
    ) -> Call[Any]:
        """Describe its fit: by a family, or with None by Cox's model."""
        options = {
            "reference": dict(self.reference),
            "interactions": list(self.interactions),
            "relations": {n: each for n, each in (relations or {}).items() if n in self.names},
        }
        given = {name: value for name, value in options.items() if value}
        if family is None:
            return Call(fit_cox, sample, self.names, **given)
        return Call(fit_aft, sample, family, self.names, **given)


def life_model(chosen: ChosenFactors) -> LifeModel:
    """Return the picked factors, and the interaction among them if there is one.

    A test of stress is carried far outside its data, where an idle factor only adds noise. So
    unless the user has picked, it keeps the stresses, the design and the factors that matter.
    The confidence level on show must not change the model, so this is decided at 95%.
    """
    chosen = replace(chosen, source=replace(chosen.source, level=0.95))
    found, loaded, product = chosen.findings, chosen.source.loaded, chosen.interaction
    names, pairs = found.hazards.factors, [(product.design, product.factor)] if product else []
    if loaded and loaded.stresses and chosen.own is None:
        kept = {*(each.column for each in loaded.stresses), *loaded.dataset.grouped_by}
        kept |= {*found.matter, *(name for pair in pairs for name in pair)}
        names = [name for name in names if name in kept] or names
    levels = found.hazards.levels
    return LifeModel(names, {name: levels[name][0] for name in names if name in levels}, pairs)


@dataclass(frozen=True)
class Unit:
    """A regression's lifetime at chosen factors."""

    subject: Subject
    regression: Regression
    values: Mapping[str, object]

    @property
    def beyond_data(self) -> list[str]:
        found = [message(each) for each in self.regression.beyond_data(**self.values)]
        return [*found, "So this is an extrapolation."] if found else []

    @property
    def described(self) -> str:
        """In Markdown."""
        parts = [
            f"{plain(name)} = {plain(value) if isinstance(value, str) else _number(value)}"
            for name, value in self.values.items()
        ]
        return listed(parts) if len(parts) <= VALUES_IN_SIGHT else "these settings"


def _number(value: object) -> str:
    """With no comma in a year."""
    return num(value, 4).replace(",", "") if 0 < float(value) < 1e4 else num(value, 6)  # type: ignore[arg-type]


def freest_model(chosen: ChosenFactors) -> str:
    """Cox's assumes no shape for the hazard. With intervals, the best family stands in."""
    lives = chosen.findings.lives
    return (
        "cox"
        if chosen.source.sample.exact
        else lives.family.__name__.lower()
        if lives
        else "weibull"
    )


def chosen_factors(source: DataSubject, names: Sequence[str] | None = None) -> ChosenFactors:
    """Return the factors that are named, or else those that a model starts from."""
    start = source.memory.keep(choose_factors, source.sample)
    wanted, known = start.picked if names is None else names, source.sample.factor_rows
    assert known is not None
    return ChosenFactors(source, [name for name in known.frame.columns if name in wanted], start)


def unit_at(
    chosen: ChosenFactors,
    code: str,
    values: Mapping[str, object] | None = None,
    relations: Mapping[str, str] | None = None,
) -> Unit:
    """Return a unit by Cox's model or by a family's. Without values, it is a typical unit."""
    source = chosen.source
    relations = relations or (source.loaded.relations if source.loaded else None)
    call = life_model(chosen).call(source.sample, REGRESSIONS.get(code), relations)
    regression = source.memory.run(call)
    values = regression.typical if values is None else values
    lifetime = call.method("at", **values)
    subject = replace(
        source.as_model("The model at chosen factors"),
        build=lifetime.attribute("smooth") if code == "cox" else lifetime,
    )
    return Unit(subject, regression, values)
