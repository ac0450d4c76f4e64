"""How a subject's times are written: its unit and its words."""

from dataclasses import dataclass

import numpy as np

from .text import num, plain, round_ages
from .units import after_a_number, after_per
from .words import UNITS, Words


@dataclass(frozen=True)
class Terms:
    unit: str = ""
    words: Words = UNITS
    of_data: bool = False

    @property
    def _has_unit(self) -> bool:
        return self.unit not in ("", "strength")

    @property
    def time_title(self) -> str:
        name = f"{self.words.axis} t"
        return f"{name} ({self.unit})" if self._has_unit else name

    def rate_title(self, name: str = "Hazard") -> str:
        return f"{name} (per {self.one_unit})"

    @property
    def one_unit(self) -> str:
        return after_per(self.unit)

    def amount(self, time: object, digits: int = 3) -> str:
        """Return a length of time with its unit, in Markdown."""
        number = num(time, digits)
        if not (self._has_unit and np.isfinite(time)):  # type: ignore[call-overload]
            return number
        return f"{number} {plain(after_a_number(self.unit, one=number == '1'))}"

    def early_and_late(self, early: float, late: float) -> tuple[str, str]:
        """Return two ages at which a curve is compared, in round figures.

        >>> Terms("days").early_and_late(59.941, 60.183)
        ('59.94 days', '60.18 days')
        """
        early, late = round_ages(early, late)
        return self.when(early, 12), self.when(late, 12)

    def stretch(self, start: float, end: float) -> str:
        """Return a stretch of ages, in round figures.

        >>> Terms("days").stretch(2.37, 913)
        'from 2.4 days to 910 days'
        """
        first, last = self.early_and_late(start, end)
        return f"from {first} to {last}"

    def when(self, time: object, digits: int = 3) -> str:
        """Return an age, to follow "at" or "by"."""
        amount = self.amount(time, digits)
        if self._has_unit or not amount[0].isdigit():
            return amount
        name = "stress" if self.words.age == "stress" else "time"
        return f"{name} {amount}" if self.of_data else f"t = {amount}"
