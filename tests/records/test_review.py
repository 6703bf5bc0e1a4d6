import pytest

from reportkit.records.findings import Exclusion
from reportkit.records.names import name_key

CHECKS = "site,start,end\nBig Beef,2024-03-01,2024-03-02\n"
TRIALS = "site,species,released,marks,recaptures\n{},coho,2024-03-01,10,1\n"


def catch(*rows):
    return "site,species,time,count\n" + "".join(f"{row},2024-03-02,1\n" for row in rows)


def test_names_are_compared_without_case_or_spacing():
    assert len(set(map(name_key, ["Big Beef", "big_beef", " BIG\xa0 BEEF.", "BigBeef"]))) == 1
    assert name_key("Chinook Salmon") == name_key("chinook")
    assert len(set(map(name_key, ["1-2", "12", "1.2", "03", "3", "-3"]))) == 6


@pytest.mark.parametrize("step", [1, -1])
def test_a_name_has_one_spelling_in_every_table_and_row_order(records, step):
    rows = ["BIG BEEF,Coho", "big  beef,COHO ", "bigbeef,coho salmon"][::step]
    files = {
        "trap_checks.csv": CHECKS,
        "catch.csv": catch(*rows),
        "trials.csv": TRIALS.format("big beef"),
    }
    for table in ("catch", "trials"):
        read = records(files).table(table)
        assert set(zip(read["site"], read["species"], strict=True)) == {("Big Beef", "coho")}


@pytest.mark.parametrize("asked", [["chinook"], []])
@pytest.mark.parametrize("slip", ["chinok", "chinnok", "cihnook", "Chinooks"])
def test_a_misspelt_salmon_is_an_error(records, slip, asked):
    (problem,) = records({"catch.csv": catch("A,chinook", f"A,{slip}")}).review([], asked)
    assert (problem.row, problem.column, problem.warning) == (3, "species", False)


@pytest.mark.parametrize("name", ["chin", "fall chinook"])
def test_a_shorter_or_longer_name_is_a_warning(records, name):
    (problem,) = records({"catch.csv": catch("A,chinook", f"A,{name}")}).review([], ["chinook"])
    assert problem.warning and name in problem.message


def test_bycatch_is_listed_but_is_no_problem(records):
    data = records({"catch.csv": catch("A,chum", "A,chub", "A,pike", "A,coho")})
    assert data.review([], ["chum", "pink"], only=["species"]) == []
    assert [(each.rows, each.reason) for each in data.exclusions] == [
        ((3, 4, 5), "No chapter is about this species: chub, coho, pike.")
    ]


def test_a_misspelt_site_is_an_error_unless_declared_distinct(records):
    files = {"catch.csv": catch(*["Mill Creek,coho"] * 3, "Hill Creek,coho")}
    (problem,) = records(files).review(["mill creek"], [])
    assert (problem.row, problem.warning) == (5, False)
    assert records(files).review()[0].warning
    assert records(files, distinct_names="Hill Creek").review(["Mill Creek"], []) == []


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Trap A", "Trap B"),
        ("North Fork", "South Fork"),
        ("RM 12", "RM 13"),
        ("UCC", "LCC"),
        ("Grape Creek", "Crane Creek"),
    ],
)
def test_neighbouring_sites_are_not_misspellings(records, one, other):
    assert records({"catch.csv": catch(*[f"{one},coho"] * 5, f"{other},coho")}).review([one]) == []


def test_catch_and_trials_at_a_site_with_no_trap_are_errors(records):
    files = {
        "trap_checks.csv": CHECKS,
        "catch.csv": catch("Big {Bef},coho"),
        "trials.csv": TRIALS.format("Big Bef"),
    }
    problems = records(files).review()
    assert [(each.file, each.warning) for each in problems] == [
        ("data/catch.csv", False),
        ("data/trials.csv", False),
    ]
    assert all("'Big Beef'" in each.message for each in problems)


def test_files_and_sheets_that_look_like_a_table_are_pointed_out(records):
    book = {"Read me": [["x"]], "Lists": [["x"]], "trails": [["site"], ["A"]]}
    files = {"book.xlsx": book, "catch 2024.csv": catch("A,coho"), "weather.csv": "a,b\n1,2\n"}
    assert [(each.file, each.warning) for each in records(files).review()] == [
        ("data/book.xlsx, sheet trails", True),
        ("data/catch 2024.csv", True),
    ]


def test_a_table_that_a_mapping_overrides_is_pointed_out(records):
    files = {"catch.csv": catch("A,coho"), "fish.csv": catch("A,coho")}
    (problem,) = records(files, tables={"catch": {"file": "data/fish.csv"}}).review()
    assert problem.file == "data/catch.csv" and "not read" in problem.message


def test_a_mapping_for_a_misspelt_table_is_refused(records):
    (problem,) = records({}, tables={"cacth": {"file": "a.csv"}}).review()
    assert "Did you mean 'catch'" in problem.message


def test_rows_are_printed_as_spans():
    assert Exclusion("", "", (2, 3, 4, 9), "").spans == "2–4, 9"
    assert Exclusion("", "", tuple(range(2, 42, 2)), "").spans.endswith("16 and 12 more")
