"""The figures that an engineer looks for, with a row for each group."""

from core.analysis.data_subject import groups_of
from core.analysis.subject import Subject
from pages.views.start import lives

from ..frame.tables import Row, Table
from ..frame.view import Result
from ..settings.controls import Settings

_MOST_GROUPS = 12


def is_wanted(subject: Subject) -> bool:
    """One sample has these among its findings, and stresses have a model of their own."""
    loaded = subject.loaded
    if loaded is None or len(loaded.groups) < 2 or not subject.words.equipment:
        return False
    return not (loaded.stresses or loaded.first_failures or loaded.dataset.exposures)


def view(subject: Subject, settings: Settings) -> Result:
    every = groups_of(subject)
    groups = sorted(every, key=lambda each: -each.sample.failures)[:_MOST_GROUPS]
    rows: list[Row] = [
        {"Group": source.label, **row}
        for source in every
        if source in groups
        for row in lives.table(source).rows
    ]
    left_out = f"Of the {len(every)} groups, these {len(groups)} have the most failures."
    return Result(
        "",
        [Table("The life of each group", rows)],
        f"Each group is taken alone. Brackets are {subject.confidence} intervals.",
        [left_out] if len(groups) < len(every) else [],
    )
