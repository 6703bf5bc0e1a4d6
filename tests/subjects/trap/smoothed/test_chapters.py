"""The juvenile chapters with model: smoothed, on simulated seasons with a known run."""

import numpy as np
import pandas as pd
import pytest

from reportkit.chapter.checking import check_report
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.smoothed.carry import best_total, for_small_catch
from reportkit.estimators.trap.smoothed.fit import fit_season
from reportkit.problems import InputError
from tests.simulate.trap_seasons import Scenario, simulate

SCENARIO = Scenario("Short", days=56, trial_every=4, marks=600)
TRUTH = simulate(SCENARIO, 11)
OPENS = pd.Timestamp("2024-03-04 08:00")
DAY = pd.Timedelta(days=1)
FISH = {"site": "Mill", "species": "coho"}
TOTAL = "c.mill.coho.total.abundance"


def records(season=TRUTH.season):
    starts = pd.date_range(OPENS, periods=len(season.catch))
    fished = season.fished > 0
    trials = pd.DataFrame(season.trials)
    return {
        "trap_checks": pd.DataFrame({"site": "Mill", "start": starts, "end": starts + DAY})[fished],
        "catch": pd.DataFrame(FISH | {"time": starts + DAY, "count": season.catch.astype(int)})[
            fished
        ],
        "trials": trials[["marks", "recaptures"]].assign(
            **FISH, released=starts[trials["interval"]].date
        ),
    }


def weekly(**changes):
    starts = pd.date_range("2024-03-04", periods=6, freq="7D")
    columns = {"stratum": range(10, 16), "start": starts, "end": starts + 6 * DAY}
    counts = {"catch": [100, 400, 900, 800, 300, 100], "marks": 1000, "recaptures": 100}
    return {"strata": pd.DataFrame(FISH | columns | counts | changes)}


def write(folder, tables, settings="", notebook="smolt_production"):
    (folder / "data").mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        rows.to_csv(folder / "data" / f"{name}.csv", index=False)
    chapter = f"{{notebook: {notebook}, id: c, species: coho, model: smoothed, {settings}}}"
    text = f"format: 1\ntitle: Simulated\nseason: 2024\nchapters:\n  - {chapter}\n"
    (folder / "report.yaml").write_text(text, encoding="utf-8")
    return folder


@pytest.fixture
def run(tmp_path_factory, run_report):
    return lambda *given: run_report(write(tmp_path_factory.mktemp("report"), *given))


@pytest.fixture(scope="module")
def plain(tmp_path_factory, run_report):
    return run_report(write(tmp_path_factory.mktemp("plain"), records()))


def holds(result, truth):
    return result["low"] <= truth <= result["high"]


def test_the_total_is_smoothed_and_the_stratified_estimate_stands_beside_it(plain):
    total, stratified = plain.results[TOTAL], plain.results["c.mill.coho.stratified.abundance"]
    assert (total["method"], stratified["method"]) == ("smoothed", "Carlson")
    assert holds(total, SCENARIO.run)
    difference = total["value"] / stratified["value"] - 1
    assert f"{abs(difference):.1%} from the stratified estimate" in plain.text
    assert "c.mill.coho.total.planned_marks" in plain.results


def test_the_dates_hold_the_true_ones(plain):
    first = (OPENS + DAY).day_of_year
    for percent in (10, 50, 90):
        day = first + np.searchsorted(TRUTH.run.cumsum(), SCENARIO.run * percent / 100)
        assert holds(plain.results[f"c.mill.coho.total.date_{percent}_percent"], day)


def test_records_reach_the_model_as_simulated_whatever_their_order(run, plain):
    drawn = Estimate(best_total(fit_season(TRUTH.season).totals))
    assert plain.results[TOTAL]["value"] == pytest.approx(
        for_small_catch(drawn, TRUTH.season.catch.sum()).value
    )
    assert (
        run({n: rows[::-1] for n, rows in records().items()}).results[TOTAL]["value"]
        == (plain.results[TOTAL]["value"])
    )


def test_a_trial_set_aside_is_as_if_never_made_and_the_reason_is_printed(run):
    tables = records()
    tables["trials"].loc[6, "recaptures"] = 1
    day = tables["trials"]["released"][6]
    assert "did not fit the model" in " ".join(run(tables).results[TOTAL]["flags"])
    aside = run(tables, f"smoothing: {{set_aside: [{{trial: {day}, reason: Otter in *box*}}]}}")
    without = run(tables | {"trials": tables["trials"].drop(6)})
    assert aside.results[TOTAL]["value"] == without.results[TOTAL]["value"]
    assert "Otter in *box*" in aside.text


def test_a_failed_trial_is_left_out_with_a_caution_unless_the_author_keeps_it(run):
    tables = records()
    tables["trials"].loc[6, "recaptures"] = 0
    report, without = run(tables), run(tables | {"trials": tables["trials"].drop(6)})
    total = report.results[TOTAL]
    assert total["value"] == without.results[TOTAL]["value"] and holds(total, SCENARIO.run)
    assert any("trial of March 28, which the model excluded" in c for c in total["cautions"])
    assert "We excluded the trial of March 28 (no recaptures, where" in report.text
    assert "No trial in the model was an outlier" in report.text
    kept = run(tables, "min_recaptures: 0").results[TOTAL]
    assert kept["value"] > total["value"] and "remained in the estimate" in " ".join(kept["flags"])


def test_an_excluded_trial_is_named_with_its_site_where_there_are_several(run):
    failed, sound = weekly(recaptures=[100, 95, 0, 105, 100, 98]), weekly(site="Bear")
    report = run({"strata": pd.concat([failed["strata"], sound["strata"]])})
    assert "We excluded the trial of week 12 at Mill (" in report.text


def test_a_small_trial_with_no_recaptures_has_not_failed(run):
    report = run(
        weekly(marks=[1000, 1000, 12, 1000, 1000, 1000], recaptures=[100, 100, 0] + [100] * 3)
    )
    assert "excluded" not in report.text


def test_two_unequal_traps_and_a_half_cone_give_the_run_of_one(run, plain):
    tables, random = records(), np.random.default_rng(0)
    checks, catch = tables["trap_checks"], tables["catch"]
    left = random.binomial(catch["count"], 0.8)
    # The right trap is out, and the left on half a cone, on days without a trial.
    quiet = ~checks["start"].dt.date.isin(tables["trials"]["released"]) & (checks.index > 5)
    out, half = quiet & (checks.index % 2 == 0), quiet & (checks.index % 3 == 0)
    tables["trap_checks"] = pd.concat(
        [checks.assign(trap="L", effort=1 - half / 2), checks.assign(trap="R", effort=1)[~out]]
    )
    tables["catch"] = pd.concat(
        [
            catch.assign(trap="L", count=random.binomial(left, 1 - half / 2)),
            catch.assign(trap="R", count=catch["count"] - left)[~out],
        ]
    )
    assert run(tables).results[TOTAL]["value"] == pytest.approx(
        plain.results[TOTAL]["value"], rel=0.02
    )


def test_flow_and_position_recover_their_simulated_effects(run):
    tables, random = records(), np.random.default_rng(1)
    checks = tables["trap_checks"]
    days = pd.date_range(OPENS.normalize() + DAY, periods=SCENARIO.days)
    flow, lower = 200 * 2 ** random.normal(0, 0.7, len(days)), np.arange(len(days)) // 9 % 3 == 1
    odds = 0.2 * 0.6 ** np.log2(flow / 200) * np.where(lower, 0.5, 1)
    efficiency, tried = odds / (1 + odds), [trial.interval for trial in TRUTH.season.trials]
    tables["catch"]["count"] = random.binomial(TRUTH.run, efficiency)[checks.index]
    tables["trials"]["recaptures"] = random.binomial(SCENARIO.marks, efficiency[tried])
    checks["position"] = np.where(lower, "Lower", "Upper")[checks.index]
    tables["flow"] = pd.DataFrame({"date": days, "flow": flow})
    results = run(tables, "smoothing: {covariates: [flow, position]}").results
    assert holds(results["c.mill.coho.doubled_flow.capture_odds_ratio"], 0.6)
    assert holds(results["c.mill.coho.position_lower.capture_odds_ratio"], 0.5)
    assert results["c.mill.coho.doubled_flow.capture_odds_ratio"]["high"] < 0.8
    assert holds(results[TOTAL], SCENARIO.run)


def test_strata_that_share_a_trial_count_it_once(run):
    lent = weekly(marks=[1000, *[0] * 5], recaptures=[100, *[0] * 5])
    fitted = run(lent).results[TOTAL]["explanation"]["steps"][0]["terms"]
    assert {t["meaning"]: t["value"] for t in fitted}["trials"] == "1"


def test_draws_carry_to_stocks_and_survival(run):
    tables = weekly()
    early = np.array([40, 40, 30, 10, 0, 0])
    dated = FISH | {"date": tables["strata"]["start"]}
    tables["genetics"] = pd.concat(
        pd.DataFrame(dated | {"stock": stock, "count": count})
        for stock, count in (("early", early), ("late", 40 - early))
    )
    spawners = {"brood_year": [2023], "stock": "early", "escapement": 200, "variance": 40**2}
    tables["spawners"] = pd.DataFrame(FISH | spawners)
    results = run(tables, "fecundity: 1000, years_since_spawning: 1", "chum_genetics").results
    first, second = (results[f"c.mill.coho.{stock}.abundance"] for stock in ("early", "late"))
    assert first["value"] + second["value"] == pytest.approx(results[TOTAL]["value"])
    assert first["value"] == pytest.approx(1000 + 4000 + 6750 + 2000, rel=0.02)
    # By hand: 3.9% from 600 recaptures, 0.8% from the catch, 6.1% from the two mixed samples.
    assert first["se"] / first["value"] == pytest.approx(0.073, rel=0.15)
    survival = results["c.mill.coho.early.egg_to_migrant_survival"]
    assert survival["value"] == pytest.approx(first["value"] / 100_000)
    assert survival["se"] / survival["value"] == pytest.approx(np.hypot(0.073, 0.2), rel=0.1)
    assert "c.mill.coho.late.planned_samples" in results


def test_draws_carry_to_fry_and_parr_and_beyond_trapping(run, plain):
    tables = records()
    # Monday of the fifth week.
    tables["catch"]["fork_length_mm"] = np.where(tables["catch"]["time"] < "2024-04-01", 38, 60)
    results = run(tables, "migration_end: 2024-05-30", "chinook_life_history").results
    assert holds(results["c.mill.coho.fry.abundance"], TRUTH.run[:27].sum())
    assert holds(results["c.mill.coho.parr.share"], TRUTH.run[27:].sum() / SCENARIO.run)
    added = results[TOTAL]["value"] - plain.results[TOTAL]["value"]
    assert added == pytest.approx(TRUTH.run[-3:].mean() * 31 / 2, rel=0.5)


def test_without_recaptures_the_chapter_says_why_there_is_no_total(run):
    report = run(weekly(recaptures=0))
    assert report.results[TOTAL]["value"] is None
    assert "because no marked fish was recaptured" in report.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("set_aside: [{trial: 99, reason: Lost}]", "no such trial"),
        ("set_aside: [{catch: 99, reason: Lost}]", "no such catch"),
        ("set_aside: [{trial: 11, site: Elsewhere, reason: Lost}]", "at Elsewhere"),
        ("set_aside: [{trial: 11}]", "reason"),
        ("set_aside: [{reason: Lost}]", "either trial or catch"),
        ("hatchery_releases: [{arrives: 2023-04-01}]", "outside the days trapped"),
        ("covariates: [flow]", "flow table"),
        ("covariates: [position]", "trap_checks"),
    ],
)
def test_a_setting_that_cannot_apply_is_refused(run, options, message):
    with pytest.raises(InputError, match=message):
        run(weekly(), f"smoothing: {{{options}}}")


def test_smoothing_options_without_the_model_are_refused(tmp_path):
    settings = write(tmp_path, weekly(), "smoothing: {covariates: [flow]}") / "report.yaml"
    text = settings.read_text(encoding="utf-8").replace("model: smoothed,", "")
    settings.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match="no effect without"):
        check_report(tmp_path)


def test_trials_that_each_measure_one_day_widen_the_interval_from_strata(run):
    tables = weekly(recaptures=[70, 130, 90, 150, 80, 120])
    whole, one_day = run(tables), run(tables, "smoothing: {one_day_trials: true}")
    assert one_day.results[TOTAL]["se"] > whole.results[TOTAL]["se"]
    assert "measured its whole stratum" in whole.text and "measured one day of" in one_day.text


def test_trinity_agrees_with_btspas_once_the_same_values_are_set_aside(run, field_data):
    weeks = pd.read_csv(field_data / "mr-btspas" / "trinity_junction_city_2003.csv")
    weeks.columns = ["week", "marks", "recaptures", "catch"]
    starts = pd.Timestamp("2024-01-01") + 7 * DAY * (weeks["week"] - 1)  # only the spacing matters
    strata = weeks.rename(columns={"week": "stratum"})
    tables = {"strata": strata.assign(**FISH, start=starts, end=starts + 6 * DAY)}
    assert "week 41" in " ".join(run(tables).results[TOTAL]["flags"])
    options = """smoothing: {
      hatchery_releases: [{arrives: 2024-06-03}, {arrives: 2024-09-30}],
      set_aside: [{trial: 41, reason: a}, {trial: 38, reason: b}, {catch: 11, reason: c}]}"""
    total = run(tables, options).results[TOTAL]
    assert total["value"] == pytest.approx(5_784_225, abs=520_651)
    assert total["se"] == pytest.approx(520_651, rel=0.2)
