"""The juvenile chapters from trap_checks, catch and trials, against sums done on paper."""

import numpy as np
import pytest
from pytest import approx

from reportkit.problems import InputError
from tests.simulate.trap_records import by_the_book, notebook_totals, simulate_season, write_report

# Saturday to Wednesday. The trap is out for 48 hours, 16 of them in week 14.
SEASON = {
    "trap_checks": """start,end
        2024-04-06 08:00,2024-04-07 08:00
        2024-04-09 08:00,2024-04-10 08:00""",
    "catch": """time,species,count
        2024-04-07 08:00,coho,24
        2024-04-10 08:00,coho,72""",
    "trials": """species,released,marks,recaptures
        coho,2024-04-06 19:00,99,9
        coho,2024-04-09 19:00,99,32""",
}
CHINOOK = {
    **SEASON,
    "catch": """time,species,count,fork_length_mm
        2024-04-07 08:00,chinook,3,40
        2024-04-07 08:00,chinook,1,44
        2024-04-07 08:00,chinook,20,
        2024-04-10 08:00,chinook,2,38
        2024-04-10 08:00,chinook,8,58
        2024-04-10 08:00,chinook,62,""",
}


def flags(run, name="total.abundance"):
    return " ".join(run.of[name]["flags"])


@pytest.mark.parametrize(("strata", "each_side"), [("g-test", 1), ("weekly", 2), ("pooled", 1)])
def test_equals_an_independent_calculation(tmp_path, strata, each_side):
    rng = np.random.default_rng(3)
    seasons = [simulate_season(rng, f"S{n}", lost=0.2, half_cone=0.2, steps=True) for n in range(3)]
    chapter = {"notebook": "smolt_production", "strata": strata, "adjacent_periods": each_side}
    totals = notebook_totals(write_report(tmp_path, seasons, chapter))
    for total, season in zip(totals.values(), seasons, strict=True):
        assert (total.value, total.variance) == approx(by_the_book(season, strata, each_side))


def test_centres_on_the_true_run(tmp_path):
    rng = np.random.default_rng(4)
    seasons = [simulate_season(rng, f"S{n}", half_cone=0.3) for n in range(25)]
    chapter = {"notebook": "smolt_production", "strata": "pooled"}
    totals = notebook_totals(write_report(tmp_path, seasons, chapter)).values()
    errors = np.array([total.value / 200_000 - 1 for total in totals])
    assert abs(errors.mean()) < 3 * errors.std(ddof=1) / 5 < 0.03


def test_an_outage_is_split_between_weeks_by_its_hours(juveniles):
    run = juveniles(SEASON, strata="weekly", long_outage_hours=40)
    # Rates of 1 and 3 an hour have a mean of 2, with a variance of 1.
    assert run.values["stratum 14.stratum_abundance"] == approx((24 + 2 * 16) * 100 / 10)
    assert run.values["stratum 15.stratum_abundance"] == approx((72 + 2 * 32) * 100 / 33)
    assert run.of["total.missed_catch"]["variance"] == approx(16**2 + 32**2)
    shared = run.of["total.abundance_with_covariance"]["variance"]
    assert shared - run.of["total.abundance"]["variance"] == approx(2 * 160 * 32 * 100 / 33)
    assert (run.values["total.hours_fished"], run.values["total.share_fished"]) == (48, 0.5)
    assert "Outages of over 40 hours (1 in all)" in flags(run)
    assert "when trapping began and ended, so part of the run was probably missed" in flags(run)


def test_a_stratum_opens_at_its_first_release(juveniles):
    run = juveniles(SEASON)
    assert run.values["stratum 1.stratum_abundance"] == approx((24 + 96) * 100 / 10)
    assert run.values["stratum 2.stratum_abundance"] == approx(72 * 100 / 33)
    (table,) = (b for b in run.blocks if b.get("label") == "tbl:c.trials")
    assert table["rows"][1][-1]["text"] == "differed"


@pytest.mark.parametrize(("second", "strata"), [("19:00", 2), ("09:00", 1)])
def test_only_releases_of_the_same_moment_are_one_trial(juveniles, second, strata):
    trials = f"""species,released,marks,recaptures
        coho,2024-04-09 09:00,99,9
        coho,2024-04-09 {second},99,32"""
    run = juveniles({**SEASON, "trials": trials})
    assert sum(name.endswith(".stratum_abundance") for name in run.values) == strata


def test_a_week_in_which_no_period_ends_gets_no_fish_from_chapman(juveniles):
    tables = {
        "trap_checks": "start,end\n2024-04-07 08:00,2024-04-10 08:00",
        "catch": "time,species,count\n2024-04-10 08:00,coho,72",
        "trials": "species,released,marks,recaptures\ncoho,2024-04-07 19:00,99,9",
    }
    run = juveniles(tables, strata="weekly", estimator="chapman")
    assert run.values["total.abundance"] == approx(73 * 100 / 10 - 1)


def test_a_trial_released_into_an_outage_is_flagged(juveniles):
    assert "trap was out" not in flags(juveniles(SEASON))
    late = SEASON["trials"].replace("04-06 19:00", "04-07 19:00")
    assert "The trap was out just after 1 of 2" in flags(juveniles({**SEASON, "trials": late}))


def test_a_site_with_trials_but_no_catch_caught_none_and_sites_share_a_sentence(juveniles):
    tables = {"catch": SEASON["catch"]}
    for name in ("trap_checks", "trials"):
        header, *rows = map(str.strip, SEASON[name].splitlines())
        tables[name] = "\n".join([f"site,{header}", *(f"{s},{row}" for s in "AB" for row in rows)])
    run = juveniles(tables)
    assert run.results["c.b.coho.total.abundance"]["value"] == 0
    assert "No juvenile coho were caught at B" in run.text


def test_each_trap_fills_its_own_outages_and_hatchery_fish_are_kept_apart(juveniles):
    tables = {
        **SEASON,
        "trap_checks": """trap,start,end,effort
            8.3,2024-04-06 08:00,2024-04-07 08:00,
            8.3,2024-04-09 08:00,2024-04-10 08:00,
            8.4,2024-04-06 08:00,2024-04-10 08:00,""",
        "catch": """trap,time,species,count,origin
            8.3,2024-04-07 08:00,coho,24,wild
            8.3,2024-04-10 08:00,coho,72,wild
            8.4,2024-04-10 08:00,coho,500,natural
            8.4,2024-04-10 08:00,coho,11,hatchery
            8.4,2024-04-10 08:00,sculpin,7,""",
    }
    run = juveniles(tables, strata="pooled")
    assert (run.values["total.catch"], run.values["total.missed_catch"]) == (596, 96)
    assert (run.values["trap 8.3.share_fished"], run.values["trap 8.4.share_fished"]) == (0.5, 1)
    assert "11 other coho in the catch (hatchery origin" in run.text
    assert juveniles(tables, origin="hatchery").values["total.catch"] == 11


def test_an_outage_at_the_end_is_filled_from_one_side(juveniles):
    checks = """start,end,fished
        2024-04-06 08:00,2024-04-07 08:00,yes
        2024-04-07 08:00,2024-04-10 08:00,yes
        2024-04-10 08:00,2024-04-11 08:00,no"""
    missed = juveniles({**SEASON, "trap_checks": checks}).of["total.missed_catch"]
    assert (missed["value"], missed["variance"]) == approx((24, 72 / 3**2))


def test_a_season_at_half_cone_is_not_doubled(juveniles):
    checks = "start,end,effort\n2024-04-06 08:00,2024-04-10 08:00,0.5"
    run = juveniles({**SEASON, "trap_checks": checks}, strata="pooled")
    assert run.values["total.abundance"] == approx(2 * 96 * (99 + 1) / 42)


@pytest.mark.parametrize(("zone", "hours"), [("", 48), ("America/Los_Angeles", 47)])
def test_hours_on_the_night_that_clocks_change(juveniles, zone, hours):
    moved = {"04-06": "03-08", "04-07": "03-09", "04-09": "03-11", "04-10": "03-12"}
    tables = dict(SEASON)
    for old, new in moved.items():
        tables = {name: text.replace(old, new) for name, text in tables.items()}
    assert juveniles(tables, clock_zone=zone).values["total.missed_catch"] == approx(2 * hours)


def test_weeks_stay_in_order_across_new_year(juveniles):
    moved = {"4-04-06": "3-12-29", "4-04-07": "3-12-30", "04-09": "01-01", "04-10": "01-02"}
    tables = dict(SEASON)
    for old, new in moved.items():
        tables = {name: text.replace(old, new) for name, text in tables.items()}
    run = juveniles(tables, strata="weekly")
    weeks = [r["group"] for r in run.results.values() if r["quantity"] == "stratum_abundance"]
    assert weeks == ["stratum 53", "stratum 1"]
    assert run.of["total.date_10_percent"]["printed"]["value"] == "December 30"


@pytest.mark.parametrize(
    ("source", "expansion"),
    [
        ("pink", 200 / 20),
        ({"species": "pink", "scale": 2}, 200 / 39),
        ({"site": "B"}, 50 / 25),
        ({"year": 2021}, 80 / 8),
        ({"trials_start": "2024-04-09", "trials_end": "2024-04-09"}, 100 / 33),
    ],
)
def test_efficiency_is_borrowed(juveniles, source, expansion):
    trials = """site,species,released,marks,recaptures
        A,coho,2024-04-09 19:00,99,32
        A,pink,2024-04-06 19:00,199,19
        B,coho,2024-04-06 19:00,49,24
        A,coho,2021-04-07 19:00,79,7"""
    run = juveniles({**SEASON, "trials": trials}, species="coho", efficiency_from=source)
    assert run.values["total.abundance"] == approx(192 * expansion)
    assert "Efficiency is from" in flags(run, "stratum 1.stratum_abundance")


def test_borrowing_for_part_of_the_season(juveniles):
    tables = {**SEASON, "trials": SEASON["trials"] + "\n        pink,2024-04-06 19:00,199,9"}
    run = juveniles(
        tables, species="coho", efficiency_from={"species": "pink", "end": "2024-04-07"}
    )
    assert run.values["total.abundance"] == approx(56 * 200 / 10 + 136 * 100 / 33)


def test_no_trial_is_not_estimable_and_says_why(juveniles):
    run = juveniles(CHINOOK, "chinook_life_history", migration_start="2024-04-01")
    assert run.values["total.abundance"] is None and run.values["fry.abundance"] is None
    assert (
        "no efficiency trial of juvenile Chinook at A" in run.text
        and "Parr made up" not in run.text
    )


def test_a_misspelt_lender_is_refused(juveniles):
    with pytest.raises(InputError, match=r"line \d+.*Did you mean 'coho'"):
        juveniles(CHINOOK, "chinook_life_history", efficiency_from="cohoe")


def test_fry_parr_and_lengths(juveniles):
    run = juveniles(CHINOOK, "chinook_life_history", efficiency_from="coho", strata="weekly")
    weeks = [run.of[f"stratum {week}.stratum_abundance"] for week in (14, 15)]
    assert run.values["fry.abundance"] == approx(0.75 * 560 + 0.2 * 13600 / 33)
    assert run.values["fry.abundance"] + run.values["parr.abundance"] == approx(560 + 13600 / 33)
    variance = sum(
        week["variance"] * p**2 + p * (1 - p) / (n - 1) * (week["value"] ** 2 - week["variance"])
        for week, p, n in zip(weeks, (0.75, 0.2), (4, 10), strict=True)
    )
    assert run.of["fry.abundance"]["variance"] == approx(variance)
    assert run.values["total.mean_fork_length"] == approx((24 * 41 + 72 * 54) / 96)
    spread = 0.25 * (4 + 9.75**2) + 0.75 * (640 / 9 + 3.25**2)
    assert run.values["total.sd_fork_length"] == approx(spread**0.5)


def test_weeks_of_one_stratum_share_its_error(juveniles):
    run = juveniles(CHINOOK, "chinook_life_history", efficiency_from="coho", strata="pooled")
    total, weights = run.of["total.abundance"], np.array([56, 136]) / 192
    p, of_p = weights @ [0.75, 0.2], weights**2 @ [0.75 * 0.25 / 3, 0.2 * 0.8 / 9]
    variance = total["variance"] * (p**2 - of_p) + of_p * total["value"] ** 2
    assert run.of["fry.abundance"]["variance"] == approx(variance)
    (weeks,) = (b["rows"] for b in run.blocks if b.get("label") == "tbl:c.samples")
    assert [row[-1]["number"] for row in weeks[:2]] == approx(weights * total["value"])


def test_taper_and_passage_dates(juveniles):
    settings = {"migration_start": "2024-04-02", "migration_end": "2024-04-12", "taper_days": 2}
    run = juveniles(SEASON, strata="pooled", daily_table=True, **settings)
    # Catch, actual or missed, is 24, 48, 48 and 72 on 7 to 10 April, days 98 to 101.
    expansion = 199 / 42
    (daily,) = (b["rows"] for b in run.blocks if b.get("label") == "tbl:c.daily")
    assert [row[-1]["number"] / expansion for row in daily] == approx([24, 48, 48, 72])
    assert run.values["before.untrapped_abundance"] == approx(36 * 4 / 2 * expansion)
    assert run.values["after.untrapped_abundance"] == approx(60 * 2 / 2 * expansion)
    assert run.values["total.abundance"] == approx((72 + 192 + 60) * expansion)
    assert "41% was extrapolated" in flags(run)
    assert run.values["total.date_50_percent"] == 100
    assert "before trapping began" in run.of["total.date_10_percent"]["reason"]
    assert "after trapping ended" in run.of["total.date_95_percent"]["reason"]


def test_a_timing_curve_from_another_year(juveniles):
    curve = """species,date,passed
        coho,2019-04-01,0
        coho,2019-04-06,0.2
        coho,2019-04-10,0.7
        coho,2019-04-20,1"""
    run = juveniles({**SEASON, "timing_curve": curve}, strata="pooled")
    assert run.values["total.abundance"] == approx(192 * 199 / 42 / 0.5)
    assert run.values["before.untrapped_abundance"] == approx(0.2 * run.values["total.abundance"])


def test_a_labs_rows_and_their_threshold(juveniles):
    genetics = """species,date,fish,stock,probability
        coho,2024-04-07,1,Early,0.99
        coho,2024-04-07,2,Early,0.9
        coho,2024-04-07,3,Late,0.95
        coho,2024-04-07,4,Stray,0.6
        coho,2024-04-07,5,,"""
    run = juveniles({**SEASON, "genetics": genetics}, "chum_genetics", assignment_threshold=0.9)
    assert run.values["early.abundance"] == approx(run.values["total.abundance"] * 2 / 3)
    assert "stratum 2.stratum_abundance" in run.values  # by G-test, not by week
    assert run.values["unassigned.sampled"] == 2 and "stray.abundance" not in run.values


def test_a_trap_that_caught_nothing(juveniles):
    catch = "time,species,count\n2024-04-07 08:00,coho,0"
    run = juveniles({**SEASON, "catch": catch})
    assert run.values["total.abundance"] == 0 and "No juvenile coho were caught" in run.text
