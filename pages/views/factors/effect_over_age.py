"""The check of proportional hazards: a factor's hazard ratio against age."""

import numpy as np
import pandas as pd

import core
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure
from core.charts.quantities import level
from core.wording.effects import contrast, contrast_in_a_sentence, named
from core.wording.sizes import times
from core.wording.text import p_number, sentences
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result
from pages.ui.pickers.factors import has_factors, pick_factors
from pages.ui.settings.controls import Settings

_METHOD = (
    "The test is Grambsch and Therneau's (1994), as R's cox.zph, with Holm's correction for the "
    "number of factors. It looks for a steady drift. The steps come from one Cox model in which "
    "this effect alone may differ between stretches of age with equally many failures."
)


def offered(subject: Subject, settings: Settings) -> bool:
    exact = subject.loaded is not None and subject.loaded.everyone.exact
    return exact and has_factors(subject, settings)


def view(subject: Subject, settings: Settings) -> Result:
    chosen = pick_factors(subject, settings, offer=False)
    found = chosen.findings
    effects = {str(at): e for at, e in enumerate(found.effects, 1) if e.factor in found.lasting}
    if not effects:
        raise core.CannotTell(
            "These data cannot show whether an effect changes with age. That takes failures at "
            "several ages, on both sides of a factor."
        )
    changing = [name for name, test in found.lasting.items() if test.rejects(subject.level)]
    first = found.clearest(next(n for n in (*changing, *found.tests) if n in found.lasting))
    usual = next(code for code, each in effects.items() if each is first)
    labels = {code: contrast(each) for code, each in effects.items()}
    effect = effects[settings.choice("effect", "Effect", labels, usual)]
    steps = subject.remember(found.ratio_by_age, effect.name)
    rows = [
        {
            "Factor": name,
            "Adjusted p": p_number(test.pvalue),
            "Changes with age": "yes" if name in changing else "not clearly",
        }
        for name, test in found.lasting.items()
    ]
    return Result(
        sentences(_headline(changing, subject.words.age), _say_sizes(subject, effect, steps)),
        [_figure(subject, effect, steps)],
        f"If the effect lasts, the steps stay near the constant. Shading is a {subject.confidence} "
        "interval for each step.",
        chosen.notes,
        [Table("Proportional hazards", rows)],
        [_METHOD],
    )


def _headline(changing: list[str], age: str) -> str:
    if not changing:
        return f"**No effect clearly changes with {age}.**"
    return f"**The effect of {named(changing)} does not stay the same.**"


def _say_sizes(subject: Subject, effect: core.Effect, steps: pd.DataFrame) -> str:
    if len(steps) < 2:
        return ""
    early, late = (
        core.Ratio(*steps[["estimate", "lower", "upper"]].iloc[at], level=subject.level)
        for at in (0, -1)
    )
    return (
        f"With {contrast_in_a_sentence(effect)}, the hazard is {times(early, 'as high')} up to "
        f"{subject.terms.when(steps['end'].iloc[0])}. After "
        f"{subject.terms.when(steps['start'].iloc[-1])} it is "
        f"{times(late, 'as high', named=False)}."
    )


def _figure(subject: Subject, effect: core.Effect, steps: pd.DataFrame) -> Figure:
    ages = steps[["start", "end"]].to_numpy().ravel()
    values = steps[["estimate", "lower", "upper"]].to_numpy().repeat(2, axis=0).T
    constant = effect.hazard_ratio.estimate
    seen = np.append(values, [1, constant])
    seen = seen[(seen > 0) & (seen < np.inf)].clip(1e-3, 1e3)
    low, high = seen.min() / 1.1, seen.max() * 1.1
    estimate, lower, upper = values.clip(low, high)
    curves = [
        Curve("In each stretch", ages, estimate, figures.HAZARD, lower, upper),
        Curve("If constant", ages[[0, -1]], constant, figures.Style(figures.BLUE, (2, 3))),
        level("No effect", ages, 1),
    ]
    axis = "Hazard ratio, log scale"
    return Figure(contrast(effect), subject.terms.time_title, axis, curves, (low, high), log_y=True)
