"""Layouts of agencies' own files: dates in parts, sums, years across the top, two header rows."""

import random
from datetime import date, timedelta

import openpyxl
import pytest
from ruamel.yaml import YAML

from reportkit.problems import InputError
from reportkit.records.schema import Column, TableSpec

COUNTS = TableSpec("counts", "", (Column("date", "date"), Column("count", "count")))
YEARLY = TableSpec(
    "counts", "", (Column("site", "name"), Column("year", "integer"), Column("run", "number"))
)


@pytest.fixture
def read(records):
    def rows(content, spec=COUNTS, season_start=None, **source):
        name = "counts.csv" if isinstance(content, str) else "counts.xlsx"
        data = records({name: content}, season_start=season_start, tables={"counts": source})
        table = data.table("counts", spec)[[column.name for column in spec.columns]]
        return [tuple(row) for row in table.astype(str).to_numpy()]

    return rows


@pytest.mark.parametrize(
    ("header", "form", "columns"),
    [
        ("date,year", "%m/%d,%Y", None),
        ("Yr,Date", "%y,%d-%b", None),
        ("day,month,year", "%d,%m,%Y", None),
        ("Year,Month,Day", "%Y,%B,%d", None),
        ("year,Julian day", "%Y,%j", None),
        ("a,b", "%Y,%j", ["a", "b"]),
        ("a,b", "%Y,%b %d", ["a", "b"]),
        ("a,b,c", "%Y,%m,%d", ["a", "b", "c"]),
        ("day,month,year", "%d,%m,%Y", ["day", "month", "year"]),
    ],
)
def test_any_day_is_put_together_from_its_parts(read, header, form, columns):
    offsets = sorted(random.Random(1).sample(range(1500), 80))
    days = [date(2016, 2, 29) + timedelta(n) for n in (0, *offsets)]
    text = f"{header},count\n" + "".join(f"{day.strftime(form)},1\n" for day in days)
    found = read(text, columns={"date": columns} if columns else {})
    assert [day for day, _ in found] == list(map(str, days))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("year,doy,count\n2023,366,1\n", "day 366 of 2023"),
        ("year,month,day,count\n2023,13,2,1\n", "month 13"),
        ("year,month,day,count\n2023,2,29,1\n", "not a day of the calendar"),
        ("year,date,count\n,6/14,1\n2020,6/15,1\n", "is not a year"),
        ("year,date,count\n2020,6/7,1\n", "date_order"),
        ("doy,count\n100,1\n", "season_start"),
    ],
)
def test_parts_that_make_no_date_are_refused(read, text, said):
    with pytest.raises(InputError, match=said):
        read(text)


def test_a_year_that_names_a_season_is_not_taken_for_the_calendar_year(read):
    text = "year,date,count\n2020,11/20,1\n2020,12/30,2\n2020,1/15,3\n"
    with pytest.raises(InputError, match="set season_start"):
        read(text)
    assert [day for day, _ in read(text, season_start="2024-10-01")][1:] == [
        "2020-12-30",
        "2021-01-15",
    ]
    assert read(text, season_start="2023-10-01")[0][0] == "2019-11-20"


def test_a_year_that_excel_added_is_noticed(read):
    with pytest.raises(InputError, match="is not in 2017"):
        read("year,date,count\n2017,2024-06-14,1\n", columns={"date": ["year", "date"]})


def test_a_time_of_day_follows_the_parts(records):
    text = "site,year,month,day,time,species,count\nA,2024,3,4,2000,coho,1\n"
    assert str(records({"catch.csv": text}).table("catch")["time"][0]) == "2024-03-04 20:00:00"


def test_columns_are_added_and_a_blank_among_them_is_not_zero(read):
    text = 'date,up,jacks,down\n2024-06-01,"1,200",3,2\n2024-06-02,5,,1\n'
    columns = {"count": ["up", "jacks", "-down"]}
    with pytest.raises(InputError, match=r'row 3, column jacks.*values: \{count: \{"": 0\}\}'):
        read(text, columns=columns)
    assert [n for _, n in read(text, columns=columns, values={"count": {"": 0}})] == ["1201", "4"]


def test_rows_are_added_and_one_unknown_amount_leaves_the_sum_unknown(read):
    spec = TableSpec("counts", "", (COUNTS.columns[0], Column("count", "count", blank=True)))
    text = "date,hour,count\n2024-06-01,1,2\n2024-06-02,1,\n2024-06-01,2,5\n2024-06-02,2,9\n"
    first, second = read(text, spec, sum="count")
    assert (first, str(second[1])) == (("2024-06-01", "7.0"), "nan")
    assert read(text, sum="count", constants={"count": 1})[1] == ("2024-06-02", "2")


def test_years_across_the_top(read):
    text = "site,2019,2020a,Mean\nAlder,10,,10\nBirch,0,7,3.5\nTotal,10,7,13.5\n"
    assert read(text, YEARLY) == [
        ("Alder", "2019", "10.0"),
        ("Birch", "2019", "0.0"),
        ("Birch", "2020", "7.0"),
    ]
    days = [["Date", 2019, 2020], [date(2024, 2, 29), None, 4], [date(2024, 3, 1), 1, 2]]
    assert read({"Sheet": [*days, ["Total", 1, 6]]}) == [
        ("2019-03-01", "1"),
        ("2020-02-29", "4"),
        ("2020-03-01", "2"),
    ]


def test_an_ignored_column_is_not_read_but_can_filter(records):
    text = (
        "site,time,species,count,effort,origin\nA,2024-03-04,coho,1,x,R\nA,2024-03-04,coho,2,y,Q\n"
    )
    source = {"ignore": "origin", "keep": {"origin": "Q"}}
    table = records({"catch.csv": text}, tables={"catch": source}).table("catch")
    assert table["count"].tolist() == [2]
    assert table["origin"][0] != "q"


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("date,count,Flow,\n,,6,12", {}),
        ("date,Coho,,Chum\n,count,length,length", {}),
        ("date,Coho,,Chum\n,live,dead,live", {"count": "Coho live"}),
        (",Coho,,Chum\ndate,live,dead,live", {"count": "Coho live"}),
        (
            "Survey,Number,Number,Water\ndate,live,dead,level",
            {"date": "Survey date", "count": "Number live"},
        ),
        ("Table 1,,,\ndate,count,a,b", {}),
    ],
)
def test_headers_over_two_rows(read, header, columns):
    text = f"{header}\n2024-06-01,5,6,7\n{header}\n2024-06-02,8,9,10\n"
    if header.startswith("Table"):
        text = text.replace("7\nTable 1,,,", "7")
    assert read(text, columns=columns) == [("2024-06-01", "5"), ("2024-06-02", "8")]


def test_headers_merged_down_two_rows(records):
    data = records({})
    book = openpyxl.Workbook()
    for row in (["date", "count", "Flow"], [None, None, 6, 12], ["2024-06-01", 5, 200, 210]):
        book.active.append(row)
    for cells in ("A1:A2", "B1:B2", "C1:D1"):
        book.active.merge_cells(cells)
    book.save(data.folder / "data" / "counts.xlsx")
    assert data.table("counts", COUNTS)[["count", "source_row"]].to_numpy().tolist() == [[5, 3]]


def test_a_first_row_with_gaps_is_still_data(read):
    with pytest.raises(InputError, match="row 2, column date"):
        read("date,count,a,\n,5,,remark\n2024-06-02,8,9,\n")
    with pytest.raises(InputError, match="row 2, column date"):
        read("date,count,\n,5,remark\n2024-06-02,8,\n")


WATER_DATA = "monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure\n"


def test_usgs_water_data_gives_daily_mean_discharge_under_any_name(records):
    rows = (
        "USGS-1,00060,00003,2024-03-02,101,ft^3/s\nUSGS-1,60,3,2024-03-01,,ft^3/s\n"
        "USGS-1,00060,00001,2024-03-02,900,ft^3/s\nUSGS-1,00010,00003,2024-03-02,7,degC\n"
    )
    files = {"a.csv": WATER_DATA + rows.splitlines()[-1], "daily.csv": WATER_DATA + rows}
    flow = records(files).table("flow")
    assert flow["flow"].fillna(-1).tolist() == [101, -1]
    assert flow["date"].dt.day.tolist() == [2, 1]


def test_one_of_several_gauges_is_chosen_as_the_message_says(records, refusal):
    files = {"a.csv": WATER_DATA + "USGS-1,60,3,2024-03-02,1,\nUSGS-2,60,3,2024-03-03,2,\n"}
    (problem,) = refusal("flow", files)
    advice = YAML(typ="safe").load(problem.message.partition(", with ")[2])
    assert records(files, tables=advice).table("flow")["flow"].tolist() == [1]


def test_unpivot_keeps_the_other_columns_but_for_those_it_replaces(read):
    wide = {"columns": ["Alder", "Birch"], "names": "site", "values": "run"}
    found = read("year,Run,Alder,Birch\n2020,12,5,7\n", YEARLY, unpivot=wide)
    assert found == [("Alder", "2020", "5.0"), ("Birch", "2020", "7.0")]


def test_a_subheading_under_two_groups_is_not_dropped_in_silence(records):
    text = "site,time,species,count,Field,,Lab\n,,,,origin,sex,origin\nA,2024-03-04,coho,1,a,b,c\n"
    (problem,) = records({"catch.csv": text}).review()
    assert (problem.column, problem.warning) == ("Field origin", True)
