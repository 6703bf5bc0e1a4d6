"""The four Jolly-Seber models for 20 occasions must fit in under 2 s.

python -m tests.benchmarks.jolly_seber_speed
"""

import sys
import time

import numpy as np

from reportkit.estimators.spawners import jolly_seber
from reportkit.estimators.spawners.carcass_occasions import pool_sparse
from tests.simulate.spawning_runs import carcass_occasions

OCCASIONS, LIMIT_SECONDS = 20, 2.0


def main():
    rng, seconds = np.random.default_rng(1), []
    days = 7 * np.arange(OCCASIONS)
    for _ in range(20):
        study = pool_sparse(carcass_occasions(rng, rng.uniform(-7, days[-1], 5000), days))
        assert len(study) == OCCASIONS
        start = time.process_time()
        fits = [jolly_seber.fit(study, model) for model in jolly_seber.MODELS]
        seconds.append(time.process_time() - start)
        assert all(fit.escapement.value for fit in fits)
    print(f"CPU seconds over 20 studies: median {np.median(seconds):.3f}, most {max(seconds):.3f}")
    return max(seconds) >= LIMIT_SECONDS


if __name__ == "__main__":
    sys.exit(main())
