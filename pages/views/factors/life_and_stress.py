"""Life against stress, the life at the stress in use, and the stress that a life allows."""

import core
from core.analysis.pass_or_fail import PassOrFail, is_pass_or_fail
from core.analysis.stress import ChosenRelation
from core.analysis.subject import Subject
from core.charts.curves import interval_method
from core.charts.stress import designs_drawn, pass_or_fail_figure, stress_figure, widest
from core.questions.stress import (
    USE_SETTINGS,
    lives_in_use,
    say_fatigue_slope,
    say_pass_or_fail,
    say_whose_slopes,
)
from core.wording.batches import say_scatter
from core.wording.sizes import interval_words
from core.wording.text import capitalized, listed, num, percent, plain, sentences
from core.wording.units import stress_level
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Block, Result, Text, attempt
from pages.ui.pickers.stress import pick_relation
from pages.ui.settings.controls import Settings

_METHOD = (
    "The logarithm of life is linear in 1/kT (Arrhenius, with the slope in eV), in ln stress (a "
    "power) or in the stress itself (exponential), or it is a parabola in ln stress (Nelson, "
    "1984). The design and the factors that matter are in the same regression, with one shape "
    "throughout. Levels with no failure count too."
)
_OF_PASS_OR_FAIL = (
    "Each unit either failed by the end of the test or survived it. The share that fails is fitted "
    "against the stress by maximum likelihood, with a complementary log-log link. For a load, that "
    "takes the strength to follow a Weibull distribution."
)
_TIP = "On other pages, the sidebar's list of groups offers the model at the stress in use."
_SLOPES = {"arrhenius": "activation energy, in eV,", "exponential": "slope"}
_MOST_TOLD = 3


def offered(subject: Subject, settings: Settings) -> bool:
    """With no data chosen, the view has an example of its own."""
    if settings.get("subject") in (None, "example"):
        return True
    return subject.loaded is not None and bool(subject.loaded.stresses)


def view(subject: Subject, settings: Settings) -> Result:
    assert subject.loaded is not None
    if is_pass_or_fail(subject.loaded):
        return _pass_or_fail(subject, PassOrFail(subject.loaded), settings)
    chosen, level = pick_relation(subject.loaded, settings), subject.level
    names = {str(at): stress.name for at, stress in enumerate(chosen.stresses, 1)}
    along = 0
    if len(names) > 1:
        along = int(settings.choice("along", "Draw against", names, str(1 + widest(chosen)))) - 1
    wanted = _pick_life(subject, chosen, along, settings)
    lives = lives_in_use(chosen, level)
    more: list[Block] = [Text(_say_model(chosen, level)), _levels(chosen, level)]
    if len(lives) > _MOST_TOLD or chosen.slopes_differ:
        more.insert(0, _each_design(chosen, lives, level))
    if wanted:
        more.insert(0, attempt(lambda: _allowed_stress(subject, chosen, along, *wanted)))
    return Result(
        sentences(_say_lives(subject, chosen, lives), chosen.held, _say_default(chosen, settings)),
        [stress_figure(subject, chosen, along)],
        _how_to_read(subject, chosen, along),
        _warnings(chosen, level),
        more,
        [_METHOD, interval_method(chosen.at(chosen.use))],
        tip=_TIP,
    )


def _pass_or_fail(subject: Subject, test: PassOrFail, settings: Settings) -> Result:
    return Result(
        say_pass_or_fail(subject, test, _pick_share(settings, 50.0)),
        [pass_or_fail_figure(subject, test)],
        f"Shading is a {subject.confidence} band.",
        method=[_OF_PASS_OR_FAIL],
    )


def _pick_share(settings: Settings, percent_at_first: float) -> float:
    label = "Percent that survive it"
    return settings.slider("surviving", label, 1.0, 99.9, percent_at_first, 0.1) / 100


def _each_design(
    chosen: ChosenRelation, lives: dict[str | None, core.Interval], level: float
) -> Table:
    rows: list[Row] = []
    for name, life in lives.items():
        stresses = enumerate(chosen.stresses if chosen.slopes_differ else ())
        slopes = {f"Slope, {each.name}": chosen.slope(at, level, name) for at, each in stresses}
        rows.append({"Design": str(name), "B10": life, **slopes})
    return Table("Each design in use", rows)


def _pick_life(
    subject: Subject, chosen: ChosenRelation, along: int, settings: Settings
) -> tuple[float, float] | None:
    """Return the life and the share for which the stress is wanted. Fatigue starts on run-out."""
    assert subject.loaded is not None
    usual = subject.loaded.everyone.last_time if chosen.is_fatigue(along) else None
    life = settings.optional_number("needed_life", "Find the stress for a life of", usual)
    if not life or life <= 0:
        return None
    return life, _pick_share(settings, 90.0)


def _allowed_stress(
    subject: Subject, chosen: ChosenRelation, along: int, life: float, share: float
) -> Block:
    said = []
    for design in designs_drawn(chosen):
        found = chosen.stress_for(along, life, share, subject.level, design)
        size = plain(stress_level(chosen.stresses[along], float(f"{found.estimate:.3g}")))
        whose = f" for {plain(chosen.named_design(design))}" if design else ""
        stress = chosen.stresses[along]
        beyond = "" if stress.lowest <= found.estimate <= stress.highest else ", by extrapolation"
        said.append(f"**{size}**{interval_words(found)}{whose}{beyond}")
    return Text(f"{percent(share)} survive to {subject.terms.when(life)} at {listed(said)}.")


def _say_lives(
    subject: Subject, chosen: ChosenRelation, lives: dict[str | None, core.Interval]
) -> str:
    ranked = sorted(lives, key=lambda name: -lives[name].estimate)
    sizes = [
        f"**{subject.terms.amount(lives[name].estimate)}**{interval_words(lives[name])}"
        + (f" for {plain(chosen.named_design(name))}" if name else "")
        for name in ranked
    ]
    where = f"At {plain(chosen.named(chosen.use))}, the B10"
    if len(sizes) > _MOST_TOLD:
        return f"{where} goes from {sizes[0]} to {sizes[-1]}."
    return f"{where} is {listed(sizes)}."


def _say_default(chosen: ChosenRelation, settings: Settings) -> str:
    names = USE_SETTINGS[: len(chosen.stresses)]
    if all(settings.is_given(name) for name in names):
        return ""
    if settings.is_given(*names):
        return "Not every stress in use was given, so the others are only examples."
    return "No stress in use was given, so we chose this one. Enter yours."


def _say_model(chosen: ChosenRelation, level: float) -> str:
    highest = chosen.conditions[-1]
    factor = chosen.acceleration(highest, level)
    said = [f"The acceleration factor at {plain(chosen.named(highest))} is {num(factor.estimate)}."]
    for at, (stress, relation) in enumerate(zip(chosen.stresses, chosen.relations, strict=True)):
        slope = chosen.slope(at, level)
        if chosen.is_fatigue(at):
            said.append(say_fatigue_slope(chosen, at, slope))
            continue
        name = _SLOPES.get(relation.removesuffix("_kelvin"), "exponent")
        whose = f"for {plain(stress.name)}, " if len(chosen.stresses) > 1 else ""
        said.append(
            capitalized(f"{whose}the {name} is {num(slope.estimate)}{interval_words(slope)}.")
        )
    return sentences(*said, say_whose_slopes(chosen))


def _how_to_read(subject: Subject, chosen: ChosenRelation, along: int) -> str:
    said = [f"Shading is a {subject.confidence} band."]
    if chosen.is_fatigue(along):
        said = [f"Dotted lines are {subject.confidence} limits. A triangle is a run-out."]
    if len(chosen.stresses) > 1 or chosen.held:
        said.append("Each life is moved to the other conditions in use.")
    if len(drawn := designs_drawn(chosen)) < len(chosen.designs):
        said.append(f"{len(drawn)} of the {len(chosen.designs)} designs are drawn.")
    loaded = chosen.loaded
    return sentences(*said, say_scatter(loaded.everyone, loaded.batches, subject.level))


def _warnings(chosen: ChosenRelation, level: float) -> list[str]:
    warnings = [*chosen.rising(level), *chosen.doubts(level), chosen.left_out]
    if not all(chosen.was_tested(chosen.use, design) for design in chosen.designs):
        warnings.insert(
            0,
            "This is an extrapolation. It assumes that the relation also holds outside the "
            "stresses that were tested.",
        )
    return warnings


def _levels(chosen: ChosenRelation, level: float) -> Table:
    design = chosen.designs[0]
    rows: list[Row] = [
        {
            "Stress": levels[0] if len(levels) == 1 else chosen.named(levels),
            "Acceleration factor": chosen.acceleration(levels, level),
            f"B10, {design}" if design else "B10": chosen.at(levels).life(0.1, level),
        }
        for levels in chosen.conditions
    ]
    return Table("Each level", rows)
