"""The large_river and residence_time chapters, on a tiny season and on simulated ones."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reportkit.chapter.checking import check_report
from reportkit.problems import InputError
from reportkit.records.schema import table_specs
from reportkit.resources import EXAMPLES
from reportkit.subjects.large_river.carrying import residence_rows, season_rows
from reportkit.subjects.large_river.fishing import grid_of, sort_sets
from reportkit.subjects.large_river.settings import Settings
from tests.simulate.large_river import CHINOOK, PLACE, errors, write_example

HOURS = "times_of_day: day-night, hours: {day: 16, night: 8}"
SUN = "place: {latitude: 48, longitude: -122, time_zone: America/Los_Angeles}"
RELEASES = "site,species,date,mark,released\nBig,coho,2024-05-02,Ad clip,10000\n"
CHECKS = """site,start,end,time_of_day
Big,2024-05-01 10:00,2024-05-01 14:00,day
Big,2024-05-02 10:00,2024-05-02 14:00,day
Big,2024-05-03 00:00,2024-05-03 02:00,night
Big,2024-05-04 10:00,2024-05-04 14:00,day
Big,2024-05-04 22:30,2024-05-05 00:30,night
"""
CATCH = """site,time,species,mark,count
Big,2024-05-01 14:00,coho,none,8
Big,2024-05-02 14:00,coho,clip,16
Big,2024-05-02 14:00,coho,none,4
Big,2024-05-03 02:00,coho,clip,16
Big,2024-05-04 14:00,coho,clip,8
Big,2024-05-04 14:00,coho,none,12
Big,2024-05-05 00:30,coho,clip,8
"""
SEASONS = (
    "site,species,year,caught,recaptures,marks,hatchery_released,share_fished,last_recapture\n"
)
NO_RECORDS = {"trap_checks": None, "catch": None}


@pytest.fixture
def season(tmp_path):
    def write(settings=HOURS, residence="", **tables):
        (tmp_path / "data").mkdir()
        usual = {"hatchery_releases": RELEASES, "trap_checks": CHECKS, "catch": CATCH}
        for name, text in (usual | tables).items():
            if text:
                (tmp_path / "data" / f"{name}.csv").write_text(text, encoding="utf-8")
        (tmp_path / "report.yaml").write_text(
            "title: Test\nseason: 2024\nchapters:\n"
            f"  - {{notebook: large_river, species: coho, {settings}}}\n"
            f"  - {{notebook: residence_time, {residence}}}\n",
            encoding="utf-8",
        )
        return tmp_path

    return write


def values(run):
    return {name.split(".", 3)[3]: result["value"] for name, result in run.results.items()}


def test_a_season_small_enough_to_work_by_hand(season, run_report):
    run = run_report(season(mark_seasons=SEASONS + "Big,coho,2023,90,60,10000,10000,0.25,\n"))
    found = values(run)
    assert found["total.abundance"] == pytest.approx(10_000 * 72 / 48)
    assert found["wild.abundance"] == pytest.approx(5000)
    # Marked fish passed from 2 to 4 May, of which 12 hours were fished.
    ycce = 48 / 10_000 / (12 / 72)
    acce = (0.0048 / 6 + 0.006 / 4) / (1 / 36 + 1 / 16)
    assert found["ycce.catch_efficiency"] == pytest.approx(ycce)
    assert found["acce.catch_efficiency"] == pytest.approx(acce)
    # Marked fish an hour: 4, 3, 2 by day and 8, 6, 4 at night. Unmarked: 2, 1, 2, 3 by day.
    assert found["ycce_marked.abundance"] == pytest.approx((9 * 16 + 18 * 8) / ycce)
    assert found["acce_unmarked.abundance"] == pytest.approx(8 * 16 / acce)
    assert found["acce_wild.abundance"] == pytest.approx(10_000 * 128 / 288)
    assert found["total.marked_passage"] == pytest.approx(288 / acce)
    assert found["total.production_scale"] == pytest.approx(10_000 * acce / 288)
    assert found["2024_05_02.mean_residence"] == pytest.approx((96 + 2 * 64) / 288)
    assert "too narrow" in run.results["large_river.big.coho.wild.abundance"]["cautions"][0]
    cautions = run.results["large_river.big.coho.wild_5_percent_dead.abundance"]["cautions"]
    assert "too narrow" not in " ".join(cautions)
    assert "caught 72 juvenile coho, of which 48 (66.7%) were marked" in run.text
    assert "borrowed" in run.results["large_river.big.coho.ycce.abundance"]["flags"][0]


def test_earlier_seasons_come_from_their_own_records(season, run_report):
    def twice(text, old="", new=""):
        return text + text.partition("\n")[2].replace("2024", "2022").replace(old, new)

    tables = {"trap_checks": twice(CHECKS), "catch": twice(CATCH)}
    folder = season(hatchery_releases=twice(RELEASES, "10000", "20000"), **tables)
    settings = folder / "report.yaml"
    settings.write_text("first_season: 2022\n" + settings.read_text("utf-8"), "utf-8")
    run = run_report(folder)
    found = values(run)
    assert found["wild.abundance"] == pytest.approx(5000)
    assert found["wild_2022.abundance"] == pytest.approx(10_000)
    # Both seasons fished a sixth of the time, so the average is that of their efficiencies.
    assert found["acce.catch_efficiency"] == pytest.approx((0.0048 + 0.0024) / 2 * 6)
    assert found["ycce_marked_2022.abundance"] == pytest.approx(288 / (0.0024 * 6))


def test_bad_clips_and_uncounted_marks_carry_through_every_method(season, run_report):
    settings = f"{HOURS}, marks: clip, bad_clips: 0.1, correct_bad_clips: yes, estimator: chapman"
    settings += ", efficiency: day-night, mortalities: []"
    releases = RELEASES + "Big,coho,2024-05-02,cwt,500\n"
    found = values(run_report(season(settings, hatchery_releases=releases)))
    assert found["wild.abundance"] == pytest.approx(9001 * 73 / 49 - 1 - 10_500)
    assert found["ignoring_bad_clips.abundance"] == pytest.approx(10_001 * 73 / 49 - 1)
    assert found["ycce_night.catch_efficiency"] == pytest.approx(48 / 9000 / (4 / 24))
    assert found["ycce_wild.abundance"] == pytest.approx(9000 * 128 / 288 - 1500)
    assert found["2024_05_02.marks"] == 9000


def test_fish_not_checked_for_marks_are_allocated_and_other_ages_left_out(season, run_report):
    catch = CATCH.replace("count\n", "count,age\n", 1).replace("\nBig", ",0\nBig")
    catch = catch.replace("age,0", "age").rstrip() + ",0\n"
    catch += "Big,2024-05-02 14:00,coho,,100,0\nBig,2024-05-01 14:00,coho,clip,7,1\n"
    run = run_report(season(f"{HOURS}, age: 0", catch=catch))
    total = run.results["large_river.big.coho.total.abundance"]
    # 16 of the 20 fish checked at that set were marked, so 80 of the 100 are.
    assert total["value"] == pytest.approx(10_000 * 172 / 128)
    seber = 10_001 * 173 * (10_000 - 128) * 44 / (129**2 * 130)
    allocation = 100 * 120 / 20 * 16.5 * 4.5 / 21**2
    assert total["variance"] == pytest.approx(seber + allocation * (total["value"] / 128) ** 2)
    assert values(run)["total.abundance_unobserved_share"] == pytest.approx(100 / 172)
    assert "Of 100 fish not checked for marks, an estimated 80 were marked" in run.text
    assert "excludes 7 other coho" in run.text


def test_blanks_are_unmarked_where_only_marks_are_written(season, run_report):
    run = run_report(season(catch=CATCH.replace("none", "")), only="large_river")
    assert values(run)["total.abundance"] == pytest.approx(10_000 * 72 / 48)
    assert "Fish with no mark recorded were taken to be unmarked." in run.text


def test_a_season_without_recaptures_says_why(season, run_report):
    run = run_report(season(catch=CATCH.replace("clip", "none")))
    assert values(run)["total.abundance"] is None
    assert "not estimable, because no marked fish were caught" in run.text
    assert "time of hatchery coho was not estimable, because the daily passage" in run.text


def test_more_production_than_fish_upstream_is_explained(season, run_report):
    releases = RELEASES.replace("10000", "100") + "Big,coho,2024-05-04,clip,9900\n"
    run = run_report(season(hatchery_releases=releases))
    assert values(run)["2024_05_02.mean_residence"] is None
    assert "4,000 marked fish passed the trap on May 2, when only 100 were upstream" in run.text


def test_residence_of_another_species_is_refused(season, run_report):
    with pytest.raises(InputError, match=r"line 5: Chapter 'large_river' is about coho"):
        run_report(season(residence="species: chum"), only="residence_time")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"hatchery_releases": RELEASES + "Big,coho,2024-05-20,clip,500\n"},
            "hatchery_releases.csv, row 3, column date: The release on 2024-05-20 comes after the "
            "last marked fish was caught, on 2024-05-05",
        ),
        (
            {"mark_seasons": SEASONS + "Big,coho,2024,9,5,,,,2024-05-01\n", **NO_RECORDS},
            "row 2, column date: The release on 2024-05-02 comes after the last marked fish",
        ),
        (
            {"catch": CATCH + "Big,2024-05-01 14:00,coho,clip,1\n"},
            "catch.csv, row 9, column time: Marked fish were caught on 2024-05-01, when none were",
        ),
        (
            {"hatchery_releases": RELEASES.replace("10000", "20") + "Big,coho,2024-05-04,ad,900\n"},
            "row 5, column count: By 2024-05-03, 32 marked fish had been caught but only 20",
        ),
        ({"settings": SUN}, "never fished during the dawn or dusk, .* times_of_day: day-night"),
        ({"trap_checks": CHECKS.replace("night", "day")}, "never fished during the night"),
        ({"trap_checks": CHECKS.replace("night", "")}, "row 4, column time_of_day: .* is blank"),
        ({"settings": ""}, "line 4: .* Give the trap's 'place'"),
        ({"settings": SUN.replace("-122", "122")}, "a western longitude is negative"),
        ({"settings": SUN.replace("48", "89")}, "the sun does not both rise and set"),
        ({"settings": SUN.replace("America/", "")}, "'Los_Angeles' is not a time zone"),
        ({"settings": HOURS.replace("16", "15")}, "add up to 24"),
        ({"settings": f"{HOURS}, marks: tag"}, "no marked coho"),
        ({"catch": CATCH.replace("none", "purple")}, "row 2, column mark: 'purple' is not a known"),
        ({"catch": CATCH.replace("none", "").replace("clip", "")}, "whether coho were marked"),
        ({"hatchery_releases": RELEASES.replace("10000", "40")}, "More marked coho were caught"),
        ({"hatchery_releases": RELEASES.replace("2024", "2023")}, "outside the 2024 season"),
        ({"hatchery_releases": RELEASES + "Other,coho,2024-05-02,clip,5\n"}, "a chapter each"),
        ({"mark_seasons": SEASONS + "Big,coho,2023,9,5,,,,\n"}, "column marks: This is blank"),
        ({"mark_seasons": SEASONS + "Big,coho,2023,4,5,9,9,,\n"}, r"more recaptures \(5\) than"),
        ({"mark_seasons": SEASONS + "Big,coho,2023,9,5,9,9,,\n", **NO_RECORDS}, "no catch of coho"),
    ],
)
def test_bad_input_says_where_and_what_to_do(season, changes, message):
    with pytest.raises(InputError, match=message):
        check_report(season(**changes))


def sorted_sets(*sets, first_release="2024-05-01"):
    """Each set catches 12 marked fish. On 1 May the sun is up from 05:50 to 20:21."""
    checks = pd.DataFrame(sets, columns=["start", "end", "effort"])
    checks = checks.astype(dict.fromkeys(["start", "end"], "datetime64[us]"))
    checks = checks.assign(site="Big", trap="", fished=True, time_of_day="")
    catch = checks.assign(time=checks["end"], count=12, marked=True)
    settings = Settings(notebook="large_river", species="coho", place=PLACE)
    return sort_sets(checks, catch, pd.Timestamp(first_release), settings)


def test_sets_are_placed_by_the_sun():
    periods = sorted_sets(
        ("2024-05-01 05:00", "2024-05-01 07:00", 1),
        ("2024-05-01 12:00", "2024-05-01 16:00", 0.5),
        ("2024-05-02 01:00", "2024-05-02 04:00", 1),
    )
    assert grid_of(periods, "hours_fished").to_numpy().tolist() == [[2, 2, 0, 3]]
    assert grid_of(periods, "hours").iloc[0].tolist() == pytest.approx([2, 12.5, 2, 7.45], abs=0.05)
    assert grid_of(periods, "split_sets").to_numpy().sum() == 0


def test_a_long_set_is_split_and_keeps_its_hours_and_fish():
    periods = sorted_sets(("2024-05-01 12:00", "2024-05-02 12:00", 1), first_release="2024-05-02")
    assert grid_of(periods, "split_sets").to_numpy().sum() == 1
    assert grid_of(periods, "hours_fished").to_numpy().sum() == pytest.approx(24)
    assert grid_of(periods, "catch").sum(axis=1).tolist() == pytest.approx([0, 12])


def test_a_season_is_handed_on_as_rows_for_the_next(example):
    results = example("demo-large-river").results
    own = {
        name: [r for r in results.values() if r["chapter"] == name]
        for name in ("coho", "residence")
    }
    rows = dict(season_rows(own["coho"], 2024))
    catch = pd.read_csv(EXAMPLES / "demo-large-river" / "data" / "catch.csv").query(
        "species == 'coho'"
    )
    counts = [rows["mark_seasons"][name] for name in ("catch", "marks", "hatchery_released")]
    assert counts == [catch["count"].sum(), 700_000, 740_000]
    rows["residence_history"] = next(residence_rows(own["residence"], 2024))[1]
    assert rows["residence_history"]["date"] == pd.Timestamp("2024-04-15")
    for table in ("mark_seasons", "series_totals", "residence_history"):
        columns = table_specs()[table].columns
        assert (
            {c.name for c in columns if c.required}
            <= rows[table].keys()
            <= {c.name for c in columns}
        )
    assert sum(result["quantity"] == "marked_passage" for result in results.values()) == 2


def test_simulated_seasons_centre_on_known_production_and_residence():
    random, run = np.random.default_rng(5), replace(CHINOOK, mortality=0)
    found = pd.DataFrame([errors(random, run) for _ in range(25)]).drop(columns="covered")
    assert found.pop("covered, part-time").mean() > 0.85
    assert (found.mean().abs() < 0.05).all(), found.mean()
    assert (found.std() < 0.1).all(), found.std()


def test_the_example_is_the_simulation_and_recovers_its_truth(example, tmp_path):
    truths = write_example(tmp_path)
    for written in tmp_path.iterdir():
        kept = EXAMPLES / "demo-large-river" / "data" / written.name
        assert written.read_text(encoding="utf-8") == kept.read_text(encoding="utf-8")
    results = example("demo-large-river").results
    for species, truth in truths.items():
        for group in ("total", "ycce", "acce", "wild", "acce_wild"):
            found = results[f"{species}.broadmere_river.{species}.{group}.abundance"]["value"]
            wild = "wild" in group
            assert found == pytest.approx(truth["wild" if wild else "total"], rel=0.05 + 0.1 * wild)
    for date, days in truths["chinook"]["residence"].items():
        found = results[f"residence.broadmere_river.chinook.{date:%Y_%m_%d}.mean_residence"]
        assert found["value"] == pytest.approx(days, rel=0.1)
