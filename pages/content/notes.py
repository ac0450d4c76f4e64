"""Where a result differs from the print: the words, the numbers, and the view that shows it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

import core
from core.wording.text import num

from .presets import parse_link
from .printed import QUARTILES, SIMULATIONS

PAPERS = {
    "means": (
        "Weighted means",
        "Bhattacharjee, Sunoj and Anwar, *A new weighted means of failure rate and associated "
        "quantile versions*",
    ),
    "relative": (
        "Relative aging",
        "Kayid and Alanazi, *Reliability and aging properties of novel nonparametric lifetime "
        "distribution classes*",
    ),
    "designs": (
        "Two designs",
        "Swain, Bhattacharjee and Misra, *A case study to analyze ageing phenomenon in "
        "reliability theory*",
    ),
}


@dataclass(frozen=True)
class Note:
    paper: str
    where: str
    view: str
    """A page and its settings, as in a URL."""
    words: str
    """Markdown with LaTeX, and {} for each of the numbers."""
    numbers: Callable[[], Iterable[object]]

    @property
    def page(self) -> str:
        return self.view.partition("?")[0]

    @property
    def settings(self) -> dict[str, str]:
        return parse_link(self.view.partition("?")[2])

    def text(self) -> str:
        numbers = [v if isinstance(v, str) else num(v, 5) for v in self.numbers()]
        return re.sub(r"\{\}", lambda _: numbers.pop(0), self.words)


def _sample(name: str) -> core.Sample:
    return core.load_dataset(name).pooled()


def _locks(*, failures_only: bool = False) -> list[core.Sample]:
    return [
        s.failures_only() if failures_only else s
        for s in core.load_dataset("deadbolt").groups.values()
    ]


def _tables() -> list[core.IntervalEstimates]:
    return [core.interval_estimates(s, paper_tables=True) for s in _locks(failures_only=True)]


def _bound(name: str, weight: str, hazard: str = "1 + t") -> list[float]:
    found = core.mean_bounds(
        core.from_formula(hazard), [1], core.weight_from_formula(weight)
    ).inequalities[name]
    return [found.left[0], found.right[0]]


def _example_4_5() -> list[object]:
    model, weight = core.Weibull(1.5, 1), core.exponential_weight(-1)
    return [
        *core.weighted_means(model, [0.5, 5], weight).arithmetic,
        core.classify(core.weighted(model, weight)).turning_points[0],
    ]


def _counterexample_5_4() -> Iterable[object]:
    first = core.weighted(core.Weibull(2, 5**-0.5), core.exponential_weight(-1))
    second = core.weighted(core.Weibull(2, 0.05**-0.5), core.saturating_weight(-1))
    return list(core.weighted_means(core.series([first, second]), [1.8, 14, 40]).arithmetic)


def _proportional_hazards() -> list[object]:
    model = core.Gompertz(1, 1)
    ours = core.quantile_means(core.proportional_hazards(model, 2), 0.75)
    baseline = core.quantile_means(model, 0.5)
    return [ours.geometric / baseline.geometric, ours.harmonic / baseline.harmonic]


def _table_2() -> list[object]:
    gaps = np.concatenate(
        [
            core.failure_rate_ratio(law, law.quantile(QUARTILES), alpha) - [row[4] for row in rows]
            for (law, alpha), rows in SIMULATIONS.items()
            if isinstance(law, core.Chen)
        ]
    )
    law = core.Chen(1, 1.2)
    return [(np.abs(gaps) < 5e-4).sum(), core.failure_rate_ratio(law, law.quantile(0.25), 0.5)]


def _flat_error() -> list[object]:
    return [
        num(core.ratio_study(core.Makeham(1, 2, 2), 0.5, n, 400).mse[1], 2) for n in (50, 500, 5000)
    ]


def _conclusion() -> list[object]:
    means = [core.restricted_mean(sample, 1115) for sample in _locks()]
    return [
        core.logrank(*_locks()).pvalue,
        core.logrank(*_locks(failures_only=True)).pvalue,
        *(v for m in means for v in (m.estimate, m.standard_error)),
    ]


def _hazard_leads() -> list[object]:
    leader = core.interval_study(*_tables()).leader
    return [
        (leader[measure] == side).sum()
        for measure in ("hazard", "reversed_hazard")
        for side in (1, -1)
    ]


_BOUND = (
    "weighted_means?subject=formula&formula=1+t&until=1&tab=bounds&weight=formula&weight_formula="
)
_LOCK_TABLES = "two_designs?example=table6&table="

NOTES = {
    "leukemia": Note(
        "means",
        "Example 7.1, the data",
        "start?subject=leukemia&tab=data",
        "The list opens with 747 and 58. The source has 7, 47 and 58, which makes {} patients and "
        "{} days in all.",
        lambda: [_sample("leukemia").size, _sample("leukemia").time.sum()],
    ),
    "kernel_range": Note(
        "means",
        "Example 7.1, the range",
        "weighted_means?example=figure1",
        "With its defaults, muhaz stops where ten patients remain: at day {}, not at the last "
        "death on day {}.",
        lambda: [core.kernel_hazard(_sample("leukemia")).support[1], _sample("leukemia").last_time],
    ),
    "exponential_weight": Note(
        "means",
        "After Proposition 3.2",
        "weighted_means?example=proposition3.2",
        "The weight $e^{nt}$ is said to give no distribution. It does give one: with $n = 1$ and "
        "a ratio of 1/2, the hazard is $e^t - 1$, and survival at $t = 1$ is {}.",
        lambda: [
            core.proportional_mean_model(core.exponential_weight(1), "arithmetic", 0.5).survival(1)
        ],
    ),
    "fewer_hypotheses": Note(
        "means",
        "Proposition 3.5(ii) and Theorem 3.7(ii)",
        "weighted_means?subject=formula&formula=t/2&until=1&tab=bounds&bound=3.5-ii",
        r"They ask for $h \ge 1$ and $w > 1$, but hold without. With $h = t/2$ and $w = t$, at $t "
        "= 1$, the first reads {} ≥ {} and the second {} ≥ {}.",
        lambda: _bound("3.5(ii)", "t", "t/2") + _bound("3.7(ii)", "t", "t/2"),
    ),
    "bound_i": Note(
        "means",
        "Theorem 3.7(i)",
        _BOUND + "exp(-t)&bound=3.7-i",
        r"The bound is $\int w^{k+1} \big/ \int w$, the reciprocal of the printed one: a lower "
        "bound when $h$ and $w$ move together, an upper one otherwise. With $h = 1 + t$, $w = "
        "e^{-t}$ and $k = t = 1$, the ratio is {}, under its bound {}.",
        lambda: _bound("3.7(i)", "exp(-t)"),
    ),
    "bound_iii": Note(
        "means",
        "Theorem 3.7(iii)",
        _BOUND + "1+t&bound=3.7-iii",
        "The inequality runs the other way. With $h = w = 1 + t$ and $k = t = 1$, the ratio is "
        "{}, below the bound {}.",
        lambda: _bound("3.7(iii)", "1 + t"),
    ),
    "bound_iv": Note(
        "means",
        "Theorem 3.7(iv)",
        _BOUND + "(1+t)/4&bound=3.7-iv-A",
        r"The mean is raised when $w \ge 1$, not when $w \le 1$. With $h = 1 + t$ and $w = (1 + "
        "t)/4$, at $t = 1$, it is {} against a plain mean of {}.",
        lambda: _bound("3.7(iv) A", "(1 + t)/4"),
    ),
    "mean_rises": Note(
        "means",
        "Example 4.5, the shape",
        "weighted_means?example=example4.5&tab=means",
        "The weighted mean is described as rising and then falling. By Theorem 4.2 it only "
        "rises: for shape 1.5 and $n = -1$ it is {} at $t = 0.5$ and {} at $t = 5$. What turns "
        r"down, at {}, is the weighted hazard $w\,h$.",
        _example_4_5,
    ),
    "defective": Note(
        "means",
        "Example 4.5, the lifetime",
        "weighted_means?example=example4.5",
        "For $n < 0$ the weighted lifetime breaks condition (iii) of Proposition 2.3. In that same "
        "case a share of {} never fails.",
        lambda: [core.weighted(core.Weibull(1.5, 1), core.exponential_weight(-1)).never_fails],
    ),
    "other_means": Note(
        "means",
        "Example 4.5, the other two means",
        "weighted_means?example=example4.5&weibull.shape=2&tab=means",
        r"Our copy's geometric mean is garbled. With $m = -n$ it is $\displaystyle \alpha\beta\, "
        r"t^{\beta-1} \exp\left(-(\beta-1) \frac{E_1(mt) + \gamma + \ln mt}{1 - e^{-mt}}\right)$, "
        r"or {} in that case at $t = 5$. The printed harmonic mean holds for $\beta < 2$; at "
        r"$\beta = 2$ it is {}.",
        lambda: [
            getattr(
                core.weighted_means(core.Weibull(shape, 1), 5, core.exponential_weight(-1)), mean
            )
            for shape, mean in ((1.5, "geometric"), (2, "harmonic"))
        ],
    ),
    "series": Note(
        "means",
        "Counterexample 5.4",
        "weighted_means?example=counterexample5.4",
        "It does not hold for all parameters: the second weighted hazard rises, and two equal "
        r"hazards give a rising system. It does hold for $\alpha = 5$, $a = 0.05$, $\beta = b = "
        "2$ and $n = -1$, where the system's mean hazard is {}, {} and {} at $t = 1.8$, 14 and "
        "40.",
        _counterexample_5_4,
    ),
    "pareto_means": Note(
        "means",
        "Section 6 and Example 6.1",
        "weighted_means?example=example6.1",
        "The formulas divide by $Q(u)$, where a mean divides by $Q(u) - Q(0)$. For Pareto with "
        r"$\alpha = 2$ at $u = 0.5$ they give QA = {}, QG = {} and QH = {}, in the reverse order. "
        "As means they are {}, {} and {}.",
        lambda: [
            v
            for flag in (True, False)
            for v in vars(core.quantile_means(core.Pareto(2, 2), 0.5, from_zero=flag)).values()
        ],
    ),
    "quantile_weibull": Note(
        "means",
        "Proposition 6.2",
        "weighted_means?example=theorem6.6&mean=harmonic",
        "Part (iii) repeats (ii); its exponent is $1/(2 - c)$. All three need $A = 1$, so all "
        "are Weibull: for a ratio of 1/2 the shapes are {}, {} and {}.",
        lambda: [
            core.proportional_quantile_model(mean, 0.5).shape
            for mean in ("arithmetic", "geometric", "harmonic")
        ],
    ),
    "proportional": Note(
        "means",
        "Section 6, proportional hazards",
        "weighted_means?example=proportional",
        r"Our copy's QG and QH are garbled. Like QA, each is $\theta$ times the baseline's at $1 "
        r"- (1 - u)^{1/\theta}$. For a Gompertz with $\theta = 2$, the factors come out as {} and "
        "{}.",
        _proportional_hazards,
    ),
    "boundary": Note(
        "relative",
        "Table 1",
        "relative_aging?tab=table",
        "Weibull and Pareto are listed as DFRR, and are IFRR too, since their ratio is constant. "
        "With shape 2 and α = 0.5, at t = 3 and 30, it is {} and {} for Weibull, and {} and {} "
        "for Pareto.",
        lambda: [
            v
            for law in (core.Weibull(2, 1), core.Pareto(2, 1))
            for v in core.failure_rate_ratio(law, [3, 30], 0.5)
        ],
    ),
    "support": Note(
        "relative",
        "Proposition 2.3",
        "relative_aging?example=d2.2",
        "IFRR gives an increasing intensity only if the support starts at 0. The uniform "
        "distribution on "
        "(1, 2) is IFRR, yet its intensity falls from {} at t = 1.1 to {} at t = 1.5.",
        lambda: list(core.aging_intensity(core.Uniform(1, 2), [1.1, 1.5])),
    ),
    "elasticity": Note(
        "relative",
        "Example 3.3",
        "order_statistics?example=example3.3&tab=hazard",
        "The hazard of the second failure among four has the cube of the survival where the print "
        "has its first power. Its elasticity falls from {} toward 0, not without bound: {} at t = "
        "1 and {} at t = 5. Theorem 3.2 is unaffected.",
        lambda: list(
            core.hazard_elasticity(core.order_statistic(core.Gamma(2, 1), 2, 4), [0, 1, 5])
        ),
    ),
    "ifrr_lost": Note(
        "relative",
        "Section 3",
        "order_statistics?example=gompertz",
        "The paper leaves open whether IFRR is kept for k > 1. It is not: the second failure "
        "among three Gompertz(1, 1) parts has the elasticities {}, {} and {} at t = 0.01, 0.3 and "
        "1.",
        lambda: list(
            core.hazard_elasticity(core.order_statistic(core.Gompertz(1, 1), 2, 3), [0.01, 0.3, 1])
        ),
    ),
    "chen": Note(
        "relative",
        "Table 2",
        "relative_aging?example=table2",
        "It is headed Gompertz, whose ratio is never below 1. Its true values are those of Chen's "
        "distribution: {} of the twelve agree to 0.0005, and the other, printed as 1.3650, is {}.",
        _table_2,
    ),
    "consistency": Note(
        "relative",
        "Section 4, consistency",
        "relative_aging?example=table3",
        "The estimator's window shrinks as fast as the gaps between failures, so it never holds "
        "more than a few and its error does not fall. For Makeham(1, 2, 2) at the median, 400 "
        "samples give a mean squared error of {}, {} and {} at $n = 50$, 500 and 5,000. The "
        "paper leaves the survival estimate and the ends open; we use $(n + 1 - i)/(n + 1)$ and "
        "the nearest failure.",
        _flat_error,
    ),
    "glass_data": Note(
        "relative",
        "Table 4",
        "start?subject=glass_fiber&tab=data",
        "In our copy the first column has lost its leading digits. With those of the source, the "
        "{} strengths sum to {}.",
        lambda: [_sample("glass_fiber").size, _sample("glass_fiber").time.sum()],
    ),
    "glass_evidence": Note(
        "relative",
        "Section 4.2",
        "start?subject=glass_fiber&tab=tests",
        "The glass fibers are judged IFRR from the plots. Tested against a Weibull, the one-sided "
        "p-value is {}: weak evidence, and its size depends on which departure the test looks for.",
        lambda: [num(core.aging_test(_sample("glass_fiber"), "IFRR").pvalue, 2)],
    ),
    "uniform": Note(
        "designs",
        "Example 2.2",
        "relative_aging?example=d2.2",
        "The uniform distribution on $(a, b)$ has an increasing intensity only for $a = 0$. On "
        "(1, 2) it "
        "is {}, {} and {} at $t = 1.1$, 1.5 and 1.9.",
        lambda: list(core.aging_intensity(core.Uniform(1, 2), [1.1, 1.5, 1.9])),
    ),
    "pareto": Note(
        "designs",
        "Example 2.3",
        "relative_aging?example=d2.3",
        r"Pareto's intensity, $1/\ln(t/k)$, decreases: {} at $2k$ and {} at $4k$. A falling "
        "hazard whose intensity does rise is $t^{-1/2} + t^{-1/4}$: {} at $t = 1$ and {} at $t = "
        "16$.",
        lambda: [
            *core.aging_intensity(core.Pareto(2, 1), [2, 4]),
            *core.aging_intensity(core.from_formula("t^-0.5 + t^-0.25"), [1, 16]),
        ],
    ),
    "censored": Note(
        "designs",
        "Example 4.1",
        "two_designs?tab=numbers",
        "Fifteen locks of each design were tested, and the analysis takes n = 10. With the five "
        "survivors, reliability at the end is {}, not 0.09, and the Weibull scales are {} and {}, "
        "not {} and {}.",
        lambda: [
            core.kaplan_meier(_locks()[0]).survival(1115),
            *(
                core.fit(s, core.Weibull).model.parameters["scale"]
                for flag in (False, True)
                for s in _locks(failures_only=flag)
            ),
        ],
    ),
    "first_intensity": Note(
        "designs",
        "Table 2, first row",
        _LOCK_TABLES + "first",
        "The intensity 0.3179t has lost a zero: it is {}t.",
        lambda: [_tables()[0].intensity_slope[1]],
    ),
    "reversed": Note(
        "designs",
        "Tables 2 to 4, reversed hazard",
        _LOCK_TABLES + "first",
        "The tables use the gap before each failure, where equation 4.4 has the gap after it. At "
        "design A's first failure that is {} against {}. Both are offered.",
        lambda: [
            _tables()[0].reversed_hazard[0],
            core.interval_estimates(_locks(failures_only=True)[0]).reversed_hazard[1],
        ],
    ),
    "density": Note(
        "designs",
        "Table 3, hazard",
        _LOCK_TABLES + "second",
        "This column holds the density, {} after the first failure. The hazard there is {}, as in "
        "Table 4.",
        lambda: [_tables()[1].density[1], _tables()[1].hazard[1]],
    ),
    "signs": Note(
        "designs",
        "Table 4, order columns",
        _LOCK_TABLES + "both",
        "Two columns show one sign almost throughout. From the table's own values, A has the "
        "lower hazard on {} intervals and B on {}; A has the higher reversed hazard on {} and B "
        "on {}.",
        _hazard_leads,
    ),
    "swapped": Note(
        "designs",
        "Table 5",
        _LOCK_TABLES + "intensity",
        "The two column heads are swapped. The column headed A starts at t = 32 with the "
        "intensity {}, which is design B's.",
        lambda: [32 * _tables()[1].intensity_slope[1]],
    ),
    "tie": Note(
        "designs",
        "Table 6",
        _LOCK_TABLES + "both",
        "From 438 to 476 the reliabilities are marked equal. They are {} and {}, as in Table 4. "
        "The whole table is recomputed here.",
        lambda: [each.at("reliability", 450) for each in _tables()],
    ),
    "conclusion": Note(
        "designs",
        "The conclusion",
        "two_designs?tab=numbers",
        "Design B is found more efficient by counting cells. The data cannot separate the two: "
        "the log-rank p-value is {}, or {} on the failures alone. The mean lives up to 1,115 are "
        "{} (standard error {}) and {} ({}).",
        _conclusion,
    ),
}
