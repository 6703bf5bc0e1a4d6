"""The parr, weir and tag estimators, against independent calculations and known truths."""

import numpy as np
import pytest

from reportkit.estimators import small_samples
from reportkit.estimators.ancova import ancova
from reportkit.estimators.combine import product
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.regression import CannotFitError
from reportkit.estimators.tags import overwinter
from reportkit.estimators.trap import stratum
from reportkit.estimators.weirs import carry_over, timing_model
from tests.benchmarks.life_cycle_coverage import measure


@pytest.mark.parametrize(
    "study",
    [
        "Parr, about 160 recaptures",
        "Overwinter survival, weir",
        "Overwinter survival, partial trap",
        "Timing model, 10 model years",
        "ANCOVA slope, 4 creeks of 18 years",
        "Adults in four strata",
        "Carried over, about 140 tags",
        "Carried over, about 5 tags, skewed",
        "Harvest rate",
        "Marine survival",
    ],
)
def test_simulation_recovers_the_truth(study):
    bias, error, coverage = measure(study, 200)
    assert abs(bias) < 3 * error
    assert coverage > 0.95 - 3 * (0.95 * 0.05 / 200) ** 0.5


def test_wilson_limits_of_newcombe_1998():
    assert small_samples.wilson_limits(81 / 263, 263) == pytest.approx((0.2553, 0.3662), abs=5e-5)
    assert small_samples.wilson_limits(0, 20) == pytest.approx((0, 0.1611), abs=5e-5)


def test_survival_above_one_is_not_reported():
    assert "more parr" in overwinter.survival_to_trap(10, Estimate(12, 4), 3, []).reason
    assert "more tags" in carry_over.share_seen(5, Estimate(4, 0)).reason


def test_three_factor_variance_is_goodmans_applied_twice():
    parts = Estimate(9289, 823365), Estimate(0.008, 1.3e-5), Estimate(4.07, 0.12)
    twice = product(product(parts[0], parts[1]), parts[2])
    assert carry_over.spawners(*parts).variance == pytest.approx(twice.variance)


def test_scale_sample_has_the_hypergeometric_variance():
    rng = np.random.default_rng(1)
    draws = [carry_over.natural_fish(200, k, 50) for k in rng.hypergeometric(160, 40, 50, 1000)]
    truth = 4**2 * 50 * 0.8 * 0.2 * 150 / 199
    assert np.mean([each.variance for each in draws]) == pytest.approx(truth, rel=0.03)


def test_a_stratum_without_efficiency_matters_only_if_marked_parr_were_caught_in_it():
    blind = stratum.trap_efficiency(40, 0)
    assert overwinter.expanded_recaptures(0, blind).value == 0
    assert "no trial fish" in overwinter.expanded_recaptures(2, blind).reason


def test_timing_model_parts_add_up_and_one_year_gives_no_interval():
    counted, fished = Estimate(800, 0), timing_model.model_share([0.8])
    missed = [
        timing_model.missed_smolts(counted, timing_model.model_share([share]), fished).value
        for share in (0.15, 0.05)
    ]
    production = timing_model.weir_production(counted, fished)
    assert [*missed, production.value] == pytest.approx([150, 50, 1000])
    assert production.low is None
    assert "One model year" in production.flags[0]


def test_ancova_agrees_with_the_textbook_sums_of_squares():
    rng = np.random.default_rng(3)
    groups = np.repeat(["a", "b", "c"], [8, 11, 6])
    x = rng.uniform(0, 100, 25)
    y = 100 + 5 * (groups == "b") - 0.1 * x + rng.normal(0, 2, 25)

    def sums(keep):
        dx, dy = x[keep] - x[keep].mean(), y[keep] - y[keep].mean()
        return np.array([dx @ dx, dx @ dy, dy @ dy])

    def residual(xx, xy, yy):
        return yy - xy**2 / xx

    each = [sums(groups == name) for name in "abc"]
    within = sum(each)
    parallel, separate = residual(*within), sum(residual(*part) for part in each)
    expected = {
        "covariate": ((within[2] - parallel) / (parallel / 21), (1, 21)),
        "group": ((residual(*sums(groups != "")) - parallel) / 2 / (parallel / 21), (2, 21)),
        "interaction": ((parallel - separate) / 2 / (separate / 19), (2, 19)),
    }
    fit = ancova(y, x, list(groups))
    for term, (f, freedom) in expected.items():
        assert fit.tests[term].f.value == pytest.approx(f)
        assert fit.tests[term].degrees_of_freedom == freedom
    slope, a = within[1] / within[0], groups == "a"
    assert fit.means["a"].value == pytest.approx(y[a].mean() - slope * (x[a].mean() - x.mean()))


def test_ancova_of_one_creek_is_a_regression_and_two_points_are_too_few():
    assert list(ancova([5, 3, 4, 1], [1, 2, 3, 4], ["a"] * 4).tests) == ["covariate"]
    with pytest.raises(CannotFitError):
        ancova([5, 3], [1, 2], ["a"] * 2)
