"""The library's findings, as cards with links."""

from dataclasses import replace

import core
from core.analysis.calls import Call
from core.analysis.loaded import LoadedData
from core.analysis.memory import note, recording
from core.analysis.subject import Subject
from core.questions import plan
from core.questions.finding import Finding, Given
from core.questions.stress import USE_SETTINGS
from core.wording.text import sentences
from pages.ui.frame.view import Card, Result
from pages.ui.pickers.picked import picked_factors
from pages.ui.pickers.stress import pick_relation
from pages.ui.settings.controls import Settings
from pages.ui.settings.declared import used_by
from pages.views.decisions.replace_early import pick_costs

_NOT_IN_THE_LIBRARY = {"relation", "relation2", "relation3", "lives", "ahead"}


def offered(subject: Subject, settings: Settings) -> bool:
    return subject.loaded is not None


def view(subject: Subject, settings: Settings) -> Result:
    found = findings_with(subject, settings)
    with recording():
        cards = [
            Card(each.markdown, each.picture, each.link, each.action, each.question)
            for each in found
        ]
    method = [plan.method(subject.level)]
    if subject.loaded:
        _note_the_call(subject, subject.loaded, settings.unseen())
    return Result(
        plan.describe(subject),
        reading=sentences(plan.say_left_out(subject), plan.assurance(subject)),
        method=method,
        cards=cards,
    )


def findings_with(subject: Subject, settings: Settings) -> list[Finding]:
    """The findings under the reader's settings, with links that keep those settings."""
    unseen, loaded = settings.unseen(), subject.loaded

    def progress(share: float) -> None:
        settings.done = share

    kept = used_by("findings", settings.values) | dict(loaded.drawn_by if loaded else {})
    with recording():  # Their calls are too many to show. One line gives them all.
        found = plan.findings_of(subject, _given(loaded, unseen), progress)
    return [replace(each, link=(each.link[0], kept | dict(each.link[1]))) for each in found]


def _given(loaded: LoadedData | None, settings: Settings) -> Given:
    given = Given(ahead=settings.stored_number("ahead"))
    if settings.stored_number("failure_cost") is not None:
        given = replace(given, costs=pick_costs(settings))
    if loaded is None:
        return given
    chosen = pick_relation(loaded, settings, with_use=False)
    names = USE_SETTINGS[: len(chosen.stresses)]
    return replace(
        given,
        factors=picked_factors(loaded, settings),
        use=[settings.stored_number(name) for name in names],
        relations=chosen.relations,
        family=chosen.family,
    )


def _note_the_call(subject: Subject, loaded: LoadedData, settings: Settings) -> None:
    """Show the library's call, unless a setting that it does not take is in use."""
    given = _given(loaded, settings)
    if given.factors is None and not settings.values.keys() & _NOT_IN_THE_LIBRARY:
        use = list(given.use) if any(each is not None for each in given.use) else None
        options = {"use": use, "costs": given.costs, "words": settings.get("words")}
        stated = {name: value for name, value in options.items() if value is not None}
        note(Call(core.findings, loaded.dataset, level=subject.level, **stated), None)
