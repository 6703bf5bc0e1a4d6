"""Writes the simulated data of params/demo-forecast."""

from pathlib import Path

import numpy as np
import pandas as pd

DATA = Path(__file__).resolve().parents[2] / "params" / "demo-forecast" / "data"
CREEK, RIVER = "Example Creek", "Example River"
PRODUCTIVITY, CAPACITY = 120, 40_000  # of the creek's Beverton-Holt curve
BROODS = range(2001, 2023)


def tables(seed=8):
    random = np.random.default_rng(seed)
    measures = []
    for brood in BROODS:
        females = round(random.lognormal(np.log(400), 0.9))
        flow = round(random.uniform(150, 1200))
        creek = PRODUCTIVITY * females / (1 + PRODUCTIVITY * females / CAPACITY)
        creek *= random.lognormal(0, 0.15)
        river = 90_000 + 420 * flow - 0.2 * flow**2 + random.normal(0, 20_000)
        survival = random.lognormal(np.log(0.06), 0.4)
        tagged = round(0.7 * creek)
        jacks = random.binomial(tagged, survival / 25 * random.lognormal(0, 0.15))
        measures += [
            (CREEK, brood, "females", females),
            (CREEK, brood, "tagged smolts", tagged),
            (CREEK, brood, "tagged jacks", jacks),
            (RIVER, brood, "spawning flow", flow),
        ]
        if brood < BROODS[-1]:
            measures += [
                (CREEK, brood, "smolts", round(creek)),
                (CREEK, brood, "marine survival", round(survival, 4)),
                (RIVER, brood, "smolts", round(river)),
            ]
    measures.sort(key=lambda row: (row[0], row[2], row[1]))
    runs = {"year": BROODS[-1] + 3, "run": [round(creek * survival), round(river * survival)]}
    return {
        "brood_measures": pd.DataFrame(
            measures, columns=["site", "brood_year", "measure", "value"], dtype=object
        ),
        "watersheds": pd.DataFrame({"site": [CREEK, RIVER], "region": "Example Bay"}),
        "runs": pd.DataFrame({"site": [CREEK, RIVER], **runs}),
    }


if __name__ == "__main__":
    for name, table in tables().items():
        table.insert(1, "species", "coho")
        table.to_csv(DATA / f"{name}.csv", index=False, lineterminator="\n", encoding="utf-8")
