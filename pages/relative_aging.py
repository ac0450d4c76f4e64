import streamlit as st

from pages.ui import controls, display, shell
from pages.ui.text import guarded
from pages.ui.views import aging_classes, ratio, simulation

with shell.page("relative_aging") as selection:
    subject = selection.subject
    with guarded():
        ratio.say(subject)
    main, side = st.columns([3, 1], gap="medium")
    with side:
        alphas = ratio.pick_alphas(subject)
        sample = ratio.pick_sample(subject)
    with main, guarded():
        ratio.draw(subject, alphas, sample)
    controls.tabs(
        {
            "curves": ("Curves", lambda: ratio.curves(subject)),
            "classes": ("Classes and tests", lambda: aging_classes.show(subject)),
            "table": ("Table 1", aging_classes.table_1),
            "study": ("Simulation study", lambda: simulation.show(subject, alphas[0])),
        }
    )
    display.show_python(*ratio.code(subject, alphas[0]))
