import numpy as np
import pytest

from reportkit.estimators.regression import CannotFitError, least_squares

X = [10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5]
Y = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68]


def test_anscombe_1973_first_set():
    fit = least_squares(Y, {"x": X})
    assert fit.intercept.value == pytest.approx(3.0, abs=0.005)
    assert fit.slopes["x"].value == pytest.approx(0.5, abs=0.005)
    assert fit.slopes["x"].se == pytest.approx(0.118, abs=0.0005)
    assert fit.r_squared == pytest.approx(0.667, abs=0.0005)
    assert fit.degrees_of_freedom == 9
    assert fit.p_value == pytest.approx(fit.slopes["x"].p_value)


def test_prediction_interval_follows_the_one_predictor_formula():
    fit = least_squares(Y, {"x": X})
    prediction = fit.predict({"x": 15})
    variance = fit.residual_se**2 * (1 + 1 / 11 + (15 - 9) ** 2 / 110)
    assert prediction.variance == pytest.approx(variance)
    assert prediction.high - prediction.value == pytest.approx(2.262157 * variance**0.5)


def test_several_predictors_of_unlike_size_agree_with_the_normal_equations():
    random = np.random.default_rng(1)
    flow, rate = random.uniform(1e3, 1e4, 30), random.uniform(0, 1e-2, 30)
    smolts = 5 + 0.01 * flow - 900 * rate + random.normal(size=30)
    design = np.column_stack([np.ones(30), flow, rate])
    fit = least_squares(smolts, {"flow": flow, "rate": rate})
    found = [fit.intercept.value, fit.slopes["flow"].value, fit.slopes["rate"].value]
    assert found == pytest.approx(np.linalg.solve(design.T @ design, design.T @ smolts))
    assert np.array(fit.covariance) == pytest.approx(
        fit.residual_se**2 * np.linalg.inv(design.T @ design)
    )


def test_line_through_the_origin():
    fit = least_squares(Y, {"x": X}, intercept=False)
    assert fit.intercept is None
    assert fit.predict({"x": 1}).value == pytest.approx(np.dot(X, Y) / np.dot(X, X))


def test_intervals_cover_a_known_truth():
    random = np.random.default_rng(2)
    x = np.arange(7.0)
    covered = 0
    for _ in range(1000):
        y = 2 + x + random.normal(size=7)
        prediction = least_squares(y[:6], {"x": x[:6]}).predict({"x": 6})
        covered += prediction.low <= y[6] <= prediction.high
    assert 930 <= covered <= 970


def test_an_exact_fit_has_no_p_value():
    fit = least_squares([3, 5, 7], {"x": [1, 2, 3]})
    assert (fit.r_squared, fit.p_value, fit.slopes["x"].p_value) == (1, None, None)


@pytest.mark.parametrize(
    ("y", "predictors", "reason"),
    [
        ([1, 2], {"x": [1, 2]}, "at least 3"),
        ([1, 2, 4], {"x": [5, 5, 5]}, "does not vary"),
        ([1, 2, 4], {"x": [0, 0, 0]}, "does not vary"),
        ([1, 2, 4, 3], {"x": [1, 2, 3, 4], "z": [2, 4, 6, 8]}, "repeats"),
    ],
)
def test_what_cannot_be_fitted_says_why(y, predictors, reason):
    with pytest.raises(CannotFitError, match=reason):
        least_squares(y, predictors)
