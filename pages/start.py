import streamlit as st

from pages.ui import shell
from pages.ui.views import summary

TOPICS = {
    "weighted_means": "The average failure rate so far",
    "relative_aging": "Whether aging speeds up",
    "order_statistics": "Systems with spare parts",
    "two_designs": "Which of two lasts longer",
}

with shell.page("start") as selection:
    for column, (name, gist) in zip(st.columns(len(TOPICS)), TOPICS.items(), strict=True):
        with column.container(border=True, gap=None, height="stretch"):
            st.page_link(
                shell.entry(name),
                label=f"**{shell.PAGES[name].title}**",
                icon=":material/arrow_forward:",
                icon_position="right",
            )
            st.caption(gist)
    summary.show(selection.subject)
