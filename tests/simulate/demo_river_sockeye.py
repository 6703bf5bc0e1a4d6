"""Write a simulated mark-recapture study of sockeye: double tags at a seine, and carcass surveys.

python -m tests.simulate.demo_river_sockeye
"""

from pathlib import Path

import numpy as np
import pandas as pd

RUN = {"female": 2600, "male": 2400}
RECOVERY = {"female": 1.0, "male": 0.8}
TAG_LOSS = (0.2, 0.12)
# By week. High water late in the run lowers both marking and recovery.
ARRIVAL = [0.15, 0.35, 0.35, 0.15]
MARKED = np.array([0.2, 0.2, 0.07, 0.07])
RECOVERED = np.array([0.4, 0.4, 0.2, 0.15, 0.15])
FIRST_DAY = pd.Timestamp("2024-08-19")


def simulate(rng):
    fish = pd.DataFrame(
        {
            "site": "Demo Lake",
            "species": "sockeye",
            "sex": np.repeat(*zip(*RUN.items(), strict=True)),
        }
    )
    size = len(fish)
    week = rng.choice(4, size, p=ARRIVAL)
    died = week + (rng.random(size) < 0.3)
    fish["date"] = FIRST_DAY + pd.to_timedelta(7 * week + rng.choice([0, 2, 4], size), "D")
    fish["found"] = FIRST_DAY + pd.to_timedelta(7 * died + 15, "D")
    fish["marked"] = rng.random(size) < MARKED[week]
    fish["seen"] = rng.random(size) < RECOVERED[died] * fish["sex"].map(RECOVERY)
    fish = fish.sort_values("date", kind="stable")
    for column, letter in (("tag", "A"), ("second_tag", "B")):
        fish[column] = (letter + (1000 + fish["marked"].cumsum()).astype(str)).where(
            fish["marked"], ""
        )
    columns = ["site", "species", "date", "sex", "tag", "second_tag"]
    found = fish[fish["seen"]].assign(date=fish["found"])
    for column, loss in zip(("tag", "second_tag"), TAG_LOSS, strict=True):
        found[column] = found[column].where(rng.random(len(found)) >= loss, "")
    examined = found[columns].value_counts().sort_index().rename("count").reset_index()
    return {"marked_fish": fish[fish["marked"]][columns], "examined_fish": examined}


if __name__ == "__main__":
    folder = Path(__file__).parents[2] / "params" / "demo-river" / "data"
    for name, rows in simulate(np.random.default_rng(2024)).items():
        rows.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")
