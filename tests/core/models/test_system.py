"""Systems of unlike parts, against mpmath and against counting every state."""

import itertools
import json

import numpy as np
import pytest

import core
from tests.support import REFERENCE

CASES = json.loads((REFERENCE / "systems.json").read_text("utf-8"))


def law(given):
    return getattr(core, given["family"])(**{k: v for k, v in given.items() if k != "family"})


@pytest.mark.parametrize("name", CASES)
def test_against_mpmath(name):
    case = CASES[name]
    parts = {f"p{i}": law(each) for i, each in enumerate(case["parts"])}
    found, t = core.system(case["structure"], parts), case["times"]
    assert found.survival(t) == pytest.approx(case["survival"], rel=1e-8)
    assert found.hazard(t) == pytest.approx(case["hazard"], rel=1e-8, abs=0)
    failing = np.exp(found.log_failure_probability(t))
    assert failing == pytest.approx(case["failure_probability"], rel=1e-8, abs=0)
    importance = np.array([found.importance(t)[part] for part in parts]).T
    assert importance == pytest.approx(np.array(case["birnbaum"]), rel=1e-7, abs=1e-13)
    assert found.signature == pytest.approx(case["signature"])
    assert core.mean_life(found) == pytest.approx(case["mean_life"], rel=1e-6)
    assert found.quantile(0.1) == pytest.approx(case["b10"], rel=1e-7)


def random_block(generator, names, depth):
    """As text, and as a function of the set of working parts."""
    if depth == 0 or generator.random() < 0.2:
        name = str(generator.choice(names))
        return name, lambda working: name in working
    members = [random_block(generator, names, depth - 1) for _ in range(generator.integers(1, 5))]
    k = generator.integers(1, len(members) + 1)
    text = f"k_of_n({k}, {', '.join(text for text, _ in members)})"
    return text, lambda working: sum(works(working) for _, works in members) >= k


@pytest.mark.parametrize("seed", range(25))
def test_repeated_parts_against_every_state(seed):
    generator, names = np.random.default_rng(seed), list("abcdefg")
    text, works = random_block(generator, names, 3)
    rates = dict(zip(names, generator.uniform(0.2, 2, 7), strict=True))
    survival = density = 0
    for states in itertools.product([True, False], repeat=7):
        working = set(itertools.compress(names, states))
        if works(working):
            chance = np.prod(
                [np.exp(-r) if n in working else -np.expm1(-r) for n, r in rates.items()]
            )
            survival += chance
            density += chance * sum(rates[n] for n in working if not works(working - {n}))
    found = core.system(text, {name: core.Exponential(rate) for name, rate in rates.items()})
    assert (found.survival(1), found.density(1)) == pytest.approx((survival, density), rel=1e-10)


def test_like_parts_are_the_order_statistic_far_into_both_tails():
    part, names, t = core.Weibull(1.5, 2), [f"p{i}" for i in range(24)], [1e-9, 0.01, 2, 50, 1e5]
    found = core.system(f"k_of_n(15, {', '.join(names)})", dict.fromkeys(names, part))
    expected = core.order_statistic(part, 10, 24)
    assert found.log_hazard(t) == pytest.approx(expected.log_hazard(t), rel=1e-8)
    assert found.log_cumulative_hazard(t) == pytest.approx(expected.log_cumulative_hazard(t))
    assert found.signature.tolist() == np.eye(24)[9].tolist()


def test_parts_with_bounded_lives():
    found = core.system("parallel(a, b)", {"a": core.Uniform(0, 1), "b": core.Uniform(0.5, 2)})
    assert found.support == (0.5, 2)
    assert found.hazard([0.25, 1.5]) == pytest.approx([0, 2])
    assert core.mean_life(found) == pytest.approx(1.25 + 1 / 72)


def test_the_hazard_at_age_zero_is_its_limit():
    parts = {"a": core.Weibull(0.5, 1), "b": core.Weibull(0.5, 4), "c": core.Exponential(3)}
    assert core.system("series(c, parallel(a, b))", parts).hazard(0) == pytest.approx(3.5)


def test_an_estimate_that_ends_early_beside_a_part_that_ends_earlier():
    parts = [core.kernel_hazard(core.load_dataset("leukemia").pooled()), core.Uniform(0, 1000)]
    found = core.system("series(k, u)", dict(zip("ku", parts, strict=True)))
    assert core.mean_life(found) == pytest.approx(core.mean_life(core.series(parts)))


def test_halving_a_parts_hazard():
    text = "series(a, parallel(b, c))"
    parts = dict(zip("abc", map(core.Exponential, (1, 2, 3)), strict=True))
    found, better = core.system(text, parts), core.system(text, parts | {"b": core.Exponential(1)})
    assert found.improvement(0.4)["b"] == pytest.approx(better.survival(0.4) - found.survival(0.4))


def test_parts_that_are_one_estimate_share_its_draws():
    sample = core.Sample(core.Weibull(2, 1).random_times(15))
    one, other = core.fit(sample, core.Weibull), core.fit(sample, core.Weibull)
    alone = core.band(one, lambda part: part.survival(0.5) ** 2)
    shared = core.estimated_system("series(a, b)", {"a": one, "b": one}).reliability(0.5)
    apart = core.estimated_system("series(a, b)", {"a": one, "b": other}).reliability(0.5)
    assert (shared.lower, shared.upper) == pytest.approx((alone.lower, alone.upper))
    inner = core.estimated_system("a", {"a": one})
    nested = core.estimated_system("series(a, b)", {"a": inner, "b": one}).reliability(0.5)
    assert nested.to_tuple() == pytest.approx(shared.to_tuple(), rel=1e-14)
    assert apart.upper - apart.lower < 0.85 * (shared.upper - shared.lower)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("series(a, b", "character 12.*ends, but needs a comma or a closing bracket"),
        ("series(a b)", 'character 10.*has "b"'),
        ("seris(a, b)", 'has "seris", but needs series, parallel, k_of_n or standby'),
        ("k_of_n(4, a, b)", 'has "4", but needs a number from 1 to 2'),
        ("k_of_n(a, b)", "number of members"),
        ("series()", "a part's name"),
        ("a, b", "to end there"),
        ("", "At the start the structure ends"),
        ("__import__('os')", "needs series"),
        ("series(a, c)", '"c" has no lifetime'),
        ("series(" * 30 + "a" + ")" * 30, "25 deep"),
        (f"series({', '.join(f'p{i}' for i in range(25))})", "limit is 24"),
    ],
)
def test_a_mistake_is_pointed_at(text, said):
    with pytest.raises(core.InputError, match=said):
        core.system(text, dict.fromkeys("ab", core.Exponential(1)))
