import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportkit.estimators import combine
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula

expressions = st.recursive(
    st.sampled_from(["a", "b", "c", "2"]),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("({})**2".format, inner)
        | st.builds("-({})".format, inner)
    ),
    max_leaves=8,
)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(expressions, st.integers(-9, 9), st.integers(1, 9), st.integers(-9, -1))
def test_the_working_shown_gives_the_value_when_done_by_hand(expression, a, b, c):
    step = Formula(f"x = {expression}")(a=a, b=b, c=c)
    try:
        expected = eval(expression, {"a": a, "b": b, "c": c})
    except ZeroDivisionError:
        assert step.value is None
        return
    assert step.value == pytest.approx(expected)
    shown = step.worked.split(" = ")[1].replace("×", "*").replace("−", "-").replace("²", "**2")
    assert eval(re.sub(",", "", shown)) == pytest.approx(expected)


def test_sums_are_written_out_and_estimates_become_inputs():
    parts = [Estimate(10, 9), Estimate(5, 16)]
    total = combine.total(parts)
    assert (total.value, total.se) == (15, 5)
    assert [step.worked for step in total.steps] == ["T = (10 + 5) = 15", "V(T) = (9 + 16) = 25"]
    assert total.inputs == tuple(parts)


def test_tex_has_fractions_accents_and_greek():
    formula = Formula("U_hat = u*(M+1)/(m+1) - phi_1**2")
    assert formula.tex == r"\hat{U} = \frac{u\,(M + 1)}{m + 1} - {\phi_{1}}^{2}"
    formula = Formula("y = mean(e**2) - -b*S + mean(x)")
    assert formula.tex == r"y = \operatorname{mean}({e}^{2}) - (-b\,S) + \overline{x}"


def test_rounding_is_half_up():
    assert [Formula("n = round(x)")(x=x).value for x in (0.5, 2.5, 2.4)] == [1, 3, 2]


def test_what_cannot_be_estimated_says_why_all_the_way_up():
    share = Estimate.of(Formula("p = m/M", M="marks released")(m=0, M=0))
    assert share.value is None
    assert "marks released, which is zero" in combine.total([share, 3]).reason


def test_a_part_without_a_variance_gives_a_total_without_one():
    total = combine.total([Estimate(10, 9), Estimate(5)])
    assert (total.value, total.variance, total.low) == (15, None, None)


def test_limits_stay_within_what_is_possible():
    assert Estimate(3, 100).low == 0
    assert Estimate(0.9, 0.04, bounds=PROPORTION).high == 1


def test_variances_agree_with_simulation():
    a, b = np.random.default_rng(1).normal([[200], [500]], [[10], [20]], (2, 200_000))
    first, second = Estimate(200, 100), Estimate(500, 400)
    for estimate, draws in (
        (combine.product(first, second), a * b),
        (combine.ratio(first, second), a / b),
        (combine.share(first, second), a / (a + b)),
    ):
        assert estimate.variance == pytest.approx(draws.var(), rel=0.02)
