"""How often the spline's 95% bands cover the truth. n = 100, 20% censored."""

from functools import partial

import numpy as np

import core
from core.checks import FloatArray

from .common import FURTHER_LAWS, REFERENCE_LAWS, SHARES, in_parallel, print_table, repeats, samples

LAWS = REFERENCE_LAWS | FURTHER_LAWS
CURVES = ["Hazard", "Intensity", "Ratio", "A", "G", "H", "Aʷ", "Gʷ", "Hʷ"]


def curves(model: core.Lifetime, times: FloatArray) -> FloatArray:
    values = [model.hazard(times), core.aging_intensity(model, times)]
    values.append(core.failure_rate_ratio(model, times, 0.5))
    for weight in (None, core.power_weight(1)):
        means = core.weighted_means(model, times, weight)
        values += [means.arithmetic, means.geometric, means.harmonic]
    return np.stack(values, axis=-2)


def study(name: str, count: int) -> FloatArray:
    """Pointwise coverage of each curve, averaged over the times; then the hazard's at once."""
    law, covered = LAWS[name], []
    times = law.quantile(SHARES[::2])
    truth = curves(law, times)
    for seed, sample in enumerate(samples(law, 100, count, censored=0.2, seed=2)):
        estimate = core.spline_hazard(sample)
        each = core.band(estimate, lambda model: curves(model, times), seed=seed, vectorized=True)
        whole = core.band(
            estimate, lambda m: m.hazard(times), simultaneous=True, seed=seed, vectorized=True
        )
        pointwise = ((each.lower <= truth) & (truth <= each.upper)).mean(axis=1)
        covered.append([*pointwise, ((whole.lower <= truth[0]) & (truth[0] <= whole.upper)).all()])
    return np.asarray(np.mean(covered, axis=0))


def main() -> None:
    results = in_parallel(partial(study, count=repeats(__doc__, 120)), LAWS)
    rows = [
        (name, *(f"{100 * x:.1f}" for x in row)) for name, row in zip(LAWS, results, strict=True)
    ]
    print_table(["Law", *CURVES, "Hazard, simultaneous"], rows)


if __name__ == "__main__":
    main()
