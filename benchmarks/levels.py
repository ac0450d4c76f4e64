"""How often intervals hold the truth at other confidence levels, on laws drawn at random."""

import numpy as np

import core

from .common import holds, in_parallel, percents, print_table, repeats, samples

LEVELS = (0.8, 0.99)
NAMES = [
    "Kaplan-Meier: survival at the median",
    "Kaplan-Meier: B10",
    "Kaplan-Meier: mean life to the median",
    "Weibull fit: B10",
    "Weibull fit: one-sided B10",
    "Weibull fit: mean life",
    "Spline: survival at the median",
    "Spline: hazard at the median",
    "Hazard ratio",
    "No false winner",
    "No false finding of aging",
]


def trial(seed: int) -> list[list[bool]]:
    """Weibull shapes of 0.7 to 4, with 20 to 200 units and up to 40% censored."""
    generator = np.random.default_rng(seed)
    shape, n = np.exp(generator.uniform(np.log([0.7, 20]), np.log([4, 200])))
    law, censored = core.Weibull(shape, 1), generator.uniform(0.01, 0.4)
    a, b = samples(law, int(n), 2, censored=censored, seed=seed)
    (constant,) = samples(core.Exponential(1), int(n), 1, censored=censored, seed=seed + 10**6)
    curve, fit, spline = core.kaplan_meier(a), core.fit(a, core.Weibull), core.spline_hazard(a)
    b10, median = law.quantile([0.1, 0.5])
    horizon = min(median, a.last_time)

    def at(level: float) -> list[bool]:
        verdict = core.compare_samples(a, b, level=level)
        evidence = core.aging_evidence(constant, level=level, brief=True)
        hazard = core.band(spline, lambda m: m.hazard(median), level=level, vectorized=True)
        assert verdict.hazard_ratio is not None
        return [
            holds(curve.reliability(median, level), 0.5),
            holds(curve.life(0.1, level), b10),
            holds(curve.mean_life(level, horizon), core.mean_life(law, horizon=horizon)),
            holds(fit.life(0.1, level), b10),
            bool(fit.least_life(0.1, level) <= b10),
            holds(fit.mean_life(level), core.mean_life(law)),
            holds(spline.reliability(median, level), 0.5),
            holds(hazard, law.hazard(median)),
            holds(verdict.hazard_ratio, 1),
            verdict.winner is None,
            not (evidence.trend or evidence.relative),
        ]

    return [at(level) for level in LEVELS]


def main() -> None:
    held = np.mean(in_parallel(trial, range(repeats(__doc__, 400))), axis=0)
    rows = [[name, *percents(shares)] for name, shares in zip(NAMES, held.T, strict=True)]
    print_table(["Interval", *(f"At {level:.0%}" for level in LEVELS)], rows)


if __name__ == "__main__":
    main()
