import numpy as np
import pytest

from reportkit.estimators.large_river.residence import NoFishUpstreamError, residence_model

RELEASES = {0: 1000, 2: 500}


def test_worked_example_scaled_to_the_release():
    model = residence_model(RELEASES, [0, 400, 600, 600, 400])
    assert (model.scale, model.mortality) == (0.75, 0)
    assert (
        pytest.approx(np.array([[0, 300, 262.5, 262.5, 175], [0, 0, 187.5, 187.5, 125]]))
        == model.outmigrants.T
    )
    assert [model.mean_residence(day).value for day in RELEASES] == pytest.approx([2.3125, 0.875])
    assert [model.survival(day).value for day in RELEASES] == pytest.approx([1, 1])


def test_worked_example_with_solved_mortality():
    model = residence_model(RELEASES, [0, 200, 400, 400, 300])
    assert model.scale == 1
    assert model.mortality == pytest.approx(0.04733, abs=5e-6)
    printed = {
        "deaths": [[47.331, 45.091, 33.49, 20.812, 8.733], [0, 0, 23.665, 14.706, 6.171]],
        "outmigrants": [[0, 200, 234.379, 234.379, 175.784], [0, 0, 165.621, 165.621, 124.216]],
        "end": [[952.669, 707.579, 439.709, 184.518, 0], [0, 0, 310.714, 130.387, 0]],
    }
    for name, values in printed.items():
        assert pytest.approx(np.array(values), abs=5e-4) == getattr(model, name).T
    days = [model.mean_residence(day).value for day in RELEASES]
    assert days == pytest.approx([2.284, 0.882], abs=5e-4)
    survivals = [model.survival(day).value for day in RELEASES]
    assert survivals == pytest.approx([0.845, 0.911], abs=5e-4)


def test_empty_days_after_the_last_fish_change_nothing():
    short, long = (residence_model(RELEASES, [0, 200, 400, 400, 300] + [0] * n) for n in (0, 30))
    assert short.mortality == long.mortality


def test_a_release_after_the_last_fish_is_refused():
    with pytest.raises(ValueError, match="release on day 3 comes after the last marked fish"):
        residence_model({0: 100, 3: 100}, [10, 10, 10, 0, 0])


@pytest.mark.parametrize(
    ("releases", "production", "day"),
    [
        ({2: 100}, [0, 5, 50, 45], 1),  # before any release
        ({0: 100, 3: 1000}, [80, 80, 0, 500, 500], 1),  # more than the first group
        ({0: 100, 3: 1000}, [50, 45, 0, 100, 100], 0),  # the second group needs 63% a day dead
    ],
)
def test_production_with_no_fish_upstream_is_refused(releases, production, day):
    with pytest.raises(NoFishUpstreamError, match="are upstream") as refusal:
        residence_model(releases, production)
    assert refusal.value.day == day
    assert 0 <= refusal.value.upstream < refusal.value.passing


def test_every_fish_is_accounted_for_on_every_day():
    random = np.random.default_rng(3)
    solved = scaled = 0
    for _ in range(300):
        days = int(random.integers(1, 60))
        releases = {0: 5000.0} | {
            int(day): float(random.integers(1, 5000)) for day in random.integers(0, days, 3)
        }
        production = random.gamma(0.7, size=days) + 1e-6
        production *= sum(releases.values()) * random.uniform(0.3, 2) / production.sum()
        try:
            model = residence_model(releases, production)
        except NoFishUpstreamError:
            continue
        solved, scaled = solved + (model.mortality > 0), scaled + (model.scale < 1)
        so_far = [[n * (day >= at) for at, n in model.releases.items()] for day in range(days)]
        gone = np.cumsum(model.deaths + model.outmigrants, axis=0)
        assert model.end + gone == pytest.approx(np.array(so_far), abs=1e-6)
        assert model.start == pytest.approx(model.end + model.deaths + model.outmigrants)
        assert model.outmigrants.sum(axis=1) == pytest.approx(production * model.scale, abs=1e-4)
        assert min(model.end.min(), model.deaths.min(), model.outmigrants.min()) >= 0
        assert not model.end[-1].any()
    assert min(solved, scaled) > 40


def test_fish_by_fish_simulation_recovers_mortality_and_residence():
    random = np.random.default_rng(4)
    releases, mortality, days = {0: 60_000, 15: 120_000, 30: 80_000}, 0.006, 70
    leaving = np.r_[np.linspace(0.01, 0.15, days - 1), 1 - mortality]
    production, stayed = np.zeros(days), {}
    for released, fish in releases.items():
        last_days = []
        for day in range(released, days):
            fate = random.random(fish)
            production[day] += np.sum(fate < leaving[day])
            gone = int(np.sum(fate < leaving[day] + mortality))
            last_days += [day - released] * gone
            fish -= gone
        stayed[released] = np.mean(last_days)
    model = residence_model(releases, production)
    assert model.mortality == pytest.approx(mortality, rel=0.02)
    for released, truth in stayed.items():
        assert model.mean_residence(released).value == pytest.approx(truth, rel=0.01)
