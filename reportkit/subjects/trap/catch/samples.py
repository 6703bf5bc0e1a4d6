"""For fish that were only counted, the examined fish that stand for them."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from reportkit.records.tables.trap.field_records import CLASSES
from reportkit.subjects.trap.catch.codes import among

# Fewer may be odd fish that caught the crew's eye, so the checks nearby are added to them.
LEAST_EXAMINED = 5
NEARBY_DAYS = 7
_NEAR = (0.5, 1.5, 3.5, NEARBY_DAYS + 0.5)
_FAR = (15, 30, 60, 120, 100_000)
_LOT = ["site", "trap", "check", "random", "undecided", *CLASSES]


def find_samples(rows: pd.DataFrame, wanted: Mapping[str, tuple[str, ...]]) -> pd.DataFrame:
    """For each `undecided` row, its sample's number, size, fish of the class and days away.

    `rows` have the classes in standard words. The number is -1 where there is no sample.
    """
    grouped = rows.groupby(_LOT, sort=False)
    lots = grouped["count"].sum().reset_index()
    lots["days"] = (lots["check"] - lots["check"].min()) / pd.Timedelta(days=1)
    lots = lots.sort_values("days", kind="stable")
    examined = lots[lots["random"] & (lots["count"] > 0)]
    found = np.zeros((len(lots), 4))
    found[:, 0] = -1
    numbers: dict[tuple[object, ...], int] = {}
    alike = ["site", "trap", *CLASSES]
    for values, waiting in lots[lots["undecided"]].groupby(alike):
        known = {name: code for name, code in zip(alike, values, strict=True) if code}
        missing = [name for name in wanted if name not in known]
        pool = examined[(examined[missing] != "").all(axis=1)]
        matches = [among(pool[name], name, wanted[name]) for name in missing]
        pool = pool.assign(of_class=pool["count"] * np.logical_and.reduce(matches))
        for shared, days, least in _searches(known):
            donors = pool[np.logical_and.reduce([pool[n] == code for n, code in shared.items()])]
            first = np.searchsorted(donors["days"], waiting["days"] - days)
            last = np.searchsorted(donors["days"], waiting["days"] + days, side="right")
            sums = np.vstack([[0, 0], donors[["count", "of_class"]].to_numpy().cumsum(axis=0)])
            totals = sums[last] - sums[first]
            enough = totals[:, 0] >= np.minimum(least, waiting["count"].to_numpy())
            for at in np.flatnonzero(enough):
                sample = (*missing, *shared.items(), first[at], last[at])
                found[waiting.index[at]] = (
                    numbers.setdefault(sample, len(numbers)),
                    *totals[at],
                    days,
                )
            if (waiting := waiting[~enough]).empty:
                break
    columns = ["sample", "examined", "of_class", "within_days"]
    return pd.DataFrame(found.astype("int32")[grouped.ngroup().to_numpy()], rows.index, columns)


def _searches(known: dict[str, str]) -> Iterator[tuple[dict[str, str], float, int]]:
    """In order: what the examined fish must share, within how many days, and the least number."""
    alike = {name: code for name, code in known.items() if name != "trap"}
    same_origin = {name: code for name, code in known.items() if name in ("site", "origin")}
    yield known, 0, LEAST_EXAMINED
    for shared in (alike, same_origin):
        for days in _NEAR:
            yield shared, days, LEAST_EXAMINED
        yield shared, _NEAR[-1], 1
    for shared in (alike, {"site": known["site"]}):
        for days in _FAR:
            yield shared, days, LEAST_EXAMINED
        yield shared, _FAR[-1], 1
