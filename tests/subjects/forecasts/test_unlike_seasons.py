"""Runs by origin, runs of zero and sibling returns, with the sentences that report them."""

import numpy as np
import pytest

from reportkit.problems import InputError
from tests.subjects.forecasts.forecast_reports import Printed, write_report

RUN = "notebook: run_forecast, species: coho"
AT_AGE = {
    3: [403, 504, 376, 203, 293, 289, 58, 345, 337, 181, 147, 290, 461, 222],
    4: [1124, 1306, 1085, 579, 816, 1097, 226, 1376, 821, 714, 482, 861, 1271],
    5: [391, 686, 521, 303, 393, 467, 97, 377, 366, 314, 188, 353],
}
RETURNS = ["site,species,brood_year,age,returns"] + [
    f"Alder,coho,{brood},{age},{fish}"
    for age, returns in AT_AGE.items()
    for brood, fish in enumerate(returns, start=2008)
]
BY_ORIGIN = ["site,species,year,origin,run"] + [
    f"A,coho,{year},{origin},{base + 100 * (year % 3)}"
    for year in range(2014, 2025)
    for origin, base in (("natural", 900), ("hatchery", 8900))
]


def on_siblings(age):
    younger, older = AT_AGE[age - 1], AT_AGE[age]
    return np.polyval(np.polyfit(younger[:-1], older, 1), younger[-1])


def test_a_natural_forecast_leaves_out_hatchery_fish(tmp_path, run_report):
    chapter = f"{RUN}, id: f, origin: natural, method: recent mean, years: 3"
    chapter += ", thresholds: {A: {critical: 1200}}"
    runs = [*BY_ORIGIN, "A,coho,2013,,5000"]
    report = Printed(run_report(write_report(tmp_path, 2024, [chapter], runs=runs)))
    assert report.result("f", "A", "coho") == 1000
    assert report.result("f", "A", "coho", "chance_below", "critical") > 0.9
    assert report.result("f", "A", "coho", "run") == 1100
    assert "the 2014–2023 mean of 1,000" in report.run.text
    assert "natural coho forecast does not exceed the critical threshold for A" in report.run.text
    assert "was 1,100, 10% above the forecast" in report.run.text
    assert "no origin for 2013" in str([block.get("warnings") for block in report.run.blocks])


def test_an_origin_that_the_runs_lack_is_refused(tmp_path, run_report):
    write_report(tmp_path, 2024, [f"{RUN}, origin: wild, method: recent mean"], runs=BY_ORIGIN)
    with pytest.raises(InputError, match="no wild fish, only hatchery and natural"):
        run_report(tmp_path)


def test_zero_runs_reach_the_interval_and_the_probability(tmp_path, run_report):
    zeros = (2011, 2014, 2017, 2020)
    runs = [f"A,coho,{y},{0 if y in zeros else 90 + 10 * (y % 3)}" for y in range(2004, 2024)]
    chapter = f"{RUN}, id: f, method: recent mean, years: 10, thresholds: {{A: {{critical: 25}}}}"
    write_report(tmp_path, 2024, [chapter], runs=["site,species,year,run", *runs])
    report = Printed(run_report(tmp_path))
    assert report.result("f", "A", "coho", aspect="low") == 0
    chance = report.result("f", "A", "coho", "chance_below", "critical")
    assert chance == pytest.approx(4 / 15, abs=0.005)
    (caution,) = report.result("f", "A", "coho", aspect="cautions")
    assert "4 of the last 15 years" in caution and "2011, 2014, 2017" in caution
    assert report.cell("f.skill-a", "Failed", "Agreed") == 3


@pytest.mark.parametrize(
    "settings",
    ["method: sibling regression", "method: recent mean, years: 3, use: sibling regression"],
)
def test_a_sibling_forecast_needs_only_returns_by_brood(tmp_path, run_report, settings):
    write_report(tmp_path, 2025, [f"{RUN}, id: f, {settings}"], brood_returns=RETURNS)
    report = Printed(run_report(tmp_path))
    expected = {"age 3": np.mean(AT_AGE[3][-3:]), "age 4": on_siblings(4), "age 5": on_siblings(5)}
    for group, fish in (expected | {"total": sum(expected.values())}).items():
        low, value, high = (
            report.result("f", "Alder", "coho", group=group, aspect=aspect)
            for aspect in ("low", "value", "high")
        )
        assert value == pytest.approx(fish) and 0 < low < value < high
    assert "16% below the 2024 run of 1,846" in report.run.text
    assert "age 4 at Alder, with 714 fish" in report.run.text
    assert ("in 2022–2024 averaged 1,481" in report.run.text) == ("use" in settings)


def test_chapters_for_single_ages_name_them_and_can_be_added(tmp_path, run_report):
    chapters = [f"{RUN}, id: age{a}, method: sibling regression, ages: {a}" for a in (4, 5)]
    chapters.append("notebook: forecast_summary, id: s, forecasts: [age4, age5]")
    units = ["site,species,origin", "Alder,coho,natural"]
    write_report(tmp_path, 2025, chapters, brood_returns=RETURNS, forecast_units=units)
    report = Printed(run_report(tmp_path))
    assert "forecast of age-4 coho for Alder is 714" in report.run.text
    assert "forecast of age-5 coho for Alder is 518" in report.run.text
    assert report.result("s", "Alder", "coho") == pytest.approx(on_siblings(4) + on_siblings(5))


def test_a_break_in_the_record_is_a_caution_and_limits_the_comparison(tmp_path, run_report):
    fish = [1000, 1100, 900, 1000, 100, 120, 90, 110, 100]
    runs = ["site,species,year,run", *(f"A,coho,{y},{n}" for y, n in enumerate(fish, start=2011))]
    warning = "data_warnings: [{break_year: 2015, text: The weir moved.}]"
    write_report(tmp_path, 2020, [f"{RUN}, id: f, method: recent mean, {warning}"], runs=runs)
    report = Printed(run_report(tmp_path))
    assert "The weir moved." in report.result("f", "A", "coho", aspect="cautions")
    errors = [abs(np.mean(fish[4:at]) / fish[at] - 1) for at in (6, 7, 8)]
    mape = report.result("f", "A", "coho", "mape", "agreed, from 2015 on")
    assert mape == pytest.approx(np.mean(errors))
    assert "4.8 times the 2015–2019 mean of 104" in report.run.text


def test_a_joint_forecast_says_which_partner_forecast_is_missing(tmp_path, run_report):
    joint = "notebook: joint_forecast, id: j, species: coho, site: Alder, forecast_from: f"
    joint += ", forecaster: Us, weights: {Us: 0.5, Them: 0.5}, reason: Agreed."
    partners = ["site,species,year,forecaster,age,forecast", "Alder,coho,2025,Them,4,700"]
    chapters = [f"{RUN}, id: f, method: sibling regression", joint]
    write_report(tmp_path, 2025, chapters, brood_returns=RETURNS, partner_forecasts=partners)
    reason = Printed(run_report(tmp_path, "j")).result("j", "Alder", "coho", aspect="reason")
    assert reason == "Them has no 2025 forecast for Alder at age 3"
