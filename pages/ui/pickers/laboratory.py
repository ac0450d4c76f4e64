"""Controls for a sample that is drawn from a distribution, so that its truth is known."""

from dataclasses import replace

import core
from core.analysis.calls import Call
from core.analysis.loaded import DRAWN, LoadedData
from core.analysis.script import python_of
from core.analysis.subject import Subject

from ..data_sets import SHARED
from ..settings.controls import Settings
from ..settings.declared import used_by
from ..settings.packed import unpack
from .family import pick_family

_CENSORINGS = {"random": "Units leave at random", "stopped": "The test is stopped"}
_SIZES = (5, 10, 20, 30, 50, 100, 200, 500, 1000, 5000)
_MOST_UNITS = 10_000
_FOR_THE_SECOND = 1_000_003  # Added to the seed, so that the two designs are independent.


def pick_sample(settings: Settings, *, two_designs: bool) -> LoadedData:
    """With two designs, the first is the sample that the other pages have."""
    settings.topic = "stage"
    seed = settings.again("sample", "Draw again")
    hidden = settings.get("hidden")
    settings.switch("truth", "Show the truth", default=not hidden)
    settings.topic = ""
    secret = Settings(unpack(hidden)) if hidden else settings
    size = settings.notches("units", "Units", _SIZES, 20, _MOST_UNITS)
    censored = settings.slider("censored", "Censored, %", 0, 95, 0, 5) / 100
    how = settings.choice("censoring", "Censoring", _CENSORINGS) if censored else "random"
    laws = pick_truths(secret, two_designs=two_designs or settings.get("two_samples") == "1")
    if hidden:
        settings.note("The distribution that this sample comes from is hidden.")
    loaded = SHARED.keep(_drawn, laws, size, censored, how, seed)
    given = used_by("sample", settings.values)
    return replace(
        loaded, drawn_by={"subject": DRAWN} | given, truths={} if hidden else loaded.truths
    )


def pick_truths(settings: Settings, *, two_designs: bool) -> list[Subject]:
    """Return the distribution that each design's sample is drawn from."""
    first = pick_family(settings)
    if not two_designs:
        return [first]
    ratio = settings.slider("true_ratio", "Hazard of B over A", 0.1, 3, 0.5, 0.05)
    return [first, replace(first, build=Call(core.proportional_hazards, first.build, ratio))]


def _drawn(laws: list[Subject], size: int, censored: float, how: str, seed: int) -> LoadedData:
    names = ["Design A", "Design B"] if laws[1:] else ["all"]
    samples = {}
    for place, (name, law) in enumerate(zip(names, laws, strict=True)):
        own, share = seed + place * _FOR_THE_SECOND, censored
        if place and censored and how == "stopped":  # Both tests end at the same age.
            share = min(float(law.model.survival(laws[0].model.quantile(1 - censored))), 1 - 1e-9)
        samples[name] = Call(
            core.draw_sample, law.build, size, censored=share, censoring=how, seed=own
        )
    drawing = Call(core.Dataset, samples, "", "a simulation")
    return LoadedData(
        drawing(),
        DRAWN,
        f"Sample {seed}",
        python_of(drawing),
        memory=SHARED,
        truths={str(code): law.model for code, law in enumerate(laws, 1)},
    )
