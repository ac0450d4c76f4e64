"""Whether to replace equipment early: at the reader's costs, or else from what ratio of costs."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

import core
from pages.ui.analysis.subject import Subject
from pages.ui.charts import figures
from pages.ui.charts.figures import Curve, Figure
from pages.ui.charts.quantities import marked
from pages.ui.frame.settings import Settings
from pages.ui.wording.sizes import in_brackets
from pages.ui.wording.text import num, percent, plain, round_figure, sentences
from pages.views.decisions import replace_early

from .finding import MOST_APART, Finding, Inquiry

_DEAREST, _MOST_LEFT = 1000, 0.5


def find(inquiry: Inquiry) -> Finding | None:
    """Where groups differ it is for the first that wears out, since they share no best age."""
    subject, given = inquiry.subject, inquiry.settings.stored_number("failure_cost")
    if not subject.words.equipment or inquiry.found & {"stress", "factors"}:
        return None
    choices: Mapping[str, Subject] = {"": subject}
    if subject.data and len(inquiry.loaded.groups) > 1:
        each = dict(zip(inquiry.loaded.groups, subject.groups, strict=True))
        choices = each if inquiry.groups_differ else {"all": subject}
    if len(choices) > MOST_APART:
        return None
    worn = [c for c, own in choices.items() if own.data is None or own.data.evidence().ends_rising]
    if not (worn or given):
        return None
    group = (worn or list(choices))[0]
    own = choices[group]
    whose = f"For {plain(own.label)}: " * (len(choices) > 1)
    if given is not None:
        return _at_costs(inquiry, own, whose, group)
    return _break_even(inquiry, own, whose, group) if "aging" in inquiry.found else None


def _at_costs(inquiry: Inquiry, subject: Subject, whose: str, group: str) -> Finding:
    costs = replace_early.pick_costs(Settings(inquiry.settings.values))
    found = replace_early.best_for(subject, *costs)
    return Finding(
        "measured",
        whose + replace_early.say(subject, found, dearer=costs[1] > costs[0]),
        replace_early.figure_of(subject, found, *costs),
        inquiry.link(
            "decisions", "replace", group=group, planned_cost=costs[0], failure_cost=costs[1]
        ),
        {"costs": costs, "pays": found.pays, "age": found.age, "saving": found.saving},
    )


def _break_even(inquiry: Inquiry, subject: Subject, whose: str, group: str) -> Finding | None:
    evidence = subject.data.evidence() if subject.data else None
    found = subject.remember(
        core.replacement_break_even, subject.built, level=subject.level, evidence=evidence
    )
    if found.age is None or found.ratio.estimate > _DEAREST:
        return None
    # With most units still working, the cost of running to failure would be the model's invention.
    if subject.data and subject.model.survival(subject.informed[1]) > _MOST_LEFT:
        return None
    ratio = found.ratio
    ratios = np.geomspace(1, max(4 * ratio.estimate, 20), 50)
    curves = [
        Curve("Saving", ratios, 100 * found.saving_at(ratios), figures.SURVIVAL, in_legend=False),
        replace(marked("Pays from here", ratio.estimate, 100 * found.saving), in_legend=False),
    ]
    upper = ratio.upper if ratio.upper <= _DEAREST else np.inf
    limits = core.Interval(ratio.estimate, ratio.lower, upper, level=ratio.level)
    return Finding(
        "measured",
        sentences(
            f"{whose}**Early replacement pays if a failure costs {num(ratio.estimate, 2)} times a "
            f"planned replacement, or more**{in_brackets(limits, digits=2)}.",
            f"At that ratio, replacing at about {subject.when(round_figure(found.age))} saves "
            f"{percent(found.saving)}; a dearer failure calls for an earlier age, and saves more.",
            "Many outlast the data, so this is an extrapolation." * _many_outlast(subject, found),
        ),
        Figure("The saving", "Failure's cost over planned cost", "Saving, %", curves, log_x=True),
        inquiry.link("decisions", "replace", group=group, failure_cost=f"{ratio.estimate:.3g}"),
        {"cost_ratio": ratio, "age": found.age, "saving": found.saving},
    )


def _many_outlast(subject: Subject, found: core.BreakEven) -> bool:
    sample = subject.data and subject.data.sample
    return bool(sample and not found.tail_seen and sample.failures < sample.size)
