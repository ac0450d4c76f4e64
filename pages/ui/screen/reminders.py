"""What every page says of a visitor's data: the rows chosen, the assumptions and the warnings."""

import streamlit as st

from core.analysis.loaded import UPLOAD
from core.wording.text import message

from ..server.uploads import STORE, Holding
from . import loading, state, visitor
from .display import page_file


def _link_to(page: str, label: str) -> None:
    st.page_link(page_file(page), label=label, query_params={"subject": UPLOAD} | state.manner())


def remind(held: Holding) -> None:
    assert held.loaded is not None
    reading = held.loaded.reading
    if reading.rows_chosen:
        st.caption(f":material/filter_alt: {message(reading.rows_chosen)}")
    if texts := held.unaccepted:
        others = {1: "", 2: " There is one more assumption."}.get(
            len(texts), f" There are {len(texts) - 1} more assumptions."
        )
        with st.container(horizontal=True, vertical_alignment="center", key="assumed_line"):
            st.info(f"Assumed: {message(texts[0])}{others}")
            _link_to("your_data", "Check")
            st.button("Accept", on_click=STORE.accept, args=(visitor.name(),))
    warn(held)
    for concern in reading.concerns:
        if concern.factors and state.current().page != "factors":
            with st.container(horizontal=True, vertical_alignment="center", key="factors_line"):
                st.info(message(concern.text))
                _link_to("factors", "See what matters")
                if len(concern.factors) == 1:
                    loading.offer_answers(concern.answers, "factors")


def warn(held: Holding) -> None:
    """Draw each warning of the reader, with its remedies."""
    for place, concern in enumerate(held.loaded.reading.concerns if held.loaded else []):
        if not concern.factors:
            st.warning(message(concern.text))
            loading.offer_answers(concern.answers, f"remedy {place}")


def show_changes(held: Holding) -> None:
    if held.changes:
        with st.expander("What changed since the last export", expanded=True):
            st.markdown("\n".join(f"- {line}" for line in held.changes))
