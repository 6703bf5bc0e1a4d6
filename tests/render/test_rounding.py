import numpy as np
import pytest

from reportkit.chapter.sentences import compose, plain, value_of
from reportkit.estimators.estimate import Estimate


def said(estimate, spec=""):
    return plain(compose("{it:" + spec + "}", {"it": estimate}))


@pytest.mark.parametrize(
    ("estimate", "spec", "expected"),
    [
        (Estimate(2_401_896, 147_382**2), "", "2,400,000"),
        (Estimate(4_555, 401**2), "ci", "3,770–5,340"),
        (Estimate(27_416, 0), "", "27,416"),
        (Estimate(27_416), "", "27,416"),
        (Estimate(27_416, limits=(21_203, 35_877)), "full", "27,400 (95% CI 21,200–35,900)"),
        (Estimate(0.353, 0.12**2), ".1%", "35%"),
        (Estimate(0.1124, 0.0064**2), ".1%", "11.2%"),
        (Estimate(17_676, 8_576**2), "low ,.0f", "870"),
        (Estimate(5_000, 3_000**2, bounds=(1_234, None)), "low", "1,234"),
    ],
)
def test_prose_has_the_digits_that_the_standard_error_supports(estimate, spec, expected):
    assert said(estimate, spec) == expected


def test_rounding_moves_an_estimate_by_a_twentieth_of_its_error_at_most_and_spares_tables():
    random = np.random.default_rng(1)
    for value, cv in zip(10 ** random.uniform(2, 7, 200), random.uniform(0, 1, 200), strict=True):
        estimate = Estimate(value, (cv * value) ** 2)
        assert abs(float(said(estimate).replace(",", "")) - value) <= max(0.5, cv * value / 20)
        assert value_of(estimate, in_table=True)["text"] == f"{value:,.0f}"
