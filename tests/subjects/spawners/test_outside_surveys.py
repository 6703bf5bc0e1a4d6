"""Other programs' files, read where they lie."""

import pandas as pd
import pytest

from reportkit.estimators.spawners import jolly_seber
from reportkit.estimators.spawners.area_under_curve import fish_days
from reportkit.estimators.spawners.carcass_occasions import Occasion, pool_sparse

LEWIS = {
    "date": "dates",
    "sex": "group",
    "captured": "ni",
    "marked_captured": "mi",
    "released": "Ri",
    "later_recaptured": "ri",
    "missed_and_later_recaptured": "zi",
}


def peer(field_data, year, model):
    name = f"JS-summary-results_NFLewis_Chinook_{year}_{model}_model.csv"
    summary = pd.read_csv(field_data / "js-lewis-carcass-wdfw" / "peer" / name, index_col=0)
    return summary.loc["Nsuper"]


def test_the_36_trapezoid_totals_of_askey_et_al(field_data):
    counts = pd.read_csv(field_data / "auc-pink-kokanee" / "All_cnts.csv")
    totals = pd.read_csv(field_data / "auc-pink-kokanee" / "spwnr_ests.csv")
    assert len(totals) == 36
    for total in totals.itertuples():
        column = f"{total.Method}_LIVE"
        rows = counts[counts["STREAM_YR"] == total.STREAM_YR].dropna(subset=column)
        # Their ground totals use a thinned subset, and the day of the year rather than the date.
        rows = (rows[rows["KO_sim"] == 1] if total.Method == "GROUND" else rows).sort_values("DOY")
        area = fish_days(rows["DOY"].tolist(), rows[column].tolist())
        assert area.value == pytest.approx(total.TAUC), total


def test_aerial_counts_through_the_chapter(field_data, survey_report):
    folder = field_data / "auc-pink-kokanee"
    sources = {
        "live_counts": {
            "file": folder / "All_cnts.csv",
            "columns": {"site": "STREAM", "count": "AIR_LIVE"},
            "keep": {"YEAR": 1990},
            "exclude": [{"where": {"AIR_LIVE": ["", "NA"]}, "reason": "no flight"}],
        },
        "residence_times": {
            "file": folder / "Pink_Tb2_Millar.csv",
            "columns": {"site": "STREAM", "days": "l"},
        },
    }
    chapter = {"notebook": "live_counts", "observer_efficiency": 0.825}
    found = survey_report(chapter, 1990, sources).by_name
    areas = [found[f"{s}.pink.total.fish_days"]["value"] for s in ("cathead", "herring", "irish")]
    assert areas == [61325, 59575, 495260]
    # The first flight counted 60.
    expected = (61325 / 9.8 + 60 / 2) / 0.825
    assert found["cathead.pink.total.escapement"]["value"] == pytest.approx(expected)


@pytest.mark.parametrize("year", range(2013, 2024))
def test_lewis_river_is_near_the_bayesian_estimates(field_data, year):
    rows = pd.read_csv(field_data / "js-lewis-carcass-wdfw" / "lewis_js_statistics.csv")
    sums = rows[rows["year"] == year].groupby("dates")[["ni", "mi", "Ri", "ri", "zi"]].sum()
    occasions = [
        Occasion((number,), pd.Timestamp(day).toordinal() / 7, *counts)
        for number, (day, *counts) in enumerate(sums.itertuples())
    ]
    fits = [jolly_seber.fit(pool_sparse(occasions), model) for model in jolly_seber.MODELS]
    assert all(fit.escapement.se for fit in fits)
    theirs = peer(field_data, year, "sst")
    assert theirs["2.5%"] < fits[3].escapement.value < theirs["97.5%"]
    # Not the same model: theirs estimates capture on the first, nearly empty surveys, where ours
    # holds it at 1. That adds early carcasses, so theirs is the higher.
    theirs, ours = peer(field_data, year, "ttt"), fits[0].escapement
    assert ours.value < theirs["mean"] and ours.high > theirs["2.5%"]


def test_lewis_river_through_the_chapter(field_data, survey_report):
    source = {
        "file": field_data / "js-lewis-carcass-wdfw" / "lewis_js_statistics.csv",
        "columns": LEWIS,
        "constants": {"site": "Lewis", "species": "chinook"},
        "keep": {"year": 2016},
    }
    chapter = {"notebook": "carcass_escapement", "include_jacks": True, "model": "both-constant"}
    found = survey_report(chapter, 2016, {"jolly_seber": source}).by_name
    theirs = peer(field_data, 2016, "sst")
    ours = found["lewis.chinook.total.escapement"]
    assert ours["value"] == pytest.approx(theirs["mean"], abs=theirs["sd"] / 2)


@pytest.mark.parametrize("study", ["Butte_2022", "AR_2021", "FR_2021"])
def test_capture_histories_with_a_column_for_each_survey(field_data, survey_report, study):
    histories, chops, covariates = (
        field_data / "js-carcass-cdfw" / f"{study}_{part}.csv" for part in ("CH", "Chops", "Covars")
    )
    where, chopped = {"site": "River", "species": "chinook"}, pd.read_csv(chops, index_col=0)
    sources = [
        {
            "file": histories,
            "unpivot": {"names": "occasion", "values": "fate", "keep": "DiscTag", "skip": 0},
            "join": {"file": covariates, "by": "DiscTag"},
            "columns": {"tag": "DiscTag", "fork_length_mm": "length"},
            "values": {"fate": {1: "released", 2: "removed"}, "sex": {"F": "female", "M": "male"}},
            "constants": where,
        },
        {
            "file": chops,
            "unpivot": {"names": "occasion", "values": "count", "keep": chopped.index.name},
            "constants": where | {"fate": "removed"},
        },
    ]
    run = survey_report({"notebook": "carcass_escapement"}, sources={"carcasses": sources})
    total = run.by_name["river.chinook.total.escapement"]
    assert total["low"] >= len(pd.read_csv(histories)) + chopped.sum(axis=None)
    assert total["se"] > 0
    assert run.by_name["river.chinook.adults.size_bias_p_value"]["value"] is not None


def test_every_year_of_battle_creek_redds_is_the_agencys_count(field_data, survey_report):
    folder = field_data / "redd-weir-battle-creek"
    source = {"file": folder / "battle_redd.csv", "constants": {"site": "B", "species": "chinook"}}
    found = survey_report(
        {"notebook": "redds"}, 2024, {"redds": source}, {"first_season": 2019}
    ).by_name
    theirs = pd.read_csv(folder / "battle_redd_summary.csv", index_col="year")
    ours = [found[f"b.chinook.total.redds_{year}"]["value"] for year in range(2019, 2024)]
    ours.append(found["b.chinook.total.redds"]["value"])
    assert ours == list(theirs.loc[2019:, "total_annual_redd_count"])


def test_russian_river_trips_fish_and_redds_make_one_sheet(field_data, survey_report):
    folder = field_data / "survey-russian-river-coho"
    place = {"site": "Tributary", "reach": "ReachName"}
    species = {"species": {"COHO SALMON": "coho", "-9999": "unknown"}}
    none = {"live": 0, "carcasses": 0, "redds": 0}
    state = {"live": {"ALIVE": 1, "CARCASS": 0}, "carcasses": {"ALIVE": 0, "CARCASS": 1}}
    sources = [
        {"file": "TripDataFish.csv", "columns": place, "constants": none | {"species": "coho"}},
        {
            "file": "Redds.csv",
            "columns": place,
            "values": species,
            "constants": none | {"redds": 1},
        },
        {
            "file": "Fish.csv",
            "columns": place | dict.fromkeys(state, "LiveOrCarcass"),
            "values": species | state,
            "constants": {"redds": 0},
        },
    ]
    sources = [source | {"file": folder / source["file"]} for source in sources]
    chapter = {"notebook": "redds", "species": "coho", "season_start": "2016-10-01"}
    run = survey_report(chapter, 2016, {"spawner_surveys": sources})
    seen = [run.by_name[f"coho.{kind}.seen"]["value"] for kind in ("live", "carcasses", "redds")]
    assert seen == [135, 13, 69]
    redds = pd.read_csv(folder / "Redds.csv").query("Season == '2016-2017'")
    unidentified = (redds["Species"] == "SALMONID SP").sum()
    assert 69 < run.by_name["coho.all_sites.estimated_redds"]["value"] < 69 + unidentified
