"""A study as one value: the data, how they are read, and everything that the reader has set."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from core.analysis.loaded import UPLOAD, LoadedData
from core.questions.finding import as_json_value

from .declared import SHARED_SCOPES, declaration
from .links import upgrade_settings

LEVELS = {code: f"{code}%" for code in ("80", "90", "95", "99")}
_MODELS = {"use": "The model at the stress in use", "factors": "The model at chosen factors"}


@dataclass(frozen=True)
class Study:
    source: str
    """A preloaded set, "upload", "distribution", "formula" or "sample"."""
    file: str = ""
    roles: Mapping[str, Any] = field(default_factory=dict)
    """The reader's options, with each column's role."""
    group: str | None = None
    """By its name, so that it means the same in the next file. In a link it goes by number."""
    estimator: str | None = None
    level: float = 0.95
    settings: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """All the others, by scope."""

    @classmethod
    def of(
        cls, source: str, values: Mapping[str, Mapping[str, str]], data: Mapping[str, LoadedData]
    ) -> Self:
        """Gather the settings of each page, as links give them."""
        by_scope: dict[str, dict[str, str]] = {}
        for page, own in values.items():
            for name, value in upgrade_settings(page, own).items():
                setting = declaration(name, page)
                if setting and setting.scope in (*SHARED_SCOPES, page):
                    by_scope.setdefault(setting.scope, {})[name] = value
        shared, loaded = by_scope.get("subject", {}), data.get(source)
        shared.pop("subject", None)
        group, estimator = shared.pop("group", None), shared.pop("estimate", None)
        level = by_scope.pop("reader", {}).get("level", "95")
        uploaded = loaded if source == UPLOAD else None
        return cls(
            source,
            uploaded.label if uploaded else "",
            as_json_value(uploaded.reading.used) if uploaded else {},
            group and (_names(loaded).get(group) or group),
            estimator,
            int(level if level in LEVELS else 95) / 100,
            {scope: own for scope, own in by_scope.items() if own},
        )

    def values(self, page: str, data: Mapping[str, LoadedData]) -> dict[str, str]:
        """Return one page's settings, as a link gives them."""
        codes = {name: code for code, name in _names(data.get(self.source)).items()}
        own = {
            "subject": self.source,
            "group": self.group and codes.get(self.group, self.group),
            "estimate": self.estimator,
            "level": None if self.level == 0.95 else f"{100 * self.level:.0f}",
        }
        given = {name: value for name, value in own.items() if value}
        return {**given, **self.settings.get("subject", {}), **self.settings.get(page, {})}

    def to_json(self) -> str:
        return json.dumps(asdict(self), default=str)


def _names(loaded: LoadedData | None) -> dict[str, str]:
    """Return what each code of the setting "group" stands for."""
    return _MODELS | (loaded.groups if loaded and len(loaded.groups) > 1 else {})
