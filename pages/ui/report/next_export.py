"""A study carried over to a new export: its settings, and what changed."""

import core
from core.analysis.loaded import UPLOAD, LoadedData
from core.questions.changes import what_changed
from core.wording.text import message

from .. import registry
from ..data_sets import on_offer
from ..settings.carried import Pages, carried_over
from ..settings.study import Study
from .contents import Contents


def contents_of(loaded: LoadedData, settings: Pages) -> Contents:
    data = on_offer(loaded)
    values = {page: settings.get(page, {}) for page in registry.pages()}
    return Contents(Study.of(UPLOAD, values, data), data)


def carry_over(
    settings: Pages, old: LoadedData, new: LoadedData
) -> tuple[dict[str, dict[str, str]], list[str]]:
    """Return each page's settings for the new data, and Markdown lines on what no longer fits."""
    carried, gone = carried_over(settings, old, new)
    return carried, [*map(message, new.reading.misfits), *gone]


def changes(before: Contents, after: Contents) -> list[str]:
    """Return Markdown lines on what changed in the findings."""
    old, new = before.subject.loaded, after.subject.loaded
    assert old is not None
    assert new is not None
    try:
        return what_changed(old, new, before.findings, after.findings)
    except core.InputError as error:
        return [f"The findings could not be compared. {message(error)}"]
