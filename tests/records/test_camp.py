import csv
from datetime import datetime

import pytest

from reportkit.records.schema import table_specs

VISITS = """\
trapVisitID,visitTime,visitTime2,siteName,subSiteName,visitType,fishProcessed,includeCatch,halfCone
1,2024-03-01T08:00:00Z,NA,Mill RST,8.3,Start trap & begin trapping,N/A; not a sampling visit,Yes,No
2,2024-03-02T08:00:00Z,2024-03-02T10:00:00Z,Mill RST,8.3,Unplanned restart,Processed fish,Yes,No
3,2024-03-02T16:00:00Z,NA,Mill RST,8.3,Drive by,N/A; not a sampling visit,Yes,No
4,2024-03-03T08:00:00Z,NA,Mill RST,8.3,Continue trapping,Processed fish,Yes,Yes
5,2024-03-04T08:00:00Z,NA,Mill RST,8.3,End trapping,Processed fish,No,No
6,2024-03-08T08:00:00Z,NA,Mill RST,8.3,Start trap & begin trapping,N/A; not a sampling visit,Yes,No
7,2024-03-09T08:00:00Z,NA,Mill RST,8.3,End trapping,No fish were caught,Yes,No
"""
CATCH = """catchRawID,trapVisitID,commonName,releaseID,run,fishOrigin,lifeStage,forkLength,n
10,1,Chinook salmon,0,NA,Natural,Not recorded,NA,0
11,2,Chinook salmon,0,Fall,Natural,Parr,50,1
12,4,Chinook salmon,255,Spring,Hatchery,Not recorded,NA,20
13,5,Chinook salmon,0,Fall,Natural,Parr,NA,300
14,2,Chinook salmon,0,Fall,Natural,Parr,NA,4
15,2,Chinook salmon,601,Fall,Natural,Parr,NA,5
"""
RELEASES = """releaseID,releaseTime,commonName,nReleased,testDays,IncludeInAnalysis
601,2024-03-01T18:00:00Z,Chinook salmon,500,3,Yes
602,2024-03-02T18:00:00Z,Chinook salmon,400,3,No
603,2024-03-08T18:00:00Z,Chinook salmon,300,3,Yes
"""
RECAPTURES = """catchRawID,trapVisitID,releaseID,n
14,2,601,4
14,2,601,4
20,4,601,2
21,7,601,1
22,4,999,8
23,4,602,3
"""
TABLES = {"TrapVisit": VISITS, "CatchRaw": CATCH, "Release": RELEASES, "Recapture": RECAPTURES}
FILES = {f"mill_trap_{name}.csv": text for name, text in TABLES.items()}
BOOK = {"camp.xlsx": {name: list(csv.reader(text.splitlines())) for name, text in TABLES.items()}}
CAMP = {"format": "camp", "folder": "data"}
SHEETS = {f"{name}.xlsx": {"Query1": rows} for name, rows in BOOK["camp.xlsx"].items()}


@pytest.fixture(params=[FILES, BOOK, SHEETS], ids=["csv", "workbook", "workbooks"])
def export(request, records):
    return records(request.param, source=CAMP)


def test_visits_become_periods(export):
    assert export.table("trap_checks")[["start", "end", "fished", "effort"]].values.tolist() == [
        [datetime(2024, 3, 1, 8), datetime(2024, 3, 2, 8), True, 1],
        [datetime(2024, 3, 2, 10), datetime(2024, 3, 3, 8), True, 0.5],
        [datetime(2024, 3, 3, 8), datetime(2024, 3, 4, 8), False, 1],
        [datetime(2024, 3, 8, 8), datetime(2024, 3, 9, 8), True, 1],
    ]


def test_catch_is_maiden_fish_of_included_visits(export):
    catch = export.table("catch")
    assert list(catch)[:-2] == [column.name for column in table_specs()["catch"].columns]
    assert catch[["trap", "species", "count", "origin", "life_stage"]].values.tolist() == [
        ["8.3", "chinook", 1, "natural", "parr"],
        ["8.3", "chinook", 20, "hatchery", ""],
    ]
    assert sorted(row for e in export.exclusions if e.table == "catch" for row in e.rows) == [
        2,
        5,
        6,
        7,
    ]


def test_trials_count_their_own_recaptures_once_and_in_time(export):
    assert export.table("trials")[["site", "trial", "marks", "recaptures"]].values.tolist() == [
        ["Mill RST", "601", 500, 6],
        ["Mill RST", "603", 300, 0],
    ]
    assert any("Release 999 is unknown" in warning.message for warning in export.warnings)
    assert all(problem.warning and problem.row for problem in export.review())


def test_with_two_sites_a_release_belongs_where_it_was_recaptured(records, refusal):
    visit = "8,2024-03-01T08:00:00Z,NA,Elk RST,1,Start trap & begin trapping,NA,Yes,No\n"
    files = FILES | {"mill_trap_TrapVisit.csv": VISITS + visit}
    (problem,) = refusal("trials", files, source=CAMP)
    assert problem.row == 4 and "which site" in problem.message
    tables = {"trials": {"exclude": [{"where": {"releaseID": 603}, "reason": "Unplaced."}]}}
    assert list(records(files, source=CAMP, tables=tables).table("trials")["site"]) == ["Mill RST"]


def test_a_filter_applies_to_the_export(records):
    data = records(FILES, source=CAMP, tables={"catch": {"keep": {"run": "spring"}}})
    assert list(data.table("catch")["count"]) == [20]


def test_a_file_of_the_agency_s_own_replaces_one_table(records):
    own = {"own.csv": "site,species,released,marks,recaptures\nmill rst,chinook,2024-03-02,9,1\n"}
    data = records(FILES | own, source=CAMP, tables={"trials": {"file": "data/own.csv"}})
    assert data.table("trials")[["site", "marks"]].values.tolist() == [["Mill RST", 9]]


def test_an_incomplete_export_says_what_is_missing(refusal):
    without = {name: text for name, text in FILES.items() if "Recapture" not in name}
    without["mill_trap_CatchRaw.csv"] = CATCH.replace(",601,", ",0,")
    assert "no CAMP recapture table" in refusal("trials", without, source=CAMP)[0].message
    assert "no folder" in refusal("catch", {}, source=CAMP | {"folder": "gone"})[0].message
    extra = FILES | {
        "mill_trap_CatchRaw.csv": CATCH + "16,99,Chinook salmon,0,Fall,Natural,Parr,NA,5\n"
    }
    assert "Visit 99 is not in the visit table" in refusal("catch", extra, source=CAMP)[0].message


def test_a_season_with_no_recaptures_yet(records):
    files = FILES | {"mill_trap_Recapture.csv": RECAPTURES.splitlines()[0]}
    assert list(records(files, source=CAMP).table("trials")["recaptures"]) == [0, 0]


def changed(**tables):
    return FILES | {f"mill_trap_{name}.csv": text for name, text in tables.items()}


def test_recaptures_may_be_among_the_catch_alone(records):
    without = {name: text for name, text in FILES.items() if "Recapture" not in name}
    assert list(records(without, source=CAMP).table("trials")["recaptures"]) == [5, 0]


def test_the_run_at_capture_stands_where_there_is_no_final_run(records):
    catch = """trapVisitID,commonName,atCaptureRun,finalRun,n
        2,Chinook salmon,Spring,Fall,1
        2,Chinook salmon,Spring,Not recorded,2
        2,Chinook salmon,Not recorded,,3"""
    runs = records(changed(CatchRaw=catch), source=CAMP).table("catch")["run"]
    assert list(runs) == ["fall", "spring", ""]


def test_existing_marks_deaths_and_picked_fish(records):
    catch = """catchRawID,trapVisitID,commonName,fishOrigin,n,markType,markPosition,mort,random
        1,2,Chinook salmon,Natural,1,No mark,,Yes,Yes
        2,2,Chinook salmon,Natural,2,Fin clip,Adipose fin,No,No
        2,2,Chinook salmon,Natural,2,Coded wire tag (CWT),Snout,No,No
        3,2,Chinook salmon,Natural,4,Elastomer,Nose,No,Yes
        4,2,Chinook salmon,Natural,8,,,No,Yes"""
    marks = "catchRawID,markType,markPosition\n4,Fin clip,Adipose fin"
    table = records(changed(CatchRaw=catch, MarkExisting=marks), source=CAMP).table("catch")
    assert table[["count", "mark", "mortalities", "random"]].values.tolist() == [
        [1, "", 1, True],
        [2, "clip+tag", 0, False],
        [8, "clip", 0, True],
    ]


@pytest.mark.parametrize(
    ("header", "used", "unused", "tables"),
    [
        ("includeAnalysis", "Yes", "No", {}),
        ("includeTestID", 1, 2, {}),
        ("releasePurpose", "Trap capture efficiency test", "Other", {}),
        ("releasePurposeID", 1, 3, {}),
        ("ok", "Yes", "No", {"release": {"columns": {"includeInAnalysis": "ok"}}}),
    ],
)
def test_releases_that_are_not_trials(records, header, used, unused, tables):
    releases = f"""releaseID,releaseTime,commonName,nReleased,{header}
        601,2024-03-01 18:00,Chinook salmon,500,{used}
        602,2024-03-02 18:00,Chinook salmon,400,{unused}"""
    data = records(changed(Release=releases), source=CAMP, tables=tables)
    assert list(data.table("trials")["marks"]) == [500]


def test_a_release_entered_twice_is_one_trial(records):
    again = "604,2024-03-01T19:30:00Z,Chinook salmon,500,7,Yes\n"
    data = records(changed(Release=RELEASES + again), source=CAMP)
    assert list(data.table("trials")["trial"]) == ["601", "603"]
    assert any("left out as a repeat" in each.message for each in data.warnings)


@pytest.mark.parametrize("time", ["07:59:57", "08:00:03"])
def test_a_visit_entered_twice_is_one_check(records, time):
    again = f"9,2024-03-09T{time}Z,NA,Mill RST,8.3,Continue trapping,Processed fish,No,No\n"
    checks = records(changed(TrapVisit=VISITS + again), source=CAMP).table("trap_checks")
    last = checks[checks["start"] >= datetime(2024, 3, 8)]
    assert last[["start", "fished"]].values.tolist() == [[datetime(2024, 3, 8, 8), True]]


def test_weeks_without_a_visit_are_not_one_fished_period(records):
    later = "9,2024-04-20T08:00:00Z,NA,Mill RST,8.3,Continue trapping,Processed fish,Yes,No\n"
    checks = records(changed(TrapVisit=VISITS + later), source=CAMP).table("trap_checks")
    assert checks["start"].iloc[-1] == datetime(2024, 4, 19, 8)


SECOND_SITE = """\
8,2024-03-01T08:00:00Z,NA,Canal,box,Start trap & begin trapping,NA,Yes,No
9,2024-03-02T09:00:00Z,NA,Canal,box,Continue trapping,Processed fish,Yes,No
10,2024-03-03T09:00:00Z,NA,Canal,box,Continue trapping,Processed fish,Yes,No
"""


def two_sites(second_release_at, seen_on):
    releases = f"""releaseID,releaseTime,commonName,nReleased,releaseSite
        601,2024-03-01 18:00,Chinook salmon,500,Bridge
        602,2024-03-02 18:00,Chinook salmon,400,{second_release_at}"""
    recaptures = f"trapVisitID,releaseID,n\n2,601,39\n9,601,9\n{seen_on},602,20"
    return changed(TrapVisit=VISITS + SECOND_SITE, Release=releases, Recapture=recaptures)


def test_one_release_tests_both_sites_that_recapture_it(records):
    def trials(files, **settings):
        table = records(files, source=CAMP, **settings).table("trials")
        return table[["site", "marks", "recaptures"]].values.tolist()

    assert trials(two_sites("Bridge", 4)) == [
        ["Mill RST", 500, 39],
        ["Canal", 500, 9],
        ["Mill RST", 400, 20],
        ["Canal", 400, 0],
    ]
    one = {"trap_checks": {"constants": {"site": "Mill"}}}
    assert trials(two_sites("Bridge", 4), tables=one) == [["Mill", 500, 48], ["Mill", 400, 20]]
    # A trap with releases of its own only happens to catch some of another's.
    assert trials(two_sites("Headgate", 10)) == [["Mill RST", 500, 39], ["Canal", 400, 20]]
