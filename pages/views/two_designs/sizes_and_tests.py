"""The numbers behind the verdict."""

import core
from core.analysis.data_subject import DataSubject
from core.analysis.pair import Pair
from core.analysis.subject import Subject
from core.charts import survival
from core.wording.sizes import interval_words, size_of
from core.wording.text import message, num, plain, round_figure
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result
from pages.ui.pickers.pair import pick_pair
from pages.ui.settings.controls import Settings

_LOGRANKS = ("Log-rank chi-square", "The same, stressing early failures (rho = 1)")
_METHOD = (
    "The verdict rests on the exact log-rank test alone, and names a winner only if the mean life "
    "agrees. The other tests are for reference: picking the smallest p would overstate the "
    "evidence. A life is the first time at which the survival curve reaches the share."
)


def view(subject: Subject, settings: Settings) -> Result:
    pair = pick_pair(subject, settings)
    result, (first, second) = pair.comparison, (source.sample for source in pair.sources)
    horizon = settings.number("horizon", "Horizon of the mean life", result.horizon)
    mission = settings.number("mission", "Mission time", round_figure(result.horizon / 4))
    names, warnings = [plain(label) for label in pair.labels], pair.cautions
    answer = "These are the sizes and the tests behind the verdict."
    compared = [
        each.derived("cut_at", result.start) if result.start else each for each in pair.sources
    ]
    rows, tests, longer = _measures(compared, mission), _tests(pair, warnings), 0
    try:
        means = [pair.remember(core.restricted_mean, each.sample, horizon) for each in compared]
        rows[f"Mean life up to {num(horizon, 4)}"] = [mean.estimate for mean in means]
        rows["Standard error of the mean"] = [mean.standard_error for mean in means]
        gap = pair.remember(
            core.restricted_mean_difference,
            first,
            second,
            horizon,
            level=pair.level,
            start=result.start,
        )
        longer, size = int(gap.estimate < 0), size_of(gap)
        name = f"Mean life, {pair.labels[longer]} − {pair.labels[1 - longer]}"
        tests.append({"Test": name, "Result": size, "p": gap.pvalue})
        answer = (
            f"Up to {pair.sides[0].terms.when(horizon, 4)}, the mean {pair.sides[0].words.life} of "
            f"{names[longer]} minus that of {names[1 - longer]} is "
            f"**{pair.sides[0].terms.amount(size.estimate)}**{interval_words(size)}."
        )
    except core.CannotTell as error:
        warnings.append(message(error))
    if ratio := result.hazard_ratio:
        name = f"Hazard ratio, {pair.labels[longer]} / {pair.labels[1 - longer]}"
        tests.append({"Test": name, "Result": ratio.inverted() if longer else ratio})
    if result.crossing:
        warnings.append(
            "The curves cross, so early and late differences cancel in the log-rank test and the "
            "hazard ratio. They describe only the average."
        )
    measures: list[Row] = [
        {"Design": label, **{name: values[side] for name, values in rows.items()}}
        for side, label in enumerate(pair.labels)
    ]
    return Result(
        answer,
        [Table("Both designs", measures, digits=4)],
        f"Brackets are {subject.confidence} intervals. A life that the data do not reach "
        "is not known. The verdict uses only the first test, and the others can disagree with it.",
        warnings,
        [Table("Tests of a difference", tests)] if tests else [],
        [
            _METHOD,
            survival.method(pair.sources[0]),
            "The gap's interval is Newcombe's, from Wilson's for each group.",
        ],
    )


def _tests(pair: Pair, warnings: list[str]) -> list[Row]:
    result = pair.comparison
    tests = {"The verdict's: log-rank z, with an exact p": result.logrank}
    try:
        tests |= {name: pair.logrank(rho) for rho, name in enumerate(_LOGRANKS)}
    except core.CannotTell as error:
        warnings.append(message(error))
    tests["A trend in the hazard ratio, z"] = result.trend
    return [
        {"Test": name, "Result": test.statistic, "p": test.pvalue}
        for name, test in tests.items()
        if test
    ]


def _measures(sources: list[DataSubject], mission: float) -> dict[str, list[object]]:
    return {
        "Units": [source.sample.size for source in sources],
        "Failed": [source.sample.failures for source in sources],
        "B10": [source.observed_life(0.1) for source in sources],
        "Median life": [source.observed_life(0.5) for source in sources],
        f"Reliability at {num(mission, 4)}": [
            source.survival_curve.reliability(mission, source.level) for source in sources
        ],
    }
