"""Survival and harvest rate from tag recoveries, against binomial and Poisson results."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.tags.tag_survival import (
    expanded_tags,
    harvest_rate,
    survival_rate,
    tagged_run,
)


def test_full_counts_give_binomial_variances():
    harvested, escaped = Estimate(576, 0), Estimate(321, 0)
    assert harvest_rate(harvested, escaped, 897).variance == pytest.approx(576 * 321 / 897**3)
    survival = survival_rate(tagged_run(harvested, escaped), 20000, 897)
    assert survival.variance == pytest.approx(897 * (20000 - 897) / 20000**3)


def test_no_tags_still_give_an_upper_limit():
    none = expanded_tags({"tags": [], "fish": []})
    survival = survival_rate(none, 1000, 0)
    assert (survival.low, survival.high) == pytest.approx((0, -np.log(0.025) / 1000))
    assert "no recovered tags" in survival.flags[0]
    assert harvest_rate(none, none, 0).reason == "no tags were recovered"


def test_survival_above_one_is_not_reported():
    assert "more fish" in survival_rate(Estimate(50, 450), 40, 5).reason


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(0, 300), st.floats(1, 20), st.integers(0, 300))
def test_rates_lie_within_their_limits(tags, weight, escaped):
    parts = expanded_tags({"tags": [tags], "fish": [tags * weight]}), Estimate(escaped, 0)
    seen = tags + escaped
    for rate in harvest_rate(*parts, seen), survival_rate(tagged_run(*parts), 7000, seen):
        assert rate.reason or 0 <= rate.low <= rate.value <= rate.high <= 1
