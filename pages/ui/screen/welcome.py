"""The start page before a subject is chosen: where to drop a file, and the gallery."""

import streamlit as st

from core.analysis.subject import Subject
from core.charts.looks import SMALL, THUMBNAIL
from pages.views.start import gallery

from . import display, state, your_data

_WITHOUT_DATA = {
    "distribution": "Explore a distribution",
    "sample": "Draw a sample from one",
    "formula": "Type a formula",
}


def is_due() -> bool:
    return state.get("subject") in (None, "example") and not state.get("tab")


def offer_return() -> None:
    st.button("Other data", on_click=state.load_keeping_manner, args=({},))


def show(subject: Subject) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="drop"):
        your_data.offer_upload("**Drop a file here** to see what it shows")
        with st.container(gap="xxsmall", width=270):
            display.offer_link(("your_data", {}), "Paste times, or take a template")
            for code, label in _WITHOUT_DATA.items():
                display.offer_link(("start", {"subject": code}), label)
    papers, others = gallery.cards(subject)
    st.markdown("**Or start from the papers' data**")
    display.cards(papers, SMALL, "papers", link_first=True)
    st.markdown("**More kinds of data**")
    display.cards(others, THUMBNAIL, "others", link_first=True)
