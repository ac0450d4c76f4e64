"""The failure mode that takes the most units, and how the leading modes age."""

from contextlib import suppress

from ..analysis.data_subject import DataSubject
from ..charts.modes import incidence
from ..checks import CannotTell
from ..estimation.limits import Interval
from ..inference.groups.competing_risks import cumulative_incidence, incidence_limits
from ..wording.sizes import in_brackets
from ..wording.text import counted, listed, num, plain, sentences
from .aging import firm_trend, say_trends
from .finding import Finding, Inquiry

_MOST_TESTED = 3


def percent_taken(source: DataSubject, age: float) -> dict[str, Interval]:
    """Return the percentage of all units that each mode has taken by an age."""
    shares = source.remember(cumulative_incidence, source.sample, age)
    limits = source.remember(incidence_limits, source.sample, age, level=source.level)
    return {
        mode: Interval(*(100 * float(each) for each in (share, *limits[mode])), level=source.level)
        for mode, share in shares.items()
    }


def find(inquiry: Inquiry) -> Finding:
    source, words = inquiry.everyone, inquiry.subject.words
    modes = source.each_mode
    top, leading, end = modes[0], modes[:_MOST_TESTED], source.sample.informed_range[1]
    tied = [
        f"“{plain(each.label)}”" for each in modes if each.sample.failures == top.sample.failures
    ]
    headline = f"The commonest mode is {tied[0]}"
    headline = f"The commonest modes are {listed(tied[:4])}" if tied[1:] else headline
    numbers: dict[str, object] = {"failures": {each.label: each.sample.failures for each in modes}}
    lost = ""
    with suppress(CannotTell):
        taken = percent_taken(source, end)[top.label]
        lost = (
            f"By {source.terms.when(end)}, {'it' if not tied[1:] else tied[0]} takes "
            f"{num(taken.estimate)}% of all {words.many}{in_brackets(taken)}."
        )
        numbers |= {"age": end, "percent_taken": taken}
    # Units that differ flatten every mode's hazard, so then no trend is claimed.
    trends = {
        each.label: each.evidence().trend
        for each in leading
        if not inquiry.units_differ and firm_trend(inquiry, each, len(leading))
    }
    return Finding(
        "found" if trends else "measured",
        sentences(
            f"**{headline}**, with {top.sample.failures:,} of the "
            f"{counted(source.sample.failures, words.failure)}{' each' if len(tied) > 1 else ''}.",
            lost,
            f"With {words.age}, the risk {say_trends(trends)}." if trends else "",
        ),
        lambda: incidence(source, leading),
        inquiry.link_to_all("start", "modes"),
        numbers | {"trends": trends},
    )
