"""The list of a paper's examples, and the walkthrough. Both only load settings."""

import streamlit as st

from . import presets, settings


def pick_example() -> None:
    """An example stays chosen for as long as the settings that it made are untouched."""
    page = settings.current_page()
    examples, key = presets.examples(page), f"{page}:example"
    code = settings.get("example")
    if code not in examples or any(
        settings.get(n) != v for n, v in examples[code].settings.items() if n != "tab"
    ):
        code = None
    st.session_state[key] = code
    st.selectbox(
        "Examples from the paper",
        list(examples),
        format_func=lambda each: examples[each].title,
        placeholder="Load an example",
        key=key,
        on_change=lambda: settings.load({"example": st.session_state[key]}),
    )
    if code and examples[code].text and not settings.get("step"):
        st.caption(examples[code].text)


def start_button() -> None:
    page = settings.current_page()
    if presets.steps(page) and settings.get("step") not in presets.steps(page):
        st.button("Walk me through it", on_click=settings.load, args=({"step": "1"},))


def walkthrough() -> None:
    steps, code = presets.steps(settings.current_page()), settings.get("step")
    if code not in steps:
        return
    number, step = int(code), steps[code]
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**Step {number} of {len(steps)}: {step.title}**", width="stretch")
            for label, target in (("Back", number - 1), ("Next", number + 1)):
                st.button(
                    label,
                    disabled=str(target) not in steps,
                    type="primary" if label == "Next" else "secondary",
                    on_click=settings.load,
                    args=({"step": str(target)},),
                )
            st.button("Close", type="tertiary", on_click=settings.put, args=("step", None))
        st.markdown(step.text)
        st.expander(step.question, key=f"question:{settings.current_page()}:{number}").markdown(
            step.answer
        )
