import streamlit as st

from pages.ui import controls, display, shell
from pages.ui.text import guarded
from pages.ui.views import engineering, systems

with shell.page("order_statistics") as selection:
    top = st.container()
    main, side = st.columns([3, 1], gap="medium")
    with side:
        system = systems.pick_system(selection.subject)
    with top:
        systems.say(system)
    with main, guarded():
        systems.draw(system)
    controls.tabs(
        {
            "hazard": ("Hazard and elasticity", lambda: systems.hazards(system)),
            "all": ("Every k", lambda: systems.every_rank(system)),
            "classes": ("Which classes are kept", lambda: systems.classes(system)),
            "life": ("Life and mission", lambda: engineering.show(system)),
        }
    )
    display.show_python(*systems.code(system))
