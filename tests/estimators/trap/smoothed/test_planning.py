from dataclasses import replace

import numpy as np
import pytest

from reportkit.estimators.trap.smoothed.fit import fit_season
from reportkit.estimators.trap.smoothed.planning import (
    Design,
    Planner,
    SampledWeek,
    least_effort,
    stock_cv,
    stock_design,
)
from reportkit.estimators.trap.smoothed.season import Season, Trial
from tests.simulate.trap_seasons import Scenario, simulate


def one_week(catch):
    return fit_season(
        Season(np.zeros(1), np.full(1, 7.0), np.full(1, catch), np.ones(1), (Trial(0, 5000, 500),))
    )


def test_one_week_has_the_textbook_cv():
    design = Planner(one_week(10_000.0)).design(trials_a_week=2, marks=200)
    assert design.released == 400
    assert design.cv == pytest.approx(np.sqrt(0.9 / 40 + 0.9 / 10_000), rel=0.02)


def test_no_more_fish_are_marked_than_were_caught():
    fit = one_week(100.0)
    assert Planner(fit).design(2, 200).released == 75  # the catch up to the second trial
    assert Planner(fit, from_catch=False).design(2, 200).released == 400


def test_the_planned_cv_is_the_error_of_seasons_run_that_way():
    this_year = Scenario("Weekly", days=70, lost=0)
    next_year = replace(this_year, trial_every=2, marks=400)
    planned, errors = [], []
    for seed in range(40):
        fit = fit_season(simulate(next_year, [5, seed]).season)
        errors.append(np.median(fit.totals) / next_year.run - 1)
        if seed < 12:
            fit = fit_season(simulate(this_year, [5, seed]).season)
            planned.append(Planner(fit, from_catch=False).design(3.5, 400).cv)
    # Forty seasons measure an error to about 11%.
    assert np.mean(planned) == pytest.approx(np.sqrt(np.mean(np.square(errors))), rel=0.25)


def test_least_effort_is_the_fewest_trials_and_then_the_fewest_marks():
    designs = [Design(1, 100, 0, 0.2), Design(2, 50, 0, 0.1), Design(1, 500, 0, 0.14)]
    assert least_effort(designs, 0.15) == designs[2]
    assert least_effort(designs, 0.05) is None


def test_a_stock_cv_agrees_with_simulated_samples():
    weeks = [SampledWeek(9000, 900, 0.1), SampledWeek(3000, 25, 0.6)]
    random = np.random.default_rng(0)
    totals = 9000 * random.binomial(40, 0.1, 50_000) / 40
    totals += 3000 * random.binomial(25, 0.6, 50_000) / 25
    assert stock_cv(0, weeks, 40, 1) == pytest.approx(totals.std() / totals.mean(), rel=0.03)


def test_a_stock_that_needs_most_of_the_variance_for_its_samples_gets_more_trials():
    designs = [Design(1, 100, 0, 0.12), Design(2, 100, 0, 0.05)]
    common, rare = [SampledWeek(1e4, 1e3, 0.9)], [SampledWeek(1e4, 1e3, 0.15)]
    assert stock_design(designs, common, 1, 0.15)[0] == designs[0]
    design, cvs = stock_design(designs, rare, 1, 0.15)
    assert design == designs[1]
    assert cvs[-1] == pytest.approx(np.hypot(0.05, np.sqrt(0.85 / 0.15 / 319)))
