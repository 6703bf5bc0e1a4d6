"""Programs that fish in other ways than one trap checked each morning, with known answers."""

import pandas as pd
import pytest
from pytest import approx

from reportkit.problems import InputError
from reportkit.subjects.trap.write import smoothed, timing

START = pd.Timestamp("2024-04-01 08:00")
HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    """Other tests draw them, and here they would take most of the time."""
    monkeypatch.setattr(timing, "_figure", lambda *_: None)
    monkeypatch.setattr(smoothed, "fit_figure", lambda *_: None)


def log(periods, trials=((0, 999, 99),), species="chinook"):
    """A period is (hours from the start, length, catch[, trap[, time of day]]); a trial is
    (day, marks, recaptures[, life stage[, trap]]), released at 8 in the evening."""
    checks, catch = ["start,end,trap,time_of_day"], ["time,species,count,trap"]
    for since, hours, count, *rest in periods:
        trap, kind = [*rest, "", ""][:2]
        start, end = START + since * HOUR, START + (since + hours) * HOUR
        checks.append(f"{start},{end},{trap},{kind}")
        catch.append(f"{end},{species},{count},{trap}")
    released = ["species,released,marks,recaptures,life_stage,trap"]
    for day, *rest in trials:
        cells = ",".join(map(str, [*rest, "", ""][:4]))
        released.append(f"{species},{START + day * DAY + 12 * HOUR},{cells}")
    tables = {"trap_checks": checks, "catch": catch, "trials": released}
    return {name: "\n".join(lines) for name, lines in tables.items()}


def daily(days, count, trap=""):
    return [(24 * day, 24, count, trap) for day in days]


def cautions(run, name="total.abundance"):
    return " ".join(run.of[name]["cautions"])


@pytest.mark.parametrize(
    ("labels", "model"), [(("day", "night"), "stratified"), (("", ""), "smoothed")]
)
def test_lost_nights_are_filled_from_nights(juveniles, labels, model):
    days = [(24 * day, 12, 10, "", labels[0]) for day in range(10)]
    nights = [(24 * day + 12, 12, 1000, "", labels[1]) for day in range(10) if day not in (3, 5, 7)]
    run = juveniles(log(days + nights), model=model)
    assert run.values["total.missed_catch"] == approx(3000)
    assert run.values["total.abundance"] == approx(101_000, rel=0.02 if labels[0] == "" else 1e-9)
    assert run.values["total.abundance_unobserved_share"] == approx(3000 / 10_100, abs=0.01)


def test_an_outage_of_days_and_nights_is_filled_from_each(juveniles):
    kept = [day for day in range(10) if day not in (4, 5)]
    periods = [p for d in kept for p in ((24 * d, 14, 28), (24 * d + 14, 10, 500))]
    assert juveniles(log(periods)).values["total.missed_catch"] == approx(2 * 528)


NIGHTS = [(24 * day + 12, 12, 100, "", "night") for day in range(6)]


def test_a_trap_that_fishes_only_nights_has_a_caution_or_a_stated_rate(juveniles):
    run = juveniles(log(NIGHTS))
    assert run.values["total.abundance"] == approx(11_000)
    assert "45% was estimated" in cautions(run) and "fished only by night" in cautions(run)
    for rate, model, tolerance in ((0, "stratified", 1e-9), (0.2, "smoothed", 0.03)):
        run = juveniles(log(NIGHTS), daytime_rate=rate, model=model)
        assert run.values["total.abundance"] == approx(6000 + 5000 * rate, rel=tolerance)
        assert "fished only by night" not in cautions(run) and "was out" not in cautions(run)


def test_a_few_days_fished_give_the_rate_of_all_days(juveniles):
    nights = [(24 * day + 12, 12, 100 * (day + 1)) for day in range(12)]
    run = juveniles(log([*nights, (24, 12, 15)]))
    # That day caught a tenth of the mean of its nights. Days 2 to 4 take its 15 fish.
    later = sum(10 * (day + 0.5) for day in range(5, 12))
    assert run.values["total.missed_catch"] == approx(3 * 15 + later)


def test_a_period_too_short_for_a_rate_fills_no_outage(juveniles):
    periods = [*daily([0, 1, 4, 5], 100), (96 - 1 / 60, 1 / 60, 30)]
    run = juveniles(log(periods))
    assert run.values["total.catch"] == 430
    assert run.values["total.missed_catch"] == approx(200, rel=1e-3)


@pytest.mark.parametrize(
    "settings", [{}, {"strata": "weekly"}, {"strata": "pooled"}, {"model": "smoothed"}]
)
def test_a_trap_that_joins_is_not_expanded_by_the_first_traps_efficiency(juveniles, settings):
    periods = daily(range(20), 100, "L") + daily(range(10, 20), 200, "R")
    run = juveniles(log(periods, [(1, 999, 99)]), **settings)
    assert run.values["total.abundance"] == approx(
        20_000, rel=0.02 if "model" in settings else 3e-3
    )
    assert run.values["total.missed_catch"] == 0 and "33% for L" in run.text


def test_a_trap_out_for_weeks_is_left_to_the_other(juveniles):
    run_size = [1000] * 5 + [5000] * 10 + [1000] * 5
    periods = [(24 * day, 24, fish // 10, "L") for day, fish in enumerate(run_size)]
    periods += daily([*range(5), *range(15, 20)], 100, "R")
    run = juveniles(log(periods, [(1, 999, 199)]))
    assert run.values["total.abundance"] == approx(sum(run_size), rel=3e-3)


@pytest.mark.parametrize(
    "trials", [[(1, 999, 99, "", "L"), (1, 999, 300, "", "R")], [(1, 3999, 399, "", "L")]]
)
def test_a_trial_measures_the_traps_that_it_names(juveniles, trials):
    periods = daily(range(10), 100, "L") + daily(range(10), 300, "R")
    assert juveniles(log(periods, trials)).values["total.abundance"] == approx(10_000, rel=3e-3)


def test_trials_are_of_the_chapters_life_stage(juveniles):
    tables = log(daily(range(3), 20), [(0, 1000, 19, "fry"), (1, 99, 19, "smolt")])
    mixed = juveniles(tables, strata="pooled")
    assert "differed between the fry and smolt stages" in cautions(mixed)
    smolts = {"life_stage": "smolt", "blank_means": {"life_stage": "smolt"}}
    run = juveniles(tables, **smolts)
    assert (run.values["total.marks"], run.values["total.abundance"]) == (99, 300)
    assert "Chinook smolts passed" in run.text
    run = juveniles(tables, **smolts, efficiency_from={"life_stage": "fry"})
    assert run.values["total.abundance"] == approx(60 * 1001 / 20)
    assert "surrogate" in cautions(run)


FAILED = log(daily(range(6), 100), [(d, 60, 0) if d == 3 else (d, 100, 30) for d in range(6)])


def test_a_stratum_without_recaptures_is_pooled_with_its_neighbor(juveniles):
    run = juveniles(FAILED)
    assert run.values["total.abundance"] == approx(600 * 561 / 151)
    assert "no recaptures were pooled" in run.text
    assert juveniles(FAILED, min_recaptures=0).values["total.abundance"] > 7000
    assert juveniles(FAILED, min_recaptures=61).values["total.abundance"] == approx(600 * 561 / 151)


def test_entered_strata_without_recaptures_are_pooled_too(juveniles):
    strata = """species,stratum,start,end,catch,marks,recaptures
        coho,14,2024-04-01,2024-04-07,100,99,19
        coho,15,2024-04-08,2024-04-14,50,20,0
        coho,16,2024-04-15,2024-04-21,10,9,4"""
    run = juveniles({"strata": strata})
    assert run.values["stratum 14–15.stratum_abundance"] == 150 * 120 / 20
    assert run.values["total.abundance"] == 900 + 20


def test_a_failed_week_that_pooling_hides_is_a_caution(juveniles):
    strata = """species,stratum,start,end,catch,marks,recaptures
        coho,14,2024-04-01,2024-04-07,400,1000,100
        coho,15,2024-04-08,2024-04-14,900,{marks},0
        coho,16,2024-04-15,2024-04-21,400,1000,100"""

    def said(marks):
        results = juveniles({"strata": strata.format(marks=marks)}).results
        (total,) = (r for name, r in results.items() if name.endswith("total.abundance"))
        return " ".join(total["cautions"])

    # Half of 1,300 × 2,001 / 101, in a total that has 400 × 1,001 / 101 more.
    assert "If it failed, 43% of the total is in error" in said(1000)
    assert "no recaptures" not in said(10)


def test_no_recaptures_set_a_lower_limit_only_and_survival_says_so(juveniles):
    spawners = "species,brood_year,escapement\nchinook,2023,400"
    run = juveniles(
        log(daily(range(5), 100), [(0, 100, 0)]) | {"spawners": spawners}, fecundity=2500
    )
    total, survival = run.of["total.abundance"], run.of["total.egg_to_migrant_survival"]
    # The exact upper limit of 0 in 100 is 3.62%.
    assert (total["low"], total["high"]) == (approx(500 / 0.0362, rel=1e-3), None)
    assert (survival["low"], survival["high"]) == (approx(total["low"] / 500_000), None)
    assert "No marked fish were recaptured" in cautions(run, "total.egg_to_migrant_survival")


def test_no_limit_is_below_the_fish_in_hand(juveniles):
    assert juveniles(log(daily(range(5), 100), [(0, 100, 1)])).of["total.abundance"]["low"] == 500


def test_no_catch_is_no_fish_with_an_upper_limit(juveniles):
    run = juveniles(log(daily(range(21), 0), [(0, 999, 19)]), estimator="chapman", strata="weekly")
    total = run.of["total.abundance"]
    assert (total["value"], total["low"], total["high"]) == (0, 0, approx(150))
    assert "upper 95% confidence limit of 150" in run.text


@pytest.mark.parametrize(("seen", "narrow"), [((50, 150), True), ((96, 104), False)])
def test_overdispersed_trials_are_a_caution(juveniles, seen, narrow):
    trials = [(day, 1000, seen[day // 4 % 2]) for day in range(0, 32, 4)]
    run = juveniles(log(daily(range(32), 1000), trials), strata="pooled")
    assert ("confidence interval is too narrow" in cautions(run)) == narrow


@pytest.mark.parametrize("catch", [5, 20])
def test_the_smoothed_model_is_carlsons_for_one_small_stratum(juveniles, catch):
    strata = f"""species,stratum,start,end,catch,marks,recaptures
        coho,1,2024-04-01,2024-05-30,{catch},999,99"""
    run = juveniles({"strata": strata}, model="smoothed")
    assert run.values["total.abundance"] == approx(10 * catch, rel=0.02)


def test_a_stock_that_the_lab_did_not_find_is_zero_with_an_upper_limit(juveniles):
    tables = log(daily(range(5), 1000), species="chum")
    tables["genetics"] = "species,date,stock,count\nchum,2024-04-03,fall,20"
    tables["spawners"] = (
        "species,brood_year,stock,escapement\nchum,2023,summer,600\nchum,2023,fall,400"
    )
    run = juveniles(tables, "chum_genetics", fecundity=2500)
    summer = run.of["summer.abundance"]
    # Wilson's upper limit of 0 in 20 is 16.1%.
    assert (summer["value"], summer["high"]) == (0, approx(0.161 * 50_000, rel=0.15))
    assert run.values["total.egg_to_migrant_survival"] == approx(50_000 / (500 * 2500))


COHO = log(daily(range(10), 100), species="coho") | {
    "spawners": "species,brood_year,escapement\ncoho,2022,400\ncoho,2023,100"
}


def test_coho_smolts_are_of_the_brood_of_two_years_before(juveniles):
    run = juveniles(COHO, fecundity=2500)
    assert run.values["total.egg_to_migrant_survival"] == approx(10_000 / (200 * 2500))
    assert run.values["total.migrants_per_female"] == approx(50) and "2022 brood" in run.text


def test_spawners_that_came_after_their_young_are_refused(juveniles):
    adults = "species,date,sex,count\ncoho,2024-10-20,female,100\ncoho,2024-10-21,male,100"
    weir = {"notebook": "weir_runs", "id": "w", "species": "coho"}
    with pytest.raises(InputError, match="return of 2024, which came after these fish"):
        juveniles(
            COHO | {"weir_adults": adults},
            others=[weir],
            fecundity=2500,
            escapement_from="w.a.coho.total.escapement",
        )


def test_a_run_is_named_and_compared_only_with_its_own_history(juveniles):
    tables = log(daily(range(2), 0))
    tables["catch"] = """time,species,count,run
        2024-04-02 08:00,chinook,300,fall
        2024-04-02 08:00,chinook,30,spring"""
    tables["history"] = "species,year,group,abundance\nchinook,2023,,3500\nchinook,2023,fall,3300"
    spring, fall = (juveniles(tables, run=name) for name in ("spring", "fall"))
    assert spring.values["total.abundance"] == 300 and "juvenile spring Chinook" in spring.text
    assert 3500 not in spring.values.values() and 3500 not in fall.values.values()
    assert fall.values["total.abundance_last_year"] == 3300


@pytest.mark.parametrize("model", ["stratified", "smoothed"])
def test_a_winter_break_is_not_filled(juveniles, model):
    periods = daily([*range(8), *range(60, 68)], 100)
    run = juveniles(log(periods, [(1, 999, 99), (61, 999, 99)]), model=model)
    assert run.values["total.abundance"] == approx(16_000, rel=0.01)
    assert "the 52 days that trapping was suspended" in cautions(run)


def test_daily_releases_of_a_few_fish_are_combined_before_they_are_tested(juveniles):
    trials = [(day, 5, 3 if day % 6 == 0 else 0) for day in range(42)]
    run = juveniles(log(daily(range(43), 10), trials))
    assert run.values["total.abundance"] == approx(430 * 211 / 22)
