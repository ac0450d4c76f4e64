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
    own = np.asarray(elasticity.curves[0].y)
    return Result(
        f"Over these ages, the system's {'estimated ' if subject.data else ''}elasticity goes "
        f"**from {num(own[0])} to {num(own[-1])}**.",
        [system.figure(HAZARD), elasticity],
        sentences(
            "The elasticity says how fast the hazard grows. If it always falls, aging slows down "
            "(DFRR). If it always rises, aging speeds up (IFRR).",
            shading(subject),
        ),
        method=[
            r"The elasticity is $t\,h'(t)/h(t)$: the percentage by which the hazard grows for 1% "
            "more age.",
            method_of(subject),
        ],
    )
