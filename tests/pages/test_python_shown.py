"""The Python under a view gives the numbers that the view shows."""

import dataclasses
import io
import re
from collections.abc import Mapping
from contextlib import redirect_stdout

import numpy as np
import pandas as pd
import pytest

import core
from core.charts.figures import Figure
from tests.pages.harness import TABS, results

NUMBER = re.compile(r"(?<![\w.])\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?")
FEW = 30  # Of more values only the ends count, or one would match a rounded number by chance.


def arrays_in(value, depth=5):
    if isinstance(value, pd.DataFrame):
        yield from (value[name].to_numpy(float) for name in value.select_dtypes("number"))
    elif isinstance(value, core.Sample):
        yield np.array([value.size, value.failures], float)
    elif isinstance(value, int | float | np.number | np.ndarray):
        if np.asarray(value).dtype.kind in "fiu":
            yield np.ravel(value).astype(float)
    elif depth and not isinstance(value, type):
        parts = []
        if isinstance(value, Mapping):
            parts = value.values()
        elif isinstance(value, list | tuple):
            parts = value
        elif dataclasses.is_dataclass(value):
            public = [name for name in dir(value) if not name.startswith("_")]
            parts = [attribute(value, name) for name in public]
        for part in parts:
            yield from arrays_in(part, depth - 1)


def attribute(value, name):
    try:
        return getattr(value, name)
    except core.CannotTell:
        return None


def run(found):
    """Every number and array that a result's Python states or makes."""
    names = {"core": core, "np": np}
    with redirect_stdout(io.StringIO()):
        exec("\n".join(found.python), names)
    stated = [float(each.replace(",", "")) for each in NUMBER.findall(" ".join(found.python))]
    return [
        *map(np.atleast_1d, stated),
        *arrays_in([value for name, value in names.items() if name != "__builtins__"]),
    ]


def numbers_in(markdown):
    """Those in bold that are no whole number under 10, which may be counts in the sentence."""
    bold = " ".join(re.findall(r"\*\*(.*?)\*\*", re.sub("`[^`]*`", "", markdown)))
    return [each.rstrip(",") for each in NUMBER.findall(bold) if len(each.rstrip(",")) > 1]


def not_given(markdown, arrays):
    """A value may be shown as a percentage, as the rest of 1, or from the other design's side."""
    ends = [each if each.size <= FEW else each[[0, -1]] for each in arrays]
    values = np.abs(np.concatenate([[], *ends]))
    with np.errstate(all="ignore"):
        values = np.concatenate([values, 100 * values, 100 * (1 - values), 1 / values])
    missing = []
    for text in numbers_in(markdown):
        shown = float(text.replace(",", ""))
        digits = re.sub(r"e.*|[,.]", "", text).lstrip("0")
        digits = digits if "." in text else digits.rstrip("0")
        half_step = 0.51 * 10 ** (np.floor(np.log10(shown or 1)) - max(len(digits), 2) + 1)
        if not (np.abs(values - shown) <= half_step).any():
            missing.append(text)
    return missing


def curve_is_given(found, arrays):
    """Whether the heights of some curve on the first screen are among the results."""
    curves = [c for block in found.shown if isinstance(block, Figure) for c in block.curves]
    heights = [np.unique(np.asarray(c.y, float)) for c in curves]
    return any(
        np.isin(np.round(y * scale, 9), np.round(each, 9)).mean() > 0.7
        for y in heights
        for each in arrays
        for scale in (1, 0.01)
        if y.size > 3 and each.size > 3
    )


LINKS = [
    "subject=gehan",
    "subject=distribution",
    *(
        pytest.param(link, marks=pytest.mark.slow)
        for link in (
            "subject=valve_seats",
            "subject=fluid",
            "subject=hoel&level=90",
            "subject=rotterdam",
            "subject=cosmesis",
            "subject=genfan&estimate=weibull&weight=tilt",
            "subject=aarset&estimate=kernel&weight=formula&n=7&k=3",
            "subject=formula&formula=h(t) = 1 + 3t^2",
            "subject=sample",
        )
    ),
]
WITH_NO_NUMBERS = {("weighted_means", "definitions"), ("repairs", "trend"), ("factors", "effects")}
"""The first has formulas alone, and the others only say that the data do not suit them."""
NOT_YET_RUN = ("relative_aging", "study")


@pytest.mark.slow
@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("page", TABS)
def test_every_number_in_bold_comes_from_the_python(page, link):
    for where, found in results(link, pages=[page]).items():
        hidden = link == "subject=sample"  # The Python would give the truth away.
        assert hidden or found.python or not found.answer or where in WITH_NO_NUMBERS, where
        if found.python and where != NOT_YET_RUN:
            assert not not_given(found.answer, run(found)), (where, found.answer)


@pytest.mark.parametrize(
    ("page", "tab", "link"),
    [
        ("start", "summary", "subject=genfan&smoothness=1&until=6000"),
        ("weighted_means", "means", "subject=gehan&group=2&estimate=weibull&weight=tilt&lines=1"),
        ("weighted_means", "means", "subject=distribution&family=burr&weight=kies&lines=1"),
        ("relative_aging", "ratio", "subject=aarset&estimate=kernel&alpha=0.6"),
        ("order_statistics", "survival", "subject=formula&formula=1 + 3t^2&n=7&k=3"),
        ("two_designs", "verdict", "subject=deadbolt"),
    ],
)
def test_the_python_gives_a_curve_of_the_first_screen(page, tab, link):
    found = results(link, pages=[page], tab=tab)[page, tab]
    assert curve_is_given(found, run(found))


def test_a_number_that_the_python_does_not_give_is_noticed():
    found = results("subject=gehan", pages=["two_designs"], tab="plan")["two_designs", "plan"]
    assert not_given(found.answer.replace("66", "68"), run(found)) == ["68"]
