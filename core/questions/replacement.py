"""Whether to replace equipment early: at the reader's costs, or else from what ratio of costs."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..analysis.data_subject import groups_of
from ..analysis.subject import Subject
from ..charts import figures
from ..charts.figures import Curve, Figure
from ..charts.quantities import marked
from ..charts.replacement import cost_figure
from ..decisions.break_even import BreakEven, replacement_break_even
from ..decisions.replacement import Replacement
from ..wording.costs import Cost, say_costs
from ..wording.sizes import in_brackets
from ..wording.text import num, percent, plain, round_figure, sentences
from .finding import MOST_APART, Finding, Inquiry
from .replacement_verdict import best_replacement_for, cautions, pays, say_replacement
from .verdicts import say_tail_unseen

_DEAREST, _MOST_LEFT = 1000, 0.5
_ROUND_RATIOS = (1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100, 300, 1000)


def find(inquiry: Inquiry) -> Finding | None:
    """Where groups differ it is for the first that wears out, since they share no best age."""
    subject, given = inquiry.subject, inquiry.given.costs
    if not subject.words.equipment or inquiry.found & {"stress", "factors", "interaction"}:
        return None
    if given is None and subject.loaded and not subject.loaded.is_equipment:
        return None
    choices: Mapping[str, Subject] = {"": subject}
    if subject.data and len(inquiry.loaded.groups) > 1:
        each = dict(zip(inquiry.loaded.groups, groups_of(subject), strict=True))
        choices = each if inquiry.groups_differ else {"all": subject}
    if len(choices) > MOST_APART:
        return None
    worn = [c for c, own in choices.items() if own.data is None or own.data.evidence().ends_rising]
    if not (worn or given):
        return None
    group = (worn or list(choices))[0]
    own = choices[group]
    whose = f"For {plain(own.label)}: " if len(choices) > 1 else ""
    if given is not None:
        return _at_costs(inquiry, own, given, whose, group)
    return _break_even(inquiry, own, whose, group) if "aging" in inquiry.found else None


def _at_costs(
    inquiry: Inquiry, subject: Subject, costs: tuple[float, float], whose: str, group: str
) -> Finding:
    found = best_replacement_for(subject, *costs)
    return Finding(
        "measured",
        sentences(
            whose + say_replacement(subject, found, dearer=costs[1] > costs[0]),
            say_costs(Cost("a failure", costs[1]), Cost("a planned replacement", costs[0])),
            *cautions(subject, found),
        ),
        lambda: cost_figure(subject, found, *costs),
        inquiry.link(
            "decisions", "replace", group=group, planned_cost=costs[0], failure_cost=costs[1]
        ),
        {"costs": costs, "pays": found.pays, "age": found.age, "saving": found.saving},
    )


def _break_even(inquiry: Inquiry, subject: Subject, whose: str, group: str) -> Finding | None:
    evidence = subject.data.evidence() if subject.data else None
    found = subject.remember(
        replacement_break_even, subject.built, level=subject.level, evidence=evidence
    )
    if found.age is None or found.ratio.estimate > _DEAREST:
        return None
    # With most units still working, the cost of running to failure would be the model's invention.
    if subject.data and subject.model.survival(subject.informed[1]) > _MOST_LEFT:
        return None
    # The claim is that of the view, at the first round ratio for which the view makes it.
    least = round_figure(found.ratio.estimate)
    for ratio in (least, *(each for each in _ROUND_RATIOS if each > least)):
        best = best_replacement_for(subject, 1.0, float(ratio))
        if best.age is not None and pays(subject, best):
            break
    else:
        return None
    said = [
        f"{whose}**Early replacement pays if a failure costs {num(ratio)} times a planned "
        "replacement, or more.**",
        f"At that ratio, replacing at {subject.terms.when(best.age)} saves "
        f"{percent(best.saving.estimate)}{in_brackets(best.saving, 100)}.",
        "A dearer failure calls for an earlier age, and saves more.",
    ]
    if not best.tail_seen:
        said.append(say_tail_unseen(subject, "this"))
    return Finding(
        "measured",
        sentences(*said),
        lambda: _savings(found, ratio, best),
        inquiry.link("decisions", "replace", group=group, failure_cost=f"{ratio:g}"),
        {
            "cost_ratio": found.ratio,
            "age": found.age,
            "saving": found.saving,
            "shown_to_pay": {"cost_ratio": ratio, "age": best.age, "saving": best.saving},
        },
    )


def _savings(found: BreakEven, ratio: float, best: Replacement) -> Figure:
    ratios = np.geomspace(1, max(4 * ratio, 20), 50)
    curves = [
        Curve("Saving", ratios, 100 * found.saving_at(ratios), figures.SURVIVAL, in_legend=False),
        replace(marked("Pays from here", ratio, 100 * best.saving.estimate), in_legend=False),
    ]
    return Figure("The saving", "Failure's cost over planned cost", "Saving, %", curves, log_x=True)
