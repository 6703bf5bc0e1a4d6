"""Index reaches expanded by length, against simulated streams whose redds are known."""

import numpy as np

from tests.simulate.spawning_runs import expansion_study


def test_expansion_by_length_is_unbiased_and_its_limits_hold_the_truth():
    bias, coverage = expansion_study(np.random.default_rng(1), reaches=20, surveyed=6, seasons=400)
    assert abs(bias) < 0.03
    assert 0.90 <= coverage <= 0.98
