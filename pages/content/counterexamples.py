"""What the search found for each class and operation. `benchmarks/counterexamples.py` writes it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

WEIGHT_POWER = 1
"""The classes of weighted means were searched with the weight t."""


@dataclass(frozen=True)
class Searched:
    """A counterexample; or, if it has no parts, how many cases were tried."""

    parts: list[dict[str, Any]] = field(default_factory=list)
    """Each has a "family" and "parameters"; or a "formula", "corners" and perhaps an "end"."""
    numbers: Mapping[str, Any] = field(default_factory=dict)
    """Those of the `core.Operation` that are not its defaults."""
    witness: list[float] = field(default_factory=list)
    tried: int = 0


@cache
def searched() -> dict[tuple[str, str], Searched]:
    cells = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
    return {key.partition(".")[::2]: Searched(**cell) for key, cell in cells.items()}
