"""The headline on aging and the classes' statuses: false findings, and true ones."""

from functools import partial

import numpy as np

import core
from core.inference.aging.evidence import CLASSES

from .common import in_parallel, percents, print_table, repeats, samples

NAMES = [name for pair in CLASSES.values() for name in pair]
LAWS = {
    "Exponential": core.Exponential(1),
    "Weibull 1.5": core.Weibull(1.5, 1),
    "Weibull 0.6": core.Weibull(0.6, 1),
    "Gompertz": core.Gompertz(0.25, 1),
    "Gamma 3": core.Gamma(3, 1),
    "Loglogistic 3": core.Loglogistic(3, 1),
    "Level, then rising": core.from_formula("0.2 + 3 * max(0, t - 2)^2"),
    "7% fail early": core.mixture([core.Weibull(0.8, 0.03), core.Weibull(3, 1)], [0.07, 0.93]),
}
Case = tuple[str, int, float, str]
"""The law, n, the share censored, and a finding to look for: a trend, a class, or "not" one."""
CASES: list[Case] = [
    ("Exponential", 20, 0, ""),
    ("Exponential", 100, 0.2, ""),
    ("Exponential", 2000, 0.9, ""),
    ("Weibull 1.5", 100, 0, "IFRA"),
    ("Weibull 0.6", 1000, 0.3, "DFR"),
    ("Gompertz", 100, 0, "IFRR"),
    ("Gamma 3", 400, 0.2, "DAI"),
    ("Loglogistic 3", 200, 0, "not IAI"),
    ("Level, then rising", 2000, 0, "IFR"),
    ("7% fail early", 300, 0, "bathtub"),
    ("7% fail early", 5000, 0, "bathtub"),
]


def findings(case: Case, count: int) -> list[float]:
    """False headlines; the most often that one true class is contradicted; and the finding."""
    name, n, censored, sought = case
    classes, rows = core.classify(LAWS[name]), []
    trends = {"increasing": "IFR", "decreasing": "DFR"}.get(classes.shape, classes.shape)
    relative = [each for each in ("IFRR", "DFRR") if classes[each].holds]
    turns = classes.shape not in ("constant", "increasing", "decreasing")
    for seed, sample in enumerate(samples(LAWS[name], n, count, censored=censored, seed=13)):
        found = core.aging_evidence(sample, seed=seed)
        wrong = not turns and found.trend not in (None, trends)
        wrong |= any(found.status(each) == "contradicted" for each in relative)
        wanted = "contradicted" if sought.startswith("not") else "supported"
        hit = bool(sought) and found.status(sought.removeprefix("not ")) == wanted
        denied = [classes[each].holds and found.status(each) == "contradicted" for each in NAMES]
        rows.append([wrong, hit, *denied])
    headline, power, *by_class = np.mean(rows, axis=0)
    return [headline, max(by_class), power]


def main() -> None:
    found = in_parallel(partial(findings, count=repeats(__doc__, 200)), CASES)
    rows = [
        [name, n, f"{censored:.0%}", *percents(row[:2]), sought and f"{sought}: {100 * row[2]:.0f}"]
        for (name, n, censored, sought), row in zip(CASES, found, strict=True)
    ]
    print_table(["Law", "n", "Censored", "False headline", "Worst class", "Found"], rows)


if __name__ == "__main__":
    main()
