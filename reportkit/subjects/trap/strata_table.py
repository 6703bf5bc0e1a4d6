"""A season whose strata were added up elsewhere and entered in the strata table."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from reportkit.estimators.estimate import Estimate
from reportkit.problems import Problem
from reportkit.records.names import name_key
from reportkit.records.schema import problems_at
from reportkit.subjects.trap.season import Efficiency, Interval, Season, Stratum
from reportkit.subjects.trap.stratify import borrow_nearest


def lender_of(row: pd.Series, strata: pd.DataFrame) -> pd.DataFrame:
    """The row, if any, that efficiency_from names: "[[site] species] stratum 3" or "week 3"."""
    wanted = name_key(row["efficiency_from"])
    for position, other in enumerate(strata.itertuples() if wanted else ()):
        prefixes = [f"{other.site} {other.species}"]
        if other.site == row["site"]:
            prefixes += [other.species, *([""] if other.species == row["species"] else [])]
        elif other.species == row["species"]:
            prefixes += [other.site]
        names = (
            f"{p} {word} {other.stratum}" for p in prefixes for word in ("stratum", "week", "")
        )
        if other.marks > 0 and wanted in map(name_key, names):
            return strata.iloc[[position]]
    return strata.iloc[:0]


def check_strata(rows: pd.DataFrame, every: pd.DataFrame) -> Iterator[Problem]:
    """What only the whole table can show to be wrong with a chapter's strata."""
    for label, row in rows[rows["efficiency_from"] != ""].iterrows():
        lender = lender_of(row, every)
        entered = row["marks"], row["recaptures"]
        if lender.empty and pd.isna(row["marks"]):
            yield from problems_at(
                rows.loc[[label]],
                "efficiency_from",
                "'{efficiency_from}' names no stratum that has marks. Write it as 'stratum 3' or "
                "'coho stratum 3', or enter the marks and recaptures in this row.",
            )
        elif len(lender) and row["marks"] > 0:
            lent = lender["marks"].iloc[0], lender["recaptures"].iloc[0]
            if lent != entered:
                yield from problems_at(
                    rows.loc[[label]],
                    "efficiency_from",
                    f"That stratum has {lent[0]:g} marks and {lent[1]:g} recaptures, but this "
                    "row's {marks:g} and {recaptures:g} are used. Leave both blank to follow it.",
                    warning=True,
                )
    yield from problems_at(
        rows[rows["recaptures"] * rows["efficiency_scale"] > rows["marks"]],
        "efficiency_scale",
        "This scale takes the efficiency above 100%. Correct it.",
    )


def enter_strata(season: Season, rows: pd.DataFrame, lenders: pd.DataFrame) -> None:
    """Fill in the season's strata, and spread each one's catch evenly over its days."""
    ordered = rows.sort_values(["start", "end"], kind="stable").itertuples()
    dated = [(Interval(row.stratum, row.start, row.end), row.Index) for row in ordered]
    spans = [dates.days for dates, _ in dated]
    numbered = all(dates.name.isdigit() for dates, _ in dated)
    weekly = numbered and max(spans) <= 9 and 2 * spans.count(7) > len(spans)
    for dates, label in dated:
        row, own = rows.loc[label], rows.loc[[label]]
        word = "week " if weekly else "stratum " if dates.name[:1].isdigit() else ""
        missed = Estimate(row["missed_catch"], row["missed_catch_variance"], name="Missed catch")
        efficiency = _efficiency(own, lenders)
        season.strata.append(
            Stratum(dates, word + dates.name, efficiency, int(row["catch"]), missed, rows=[own])
        )
    borrow_nearest(season.strata)
    for stratum in season.strata:
        stratum.rows += stratum.efficiency.rows
    season.intervals = [stratum.dates for stratum in season.strata]
    season.pieces = pd.DataFrame(
        [
            (
                day,
                position,
                position,
                24.0,
                stratum.catch / days,
                (stratum.missed.value or 0) / days,
            )
            for position, stratum in enumerate(season.strata)
            if (days := stratum.dates.days)
            for day in pd.date_range(stratum.dates.start, stratum.dates.end)
        ],
        columns=["day", "stratum", "interval", "hours", "catch", "missed"],
    ).assign(hours_out=0.0)


def _efficiency(own: pd.DataFrame, lenders: pd.DataFrame) -> Efficiency:
    row = own.iloc[0]
    lender = lender_of(row, lenders)
    counted = own if row["marks"] > 0 else lender
    if counted.empty:
        return Efficiency()
    marks, recaptures = float(counted["marks"].iloc[0]), float(counted["recaptures"].iloc[0])
    origin = lender.iloc[0] if len(lender) else row
    # Rows that borrow the same numbers from the same place share one trial.
    trial = (
        (name_key(origin["efficiency_from"]), marks, recaptures)
        if origin["efficiency_from"]
        else (origin["site"], origin["species"], origin["stratum"])
    )
    efficiency = Efficiency(marks, recaptures, {trial: marks}, row["efficiency_from"], (counted,))
    if (scale := row["efficiency_scale"]) == 1:
        return efficiency
    return replace(
        efficiency,
        recaptures=min(recaptures * scale, marks),
        borrowed=f"{efficiency.borrowed or 'its own trials'} × {scale:g}",
    )
