"""How long it lasts, read from the survival curve and never from past its end."""

import numpy as np

from ..analysis.data_subject import DataSubject, groups_of
from ..analysis.subject import Subject
from ..charts import figures, survival
from ..charts.quantities import SURVIVAL
from ..charts.ranges import ranges
from ..estimation.limits import Interval
from ..wording.batches import NOT_ALLOWED_FOR, say_scatter
from ..wording.sizes import in_brackets
from ..wording.text import listed, num, percent, plain, sentences
from .finding import MOST_APART, Finding, Inquiry

_MOST_DRAWN = 6


def find(inquiry: Inquiry) -> Finding:
    if inquiry.subject.data is None:
        return _of_model(inquiry)
    return _of_groups(inquiry) if inquiry.groups_differ else _of_all(inquiry)


def _failed_by(source: DataSubject, age: float) -> Interval:
    """In percent."""
    lasting = source.agreed(
        each.survival_curve.reliability(age, source.level) for each in source.roundings
    )
    shares = 100 * (1 - np.array([lasting.estimate, lasting.upper, lasting.lower]))
    return Interval(*shares.tolist(), level=source.level)


def _of_model(inquiry: Inquiry) -> Finding:
    subject = inquiry.subject
    early, median = subject.model.quantile([0.1, 0.5]).tolist()
    return Finding(
        "measured",
        f"**The median life is {subject.terms.amount(median)}**, and the B10, by which 10% fail, "
        f"is "
        f"{num(early)}.",
        lambda: SURVIVAL.figure(subject),
        inquiry.link("start", "summary"),
        {"median": median, "b10": early},
    )


def _of_all(inquiry: Inquiry) -> Finding:
    source, words = inquiry.everyone, inquiry.subject.words
    median, early, end = (
        source.observed_life(0.5),
        source.observed_life(0.1),
        source.sample.informed_range[1],
    )
    end = end if source.sample.failures else _well_watched_to(source)
    too_early = only_bounded_above(median)
    end = source.first_look if too_early else end
    failed, parts = _failed_by(source, end), []
    life = f"time to the first {words.failure}" if inquiry.loaded.first_failures else words.life
    if median.estimate > 0:
        parts.append((f"The median {life} is {source.terms.amount(median.estimate)}", median))
    if 0 < early.estimate != median.estimate:
        parts.append((f"10% {words.failed} by {source.terms.when(early.estimate)}", early))
    if source.sample.failures and not median.estimate > 0:
        parts.append(
            (f"By {source.terms.when(end)}, {num(failed.estimate)}% {words.failed}", failed)
        )
    said = [
        f"{f'**{text}**' if not place else text}{in_brackets(limits) or _too_few(limits)}."
        for place, (text, limits) in enumerate(parts)
    ]
    link = inquiry.link_to_all("start", "summary")
    if source.sample.failures and not median.estimate > 0:  # The summary gives only the median.
        link = inquiry.link_to_all("start", "lookup", age=f"{end:.12g}")
    return Finding(
        "measured",
        sentences(
            *said or [_say_none_failed(source, end)],
            "None was seen earlier, so the data cannot tell when." if too_early else "",
            _say_start(source),
            _say_batches(inquiry),
        ),
        lambda: survival.data_figure(
            source, [(source, survival.method_name(source), figures.SURVIVAL)]
        ),
        link,
        {"median": median, "b10": early, "age": end, "percent_failed": failed},
    )


def only_bounded_above(life: Interval) -> bool:
    return bool(np.isnan(life.estimate) and np.isfinite(life.upper))


def _say_batches(inquiry: Inquiry) -> str:
    """With groups, their own finding says how much the batches differ."""
    loaded = inquiry.loaded
    if loaded.batches and not loaded.everyone.failures:
        return NOT_ALLOWED_FOR
    if len(loaded.groups) > 1:
        return ""
    return say_scatter(loaded.everyone, loaded.batches, inquiry.subject.level)


def _too_few(limits: Interval) -> str:
    return " (too few for limits)" if np.isnan([limits.lower, limits.upper]).all() else ""


def _well_watched_to(source: DataSubject) -> float:
    """The age that half of the units were seen to reach."""
    table = source.sample.seen
    return float(table.time[table.at_risk >= table.at_risk.max() / 2][-1])


def _say_none_failed(source: DataSubject, age: float) -> str:
    least = source.survival_curve.least_reliability(age, source.level)
    return (
        f"**None {source.words.failed}.** With {source.confidence} confidence, at least "
        f"{percent(least)} are {source.words.lasting} at {source.terms.when(age)}."
    )


def _say_start(*sources: DataSubject) -> str:
    start = max(each.survival_curve.sample.first_entry for each in sources)
    return f"This counts only those that reached {sources[0].terms.when(start)}." if start else ""


def _of_groups(inquiry: Inquiry) -> Finding:
    """By their medians if most reach one, and otherwise by the share failed at one age."""
    subject, words = inquiry.subject, inquiry.subject.words
    sources = [each for each in groups_of(subject) if each.sample.size > 1] or groups_of(subject)
    sizes = {each.label: each.observed_life(0.5) for each in sources}
    if by_median := 2 * sum(size.estimate > 0 for size in sizes.values()) > len(sizes):
        ends = {each.label: each.sample.last_time for each in sources}
        ends |= {name: 0 for name, size in sizes.items() if only_bounded_above(size)}
        order = sorted(sizes, key=lambda n: -np.nan_to_num(sizes[n].estimate, nan=ends[n]))
        longest = np.nanmax([each.estimate for each in sizes.values()])
        if len(order) > MOST_APART:  # A group that was watched too briefly has no place in it.
            order = [n for n in order if sizes[n].estimate >= 0 or not 0 < ends[n] < longest]
        what, axis, numbers = (
            f"The median {words.life}",
            subject.terms.time_title,
            {"median": sizes},
        )
        said = {n: _say_median(subject, sizes[n], ends[n]) for n in order}
    else:
        age = float(np.quantile([each.sample.last_time for each in sources], 0.25, method="lower"))
        sizes = {s.label: _failed_by(s, age) for s in sources}
        sizes = {name: size for name, size in sizes.items() if size.estimate >= 0}
        order = sorted(sizes, key=lambda name: sizes[name].estimate)
        what, axis = f"The share that {words.failed} by {subject.terms.when(age)}", "Percent"
        numbers = {"percent_failed": sizes}
        said = {n: f"{num(sizes[n].estimate)}%{in_brackets(sizes[n])}" for n in order}
    if inquiry.found & {"factors", "interaction"}:
        what = what.replace("The", "As observed, the", 1)
    if len(order) <= MOST_APART:
        text = f"**{what}** is {listed([f'{said[n]} for {plain(n)}' for n in order])}."
    else:
        first, last = (f"{said[n]} for {plain(n)}" for n in (order[0], order[-1]))
        text = f"**{what}** goes from {first} to {last}."
    drawn = order if len(order) <= _MOST_DRAWN else order[:3] + order[-3:]
    title = f"Median {words.life}" if by_median else f"Share that {words.failed}"
    return Finding(
        "measured",
        sentences(text, _say_start(*sources)),
        lambda: ranges(title, axis, [(name, sizes[name]) for name in drawn]),
        inquiry.link("two_designs", "numbers" if len(groups_of(subject)) == 2 else "groups"),
        numbers if by_median else {"age": age, **numbers},
    )


def _say_median(subject: Subject, median: Interval, end: float) -> str:
    if median.estimate >= 0:
        return f"{subject.terms.amount(median.estimate)}{in_brackets(median)}"
    if only_bounded_above(median):
        return f"at most {subject.terms.amount(median.upper)}"
    return f"over {subject.terms.amount(median.lower if median.lower > 0 else end)}"
