"""Which of two designs wins."""

from ..analysis.data_subject import groups_of
from ..analysis.pair import Pair, Verdict, verdict_of
from ..analysis.subject import Subject
from ..charts import figures, survival
from ..charts.designs import standardised
from ..charts.figures import Figure
from ..estimation.limits import Interval, Ratio
from ..inference.groups.comparison import Comparison
from ..wording.batches import say_confounded, say_scatter
from ..wording.effects import named
from ..wording.sizes import (
    between,
    contradicts,
    in_brackets,
    longer_by,
    quote_test,
    size_of,
    times,
    to_settle,
)
from ..wording.text import num, plain, sentences
from . import ranks, verdicts
from .finding import Finding, Inquiry, status_of
from .open_columns import ratios_both_ways, say_also_held, say_omitted, say_verdicts


def find(inquiry: Inquiry) -> Finding:
    if len(inquiry.loaded.groups) == 2:
        return _of_two(inquiry)
    return ranks.find(inquiry)


def _of_two(inquiry: Inquiry) -> Finding:
    subject, (first, second) = inquiry.subject, groups_of(inquiry.subject)
    pair = Pair((first, second))
    found = verdict_of(pair, inquiry.given.factors)
    verdict, fixed = found.without, found.without.deciding
    winner = verdict.winner if found.stands else None
    numbers: dict[str, object] = {
        "groups": pair.labels,
        "winner": None if winner is None else pair.labels[subject.words.better(winner)],
        "crossing": verdict.crossing and found.stands,
        "pvalue": verdict.pvalue,
        "hazard_ratio": verdict.hazard_ratio(),
        "mean_life_difference": verdict.gap(),
        "horizon": verdict.horizon,
        "held_fixed": fixed.adjusted_for if fixed else [],
        "batches": verdict.observed.batches,
        "confounded": verdict.observed.confounded,
        "depends_on": [] if found.stands else list(found.columns),
    }
    if found.columns:
        numbers["if_known"] = {
            "columns": found.columns,
            "hazard_ratio": found.held.hazard_ratio(),
            "pvalue": found.held.pvalue,
        }

    def draw() -> Figure:
        if not found.stands and (ratios := ratios_both_ways(pair, found)):
            return ratios
        if fixed:
            return standardised(pair, fixed)
        drawn = zip(pair.sources, pair.labels, figures.SIDES, strict=True)
        return survival.data_figure(subject, list(drawn))

    firm = verdict.crossing or verdict.pvalue < 1 - inquiry.strict
    everyone = inquiry.loaded.everyone
    if found.stands:
        answer = sentences(
            _say_two(subject, pair, verdict),
            _say_factors(pair, verdict),
            say_also_held(pair, found),
        )
    else:
        answer = say_verdicts(pair, found)
    said = sentences(
        answer,
        say_omitted(found.held),
        say_scatter(everyone, verdict.observed.batches, subject.level),
    )
    if verdict.observed.confounded:
        said = say_confounded(everyone, inquiry.loaded.dataset.design)
    return Finding(
        status_of(winner is not None or numbers["crossing"], firm),
        said,
        draw,
        inquiry.link("two_designs", "verdict"),
        numbers,
        rests_on=() if found.stands else found.columns,
    )


def _say_two(subject: Subject, pair: Pair, verdict: Verdict) -> str:
    if verdict.crossing:
        return _say_crossing(subject, verdict.observed, pair.labels)
    side = 0 if verdict.winner is None else subject.words.better(verdict.winner)
    names = [plain(pair.labels[side]), plain(pair.labels[1 - side])]
    ratio = verdict.hazard_ratio(side)
    if verdict.winner is None:
        said = _say_open(subject, names, ratio, None if verdict.deciding else verdict.observed)
    else:
        said = _say_winner(subject, names, ratio, verdict.gap(side), verdict.horizon)
    if verdict.observed.clearly_crossing:
        said = sentences(said, verdicts.CROSSING)
    if contradicts(ratio, verdict.pvalue) and not verdict.observed.unsettled:
        said = sentences(said, quote_test(ratio, "The test", verdict.pvalue))
    return said


def _say_winner(
    subject: Subject,
    names: list[str],
    ratio: Ratio | None,
    gap: Interval | None,
    horizon: float,
) -> str:
    words = subject.words
    slight = ", but only slightly" if ratio and ratio.slight else ""
    return sentences(
        f"**{names[0]} {words.wins} than {names[1]}{slight}.**",
        f"Its {words.failure} rate is {times(ratio, 'as high', named=False)}." if ratio else "",
        f"Up to {subject.terms.when(horizon)}, its mean {words.life} is "
        f"{longer_by(subject.terms, gap.estimate)}{in_brackets(size_of(gap))}."
        if gap and gap.lower * gap.upper > 0
        else "",
    )


def _say_open(
    subject: Subject, names: list[str], ratio: Ratio | None, observed: Comparison | None
) -> str:
    words = subject.words
    headline = f"**The data cannot tell whether {names[0]} or {names[1]} {words.wins}.**"
    if ratio is None:
        return sentences(headline, *(observed.caveats[:1] if observed else ()))
    if ratio.slight and not (observed and observed.ages_faster is not None):
        headline, observed = f"**{names[0]} and {names[1]} are about alike.**", None
    return sentences(
        headline,
        f"The {words.failure} rate of {names[0]} is {between(ratio)} times that of {names[1]}.",
        to_settle(observed.failures_to_settle, "gap", words.failure) if observed else "",
    )


def _say_crossing(subject: Subject, observed: Comparison, labels: list[str]) -> str:
    leads = [
        f"{plain(labels[subject.words.better(lead.leader)])} leads from {num(lead.start)} to "
        f"{subject.terms.amount(lead.end)}"
        for lead in observed.leads[:3]
    ]
    return f"**The curves cross, so neither is better throughout.** {'; '.join(leads)}."


def _say_factors(pair: Pair, verdict: Verdict) -> str:
    """Say what is held fixed."""
    held = ""
    if fixed := verdict.deciding:
        held, seen = (
            f"That is with {named(fixed.adjusted_for, 3)} held fixed",
            verdict.observed.winner,
        )
        if seen is not None and seen != verdict.winner:
            better = pair.labels[pair.sides[0].words.better(seen)]
            held += f"; without that, {plain(better)} seems better"
        held += "."
    return held
