import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit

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
