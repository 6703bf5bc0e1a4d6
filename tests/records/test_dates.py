from datetime import date, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportkit.records.dates import DateRules, date_order, parse_datetime, week_start

fuzz = settings(derandomize=True, max_examples=400, deadline=None, database=None)
RULES = DateRules(2024)
DAYS = {
    None: ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%d-%b-%y", "%B %d, %Y", "%d%b%Y",
           "%A, %B %d, %Y", "%Y.%m.%d", "%d %B %Y", "%b. %d %Y"],
    "month-first": ["%m/%d/%Y", "%m/%d/%y", "%m-%d-%Y"],
    "day-first": ["%d/%m/%Y", "%d.%m.%Y", "%d.%m.%y"],
    "year-first": ["%y-%m-%d"],
}  # fmt: skip
TIMES = ["%H:%M", "%H:%M:%S", "%I:%M %p", "%I:%M:%S%p", "%H%M", "%Hh%M", "%H:%M:%S.000Z"]
minutes = st.datetimes(datetime(1960, 1, 1), datetime(2040, 1, 1)).map(
    lambda moment: moment.replace(second=0, microsecond=0)
)
forms = st.sampled_from([(order, form) for order, each in DAYS.items() for form in each])


@fuzz
@given(moment=minutes, form=forms, time=st.sampled_from(TIMES), apart=st.booleans())
def test_any_moment_in_any_spelling_reads_back(moment, form, time, apart):
    rules, day, clock = DateRules(2024, form[0]), moment.strftime(form[1]), moment.strftime(time)
    if apart:
        assert parse_datetime(day, rules, clock) == moment
    else:
        assert parse_datetime(f"{day} {clock}", rules) == moment


@fuzz
@given(moment=minutes, form=forms)
def test_without_the_order_a_date_is_right_or_refused(moment, form):
    try:
        read = parse_datetime(moment.strftime(form[1]), DateRules(moment.year))
    except ValueError as error:
        assert "date_order" in str(error)
    else:
        assert read.date() == moment.date()


@fuzz
@given(moment=minutes, decimals=st.integers(4, 11))
def test_excel_serials_read_back_to_the_minute(moment, decimals):
    serial = (moment - datetime(1899, 12, 30)) / timedelta(1)
    assert parse_datetime(f"{serial:.{decimals}f}", RULES) == moment


pieces = st.lists(
    st.sampled_from([*"0123456789-/.: TZ+,", "2024", "12", "31", "mar", "pm", "٣", "45000", "00"]),
    max_size=10,
).map("".join)


@settings(fuzz, max_examples=1000)
@given(text=pieces | st.text(max_size=8), clock=st.just("") | pieces)
def test_any_text_gives_a_date_or_a_message_that_quotes_it(text, clock):
    rules = DateRules(2024, None, date(2023, 10, 1), "America/Vancouver")
    try:
        assert 1799 <= parse_datetime(text, rules, clock).year <= 2200
    except ValueError as error:
        assert str(error).startswith("'")


@pytest.mark.parametrize(
    "text",
    [
        "2023-02-29",
        "13/13/2024",
        "2024",
        "March 2024",
        "12",
        "2024-03-01 25:00",
        "0224-03-01",
        "2024-03-01 13:00 PM",
        "2024-03-01 8",
        "2024-03-01 8.25",
    ],
)
def test_what_is_not_a_date_is_refused(text):
    with pytest.raises(ValueError, match="is not a"):
        parse_datetime(text, RULES)


@pytest.mark.parametrize(
    ("clock", "hours"),
    [("0.5", 12), ("830", 8.5), ("12/30/1899 8:30:00", 8.5), ("12 AM", 0), ("24:00", 24)],
)
def test_times_in_a_column_of_their_own(clock, hours):
    assert parse_datetime("45352", RULES, clock) == datetime(2024, 3, 1) + timedelta(hours=hours)


def test_one_late_day_settles_the_order():
    assert date_order(["3/4/2024", "3/14/2024"], 2024) == "month-first"
    assert date_order(["3/4/2024", "14/4/2024"], 2024) == "day-first"
    assert date_order(["3/4/2024", "3/5/2024"], 2024) is None
    assert date_order(["24/03/04", "24/03/05"], 2024) is None


def test_a_date_with_no_year_needs_the_start_of_the_season():
    with pytest.raises(ValueError, match="season_start"):
        parse_datetime("22-Feb", RULES)
    winter = DateRules(2024, season_start=date(2023, 10, 1))
    assert [parse_datetime(text, winter).year for text in ("22-Dec", "29-Feb")] == [2023, 2024]


def test_offsets_are_converted_only_when_a_zone_is_set():
    assert parse_datetime("2024-03-10T16:00Z", RULES).hour == 16
    pacific = DateRules(2024, time_zone="America/Los_Angeles")
    texts = ("2024-03-09T16:00Z", "2024-03-10T21:30+05:30", "2024-03-10 16:00")
    assert [parse_datetime(text, pacific).hour for text in texts] == [8, 9, 16]


def test_week_numberings():
    # 1 January 2022 was a Saturday.
    starts = [week_start(2, 2022, each).day for each in ("statistical", "julian", "iso")]
    assert starts == [3, 8, 10]
    assert week_start(1, 2022, "statistical") == date(2022, 1, 1)
