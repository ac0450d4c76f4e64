import streamlit as st

from pages.ui import controls, display, shell
from pages.ui.pair_picker import pick_pair
from pages.ui.text import guarded
from pages.ui.views import decision, designs, interval_study, orders

with shell.page("two_designs") as selection:
    top = st.container()
    main, side = st.columns([3, 1], gap="medium")
    with side:
        pair = pick_pair(selection)
        decision.reference_note(pair)
    with top, guarded():
        decision.say(pair)
    with main, guarded():
        designs.draw(pair)
    sections = {"curves": ("Hazard and intensity", lambda: designs.curves(pair))}
    if pair.sources:
        sections |= {
            "numbers": ("Sizes and tests", lambda: decision.numbers(pair)),
            "time": ("Over time", lambda: designs.over_time(pair)),
            "intervals": ("Interval study", lambda: interval_study.show(pair)),
        }
    sections["orders"] = ("Stochastic orders", lambda: orders.show(pair))
    sections["plan"] = ("Plan a test", lambda: decision.plan(pair))
    controls.tabs(sections)
    display.show_python(*designs.code(pair))
