"""Missed passage and composition, against known truths and hand calculations."""

import numpy as np
import pandas as pd
import pytest

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.weirs.composition import class_share, class_total
from reportkit.estimators.weirs.passage import Days, count_plus_missed, fill_gaps
from tests.benchmarks import weir_passage


def days_of(counts, counted):
    counts, counted = np.array(counts, float), np.array(counted, float)
    return Days(pd.date_range("2024-09-01", periods=len(counts)), counts, counted, counts.sum())


def test_the_run_curve_is_unbiased_where_interpolation_is_low():
    scores = pd.DataFrame(weir_passage.simulated(runs=20)).astype({"held": float})
    means = scores.groupby("method")[["bias", "held"]].mean()
    assert abs(means.loc["run curve", "bias"]) < 0.03 < -means.loc["interpolation", "bias"]
    assert 0.9 <= means.loc["run curve", "held"] <= 0.98


def test_a_noiseless_normal_run_is_recovered():
    run = 1e4 * np.exp(-(np.linspace(-3.5, 3.5, 57) ** 2) / 2)
    counted = np.abs(np.arange(57) - 28) > 6
    missed = fill_gaps(days_of(run * counted, counted)).missed
    assert missed.value == pytest.approx(run[~counted].sum(), rel=0.02)


def test_interpolation_between_two_day_means():
    days = days_of([10, 30, 0, 0, 0, 50, 70], [1, 1, 0, 0, 0, 1, 1])
    assert fill_gaps(days, "interpolation", 2).daily[2:5] == pytest.approx([30, 40, 50])


@pytest.mark.parametrize("method", ["run curve", "interpolation"])
def test_any_counts_give_possible_limits_or_a_minimum(method):
    rng = np.random.default_rng(15)
    for _ in range(30):
        length = rng.integers(2, 40)
        counted = rng.choice([0, 0.25, 1], length, p=[0.2, 0.1, 0.7])
        counts = rng.poisson(counted * 10 ** rng.uniform(-2, rng.uniform(0, 4), length))
        fill = fill_gaps(days_of(counts, counted), method)
        total = count_plus_missed(Estimate(counts.sum(), 0), fill.missed)
        assert total.value == pytest.approx(counts.sum() + fill.daily.sum())
        assert not fill.daily[counted == 1].any()
        if total.low is not None:
            assert counts.sum() <= total.low <= total.value <= total.high


def test_class_limits_hold_the_truth_of_a_sampled_run():
    rng, held = np.random.default_rng(3), []
    for _ in range(400):
        fish, sample = rng.integers(200, 2000), rng.integers(30, 150)
        clipped = rng.binomial(fish, rng.uniform(0.1, 0.9))
        seen = rng.hypergeometric(clipped, fish - clipped, sample)
        total, share = (f(Estimate(fish, 0), seen, sample) for f in (class_total, class_share))
        held.append([total.low <= clipped <= total.high, share.low <= clipped / fish <= share.high])
    assert np.mean(held, axis=0) == pytest.approx(0.95, abs=0.03)


def test_ten_minutes_in_each_hour_are_expanded_sixfold():
    counts = [0, 2, 9, 30, 55, 70, 52, 28, 11, 3, 0]
    missed = fill_gaps(days_of(counts, [1 / 6] * 11)).missed
    assert missed.value == pytest.approx(5 * sum(counts), rel=0.01)
