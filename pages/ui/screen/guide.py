"""The list of a paper's examples, and the walkthrough. Both only load settings."""

import streamlit as st

from core.analysis.loaded import DRAWN
from core.wording.text import sentences
from pages.content import presets

from . import sheet_button, state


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
    if open_step():
        return
    if state.settings_before_walkthrough():
        st.button("Back to your own data", on_click=state.close_walkthrough)
    if several := presets.walkthroughs(page):
        with st.popover("Walk me through it"):
            for code, title in several.items():
                st.button(title, type="tertiary", on_click=state.start_walkthrough, args=(code,))
    elif presets.all_steps(page):
        st.button("Walk me through it", on_click=state.start_walkthrough, args=("1",))


def open_step() -> presets.Preset | None:
    return presets.all_steps(state.current().page).get(state.get("step") or "")


def _is_quiz() -> bool:
    return state.get("quiz") == "1"


def _is_answered() -> bool:
    return state.get("reveal") == "1" and not _is_quiz()


def hides_headline() -> bool:
    """Whether a step's question is open, and the view's own headline would answer it."""
    step = open_step()
    return step is not None and not (step.shows_headline or _is_answered())


def explain(data: str, question: str) -> None:
    """Name the data. Then give the open step, or the loaded example, or the page's question."""
    step, example = open_step(), loaded_example()
    if line := sentences(data, "" if step or example else question):
        with st.container(key="in_use"):
            st.markdown(line)
    if step:
        _walkthrough(step, state.get("step") or "")
    elif example:
        st.markdown(presets.examples(state.current().page)[example].text)


def _walkthrough(step: presets.Preset, code: str) -> None:
    state.get("back")  # Reading a setting keeps it in the address, so it outlasts a reload.
    steps = list(presets.steps(state.current().page, presets.walkthrough_of(code)))
    place = steps.index(code)
    with st.container(border=True, gap="xxsmall", key="step"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**Step {place + 1} of {len(steps)}: {step.title}**", width="stretch")
            if not _is_quiz():
                _buttons(steps, place)
        said = sentences(step.text, f"*{step.question}*")
        st.markdown(f"{said}  \n**Answer:** {step.answer}" if _is_answered() else said)


def _buttons(steps: list[str], place: int) -> None:
    if _is_answered():
        st.button("Hide it", on_click=state.put, args=("reveal", None))
    else:
        st.button("Show the answer", on_click=state.put, args=("reveal", "1"))
    before, after = steps[max(place - 1, 0)], steps[min(place + 1, len(steps) - 1)]
    go = state.load_keeping_manner
    st.button("Back", disabled=place == 0, on_click=go, args=({"step": before},))
    is_last = place == len(steps) - 1
    st.button("Next", disabled=is_last, type="primary", on_click=go, args=({"step": after},))
    if not state.presenting():
        sheet_button.offer(presets.walkthrough_of(steps[0]))
    st.button("Close", type="tertiary", on_click=state.close_walkthrough)
