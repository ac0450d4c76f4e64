"""The list of a paper's examples, and the walkthrough. Both only load settings."""

import streamlit as st

from . import presets, settings


def _loaded_example() -> str | None:
    """An example stays chosen for as long as the settings that it made are untouched."""
    examples, code = presets.examples(settings.current_page()), settings.get("example")
    if code not in examples:
        return None
    made = examples[code].settings.items()
    return (
        code if all(settings.get(name) == value for name, value in made if name != "tab") else None
    )


def offer() -> None:
    """The page's examples and its walkthrough, if it has them."""
    page = settings.current_page()
    if examples := presets.examples(page):
        key = f"{page}:example"
        st.session_state[key] = _loaded_example()
        st.selectbox(
            "Examples from the paper",
            list(examples),
            format_func=lambda each: examples[each].title,
            placeholder="Load an example from the paper",
            label_visibility="collapsed",
            width=340,
            key=key,
            on_change=lambda: settings.load({"example": st.session_state[key]}),
        )
    if presets.steps(page) and settings.get("step") not in presets.steps(page):
        st.button("Walk me through it", on_click=settings.load, args=({"step": "1"},))


def explain() -> None:
    """The open step, or else what the loaded example has to say."""
    page, step = settings.current_page(), settings.get("step")
    if step in presets.steps(page):
        _walkthrough(presets.steps(page), int(step))
    elif (code := _loaded_example()) and (text := presets.examples(page)[code].text):
        st.caption(text)


def _walkthrough(steps: dict[str, presets.Preset], number: int) -> None:
    step = steps[str(number)]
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
