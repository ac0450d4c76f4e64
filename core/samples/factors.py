"""What else is known of each unit: numbers and labels that its life may depend on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..checks import InputError
from .columns import label_of

_NUMBERS = {"integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty"}


@dataclass(frozen=True, eq=False)
class Factors:
    frame: pd.DataFrame
    """A row for each of the sample's. A column is of floats, or of categories that are text."""
    set_aside: Mapping[str, str] = field(default_factory=dict)
    """The columns that a model takes only if it is asked to, each with the reason."""
    wanted: Sequence[str] = ()
    """Those that the user has named, which come first if a model has no room for all."""

    @classmethod
    def of(cls, given: Any, size: int) -> "Factors":
        if isinstance(given, Factors):
            return given
        if isinstance(given, pd.Series) and given.name is not None:
            given = given.to_frame()
        if not isinstance(given, pd.DataFrame | Mapping):
            raise InputError(
                'factors must be a pandas DataFrame or a dict of columns, as in {"load": loads}, '
                f"not {type(given).__name__}."
            )
        columns: dict[str, Any] = {}
        for key, values in given.items():
            if (name := str(key)) in columns:
                raise InputError(f'Two factors are named "{name}". Rename or drop one.')
            if (cells := _shape(values)) != (size,):
                raise InputError(
                    f'The factor "{name}" has length {np.prod(cells, dtype=int)}, but time has '
                    f"length {size}. Give one value for each time."
                )
            columns[name] = _tidied(name, pd.Series(values))
        return cls(pd.DataFrame(columns, index=pd.RangeIndex(size)))

    @property
    def in_use(self) -> list[str]:
        return [name for name in self.frame if name not in self.set_aside]  # type: ignore[misc]

    def to_frame(self) -> pd.DataFrame:
        return self.frame

    def take(self, rows: np.ndarray | slice) -> "Factors":
        return Factors(self.frame.iloc[rows].reset_index(drop=True), self.set_aside, self.wanted)

    @classmethod
    def joined(cls, parts: Sequence["Factors | None"], failed: object = None) -> "Factors | None":
        """The rows of all, in the columns that all have."""
        present = [part for part in parts if part]
        if len(present) < len(parts):
            return None
        frame = pd.concat([part.frame for part in present], join="inner", ignore_index=True)
        set_aside = {name: why for part in present for name, why in part.set_aside.items()}
        return cls(cls.of(frame, len(frame)).frame, set_aside, present[0].wanted)


def _shape(values: Any) -> tuple[int, ...]:
    return (len(values),) if isinstance(values, list | tuple) else np.shape(values)


def _tidied(name: str, values: "pd.Series[Any]") -> np.ndarray | pd.Categorical:
    kind = pd.api.types.infer_dtype(values)
    if kind.startswith(("date", "time", "period", "complex")):
        raise InputError(
            f'The factor "{name}" holds {kind} values. Convert it to plain numbers, such as years.'
        )
    if kind.startswith("mixed") and kind not in _NUMBERS:
        odd = next((v for v in values.dropna() if not isinstance(v, str)), "")
        raise InputError(
            f'The factor "{name}" mixes kinds of value, such as {odd!r}. Make it all numbers '
            "or all text, with None where a value is missing."
        )
    if kind not in _NUMBERS:
        return as_levels(values)
    numbers = values.to_numpy(dtype=float, na_value=np.nan, copy=True)
    if np.isinf(numbers).any():
        row = np.argmax(np.isinf(numbers)) + 1
        raise InputError(f'The factor "{name}" is infinite in row {row}. Correct it or empty it.')
    return numbers


def as_levels(values: "pd.Series[Any]") -> pd.Categorical:
    """Categories of text: in their own order if they have one, or else sorted. Blank is missing."""
    given = pd.Categorical(values)
    labels = [label_of(each) for each in given.categories]
    levels = {label: at for at, label in enumerate(dict.fromkeys(filter(None, labels)))}
    places = np.array([*(levels.get(label, -1) for label in labels), -1])
    return pd.Categorical.from_codes(places[given.codes], pd.Index(levels, dtype=object))
