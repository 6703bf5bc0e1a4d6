"""The catch of one class of fish. Every trial here expands the catch tenfold."""

import numpy as np
import pandas as pd
import pytest

from reportkit.estimators.evidence import allocate
from reportkit.problems import InputError
from reportkit.subjects.trap.catch.length_at_date import assign_by_length
from reportkit.subjects.trap.catch.samples import find_samples

DAYS = ("2024-04-02", "2024-04-03")
TRAPPING = {
    "trap_checks": "end\n2024-04-02 08:00\n2024-04-03 08:00",
    "trials": "species,released,marks,recaptures\nchinook,2024-04-02 19:00,999,99",
}


@pytest.fixture
def caught(juveniles):
    """Runs a chapter on these rows at the first check, and `later` ones at the second."""

    def run(header, *rows, later=(), notebook="smolt_production", tables=None, **settings):
        lines = [f"{DAYS[0]},chinook,{row}" for row in rows]
        lines += [f"{DAYS[1]},chinook,{row}" for row in later]
        catch = "\n".join([f"time,species,{header}", *lines])
        return juveniles({**TRAPPING, "catch": catch, **(tables or {})}, notebook, **settings)

    return run


STAGED = "life_stage,count,fork_length_mm"


def test_plus_counts_are_allocated_by_the_fish_examined_at_their_check(caught):
    first = ("Button-up fry,20,38", "yearling,1,120", "Not recorded,420,", "adult,2,")
    run = caught(STAGED, *first, later=("fry,5,38", "parr,15,60", ",100,"), life_stage="fry")
    assert run.values["total.abundance"] == pytest.approx(10 * (20 + 400 + 5 + 25))
    assert "Of 520 fish that were counted but not classified, an estimated 425 were" in run.text
    known = caught(STAGED, "fry,450,", life_stage="fry")
    assert run.of["total.abundance"]["variance"] > known.of["total.abundance"]["variance"]


def test_one_odd_fish_does_not_stand_for_a_plus_count(caught):
    run = caught(STAGED, "yearling,1,120", ",1000,", later=["fry,19,38"], life_stage="fry")
    assert run.values["total.catch"] == pytest.approx(19 + 950)


@pytest.mark.parametrize(
    ("header", "rows", "natural", "said"),
    [
        ("mark,count", ["none,10", "clip,90"], 10, False),
        ("mark,count", ["none,10", "AD clip,30", ",100"], 35, False),
        ("mark,count", [",10", "clip,90"], 10, True),
        ("origin,mark,count", ["natural,,10", "natural,clip,90"], 10, False),
    ],
)
def test_clipped_fish_are_not_wild(caught, header, rows, natural, said):
    run = caught(header, *rows)
    assert run.values["total.abundance"] == pytest.approx(10 * natural)
    assert ("no origin recorded were taken to be of natural origin" in run.text) == said


@pytest.mark.parametrize(
    ("header", "rows", "settings", "message"),
    [
        ("origin,count", ["hatchry,9"], {}, "Choose from: natural, hatchery"),
        ("mark,count", ["LV,9"], {}, "Choose from: clip"),
        ("run,count", ["fall,9"], {"run": "sprung"}, "no 'sprung'"),
        ("count", ["9"], {"age": 1}, "no age recorded"),
        ("run,count", ["spring,9", ",90"], {"run": "spring"}, "blank_means"),
    ],
)
def test_what_cannot_be_understood_is_refused(caught, header, rows, settings, message):
    with pytest.raises(InputError, match=message):
        caught(header, *rows, **settings)


@pytest.mark.parametrize(("blank", "spring"), [("fall", 9), ("not examined", 99)])
def test_the_user_may_say_what_a_blank_means(caught, blank, spring):
    run = caught("run,count", "spring,9", ",90", run="spring", blank_means={"run": blank})
    assert run.values["total.catch"] == spring


@pytest.mark.parametrize(
    ("column", "young", "old"),
    [("age", "0", "1+"), ("age", "", "yearling"), ("brood_year", 2023, 2022)],
)
def test_yearlings_are_not_parr(caught, column, young, old):
    rows = f"{young},50,38", f"{old},50,125"
    spawners = {"spawners": "species,brood_year,escapement\nchinook,2023,40"}
    run = caught(
        f"{column},count,fork_length_mm",
        *rows,
        notebook="chinook_life_history",
        tables=spawners,
        fecundity=5000,
    )
    assert (run.values["fry.abundance"], run.values["parr.abundance"]) == (500, 0)
    assert run.values["total.egg_to_migrant_survival"] == pytest.approx(500 / (20 * 5000))
    assert "Chinook subyearlings" in run.text


@pytest.mark.parametrize("marked", [("brood_year", 2023, 2022), ("life_stage", "fry", "yearling")])
def test_trials_of_another_age_are_not_used(caught, marked):
    column, young, old = marked
    trials = f"""species,released,marks,recaptures,{column}
        chinook,2024-04-01 19:00,999,9,{young}
        chinook,2024-04-02 19:00,99,19,{old}"""
    run = caught("age,count", "1,60", tables={"trials": trials}, age=1, strata="pooled")
    assert run.values["total.abundance"] == pytest.approx(60 * 100 / 20)


def test_lengths_are_weighted_by_the_catch_of_each_stage(caught):
    run = caught(STAGED, "fry,10,38", "fry,980,", "parr,10,62", notebook="chinook_life_history")
    assert run.values["parr.abundance"] == pytest.approx(100)
    assert run.values["total.mean_fork_length"] == pytest.approx(0.99 * 38 + 0.01 * 62)


def test_run_comes_from_length_at_date_and_plus_counts_follow(caught):
    criteria = """site,month,day,min_length_mm,max_length_mm,run
        A,3,15,,60,fall
        A,3,15,60,,spring
        A,4,3,,70,fall
        A,4,3,70,,spring""".replace("\n        ", "\n")
    rows = ("3,59", "7,60", "100,")
    tables = {"length_at_date": criteria}
    run = caught("count,fork_length_mm", *rows, later=["8,65"], tables=tables, run="spring")
    assert run.values["total.catch"] == pytest.approx(7 + 70)
    assert "juvenile spring Chinook" in run.text and "length-at-date" in run.text


def test_the_river_model_gives_the_runs_recorded_at_knights_landing(field_data):
    rules = pd.read_csv(field_data / "lad-central-valley" / "rivermodel_lengthrun_criteria.csv")
    rules.columns = ["month", "day", "min_length_mm", "max_length_mm", "run"]
    names = {"F": "Fall", "L": "Late fall", "W": "Winter", "S": "Spring"}
    rules = rules.assign(run=rules["run"].map(names), site="", age="", life_stage="")
    fish = pd.read_csv(next((field_data / "trap-knights-landing-2026").glob("*catch.csv")))
    fish = fish.query("commonName == 'Chinook salmon' and forkLength > 0 and run == run")
    given = fish.assign(
        site="A", day=pd.to_datetime(fish["visitTime"]), fork_length_mm=fish["forkLength"], run=""
    )
    assigned, _ = assign_by_length(given, rules, "all")
    assert (assigned["run"] == fish["run"]).sum() == 7_953


def test_allocation_is_unbiased_and_its_limits_cover():
    random = np.random.default_rng(14)
    checks, rows, truth = pd.date_range("2024-03-01", periods=20), [], []
    for site in range(60):
        fish = random.poisson(300, len(checks))
        fry = random.binomial(fish, np.linspace(0.9, 0.2, len(checks)))
        seen = random.hypergeometric(fry, fish - fry, 20)
        truth.append((fry - seen).sum())
        for stage, counts in (("fry", seen), ("parr", 20 - seen), ("", fish - 20)):
            lot = {"site": f"s{site}", "check": checks, "life_stage": stage, "count": counts}
            rows.append(pd.DataFrame(lot))
    rows = pd.concat(rows, ignore_index=True)
    rows = rows.assign(undecided=rows["life_stage"] == "", random=True, trap="")
    rows = rows.assign(origin="", run="", brood_year="", age="")
    found = rows.join(find_samples(rows, {"life_stage": ("fry",)}))[rows["undecided"]]
    parts = allocate(found["count"], found["of_class"], found["examined"])
    sums = found.assign(value=[p.value for p in parts], variance=[p.variance for p in parts])
    sums = sums.groupby("site", sort=False)[["value", "variance"]].sum()
    errors = (sums["value"] - truth) / np.sqrt(sums["variance"])
    assert abs(errors.mean()) < 0.35 and 0.8 < errors.std() < 1.2


def test_a_run_that_was_not_caught_this_season_is_zero(caught):
    run = caught("run,count", "fall,300", "spring,30", run="winter")
    assert run.values["total.abundance"] == 0 < run.of["total.abundance"]["high"]
