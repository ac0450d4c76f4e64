"""Stress fits and many groups: how often each is right."""

from contextlib import suppress
from functools import partial

import numpy as np

import core

from .common import in_parallel, percents, print_table, repeats

_PER_KELVIN = 11604.52  # 1 / k, for an energy in eV
# Units at each temperature in °C; then the family, its sigma, and the hours for which they ran.
Plan = tuple[dict[float, int], type[core.Family], float, float]
PLANS: dict[str, Plan] = {
    "As Device A, lognormal": ({10: 30, 40: 100, 60: 20, 80: 15}, core.Lognormal, 0.98, 5000),
    "As Device A, Weibull": ({10: 30, 40: 100, 60: 20, 80: 15}, core.Weibull, 0.7, 5000),
    "Three levels of 6, Weibull": ({50: 6, 70: 6, 90: 6}, core.Weibull, 0.5, 6000),
}
SIZES = {
    "3 of 10": [10] * 3,
    "4 of 3 to 19": [3, 11, 19, 8],
    "5 of 5 to 200": [5, 10, 30, 80, 200],
    "12 of 20": [20] * 12,
    "100 of 8": [8] * 100,
}


def _law(plan: Plan, celsius: float) -> core.Family:
    location = -13.47 + 0.628 * _PER_KELVIN / (celsius + 273.15)
    return (
        core.Lognormal(location, plan[2])
        if plan[1] is core.Lognormal
        else core.Weibull(1 / plan[2], np.exp(location))
    )


def stress(plan: Plan, count: int) -> np.ndarray:
    """B10 at 10 °C covered; and a true common shape, and a true relation, rejected."""
    generator, rows, truth = np.random.default_rng(15), [], _law(plan, 10).quantile(0.1)
    for _ in range(count):
        lives = {
            level: _law(plan, level).quantile(generator.random(n)) for level, n in plan[0].items()
        }
        with suppress(core.InputError):
            groups = {
                level: core.Sample(each.clip(max=plan[3]), each <= plan[3])
                for level, each in lives.items()
            }
            fitted = core.fit_stress(groups, "arrhenius", plan[1])
            life, checks = fitted.at(10).life(0.1), core.check_stress(fitted)
            rejected = [
                bool(test and test.pvalue <= 0.05)
                for test in (checks.common_shape, checks.relation)
            ]
            rows.append([bool(life.lower <= truth <= life.upper), *rejected])
    return np.asarray(np.mean(rows, axis=0))


def false_gaps(sizes: list[int], count: int) -> list[float]:
    """With complete lives, and with about a third censored."""
    generator, shares = np.random.default_rng(16), []
    for longest in (np.inf, 2.5):
        named = 0
        for _ in range(count):
            drawn = [
                (generator.weibull(0.9, n), longest * (1 - generator.random(n))) for n in sizes
            ]
            groups = {
                str(i): core.Sample(np.minimum(t, end), t <= end)
                for i, (t, end) in enumerate(drawn)
            }
            named += any(gap.real for gap in core.rank_groups(groups).gaps)
        shares.append(named / count)
    return shares


def main() -> None:
    count = repeats(__doc__, 400)
    found = in_parallel(partial(stress, count=count), PLANS.values())
    print_table(
        ["Test", "B10 covered", "Shape rejected", "Relation rejected"],
        [[n, *percents(r)] for n, r in zip(PLANS, found, strict=True)],
    )
    gaps = in_parallel(partial(false_gaps, count=count), SIZES.values())
    print_table(
        ["Equal groups", "Any false gap", "The same, censored"],
        [[n, *percents(r)] for n, r in zip(SIZES, gaps, strict=True)],
    )


if __name__ == "__main__":
    main()
