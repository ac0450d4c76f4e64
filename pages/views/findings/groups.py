"""Which design wins: of two, or of many."""

from dataclasses import replace

import core
from pages.ui.analysis.subject import Subject
from pages.ui.charts import figures, survival
from pages.ui.charts.ranges import ranges
from pages.ui.pickers.factors import ChosenFactors, pick_factors
from pages.ui.pickers.pair import Pair
from pages.ui.wording.effects import named
from pages.ui.wording.sizes import (
    between,
    contradicts,
    in_brackets,
    longer_by,
    quote_test,
    times,
    to_settle,
)
from pages.ui.wording.text import message, num, plain, sentences
from pages.views.two_designs import adjusted, all_groups

from .factors import others_of
from .finding import Finding, Inquiry, status_of

_MOST_DRAWN = 6


def find(inquiry: Inquiry) -> Finding:
    if len(inquiry.loaded.groups) == 2:
        return _of_two(inquiry)
    caveat = ""
    if others_of(inquiry.loaded):
        try:
            chosen = pick_factors(inquiry.subject, inquiry.settings, offer=False)
            if adjusted_finding := _of_many_all_else_equal(inquiry, chosen):
                return adjusted_finding
            caveat = chosen.left_out
        except core.CannotTell as error:
            caveat = f"This does not allow for the other factors. {message(error)}"
    finding = _of_many(inquiry)
    return replace(finding, sentence=sentences(finding.sentence, caveat))


def _of_two(inquiry: Inquiry) -> Finding:
    subject, (first, second) = inquiry.subject, inquiry.subject.groups
    pair = Pair((first, second))
    observed, names = pair.comparison, [plain(label) for label in pair.labels]
    picture = survival.data_figure(
        subject, list(zip(pair.sources, pair.labels, figures.SIDES, strict=True))
    )
    winner, pvalue, ratio = observed.winner, observed.pvalue, observed.hazard_ratio
    gap: core.Interval | None = observed.difference
    horizon, (fixed, not_allowed_for) = observed.horizon, _with_factors(inquiry, pair)
    crossing = not fixed and observed.clearly_crossing
    if crossing:
        winner = None
    if fixed:
        winner = None if fixed.winner is None else int(fixed.winner == fixed.other)
        pvalue, ratio, horizon = fixed.pvalue, fixed.hazard_ratio.inverted(), fixed.horizon
        if winner is None and fixed.looser_ratio:
            ratio = ratio.agreed_with([fixed.looser_ratio.inverted()])
        gap, picture = _negated(fixed.difference), adjusted.standardised(pair, fixed)
    numbers = {
        "groups": pair.labels,
        "winner": None if winner is None else pair.labels[winner],
        "crossing": crossing,
        "pvalue": pvalue,
        "hazard_ratio": ratio,
        "mean_life_difference": gap,
        "horizon": horizon,
        "held_fixed": fixed.adjusted_for if fixed else [],
    }
    if winner:
        names, ratio, gap = names[::-1], ratio and ratio.inverted(), gap and _negated(gap)
    if crossing:
        said = _say_crossing(subject, observed, pair.labels)
    elif winner is None:
        said = _say_open(subject, names, ratio, None if fixed else observed)
    else:
        said = _say_winner(subject, names, ratio, gap, horizon)
    if fixed and observed.clearly_crossing:
        said = sentences(said, adjusted.CROSSING)
    if not (crossing or observed.unsettled) and contradicts(ratio, pvalue):
        said = sentences(said, quote_test(ratio, "The test", pvalue))
    return Finding(
        status_of(winner is not None or crossing, crossing or pvalue < 1 - inquiry.strict),
        sentences(said, _say_fixed(subject, pair, fixed, winner) if fixed else "", not_allowed_for),
        picture,
        inquiry.link("two_designs", "verdict"),
        numbers,
    )


def _with_factors(inquiry: Inquiry, pair: Pair) -> tuple[core.AdjustedComparison | None, str]:
    """Return the adjusted comparison if any other factor matters or is unbalanced.

    With it comes a sentence on what could not be allowed for.
    """
    try:
        found = adjusted.comparison_of(pair, inquiry.settings)
    except core.CannotTell as error:
        return None, f"This does not allow for the other factors. {message(error)}"
    if found is None:
        return None, ""
    omitted = ""
    if found.omitted:
        names = named(list(found.omitted), 3)
        omitted = f"The groups also differ in {names}, which could not be allowed for."
    return found if adjusted.decides(found, pair.comparison) else None, omitted


def _negated(gap: core.Interval) -> core.Interval:
    return core.Interval(-gap.estimate, -gap.upper, -gap.lower, level=gap.level)


def _say_winner(
    subject: Subject,
    names: list[str],
    ratio: core.Ratio | None,
    gap: core.Interval | None,
    horizon: float,
) -> str:
    words = subject.words
    slight = ", but only slightly" if ratio and ratio.slight else ""
    return sentences(
        f"**{names[0]} {words.outlasts} than {names[1]}{slight}.**",
        f"Its {words.failure} rate is {times(ratio, 'as high', named=False)}." if ratio else "",
        f"Up to {subject.when(horizon)}, its mean {words.life} is "
        f"{longer_by(subject, gap.estimate)}{in_brackets(gap)}."
        if gap and gap.lower > 0
        else "",
    )


def _say_open(
    subject: Subject, names: list[str], ratio: core.Ratio | None, observed: core.Comparison | None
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


def _say_crossing(subject: Subject, observed: core.Comparison, labels: list[str]) -> str:
    leads = [
        f"{plain(labels[lead.leader])} leads from {num(lead.start)} to {subject.amount(lead.end)}"
        for lead in observed.leads[:3]
    ]
    return f"**The curves cross, so neither is better throughout.** {'; '.join(leads)}."


def _say_fixed(
    subject: Subject, pair: Pair, fixed: core.AdjustedComparison, winner: int | None
) -> str:
    held, seen = f"That is with {named(fixed.adjusted_for, 3)} held fixed", pair.comparison.winner
    if seen is None or seen == winner:
        return f"{held}."
    return f"{held}; without that, {plain(pair.labels[seen])} seems better."


def _of_many(inquiry: Inquiry) -> Finding:
    subject, words = inquiry.subject, inquiry.subject.words
    ranking = all_groups.ranking_of(subject)
    best, *_, worst = ranking.means
    gap, count = ranking.widest_gap, len(inquiry.loaded.groups)
    assert gap is not None
    size = (
        f"Up to {subject.when(ranking.horizon)}, its mean {words.life} exceeds that of the last, "
        f"{plain(worst)}, by {subject.amount(gap.estimate)}{in_brackets(gap)}."
    )
    if not ranking.differ:
        said = (
            f"**The data cannot tell the {count} groups apart.** Up to "
            f"{subject.when(ranking.horizon)}, the first and the last in mean {words.life} differ "
            f"by at most {subject.amount(gap.upper)}."
        )
    elif beaten := len(ranking.outlasts(best)):
        others = "all the others" if beaten == count - 1 else f"{beaten} of the other {count - 1}"
        said = f"**{plain(best)} ranks first, and clearly beats {others}.** {size}"
    else:
        said = f"**The {count} groups differ, but none is clearly the best.**"
        said += f" {plain(best)} ranks first. {size}"
    picture = all_groups.survival_of(subject, [*ranking.means, *ranking.left_out], most_named=3)
    return Finding(
        status_of(ranking.differ, ranking.pvalue < 1 - inquiry.strict),
        said,
        replace(picture, boxes=()),
        inquiry.link("two_designs", "groups"),
        {
            "pvalue": ranking.pvalue,
            "horizon": ranking.horizon,
            "mean_lives": {name: mean.estimate for name, mean in ranking.means.items()},
            "widest_gap": gap,
            "clear_wins": [[each.longer, each.shorter] for each in ranking.gaps if each.real],
        },
    )


def _of_many_all_else_equal(inquiry: Inquiry, chosen: ChosenFactors) -> Finding | None:
    """By the regression, if some other factor matters in it."""
    subject, loaded, words = inquiry.subject, inquiry.loaded, inquiry.subject.words
    design, others = loaded.dataset.design, others_of(loaded)
    found = chosen.findings
    if not (design in found.hazards.levels and {*found.matter} & {*others}):
        return None
    levels, model = found.hazards.levels[design], found.hazards
    order = sorted(levels, key=lambda each: model.coefficients.get(f"{design}={each}", 0))
    against_worst = subject.remember(
        core.weigh_factors, loaded.everyone, model.factors, reference={design: order[-1]}
    ).hazards
    drawn = order[:-1][:_MOST_DRAWN]
    ratios = {each: against_worst.hazard_ratio(f"{design}={each}", subject.level) for each in drawn}
    test, (best, worst) = found.tested.test(design, corrected=True), (order[0], order[-1])
    differ, first = test.rejects(subject.level), plain(loaded.named(best))
    observed = all_groups.ranking_of(subject)
    leader = next(iter(observed.means))
    misleads = observed.differ and not (differ and leader == loaded.named(best))
    held = [name for name in model.factors if name != design]
    said = sentences(
        f"**All else equal, the groups differ, and {first} ranks first.**"
        if differ
        else f"**All else equal, the data cannot tell the {len(levels)} groups apart.**",
        f"The {words.failure} rate of {first} is "
        f"{times(ratios[best], f'that of the last, {plain(loaded.named(worst))}', named=False)}.",
        f"That is with {named(held, 3)} held fixed"
        f"{f'; without that, {plain(leader)} seems best' * misleads}.",
        chosen.left_out,
    )
    rows = [(loaded.named(each), ratio) for each, ratio in ratios.items()]
    return Finding(
        status_of(differ, test.rejects(inquiry.strict)),
        said,
        ranges(f"Against {loaded.named(worst)}", "Hazard ratio", rows, ratios=True),
        inquiry.link("factors", "effects"),
        {"pvalue": test.pvalue, "against": worst, "hazard_ratios": ratios, "held_fixed": held},
    )
