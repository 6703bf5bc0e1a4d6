"""The three spawning ground chapters, on simulated seasons and on thin or faulty records."""

import io

import numpy as np
import pandas as pd
import pytest

from reportkit.estimators import scoring
from reportkit.problems import InputError
from reportkit.resources import EXAMPLES
from tests.simulate import demo_river_spawners as demo

CARCASS, LIVE = {"notebook": "carcass_escapement"}, {"notebook": "live_counts"}
REDDS = {"notebook": "redds", "females_per_redd": 1}
STATISTICS = (
    "site,species,occasion,time_weeks,captured,marked_captured,released,later_recaptured,"
    "missed_and_later_recaptured\n"
)
MILL = STATISTICS + (
    "Mill,chinook,1,3,10,0,10,5,0\nMill,chinook,2,4,28,4,24,18,1\nMill,chinook,3,5,75,17,58,32,2\n"
    "Mill,chinook,4,6,58,30,25,9,4\nMill,chinook,5,7,29,11,18,7,2\nMill,chinook,6,8,17,9,8,0,0\n"
)
TEN_DAYS = "site,species,days,low,high\nA,chum,10,8,12.5\n"


@pytest.fixture(scope="module")
def tables():
    return demo.tables()


def weekly_counts(*counts, site="A"):
    dates = pd.date_range("2024-12-11", periods=len(counts), freq="7D")
    return pd.DataFrame({"site": site, "species": "chum", "date": dates, "count": counts})


def test_the_example_is_the_simulation_and_recovers_its_truth(example, tables):
    for name, table in tables.items():
        saved = pd.read_csv(EXAMPLES / "demo-river" / "data" / f"{name}.csv")
        pd.testing.assert_frame_equal(saved, pd.read_csv(io.StringIO(table.to_csv(index=False))))
    results = example("demo-river").results
    for name, truth in {
        "carcass_escapement.demo_river.chinook.total.escapement": demo.CHINOOK,
        "live_counts.demo_river.chinook.total.escapement": demo.CHINOOK,
        "live_counts.demo_river.chinook.arrival_and_death.escapement": demo.CHINOOK,
        "live_counts.demo_river.chinook.female.escapement": demo.CHINOOK * demo.FEMALE_SHARE,
        "live_counts.demo_river.chinook.total.residence_time": demo.RESIDENCE_DAYS,
        "redds.demo_river.steelhead.total.redd_life": demo.REDD_LIFE_DAYS,
    }.items():
        assert results[name]["low"] < truth < results[name]["high"], name


def test_the_fixed_table_alone_is_enough(survey_report):
    run = survey_report(CARCASS, jolly_seber=MILL)
    assert round(run.by_name["mill.chinook.total.escapement"]["value"]) == 206


def test_records_give_the_statistics_that_a_separate_count_gives(survey_report, tables):
    rows = tables["carcasses"].assign(sex="")
    tagged = rows[rows["tag"] != ""].groupby("tag")["date"]
    first, last = rows["tag"].map(tagged.min()), rows["tag"].map(tagged.max())
    summed = pd.DataFrame(
        {
            "site": demo.SITE,
            "species": "chinook",
            "date": day,
            "captured": (today := rows["date"] == day).sum(),
            "marked_captured": (today & (first < day)).sum(),
            "released": (today & (rows["fate"] == "released")).sum(),
            "later_recaptured": (today & (last > day)).sum(),
            "missed_and_later_recaptured": ((tagged.min() < day) & (tagged.max() > day)).sum(),
        }
        for day in rows["date"].unique()
    )
    name = "demo_river.chinook.total.escapement"
    one = survey_report(CARCASS, carcasses=rows).by_name[name]
    other = survey_report(CARCASS, jolly_seber=summed).by_name[name]
    assert (one["value"], one["se"]) == pytest.approx((other["value"], other["se"]))


def test_sexes_estimated_apart_add_up_and_surveys_may_take_days(survey_report, tables):
    rows = tables["carcasses"]
    late = pd.to_timedelta(np.arange(len(rows)) % 2, "D")
    rows = rows.assign(date=pd.to_datetime(rows["date"]) + late)
    found = survey_report(CARCASS | {"by_sex": True, "survey_days": 2}, carcasses=rows).by_name
    female, male, total = (
        found[f"demo_river.chinook.{group}.escapement"] for group in ("female", "male", "total")
    )
    assert total["value"] == pytest.approx(female["value"] + male["value"])
    assert total["low"] < demo.CHINOOK < total["high"]


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("A,chum,1,1,0,0,0,0,0\n", "no tagged carcass"),
        ("A,chum,1,1,9,0,9,0,0\nA,chum,2,2,9,0,9,0,0\nA,chum,3,3,9,0,0,0,0\n", "no tagged carcass"),
        ("A,chum,1,1,20,0,20,10,0\nA,chum,2,2,30,10,0,0,0\n", "needs 3 occasions"),
    ],
)
def test_thin_tagging_says_why_there_is_no_number(survey_report, rows, reason):
    run = survey_report(CARCASS, jolly_seber=STATISTICS + rows)
    assert run.by_name["a.chum.total.escapement"]["value"] is None
    assert reason in run.text


def test_a_fit_that_does_not_converge_gives_no_number(survey_report, monkeypatch):
    monkeypatch.setattr(scoring, "MAX_ITERATIONS", 1)
    run = survey_report(CARCASS, jolly_seber=MILL)
    assert [result["value"] for result in run.results.values()] == [None]
    assert "did not converge" in run.text


def test_counts_with_open_ends_across_new_year(survey_report):
    counts = weekly_counts(40, 100, 60, 20)
    chapter = LIVE | {"observer_efficiency": 0.8}
    found = survey_report(chapter, live_counts=counts, residence_times=TEN_DAYS).by_name
    total = found["a.chum.total.escapement"]
    expected = [(7 * (70 + 80 + 40) / days + 30) / 0.8 for days in (10, 12.5, 8)]
    assert [total["value"], total["low"], total["high"]] == pytest.approx(expected)
    assert "first count was 40% of the peak" in total["flags"][0]


def test_each_survey_may_have_its_own_efficiency(survey_report):
    counts = weekly_counts(0, 50, 80, 0).assign(observer_efficiency=[None, 0.5, None, None])
    chapter = LIVE | {"observer_efficiency": 0.8}
    found = survey_report(chapter, live_counts=counts, residence_times=TEN_DAYS).by_name
    assert found["a.chum.total.escapement"]["value"] == pytest.approx(7 * 200 / 10)


def test_a_stream_with_no_dead_borrows_residence_time(survey_report):
    alive = (0, 31, 240, 452, 235, 33, 1)
    counts = pd.concat(
        [
            weekly_counts(*alive).assign(dead=[0, 1, 30, 242, 450, 238, 35]),
            weekly_counts(*(n // 2 for n in alive), site="B"),
        ]
    )
    found = survey_report(LIVE | {"dead_are": "all deaths"}, live_counts=counts).by_name
    borrowed = found["b.chum.total.residence_time"]
    assert borrowed["value"] == pytest.approx(7, abs=0.1)
    assert "Fitted to A" in found["b.chum.total.escapement"]["flags"][0]
    assert found["b.chum.total.escapement"]["value"] == pytest.approx(496, rel=0.02)


def test_thin_live_counts(survey_report):
    counts = pd.concat([weekly_counts(12), weekly_counts(0, 0, 0, 0, site="B")])
    run = survey_report(LIVE, live_counts=counts)
    assert run.by_name["a.chum.total.escapement"]["value"] is None
    assert "residence time was not known" in run.text
    times = TEN_DAYS + "B,chum,10,,\n"
    found = survey_report(LIVE, live_counts=counts, residence_times=times).by_name
    one, none = found["a.chum.total.escapement"], found["b.chum.total.escapement"]
    assert (one["value"], one["low"], none["value"]) == (12, None, 0)
    assert "minimum" in one["flags"][0]
    assert found["a.chum.arrival_and_death.escapement"]["value"] is None


def test_redds_are_counted_once_and_placed_in_reach_and_week(survey_report):
    visits = (
        "site,species,reach,date,redd_id,visible\n"
        "A,coho,Low,2021-12-31,1,\nA,coho,Low,2022-01-03,1,yes\nA,coho,Low,2022-01-03,2,\n"
        "A,coho,Low,2022-01-12,1,no\nA,coho,Low,2022-01-12,2,no\nA,coho,Top,2022-01-04,1,\n"
    )
    reaches = "site,reach,length_miles\nA,low,1\nA,Top,2\nA,Empty,1\n"
    chapter = REDDS | {"females_per_redd_se": 0.1, "males_per_female": 1.5}
    found = survey_report(chapter, 2022, redds=visits, reaches=reaches).by_name
    for name, value in {
        "total.redds": 3,
        "total.escapement": 7.5,
        "total.redd_density": 3 / (3 * 1.609344),
        "reach_empty.redds": None,
        "2021_week_53.redds": 1,
        "2022_week_2.redds": 2,
        "2022_week_2_reach_top.redd_density": 1 / (2 * 1.609344),
        "week_53.still_visible": 1,
        "week_2.still_visible": 0,
    }.items():
        assert found[f"a.coho.{name}"]["value"] == pytest.approx(value), name
    assert found["a.coho.total.escapement"]["se"] == pytest.approx(3 * 0.1 * 2.5)


def test_a_season_with_no_redds(survey_report):
    found = survey_report(REDDS, redds="site,species,date,count\nA,coho,2024-11-01,0\n").by_name
    assert found["a.coho.total.escapement"]["value"] == 0


DATED = pd.read_csv(io.StringIO(MILL)).assign(date=pd.date_range("2024-10-01", periods=6))
NO_RECAPTURES = DATED.head(1).assign(sex="female", later_recaptured=0)
BACKWARDS = (
    "site,species,date,occasion,fate\nA,chum,2024-10-01,2,removed\nA,chum,2024-10-08,1,removed"
)
CARCASSES = "site,species,date,tag,fate,count\n"


@pytest.mark.parametrize(
    ("chapter", "tables", "message"),
    [
        (CARCASS, {"jolly_seber": MILL.replace(",28,4,", ",28,40,")}, "row 3, column marked_capt"),
        (CARCASS, {"jolly_seber": MILL.replace(",58,32,", ",58,59,")}, "row 4, column later_recap"),
        (CARCASS, {"jolly_seber": MILL.replace(",75,", ",,")}, "row 4, column captured"),
        (CARCASS, {"jolly_seber": MILL.replace("3,5,75", "3,4,75")}, "row 4, column time_weeks"),
        (CARCASS, {"jolly_seber": MILL.replace("3,5,75", "2,5,75")}, "row 4, column occasion"),
        (CARCASS, {"jolly_seber": MILL.replace("8,0,0", "8,2,0")}, "after the last occasion"),
        (
            CARCASS,
            {"jolly_seber": pd.concat([DATED.assign(sex="male"), NO_RECAPTURES])},
            "every sex",
        ),
        (CARCASS, {"carcasses": BACKWARDS}, "row 2, column occasion"),
        (CARCASS | {"by_sex": True}, {"jolly_seber": MILL}, "by_sex needs a sex"),
        (
            CARCASS,
            {"carcasses": CARCASSES + "A,chum,2024-10-01,,released,3\n"},
            "row 2, column tag",
        ),
        (
            CARCASS,
            {
                "carcasses": CARCASSES
                + "A,chum,2024-10-01,,removed,3\nA,chum,2024-10-08,,removed,\n"
            },
            "row 3, column count",
        ),
        (
            CARCASS | {"end": "2024-10-05"},
            {"jolly_seber": DATED},
            "cuts through",
        ),
        (LIVE, {"live_counts": weekly_counts(0, None, 0)}, "row 3, column count"),
        (LIVE | {"start": "2025-06-01"}, {"live_counts": weekly_counts(0, 1)}, "No survey is left"),
        (LIVE | {"carcass_chapter": "tags"}, {"live_counts": weekly_counts(0, 1)}, "'tags'"),
        (
            REDDS,
            {"redds": "site,species,date\n" + "A,coho,2024-11-01\n" * 2 + "A,coho,2014-11-03\n"},
            "row 4, column date",
        ),
        (
            REDDS,
            {"redds": "site,species,reach\nA,coho,Z\n", "reaches": "site,reach,length_km\nA,Y,1\n"},
            "row 2, column reach",
        ),
    ],
)
def test_faults_are_refused_with_their_place(survey_report, chapter, tables, message):
    with pytest.raises(InputError, match=message):
        survey_report(chapter, **tables)
