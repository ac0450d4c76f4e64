"""Keeping a visitor's data through a reload.

The browser keeps the visitor's secret name in the storage of its tab, which no link carries and
which ends with the tab. A cookie would reach other servers on the same host, and Streamlit
Community Cloud does not pass cookies on.
"""

import streamlit as st

from . import visitor

_SCRIPT = """
export default function ({data, setTriggerValue}) {
  try {
    const earlier = sessionStorage.getItem("aginglab");
    if (data.name) sessionStorage.setItem("aginglab", data.name);
    else if (earlier) setTriggerValue("earlier", earlier);
  } catch {
    // With no storage a reload would lose the data, so the browser asks before it leaves.
    if (data.name) window.onbeforeunload = event => event.preventDefault();
  }
}
"""
_KEY = "reloading"


def keep_data() -> None:
    has_data = bool(visitor.holding().cost)
    if has_data or not st.session_state.get("has_returned"):
        storage = st.components.v2.component("aginglab_tab", js=_SCRIPT)
        data = {"name": visitor.name() if has_data else ""}
        storage(key=_KEY, data=data, on_earlier_change=_come_back)
    if has_data:
        st.session_state["has_returned"] = True


def _come_back() -> None:
    st.session_state["has_returned"] = True
    visitor.return_as(st.session_state[_KEY].get("earlier"))
