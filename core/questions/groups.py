"""Which design wins: of two, or of many."""

from collections.abc import Sequence
from dataclasses import replace

from ..analysis.data_subject import groups_of
from ..analysis.pair import Pair, Standings, Verdict, standings_of, verdict_of
from ..analysis.subject import Subject
from ..charts import figures, survival
from ..charts.designs import adjusted_ranks, standardised, survival_of
from ..charts.figures import Figure
from ..estimation.limits import Interval, Ratio
from ..inference.groups.comparison import Comparison
from ..inference.groups.many_groups import GroupRanking
from ..wording.batches import say_confounded, say_lone, say_scatter
from ..wording.effects import named
from ..wording.sizes import (
    between,
    contradicts,
    in_brackets,
    longer_by,
    quote_test,
    times,
    to_settle,
)
from ..wording.text import num, plain, sentences
from . import verdicts
from .finding import Finding, Inquiry, status_of

_MOST_DRAWN = 6


def find(inquiry: Inquiry) -> Finding:
    if len(inquiry.loaded.groups) == 2:
        return _of_two(inquiry)
    standings = standings_of(inquiry.subject, inquiry.given.factors)
    finding = (
        _all_else_equal(inquiry, standings) if standings.deciding else _of_many(inquiry, standings)
    )
    return replace(finding, sentence=sentences(finding.sentence, _say_omitted(standings)))


def _of_two(inquiry: Inquiry) -> Finding:
    subject, (first, second) = inquiry.subject, groups_of(inquiry.subject)
    pair = Pair((first, second))
    verdict = verdict_of(pair, inquiry.given.factors)
    winner, fixed = verdict.winner, verdict.deciding
    numbers = {
        "groups": pair.labels,
        "winner": None if winner is None else pair.labels[winner],
        "crossing": verdict.crossing,
        "pvalue": verdict.pvalue,
        "hazard_ratio": verdict.hazard_ratio(),
        "mean_life_difference": verdict.gap(),
        "horizon": verdict.horizon,
        "held_fixed": fixed.adjusted_for if fixed else [],
        "batches": verdict.observed.batches,
        "confounded": verdict.observed.confounded,
    }

    def draw() -> Figure:
        if fixed:
            return standardised(pair, fixed)
        drawn = zip(pair.sources, pair.labels, figures.SIDES, strict=True)
        return survival.data_figure(subject, list(drawn))

    firm = verdict.crossing or verdict.pvalue < 1 - inquiry.strict
    everyone = inquiry.loaded.everyone
    said = sentences(
        _say_two(subject, pair, verdict),
        _say_factors(pair, verdict),
        say_scatter(everyone, verdict.observed.batches, subject.level),
    )
    if verdict.observed.confounded:
        said = say_confounded(everyone, inquiry.loaded.dataset.design)
    return Finding(
        status_of(winner is not None or verdict.crossing, firm),
        said,
        draw,
        inquiry.link("two_designs", "verdict"),
        numbers,
    )


def _say_two(subject: Subject, pair: Pair, verdict: Verdict) -> str:
    if verdict.crossing:
        return _say_crossing(subject, verdict.observed, pair.labels)
    side = verdict.winner or 0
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
        f"**{names[0]} {words.outlasts} than {names[1]}{slight}.**",
        f"Its {words.failure} rate is {times(ratio, 'as high', named=False)}." if ratio else "",
        f"Up to {subject.terms.when(horizon)}, its mean {words.life} is "
        f"{longer_by(subject.terms, gap.estimate)}{in_brackets(gap)}."
        if gap and gap.lower > 0
        else "",
    )


def _say_open(
    subject: Subject, names: list[str], ratio: Ratio | None, observed: Comparison | None
) -> str:
    words = subject.words
    headline = f"**The data cannot tell whether {names[0]} or {names[1]} {words.outlasts}.**"
    if ratio is None:
        return sentences(headline, *(observed.caveats[:1] if observed else ()))
    if ratio.slight and not (observed and observed.ages_faster is not None):
        headline, observed = f"**{names[0]} and {names[1]} are about alike.**", None
    return sentences(
        headline,
        f"The first's {words.failure} rate is {between(ratio)} times the second's.",
        to_settle(observed.failures_to_settle, "gap", words.failure) if observed else "",
    )


def _say_crossing(subject: Subject, observed: Comparison, labels: list[str]) -> str:
    leads = [
        f"{plain(labels[lead.leader])} leads from {num(lead.start)} to "
        f"{subject.terms.amount(lead.end)}"
        for lead in observed.leads[:3]
    ]
    return f"**The curves cross, so neither is better throughout.** {'; '.join(leads)}."


def _say_factors(pair: Pair, verdict: Verdict) -> str:
    """Say what is held fixed, and what could not be."""
    held = ""
    if fixed := verdict.deciding:
        held, seen = (
            f"That is with {named(fixed.adjusted_for, 3)} held fixed",
            verdict.observed.winner,
        )
        if seen is not None and seen != verdict.winner:
            held += f"; without that, {plain(pair.labels[seen])} seems better"
        held += "."
    return sentences(held, _say_omitted(verdict))


def _say_omitted(result: Verdict | Standings) -> str:
    """Say what could not be held fixed."""
    if result.refusal:
        return f"This does not allow for the other factors. {result.refusal}"
    if result.adjusted and result.adjusted.omitted:
        omitted = named(list(result.adjusted.omitted), 3)
        return f"The groups also differ in {omitted}, which could not be allowed for."
    return ""


def say_ranks(subject: Subject, order: Sequence[str], beaten: int, count: int) -> str:
    """Name the best and the worst of groups that differ. The best clearly beats `beaten` others."""
    best, worst, outlasts = plain(order[0]), plain(order[-1]), subject.words.outlasts
    if not beaten:
        return (
            f"**The {count} groups differ, but none is clearly the best.** {best} ranks first, and "
            f"{worst} last."
        )
    others = "all the others" if beaten == count - 1 else f"{beaten} of the other {count - 1}"
    return f"**{best} ranks first, and {worst} last.** {best} clearly {outlasts} than {others}."


def say_observed(subject: Subject, ranking: GroupRanking) -> str:
    """Give the ranking by mean life."""
    loaded, terms, life = subject.loaded, subject.terms, subject.words.life
    assert loaded is not None
    if ranking.confounded:
        return say_confounded(loaded.everyone, loaded.dataset.design)
    order, gap, count = list(ranking.means), ranking.widest_gap, len(loaded.groups)
    assert gap is not None
    if {order[0], order[-1]} & set(ranking.lone):
        said = f"**The data cannot tell the {count} groups apart.**"
        if ranking.differ:
            said = say_ranks(subject, order, len(ranking.outlasts(order[0])), count)
    elif ranking.differ:
        said = sentences(
            say_ranks(subject, order, len(ranking.outlasts(order[0])), count),
            f"Up to {terms.when(ranking.horizon)}, the mean {life} of {plain(order[0])} exceeds "
            f"that of {plain(order[-1])} by {terms.amount(gap.estimate)}{in_brackets(gap)}.",
        )
    else:
        said = (
            f"**The data cannot tell the {count} groups apart.** Up to "
            f"{terms.when(ranking.horizon)}, the first and the last in mean {life} differ by at "
            f"most {terms.amount(gap.upper)}."
        )
    scatter = say_scatter(loaded.everyone, ranking.batches, subject.level)
    return sentences(said, say_lone(loaded.everyone, ranking.lone), scatter)


def say_adjusted(subject: Subject, standings: Standings) -> str:
    """Give the ranking with the other factors held fixed."""
    loaded, found, observed = subject.loaded, standings.deciding, standings.observed
    assert loaded is not None
    assert found is not None
    order = [loaded.named(label) for label in found.order]
    headline = f"**All else equal, the data cannot tell the {len(order)} groups apart.**"
    if found.differ:
        headline = say_ranks(subject, order, len(found.outlasts(found.order[0])), len(order))
    size = times(found.hazard_ratios[found.order[0]], f"that of {plain(order[-1])}", named=False)
    held, leader = (
        f"That is with {named(found.adjusted_for, 3)} held fixed",
        next(iter(observed.means)),
    )
    if observed.differ and not (found.differ and leader == order[0]):
        held += f"; without that, {plain(leader)} seems best"
    return sentences(
        headline,
        f"The {subject.words.failure} rate of {plain(order[0])} is {size}.",
        f"{held}.",
        say_lone(loaded.everyone, observed.lone),
        say_scatter(loaded.everyone, observed.batches, subject.level),
    )


def _of_many(inquiry: Inquiry, standings: Standings) -> Finding:
    subject, ranking = inquiry.subject, standings.observed
    ranked = [*ranking.means, *ranking.left_out]
    return Finding(
        status_of(ranking.differ, ranking.pvalue < 1 - inquiry.strict),
        say_observed(subject, ranking),
        lambda: replace(survival_of(subject, ranked, most_named=3), boxes=()),
        inquiry.link("two_designs", "groups"),
        {
            "pvalue": ranking.pvalue,
            "horizon": ranking.horizon,
            "mean_lives": {name: mean.estimate for name, mean in ranking.means.items()},
            "widest_gap": ranking.widest_gap,
            "clear_wins": [[each.longer, each.shorter] for each in ranking.gaps if each.real],
            "order": list(ranking.means),
            "batches": ranking.batches,
            "confounded": ranking.confounded,
        },
    )


def _all_else_equal(inquiry: Inquiry, standings: Standings) -> Finding:
    found = standings.deciding
    assert found is not None
    return Finding(
        status_of(found.differ, found.pvalue < 1 - inquiry.strict),
        say_adjusted(inquiry.subject, standings),
        lambda: adjusted_ranks(found, inquiry.loaded.named, _MOST_DRAWN),
        inquiry.link("two_designs", "groups"),
        {
            "pvalue": found.pvalue,
            "against": found.order[-1],
            "hazard_ratios": found.hazard_ratios,
            "held_fixed": found.adjusted_for,
            "clear_wins": [[a, b] for a in found.order for b in found.outlasts(a)],
            "order": found.order,
            "batches": standings.observed.batches,
        },
    )
