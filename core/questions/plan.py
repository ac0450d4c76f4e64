"""Which questions a data set is asked, and in what order the answers are told.

The kind of data fixes the questions before any is answered. The main question is tested at the
usual level, so that it agrees with its own view. The others share half as much chance of error.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ..analysis.data_subject import group_of
from ..analysis.estimators import SPLINE
from ..analysis.pass_or_fail import is_pass_or_fail
from ..analysis.repairs import comparable_fleets
from ..analysis.roles import UNUSED, ask_if_known, column_roles
from ..analysis.subject import Subject
from ..checks import CannotTell
from ..inference.factors.findings import BEND_SHARE
from ..wording.batches import NOT_ALLOWED_FOR
from ..wording.effects import named
from ..wording.interactions import say_average
from ..wording.text import message, percent, plain, sentences
from . import (
    aging,
    doubt,
    factors,
    groups,
    interaction,
    laws,
    life,
    modes,
    rates,
    repairs,
    replacement,
    stress,
)
from .finding import Finding, Given, Inquiry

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
    """The end of "The data cannot tell ...". If it is empty, a refusal is not shown."""
    weight: float = 1.0
    """Its part in the chance of error that the other questions share."""
    allows_for_batches: bool = True


_GROUPS = Question("groups", groups.find, "See the comparison", about="which lasts longer")
_STRESS = Question("stress", stress.find, "See life against stress", about="how stress acts")
_FACTORS = Question("factors", factors.find, "See what matters")
_INTERACTION = Question("interaction", interaction.find, "See what matters", weight=2.0)
_LIFE = Question("life", life.find, "See the lives", tested=False, about="how long it lasts")
_AGING = Question("aging", aging.find, "See how it ages", about="how it ages")
_MODES = Question("modes", modes.find, "See the modes", allows_for_batches=False)
_POPULATIONS = Question(
    "populations", laws.find_populations, "See the two populations", allows_for_batches=False
)
_LAW = Question("law", laws.find_law, "See the fits", allows_for_batches=False)
_REPLACE = Question(
    "replacement", replacement.find, "See the costs", tested=False, allows_for_batches=False
)
_TREND = Question(
    "trend",
    repairs.find_trend,
    "See the repairs",
    about="the trend in repairs",
    allows_for_batches=False,
)
_RATE = Question(
    "repairs", repairs.find_rate, "See the histories", tested=False, allows_for_batches=False
)
_FLEETS = Question("fleets", repairs.find_fleet, "See the fleets")
_UNITS = Question("units", repairs.find_units, "See each unit", allows_for_batches=False)
_RATES = Question("rates", rates.find_ratio, "See the data", allows_for_batches=False)
_COUNTED = Question("rate", rates.find_rate, "See the data", allows_for_batches=False)
_DOUBT = Question("doubt", doubt.find, "Check the data", tested=False)


def questions_for(subject: Subject) -> list[Question]:
    """Return the questions for a subject, the most important first."""
    loaded = subject.loaded
    if loaded is None or subject.data is None:
        return [_LIFE, _AGING, _REPLACE]
    if loaded.dataset.exposures:
        return [_RATES, _COUNTED, _DOUBT] if len(loaded.groups) > 1 else [_COUNTED, _DOUBT]
    if loaded.first_failures:
        questions = [_TREND, _RATE]
        if len(comparable_fleets(loaded)) > 1:
            questions.insert(0, _FLEETS)
        if loaded.fleet("all").size > 1:
            questions += [_UNITS, _LIFE]
        return [*questions, _DOUBT]
    if is_pass_or_fail(loaded):
        return [_STRESS, _DOUBT]
    questions = [_FACTORS] if loaded.other_factors else []
    if loaded.stresses:
        questions.insert(0, _STRESS)
    if len(loaded.groups) > 1 and (loaded.design or not loaded.stresses):
        questions.insert(0 if loaded.design else len(questions), _GROUPS)
    if len(loaded.other_factors) + len(loaded.stresses) + bool(loaded.design) > 1 and (
        loaded.design or loaded.other_factors
    ):
        questions.append(_INTERACTION)
    # Unless the stresses make the groups, no group has a life of its own to give.
    if loaded.dataset.stresses or not loaded.stresses:
        questions.append(_LIFE)
    questions += [_AGING, _MODES if len(subject.data.modes) > 1 else _POPULATIONS, _LAW]
    if loaded.dataset.repairs:
        questions.append(_TREND)
    return [*questions, _REPLACE, _DOUBT]


def whole_of(subject: Subject) -> Subject:
    """All of its data set, whatever part and estimate the sidebar has."""
    if subject.loaded is None:
        return subject
    usual = replace(subject, estimator=SPLINE, until=None, simultaneous=False, ages=None)
    return group_of(replace(usual, caution=""), subject.loaded, "all")


def findings_of(
    subject: Subject, given: Given, progress: Callable[[float], object] = lambda share: None
) -> list[Finding]:
    """Answer a subject's questions. `progress` is told the share that is done."""
    whole = whole_of(subject)
    asked, found = questions_for(whole), list[Finding]()
    main, *others = (each for each in asked if each.tested)
    # The main question on factors also looks for a bend, and that comes out of the others' share.
    shared = _OTHERS_SHARE - (BEND_SHARE if main is _FACTORS else 0)
    weights = sum(each.weight for each in others) or 1
    for done, question in enumerate(asked):
        progress(done / len(asked))
        share = 1 if question is main else min(shared * question.weight / weights, shared)
        # Groups whose verdict waits on batches or on a question may differ, and so are kept apart.
        so_far = frozenset(
            each.topic
            for each in found
            if each.status in ("found", "hint")
            or each.results.get("confounded")
            or each.results.get("depends_on")
        )
        inquiry = Inquiry(whole, given, 1 - share * (1 - whole.level), so_far)
        if finding := _answer(question, inquiry):
            if whole.loaded and whole.loaded.batches_may_differ and not question.allows_for_batches:
                finding = replace(finding, sentence=sentences(finding.sentence, NOT_ALLOWED_FOR))
            found.append(
                replace(finding, topic=question.topic, action=finding.action or question.action)
            )
    found = _with_interaction(found, whole)
    found = _in_order(found, main.topic, grave=bool(whole.loaded and doubt.is_grave(whole.loaded)))
    return _with_one_question(found, whole)


def _with_one_question(found: list[Finding], subject: Subject) -> list[Finding]:
    """Let the first finding that rests on an unconfirmed column ask about it."""
    place = next((at for at, each in enumerate(found) if each.rests_on), None)
    if place is None or subject.loaded is None:
        return found
    asking = found[place]
    question = ask_if_known(subject.loaded.reading, asking.rests_on[0])
    sentence = sentences(asking.sentence, message(question.text))
    return [
        *found[:place],
        replace(asking, sentence=sentence, question=question),
        *found[place + 1 :],
    ]


def _answer(question: Question, inquiry: Inquiry) -> Finding | None:
    try:
        return question.ask(inquiry)
    except CannotTell as error:
        if not question.about:
            return None
        said = f"**The data cannot tell {question.about}.** {message(error)}"
        return Finding("open", said, None, inquiry.link_to_all("start", "summary"))


def _with_interaction(found: list[Finding], subject: Subject) -> list[Finding]:
    """Lead with a firm interaction, and mark the verdict that averages over it."""
    firm = [each for each in found if (each.topic, each.status) == ("interaction", "found")]
    if not firm or subject.loaded is None:
        return found
    averaged = "groups" if firm[0].results["design"] == subject.loaded.design else "factors"
    remark = say_average(str(firm[0].results["factor"]))
    return firm + [
        replace(each, sentence=sentences(each.sentence, remark)) if each.topic == averaged else each
        for each in found
        if each is not firm[0]
    ]


def _in_order(found: list[Finding], main: str, *, grave: bool) -> list[Finding]:
    """The main question keeps its place whatever its answer, and the doubt is never cut."""
    ranked = sorted(found, key=lambda each: 0 if each.topic == main else _RANKS[each.status])
    doubts = [each for each in ranked if each.status == "doubt"]
    rest = [each for each in ranked if each.status != "doubt"][: MOST - len(doubts)]
    return [*doubts, *rest] if grave else [*rest, *doubts]


def describe(subject: Subject) -> str:
    """What the findings are of, in Markdown."""
    loaded = subject.loaded
    if loaded is None:
        return f"{plain(subject.label)}."
    seen = loaded.counts
    if len(loaded.groups) > 1:
        seen += f", in {len(loaded.groups)} groups"
    return sentences(f"{plain(loaded.label)}: {seen}.", message(loaded.reading.rows_chosen))


def say_left_out(subject: Subject) -> str:
    """Name the columns of a file that no finding allows for."""
    if subject.loaded is None or not subject.loaded.reading.columns:
        return ""
    not_picked = subject.loaded.not_picked
    names = [
        each.name
        for each in column_roles(subject.loaded.reading, not_picked)
        if each.role in (UNUSED, "later") or (each.name in not_picked and each.role == "known")
    ]
    return f"No model uses {named(names, 12)}." if names else ""


def assurance(subject: Subject) -> str:
    if subject.loaded is None:
        return "These follow from the distribution itself, so they have no limits."
    chance = min((1 + _OTHERS_SHARE) * (1 - subject.level), 1)
    return (
        f"Brackets and shading are {subject.confidence} limits. On data with nothing in them, the "
        f"chance of any false finding is about {percent(chance)} or less."
    )


def method(level: float) -> str:
    return (
        "The kind of data fixes the questions before any is answered. The main question is tested "
        f"at {percent(1 - level)}. The others share a further "
        f"{percent(_OTHERS_SHARE * (1 - level))}. "
        "A hint passes the usual level, but not its stricter one. Where groups or factors are "
        "found to differ, later questions hold them fixed."
    )
