"""Write simulated records of parr, smolt weirs, adult weirs and tags for Demo River's basin.

python -m tests.simulate.demo_river_coho
"""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtr

SEASON, WEIR, RIVER = 2024, "Demo Creek", "Demo River"
# Summer parr, their overwinter survival, and the mean length of smolts in an empty creek.
CREEKS = {
    WEIR: (60000, 0.2, 116),
    "North Demo Creek": (20000, 0.12, 104),
    "South Demo Creek": (30000, 0.15, 108),
}
PEAK_DAY, PEAK_SD, SPREAD = 128, 4, 14
MM_PER_POINT = -0.09
TAGGED, RETENTION, TAGGING_SURVIVAL = 11000, 0.96, 0.85
MARINE_SURVIVAL, JACK_SURVIVAL = 0.06, 0.005
# Each fishery's share of the run, and the share of its catch that is sampled.
FISHERIES = {"Ocean troll": (0.08, 0.25), "Marine sport": (0.12, 0.2), "Terminal net": (0.3, 0.4)}
RIVER_RUN = {
    ("intact", "male"): 330, ("intact", "female"): 310, ("intact", "jack"): 110,
    ("clipped", "male"): 110, ("clipped", "female"): 100, ("clipped", "jack"): 70,
}  # fmt: skip
CHUM = {"summer": (260, 258, 8), "fall": (420, 318, 9)}
CHUM_AGES = {3: 0.3, 4: 0.6, 5: 0.1}
# The adult weir's season, and the days on which a flood had it under water.
ADULT_WEIR, FLOOD = (228, 356), (311, 314)


def day(number, year=SEASON):
    return pd.Timestamp(year, 1, 1) + pd.to_timedelta(np.round(number) - 1, "D")


def tallied(fish):
    return fish.value_counts(dropna=False).sort_index().rename("count").reset_index()


def smolt_weirs(rng, tables):
    fished = {site: [(99, 157)] for site in CREEKS} | {"South Demo Creek": [(99, 116), (120, 157)]}
    peak = rng.normal(PEAK_DAY, PEAK_SD)
    for site, (parr, survival, length) in CREEKS.items():
        about = {"site": site, "species": "coho"}
        years = np.arange(SEASON - 12, SEASON + 1)
        smolts = np.round(parr * survival * np.r_[rng.lognormal(0, 0.4, 12), 1]).astype(int)
        means = length + MM_PER_POINT * 100 * smolts / smolts.max() + rng.normal(0, 1.8, 13)
        past = pd.DataFrame({**about, "year": years, "mean_mm": means.round(1), "smolts": smolts})[
            :-1
        ]
        tables["length_history"].append(past)
        tables["creek_history"].append(
            past.drop(columns="mean_mm").rename(columns={"smolts": "abundance"})
        )
        marked = rng.poisson(200, 5)
        dates = day(205 + 2 * np.arange(5), SEASON - 1)
        tables["parr_marks"].append(pd.DataFrame({**about, "date": dates, "marked": marked}))

        days = np.round(rng.normal(peak, SPREAD, smolts[-1]))
        mark = np.arange(len(days)) < rng.hypergeometric(
            marked.sum(), parr - marked.sum(), len(days)
        )
        caught = np.any([(a <= days) & (days <= b) for a, b in fished[site]], axis=0)
        fish = pd.DataFrame({**about, "date": day(days), "mark": mark})[caught]
        checks = fish.groupby(["site", "species", "date"])["mark"].agg(
            examined="size", recaptures="sum"
        )
        tables["parr_recaptures"].append(checks.reset_index())
        lengths = rng.normal(means[-1] - 0.25 * (days[caught] - peak), 8).round()
        fish["fork_length_mm"] = np.where(rng.random(len(fish)) < 150 / len(fish), lengths, np.nan)
        if site == WEIR:
            fate = rng.choice(["tagged", "untagged", "died"], len(fish), p=[0.958, 0.04, 0.002])
            fish["disposition"] = np.where(fish["mark"], "untagged", fate)
            details = {"tagged": "Code 000003", "untagged": "Poor condition", "died": "In the trap"}
            fish["detail"] = fish["disposition"].map(details).mask(fish["mark"], "Parr mark")
            tagged = (fish["disposition"] == "tagged").sum()
        tables["weir_catch"].append(tallied(fish.drop(columns="mark")))
        periods = [{"site": site, "start": day(a), "end": day(b)} for a, b in fished[site]]
        tables["weir_operation"].append(pd.DataFrame(periods))
    for year in range(SEASON - 12, SEASON - 6):
        days = np.arange(60, 190, 5)
        passed = ndtr((days + 0.5 - rng.normal(PEAK_DAY, PEAK_SD)) / rng.normal(SPREAD, 1)).round(4)
        curve = {"site": WEIR, "species": "coho", "year": year, "date": day(days, year)}
        tables["timing_curve"].append(pd.DataFrame({**curve, "passed": np.r_[passed[:-1], 1]}))
    parents = {
        "site": WEIR,
        "species": "coho",
        "brood_year": SEASON - 2,
        "escapement": 410,
        "females": 196,
    }
    tables["creek_spawners"].append(pd.DataFrame([parents]))
    return tagged


def arrivals(rng, site, adipose, sexes, **columns):
    sexes = np.asarray(sexes)
    lengths = rng.normal(np.where(sexes == "jack", 38, 66), np.where(sexes == "jack", 3, 6)).round()
    return pd.DataFrame(
        {
            "site": site,
            "species": "coho",
            "date": day(rng.normal(310, 12, len(sexes))),
            "sex": sexes,
            "adipose": adipose,
            "tag": "none",
            "disposition": "released upstream",
            "fork_length_cm": np.where(rng.random(len(sexes)) < 0.3, lengths, np.nan),
            **columns,
        }
    )


def full_weir(rng, tables, tagged_this_year):
    about, kept = {"site": WEIR, "species": "coho"}, RETENTION * TAGGING_SURVIVAL
    shares = [share for share, _ in FISHERIES.values()]
    for brood, tagged in ((SEASON - 4, 9500), (SEASON - 3, TAGGED), (SEASON - 2, tagged_this_year)):
        code = f"00000{brood - SEASON + 5}"
        group = {**about, "brood_year": brood, "release_year": brood + 2, "tag_code": code}
        group |= {"tagged": tagged, "retention": RETENTION, "tagging_survival": TAGGING_SURVIVAL}
        tables["tag_groups"].append(pd.DataFrame([group]))
        if brood == SEASON - 2:
            break
        run = rng.binomial(round(tagged * kept), MARINE_SURVIVAL)
        *harvest, escaped = rng.multinomial(run, [*shares, 1 - sum(shares)])
        for (fishery, (_, rate)), caught in zip(FISHERIES.items(), harvest, strict=True):
            tag = {**about, "tag_code": code, "fishery": fishery, "fate": "harvest", "count": 1}
            tables["tag_recoveries"].append(
                pd.DataFrame([{**tag, "estimated": 1 / rate}] * rng.binomial(caught, rate))
            )
        if brood == SEASON - 4:
            counted = {
                **tag,
                "fishery": "Weir, last year",
                "fate": "escapement",
                "count": escaped,
                "estimated": escaped,
            }
            tables["tag_recoveries"].append(pd.DataFrame([counted]))
    jacks = rng.binomial(round(tagged_this_year * kept), JACK_SURVIVAL)

    def sexes(adults, jacks):
        return [*rng.choice(["male", "female"], adults), *["jack"] * jacks]

    wild = [
        arrivals(rng, WEIR, "intact", sexes(escaped, jacks), tag="cwt"),
        arrivals(rng, WEIR, "intact", sexes(55, 9)),
    ]
    unclipped = pd.concat([*wild, arrivals(rng, WEIR, "intact", sexes(14, 2))], ignore_index=True)
    clipped = arrivals(rng, WEIR, "clipped", sexes(18, 6), disposition="removed")
    tables["weir_adults"] += [tallied(each[~in_flood(each)]) for each in (unclipped, clipped)]
    # No one was there to remove the clipped fish that came in the flood.
    truth = {"coho": len(unclipped) + in_flood(clipped).sum()}
    origin = np.where(unclipped.index < sum(map(len, wild)), "natural", "hatchery")
    origin = np.where(rng.random(len(origin)) < 0.05, "unreadable", origin)
    scales = unclipped[["site", "species", "sex"]].assign(origin=origin)
    tables["scale_origin"].append(
        tallied(scales[(rng.random(len(scales)) < 0.3) & ~in_flood(unclipped)])
    )
    for fish, peak, spread in CHUM.values():
        chum = {
            "species": "chum",
            "date": day(rng.normal(peak, spread, fish)),
            "fork_length_cm": np.nan,
        }
        run = arrivals(rng, WEIR, "intact", sexes(fish, 0), **chum)
        tables["weir_adults"].append(tallied(run[~in_flood(run)]))
    return truth


def in_flood(fish):
    return fish["date"].between(day(FLOOD[0]), day(FLOOD[1]))


def flood_and_ages(rng, tables):
    periods = [(ADULT_WEIR[0], FLOOD[0] - 1), (FLOOD[1] + 1, ADULT_WEIR[1])]
    periods = [{"site": WEIR, "start": day(a), "end": day(b)} for a, b in periods]
    tables["weir_operation"].append(pd.DataFrame(periods))
    days = np.arange(ADULT_WEIR[0], ADULT_WEIR[1] + 1)
    flow = 12 + 45 * ndtr((days - 300) / 15)
    for start, peak in ((288, 60), (FLOOD[0], 620), (335, 130)):
        flow += np.where(days >= start, peak * np.exp(-np.abs(days - start) / 2.5), 0)
    flow = (flow * rng.lognormal(0, 0.05, len(days))).round()
    tables["creek_flow"].append(pd.DataFrame({"site": WEIR, "date": day(days), "flow": flow}))
    chum = pd.concat(tables["weir_adults"], ignore_index=True).query("species == 'chum'")
    aged = chum.loc[chum.index.repeat(rng.binomial(chum["count"], 0.25))]
    ages = rng.choice(list(CHUM_AGES), len(aged), p=list(CHUM_AGES.values()))
    tables["adult_samples"].append(tallied(aged[["site", "species", "date"]].assign(age=ages)))


def earlier_spawners(rng, tables):
    """The coho escapements that were reported before, apart from this year's smolts' parents."""
    years = np.setdiff1d(np.arange(SEASON - 10, SEASON), [SEASON - 2])
    spawners = rng.lognormal(np.log(450), 0.4, len(years)).round()
    rows = {"site": WEIR, "species": "coho", "brood_year": years, "escapement": spawners}
    tables["creek_spawners"].append(pd.DataFrame(rows))


def partial_weir(rng, tables):
    for (adipose, sex), run in RIVER_RUN.items():
        fish = arrivals(rng, RIVER, adipose, [sex] * run)
        marked = rng.random(run) < (0.3 if sex == "jack" else 0.4)
        tables["weir_adults"].append(tallied(fish[marked]))
        later = fish[["site", "species", "sex", "adipose"]].assign(
            date=fish["date"] + pd.to_timedelta(rng.integers(2, 15, run), "D"),
            location=rng.choice(["Fishway", "Carcass survey"], run, p=[0.7, 0.3]),
            recaptured=np.where(marked, "yes", "no"),
        )
        tables["adult_resample"].append(tallied(later[rng.random(run) < 0.4]))


def simulate():
    """The tables, and the true escapement above the full weir."""
    rng, tables = np.random.default_rng(SEASON), defaultdict(list)
    truth = full_weir(rng, tables, smolt_weirs(rng, tables))
    partial_weir(rng, tables)
    flood_and_ages(rng, tables)
    earlier_spawners(rng, tables)
    earlier_chum(rng, tables)
    return tables, truth


def earlier_chum(rng, tables):
    """Two more years at the weir, tallied by day and sex."""
    fish = pd.concat(tables["weir_adults"])
    days = fish[fish["species"] == "chum"].groupby("date")["count"].sum()
    days = days.asfreq("D", fill_value=0).rolling(9, center=True, min_periods=1).mean()
    for back, size in ((2, 1.4), (1, 0.7)):
        for sex in ("female", "male"):
            dates = days.index - pd.DateOffset(years=back) + pd.Timedelta(days=3 * back - 4)
            rows = {"site": WEIR, "species": "chum", "date": dates, "sex": sex, "adipose": "intact"}
            rows |= {"disposition": "released upstream", "count": rng.poisson(days * size / 2)}
            tables["weir_adults"].append(pd.DataFrame(rows).query("count > 0"))


def write(folder):
    for name, parts in simulate()[0].items():
        rows = pd.concat(parts)
        order = [column for column in ("site", "species", "date") if column in rows]
        rows = rows.sort_values(order, kind="stable")
        rows.to_csv(folder / f"{name}.csv", index=False, float_format="%g", lineterminator="\n")


if __name__ == "__main__":
    write(Path(__file__).parents[2] / "params" / "demo-river" / "data")
