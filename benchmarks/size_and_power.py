"""How often each test rejects at 5%: under its null (size), and under an alternative (power)."""

from functools import partial

import numpy as np

import core
from core.inference.aging.aging_tests import AgingTests

from .common import in_parallel, print_table, repeats, samples

Case = tuple[str, core.Lifetime, int, float]
SIZE: list[Case] = [
    (tests, law, n, censored)
    for tests, law in (
        ("IFR", core.Exponential(1)),
        ("IFRR", core.Weibull(1.7, 1)),
    )
    for n, censored in ((25, 0), (25, 0.3), (100, 0), (100, 0.3), (1000, 0.3), (1000, 0.95))
]
POWER: list[Case] = [
    (tests, law, n, censored)
    for tests, law, n in (
        ("IFR", core.Weibull(1.5, 1), 50),
        ("IFRR", core.Gompertz(0.25, 1), 100),
        ("IFRR", core.Loglogistic(3, 1), 100),
    )
    for censored in (0, 0.2)
]
NAMES = {"IFR": "IFR, DFR", "IFRR": "IFRR, DFRR"}


def rejections(case: Case, count: int) -> list[float]:
    tests, law, n, censored = case
    pvalues = []
    for seed, sample in enumerate(samples(law, n, count, censored=censored, seed=3)):
        if tests == "IFR":
            pvalues.append([core.aging_test(sample, name).pvalue for name in ("IFR", "DFR")])
        else:
            both = AgingTests(sample, seed)
            pvalues.append([both.run(name).pvalue for name in ("IFRR", "DFRR")])
    return list((np.array(pvalues) <= 0.05).mean(axis=0))


def main() -> None:
    count = repeats(__doc__, 1000)
    print(
        f"Monte Carlo standard error of a size: {100 * np.sqrt(0.05 * 0.95 / count):.2f} points\n"
    )
    for cases in (SIZE, POWER):
        rows = [
            (NAMES[tests], law, n, f"{censored:.0%}", ", ".join(f"{100 * x:.1f}" for x in rates))
            for (tests, law, n, censored), rates in zip(
                cases, in_parallel(partial(rejections, count=count), cases), strict=True
            )
        ]
        print_table(["Tests", "Law", "n", "Censored", "Rejected, %"], rows)


if __name__ == "__main__":
    main()
