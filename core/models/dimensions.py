"""The unit of each parameter of a formula, as a power of the unit of time.

In H = a t^b exp(c t), a has the power -b, b has 0 and c has -1. A fit that knows this can search in
the same way whether lives are counted in years or in microseconds.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..checks import FloatArray
from .expressions import Expression
from .formula_checks import DENSITY, HAZARD, QUANTILE, Kind
from .operations import OPERATIONS
from .tokens import PARAMETER


class _Term(NamedTuple):
    power: FloatArray
    """Its power of time. The last axis has a multiple of each parameter's, and a constant."""
    value: Any
    """None if it changes with the variable."""


def powers_of_time(
    kind: Kind, expression: Expression, values: Mapping[str, FloatArray]
) -> dict[str, FloatArray]:
    """Return each parameter's power, for flat arrays of values.

    It is empty for a formula that has a fixed unit, such as exp(t^b) - 1.
    """
    names, size = expression.parameters, len(expression.parameters)
    basis = np.eye(size + 1)
    variable, result = (0, 1) if kind == QUANTILE else (1, -(kind in (HAZARD, DENSITY)))
    zeros: list[FloatArray] = []
    stack: list[_Term] = []
    for step in expression.steps:
        if not isinstance(step, str):
            stack.append(_Term(0 * basis[-1], np.float64(step)))
        elif step == "t":
            stack.append(_Term(variable * basis[-1], None))
        elif step.startswith(PARAMETER):
            stack.append(_Term(basis[names.index(step[1:])], values[step[1:]]))
        else:
            terms = [stack.pop() for _ in OPERATIONS[step].derivatives][::-1]
            known = [term.value for term in terms]
            constant = all(value is not None for value in known)
            value = OPERATIONS[step].function(*known) if constant else None
            stack.append(_Term(_power_of(step, terms, zeros), value))
    zeros.append(stack.pop().power - result * basis[-1])
    rows = np.stack(np.broadcast_arrays(*zeros, np.zeros((len(values[names[0]]), 1)))[:-1], axis=1)
    rows = np.nan_to_num(rows, posinf=0, neginf=0).clip(-1e6, 1e6)
    known, wanted = rows[..., :-1], -rows[..., -1:]
    powers = np.linalg.pinv(known) @ wanted
    if not np.median(np.abs(known @ powers - wanted).max(axis=(1, 2))) < 1e-6:
        return {}
    return dict(zip(names, powers[..., 0].T, strict=True))


def _power_of(operation: str, terms: list[_Term], zeros: list[FloatArray]) -> FloatArray:
    """Return the power of an operation's result. Add to `zeros` the powers that must be 0."""
    first, last = terms[0], terms[-1]
    if operation in ("+", "-", "min", "max"):
        # The number 0 has any unit.
        sized = [each for each in terms if np.ndim(each.value) or each.value != 0] or terms
        zeros.append(sized[0].power - sized[-1].power)
        return sized[0].power
    if operation in ("*", "/"):
        return first.power + last.power if operation == "*" else first.power - last.power
    if operation in ("negative", "abs", "sqrt"):
        return first.power / 2 if operation == "sqrt" else first.power
    if operation == "pow" and last.value is not None:
        zeros.append(last.power)
        return np.asarray(first.power * np.asarray(last.value)[..., None])
    zeros += [each.power for each in terms]
    return 0 * first.power
