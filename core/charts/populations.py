"""Two populations, apart and against the data."""

from dataclasses import replace

import numpy as np

from ..analysis.data_subject import DataSubject
from ..checks import FloatArray
from ..inference.fit.populations import Populations
from ..wording.text import family_name
from . import figures, survival
from .figures import Curve, Figure

POPULATIONS = "Shorter-lived", "Longer-lived"
_SUM = figures.Style(figures.RED, width=3.2)
_PARTS = figures.SERIES[1:3]


def single_name(found: Populations) -> str:
    return family_name(type(found.single.model)).replace("WithThreshold", " with a threshold")


def population_figures(source: DataSubject, found: Populations) -> list[Figure]:
    fit, words = found.fit, source.words
    first, last = source.sample.informed_range[0] / 2, source.sample.last_time
    log = bool(fit.components[0].quantile(0.5) < last / 20)
    t: FloatArray = np.geomspace(first, last, 160) if log else np.linspace(0, last, 161)[1:]
    shares = fit.parameters["share"], 1 - fit.parameters["share"]
    parts = list(zip(POPULATIONS, shares, fit.components, _PARTS, strict=False))
    per = t * np.log(10) if log else 1
    densities = [Curve("The whole", t, 100 * per * fit.density(t), _SUM)]
    densities += [Curve(n, t, 100 * per * p * law.density(t), style) for n, p, law, style in parts]
    axis = f"Percent per {'tenfold of ' + words.age if log else source.terms.one_unit}"
    data, _ = survival.data_curve(source, "The data", figures.SURVIVAL, None)
    failed = [
        data.mapped(lambda share: 100 * (1 - share)).without_band(),
        Curve("The whole", t, 100 * (1 - fit.survival(t)), _SUM),
        Curve(
            f"One {single_name(found)}", t, 100 * (1 - found.single.survival(t)), figures.REFERENCE
        ),
    ]
    if len(parts) == 1:
        # The whole's failures are the one part's, so it is survival that shows them apart.
        lasting = [
            Curve("The whole", t, fit.survival(t), _SUM),
            Curve(POPULATIONS[0], t, fit.components[0].survival(t), _PARTS[0]),
            Curve("Never fails", t, 1.0, _PARTS[1]),
        ]
        apart = Figure(
            "Each population", source.terms.time_title, words.share_lasting, lasting, (0, 1.02)
        )
    else:
        apart = Figure(f"When the {words.failure}s come", source.terms.time_title, axis, densities)
    return [
        replace(apart, log_x=log),
        Figure(
            "Against the data",
            source.terms.time_title,
            f"Percent that {words.failed}",
            failed,
            log_x=log,
        ),
    ]
