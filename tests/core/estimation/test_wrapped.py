"""Mixtures, limited shares and thresholds, against published fits and SciPy's optimiser."""

import pickle

import numpy as np
import pytest
from scipy import optimize, stats

import core
from tests.core.estimation.test_own_families import Wrapped
from tests.support import limits_of, rescaled

CIRCUITS, FIBERS = (core.load_dataset(name).pooled() for name in ("circuits", "glass_fiber"))
DROP = stats.chi2.ppf(0.95, 1) / 2


def scores(law, size):
    return law.quantile((np.arange(size) + 0.5) / size)


TWO = np.append(scores(core.Weibull(1.5, 80), 30), scores(core.Weibull(4, 1000), 90))


def observed(lives, kind):
    """Rows of lower, upper and entry."""
    entry = np.zeros(lives.size)
    if kind == "intervals":
        return (
            (lives // 25 * 25).clip(max=1100),
            np.where(lives < 1100, lives // 25 * 25 + 25, np.inf),
            entry,
        )
    if kind == "late entry":
        entry[::3] = 60
    kept = lives > entry
    return lives.clip(max=1100)[kept], np.where(lives < 1100, lives, np.inf)[kept], entry[kept]


def slow_loglik(rows, survival, density):
    lower, upper, entry = rows
    chances = np.where(
        lower == upper, density(lower), survival(lower) - (upper < np.inf) * survival(upper)
    )
    return np.log(chances / survival(entry)).sum()


def mixed_loglik(rows, shape_1, scale_1, shape_2, scale_2, share):
    def both(f):
        return lambda t: share * f(t, shape_1, 0, scale_1) + (1 - share) * f(t, shape_2, 0, scale_2)

    return slow_loglik(rows, both(stats.weibull_min.sf), both(stats.weibull_min.pdf))


def best(loglik, start):
    with np.errstate(all="ignore"):
        found = optimize.minimize(lambda x: -loglik(*np.exp(x)), np.log(start), method="BFGS")
    return np.exp(found.x), -found.fun


def sample_of(rows):
    return core.Sample.from_intervals(*rows[:2], entry=rows[2])


KINDS = pytest.mark.parametrize("kind", ["censored", "intervals", "late entry"])


@KINDS
def test_a_mixture_and_its_share_match_scipy(kind):
    rows = observed(TWO, kind)
    found = core.fit_mixture(sample_of(rows), core.Weibull)
    values, top = best(lambda *x: mixed_loglik(rows, *x), [1.5, 80, 4, 1000, 0.25])
    assert list(found.parameters.values()) == pytest.approx(values, rel=1e-3)
    assert found.loglik == pytest.approx(top, abs=1e-6)
    assert found.components[0].scale < found.components[1].scale
    for limit in (found.share.lower, found.share.upper):
        held = best(lambda *x, limit=limit: mixed_loglik(rows, *x, limit), values[:4])[1]
        assert top - held == pytest.approx(DROP, abs=1e-3)


@KINDS
def test_a_limited_share_and_a_threshold_match_scipy(kind):
    rows = observed(np.append(scores(core.Weibull(1.5, 300), 40), [5000] * 60), kind)
    found = core.fit(sample_of(rows), core.Weibull, cure=True)
    values, top = best(lambda a, b, p: mixed_loglik(rows, a, b, 1, 1e300, p), [1.5, 300, 0.4])
    assert [*found.parameters.values(), found.loglik] == pytest.approx([*values, top], rel=1e-4)

    rows = observed(200 + scores(core.Weibull(2.2, 600), 80), kind)
    found = core.fit(sample_of(rows), core.Weibull, threshold=True)

    def loglik(shape, scale, start):
        law = stats.weibull_min(shape, start, scale)
        return slow_loglik(rows, law.sf, law.pdf)

    values, top = best(loglik, [2.2, 600, 200])
    assert [*found.parameters.values(), found.loglik] == pytest.approx([*values, top], rel=1e-3)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_meekers_circuits_match_r(unit):
    found = core.fit(rescaled(CIRCUITS, unit), core.Weibull, cure=True)
    expected = {"shape": 0.4959762, "scale": 28.367198 * unit, "share": 0.006744451}
    assert found.parameters == pytest.approx(expected, rel=1e-6)
    assert (found.share.lower, found.share.upper) == pytest.approx((0.004549657, 0.009546922), 1e-5)
    assert found.model.never_fails == pytest.approx(1 - 0.006744451)
    assert (found.b10.lower, found.mean_life().estimate) == (np.inf, np.inf)
    assert not found.cautions()


def test_the_circuits_at_100_hours_cannot_bound_the_share():
    early = CIRCUITS.time < 100
    sample = core.Sample(CIRCUITS.time.clip(max=100), early, count=CIRCUITS.count)
    found = core.fit(sample, core.Weibull, cure=True)
    assert list(limits_of(found.share).values()) == pytest.approx(
        [0.008244614, 0.004628842, 1], 1e-5
    )
    assert "cannot bound" in found.cautions()[0]


def test_where_all_fail_the_share_is_one_and_the_rest_is_the_plain_fit():
    found = core.fit(FIBERS, core.Weibull, cure=True)
    assert found.parameters == pytest.approx(
        core.fit(FIBERS, core.Weibull).parameters | {"share": 1}
    )
    assert found.share.lower == pytest.approx(np.exp(-DROP / 63))


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_smith_and_naylors_fibers_have_a_threshold_below_zero_with_no_lower_limit(unit):
    found = core.fit(rescaled(FIBERS, unit), core.Weibull, threshold=True)
    expected = {"shape": 11.85583, "scale": 3.235025 * unit, "threshold": -1.593399 * unit}
    assert found.parameters == pytest.approx(expected, rel=1e-5)
    limits = found.interval("threshold")
    assert (limits.lower, limits.upper / unit) == (-np.inf, pytest.approx(0.2381882, rel=1e-4))


def test_an_exponentials_threshold_is_the_first_failure():
    lives = 50 + scores(core.Exponential(0.1), 20)
    found = core.fit(core.Sample(lives), core.Exponential, threshold=True).parameters
    assert found == pytest.approx({"rate": 1 / (lives - lives[0]).mean(), "threshold": lives[0]})


@pytest.mark.parametrize(
    ("lives", "words"),
    [
        (100 + scores(core.Weibull(0.6, 50), 30), "unbounded"),
        (100 - scores(core.Exponential(0.2), 30), "no failure-free period"),
    ],
)
def test_a_threshold_with_no_maximum_is_explained(lives, words):
    with pytest.raises(core.InputError, match=words):
        core.fit(core.Sample(lives), core.Weibull, threshold=True)


def test_no_component_collapses_onto_a_heap_of_ties():
    lives = np.append(scores(core.Weibull(2, 100), 60), [50] * 12)
    try:
        shapes = [each.shape for each in core.fit_mixture(core.Sample(lives)).components]
    except core.InputError as error:
        assert "tied times" in str(error)  # noqa: PT017
    else:
        assert max(shapes) < 20


def test_a_population_that_is_gone_by_the_first_inspection_still_has_a_share():
    lives = scores(core.Weibull(6, 10), 80)
    sample = core.Sample.from_intervals(
        [0, *lives // 1], [1, *lives // 1 + 1], count=[20, *[1] * 80]
    )
    found = core.fit_mixture(sample)
    assert found.share.estimate == pytest.approx(0.2, abs=0.02)
    assert "shape of one population open" in found.cautions()[0]


def test_a_users_family_can_be_wrapped():
    own, named = (core.fit_mixture(core.Sample(TWO), each) for each in (Wrapped, core.Weibull))
    assert own.parameters == pytest.approx(named.parameters, rel=1e-4)
    assert core.fit(CIRCUITS, Wrapped, cure=True).share.estimate == pytest.approx(0.00674445, 1e-4)


def test_many_rows_give_the_fit_of_their_counts():
    few = core.Sample(TWO, count=np.full(TWO.size, 100))
    many = core.Sample(np.outer(TWO, np.linspace(0.9999, 1.0001, 100)).ravel())
    assert core.fit_mixture(many).parameters == pytest.approx(
        core.fit_mixture(few).parameters, 1e-4
    )


def test_a_fitted_mixture_is_the_mixture_of_its_components():
    found, t = core.fit_mixture(core.Sample(TWO)), np.geomspace(1e-6, 1e5, 12)
    built = core.mixture(found.components, [found.share.estimate, 1 - found.share.estimate])
    assert found.hazard(t) == pytest.approx(built.hazard(t), rel=1e-9)
    assert found.cumulative_hazard(t) == pytest.approx(built.cumulative_hazard(t), rel=1e-9)
    assert pickle.loads(pickle.dumps(found.model)) == found.model
    alone = core.fit(core.Sample(TWO[30:]), core.Weibull).median
    assert limits_of(found.component_life(1, 0.5)) == pytest.approx(limits_of(alone), rel=0.02)


def test_two_populations_are_found_and_one_lognormal_is_not_taken_for_them():
    assert core.two_populations(core.Sample(TWO)).supported(0.99)
    hump = core.two_populations(core.Sample(scores(core.Lognormal(0, 1), 300)))
    assert hump.fit.loglik - core.fit(hump.fit.sample, core.Weibull).loglik > 15
    assert not hump.rejects(0.8)


def test_the_circuits_p_value_is_twice_half_a_chi_square_tail():
    found = core.two_populations(CIRCUITS)
    gain = 2 * (-293.0328879842 - core.fit(CIRCUITS, core.Lomax).loglik)
    assert found.pvalue == pytest.approx(stats.chi2.sf(gain, 1))


@pytest.mark.parametrize(
    ("family", "from_r", "below"),
    [
        (core.Normal, (1.506825397, 0.3215430327, -17.91182224), stats.norm.cdf),
        (core.SmallestExtremeValue, (1.653586359, 0.2718751161, -14.95605854), stats.gumbel_l.cdf),
    ],
)
def test_the_normal_and_the_extreme_value_match_survreg(family, from_r, below):
    found = core.fit(FIBERS, family)
    assert (*found.parameters.values(), found.loglik) == pytest.approx(from_r, rel=1e-8)
    assert 1 - found.survival(1.2) == pytest.approx(below(1.2, *from_r[:2]))
    assert found.model.failed_at_start == pytest.approx(below(0, *from_r[:2]))
    assert bool(found.cautions()) == (family is core.SmallestExtremeValue)
    assert all(core.classify(found)[name].holds for name in ("IFR", "IFRA", "NBU"))


def test_a_complete_normal_sample_gets_students_limits_and_takes_a_known_sigma():
    lives = 1e6 * FIBERS.time[::6]
    found = core.fit(core.Sample(lives), core.Normal).interval("mu")
    expected = stats.ttest_1samp(lives, 0).confidence_interval()
    assert (found.lower, found.upper) == pytest.approx(expected, rel=2e-3)
    held = core.fit(core.Sample(lives), core.Normal, fixed={"sigma": 3e5})
    assert held.model.mu == pytest.approx(lives.mean())


def test_rank_regression_matches_nists_handbook_both_ways():
    times = [54, 187, 216, 240, 244, 335, 361, 373, 375, 386, 500]
    sample = core.Sample(times, [1] * 10 + [0], count=[1] * 10 + [10])
    shapes = [core.rank_regression(sample, core.Weibull, on=on).model.shape for on in "xy"]
    assert shapes == pytest.approx([1.62596, 1.45752], abs=1e-5)


@pytest.mark.parametrize(("family", "axis"), [(core.Lognormal, np.log), (core.Normal, np.asarray)])
def test_johnsons_ranks_match_a_slow_loop(family, axis):
    rows = [(10, 0), (30, 1), (45, 0), (49, 1), (49, 1), (49, 0), (82, 1), (90, 1), (100, 0)]
    rank, points = 0, []
    for place, (time, failed) in enumerate(rows):
        if failed:
            rank += (10 - rank) / (10 - place)
            points.append((stats.norm.ppf((rank - 0.3) / 9.4), float(axis(time))))
    sigma, mu = np.polyfit(*np.transpose(points), 1)
    found = core.rank_regression(core.Sample(*np.transpose(rows[::-1])), family).model
    assert (found.mu, found.sigma) == pytest.approx((mu, sigma))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: core.rank_regression(FIBERS, core.Gamma), "straight"),
        (lambda: core.rank_regression(FIBERS, core.Weibull, on="z"), "on must"),
        (lambda: core.rank_regression(FIBERS.rounded(0.1, "end"), core.Weibull), "exact times"),
        (lambda: core.fit(FIBERS, core.Weibull, cure=True, threshold=True), "one of them"),
        (lambda: core.fit(FIBERS, core.Normal, threshold=True), "no threshold"),
        (lambda: core.fit_mixture(core.Sample([1, 2, 3])), "5 failures"),
    ],
)
def test_what_cannot_be_fitted_is_told_why(call, words):
    with pytest.raises(core.InputError, match=words):
        call()


@pytest.mark.parametrize(("broad", "narrow"), [(1, (20, 30)), (1, (20, 150)), (0.8, (12, 15))])
def test_a_narrow_population_inside_a_broad_one_is_found(broad, narrow):
    generator = np.random.default_rng(0)
    lives = np.append(
        100 * generator.weibull(broad, 170), narrow[1] * generator.weibull(narrow[0], 30)
    )
    truth = mixed_loglik((lives, lives, 0 * lives), broad, 100, *narrow, 0.85)
    assert core.fit_mixture(core.Sample(lives)).loglik > truth


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_many_failures_that_crowd_in_after_a_threshold_give_no_number_and_one_population(seed):
    sample = core.Sample(100 + 20 * np.random.default_rng(seed).weibull(0.8, 500))
    with pytest.raises(core.InputError, match="unbounded"):
        core.fit(sample, core.Weibull, threshold=True)
    assert not core.two_populations(sample).rejects()


def test_inspections_that_cannot_place_a_threshold_say_so():
    sample = core.Sample.from_intervals([10, 20, 30], [20, 30, np.inf], count=[5, 10, 85])
    with pytest.raises(core.InputError, match="threshold cannot be estimated"):
        core.fit(sample, core.Weibull, threshold=True)


def test_a_share_that_may_be_one_leaves_the_plain_mean_life_possible():
    lives = 100 * np.random.default_rng(2).weibull(3, 200)
    sample = core.Sample(lives.clip(max=70), lives < 70)
    found = core.fit(sample, core.Weibull, cure=True)
    assert found.share.upper == 1
    assert found.mean_life().lower < core.fit(sample, core.Weibull).mean_life().estimate


def test_lives_below_zero_are_not_burnt_in_and_a_life_of_zero_is_fitted():
    assert core.best_burn_in(core.Normal(2, 1)).time == 0
    lives = np.array([0, 1, 2, 3, 5.0])
    found = core.fit(core.Sample(lives), core.Normal)
    assert found.loglik == pytest.approx(stats.norm.logpdf(lives, lives.mean(), lives.std()).sum())
    error = lives.std() / np.sqrt(5)
    assert found.life(0.5, method="wald").lower == pytest.approx(2.2 - 1.959964 * error, rel=1e-5)


def test_like_fits_get_like_tests_of_fit():
    checks = core.rank_fits(CIRCUITS, [core.Weibull, core.Gamma, core.Loglogistic]).checks
    assert all(each.pvalue < 0.01 for each in checks.values())
