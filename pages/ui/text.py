"""Numbers in words, users' text kept as text, and refusals as plain messages."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from core import InputError

_ACTIVE = re.compile(
    r"[\\`*_\[\]$~|#&@]|<[^ =]|://|:\S+:|www\.|--|->|^\s*([-+>]|[0-9]+[.)])\s|^\s*>", re.IGNORECASE
)


def plain(text: object) -> str:
    """Text that Markdown shows as it is. Only a code span stops links and images."""
    flat = " ".join(str(text).split())
    return f"`{flat.replace('`', chr(39))}`" if _ACTIVE.search(flat) else flat


def message(text: object) -> str:
    """A message that may quote a user's words."""
    pieces = re.split(r'(\s*"\s*)', str(text))
    return "".join(re.sub(r"\s+", " ", p) if i % 2 else plain(p) for i, p in enumerate(pieces))


@contextmanager
def guarded() -> Iterator[None]:
    """Show a refusal in place of what was being drawn, and go on with the rest of the page."""
    try:
        yield
    except InputError as error:
        st.warning(message(error))


def num(value: object, digits: int = 3) -> str:
    """
    >>> num(12345.6), num(0.00123456), num(2.5e-9), num(float("nan"))
    ('12,300', '0.00123', '2.5e-09', 'not known')
    """
    number = float(value)  # type: ignore[arg-type]
    if math.isnan(number):
        return "not known"
    if math.isinf(number):
        return "infinite" if number > 0 else "minus infinity"
    text = f"{number + 0.0:.{max(digits, 4 * (1000 <= abs(number) < 10_000))}g}"
    return f"{float(text):,.{digits + 6}g}" if 1000 <= abs(float(text)) < 1e9 else text


def with_limits(estimate: object, *limits: object, digits: int = 3) -> str:
    """An estimate, and its lower and upper limit if either is known.

    >>> with_limits(2, 1, 3), with_limits(2, 1, float("inf"))
    ('2 (1 to 3)', '2 (1 or more)')
    """
    shown = num(estimate, digits)
    if all(math.isnan(limit) for limit in limits):  # type: ignore[arg-type]
        return shown
    return f"{shown} ({from_to(*limits, digits=digits)})"


def from_to(*limits: object, digits: int = 3) -> str:
    lower, upper = (num(limit, digits) for limit in limits)
    return f"{lower} or more" if upper in ("not known", "infinite") else f"{lower} to {upper}"


def checked(limits: tuple[float, float]) -> str:
    return f"Checked from t = {num(limits[0], 3 if limits[0] > 1e-4 else 1)} to {num(limits[1])}."


def percent(share: float) -> str:
    return "not known" if math.isnan(share) else f"{num(100 * share)}%"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {num(p, 3 if p > 0.1 else 2)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def round_figure(value: float) -> float:
    """Two significant digits, for a default."""
    return float(f"{value:.2g}")


def answer(text: str) -> None:
    """The page's answer, in Markdown."""
    with st.container(key="answer"):
        st.markdown(text)


def formula(latex: str) -> None:
    """Set in line, since only then does a long one wrap in a narrow column."""
    st.markdown(rf"$\displaystyle {latex}$")
