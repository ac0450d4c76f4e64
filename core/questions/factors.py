"""Which factors matter, beside the one that makes the groups."""

from ..charts.ranges import ranges
from ..inference.factors.findings import Effect
from ..wording.batches import batches_of
from ..wording.effects import named, say_if_later
from ..wording.sizes import times
from ..wording.text import num, plain, sentences
from .finding import Finding, Inquiry, status_of

_MOST_DRAWN, _MOST_SIZED, _A_WORD = 5, 2, 3


def find(inquiry: Inquiry) -> Finding | None:
    words, others = inquiry.subject.words, inquiry.loaded.other_factors
    chosen = inquiry.factors
    found, link = chosen.findings, inquiry.link("factors", "effects")
    if not (weighed := [name for name in found.tests if name in others]):
        if not chosen.left_out:
            return None
        said = f"**The data cannot tell whether the other factors matter.** {chosen.left_out}"
        return Finding("open", said, None, link, {"left_out": chosen.start.crowded})
    clear = [name for name in weighed if name in found.matter]
    firm = [name for name in clear if found.tests[name].rejects(inquiry.strict)]
    effects = {name: found.clearest(name) for name in weighed[:_MOST_DRAWN]}
    rate, unsteady = f"{words.failure} rate", [name for name in found.bent if name in weighed]
    tangled = [] if clear or unsteady else [name for name in found.tangled if name in weighed]
    told = firm or clear or unsteady or tangled
    if not clear:
        firm = [name for name in found.bent_at(inquiry.strict) if name in weighed] or tangled
    if clear:
        said = sentences(
            f"**The {rate} varies with {named(told, 4)}**"
            f"{', all else equal' if len(found.tests) > 1 else ''}.",
            *(_size(effects[name]) for name in told[:_MOST_SIZED]),
        )
    elif unsteady:
        said = f"**The {rate} varies with {named(told, 4)}, but not steadily.**"
    elif tangled:
        said = (
            f"**The {rate} varies with the factors, but the data cannot tell with which.** Taken "
            f"alone, {named(told, 4)} would seem to matter."
        )
    else:
        which = " or ".join(map(plain, weighed))
        if len(weighed) > 2:
            which = f"any of the {len(weighed)} factors"
        nearest = effects[weighed[0]]
        chance = not nearest.hazard_ratio.lower <= 1 <= nearest.hazard_ratio.upper
        said = sentences(
            f"**The {rate} does not clearly vary with {which}.**",
            _size(nearest),
            "Among so many, that can be chance." if chance and len(found.tests) > 1 else "",
        )
    doubted = inquiry.unconfirmed(told)
    rows = [(name, effect.hazard_ratio) for name, effect in effects.items()]
    return Finding(
        status_of(told, firm),
        sentences(said, chosen.left_out, _say_batches(inquiry, weighed), say_if_later(doubted)),
        lambda: ranges("Each factor's effect", "Hazard ratio", rows, ratios=True),
        link,
        {
            "left_out": chosen.start.crowded,
            "matter": told,
            "pvalues": {name: found.tests[name].pvalue for name in weighed},
            "effects": list(effects.values()),
        },
        rests_on=doubted,
    )


def _say_batches(inquiry: Inquiry, weighed: list[str]) -> str:
    """Name the factors that cannot be told from the batches."""
    model = inquiry.factors.findings.hazards
    if tied := [name for name in model.tied_to_batches if name in weighed]:
        batches = batches_of(model.sample)
        return f"The effect of {named(tied, 3)} cannot be told from that of the {batches}."
    return ""


def _size(effect: Effect) -> str:
    name = plain(effect.factor)
    case, against = f"{name} higher by {num(effect.step, 6)}", "as high"
    if effect.level:
        baseline = plain(effect.baseline)
        if len(effect.baseline) < _A_WORD:
            baseline = f"{name} = {baseline}"
        case, against = f"{name} = {plain(effect.level)}", f"that with {baseline}"
    return f"With {case}, it is {times(effect.hazard_ratio, against, named=False)}."
