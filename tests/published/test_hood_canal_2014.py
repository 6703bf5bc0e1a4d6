"""Skokomish Tribe (2014), 2014 preseason forecast packet for Hood Canal salmon runs."""

import csv
import shutil
from statistics import fmean

import pytest

from reportkit.chapter.wording import slug
from reportkit.resources import EXAMPLES
from tests.subjects.forecasts.forecast_reports import Printed, edit, published_misses

NAME, WHOLE, OFF = "hood-canal-forecast-2014", "Hood Canal", "Off-station releases"
GEORGE_ADAMS = "George Adams/McKernan"
PRIMARY, SECONDARY = ["12/12B", "12C/12D", "Skokomish"], ["9A", "12A"]

# Not results: sums of an input column that no forecast uses.
CAPACITY_SHARES = {
    ("A-3-b", site, "2014", "capacity_share_pct") for site in ("primary", "secondary", WHOLE)
}


@pytest.fixture(scope="module")
def packet(example):
    return Printed(example(NAME))


def chinook(report, table, site, group, quantity):
    classes = {"natural": "chinook natural secondary", "hatchery": "chinook hatchery primary"}
    if quantity == "return_per_pound":
        return report.cell("chinook.record-hood_canal", "Return rate", group)
    if quantity == "mean_return_per_pound":
        return report.result("chinook", WHOLE, "chinook", "return_rate", "age 4")
    if quantity == "terminal_run":
        return report.cell("chinook.unit-runs", "Sum of those shown", group)
    if table == "A-1-c" and quantity == "share":
        return report.cell("chinook.unit-shares", site, group)
    if site in classes:
        fish = report.result("overview", WHOLE, "chinook", group=classes[site])
        return fish / report.result("chinook", WHOLE, "chinook") if quantity == "share" else fish
    if quantity.endswith("share"):
        return report.cell("chinook.units", "Share", site)
    if table == "summary":
        unit = site.removesuffix(" natural").removesuffix(" hatchery")
        origin = "Hatchery" if site in ("Skokomish hatchery", "Hoodsport") else "Natural"
        return report.cell("overview.units", "Forecast", "Chinook", unit, origin)
    return report.result("chinook", site, "chinook")


def summer_chum(report, table, site, group, quantity):
    if quantity == "recruits_forecast":
        return report.result("summer_chum", site, "summer chum")
    (row,) = [
        row
        for row in report.rows("summer_chum.thresholds")
        if row["Site"]["text"] == site and row["Threshold"]["text"] in quantity
    ]
    return {"yes": 1, "no": 0}[row["Forecast is above"]["text"]]


def coho(report, table, site, group, quantity):
    units = {"primary": PRIMARY, "secondary": SECONDARY, WHOLE: PRIMARY + SECONDARY}
    if table == "A-3-regression":
        names = {"standard_error": "residual_se", "n": "years_fitted"}
        name = (names | {"december_age2_forecast": "forecast"}).get(quantity, quantity)
        on = "tagged jacks" if name == "slope" else "total"
        return report.result("natural_coho", WHOLE, "coho", name, on)
    if quantity == "capacity_share_pct":
        return None
    if quantity == "escapement":
        brood, summed = ("2011", units[site]) if table == "A-3-b" else (group, PRIMARY)
        return sum(report.cell("natural_coho.unit-spawners", unit, brood) for unit in summed)
    if quantity == "share_pct":
        return sum(report.cell("natural_coho.units", "Share", u) for u in units.get(site, [site]))
    if table == "A-3-b" and site in ("primary", "secondary"):
        return report.result("overview", WHOLE, "coho", group=f"natural_coho natural {site}")
    if quantity == "recruits_per_smolt":
        table = "hatchery_coho.record-george_adams_hatchery"
        return report.cell(table, f"{site} rate", str(int(group) + 3))
    if quantity == "mean_recruits_per_smolt":
        return report.result("hatchery_coho", site, "coho", "return_rate", "age 3")
    if quantity == "marked_december_age2_forecast":
        marked = "hatchery_coho hatchery secondary"
        return report.result("overview", WHOLE, "coho", "marked_forecast", marked)
    if quantity.endswith("age3_forecast"):
        name = quantity.replace("age3_forecast", "model_input")
        return report.result("overview", site, "coho", name)
    if site in (*PRIMARY, *SECONDARY, WHOLE):
        return report.result("natural_coho", site, "coho")
    return report.result("hatchery_coho", WHOLE if site == "hatchery" else site, "coho")


def chum_record(report, site, group, quantity):
    natural = site == "natural"
    chapter, site = ("tribal_natural_chum", WHOLE) if natural else ("tribal_hatchery_chum", site)
    record = f"{chapter}.record-{slug(site)}"
    if quantity.startswith("total"):
        return report.cell(record, "All ages", group)
    what = quantity.split("_")[1]
    columns = {"escapement": "Spawners", "pounds": "Pounds released", "total": "All ages"}
    column = columns.get(what, f"Age {what[-1]}")
    if group not in ("1965-1973", "1974-2007"):
        broods = group.capitalize().replace("-", "–")
        return report.cell(f"{chapter}.brood-means", column, site, broods)
    # The report prints no means for these two periods, so they are taken from its brood table.
    first, last = map(int, group.split("-"))
    return fmean(
        row[column]["number"]
        for row in report.rows(record)
        if first <= row["Brood"]["number"] <= last and row["Excluded"]["text"] != column.lower()
    )


def fall_chum(report, table, site, group, quantity):
    def forecast(chapter, site, group="total"):
        return report.result(chapter, site, "fall chum", group=group)

    if "_returns_" in quantity or quantity.startswith("mean"):
        return chum_record(report, site, group, quantity)
    row = "Total" if site in (WHOLE, "natural") else site
    column = "Forecast" if group == "total" else f"Age {group[-1]}"
    if quantity == "tribal_forecast_with_stated_exclusions":
        if site == "natural":
            return forecast("tribal_natural_chum", WHOLE, "without exclusion 3")
        return report.stated.result("tribal_hatchery_chum", site, "fall chum")
    if quantity == "joint_forecast_as_plain_average":
        tribal = forecast("tribal_natural_chum", WHOLE) + forecast("off_station_chum", OFF)
        return (tribal + forecast("natural_chum", WHOLE, "WDFW")) / 2
    if site == "Puget Sound" or table == "A-4-c":
        columns = {"brood_recruits": "Recruits, all ages"}
        columns["parent_escapement_share"] = "Share of spawners"
        column = columns.get(quantity, "Forecast" if site == WHOLE else "Regional forecast")
        ages = "345" if group == "total" else group[-1]
        return sum(report.cell("natural_chum.regional", column, age) for age in ages)
    if quantity == "pounds_planted":
        rows = report.rows("off_station_chum.rates")
        return sum(r["Pounds released"]["number"] for r in rows if r["Brood"]["text"] == group)
    if table == "A-4-i":
        row = row if site == WHOLE else f"{site} off-station"
        return report.cell("off_station_chum.forecast", column, row)
    if table == "A-4-g" and quantity == "tribal_forecast":
        return forecast("tribal_natural_chum", WHOLE) + forecast("off_station_chum", OFF)
    if quantity == "joint_forecast":
        chapter = "natural_chum" if table == "A-4-g" else "hatchery_chum"
        return forecast(chapter, OFF if site == "off-station" else site)
    if site.endswith("-station"):
        off = forecast("hatchery_chum", "12D augmentation", "WDFW")
        return off if site == "off-station" else forecast("hatchery_chum", WHOLE, "WDFW") - off
    if table == "A-4-m":
        return report.cell("hatchery_chum.ages-wdfw", column.replace("Forecast", "All ages"), row)
    tables = {"A-4-a": "tribal_natural_chum.units", "A-4-f": "natural_chum.units-wdfw"}
    tables["A-4-e"] = tables["A-4-a"]
    return report.cell(tables.get(table, "tribal_hatchery_chum.forecast"), column, row)


def test_every_published_figure(packet, run_report, tmp_path):
    folder = shutil.copytree(EXAMPLES / NAME, tmp_path / "stated")
    lines = (folder / "report.yaml").read_text(encoding="utf-8").splitlines()
    named = [line for line in lines if not (GEORGE_ADAMS in line and "*unnamed" in line)]
    (folder / "report.yaml").write_text("\n".join(named), encoding="utf-8")
    packet.stated = Printed(run_report(folder, "tribal_hatchery_chum"))
    finders = {"chinook": chinook, "summer chum": summer_chum, "coho": coho, "fall chum": fall_chum}

    missed = published_misses(NAME, lambda *row: finders[row[-1]](packet, *row[:-1]))
    assert missed.keys() == CAPACITY_SHARES, missed


@pytest.mark.parametrize(
    ("chapter", "species", "mape", "years"),
    [
        ("chinook", "chinook", 0.315, 20),
        ("natural_coho", "coho", 0.439, 16),
        ("tribal_natural_chum", "fall chum", 1.647, 28),
    ],
)
def test_hindcasts_agree_with_an_independent_recomputation(packet, chapter, species, mape, years):
    assert packet.result(chapter, WHOLE, species, "mape", "agreed") == pytest.approx(mape, abs=5e-4)
    assert packet.cell(f"{chapter}.skill-hood_canal", "Years", "Agreed") == years


@pytest.mark.parametrize(
    ("chapter", "rivals"),
    [
        ("chinook", {"Last year": 0.249, "3-year mean": 0.314, "5-year mean": 0.386}),
        ("natural_coho", {"Agreed, data alone": 0.548, "Log regression": 0.408}),
        ("tribal_natural_chum", {"Agreed, data alone": 2.312, "Log regression": 0.579}),
    ],
)
def test_rivals_agree_with_an_independent_recomputation(packet, chapter, rivals):
    found = {name: packet.cell(f"{chapter}.skill-hood_canal", "MAPE", name) for name in rivals}
    assert found == pytest.approx(rivals, abs=5e-4)


def test_every_forecast_with_a_history_has_an_interval(packet):
    forecasts = [r for r in packet.run.results.values() if r["id"].endswith(".total.forecast")]
    without = {r["site"] for r in forecasts if r["value"] and not r["low"]}
    assert without == {"12D augmentation"}
    assert all(0 < r["low"] < r["value"] < r["high"] for r in forecasts if r["low"])


def test_the_printed_coho_fit_follows_from_one_other_cell(copy_example, run_report):
    folder = copy_example(NAME)
    edit(folder / "data" / "runs.csv", ",18994,", ",16879,")
    report = Printed(run_report(folder, "natural_coho"))
    assert report.result("natural_coho", WHOLE, "coho") == pytest.approx(67379, abs=0.5)


def test_the_model_inputs_are_also_a_file(packet):
    assert packet.tables["tbl:overview.model"]["file"] == "fram_inputs.csv"
    with (EXAMPLES / NAME / "data" / "forecast_units.csv").open(encoding="utf-8") as file:
        codes = {row["model_stock"] for row in csv.DictReader(file)} - {""}
    assert {row["Code"]["text"] for row in packet.rows("overview.model")} == codes
