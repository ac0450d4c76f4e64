"""Three or more groups together: one overall test, and which gaps are real."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

import core
from pages.ui.analysis.data_sets import LoadedData
from pages.ui.analysis.subject import Subject
from pages.ui.charts import figures, survival
from pages.ui.charts.figures import Figure
from pages.ui.frame.settings import Settings
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result
from pages.ui.pickers.pair import UNADJUSTED
from pages.ui.wording.effects import named
from pages.ui.wording.text import num, p_number, p_value, plain, sentences

_METHOD = (
    "Groups are ranked by their mean life up to the last age at which all are known. Each pair is "
    "judged as its own verdict is. A gap is real if the overall log-rank test finds a difference "
    "and the pair passes Shaffer's correction for the number of pairs, so a pair that wins alone "
    "may fall short here."
)
Gaps = set[tuple[str, str]]


def offered(subject: Subject, settings: Settings) -> bool:
    return subject.loaded is not None and len(subject.loaded.groups) > 2


def ranking_of(subject: Subject) -> core.GroupRanking:
    readings = zip(*(each.readings for each in subject.groups), strict=True)
    return core.agreed(
        subject.remember(
            core.rank_groups, {e.label: e.sample for e in reading}, level=subject.level
        )
        for reading in readings
    )


def view(subject: Subject, settings: Settings) -> Result:
    loaded, ranking = subject.loaded, ranking_of(subject)
    assert loaded is not None
    real = {(gap.longer, gap.shorter) for gap in ranking.gaps if gap.real}
    warnings = [
        f"{plain(name)} is not ranked: {reason}." for name, reason in ranking.left_out.items()
    ][:5]
    if any(each.factor_rows and each.factor_rows.in_use for each in loaded.dataset.groups.values()):
        warnings.append(UNADJUSTED)
    if ranking.start:
        warnings.append(
            f"Units entered late, so the groups are compared from {subject.when(ranking.start)}."
        )
    return Result(
        sentences(_say(subject, ranking, real), _say_factors(subject, loaded)),
        [survival_of(subject, [*ranking.means, *ranking.left_out]), _ranks(ranking, real)],
        f"Means are up to {subject.when(ranking.horizon, 4)}. Each pair below is judged over all "
        "the ages that it shares, and a clear win there moves a group up.",
        warnings,
        [_pairs(loaded, ranking, real)],
        [_METHOD],
        [f"print(core.rank_groups({loaded.code}.groups{subject.level_code}).to_frame())"],
        tip="Click a pair to open it.",
    )


def _say(subject: Subject, ranking: core.GroupRanking, real: Gaps) -> str:
    best = next(iter(ranking.means))
    count = len({name for gap in ranking.gaps for name in (gap.longer, gap.shorter)})
    widest, pvalue = ranking.widest_gap, ranking.pvalue
    assert widest is not None
    size = (
        f"In mean {subject.words.life}, the first rank leads the last by "
        f"{subject.amount(widest.estimate)}, and at most by {num(widest.upper)}."
    )
    if not ranking.differ:
        return sentences(
            f"**The data cannot tell the {count} groups apart** (log-rank {p_value(pvalue)}), so "
            f"their order may be chance. {size}",
            _say_lone_win(ranking),
        )
    text = f"**The {count} groups differ** (log-rank {p_value(pvalue)})"
    if not real:
        return sentences(
            f"{text}, but no single gap is clear after allowing for the {len(ranking.gaps):,} "
            f"comparisons. {size}",
            _say_lone_win(ranking),
        )
    wins = {
        name: sum(longer == name for longer, _ in real)
        for name in (*ranking.means, *ranking.left_out)
    }
    leader = max(wins, key=lambda name: wins[name])
    return (
        f"{text}, and {len(real):,} of the {len(ranking.gaps):,} gaps that can be judged "
        f"{'is' if len(real) == 1 else 'are'} real. {plain(leader)}"
        f"{' ranks first, and' if leader == best else ''} clearly outlasts {wins[leader]} of the "
        f"others. {size}"
    )


def _say_factors(subject: Subject, loaded: LoadedData) -> str:
    """Groups that cross several columns say much more when each column is taken as a whole."""
    with suppress(core.CannotTell):
        if len(columns := loaded.dataset.grouped_by) > 1:
            found = subject.remember(core.weigh_factors, loaded.everyone, None, level=subject.level)
            if matter := [name for name in found.matter if name in columns]:
                return (
                    f"Over all the groups, **life clearly goes with {named(matter)}** "
                    f"({p_value(found.tests[matter[-1]].pvalue)})."
                )
    return ""


def _say_lone_win(ranking: core.GroupRanking) -> str:
    gap = min(ranking.gaps, key=lambda each: each.pvalue_alone, default=None)
    if gap is None or not gap.wins_alone:
        return ""
    return (
        f"Taken alone, {plain(gap.longer)} would beat {plain(gap.shorter)}, but among so many "
        "pairs that can be chance."
    )


def survival_of(subject: Subject, ranked: list[str], most_named: int = 12) -> Figure:
    """Past so many groups, only the best and the worst have a colour and a name."""
    few = max(most_named // 4, 1)
    coloured = ranked if len(ranked) <= most_named else ranked[:few] + ranked[-few:]
    styles = dict(zip(coloured, figures.SERIES, strict=False))
    sources = {each.label: each for each in subject.groups}
    figure = survival.data_figure(
        subject, [(sources[name], name, styles.get(name, figures.FAINT)) for name in ranked]
    )
    ends = [each.sample.last_time for each in sources.values()]
    if not max(ends) > 30 * min(ends) > 0:
        return figure
    # A log axis has no 0, so the curves start a little before the first time of any.
    start = min(np.min(c.x, where=np.asarray(c.x) > 0, initial=np.inf) for c in figure.curves) / 2
    curves = [replace(each, x=np.maximum(each.x, start)) for each in figure.curves]
    return replace(figure, curves=curves, log_x=True, at_risk=None)


def _ranks(ranking: core.GroupRanking, real: Gaps) -> Table:
    rows: list[Row] = []
    for rank, (name, mean) in enumerate(ranking.means.items(), 1):
        beaten = [(name, other) in real for other in ranking.means]
        runs = [
            f"{a + 1}" if a == b else f"{a + 1} to {b + 1}"
            for a, b in figures.stretches(beaten)
            if beaten[a]
        ]
        rows.append(
            {
                "Rank": rank,
                "Group": name,
                "Mean life": mean.estimate,
                "Clearly outlasts ranks": ", ".join(runs) or "none",
            }
        )
    return Table("Ranking of groups", rows)


def _pairs(loaded: LoadedData, ranking: core.GroupRanking, real: Gaps) -> Table:
    codes = {loaded.named(label): f"{loaded.name}.{code}" for code, label in loaded.groups.items()}
    rows = [
        {
            "Longer": gap.longer,
            "Shorter": gap.shorter,
            "Gap in mean life": gap.difference,
            "Up to": gap.horizon,
            "p alone": p_number(gap.pvalue_alone),
            "Adjusted p": p_number(gap.pvalue),
            "Real": (gap.longer, gap.shorter) in real,
        }
        for gap in ranking.gaps
    ]
    return Table(
        "Every pair",
        rows,
        opens=[
            {"first": codes[g.longer], "second": codes[g.shorter], "tab": "verdict"}
            for g in ranking.gaps
        ],
    )
