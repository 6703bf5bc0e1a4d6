"""The fish at an adult weir: its rows, made ready to count, and the classes that they fall in."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.records.tables.weirs.adults import PASSED, SEXES
from reportkit.subjects.common.counts import by_site, counted
from reportkit.subjects.weirs.days import periods_of, with_days

CLASSES = {
    "males": ("male",),
    "females": ("female",),
    "unsexed": ("unknown",),
    "adults": ("male", "female", "unknown"),
    "jacks": ("jack",),
    "total": (*SEXES, ""),
}
AGES = ("adults", "jacks")
FINS = {"unclipped": "intact", "clipped": "clipped", "all": ""}


def is_of(rows: pd.DataFrame, kind: str = "total", fin: str = "all") -> np.ndarray:
    """Which rows are of one class of fish, such as unclipped jacks."""
    kept = np.ones(len(rows), dtype=bool)
    if kind != "total":
        sexes = np.asarray(rows["sex"], dtype=object)
        kept = np.any([sexes == sex for sex in CLASSES[kind]], axis=0)
    return kept if fin == "all" else kept & (np.asarray(rows["adipose"], dtype=object) == FINS[fin])


def of_class(rows: pd.DataFrame, kind: str = "total", fin: str = "all") -> pd.DataFrame:
    return rows[is_of(rows, kind, fin)]


def number_of(rows: pd.DataFrame, kept: Any = slice(None)) -> float:
    """The fish in these rows, net of any that moved downstream."""
    return max(float(rows["count"].to_numpy(dtype=float)[kept].sum()), 0.0)


def group(kind: str, fin: str = "all", run: str = "") -> str:
    """What results call a class, such as "summer unclipped males"."""
    return (
        " ".join(word for word in (run, fin, kind) if word not in ("", "all", "total")) or "total"
    )


def classes_in(rows: pd.DataFrame) -> list[str]:
    """The classes that a table of these fish needs a column for."""
    if not (rows["sex"] != "").any():
        return ["total"]
    absent = {kind for kind in ("unsexed", "jacks") if not number_of(rows, is_of(rows, kind))}
    if "jacks" in absent:
        absent.add("adults")
    return [kind for kind in CLASSES if kind not in absent]


def prepared(rows: pd.DataFrame, sites: list[str]) -> pd.DataFrame:
    """Rows with a site, signed counts, and the usual class where only exceptions are written."""
    rows = rows.copy()
    if len(sites) == 1:
        rows["site"] = rows["site"].replace("", sites[0])
    if "direction" in rows:
        rows["count"] = rows["count"].mask(rows["direction"] == "downstream", -rows["count"].abs())
        rows["disposition"] = rows["disposition"].replace("", PASSED)
    for column, usual, exceptions in (
        ("adipose", "intact", {"clipped"}),
        ("tag", "none", {"cwt", "pit", "both"}),
        ("sex", "unknown", {"jack"}),
    ):
        if column in rows:
            rows[f"{column}_assumed"] = False
            for site, written in rows.groupby("site")[column].unique().items():
                if (
                    usual not in set(written)
                    and set() < set(written) - {"", "unknown"} <= exceptions
                ):
                    blank = (rows["site"] == site) & (rows[column] == "")
                    rows.loc[blank, [column, f"{column}_assumed"]] = usual, True
    if "adipose" in rows:
        rows["adipose"] = rows["adipose"].replace("unknown", "")
    return rows


def real(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that are counts of fish: neither blank nor the agency's estimates."""
    return rows[~rows["estimated"] & rows["count"].notna()]


def read_adults(chapter: Chapter) -> pd.DataFrame:
    """The chapter's rows of `weir_adults`. Fish that moved downstream have negative counts."""
    rows = prepared(chapter.read("weir_adults"), chapter.settings.site)
    return rows.assign(run="")


def adults_by_site(chapter: Chapter, fish: pd.DataFrame) -> pd.DataFrame:
    """A row for each site: the fish counted, what became of them, and the days of the count."""
    scales = chapter.read("scale_origin", optional=True)
    lines = []
    for site, rows in by_site(chapter, fish).items():
        if site in set(scales["site"]) and not (rows["adipose"] != "").any():
            rows = rows.assign(adipose="intact", adipose_assumed=True)
        lines.append(line_for(chapter, site, "", rows, operation_of(chapter, rows)))
    return pd.DataFrame(lines)


def operation_of(chapter: Chapter, rows: pd.DataFrame) -> pd.DataFrame:
    periods = periods_of(chapter.read("weir_operation", optional=True), rows, "adult")
    # Without dates, periods of no stated stage at a site with a smolt weir are that weir's.
    if rows["date"].isna().all() and chapter.has(
        "weir_catch", site=rows["site"].iloc[0], species=None
    ):
        return periods[periods["life_stage"] == "adult"]
    return periods


def line_for(
    chapter: Chapter, site: str, run: str, rows: pd.DataFrame, periods: pd.DataFrame
) -> dict[str, Any]:
    fish = real(rows)
    samples, resample = (
        prepared(chapter.read(name, optional=True), [site])
        for name in ("adult_samples", "adult_resample")
    )
    samples, resample = samples[samples["site"] == site], resample[resample["site"] == site]
    passed = fish["disposition"] == PASSED
    # Fish sent back down from a partial weir may pass it again, and be in the estimate above it.
    again = (fish["disposition"] == "released downstream") & (len(resample) > 0)
    line = {
        "site": site,
        "run": run,
        "group": group("total", run=run),
        "partial": len(resample) > 0,
        **counts_of(fish, fish[~passed & ~again]),
        "fish": fish,
        "removals": fish[~passed & ~again],
        "samples": samples.assign(disposition=PASSED).set_axis(-1 - np.arange(len(samples))),
        "resample": resample.assign(disposition=PASSED, age="").set_axis(
            -1 - np.arange(len(resample))
        ),
        "row_id": [rows, periods],
    }
    # Fish found below the weir did not arrive on the day that they were found.
    below = rows["disposition"] == "found below"
    return with_days(chapter, line, rows.assign(count=rows["count"].mask(below, 0)), periods)


def counts_of(fish: pd.DataFrame, removals: pd.DataFrame) -> dict[str, Estimate]:
    passed = fish[fish["disposition"] == PASSED]
    return {"handled": net_count(fish), "passed": net_count(passed), "removed": net_count(removals)}


def net_count(rows: pd.DataFrame) -> Estimate:
    count = counted(rows)
    if (count.value or 0) < 0:
        return count.replace(value=0).flagged("More fish moved downstream than upstream.")
    return count


def examined_for(weir: Any, *columns: str) -> pd.DataFrame:
    """The fish with a record in all of these columns: at the weir, or else in a sample."""
    for rows in (weir.fish, weir.samples, weir.resample):
        known = np.all([np.asarray(rows[each], dtype=object) != "" for each in columns], axis=0)
        if known.any():
            return rows if known.all() else rows[known]
    return weir.fish.iloc[:0]
