"""Which steps of a mark-recapture study apply to each class, and which estimate is adopted."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.problems import nearest
from reportkit.records.tables.tags.mark_recapture import DOUBLE_TAGS
from reportkit.subjects.tags.classes import fish_of

_NARROW_PASS = 0.2


def with_strata(chapter: Chapter, classes: pd.DataFrame) -> pd.DataFrame:
    """The classes that have several release or recovery strata, and so can be tested."""
    settings = chapter.settings
    for setting, side in (("pool_releases", "releases"), ("pool_recoveries", "recoveries")):
        known = {name for matrix in classes["matrix"] for (name,) in getattr(matrix, side)}
        listed = [name for names in getattr(settings, setting) or () for name in names]
        for name in listed:
            if name not in known:
                chapter.refuse_setting(
                    setting, f"There is no stratum '{name}'.{nearest(name, known)}"
                )
            if listed.count(name) > 1:
                chapter.refuse_setting(
                    setting, f"Stratum '{name}' is listed twice. Keep it in one set."
                )
    several = classes["matrix"].map(lambda matrix: matrix.recaptures.size > 1)
    if settings.method == "darroch" and not several.all():
        message = (
            "The Darroch estimate needs strata: dates in marked_fish and examined_fish, or a "
            "mark_matrix."
        )
        chapter.refuse_setting("method", message)
    return classes[several].copy()


def to_stratify(chapter: Chapter, tested: pd.DataFrame) -> pd.DataFrame:
    """The classes that get a Darroch estimate: those that failed the tests, or all if asked for."""
    settings = chapter.settings
    asked = settings.method == "darroch" or (settings.pool_releases, settings.pool_recoveries) != (
        None,
        None,
    )
    return tested[tested["unsafe"].astype(bool) | asked].copy()


def adopted(
    chapter: Chapter, classes: pd.DataFrame, tested: pd.DataFrame, stratified: pd.DataFrame
) -> pd.Series:
    """Each class's estimate: Darroch's where pooling is unsafe and it fits, or Chapman's."""
    method, estimates = chapter.settings.method, []
    for at, row in zip(classes.index, classes.to_dict("records"), strict=True):
        unsafe, darroch = tested["unsafe"].get(at, False), stratified["darroch"].get(at)
        fitted = (
            darroch is not None
            and darroch.value is not None
            and len(stratified["pooled"][at].marks) > 1
        )
        if method == "darroch" and darroch.value is not None and not fitted:
            chapter.warn(
                f"The {fish_of(row, classes)} have one release stratum after pooling, so "
                "Chapman's estimate is used."
            )
        if (method == "darroch" and darroch.value is None) or (
            fitted and (method == "darroch" or (unsafe and method == "automatic"))
        ):
            estimates.append(darroch)
        elif unsafe or (at in tested.index and _is_doubtful(tested.loc[at])):
            verb = "varied" if unsafe else "may have varied"
            estimates.append(
                row["chapman"].with_caution(
                    f"Capture probability of {fish_of(row, classes)} {verb} among strata, so the "
                    "pooled estimate may be biased."
                )
            )
        else:
            estimates.append(row["chapman"])
    return pd.Series(estimates, classes.index, dtype=object)


def _is_doubtful(tests: pd.Series) -> bool:
    """With few recaptures the tests have little power, so two narrow passes prove little."""
    made = [tests[name].value for name in ("equal_recovery", "equal_marking")]
    return all(p is not None and p < _NARROW_PASS for p in made)


def double_tags(chapter: Chapter, samples: pd.DataFrame, classes: pd.DataFrame) -> pd.DataFrame:
    """The classes whose tag loss is to be estimated, with their site's double-tagged recoveries."""
    settings = chapter.settings
    found = samples[samples["left_out"] == ""].groupby("site")[[*DOUBLE_TAGS, "unnumbered"]].sum()
    found = found[found[DOUBLE_TAGS].sum(axis=1) > 0]
    if settings.secondary_mark and settings.tag_retention:
        message = "With a secondary mark no recapture is missed. Remove this or secondary_mark."
        chapter.refuse_setting("tag_retention", message)
    if settings.tag_retention and len(found):
        chapter.warn("The double tags are not used, because tag_retention is set.")
    if settings.tag_retention or settings.secondary_mark:
        found = found.iloc[:0]
    elif settings.secondary_mark is None and found["unnumbered"].any():
        chapter.refuse_setting(
            "secondary_mark",
            "Some recaptures have no tag number. Set secondary_mark: true if fish that lost their "
            "tags were known by another mark, or false if these tags were only unread.",
        )
    for site in found.index[found["both_tags"] == 0]:
        chapter.warn(
            f"No fish at {site} was recovered with both tags, so tag loss is not estimated."
        )
    rows = classes[["site", "group", "row_id"]].assign(
        doubled=(classes["double_tagged"] / classes["marks"]).fillna(0)
    )
    return rows.join(found[found["both_tags"] > 0][DOUBLE_TAGS], on="site", how="inner")
