"""Search every cell of the table of classes against operations that no theorem covers.

`python -m benchmarks.counterexamples` writes pages/content/counterexamples.json again. Arguments
such as IFR or IFR.parallel limit it to those rows or cells.
"""

import json
import string
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

import core
from core.aging.classes import ALL_CLASSES, WEIGHTED_CLASSES
from core.aging.counterexamples.candidates import Piecewise
from core.wording.theorems import KEPT

FILE = Path(__file__).parents[1] / "pages" / "content" / "counterexamples.json"
TRIES = 1000
_MISSED: dict[tuple[str, str], dict[str, Any]] = {
    ("NWUE", "mixture"): {
        "parts": [
            {
                "formula": "H(t) = 3*t - 2.8*max(0, t - 0.5) + 1.3*max(0, t - 2)",
                "corners": [0.5, 2],
            },
            {"family": "Exponential", "parameters": {"rate": 1.2}},
        ],
        "numbers": {},
        "witness": [0, 2],
    }
}
"""Counterexamples that the search misses. The tests confirm them as they do the others."""


def _part(part: core.Lifetime) -> dict[str, Any]:
    if isinstance(part, Piecewise):
        return {"formula": part.text, "corners": part.corners} | (
            {"end": part.end} if part.end < float("inf") else {}
        )
    assert isinstance(part, core.Family)
    return {"family": type(part).__name__, "parameters": part.parameters}


def _cell(name: str, operation: str) -> dict[str, Any]:
    slow = operation == "standby" and (name == "IMIT" or name in WEIGHTED_CLASSES)
    tries = 200 if slow else TRIES
    found = core.find_counterexample(name, operation=operation, tries=tries)
    if not found.operation:
        return _MISSED.get((name, operation), {"tried": found.tried})
    usual = asdict(core.Operation(operation))
    numbers = {key: value for key, value in asdict(found.operation).items() if value != usual[key]}
    return {"parts": [*map(_part, found.parts)], "numbers": numbers, "witness": found.witness}


def _as_structure(cell: dict[str, Any]) -> dict[str, Any]:
    """A k-out-of-n system is one of all the systems, so its counterexample serves for them."""
    system = core.Operation("k_of_n", **cell["numbers"])
    parts = ", ".join(string.ascii_lowercase[: system.n])
    return cell | {"numbers": {"structure": f"k_of_n({system.n - system.k + 1}, {parts})"}}


def main() -> None:
    cells = json.loads(FILE.read_text(encoding="utf-8")) if sys.argv[1:] else {}
    for name, _, only in (each.partition(".") for each in sys.argv[1:] or ALL_CLASSES):
        for operation in [only] if only else core.OPERATIONS:
            if (name, operation) not in KEPT:
                cells[f"{name}.{operation}"] = cell = _cell(name, operation)
                if (
                    operation == "coherent"
                    and "tried" in cell
                    and "parts" in cells.get(f"{name}.k_of_n", {})
                ):
                    cells[f"{name}.coherent"] = cell = _as_structure(cells[f"{name}.k_of_n"])
                print(name, operation, cell, flush=True)
    lines = [f"{json.dumps(key)}: {json.dumps(cell)}" for key, cell in cells.items()]
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
