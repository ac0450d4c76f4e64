"""Controls for the factors in a regression, and for one unit's values of them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import core

from ..analysis.data_sets import LoadedData
from ..analysis.memory import Memory
from ..analysis.subject import DataSubject, Subject
from ..frame.settings import Settings
from ..wording.effects import named
from ..wording.text import listed, message, num, plain

_FAMILIES: dict[str, type[core.Family]] = {
    "weibull": core.Weibull,
    "lognormal": core.Lognormal,
    "loglogistic": core.Loglogistic,
    "exponential": core.Exponential,
}
_VALUES_IN_SIGHT = 4
_MOST_CELLS = 40_000_000


def has_other_factors(loaded: LoadedData) -> bool:
    """Whether there is more to a regression than one column of groups."""
    crossed = len(loaded.groups) > 1 and len(loaded.dataset.grouped_by) > 1
    return crossed or loaded.factor_cells > 0


def has_factors(subject: Subject, settings: Settings) -> bool:
    return subject.loaded is not None and bool(subject.loaded.factors)


def pick_mode(source: DataSubject, settings: Settings) -> DataSubject:
    modes = source.modes
    if len(modes) < 2:
        return source
    mode = settings.choice("mode", "Failure mode", {"all": "All modes together"} | modes)
    return source if mode == "all" else source.of_mode(modes[mode])


@dataclass(frozen=True)
class ChosenFactors:
    source: DataSubject
    """All groups together."""
    codes: Mapping[str, str]
    """Each factor's, in links."""
    names: list[str]
    start: core.FactorChoice

    @property
    def own(self) -> list[str] | None:
        """The reader's picks, if they are not those to start from."""
        return None if sorted(self.names) == sorted(self.start.picked) else self.names

    @property
    def findings(self) -> core.FactorFindings:
        source = self.source
        if not self.names and self.start.picked:
            raise core.InputError("Pick at least one factor.")
        if len(self.names) * source.sample.time.size > _MOST_CELLS:
            raise core.CannotTell("That is too many factors for so many rows. Pick fewer.")
        return source.remember(core.weigh_factors, source.sample, self.own, level=source.level)

    @property
    def code(self) -> str:
        picks = "" if self.own is None else f", {self.own!r}"
        return f"core.weigh_factors({self.source.sample_code}{picks}{self.source.level_code})"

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


def pick_factors(subject: Subject, settings: Settings, *, offer: bool = True) -> ChosenFactors:
    """The one control for them is on one view. The others only read it."""
    loaded = subject.loaded
    assert loaded is not None
    source = pick_mode(subject.group(loaded, "all"), settings)
    start = source.remember(core.choose_factors, source.sample)
    codes = {name: code for code, name in loaded.factor_codes.items()}
    picked = (settings if offer else settings.unseen()).several(
        "factors",
        "Factors",
        loaded.factor_codes,
        [codes[name] for name in start.picked],
    )
    return ChosenFactors(source, codes, [n for n in codes if codes[n] in picked], start)


def picked_beside(loaded: LoadedData, sample: core.Sample, settings: Settings) -> list[str] | None:
    """The reader's own picks, of those that a pair of groups has; None if nothing was picked."""
    options = loaded.factor_codes
    if settings.get("factors") is None or sample.factor_rows is None:
        return None
    picked = [options[code] for code in settings.unseen().several("factors", "", options, [])]
    return [n for n in picked if n in sample.factor_rows.frame and n != loaded.dataset.design]


@dataclass(frozen=True)
class Unit:
    """A regression's lifetime at chosen factors."""

    subject: Subject
    regression: core.Regression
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
        return listed(parts) if len(parts) <= _VALUES_IN_SIGHT else "these settings"


def _number(value: object) -> str:
    """With no comma in a year."""
    return num(value, 4).replace(",", "") if 0 < float(value) < 1e4 else num(value, 6)  # type: ignore[arg-type]


def _lifetime(regression: core.Regression, values: Mapping[str, object]) -> core.Estimate:
    found = regression.at(**values)
    return getattr(found, "smooth", found)


def _regression(
    memory: Memory, sample: core.Sample, names: list[str], labels: Mapping[str, str], code: str
) -> core.Regression:
    if code == "cox":
        return memory.remember(core.fit_cox, sample, names, reference=labels)
    return memory.remember(core.fit_aft, sample, _FAMILIES[code], names, reference=labels)


def unit_at(chosen: ChosenFactors, code: str, values: Mapping[str, object] | None = None) -> Unit:
    """By Cox's model, or a family's. Without values, it is a typical unit."""
    source, names = chosen.source, chosen.findings.hazards.factors
    labels = {name: levels[0] for name, levels in chosen.findings.hazards.levels.items()}
    regression = _regression(source.memory, source.sample, names, labels, code)
    arguments = f"{names!r}{f', reference={labels!r}' * bool(labels)}"
    values = regression.typical if values is None else values
    model = (
        f"core.fit_cox({source.sample_code}, {arguments})"
        if code == "cox"
        else f"core.fit_aft({source.sample_code}, core.{_FAMILIES[code].__name__}, {arguments})"
    )
    subject = replace(
        source.as_model("The model at chosen factors"),
        code=f"{model}.at(**{dict(values)!r}){'.smooth' * (code == 'cox')}",
        build=partial(_lifetime, regression, values),
    )
    return Unit(subject, regression, values)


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


def pick_unit(chosen: ChosenFactors, settings: Settings) -> Unit:
    source, model = chosen.source, chosen.findings.hazards
    options = {"cox": "Cox, with a smooth hazard"} if source.sample.exact else {}
    options |= {code: family.__name__ for code, family in _FAMILIES.items()}
    # Stress is carried far outside the data, which takes a family.
    tested = source.loaded and source.loaded.dataset.stresses
    code = settings.choice(
        "regression", "Model", options, "weibull" if tested else freest_model(chosen)
    )
    values: dict[str, object] = {}
    folding = settings.folding
    for place, (name, typical) in enumerate(model.typical.items()):
        setting, settings.folding = (
            f"factor.{chosen.codes[name]}",
            folding or place >= _VALUES_IN_SIGHT,
        )
        if name in model.levels:
            levels = {str(at): each for at, each in enumerate(sorted(model.levels[name]), 1)}
            usual = next(at for at, each in levels.items() if each == typical)
            values[name] = levels[settings.choice(setting, plain(name), levels, usual)]
        else:
            values[name] = settings.number(setting, plain(name), typical)
    settings.folding = folding
    return unit_at(chosen, code, values)
