"""Which of many groups wins."""

from dataclasses import replace

from ..analysis.both_ways import BothWays
from ..analysis.standings import Standings, clear_wins, standings_of
from ..analysis.subject import Subject
from ..charts.designs import adjusted_ranks, survival_of
from ..charts.figures import Figure
from ..wording.batches import say_confounded, say_lone, say_scatter
from ..wording.effects import named
from ..wording.sizes import in_brackets, times
from ..wording.text import plain, sentences
from .finding import Finding, Inquiry, status_of
from .open_columns import say_omitted, say_rankings, say_same

_MOST_DRAWN = 6


def find(inquiry: Inquiry) -> Finding:
    subject, loaded = inquiry.subject, inquiry.loaded
    found = standings_of(subject, inquiry.given.factors)
    ranking, fixed = found.without.observed, found.without.deciding
    order, wins = found.without.order, clear_wins(found) if found.stands else []
    if fixed:  # These go by the groups' labels in the file, as the hazard ratios do.
        labels = {loaded.named(label): label for label in fixed.order}
        order, wins = [labels[n] for n in order], [(labels[a], labels[b]) for a, b in wins]
    pvalue = (fixed or ranking).pvalue
    numbers: dict[str, object] = {
        "pvalue": pvalue,
        "clear_wins": wins,
        "order": order,
        "batches": ranking.batches,
        "depends_on": [] if found.stands else list(found.columns),
        "horizon": ranking.horizon,
        "mean_lives": {name: mean.estimate for name, mean in ranking.means.items()},
        "widest_gap": ranking.widest_gap,
        "confounded": ranking.confounded,
    }
    if adjusted := fixed or found.held.deciding:
        numbers |= {
            "against": adjusted.order[-1],
            "hazard_ratios": adjusted.hazard_ratios,
            "held_fixed": adjusted.adjusted_for,
        }

    def draw() -> Figure:
        if fixed:
            return adjusted_ranks(fixed, loaded.named, _MOST_DRAWN)
        drawn = survival_of(subject, [*ranking.means, *ranking.left_out], most_named=3)
        return replace(drawn, boxes=())

    return Finding(
        status_of(found.stands and found.without.differ, pvalue < 1 - inquiry.strict),
        sentences(say_standings(subject, found), say_omitted(found.held)),
        draw,
        inquiry.link("two_designs", "groups"),
        numbers,
        rests_on=() if found.stands else found.columns,
    )


def say_standings(subject: Subject, found: BothWays[Standings]) -> str:
    """Give the ranking that stands, or else both."""
    standings = found.without
    everyone, observed = standings.loaded.everyone, standings.observed
    if observed.confounded:
        return say_confounded(everyone, standings.loaded.dataset.design)
    if not found.stands:
        said = say_rankings(found)
    else:
        said = sentences(
            _say_headline(subject, found),
            _say_ratio(subject, standings) if standings.deciding else _say_gap(subject, standings),
            f"{say_same(found.columns)}." if found.columns else "",
        )
    scatter = say_scatter(everyone, observed.batches, subject.level)
    return sentences(said, say_lone(everyone, observed.lone), scatter)


def _say_headline(subject: Subject, found: BothWays[Standings]) -> str:
    order, count = found.without.order, len(found.without.loaded.groups)
    if not found.without.differ:
        opening = "All else equal, the" if found.without.deciding else "The"
        return f"**{opening} data cannot tell the {count} groups apart.**"
    best, worst = plain(order[0]), plain(order[-1])
    beaten = sum(better == order[0] for better, _ in clear_wins(found))
    if not beaten:
        return (
            f"**The {count} groups differ, but none is clearly the best.** {best} ranks first, and "
            f"{worst} last."
        )
    others = "all the others" if beaten == count - 1 else f"{beaten} of the other {count - 1}"
    wins = (
        "is clearly faster" if subject.words.sooner_is_better else f"clearly {subject.words.wins}"
    )
    return f"**{best} ranks first, and {worst} last.** {best} {wins} than {others}."


def _say_gap(subject: Subject, standings: Standings) -> str:
    """Give the widest gap in mean life."""
    ranking, terms, life = standings.observed, subject.terms, subject.words.life
    order, gap = list(ranking.means), ranking.widest_gap
    assert gap is not None
    if {order[0], order[-1]} & set(ranking.lone):
        return ""
    if ranking.differ and gap.lower <= 0:
        return ""  # The clear gaps are between other groups.
    if ranking.differ:
        return (
            f"Up to {terms.when(ranking.horizon)}, the mean {life} of {plain(order[0])} exceeds "
            f"that of {plain(order[-1])} by {terms.amount(gap.estimate)}{in_brackets(gap)}."
        )
    return (
        f"Up to {terms.when(ranking.horizon)}, the best and the worst mean {life} differ by at "
        f"most {terms.amount(gap.upper)}."
    )


def _say_ratio(subject: Subject, standings: Standings) -> str:
    """Give the widest ratio of hazards, with the other factors held fixed."""
    found, order = standings.deciding, standings.order
    assert found is not None
    ratio = found.hazard_ratios[found.order[0]]
    ratio = ratio.inverted() if subject.words.sooner_is_better else ratio
    size = times(ratio, f"that of {plain(order[-1])}", named=False)
    held = f"That is with {named(found.adjusted_for, 3)} held fixed"
    if (leader := replace(standings, adjusted=None).claim) not in (None, standings.claim):
        held += f"; without that, {plain(leader)} seems best"
    return f"The {subject.words.failure} rate of {plain(order[0])} is {size}. {held}."
