"""An interaction in words."""

from ..estimation.limits import Ratio
from ..inference.factors.interactions import AtLevel, Interaction
from .sizes import between, says_nothing, times
from .text import listed, num, plain, sentences
from .words import Words

_MOST_TOLD = 3
_ANSWERS = ("true", "false", "yes", "no")


def value_of(level: AtLevel) -> str:
    return level.value if isinstance(level.value, str) else num(level.value, 4)


def say_interaction(found: Interaction, words: Words) -> str:
    """Say what the comparison depends on, and give it where it differs most."""
    design = max(found.levels[0].hazard_ratios, key=lambda name: _range(found, name))
    ranked = sorted(found.levels, key=lambda each: each.hazard_ratios[design].estimate)
    told = found.levels if len(ranked) <= _MOST_TOLD else [ranked[0], ranked[-1]]
    names = plain(design), plain(found.baseline)
    if max(map(len, names)) < 2 or any(
        name[0].isdigit() or name.lower() in _ANSWERS for name in names
    ):
        names = (f"{plain(found.design)} {names[0]}", f"{plain(found.design)} {names[1]}")
    factor = plain(found.factor)
    values = [plain(value_of(each)) for each in told]
    results = [_compared(each.hazard_ratios[design], names, words) for each in told]
    if len(set(results)) == 1:
        return (
            f"**The size of the difference depends on {factor}, but the data cannot tell how.** "
            f"With {factor} = {listed(values, 'or')}, {results[0]}"
        )
    return sentences(
        f"**It depends on {factor}.**",
        *(f"With {factor} = {v}, {result}" for v, result in zip(values, results, strict=True)),
    )


def _range(found: Interaction, design: str) -> float:
    """Return how surely one design's ratio differs between the levels."""
    ratios = [each.hazard_ratios[design] for each in found.levels]
    return max(each.lower for each in ratios) / max(min(each.upper for each in ratios), 1e-300)


def _compared(ratio: Ratio, names: tuple[str, str], words: Words) -> str:
    rate = f"{words.failure} rate"
    if says_nothing(ratio):
        return "there are too few to compare."
    if ratio.lower <= 1 <= ratio.upper:
        size = f"{between(ratio)} times that of {names[1]}"
        return f"neither is clearly better: the {rate} of {names[0]} is {size}."
    side = words.better(0 if ratio.upper < 1 else 1)
    size = times(ratio.inverted() if side else ratio, f"that of {names[1 - side]}", named=False)
    return f"{names[side]} {words.wins}: its {rate} is {size}."


def say_average(factor: str) -> str:
    """Qualify a comparison that ignores the interaction."""
    return f"That is only an average, since it depends on {plain(factor)}."
