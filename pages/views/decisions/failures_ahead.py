"""How many will fail next, among the sample's survivors or a fleet."""

import re

import numpy as np

import core
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure
from core.checks import FloatArray
from core.wording.text import num, percent, round_figure, sentences
from pages.ui.frame.tables import Table, rows_of
from pages.ui.frame.view import Result
from pages.ui.pickers.estimator import say_populations, with_populations
from pages.ui.settings.controls import Settings

_NEW_FLEET = "100 at 0"
_BLOCK = 6
_MOSTLY_SEEN = 0.1
_METHOD = (
    "Each unit fails with the chance that its age gives it, and none is replaced. The interval "
    "holds chance and, from data, the doubt about the lifetime too: failures are simulated for "
    "each draw of the estimate."
)


def view(subject: Subject, settings: Settings) -> Result:
    as_two, own = with_populations(subject), _survivors(subject)
    subject = as_two or subject
    text = settings.line("fleet", "Fleet", "" if own else _NEW_FLEET)
    ages, counts = own if own and not text.strip() else _parse(text.strip() or _NEW_FLEET)
    # A released link that gives only the number of periods means short ones.
    usual = subject.informed[1] / (24 if settings.is_given("periods") else 4)
    ahead = settings.number("period", "Time ahead", round_figure(usual))
    settings.folding = True
    repeats = settings.whole("periods", "Periods of that length", 1, 24, 1)
    periods = ahead * np.arange(1, repeats + 1)
    found = _forecast(subject, ahead, ages, counts, repeats)
    answer = _say(subject, found, ahead, 0)
    if repeats > 1:
        answer += f" Over {repeats} such periods, {_say(subject, found, periods[-1], -1)}"
    else:  # A single period is drawn in several steps.
        early = _forecast(subject, ahead / _BLOCK, ages, counts, _BLOCK - 1)
        periods = ahead * np.arange(1, _BLOCK + 1) / _BLOCK
        found = _joined([early, found], _BLOCK)
    whose, assumed = "in the fleet", ""
    if own and not text.strip():
        whose = subject.words.lasting
    elif not (settings.get("fleet") or "").strip():
        assumed = "No fleet was given, so this assumes 100 new units."
    columns = {
        "Time ahead": periods,
        "Expected since the row before": np.diff(found.expected, prepend=0),
        "Expected so far": found.expected,
    }
    columns |= {"At least": found.lower.astype(int), "At most": found.upper.astype(int)}
    x, y, lower, upper = (
        np.append(0, each) for each in (periods, found.expected, found.lower, found.upper)
    )
    curve = Curve("Expected", x, y, figures.HAZARD, lower, upper, kind="both")
    return Result(
        sentences(
            f"Of the {counts.sum():,.0f} {subject.words.many} {whose}, {answer}",
            assumed,
            say_populations(subject) if as_two else "",
        ),
        [
            Figure(
                "The forecast",
                f"Further {subject.terms.time_title.lower()}",
                f"{subject.words.failure.capitalize()}s so far",
                [curve],
                (0, 1.05 * max(upper.max(), y.max(), 1)),
            )
        ],
        f"Shading is the {subject.confidence} prediction interval.",
        _warnings(subject, float(found.beyond_data[-1])),
        [Table("By period", rows_of(columns))],
        [_METHOD],
    )


def _say(subject: Subject, found: core.Forecast, time: float, place: int) -> str:
    expected, noun = float(found.expected[place]), subject.words.failure
    count = f"{num(expected)} {noun}s" if expected >= 0.1 else f"no {noun}"
    kind = f"{subject.confidence} prediction interval"
    if subject.data and found.beyond_data[place] > _MOSTLY_SEEN:
        kind += " if the trend goes on:"
    ahead = subject.terms.amount(time, 6) if subject.unit else f"{num(time, 6)} units of time"
    return (
        f"expect **{count}** in the next {ahead} ({kind} "
        f"{found.lower[place]:,.0f} to {found.upper[place]:,.0f})."
    )


def _forecast(
    subject: Subject, length: float, ages: FloatArray, counts: FloatArray, size: int
) -> core.Forecast:
    """In blocks of periods, so that one more period changes no figure for the earlier ones."""

    def block(first: int) -> core.Forecast:
        periods = length * np.arange(first, first + _BLOCK)
        return subject.remember(
            core.forecast_failures, subject.built, ages, periods, count=counts, level=subject.level
        )

    return _joined([block(first) for first in range(1, size + 1, _BLOCK)], size)


def _joined(forecasts: list[core.Forecast], size: int) -> core.Forecast:
    """Return the first periods of several forecasts, one after another."""
    return core.Forecast(*np.concatenate([each.to_frame() for each in forecasts])[:size].T)


def _survivors(subject: Subject) -> tuple[FloatArray, FloatArray] | None:
    """A unit that failed by another mode is censored, but it is no survivor."""
    if subject.data is None:
        return None
    ages, counts = subject.remember((subject.data.all_modes or subject.data).sample.survivors)
    return (ages, counts) if ages.size else None


def _parse(text: str) -> tuple[FloatArray, FloatArray]:
    rows = []
    for part in filter(str.strip, re.split(r"[;\n]|,(?![0-9]{3}\b)", text)):
        count, _, age = part.replace(",", "").rpartition("at")
        try:
            rows.append((float(age), float(count or 1)))
        except ValueError:
            raise core.InputError(
                "Write the fleet as counts and ages, such as 40 at 0, 25 at 1200."
            ) from None
    ages, counts = np.array(rows).reshape(-1, 2).T
    return ages, counts


def _warnings(subject: Subject, beyond: float) -> list[str]:
    warnings = []
    if subject.data and beyond > _MOSTLY_SEEN:
        warnings.append(
            f"{percent(beyond)} of this risk comes at ages past the data, so it rests on "
            "extrapolation by the model. Another estimate may differ."
        )
    if subject.data and subject.data.all_modes:
        warnings.append(
            "This counts one mode as if no unit failed by another mode first, so the count is too "
            "high."
        )
    return warnings
