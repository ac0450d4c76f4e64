"""Each note's numbers, against closed forms, mpmath, R or the print."""

import mpmath
import pytest
from numpy import e, euler_gamma, exp, log, sqrt

from pages.content.notes import NOTES, PAPERS
from pages.content.proofs import PROOFS
from tests.pages.harness import Visit


def example_4_5(end):
    return float(mpmath.quad(lambda t: 1.5 * t**0.5 * mpmath.exp(-t), [0, end])) / (1 - exp(-end))


EXPECTED = {
    "leukemia": [43, 39_780],
    "kernel_range": [1534, 2509],
    "exponential_weight": [exp(2 - e)],
    "fewer_hypotheses": [exp(-0.5) / 2, exp(-1) / 2, exp(-0.5), exp(-1)],
    "bound_i": [0.64799, 0.68394],
    "bound_iii": [1.4427, 1.5],
    "bound_iv": [0.625, 1.5],
    "mean_rises": [example_4_5(0.5), example_4_5(5), 0.5],
    "defective": [0.26465],
    "other_means": [
        1.5 * sqrt(5) * exp(-0.5 * (float(mpmath.e1(5)) + euler_gamma + log(5)) / (1 - exp(-5))),
        0,
    ],
    "series": [3.0444, 1.4071, 2.2475],
    "pareto_means": [
        *(0.24507, 0.94774, 2.82843),
        log(2) / (sqrt(8) - 2),
        exp(float(mpmath.quad(lambda t: mpmath.log(2 / t), [2, sqrt(8)])) / (sqrt(8) - 2)),
        4 / (sqrt(8) + 2),
    ],
    "quantile_weibull": [2, 1 + log(2), 1.5],
    "proportional": [2, 2],
    "boundary": [2, 2, 0.5, 0.5],
    "support": [1.1 / 0.9 / -log(0.9), 3 / log(2)],
    "elasticity": [3, 1.27659, 0.21193],
    "ifrr_lost": [0.990, 0.908, 1.225],
    "chen": [11, 1.3250],
    "glass_data": [63, 94.93],
    "uniform": [1.1 / 0.9 / -log(0.9), 3 / log(2), 19 / log(10)],
    "pareto": [1 / log(2), 1 / log(4), 2 / (2 + 4 / 3), 12 / (8 + 32 / 3)],
    "censored": [1 / 3, 993.6, 1238.2, 470.6, 517.5],
    "first_intensity": [0.03179],
    "reversed": [1 / 44, 1 / 33],
    "density": [1 / (11 * 31), 1 / (10 * 31)],
    "signs": [6, 13, 13, 6],
    "swapped": [32 / (10 * 31) / -log(10 / 11)],
    "tie": [4 / 11, 5 / 11],
    "conclusion": [0.76691, 0.62196, 660.80, 107.19, 682.07, 109.00],
}


@pytest.mark.parametrize("code", sorted(NOTES.keys() - {"consistency", "glass_evidence"}))
def test_numbers(code):
    assert list(NOTES[code].numbers()) == pytest.approx(EXPECTED[code], rel=5e-4)


@pytest.mark.slow
def test_the_papers_error_stays_near_a_half_at_every_size():
    assert all(0.35 < float(error) < 0.8 for error in NOTES["consistency"].numbers())


def test_the_evidence_on_glass_fiber_is_weak():
    assert 0.05 < float(*NOTES["glass_evidence"].numbers()) < 0.5


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.slow
def test_the_page_shows_each_note_and_its_link_opens_a_full_view(paper):
    visit, notes = Visit("notes", tab=paper), [n for n in NOTES.values() if n.paper == paper]
    proofs = [each for each in PROOFS if each.paper == paper]
    assert all(note.text() in visit.text for note in notes)
    assert len(visit.app.get("page_link")) == len(notes) + len(proofs)
    for proof in proofs:
        assert proof.words in visit.text
    for proof in proofs:
        visit.go("order_statistics", **proof.settings).check_drawn()
        assert ("can lose" if "do not keep" in proof.claim else "keeps") in visit.text
    for note in notes:
        assert not visit.go(note.page, **note.settings).check_drawn().app.error
        visit.check_settings(note.page, note.settings)
