"""Parr abundance, pooled smolts and back-calculated smolts, in seasons unlike the examples."""

import pandas as pd
import pytest

from reportkit.problems import InputError
from tests.simulate import demo_river_coho as truth

RECAPTURES = "site,species,stratum,examined,recaptures\n"


def test_demo_river_limits_hold_the_simulated_truth(example):
    found = example("demo-river").results["parr_abundance.demo_creek.coho.total.parr_abundance"]
    assert found["low"] <= truth.CREEKS[truth.WEIR][0] <= found["high"]


@pytest.mark.parametrize(
    ("row", "message"),
    [("A,coho,,50,11", "more than the 10 parr"), ("A,coho,1,50,5", "row 2, column stratum")],
)
def test_bad_recaptures_are_refused_with_their_place(run, row, message):
    with pytest.raises(InputError, match=message):
        run(
            "parr_abundance",
            parr_marks="site,species,marked\nA,coho,10\n",
            parr_recaptures=RECAPTURES + row,
        )


def test_parr_without_recaptures_or_smolts(run):
    found = run(
        "parr_abundance",
        parr_marks="site,species,marked\nA,coho,10\nB,coho,20\n",
        parr_recaptures=RECAPTURES + "A,coho,,50,0\n",
    )
    assert "No marks were recovered among the smolts at A" in found.cautions(
        "a.coho.total.parr_abundance"
    )
    assert found.result("a.coho.total.overwinter_survival")["high"] > 0
    assert "no smolts" in found.result("b.coho.total.overwinter_survival")["reason"]
    assert "could not be estimated at B" in found.text


@pytest.mark.parametrize("earlier", [False, True])
def test_marks_belong_to_the_next_springs_smolts(run, earlier):
    marks = "site,species,date,marks\nA,coho,2023-08-01,199\nA,coho,2024-07-20,77\n"
    smolts = "site,species,date,examined,recaptures\nA,coho,2024-05-01,999,19\n"
    if earlier:
        marks, smolts = marks + "A,coho,2022-08-01,99\n", smolts + "A,coho,2023-05-01,499,9\n"
    else:
        marks = marks.replace("2023-08-01", "")
    top = "first_season: 2023" if earlier else ""
    found = run("parr_abundance", top=top, parr_marks=marks, parr_recaptures=smolts)
    assert {row["year"]: row["value"] for row in found.series} == {2024: 9999} | (
        {2023: 4999} if earlier else {}
    )
    assert "Of 199 parr marked in 2023, 19 were found among 999 smolts" in found.text
    assert "In summer 2024, 77 coho parr were marked" in found.text


def test_dated_recaptures_are_expanded_by_strata_from_field_records(tmp_path, run_report):
    days = pd.date_range("2024-05-06 08:00", periods=14)
    tables = {
        "trap_checks": {"start": days - pd.Timedelta(days=1), "end": days},
        "catch": {"time": days, "count": 50},
        "trials": {"released": days[[0, 7]], "marks": 200, "recaptures": [20, 100]},
        "parr_marks": {"marked": [500]},
        "parr_recaptures": {"date": days[[3, 10]].date, "examined": 350, "recaptures": [2, 10]},
    }
    (tmp_path / "data").mkdir()
    for name, columns in tables.items():
        rows = pd.DataFrame(columns).assign(site="A", species="coho")
        rows.to_csv(tmp_path / "data" / f"{name}.csv", index=False)
    settings = (
        "title: Test\nseason: 2024\nchapters:\n- {notebook: smolt_production, species: coho}\n"
    )
    settings += "- {notebook: parr_abundance, id: x%s}\n"
    (tmp_path / "report.yaml").write_text(settings % "", encoding="utf-8")
    with pytest.raises(InputError, match="A has efficiency trials"):
        run_report(tmp_path)
    settings %= ", efficiency_from: smolt_production"
    (tmp_path / "report.yaml").write_text(settings, encoding="utf-8")
    survival = run_report(tmp_path).results["x.a.coho.total.overwinter_survival"]["value"]
    assert survival == pytest.approx((2 / 0.1 + 10 / 0.5) / 500)


def test_pooled_smolts_are_known_by_the_year_that_they_left(run):
    rows = "site,species,year,catch,hatchery_catch,marks,recaptures\n"
    rows += "A,coho,2022,599,100,99,9\nA,coho,2023,999,0,99,4\nA,coho,2024,9,0,9,1\n"
    entry = "pooled_mark_recapture, species: coho, years_before: 1"
    found = run(entry, top="first_season: 2023", season_marks=rows)
    assert {row["year"]: row["value"] for row in found.series} == {2022: 5000, 2023: 20000}
    assert "4 of 99 marked smolts were recaptured in a wild catch of 999" in found.text
    assert "Only 4 marks" in found.cautions("a.coho.total.abundance")
    assert "smolts counted there" not in found.text


def test_a_rejected_brood_is_printed_with_its_reason_and_kept_out_of_the_range(run):
    rows = "site,species,brood_year,tagged,tagging_survival,tag_retention,"
    rows += "adults,hatchery_adults,tags,rejected\n"
    rows += "A,coho,2018,1000,1,1,200,0,20,\nA,coho,2019,1000,1,1,300,0,10,\n"
    rows += "A,coho,2020,1000,1,1,900,0,9,Tagging stopped early.\n"
    found = run("tag_back_calculation, species: coho", tag_returns=rows)
    assert "from 10,000 smolts (brood 2018) to 30,000 smolts (brood 2019), excluding" in found.text
    assert found.cautions("a.coho.sample_2020.abundance") == "Tagging stopped early."
    assert [r["value"] for r in found.results.values() if r["headline"]] == [30000]
