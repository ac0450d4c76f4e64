"""The sparse form of the intervals' time in cells, against the plain matrix."""

import numpy as np
from numpy.testing import assert_allclose
from scipy import linalg

from core.samples.overlap import Overlap

EDGES = np.array([0.1, 0.5, 1, 2, 3, 5, 8, 9.0])
LOWER = np.array([0, 0.5, 0.6, 0.7, 1, 5.5, 5])
UPPER = np.array([0.3, 1, 0.7, 2.5, 2, 7, 9])
PLAIN = np.diff(np.clip(EDGES, LOWER[:, None], UPPER[:, None]))


def test_sums_either_way_are_those_of_the_matrix():
    whole = Overlap.of(LOWER, UPPER, EDGES)
    assert list(whole.touched) == list(PLAIN.any(axis=0)) != [True] * 7
    kept = whole.keeping(whole.touched)
    assert_allclose(kept.integrals(np.eye(6)), PLAIN[:, whole.touched], atol=1e-14)
    assert_allclose(kept.time_in_cells(np.eye(7)).T, PLAIN[:, whole.touched], atol=1e-14)


def test_one_samples_huge_rates_cost_the_next_no_digits():
    one, rates = Overlap.of(LOWER, UPPER, EDGES), np.append(np.full(7, 1e60), np.arange(1, 8))
    expected = linalg.block_diag(PLAIN, PLAIN) @ rates
    assert_allclose(one.beside(one).scaled(rates).integrals(), expected, rtol=1e-12)
