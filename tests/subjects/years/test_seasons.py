"""Many seasons in one set of records, on a notebook small enough to work out by hand."""

import csv
import json

import pytest

from reportkit.chapter.checking import check_report
from reportkit.chapter.hosts import calculate
from reportkit.problems import InputError
from reportkit.resources import EXAMPLES
from tests.build.reports import edit, reportkit, results, write, write_notebook
from tests.conftest import Run

COUNT = """
from reportkit.subjects import years
rows = chapter.read("weir_adults")
fish = rows["count"].sum() * chapter.setting("expansion", 1.0)
total = chapter.record(Estimate(fish, fish), "escapement", site="Alder", rows=rows, headline=True)
series = years.series(chapter, [total])
years.record_comparisons(chapter, series)
years.write_trend(chapter, series)
"""
HEAD = "site,species,date,sex,adipose,disposition,count\n"
ID = "own.alder.coho.total.escapement"
# Each run crosses New Year, and has 100, 200, 600 and 150 fish.
RUNS = {2021: (60, 30, 10), 2022: (100, 80, 20), 2023: (300, 200, 100), 2024: (100, 40, 10)}


def archive(folder, top="first_season: 2021\n", chapter=""):
    rows = [
        f"Alder,coho,{day},male,intact,released upstream,{count}\n"
        for year, counts in RUNS.items()
        for day, count in zip(
            (f"{year}-11-01", f"{year}-12-20", f"{year + 1}-01-05"), counts, strict=True
        )
    ]
    write(folder / "data" / "weir_adults.csv", HEAD + "".join(rows))
    entry = f"- {{notebook: own, species: coho, season_start: 07-01, {chapter}}}"
    write(folder / "report.yaml", f"title: Coho in 2024\nseason: 2024\n{top}chapters:\n{entry}\n")
    write_notebook(folder / "notebooks" / "own.ipynb", COUNT)
    edit(folder / "report.yaml", "07-01", "2024-07-01")
    return folder


def values(run):
    return {name.removeprefix(ID): result["value"] for name, result in run.results.items()}


def test_this_year_against_the_others(tmp_path, run_report):
    run = run_report(archive(tmp_path, chapter="goal: 600"))
    assert values(run) == {
        "": 150, "_2021": 100, "_2022": 200, "_2023": 600, "_last_year": 600, "_change": -0.75,
        "_mean": 300, "_ratio_to_mean": 0.5, "_rank": 3, "_years": 4, "_goal": 600,
        "_ratio_to_goal": 0.25,
    }  # fmt: skip
    assert run.results[f"{ID}_mean"]["variance"] == 900 / 9
    assert (
        "was 75% lower than in 2023 (600), 50% of the 2021–2023 mean (300), the second lowest of "
        "4 years and 25% of the goal of 600."
    ) in run.text


def test_each_year_equals_that_year_built_alone(tmp_path, run_report):
    folder = archive(tmp_path, chapter="expansion: {2021-2022: 2, 2022: 3, default: 1}")
    series = values(run_report(folder))
    for year, expansion in {2021: 2, 2022: 3, 2023: 1}.items():
        alone = values(Run({"own": calculate(folder, "own", {}, year)}))
        assert series[f"_{year}"] == alone[""] == expansion * sum(RUNS[year])


def test_a_fault_in_another_season_is_that_years_alone(tmp_path, run_report):
    folder = archive(tmp_path)
    edit(folder / "data" / "weir_adults.csv", "upstream,80", "upstream,eighty")
    run = run_report(folder)
    assert (values(run)[""], values(run)["_2022"], values(run)["_mean"]) == (150, None, 350)
    assert "eighty" in run.results[f"{ID}_2022"]["reason"]
    with pytest.raises(InputError, match="row 6"):
        check_report(folder, season=2022)


def test_entered_figures_fill_gaps_and_stand_beside_recalculated_ones(tmp_path, run_report):
    folder = archive(tmp_path)
    entered = "site,species,brood_year,escapement\nAlder,coho,2019,700\nAlder,coho,2022,210\n"
    write(folder / "data" / "spawners.csv", entered)
    run = run_report(folder)
    assert (values(run)["_2019"], values(run)["_2022"], values(run)["_mean"]) == (700, 200, 400)
    (table,) = (block for block in run.blocks if block.get("label") == "tbl:own.years")
    lines = [[cell["text"] for cell in row] for row in table["rows"]]
    assert any({"2022", "200", "210"} <= set(line) for line in lines)


def test_production_stands_beside_the_peak_flows_of_its_water_year(tmp_path, run_report):
    folder = archive(tmp_path)
    write_notebook(folder / "notebooks" / "own.ipynb", COUNT.replace("escapement", "abundance"))
    days = [f"{y}-12-{d:02},{y - 2000 + d}" for y in (2020, 2021, 2022) for d in range(1, 32)]
    write(folder / "data" / "flow.csv", "\n".join(["date,flow", *days, "2023-01-01,900"]))
    run = run_report(folder)
    (table,) = (block for block in run.blocks if block.get("label") == "tbl:own.peak-flows")
    lines = [[cell["text"] for cell in row][-3:] for row in table["rows"]]
    assert lines == [["2021", "100", "51"], ["2022", "200", "52"], ["2023", "600", "53"]]


def test_the_default_season_does_not_cut_a_run_at_new_year(tmp_path, run_report):
    folder = archive(tmp_path)
    edit(folder / "report.yaml", "season_start: 2024-07-01, ", "")
    (context,) = check_report(folder, season=2023).contexts.values()
    assert context.records.table("weir_adults")["count"].sum() == 600


def test_a_correction_to_an_old_year_reaches_the_mean_the_diff_and_its_explanation(tmp_path):
    folder, out = archive(tmp_path / "river"), tmp_path / "out"
    reportkit("publish", folder, "--as", "first", "--out", out)
    edit(folder / "data" / "weir_adults.csv", "upstream,80", "upstream,380")
    changes = reportkit("diff", folder, "--against", "first", "--out", out).stdout
    assert "row 6" in changes and "2022" in changes and "mean" in changes
    assert float(results(out)[f"{ID}_mean"]["value"]) == 400
    with (out / "series.csv").open(encoding="utf-8-sig") as file:
        series = {row["year"]: (row["value"], row["source"]) for row in csv.DictReader(file)}
    assert series["2022"] == ("500", "calculated") and len(series) == 4
    assert "rows 5–7" in reportkit("explain", folder, f"{ID}_2022", "--out", out).stdout
    reportkit("build", folder, "--season", "2022", "--to", "none", "--out", tmp_path / "old")
    assert results(tmp_path / "old")[ID]["value"] == "500"
    assert json.loads((tmp_path / "old" / "manifest.json").read_bytes())["title"] == "Coho in 2022"


@pytest.mark.parametrize(
    ("chapter", "result"),
    [
        ("coho_smolts", "demo_river.coho.total.abundance"),
        ("adult_chum", "demo_creek.chum.summer.return"),
    ],
)
def test_a_year_of_the_example_equals_that_year_built_alone(example, chapter, result):
    alone = Run({chapter: calculate(EXAMPLES / "demo-river", chapter, {}, 2022)}).results
    series = example("demo-river").results
    for aspect in ("value", "se", "low", "high"):
        assert series[f"{chapter}.{result}_2022"][aspect] == alone[f"{chapter}.{result}"][aspect]


def test_a_mean_has_three_digits_in_prose(tmp_path, run_report):
    run = run_report(archive(tmp_path, chapter="expansion: 41.1"), drawn=False)
    assert "mean (12,300)" in run.text  # 300 x 41.1 = 12,330


def test_the_share_of_parr_covers_the_calculated_years(example):
    results, own = example("demo-river").results, "chinook_life_history.demo_river.chinook"
    parr, whole = (results[f"{own}.{g}.abundance_2023"]["value"] for g in ("parr", "total"))
    assert results[f"{own}.parr_2023.earlier_share"]["value"] == pytest.approx(parr / whole)
