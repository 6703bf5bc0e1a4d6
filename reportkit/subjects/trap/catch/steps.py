"""The notebook's steps from the rows of the catch to the catch of the chapter's class."""

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.evidence import LARGE_SHARE, allocate
from reportkit.records.periods import period_of
from reportkit.records.tables.trap.field_records import CLASSES
from reportkit.subjects.trap.catch.classes import meaning_of_blank, recorded_classes
from reportkit.subjects.trap.catch.codes import CODES, among, is_adult
from reportkit.subjects.trap.catch.fish_class import (
    FishClass,
    age_name,
    has_default_age,
    wanted_classes,
)
from reportkit.subjects.trap.catch.length_at_date import assign_by_length
from reportkit.subjects.trap.catch.samples import NEARBY_DAYS, find_samples

_SIZED = ["site", "count", "fork_length_mm", "row_id"]
# Beside each column as the crew wrote it, its standard code.
STANDARD = {name: f"{name}_code" for name in CLASSES}


def classify_catch(chapter: Chapter, species: str) -> tuple[pd.DataFrame, FishClass]:
    """The species' catch rows, each in the chapter's class, `excluded` from it or not examined.

    A row that was not examined has the number of the `sample` that stands for it; any other, -1.
    """
    settings = chapter.settings
    fish = _at_checks(chapter, chapter.read("catch", species=species, optional=True))
    criteria = chapter.read("length_at_date", species=species, optional=True)
    fish, by_length = assign_by_length(fish, criteria, settings.assign_by_length)
    wanted = wanted_classes(settings)
    sites = fish.groupby("site").indices
    classes = pd.DataFrame("", fish.index, list(CLASSES), dtype=object)
    for rows in sites.values():
        classes.iloc[rows] = recorded_classes(fish[[*CODES, "day"]].iloc[rows], species)
    if has_default_age(settings) and not (classes["age"] != "").any():
        wanted.pop("age", None)

    adult = classes["life_stage"].isin(list(filter(is_adult, classes["life_stage"].unique())))
    adult &= ~among(classes["life_stage"], "life_stage", wanted.get("life_stage", ()))
    blanks = _fill_blanks(chapter, fish.loc[~adult, _SIZED], classes, wanted)
    excluded = pd.Series(np.where(adult, "adults", ""), fish.index, dtype=object)
    for name, codes in wanted.items():
        other = (excluded == "") & (classes[name] != "") & ~among(classes[name], name, codes)
        reasons = {code: _reason(name, code) for code in classes[name][other].unique()}
        excluded[other] = classes[name][other].map(reasons)
    blank = (classes[list(wanted)] == "").any(axis=1)
    undecided = (excluded == "") & blank & (fish["count"] > 0)

    none = pd.Series(0, fish.index, "int32")
    fish = fish.assign(
        excluded=excluded, sample=none - 1, examined=none, of_class=none, within_days=none
    )
    if undecided.any():
        rows = fish[["site", "trap", "check", "count"]].assign(**classes)
        samples = find_samples(
            rows.assign(random=fish["random"] & ~adult, undecided=undecided), wanted
        )
        fish = fish.assign(**samples)
        if (alone := undecided & (fish["sample"] < 0)).any():
            message = (
                f"No fish at this site has all of {', '.join(wanted)} recorded, so these cannot "
                "be allocated. Fill them in, or say what a blank stands for under blank_means."
            )
            chapter.refuse(fish[alone].head(1), next(reversed(wanted)), message)
    own = classes[(excluded == "") & (fish["count"] > 0)]
    seen = {name: tuple(sorted(filter(None, own[name].unique()))) for name in CLASSES}
    fish = fish.assign(**{STANDARD[name]: classes[name].astype("category") for name in CLASSES})
    return fish, FishClass(species, wanted, seen, blanks, by_length)


def _at_checks(chapter: Chapter, catch: pd.DataFrame) -> pd.DataFrame:
    checks = chapter.read("trap_checks", optional=True) if len(catch) else catch.iloc[:0]
    check = catch["time"]
    if len(checks):
        checks = checks[checks["fished"]]
        period = period_of(checks, catch)
        ends = np.append(checks["end"].to_numpy(), np.datetime64("NaT", "us"))
        check = check.mask(period >= 0, ends[period])
    return catch.assign(check=check, day=check.dt.normalize())


def _fill_blanks(
    chapter: Chapter, fish: pd.DataFrame, classes: pd.DataFrame, wanted: dict[str, tuple[str, ...]]
) -> dict[tuple[str, str], str]:
    """Put into `classes` what blanks stand for, where that is a class, and return those."""
    settings, filled = chapter.settings, {}
    for site, rows in fish.groupby("site"):
        for name in wanted:
            codes = classes[name][rows.index]
            blank = rows[(codes == "") & (rows["count"] > 0)]
            if blank.empty:
                continue
            meaning: str | None
            if name in settings.blank_means:
                meaning = CODES[name](settings.blank_means[name])
            else:
                by_default = name == "age" and has_default_age(settings)
                meaning = meaning_of_blank(name, codes, rows, wanted[name], by_default)
            if meaning is None:
                message = (
                    f"The {name} of {blank['count'].sum():,} fish is blank, and the records do not "
                    f"show whether they were examined. In the chapter's settings, write "
                    f"blank_means: {{{name}: not examined}} to allocate them by the fish that have "
                    "one, or put the class that a blank stands for in place of 'not examined'."
                )
                chapter.refuse(blank.head(1), name, message)
            if meaning:
                classes.loc[blank.index, name] = meaning
                if (codes != "").any() or name in settings.blank_means or name == "origin":
                    filled[str(site), name] = meaning
    return filled


def _reason(name: str, code: str) -> str:
    if code == "other":
        return f"another {name.replace('_', ' ')}"
    return {
        "origin": f"{code} origin",
        "run": f"{code} run",
        "brood_year": f"{code} brood",
        "age": f"{age_name(code)} age class",
        "life_stage": f"{code} stage",
    }[name]


def unexamined_fish(fish: pd.DataFrame) -> pd.DataFrame:
    """A row for each sample that stands for fish of unknown class, with the number of those."""
    columns = ["sample", "site", "check", "within_days", "count", "examined", "of_class"]
    samples = fish.loc[fish["sample"] >= 0, columns].groupby("sample")
    table = samples.agg(
        site=("site", "first"),
        check=("check", "min"),
        within_days=("within_days", "max"),
        unexamined=("count", "sum"),
        examined=("examined", "first"),
        of_class=("of_class", "first"),
    )
    return table.sort_values(["site", "check"], kind="stable")


def catch_of_class(fish: pd.DataFrame, samples: pd.DataFrame) -> pd.DataFrame:
    """The rows that hold fish of the class, each with its part of its sample's `allocated` fish.

    `count` becomes the fish of the class, and `count_variance` adds up over rows.
    """
    catch = fish[fish["excluded"] == ""]
    per_fish = {}
    for aspect in ("value", "variance"):
        amounts = np.array([getattr(each, aspect) for each in samples["allocated"]], dtype=float)
        per_fish[aspect] = catch["sample"].map(amounts / samples["unexamined"]).astype(float)
    return catch.assign(
        count=catch["count"] * per_fish["value"].fillna(1.0),
        count_variance=catch["count"] * per_fish["variance"].fillna(0.0),
        allocated=catch["count"] * per_fish["value"].fillna(0.0),
        counted=catch["count"],
    )


def read_catch(chapter: Chapter, species: str) -> tuple[pd.DataFrame, pd.DataFrame, FishClass]:
    """All those steps at once: every row, the catch of the class, and the class."""
    fish, fish_class = classify_catch(chapter, species)
    samples = unexamined_fish(fish)
    samples["allocated"] = allocate(**samples[["unexamined", "of_class", "examined"]])
    return fish, catch_of_class(fish, samples), fish_class


def class_cautions(fish: pd.DataFrame, site: str) -> list[str]:
    """For a site's total, if much of its catch may be in the wrong class, or missing."""
    columns = ["count", "excluded", "within_days", "of_class", "examined", "tag_code"]
    fish = fish.loc[fish["site"] == site, columns]
    rows = fish[fish["excluded"] == ""]
    doubtful = rows["count"][rows["within_days"] > NEARBY_DAYS].sum()
    share = (rows["of_class"] / rows["examined"]).fillna(1.0)
    cautions = []
    if doubtful and doubtful >= LARGE_SHARE * (rows["count"] * share).sum():
        cautions.append(
            f"At {site}, {doubtful:,} fish that were only counted were classified from fish "
            "examined more than a week away."
        )
    if len(fish) and (fish["count"] == 1).all() and all(fish["tag_code"].to_numpy()):
        cautions.append(
            f"The records for {site} hold only tagged fish, so the estimate omits any that "
            "were too small to tag or were released untagged."
        )
    return cautions
