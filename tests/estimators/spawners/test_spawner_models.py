"""The spawner estimators against independent calculations and simulated truth."""

import numpy as np
import pytest
from scipy import optimize, stats

from reportkit.estimators import scoring
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.spawners import arrival_death, carcass_checks, jolly_seber
from reportkit.estimators.spawners.area_under_curve import escapement
from reportkit.estimators.spawners.carcass_occasions import (
    History,
    Occasion,
    balanced,
    from_histories,
    pool_sparse,
)
from tests.simulate import spawning_runs as runs


def covered(estimates, truth):
    return np.mean([each.low <= truth <= each.high for each in estimates])


def assert_centred(estimates, truth):
    values = [each.value for each in estimates]
    assert np.mean(values) == pytest.approx(truth, abs=3 * stats.sem(values))


def test_the_full_model_equals_jollys_closed_form():
    design = {"fish": 20000, "surveys": 7, "chop": False, "tagged": 0.9}
    study = pool_sparse(runs.carcass_study(np.random.default_rng(1), **design))
    fit = jolly_seber.fit(study, jolly_seber.MODELS[0])
    marked = [
        o.marked_captured + o.released * o.missed_and_later_recaptured / o.later_recaptured
        for o in study[:-1]
    ]
    for i in range(1, len(study) - 1):
        before = study[i - 1]
        assert fit.capture[i] == pytest.approx(study[i].marked_captured / marked[i], rel=1e-4)
        at_large = marked[i - 1] - before.marked_captured + before.released
        assert fit.survival[i - 1] == pytest.approx(marked[i] / at_large, rel=1e-4)


@pytest.mark.parametrize("model", jolly_seber.MODELS, ids=lambda model: model.name)
def test_another_optimizer_finds_no_higher_likelihood(model):
    rng = np.random.default_rng(2)
    for _ in range(2):
        study = pool_sparse(runs.carcass_study(rng, fish=150, surveys=7))
        likelihood, fit = jolly_seber._Likelihood(study, model), jolly_seber.fit(study, model, 1)
        start = likelihood.start(0.5)
        numeric = optimize.approx_fprime(start, lambda at, f=likelihood: f(at)[0], 1e-7)
        assert likelihood(start)[1] == pytest.approx(numeric, rel=1e-3, abs=1e-3)
        other = optimize.minimize(
            lambda at, f=likelihood: [-part for part in f(at)[:2]],
            start,
            jac=True,
            method="SLSQP",
            bounds=optimize.Bounds(likelihood.low + 1e-7, likelihood.high - 1e-7),
        )
        assert fit.log_likelihood >= likelihood.constant - other.fun - 1e-6


def test_jolly_seber_recovers_a_simulated_run():
    rng = np.random.default_rng(3)
    studies = [pool_sparse(runs.carcass_study(rng, fish=2000, surveys=16)) for _ in range(25)]
    for model in jolly_seber.MODELS:
        found = [jolly_seber.fit(study, model).escapement for study in studies]
        assert np.mean([each.value for each in found]) == pytest.approx(2000, rel=0.025)
        assert covered(found, 2000) >= 0.8


def test_pooled_statistics_are_those_of_the_pooled_histories():
    rng, pools = np.random.default_rng(4), 0
    for _ in range(200):
        days = 7 * np.arange(9)
        found = runs.handle_carcasses(rng, rng.uniform(0, 56, 25), days, chop=rng.random() < 0.5)
        histories = [History(surveys, left) for _, surveys, left in found]
        pooled = pool_sparse(from_histories(histories, dict(enumerate(days / 7, 1))))
        pool_of = {survey: n for n, each in enumerate(pooled) for survey in each.surveys}
        merged = [History(tuple(pool_of[s] for s in h.surveys), h.released) for h in histories]
        direct = from_histories(merged, {n: each.time_weeks for n, each in enumerate(pooled)})
        for ours, theirs in zip(pooled, direct, strict=True):
            assert vars(ours) | {"surveys": ()} == vars(theirs) | {"surveys": ()}
        assert balanced(pooled) and all(each.marked_captured for each in pooled[1:])
        pools += any(len(each.surveys) > 1 for each in pooled)
    assert pools > 100


def test_sparse_studies_give_a_possible_number_or_a_reason():
    rng = np.random.default_rng(5)
    for _ in range(30):
        study = pool_sparse(runs.carcass_study(rng, fish=rng.integers(10, 120), surveys=8))
        for model in jolly_seber.MODELS:
            found = jolly_seber.fit(study, model, fewest_recaptures=1).escapement
            seen = sum(each.unmarked for each in study)
            assert found.reason or found.value >= seen - 1e-3


def test_a_census_has_no_false_precision():
    study = [Occasion((i,), i, 20, 10 * (i > 0), 10 * (i < 3), 10 * (i < 3), 0) for i in range(4)]
    found = jolly_seber.fit(study, jolly_seber.MODELS[3]).escapement
    assert (found.value, found.variance) == (pytest.approx(50), None)


def test_bias_tests_equal_scipys():
    rng = np.random.default_rng(6)
    for _ in range(20):
        table = rng.integers(1, 60, (2, 2))
        assert carcass_checks.sex_bias(*table).p_value.value == pytest.approx(
            stats.chi2_contingency(table).pvalue
        )
        first, second = rng.integers(60, 90, 30), rng.integers(60, 95, 21)
        assert carcass_checks.length_gap(first, second).value == pytest.approx(
            stats.ks_2samp(first, second, method="asymp").statistic
        )
    assert "both sexes" in carcass_checks.sex_bias((5, 0), (3, 0)).p_value.reason


def test_tag_loss_variance_is_that_of_simulation():
    kept = np.random.default_rng(7).binomial(2, 0.8, (1000, 300))
    found = [carcass_checks.tag_loss((n == 1).sum(), (n == 2).sum()).one for n in kept]
    assert_centred(found, 0.2)
    spread = np.var([each.value for each in found])
    assert np.mean([each.variance for each in found]) == pytest.approx(spread, rel=0.15)


def test_profile_limits_equal_an_independent_search():
    counts = runs.normal_error_counts(np.random.default_rng(8), 1000, 8)
    days, seen = runs.WEEKLY, np.r_[counts.present, counts.totals]

    def squares(stay):
        def misfit(at):
            arrived, dead = (at[0] * stats.norm.cdf(days - lag, *at[1:]) for lag in (0, stay))
            return np.r_[arrived - dead, dead] - seen

        return 2 * optimize.least_squares(misfit, [900, 30, 8]).cost

    found = arrival_death.fit([counts])[0].residence
    least = squares(found.value)
    assert least < min(squares(found.value - 0.01), squares(found.value + 0.01))
    for limit in (found.low, found.high):
        assert len(seen) * np.log(squares(limit) / least) == pytest.approx(3.841, abs=0.005)


def test_residence_time_and_redd_life_recover_the_truth():
    rng = np.random.default_rng(9)
    streams = [runs.live_and_carcass_counts(rng, 1000, 8) for _ in range(25)]
    fits = [arrival_death.fit([each], widen=True)[0] for each in streams]
    lives = [arrival_death.fit([runs.redd_counts(rng, 150, 25)], widen=True)[0] for _ in range(25)]
    for found, truth in (
        ([fit.residence for fit in fits], 8),
        ([fit.size for fit in fits], 1000),
        ([runs.auc_of(s, fit.residence) for s, fit in zip(streams, fits, strict=True)], 1000),
        ([fit.residence for fit in lives], 25),
    ):
        assert_centred(found, truth)
        assert covered(found, truth) >= 0.8


def test_streams_fitted_together_share_a_tighter_residence_time():
    rng = np.random.default_rng(10)
    streams = [runs.normal_error_counts(rng, fish, 8) for fish in (600, 1000)]
    small, large = arrival_death.fit(streams)
    assert small.residence.se < arrival_death.fit(streams[:1])[0].residence.se
    assert (small.size.value, large.size.value) == pytest.approx((600, 1000), rel=0.05)


def test_counts_that_only_rise_give_no_curve():
    counts = arrival_death.Counts([0, 7, 14, 21, 28], [1, 3, 9, 27, 81])
    run = arrival_death.fit_with_residence(counts, Estimate(10, 1))
    assert run.size.value is None and run.mean_day.value is None


def test_an_unfinished_search_gives_no_residence_time(monkeypatch):
    monkeypatch.setattr(scoring, "MAX_ITERATIONS", 1)
    counts = runs.normal_error_counts(np.random.default_rng(11), 1000, 8)
    assert arrival_death.fit([counts])[0].residence.reason == "the fit did not converge"


def test_observer_error_adds_to_that_of_residence_time():
    found = escapement(Estimate(8000), 0, Estimate(10, 0.3**2), Estimate(0.8, 0.032**2))
    assert found.value == 1000
    assert found.cv == pytest.approx(0.05, rel=0.01)


def test_a_run_that_peaks_on_thin_surveys_is_flagged():
    def flags(*rows):
        study = [Occasion((week,), week, *counts) for week, counts in enumerate(rows)]
        return " ".join(jolly_seber.fit(study, jolly_seber.MODELS[3]).escapement.flags)

    ends = (20, 12, 8, 3, 3), (8, 6, 0, 0, 0)
    assert "fewer than 7" in flags((6, 0, 6, 4, 0), (90, 3, 30, 14, 1), *ends)
    assert "fewer than 7" not in flags((12, 0, 12, 9, 0), (90, 8, 30, 14, 1), *ends)
