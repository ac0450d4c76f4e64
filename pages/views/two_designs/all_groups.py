"""Three or more groups together: one overall test, and which gaps are real."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import core
from core.analysis.data_subject import groups_of
from core.analysis.loaded import LoadedData
from core.analysis.pair import UNADJUSTED
from core.analysis.standings import Standings, standings_of
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.designs import adjusted_ranks, survival_of
from core.questions import open_columns
from core.questions.ranks import say_standings
from core.wording import batches
from core.wording.effects import named
from core.wording.text import message, p_number, p_value, plain, sentences
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result
from pages.ui.pickers.picked import picked_factors
from pages.ui.settings.controls import Settings

from .dependence import asking, interaction_of_groups, with_interaction

_METHOD = (
    "Groups are ranked by their mean life up to the last age at which all are known. Each pair is "
    "judged as its own verdict is. A pair clearly differs if the overall log-rank test finds a "
    "difference and the pair passes Shaffer's correction for the number of pairs, so a pair that "
    "wins alone may fall short here. Each pair is judged over all the ages that it shares, and a "
    "clear win there moves a group up."
)
_ADJUSTED_METHOD = (
    "All else equal, the groups are ranked by their hazards in a regression on the other factors, "
    "as two designs are. A pair clearly differs if the groups differ overall and the pair passes "
    "Shaffer's correction."
)
Gaps = set[tuple[str, str]]


def offered(subject: Subject, settings: Settings) -> bool:
    return subject.loaded is not None and len(subject.loaded.groups) > 2


def view(subject: Subject, settings: Settings) -> Result:
    loaded = subject.loaded
    assert loaded is not None
    both = standings_of(subject, picked_factors(loaded, settings))
    standings, ranking = both.without, both.without.observed
    said = say_standings(subject, both)
    real = {(gap.longer, gap.shorter) for gap in ranking.gaps if gap.real}
    result = Result(
        sentences(said, _say_factors(subject, loaded)),
        [survival_of(subject, [*ranking.means, *ranking.left_out]), _ranks(standings)],
        sentences(
            _say_test(ranking, real),
            f"The mean lives count the time up to {subject.terms.when(ranking.horizon, 4)}.",
        ),
        _warnings(subject, both.held),
        [_pairs(loaded, ranking, real), _lives(subject)],
        [_METHOD, batches.METHOD if ranking.batches else ""],
        tip="Click a pair to open it.",
    )
    if found := standings.deciding:
        result = replace(
            result,
            answer=said,
            shown=[_adjusted_table(standings, found), adjusted_ranks(found, loaded.named)],
            reading=f"The overall test gives {p_value(found.pvalue)}. To the left of 1, a group "
            "lasts longer than the last. Lines are "
            f"{subject.confidence} intervals. The tables below do not allow for the other factors.",
            more=[*result.shown, *result.more],
            method=[_ADJUSTED_METHOD, *result.method],
        )
    if both.columns and (held := both.held.deciding):
        table = _adjusted_table(both.held, held, "Ranking, if all were known at the start")
        methods = [*result.method, _ADJUSTED_METHOD, open_columns.METHOD]
        reading = (
            f"{result.reading} The first table below allows for {named(held.adjusted_for, 12)}."
        )
        result = replace(
            result, reading=reading, more=[table, *result.more], method=list(dict.fromkeys(methods))
        )
    if not both.stands:
        result = asking(result, said, loaded, both.columns[0])
    return with_interaction(result, subject, settings, interaction_of_groups(subject, settings))


def _warnings(subject: Subject, standings: Standings) -> list[str]:
    ranking, loaded = standings.observed, subject.loaded
    assert loaded is not None
    warnings = [
        f"{plain(name)} is not ranked: {reason}." for name, reason in ranking.left_out.items()
    ][:5]
    others = [each.factor_rows for each in loaded.dataset.groups.values()]
    if standings.adjusted:
        warnings += [
            f"{plain(name)} differs between the groups, but is not allowed for: it {message(why)}."
            for name, why in standings.adjusted.omitted.items()
        ]
    elif any(each and each.in_use for each in others):
        warnings += [UNADJUSTED, standings.refusal]
    if ranking.start:
        start = subject.terms.when(ranking.start)
        warnings.append(f"Units entered late, so the groups are compared from {start}.")
    return warnings


def _say_test(ranking: core.GroupRanking, real: Gaps) -> str:
    if ranking.confounded:
        return ""
    said = f"The overall test gives {p_value(ranking.pvalue)}"
    if not real:
        return sentences(f"{said}.", _say_lone_win(ranking))
    verb = "differs" if len(real) == 1 else "differ"
    return f"{said}, and {len(real):,} of the {len(ranking.gaps):,} pairs clearly {verb}."


def _adjusted_table(
    standings: Standings, found: core.AdjustedRanking, title: str = "Ranking, all else equal"
) -> Table:
    ratios = {standings.loaded.named(n): found.hazard_ratios.get(n, 1.0) for n in found.order}
    return Table(title, _ranked_rows(standings, "Hazard ratio", ratios))


def _ranked_rows(standings: Standings, heading: str, sizes: Mapping[str, Any]) -> list[Row]:
    order, wins = standings.order, set(standings.wins)
    beats = "ahead of" if standings.loaded.words.sooner_is_better else "outlasts"
    return [
        {
            "Rank": rank,
            "Group": name,
            heading: sizes[name],
            f"Clearly {beats} ranks": _runs([(name, other) in wins for other in order]),
        }
        for rank, name in enumerate(order, 1)
    ]


def _lives(subject: Subject) -> Table:
    rows: list[Row] = [
        {
            "Group": each.label,
            "Units": each.sample.size,
            "Failed": each.sample.failures,
            "Median": each.observed_life(0.5),
        }
        for each in groups_of(subject)
    ]
    return Table("Each group", rows)


def _runs(beaten: list[bool]) -> str:
    runs = [
        f"{a + 1}" if a == b else f"{a + 1} to {b + 1}"
        for a, b in figures.stretches(beaten)
        if beaten[a]
    ]
    return ", ".join(runs) or "none"


def _say_factors(subject: Subject, loaded: LoadedData) -> str:
    """Groups that cross several columns say much more when each column is taken as a whole."""
    with suppress(core.CannotTell):
        if len(columns := loaded.dataset.grouped_by) > 1:
            found = subject.remember(core.weigh_factors, loaded.everyone, None, level=subject.level)
            if matter := [name for name in found.matter if name in columns]:
                return (
                    f"Over all the groups, **life clearly depends on {named(matter)}** "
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


def _ranks(standings: Standings) -> Table:
    means = {name: mean.estimate for name, mean in standings.observed.means.items()}
    rows = _ranked_rows(replace(standings, adjusted=None), "Mean life", means)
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
            "Clearly differ": (gap.longer, gap.shorter) in real,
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
