"""A trap season among its other years."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.among_years import equivalent_trial, expansion_among_years
from reportkit.estimators.trap.composition import group_abundance
from reportkit.estimators.trap.stratum import stratum_abundance


def seasons(catch, trials):
    """Each year fishes one night. `catch` is (year, count, age); `trials`, (year, marks, seen)."""
    years = sorted({year for year, *_ in catch})
    lines = {
        "trap_checks": ["start,end", *(f"{y}-04-01 08:00,{y}-04-02 08:00" for y in years)],
        "catch": [
            "time,species,count,age",
            *(f"{y}-04-02 08:00,chinook,{n},{a}" for y, n, a in catch),
        ],
        "trials": [
            "species,released,marks,recaptures",
            *(f"chinook,{y}-04-01 20:00,{marks},{seen}" for y, marks, seen in trials),
        ],
    }
    return {name: "\n".join(rows) for name, rows in lines.items()}


def test_a_season_without_trials_takes_the_other_years_with_their_spread(juveniles):
    catch = [(year, 1000, "") for year in range(2020, 2025)]
    trials = [(2020 + n, 999, seen - 1) for n, seen in enumerate((125, 100, 100, 80))]
    run = juveniles(
        seasons(catch, trials), first_season=2020, efficiency_from="other years", strata="weekly"
    )
    total, expansions = run.of["total.abundance"], np.array([8, 10, 10, 12.5])
    assert total["value"] == approx(1000 * expansions.mean())
    half_width = 3.182 * expansions.std(ddof=1) * (1 + 1 / 4) ** 0.5 * 1000
    assert 1.96 * total["se"] == approx(half_width, rel=0.02)
    assert "4 other years, 2020–2023" in run.text and "We recaptured" not in run.text
    assert run.values["total.abundance_2023"] == approx(12_500)
    assert "In 4 earlier years, the median of the whole run fell on April 2" in run.text


def test_a_brood_is_summed_over_the_years_in_which_it_leaves(juveniles):
    catch = [
        (2022, 50, 0),
        (2022, 50, 1),
        (2023, 300, 0),
        (2023, 100, 1),
        (2024, 600, 0),
        (2024, 200, 1),
    ]
    tables = seasons(catch, [(year, 999, 99) for year in (2022, 2023, 2024)])
    tables["spawners"] = (
        "species,brood_year,escapement\nchinook,2021,20\nchinook,2022,100\nchinook,2023,60"
    )
    run = juveniles(tables, first_season=2022, fecundity=1000)
    assert run.values["brood 2023.brood_abundance"] == approx(6000)
    assert run.values["brood 2022.brood_total"] == approx(3000 + 2000)
    assert run.values["total.egg_to_migrant_survival"] == approx(5000 / (50 * 1000))
    assert run.values["2023.earlier_migrants_per_female"] == approx((500 + 1000) / 10)
    assert "survival of the 2022 brood" in run.text

    alone = juveniles(seasons(catch[-2:], [(2024, 999, 99)]), fecundity=1000)
    survival = alone.of["total.egg_to_migrant_survival"]
    assert survival["value"] == approx(6000 / (30 * 1000))
    assert "so it is a minimum" in " ".join(survival["cautions"])


def chiwawa_years(folder, code):
    trials = pd.read_csv(folder / "trap-chiwawa-wdfw" / "Chiw_Efficiency_Trials.csv")
    trials = trials[trials["Species"] == code].drop_duplicates(
        ["Date", "# Released", "# Recaptured"]
    )
    year = trials["Date"].str[-2:]  # written as 24-Mar-17, or as the year alone
    years = trials.groupby(year)[["# Released", "# Recaptured"]].sum()
    return years[years["# Recaptured"] >= 7].set_axis(["marks", "recaptures"], axis="columns")


@pytest.mark.parametrize("code", ["YCW", "SBC"])
def test_each_chiwawa_year_hidden_lies_in_the_interval_from_the_others(field_data, code):
    years, held = chiwawa_years(field_data, code), []
    for year, own in years.iterrows():
        rest = years.drop(year)
        mean = expansion_among_years(list(rest["marks"]), list(rest["recaptures"]))
        trial = equivalent_trial(mean.value, mean.variance, rest["recaptures"].sum())
        borrowed = stratum_abundance(10_000, *trial)
        held.append(borrowed.low < stratum_abundance(10_000, *own).value < borrowed.high)
    print(code, sum(held), len(held))
    assert len(held) >= 8 and np.mean(held) >= 0.85


def test_one_aged_fish_among_weeks_of_one_brood_adds_no_doubt(juveniles):
    days = pd.date_range("2024-04-01 08:00", periods=36)
    caught = {1: (40, 1), 8: (60, 1), 15: (50, 0), 22: (1, 0), 29: (49, 0)}
    rows = [f"{days[at]},chinook,{n},{age}" for at, (n, age) in caught.items()]
    tables = {
        "trap_checks": "\n".join(["start,end", *(f"{a},{b}" for a, b in pairwise(days))]),
        "catch": "\n".join(["time,species,count,age", *rows, f"{days[22]},chinook,500,"]),
        "trials": "species,released,marks,recaptures\nchinook,2024-04-01 20:00,9999,999",
    }
    yearlings = juveniles(tables).of["brood 2022.brood_abundance"]
    assert yearlings["value"] == approx(1000)
    # At the largest variance of a share, the week's 5,010 migrants would add an SE of 2,505.
    assert yearlings["se"] < 150


def test_a_brood_that_is_nearly_the_whole_run_has_its_skewed_limits():
    run = Estimate(1000, 200**2, method="smoothed", limits=(750, 1600))
    brood = group_abundance(run, Estimate(0.99, 0))
    assert (brood.low, brood.high) == approx((742.5, 1584))
