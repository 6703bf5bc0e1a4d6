import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit
from scipy.stats import linregress, t

from reportkit.estimators.forecasts.reference_points import (
    harvest_rate_at_msy,
    spawners_at_maximum,
    spawners_at_msy,
)
from reportkit.estimators.forecasts.spawner_recruit import chosen_curve, fit_curve
from reportkit.estimators.regression import CannotFitError

LOG_CURVES = {
    "ricker": lambda s, log_a, b: log_a + np.log(s) - b * s,
    "beverton-holt": lambda s, log_a, b: log_a + np.log(s) - np.log1p(b * s),
}


def test_ricker_of_alaska_pink_salmon_as_fishr_prints_it(field_data):
    pink = pd.read_csv(field_data / "sr-fsadata" / "PSalmonAK.csv").dropna()
    fit = fit_curve("ricker", pink["escapement"] / 1000, pink["return"] / 1000)
    assert fit.n == 30
    assert (fit.a, fit.b) == pytest.approx((2.84924, 0.0551667), rel=1e-5)


def test_klamath_chinook_fall_with_spawners_so_only_ricker_fits(field_data):
    broods = pd.read_csv(field_data / "sr-fsadata" / "ChinookKR.csv").dropna()
    spawners, recruits = broods["spawners"], broods["recruits"]
    slope, intercept = np.polyfit(spawners, np.log(recruits / spawners), 1)
    fit = fit_curve("ricker", spawners, recruits)
    assert (fit.a, fit.b) == pytest.approx((np.exp(intercept), -slope))
    assert np.polyfit(np.log(spawners), np.log(recruits), 1)[0] < 0
    with pytest.raises(CannotFitError, match="do not increase"):
        fit_curve("beverton-holt", spawners, recruits)


@pytest.mark.parametrize("curve", LOG_CURVES)
def test_alaska_pink_salmon_agree_with_a_general_optimizer(field_data, curve):
    broods = pd.read_csv(field_data / "sr-fsadata" / "PSalmonAK.csv").dropna() / 1000
    spawners, recruits = broods["escapement"], broods["return"]
    best, covariance = curve_fit(LOG_CURVES[curve], spawners, np.log(recruits), p0=(2, 0.05))
    fit = fit_curve(curve, spawners, recruits)
    assert (np.log(fit.a), fit.b) == pytest.approx(best, rel=2e-3)
    assert np.array(fit.covariance) == pytest.approx(covariance, rel=2e-2)


@pytest.mark.parametrize("curve", LOG_CURVES)
def test_prediction_intervals_cover_a_known_truth(curve):
    random, covered = np.random.default_rng(5), 0
    for _ in range(200):
        spawners = random.uniform(50, 1500, 21)
        recruits = np.exp(LOG_CURVES[curve](spawners, 4, 0.002) + random.normal(0, 0.25, 21))
        predicted = fit_curve(curve, spawners[1:], recruits[1:]).predict(spawners[0])
        covered += predicted.low <= recruits[0] <= predicted.high
    assert 182 <= covered <= 198


def test_a_chosen_ricker_curve_peaks_at_its_capacity():
    heights = [chosen_curve("ricker", 100, 5000, spawners).value for spawners in range(1, 500)]
    assert max(heights) == pytest.approx(5000, rel=1e-4)


@pytest.mark.parametrize("curve", LOG_CURVES)
def test_without_density_dependence_there_is_no_capacity(curve):
    fit = fit_curve(curve, [1, 2, 3, 4, 5], [10, 21, 33, 45, 60])
    assert "do not fall" in fit.capacity.reason


@pytest.mark.parametrize(
    ("spawners", "recruits", "reason"),
    [
        ([1, 2, 3], [4, 5, 6], "needs 5"),
        ([2] * 5, [1, 2, 3, 4, 5], "never varies"),
        ([1, 2, 3, 4, 5], [9, 8, 7, 6, 5], "do not increase"),
    ],
)
def test_what_cannot_be_fitted_says_why(spawners, recruits, reason):
    with pytest.raises(CannotFitError, match=reason):
        fit_curve("beverton-holt", spawners, recruits)


def simulated_fit(curve, random, broods=25):
    spawners = random.uniform(50, 1500, broods)
    recruits = np.exp(LOG_CURVES[curve](spawners, 1.6, 0.002) + random.normal(0, 0.3, broods))
    return fit_curve(curve, spawners, recruits)


def searched_msy(curve, log_a, b):
    """Spawners and harvest rate at the largest surplus, by trying every escapement."""
    spawners = np.arange(1, 5000, 0.05)
    recruits = np.exp(LOG_CURVES[curve](spawners, log_a, b))
    best = np.argmax(recruits - spawners)
    return spawners[best], 1 - spawners[best] / recruits[best]


@pytest.mark.parametrize("curve", LOG_CURVES)
@pytest.mark.parametrize("corrected", [False, True])
def test_msy_is_the_largest_surplus(curve, corrected):
    fit = simulated_fit(curve, np.random.default_rng(1))
    log_a = np.log(fit.a) + (fit.sigma**2 / 2 if corrected else 0)
    found = spawners_at_msy(fit, corrected).value, harvest_rate_at_msy(fit, corrected).value
    assert found == pytest.approx(searched_msy(curve, log_a, fit.b), rel=1e-3)


def test_the_limits_of_s_max_are_the_reciprocals_of_the_slopes():
    fit = simulated_fit("ricker", np.random.default_rng(2))
    line, s_max = linregress(fit.spawners, fit.log_rates), spawners_at_maximum(fit)
    slopes = -line.slope + np.array([1, -1]) * t.ppf(0.975, 23) * line.stderr
    assert (s_max.low, s_max.high) == pytest.approx(1 / slopes, rel=1e-3)


@pytest.mark.parametrize("curve", LOG_CURVES)
def test_the_interval_of_s_msy_covers_a_known_truth(curve):
    random, (truth, _) = np.random.default_rng(3), searched_msy(curve, 1.6, 0.002)
    found = [spawners_at_msy(simulated_fit(curve, random)) for _ in range(150)]
    covered = [each.low <= truth <= each.high for each in found if each.limits]
    assert len(covered) > 130 and 0.9 <= np.mean(covered) < 1


def test_a_stock_that_cannot_replace_itself_has_no_yield():
    spawners = np.array([100, 200, 400, 800, 1600])
    fit = fit_curve("ricker", spawners, 0.8 * spawners * np.exp(-spawners / 900))
    assert "does not replace itself" in spawners_at_msy(fit).reason
