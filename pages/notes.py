from functools import partial

import streamlit as st

from pages.ui import controls, shell
from pages.ui.cache import remember
from pages.ui.errata import NOTES, PAPERS


def show(paper: str) -> None:
    st.markdown(PAPERS[paper][1])
    for code, note in NOTES.items():
        if note.paper == paper:
            with st.container(border=True, gap="xsmall"):
                st.markdown(f"**{note.where}.** {remember(('note', code), note.text)}")
                st.page_link(
                    shell.entry(note.page),
                    label="See it",
                    icon=":material/arrow_forward:",
                    icon_position="right",
                    query_params=note.settings,
                )


with shell.page("notes"):
    st.markdown(
        "Aging Lab is built on three papers, and most of their results stand. In these places, a "
        "derivation or a computation gives another result than our text copies do; a slip may be "
        "the copy's and not the authors'. Every number that is not quoted from the print is "
        "computed as this page loads."
    )
    controls.tabs({code: (label, partial(show, code)) for code, (label, _) in PAPERS.items()})
