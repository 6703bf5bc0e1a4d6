"""Other programs' records, by settings alone, against the figures in their SOURCE.md."""

import json

import pandas as pd
import pytest

from reportkit.chapter.checking import check_report
from reportkit.records.archive import Archive
from reportkit.records.schema import table_specs
from reportkit.records.settings import load_settings
from reportkit.records.windows import Window
from tests.records.field_reports import butte, chiwawa, lemhi, north_fork_salmon


@pytest.fixture
def write(tmp_path):
    def report(top, *chapters, **more):
        own = [{"notebook": "smolt_production", "species": "chinook", **each} for each in chapters]
        (tmp_path / "report.yaml").write_text(json.dumps({**top, **more, "chapters": own}))
        return tmp_path

    return report


def totals(run, chapter):
    own = [r for r in run.results.values() if r["chapter"] == chapter and r["group"] == "total"]
    return {result["quantity"]: result["value"] for result in own}


def without_missed_catch(found):
    return found["abundance"] * found["catch"] / (found["catch"] + found["missed_catch"])


def test_butte_creek_2022(field_data, write, run_report):
    folder = write(butte(field_data), {"id": "c", "site": "Butte Creek"})
    found = totals(run_report(folder, drawn=False), "c")
    assert found["catch"] == 11_403 + 12_934
    assert without_missed_catch(found) == pytest.approx(98_898, rel=0.002)


def test_butte_creek_2021_has_recaptures_at_one_trap_of_two(field_data, write, run_report):
    folder = write(butte(field_data), {"id": "c", "strata": "pooled"}, season=2021)
    report = check_report(folder)
    trials = report.contexts["c"].records.table("trials")
    assert any("None of the season's recaptures" in each.message for each in report.warnings)
    alone = 26_422 * (trials["marks"].sum() + 1) / (trials["recaptures"].sum() + 1)
    found = totals(run_report(folder, drawn=False), "c")
    assert without_missed_catch(found) == pytest.approx(alone, rel=0.1)


def test_every_chinook_of_every_season_at_butte_creek_is_accounted_for(field_data, write):
    folder = write(butte(field_data, one_site=False), {"id": "c"})
    archive = Archive(folder, load_settings(folder))
    expected = {
        2016: (2_755, 0),
        2018: (46_551, 51_694),
        2019: (810, 1_805),
        2020: (196_750, 238_037),
        2021: (26_422, 39_723),
        2022: (11_403, 12_934),
        2023: (455, 614),
    }
    for year, counts in expected.items():
        window = Window(pd.Timestamp(year - 1, 10, 1), pd.Timestamp(year, 10, 1), year)
        records = archive.season(window, year)
        excluded = records.excluded(table_specs()["catch"])
        rows = pd.concat([records.table("catch"), excluded[~excluded["reason"].str.match("Recap")]])
        fish = rows[rows["species"] == "chinook"].groupby("site")["count"].sum()
        sites = ["Parrot-Phelan RST", "Parrott-Phelan canal trap box"]
        assert tuple(fish.reindex(sites, fill_value=0)) == counts, year


def test_north_fork_salmon_2019_by_brood(field_data, write, run_report):
    chapters = [{"id": "all"}, {"id": "young", "brood_year": 2018}, {"id": "old", "age": 1}]
    run = run_report(
        write(north_fork_salmon(field_data), *(c | {"strata": "pooled"} for c in chapters))
    )
    # Three yearlings are dated on a day when the log has the trap out.
    assert [totals(run, name)["catch"] for name in ("young", "old")] == [5_324, 132 - 3]
    assert [totals(run, name)["marks"] for name in ("young", "old")] == [2_932, 132]
    # The source's 1,127 counts two fish whose tag code is a row of dots; one such was recaptured.
    found = totals(run, "all")
    assert (found["marks"], found["recaptures"]) == (3_064, 1_126)
    assert without_missed_catch(found) == pytest.approx(14_825, rel=0.002)


def test_a_north_fork_salmon_brood_over_two_years(field_data, write, run_report):
    days = {"season": 2020, "season_start": "2019-01-01", "season_end": "2020-06-30"}
    folder = write(north_fork_salmon(field_data), {"id": "c", "brood_year": 2018}, **days)
    assert totals(run_report(folder, drawn=False), "c")["catch"] == 5_324 + 356


def test_lemhi_from_its_ptagis_export(field_data, write, run_report):
    run = run_report(write(lemhi(field_data), {"id": "c", "strata": "pooled"}))
    found = totals(run, "c")
    assert (found["catch"], found["marks"], found["recaptures"]) == (3_612, 3_612, 806)
    assert without_missed_catch(found) == pytest.approx(16_171, abs=0.5)
    assert "only tagged fish" in str(run.results["c.lemtrp.chinook.total.abundance"]["flags"])


def test_chiwawa_yearlings_from_a_sheet_with_a_column_for_each_year(field_data, write, run_report):
    found = totals(run_report(write(chiwawa(field_data), {"id": "c", "age": 1})), "c")
    folder = field_data / "trap-chiwawa-wdfw"
    daily = pd.read_csv(folder / "ChiwYrlngCnt.csv", index_col=0)["2014"]
    log = pd.read_csv(folder / "Chiw.trap.ops.csv", parse_dates=["EndDate"])
    running = log["EndDate"][(log["Status"] == "R") & (log["EndDate"].dt.year == 2014)]
    days = [f"{day.day}-{day:%b}" for day in running]
    assert found["catch"] == daily[daily.index.isin(days)].sum() > 0
