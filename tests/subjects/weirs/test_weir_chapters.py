"""The weir chapters on small records, thin data and bad input."""

import numpy as np
import pandas as pd
import pytest

from reportkit.problems import InputError
from reportkit.subjects.weirs.days import timing_shares
from tests.simulate import demo_river_coho as truth
from tests.subjects.weirs.tables import ADULTS, GROUPS, RESAMPLE, value, warnings_of

HISTORY = "site,species,year,abundance,variance\n"
CARRY_OVER = "coho_escapement, carry_over: [{weir: A, creeks: [B, C], name: Both%s}]"


@pytest.mark.parametrize(
    ("result", "true"),
    [
        ("weir_smolts.demo_creek.coho.total.abundance", 60000 * 0.2),
        ("weir_smolts.south_demo_creek.coho.total.abundance", 30000 * 0.15),
        ("weir_smolts.coho.total.length_slope", truth.MM_PER_POINT),
        ("coho_escapement.demo_river.coho.total.escapement", sum(truth.RIVER_RUN.values())),
        ("coho_escapement.demo_creek.coho.jacks.survival_to_return", truth.JACK_SURVIVAL),
        ("adult_chum.demo_creek.chum.summer.return", truth.CHUM["summer"][0]),
        ("adult_chum.demo_creek.chum.fall.return", truth.CHUM["fall"][0]),
        ("adult_chum.demo_creek.chum.fall_age_4.share_of_return", truth.CHUM_AGES[4]),
        ("coho_escapement.demo_creek.coho.total.escapement", None),
    ],
)
def test_demo_river_limits_hold_the_simulated_truth(example, result, true):
    found = example("demo-river").results[result]
    assert found["low"] <= (true or truth.simulate()[1]["coho"]) <= found["high"]


def test_a_row_per_fish_gives_what_the_tally_gives(run):
    first = [("male", 30), ("female", 25), ("jack", 12)]
    second = [("male", "yes", 9), ("male", "no", 14), ("female", "yes", 8), ("female", "no", 20)]
    tallies = run(
        "coho_escapement",
        weir_adults=ADULTS + "".join(f"A,coho,{s},intact,,passed,{n}\n" for s, n in first),
        adult_resample=RESAMPLE + "".join(f"A,coho,{s},intact,{m},{n}\n" for s, m, n in second),
    )
    singly = run(
        "coho_escapement",
        weir_adults=ADULTS + "".join(f"A,coho,{s[0]},UM,,Passed,1\n" * n for s, n in first),
        adult_resample=RESAMPLE + "".join(f"A,coho,{s},UM,{m},1\n" * n for s, m, n in second),
    )
    adults = 31 * 24 / 10 - 1 + 26 * 29 / 9 - 1
    for finished in tallies, singly:
        assert value(finished, "a.coho.adults.escapement") == pytest.approx(adults)
        # No jack was examined upstream, so the twelve handled are all that is known.
        assert value(finished, "a.coho.total.escapement") == pytest.approx(adults + 12)
        [caution] = finished.results["x.a.coho.total.escapement"]["cautions"][:1]
        assert caution.startswith("Unclipped jacks were seen in only one of the two samples")


def test_unsexed_fish_need_pooled_sexes(run):
    tables = {
        "weir_adults": ADULTS + "A,coho,unknown,,,passed,20\nA,coho,male,,,passed,19\n",
        "adult_resample": RESAMPLE + "A,coho,female,intact,yes,9\nA,coho,male,intact,no,20\n",
    }
    with pytest.raises(InputError, match=r"weir_adults.csv, row 2, column sex.*pool_sexes"):
        run("coho_escapement", **tables)
    pooled = run("coho_escapement, pool_sexes: true", **tables)
    assert value(pooled, "a.coho.total.escapement") == pytest.approx(40 * 30 / 10 - 1)


def carry_over_tables(adult_tags=100, jack_tags=10):
    fish = [("male", "intact", "cwt", adult_tags), ("jack", "intact", "cwt", jack_tags)]
    fish += [("female", "intact", "none", 50), ("female", "clipped", "none", 50)]
    return {
        "weir_adults": ADULTS + "".join("A,coho,{},{},{},passed,{}\n".format(*f) for f in fish),
        "tag_groups": GROUPS + "A,coho,2021,2023,,10000\nA,coho,2022,2024,,10000\n",
        "history": HISTORY + "".join(f"{s},coho,{y},3000,0\n" for s in "BC" for y in (2023, 2024)),
    }


def test_creeks_that_share_a_weir_share_its_error(run):
    finished = run(CARRY_OVER % "", **carry_over_tables())
    one, both = (
        finished.results[f"x.{n}.escapement"] for n in ("b.coho.total", "both.coho.combined_total")
    )
    assert one["value"] == pytest.approx(3000 * 0.01 / 0.75 + 3000 * 0.001)
    assert one["variance"] == pytest.approx(
        4000**2 * 0.01 * 0.99 / 1e4 + 3000**2 * 0.001 * 0.999 / 1e4
    )
    assert both["se"] == pytest.approx(2 * one["se"])


@pytest.mark.parametrize("share", ["", ", natural_share: pooled"])
def test_no_returning_tags_give_a_flag_and_an_upper_limit(run, share):
    creek = run(CARRY_OVER % share, **carry_over_tables(0, 0)).results["x.b.coho.total.escapement"]
    assert creek["value"] == creek["low"] == 0 < creek["high"]
    assert "no returning tags" in creek["cautions"][0]


def test_a_missing_year_of_smolts_is_named(run):
    tables = carry_over_tables() | {"history": HISTORY + "B,coho,2023,3000,\nC,coho,2023,900,\n"}
    finished = run(CARRY_OVER % "", **tables)
    assert value(finished, "b.coho.adults.escapement") == pytest.approx(40)
    assert "smolts of 2024 at B" in finished.results["x.b.coho.total.escapement"]["reason"]


def test_a_weir_that_caught_nothing(run):
    finished = run("coho_escapement", weir_adults=ADULTS + "A,coho,male,,,passed,0\n")
    assert value(finished, "a.coho.total.escapement") == 0
    assert finished.results["x.a.coho.total.natural_share"]["reason"] == "there were no fish"


SMOLTS = "site,species,date,count\nA,coho,2024-05-01,300\nA,coho,2024-05-20,100\n"
CURVE = "site,species,date,passed\nA,coho,2019-03-31,0\nA,coho,2019-07-09,1\n"
CHUM = "site,species,date,sex,disposition,count\n"
CHUM += "A,chum,2024-10-14,m,passed,3\nA,chum,2024-10-15,f,died,4\n"


@pytest.mark.parametrize(
    ("entry", "tables", "message"),
    [
        (
            "coho_escapement",
            {
                "weir_adults": ADULTS + "A,coho,m,,,passed,3\n",
                "adult_resample": RESAMPLE + "A,coho,m,intact,yes,4\n",
            },
            "adult_resample.csv, row 2, column count: Recaptures of males add to 4",
        ),
        (
            "coho_escapement",
            {
                "weir_adults": ADULTS + "A,coho,m,,,passed,3\n",
                "scale_origin": "site,species,sex,origin,count\nA,coho,m,wild,4\n",
            },
            "scale_origin.csv, row 2, column count: There are more scales",
        ),
        (
            "coho_escapement",
            {"weir_adults": ADULTS + "A,coho,m,,,passed,\n"},
            "row 2, column count",
        ),
        (
            CARRY_OVER % "",
            {"weir_adults": ADULTS + "B,coho,m,,,passed,1\n"},
            "(?s)no coho at 'A'.*two estimates",
        ),
        ("weir_smolts", {"weir_catch": SMOLTS, "timing_curve": CURVE}, "needs the days fished"),
        (
            "weir_smolts",
            {
                "weir_catch": SMOLTS,
                "timing_curve": CURVE,
                "weir_operation": "site,start,end\nA,2024-04-01,2024-05-10\n",
            },
            "weir_catch.csv, row 3, column date",
        ),
        (
            "weir_smolts",
            {"weir_catch": SMOLTS + "A,coho,2023-05-02,50\n"},
            "weir_catch.csv, row 4, column date: 2023-05-02 is not in the same season",
        ),
        (
            "coho_escapement",
            {"weir_adults": (CHUM + "A,chum,2023-12-30,f,passed,4\n").replace("chum", "coho")},
            "weir_adults.csv, row 4, column date",
        ),
        ("weir_runs, runs: {fall: 2024-10-15}", {"weir_adults": CHUM}, "row 2, column stock"),
        (
            "weir_runs, runs: {summer: 2023-08-01, fall: 2023-10-15}",
            {"weir_adults": CHUM},
            "the season is 2024",
        ),
    ],
)
def test_bad_input_is_refused_with_its_place(run, entry, tables, message):
    with pytest.raises(InputError, match=message):
        run(entry, **tables)


def test_timing_model_fills_the_ends_and_an_outage(run):
    # The model year passes 1% a day from April 1; 30 and 10 days are fished.
    periods = "site,start,end\nA,2024-04-11,2024-05-10\nA,2024-05-16,2024-05-25\n"
    finished = run("weir_smolts", weir_catch=SMOLTS, timing_curve=CURVE, weir_operation=periods)
    missed = [
        value(finished, f"a.coho.{p}.missed_migrants") for p in ("before", "outages", "after")
    ]
    assert missed == pytest.approx([100, 50, 450])
    assert value(finished, "a.coho.total.abundance") == pytest.approx(1000)


def test_model_year_that_crosses_new_year_is_moved_whole():
    dates = pd.to_datetime(["2018-12-21", "2019-01-10"])
    curve = pd.DataFrame({"year": 2019, "date": dates, "passed": [0, 1]})
    fished = pd.date_range("2024-01-01", "2024-02-01")
    assert timing_shares(curve, fished, np.ones(32)).loc[2019, "fished"] == pytest.approx(0.5)


def test_without_a_timing_model_the_count_is_a_minimum(run):
    few_years = "site,species,year,mean_mm,smolts\nA,coho,2022,100,500\nA,coho,2023,99,600\n"
    finished = run("weir_smolts", weir_catch=SMOLTS, length_history=few_years)
    assert "minimum" in finished.results["x.a.coho.total.abundance"]["flags"][0]
    assert "at least 3 observations" in warnings_of(finished)


def test_a_run_begins_on_its_first_day(run):
    finished = run("weir_runs, runs: {fall: 2024-10-15, summer: 2024-08-01}", weir_adults=CHUM)
    assert [value(finished, f"a.chum.{name}.return") for name in ("summer", "fall")] == [3, 4]
    assert value(run("weir_runs", weir_adults=CHUM), "a.chum.total.escapement") == 3


def test_last_years_jack_count_is_not_taken_for_this_years_adults(run):
    groups = (
        "site,species,brood_year,release_year,tagged,returned_jacks\nA,coho,2021,2023,10000,3\n"
    )
    finished = run("coho_escapement", **carry_over_tables() | {"tag_groups": groups})
    assert value(finished, "a.coho.adults.survival_to_return") == pytest.approx(0.01)
