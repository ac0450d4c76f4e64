"""What goes into a report: the findings, and the views behind them or asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from core.analysis.loaded import UPLOAD, LoadedData
from core.analysis.subject import Subject
from core.caching import cached_property
from core.questions import plan
from core.questions.finding import MOST_APART, Finding
from pages.content.presets import parse_link
from pages.views.start.findings import findings_with

from .. import registry
from ..frame.view import View
from ..pickers.subject import pick_subject
from ..settings.controls import Settings
from ..settings.declared import declaration
from ..settings.study import Study

OF_EQUIPMENT = {("repairs", "next"), ("decisions", "replace"), ("decisions", "burn_in")}
_TITLES = {
    "fits": ("fit_view", {"paper": "Probability plot", "populations": "Two populations"}),
    "modes": ("remove", {"1": "Removing a mode"}),
}
"""For a view that shows one of several results: the setting that chooses, and each one's title."""


class Wanted(NamedTuple):
    page: str
    view: str
    needs: str
    """The settings that the view needs, as a URL's query."""


class Key(NamedTuple):
    """What tells one part of a report from another."""

    page: str
    view: str
    group: str
    title: str


@dataclass(frozen=True)
class Part:
    view: View
    subject: Subject
    settings: Settings
    title: str


@dataclass(frozen=True)
class Contents:
    study: Study
    on_offer: Mapping[str, LoadedData]
    changes: Sequence[str] = ()
    """If the data are a study's next export: what is different, as lines of Markdown."""

    @cached_property
    def values(self) -> dict[str, dict[str, str]]:
        """The settings of each page."""
        return {page: self.study.values(page, self.on_offer) for page in registry.pages()}

    @cached_property
    def sidebar(self) -> Settings:
        """With the controls that chose the subject."""
        settings = Settings(self.values["start"])
        pick_subject(settings, self.on_offer, self.study.source)
        return settings

    @cached_property
    def subject(self) -> Subject:
        settings = Settings(self.sidebar.values)
        return plan.whole_of(pick_subject(settings, self.on_offer, self.study.source))

    @cached_property
    def findings(self) -> list[Finding]:
        values = self.values["repairs"] | self.values["decisions"] | self.values["start"]
        return findings_with(self.subject, Settings(values))

    def _part(self, name: str, code: str, values: Mapping[str, str]) -> Part | None:
        page = registry.pages()[name]
        subject = pick_subject(
            Settings(values), self.on_offer, self.study.source, one_group=page.one_group
        )
        view = page.views_for(subject, Settings(values)).get(code)
        if view is None:
            return None
        view = replace(view, title=_key_of(name, code, values).title or view.title)
        title = view.title
        if page.one_group and subject.label != self.subject.label:
            title += f" ({subject.label})"
        return Part(view, subject, Settings(values, with_measures=self.has_measures), title)

    @cached_property
    def _wanted(self) -> list[Wanted]:
        """The views that the reader's settings ask for, in the order of the app."""
        wanted = set()
        for page, values in self.values.items():
            for name in values:
                if (setting := declaration(name, page)) and setting.report:
                    place, _, needs = setting.report.partition("?")
                    own_page, _, view = place.partition("/")
                    wanted.add(Wanted(own_page, view, needs))
        order = [
            (name, view.code)
            for name, page in registry.pages().items()
            for view in page.views_and_sections
        ]
        return sorted(wanted, key=lambda each: (order.index((each.page, each.view)), each.needs))

    @property
    def declined(self) -> bool:
        """Whether a decision was asked for that does not fit the subject."""
        asked = any((each.page, each.view) in OF_EQUIPMENT for each in self._wanted)
        return asked and not self.subject.words.equipment

    @property
    def has_measures(self) -> bool:
        """An engineer's own file gets the papers' measures only on request."""
        return self.study.source != UPLOAD or self.sidebar.values.get("measures") == "1"

    @cached_property
    def asked(self) -> dict[Key, Part]:
        """With no group chosen, each of a few groups gets its own."""
        parts = {}
        for page, code, needs in self._wanted:
            if (page, code) in OF_EQUIPMENT and self.declined:
                continue
            for group in self._groups_for(page):
                values = parse_link(needs) | self.values[page] | ({"group": group} if group else {})
                part = self._part(page, code, values)
                if part and _has_failures(part):
                    parts[_key_of(page, code, values)] = part
        return parts

    def _groups_for(self, page: str) -> list[str]:
        loaded = self.subject.loaded
        if not (loaded and len(loaded.groups) > 1 and registry.pages()[page].one_group):
            return [""]
        if chosen := self.values[page].get("group"):
            return [chosen]
        return list(loaded.groups) if len(loaded.groups) <= MOST_APART else ["all"]

    @cached_property
    def evidence(self) -> list[Part]:
        """For all but the open questions; and for the main one in any case."""
        parts = dict(self.asked)
        for place, finding in reversed(list(enumerate(self.findings))):
            page, own = finding.link
            key = _key_of(page, own.get("tab", ""), own)
            main = not any(each.status != "doubt" for each in self.findings[:place])
            shown = finding.status != "doubt" and (finding.status != "open" or main)
            if shown and (page, key.view) not in OF_EQUIPMENT:
                usual = self.sidebar.values if self.subject.loaded is None else {}
                part = parts.pop(key, None) or self._part(page, key.view, {**usual, **own})
                parts = {key: part, **parts} if part else parts
        return list(parts.values())


def _key_of(page: str, code: str, values: Mapping[str, str]) -> Key:
    setting, titles = _TITLES.get(code, ("", {}))
    return Key(page, code, values.get("group", ""), titles.get(values.get(setting, ""), ""))


def _has_failures(part: Part) -> bool:
    """A group with none gets no section of its own."""
    source = part.subject.data
    return source is None or source.sample.failures > 0 or part.title == part.view.title
