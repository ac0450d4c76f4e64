"""The menu that prints the open walkthrough as a question sheet and its answer key."""

from functools import partial
from urllib.parse import urlsplit

import streamlit as st

from core.analysis.loaded import DRAWN

from ..frame.exports import file_stem
from ..report.question_sheet import MOST_STUDENTS, Sheet, key_as_html, questions_as_html
from ..server import internals
from . import state, visitor

_LOCAL_ADDRESS = "http://localhost:8501"


def _address(page: str) -> str:
    """Return the app's address as this browser sees it, without the page."""
    parts = urlsplit(st.context.url or _LOCAL_ADDRESS)
    return f"{parts.scheme}://{parts.netloc}{parts.path.rstrip('/').removesuffix(f'/{page}')}"


def offer(walkthrough: str) -> None:
    page, before = state.current().page, state.settings_before_walkthrough()
    if before.get("hidden") not in (None, state.current().own_truth):
        return  # This visitor came by a student's link, and the key would give its truth away.
    own_sample = before if before.get("subject") == DRAWN else None
    with st.popover("Print", type="tertiary"):
        students = st.number_input("Sheets, each with a different sample", 1, MOST_STUDENTS)
        address = st.text_input("The address at which students open this app", _address(page))
        address = address.strip() or _address(page)
        if "://" not in address:
            address = f"https://{address}"
        if "//localhost" in address or "//127." in address:
            st.caption(":material/warning: This address opens only on your own computer.")
        sheet = Sheet(address, page, walkthrough, students, own_sample)
        st.caption(
            "The last question uses the distribution that you chose before this walkthrough."
            if own_sample
            else "The last question is on a sample from our usual distribution, whose key anyone "
            "can print. To choose "
            "your own, draw a sample from it before you start the walkthrough."
        )
        files = {
            "Question sheet": partial(questions_as_html, sheet),
            "Answer key": partial(_answer_key, sheet, internals.session_id()),
        }
        with st.container(horizontal=True):
            for label, make in files.items():
                name = f"{file_stem(f'{sheet.title} {label}')}.html"
                st.download_button(label, make, name, "text/html", on_click="ignore")


def _answer_key(sheet: Sheet, session: str) -> str:
    with visitor.JOB_TURN:
        return key_as_html(sheet, partial(visitor.require_present, session))
