"""Charts and tables on the page, each with its downloads."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from core.estimation.bands import Band
from core.estimation.limits import Interval

from .exports import as_csv, as_image, file_stem
from .figures import Figure
from .specs import Spec, figure_spec
from .text import guarded, num, plain, with_limits

_MOST_ROWS_SHOWN = 120


def _download(label: str, make: Callable[[], bytes], name: str, mime: str) -> None:
    st.download_button(
        label, make, name, mime, key=f"download:{name}", on_click="ignore", type="tertiary"
    )


def draw(spec: Spec, title: str, numbers: Callable[[], pd.DataFrame]) -> None:
    stem = file_stem(title)
    with st.container(gap=None):
        st.vega_lite_chart(spec=dict(spec), key=f"chart:{stem}", width="stretch")
        with st.container(horizontal=True, horizontal_alignment="right", key=f"downloads_{stem}"):
            _download("CSV", lambda: as_csv(numbers()), f"{stem}.csv", "text/csv")
            _download("PNG", partial(as_image, spec, "png"), f"{stem}.png", "image/png")
            _download("SVG", partial(as_image, spec, "svg"), f"{stem}.svg", "image/svg+xml")


def chart(figure: Figure) -> None:
    if spec := figure_spec(figure):
        draw(spec, figure.title, figure.numbers)
    else:
        st.info(
            f"{plain(figure.title)}: nothing to draw, since it is undefined or infinite over this "
            "range."
        )


def side_by_side(*makers: Callable[[], Figure]) -> None:
    """Charts in rows of two. One that is refused leaves its message, and the others stay."""
    for first in range(0, len(makers), 2):
        for column, make in zip(
            st.columns(2, gap="medium"), makers[first : first + 2], strict=False
        ):
            with column, guarded():
                chart(make())


def _shown(cell: object, digits: int) -> str:
    if isinstance(cell, Interval | Band):
        return with_limits(cell.estimate, cell.lower, cell.upper)
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if isinstance(cell, int | np.integer):
        return f"{cell:,}"
    if isinstance(cell, float):
        return num(cell, digits)
    return "" if cell is None else plain(cell)


def _spread_out(rows: Sequence[Mapping[str, object]]) -> pd.DataFrame:
    """The rows with every digit, and each interval as three columns."""
    flat: list[dict[str, object]] = [{} for _ in rows]
    for row, target in zip(rows, flat, strict=True):
        for name, cell in row.items():
            if isinstance(cell, Interval | Band):
                target |= {
                    name: cell.estimate,
                    f"{name}, lower": cell.lower,
                    f"{name}, upper": cell.upper,
                }
            else:
                target[name] = cell
    return pd.DataFrame(flat)


def rows_of(columns: Mapping[str, np.ndarray]) -> list[dict[str, object]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def table(
    title: str,
    rows: Sequence[Mapping[str, object]],
    *,
    digits: int = 3,
    digits_of: Mapping[str, int] | None = None,
) -> None:
    """`title` names the download. `digits_of` overrides `digits` for some columns."""
    if not rows:
        return
    stem = file_stem(title)
    shown = [
        {
            plain(name): _shown(cell, (digits_of or {}).get(name, digits))
            for name, cell in row.items()
        }
        for row in rows[:_MOST_ROWS_SHOWN]
    ]
    with st.container(gap=None):
        st.table(
            pd.DataFrame(shown).fillna(""),
            hide_index=True,
            border="horizontal",
            height=430 if len(rows) > 18 else "content",
        )
        with st.container(
            horizontal=True, horizontal_alignment="right", key=f"downloads_table_{stem}"
        ):
            label = "CSV" if len(rows) == len(shown) else f"CSV of all {len(rows):,} rows"
            _download(label, lambda: as_csv(_spread_out(rows)), f"{stem}_table.csv", "text/csv")


def show_python(*lines: str) -> None:
    with st.expander("Show the Python"):
        st.code(
            "\n".join(["import numpy as np", "from aginglab import core", "", *lines]),
            wrap_lines=True,
        )
