"""Three or more groups together: one overall test, and which gaps are real."""

from contextlib import suppress

import core
from core.analysis.loaded import LoadedData
from core.analysis.pair import UNADJUSTED, ranking_of
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.designs import survival_of
from core.wording.effects import named
from core.wording.text import num, p_number, p_value, plain, sentences
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result
from pages.ui.settings.controls import Settings

_METHOD = (
    "Groups are ranked by their mean life up to the last age at which all are known. Each pair is "
    "judged as its own verdict is. A gap is real if the overall log-rank test finds a difference "
    "and the pair passes Shaffer's correction for the number of pairs, so a pair that wins alone "
    "may fall short here."
)
Gaps = set[tuple[str, str]]


def offered(subject: Subject, settings: Settings) -> bool:
    return subject.loaded is not None and len(subject.loaded.groups) > 2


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
            f"Units entered late, so the groups are compared from "
            f"{subject.terms.when(ranking.start)}."
        )
    return Result(
        sentences(_say(subject, ranking, real), _say_factors(subject, loaded)),
        [survival_of(subject, [*ranking.means, *ranking.left_out]), _ranks(ranking, real)],
        f"Means are up to {subject.terms.when(ranking.horizon, 4)}. Each pair below is judged over "
        f"all "
        "the ages that it shares, and a clear win there moves a group up.",
        warnings,
        [_pairs(loaded, ranking, real)],
        [_METHOD],
        tip="Click a pair to open it.",
    )


def _say(subject: Subject, ranking: core.GroupRanking, real: Gaps) -> str:
    best = next(iter(ranking.means))
    count = len({name for gap in ranking.gaps for name in (gap.longer, gap.shorter)})
    widest, pvalue = ranking.widest_gap, ranking.pvalue
    assert widest is not None
    size = (
        f"In mean {subject.words.life}, the first rank leads the last by "
        f"{subject.terms.amount(widest.estimate)}, and at most by {num(widest.upper)}."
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
