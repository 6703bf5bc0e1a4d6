"""Tag releases and recoveries in one shape, from an agency's tables and from RMIS exports."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import species_name
from reportkit.records.tables.tags.rmis import full_code

RMIS_SPECIES = {
    "1": "chinook", "2": "coho", "3": "steelhead", "4": "sockeye", "5": "chum", "6": "pink",
    "7": "masu", "8": "cutthroat", "9": "atlantic",
}  # fmt: skip
# The fate and name of each PSC fishery code. Treaty ceremonial and subsistence catch is numbered
# among the escapement codes, and dead fish surveys among the test fisheries.
_FISHERIES = (
    (range(10, 20), "harvest", "Troll"),
    (range(20, 30), "harvest", "Net and seine"),
    (range(30, 40), "harvest", "Aboriginal"),
    (range(40, 50), "harvest", "Sport"),
    ((55, 56), "harvest", "Ceremonial and subsistence"),
    ((50,), "escapement", "Hatchery"),
    ((54, 65), "escapement", "Spawning ground"),
    (range(50, 60), "escapement", "Other escapement"),
    (range(60, 70), "harvest", "Test fishery"),
    ((*range(70, 80), 88), "juvenile", "Juvenile sampling"),
)
# PSC sample types. The fish of a type 5 recovery is already in its fishery's expanded sample.
_DOUBLE_COUNTED, _PASS_THROUGH = 5, 7
_LATER = "the run year is after this season"
_GROUP = ["site", "brood_year"]


def fishery_of(code: int) -> tuple[str, str]:
    matches = ((fate, name) for codes, fate, name in _FISHERIES if code in codes)
    return next(matches, ("harvest", "Bycatch and other"))


def read_releases(chapter: Chapter, tag: str, tagging_survival: float) -> pd.DataFrame:
    """A row for each tagged release. A code in tag_groups is not taken from RMIS as well."""
    own = chapter.read("tag_groups", tag=tag, optional=True)
    own = own.assign(tag_code=full_code(own["tag_code"]))
    rmis = chapter.read("rmis_releases", optional=True)
    species = rmis["species_code"].str.replace(r"^0|\.0$", "", regex=True).replace(RMIS_SPECIES)
    rmis = rmis[(rmis["record_code"] == "t") & (species == chapter.settings.species)]
    stock = rmis["stock_location_name"].where(lambda name: name != "", rmis["stock_location_code"])
    sites = chapter.settings.site
    rmis = rmis.assign(
        site=sites[0] if len(sites) == 1 else stock.replace("", "RMIS releases"),
        tag_code=full_code(rmis["tag_code_or_release_id"]),
        tagged=rmis["cwt_1st_mark_count"] + rmis["cwt_2nd_mark_count"].fillna(0),
        retention=1.0,
        tagging_survival=tagging_survival,
    )
    rmis = rmis[~rmis["tag_code"].isin(own["tag_code"]) & (tag == "cwt")]
    columns = [*_GROUP, "tag_code", "tagged", "retention", "tagging_survival", "row_id"]
    return pd.concat([own[columns], rmis[columns]], ignore_index=True).astype({"brood_year": int})


def read_recoveries(chapter: Chapter, tag: str, releases: pd.DataFrame) -> pd.DataFrame:
    """A row for each recovery, with `left_out` saying why where it cannot be used.

    `tags` is the number read and `fish` its expansion. Where one is not given it is taken to equal
    the other, and `unexpanded` or `uncounted` is set.
    """
    own = chapter.read("tag_recoveries", tag=tag, optional=True)
    own["count"] = own["count"].mask(own["count"].isna() & (own["tag_code"] != ""), 1)
    own = own.assign(tag_code=full_code(own["tag_code"]), pass_through=False, left_out="")
    coded = releases[releases["tag_code"] != ""].drop_duplicates("tag_code").set_index("tag_code")
    own["brood_year"] = own["tag_code"].map(coded["brood_year"]).fillna(own["brood_year"])
    known = pd.MultiIndex.from_frame(releases[_GROUP])
    if len(lost := own[~pd.MultiIndex.from_frame(own[_GROUP]).isin(known)]):
        message = "No tag group has this code or brood. Add it to tag_groups, or correct this row."
        chapter.refuse(lost, "tag_code", message)

    own.loc[own["run_year"].fillna(own["brood_year"] + 1) > chapter.season, "left_out"] = _LATER

    rmis = chapter.read("rmis_recoveries", optional=True)
    rmis = rmis if tag == "cwt" else rmis.iloc[:0]
    codes = full_code(rmis["tag_code"])
    passing = rmis["sample_type"] == _PASS_THROUGH
    kinds = {code: fishery_of(code) for code in rmis["fishery"].unique()}
    rmis = rmis.assign(
        site=codes.map(coded["site"]),
        brood_year=codes.map(coded["brood_year"]),
        fate=rmis["fishery"].map({code: kind[0] for code, kind in kinds.items()}),
        fishery=rmis["fishery"].map({code: kind[1] for code, kind in kinds.items()}),
        count=1.0,
        # A fish taken from a pass-through sample is killed, and so counts once. Any expansion of
        # it is for fish that swam on, to be sampled again at their destination.
        estimated=rmis["estimated_number"].mask(
            passing, rmis["estimated_number"].fillna(1).clip(upper=1)
        ),
        pass_through=passing,
        left_out="",
    )
    reasons = {
        "the tag was not read": (rmis["tag_status"] != 1) | (codes == ""),
        "the code is not among this chapter's releases": rmis["brood_year"].isna(),
        "the fish was sampled as a juvenile": rmis["fate"] == "juvenile",
        _LATER: rmis["run_year"] > chapter.season,
        "the fish is already counted in its fishery's sample": rmis["sample_type"]
        == _DOUBLE_COUNTED,
    }
    for reason, applies in reversed(reasons.items()):
        rmis.loc[applies, "left_out"] = reason

    columns = [*_GROUP, "run_year", "fishery", "fate", "count", "estimated", "pass_through"]
    columns += ["left_out", "row_id"]
    rows = pd.concat([own[columns], rmis[columns]], ignore_index=True)
    if not (rows["left_out"] == "").any():
        name = species_name(chapter.settings.species)
        message = f"No recovery is of a {name} tag group. Check the species, the tag and the codes."
        chapter.refuse_setting("species", message)
    return rows.assign(
        tags=rows["count"].fillna(rows["estimated"]),
        fish=rows["estimated"].fillna(rows["count"]),
        unexpanded=rows["estimated"].isna(),
        uncounted=rows["count"].isna(),
    )
