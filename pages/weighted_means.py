import streamlit as st

from pages.ui import controls, display, shell
from pages.ui.text import guarded
from pages.ui.views import mean_theorems, means, quantiles, weighted_lifetime
from pages.ui.weight_picker import pick_weight

with shell.page("weighted_means") as selection:
    subject, top = selection.subject, st.container()
    main, side = st.columns([3, 1], gap="medium")
    with side:
        weight = pick_weight(subject)
        banded = means.pick_band(subject)
    with guarded():
        with top:
            means.say(subject, weight)
        with main:
            means.draw(subject, weight, banded)
    controls.tabs(
        {
            "definitions": ("Definitions", means.definitions),
            "lifetime": ("Weighted lifetime", lambda: weighted_lifetime.show(subject, weight)),
            "mixture": ("Mixtures", lambda: weighted_lifetime.show_mixture(subject)),
            "classes": ("Classes", lambda: mean_theorems.classes(subject, weight)),
            "bounds": ("Bounds", lambda: mean_theorems.bounds(subject, weight)),
            "proportional": (
                "Characterisations",
                lambda: mean_theorems.characterisations(subject, weight),
            ),
            "quantiles": ("Quantiles", lambda: quantiles.show(subject)),
        }
    )
    display.show_python(
        f"model = {subject.code}",
        f"t = {subject.times_code}",
        "hazard = model.hazard(t)",
        f"weighted = core.weighted_means(model, t, {weight.code})",
        "plain = core.weighted_means(model, t)",
        "print(hazard, weighted.arithmetic, weighted.geometric, weighted.harmonic)",
    )
