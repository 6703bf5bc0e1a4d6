"""What is not used blocks nothing, a warning is said once, and advice works when followed."""

import pytest
from ruamel.yaml import YAML

HEADER = ["site", "time", "species", "count"]
ROW = ["Alder", "2024-03-04 08:00", "coho", 5]
CATCH = "site,time,species,count\nAlder,2024-03-04 08:00,coho,5\n"


def advice(problem, after=", with "):
    return YAML(typ="safe").load(problem.message.rpartition(after)[2])


@pytest.mark.parametrize(
    ("files", "total"),
    [
        ({"catch.csv": CATCH.replace("count", "Count (all: #1)")}, 5),
        ({"catch 2024, final.csv": CATCH}, 5),
        ({"book.xlsx": {"notes": [["a"]], "Catch 2024": [HEADER, ROW]}}, 5),
        ({"catch.xlsx": {"A": [HEADER, ROW], "B": [HEADER, ROW]}}, 5),
        ({"catch.csv": CATCH, "book.xlsx": {"catch": [HEADER, ROW]}}, 10),
    ],
)
def test_the_setting_in_a_message_can_be_pasted(records, files, total):
    (problem,) = records(files).review()
    mended = records(files, tables=advice(problem))
    assert mended.table("catch")["count"].sum() == total
    assert mended.review() == []


def test_a_column_that_only_looks_like_ours_can_be_ignored(records):
    files = {"catch.csv": "site,time,species,count,orgin\nAlder,2024-03-04,coho,5,x\n"}
    (problem,) = records(files).review()
    assert 'ignore: "orgin"' in problem.message
    assert records(files, tables={"catch": {"ignore": "orgin"}}).review() == []


@pytest.mark.parametrize("name", ["Flow", "History"])
def test_a_sheet_that_only_has_a_tables_name_is_one_warning(records, name):
    files = {"book.xlsx": {"Entry": [HEADER, ROW], name: [["Date", "x"], ["2024-03-02", 210]]}}
    data = records(files, tables={"catch": {"file": "data/book.xlsx", "sheet": "Entry"}})
    (problem,) = data.review()
    assert problem.warning
    assert data.names() == ["catch"]


def test_a_damaged_file_that_is_no_table_is_one_warning(records):
    (problem,) = records({"catch.csv": CATCH, "budget.xlsx": b"PK\3\4 cut short"}).review()
    assert problem.warning


def test_a_warning_for_many_rows_is_said_once(records):
    text = (
        "site,date,time,species,count\nA,2024-03-04,08:00,coho,1\n" + "A,2024-03-05,,coho,1\n" * 20
    )
    (problem,) = records({"catch.csv": text}).review()
    assert (problem.row, problem.message[:25]) == (3, "Here and on 19 more rows:")


@pytest.mark.parametrize(
    ("one", "other"), [("Tux\u030c Creek", "Tux Creek"), ("Trap #1", "Trap 1")]
)
def test_sites_that_would_share_an_id_are_named(records, one, other):
    files = {"catch.csv": CATCH.replace("Alder", one) + f"{other},2024-03-04 08:00,coho,5\n"}
    (problem,) = records(files).review()
    assert not problem.warning
    assert one in problem.message
    assert other in problem.message
    mended = records(files, tables={"catch": advice(problem, " with ")})
    assert all(each.warning for each in mended.review())
    assert mended.table("catch")["site"].nunique() == 2
