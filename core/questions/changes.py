"""What changed in the findings, from one export of a study to the next."""

import re
from collections.abc import Sequence

from ..analysis.loaded import LoadedData
from ..wording.effects import named
from ..wording.text import plain, unbolded
from .finding import Finding


def what_changed(
    old: LoadedData, new: LoadedData, before: Sequence[Finding], after: Sequence[Finding]
) -> list[str]:
    """Return lines of Markdown on the data, the main finding, and each other that changed."""
    lines = [f"There are {new.counts}. {plain(old.label)} had {old.counts}."]
    groups = [[data.named(label) for label in data.dataset.groups] for data in (old, new)]
    if len(groups[0]) > 1 or len(groups[1]) > 1:
        for text, own, other in (("New groups", *groups[::-1]), ("Groups that are gone", *groups)):
            if names := [name for name in own if name not in other]:
                lines.append(f"{text}: {named(names)}.")
    was, now = ({f.topic: f for f in each if f.status != "doubt"} for each in (before, after))
    for topic in dict.fromkeys([*now, *was]):
        if topic not in was:
            lines.append(f"New: {_headline(now[topic])}")
        elif topic not in now:
            lines.append(f"No longer among the findings: {_headline(was[topic])}")
        elif _headline(was[topic]) != _headline(now[topic]):
            lines.append(f"Now: {_headline(now[topic])} Before: {_headline(was[topic])}")
        elif topic == next(iter(now)):
            lines.append(f"As before: {_headline(now[topic])}")
    return lines


def _headline(finding: Finding) -> str:
    """Return its text up to the end of the sentence in which the bold part ends."""
    text = finding.sentence
    found = re.match(r".*?\*\*.*?(\.\*\*|\*\*.*?\.(?= |$))", text)
    headline = unbolded(found[0] if found else text)
    return f"{headline} That is only a hint." if finding.status == "hint" else headline
