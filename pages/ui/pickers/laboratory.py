"""Controls for a sample that is drawn from a distribution, so that its truth is known."""

from dataclasses import replace

import core

from ..analysis.data_sets import DRAWN, LoadedData
from ..analysis.memory import SHARED
from ..analysis.subject import Subject
from ..frame.settings import Settings
from .family import pick_family

_CENSORINGS = {"random": "Units leave at random", "stopped": "The test is stopped"}
_SIZES = (5, 10, 20, 30, 50, 100, 200, 500, 1000, 5000)
_SETTINGS = ("sample", "truth", "units", "censored", "censoring", "family", "true_ratio")
_MOST_UNITS = 10_000
_FOR_THE_SECOND = 1_000_003  # Added to the seed, so that the two designs are independent.


def pick_sample(settings: Settings, *, two_designs: bool) -> LoadedData:
    """With two designs, the first is the sample that the other pages have."""
    settings.topic = "stage"
    seed = settings.again("sample", "Draw again")
    shown = settings.switch("truth", "Show the truth", default=True)
    settings.topic = ""
    secret = settings if shown else settings.unseen()
    size = settings.notches("units", "Units", _SIZES, 20, _MOST_UNITS)
    censored = settings.slider("censored", "Censored, %", 0, 95, 0, 5) / 100
    how = settings.choice("censoring", "Censoring", _CENSORINGS) if censored else "random"
    laws = [pick_family(secret)]
    if two_designs:
        ratio = secret.slider("true_ratio", "Hazard of B over A", 0.1, 3, 0.5, 0.05)
        laws.append(_with_hazard_times(laws[0], ratio))
    loaded = SHARED.remember(_drawn, laws, size, censored, how, seed)
    given = {n: value for n, value in settings.values.items() if n in _SETTINGS or "." in n}
    return replace(
        loaded, drawn_by={"subject": DRAWN} | given, truths=loaded.truths if shown else {}
    )


def _with_hazard_times(law: Subject, ratio: float) -> Subject:
    return Subject(
        "",
        f"core.proportional_hazards({law.code}, {ratio!r})",
        lambda: core.proportional_hazards(law.model, ratio),
    )


def _drawn(laws: list[Subject], size: int, censored: float, how: str, seed: int) -> LoadedData:
    names = ["Design A", "Design B"] if laws[1:] else ["all"]
    samples, codes = {}, []
    for place, (name, law) in enumerate(zip(names, laws, strict=True)):
        own, share = seed + place * _FOR_THE_SECOND, censored
        if place and censored and how == "stopped":  # Both tests end at the same age.
            share = min(float(law.model.survival(laws[0].model.quantile(1 - censored))), 1 - 1e-9)
        samples[name] = core.draw_sample(law.model, size, censored=share, censoring=how, seed=own)
        options = f"censored={share!r}, censoring={how!r}, seed={own}"
        codes.append(f"{name!r}: core.draw_sample({law.code}, {size}, {options})")
    return LoadedData(
        core.Dataset(samples, "", "a simulation"),
        DRAWN,
        f"Sample {seed}",
        f"core.Dataset({{{', '.join(codes)}}}, '', '')",
        truths={str(code): law.model for code, law in enumerate(laws, 1)},
    )
