"""The catch of the chapter's class of fish, each row marked or unmarked."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.evidence import allocate
from reportkit.records.tables.trap.field_records import CLASSES
from reportkit.subjects.large_river.marks import COUNTED
from reportkit.subjects.large_river.settings import Settings
from reportkit.subjects.trap.catch import steps, write
from reportkit.subjects.trap.catch.codes import coded, origin_code
from reportkit.subjects.trap.catch.fish_class import FishClass
from reportkit.subjects.trap.catch.samples import find_samples


def read_catch(chapter: Chapter, releases: pd.DataFrame) -> pd.DataFrame:
    """The catch rows, each `marked` or not. It is empty for a season given only as totals."""
    first_release = releases["date"][releases["marks"] > 0].min()
    return catch_of(chapter, chapter.settings, releases["site"].iloc[0], first_release)


def catch_of(
    chapter: Chapter, settings: Settings, site: str, first_release: pd.Timestamp
) -> pd.DataFrame:
    catch = classified(chapter, settings, site)[1]
    if not chapter.has("trap_checks", site=site):
        catch = catch.iloc[:0]
    return find_marks(catch, settings.marks, first_release, settings.blank_means.get("origin"))


def classified(
    chapter: Chapter, settings: Settings, site: str
) -> tuple[pd.DataFrame, pd.DataFrame, FishClass]:
    """By the rules of every trap, and by `settings`, which may be another chapter's."""
    own, chapter.settings = chapter.settings, settings.model_copy(update={"site": [site]})
    try:
        return steps.read_catch(chapter, settings.species)
    finally:
        chapter.settings = own


def seen_marks(catch: pd.DataFrame, marks: str) -> pd.DataFrame:
    """Adds `marked` and `checked`. A hatchery fish whose mark is blank bore one."""
    mark, origin = coded(catch, "mark"), coded(catch, "origin")
    marked = mark.isin(COUNTED[marks]) | ((mark == "") & (origin == "hatchery"))
    return catch.assign(marked=marked, checked=(mark != "") | (origin != ""))


def find_marks(
    catch: pd.DataFrame,
    marks: str,
    first_release: pd.Timestamp | None = None,
    blank_means: object = None,
) -> pd.DataFrame:
    """Adds `marked`. A row that was not checked becomes a marked and an unmarked part.

    A blank is unmarked where the crew wrote only the marks, and before any were released.
    """
    catch = seen_marks(catch, marks).assign(unchecked=False, marked_variance=0.0)
    seen = catch[catch["checked"] & (catch["count"] > 0)]
    blank = ~catch["checked"] & (catch["count"] > 0)
    if first_release is not None:
        blank &= catch["time"] >= first_release
    meaning = "" if seen["marked"].nunique() == 2 else "natural"
    if blank_means is not None:
        meaning = origin_code(blank_means)
    if meaning or not (blank.any() and len(seen)):
        return catch.assign(marked=catch["marked"] | (blank & (meaning == "hatchery")))

    lots = catch[["site", "trap", "count", "random"]].assign(**dict.fromkeys(CLASSES, ""))
    lots["origin"] = catch["marked"].map({True: "hatchery", False: "natural"})
    lots["origin"] = lots["origin"].where(catch["checked"], "")
    lots = lots.assign(check=catch.get("check", catch["time"]), undecided=blank)
    samples = find_samples(lots, {"origin": ("hatchery",)})[blank]
    samples = samples[samples["sample"] >= 0]
    rows = catch.loc[samples.index].assign(unchecked=True)
    unchecked = rows["count"].groupby(samples["sample"]).transform("sum")
    found: pd.Series = allocate(unchecked, samples["of_class"], samples["examined"])
    share, part = samples["of_class"] / samples["examined"], rows["count"] / unchecked
    variance = part * [each.variance for each in found]
    marked = rows.assign(marked=True, count=rows["count"] * share, marked_variance=variance)
    unmarked = rows.assign(count=rows["count"] * (1 - share))
    return pd.concat([catch.drop(rows.index), marked, unmarked], ignore_index=True)


def reconcile_catch(chapter: Chapter, releases: pd.DataFrame, periods: pd.DataFrame) -> None:
    """Check, and print, that every fish in the catch was used or excluded for a stated reason."""
    if len(periods):
        site = releases["site"].iloc[0]
        fish, catch, _ = classified(chapter, chapter.settings, site)
        write.reconcile_catch(chapter, fish, catch, pd.Series({site: periods["catch"].sum()}))
