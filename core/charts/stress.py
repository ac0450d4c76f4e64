"""Life against stress, and for fatigue the S-N curve."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..analysis.pass_or_fail import PassOrFail
from ..analysis.stress import ChosenRelation
from ..analysis.subject import Subject
from ..checks import CannotTell, FloatArray
from ..estimation.regression.relations import CURVED
from . import figures
from .figures import Curve, Figure, Style
from .quantities import marked

_MOST_DESIGNS = 4
_FAILED, _NOT_YET = Style(figures.RED, size=30), Style(figures.GREY, shape="triangle-up")


def widest(chosen: ChosenRelation) -> int:
    """The place of the stress with the most levels."""
    return int(np.argmax([len(set(levels)) for levels in zip(*chosen.conditions, strict=True)]))


def designs_drawn(chosen: ChosenRelation) -> list[str | None]:
    return chosen.designs[:_MOST_DESIGNS]


def stress_figure(
    subject: Subject, chosen: ChosenRelation, along: int, *, key: bool = True
) -> Figure:
    """Draw the B10 and median, or each design's B10. Without the `key`, only lines are named."""
    stress, use, designs = chosen.stresses[along], chosen.use[along], designs_drawn(chosen)
    log_stress = chosen.relations[along] in ("inverse_power", "humidity", CURVED)
    ends = min(use, stress.lowest), max(use, stress.highest)
    stresses = np.geomspace(*ends, 12) if log_stress else np.linspace(*ends, 12)
    lines = [("B10", 0.1, designs[0]), ("Median", 0.5, designs[0])]
    if len(designs) > 1:
        lines = [(f"B10, {design}", 0.1, design) for design in designs]
    curves = [
        _line(subject, chosen, along, stresses, *line, style)
        for line, style in zip(lines, figures.SERIES, strict=False)
    ]
    fatigue = chosen.is_fatigue(along)
    for design, style in zip(designs, figures.SERIES, strict=False):
        failed = _FAILED if len(designs) == 1 else replace(_FAILED, colour=style.colour)
        unfailed = replace(_NOT_YET, shape="triangle-right") if fatigue else _NOT_YET
        kinds = [("Failed", failed), ("Run-out" if fatigue else "Not yet", unfailed)]
        for (label, look), points in zip(kinds, _points(chosen, along, design), strict=True):
            if points.size:
                own = f"{label}, {design}" if look is failed and len(designs) > 1 else label
                curves.append(
                    Curve(
                        own,
                        points[0],
                        points[1],
                        look,
                        kind="points",
                        in_legend=key and own == label,
                    )
                )
    with suppress(CannotTell):
        lives = [chosen.b10(subject.level, design).estimate for design in designs]
        curves.append(replace(marked("B10 in use", use, lives), in_legend=key))
    life_title = f"{subject.terms.time_title}, log scale"
    if fatigue:
        turned = [each for curve in curves for each in _turned(curve)]
        title = f"{stress.name}, log scale"
        return Figure("S-N curve", life_title, title, turned, log_x=True, log_y=True, x_zero=False)
    title = "Life against stress"
    return Figure(
        title, stress.name, life_title, curves, log_x=log_stress, log_y=True, x_zero=False
    )


def pass_or_fail_figure(subject: Subject, test: PassOrFail) -> Figure:
    """Draw the share that survived at each stress, and the fitted share with its band."""
    sample, stress = test.fit.sample, test.stress
    assert sample.factor_rows is not None
    tested, place = np.unique(sample.factor_rows.frame[stress.column], return_inverse=True)
    survived = np.bincount(place, sample.count * ~sample.event) / np.bincount(place, sample.count)
    stresses = np.linspace(tested[0], tested[-1], 25)
    fits = (test.fit.at(**{stress.column: each}) for each in stresses)
    share, lower, upper = np.transpose(
        [each.reliability(test.life, subject.level).to_tuple() for each in fits]
    )
    curves = [
        Curve("Fitted", stresses, share, figures.SURVIVAL, lower, upper),
        Curve("Observed", tested, survived, Style(figures.RED), kind="points"),
    ]
    title = f"Share that survives to {subject.terms.when(test.life)}"
    return Figure("Survival against stress", stress.name, title, curves)


def _line(
    subject: Subject,
    chosen: ChosenRelation,
    along: int,
    stresses: FloatArray,
    label: str,
    share: float,
    design: str | None,
    style: Style,
) -> Curve:
    lives = np.full((stresses.size, 3), np.nan)
    for place, stress in enumerate(stresses.tolist()):
        levels = (*chosen.use[:along], stress, *chosen.use[along + 1 :])
        with suppress(CannotTell):
            lives[place] = chosen.at(levels, design).life(share, subject.level).to_tuple()
    tested = chosen.stresses[along].lowest, chosen.stresses[along].highest
    return Curve(label, stresses, lives[:, 0], style, lives[:, 1], lives[:, 2], known=tested)


def _points(chosen: ChosenRelation, along: int, design: str | None) -> list[FloatArray]:
    """Return a design's failures, and its survivors, with every other factor moved to its use."""
    sample = chosen.fit.sample
    assert sample.factor_rows is not None
    frame, column = sample.factor_rows.frame, chosen.columns[along]
    moved = chosen.values(chosen.use, design)
    del moved[column]
    lives = sample.time * chosen.fit.time_factors(**moved)
    own = (frame[chosen.design].astype(str) == design).to_numpy() if design else True
    points = np.array([frame[column], lives], dtype=float)
    return [np.unique(points[:, own & (sample.event == side)], axis=1) for side in (True, False)]


def _turned(curve: Curve) -> list[Curve]:
    """Return a curve with life across and stress up. Its band becomes two thin lines."""
    stress, life, *limits = curve.all_rows()
    known = None
    if curve.known:
        lives = np.interp(curve.known, stress, life)
        known = (float(lives.min()), float(lives.max())) if np.isfinite(lives).all() else None
    turned = [replace(curve.without_band(), x=life, y=stress, known=known)]
    for side, limit in zip(("lower", "upper"), limits, strict=True):
        if np.isfinite(limit).any():
            thin = Style(curve.style.colour, (2, 3), 1)
            turned.append(Curve(f"{curve.label}, {side}", limit, stress, thin, in_legend=False))
    return turned
