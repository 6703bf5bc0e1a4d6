"""Harvest and marine survival from an agency's tables and from RMIS downloads."""

import pandas as pd
import pytest

from reportkit.problems import InputError
from tests.simulate import demo_river_coho as truth

GROUPS = "site,species,brood_year,release_year,tag_code,tagged\n"
FOUND = "site,species,tag_code,fishery,fate,count,estimated\n"
RELEASES = (
    "record_code,tag_code_or_release_id,species,brood_year,cwt_1st_mark_count,cwt_2nd_mark_count\n"
    "T,063469,2,2019,900,100\nT,063470,2.0,2020,500,\nT,063471,2,2021,500,\nN,!0412,2,2019,,\nT,050101,1,2019,70,\n"
)
RECOVERIES = (
    "recovery_id,run_year,fishery,tag_status,tag_code,estimated_number\n"
    "1,2022,10,1,63469,4.5\n2,2022,55,1,063469,1.5\n3,2022,54,1,63469,\n4,2021,75,1,63469,\n"
    "5,2022,50,1,63469.0,3\n6,2022,40,2,,\n7,2022,40,1,50101,9\n8,2024,50,1,63471,1\n9,2025,50,1,63471,1\n"
)


@pytest.mark.parametrize(
    ("rate", "true"), [("marine_survival", truth.MARINE_SURVIVAL), ("harvest_rate", 0.5)]
)
def test_demo_river_limits_hold_the_simulated_truth(example, rate, true):
    found = example("demo-river").results[f"marine_survival.demo_creek.coho.total.{rate}"]
    assert found["low"] <= true <= found["high"]


def test_rmis_exports_are_known_by_their_headers(run):
    found = run("marine_survival, site: Hatchery", CSV1=RELEASES, CSV2=RECOVERIES)
    assert found.value("hatchery.coho.brood_2019.marine_survival") == pytest.approx(10 / 1000)
    assert found.value("hatchery.coho.brood_2019.harvest_rate") == pytest.approx(0.6)
    assert "no expansion" in found.cautions("hatchery.coho.total.marine_survival")
    assert "Of the 5 tags recovered, 1 had no expansion" in found.text
    # The brood without a recovery stays in the total.
    assert found.value("hatchery.coho.total.marine_survival") == pytest.approx(11 / 2000)
    left_out = [
        r["value"] for r in found.results.values() if r["quantity"] == "recoveries_left_out"
    ]
    assert left_out == [1, 1, 1, 1]
    series = {r["year"]: r["value"] for r in found.series if r["quantity"] == "marine_survival"}
    assert series == pytest.approx({2019: 0.01, 2020: 0, 2021: 1 / 500})


@pytest.mark.parametrize(
    ("extra", "survival", "harvest", "caution"),
    [
        ("", 0.01, 0.5, False),
        ("10,5,\n10,5,0\n", 0.01, 0.5, False),  # already in the fishery's expanded sample
        ("52,7,1\n" * 19 + "52,7,40\n", 0.012, 50 / 120, True),  # killed on the way, one fish each
    ],
)
def test_format_4_2_and_its_sample_types(run, extra, survival, harvest, caution):
    rows = ("10,1,5\n" * 10 + "50,1,5\n" * 10 + extra).splitlines()
    recoveries = "recovery_id,run_year,tag_code,fishery,sample_type,number_cwt_estimated\n"
    recoveries += "".join(f"A{n},2022,063469,{row}\n" for n, row in enumerate(rows))
    found = run(
        "marine_survival, site: A", CSV1=RELEASES.replace("900,100", "10000,"), CSV2=recoveries
    )
    assert found.value("a.coho.total.marine_survival") == pytest.approx(survival)
    assert found.value("a.coho.total.harvest_rate") == pytest.approx(harvest)
    assert ("pass-through" in found.cautions("a.coho.total.harvest_rate")) == caution


def test_fish_removed_at_a_partial_weir_are_in_the_tagged_run(run):
    adults = "site,species,sex,adipose,tag,disposition,count\n" + "".join(
        f"A,coho,male,intact,{tag},{fate}\n"
        for tag in ("none", "cwt")
        for fate in ("released upstream,50", "removed,100")
    )
    found = run(
        "marine_survival, returns_from: coho_escapement}\n- {notebook: coho_escapement",
        tag_groups=GROUPS + "A,coho,2021,2023,1,10000\n",
        tag_recoveries=FOUND + "A,coho,1,Troll,harvest,25,100\n",
        weir_adults=adults,
        adult_resample="site,species,sex,adipose,recaptured,count\nA,coho,male,intact,yes,50\nA,coho,male,intact,no,50\n",
    )
    returned = 150 * (101 * 101 / 51 - 1 + 200) / 300
    assert found.value("a.coho.total.marine_survival") == pytest.approx((100 + returned) / 10000)
    assert found.value("a.coho.total.harvest_rate") == pytest.approx(100 / (100 + returned))
    assert found.result("a.coho.total.tagged_escapement")["se"] > 0


def test_earlier_broods_take_their_escapement_from_earlier_seasons_at_the_weir(run):
    adults = "site,species,date,sex,adipose,tag,disposition,count\n"
    adults += (
        "A,coho,2023-10-20,male,intact,cwt,passed,30\nA,coho,2024-10-20,male,intact,cwt,passed,50\n"
    )
    found = run(
        "marine_survival, returns_from: coho_escapement}\n- {notebook: coho_escapement",
        top="first_season: 2023",
        tag_groups=GROUPS + "A,coho,2020,2022,1,1000\nA,coho,2021,2023,2,1000\n",
        tag_recoveries=FOUND + "A,coho,1,Net,harvest,10,10\nA,coho,2,Net,harvest,10,10\n",
        weir_adults=adults,
    )
    series = {r["year"]: r["value"] for r in found.series if r["quantity"] == "marine_survival"}
    assert series == pytest.approx({2020: 0.04, 2021: 0.06})


def test_sentences_and_figures_of_several_sites_and_broods(run):
    broods = [
        (site, year, tags)
        for site, first in (("A", 10), ("B", 40))
        for year, tags in ((2019, first), (2020, 20), (2021, 30))
    ]
    found = run(
        "marine_survival",
        tag_groups=GROUPS + "".join(f"{s},coho,{y},{y + 2},{s}{y},1000\n" for s, y, _ in broods),
        tag_recoveries=FOUND
        + "".join(
            f"{s},coho,{s}{y},Net,harvest,5,10\n{s},coho,{s}{y},Weir,escapement,{n},{n}\n"
            for s, y, n in broods
        ),
    )
    assert (
        "2021 brood at A was 4.00%, compared with a mean of 2.50% for the 2019–2020" in found.text
    )
    assert "6,000 smolts, an estimated 60 fish were harvested and 150 escaped" in found.text
    assert [b["label"] for b in found.blocks if b["type"] == "figure"] == [
        "fig:x.broods",
        "fig:x.sites",
    ]
    assert not any(result["cautions"] for result in found.results.values())


def test_a_brood_without_escapement_is_a_caution_on_the_total_too(run):
    found = run(
        "marine_survival",
        tag_groups=GROUPS + "A,coho,2020,2022,1,900\nA,coho,2021,2023,2,900\n",
        tag_recoveries=FOUND + "A,coho,1,Net,harvest,,\nA,coho,2,Weir,escapement,,\n",
    )
    assert "no escapement" in found.cautions("a.coho.total.harvest_rate")


def test_an_unknown_code_is_refused(run):
    with pytest.raises(
        InputError, match=r"tag_recoveries.csv, row 2, column tag_code: No tag group"
    ):
        run(
            "marine_survival",
            tag_groups=GROUPS + "A,coho,2021,2023,063469,900\n",
            tag_recoveries=FOUND + "A,coho,063470,Net,harvest,,\n",
        )


def test_a_tag_code_rounded_by_excel_is_refused(run):
    with pytest.raises(InputError, match="row 2, column tag_code: A spreadsheet has rounded"):
        run("marine_survival", CSV1=RELEASES, CSV2=RECOVERIES.replace("63469,4.5", "5.01E+08,4.5"))


def test_winter_chinook_exports_against_a_plain_join(run, field_data):
    files = {path.stem: path for path in (field_data / "cwt-rmis-winter-chinook").glob("*.csv")}
    tables = {name: path.read_text(encoding="utf-8") for name, path in files.items()}
    finished = run("marine_survival, species: chinook, site: Winter", season=2019, **tables)
    released = pd.read_csv(files["CWTReleased"], index_col="tag_code_or_release_id")
    found = pd.read_csv(files["CWTRecoveries"], low_memory=False)
    found = found[found["tag_code"].isin(released.index) & ~found["fishery"].isin([73, 75])]
    found = found[found["sample_type"] != 5]
    fish = found["estimated_number"].fillna(1)
    tagged = released[["cwt_1st_mark_count", "cwt_2nd_mark_count"]].sum(axis=1)
    for brood, size in tagged.groupby(released["brood_year"]).sum().items():
        run_size = fish[found["brood_year"] == brood].sum()
        caught = fish[
            (found["brood_year"] == brood) & found["fishery"].isin([10, 40, 46, 803])
        ].sum()
        rates = [
            finished.value(f"winter.chinook.brood_{brood}.{q}")
            for q in ("marine_survival", "harvest_rate")
        ]
        assert rates == pytest.approx([run_size / size, caught / run_size])
    assert (
        "still to return"
        in finished.results["x.winter.chinook.brood_2017.marine_survival"]["cautions"][-1]
    )
