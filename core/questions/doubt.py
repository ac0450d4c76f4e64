"""The largest doubt about the data: in how they were read, or in how little they hold."""

from collections.abc import Iterator
from contextlib import suppress

from ..analysis.loaded import UPLOAD, LoadedData
from ..analysis.pass_or_fail import is_pass_or_fail
from ..analysis.repairs import Fleet
from ..analysis.roles import ask_if_known
from ..charts.figures import Drawing
from ..charts.paths import paths_figure
from ..checks import CannotTell
from ..reading.choices import Assumption, Concern, Reading
from ..wording.text import counted, message, percent, plain
from . import stress
from .finding import Finding, Inquiry
from .verdicts import late_entry

_FEW_FAILURES, _MANY_LEFT, _MANY_ROWS = 20, 0.2, 0.02
_TOSS_UP = 0.8


def is_grave(loaded: LoadedData) -> bool:
    """Whether every finding may rest on a misreading."""
    reading = loaded.reading
    return bool(_concerns(reading)) or any(each.doubt > _TOSS_UP for each in reading.assumptions)


def _concerns(reading: Reading) -> list[str]:
    """Without those that the findings allow for: other columns, and the way of rounding."""
    return [
        each.text
        for each in reading.concerns
        if not each.factors and not any("recorded" in way for way in each.answers.values())
    ]


def find(inquiry: Inquiry) -> Finding | None:
    loaded, doubt = inquiry.loaded, next(_doubts(inquiry), None)
    if doubt is None:
        return None
    question = None
    if isinstance(doubt, Concern):
        question, column = doubt, next(iter(loaded.reading.telltales))
        doubt = (
            f"**{plain(column)} may be made from the outcome**: "
            f"{loaded.reading.telltales[column]}. So it is not taken for a cause. "
            f"{message(question.text)}"
        )
    unsaid, more = len(loaded.reading.assumptions), ""
    if isinstance(doubt, Assumption):
        doubt = f"**We had to assume this:** {message(doubt.text)} Change it if that is wrong."
        unsaid, more = unsaid - 1, "more "
    if unsaid:
        doubt = f"{doubt} Check {counted(unsaid, f'{more}assumption')} too."
    link = inquiry.link_to_all("start", "data")
    if loaded.name == UPLOAD:
        link = inquiry.link("your_data", "")
    return Finding("doubt", doubt, lambda: _picture(loaded), link, question=question)


def _picture(loaded: LoadedData) -> Drawing | None:
    from ..charts.histories import histories  # These two load Altair.
    from ..charts.lives import some_lives

    if loaded.dataset.exposures:
        return None
    if paths := loaded.reading.paths:
        return paths_figure(paths, loaded.dataset.unit)
    if loaded.first_failures:
        return histories(loaded.dataset.unit, loaded.fleet("all"), 8)
    return some_lives(loaded, small=True)


def _doubts(inquiry: Inquiry) -> Iterator[str | Assumption | Concern]:
    """The largest first."""
    loaded, source, words = inquiry.loaded, inquiry.everyone, inquiry.subject.words
    reading, sample = loaded.reading, source.sample
    yield from (f"**Check how the file was read.** {message(text)}" for text in _concerns(reading))
    yield from (each for each in reading.assumptions if each.doubt > _TOSS_UP)
    if inquiry.given.factors is None:
        yield from (ask_if_known(reading, column) for column in reading.telltales)
    if (lost := reading.rows_lost) > _MANY_ROWS * sample.time.size:
        yield (
            f"**{counted(lost, 'row')} had no time or a bad cell**, and could not be used. If such "
            f"{words.many} differ from the rest, the findings are biased."
        )
    if at_once := int(sample.count[sample.event & (sample.time == 0)].sum()):
        yield (
            f"**{words.count(at_once)} {words.failed} at time 0.** No distribution allows exactly "
            "that, so less can be said. If the times are rounded, say how; if not, take those "
            "apart from the rest."
        )
    yield from (each for each in reading.assumptions if each.grave)
    if is_pass_or_fail(loaded) or loaded.dataset.exposures:
        return  # The rest are doubts about times, of which these data have one or none.
    if step := reading.doubtful_step:
        yield (
            f"**The times are rounded to steps of {source.terms.amount(step)}**, and it is not "
            f"known "
            "which way. Saying so would narrow the limits."
        )
    fleet = Fleet(loaded.fleet("all"), "all") if loaded.first_failures else None
    if fleet:
        yield from (f"**The end of each watch is not known.** {each}" for each in fleet.cautions)
    elif loaded.stresses:
        yield from _of_stress(inquiry)
    if late := late_entry(source):
        yield f"**Some {words.many} were first watched late.** {late}"
    seen = fleet.repairs.time.size if fleet else sample.failures
    if seen < _FEW_FAILURES:
        yield (
            f"**With {'only ' if seen else ''}{counted(seen, words.failure)}, the limits are "
            f"wide.** "
            f"Only a large effect could show. More {words.many}, or a longer study, would help."
        )
    yield from reading.assumptions
    if fleet:
        end = source.terms.when(fleet.repairs.end.max())
        yield f"**The data end at {end}.** Later ages may differ."
    elif (left := float(source.survival_curve.survival(sample.last_time))) > _MANY_LEFT:
        yield (
            f"**The data end at {source.terms.when(sample.last_time)}**, with {percent(left)} "
            f"{words.lasting}. They say nothing of what comes later."
        )
    elif inquiry.units_differ:
        yield (
            "**A difference need not be a cause.** Unless units were assigned at random, another "
            "factor may explain the difference."
        )


def _of_stress(inquiry: Inquiry) -> Iterator[str]:
    with suppress(CannotTell):
        chosen = stress.relation_of(inquiry)
        if faults := chosen.doubts(inquiry.subject.level):
            yield f"**The model of stress is in doubt.** {faults[-1]}"
        yield (
            "**At a stress below those tested, life is an extrapolation.** It holds only if the "
            f"relation does there, and the {inquiry.subject.words.many} fail in the same way."
        )
