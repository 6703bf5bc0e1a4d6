"""The juvenile chapters from a strata table."""

import pytest
from pytest import approx

from reportkit.chapter.checking import check_report
from reportkit.problems import InputError

HEADER = "species,stratum,start,end,catch,marks,recaptures,efficiency_from"
DATES = ["2024-04-01,2024-04-07", "2024-04-08,2024-04-14", "2024-04-15,2024-04-21"]


def strata(*rows, species="chum"):
    """Each row is "catch,marks,recaptures,efficiency_from", for weeks 14 onwards."""
    lines = [f"{species},{14 + n},{DATES[n]},{row}" for n, row in enumerate(rows)]
    return {"strata": "\n".join([HEADER, *lines])}


def test_a_week_without_marks_borrows_the_nearest_and_then_the_earlier(juveniles):
    run = juveniles(strata("100,99,9,", "50,0,0,", "100,99,19,"))
    borrower = run.of["stratum 15.stratum_abundance"]
    assert borrower["value"] == 500 and borrower["flags"] == ["Efficiency is from week 14."]
    assert run.values["total.marks"] == 198
    added = (
        run.of["total.abundance_with_covariance"]["variance"]
        - run.of["total.abundance"]["variance"]
    )
    assert added == approx(2 * 100 * 50 * 100 * 90 / (100 * 11))


def test_blank_counts_follow_the_stratum_named(juveniles):
    table = strata("100,99,9,", "50,,,week 16", "100,99,19,")["strata"]
    table += "\ncoho,1,2024-04-01,2024-04-21,7,,,Chum Stratum 14"
    assert (
        juveniles({"strata": table}, species="chum").values["stratum 15.stratum_abundance"] == 250
    )
    assert juveniles({"strata": table}, species="coho").values["total.abundance"] == 70


@pytest.mark.parametrize(
    ("rows", "flag"),
    [
        (["100,50,0,"], "No marked fish were recaptured"),
        (["100,50,6,"], "rested on only 6 recaptures"),
        (
            ["5000,2000,8,", "5000,2000,200,"],
            "Week 14, 96% of the total, rested on only 8 recaptures",
        ),
        (["100,99,9,", "100,0,0,", "100,0,0,"], "covariance would widen the confidence interval"),
    ],
)
def test_weak_estimates_are_flagged(juveniles, rows, flag):
    total = juveniles(strata(*rows)).of["total.abundance"]
    assert flag in " ".join(total["flags"]) and total["low"] >= 0


def test_no_marks_at_all_is_not_estimable(juveniles):
    genetics = "species,date,stock,count\nchum,2024-04-02,summer,5"
    run = juveniles({**strata("100,0,0,"), "genetics": genetics}, "chum_genetics")
    assert run.values["total.abundance"] is None and "not estimable, because" in run.text


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("100,10,11,", "row 2, column recaptures: There are more recaptures"),
        ("100,10,,", "row 2, column recaptures: The cell is blank"),
        (",10,1,", "row 2, column catch"),
        ("100,10,1.5,", "row 2, column recaptures: 1.5 is not a whole"),
        ("100,,,stratum 99", "row 2, column efficiency_from: 'stratum 99' names no stratum"),
    ],
)
def test_bad_rows_are_refused(juveniles, row, message):
    with pytest.raises(InputError, match=message):
        juveniles(strata(row))


def test_overlapping_strata_are_refused(juveniles):
    table = strata("1,9,1,", "1,9,1,")["strata"].replace("2024-04-08", "2024-04-05")
    with pytest.raises(InputError, match="row 3, column start"):
        juveniles({"strata": table})


def test_two_species_need_the_setting(juveniles):
    table = strata("1,9,1,")["strata"] + "\ncoho,1,2024-04-01,2024-04-21,7,9,1,"
    with pytest.raises(InputError, match="Add 'species:'\\. Choose from: chum, coho"):
        juveniles({"strata": table})


def test_each_site_is_estimated_on_its_own_with_carried_migrants(juveniles):
    tables = {
        "strata": f"site,{HEADER}\nA,coho,1,{DATES[0]},9,99,9,\n03,coho,1,{DATES[0]},19,99,49,",
        "outside_trapping": "species,period,migrants\ncoho,before,20\ncoho,after,3",
    }
    results = juveniles(tables, estimator="chapman").results
    assert results["c.a.coho.total.abundance"]["value"] == 99 + 23
    assert results["c.03.coho.total.abundance"]["value"] == 39


def test_any_stocks_add_up_to_the_total(juveniles):
    names = ["north", "south", "$5 <b>", "lake"]
    rows = [f"chum,2024-04-09,{name},{count}" for count, name in enumerate(names, 1)]
    genetics = "\n".join(["species,date,stock,count", *rows, "chum,2024-04-16,lake,1"])
    tables = {**strata("100,99,9,", "50,99,9,", "100,99,19,"), "genetics": genetics}
    run = juveniles(tables, "chum_genetics")
    assert [run.values[f"{name}.abundance"] for name in names] == approx([150, 300, 450, 1100])


def test_a_misspelt_stock_is_pointed_out(juveniles, tmp_path):
    rows = ["chum,2024-04-02,summer,5", "chum,2024-04-09,summer,5", "chum,2024-04-16,sumer,5"]
    tables = {**strata("100,99,9,"), "genetics": "\n".join(["species,date,stock,count", *rows])}
    juveniles(tables, "chum_genetics")
    (warning,) = check_report(tmp_path).warnings
    assert "row 4, column stock: 'sumer' looks like a slip" in str(warning)


def test_survival_carries_the_error_of_the_spawners(juveniles):
    spawners = "species,brood_year,escapement,variance\nchum,2023,20,16"
    run = juveniles({**strata("100,99,9,"), "spawners": spawners}, fecundity=2000)
    survival, total = run.of["total.egg_to_migrant_survival"], run.of["total.abundance"]
    assert survival["value"] == approx(1000 / (10 * 2000))
    assert (survival["se"] / 0.05) ** 2 == approx((total["se"] / 1000) ** 2 + 16 / 20**2)


def test_sites_share_each_table_and_figure_though_their_stocks_differ(juveniles):
    weeks = [(site, n, dates) for site in "AB" for n, dates in enumerate(DATES)]
    rows = [f"{site},chum,{14 + n},{dates},100,99,{9 + 10 * n}," for site, n, dates in weeks]
    fish = [f"A,chum,2024-04-02,{stock},10" for stock in ("summer", "fall")]
    fish += [f"B,chum,2024-04-02,{stock},10" for stock in ("summer", "winter")]
    tables = {
        "strata": "\n".join([f"site,{HEADER}", *rows]),
        "genetics": "\n".join(["site,species,date,stock,count", *fish]),
    }
    blocks = juveniles(tables, "chum_genetics").blocks
    shown = {b["label"]: b for b in blocks if b["type"] in ("table", "figure")}
    assert set(shown) == {f"tbl:c.{name}" for name in ("strata", "samples", "split", "timing")} | {
        f"fig:c.{name}" for name in ("efficiency", "timing-a", "timing-b")
    }
    table = shown["tbl:c.strata"]
    assert "Missed" not in [column["text"] for column in table["columns"]]
    totals = [[cell["text"] for cell in table["rows"][at]] for at in table["total_rows"]]
    assert [(row[0], row[-2]) for row in totals] == [("A", "1,833"), ("B", "1,833")]


def test_a_total_says_when_all_of_its_trials_are_borrowed(juveniles):
    flags = juveniles(strata("100,99,9,coho trials")).of["total.abundance"]["flags"]
    assert any("100% was expanded by surrogate trials" in flag for flag in flags)
