"""Which data a page is about: for the line under its title, its exports and its report."""

from core.analysis.loaded import DRAWN, UPLOAD, LoadedData
from core.analysis.subject import Subject
from core.wording.text import listed, plain, sentences

from ..frame.exports import Source, in_one_line
from ..frame.view import Result, View
from . import state, visitor


def _sides() -> list[str]:
    """Return the data set of each side of a comparison, where the reader has chosen one."""
    if state.current().page != "two_designs":
        return []
    return [(state.get(side) or "").partition(".")[0] for side in ("first", "second")]


def source_code(subject: Subject, example: str) -> str:
    """Return the code of what the page is about, which is not always the sidebar's subject."""
    if state.current().page == "your_data" and visitor.holding().loaded:
        return UPLOAD
    if (sides := _sides()) and sides[0] in subject.on_offer:
        return sides[0]
    if subject.loaded:
        return subject.loaded.name
    source = state.get("subject")
    return source if source in ("distribution", "formula", DRAWN) else example


def file_name(subject: Subject, code: str) -> str:
    return subject.on_offer[UPLOAD].label if code == UPLOAD else code


def upload(subject: Subject) -> LoadedData | None:
    """Return the visitor's own data, if they are the subject or a side of a comparison."""
    if (subject.loaded and subject.loaded.name == UPLOAD) or UPLOAD in _sides():
        return subject.on_offer.get(UPLOAD)
    return None


def _data_sets(subject: Subject) -> list[LoadedData]:
    first, second = _sides() or ("", "")
    chosen = subject.on_offer.get(first, subject.loaded), subject.on_offer.get(second)
    return list({each.name: each for each in chosen if each}.values())


def describe(subject: Subject) -> str:
    """Return the line that stands under the page's title, in Markdown."""
    data_sets = _data_sets(subject)
    if not data_sets:
        return f"Distribution: **{plain(subject.label)}**."
    return f"Data: {listed([f'**{plain(each.label)}** ({each.counts})' for each in data_sets])}."


def source_of(result: Result, view: View, subject: Subject, example: str) -> Source:
    data_sets, own = _data_sets(subject), upload(subject)
    names = [each.label for each in data_sets] or [subject.label]
    if subject.chosen_part and "group" in view.sidebar:
        names = [f"{names[0]}: {subject.chosen_part}"]
    has_level = "planning" in view.sidebar or (data_sets and "level" in view.sidebar)
    return Source(
        name=file_name(subject, source_code(subject, example)),
        data=listed(names) if view.uses_subject else "",
        level=subject.confidence if has_level else "",
        answer=in_one_line(sentences(result.answer, *result.warnings)),
        rows_chosen=own.reading.rows_chosen if own else "",
    )
