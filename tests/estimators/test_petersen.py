import math

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.petersen import chapman, chapman_ricker, petersen


def test_big_beef_parr_of_kinsel_et_al_2009_table_2_2():
    parr = chapman(marks=1050, examined=26097, recaptures=159)
    assert parr.value == pytest.approx(171430, abs=0.5)
    assert parr.variance == pytest.approx(153800692 + 1, abs=0.5)  # the table subtracts a stray 1
    assert not parr.flags


def test_estimate_and_variance_are_unbiased_when_the_samples_must_overlap():
    fish, marks, examined = 60, 35, 30
    chances = {
        m: math.comb(marks, m) * math.comb(fish - marks, examined - m) / math.comb(fish, examined)
        for m in range(5, examined + 1)
    }
    fits = {m: chapman(marks, examined, m) for m in chances}
    assert sum(p * fits[m].value for m, p in chances.items()) == pytest.approx(fish)
    spread = sum(p * (fits[m].value - fish) ** 2 for m, p in chances.items())
    assert sum(p * fits[m].variance for m, p in chances.items()) == pytest.approx(spread)


@pytest.mark.parametrize(("recaptures", "words"), [(0, "no recaptures"), (6, "6 recaptures")])
def test_few_recaptures_are_flagged(recaptures, words):
    assert words in chapman(50, 40, recaptures).flags[0]


def test_an_empty_sample_gives_a_reason():
    assert "released" in chapman(0, 10, 0).reason
    assert "examined" in chapman(10, 0, 0).reason


def test_more_recaptures_than_marks_is_impossible():
    with pytest.raises(ValueError, match="recaptures"):
        chapman(3, 10, 4)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.integers(0, 500), st.integers(1, 5000), st.integers(1, 5000))
def test_lower_limit_holds_every_fish_handled(both, first_only, second_only):
    estimate = chapman(both + first_only, both + second_only, both)
    assert both + first_only + second_only <= estimate.low <= estimate.value


def test_the_variants_differ_only_in_their_point_estimates():
    fits = [variant(99, 49, 9) for variant in (petersen, chapman, chapman_ricker)]
    assert [fit.value for fit in fits] == pytest.approx([539, 499, 500])
    assert {fit.variance for fit in fits} == {100 * 50 * 90 * 40 / (100 * 11)}


def test_columns_of_estimates_pass_on_their_cautions_and_reasons():
    marks = pd.Series([Estimate(99).with_caution("Tags were lost."), Estimate(None, reason="why")])
    first, second = chapman(marks=marks, examined=49, recaptures=9)
    assert (first.value, first.cautions, second.reason) == (499, ("Tags were lost.",), "why")
    assert "recaptured" in petersen(99, 49, 0).reason
