import datetime as dt

import pandas as pd
import pytest

from reportkit.chapter.jupyter_view import mime_bundle
from reportkit.chapter.printing import number
from reportkit.chapter.sentences import compose, phrase, plain
from reportkit.chapter.tables import tabulate
from reportkit.estimators.estimate import Estimate


def said(template, **values):
    return plain(compose(template, values))


@pytest.mark.parametrize(
    ("value", "spec", "text"),
    [
        (480202.4, "", "480,202"),
        (2.5, ",.0f", "3"),
        (1.005, ".2f", "1.01"),
        (0.30365, ".1%", "30.4%"),
        (-0.04, ".1f", "0.0"),
        (-12.34, "", "−12.3"),
        (0.000123456, "", "0.000123"),
        (0, "day@2014", "December 31"),
    ],
)
def test_numbers_print_as_in_agency_reports(value, spec, text):
    assert number(value, spec) == text


def test_an_estimate_prints_its_aspects():
    assert said("{n:full}", n=Estimate(1000, 2500)) == "1,000 (95% CI 902–1,098; CV 5.0%)"
    assert said("{n:full}", n=Estimate.not_estimable("no marks")) == "not estimable"


def test_data_never_enter_the_markup():
    name = "$5 and $10 *x* <b> {{ x }} {n} @tbl:a ⟦0⟧"
    text = compose("At {site}, $\\hat{U}$ is in @tbl:strata.", {"site": name}, "pink")
    assert text["markdown"] == "At ⟦0⟧, $\\hat{U}$ is in ⟦1⟧."
    assert text["values"][0] == {"text": name}
    shown = mime_bundle({"type": "text", "text": text}, {"tbl:pink.strata": "Table 2.1"})
    assert "<b>" not in shown["text/markdown"]
    assert shown["text/markdown"].endswith("is in Table 2.1.")


def test_lists_dates_years_and_phrases():
    parts = [phrase("{n} {age}", n=n, age=age) for n, age in ((1200, "fry"), (3, "parr"))]
    sentence = said("{parts} by {day:day}, {year}", parts=parts, day=dt.date(2014, 3, 3), year=2014)
    assert sentence == "1,200 fry and 3 parr by March 3, 2014"


def test_a_table_shows_a_dash_for_what_is_missing_and_even_places():
    frame = pd.DataFrame({"brood_year": [2013, 2014, 2015], "mean": [40.0, 41.26, None]})
    headings, rows = tabulate(frame, None)
    assert [heading["text"] for heading in headings] == ["Brood year", "Mean"]
    texts = [[cell["text"] for cell in row] for row in rows]
    assert texts == [["2013", "40.0"], ["2014", "41.3"], ["2015", "–"]]
