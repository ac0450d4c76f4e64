"""Of counts of failures over exposure: the rate, and which group has the lower one."""

import math

import numpy as np

from ..charts.rates import rates_figure
from ..inference.repairs.rates import failure_rate, ratio_of_rates
from ..samples.exposures import Exposures
from ..wording.sizes import between, in_brackets, times
from ..wording.text import counted, num, plain
from .finding import Finding, Inquiry, status_of


def _by_group(inquiry: Inquiry) -> dict[str, Exposures]:
    loaded = inquiry.loaded
    return {loaded.named(label): own for label, own in (loaded.dataset.exposures or {}).items()}


def find_rate(inquiry: Inquiry) -> Finding:
    subject, groups = inquiry.subject, _by_group(inquiry)
    everyone = Exposures(*map(np.concatenate, zip(*groups.values(), strict=True)))
    rate, count = failure_rate(everyone, subject.level), int(everyone.failures.sum())
    step = 10.0 ** math.ceil(-math.log10(rate.estimate or rate.upper))
    return Finding(
        "measured",
        f"**The rate is {num(step * rate.estimate)} {subject.words.failure}s in "
        f"{subject.terms.amount(step)}{'' if subject.unit else ' units of exposure'}**"
        f"{in_brackets(rate, step)}, from "
        f"{counted(count, subject.words.failure)} in {subject.terms.amount(everyone.time.sum())}. "
        "Counts do not show when each came, so they say nothing of aging.",
        lambda: rates_figure({"All": everyone}, subject.unit, subject.level),
        inquiry.link("your_data", ""),
        {"rate": rate, "failures": count, "exposure": everyone.time.sum()},
    )


def find_ratio(inquiry: Inquiry) -> Finding:
    """Of many groups, it compares the clearest pair, and allows for all the pairs."""
    subject, groups = inquiry.subject, _by_group(inquiry)
    rates = {name: failure_rate(own, subject.level) for name, own in groups.items()}
    order = sorted(rates, key=lambda name: rates[name].estimate)
    level = 1 - (1 - subject.level) / math.comb(len(order), 2)
    # A small group is often the lowest or the highest by chance, so the clearest pair is taken.
    ratios = {
        (low, high): ratio_of_rates(groups[high], groups[low], level)
        for place, low in enumerate(order)
        for high in order[place + 1 :]
    }
    low, high = max(ratios, key=lambda pair: ratios[pair].lower)
    ratio, noun = ratios[low, high], f"{subject.words.failure} rate"
    if ratio.lower > 1:
        size = times(ratio, f"that of {plain(low)}", named=False)
        said = f"**{plain(high)} has a higher {noun} than {plain(low)}.** It is {size}."
    else:
        said = (
            f"**The data cannot tell which group has the higher {noun}.** That of {plain(high)} "
            f"is {between(ratio)} times that of {plain(low)}."
        )
    if len(order) > 2:
        said += f" That is the clearest pair of {len(order)} groups."
    return Finding(
        status_of(ratio.lower > 1, True),
        said,
        lambda: rates_figure(groups, subject.unit, subject.level),
        inquiry.link("your_data", ""),
        {"groups": [high, low], "rate_ratio": ratio, "rates": rates},
    )
