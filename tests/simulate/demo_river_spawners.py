"""Write Demo River's simulated spawning ground records.

python -m tests.simulate.demo_river_spawners
"""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from tests.simulate.spawning_runs import handle_carcasses, lifetimes, present

SITE = "Demo River"
CHINOOK, JACKS, FEMALE_SHARE, RESIDENCE_DAYS, OBSERVER_EFFICIENCY = 900, 40, 0.45, 8, 0.85
REDDS, REDD_LIFE_DAYS = 160, 25
REACH_KM = {"1 Tidewater": 2.4, "2 Meadow": 3.1, "3 Canyon": 2.0, "4 Forks": 3.5}
USE = [0.15, 0.45, 0.10, 0.30]


def chinook(rng):
    start, days = date(2023, 8, 28), np.array([0, 7, 14, 21, 29, 35, 42, 49, 56, 64, 70, 77])
    dates = [start + timedelta(days=int(day)) for day in days]
    sex = np.r_[np.where(rng.random(CHINOOK) < FEMALE_SHARE, "female", "male"), ["jack"] * JACKS]
    age = np.where(sex == "jack", 2, 3 + rng.binomial(2, np.where(sex == "female", 0.4, 0.25)))
    length = np.round(rng.normal(230 + 135 * age, 40) / 5).astype(int) * 5
    arrived = rng.normal(30, 9, len(sex))
    died = arrived + lifetimes(rng, RESIDENCE_DAYS, 0.3, len(sex))
    reach = rng.choice(list(REACH_KM), len(sex), p=USE)

    live = []
    for name in REACH_KM:
        here = (reach == name) & (sex != "jack")
        counts = present(rng, arrived[here], died[here], days, OBSERVER_EFFICIENCY)
        live += [{"date": d, "reach": name, "count": n} for d, n in zip(dates, counts, strict=True)]

    handled = []
    for fish, surveys, left in handle_carcasses(rng, died, days, capture=0.55):
        tagged = left or len(surveys) > 1
        for survey in surveys:
            row = {
                "date": dates[survey - 1],
                "tag": f"C{fish + 1:04}" if tagged else "",
                "fate": "released" if left or survey < surveys[-1] else "removed",
            }
            if survey == surveys[0]:
                row |= {"sex": sex[fish], "fork_length_mm": length[fish]}
                row["age"] = age[fish] if rng.random() < 0.6 else None
            else:
                row["tags_found"] = 1 if rng.random() < 0.06 else 2
            handled.append(row)
    whole = dict.fromkeys(["fork_length_mm", "age", "tags_found"], "Int64")
    return pd.DataFrame(live), pd.DataFrame(handled).astype(whole)


def steelhead(rng):
    start, days = date(2024, 2, 12), np.arange(0, 131, 10)
    edges = np.cumsum([0, *REACH_KM.values()])
    rows = [{"date": start, "reach": name, "count": 0} for name in REACH_KM]
    dug = np.sort(np.clip(rng.normal(55, 17, REDDS), 1, None))
    for number, (day, life) in enumerate(
        zip(dug, lifetimes(rng, REDD_LIFE_DAYS, 0.3, REDDS), strict=True), 1
    ):
        index = rng.choice(len(USE), p=USE)
        km = rng.uniform(*edges[index : index + 2])
        seen = days[(days >= day) & (days < day + life)]
        # The coordinates are in the open ocean, so that no real stream is implied.
        place = {
            "latitude": round(45 + 0.003 * km + 0.008 * np.sin(km), 5),
            "longitude": round(-135 + 0.009 * km, 5),
        }
        for visit in [*seen, *days[days > seen[-1]][:1]] if len(seen) else []:
            rows.append(
                {
                    "date": start + timedelta(days=int(visit)),
                    "reach": list(REACH_KM)[index],
                    "redd_id": f"R{number:03}",
                    "visible": "yes" if visit in seen else "no",
                    **(place if visit == seen[0] else {}),
                }
            )
    return pd.DataFrame(rows).astype({"count": "Int64"})


def tables(seed=2023):
    rng = np.random.default_rng(seed)
    live, carcasses = chinook(rng)
    reaches = pd.DataFrame({"reach": list(REACH_KM), "length_km": list(REACH_KM.values())})
    made = {
        "live_counts": live,
        "carcasses": carcasses,
        "redds": steelhead(rng),
        "reaches": reaches,
    }
    for name, table in made.items():
        table.insert(0, "species", "steelhead" if name in ("redds", "reaches") else "chinook")
        table.insert(0, "site", SITE)
        made[name] = table.sort_values(table.columns[2], kind="stable")
    return made


if __name__ == "__main__":
    folder = Path(__file__).parents[2] / "params" / "demo-river" / "data"
    for name, table in tables().items():
        table.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n", encoding="utf-8")
