"""Exports of the CAMP and PTAGIS databases, which are read as a `source`."""

from pathlib import Path
from typing import Any

import pandas as pd

from reportkit.records import ptagis
from reportkit.records.camp.layout import NO_RELEASE, SPECS
from reportkit.start.infer.chapters import Tables
from reportkit.start.infer.program import sample
from reportkit.start.infer.sheets import Found


def _has(found: Found, *headings: str) -> bool:
    return all(found.sheet.find(heading) is not None for heading in headings)


def export_in(sheets: list[Found], season: int) -> tuple[dict[str, Any], list[Found], Tables]:
    """The `source` setting, the sheets that it covers, and enough of its rows to plan chapters."""
    if visits := [each for each in sheets if _has(each, "trapVisitID", "visitTime", "visitType")]:
        folder = visits[0].place.path.parent
        own = [
            each
            for each in sheets
            if each.place.path.parent == folder
            and any(_has(each, key) for key in ("trapVisitID", "releaseID", "catchRawID"))
        ]
        return _source("camp", folder), own, _camp_tables(own, visits, season)
    events = [e for e in sheets if any(_has(e, *names) for names in ptagis.SIGNATURES)]
    if not events:
        return {}, [], {}
    folder = events[0].place.path.parent
    own = [each for each in events if each.place.path.parent == folder]
    rows = pd.concat([sample(ptagis.EVENTS, {}, each, season) for each in own]).assign(marks=1)
    return _source("ptagis", folder), own, {"trap_checks": rows, "catch": rows}


def sites_of_one_run(sheets: list[Found], log: pd.DataFrame, season: int) -> list[str]:
    """The CAMP sites that recapture the same release, and so sample the same fish."""
    found = [each for each in sheets if _has(each, "trapVisitID", "releaseID", "n")]
    if not found or "siteName" not in log:
        return []
    rows = pd.concat([sample(SPECS["recapture"], {}, each, season) for each in found])
    rows = rows.assign(site=rows["trapVisitID"].map(log["siteName"])).dropna(subset="site")
    marked = rows[~rows["releaseID"].str.removesuffix(".0").isin((*NO_RELEASE, "NA"))]
    shared = marked[marked.groupby("releaseID")["site"].transform("nunique") > 1]
    return sorted(set(shared["site"]))


def _source(name: str, folder: Path) -> dict[str, Any]:
    return {"format": name, "folder": folder}


def _camp_tables(sheets: list[Found], visits: list[Found], season: int) -> Tables:
    def rows(kind: str, among: list[Found]) -> pd.DataFrame:
        empty = pd.DataFrame(columns=[column.name for column in SPECS[kind].columns])
        frames = [sample(SPECS[kind], {}, each, season) for each in among]
        return pd.concat(frames).reindex(columns=empty.columns) if frames else empty

    log = rows("visit", visits).drop_duplicates("trapVisitID").set_index("trapVisitID")
    catch = rows("catch", [each for each in sheets if _has(each, "trapVisitID", "n")])
    releases = rows("release", [each for each in sheets if _has(each, "nReleased")])
    caught = {
        "species": catch["commonName"],
        "count": catch["n"],
        "day": pd.to_datetime(catch["trapVisitID"].map(log["visitTime"])),
    }
    released = {
        "species": releases["commonName"],
        "marks": releases["nReleased"],
        "day": pd.to_datetime(releases["releaseTime"]),
    }
    return {"trap_checks": log, "catch": pd.DataFrame(caught), "trials": pd.DataFrame(released)}
