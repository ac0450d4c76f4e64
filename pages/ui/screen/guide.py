"""The list of a paper's examples, and the walkthrough. Both only load settings."""

from typing import Literal

import streamlit as st

from core.analysis.loaded import DRAWN
from pages.content import presets

from . import state


def loaded_example() -> str | None:
    """An example stays chosen for as long as the settings that it made are untouched."""
    examples, code = presets.examples(state.current().page), state.get("example")
    if code not in examples:
        return None
    made = examples[code].settings.items()
    return code if all(state.get(name) == value for name, value in made if name != "tab") else None


def offer() -> None:
    """The page's examples and its walkthrough, if it has them."""
    page = state.current().page
    if (examples := presets.examples(page)) and state.get("subject") != DRAWN:
        key = f"{page}:example"
        st.session_state[key] = loaded_example()
        st.selectbox(
            "Examples from the paper",
            list(examples),
            format_func=lambda each: examples[each].title,
            placeholder="Examples from the paper",
            label_visibility="collapsed",
            key=key,
            on_change=lambda: state.load_keeping_manner({"example": st.session_state[key]}),
        )
    if not presets.all_steps(page) or open_step():
        return
    if several := presets.walkthroughs(page):
        with st.popover("Walk me through it"):
            for code, title in several.items():
                st.button(
                    title,
                    type="tertiary",
                    on_click=state.load_keeping_manner,
                    args=({"step": code},),
                )
    else:
        st.button("Walk me through it", on_click=state.load_keeping_manner, args=({"step": "1"},))


def open_step() -> presets.Preset | None:
    return presets.all_steps(state.current().page).get(state.get("step") or "")


def holds_back() -> bool:
    """Whether a step's question is open, so that the view must not answer it."""
    return open_step() is not None and state.get("reveal") != "1"


def explain(question: str) -> None:
    """The open step, or what the loaded example shows, or else the page's question."""
    if step := open_step():
        _walkthrough(step, state.get("step") or "")
    elif code := loaded_example():
        st.markdown(presets.examples(state.current().page)[code].text)
    else:
        st.markdown(question)


def _walkthrough(step: presets.Preset, code: str) -> None:
    steps = list(presets.steps(state.current().page, presets.walkthrough_of(code)))
    number = steps.index(code) + 1
    with st.container(border=True, gap="xxsmall", key="step"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**Step {number} of {len(steps)}: {step.title}**", width="stretch")
            waiting = holds_back()
            turned = "reveal", "1" if waiting else None
            st.button("Show the answer" if waiting else "Hide it", on_click=state.put, args=turned)
            for label, target in (("Back", number - 1), ("Next", number + 1)):
                kind: Literal["primary", "secondary"] = (
                    "primary" if label == "Next" else "secondary"
                )
                st.button(
                    label,
                    disabled=not 1 <= target <= len(steps),
                    type=kind,
                    on_click=state.load_keeping_manner,
                    args=({"step": steps[min(target, len(steps)) - 1]},),
                )
            st.button("Close", type="tertiary", on_click=state.put, args=("step", None))
        asked = f"*{step.question}*"
        st.markdown(f"{step.text} {asked}" if waiting else f"{asked} {step.answer}")
