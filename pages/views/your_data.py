"""What was understood of a data set, for the page Your data and the report."""

import core
from core.analysis.loaded import UPLOAD, LoadedData
from core.analysis.roles import ROLE_LABELS, column_roles
from core.analysis.subject import Subject
from core.charts.figures import Drawing
from core.charts.histories import histories
from core.charts.lives import some_lives
from core.charts.paths import paths_figure
from core.charts.rates import rates_figure
from core.wording.text import counted, first_few, message, plain, sentences
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result, Text
from pages.ui.settings.controls import Settings

ROLES = {name: each.label for name, each in core.READER_OPTIONS.items() if each.is_role}
SEVERAL = tuple(name for name in ROLES if core.READER_OPTIONS[name].kind == "columns")


def remarks(reading: core.Reading, *, choice: bool = True) -> list[str]:
    """Return the choice of rows, the reader's notes, and why any rows were left out."""
    left_out = [
        f"Left out, {'rows' if len(rows) > 1 else 'row'} {first_few(rows)}: {reason}."
        for reason, rows in reading.left_out.items()
    ]
    return [*filter(None, [reading.rows_chosen if choice else ""]), *reading.notes, *left_out]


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
    if loaded.dataset.exposures or loaded.first_failures:
        unit = plain(loaded.dataset.unit or "not stated")
        answer = f"{plain(loaded.label)} has **{loaded.counts}**. The unit of time is {unit}."
    answer = sentences(answer, message(reading.rows_chosen))
    if lost := reading.rows_lost:
        answer += f" **It leaves out {counted(lost, 'row')}** with no time or a bad cell."
    assumed = [{"Assumed": each.text} for each in reading.assumptions]
    picture: Drawing
    if reading.paths:
        picture = paths_figure(reading.paths, loaded.dataset.unit)
        reading_line = "Each line is a unit. Its life ends where it first reaches the threshold."
    elif loaded.dataset.exposures:
        picture = rates_figure(loaded.dataset.exposures, loaded.dataset.unit)
        reading_line = "Each line is a group's rate, with its 95% limits."
    elif loaded.dataset.repairs:
        repairs = loaded.fleet("all")
        if not loaded.first_failures:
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
            Table("The columns", _columns(loaded)),
            *(Text(message(note)) for note in remarks(reading, choice=False)),
        ],
        details=[groups],
    )


def _how_to_read(loaded: LoadedData) -> str:
    failure, exact = loaded.words.failure, all(s.exact for s in loaded.dataset.groups.values())
    text = f"Each line is a life, and ends at its {failure} or where it was last seen."
    return text if exact else f"{text} The {failure} came somewhere along a bar."


def _columns(loaded: LoadedData) -> list[Row]:
    reading = loaded.reading
    failed = [value or "(empty)" for value, own in reading.statuses.items() if own]
    rows: list[Row] = []
    for each in column_roles(reading, loaded.not_picked):
        codes = f"A failure is {first_few(failed)}." if each.role == "status" and failed else ""
        remark = each.remark or codes
        rows.append({"Column": each.name, "Role": ROLE_LABELS[each.role], "Remark": remark})
    return rows
