from dataclasses import replace
from math import exp, inf, log

import numpy as np
import pytest

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts import smolt_routes, smolt_survival
from reportkit.estimators.forecasts.agreed import AgreedMethod
from reportkit.estimators.forecasts.drifting import predict_drifting
from reportkit.estimators.forecasts.ensemble import ensemble, skill_weights
from reportkit.estimators.forecasts.hindcast import AGREED, ENSEMBLE, errors_of_sum, hindcast
from reportkit.estimators.forecasts.history import History
from reportkit.estimators.forecasts.run_regression import fit_line
from reportkit.estimators.forecasts.siblings import sibling_regression
from reportkit.estimators.forecasts.skill import (
    NO_FISH,
    PastErrors,
    chance_below,
    past_errors,
    score,
    with_interval,
)

BROODS = range(1985, 2010)


def simulated(seed, ages, change_after=None, lag=0):
    """A record; with `change_after`, all that was unknown in that winter is replaced."""
    random = np.random.default_rng(seed)
    other = np.random.default_rng(seed + 1000)

    def drawn(median, is_later):
        value = random.lognormal(log(median), 0.5)
        return value * other.uniform(0.1, 10) if change_after and is_later else value

    after = change_after or 0
    parents = {b: drawn(1000, b + min(ages) > after) for b in BROODS}
    ocean = {b: drawn(1, b + min(ages) > after) - 1 for b in BROODS}
    returns = {(b, a): drawn(500, b + a > after - lag) for b in BROODS for a in ages}
    return History.of({}, ages, returns, {"spawners": parents}, {"ocean": ocean})


@pytest.mark.parametrize(
    ("agreed", "ages", "lag"),
    [
        (AgreedMethod("return rate", years=4, odd_even=True), (3, 4, 5), 1),
        (AgreedMethod("return rate", excluded_cells=frozenset({(1990, 4)})), (3, 4, 5), 2),
        (AgreedMethod("regression", excluded_years=frozenset({1992})), (3,), 2),
        (AgreedMethod("sibling regression"), (3, 4, 5), 1),
        (AgreedMethod("adjusted mean", years=4, ratio=2, ratio_year=2010), (3,), 3),
    ],
)
def test_changing_later_years_never_changes_an_earlier_hindcast(agreed, ages, lag):
    alone = replace(agreed, ratio=None, excluded_years=frozenset(), excluded_cells=frozenset())
    before = hindcast(simulated(1, ages), 2010, lag, agreed, alone)
    for winter in (1998, 2004):
        after = hindcast(simulated(1, ages, winter, lag), 2010, lag, agreed, alone)
        for method in before.forecasts:
            old, new = before.with_intervals(method), after.with_intervals(method)
            # Estimates compare by value, limits and flags.
            assert all(old[year] == new[year] for year in old if year <= winter), method
            assert old[2010].value != new[2010].value, method
        assert before.forecasts[ENSEMBLE][winter].value


def test_the_lag_hides_runs_that_had_returned_but_were_not_reported():
    history = History.of({2000: 10, 2001: 20, 2002: 30, 2003: 40})
    last = {
        lag: hindcast(history, 2004, lag, AgreedMethod("recent mean")).forecasts["last year"][2004]
        for lag in (1, 2)
    }
    assert (last[1].value, last[2].value) == (40, 30)


def test_odd_broods_take_odd_rates():
    rates = {brood: 3 if brood % 2 else 1 for brood in range(2000, 2008)}
    runs = {brood + 3: 100 * rate for brood, rate in rates.items()}
    history = History.of(runs, [3], None, {"pounds": dict.fromkeys(range(2000, 2010), 100)})
    method = AgreedMethod("return rate", odd_even=True)
    assert [method(history.known(year, 1)).value for year in (2011, 2012)] == [100, 300]


def test_the_adjusted_mean_by_hand():
    known = History.of({1: 100, 2: 200, 3: 300, 4: 400}).known(5, 1)
    # The two-year means before years 3 and 4 were 150 and 250.
    assert AgreedMethod("adjusted mean", 2)(known).value == pytest.approx(350 * 700 / 400)


def test_sibling_regression_recovers_an_exact_relation():
    jacks = {2000 + i: n for i, n in enumerate([10, 30, 20, 50, 40, 60, 25])}
    returns = {(b, 2): n for b, n in jacks.items()} | {(b, 3): 5 + 8 * n for b, n in jacks.items()}
    parents = dict.fromkeys(range(2000, 2008), 1)
    known = History.of({}, [2, 3], returns, {"spawners": parents}).known(2009, 1)
    assert sibling_regression(known).value == pytest.approx(5 + 8 * 25 + np.mean([*jacks.values()]))


def test_the_drifting_level_agrees_with_a_kalman_filter_across_a_gap():
    years, seen, drift = [1, 2, 3, 6, 7], [1.0, 1.4, 0.9, 2.2, 2.0], 0.3
    level, variance = seen[0], 1.0
    for step, value in zip(np.diff(years), seen[1:], strict=True):
        variance += drift * step
        gain = variance / (variance + 1)
        level, variance = level + gain * (value - level), (1 - gain) * variance
    assert predict_drifting(years, seen, [], [], (drift,)).prediction == pytest.approx(level)


def test_drift_is_found_where_there_is_some():
    random, years = np.random.default_rng(3), range(80)
    x = random.normal(size=80)
    steady, walk = 2 * x + random.normal(size=80), 2 * x + np.cumsum(random.normal(size=80))
    assert predict_drifting(years, steady, x, [0]).drift <= 0.03
    assert predict_drifting(years, walk, x, [0]).drift >= 3


def test_weights_look_only_at_the_last_ten_runs():
    years = list(range(20))
    errors = {"a": {y: 9 if y < 10 else 1 for y in years}, "b": dict.fromkeys(years, -2)}
    weights = skill_weights(errors | {"new": {19: 0.01}}, years)
    assert weights == pytest.approx({"a": 16 / 17, "b": 1 / 17})
    mean = ensemble({"a": Estimate(100), "b": Estimate(400)}, {"a": 0.5, "b": 0.5})
    assert mean.value == pytest.approx(200)


def test_intervals_and_chances_hold_for_a_known_truth():
    random = np.random.default_rng(4)
    covered, chances, short = 0, 0, 0
    for _ in range(1000):
        errors = PastErrors.of(dict(enumerate(random.normal(0, 0.5, 5))), latest=5)
        forecast, run = with_interval(Estimate(1000), errors), 1000 * random.lognormal(0, 0.5)
        covered += forecast.low <= run <= forecast.high
        chances += chance_below(forecast, 600, errors).value
        short += run < 600
    assert 930 <= covered <= 970
    assert chances == pytest.approx(short, abs=35)
    assert chance_below(forecast, forecast.low, errors).value == pytest.approx(0.025)


def test_scores_by_hand():
    forecasts = {1: Estimate(150, limits=(90, 200)), 2: Estimate(80, limits=(70, 90))}
    scores = score(forecasts | {3: Estimate(None)}, {1: 100, 2: 100, 3: 50}, [1, 2, 3])
    assert scores.mape == pytest.approx(0.35)
    assert scores.mean_absolute_log_error == pytest.approx(log(1.5 / 0.8) / 2)
    assert scores.bias == pytest.approx((1.5 * 0.8) ** 0.5 - 1)
    assert (scores.years, scores.covered, scores.intervals) == ((1, 2), 1, 2)


def test_a_total_keeps_what_its_parts_errors_share():
    together, opposed = errors_of_sum([{1: 0.5, 2: 0.5}, {1: 0.5, 2: -0.5}], [10, 10]).values()
    assert together == pytest.approx(0.5)
    assert opposed == pytest.approx(-log((exp(0.5) + exp(-0.5)) / 2))


@pytest.mark.parametrize("runs", [{}, {2000: 5}])
def test_a_sparse_record_is_not_scored(runs):
    past = hindcast(History.of(runs), 2001, 1, AgreedMethod("recent mean"))
    assert past.scores(AGREED) is None
    assert past.with_intervals(AGREED)[2001].low is None


def test_a_falling_line_gives_no_negative_run():
    jacks = {2000 + i: x for i, x in enumerate([10, 20, 30, 40, 50, 0])}
    runs = {brood + 3: 10 * x - 50 for brood, x in jacks.items() if x}
    forecast = AgreedMethod("regression")(History.of(runs, [3], None, {"j": jacks}).known(2008, 1))
    assert forecast.value is None and "no fish" in forecast.reason


def test_a_flow_parabola_agrees_with_polyfit():
    flows = dict(enumerate([200, 450, 300, 900, 1100, 700, 520]))
    smolts = dict(enumerate([1.3e6, 2.2e6, 1.5e6, 2.9e6, 2.7e6, 2.4e6, 2.5e6]))
    fit = fit_line([*flows.values()], [*smolts.values()], curved=True)
    expected = np.polyval(np.polyfit([*flows.values()], [*smolts.values()], 2), 206)
    assert smolt_routes.predicted(fit, 206).value == pytest.approx(expected)


def test_the_interval_of_smolts_times_survival_is_exact_for_lognormal_terms():
    smolts = Estimate(1000, limits=(1000 * exp(-0.3), 1000 * exp(0.3)))
    survival = Estimate(0.1, limits=(0.1 * exp(-0.4), 0.1 * exp(0.4)))
    assert smolt_survival.adults(smolts, survival).limits == pytest.approx(
        (100 * exp(-0.5), 100 * exp(0.5))
    )


@pytest.mark.parametrize(
    ("hindcast_made", "run"),
    [(Estimate(80), 0), (Estimate(0), 100), (Estimate.not_estimable(NO_FISH), 100)],
)
def test_a_zero_run_or_a_failed_hindcast_counts_against_a_method(hindcast_made, run):
    scores = score({1: Estimate(110), 2: hindcast_made}, {1: 100, 2: run}, [1, 2])
    assert (scores.years, scores.failures) == ((1, 2), 1)
    assert scores.mape == pytest.approx((0.1 + 1) / 2)
    assert scores.mean_absolute_log_error == pytest.approx(log(1.1 * 10) / 2)


def test_a_method_that_fails_in_hard_years_loses_its_weight():
    runs = {year: 100 + 10 * (year % 3) for year in range(2000, 2015)}

    def perfect_when_it_works(known):
        works = known.year % 2
        return Estimate(100 + 10 * (known.year % 3)) if works else Estimate.not_estimable(NO_FISH)

    past = hindcast(History.of(runs), 2015, 1, perfect_when_it_works)
    assert past.scored_years == list(range(2010, 2015))
    assert past.weights[AGREED] < 0.001


def test_the_interval_and_probability_hold_when_runs_can_be_zero():
    random = np.random.default_rng(6)

    def runs(count):
        return random.lognormal(log(1000), 0.4, count) * (random.random(count) > 0.25)

    covered = probability = short = 0
    for _ in range(600):
        errors = past_errors([log(1000 / run) if run else inf for run in runs(15)])
        forecast, (run,) = with_interval(Estimate(1000), errors), runs(1)
        covered += forecast.low <= run <= forecast.high
        probability += chance_below(forecast, 500, errors).value
        short += run < 500
    assert covered >= 0.94 * 600
    assert probability == pytest.approx(short, abs=35)
