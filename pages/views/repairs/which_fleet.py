"""Where the repairs are: in which fleet, and in which units."""

import core
from core.analysis.repairs import SMALL_FLEET, rate_ratio
from core.analysis.subject import Subject
from core.charts.repairs import each_against_the_rest, fleets_figure
from core.wording.batches import batches_of
from core.wording.sizes import between, times
from core.wording.text import counted, listed, num, percent, plain, sentences
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result
from pages.ui.pickers.repairs import fleet_name, has_repairs, pick_fleet
from pages.ui.settings.controls import Settings

_MOST_NAMED, _MOST_LISTED = 4, 8
_OF_FLEETS = (
    "The rate ratio is Andersen and Gill's: it compares the fleets at equal ages, and assumes no "
    "law for the rate. Its limits come from the spread between units, so a few bad units do not "
    "condemn a fleet. If the curves cross, one ratio is only their average."
)
_OF_UNITS = (
    "Each unit's share of the repairs is tested against its share of the watch, age for age, with "
    "Holm's correction for the number of units. Where repairs come in bursts they count as fewer."
)


def offered(subject: Subject, settings: Settings) -> bool:
    return subject.loaded is not None and len(subject.loaded.fleets) > 1


def has_several(subject: Subject, settings: Settings) -> bool:
    return bool(
        subject.loaded and has_repairs(subject, settings) and subject.loaded.fleet("all").size > 1
    )


def view(subject: Subject, settings: Settings) -> Result:
    assert subject.loaded is not None
    labels = subject.loaded.fleets
    codes = list(labels)[:2]
    if len(labels) > 2:
        first = settings.choice("first", "Compare", labels)
        codes = [
            first,
            settings.choice("second", "With", {c: n for c, n in labels.items() if c != first}),
        ]
    a, b = map(subject.loaded.fleet, codes)
    names = [labels[code] for code in codes]
    ratio = rate_ratio(subject, *codes)
    rows: list[Row] = [
        {
            "Fleet": name,
            "Units": fleet.size,
            "Repairs": fleet.time.size,
            "Oldest": float(fleet.end.max()),
        }
        for fleet, name in zip((a, b), names, strict=True)
    ]
    few = "With so few units, the difference may come from these units and not from the fleet."
    picked = "Among many pairs some differ by chance, so the limits allow for all the pairs."
    reading = f"The lower curve needs fewer repairs. Shading is a {subject.confidence} band."
    if subject.loaded.batches:
        batches = batches_of(subject.loaded.everyone)
        reading += f" The answer allows for the {batches}, but the bands do not."
    return Result(
        _say(ratio, *map(plain, names)),
        [fleets_figure(subject, codes)],
        reading,
        [few] * (min(a.size, b.size) < SMALL_FLEET) + [picked] * (len(labels) > 2),
        [Table("The fleets", rows)],
        [_OF_FLEETS],
    )


def _say(ratio: core.Ratio, first: str, second: str) -> str:
    if ratio.lower > 1:
        return _say(ratio.inverted(), second, first)
    if ratio.upper < 1:
        return (
            f"**{first} needs fewer repairs:** "
            f"{times(ratio, f'as many as {second} at the same age')}."
        )
    return (
        f"**The data cannot tell which needs fewer.** {first} needs {between(ratio)} times as many "
        f"repairs as {second}, with {percent(ratio.level)} confidence."
    )


def units(subject: Subject, settings: Settings) -> Result:
    fleet = pick_fleet(subject, settings)
    found = subject.remember(core.repairs_by_system, fleet.repairs, level=subject.level)
    clear, top = found[found["clear"]], found.iloc[0]
    expected = (
        f"{counted(int(top['repairs']), 'repair')}, where the rate of the others would give "
        f"{num(top['expected'], 2)}"
    )
    if len(clear):
        names = [plain(name) for name in clear["system"][:_MOST_NAMED]]
        names += [f"{len(clear) - _MOST_NAMED:,} more"] * (len(clear) > _MOST_NAMED)
        answer = (
            f"**{counted(len(clear), 'unit')} {'needs' if len(clear) == 1 else 'need'} clearly "
            "more "
            f"repairs than the rest:** {listed(names)}. The clearest had {expected}."
        )
    elif not top["repairs"] > 1.5 * top["expected"]:
        answer = "**No unit needs clearly more repairs than the rest.**"
    else:
        answer = (
            "**No unit needs clearly more repairs than the rest.** The most unusual, "
            f"{plain(top['system'])}, "
            f"had {expected}. Among {counted(len(found), 'unit')} that can be chance."
        )
    rows: list[Row] = [
        {"Unit": str(name), "Repairs": int(count), "Expected": mean, "p": p}
        for name, count, mean, p, _ in found.head(max(len(clear), _MOST_LISTED)).itertuples(
            index=False
        )
    ]
    return Result(
        sentences(fleet_name(subject, fleet), answer),
        [each_against_the_rest(found), Table("The most unusual units", rows)],
        f"If all units were alike, one would be marked at most {percent(1 - subject.level)} of "
        "the time.",
        method=[_OF_UNITS],
    )
