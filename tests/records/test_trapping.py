from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from reportkit.records.periods import period_of

CHECKS = """site,start,end,fished
Mill,2024-03-01 08:00,2024-03-02 08:00,
Mill,2024-03-02 08:00,2024-03-03 08:00,no
Mill,2024-03-04 06:00,2024-03-04 18:00,yes
"""
TRIAL = "Mill,coho,2024-03-01 19:00,100,{}\n"
TRIALS = "site,species,released,marks,recaptures\n"


def files(*rows, head="site,time,species,count", checks=CHECKS):
    return {"trap_checks.csv": checks, "catch.csv": "\n".join([head, *rows])}


def test_period_of_agrees_with_a_search_of_every_period():
    rng = np.random.default_rng(3)
    hours = pd.date_range("2024-03-01", periods=60, freq="h")
    periods = [
        {"site": "A", "trap": trap, "start": edges[at], "end": edges[at + 1]}
        for trap in "12"
        for edges in [hours[np.sort(rng.choice(60, 15, replace=False))]]
        for at in rng.permutation(14)[:10]
    ]
    catch = pd.DataFrame(
        {"site": "A", "trap": rng.choice(list("123"), 300), "time": rng.choice(hours, 300)}
    )
    expected = [
        next(
            (
                at
                for at, p in enumerate(periods)
                if p["trap"] == trap and p["start"] < time <= p["end"]
            ),
            -1,
        )
        for trap, time in zip(catch["trap"], catch["time"], strict=True)
    ]
    assert list(period_of(pd.DataFrame(periods), catch)) == expected


def test_overlapping_periods_are_refused_or_trimmed(records, refusal):
    data = {"trap_checks.csv": CHECKS + "Mill,2024-03-04 17:00,2024-03-05 08:00,\n" * 2}
    first = refusal("trap_checks", data)[0]
    assert first.row == 5 and "overlaps that of row 4" in first.message
    trimmed = records(data, overlapping_periods="trim")
    assert list(trimmed.table("trap_checks")["start"])[3:] == [datetime(2024, 3, 4, 18)]
    assert [each.rows for each in trimmed.exclusions] == [(6,), (5,)]


def test_two_traps_may_fish_at_once_but_catch_must_name_one(records, refusal):
    checks = "site,start,end,trap\nMill,2024-03-01,2024-03-02,8.3\nMill,2024-03-01,2024-03-02,8.4\n"
    head = "site,time,species,count,trap"
    assert (
        len(records(files("Mill,2024-03-02,coho,1,8.4", head=head, checks=checks)).table("catch"))
        == 1
    )
    for trap, words in (("", "Say which: 8.3, 8.4"), ("8.5", "no trap '8.5'")):
        data = files(f"Mill,2024-03-02,coho,1,{trap}", head=head, checks=checks)
        assert words in refusal("catch", data)[0].message


def test_a_period_that_ends_before_it_starts_is_refused(refusal):
    (problem,) = refusal(
        "trap_checks", {"trap_checks.csv": CHECKS + "Mill,2024-03-09,2024-03-08,\n"}
    )
    assert (problem.row, problem.column) == (5, "end")


@pytest.mark.parametrize("time", ["2024-03-01 08:00", "2024-03-03 08:00", "2024-03-04 05:00"])
def test_catch_when_the_trap_was_out_is_refused_or_listed(records, refusal, time):
    data = files("Mill,2024-03-02 08:00,coho,1", f"Mill,{time},coho,7")
    (problem,) = refusal("catch", data)
    assert problem.row == 3 and "trap was out" in problem.message
    lenient = records(data, catch_when_out="exclude")
    assert list(lenient.table("catch")["count"]) == [1]
    assert lenient.exclusions[0].removed["count"].sum() == 7


def test_a_date_with_no_time_is_that_day_s_check(records):
    data = records(files("Mill,2024-03-02,coho,1", "Mill,2024-03-04,coho,2"))
    assert list(period_of(data.table("trap_checks"), data.table("catch"))) == [0, 2]


def test_recaptures_in_the_catch_are_left_out(records):
    rows = ("Mill,2024-03-02 08:00,coho,5,,Wild", "Mill,2024-03-02 08:00,coho,2,Y,")
    data = records(files(*rows, head="site,time,species,count,recaptured,origin"))
    assert data.table("catch")[["count", "origin"]].values.tolist() == [[5, "natural"]]
    assert data.warnings[0].row == 3 and data.exclusions[0].rows == (3,)


def test_an_implausible_length_is_not_used_but_the_fish_is_counted(records):
    fish = ("chum,1,38", "chum,1,3839", "chum,1,0", "sucker,1,450")
    data = files(
        *(f"Mill,2024-03-02,{each}" for each in fish), head="site,time,species,count,fork_length_mm"
    )
    read = records(data)
    assert list(read.table("catch")["fork_length_mm"].fillna(-1)) == [38, -1, -1, 450]
    assert [warning.row for warning in read.warnings] == [3]
    wide = records(data, plausible_lengths={"Chum": [1, 5000]})
    assert wide.table("catch")["fork_length_mm"][1] == 3839


def test_another_year_s_period_is_refused_unless_the_season_is_stated(records, refusal):
    data = files(
        "Mill,2024-03-02,coho,1",
        "Mill,2023-03-02,coho,9",
        checks=CHECKS + "Mill,2023-03-01,2023-03-02,\n",
    )
    (problem,) = refusal("trap_checks", data)
    assert problem.row == 5 and "outside the season" in problem.message
    stated = records(data, season_start="2024-01-01")
    assert list(stated.table("catch")["count"]) == [1]
    assert [(each.table, each.rows) for each in stated.exclusions] == [
        ("catch", (3,)),
        ("trap_checks", (5,)),
    ]


def test_a_season_may_cross_new_year_and_a_change_of_clocks(records):
    checks = (
        "site,start,end\nA,2023-11-04 08:00,2023-11-05 01:30\nA,2023-12-31 08:00,2024-01-01 08:00\n"
    )
    data = records({"trap_checks.csv": checks + "A,2024-03-09 02:30,2024-03-10 02:30\n"})
    table = data.table("trap_checks")
    assert list((table["end"] - table["start"]) / pd.Timedelta(hours=1)) == [17.5, 24, 24]
    assert data.warnings == []


def test_more_recaptures_than_marks_and_duplicate_trials_are_refused(refusal):
    (problem,) = refusal("trials", {"trials.csv": TRIALS + TRIAL.format(101)})
    assert (problem.row, problem.column) == (2, "recaptures")
    (problem,) = refusal("trials", {"trials.csv": TRIALS + TRIAL.format(5) * 2})
    assert problem.row == 3 and "duplicate of row 2" in problem.message


def test_doubtful_trials_are_kept_with_a_warning(records):
    rows = TRIAL.format(5) + TRIAL.format(0) + TRIAL.format(5).replace("2024", "2023")
    data = records({"trap_checks.csv": CHECKS, "trials.csv": TRIALS + rows})
    assert len(data.table("trials")) == 3
    assert sorted(warning.row for warning in data.warnings) == [3, 4]
