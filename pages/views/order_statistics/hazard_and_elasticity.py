"""The system's hazard and its elasticity, beside one part's."""

import numpy as np

from core.analysis.subject import Subject
from core.charts.curves import method_of, shading
from core.charts.quantities import ELASTICITY, HAZARD
from core.wording.text import num, sentences
from pages.ui.frame.view import Result
from pages.ui.pickers.system import pick_system
from pages.ui.settings.controls import Settings


def view(subject: Subject, settings: Settings) -> Result:
    system = pick_system(subject, settings)
    elasticity = system.figure(ELASTICITY)
    own, alone = (np.asarray(curve.y) for curve in elasticity.curves[:2])
    return Result(
        f"The system's {'estimated ' if subject.data else ''}elasticity goes **from "
        f"{num(own[0])} to {num(own[-1])}** over these ages, and one part's from {num(alone[0])} "
        f"to {num(alone[-1])}.",
        [system.figure(HAZARD), elasticity],
        sentences(
            "An elasticity that falls throughout means DFRR; one that rises, IFRR.",
            shading(subject),
        ),
        method=[
            r"The elasticity is $t\,h'(t)/h(t)$: the percentage by which the hazard grows for 1% "
            "more age.",
            method_of(subject),
        ],
    )
