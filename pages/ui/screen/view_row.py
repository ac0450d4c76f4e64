"""The row of a page's views, and under it the results of an open collection."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from ..frame.view import Collection, Page, View
from . import controls


def draw(page: Page, offered: Mapping[str, View], shown: View) -> None:
    """Not tabs, which the browser renders anew whenever a slider moves."""
    titles: dict[str, str] = {}
    inner: dict[str, str] = {}
    for entry in page.views:
        sections = {each.code: each.title for each in entry.sections if each.code in offered}
        if isinstance(entry, Collection):
            if shown.code in sections:
                titles[shown.code], inner = entry.title, sections
            elif sections:
                titles[next(iter(sections))] = entry.title
        elif entry.code in offered:
            titles[entry.code] = entry.title
            if shown.code in sections:  # A link has opened a folded section in full.
                titles[shown.code] = shown.title
    if len(titles) > 1 or not inner:
        st.segmented_control("View", **_options(titles, shown, "tab"))
    if inner:
        with st.container(key="results"):
            st.pills("Result", **_options(inner, shown, "result"))


def _options(titles: dict[str, str], shown: View, widget: str) -> dict[str, Any]:
    """Return the arguments of a widget that chooses the view."""
    return {
        "options": list(titles),
        "format_func": titles.__getitem__,
        "required": True,
        "label_visibility": "collapsed",
        **controls.bind("tab", shown.code, tuple(titles), str, widget=widget),
    }
