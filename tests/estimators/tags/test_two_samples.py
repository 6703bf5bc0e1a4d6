"""Limits, tests of pooling, Darroch's estimate and tag loss, against independent results."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from reportkit.estimators.tags.darroch import darroch, pool_strata
from reportkit.estimators.tags.limits import chapman_with_limits
from reportkit.estimators.tags.strata import Matrix, equal_proportions
from reportkit.estimators.tags.tag_loss import tag_retention
from tests.benchmarks.mark_recapture_coverage import measure


@pytest.mark.parametrize(
    ("study", "runs"),
    [
        ("Chapman, about 7 recaptures, skewed limits", 300),
        ("Sum of three classes, about 4, 9 and 16 recaptures", 150),
        ("Double tags, 30% and 20% lost", 150),
    ],
)
def test_simulation_recovers_the_truth(study, runs):
    bias, error, coverage = measure(study, runs)
    assert abs(bias) < 3 * error
    assert coverage > 0.95 - 3 * (0.95 * 0.05 / runs) ** 0.5


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(0, 300), st.integers(1, 3000), st.integers(1, 3000))
def test_skewed_limits_hold_the_estimate_and_every_fish_handled(both, first, second):
    estimate = chapman_with_limits(both + first, both + second, both)
    assert both + first + second <= estimate.low <= estimate.value <= estimate.high


def test_chi_square_is_scipys_and_small_tables_get_the_exact_probability():
    expected = stats.chi2_contingency([[30, 50, 20], [170, 150, 180]]).pvalue
    assert equal_proportions([30, 50, 20], [200] * 3).value == pytest.approx(expected)
    exact = stats.fisher_exact([[1, 7], [29, 23]]).pvalue
    assert equal_proportions([1, 7], [30, 30]).value == pytest.approx(exact, abs=0.007)


def test_a_square_matrix_gives_darrochs_closed_form_and_variance():
    marks, unmarked = np.array([400, 600, 300]), np.array([900, 2100, 1500])
    m = np.array([[50, 20, 2], [4, 70, 25], [1, 6, 30]])
    rho = np.linalg.solve(m, marks)
    examined = unmarked + m.sum(axis=0)
    stratum = marks * np.linalg.solve(m.T, unmarked)
    variance = stratum**2 / marks @ (m / marks[:, None] @ rho**2 - 1) + unmarked @ (rho * (rho - 1))
    estimate = darroch(Matrix.of(marks, m, unmarked))
    assert estimate.value == pytest.approx(examined @ rho)
    # Darroch's own variance is for the unmarked fish, and conditions on the marks.
    assert estimate.se == pytest.approx(variance**0.5, rel=0.05)


def test_matrices_that_cannot_be_fitted_say_why_and_are_pooled_until_they_can():
    tall = Matrix.of([90, 90, 90], [[20, 1], [18, 2], [3, 20]], [300, 200])
    assert "more release strata" in darroch(tall).reason
    assert pool_strata(tall).releases == (("1", "2"), ("3",))
    assert "alike" in darroch(Matrix.of([90, 90], [[10, 5], [20, 10]], [300, 200])).reason


def test_retention_and_its_variance_match_simulated_double_tags():
    draws = np.random.default_rng(3).multinomial(400, [0.56, 0.24, 0.14, 0.06], 400)
    fits = [tag_retention(*draw[:3], doubled=0.5) for draw in draws]
    values = [fit.value for fit in fits]
    assert np.mean(values) == pytest.approx(0.5 * 0.94 + 0.5 * 0.8, abs=0.003)
    assert np.mean([fit.se for fit in fits]) == pytest.approx(np.std(values), rel=0.1)


def test_a_near_census_has_narrow_limits():
    assert 101 < chapman_with_limits(100, 98, 97).high < 105
