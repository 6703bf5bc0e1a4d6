"""Simulate the Demo River's trap records: python -m tests.simulate.demo_river_juveniles

Everything here is invented. The true numbers are in RUNS.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from tests.simulate.genotypes import demo_baseline, demo_genotypes

SITE = "Demo River"
DATA = Path(__file__).resolve().parents[2] / "params" / "demo-river" / "data"
DAYS = pd.date_range("2024-01-01", "2024-07-15")
FIRST, LAST = pd.Timestamp("2024-01-16"), pd.Timestamp("2024-06-25")
# Species and group: true migrants, their mean day of the year, and its standard deviation.
RUNS = {
    ("chum", "summer"): (320_000, 66, 15),
    ("chum", "fall"): (140_000, 108, 12),
    ("chinook", "fry"): (110_000, 58, 21),
    ("chinook", "parr"): (40_000, 135, 15),
    ("coho", "smolt"): (24_000, 126, 12),
}
FRESHETS = {"2024-01-29": 1900, "2024-03-01": 2600, "2024-03-27": 900, "2024-05-12": 1100}
OUTAGE_FLOW, HALF_CONE_FLOW = 1750, 1150


def river_flow(rng):
    flow = 520 + 170 * np.sin(np.arange(len(DAYS)) / 38)
    for day, peak in FRESHETS.items():
        since = (DAYS - pd.Timestamp(day)).days.to_numpy()
        flow += peak * np.exp(np.where(since < 0, since * 1.6, -since / 3.5))
    return pd.Series(np.round(flow * rng.lognormal(0, 0.04, len(DAYS))), DAYS)


def daily_migrants(rng, total, peak, spread):
    shape = np.exp(-0.5 * ((DAYS.day_of_year.to_numpy() - peak) / spread) ** 2)
    shape *= rng.lognormal(0, 0.2, len(DAYS))
    return pd.Series(rng.multinomial(total, shape / shape.sum()), DAYS)


def trap_checks(rng, flow):
    days = pd.date_range(FIRST, LAST)
    times = days + pd.to_timedelta(450 + 15 * rng.integers(0, 7, len(days)), unit="min")
    high = flow[days[1:]].to_numpy()
    checks = pd.DataFrame({"site": SITE, "start": times[:-1], "end": times[1:]}, index=days[1:])
    checks["fished"] = np.where(high > OUTAGE_FLOW, "no", "yes")
    checks["effort"] = np.where((high > HALF_CONE_FLOW) & (high <= OUTAGE_FLOW), 0.5, 1.0)
    checks.loc["2024-04-18", "fished"] = "no"  # a log in the cone
    return checks


def fork_lengths(rng, group, day, count):
    mean, sd = {"fry": (38, 1.2), "parr": (50 + 0.45 * max(day - 100, 0), 5), "smolt": (104, 10)}[
        group
    ]
    return np.round(rng.normal(mean, sd, count)).astype(int)


def catch_rows(rng, time, species, caught):
    """A few fish of each check are measured; the rest are only counted."""
    row = {"site": SITE, "time": time, "species": species, "origin": "natural"}
    total = sum(caught.values())
    measured = 0 if species == "chum" else min(total, 12 if species == "chinook" else 5)
    drawn = rng.multivariate_hypergeometric(list(caught.values()), measured)
    lengths = [
        length
        for group, count in zip(caught, drawn, strict=True)
        if count
        for length in fork_lengths(rng, group, time.day_of_year, count)
    ]
    for length, count in zip(*np.unique(lengths, return_counts=True), strict=True):
        yield row | {"count": count, "fork_length_mm": length}
    if total > measured:
        yield row | {"count": total - measured}


def genetic_sample(rng, day, caught):
    """Up to 15 fish of the day's catch, each with its true stock."""
    drawn = rng.multivariate_hypergeometric(list(caught.values()), min(sum(caught.values()), 15))
    for stock in np.repeat(list(caught), drawn):
        # Unused draws, on which the rest of the published example's random numbers depend.
        rng.exponential() if rng.random() > 0.025 else rng.uniform()
        yield {"site": SITE, "species": "chum", "date": day.date(), "stock": stock}


def with_conditions(rng, checks, flow):
    """The water warms through spring; high flow clouds it and turns the cone faster."""
    high, day = flow[checks.index] / 600, checks.index.day_of_year
    warmth = 9 - 4.5 * np.cos((day - 20) / 58) + rng.normal(0, 0.4, len(day))
    speed = (5.5 * high**0.5 * rng.lognormal(0, 0.05, len(day))).round(1)
    return checks.assign(
        water_temperature=np.round(warmth, 1),
        turbidity=(2.5 * high**1.8 * rng.lognormal(0, 0.15, len(day))).round(1),
        cone_rpm=speed.where(checks["fished"] == "yes"),
    )


def with_fates(rng, catch):
    """A few fish die in the live box, and measured fish of 65 mm or more are PIT-tagged."""
    dead = rng.binomial(catch["count"], np.where(catch["species"] == "coho", 0.002, 0.005))
    tagged = (catch["count"] - dead).where(catch["fork_length_mm"].fillna(0) >= 65, 0)
    fates = pd.DataFrame({"tagged": tagged, "mortalities": dead}).astype("Int64")
    return catch.join(fates.where(fates > 0))


def simulate_season(seed, sizes=None):
    """On the calendar of 2024. `sizes` has the true migrants of any run that differs from RUNS."""
    rng = np.random.default_rng(seed)
    flow = river_flow(rng)
    checks = trap_checks(rng, flow)
    runs = {
        key: daily_migrants(rng, (sizes or {}).get(key, size), *timing)
        for key, (size, *timing) in RUNS.items()
    }
    of_fry = 0.13 * (flow / 600) ** -0.45
    efficiency = {"chum": of_fry, "chinook": of_fry, "coho": 0.7 * of_fry}
    catch, trials, genetics = [], [], []
    for day, check in checks[checks["fished"] == "yes"].iterrows():
        for species, chance in efficiency.items():
            caught = {
                group: rng.binomial(run[day], chance[day] * check["effort"])
                for (name, group), run in runs.items()
                if name == species
            }
            catch += catch_rows(rng, check["end"], species, caught)
            total, next_day = sum(caught.values()), day + pd.Timedelta(days=1)
            if species == "chum" and day.weekday() in (0, 3) and total >= 20:
                genetics += genetic_sample(rng, day, caught)
            fishing = next_day in checks.index and checks.loc[next_day, "fished"] == "yes"
            if day.weekday() in (1, 4) and total >= 25 and fishing:
                marks = min(total, 200)
                seen = rng.binomial(marks, chance[next_day] * checks.loc[next_day, "effort"])
                released = day + pd.Timedelta(hours=19)
                trials.append((SITE, species, released, marks, seen))
        if 118 <= day.day_of_year <= 128:
            row = {"site": SITE, "time": check["end"], "species": "coho", "origin": "hatchery"}
            catch.append(row | {"count": rng.poisson(40)})
    catch = pd.DataFrame(catch).astype({"fork_length_mm": "Int64"})
    genetics = pd.DataFrame(genetics)
    genetics.insert(3, "fish", [f"D{seed % 100}-{number:04}" for number in genetics.index + 1])
    catch = catch[["site", "time", "species", "origin", "count", "fork_length_mm"]]
    handling = np.random.default_rng([seed, 1])
    return {
        "trap_checks": with_conditions(handling, checks, flow),
        "catch": with_fates(handling, catch),
        "trials": pd.DataFrame(
            trials, columns=["site", "species", "released", "marks", "recaptures"]
        ),
        "baseline": demo_baseline(),
        "genotypes": demo_genotypes(genetics),
        "flow": pd.DataFrame({"site": SITE, "date": DAYS.date, "flow": flow.astype(int)}),
        **earlier_years(rng),
    }


def simulate():
    """Records of 2022 to 2024, and the figures reported for the years before."""
    tables = simulate_season(2024)
    reported = tables["history"].set_index(["year", "species", "group"])["abundance"]
    for year in (2023, 2022):
        sizes = {key: reported.get((year, *key)) or reported[year, key[0], ""] for key in RUNS}
        season = simulate_season(year, sizes)
        for name in ("trap_checks", "catch", "trials", "genotypes", "flow"):
            rows = season[name]
            for column in {"start", "end", "time", "released", "date"} & set(rows):
                moved = pd.to_datetime(rows[column]) - pd.Timedelta(weeks=52 * (2024 - year))
                rows[column] = moved.dt.date if column == "date" else moved
            tables[name] = pd.concat([rows, tables[name]], ignore_index=True)
    # One figure of those years stays, to stand beside its recalculation.
    history = tables["history"]
    kept = (history["year"] < 2022) | ((history["year"] == 2022) & (history["species"] == "coho"))
    return tables | {"history": history[kept]}


def earlier_years(rng):
    history, spawners, ages = [], [], []
    for year in range(2019, 2025):
        for stock, usual, survival in (("summer", 2600, 0.11), ("fall", 1900, 0.07)):
            parents = usual if year == 2024 else round(usual * rng.lognormal(0, 0.45))
            spawners.append((SITE, "chum", year - 1, stock, parents))
            fry = parents / 2.3 * 2500 * survival * (parents / usual) ** -0.4
            history.append((SITE, "chum", year, stock, round(fry * rng.lognormal(0, 0.15)), 0.07))
        history.append((SITE, "chum", year, "", history[-1][4] + history[-2][4], 0.05))
        parents = round(900 * rng.lognormal(0, 0.4))
        fry, parr = round(parents * rng.normal(120, 20)), round(rng.normal(40_000, 4000))
        if year < 2024:  # this season's Chinook spawners come from the live counts chapter
            spawners.append((SITE, "chinook", year - 1, "", parents))
        for group, migrants in (("", fry + parr), ("fry", fry), ("parr", parr)):
            history.append((SITE, "chinook", year, group, migrants, 0.08))
        history.append((SITE, "coho", year, "", round(rng.normal(24_000, 4000)), 0.11))
        if year >= 2022:
            older = rng.binomial(120, 0.07)
            ages += [(SITE, "coho", year, 1, 120 - older), (SITE, "coho", year, 2, older)]
    history = pd.DataFrame(history, columns=["site", "species", "year", "group", "abundance", "cv"])
    return {
        "history": history[history["year"] < 2024],
        "spawners": pd.DataFrame(
            spawners, columns=["site", "species", "brood_year", "stock", "escapement"]
        ),
        "ages": pd.DataFrame(ages, columns=["site", "species", "year", "age", "count"]),
    }


def write(folder=DATA):
    for name, table in simulate().items():
        table.to_csv(
            folder / f"{name}.csv", index=False, lineterminator="\n", date_format="%Y-%m-%d %H:%M"
        )


if __name__ == "__main__":
    write()
