"""The frame around every page: navigation, the sidebar, the heading and the URL.

Nothing here may import a module inside `core` before `core` itself: on a cold server, visitors who
arrive together would load it from both ends and deadlock.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from . import guide, settings, sources
from .sidebar import Selection, pick_subject
from .text import guarded

# Streamlit collects garbage after every run. Walking the libraries loaded by now would take longer
# than the run itself.
gc.freeze()


class Entry(NamedTuple):
    title: str
    question: str
    example: str = "leukemia"


PAGES = {
    "start": Entry(
        "Aging Lab",
        "How does this thing age, and which design lasts better? Choose data or a distribution in "
        "the sidebar, or load your own.",
    ),
    "weighted_means": Entry(
        "Weighted means",
        "What is the average failure rate so far, if some ages count more than others?",
    ),
    "relative_aging": Entry(
        "Relative aging", "Does it age faster or more slowly as it gets older?", "glass_fiber"
    ),
    "order_statistics": Entry(
        "Order statistics",
        "How does a system of n identical parts age, if it stops at the k-th failure?",
        "gamma",
    ),
    "two_designs": Entry(
        "Two designs", "Which design lasts better, and can the data tell?", "deadbolt"
    ),
    "your_data": Entry(
        "Your data", "Load a file or paste some times. They become the subject of every page."
    ),
    "notes": Entry(
        "Notes on the papers", "Where do the results here differ from the printed ones, and why?"
    ),
}
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><path d="M4 5Q5 25 16 25T28 5" '
    'fill="none" stroke="#2683c6" stroke-width="5" stroke-linecap="round"/></svg>'
)
_STYLE = """<style>
[data-testid="stMainBlockContainer"] {padding: 2.6rem min(3rem, 4vw) 4rem; max-width: 1500px}
[data-testid="stHeader"] {background: transparent; pointer-events: none}
[data-testid="stHeader"] button {pointer-events: auto}
[data-testid="stSidebarHeader"] {height: 2.2rem; margin-bottom: 0}
[data-testid="stCaptionContainer"] {opacity: 0.8}
h1 {font-size: 1.9rem !important; padding: 0 0 0.8rem !important; white-space: nowrap}
.st-key-heading > :first-child {min-width: 16rem}
.st-key-answer {border-left: 4px solid #2683c6; padding: 0.15rem 0 0.15rem 0.9rem}
.st-key-answer p {font-size: 1.12rem}
[class*="st-key-downloads_"] button {min-height: 1.5rem; opacity: 0.7}
[class*="st-key-downloads_"] p {font-size: 0.78rem}
@media (max-width: 640px) {[data-testid="stTable"] p {white-space: nowrap}}
.katex-display {overflow-x: auto; overflow-y: hidden}
</style>"""


def entry(name: str) -> "st.Page":
    path, first = Path(__file__).parents[1] / f"{name}.py", name == "start"
    return st.Page(path, title="Start" if first else PAGES[name].title, default=first)


def _navigation() -> "st.Page":
    st.session_state["navigated"] = True
    return st.navigation([entry(name) for name in PAGES])


def run() -> None:
    _navigation().run()


@contextmanager
def page(name: str) -> Iterator[Selection]:
    """Everything but a page's own content. A refusal inside becomes a message."""
    # On a cold server, a link straight to a page runs that file without app.py.
    if "navigated" not in st.session_state:
        _navigation()
        st.rerun()
    title, question, example = PAGES[name]
    st.set_page_config(
        "Aging Lab" if name == "start" else f"{title} · Aging Lab",
        _ICON,
        layout="wide",
    )
    st.html(_STYLE)
    settings.read_url(name)
    with st.sidebar:
        selection = pick_subject(example, one_group=name != "two_designs")
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", key="heading"):
            st.title(title, anchor=False)
            guide.offer()
        st.markdown(question)
        guide.explain()
    if (
        settings.get("subject") == sources.UPLOAD
        and sources.uploaded() is None
        and name != "your_data"
    ):
        st.warning(
            "This view is of a visitor's own data, which do not travel with a link. Load them on "
            "the page Your data. Until then, this page shows its example."
        )
    with guarded():
        yield selection
    settings.write_url()
