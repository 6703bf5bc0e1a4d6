"""Likelihoods and the mixture model, against hand calculation and known truth."""

import numpy as np
import pytest
from scipy import stats

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.genetics import likelihood
from reportkit.estimators.genetics.calibration import Calibration, calibrate
from reportkit.estimators.genetics.likelihood import AlleleCounts
from reportkit.estimators.genetics.misassignment import corrected_abundance, false_assignment_rates
from reportkit.estimators.genetics.mixture import fit_mixture
from tests.benchmarks.genetics_study import season
from tests.simulate.genotypes import allele_frequencies, draw_baseline, draw_fish

EXACT = Calibration(np.array([1.0, 0, 0]), np.zeros((3, 3)), np.zeros((2, 2)))
TWO = np.arange(2)


def simulated(size=12, loci=3, alleles=4, fst=0.1, seed=1):
    random = np.random.default_rng(seed)
    frequencies = allele_frequencies(random, 2, loci, alleles, fst)
    return random, frequencies, *draw_baseline(random, frequencies, size, missing=0.1)


def test_likelihoods_are_dirichlet_multinomial():
    _, _, fish, _, baseline = simulated()
    found = likelihood.log_likelihoods(fish, baseline)
    for at, collection in ((0, 0), (5, 1), (20, 0)):
        expected = 0.0
        for locus, pair in enumerate(fish[at]):
            own = np.flatnonzero((baseline.locus == locus) & baseline.copies.any(axis=0))
            alpha = baseline.copies[collection, own] + 1 / len(own)
            if pair[0] >= 0:
                expected += stats.dirichlet_multinomial.logpmf(
                    (own == pair[:, None]).sum(0), alpha, 2
                )
        assert found[at, collection] == pytest.approx(expected)


def test_the_printed_formulas_are_those_used():
    baseline = AlleleCounts(np.array([[6, 2, 1]]), np.zeros(3, int))
    found = np.exp(likelihood.log_likelihoods(np.array([[[0, 1]], [[0, 0]]]), baseline)).ravel()
    formula = likelihood.GENOTYPE_LIKELIHOOD
    printed = [formula(x_a=6, x_b=x_b, d=d, n=9, k=3).value for x_b, d in ((2, 0), (6, 1))]
    assert found == pytest.approx(printed)


def test_leaving_one_out_is_a_baseline_without_that_fish():
    _, _, fish, collection, baseline = simulated(size=40, alleles=2)
    found = likelihood.leave_one_out(fish, baseline, collection)
    for at in (0, 17, 79):
        rest = AlleleCounts.of(np.delete(fish, at, 0), np.delete(collection, at), baseline.locus)
        assert found[at] == pytest.approx(likelihood.log_likelihoods(fish[[at]], rest)[0])


def test_a_collections_own_fish_have_standard_z_scores():
    random, frequencies, _, _, baseline = simulated(size=400, loci=12, alleles=8)
    fish = draw_fish(random, frequencies, np.zeros(1500, int), missing=0.1)
    found, variance = likelihood.departures(fish, baseline, np.zeros(1500, int))
    z = found.sum(axis=1) / np.sqrt(variance.sum(axis=1))
    assert (z.mean(), z.std()) == pytest.approx((0, 1), abs=0.15)


def test_fish_made_from_counts_have_those_counts():
    *_, baseline = simulated()
    fish, collection = likelihood.fish_from_counts(baseline)
    assert (AlleleCounts.of(fish, collection, baseline.locus).copies == baseline.copies).all()


@pytest.mark.parametrize(("loci", "pairs"), [(60, [[3, 300]]), (6, [])])
def test_a_match_is_a_duplicate_only_where_chance_cannot_explain_it(loci, pairs):
    random = np.random.default_rng(2)
    frequencies = allele_frequencies(random, 1, loci, 2, 0.01)
    fish = draw_fish(random, frequencies, np.zeros(300, int))
    fish = np.concatenate([fish, fish[[3], :, ::-1]])
    assert likelihood.same_fish(fish, frequencies.ravel()).tolist() == pairs


def test_the_slope_is_the_share_of_the_apparent_difference_that_is_real():
    slopes = []
    for seed in range(12):
        _, _, fish, collection, baseline = simulated(100, 80, 2, 0.01, seed)
        fit = calibrate(likelihood.leave_one_out(fish, baseline, collection), collection, TWO)
        slopes.append(fit.slope)
    # Each frequency has drifted by a variance of 0.01 pq, and is sampled with one of pq/180.
    assert np.mean(slopes) == pytest.approx(0.01 / (0.01 + 1 / 180), abs=0.07)
    versions = fit.versions(20)
    assert np.cov(versions.T, bias=True) == pytest.approx(fit.covariance)


def certain(first, second):
    """Log-likelihoods and weeks of fish that are known to be of one stock or the other."""
    counts = np.column_stack([first, second]).ravel()
    stock, week = (
        np.repeat(each, counts)
        for each in (np.tile(TWO, len(first)), np.repeat(np.arange(len(first)), 2))
    )
    return -50.0 * (1 - np.eye(2))[stock], week


def test_one_sample_of_certain_fish_has_the_jeffreys_posterior():
    logs, week = certain([12], [28])
    fit = fit_mixture(logs, TWO, EXACT, week, np.zeros(1))
    beta = stats.beta(12.5, 28.5)
    assert fit.shares[0, 0] == pytest.approx(beta.mean(), abs=1e-3)
    limits = np.quantile(fit.draws[:, 0, 0], [0.025, 0.975])
    assert limits == pytest.approx(beta.ppf([0.025, 0.975]), abs=0.012)


def test_a_stock_gains_no_fish_in_the_weeks_when_it_is_absent():
    late = np.array([0] * 14 + [2, 6, 9, 10])
    logs, week = certain(late, 10 - late)
    fit, again = (fit_mixture(logs, TWO, EXACT, week, np.arange(18.0)) for _ in range(2))
    # Half a fish of prior in each week would make this 0.045.
    assert fit.shares[:12, 0].mean() < 0.003
    assert fit.shares[14:, 0] == pytest.approx(late[14:] / 10, abs=0.07)
    assert fit.draws.sum(axis=2) == pytest.approx(1)
    assert fit.draws.mean(axis=0) == pytest.approx(fit.shares, abs=0.005)
    assert (fit.draws == again.draws).all()


def test_the_baselines_error_is_common_to_all_weeks():
    random, frequencies, fish, collection, baseline = simulated(40, 40, 2, 0.02)
    fit = calibrate(likelihood.leave_one_out(fish, baseline, collection), collection, TWO)
    stock = (random.random(1200) < np.repeat([0.2, 0.8, 0.2], 400)).astype(int)
    logs = likelihood.log_likelihoods(draw_fish(random, frequencies, stock), baseline)
    draws = fit_mixture(logs, TWO, fit, np.repeat(np.arange(3), 400), np.arange(3.0)).draws
    assert np.corrcoef(draws[:, 0, 0], draws[:, 2, 0])[0, 1] > 0.3


def test_a_rare_stock_has_under_a_third_of_the_bias_of_counting():
    random = np.random.default_rng(17)
    found = np.array([season(random, "100 SNPs", "late", 0.04) for _ in range(10)])
    mixture, counting, covered = found.mean(axis=0)
    assert abs(mixture) < counting / 3
    assert covered >= 0.8


def test_correcting_counts_undoes_a_known_confusion():
    true, accuracy = np.array([900.0, 80, 20]), np.array([0.9, 0.8, 0.96])
    wrong = (1 - accuracy) * true / 2
    assigned = [Estimate(each) for each in accuracy * true + wrong.sum() - wrong]
    rates = false_assignment_rates(assigned, accuracy)
    found = map(corrected_abundance, assigned, [Estimate(1000)] * 3, accuracy, rates)
    assert [each.value for each in found] == pytest.approx(true)
    assert corrected_abundance(Estimate(5, 4), Estimate(1000, 0), 0.9, 0.01).value == 0
