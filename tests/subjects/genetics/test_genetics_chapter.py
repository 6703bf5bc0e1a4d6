"""The chum_genetics chapter from genotypes: small simulated seasons, and other programs' files."""

import numpy as np
import pandas as pd
import pytest

from reportkit.build.changes import _row_changes
from reportkit.problems import InputError
from tests.simulate.genotypes import allele_frequencies, draw_baseline, draw_fish, locus_columns

STOCKS = np.array(["early", "late", "absent"])
WEEKS = pd.date_range("2024-03-04", periods=4, freq="7D")
LATE = [0, 2, 10, 20]  # of the 20 fish sampled in each week
# Each week's 999 fish are expanded by 100/10.
STRATA = "site,species,stratum,start,end,catch,marks,recaptures\n" + "".join(
    f"Alder,coho,{n},{day:%F},{day + pd.Timedelta(days=6):%F},{catch},999,99\n"
    for n, (day, catch) in enumerate(zip(WEEKS, (1000, 2000, 1000, 500), strict=True), start=1)
)
TRUE_LATE = 20_000 * 0.1 + 10_000 * 0.5 + 5000


@pytest.fixture(scope="module")
def tables():
    """Three stocks so unlike that every fish's own is certain."""
    random = np.random.default_rng(3)
    frequencies = allele_frequencies(random, 3, 14, 8, 0.25)
    known, collection, _ = draw_baseline(random, frequencies, 30)
    baseline = pd.DataFrame({"repunit": STOCKS[collection], "indiv": range(90)})
    stock = (np.arange(20) < np.array(LATE)[:, None]).ravel().astype(int)
    fish = pd.DataFrame({"site": "Alder", "species": "coho", "date": WEEKS.repeat(20)})
    fish["indiv"] = [f"{number:03}" for number in range(80)]
    genotypes = locus_columns(draw_fish(random, frequencies, stock), 8)
    return baseline.join(locus_columns(known, 8)), fish.join(genotypes)


@pytest.fixture
def run(tmp_path, run_report, tables):
    def write_and_run(settings="", top="", **changed):
        data = tmp_path / "data"
        data.mkdir(exist_ok=True)
        usual = {"strata": STRATA, "baseline": tables[0], "genotypes": tables[1]}
        for name, table in (usual | changed).items():
            if table is not None:
                text = table if isinstance(table, str) else table.to_csv(index=False)
                (data / f"{name}.csv").write_text(text, encoding="utf-8")
        chapter = f"{{notebook: chum_genetics, id: g, species: coho, {settings}}}"
        text = f"title: Test\nseason: 2024\n{top}\nchapters: [{chapter}]\n"
        (tmp_path / "report.yaml").write_text(text, encoding="utf-8")
        found = run_report(tmp_path)
        found.of = lambda name: found.results[f"g.alder.coho.{name}"]
        found.warnings = " ".join(w for b in found.blocks for w in b.get("warnings", ()))
        return found

    return write_and_run


def table_of(found, name):
    (table,) = (b for b in found.blocks if b.get("label") == f"tbl:g.{name}")
    return [[cell["text"] for cell in row] for row in table["rows"]]


@pytest.mark.parametrize("model", ["stratified", "smoothed"])
def test_genotypes_give_abundance_timing_and_survival(run, model):
    spawners = "site,species,brood_year,stock,escapement\nAlder,coho,2022,Late,200\n"
    found = run(f"model: {model}, fecundity: 2500, males_per_female: 1", spawners=spawners)
    late, absent, total = (found.of(f"{group}.abundance") for group in ("late", "absent", "total"))
    assert late["value"] == pytest.approx(TRUE_LATE, rel=0.08)
    # The binomial error of 20 fish a week, and the trap's CV of 9.5%, make an SE of 1,900.
    assert late["se"] == pytest.approx(1900, rel=0.2)
    assert late["low"] < TRUE_LATE < late["high"]
    assert absent["value"] < 0.005 * total["value"]
    assert absent["high"] > 0.03 * total["value"]
    assert "not detected" in " ".join(absent["cautions"])
    assert "not detected" not in " ".join(late["cautions"])
    parts = sum(found.of(f"{group}.abundance")["value"] for group in STOCKS)
    assert parts == pytest.approx(total["value"])
    survival = found.of("late.egg_to_migrant_survival")
    for key in ("value", "low", "high"):
        assert survival[key] == pytest.approx(late[key] / (100 * 2500), rel=1e-6)
    early = found.of("late.date_10_percent")
    assert early["low"] < early["value"] < early["high"]
    assert found.of("absent.date_50_percent")["value"] is None
    assert table_of(found, "self-assignment")[1] == ["Early", "30", "0", "30", "0", "100.0%"]


def test_fish_that_cannot_be_used_are_listed(run, tables):
    fish = tables[1].copy()
    loci = fish.columns[4:]
    fish.loc[1, loci[6:]] = "NA"
    fish.loc[2, loci] = "301"
    fish.loc[4, loci] = fish.loc[3, loci]
    fish.loc[5, "date"] = pd.Timestamp("2024-06-01")
    found = run(genotypes=fish)
    assert {row[0]: row[-1] for row in table_of(found, "excluded")} == {
        "001": "Too few loci",
        "002": "Fit no stock in the baseline",
        "004": "Duplicate",
        "005": "Sampled outside the trapping season",
    }
    assert table_of(found, "account-genotypes")[-1] == ["Used", "76"]
    (export,) = (each for block in found.blocks for each in block.get("exports", ()))
    assigned = {row[2]["text"]: row[4]["text"] for row in export["rows"]}
    assert (assigned["000"], assigned["002"], assigned["079"]) == ("early", "", "late")
    assert "Of 80 fish genotyped, we excluded 1 with too few loci" in found.text


def test_other_forms_and_orders_of_the_same_data_give_the_same_numbers(run, tables):
    baseline, fish = tables
    expected = run().of("late.abundance")
    sheet = fish.iloc[:, :4].assign(indiv=fish["indiv"].astype(int))
    lab = fish[["indiv"]].assign(
        **{locus: fish[locus] + fish[f"{locus}.1"] for locus in fish.columns[-2:3:-2]}
    )
    found = run(baseline=baseline[::-1], genotypes=lab[::-1], tissue_samples=sheet)
    for key in ("value", "low", "high"):
        assert found.of("late.abundance")[key] == pytest.approx(expected[key], rel=1e-9)


def test_a_baseline_of_allele_counts(run, tables):
    alleles = tables[0].drop(columns="indiv").melt("repunit", var_name="locus", value_name="allele")
    alleles["locus"] = alleles["locus"].str.removesuffix(".1")
    found = run(baseline=alleles.value_counts().reset_index())
    assert found.of("late.abundance")["value"] == pytest.approx(TRUE_LATE, rel=0.08)
    assert "the allele counts of 90 fish" in found.text


def shifted(fish, by):
    return fish.assign(**{n: fish[n].astype(int) + by for n in ("Sim03", "Sim03.1")})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda f: shifted(f, 1), "1 locus are not on the baseline's scale: Sim03"),
        (lambda f: shifted(f, 4), "1 locus are not on the baseline's scale: Sim03"),
        (lambda f: f.iloc[:, :-2], "Only the baseline has the locus Sim14.*shared_loci_only"),
        (lambda f: f.drop(columns="date"), "No fish has a date"),
    ],
)
def test_genotypes_that_do_not_suit_the_baseline_are_refused(run, tables, change, message):
    with pytest.raises(InputError, match=message):
        run(genotypes=change(tables[1]))


def test_a_sample_sheet_that_disagrees_is_refused(run, tables):
    sheet, lab = tables[1].iloc[:, :4], tables[1].iloc[:, 3:]
    with pytest.raises(InputError, match="the lab has '000' and tissue_samples has 'A000'"):
        run(genotypes=lab, tissue_samples=sheet.assign(indiv="A" + sheet["indiv"]))
    with pytest.raises(InputError, match="row 2, column indiv: tissue_samples gives this fish"):
        run(tissue_samples=sheet.assign(date=WEEKS[1]))


def test_an_undated_file_serves_each_season_of_an_archive(run, tables):
    sheet, lab = tables[1].iloc[:, :4].copy(), tables[1].iloc[:, 3:]
    sheet.loc[60:, "date"] = pd.Timestamp("2023-03-15")
    strata = STRATA + STRATA.partition("\n")[2].replace("2024", "2023")
    found = run(top="first_season: 2023", strata=strata, genotypes=lab, tissue_samples=sheet)
    assert table_of(found, "account-genotypes")[-1] == ["Used", "60"]
    # All 20 fish of 2023 were late, and that year's run was 45,000.
    (series,) = (b["series"] for b in found.blocks if b.get("series"))
    (late,) = (row for row in series if (row["group"], row["year"]) == ("late", 2023))
    assert late["value"] == pytest.approx(45_000, rel=0.03)


def test_counts_stay_as_published_with_the_correction_beside_them(example):
    found = example("duckabush-2014")
    fall, summer, total = (
        {
            quantity: found.results.get(f"chum_genetics.duckabush.chum.{group}.{quantity}")
            for quantity in ("abundance", "corrected_abundance")
        }
        for group in ("fall", "summer", "total")
    )
    assert fall["abundance"]["value"] == pytest.approx(17_676, abs=1)
    counted = [summer["abundance"]["value"], fall["abundance"]["value"]]
    expected = np.linalg.solve([[0.99, 0.05], [0.01, 0.95]], counted)
    corrected = [each["corrected_abundance"]["value"] for each in (summer, fall)]
    assert corrected == pytest.approx(expected)
    assert sum(corrected) == pytest.approx(total["abundance"]["value"])
    assert "lowered the estimate of fall chum by 24%" in found.text


def test_a_changed_genotype_is_named_by_its_locus():
    def table(genotype):
        cells = {"site": ["A"], "date": ["2024-03-04"], "indiv": ["7"], "genotype": [genotype]}
        return {"key": [], "cells": cells, "files": ["data/genotypes.csv"], "rows": [2]}

    (change,) = _row_changes("genotypes", table("X=A/G Y=C/C"), table("X=A/G Y=C/T"))
    assert (change.was, change.now) == ("genotype Y=C/C", "genotype Y=C/T")
    assert not list(_row_changes("genotypes", table("X=A/G Y=C/C"), table("Y=C/C X=A/G")))


SAMPLE = "constants: {site: Alder, species: coho, date: 2024-03-05}"


@pytest.mark.parametrize(
    ("file", "correct", "fish"),
    [("gsi-chum-oregon/baseline.txt", 167, 235), ("gsi-rubias-alewife/alewife.csv", 863, 1070)],
)
def test_self_assignment_of_real_baselines(run, field_data, file, correct, fish):
    path = (field_data / file).as_posix()
    top = f"tables: {{baseline: {{file: '{path}'}}, genotypes: {{file: '{path}', {SAMPLE}}}}}"
    found = run(top=top, baseline=None, genotypes=None)
    assert found.results["g.coho.total.self_assigned"]["value"] == correct
    assert found.results["g.coho.total.baseline_fish"]["value"] == fish


def test_bering_sea_mixture(run, field_data):
    """The shares that the program BAYES printed for these 147 fish."""
    printed = {"easia": 0.1982, "nasia": 0.2592, "walaska": 0.1919, "upmidyukon": 0.0421}
    printed |= {"sw_alaska": 0.0174, "e_gop_pnw": 0.2911}
    folder = (field_data / "gsi-chum-bering").as_posix()
    top = f"""tables:
      genotypes: {{file: '{folder}/Age3Area1.gen', {SAMPLE}}}
      baseline:
        file: '{folder}/Chum_DFO11_BAYES.bse'
        join: {{file: '{folder}/populations.csv', by: population}}
        columns: {{repunit: group_name, collection: name}}"""
    found = run(top=top, baseline=None, genotypes=None)
    shares = {stock: found.of(f"{stock}_sample_1.sample_share")["value"] for stock in printed}
    assert shares == pytest.approx(printed, abs=0.025)
    assert "numbers and no names" in found.warnings
