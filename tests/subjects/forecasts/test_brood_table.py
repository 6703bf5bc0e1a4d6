"""Brood tables, from a known truth and from two programs' records."""

import numpy as np
import pandas as pd
import pytest

from reportkit.problems import InputError
from tests.subjects.forecasts.forecast_reports import Printed, append, write_report

BROODS = "notebook: brood_table, id: b, species: coho"
YEARS = range(2004, 2016)


def known_truth():
    """Tables by calendar year, made from each brood's smolts and adults at age."""
    random = np.random.default_rng(1)
    smolts = {(b, a): int(random.integers(2000, 9000)) for b in range(1998, 2016) for a in (1, 2)}
    adults = {(b, a): 2 * int(random.integers(50, 300)) for b in range(1998, 2016) for a in (3, 4)}
    tables = {
        "spawners": ["site,species,brood_year,escapement,females"],
        "harvest": ["site,species,year,harvest"],
        "history": ["site,species,year,abundance"],
        "age_composition": ["site,species,year,life_stage,age,count"],
    }
    for year in YEARS:
        run = adults[year - 3, 3] + adults[year - 4, 4]
        tables["spawners"].append(f"A,coho,{year},{run - 100},{run // 2 - 50}")
        tables["harvest"].append(f"A,coho,{year},100")
        tables["history"].append(f"A,coho,{year},{smolts[year - 1, 1] + smolts[year - 2, 2]}")
        tables["age_composition"] += [
            *(f"A,coho,{year},adult,{age},{adults[year - age, age] // 2}" for age in (3, 4)),
            *(f"A,coho,{year},smolt,{age},{smolts[year - age, age]}" for age in (1, 2)),
        ]
    return smolts, adults, tables


def brood(report, year, quantity, aspect="value"):
    return report.result("b", "A", "coho", quantity, f"brood {year}", aspect)


def test_broods_are_recovered_and_incomplete_ones_are_not_fitted(tmp_path, run_report):
    smolts, adults, tables = known_truth()
    tables["harvest"].remove("A,coho,2008,100")
    curves = "notebook: spawner_recruit, id: c, species: coho, broods_from: b"
    report = Printed(run_report(write_report(tmp_path, 2015, [BROODS, curves], **tables)))
    recruits, young = adults[2011, 3] + adults[2011, 4], smolts[2011, 1] + smolts[2011, 2]
    spawners = adults[2008, 3] + adults[2007, 4] - 100
    assert brood(report, 2011, "recruits") == pytest.approx(recruits)
    assert brood(report, 2011, "smolts_per_female") == pytest.approx(young / (spawners / 2))
    assert brood(report, 2011, "smolt_to_adult_return") == pytest.approx(recruits / young)
    # The harvest of 2008 is unknown, and 2016 is yet to come.
    for year, age in ((2004, 4), (2005, 3), (2012, 4)):
        assert f"incomplete, lacking age {age}" in brood(report, year, "recruits", "reason")
        assert brood(report, year, "recruits_per_spawner") is None
    assert brood(report, 2014, "smolts") is None
    text = report.run.text
    assert f"2011 brood of coho at A produced {recruits / spawners:.2f} recruits per" in text
    assert "complete for the 2001–2003 and 2006–2011 broods" in text
    assert "A had 6 usable broods, from 2006 to 2011" in text


def test_a_year_without_ages_is_filled_only_on_request(tmp_path, run_report):
    _, adults, tables = known_truth()
    tables["age_composition"] = [r for r in tables["age_composition"] if "2012,adult" not in r]
    del tables["harvest"], tables["history"]
    chapters = [BROODS, BROODS.replace("id: b", "id: filled, fill_ages: true")]
    report = Printed(run_report(write_report(tmp_path, 2015, chapters, **tables)))
    assert brood(report, 2009, "recruits") is None
    about = ("filled", "A", "coho")
    share = np.mean(
        [adults[y - 3, 3] / (adults[y - 3, 3] + adults[y - 4, 4]) for y in YEARS if y != 2012]
    )
    filled = share * (adults[2009, 3] + adults[2008, 4] - 100)
    found = report.result(*about, "recruits_unobserved_share", "brood 2009")
    assert found * report.result(*about, "recruits", "brood 2009") == pytest.approx(filled)
    assert "Recruits at A exclude any harvest" in report.run.text


def test_proportions_are_not_taken_for_numbers_aged(tmp_path, run_report):
    ages = ["site,species,year,age,count", "A,coho,2010,3,0.4", "A,coho,2010,4,0.6"]
    write_report(
        tmp_path, 2015, [BROODS], spawners=known_truth()[2]["spawners"], age_composition=ages
    )
    with pytest.raises(InputError, match="looks like a proportion"):
        run_report(tmp_path)


IGUSHIK = """
title: T
season: 2023
tables:
  spawners:
    file: &file 'FILE'
    constants: &stock {site: Igushik, species: sockeye}
    columns: {brood_year: yr, escapement: S}
  runs: {file: *file, constants: *stock, columns: {year: yr, run: N}}
  age_composition:
    file: *file
    constants: *stock
    columns: {year: yr}
    unpivot: {columns: [A3, A4, A5, A6, A7, A8], names: age, values: count}
    values: {age: {A3: 3, A4: 4, A5: 5, A6: 6, A7: 7, A8: 8}}
chapters:
  - {notebook: brood_table, id: b, species: sockeye}
  - {notebook: spawner_recruit, id: c, species: sockeye, broods_from: b}
"""
AUKE = """
title: T
season: 2019
tables:
  spawners:
    file: &file 'FILE'
    constants: &stock {site: Auke, species: coho}
    columns: {brood_year: year, escapement: S_obs}
  history: {file: *file, constants: *stock, columns: {abundance: M_obs}}
  harvest:
    file: *file
    constants: *stock
    columns: {harvest: [coho_troll_catch, coho_seine_catch, coho_gillnet_catch, coho_sport_catch]}
  age_composition:
    file: *file
    constants: *stock
    unpivot: {columns: [n_age2_obs, n_age3_obs, n_age4_obs], names: age, values: count}
    values: {age: {n_age2_obs: 2, n_age3_obs: 3, n_age4_obs: 4}}
chapters:
  - {notebook: brood_table, id: b, species: coho, smolt_age: 2}
  - {notebook: spawner_recruit, id: c, species: coho, broods_from: b, recruits: smolts}
"""


def on_file(folder, settings, file):
    (folder / "report.yaml").write_text(settings.replace("FILE", str(file)), encoding="utf-8")
    return folder


def test_igushik_sockeye_as_adfg_tabulates_them(field_data, tmp_path, run_report):
    file = field_data / "brood-igushik-sockeye" / "data_Igushik.csv"
    report = Printed(run_report(on_file(tmp_path, IGUSHIK, file)))
    recruits = [
        report.result("b", "Igushik", "sockeye", "recruits", f"brood {y}")
        for y in (2014, 2015, 2016)
    ]
    # The file's ages sum to its runs only within 1.3 fish.
    assert recruits == [pytest.approx(1_857_204, abs=1.3), pytest.approx(953_950, abs=1.3), None]
    about = ("c", "Igushik", "sockeye", "s_msy", "ricker")
    assert report.result(*about) == pytest.approx(338_202, abs=1)
    assert report.result(*about, "low") < 381_647 < report.result(*about, "high")
    assert "autocorrelated" in report.result(*about, "cautions")[0]


def test_auke_creek_coho(field_data, tmp_path, run_report):
    file = field_data / "sr-auke-coho" / "auke_coho_data_1980-2019.csv"
    report = Printed(run_report(on_file(tmp_path, AUKE, file)))
    assert report.result("c", "Auke", "coho", "productivity", "ricker") == pytest.approx(
        15.64, abs=0.005
    )
    years = pd.read_csv(file, index_col="year")
    run, aged = (
        years["S_obs"] + years.filter(like="_catch").sum(axis=1),
        years.filter(regex="^n_age"),
    )
    at_age = aged.div(aged.sum(axis=1), axis=0).mul(run, axis=0)
    expected = sum(at_age.loc[2000 + age, f"n_age{age}_obs"] for age in (2, 3, 4))
    assert report.result("b", "Auke", "coho", "recruits", "brood 2000") == pytest.approx(expected)
    assert report.result("b", "Auke", "coho", "recruits", "brood 2014") is None


def test_broods_from_a_weir_and_a_trap_in_every_season(tmp_path, run_report):
    years = range(2018, 2024)
    adults = {(y, age): 40 * age + 7 * (y - 2018) for y in years for age in (3, 4)}
    aged = {(y, age): 60 if age == 1 else 20 + 4 * (y - 2018) for y in years for age in (1, 2)}
    write_report(
        tmp_path,
        2023,
        [
            "notebook: weir_runs, id: weir, species: coho",
            "notebook: smolt_production, id: trap, species: coho",
            f"{BROODS}, site: A, spawners_from: weir, smolts_from: trap",
        ],
        weir_adults=["site,species,date,sex,age,count"]
        + [f"A weir,coho,{y}-10-15,{s},{a},{n}" for (y, a), n in adults.items() for s in "MF"],
        strata=["site,species,stratum,start,end,catch,marks,recaptures"]
        + [f"A trap,coho,1,{y}-04-01,{y}-06-01,{y - 1000},499,49" for y in years],
        ages=["site,species,year,age,count"]
        + [f"A trap,coho,{y},{age},{n}" for (y, age), n in aged.items()],
    )
    append(tmp_path / "report.yaml", "", "first_season: 2018")
    report = Printed(run_report(tmp_path, "b"))
    recruits = 2 * (adults[2022, 3] + adults[2023, 4])
    # Coho spawn in the fall, so a smolt of age 1 leaves two years after its brood year.
    smolts = sum(
        10 * (y - 1000) * aged[y, age] / (aged[y, 1] + aged[y, 2])
        for y, age in ((2021, 1), (2022, 2))
    )
    assert brood(report, 2019, "recruits") == pytest.approx(recruits)
    assert brood(report, 2019, "smolt_to_adult_return") == pytest.approx(recruits / smolts)
    females = adults[2019, 3] + adults[2019, 4]
    assert brood(report, 2019, "smolts_per_female") == pytest.approx(smolts / females)
    assert brood(report, 2019, "smolts", "se") > 0
    assert brood(report, 2020, "recruits") is brood(report, 2021, "smolts") is None
