"""Controls for the two sides of a comparison."""

from dataclasses import replace

import core
from core.analysis.data_subject import group_of
from core.analysis.estimators import fitted
from core.analysis.pair import MOST_STEPS, Pair
from core.analysis.subject import Subject
from core.wording.text import round_figure, shortened

from ..settings.controls import Settings
from .family import pick_family

_LONGEST_NAME = 25  # The letters that fit in the box.
_METHODS = {
    "smooth": "With bands",
    "paper": "Equations 4.2 to 4.5",
    "grouped": "Grouped (section 3)",
}


def _groups(subject: Subject) -> dict[str, str]:
    """Every group of every data set, by its code in links, with the subject's own first."""
    own, groups = subject.loaded.name if subject.loaded else None, {}
    for name, loaded in sorted(subject.on_offer.items(), key=lambda item: item[0] != own):
        names = shortened([loaded.named(each) for each in loaded.groups.values()], _LONGEST_NAME)
        for code, label in zip(loaded.groups, names, strict=True):
            if len(loaded.groups) == 1:
                label = loaded.label
            elif name != own:
                label = f"{loaded.label}: {label}"
            groups[f"{name}.{code}"] = label
    return groups


def _pick_codes(subject: Subject, settings: Settings) -> tuple[str, str]:
    groups = _groups(subject)
    if subject.loaded:
        first = settings.choice("first", "Compare", groups)
        default = f"{subject.loaded.name}.2" if len(subject.loaded.groups) > 1 else "no_aging"
    else:
        first = settings.choice("first", "Compare", {"subject": subject.label} | groups)
        default = "distribution"
    options = groups | {"distribution": "A distribution"}
    if first in groups:
        options["no_aging"] = "The same, if it did not age"
    return first, settings.choice("second", "With", options, default)


def both_are_data(subject: Subject, settings: Settings) -> bool:
    return all("." in code for code in _pick_codes(subject, settings))


def pick_pair(subject: Subject, settings: Settings) -> Pair:
    codes = _pick_codes(subject, settings)
    parts = {code: code.split(".") for code in codes if "." in code}
    data = {
        c: group_of(subject, subject.on_offer[name], group) for c, (name, group) in parts.items()
    }
    censored = any(source.sample.failures < source.sample.size for source in data.values())
    failures_only = False
    if censored and all(code in data for code in codes):
        failures_only = settings.switch("failures_only", "Failures only, as the paper")
    if failures_only:
        data = {code: each.derived("failures_only") for code, each in data.items()}

    def side(code: str) -> Subject:
        if code in data:
            return data[code]
        if code == "no_aging":
            constant = data[codes[0]].estimated_by(fitted(core.Exponential))
            return constant.as_model("Exponential fit")
        if code == "distribution":
            second = pick_family(settings, "second", default="gamma")
            return replace(second, until=subject.until, level=subject.level)
        return subject

    return Pair((side(codes[0]), side(codes[1])), failures_only)


def pick_method(pair: Pair, settings: Settings) -> Pair:
    """The paper's estimates are offered where they exist: for two samples of exact times."""
    samples = [source.sample for source in pair.sources]
    if len(samples) < 2 or not all(sample.exact for sample in samples):
        return pair
    few = all(min(s.failures, s.table.time.size) <= MOST_STEPS for s in samples)
    method = settings.choice(
        "method", "Estimates", {c: n for c, n in _METHODS.items() if few or c != "paper"}
    )
    width = round_figure(max(sample.last_time for sample in samples) / (7 if few else 25)) or 1
    if method == "grouped":
        return replace(pair, method=method, width=settings.number("width", "Interval width", width))
    return replace(pair, method=method, width=None if few else width)
