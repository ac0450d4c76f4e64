"""What the reader has set, as text by name, and the controls that a view asks for.

A view reads a setting by asking for its control. That gives the value, and notes the control for
the page to draw. A stored value that does not fit gives the default.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import core
from core.wording.text import round_figure

from .declared import declaration

T = TypeVar("T")
Progress = Callable[[float], object]
# Squares and ratios of a number in this range are still numbers.
_SMALLEST, _LARGEST = 1e-100, 1e100
NONE_CHOSEN = "none"


@dataclass(frozen=True)
class Control:
    kind: str
    """One of the methods of `Settings`, or radio."""
    name: str
    label: str
    value: Any = None
    shape: Any = None
    """A slider's ends and step, a choice's options, or a job's work."""
    folded: bool = False
    topic: str = ""
    """What a control of the sidebar is about. With none, it moves every view. A view's own
    control with the topic "footer" stands under its picture."""


@dataclass
class Settings:
    values: Mapping[str, str] = field(default_factory=dict)
    finished: Mapping[str, Any] = field(default_factory=dict)
    """The results of jobs that the reader has run, by their keys."""
    controls: list[Control] = field(default_factory=list)
    read: set[str] = field(default_factory=set)
    folding: bool = False
    """Whether the controls from here on are one click away."""
    topic: str = ""
    """That of the controls from here on."""
    done: float = 0.0
    """The share of its work that a long view has done."""
    with_measures: bool = True
    """Whether a view adds the papers' measures to its answer. A report may leave them out."""

    def _offer(self, kind: str, name: str, label: str, value: T, shape: Any) -> T:
        control = Control(kind, name, label, value, shape, self.folding, self.topic)
        self.controls.append(control)
        return value

    def unseen(self) -> "Settings":
        """The same values, for reading those whose controls are on another view."""
        return Settings(self.values, self.finished, read=self.read)

    def get(self, name: str) -> str | None:
        if declaration(name) is None:
            raise KeyError(f"Declare the setting {name!r} in pages/ui/settings/declared.toml.")
        self.read.add(name)
        return self.values.get(name)

    def stored_number(
        self, name: str, low: float = -_LARGEST, high: float = _LARGEST
    ) -> float | None:
        try:
            value = float((self.get(name) or "nan").removesuffix("%"))
        except ValueError:
            return None
        return value if low <= value <= high and not 0 < abs(value) < _SMALLEST else None

    def slider(
        self, name: str, label: str, low: float, high: float, default: float, step: float
    ) -> float:
        stored = self.stored_number(name, low, high)
        value = float(default if stored is None else stored)
        return self._offer("slider", name, label, value, (float(low), float(high), float(step)))

    def whole(self, name: str, label: str, low: int, high: int, default: int) -> int:
        """A value above a top that has moved stays at the top."""
        stored = self.stored_number(name, low)
        value = min(int(default if stored is None else stored), high)
        return self._offer("whole", name, label, value, (low, high))

    def notches(self, name: str, label: str, usual: Sequence[int], default: int, most: int) -> int:
        """A slider over a few whole numbers. A link can give any other."""
        value = int(self.stored_number(name, 1, most) or default)
        return self._offer("notches", name, label, value, sorted({*usual, value}))

    def again(self, name: str, label: str) -> int:
        """A seed, with a button that moves on to the next."""
        return self._offer("again", name, label, int(self.stored_number(name, 0, 1e9) or 1), None)

    def age(self, label: str, first: float, last: float, default: float) -> float:
        """A slider in round steps, whatever the unit of time."""
        step = 10.0 ** math.floor(math.log10((last - first) / 30))
        low, high = step * (math.floor(first / step) + 1), step * math.floor(last / step)
        usual = min(max(step * round(default / step), low), high)
        low, high, usual = (round_figure(each, 12) for each in (low, high, usual))
        return self.slider("age", label, low, high, usual, step)

    def optional_number(self, name: str, label: str, default: float | None = None) -> float | None:
        stored = self.stored_number(name)
        value = default if stored is None else stored
        value = float(value) if value is not None and math.isfinite(value) else None
        return self._offer("number", name, label, value, None)

    def number(self, name: str, label: str, default: float) -> float:
        return self.optional_number(name, label, default) or 0.0

    def probability(self, name: str, label: str, default: float) -> float:
        """A number under 1 is a share, and one between 1 and 100 is a percentage."""
        value = self.number(name, f"{label} ({default:g} or {100 * default:g})", default)
        if not 0 < value < 100 or value == 1:
            raise core.InputError(
                f"{label} must be a share between 0 and 1, or a percentage under 100. No test and "
                "no system can give certainty."
            )
        return round_figure(value / 100, 14) if value > 1 else value

    def is_given(self, *names: str) -> bool:
        """Whether the reader has set any of these numbers, so that not all are defaults."""
        return any(self.stored_number(name) is not None for name in names)

    def choice(
        self,
        name: str,
        label: str,
        options: Mapping[str, str],
        default: str | None = None,
        *,
        radio: bool = False,
    ) -> str:
        """One of the codes in `options`, which maps each to its label. Only a list shows its
        labels as plain text, so a user's words must not go in a radio."""
        stored = self.get(name)
        value = (
            stored if stored is not None and stored in options else default or next(iter(options))
        )
        return self._offer("radio" if radio else "choice", name, label, value, dict(options))

    def several(
        self, name: str, label: str, options: Mapping[str, str], default: Sequence[str]
    ) -> list[str]:
        """Any of the codes in `options`. They are stored with commas between them."""
        stored = (self.get(name) or "").split(",")
        known = [code for code in dict.fromkeys(stored) if code in options]
        value = known if known or stored == [NONE_CHOSEN] else list(default)
        return self._offer("several", name, label, value, dict(options))

    def switch(self, name: str, label: str, default: bool = False) -> bool:
        value = {"1": True, "0": False}.get(self.get(name) or "", default)
        return self._offer("switch", name, label, value, None)

    def line(self, name: str, label: str, default: str) -> str:
        stored = self.get(name)
        return self._offer("line", name, label, default if stored is None else stored[:1000], None)

    def menu(self, name: str, label: str, offers: Mapping[str, Mapping[str, str]]) -> None:
        """A list of titles, each of which makes some settings. An empty value clears one."""
        self._offer("menu", name, label, None, offers)

    def button(self, name: str, label: str, settings: Mapping[str, str]) -> None:
        """A button that makes some settings."""
        self._offer("button", name, label, None, settings)

    def note(self, markdown: str) -> None:
        """A line among the controls."""
        self._offer("note", "", markdown, None, None)

    def job(self, label: str, key: object, work: Callable[[Progress], T]) -> T | None:
        """Long work, which only a button starts. None until it has run for this key."""
        result: T | None = self.finished.get(repr(key))
        self._offer("job", repr(key), label, None, work)
        return result
