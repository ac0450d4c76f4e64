"""The part of a comparison that says when the better design depends on another factor."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import core
from core.analysis.data_subject import everyone_in
from core.analysis.factors import chosen_factors
from core.analysis.loaded import LoadedData
from core.analysis.roles import ask_if_known
from core.analysis.subject import Subject
from core.charts.designs import interaction_figure
from core.wording.effects import say_if_later
from core.wording.interactions import say_interaction
from core.wording.text import message, sentences, unbolded
from pages.ui.frame.view import Result
from pages.ui.pickers.picked import picked_factors
from pages.ui.settings.controls import Settings

_METHOD = (
    "The design is tested against each other factor by their product in the regression, with "
    "Holm's correction. It must show both in the hazards and in the lives."
)


def asking(result: Result, answer: str, loaded: LoadedData, column: str) -> Result:
    """Give an answer that ends by asking whether a column was known at the start."""
    question = ask_if_known(loaded.reading, column)
    return replace(result, answer=sentences(answer, message(question.text)), question=question)


def with_question(
    result: Result, subject: Subject, settings: Settings, factors: Sequence[str]
) -> Result:
    """End the answer with a question, if it takes an unconfirmed factor for a cause."""
    if (loaded := subject.loaded) is None:
        return result
    if not (doubted := loaded.unconfirmed(factors, picked_factors(loaded, settings))):
        return result
    return asking(result, sentences(result.answer, say_if_later(doubted)), loaded, doubted[0])


def with_interaction(
    result: Result, subject: Subject, settings: Settings, found: core.Interaction | None
) -> Result:
    """Lead with the interaction, and give what was the answer as the average."""
    if found is None:
        return result
    result = replace(
        result,
        answer=say_interaction(found, subject.words),
        question=None,
        shown=[interaction_figure(found), *result.shown[-1:]],
        reading=sentences(f"On average: {unbolded(result.answer)}", result.reading),
        method=[*result.method, _METHOD],
    )
    return with_question(result, subject, settings, [found.factor, found.design])


def interaction_of_groups(subject: Subject, settings: Settings) -> core.Interaction | None:
    """Return the interaction of the groups with another factor, if there is one."""
    loaded = subject.loaded
    if loaded and loaded.design and (loaded.other_factors or loaded.stresses):
        with suppress(core.CannotTell):
            chosen = chosen_factors(
                everyone_in(loaded, subject.level), picked_factors(loaded, settings)
            )
            found = chosen.interaction if chosen.names else None
            return found if found and found.design == loaded.design else None
    return None
