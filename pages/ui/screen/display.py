"""A view's result on the page."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

import streamlit as st

from core.charts.drawing import Spec, specification
from core.charts.figures import Drawing, Figure, Picture
from core.charts.looks import FULL, LARGE, SMALL, Look
from core.questions.finding import Link
from core.wording.text import cell, plain, sentences

from ..frame.abbreviations import key_to
from ..frame.exports import as_csv, as_image, can_draw, data_stem, file_stem, why_no_pictures
from ..frame.tables import MOST_ROWS_SHOWN, Table
from ..frame.view import Block, Card, Refusal, Result, Text
from ..settings.controls import Control
from . import controls, loading, state

_ROWS_IN_FULL, _TABLE_HEIGHT = 12, 380
_CARDS_IN_A_ROW = 3


def page_file(name: str) -> Path:
    return Path(__file__).parents[2] / f"{name}.py"


def draw(result: Result, own: Sequence[Control] = ()) -> None:
    """With few containers: the browser renders each of them three times on every change."""
    # One place for all the warnings, so that what follows keeps its own and is not rebuilt.
    with st.container(key="answer", gap="xxsmall"):
        if result.answer:
            st.markdown(result.answer)
        if result.answer and result.question:
            loading.offer_answers(result.question.answers, "view")
        for warning in result.warnings:
            st.warning(warning)
    if result.cards:
        rows = 1 if len(result.cards) <= _CARDS_IN_A_ROW else 2
        across = math.ceil(len(result.cards) / rows)
        look = replace(SMALL, font=14, stroke=1.3) if state.presenting() else SMALL
        cards(result.cards, look, f"across_{across}_of_{rows}")
    # A lone switch needs no column, nor does a list that a click on the picture also sets.
    clicked = [block.picks for block in result.shown if isinstance(block, Picture)]
    rest = [each for each in own if each.topic != "footer"]
    if len(rest) < 2 and all(each.kind == "switch" or each.name in clicked for each in rest):
        _blocks_and_footer(result, own)
        return
    with st.container(horizontal=True, gap="medium", key="body"):
        with st.container(gap="xsmall"):
            _blocks_and_footer(result, [])
        with st.container(gap="xsmall", key="controls"):
            controls.draw(own)


def cards(each: Sequence[Card], look: Look, key: str, *, link_first: bool = False) -> None:
    with st.container(horizontal=True, gap="xsmall", key=f"cards_{key}"):
        for place, card in enumerate(each):
            with st.container(border=True, gap="xxsmall", height="stretch"):
                if link_first:
                    offer_link(card.link, card.action)
                st.markdown(card.markdown)
                if card.question:
                    loading.offer_answers(card.question.answers, f"card {place}")
                if card.picture and (spec := specification(card.picture, look)):
                    _vega(spec, f"card_{key}_{place}", grows=not link_first)
                if not link_first:
                    offer_link(card.link, card.action)


def offer_link(link: Link, label: str) -> None:
    arrow = ":material/arrow_forward:"
    st.page_link(
        page_file(link[0]),
        label=label,
        icon=arrow,
        icon_position="right",
        query_params=state.manner() | dict(link[1]),
    )


def draw_folded(result: Result, own: Sequence[Control], code: str) -> None:
    """A view inside the one that it is part of."""
    st.markdown(result.answer)
    for warning in result.warnings:
        st.warning(warning)
    with st.container(horizontal=True):
        controls.draw(own)
    blocks(result.blocks)
    _footer(result, [], code)


def _blocks_and_footer(result: Result, own: Sequence[Control]) -> None:
    if result.shown:
        _side_by_side(result.shown, "shown")
    _footer(result, own)
    if len(result.more) > 1 and all(isinstance(block, Drawing) for block in result.more):
        _side_by_side(result.more, "more")
    else:
        blocks(result.more)
    if result.details:
        with st.expander("Details"):
            blocks(result.details)


def blocks(each: Sequence[Block]) -> None:
    for block in each:
        _block(block)


def _side_by_side(blocks: Sequence[Block], key: str) -> None:
    with st.container(horizontal=True, key=key):
        for block in blocks:
            if isinstance(block, Drawing):
                chart(block, grows=key == "shown", in_a_row=len(blocks))
            else:
                _block(block)


def _block(block: Block) -> None:
    match block:
        case Figure() | Picture():
            chart(block)
        case Table() if block.opens:
            _clickable(block)
        case Table():
            _table(block)
        case Refusal():
            st.warning(block.markdown)
        case Text() if block.link:
            with st.container(border=True, gap="xxsmall"):
                st.markdown(block.markdown)
                offer_link(block.link, "See it")
        case Text():
            st.markdown(block.markdown)


def _vega(spec: Spec, key: str, *, grows: bool, clicked: Picture | None = None) -> None:
    """One that grows takes the height that the style sheet gives its place."""

    def follow() -> None:
        for point in st.session_state[key].selection["picked"]:
            assert clicked is not None
            state.put_all(
                clicked.opens[point["code"]] if clicked.opens else {clicked.picks: point["code"]}
            )

    if grows:
        del spec["height"]
    height: Literal["stretch", "content"] = "stretch" if grows else "content"
    on_select: Any = follow if clicked else "ignore"
    st.vega_lite_chart(spec=spec, key=key, width="stretch", height=height, on_select=on_select)


def chart(figure: Drawing, *, grows: bool = False, in_a_row: int = 1) -> None:
    look, row_width = (LARGE, 960) if state.presenting() else (FULL, 700)
    look = replace(look, plot_width=max(row_width // in_a_row - 5 * look.font, 220))
    if spec := specification(figure, look):
        clicked = figure if isinstance(figure, Picture) and (figure.picks or figure.opens) else None
        # A chart tells of a click only if its selection changes, so each pick gets a new chart.
        kind = f"map_{state.fingerprint()}" if clicked else "chart"
        _vega(spec, f"{kind}_{file_stem(figure.title)}", grows=grows, clicked=clicked)
    else:
        st.info(
            f"{plain(figure.title)}: nothing to draw, since it is undefined or infinite over this "
            "range."
        )


def _table(table: Table) -> None:
    if table.rows:
        height = _TABLE_HEIGHT if len(table.rows) > _ROWS_IN_FULL else "content"
        st.table(table.texts().map(cell), hide_index=True, border="horizontal", height=height)  # type: ignore[arg-type]
    if len(table.rows) > MOST_ROWS_SHOWN:
        st.caption(
            f"These are the first {MOST_ROWS_SHOWN} rows. The export has all {len(table.rows):,}."
        )


def _clickable(table: Table) -> None:
    key = f"table:{file_stem(table.title)}"

    def follow() -> None:
        for row, _ in st.session_state[key].selection.cells:
            state.put_all(table.opens[row])

    st.dataframe(
        table.texts(len(table.rows)),
        hide_index=True,
        key=key,
        on_select=follow,
        selection_mode="single-cell",
    )


def _footer(result: Result, own: Sequence[Control], code: str = "") -> None:
    exported = [block for block in result.blocks if isinstance(block, Drawing | Table)]
    with st.container(horizontal=True, vertical_alignment="center", key=f"footer{code}"):
        st.caption(sentences(result.reading, result.tip, key_to(result)), width="stretch")
        controls.draw(own)
        if result.method or result.python:
            with st.popover("Method", type="tertiary"):
                st.markdown("\n\n".join(result.method))
                if result.python:
                    st.code(
                        "\n".join(
                            ["import numpy as np", "from aginglab import core", "", *result.python]
                        ),
                        wrap_lines=True,
                    )
        if (
            exported
            and (
                menu := st.popover(
                    "Export", type="tertiary", key=f"export{code}", on_change="rerun"
                )
            ).open
        ):
            with menu:
                for place, block in enumerate(exported):
                    _downloads(block, result, f"{code}{place}")
                if reason := why_no_pictures():
                    st.caption(reason)


def _downloads(block: Drawing | Table, result: Result, key: str) -> None:
    source = result.source_of(block)
    files: dict[str, tuple[Callable[[], bytes], str]] = {
        "csv": (lambda: as_csv(block.numbers(), source), "text/csv")
    }
    if isinstance(block, Drawing) and can_draw() and (spec := specification(block)):
        files |= {
            kind: (partial(as_image, spec, kind, source=source), mime)
            for kind, mime in (("png", "image/png"), ("svg", "image/svg+xml"))
        }
    stem = f"{data_stem(source.name)}_{file_stem(block.title)}"
    stem += "_table" if isinstance(block, Table) else ""
    with st.container(horizontal=True, vertical_alignment="center", width=440):
        st.text(block.title, width="stretch")
        for kind, (make, mime) in files.items():
            st.download_button(
                kind.upper(),
                make,
                f"{stem}.{kind}",
                mime,
                key=f"download:{key}.{kind}",
                on_click="ignore",
            )
