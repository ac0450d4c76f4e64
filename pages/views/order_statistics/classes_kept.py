"""Which operation keeps which aging class: by a theorem, or not, by a counterexample."""

import operator
from dataclasses import replace

import core
from core.analysis.calls import INPUT, Call
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.class_figures import AGAINST_USED, class_figure, quantity_of
from core.charts.closure_table import KEPT, LOST, OPEN, closure_table
from core.charts.curves import curve_of, shading
from core.charts.figures import Curve, Figure, Picture
from core.wording import classes, theorems
from core.wording.text import checked, listed, plain, sentences
from pages.content.counterexamples import WEIGHT_POWER, Searched, searched
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Block, Result, attempt
from pages.ui.pickers.operation import Case, describe_part, pick_case, pick_operation, settings_of
from pages.ui.settings.controls import Settings

_SUBJECTS = {
    "series": "A series system of unlike parts",
    "parallel": "A parallel system of unlike parts",
    "k_of_n": "A k-out-of-n system of like parts",
    "coherent": "A system of like parts",
    "standby": "A cold standby",
    "mixture": "A mixture",
    "upper_record": "An upper record",
    "lower_record": "A lower record",
}
_WEIGHT = core.power_weight(WEIGHT_POWER)
_METHOD = [
    "Parts are independent, and their lives start at 0. In series, in parallel, in standby and in "
    "a mixture they may differ. In the other columns they are alike. The n-th upper record is the "
    "n-th life that is longer than all before it, and also the age at the n-th minimal repair. A "
    "lower record is shorter than all before it. The weighted means use the weight t here.",
    "The counterexamples come from a random search over twelve families and hazards with steps, "
    "but for NWUE in a mixture, which that search misses. Each is confirmed by a second "
    "calculation at 30 digits. A search that finds none proves nothing.",
    "Theorem 3.2 of Kayid and Alanazi: a decreasing failure rate ratio (DFRR) passes from the part "
    "to every order statistic. In a k-out-of-n system, k of the n parts must work.",
]


def view(subject: Subject, settings: Settings) -> Result:
    name = settings.choice("witness", "Class", {each: each for each in classes.CLASSES}, "DFRR")
    operation = pick_operation(settings)
    stored = searched().get((name, operation), Searched())
    loads = settings_of(operation, stored) if stored.parts else {}
    loaded = bool(loads) and all(settings.get(key) == value for key, value in loads.items())
    if loads and not loaded:
        settings.button("load", "Load the counterexample", loads)
    case = pick_case(operation, subject, settings)
    if case.result.ages:
        here = Result(
            _say_of_data(case, name), [_data_figure(subject, case, name)], shading(subject)
        )
    else:
        here = _of_models(case, name, loaded)
    return Result(
        f"{_say_cell(name, operation, stored)}  \n{here.answer}",
        [_table(name, operation), *here.shown],
        sentences(classes.explain(name), here.reading),
        method=[*_METHOD, *here.method],
        details=here.details,
        tip="Click a cell. A question mark means that no counterexample was found. A star means "
        "that the parts may differ.",
    )


def _of_models(case: Case, name: str, loaded: bool) -> Result:
    found = _classify(case.result, name)
    of_parts = [_classify(part, name) for part in case.parts]
    labels = ["One part"] if len(case.parts) == 1 else ["Part A", "Part B"]
    parts = {label: part.model for label, part in zip(labels, case.parts, strict=True)}
    return Result(
        _say_of_models(case, name, of_parts, found, loaded),
        [attempt(lambda: class_figure(case.result, name, found[name].witness, _WEIGHT, parts))],
        method=[checked(found.checked)],
        details=[_survivors(of_parts, found)],
    )


def _cell(name: str, operation: str) -> tuple[str, str]:
    if reason := theorems.KEPT.get((name, operation)):
        return KEPT, reason
    stored = searched()[name, operation]
    if stored.parts:
        return LOST, listed([describe_part(part) for part in stored.parts])
    return OPEN, f"{stored.tried:,} cases were tried, which is not a proof"


def _table(name: str, operation: str) -> Picture:
    names = classes.WEIGHTED if name in classes.WEIGHTED else classes.PLAIN
    cells = {(row, column): _cell(row, column) for row in names for column in core.OPERATIONS}
    opens = {}
    for (row, column), (verdict, _) in cells.items():
        loads = {"life_first": "subject", "life_second": "subject"}
        if verdict == LOST:
            loads = settings_of(column, searched()[row, column])
        opens[f"{row}.{column}"] = {"witness": row, "operation": column, **loads}
    return replace(closure_table(cells, (name, operation)), opens=opens)


def _say_cell(name: str, operation: str, stored: Searched) -> str:
    verdict, reason = _cell(name, operation)
    if verdict == KEPT:
        return f"**{_SUBJECTS[operation]} keeps {name}.** {reason}."
    if verdict == LOST:
        return f"**{_SUBJECTS[operation]} can lose {name}.**"
    return (
        f"**No counterexample was found for {name} in {_SUBJECTS[operation].lower()}**, among "
        f"{stored.tried:,} cases. That is not a proof."
    )


def _classify(subject: Subject, name: str) -> core.Classification:
    """Only the first eight classes need no integral."""
    if name in classes.BRIEF:
        return subject.remember(core.classify, subject.model, brief=True)
    return subject.remember(
        core.classify, subject.model, subject.remember(core.power_weight, WEIGHT_POWER)
    )


def _say_of_models(
    case: Case,
    name: str,
    parts: list[core.Classification],
    found: core.Classification,
    loaded: bool,
) -> str:
    labels = list(dict.fromkeys(plain(part.label) for part in case.parts))
    who = f"{'In this counterexample' if loaded else 'Here'}, {listed(labels)}"
    verb = "is" if len(labels) == 1 else "are"
    if not found[name].decided or not all(each[name].decided for each in parts):
        return f"Here, {name} has no meaning, since a mean life is infinite."
    if not all(each[name].holds for each in parts):
        outcome = "is" if found[name].holds else "is not"
        return (
            f"{who} {verb} not {'both ' if verb == 'are' else ''}{name}. The result {outcome} "
            f"{name}."
        )
    if found[name].holds:
        return f"{who} {verb} {name}, and so is the result."
    said = f"{who} {verb} {name}, but the result is not"
    if witness := found[name].witness:
        said += f": {classes.say_witness(name, witness)}"
    if any(part.model.support[0] > 0 for part in case.parts):
        return f"{said}. The table is for lives that can end from age 0 on."
    return f"{said}."


def _say_of_data(case: Case, name: str) -> str:
    source = next((part.data for part in case.parts if part.data), None)
    if source is None or name in (*classes.WEIGHTED, *classes.ONLY_OF_MODELS):
        return "The curves are estimates, and this class is not tested on them."
    evidence = source.evidence(brief=name in classes.BRIEF)
    said = {True: "support that", False: "contradict that", None: "cannot tell whether"}
    return f"The data {said[classes.holds(evidence, name)]} one part is {name}."


def _data_figure(subject: Subject, case: Case, name: str) -> Block:
    """The result's curve has the band that follows from the part's estimate."""

    def draw() -> Figure:
        quantity = quantity_of("IFR" if name in AGAINST_USED else name, _WEIGHT)
        parts = [INPUT if part is subject else part.model for part in case.parts]
        times = subject.times
        of_result = Call(quantity.function, Call(operator.call, case.operation, parts), times)
        curves = [
            curve_of(subject, "The result", quantity.style, of_result, times),
            Curve("One part", times, quantity.function(subject.model, times), figures.ONE_PART),
        ]
        return quantity.figure(subject, curves)

    return attempt(draw)


def _survivors(parts: list[core.Classification], found: core.Classification) -> Table:
    rows: list[Row] = [
        {
            "Class": name,
            "Every part": all(part[name].holds for part in parts),
            "The result": verdict.holds,
        }
        for name, verdict in found.items()
    ]
    return Table("The classes of these parts, and of their result", rows)
