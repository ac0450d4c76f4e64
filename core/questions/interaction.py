"""Whether the better design depends on another factor."""

from ..charts.designs import interaction_figure
from ..wording.effects import say_if_later
from ..wording.interactions import say_interaction
from ..wording.text import plain, sentences
from .finding import Finding, Inquiry, status_of


def find(inquiry: Inquiry) -> Finding | None:
    if (found := inquiry.factors.clear_interaction) is None:
        return None
    link = inquiry.link("factors", "effects")
    if inquiry.given.factors is None and inquiry.factors.interaction is None:
        name = plain(found.factor)
        said = (
            f"**Which is better may depend on {name}.** That can be said only if {name} was known "
            "at the start, since it also differs between the groups."
        )
        numbers = {"design": found.design, "factor": found.factor, "depends_on": [found.factor]}
        return Finding("open", said, None, link, numbers, rests_on=[found.factor])
    doubted = inquiry.unconfirmed([found.factor, found.design])
    return Finding(
        status_of(True, found.test.rejects(inquiry.strict)),
        sentences(say_interaction(found, inquiry.subject.words), say_if_later(doubted)),
        lambda: interaction_figure(found),
        link,
        {
            "design": found.design,
            "factor": found.factor,
            "against": found.baseline,
            "pvalue": found.test.pvalue,
            "levels": found.levels,
        },
        rests_on=doubted,
    )
