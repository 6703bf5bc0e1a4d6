"""What the records show of each fish's origin, run, brood, age and stage."""

import pandas as pd

from reportkit.records.names import PACIFIC_SALMON
from reportkit.records.tables.trap.field_records import CLASSES
from reportkit.subjects.trap.catch.codes import CODES, FRY, age_code, among, coded

# Where at least this share of the measured fish have a class, the crew classed all it examined.
_MOST = 0.5


def recorded_classes(fish: pd.DataFrame, species: str) -> pd.DataFrame:
    """One site's classes in standard words, each completed from the columns that imply it."""
    classes = pd.DataFrame({name: coded(fish, name) for name in CLASSES})
    classes["origin"] = origins(fish)
    classes["age"] = _ages(classes, fish, species)
    return classes


def origins(fish: pd.DataFrame) -> pd.Series:
    """A clip outweighs the origin written, since databases fill that in as natural."""
    origin, mark = coded(fish, "origin"), coded(fish, "mark")
    clipped = mark.isin(("clip", "clip+tag"))
    if (clipped & (origin == "natural")).any() and (mark == "none").any():
        origin = origin.mask((origin == "natural") & (mark == ""), "")
    origin = origin.mask((origin == "") & mark.isin(("tag", "other")) | clipped, "hatchery")
    return origin.mask((origin == "") & (mark == "none"), "natural")


def age_of_brood(brood_year: pd.Series, day: pd.Series, species: str) -> pd.Series:
    """Salmon emerge in the year after spawning, and trout in the same year."""
    years = (day.dt.year - brood_year - int(species in PACIFIC_SALMON)).clip(lower=0)
    return coded(years.astype(float).to_frame("age"), "age")


def _ages(classes: pd.DataFrame, fish: pd.DataFrame, species: str) -> pd.Series:
    age = classes["age"]
    age = age.mask(age == "", age_of_brood(fish["brood_year"], fish["day"], species))
    stages = {stage: age_code(stage) for stage in classes["life_stage"].unique() if stage}
    if (age != "").any() or not any(map(str.isdigit, stages.values())):
        return age
    # Programs that call a Chinook a yearling keep the other stages for subyearlings.
    younger = species == "chinook" and "1" in stages.values()
    ages = {
        stage: code if code.isdigit() else "0"
        for stage, code in stages.items()
        if code.isdigit() or younger or FRY.search(stage)
    }
    if len(ages) < len(stages):
        return age
    return classes["life_stage"].map(ages | {"": ""}).astype(object)


def meaning_of_blank(
    name: str, codes: pd.Series, fish: pd.DataFrame, wanted: tuple[str, ...], by_default: bool
) -> str | None:
    """The class of one site's blanks; "" if they were not examined, None if nothing shows which.

    `by_default` says that the notebook chose the class, and not the user.
    """
    written = set(codes[fish["count"] > 0].unique()) - {""}
    if name == "origin":
        return "" if {"natural", "hatchery"} <= written else "natural"
    if not written:
        return wanted[0] if by_default else None
    measured = fish["count"].where(fish["fork_length_mm"] > 0, 0)
    classed = measured[codes != ""].sum()
    if classed > _MOST * measured.sum():
        return ""
    if by_default and (len(written) == 1 or measured.any()):
        return wanted[0]
    if len(written) > 1:
        return ""
    if not among(pd.Series([*written]), name, wanted).any():
        return wanted[0]
    # The one class written is the one wanted: either the exception, or all that was examined.
    return "other" if CODES["age"](*written) == "1" and measured.any() else None
