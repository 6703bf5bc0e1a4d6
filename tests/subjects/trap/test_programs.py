"""A few of the study's simulated programs, whose true runs are known."""

import pytest

from tests.benchmarks.trap_programs import outcomes


@pytest.mark.parametrize(
    "habits",
    [
        {"plus counts", "clipped fish", "lost nights", "second trap joins", "fish stamped late"},
        {"CAMP", "visit entered twice", "half cone", "trials of another stage"},
    ],
)
def test_programs_with_several_habits_find_their_runs(habits):
    found = outcomes(1, habits, 3)
    assert not found["refused"].any() and abs(found["error"].median()) < 0.15
