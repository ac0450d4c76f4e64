"""The spline's hazard band where the hazard jumps: average coverage, with 20% censored."""

from functools import partial

import numpy as np

import core

from .common import SHARES, in_parallel, percents, print_table, repeats, samples


def step(age: float, before: float, after: float) -> str:
    return f"{before} + {after - before:g} * min(1, max(0, 1e9 * (t - {age})))"


HAZARDS = {
    "Steps from 1 to 3": step(0.5, 1, 3),
    "No failure before 1": step(1, 0, 1),
    "Steps from 4 to 1": step(0.15, 4, 1),
    "Doubles late": step(1.2, 1, 2),
    "A window of overload": "1 + 3 * min(1, max(0, 1e9 * (0.1 - abs(t - 0.5))))",
    "A ramp from 0.5": "0.3 + 4 * max(0, t - 0.5)",
    "Halves at the median": step(0.35, 2, 1),
    "A bathtub in steps": f"{step(0.08, 3, 0.6)} + {step(1.3, 0, 2)}",
    "A rise that jumps": f"2t * ({step(0.7, 1, 2.5)})",
    "A lull": "2 - 1.6 * min(1, max(0, 1e9 * (0.2 - abs(t - 0.45))))",
}
SIZES = (100, 1000, 10_000)


def coverage(case: tuple[str, int], count: int) -> float:
    law, covered = core.from_formula(HAZARDS[case[0]]), []
    times = law.quantile(SHARES)
    for seed, sample in enumerate(samples(law, case[1], count, censored=0.2, seed=12)):
        band = core.band(
            core.spline_hazard(sample), lambda m: m.hazard(times), seed=seed, vectorized=True
        )
        covered.append((band.lower <= law.hazard(times)) & (law.hazard(times) <= band.upper))
    return float(np.mean(covered))


def main() -> None:
    cases = [(name, n) for name in HAZARDS for n in SIZES]
    found = np.reshape(
        in_parallel(partial(coverage, count=repeats(__doc__, 100)), cases), (-1, len(SIZES))
    )
    rows = [[name, *percents(row)] for name, row in zip(HAZARDS, found, strict=True)]
    print_table(["Hazard", *(f"n = {n:,}" for n in SIZES)], rows)


if __name__ == "__main__":
    main()
