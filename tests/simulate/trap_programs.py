"""Whole trap programs with a known run, written down with any mix of crews' habits.

The truth is the number of natural-origin fall Chinook fry. Nothing here calls reportkit.
"""

import json

import numpy as np
import pandas as pd

HABITS = (
    "plus counts", "blank stage and run", "clipped fish", "only exceptions written",
    "trials of another stage", "lost nights", "nights only", "visit entered twice",
    "second trap joins", "release recaptured at two", "failed trial", "tiny release",
    "small catch", "one date a check", "fish stamped late", "daily marks", "tag records",
    "half cone", "CAMP",
)  # fmt: skip
# Habits that one set of files cannot show together.
_EXCLUSIVE = (
    ("lost nights", "nights only", "one date a check"),
    ("one date a check", "visit entered twice"),
    ("one date a check", "fish stamped late", "CAMP"),
    ("daily marks", "tag records", "CAMP"),
    ("daily marks", "tag records", "trials of another stage"),
    ("second trap joins", "release recaptured at two"),
    ("only exceptions written", "CAMP"),
)
START, DAYS, NIGHT_SHARE = pd.Timestamp("2024-03-01 06:00"), 56, 0.85
HOUR = pd.Timedelta(hours=1)
TARGET = ("fry", "fall", False)


def random_habits(rng, chance=0.3):
    habits = set()
    for habit in rng.permutation(HABITS).tolist():
        clash = any(habit in group and habits & set(group) for group in _EXCLUSIVE)
        if rng.random() < chance and not clash:
            habits.add(habit)
    return habits


def _runs(rng, habits):
    """By stage, run and clip, the fish that pass in each half day. Odd halves are nights."""
    size = 600 if "small catch" in habits else 8_000 if "tag records" in habits else 60_000
    classes = {TARGET: (1.0, 26, 9)}
    if habits & {"plus counts", "blank stage and run", "trials of another stage"}:
        classes |= {("smolt", "fall", False): (0.5, 40, 7), ("fry", "spring", False): (0.4, 14, 7)}
    if habits & {"clipped fish", "only exceptions written"}:
        classes["fry", "fall", True] = (0.6, 32, 3)
    runs = {}
    for name, (share, peak, spread) in classes.items():
        days = np.exp(-0.5 * ((np.arange(DAYS) - peak) / spread) ** 2) * rng.lognormal(0, 0.2, DAYS)
        halves = np.outer(days, [1 - NIGHT_SHARE, NIGHT_SHARE]).ravel()
        runs[name] = rng.multinomial(round(size * share), halves / halves.sum())
    return runs


def _periods(rng, habits):
    """Each period that a trap fished: its trap, first half day, number of halves and effort."""
    traps = {"L": 0}
    if habits & {"second trap joins", "release recaptured at two"}:
        traps["R"] = int(rng.integers(18, 30)) if "second trap joins" in habits else 0
    lost = set(np.flatnonzero(rng.random(DAYS) < 0.08)) - {0, DAYS - 1}
    if "lost nights" in habits:
        lost = set(np.flatnonzero(rng.random(DAYS) < 0.2)) - {0, DAYS - 1}
    halved = range(22, 30) if "half cone" in habits else ()
    for day in range(DAYS):
        spans = [] if day in lost else [(2 * day, 2)]
        if habits & {"lost nights", "nights only"}:
            spans = [(2 * day, 1)] if "lost nights" in habits else []
            spans += [] if day in lost else [(2 * day + 1, 1)]
        for first, length in spans:
            for trap in (name for name, joins in traps.items() if day >= joins):
                yield trap, first, length, 0.5 if day in halved else 1.0


def _written(rng, habits, caught):
    """The rows of one check, as (stage, run, clipped, count); None is a blank."""
    names, counts = list(caught), np.array(list(caught.values()))
    looked = counts
    if "plus counts" in habits and counts.sum() > 25:
        looked = rng.multivariate_hypergeometric(counts, 25)
    blank = "blank stage and run" in habits and rng.random() < 0.3
    rows = {}
    for (stage, run, clipped), seen, every in zip(names, looked, counts, strict=True):
        # A crew that writes only the exceptions looks at every fin.
        rest = (None, None, clipped if "only exceptions written" in habits else None)
        for key, count in (
            ((None, None, clipped) if blank else (stage, run, clipped), seen),
            (rest, every - seen),
        ):
            rows[key] = rows.get(key, 0) + int(count)
    return [(*key, count) for key, count in rows.items() if count]


def simulate(rng, habits, site):
    """The true run, and the program's checks, catch and releases."""
    runs, periods = _runs(rng, habits), list(_periods(rng, habits))
    drift = np.exp(0.08 * np.cumsum(rng.normal(0, 0.3, DAYS)))
    base = {"L": rng.uniform(0.07, 0.15), "R": rng.uniform(0.05, 0.15)}

    def efficiency(trap, first, effort, stage):
        return base[trap] * drift[first // 2] * effort * (0.4 if stage == "smolt" else 1)

    checks, catch, releases = [], [], []
    for trap, first, length, effort in periods:
        start, end = START + 12 * first * HOUR, START + 12 * (first + length) * HOUR
        checks.append({"trap": trap, "start": start, "end": end, "effort": effort})
        caught = {
            name: rng.binomial(
                run[first : first + length].sum(), efficiency(trap, first, effort, name[0])
            )
            for name, run in runs.items()
        }
        catch += [(trap, end, *row) for row in _written(rng, habits, caught)]
    nights = {}
    for trap, first, length, effort in periods:
        if (first + length) % 2 == 0:
            nights.setdefault(first // 2, []).append((trap, first, effort))
    days = [day for day in range(2, DAYS - 1, 3) if day in nights and day - 1 in nights]
    failed = days[len(days) // 2] if "failed trial" in habits else None
    for number, day in enumerate(days):
        stage = "smolt" if "trials of another stage" in habits and number % 3 == 2 else "fry"
        marks = 120 if day == failed else 200
        marks = 6 if "tiny release" in habits and number % 4 == 1 else marks
        chances = [0 if day == failed else efficiency(*each, stage) for each in nights[day]]
        seen = rng.multinomial(marks, [*chances, 1 - sum(chances)])
        found = {trap: int(count) for (trap, _, _), count in zip(nights[day], seen, strict=False)}
        releases.append({"day": day, "stage": stage, "marks": marks, "found": found})
    checks = pd.DataFrame(checks).assign(site=site)
    catch = pd.DataFrame(catch, columns=["trap", "time", "life_stage", "run", "clipped", "count"])
    if "visit entered twice" in habits:
        checks, catch = _with_a_second_entry(checks, catch)
    return int(runs[TARGET].sum()), checks, catch.assign(site=site), releases


def _with_a_second_entry(checks, catch):
    """Before each outage the visit is entered again seconds later, with its last row of fish."""
    own = checks[checks["trap"] == "L"]
    before = own[own["start"].shift(-1) - own["end"] > 12 * HOUR]
    later = before["end"] + pd.Timedelta(seconds=3)
    again = before.assign(start=before["end"], end=later)
    last = catch[catch["time"].isin(before["end"]) & (catch["trap"] == "L")].groupby("time").tail(1)
    catch.loc[last.index, "time"] += pd.Timedelta(seconds=3)
    return pd.concat([checks, again], ignore_index=True), catch


def _morning(day):
    return START + 24 * day * HOUR


def _own_tables(rng, habits, checks, catch, releases, site):
    catch = catch.assign(species="chinook")
    if habits & {"clipped fish", "only exceptions written"}:
        unclipped = "" if "only exceptions written" in habits else "unclipped"
        catch["mark"] = catch["clipped"].map({True: "adipose clip", False: unclipped})
    catch, trials, extra = catch.drop(columns="clipped"), [], []
    for release in releases:
        day, found, marks = release["day"], release["found"], release["marks"]
        row = {"site": site, "species": "chinook", "life_stage": release["stage"]}
        marked = row | {"trap": "L", "time": _morning(day), "run": "fall", "count": 0}
        again = {trap: marked | {"trap": trap, "time": _morning(day + 1)} for trap in found}
        if "daily marks" in habits:
            extra += [marked | {"marks": marks}]
            extra += [again[trap] | {"recaptures": count} for trap, count in found.items()]
        elif "tag records" in habits:
            # Fish from the box are tagged, so a release is no larger than the morning's catch.
            box = catch.index[
                (catch["time"] == _morning(day))
                & (catch["life_stage"] == "fry")
                & (catch["run"] == "fall")
            ]
            box = [
                at for at in box if "mark" not in catch or catch.loc[at, "mark"] != "adipose clip"
            ]
            for at in box[:1]:
                tagged = int(catch.loc[at, "count"])
                back = rng.multivariate_hypergeometric(
                    [*found.values(), marks - sum(found.values())], min(tagged, marks)
                )
                fates = [
                    trap
                    for trap, count in zip([*found, None], back, strict=True)
                    for _ in range(count)
                ]
                catch.loc[at, "count"] -= len(fates)
                for fish, trap in enumerate(fates):
                    tag = catch.loc[at].to_dict() | {"count": 1, "tag_code": f"{site}.{day}.{fish}"}
                    extra.append(tag | {"marks": 1})
                    extra += (
                        [tag | {"trap": trap, "time": _morning(day + 1), "recaptured": "yes"}]
                        if trap
                        else []
                    )
        else:
            row |= {"released": _morning(day) + 14 * HOUR, "marks": marks}
            if "release recaptured at two" in habits:
                trials += [row | {"trap": trap, "recaptures": n} for trap, n in found.items()]
            else:
                trials.append(row | {"recaptures": sum(found.values())})
    catch = pd.concat([catch, pd.DataFrame(extra)], ignore_index=True) if extra else catch
    if "fish stamped late" in habits:
        delays = {time: rng.integers(2, 45) for time in catch["time"].unique()}
        catch["time"] += pd.to_timedelta(catch["time"].map(delays), unit="min")
    if "one date a check" in habits:
        checks = checks.drop(columns="start").assign(end=checks["end"].dt.date)
        catch["time"] = catch["time"].dt.date
    return {"trap_checks": checks, "catch": catch, "trials": pd.DataFrame(trials)}


def _camp_tables(checks, catch, releases, site, first_id):
    visits, ids = [], {}
    for trap, own in checks.sort_values("end").groupby("trap"):
        ended, resumed = own["end"].shift(), own["start"].shift(-1)
        for row, last, following in zip(own.itertuples(), ended, resumed, strict=True):
            visit = {
                "siteName": site,
                "subSiteName": trap,
                "halfCone": "Yes" if row.effort < 1 else "No",
            }
            if row.start != last:
                visits.append(
                    visit | {"visitTime": row.start, "visitType": "Start trap & begin trapping"}
                )
            kind = "Continue trapping" if following == row.end else "End trapping"
            ids[trap, row.end] = first_id + len(visits)
            visits.append(
                visit | {"visitTime": row.end, "visitType": kind, "fishProcessed": "Processed fish"}
            )
    visits = pd.DataFrame(visits).assign(trapVisitID=lambda rows: first_id + rows.index)
    fish = pd.DataFrame({
        "catchRawID": first_id + np.arange(len(catch)),
        "trapVisitID": [ids[key] for key in zip(catch["trap"], catch["time"], strict=True)],
        "commonName": "Chinook salmon",
        "atCaptureRun": catch["run"].fillna("Not recorded"),
        "lifeStage": catch["life_stage"].fillna("Not recorded"),
        "fishOrigin": catch["clipped"].map({True: "Hatchery", False: "Natural"}),
        "n": catch["count"],
    })  # fmt: skip
    released, recaptured = [], []
    for number, release in enumerate(releases, start=first_id + 5000):
        row = {"releaseID": number, "commonName": "Chinook salmon", "siteName": site}
        when = _morning(release["day"]) + 14 * HOUR
        released.append(
            row
            | {
                "releaseSite": f"Above {site}",
                "releaseTime": when,
                "nReleased": release["marks"],
                "markedLifeStage": release["stage"],
                "testDays": 2,
            }
        )
        for trap, count in release["found"].items():
            time = _morning(release["day"] + 1)
            seen = {
                "trapVisitID": ids[trap, time],
                "subSiteName": trap,
                "visitTime": time,
                "n": count,
            }
            recaptured += (
                [row | seen | {"catchRawID": first_id + 6000 + len(recaptured)}] if count else []
            )
    return {
        "visit": visits,
        "catch": fish,
        "release": pd.DataFrame(released),
        "recapture": pd.DataFrame(recaptured),
    }


def write_programs(folder, rng, habits, count, **settings):
    """A report in which each of `count` programs is a site. Returns each one's true run."""
    truth, tables = {}, []
    for number in range(count):
        site = f"Simulated {100 + number}"
        truth[site], *records = simulate(rng, habits, site)
        if "CAMP" in habits:
            tables.append(_camp_tables(*records, site, 10_000 * (number + 1)))
        else:
            tables.append(_own_tables(rng, habits, *records, site))
    (folder / "data").mkdir(parents=True)
    for name in tables[0]:
        rows = pd.concat(each[name] for each in tables)
        if len(rows):
            rows.to_csv(folder / "data" / f"{name}.csv", index=False)
    chapter = {"notebook": "smolt_production", "id": "c", "species": "chinook", **settings}
    chapter |= {"run": "fall", "life_stage": "fry"}
    if "nights only" in habits:
        chapter["daytime_rate"] = (1 - NIGHT_SHARE) / NIGHT_SHARE
    report = {"title": "Simulated", "simulated": True, "season": 2024, "chapters": [chapter]}
    report |= {"source": {"format": "camp"}} if "CAMP" in habits else {}
    (folder / "report.yaml").write_text(json.dumps(report, indent=1), encoding="utf-8")
    return truth
