import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportkit.records.numerals import decimal_mark, parse_number

fuzz = settings(derandomize=True, max_examples=300, deadline=None, database=None)


@fuzz
@given(
    hundredths=st.integers(-(10**12), 10**12),
    style=st.sampled_from(["", ",", " ", "\xa0", "\u202f", "'"]),
    mark=st.sampled_from(["point", "comma"]),
)
def test_any_number_in_any_style_reads_back(hundredths, style, mark):
    text = f"{hundredths / 100:,.2f}".replace(",", style)
    if mark == "comma":
        text = text.translate(str.maketrans(",.", ".,"))
    assert parse_number(text, decimal_mark([(text, False)], ";"), ";") == hundredths / 100


@fuzz
@given(
    text=st.text("0123456789.,+-eE '%_²٣１\u2212infa", max_size=9) | st.text(max_size=6),
    mark=st.sampled_from([None, "point", "comma"]),
)
def test_any_text_gives_a_finite_number_or_a_message_that_quotes_it(text, mark):
    try:
        assert math.isfinite(parse_number(text, mark, ";"))
    except ValueError as error:
        assert f"'{text}'" in str(error)


@pytest.mark.parametrize(
    "text", ["inf", "1_000", "12 34", "1,23,456", "10²", "1e999", "<5", "3-4", "0x10", "1/2", "+"]
)
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text, None)


@pytest.mark.parametrize(
    ("text", "value"), [("1.2E+03", 1200), ("１２", 12), ("\u22123", -3), (".5", 0.5), ("007", 7)]
)
def test_less_usual_spellings(text, value):
    assert parse_number(text, None) == value


@pytest.mark.parametrize("text", ["1,234", "1.234"])
def test_thousands_or_decimals_is_not_guessed(text):
    with pytest.raises(ValueError, match=r"1234.*decimal_mark"):
        parse_number(text, decimal_mark([(text, False)], ";"), ";")


def test_the_other_numbers_settle_the_mark():
    assert decimal_mark([("1.234", False), ("12,5", False)], ";") == "comma"
    assert decimal_mark([("1,234", False), ("12.5", False)], "\t") == "point"
    assert decimal_mark([("1.234", True)], ";") == "comma"


def test_a_stray_comma_is_not_taken_for_a_decimal_mark():
    with pytest.raises(ValueError, match="decimal_mark"):
        parse_number("1,23", decimal_mark([("1,23", False), ("45", False)], ","))
