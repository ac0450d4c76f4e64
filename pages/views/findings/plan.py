"""Which questions a data set is asked, and in what order the answers are told.

The kind of data fixes the questions before any is answered. The first test gets the whole chance
of error, 1 - level, so that it agrees with its own view. The others share half as much again.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import core
from pages.ui.analysis.subject import SPLINE, Subject
from pages.ui.frame.settings import Settings
from pages.ui.frame.view import Card, Result
from pages.ui.wording.text import counted, message, percent, plain

from . import aging, doubt, factors, groups, laws, life, modes, repairs, replacement, stress
from .finding import Finding, Inquiry

MOST = 6
_OTHERS_SHARE = 0.5
_RANKS = {"found": 0, "measured": 0, "hint": 1, "open": 1, "doubt": 2}


@dataclass(frozen=True)
class Question:
    topic: str
    ask: Callable[[Inquiry], Finding | None]
    """None if there is nothing worth a place."""
    action: str
    """The label of its link."""
    tested: bool = True
    about: str = ""
    """What the data cannot tell, if they refuse it. With none, a refusal takes no place."""


_GROUPS = Question("groups", groups.find, "See the comparison", about="which lasts longer")
_STRESS = Question("stress", stress.find, "See life against stress", about="how stress acts")
_FACTORS = Question("factors", factors.find, "See what matters")
_LIFE = Question("life", life.find, "See the lives", tested=False, about="how long it lasts")
_AGING = Question("aging", aging.find, "See how it ages", about="how it ages")
_MODES = Question("modes", modes.find, "See the modes")
_POPULATIONS = Question("populations", laws.find_populations, "See the two populations")
_LAW = Question("law", laws.find_law, "See the fits")
_REPLACE = Question("replacement", replacement.find, "See the costs", tested=False)
_TREND = Question("trend", repairs.find_trend, "See the repairs", about="the trend in repairs")
_RATE = Question("repairs", repairs.find_rate, "See the histories", tested=False)
_FLEETS = Question("fleets", repairs.find_fleet, "See the fleets")
_UNITS = Question("units", repairs.find_units, "See each unit")
_DOUBT = Question("doubt", doubt.find, "Check the data", tested=False)


def questions_for(subject: Subject) -> list[Question]:
    """The most important first."""
    loaded = subject.loaded
    if loaded is None or subject.data is None:
        return [_LIFE, _AGING, _REPLACE]
    if loaded.first_failures:
        several, fleets = loaded.fleet("all")[0].size > 1, len(repairs.fleets_of(loaded)) > 1
        return [*[_FLEETS] * fleets, _TREND, _RATE, *[_UNITS, _LIFE] * several, _DOUBT]
    asked = [_FACTORS] * bool(factors.others_of(loaded))
    if loaded.dataset.stresses:
        asked = [_STRESS, *asked]
    elif len(loaded.groups) > 1:
        crossed = len(loaded.dataset.grouped_by) > 1
        asked = [*asked, _GROUPS] if crossed else [_GROUPS, *asked]
    by_mode = len(subject.data.modes) > 1
    asked += [_LIFE, _AGING, _MODES if by_mode else _POPULATIONS, _LAW]
    return [*asked, *[_TREND] * bool(loaded.dataset.repairs), _REPLACE, _DOUBT]


def whole_of(subject: Subject) -> Subject:
    """All of its data set, whatever part and estimate the sidebar has."""
    if subject.loaded is None:
        return subject
    usual = replace(subject, estimator=SPLINE, until=None, simultaneous=False, ages=None)
    return replace(usual, caution="").group(subject.loaded, "all")


def findings_of(subject: Subject, settings: Settings) -> list[Finding]:
    whole = whole_of(subject)
    asked, found = questions_for(whole), list[Finding]()
    main, *others = (each for each in asked if each.tested)
    for done, question in enumerate(asked):
        settings.done = done / len(asked)
        share = 1 if question is main else _OTHERS_SHARE / max(len(others), 1)
        so_far = frozenset(each.topic for each in found if each.status in ("found", "hint"))
        inquiry = Inquiry(whole, settings.unseen(), 1 - share * (1 - whole.level), so_far)
        if finding := _answer(question, inquiry):
            found.append(
                replace(finding, topic=question.topic, action=finding.action or question.action)
            )
    return _in_order(found, main.topic, grave=bool(whole.loaded and doubt.is_grave(whole.loaded)))


def _answer(question: Question, inquiry: Inquiry) -> Finding | None:
    try:
        return question.ask(inquiry)
    except core.CannotTell as error:
        if not question.about:
            return None
        said = f"**The data cannot tell {question.about}.** {message(error)}"
        return Finding("open", said, None, inquiry.link_to_all("start", "summary"))


def _in_order(found: list[Finding], main: str, *, grave: bool) -> list[Finding]:
    """The main question keeps its place whatever its answer, and the doubt is never cut."""
    ranked = sorted(found, key=lambda each: 0 if each.topic == main else _RANKS[each.status])
    doubts = [each for each in ranked if each.status == "doubt"]
    rest = [each for each in ranked if each.status != "doubt"][: MOST - len(doubts)]
    return [*doubts, *rest] if grave else [*rest, *doubts]


def describe(subject: Subject) -> str:
    """What the findings are of, in Markdown."""
    loaded, words = subject.loaded, subject.words
    if loaded is None:
        return f"{plain(subject.label)}."
    if loaded.first_failures:
        fleet = loaded.fleet("all")[0]
        seen = f"{words.count(fleet.size)}, with {counted(fleet.time.size, words.repair)}"
    else:
        sample = loaded.everyone
        seen = f"{words.count(sample.size)}, of which {sample.failures:,} {words.failed}"
    grouped = f", in {len(loaded.groups)} groups" * (len(loaded.groups) > 1)
    return f"{plain(loaded.label)}: {seen}{grouped}."


def assurance(subject: Subject) -> str:
    if subject.loaded is None:
        return "These follow from the distribution itself, so they have no limits."
    return (
        f"Brackets and shading are {subject.confidence} limits. On data with nothing in them, the "
        f"chance of any false finding is about {percent((1 + _OTHERS_SHARE) * (1 - subject.level))}"
        " or less."
    )


METHOD = (
    "The kind of data fixes the questions before any is answered. The first test gets the whole "
    "chance of error, and the others share half as much again. A hint passes the usual level, but "
    "not that stricter one. Where groups or factors are found to differ, later questions hold them "
    "fixed."
)


def offered(subject: Subject, settings: Settings) -> bool:
    return subject.loaded is not None


def view(subject: Subject, settings: Settings) -> Result:
    cards = [
        Card(each.markdown, each.picture, each.link, each.action)
        for each in findings_of(subject, settings)
    ]
    return Result(describe(subject), reading=assurance(subject), method=[METHOD], cards=cards)
