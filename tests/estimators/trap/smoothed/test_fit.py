from dataclasses import replace
from itertools import islice, product

import numpy as np
import pytest
from scipy.special import betaincinv, expit

from reportkit.estimators.trap.smoothed import fit as fitting
from reportkit.estimators.trap.smoothed.averaging import Averaged, average_over_variation
from reportkit.estimators.trap.smoothed.carry import best_total
from reportkit.estimators.trap.smoothed.check import check_trials
from reportkit.estimators.trap.smoothed.effects import doubled_flow
from reportkit.estimators.trap.smoothed.fit import fit_season
from reportkit.estimators.trap.smoothed.gaussian import Counts, Linearized, Posterior
from reportkit.estimators.trap.smoothed.prior import MOST_STEPS, Prior, Variation
from reportkit.estimators.trap.smoothed.season import Season, Trial
from reportkit.estimators.trap.smoothed.settling import settle
from reportkit.estimators.trap.smoothed.steps import Stepping
from tests.benchmarks.smoothed_field import chiwawa_seasons
from tests.simulate.trap_seasons import SCENARIOS, Scenario, simulate

SHORT = Scenario("Short", days=70, trial_every=5)


def season_of(catch, trials, fished=None, days=1.0, **more):
    catch = np.array(catch, float)
    fished = np.ones(len(catch)) if fished is None else np.array(fished, float)
    lengths = np.full(len(catch), days)
    return Season(np.cumsum(lengths), lengths, catch, fished, tuple(trials), **more)


def test_one_stratum_gives_the_exact_beta_posterior():
    fit = fit_season(season_of([5000], [Trial(0, 400, 60)], days=90.0))
    exact = 5000 / betaincinv(60, 340, [0.975, 0.5, 0.025])
    assert np.quantile(fit.totals, [0.025, 0.5, 0.975]) == pytest.approx(exact, rel=0.02)


def test_one_stratum_gives_carlsons_estimate():
    fit = fit_season(season_of([5000], [Trial(0, 200, 20)], days=90.0))
    # The median is 6% higher.
    assert best_total(fit.totals) == pytest.approx(5000 * 201 / 21, rel=0.015)


def test_the_approximation_agrees_with_exact_sampling_on_small_catches(monkeypatch):
    """Small counts are where a Gaussian approximation is weakest."""
    season = season_of(
        [0, 2, 1, 7, 0, 0, 12, 3, 5, 0, 1, 0],
        [Trial(2, 100, 12), Trial(6, 100, 25), Trial(10, 100, 9)],
        fished=[1, 1, 1, 1, 0, 0, 1, 0.5, 1, 1, 1, 1],
    )
    variation = Variation(15, 0.6, 2, 0.3, 0.4, 8, 0.1)
    prior, counts = Prior(season), Counts(season)
    linear = average_over_variation(prior, counts, 1, np.random.default_rng(0)).linear
    fixed = Averaged((variation,) * 16, ((),) * 16, linear, True)
    monkeypatch.setattr(fitting, "average_over_variation", lambda *_: fixed)
    monkeypatch.setattr(fitting, "high_water", lambda _: np.zeros(12))
    approximate = fit_season(season).totals

    def log_posterior(states):
        run, logits = states[:, :12], states[:, 12:]
        efficiency = expit(counts.efficiency_level + logits)
        passing = np.exp(counts.catch_level + run) / expit(counts.efficiency_level)
        mean = passing * efficiency
        density = np.log(mean) @ season.catch - mean @ season.fished
        for trial in season.trials:
            chance = efficiency[:, trial.interval]
            density += trial.recaptures * np.log(chance)
            density += (trial.marks - trial.recaptures) * np.log1p(-chance)
        for values, precision in zip((run, logits), precisions, strict=True):
            density -= ((values @ precision) * values).sum(axis=1) / 2
        return density, (passing - mean * season.fished).sum(axis=1)

    # Many Metropolis chains at once, each stepping along the difference of two others.
    precisions = [np.linalg.inv(each(variation)) for each in (prior.run, prior.efficiency)]
    random = np.random.default_rng(1)
    states = 0.3 * random.standard_normal((2000, 24))
    density, uncaught = log_posterior(states)
    for _ in range(900):
        proposed = states + 0.25 * (random.permutation(states) - random.permutation(states))
        new_density, new_uncaught = log_posterior(proposed)
        take = np.log(random.random(2000)) < new_density - density
        states[take], density[take] = proposed[take], new_density[take]
        uncaught[take] = new_uncaught[take]
    exact = season.catch.sum() + random.poisson(uncaught)

    assert np.median(approximate) == pytest.approx(np.median(exact), rel=0.03)
    limits = [0.025, 0.975]
    assert np.quantile(approximate, limits) == pytest.approx(np.quantile(exact, limits), rel=0.1)


def test_many_days_of_varying_efficiency_agree_with_exact_integration():
    """With days independent, the posterior of the two levels is a sum over a grid."""
    random = np.random.default_rng(0)
    days, run_sd, efficiency_sd = 120, 0.3, 0.5
    truth = expit(-0.8 + efficiency_sd * random.standard_normal(days))
    catch = (1e6 * truth * np.exp(run_sd * random.standard_normal(days))).round()
    trials = [Trial(day, 200, round(200 * truth[day])) for day in range(0, days, 10)]

    level, run_level = np.linspace(-2, 0.5, 101), np.log(1e6) + np.linspace(-0.8, 0.8, 81)
    noise = np.linspace(-5, 5, 81)
    efficiency = expit(level[:, None, None] + efficiency_sd * noise)
    log_density, inverse = 0, 0
    for day in range(days):
        misfit = np.log(catch[day] / efficiency) - run_level[:, None]
        weight = np.exp(-(noise**2 + (misfit / run_sd) ** 2) / 2)
        for trial in (each for each in trials if each.interval == day):
            weight *= efficiency**trial.recaptures * (1 - efficiency) ** (200 - trial.recaptures)
        log_density += np.log(weight.sum(axis=2))
        inverse += catch[day] * (weight / efficiency).sum(axis=2) / weight.sum(axis=2)
    exact = np.average(inverse, weights=np.exp(log_density - log_density.max()))

    counts = Counts(season_of(catch, trials))
    priors = [100 + sd**2 * np.eye(days) for sd in (run_sd, efficiency_sd)]
    posterior, _ = settle(Linearized(counts, counts.first_guess()), *priors)
    logits = posterior.draw(4000, random)[1]
    assert (catch @ (1 / expit(logits))).mean() == pytest.approx(exact, rel=0.01)


def test_estimates_centre_on_the_true_run_and_intervals_hold_it():
    totals = [fit_season(simulate(SHORT, [1, n]).season).totals / SHORT.run for n in range(40)]
    low, middle, high = np.quantile(totals, [0.025, 0.5, 0.975], axis=1)
    assert middle.mean() == pytest.approx(1, abs=0.05)
    assert ((low < 1) & (high > 1)).sum() >= 35


def test_strong_drift_between_few_trials_does_not_inflate_the_run():
    (strong,) = (each for each in SCENARIOS if each.name == "Strong drift")
    fits = [fit_season(simulate(strong, [1, n]).season) for n in range(40)]
    assert all(fit.converged for fit in fits)
    # Three standard errors of the mean of 40.
    assert np.mean([best_total(fit.totals) for fit in fits]) == pytest.approx(strong.run, rel=0.08)


def test_two_trials_of_a_real_season_give_an_interval_that_holds_the_total_from_all(field_data):
    for season in islice(chiwawa_seasons(field_data), 3, 5):
        season = replace(season, position=None)
        few = fit_season(replace(season, trials=season.trials[2:4]))
        low, high = np.quantile(few.totals, [0.025, 0.975])
        assert low < best_total(fit_season(season).totals) < high


def test_the_same_season_gives_the_same_draws():
    season = simulate(SHORT, 2).season
    assert np.array_equal(fit_season(season).run, fit_season(season).run)


def test_a_trial_on_half_a_cone_measures_half_the_efficiency():
    fit = fit_season(season_of([1000], [Trial(0, 20000, 1000, exposure=0.5)], fished=[0.5]))
    assert np.median(fit.totals) == pytest.approx(20000, rel=0.01)


def test_the_variance_of_missed_catch_is_carried():
    exact = season_of([10000], [Trial(0, 100000, 50000)])
    fit = fit_season(replace(exact, catch_variance=np.array([1000.0**2])))
    assert fit.totals.std() == pytest.approx(2000, rel=0.05)


def test_flow_predicts_efficiency_between_trials():
    scenario = replace(SHORT, varies="floods", flow_known=True, marks=1000)
    errors = np.zeros(2)
    for seed in range(4):
        truth = simulate(scenario, seed)
        for index, season in enumerate((truth.season, replace(truth.season, flow=None))):
            fitted = np.median(fit_season(season).efficiency, axis=0)
            errors[index] += np.mean(np.log(fitted / truth.efficiency) ** 2)
    assert errors[0] < errors[1] / 2


def test_a_steep_response_to_flow_is_halved_beyond_the_flows_fished():
    flow = np.tile([100.0, 140, 200, 140], 15)
    flow[30] = 2000
    fished = flow < 2000
    catch = (fished * 100 * (flow / 100) ** 2).round()
    trials = [Trial(day, 5000, 500) for day in range(0, 60, 7)]
    fit = fit_season(season_of(catch, trials, fished, flow=flow))
    # 4,000 fish pass at 200. Ten times that flow moves 10 times as many, not 100.
    assert np.median(fit.run[:, 30]) == pytest.approx(40_000, rel=0.1)
    assert np.log(fit.run[:, 30]).std() == pytest.approx(0.3 * np.log(10), rel=0.1)


def test_the_effect_of_doubled_flow_is_the_odds_ratio_of_the_trials():
    flow = np.tile([100.0, 200], 20)
    trials = [Trial(day, 5000, 1000 if day % 2 else 500) for day in range(0, 40, 3)]
    fit = fit_season(season_of(flow * 10, trials, flow=flow))
    assert doubled_flow(fit).value == pytest.approx((0.2 / 0.8) / (0.1 / 0.9), rel=0.03)
    assert best_total(fit.totals) == pytest.approx(400_000, rel=0.02)


def test_position_gives_each_place_its_own_efficiency():
    position = ("upper", "lower") * 15
    trials = [Trial(day, 1000, 50 if day % 2 else 200) for day in range(0, 30, 5)]
    fit = fit_season(season_of([200, 50] * 15, trials, position=position))
    assert np.median(fit.efficiency, axis=0) == pytest.approx([0.2, 0.05] * 15, rel=0.1)
    assert np.median(fit.totals) == pytest.approx(30000, rel=0.03)


def test_a_known_jump_keeps_hatchery_fish_out_of_the_outage_before_it():
    catch = [10] * 15 + [0] * 5 + [*(10 + 5000 * np.exp(-np.arange(20) / 4)).round()]
    trials = [Trial(day, 1000, 100) for day in (5, 12, 22, 30)]
    season = season_of(catch, trials, fished=np.array(catch) > 0)
    told, untold = (fit_season(replace(season, jumps=jumps)) for jumps in ((20,), ()))
    assert told.expected_run[15:20].sum() == pytest.approx(500, rel=0.3)
    assert untold.expected_run[15:20].sum() > 5000


def test_an_unrecorded_step_in_efficiency_is_found_on_its_day():
    trials = [Trial(day, 1000, 200 if day < 23 else 80) for day in range(0, 50, 5)]
    fit = fit_season(season_of([2000] * 23 + [800] * 27, trials))
    assert min(each.efficiency_steps for each in fit.variations) >= 1
    assert np.median(fit.efficiency, axis=0) == pytest.approx([0.2] * 23 + [0.08] * 27, rel=0.05)
    assert best_total(fit.totals) == pytest.approx(500_000, rel=0.02)


def test_the_evidence_for_steps_agrees_with_trying_every_set_of_days(monkeypatch):
    # Enough sets to leave only the algebra: the usual number is 0.2 out in the log here.
    monkeypatch.setattr("reportkit.estimators.trap.smoothed.steps.SETS", 8192)
    trials = [Trial(0, 300, 60), Trial(2, 300, 30), Trial(4, 300, 50)]
    season = season_of([200, 190, 90, 120, 160], trials)
    prior, counts, variation = Prior(season), Counts(season), Variation(20, 0.2, 2, 0.1)
    linear = Linearized(counts, counts.first_guess())

    def given(steps):
        return Posterior(linear, prior.run(variation), prior.efficiency(variation, steps))

    steady = given(())
    factors = [
        np.mean([np.exp(given(days).log_likelihood - steady.log_likelihood) for days in sets])
        for sets in (product(range(1, 5), repeat=count) for count in range(1, MOST_STEPS + 1))
    ]
    assert Stepping(prior, steady).log_factor == pytest.approx(np.log(np.mean(factors)), abs=0.05)


@pytest.mark.parametrize(("rise", "fall"), [(0, 0), (0.9, 0.6)])
def test_outages_are_taken_for_high_water_only_if_the_days_after_them_show_it(rise, fall):
    day = np.arange(75) % 15
    out = (day >= 5) & (day < 8)
    water = np.where(day < 5, 0, np.exp(-np.maximum(day - 7.5, 0) / 3))
    run, efficiency = 2000 * np.exp(rise * water), expit(-2 - fall * water)
    tried = np.flatnonzero(np.isin(day, (2, 8)))
    trials = [Trial(at, 500, round(500 * efficiency[at])) for at in tried]
    fit = fit_season(season_of((run * efficiency * ~out).round(), trials, fished=~out))
    assert fit.expected_run[out].sum() == pytest.approx(run[out].sum(), rel=0.1)


def test_a_run_that_starts_abruptly_is_not_put_down_to_efficiency():
    catch = [0] * 20 + [*(600 * np.exp(-np.arange(50) / 25)).round()]
    fit = fit_season(season_of(catch, [Trial(day, 500, 50) for day in range(35, 70, 5)]))
    assert fit.converged
    assert best_total(fit.totals) == pytest.approx(10 * sum(catch), rel=0.05)


def test_a_trial_of_one_day_says_less_of_its_week_than_one_spread_through_it():
    seen = [900, 1500, 600, 1200, 700, 1400, 800, 1100]
    weeks = season_of([1000] * 8, map(Trial, range(8), [10_000] * 8, seen), days=7.0)
    spread, one_day = (fit_season(replace(weeks, one_day_trials=b)).totals for b in (False, True))
    assert spread.std() / spread.mean() < 0.02
    # Steady catches leave the trials' scatter to their days, so they are a sample of eight.
    sampling = np.std(np.log(seen), ddof=1) / np.sqrt(8)
    assert one_day.std() / one_day.mean() == pytest.approx(sampling, rel=0.3)


def test_one_day_trials_change_nothing_in_daily_records():
    season = simulate(SHORT, 2).season
    told = replace(season, one_day_trials=True)
    assert np.array_equal(fit_season(season).run, fit_season(told).run)


def test_the_check_points_at_a_spoiled_trial():
    season = simulate(replace(SHORT, marks=1000), 3).season
    assert not any(check.suspect for check in check_trials(fit_season(season)))
    trials = list(season.trials)
    trials[6] = replace(trials[6], recaptures=trials[6].recaptures // 15)
    checks = check_trials(fit_season(replace(season, trials=tuple(trials))))
    assert [index for index, check in enumerate(checks) if check.suspect] == [6]
    assert checks[6].score < 0


@pytest.mark.parametrize("seed", range(30))
def test_any_season_gives_finite_draws_no_lower_than_the_catch(seed):
    random = np.random.default_rng(seed)
    size = random.choice([1, 2, 5, 20, 50])
    fished = random.choice([0, 0.1, 1], size, p=[0.2, 0.1, 0.7])
    catch = random.poisson(fished * np.exp(random.normal(random.uniform(-3, 8), 2, size)))
    fished[0], catch[0] = 1, catch[0] + 1
    marks = random.choice([1, 10, 5000], random.integers(1, 6))
    seen = random.binomial(marks, random.choice([0.001, 0.1, 0.6, 1], len(marks)))
    seen[0] = max(seen[0], 1)
    trials = map(Trial, random.integers(size, size=len(marks)), marks, seen)
    fit = fit_season(season_of(catch, trials, fished, days=random.choice([1.0, 7.0])))
    assert np.isfinite(fit.run).all()
    assert (fit.run >= catch).all()
    assert fit.expected_run.sum() == pytest.approx(best_total(fit.totals))
    assert all(0 < check.p <= 1 for check in check_trials(fit))


@pytest.mark.parametrize(
    ("catch", "trials", "reason"),
    [
        ([5], [], "no efficiency trial"),
        ([5], [Trial(0, 10, 0)], "no marked fish"),
        ([0], [Trial(0, 10, 1)], "no unmarked fish"),
    ],
)
def test_a_season_that_cannot_be_fitted_says_why(catch, trials, reason):
    with pytest.raises(ValueError, match=reason):
        fit_season(season_of(catch, trials))
