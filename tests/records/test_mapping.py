from datetime import datetime

import pytest
from pydantic import ValidationError

from reportkit.records.schema import FILE, ROW, Column, TableSpec
from reportkit.records.sources import DataSettings

FISH = """Day,Hour,Spp,N,FL cm,Infill,Crew
2024-03-14,830,CHN,2,3.8,FALSE,a
2024-03-14,830,COH,1,-999,FALSE,a
2024-03-15,915,CHN,0,-999,TRUE,b
2024-03-16,900,CHN,40,4.1,FALSE,c
"""
CATCH = {
    "file": "data\\fish.csv",
    "columns": {"time": ["day", "hour"], "species": "spp", "count": "n", "fork_length_mm": "FL cm"},
    "constants": {"site": "03"},
    "values": {"species": {"chn": "chinook", "*": "other"}},
    "scale": {"fork_length_mm": 10},
    "missing": -999,
}
RELEASES = "id,released,marks\nA,2024-03-01,100\nB,2024-03-08,200\nC,2024-03-15,NA\n"
RECAPTURES = "id,n\nA,3\nA,4\nZ,9\nC,NA\n"
TRIALS = {
    "file": "data/out.csv",
    "join": {"file": "data/back.csv", "by": "id", "sum": "n"},
    "columns": {"recaptures": "n"},
    "constants": {"site": "Mill", "species": "coho"},
    "exclude": [{"where": {"id": "C"}, "reason": "Not released."}],
}


def test_columns_values_constants_and_units(records):
    catch = records({"fish.csv": FISH}, tables={"catch": CATCH}).table("catch")
    columns = ["site", "time", "species", "count", "fork_length_mm"]
    assert catch[columns].fillna({"fork_length_mm": -1}).values.tolist()[:2] == [
        ["03", datetime(2024, 3, 14, 8, 30), "chinook", 2, 38],
        ["03", datetime(2024, 3, 14, 8, 30), "other", 1, -1],
    ]


def test_every_row_is_read_or_listed(records):
    mapping = CATCH | {
        "exclude": [{"where": {"infill": "yes"}, "reason": "Infill."}],
        "keep": {"species": "CHN"},
        "corrections": [{"where": {"crew": "c"}, "set": {"n": 4}, "reason": "See sheet 12."}],
    }
    data = records({"fish.csv": FISH}, tables={"catch": mapping})
    assert data.table("catch")[["count", ROW]].values.tolist() == [[2, 2], [4, 5]]
    assert [(each.rows, each.reason) for each in data.exclusions] == [
        ((5,), "Corrected n to 4: See sheet 12."),
        ((4,), "Infill."),
        ((3,), "Only rows whose species is CHN are used; these have COH."),
    ]


def test_a_filter_that_matches_nothing_or_drops_a_misspelling_warns(records):
    mapping = CATCH | {"keep": {"crew": "Alpha"}}
    data = records({"fish.csv": FISH.replace(",a\n", ",Alpah\n")}, tables={"catch": mapping})
    assert data.table("catch").empty
    assert ["No row has" in w.message or "Is it 'Alpha'" in w.message for w in data.warnings] == [
        True
    ] * 2


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"file": "data/fsh.csv"}, "Did you mean 'fish.csv'"),
        ({"columns": CATCH["columns"] | {"species": "Sppp"}}, "Did you mean 'Spp'"),
        ({"constants": {"sites": "a"}}, "Did you mean 'site'"),
        ({"keep": {"Crow": "a"}}, "Did you mean 'Crew'"),
        ({"sheet": "March"}, "no sheet 'March'"),
        ({"constants": {"site": "a", "count": "1"}}, "one header, or one constant"),
    ],
)
def test_a_wrong_mapping_says_what_is_there(refusal, change, words):
    assert (
        words in refusal("catch", {"fish.csv": FISH}, tables={"catch": CATCH | change})[0].message
    )


def test_a_fault_is_named_by_the_file_s_own_header(refusal):
    files = {"out.csv": RELEASES, "back.csv": RECAPTURES + "A,400\n"}
    (problem,) = refusal("trials", files, tables={"trials": TRIALS})
    assert (problem.file, problem.row, problem.column) == ("data/out.csv", 2, "n")


def test_a_mapping_can_tell_headers_apart_by_case(records):
    tables = {"flow": {"columns": {"date": "D", "flow": "d"}}}
    assert records({"flow.csv": "D,d\n2024-01-01,7\n"}, tables=tables).table("flow")["flow"][0] == 7


def test_a_pattern_stacks_files_and_all_are_reported_as_inputs(records):
    data = records(
        {"a1.csv": FISH, "a2.csv": FISH}, tables={"catch": CATCH | {"file": "data/a*.csv"}}
    )
    assert data.table("catch")[FILE].value_counts().to_dict() == {
        "data/a1.csv": 4,
        "data/a2.csv": 4,
    }
    assert [path.name for path in data.files()] == ["a1.csv", "a2.csv"]


def test_a_file_outside_the_report_is_an_input(records, tmp_path):
    (tmp_path / "fish.csv").write_text(FISH, encoding="utf-8")
    data = records({}, tables={"catch": CATCH | {"file": str(tmp_path / "fish.csv")}})
    assert data.files() == [tmp_path / "fish.csv"]
    assert set(data.table("catch")[FILE]) == {"fish.csv"}


def test_recaptures_are_summed_by_release_and_unknown_releases_listed(records):
    data = records({"out.csv": RELEASES, "back.csv": RECAPTURES}, tables={"trials": TRIALS})
    assert list(data.table("trials")["recaptures"]) == [7, 0]
    assert [(w.file, w.row) for w in data.warnings] == [("data/back.csv", 4)]
    assert sorted(row for e in data.exclusions if "back" in e.file for row in e.rows) == [4, 5]


def test_a_release_listed_twice_cannot_take_its_recaptures_twice(refusal):
    files = {"out.csv": RELEASES + "A,2024-03-02,90\n", "back.csv": RECAPTURES}
    assert "counted twice" in refusal("trials", files, tables={"trials": TRIALS})[0].message


def test_a_column_is_looked_up_in_another_sheet(records):
    book = {
        "fish": [["id", "flow"], [2, 20], [1, 10]],
        "days": [["id", "date"], [1, "45292"], [2, "45293"]],
    }
    mapping = {"file": "data/lab.xlsx", "sheet": "fish", "join": {"sheet": "days", "by": "id"}}
    flow = records({"lab.xlsx": book}, tables={"flow": mapping}).table("flow")
    assert dict(zip(flow["date"].dt.day, flow["flow"], strict=True)) == {1: 10, 2: 20}


def test_a_column_for_each_species_becomes_rows(records):
    wide = {"names": "species", "values": "count", "keep": ["site", "time"], "skip": ""}
    files = {"catch.csv": "site,time,Coho,Chum\nA,2024-03-01,1,\nA,2024-03-02,0,7\n"}
    catch = records(files, tables={"catch": {"unpivot": wide}}).table("catch")
    assert catch[["species", "count", ROW]].values.tolist() == [
        ["coho", 1, 2],
        ["coho", 0, 3],
        ["chum", 7, 3],
    ]


def test_week_numbers_stay_in_order_across_new_year(records):
    spec = TableSpec("own", "", (Column("start", "date"), Column("end", "date")))
    tables = {"own": {"weeks": {"column": "wk", "numbering": "julian"}}}
    data = records({"own.csv": "wk\n52\n53\n1\n"}, tables=tables, season_start="2023-10-01")
    assert data.table("own", spec)[["start", "end"]].astype(str).values.tolist() == [
        ["2023-12-24", "2023-12-30"],
        ["2023-12-31", "2023-12-31"],
        ["2024-01-01", "2024-01-07"],
    ]


@pytest.mark.parametrize(
    "settings",
    [
        {"encoding": "klingon"},
        {"encoding": "hex"},
        {"time_zone": "Pacific"},
        {"time_zone": "../x"},
        {"season_start": "2024-02-01", "season_end": "2024-01-01"},
        {"plausible_lengths": {"coho": [9, 1]}},
    ],
)
def test_impossible_settings_are_refused(settings):
    with pytest.raises(ValidationError):
        DataSettings(**settings)
