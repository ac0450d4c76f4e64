"""The Python that repeats some work, written from the calls that the work made.

A call is shown if a user could type it: its function is one of the library's public ones, and each
argument is a plain value or comes from an earlier call. So the script cannot differ from the work.
"""

import dataclasses
import importlib
import keyword
import operator
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from types import MethodType
from typing import Any, NamedTuple

import numpy as np

from ..aging.counterexamples.operations import Operation
from ..estimation.estimate import Estimate
from ..estimation.regression.result import Regression
from ..models.declared_family import DeclaredFamily
from ..models.family import Family
from ..models.lifetime import Lifetime
from ..models.weights import Weight
from ..reading.datasets import Dataset
from ..results import Tabular
from ..samples.repairs import Repairs
from ..samples.sample import Sample
from .calls import INPUT, Call, call_method

_MOST_LISTED = 200
_INPUTS = (type, Operation, Dataset, Sample, Repairs, Lifetime, Estimate, Regression, Weight)
"""What later calls work on. It is named, but printed only if nothing uses it."""


class Step(NamedTuple):
    call: Call[Any]
    result: Any


class _Line(NamedTuple):
    kind: str
    value: Any
    expression: str
    needs: set[int]


class _CannotType(Exception):
    """No user could type this value."""


def python_of(call: Call[Any]) -> str:
    """Return one call as an expression.

    >>> from ..models.families import Weibull
    >>> python_of(Call(Weibull, 2, scale=5).method("quantile", [0.1, 0.5]))
    'core.Weibull(2, scale=5).quantile([0.1, 0.5])'
    """
    return _Writer().call(call)


def script_of(steps: Iterable[Step], data_sets: Mapping[Dataset, str]) -> list[str]:
    """Return the lines that repeat the steps and print the results.

    `data_sets` gives the expression for each data set that the steps may have used.
    """
    writer = _Writer()
    for dataset, expression in data_sets.items():
        writer.assign("data", dataset, expression)
    sources = set(writer.lines)
    for call, result in steps:
        writer.needed = set()
        with suppress(_CannotType):
            writer.assign(_kind(call, result), result, writer.call(call))
    used = set().union(*(line.needs for line in writer.lines.values()))
    names = _names(
        {key: line.kind for key, line in writer.lines.items() if key in used or key not in sources}
    )
    lines, printed = [], []
    for key, name in names.items():
        _, value, expression, _ = writer.lines[key]
        lines.append(f"{name} = " + re.sub("\0([0-9]+)\0", lambda m: names[int(m[1])], expression))
        if key not in used or not isinstance(value, _INPUTS):
            printed.append(f"print({name}{'.to_frame()' if _is_table(value) else ''})")
    return [*lines, *printed]


class _Writer:
    """Variables go by number until the end, when it is known which of them are needed."""

    def __init__(self) -> None:
        self.lines: dict[int, _Line] = {}
        self.needed: set[int] = set()
        self._known: dict[int, tuple[int, str, object]] = {}
        self._written: set[str] = set()
        self._in_lambda = False

    def assign(self, kind: str, value: object, expression: str) -> None:
        if expression in self._written:
            return
        self._written.add(expression)
        key = len(self.lines)
        self.lines[key] = _Line(kind, value, expression, self.needed)
        for suffix, part in _parts(value):
            self._known.setdefault(id(part), (key, suffix, part))

    def call(self, call: Call[Any]) -> str:
        function, args = call.function, list(call.args)
        if function is getattr:
            return f"{self._value(args[0])}.{args[1]}"
        if function is operator.call:
            name = self._value(args.pop(0))
        elif function is call_method:
            name = f"{self._value(args.pop(0))}.{args.pop(0)}"
        elif isinstance(function, MethodType) and not function.__name__.startswith("_"):
            name = f"{self._value(function.__self__)}.{function.__name__}"
        elif getattr(Lifetime, getattr(function, "__name__", ""), None) is function:
            name = f"{self._value(args.pop(0))}.{function.__name__}"
        else:
            name = _public_name(function)
        texts = [self._argument(each) for each in args]
        if all(key.isidentifier() and not keyword.iskeyword(key) for key in call.kwargs):
            texts += [f"{key}={self._argument(each)}" for key, each in call.kwargs.items()]
        else:  # A column's name, such as "Stress (kV)".
            texts.append(f"**{self._value(call.kwargs)}")
        return f"{name}({', '.join(texts)})"

    def _argument(self, value: object) -> str:
        if isinstance(value, Call) and value.takes_input and not self._in_lambda:
            self._in_lambda = True
            try:
                return f"lambda model: {self.call(value)}"
            finally:
                self._in_lambda = False
        return self._value(value)

    def _value(self, value: Any) -> str:
        if isinstance(value, np.generic):
            value = value.item()
        if value is None or isinstance(value, str | int | float):
            return re.sub("^(-?)(inf|nan)$", r"\1np.\2", repr(value))
        if id(value) in self._known:
            key, suffix, _ = self._known[id(value)]
            self.needed.add(key)
            return f"\0{key}\0{suffix}"
        if value is INPUT:
            return "model"
        if isinstance(value, Call):
            return self.call(value)
        if isinstance(value, np.ndarray):
            return self._array(value)
        if isinstance(value, list | tuple):
            items = ", ".join(map(self._value, value))
            return f"({items})" if isinstance(value, tuple) and len(value) > 1 else f"[{items}]"
        if isinstance(value, Mapping):
            pairs = (f"{self._value(key)}: {self._value(each)}" for key, each in value.items())
            return f"{{{', '.join(pairs)}}}"
        if isinstance(value, Family):
            given = {each.name: getattr(value, each.name) for each in dataclasses.fields(value)}
            return self.call(Call(type(value), **given))
        return _public_name(value)

    def _array(self, values: np.ndarray) -> str:
        if values.ndim == 1 and values.size > 3 and np.isfinite(values).all():
            first, last = float(values[0]), float(values[-1])
            for spacing in (np.linspace, np.geomspace) if first > 0 < last else (np.linspace,):
                if np.allclose(values, spacing(first, last, values.size), rtol=1e-12, atol=0):
                    return f"np.{spacing.__name__}({first!r}, {last!r}, {values.size})"
        if values.size > _MOST_LISTED:
            raise _CannotType
        return f"np.array({self._value(values.tolist())})"


def _public_name(value: object) -> str:
    library, name = importlib.import_module("..", __package__), getattr(value, "__name__", "")
    if name not in library.__all__ or getattr(library, name) is not value:
        raise _CannotType
    return f"core.{name}"


def _parts(value: Any, depth: int = 3) -> Iterator[tuple[str, object]]:
    """Yield a value and what it holds, each with the suffix that reaches it."""
    yield "", value
    inner: dict[str, object] = {}
    if isinstance(value, Dataset):
        inner = {".pooled()": value.pooled()}
        for name in ("groups", "repairs") if value.repairs else ("groups",):
            groups = getattr(value, name)
            inner |= {f".{name}[{label!r}]": groups[label] for label in (*groups, "all")}
    elif isinstance(value, dict):
        inner = {f"[{key!r}]": each for key, each in value.items()}
    elif isinstance(value, list | tuple):
        inner = {f"[{place}]": each for place, each in enumerate(value[:20])}
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        inner = {f".{name}": each for name, each in vars(value).items() if name[0] != "_"}
    for suffix, part in inner.items() if depth else ():
        if isinstance(part, (*_INPUTS, dict, list, tuple)) and part != ():
            yield from ((suffix + rest, each) for rest, each in _parts(part, depth - 1))
        elif isinstance(part, np.ndarray):
            yield suffix, part


def _is_table(value: object) -> bool:
    return isinstance(value, Tabular)


def _names(kinds: Mapping[int, str]) -> dict[int, str]:
    """Name each variable after its kind. Those of one kind are numbered."""
    names = {}
    for key, kind in kinds.items():
        alike = [other for other in kinds if kinds[other] == kind]
        names[key] = f"{kind}_{alike.index(key) + 1}" if len(alike) > 1 else kind
    return names


def _kind(call: Call[Any], value: object) -> str:
    """Name a result after its class or, if it is a plain value, after the function that made it."""
    if isinstance(value, type | DeclaredFamily):
        return "family" if isinstance(value, type) else "model"
    name = type(value).__name__.strip("_")
    if value is None or name.islower():
        if call.function in (call_method, getattr):
            return str(call.args[1])
        name = getattr(call.function, "__name__", "result")
    return re.sub("(?<=[a-z])(?=[A-Z])", "_", name).lower()
