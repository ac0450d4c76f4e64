"""What was understood of a data set, for the page Your data and the report."""

import core
from core.analysis.loaded import UPLOAD, LoadedData
from core.analysis.subject import Subject
from core.charts.histories import histories
from core.charts.lives import some_lives
from core.wording.text import counted, first_few, message, plain
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result, Text
from pages.ui.settings.controls import Settings

ROLES = {name: each.label for name, each in core.READER_OPTIONS.items() if each.is_role}
SEVERAL = tuple(name for name in ROLES if core.READER_OPTIONS[name].kind == "columns")


def columns_of(reading: core.Reading, role: str) -> list[str]:
    used = reading.used.get(role) or []
    return [used] if isinstance(used, str) else list(used)


def remarks(reading: core.Reading) -> list[str]:
    """Return the reader's notes, and a sentence for each reason why rows were left out."""
    left_out = [
        f"Left out, {'rows' if len(rows) > 1 else 'row'} {first_few(rows)}: {reason}."
        for reason, rows in reading.left_out.items()
    ]
    return [*reading.notes, *left_out]


def view(subject: Subject, settings: Settings) -> Result:
    assert subject.loaded is not None
    return account(subject.loaded)


def account(loaded: LoadedData, *, with_assumptions: bool = True) -> Result:
    samples, reading, words = loaded.dataset.groups, loaded.dataset.reading, loaded.words
    size = sum(s.size for s in samples.values())
    failures = sum(s.failures for s in samples.values())
    answer = (
        f"{plain(loaded.label)} has **{words.count(size)}, of which {failures:,} {words.failed}** "
        f"and {size - failures:,} {'is' if size - failures == 1 else 'are'} censored"
        f"{f', in {len(samples)} groups' * (len(samples) > 1)}. The unit of "
        f"time is {plain(loaded.dataset.unit or 'not stated')}."
    )
    rows = [
        {
            "Group": label,
            "Units": s.size,
            "Failed": s.failures,
            "Shortest": float(s.time.min()),
            "Longest": float(s.time.max()),
        }
        for label, s in samples.items()
    ]
    groups = Table("Groups", rows, digits=6)
    if reading is None or loaded.name != UPLOAD:
        return Result(answer, [groups], f"Source: {loaded.dataset.source}.")
    sources = [
        f"the {ROLES[role].lower()} from {plain(first_few(names))}"
        for role in ROLES
        if (names := columns_of(reading, role))
    ]
    answer += f" It takes {', '.join(sources[:4])}." * bool(sources)
    if lost := reading.rows_lost:
        answer += f" **It leaves out {counted(lost, 'row')}** with no time or a bad cell."
    assumed = [{"Assumed": each.text} for each in reading.assumptions]
    if loaded.dataset.repairs:
        repairs = loaded.fleet("all")
        answer += f" In all there are **{counted(repairs.time.size, 'repair')}**."
        picture = histories(loaded.dataset.unit, repairs, 12)
        reading_line = "Each line is a unit's watch, and each dot a repair."
    else:
        picture, reading_line = some_lives(loaded), _how_to_read(loaded)
    return Result(
        answer,
        [picture],
        reading_line,
        more=[
            *[Table("Assumptions", assumed)] * bool(assumed and with_assumptions),
            Table("How the file was read", _understood(loaded)),
            groups,
            *(Text(message(note)) for note in reading.notes),
        ],
    )


def _how_to_read(loaded: LoadedData) -> str:
    failure, exact = loaded.words.failure, all(s.exact for s in loaded.dataset.groups.values())
    text = f"Each line is a life, and ends at its {failure} or where it was last seen."
    return text if exact else f"{text} The {failure} came somewhere along a bar."


def _factors_not_picked(loaded: LoadedData) -> dict[str, str]:
    """Return the factors that are in no model unless asked for, each with the reason."""
    if not loaded.reading.factors:
        return {}
    reasons = loaded.memory.remember(core.choose_factors, loaded.everyone).reasons
    return {name: f"it {reasons[name]}" for name in loaded.reading.factors if name in reasons}


def _understood(loaded: LoadedData) -> list[Row]:
    reading, not_picked = loaded.reading, _factors_not_picked(loaded)
    pairs = [
        (label, f"column {first_few(names)}")
        for role, label in ROLES.items()
        if (names := columns_of(reading, role))
    ]
    layouts = core.READER_OPTIONS["layout"].values
    pairs = pairs or [("Times", layouts[reading.used["layout"]].lower())]
    for label, failed in (("Failed", True), ("Censored", False)):
        if values := [
            value or "(empty)" for value, own in reading.statuses.items() if own == failed
        ]:
            pairs.append((label, f"status {first_few(values)}"))
    if factors := [name for name in reading.factors if name not in not_picked]:
        pairs.append(("Factors", first_few(factors)))
    unused = {name: why for name, why in reading.set_aside.items() if name not in reading.factors}
    unused |= not_picked
    for reason in dict.fromkeys(unused.values()):
        pairs.append(
            (
                f"Not used: {reason}",
                first_few(name for name, own in unused.items() if own == reason),
            )
        )
    for reason, numbers in reading.left_out.items():
        pairs.append(
            (f"Left out: {reason}", f"{'rows' if len(numbers) > 1 else 'row'} {first_few(numbers)}")
        )
    return [{"Understood as": label, "In the file": where} for label, where in pairs]
