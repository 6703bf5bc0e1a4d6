import random
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from reportkit.problems import InputError
from reportkit.records import grid, textfile, workbook
from reportkit.records.schema import FILE, ROW, Column, TableSpec

HEAD = "site,time,species,count\n"
FISH = "Mill,2024-03-14 08:00,coho,{}\n"
CELLS = [HEAD.strip().split(","), ["Mill", datetime(2024, 3, 14, 8), "coho", 5]]


def catch(*counts):
    return HEAD + "".join(map(FISH.format, counts))


def test_names_and_codes_stay_text(records):
    spec = TableSpec("tags", "", (Column("site", "name"), Column("code", "text")))
    rows = [["03", "063469"], ["8.3", "NA"], ["NO", "1E5"], ["ʔəɬ", "=1+1"]]
    content = "site,code\n" + "\n".join(map(",".join, rows))
    assert records({"tags.csv": content}).table("tags", spec).iloc[:, :2].values.tolist() == rows


def test_a_workbook_s_numbers_are_names_as_shown(records):
    rows = [CELLS[0], [8.3, *CELLS[1][1:]], [3, *CELLS[1][1:]]]
    assert list(records({"a.xlsx": {"Catch": rows}}).table("catch")["site"]) == ["8.3", "3"]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("", "not zero"),
        ("NA", "not zero"),
        ("-3", "below 0"),
        ("2.5", "whole"),
        ("about 5", "number"),
        ("#DIV/0!", "spreadsheet error"),
        ("1e30", "too large"),
        ("total 45", "number"),
    ],
)
def test_a_bad_count_is_refused_with_file_row_and_column(refusal, cell, words):
    (problem,) = refusal("catch", {"catch.csv": "Title\n\n" + catch(0, cell)})
    assert (problem.file, problem.row, problem.column) == ("data/catch.csv", 5, "count")
    assert words in problem.message


def test_blank_and_na_are_missing_but_zero_is_zero(records):
    content = "date,flow\n2024-01-01,\n2024-01-02,NA\n2024-01-03,0\n"
    assert list(records({"flow.csv": content}).table("flow")["flow"].fillna(-1)) == [-1, -1, 0]


def test_all_columns_are_reported_at_once_and_long_lists_are_cut(refusal):
    problems = refusal("catch", {"catch.csv": catch(*"x" * 50) + "Mill,soon,coho,1\n"})
    assert [problem.column for problem in problems] == ["time"] + ["count"] * 9
    assert "42 more rows" in problems[-1].message


def test_a_missing_column_offers_the_nearest(refusal):
    (problem,) = refusal("catch", {"catch.csv": catch(1).replace("count", "cuont")})
    assert "no column 'count'. Did you mean 'cuont'?" in problem.message


@pytest.mark.parametrize("header", ["fork_lenght_mm", "Fork length (cm)"])
def test_an_optional_column_that_is_nearly_right_is_not_ignored_silently(records, header):
    data = records({"catch.csv": catch("1,38").replace("count", f"count,{header}")})
    assert data.table("catch")["fork_length_mm"].isna().all()
    assert [warning.column for warning in data.warnings] == [header]


def test_two_columns_of_one_name_are_refused(refusal):
    (problem,) = refusal("catch", {"catch.csv": catch("1,2").replace("count", "count,Count")})
    assert "Two columns" in problem.message


def test_an_unquoted_thousands_comma_is_not_read_as_two_cells(refusal):
    (problem,) = refusal("catch", {"catch.csv": catch(5, "1,234")})
    assert problem.row == 3 and "more cells than the header" in problem.message


def test_a_stray_quote_cannot_swallow_rows_but_a_note_may_have_lines(records, refusal):
    head = HEAD.replace("count", "count,note")
    rows = [FISH.format(cells) for cells in ('1,"big', "2,", "3,")]
    (problem,) = refusal("catch", {"catch.csv": head + "".join(rows)})
    assert problem.row == 2 and "quotation mark" in problem.message
    note = FISH.format('1,"wet\nwind, rain, hail, snow, sleet"') + FISH.format("2,")
    assert list(records({"catch.csv": head + note}).table("catch")[ROW]) == [2, 3]


def test_totals_remarks_and_repeated_headers_are_left_out_and_listed(records):
    content = (
        "sep=,\n"
        + HEAD
        + ",yyyy-mm-dd,,(fish)\n"
        + FISH.format(2)
        + "Mill,March total,coho,2\n"
        + HEAD
        + FISH.format(3)
        + ",,,5\nChecked against the field sheets\n"
    )
    data = records({"catch.csv": content})
    assert list(data.table("catch")["count"]) == [2, 3]
    assert {each.reason[:8]: each.rows for each in data.exclusions} == {
        "A total ": (5, 8),
        "The head": (6,),
        "A remark": (9,),
    }


def test_total_may_be_a_value(records):
    spec = TableSpec("own", "", (Column("group", "word"), Column("n", "count")))
    assert len(records({"own.csv": "group,n\nfry,1\ntotal,9\nparr,2\n"}).table("own", spec)) == 3


def test_an_ambiguous_date_names_the_setting_that_settles_it(records, refusal):
    files = {"flow.csv": "date,flow\n03/04/2024,1\n03/05/2024,2\n"}
    (problem,) = refusal("flow", files)
    assert "4 March 2024" in problem.message and "date_order" in problem.message
    assert list(records(files, date_order="day-first").table("flow")["date"].dt.month) == [4, 5]


def test_date_and_time_columns_are_joined_without_a_mapping(records):
    rows = [
        ["Site", "Date", "Time", "Species", "Count"],
        ["A", date(2024, 3, 4), time(8, 30), "coho", 1],
    ]
    assert records({"catch.xlsx": {"S": rows}}).table("catch")["time"][0] == datetime(
        2024, 3, 4, 8, 30
    )


@pytest.mark.parametrize(
    ("site", "encoding"), [("Река", "cp1251"), ("Łódź", "cp1250"), ("Rivière Ésope", "mac-roman")]
)
def test_another_code_page_is_refused_until_it_is_named(records, refusal, site, encoding):
    files = {"catch.csv": catch(1).replace("Mill", site).encode(encoding)}
    assert "encoding" in refusal("catch", files)[0].message
    assert records(files, encoding=encoding).table("catch")["site"][0] == site


def test_western_windows_text_is_read_and_the_assumption_stated(records):
    data = records({"catch.csv": catch(1).replace("Mill", "Peña’s Côte").encode("cp1252")})
    assert data.table("catch")["site"][0] == "Peña’s Côte"
    assert "cp1252" in data.warnings[0].message


@pytest.mark.parametrize(("cell", "words"), [("#REF!", "#REF!"), ("=1+1", "no saved result")])
def test_a_broken_formula_is_not_a_blank(refusal, cell, words):
    rows = [[], ["", "date", "flow"], ["", date(2024, 1, 1), cell]]
    (problem,) = refusal("flow", {"book.xlsx": {"flow": rows}})
    assert (problem.file, problem.row) == ("data/book.xlsx, sheet flow", 3)
    assert words in problem.message


def test_a_merged_name_belongs_to_each_row_but_a_merged_count_does_not(records):
    data = records({"catch.xlsx": {"catch": [*CELLS, CELLS[1]]}})
    path = data.folder / "data" / "catch.xlsx"
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("D2:D3")
    book.save(path)
    with pytest.raises(InputError) as caught:
        data.table("catch")
    assert [(each.row, each.column) for each in caught.value.problems] == [(3, "count")]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("catch.xlsx", b"PK\x03\x04 cut short"),
        ("catch.xlsx", b""),
        ("catch.csv", bytes(range(256))),
    ],
)
def test_a_damaged_file_is_named(refusal, name, content):
    assert refusal("catch", {name: content})[0].file == f"data/{name}"


def test_a_table_without_rows_is_absent_and_does_not_clash(records):
    book = {"Read me": [["Fill in"]], "catch": CELLS[:1], "trials": [["site", "marks"]]}
    data = records({"book.xlsx": book, "catch.csv": catch(1), "flow.csv": "", "~$book.xlsx": "x"})
    assert data.names() == ["catch"]
    assert data.table("catch")[FILE][0] == "data/catch.csv"
    assert data.review() == []


def test_a_table_in_two_places_is_refused(refusal):
    (problem,) = refusal("catch", {"catch.csv": catch(1), "book.xlsx": {"Catch": CELLS}})
    assert "catch.csv" in str(problem) and "book.xlsx" in str(problem)


def test_a_repeated_key_names_both_rows(refusal):
    (problem,) = refusal("flow", {"flow.csv": "date,flow\n2024-01-01,1\n1 Jan 2024,2\n"})
    assert problem.row == 3 and "row 2 has the same date" in problem.message


def test_changing_a_table_does_not_change_the_next_reader_s(records):
    data = records({"catch.csv": catch(1)})
    first = data.table("catch")
    first.loc[0, "count"] = 9
    assert data.table("catch")["count"][0] == 1


def test_reading_one_table_leaves_a_long_one_unread(records, monkeypatch):
    data = records({"catch.csv": catch(*[1] * 20_000), "flow.csv": "date,flow\n2024-01-01,1\n"})
    opened, cells = [], textfile._cells
    monkeypatch.setattr(textfile, "_cells", lambda *given: opened.append(given[2]) or cells(*given))
    data.names()
    data.table("flow")
    assert opened == ["data/flow.csv"]


def test_the_fast_way_to_read_a_long_file_gives_the_same_cells(tmp_path, monkeypatch):
    rng = random.Random(5)
    pieces = ["a", "é", "1", " ", ",", ",", '"', '"x,y"', "NA", "#", "\n", "\n", "\n\n", "\t"]
    path = tmp_path / "long.csv"

    def read(threshold):
        monkeypatch.setattr(textfile, "_LONG_BYTES", threshold)
        try:
            return textfile.read_text(path, "long.csv", None).cells.tolist()
        except InputError as error:
            return str(error)

    monkeypatch.setattr(textfile, "_CHUNK", 4)
    for _ in range(300):
        content = rng.choice(["", "\ufeff", "\n", "Title\n"]) + "a,b,c\n" * 3
        content += "".join(rng.choices(pieces, k=12))
        path.write_text(content, encoding="utf-8", newline=rng.choice(["\n", "\r\n", "\r"]))
        assert read(0) == read(10**9), content


@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%SZ", "%m/%d/%Y %I:%M %p", "%d.%m.%Y,%H%M"])
def test_thousands_of_distinct_times_read_like_a_few(records, refusal, form):
    times = [datetime(2024, 3, 1) + timedelta(minutes=7 * step) for step in range(5_100)]
    head = HEAD.replace("time", "date,time") if "," in form else HEAD
    content = head + "".join(f"Mill,{each:{form}},coho,1\n" for each in times)
    assert list(records({"catch.csv": content}).table("catch")["time"]) == times
    late = f"Mill,{times[0]:{form.replace('%M', '61')}},coho,1\n"
    assert [each.row for each in refusal("catch", {"catch.csv": content + late})] == [5_102]


def test_usgs_rdb_is_read_under_any_name(records):
    content = (
        "# U.S. Geological Survey, provisional\n#\n"
        "agency_cd\tsite_no\tdatetime\t1_00010_00003\t2_00060_00003\t2_00060_00003_cd\n"
        "5s\t15s\t20d\t14n\t14n\t10s\n"
        "USGS\t01234500\t2024-01-01\t4.5\t1050\tA\nUSGS\t01234500\t2024-01-02\t0.1\tIce\tP\n"
    )
    assert list(records({"dv.txt": content}).table("flow")["flow"].fillna(-1)) == [1050, -1]


def test_too_many_rows_are_refused_before_parsing(refusal):
    (problem,) = refusal("catch", {"catch.csv": HEAD + "x\n" * (grid.MAX_ROWS + 1)})
    assert "too large" in problem.message and "2,000,000" in problem.message


def test_too_many_bytes_are_refused(refusal, monkeypatch):
    monkeypatch.setattr(textfile, "MAX_TEXT_BYTES", 10)
    monkeypatch.setattr(workbook, "MAX_UNZIPPED_BYTES", 10_000)
    assert "too large" in refusal("catch", {"catch.csv": catch(1)})[0].message
    assert "when unpacked" in refusal("catch", {"catch.xlsx": {"a": CELLS}})[0].message


@pytest.mark.parametrize("stated", [b"A1:XFD1000000", b"A1"])
def test_a_stray_cell_in_a_far_corner_is_refused_before_it_fills_memory(records, stated):
    data = records({})
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "site", "x"
    book.save(data.folder / "draft.zip")
    with (
        zipfile.ZipFile(data.folder / "draft.zip") as draft,
        zipfile.ZipFile(data.folder / "data" / "catch.xlsx", "w") as saved,
    ):
        for name in draft.namelist():
            saved.writestr(name, draft.read(name).replace(b"A1:XFD1000000", stated))
    with pytest.raises(InputError, match="too large"):
        data.table("catch")
