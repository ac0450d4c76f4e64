"""Life against stress, and the life at the stress in use."""

from core.analysis.stress import ChosenRelation
from core.analysis.subject import Subject
from core.charts.curves import interval_method
from core.charts.stress import stress_figure, widest
from core.wording.sizes import interval_words
from core.wording.text import num, plain, sentences
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result
from pages.ui.pickers.stress import pick_relation
from pages.ui.settings.controls import Settings

_METHOD = (
    "The logarithm of life is linear in 1/kT (Arrhenius, with the slope in eV) or in ln stress "
    "(a power) or in the stress itself (exponential), with one shape at every level. "
    "Levels with no failure count too."
)
_TIP = "On other pages, the sidebar's list of groups offers the model at the stress in use."
_SLOPES = {"arrhenius": "activation energy, in eV,", "exponential": "slope"}


def offered(subject: Subject, settings: Settings) -> bool:
    return subject.loaded is not None and bool(subject.loaded.dataset.stresses)


def view(subject: Subject, settings: Settings) -> Result:
    assert subject.loaded is not None
    chosen = pick_relation(subject.loaded, settings)
    names = {str(at): stress.name for at, stress in enumerate(chosen.stresses, 1)}
    usual = 1 + widest(chosen)
    along = (
        int(settings.choice("along", "Draw against", names, str(usual))) - 1
        if len(names) > 1
        else 0
    )
    b10 = chosen.b10(subject.level)
    factors = {
        levels: chosen.acceleration(levels, subject.level)
        for levels in sorted(chosen.levels.values())
    }
    warnings = [*chosen.doubts(subject.level), chosen.left_out]
    tested = zip(chosen.use, *factors, strict=True)
    if not all(min(levels) <= own <= max(levels) for own, *levels in tested):
        warnings.insert(
            0,
            "This is an extrapolation: the interval holds only if the relation does outside the "
            "stresses tested.",
        )
    rows = [
        {
            "Stress": float(levels[0]) if len(levels) == 1 else chosen.named(levels),
            "Acceleration factor": factor,
            "B10": chosen.at(levels).life(0.1, subject.level),
        }
        for levels, factor in factors.items()
    ]
    highest = max(factors)
    return Result(
        f"At {plain(chosen.named(chosen.use))}, the B10 is "
        f"**{subject.terms.amount(b10.estimate)}**{interval_words(b10)}. The acceleration factor "
        f"at "
        f"{plain(chosen.named(highest))} is "
        f"{num(factors[highest].estimate)}, and "
        f"{_say_slopes(chosen, subject.level)}.",
        [stress_figure(subject, chosen, along, b10)],
        sentences(
            f"Shading is a {subject.confidence} band.",
            "Each life is moved to the other stress in use." * (len(names) > 1),
        ),
        warnings,
        [Table("Each level", rows)],
        [_METHOD, interval_method(chosen.at(chosen.use))],
        tip=_TIP,
    )


def _say_slopes(chosen: ChosenRelation, level: float) -> str:
    said = []
    for at, (stress, relation) in enumerate(zip(chosen.stresses, chosen.relations, strict=True)):
        slope = chosen.slope(at, level)
        name = _SLOPES.get(relation.removesuffix("_kelvin"), "exponent")
        whose = f"for {plain(stress.name)} " * (len(chosen.stresses) > 1)
        said.append(f"{whose}the {name} is {num(slope.estimate)}{interval_words(slope)}")
    return "; ".join(said)
