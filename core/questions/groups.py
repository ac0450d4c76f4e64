"""Which design wins: of two, or of many."""

from dataclasses import replace

from ..analysis.data_subject import groups_of
from ..analysis.factors import ChosenFactors
from ..analysis.pair import Pair, Verdict, ranking_of, verdict_of
from ..analysis.subject import Subject
from ..charts import figures, survival
from ..charts.designs import standardised, survival_of
from ..charts.figures import Figure
from ..charts.ranges import ranges
from ..checks import CannotTell
from ..estimation.limits import Interval, Ratio
from ..inference.factors.findings import weigh_factors
from ..inference.groups.comparison import Comparison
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
from ..wording.text import message, num, plain, sentences
from . import verdicts
from .finding import Finding, Inquiry, status_of

_MOST_DRAWN = 6


def find(inquiry: Inquiry) -> Finding:
    if len(inquiry.loaded.groups) == 2:
        return _of_two(inquiry)
    caveat = ""
    if inquiry.loaded.other_factors:
        try:
            chosen = inquiry.factors
            if adjusted_finding := _of_many_all_else_equal(inquiry, chosen):
                return adjusted_finding
            caveat = chosen.left_out
        except CannotTell as error:
            caveat = f"This does not allow for the other factors. {message(error)}"
    finding = _of_many(inquiry)
    return replace(finding, sentence=sentences(finding.sentence, caveat))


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
    }

    def draw() -> Figure:
        if fixed:
            return standardised(pair, fixed)
        drawn = zip(pair.sources, pair.labels, figures.SIDES, strict=True)
        return survival.data_figure(subject, list(drawn))

    firm = verdict.crossing or verdict.pvalue < 1 - inquiry.strict
    return Finding(
        status_of(winner is not None or verdict.crossing, firm),
        sentences(_say_two(subject, pair, verdict), _say_factors(pair, verdict)),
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
    if verdict.refusal:
        return f"This does not allow for the other factors. {verdict.refusal}"
    said = []
    if fixed := verdict.deciding:
        held, seen = named(fixed.adjusted_for, 3), verdict.observed.winner
        if seen is None or seen == verdict.winner:
            said.append(f"That is with {held} held fixed.")
        else:
            better = plain(pair.labels[seen])
            said.append(f"That is with {held} held fixed; without that, {better} seems better.")
    if verdict.adjusted and verdict.adjusted.omitted:
        omitted = named(list(verdict.adjusted.omitted), 3)
        said.append(f"The groups also differ in {omitted}, which could not be allowed for.")
    return sentences(*said)


def _of_many(inquiry: Inquiry) -> Finding:
    subject, words = inquiry.subject, inquiry.subject.words
    ranking = ranking_of(subject)
    best, *_, worst = ranking.means
    gap, count = ranking.widest_gap, len(inquiry.loaded.groups)
    assert gap is not None
    size = (
        f"Up to {subject.terms.when(ranking.horizon)}, its mean {words.life} exceeds that of the "
        f"last, "
        f"{plain(worst)}, by {subject.terms.amount(gap.estimate)}{in_brackets(gap)}."
    )
    if not ranking.differ:
        said = (
            f"**The data cannot tell the {count} groups apart.** Up to "
            f"{subject.terms.when(ranking.horizon)}, the first and the last in mean {words.life} "
            f"differ "
            f"by at most {subject.terms.amount(gap.upper)}."
        )
    elif beaten := len(ranking.outlasts(best)):
        others = "all the others" if beaten == count - 1 else f"{beaten} of the other {count - 1}"
        said = f"**{plain(best)} ranks first, and clearly beats {others}.** {size}"
    else:
        said = f"**The {count} groups differ, but none is clearly the best.**"
        said += f" {plain(best)} ranks first. {size}"
    ranked = [*ranking.means, *ranking.left_out]
    return Finding(
        status_of(ranking.differ, ranking.pvalue < 1 - inquiry.strict),
        said,
        lambda: replace(survival_of(subject, ranked, most_named=3), boxes=()),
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
    design, others = loaded.dataset.design, loaded.other_factors
    found = chosen.findings
    if not (design in found.hazards.levels and {*found.matter} & {*others}):
        return None
    levels, model = found.hazards.levels[design], found.hazards
    order = sorted(levels, key=lambda each: model.coefficients.get(f"{design}={each}", 0))
    against_worst = subject.remember(
        weigh_factors, loaded.everyone, model.factors, reference={design: order[-1]}
    ).hazards
    drawn = order[:-1][:_MOST_DRAWN]
    ratios = {each: against_worst.hazard_ratio(f"{design}={each}", subject.level) for each in drawn}
    test, (best, worst) = found.tested.test(design, corrected=True), (order[0], order[-1])
    differ, first = test.rejects(subject.level), plain(loaded.named(best))
    observed = ranking_of(subject)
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
        + (f"; without that, {plain(leader)} seems best." if misleads else "."),
        chosen.left_out,
    )
    rows = [(loaded.named(each), ratio) for each, ratio in ratios.items()]
    return Finding(
        status_of(differ, test.rejects(inquiry.strict)),
        said,
        lambda: ranges(f"Against {loaded.named(worst)}", "Hazard ratio", rows, ratios=True),
        inquiry.link("factors", "effects"),
        {"pvalue": test.pvalue, "against": worst, "hazard_ratios": ratios, "held_fixed": held},
    )
