"""The factors in a regression, and the lifetime of a unit with given values of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..checks import CannotTell, InputError
from ..estimation.regression.aft import fit_aft
from ..estimation.regression.cox import fit_cox
from ..estimation.regression.result import Regression
from ..inference.factors.choice import FactorChoice, choose_factors
from ..inference.factors.findings import FactorFindings, weigh_factors
from ..models.families import Exponential, Loglogistic, Lognormal, Weibull
from ..models.family import Family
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
        return source.remember(weigh_factors, source.sample, self.own, level=source.level)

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


def unit_at(chosen: ChosenFactors, code: str, values: Mapping[str, object] | None = None) -> Unit:
    """Return a unit by Cox's model or by a family's. Without values, it is a typical unit."""
    source, model = chosen.source, chosen.findings.hazards
    baselines = {name: levels[0] for name, levels in model.levels.items()}
    call: Call[Regression] = Call(fit_cox, source.sample, model.factors, reference=baselines)
    if code != "cox":
        call = Call(fit_aft, source.sample, REGRESSIONS[code], model.factors, reference=baselines)
    regression = source.memory.run(call)
    values = regression.typical if values is None else values
    lifetime = call.method("at", **values)
    subject = replace(
        source.as_model("The model at chosen factors"),
        build=lifetime.attribute("smooth") if code == "cox" else lifetime,
    )
    return Unit(subject, regression, values)
