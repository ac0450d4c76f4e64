"""The map itself: a family's shape and classes at each point of a grid."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...checks import CannotTell, FloatArray, InputError, as_floats, finite
from ...models.declared_family import DeclaredFamily
from ...models.family import Family, require_well_declared
from ...models.lifetime import Lifetime
from ...models.scipy_family import as_family
from ...numerics.logs import quiet
from ..classes import PLAIN_CLASSES, broken_by_turn, classify_for
from .sampling import sample_members
from .verdicts import NOT_A_LIFETIME, UNDECIDED, judge

MOST_POINTS = 40_000
_AT_ONCE = 80
Judged = tuple[list[str], dict[str, FloatArray]]


@dataclass(frozen=True, eq=False, repr=False)
class ClassMap:
    """A family's shape and classes over one or two of its parameters.

    Attributes
    ----------
    family : type
    axes : dict
        By name, the values of each parameter that varies.
    held : dict
        By name, the value of each other parameter.
    """

    family: type[Family]
    axes: dict[str, FloatArray]
    held: dict[str, float]
    _shapes: list[str]
    _verdicts: dict[str, FloatArray]

    def __repr__(self) -> str:
        counts = pd.Series(self._shapes).value_counts()
        shapes = ", ".join(f"{count} {shape}" for shape, count in counts.items())
        return f"<ClassMap over {' and '.join(self.axes)}: {shapes}>"

    @property
    def points(self) -> dict[str, FloatArray]:
        """By name, the value of each axis at each point, in the order of the frame's rows."""
        return _points(self.axes)

    @property
    def shapes(self) -> list[str]:
        """The shape at each point, as in `classify`; or "undecided" or "not a lifetime"."""
        return list(self._shapes)

    def to_frame(self) -> pd.DataFrame:
        """A row for each point, with its parameters, "shape", and a column for each class.

        A class is True, False, or missing where it is undecided or has no meaning. A parameter that
        is itself called shape has the column "shape parameter".
        """
        taken = ("shape", *PLAIN_CLASSES)
        columns: dict[str, Any] = {
            f"{name} parameter" if name in taken else name: values
            for name, values in self.points.items()
        }
        columns["shape"] = self._shapes
        for name in PLAIN_CLASSES:
            columns[name] = pd.Series(self._verdicts[name]).astype("boolean")
        return pd.DataFrame(columns)


def _points(axes: Mapping[str, FloatArray]) -> dict[str, FloatArray]:
    grids = np.meshgrid(*axes.values(), indexing="ij")
    return {name: grid.ravel() for name, grid in zip(axes, grids, strict=True)}


@quiet
def class_map(
    family: type[Family], /, *, progress: Callable[[float], object] | None = None, **values: Any
) -> ClassMap:
    """The hazard's shape and the aging classes over a grid of one or two parameters.

    It has the classes of `classify`, but for the weighted means, and works on many points at once.
    What it cannot decide is marked so, and `classify` on that one member may still tell.

    Parameters
    ----------
    family : type
        A subclass of `Family`, built in or from `family_from_formula`; or a SciPy distribution.
    progress : callable, optional
        Called with the share of the work that is done.
    **values
        Each of the family's parameters: one or two as lists, and the rest as numbers.

    Returns
    -------
    ClassMap

    Examples
    --------
    >>> from ...models.typed_family import family_from_formula
    >>> family = family_from_formula("F(t) = (1 - exp(-t^b))^c")
    >>> class_map(family, b=[0.5, 2], c=[0.3, 4]).shapes
    ['decreasing', 'hump', 'bathtub', 'increasing']
    """
    family = as_family(family)
    require_well_declared(family)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}.")
    axes, held = _axes_and_rest(family, values)
    points = _points(axes)
    count = len(next(iter(points.values())))
    columns = np.array(
        [points.get(n, np.full(count, held.get(n))) for n in family.parameter_names()]
    )
    return ClassMap(family, axes, held, *judged(family, columns, progress))


def judged(
    family: type[Family], columns: FloatArray, progress: Callable[[float], object] | None = None
) -> Judged:
    """Return the shapes and the verdicts of some members, which have a column each."""
    count = columns.shape[1]
    shapes, verdicts = [NOT_A_LIFETIME] * count, {n: np.full(count, np.nan) for n in PLAIN_CLASSES}
    allowed = np.flatnonzero(_within_bounds(family, columns))
    for first in range(0, allowed.size, _AT_ONCE):
        rows = allowed[first : first + _AT_ONCE]
        found_shapes, found = _judged_together(family, columns[:, rows])
        for row, shape in zip(rows, found_shapes, strict=True):
            shapes[row] = shape
        for name in PLAIN_CLASSES:
            verdicts[name][rows] = found[name]
        if progress:
            progress((first + rows.size) / allowed.size)
    return shapes, verdicts


def _axes_and_rest(
    family: type[Family], values: Mapping[str, Any]
) -> tuple[dict[str, FloatArray], dict[str, float]]:
    names = family.parameter_names()
    if values.keys() != set(names):
        raise InputError(
            f"Give a list or a number for each parameter, and no other: {', '.join(names)}."
        )
    axes = {name: as_floats(name, each) for name, each in values.items() if _is_a_list(each)}
    if len(axes) not in (1, 2) or any(each.ndim > 1 or not each.size for each in axes.values()):
        raise InputError("Give one or two parameters as lists of values, and the rest as numbers.")
    if not all(np.isfinite(each).all() for each in axes.values()):
        raise InputError("The values of the parameters must be finite numbers.")
    if np.prod([each.size for each in axes.values()]) > MOST_POINTS:
        raise InputError(f"A map can have at most {MOST_POINTS:,} points. Give fewer values.")
    return axes, {name: finite(name, values[name]) for name in names if name not in axes}


def _is_a_list(value: object) -> bool:
    return isinstance(value, Sequence) or np.ndim(value) > 0  # type: ignore[arg-type]


def _within_bounds(family: type[Family], columns: FloatArray) -> np.ndarray:
    pairs = zip(family.parameter_names(), columns, strict=True)
    return np.asarray(np.all([family.bounds_of(name).allows(each) for name, each in pairs], axis=0))


def _judged_together(family: type[Family], columns: FloatArray) -> Judged:
    if issubclass(family, DeclaredFamily):
        return judge(sample_members(family.many(*columns), columns.shape[1]))
    starts_at_zero = family.log_cumulative_at_start is Lifetime.log_cumulative_at_start
    if family.support is not Lifetime.support or not starts_at_zero:
        return _one_by_one(family, columns)
    shapes, verdicts = judge(sample_members(family.many(*columns), columns.shape[1]))
    if family.known_turn is not Lifetime.known_turn:
        for row, member in enumerate(family(*values) for values in columns.T):
            if member.known_turn is not None:
                shapes[row] = "hump" if member.hazard(0) == 0 else "bathtub"
                for name in set(broken_by_turn(shapes[row], weighted=True)) & set(verdicts):
                    verdicts[name][row] = 0
    return shapes, verdicts


def _one_by_one(family: type[Family], columns: FloatArray) -> Judged:
    """For a family whose parameters move the ends of its support."""
    shapes, verdicts = [], {name: np.full(columns.shape[1], np.nan) for name in PLAIN_CLASSES}
    for row, values in enumerate(columns.T):
        try:
            member = family(*values)
        except InputError:
            shapes.append(NOT_A_LIFETIME)
            continue
        try:
            found = classify_for(member, PLAIN_CLASSES)
        except CannotTell:
            shapes.append(UNDECIDED)
            continue
        shapes.append(found.shape)
        for name, verdict in found.items():
            verdicts[name][row] = verdict.holds if verdict.decided else np.nan
    return shapes, verdicts
