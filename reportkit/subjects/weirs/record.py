"""The results that the weir chapters record."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.printing import DAY_OF_YEAR
from reportkit.chapter.results import Result
from reportkit.chapter.wording import capitalized, species_name
from reportkit.estimators.days import day_of_year
from reportkit.estimators.estimate import Estimate
from reportkit.records.tables.weirs.adults import DISPOSITIONS
from reportkit.subjects.common.counts import counted, part_of, tally
from reportkit.subjects.weirs.days import TIMING_SHARES, timing_of
from reportkit.subjects.weirs.fish import FINS, classes_in, group, is_of, net_count, of_class
from reportkit.subjects.weirs.returns import record_tag_incidence, tagged_return

_SHARE: dict[str, Any] = {"unit": "proportion"}


def _record(
    chapter: Chapter, table: pd.DataFrame, column: str, quantity: str = "", **identity: Any
) -> None:
    """As `record_columns`, but a cell that is already this very result is left as it is."""
    quantity, results = quantity or column, []
    for line in table.to_dict("records"):
        cell = line[column]
        own = isinstance(cell, Result) and (cell.group, cell.quantity) == (line["group"], quantity)
        if isinstance(cell, Estimate) and not own:
            about = {"site": line["site"], "group": line["group"], "rows": line.get("row_id")}
            cell = chapter.record(cell, quantity, **about, **identity)
        results.append(cell)
    table[column] = pd.Series(results, table.index, dtype=object)


def record_dispositions(
    chapter: Chapter, site: str, rows: pd.DataFrame, run: str = "", whole: str = "handled"
) -> dict[tuple[str, str, str], Result]:
    """The fish of each fin, disposition and class. `whole` is the quantity of all dispositions."""
    kinds, results = classes_in(rows), {}
    fates = [fate for fate in DISPOSITIONS if fate in set(rows["disposition"])]
    for fin in FINS if is_of(rows, fin="clipped").any() else ["all"]:
        handled = of_class(rows, fin=fin)
        for fate in (*fates, whole):
            part = handled if fate == whole else handled[handled["disposition"] == fate]
            for kind in kinds if len(part) or fate == whole else ():
                fish = of_class(part, kind)
                about: dict[str, Any] = {"site": site, "group": group(kind, fin, run), "rows": fish}
                results[fin, fate, kind] = chapter.record(
                    net_count(fish), fate.replace(" ", "_"), **about
                )
    return results


def record_counts(chapter: Chapter, fish: pd.DataFrame, sites: pd.DataFrame) -> None:
    """Record the fish handled by class and disposition, and account for every row's count."""
    counts = [record_dispositions(chapter, w.site, w.fish, w.run) for w in sites.itertuples()]
    sites["dispositions"] = counts
    sites["handled"] = [each["all", "handled", "total"] for each in counts]
    sites["passed"] = [
        each.get(("all", DISPOSITIONS[0], "total"), passed)
        for each, passed in zip(counts, sites["passed"], strict=True)
    ]
    given = fish.assign(count=fish["count"].abs())
    down = given[(fish["count"] < 0) & ~fish["estimated"]]
    used = pd.Series([rows["count"].sum() for rows in sites["fish"]], sites["site"])
    left_out = {
        "earlier estimates for days not counted": given[given["estimated"]],
        "fish that moved downstream": down,
        "upstream passages canceled by those fish": down,
    }
    chapter.reconcile(
        "adults",
        given,
        used=used,
        left_out=left_out,
        caption="Reconciliation of the adults counted.",
    )


def record_missed(chapter: Chapter, counts: pd.DataFrame) -> None:
    """Record the days lost and the passage missed, at the sites that had any."""
    results = []
    for weir in counts.itertuples():
        about: dict[str, Any] = {"site": weir.site, "group": weir.group, "rows": weir.row_id}
        if weir.days_lost:
            chapter.record(weir.days_lost, "days_not_counted", unit="days", **about)
        exact = weir.missed.value == 0 and not weir.missed.high
        results.append(
            weir.missed if exact else chapter.record(weir.missed, "missed_passage", **about)
        )
    counts["missed"] = pd.Series(results, counts.index, dtype=object)


def record_samples(chapter: Chapter, strata: pd.DataFrame, sites: pd.DataFrame) -> None:
    """Record each stratum's two samples and its estimate, and account for the fish examined."""
    for column in ("marks", "examined", "recaptures"):
        _record(chapter, strata, column)
    several = strata["group"] != "total"
    parts = strata[several].copy()
    _record(chapter, parts, "escapement")
    strata.loc[several, "escapement"] = parts["escapement"]
    if len(strata):
        examined = pd.concat(list(sites["resample"]))
        caption = "Reconciliation of the fish examined for marks."
        chapter.reconcile(
            "resample", examined, used=strata.set_index("site")["examined"], caption=caption
        )


def record_escapement(chapter: Chapter, sites: pd.DataFrame, headline: str = "escapement") -> None:
    """Record each site's escapement and return. The `headline` one goes in the summary."""
    name = species_name(chapter.settings.species)
    for column, quantity in (("escapement", "escapement"), ("returned", "return")):
        results = []
        for weir in sites.itertuples():
            estimate = getattr(weir, column)
            label = capitalized(f"{weir.run or 'total'} {name} {quantity}")
            about = {"site": weir.site, "group": weir.group, "rows": weir.row_id, "label": label}
            main = quantity == headline and not (weir.partial and estimate.value is None)
            results.append(chapter.record(estimate, quantity, headline=main, **about))
        sites[column] = pd.Series(results, sites.index, dtype=object)


def record_classes(
    chapter: Chapter, classes: pd.DataFrame, strata: pd.DataFrame | None = None
) -> None:
    """Record the escapement and return of each class, and each sex's and age class's share."""
    for line in () if strata is None else strata.to_dict("records"):
        same = (classes["site"] == line["site"]) & (classes["group"] == line["group"])
        for column in ("marks", "examined", "recaptures"):
            classes.loc[same, column] = line[column]
    for column in ("marks", "examined", "recaptures", "escapement", "return"):
        _record(chapter, classes, column)
    divided = classes[classes["fin"] == "all"].copy()
    _record(chapter, divided, "share", "share_of_spawners", **_SHARE)
    classes.loc[divided.index, "share"] = divided["share"]


def record_origin(chapter: Chapter, origin: pd.DataFrame) -> None:
    """Record the scales read, the natural-origin return and the hatchery share of spawners."""
    for column in ("scales", "natural_scales", "unreadable_scales"):
        chapter.record_columns(origin, column, rows=origin["scale_rows"].map(lambda rows: [rows]))
    rows = pd.Series(list(zip(origin["row_id"], origin["scale_rows"], strict=True)), origin.index)
    chapter.record_columns(origin, "natural_return", rows=rows)
    shares = ("clipped_share", "natural_share", "hatchery_share_of_spawners")
    chapter.record_columns(origin, *shares, rows=rows, **_SHARE)


def record_ages(chapter: Chapter, ages: pd.DataFrame) -> None:
    """Record the escapement, return and share of each age, as brood tables need them."""
    chapter.record_columns(ages, "escapement")
    chapter.record_columns(ages, "returned", quantity="return")
    chapter.record_columns(ages, "share_of_return", **_SHARE)


def record_marked_shares(chapter: Chapter, site: str, rows: pd.DataFrame) -> list[dict[str, Any]]:
    """The marked share of each class at each place where fish were examined."""
    lines = []
    for location, found in rows.groupby("location", sort=False):
        for fin in FINS:
            line: dict[str, Any] = {"location": location or "Not given", "fin": capitalized(fin)}
            line["examined"] = int(of_class(found, fin=fin)["count"].sum())
            for kind in ("males", "females", "adults", "jacks"):
                seen = of_class(found, kind, fin)
                line[kind] = None
                if seen["count"].sum():
                    share = part_of(counted(seen[seen["recaptured"]]), counted(seen))
                    name = f"{group(kind, fin)}, {line['location'].lower()}"
                    line[kind] = chapter.record(
                        share, "marked_share", site=site, group=name, rows=seen, **_SHARE
                    )
            lines.append(line)
    return lines


def record_mixing(chapter: Chapter, sites: pd.DataFrame) -> None:
    """Record the marked share at each place where the second sample was taken."""
    sites["places"] = [
        record_marked_shares(chapter, w.site, w.resample) for w in sites.itertuples()
    ]


def record_tag_groups(chapter: Chapter, groups: pd.DataFrame) -> None:
    """Record each tag group and the tags seen, before survival is calculated from them."""
    releases = groups["releases"]
    chapter.record_columns(groups, "tagged", "adjusted_tag_group", rows=releases)
    chapter.record_columns(groups, "brood_year", unit="year", format="d", rows=releases)
    chapter.record_columns(groups, "tags_seen")


def record_survival(chapter: Chapter, groups: pd.DataFrame) -> None:
    """Record survival to return, the tagged return, and the tagged share of each brood."""
    chapter.record_columns(groups, "survival_to_return", format=".2%", **_SHARE)
    groups["tagged_return"] = pd.Series(map(tagged_return, groups.itertuples()), dtype=object)
    chapter.record_columns(groups, "tagged_return")
    groups["incidence"] = [
        record_tag_incidence(chapter, line.releases, line.adjusted_tag_group, line.scanned)
        if line.releases["untagged"].notna().any()
        else None
        for line in groups.itertuples()
    ]


def record_codes(chapter: Chapter) -> pd.DataFrame:
    """Record the coded-wire tags read from spawners, and give their rows."""
    codes = chapter.read("tags_read", fate="escapement", optional=True)
    for (site, age), rows in codes.groupby(["site", "age_class"]) if len(codes) else ():
        tally(chapter, rows, "tags_read", site=site, group=f"{age}s" if age else "age unknown")
    return codes


def record_creeks(chapter: Chapter, creeks: pd.DataFrame) -> None:
    """Record the spawners in creeks without a weir."""
    main = (creeks["group"] == "total").astype(object)
    label = f"Total {species_name(chapter.settings.species)} escapement"
    chapter.record_columns(creeks, "natural_escapement")
    chapter.record_columns(
        creeks, "escapement", headline=main, label=main.map({True: label, False: ""})
    )


def record_timing(chapter: Chapter, sites: pd.DataFrame) -> pd.DataFrame:
    """Record the dates by which 10% to 90% of each run had passed, and give them as a table."""
    lines = []
    for weir in sites.itertuples():
        if dates := timing_of(weir.days, weir.fill, chapter.season):
            about = {"site": weir.site, "group": weir.group}
            rows = weir.row_id
            results = {
                name: chapter.record(day, name, unit=DAY_OF_YEAR, rows=rows, **about)
                for name, day in dates.items()
            }
            lines.append(about | results)
    return pd.DataFrame(lines, columns=["site", "group", *TIMING_SHARES])


def by_disposition(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each disposition under the crew's own wording, with fish released upstream first."""
    named = rows["detail"].where(rows["detail"] != "", rows["disposition"])
    order = rows["disposition"].map(DISPOSITIONS.index)
    for name in named[order.sort_values(kind="stable").index].unique():
        yield capitalized(name), rows[named == name]


def record_runs(chapter: Chapter, runs: pd.DataFrame, totals: pd.DataFrame) -> None:
    """Record each site's sum of runs, and each disposition's share of its run."""
    chapter.record_columns(totals, "escapement", "return")
    runs["fates"] = [
        {
            fate: chapter.record(
                part_of(net_count(rows), weir.returned if weir.returned.value else weir.handled),
                "share_of_return",
                site=weir.site,
                group=f"{weir.group}: {fate}",
                rows=rows,
                **_SHARE,
            )
            for fate, rows in by_disposition(weir.fish)
        }
        for weir in runs.itertuples()
    ]


def record_weeks(chapter: Chapter, weeks: pd.DataFrame) -> pd.DataFrame:
    """Record each run's weekly counts in sum and its peak week, and give them as a table."""
    lines = []
    for (site, run), rows in weeks.groupby(["site", "group"], sort=False):
        about = {"site": site, "group": run}
        day = day_of_year(rows.groupby("start")["count"].sum().idxmax(), chapter.season)
        peak = chapter.record(day, "peak_week", unit=DAY_OF_YEAR, rows=rows, **about)
        lines.append(
            about | {"count": tally(chapter, rows, "return_by_week", **about), "peak": peak}
        )
    return pd.DataFrame(lines, columns=["site", "group", "count", "peak"])
