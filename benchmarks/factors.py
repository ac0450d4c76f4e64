"""Regressions on regimes drawn at random: how often each is wrong, and what it finds."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from scipy import integrate

import core
from core.checks import FloatArray

from .common import FURTHER_LAWS, REFERENCE_LAWS, holds, in_parallel, percents, print_table, repeats

_LAWS = [*REFERENCE_LAWS.values(), *FURTHER_LAWS.values()]
_FAMILIES: list[type[core.Family]] = [core.Weibull, core.Lognormal, core.Loglogistic]
Generator = np.random.Generator
Trial = Callable[[Generator], list[bool]]


def _column(generator: Generator, size: int) -> FloatArray:
    """Normal, skewed, a flag or a few steps; with a spread of about 1."""
    kind = generator.integers(4)
    if kind == 0:
        return generator.normal(size=size)
    if kind == 1:
        return generator.exponential(size=size) - 1
    if kind == 2:
        return np.where(generator.random(size) < generator.uniform(0.25, 0.5), 2.0, 0.0)
    return np.floor(generator.uniform(0, 4, size)) - 1.5


def _lives(generator: Generator, law: core.Lifetime, log_risks: FloatArray) -> FloatArray:
    logs = np.log(generator.exponential(size=log_risks.size)) - log_risks
    return law.time_at_log_cumulative_hazard(logs)


def _watched(
    generator: Generator, lives: FloatArray, failures: int, factors: dict[str, Any], looks: int = 0
) -> core.Sample:
    """Censored at random so that so many fail, and perhaps seen only at a few inspections."""
    ends = generator.uniform(0.3, 1, lives.size)
    ends *= np.sort(lives / ends)[failures - 1] * (1 + 1e-9)
    times, failed = np.minimum(lives, ends), lives <= ends
    if not looks:
        return core.Sample(times, failed, factors=factors)
    edges = np.array([0, *np.quantile(lives[failed], np.linspace(0, 1, looks + 1)[1:]), np.inf])
    place = np.searchsorted(edges, times)
    upper = np.where(failed, edges[place], np.inf)
    return core.Sample.from_intervals(edges[place - 1], upper, factors=factors)


def _size(generator: Generator, failures: int) -> int:
    return round(failures / generator.uniform(0.25, 1))


def coverage(count: int, each: int, generator: Generator) -> list[bool]:
    """Cox's ratio, the time ratio, and for each model the survival at one unit's factors."""
    size = _size(generator, count * each)
    x = {f"x{at}": _column(generator, size) for at in range(count)}
    effects = generator.normal(0, 0.5, count)
    predictor, unit = effects @ np.array([*x.values()]), {name: c[0] for name, c in x.items()}
    law = _LAWS[generator.integers(len(_LAWS))]
    sample = _watched(generator, _lives(generator, law, predictor), count * each, x)
    cox, age = core.fit_cox(sample), float(np.median(sample.time[sample.event]))
    lasting = float(law.survival(age) ** np.exp(predictor[0]))
    family = _FAMILIES[generator.integers(3)]
    law = family(0, 1) if family is core.Lognormal else family(1, 1)  # type: ignore[call-arg]
    lives = _lives(generator, law, 0 * predictor) * np.exp(predictor)
    aft = core.fit_aft(_watched(generator, lives, count * each, x), family)
    return [
        holds(cox.ratio("x0"), np.exp(effects[0])),
        holds(aft.ratio("x0"), np.exp(effects[0])),
        holds(cox.at(**unit).reliability(age), lasting),
        holds(cox.at(**unit).smooth.reliability(age), lasting),
        holds(aft.at(**unit).life(0.1), float(law.quantile(0.1) * np.exp(predictor[0]))),
    ]


def idle(count: int, failures: int, looks: int, generator: Generator) -> list[bool]:
    """Any false finding; and a real factor found, beside Bonferroni's bound on it alone."""
    size = _size(generator, failures)
    x: dict[str, Any] = {f"x{at}": _column(generator, size) for at in range(count)}
    for at in range(2, count, 4):
        x[f"x{at}"] = generator.choice(list("abcdef")[: generator.integers(3, 7)], size)
    law = _LAWS[generator.integers(len(_LAWS))]
    lives = _lives(generator, law, np.zeros(size))
    found = core.weigh_factors(_watched(generator, lives, failures, x, looks))
    lives = _lives(generator, law, 3.5 / np.sqrt(failures) * x["x0"])
    sample = _watched(generator, lives, failures, x, looks)
    alone = core.fit_aft(sample, factors=["x0"]) if looks else core.fit_cox(sample, ["x0"])
    return [
        bool(found.matter or found.bent or found.tangled),
        "x0" in core.weigh_factors(sample).matter,
        alone.test("x0").among(count).rejects(),
    ]


def confounded(kind: str, failures: int, generator: Generator) -> list[bool]:
    """False winners by the log-rank test, a regression and ours; then true ones."""
    size = _size(generator, failures)
    new = generator.random(size) < 0.5
    x = new + generator.normal(size=size)
    site = generator.random(size) < np.where(new, 0.8, 0.2)
    law, other = (_LAWS[at] for at in generator.integers(len(_LAWS), size=2))
    strength = generator.uniform(0.5, 1.2)

    def sample(effect: float) -> core.Sample:
        own = np.where(new, effect, 0.0)
        if kind == "sites with unlike laws":
            lives = np.where(site, _lives(generator, law, own), 2 * _lives(generator, other, own))
        elif kind == "sites that stretch life":
            lives = _lives(generator, law, own) * np.exp(strength * site)
        else:
            shapes = {"a load": 0.7 * x, "a load that bends": np.maximum(x - 0.5, 0)}
            lives = _lives(generator, law, own + strength * shapes.get(kind, site))
        factor = x if "load" in kind else np.where(site, "north", "south")
        factors = {"design": np.where(new, "new", "old"), "other": factor}
        return _watched(generator, lives, failures, factors, 6 * ("inspected" in kind))

    def winners(one: core.Sample) -> list[bool]:
        model = core.fit_cox(one) if one.exact else core.fit_aft(one)
        return [model.test("design").rejects(), bool(core.compare_adjusted(one, "design").winner)]

    equal = sample(0)
    plain = core.logrank(equal.take(new), equal.take(~new)).pvalue < 0.05
    return [plain, *winners(equal), *winners(sample(-6.5 / np.sqrt(failures)))]


def gap_and_hazard(failures: int, generator: Generator) -> list[bool]:
    """Coverage of the adjusted gap in mean life, and of the hazard's change with factors fixed."""
    size, law = _size(generator, failures), _LAWS[generator.integers(len(_LAWS))]
    new, effect = generator.random(size) < 0.5, generator.normal(0, 0.5)
    x = new + generator.normal(size=size)
    factors = {"design": np.where(new, "b", "a"), "x": x}
    sample = _watched(generator, _lives(generator, law, effect * new + 0.8 * x), failures, factors)
    found = core.compare_adjusted(sample, "design", horizon=np.quantile(sample.time, 0.8))
    t = found.horizon * np.linspace(0, 1, 200) ** 2
    curves = [(law.survival(t) ** np.exp(e + 0.8 * x[:, None])).mean(axis=0) for e in (0, effect)]
    changes = core.hazard_trend(found.regression.at(design="a", x=0.5)).changes
    return [
        holds(found.difference, integrate.trapezoid(curves[1] - curves[0], t)),
        holds(changes[0], float(law.hazard(changes[0].late) / law.hazard(changes[0].early))),
    ]


def _shares(count: int, numbered: tuple[int, Trial]) -> list[str]:
    generator, rows = np.random.default_rng([31, numbered[0]]), []
    for _ in range(count):
        with suppress(core.InputError):
            rows.append(numbered[1](generator))
    return [*percents(np.mean(rows, axis=0)), str(count - len(rows))]


def _table(header: list[str], trials: dict[str, Trial], count: int) -> None:
    found = in_parallel(partial(_shares, count), enumerate(trials.values()))
    print_table([*header, "Refused"], [[n, *row] for n, row in zip(trials, found, strict=True)])


def main() -> None:
    count = repeats(__doc__, 300)
    _table(
        ["Coefficients, failures", "Cox ratio", "Time ratio", "Cox steps", "Cox smooth", "B10"],
        {
            f"{p}, {p * each}": partial(coverage, p, each)
            for p, each in ((1, 10), (2, 10), (5, 10), (12, 10), (3, 50))
        },
        count,
    )
    plans = (1, 15, 0), (5, 20, 0), (5, 100, 0), (40, 40, 0), (20, 200, 0), (5, 60, 5), (20, 100, 5)
    _table(
        ["Columns, failures", "Any false finding", "A real one found", "By its test alone"],
        {f"{c}, {f}{', inspected' * bool(k)}": partial(idle, c, f, k) for c, f, k in plans},
        count,
    )
    kinds = ["sites", "sites that stretch life", "sites with unlike laws", "a load"]
    kinds += ["a load that bends", "sites, inspected"]
    _table(
        [
            "Confounder, failures",
            "False: log-rank",
            "Regression",
            "Ours",
            "True: regression",
            "Ours",
        ],
        {f"{kind}, {f}": partial(confounded, kind, f) for kind in kinds for f in (30, 300)},
        count,
    )
    _table(
        ["Failures", "Gap in mean life", "Change in the hazard"],
        {str(f): partial(gap_and_hazard, f) for f in (20, 200)},
        count,
    )


if __name__ == "__main__":
    main()
