"""The notes on one paper."""

from functools import partial

from core.analysis.subject import Subject
from pages.content.notes import NOTES, PAPERS
from pages.content.proofs import PAGE, PROOFS
from pages.ui.data_sets import SHARED
from pages.ui.frame.view import Result, Text, View
from pages.ui.settings.controls import Settings


def view(paper: str, subject: Subject, settings: Settings) -> Result:
    notes = [
        Text(
            f"**{note.where}.** {SHARED.remember(note.text)}",
            (note.page, note.settings),
        )
        for note in NOTES.values()
        if note.paper == paper
    ]
    proofs = [
        Text(f"**New here: {each.claim}.** {each.words}", (PAGE, each.settings))
        for each in PROOFS
        if each.paper == paper
    ]
    new = (
        f" This project also proves **{len(proofs)} further results**, at the end."
        if proofs
        else ""
    )
    return Result(
        f"{PAPERS[paper][1]}. Most of its results stand. In **{len(notes)} places** a derivation "
        f"or a computation gives another result than our text copy does.{new}",
        reading=(
            "A slip may be the copy's and not the authors'. Every number that is not quoted from "
            "the print is computed here."
        ),
        more=[*notes, *proofs],
    )


# The notes take no input, and a server works each out once, so a slow one must not be cut short.
VIEWS = [
    View(code, title, partial(view, code), seconds=120, uses_subject=False)
    for code, (title, _) in PAPERS.items()
]
