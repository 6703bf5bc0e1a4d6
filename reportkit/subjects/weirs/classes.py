"""A site's escapement and return divided by sex, fin clip, origin and age."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.combine import product, ratio, share, total
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.weirs.composition import class_share, class_total
from reportkit.records.tables.weirs.adults import PASSED
from reportkit.subjects.common.counts import counted
from reportkit.subjects.weirs.fish import (
    AGES,
    CLASSES,
    FINS,
    examined_for,
    group,
    is_of,
    net_count,
    number_of,
    of_class,
)
from reportkit.subjects.weirs.strata import plus_removed, site_strata, sum_of_strata, two_samples

Key = tuple[str, str]
_PARENTS = {"adults": "total", "jacks": "total", "males": "adults", "females": "adults"}

_ORIGIN_COLUMNS = [
    *("site", "run", "group", "kind", "return", "row_id", "fins_seen", "unclipped_spawners"),
    *("natural_unclipped", "natural_return", "natural_share", "clipped_share"),
    *("scales", "natural_scales", "unreadable_scales", "scale_rows"),
]


def _parent(kind: str, fin: str) -> Key:
    return (_PARENTS.get(kind, "total"), "all") if fin == "all" else (kind, "all")


def _keys(weir: Any) -> list[Key]:
    """The classes that the records tell apart, each after the class that it is part of."""
    kinds = ["total"]
    if len(examined_for(weir, "sex")):
        kinds += ["adults", "jacks", "males", "females"]
        if number_of(weir.fish, is_of(weir.fish, "unsexed")):
            kinds.append("unsexed")
    elif examined_for(weir, "adipose").empty:
        return [("total", "all")]
    return [(kind, fin) for fin in reversed(FINS) for kind in kinds]


def _sample(weir: Any, kind: str, fin: str) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
    """Rows; which of them were examined for this class; and which of those are of it."""
    if fin == "all":
        rows = examined_for(weir, "sex")
        sexed = is_of(rows, "males") | is_of(rows, "females")
        return rows, sexed if kind in ("males", "females") else is_of(rows), is_of(rows, kind)
    rows = examined_for(weir, *(["adipose"] if kind == "total" else ["adipose", "sex"]))
    return rows, is_of(rows, kind), is_of(rows, kind, fin)


def _numbers(
    rows: pd.DataFrame, examined: np.ndarray, members: np.ndarray, among: Any
) -> dict[str, float]:
    """The arguments of `class_total`, for a whole that holds the fish `among` these rows."""
    known, rest = number_of(rows, members & among), number_of(rows, examined & ~members & among)
    fish = number_of(rows, members)
    sampled = fish + number_of(rows, examined & ~members)
    return {"of_class": fish, "examined": sampled, "known": known, "identified": known + rest}


def _passed(rows: pd.DataFrame) -> np.ndarray:
    return np.asarray(rows["disposition"], dtype=object) == PASSED


def _within(strata: list[Key], kind: str, fin: str) -> list[Key] | None:
    """The strata that make up a class; None if it cuts across them."""
    inside = [
        (k, f) for k, f in strata if set(CLASSES[k]) <= set(CLASSES[kind]) and fin in (f, "all")
    ]
    return inside or None


def _classes_of(weir: Any, strata: pd.DataFrame | None, by_sex: bool) -> Iterator[dict[str, Any]]:
    stratified = weir.partial and strata is not None
    keys = site_strata(weir, by_sex) if stratified else []
    lines: dict[Key, dict[str, Any]] = {}
    for kind, fin in _keys(weir):
        line: dict[str, Any] = {"site": weir.site, "run": weir.run, "kind": kind, "fin": fin}
        line |= {"group": group(kind, fin, weir.run), "row_id": [weir.fish, weir.samples]}
        lines[kind, fin] = line
        inside = _within(keys, kind, fin)
        if inside:
            line |= two_samples(weir, kind, fin)
        if (kind, fin) == ("total", "all"):
            line |= {"escapement": weir.escapement, "return": weir.returned}
            continue
        parent = lines[_parent(kind, fin)]
        rows, examined, members = _sample(weir, kind, fin)
        passed = _passed(rows)
        spawners = _numbers(rows, examined, members, passed)
        line |= {"sampled": spawners["examined"], "of_class": spawners["of_class"]}
        if inside and strata is not None:
            here = strata[strata["site"] == weir.site]
            own = here["group"].isin([group(*key) for key in inside])
            rest = here["group"].isin(
                [group(*key) for key in _within(keys, *_parent(kind, fin)) or ()]
            )
            line["escapement"] = sum_of_strata(here[own])
            line["share"] = share(line["escapement"], sum_of_strata(here[rest & ~own]))
            removed = rows.index.isin(weir.removals.index)
            whole = parent.get("removed", weir.removed)
            line["removed"] = class_total(whole, **_numbers(rows, examined, members, removed))
            line["return"] = plus_removed(line["escapement"], line["removed"])
        elif (kind, fin) == ("unsexed", "all"):
            unsexed = of_class(weir.fish, kind)
            line["escapement"], line["return"] = (
                net_count(unsexed[_passed(unsexed)]),
                net_count(unsexed),
            )
        else:
            arrived = passed | rows.index.isin(weir.removals.index)
            returned = _numbers(rows, examined, members, arrived)
            line["escapement"] = class_total(parent["escapement"], **spawners)
            line["return"] = class_total(parent["return"], **returned)
            line["share"] = class_share(parent["escapement"], **spawners)
            line["share_of_return"] = class_share(parent["return"], **returned)
            line["allocated"] = (
                any(step.formula for step in line["return"].steps) and kind != "unsexed"
            )
    yield from lines.values()


def divide_among_classes(
    sites: pd.DataFrame, strata: pd.DataFrame | None = None, by_sex: bool = True
) -> pd.DataFrame:
    """The escapement and return of adults and jacks, each sex, and clipped and unclipped fish."""
    lines = [line for weir in sites.itertuples() for line in _classes_of(weir, strata, by_sex)]
    blank = dict.fromkeys(
        ["sampled", "of_class", "share", "share_of_return", "marks", "examined", "recaptures"]
    )
    return pd.DataFrame([{**blank, "allocated": False, **line} for line in lines])


def classes_at(classes: pd.DataFrame, site: str, run: str = "") -> dict[Key, dict[str, Any]]:
    """A site's lines of the table, by kind and fin."""
    rows = classes[(classes["site"] == site) & (classes["run"] == run)]
    return {(line["kind"], line["fin"]): line for line in rows.to_dict("records")}


def scale_samples(chapter: Chapter, sites: pd.DataFrame) -> pd.DataFrame:
    """The unclipped fish of each sex at full weirs, and the origins read from their scales."""
    scales = chapter.read("scale_origin", optional=True)
    lines = []
    for weir in sites[~sites["partial"]].itertuples():
        unclipped = of_class(weir.fish, fin="unclipped")
        for sex, rows in scales[scales["site"] == weir.site].groupby("sex"):
            read = rows.groupby("origin")["count"].sum()
            fish = number_of(unclipped, (unclipped["sex"].replace("", "unknown") == sex).to_numpy())
            natural, hatchery = read.get("natural", 0), read.get("hatchery", 0)
            lines.append([weir.site, sex, fish, read.sum(), natural + hatchery, natural, rows])
    columns = ["site", "sex", "unclipped", "scales", "readable", "read_natural", "rows"]
    return pd.DataFrame(lines, columns=columns)


def origin_by_class(
    sites: pd.DataFrame, classes: pd.DataFrame, scales: pd.DataFrame | None = None
) -> pd.DataFrame:
    """For each class, the unclipped share of spawners and the natural share of unclipped fish."""
    lines = []
    for weir in sites.itertuples():
        here = classes_at(classes, weir.site, weir.run)
        for kind in (kind for kind in CLASSES if (kind, "unclipped") in here):
            unclipped, whole = here[kind, "unclipped"], here[kind, "all"]
            line = {key: whole[key] for key in ("site", "run", "group", "kind", "return", "row_id")}
            line |= {"fins_seen": unclipped["sampled"], "unclipped_spawners": unclipped["share"]}
            read = (
                []
                if scales is None
                else list(scales[(scales["site"] == weir.site) & is_of(scales, kind)].itertuples())
            )
            line |= _from_scales(read, unclipped["of_class"])
            rate, run = line["natural_unclipped"], unclipped["return"]
            exact = run.variance == 0 and run.value == unclipped["of_class"]
            line["natural_return"] = line["natural"] if exact else _times(run, rate)
            if weir.partial:
                line["natural_share"] = unclipped["share"]
            elif exact and whole["return"].variance == 0 and whole["return"].value:
                line["natural_share"] = ratio(line["natural"], whole["return"])
            else:
                line["natural_share"] = _times(unclipped["share_of_return"], rate)
            clipped = here[kind, "clipped"]["share_of_return"]
            if not weir.partial:
                line["clipped_share"] = (
                    clipped if clipped.variance else clipped.replace(variance=None)
                )
            else:
                line |= dict.fromkeys(
                    ["clipped_share", "scales", "natural_scales", "unreadable_scales"]
                )
            lines.append(line)
    return pd.DataFrame(lines, columns=_ORIGIN_COLUMNS)


def _times(estimate: Estimate, rate: Estimate) -> Estimate:
    if rate.value == 1 and not rate.variance:
        return estimate.replace(steps=(), inputs=(estimate,))
    return product(estimate, rate, bounds=(0, estimate.bounds[1]))


def _from_scales(read: list[Any], unclipped: float) -> dict[str, Any]:
    """Unclipped fish whose sex had no scale read are of natural origin."""
    unread = max(unclipped - sum(row.unclipped for row in read), 0)
    natural = total(
        [*(row.natural for row in read), Estimate(unread, 0, name="Other unclipped fish")]
    )
    if len(read) == 1:
        natural = natural.replace(
            bounds=(natural.bounds[0], (read[0].natural.bounds[1] or unclipped - unread) + unread)
        )
    rows = (
        pd.concat([row.rows for row in read]) if read else pd.DataFrame({"origin": [], "count": []})
    )
    certain = Estimate(1, 0, name="Unclipped fish taken as natural", bounds=PROPORTION)
    return {
        "natural": natural,
        "natural_unclipped": ratio(natural, unclipped, bounds=PROPORTION)
        if read and unclipped
        else certain,
        "scales": counted(rows),
        "natural_scales": counted(rows[rows["origin"] == "natural"]),
        "unreadable_scales": counted(rows[rows["origin"] == "unreadable"]),
        "scale_rows": rows if read else None,
    }


def total_ages(ages: pd.Series) -> pd.Series:
    """Years since the brood year. If any age has a point, as 1.3 does, all are in that notation."""
    parts = ages.str.extract(r"(\d+)(?:[.,](\d))?").astype(float)
    return parts[0] + parts[1].fillna(0) + 1 if parts[1].gt(0).any() else parts[0]


def age_samples(sites: pd.DataFrame, classes: pd.DataFrame) -> pd.DataFrame:
    """The fish aged, and those of each age. Jacks are often sampled apart, so they stay apart."""
    lines = []
    for weir in sites.itertuples():
        rows = examined_for(weir, "age")
        if rows.empty:
            continue
        here, ages = classes_at(classes, weir.site, weir.run), total_ages(rows["age"]).to_numpy()
        apart = (rows["sex"] != "").all() and here["jacks", "all"]["return"].value
        for kind in AGES if apart else ["total"]:
            aged, whole = is_of(rows, kind), here[kind, "all"]
            for age in np.unique(ages[aged]):
                numbers = _numbers(rows, aged, aged & (ages == age), _passed(rows))
                about = [weir.site, weir.run, kind, int(age), whole["escapement"], whole["return"]]
                lines.append([*about, *numbers.values(), rows[aged]])
    columns = ["site", "run", "kind", "age", "spawners", "arrivals"]
    return pd.DataFrame(
        lines, columns=[*columns, "of_age", "aged", "of_age_passed", "aged_passed", "row_id"]
    )


def by_age(ages: pd.DataFrame) -> pd.DataFrame:
    """The escapement, return and share of each total age, adults and jacks together."""
    lines = []
    for (site, run, age), rows in ages.groupby(["site", "run", "age"], sort=False):
        kinds = ages[(ages["site"] == site) & (ages["run"] == run)].drop_duplicates("kind")
        line = {"site": site, "run": run, "age": age, "group": group(f"age {age}", run=run)}
        line |= {
            "of_age": rows["of_age"].sum(),
            "kinds": list(kinds["kind"]),
            "row_id": list(rows["row_id"]),
        }
        note = ""
        if line["kinds"] in (["adults"], ["jacks"]):
            note = f"Only {line['kinds'][0]} were aged, so the ages do not cover the whole return."
        for column in ("escapement", "returned"):
            whole = rows[column].iloc[0] if len(rows) == 1 else total(rows[column])
            line[column] = whole.with_caution(note)
        if len(kinds) == 1:
            first = rows.iloc[0]
            line["share_of_return"] = class_share(first["arrivals"], first["of_age"], first["aged"])
        else:
            line["share_of_return"] = _weighted_share(rows, kinds)
        lines.append(line)
    columns = ["site", "run", "age", "group", "of_age", "kinds", "row_id"]
    order = list(dict.fromkeys((line["site"], line["run"]) for line in lines))
    lines.sort(key=lambda line: (order.index((line["site"], line["run"])), line["age"]))
    return pd.DataFrame(lines, columns=[*columns, "escapement", "returned", "share_of_return"])


def _weighted_share(rows: pd.DataFrame, kinds: pd.DataFrame) -> Estimate:
    """An age's share among adults and among jacks, weighted by their numbers."""
    run = sum(each.value or 0 for each in kinds["arrivals"])
    if not run:
        return Estimate.not_estimable(kinds["arrivals"].iloc[0].reason or "there were no fish")
    parts = [
        product(class_share(row.arrivals, row.of_age, row.aged), row.arrivals.value / run)
        for row in rows.itertuples()
    ]
    return total(parts, bounds=PROPORTION)
