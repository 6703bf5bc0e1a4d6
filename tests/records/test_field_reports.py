"""Reports from other programs' files, read where they lie."""

import json

import pandas as pd
import pytest

from reportkit.chapter.checking import check_report
from reportkit.records.sources import DataSettings
from reportkit.records.store import Records
from tests.records.field_reports import battle_clear, knights_landing, trinity

TOTAL = "smolt_production.{}.chinook.total.{}"


@pytest.fixture
def write(tmp_path):
    def report(settings):
        chapters = [{"notebook": "smolt_production", "species": "chinook"}]
        content = json.dumps({"format": 1, **settings, "chapters": chapters}, indent=1)
        (tmp_path / "report.yaml").write_text(content, encoding="utf-8")
        return tmp_path

    return report


def missed_by_adjacent_rates(periods):
    """From rows of trap, start, end and fish, with none of the package's code."""
    missed = 0
    for _, rows in periods.groupby("trap"):
        rows = rows.sort_values("end")
        rate = rows["fish"] / (rows["end"] - rows["start"]).dt.total_seconds()
        gap = (rows["start"] - rows["end"].shift()).dt.total_seconds()
        missed += (gap * (rate + rate.shift()) / 2).sum()
    return missed


def test_knights_landing_from_its_camp_export(field_data, write, run_report):
    folder = write(knights_landing(field_data))
    results = run_report(folder).results

    def total(quantity):
        return results[TOTAL.format("knights_landing_rst", quantity)]["value"]

    assert (total("catch"), total("marks"), total("recaptures")) == (26_847, 5_571, 2 + 9 + 5 + 2)

    # The publisher derived each visit's fishing interval, in columns that we do not read.
    stem = field_data / "trap-knights-landing-2026" / "current_year_knights_landing"
    visits, catch = (pd.read_csv(f"{stem}_{name}.csv") for name in ("trap", "catch"))
    natural = catch.query("commonName == 'Chinook salmon' and fishOrigin == 'Natural'")
    periods = pd.DataFrame(
        {
            "trap": visits["subSiteName"],
            "start": pd.to_datetime(visits["trap_start_date"]),
            "end": pd.to_datetime(visits["visitTime"]),
            "fish": visits["trapVisitID"].map(natural.groupby("trapVisitID")["n"].sum()).fillna(0),
        }
    )[~visits["visitType"].str.startswith("Start")]
    assert total("missed_catch") == pytest.approx(missed_by_adjacent_rates(periods))

    warnings = " ".join(map(str, check_report(folder).warnings))
    for finding in ("Release 626", "Release 630", "74 of 206", "3639 mm"):
        assert finding in warnings


def test_battle_and_clear_creeks_by_mapping(field_data, write, run_report):
    folder = write(battle_clear(field_data))
    results = run_report(folder).results
    raw = pd.read_csv(field_data / "trap-battle-clear-2024" / "catch_2024.csv")
    caught = raw.query("common_name == 'Chinook Salmon'").groupby("station_code")["count"].sum()
    # Two fish at Lower Clear Creek are dated on a day when the trap was not fishing.
    for site, catch, marks, recaptures in (
        ("upper_battle_creek", caught["UBC"], 2806, 97),
        ("upper_clear_creek", caught["UCC"], 616, 35),
        ("lower_clear_creek", caught["LCC"] - 2, 2649, 26),
    ):
        found = [
            results[TOTAL.format(site, each)]["value"] for each in ("catch", "marks", "recaptures")
        ]
        assert found == [catch, marks, recaptures]
        assert results[TOTAL.format(site, "abundance")]["value"] > catch

    records = check_report(folder).records
    (infill,) = (each for each in records.exclusions if "infill" in each.reason)
    assert list(infill.rows) == list(raw.index[raw["interp"]] + 2)
    listed = {row for each in records.exclusions if each.table == "catch" for row in each.rows}
    assert listed | set(records.table("catch")["source_row"]) == set(raw.index + 2)


def test_trinity_week_41_is_flagged(field_data, write, run_report):
    results = run_report(write(trinity(field_data))).results
    total = results[TOTAL.format("junction_city", "abundance")]
    week = 34_534 * (2_876 + 1) / (8 + 1)
    assert round(total["value"] / 1e6) == 16
    assert any(f"{week / total['value']:.0%}" in flag and "41" in flag for flag in total["flags"])


def test_a_usgs_file_as_downloaded(field_data, tmp_path):
    settings = DataSettings(tables={"flow": {"file": str(field_data / "flow-usgs-rdb" / "*.txt")}})
    flow = Records(tmp_path, settings, 2019).table("flow")
    assert (str(flow["date"][0].date()), flow["flow"][0]) == ("1954-06-01", 1050)
    assert flow["flow"].isna().sum() == 61 + 2
