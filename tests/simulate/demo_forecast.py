"""Writes the simulated data of params/demo-forecast."""

from collections import Counter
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
    # Flows that have no effect, for the screening of predictors to reject.
    for name, median in (("incubation flow", 2500), ("summer flow", 60)):
        measures += [(RIVER, b, name, round(random.lognormal(np.log(median), 0.4))) for b in BROODS]
    measures.sort(key=lambda row: (row[0], row[2], row[1]))
    runs = {"year": BROODS[-1] + 3, "run": [round(creek * survival), round(river * survival)]}
    return {
        "brood_measures": pd.DataFrame(
            measures, columns=["site", "brood_year", "measure", "value"], dtype=object
        ),
        "watersheds": pd.DataFrame({"site": [CREEK, RIVER], "region": "Example Bay"}),
        "runs": pd.DataFrame({"site": [CREEK, RIVER], **runs}),
    }


def lake_tables(seed=3):
    """A sockeye stock that follows a Ricker curve, as its weir and fishery would record it."""
    random = np.random.default_rng(seed)
    smolts, adults = Counter(), Counter()
    rows = {"spawners": [], "harvest": [], "history": [], "age_composition": []}
    for year in range(1990, 2025):
        run = sum(adults[year, age] for age in (4, 5)) if year >= 1995 else 20_000
        harvest = round(run * random.uniform(0.2, 0.85))
        spawners = run - harvest
        young = 60 * spawners * np.exp(-spawners / 15_000) * random.lognormal(0, 0.2)
        returning = young * random.lognormal(np.log(0.08), 0.25)
        for age, share in zip((2, 3), random.dirichlet([24, 6]), strict=True):
            smolts[year + age, age] = round(young * share)
        for age, share in zip((4, 5), random.dirichlet([18, 12]), strict=True):
            adults[year + age, age] = round(returning * share)
        if year < 2001:
            continue
        rows["spawners"].append(
            {"brood_year": year, "escapement": spawners, "variance": 0}
            | {"females": random.binomial(spawners, 0.5)}
        )
        rows["harvest"].append({"year": year, "harvest": harvest})
        left = round((smolts[year, 2] + smolts[year, 3]) * random.lognormal(0, 0.08))
        rows["history"].append({"year": year, "abundance": left, "cv": 0.08})
        for stage, fish, ages in (("adult", adults, (4, 5)), ("smolt", smolts, (2, 3))):
            aged = random.multivariate_hypergeometric([fish[year, age] for age in ages], 300)
            rows["age_composition"] += [
                {"year": year, "life_stage": stage, "age": age, "count": count}
                for age, count in zip(ages, aged, strict=True)
            ]
    about = {"site": "Example Lake", "species": "sockeye"}
    return {name: pd.DataFrame([about | row for row in lines]) for name, lines in rows.items()}


if __name__ == "__main__":
    for name, table in (tables() | lake_tables()).items():
        if "species" not in table:
            table.insert(1, "species", "coho")
        table.to_csv(DATA / f"{name}.csv", index=False, lineterminator="\n", encoding="utf-8")
