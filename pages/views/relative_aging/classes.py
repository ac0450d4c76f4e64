"""The aging classes: the evidence for each in data, and for a distribution why one fails."""

from dataclasses import replace

import numpy as np

import core
from pages.ui.analysis.subject import DataSubject, Subject
from pages.ui.charts import figures, quantities
from pages.ui.charts.figures import Curve, Figure, FloatArray
from pages.ui.charts.quantities import marked
from pages.ui.frame.settings import Settings
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Block, Result, attempt
from pages.ui.wording import verdicts
from pages.ui.wording.text import checked, listed, num
from pages.ui.wording.verdicts import CLASS_NAMES

_SHOWN_BY = {
    "FR": quantities.HAZARD,
    "FRA": quantities.AVERAGE,
    "AI": quantities.INTENSITY,
    "FRR": quantities.ELASTICITY,
    "MRL": quantities.RESIDUAL,
}
_EVIDENCE = (
    "Nothing is found unless a constant hazard is first rejected. A curve clearly rises or falls "
    "where simultaneous limits on its differences between twelve ages, from the spline's draws, "
    "exclude 0. The residual life counts only the time up to the end of the data."
)


def view(subject: Subject, settings: Settings) -> Result:
    return (
        _of_data(subject, subject.data, settings) if subject.data else _of_model(subject, settings)
    )


def _of_data(subject: Subject, source: DataSubject, settings: Settings) -> Result:
    evidence = source.evidence(brief=False)
    name = settings.choice("witness", "Show the curve behind", {name: name for name in CLASS_NAMES})
    return Result(
        verdicts.statuses(subject, evidence, CLASS_NAMES),
        [
            Table("Aging classes", verdicts.class_rows(evidence, CLASS_NAMES)),
            attempt(lambda: _evidence_figure(subject, evidence, name)),
        ],
        "Supported means evidence of a trend and none against it, not proof that it holds at "
        "every age.",
        method=[_EVIDENCE],
        python=[f"print(core.aging_evidence({source.sample_code}{subject.level_code}).to_frame())"],
    )


def _evidence_figure(subject: Subject, evidence: core.AgingEvidence, name: str) -> Figure:
    first, last = subject.span
    if name in ("NBU", "NWU"):
        age, times = max(first, last / 3), np.linspace(0, last, 61)[1:40]
        curves = [
            subject.curve("A new one", figures.SIDES[0], core.Lifetime.survival, times),
            subject.curve(
                f"One of age {num(age)}",
                figures.SIDES[1],
                lambda m, t: _used(m, age, t),
                times,
            ),
        ]
        return replace(
            quantities.SURVIVAL.figure(subject, curves, title="New against used"),
            x_title=f"Further {subject.time_title.lower()}",
        )
    quantity = _SHOWN_BY[name[1:]]
    if quantity is quantities.RESIDUAL:
        quantity = replace(
            quantity, name=f"Mean life left before {num(last)}", function=_left_before_the_end
        )
    return quantities.with_stretches(quantity.figure(subject), evidence, name)


def _left_before_the_end(model: core.Lifetime, t: FloatArray) -> FloatArray:
    areas = core.areas_under(model, t)
    return np.asarray((areas[..., -1:] - areas) / model.survival(t))


def _used(model: core.Lifetime, age: float, t: FloatArray) -> FloatArray:
    return np.exp(
        model.cumulative_hazard([age]) - model.cumulative_hazard(t + age - model.support[0])
    )


def _of_model(subject: Subject, settings: Settings) -> Result:
    found = subject.remember(lambda: core.classify(subject.model))
    shown: list[Block] = [Table("Aging classes", verdicts.class_rows(found, CLASS_NAMES))]
    if failed := {name: name for name in CLASS_NAMES if found[name].witness}:
        default = next((name for name in ("IFRR", "DFRR") if name in failed), None)
        shown.append(
            _witness_figure(
                subject, found, settings.choice("witness", "Show why it is not", failed, default)
            )
        )
    held = [name for name in CLASS_NAMES if found[name].holds]
    turns = (
        f", turning at {', '.join(map(num, found.turning_points[:5]))}"
        if found.turning_points
        else ""
    )
    rows = [
        {
            "Result": each.source,
            "If": each.premise,
            "Then": each.conclusion,
            "Applies here": each.applies,
            "Conclusion holds": each.concluded,
        }
        for each in subject.remember(lambda: core.implications(subject.model, found))
    ]
    return Result(
        f"It is **{listed(held) or 'in none of the classes'}**. The hazard's shape: "
        f"**{found.shape}**{turns}.",
        shown,
        "After a no come two times that show it. Increasing includes constant. "
        f"{checked(found.checked)}",
        more=[Table("Implications", rows)],
        method=[found["IMRL"].note],
        python=[f"print(core.classify({subject.code}).to_frame())"],
    )


def _witness_figure(subject: Subject, found: core.Classification, name: str) -> Figure:
    model, pair, title = subject.model, np.array(found[name].witness), f"Why it is not {name}"
    first = min(subject.times[0], pair[0])
    last = max(subject.span[1], pair[1])
    start = model.support[0]
    log_x = pair[0] - start < (last - start) / 300 and start == 0
    times = np.union1d(
        (np.geomspace if log_x else np.linspace)(first, last, 100).clip(first, last), pair
    )
    if name in ("NBU", "NWU"):
        times = times[times + pair[0] - start <= found.checked[1]]
        new, used, at = model.survival(times), _used(model, pair[0], times), times == pair[1]
        curves = [
            Curve("A new unit", times, new, figures.SIDES[0]),
            Curve(f"One of age {num(pair[0])}", times, used, figures.SIDES[1]),
            marked("Compare these", np.repeat(times[at], 2), np.append(new[at], used[at])),
        ]
        return Figure(
            title,
            f"Further {subject.time_title.lower()}",
            subject.words.share_lasting,
            curves,
            log_x=log_x,
        )
    quantity = _SHOWN_BY[name[1:]]
    values = quantity.function(model, times)
    curves = [
        Curve(quantity.name, times, values, quantity.style),
        marked("The two times", pair, values[np.searchsorted(times, pair)]),
    ]
    return Figure(
        title,
        subject.time_title,
        quantity.axis or subject.rate_title(quantity.name),
        curves,
        log_x=log_x,
        zero=False,
    )
