"""Logs with one time for each check, and trials that follow from the catch."""

from datetime import datetime

import numpy as np
import pytest


def log(*days):
    return "site,date,fished\n" + "".join(f"A,2024-03-{day}\n" for day in days)


def periods(data):
    checks = data.table("trap_checks")
    return [(row.start.day, row.end.day, row.fished) for row in checks.itertuples()]


def test_a_period_starts_at_the_previous_check(records):
    data = records({"trap_checks.csv": log("04,no", "02,yes", "03,yes")})
    assert periods(data) == [(3, 4, False), (1, 2, True), (2, 3, True)]


def test_a_gap_in_a_log_is_an_outage_unless_the_trap_is_said_to_fish_that_long(records):
    files = {"trap_checks.csv": log("02,y", "03,y", "04,y", "07,y")}
    data = records(files)
    assert periods(data)[-1] == (6, 7, True)
    assert any("longest_period_hours" in each.message for each in data.warnings)
    assert periods(records(files, longest_period_hours=80))[-1] == (4, 7, True)
    thrice_a_week = log("04,y", "06,y", "08,y", "11,y", "13,y")
    assert periods(records({"trap_checks.csv": thrice_a_week}))[3] == (8, 11, True)


def test_a_check_logged_twice_is_one(records):
    data = records({"trap_checks.csv": log("02 09:00,y", "03 09:00,y", "03 09:02,y", "04 09:00,y")})
    assert periods(data) == [(1, 2, True), (2, 3, True), (3, 4, True)]


def test_a_blank_among_the_starts_is_refused(refusal):
    checks = "site,start,end\nA,2024-03-01,2024-03-02\nA,,2024-03-03\n"
    (problem,) = refusal("trap_checks", {"trap_checks.csv": checks})
    assert (problem.row, problem.column) == (3, "start")


@pytest.mark.parametrize(
    ("stamped", "placed"), [("02 09:10", (2, 9)), ("02 21:00", (2, 21)), ("03 12:30", (3, 9))]
)
def test_fish_belong_to_the_check_at_which_they_were_worked_up(records, stamped, placed):
    catch = f"site,time,species,count\nA,2024-03-{stamped},coho,5"
    data = records({"trap_checks.csv": log("02 09:00,y", "03 09:00,y"), "catch.csv": catch})
    assert data.table("catch")["time"][0] == datetime(2024, 3, *placed)


def trials(data):
    table = data.table("trials")
    return [(row.released.day, row.marks, row.recaptures) for row in table.itertuples()]


def test_daily_recaptures_count_for_the_latest_earlier_marks(records, refusal):
    def sheet(*days):
        rows = "".join(f"A,coho,100,2024-03-{day}\n" for day in days)
        return {"catch.csv": "site,species,count,date,marks,recaptures\n" + rows}

    days = ("01,50,0", "02,2,10", "03,0,5", "04,30,0", "05,0,6")
    assert trials(records(sheet(*days))) == [(1, 50, 13), (2, 2, 2), (4, 30, 6)]
    (problem,) = refusal("trials", sheet("01,50,3"))
    assert problem.row == 2 and "marked on earlier days" in problem.message


def test_each_tagged_fish_counts_once_for_its_own_release(records):
    random = np.random.default_rng(1)
    day, delay = random.integers(1, 8, 200), random.integers(-3, 4, 200)
    rows = [f"A,coho,1,2024-03-{d:02},yes,no,T{n + 1}" for n, d in enumerate(day)]
    again = [
        f"A,coho,1,2024-03-{day[n] + delay[n]:02},no,yes,T{n + 1}"
        for n in np.flatnonzero(delay > 0)
    ]
    rows += [*again, *again[:5], "A,coho,1,2024-03-05,no,yes,ELSEWHERE1"]
    random.shuffle(rows)
    data = records(
        {"catch.csv": "\n".join(["site,species,count,date,marks,recaptured,tag_code", *rows])}
    )
    expected = [(d, (day == d).sum(), ((day == d) & (delay > 0)).sum()) for d in range(1, 8)]
    assert trials(data) == expected
    assert data.table("catch")["count"].sum() == 200


def test_a_trials_table_is_used_before_marks_in_the_catch(records):
    files = {
        "catch.csv": "site,species,count,date,marks,recaptures\nA,coho,9,2024-03-01,5,0",
        "trials.csv": "site,species,released,marks,recaptures\nA,coho,2024-03-02,7,1",
    }
    assert trials(records(files)) == [(2, 7, 1)]


PTAGIS = """\
Tag Code,Event Type Name,Event Site Code Value,Event Date Time Value,Mark Species Name,\
Event Rear Type Name,Event Conditional Comments Code
3DD.01,Mark,ALDTRP,3/14/2024 9:10:00 AM,Chinook,Wild Fish or Natural Production,
3DD.02,Mark,ALDTRP,3/14/2024 9:11:00 AM,Chinook,Wild Fish or Natural Production,
3DD.03,Mark,ALDTRP,3/14/2024 9:12:00 AM,Chinook,Wild Fish or Natural Production,M
3DD.01,Recapture,ALDTRP,3/15/2024 8:00:00 AM,Chinook,Wild Fish or Natural Production,RE
3DD.02,Observation,DAM,4/15/2024 8:00:00 AM,Chinook,Wild Fish or Natural Production,
3DD.04,Mark,ALDTRP,3/17/2024 9:00:00 AM,Chinook,Hatchery Reared,
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_ptagis_export_as_it_is(records, encoding):
    data = records({"history.csv": PTAGIS.encode(encoding)}, source={"format": "ptagis"})
    assert trials(data) == [(14, 2, 1), (17, 1, 0)]
    assert periods(data) == [(13, 14, True), (14, 15, True), (16, 17, True)]
    catch = data.table("catch")
    assert list(catch["origin"]) == ["natural"] * 3 + ["hatchery"]
    assert (catch["tagged"].sum(), catch["mortalities"].sum()) == (4, 1)


def test_a_program_s_own_log_replaces_the_days_with_tags(records):
    own = log(*(f"{day},y" for day in range(14, 18))).replace("A,", "ALDTRP,")
    data = records({"history.csv": PTAGIS, "trap_checks.csv": own}, source={"format": "ptagis"})
    assert len(periods(data)) == 4 and len(data.table("catch")) == 4


def test_a_file_of_tag_events_joined_to_itself(records):
    events = "tag,event,date,n\n1,Mark,2024-03-02,1\n2,Mark,2024-03-02,1\n1,Again,2024-03-03,1"
    mapping = {
        "file": "data/tags.csv",
        "keep": {"event": "Mark"},
        "join": {"file": "data/tags.csv", "by": "tag", "sum": "n"},
        "columns": {"released": "date", "recaptures": "n"},
        "constants": {"site": "A", "species": "coho", "marks": 1},
    }
    assert trials(records({"tags.csv": events}, tables={"trials": mapping})) == [(2, 2, 1)]


def test_an_unreadable_reading_stops_nothing(records):
    data = records({"trap_checks.csv": "site,start,end,turbidity\nA,2024-03-01,2024-03-02,muddy"})
    assert data.table("trap_checks")["turbidity"].isna().all()
    assert [each.column for each in data.warnings] == ["turbidity"]
