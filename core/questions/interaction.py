"""Whether the better design depends on another factor."""

from ..charts.designs import interaction_figure
from ..wording.effects import say_if_later
from ..wording.interactions import say_interaction
from ..wording.text import sentences
from .finding import Finding, Inquiry, status_of


def find(inquiry: Inquiry) -> Finding | None:
    if (found := inquiry.factors.interaction) is None:
        return None
    doubted = inquiry.unconfirmed([found.factor, found.design])
    return Finding(
        status_of(True, found.test.rejects(inquiry.strict)),
        sentences(say_interaction(found, inquiry.subject.words), say_if_later(doubted)),
        lambda: interaction_figure(found),
        inquiry.link("factors", "effects"),
        {
            "design": found.design,
            "factor": found.factor,
            "against": found.baseline,
            "pvalue": found.test.pvalue,
            "levels": found.levels,
        },
        rests_on=doubted,
    )
