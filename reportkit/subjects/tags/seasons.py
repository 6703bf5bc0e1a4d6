"""A season's smolt marks and catch, and smolts worked back from each brood's tags."""

from collections.abc import Iterable

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import species_name
from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.tags.limits import number_of
from reportkit.subjects.tags.cautions import with_few_recaptures


def season_marks(chapter: Chapter) -> pd.DataFrame:
    """Each site's catch and marks in the year of outmigration; blank if there are none."""
    year = chapter.season - chapter.settings.years_before
    rows = chapter.read("season_marks", year=year)
    if rows.empty:
        chapter.warn(f"season_marks has no row for {year}.")
        sites = chapter.read("season_marks", optional=True)["site"].unique()
        rows = pd.DataFrame({"site": sites, "year": year}).reindex(columns=rows.columns)
        return rows.assign(species=chapter.settings.species, tributary="")
    return rows.copy()


def record_wild_catch(chapter: Chapter, seasons: pd.DataFrame) -> None:
    """Record the wild catch, and reconcile it with the whole catch."""
    wild = seasons["wild_catch"].map(number_of)
    if len(short := seasons[wild < seasons["recaptures"]]):
        message = "Without hatchery and tributary smolts, the catch is less than the recaptures."
        chapter.refuse(short, "catch", message + " Correct the counts.")
    seasons["wild_catch"] = _if_entered(
        seasons["wild_catch"], seasons["catch"], seasons["site"], seasons["year"]
    )
    chapter.record_columns(seasons, "wild_catch", quantity="catch", group="wild")
    sites = seasons.set_index("site")
    left_out = {
        "hatchery smolts": sites["hatchery_catch"],
        "smolts of the counted tributary": sites["tributary_catch"],
    }
    chapter.reconcile(
        "smolt catch", seasons, used=sites["wild_catch"], left_out=left_out, column="catch"
    )


@by_row
def _if_entered(wild: Estimate, catch: float, site: str, year: int) -> Estimate:
    reason = f"no catch and marks were reported for {site} in {year}"
    return Estimate.not_estimable(reason) if pd.isna(catch) else wild


def record_pooled_smolts(chapter: Chapter, seasons: pd.DataFrame) -> None:
    """Record each site's smolts, with a caution if few marks were recaptured."""
    label = f"Wild {species_name(chapter.settings.species)} smolts"
    where = "at " + seasons["site"]
    seasons["abundance"] = with_few_recaptures(
        seasons["abundance"], seasons["recaptures"].fillna(0), where
    )
    chapter.record_columns(seasons, "abundance", label=label, headline=True)


def record_smolts_by_brood(chapter: Chapter, broods: pd.DataFrame) -> None:
    """Record each brood's smolts. The principal result is a site's latest that was not rejected."""
    where = "from the " + broods["brood_year"].astype(str) + " brood"
    smolts = with_few_recaptures(broods["smolts"], broods["tags"], where, "tag")
    broods["smolts"] = by_row(Estimate.with_caution)(smolts, broods["rejected"])
    known = broods[(broods["rejected"] == "") & (broods["smolts"].map(number_of) > 0)]
    # Tags that were all seen give a truer interval than tags expanded from a sample.
    ordered = known.sort_values(["brood_year", "expanded"], ascending=[False, True], kind="stable")
    broods["latest"] = broods.index.isin(ordered.drop_duplicates("site").index)
    # A letter tells several estimates of one brood apart, and the summary has only one.
    broods["called"] = broods["brood"].mask(broods["latest"], broods["brood_year"].astype(str))
    chapter.record_columns(
        broods,
        "smolts",
        quantity="abundance",
        group="{basis} {brood}",
        label="Smolts of brood {called}, from tags in the {basis}",
        headline=broods["latest"],
    )
    for basis, rows in broods.groupby("basis", sort=False):
        # Of a brood's several estimates, the series takes the first.
        rows = rows.drop_duplicates(["site", "brood_year"])
        add_broods_to_series(chapter, rows["smolts"], rows["brood_year"], str(basis))
    for row in broods[broods["latest"]].itertuples():
        # Or else the principal result would be listed under the report's season.
        add_broods_to_series(chapter, [row.smolts], [row.brood_year], row.smolts.group)


def add_broods_to_series(
    chapter: Chapter, results: Iterable[Result], broods: Iterable[int], group: str = "total"
) -> None:
    """Put results in series.csv under their brood years, since one run calculates every brood."""
    kept = ("site", "species", "quantity", "value", "se", "low", "high", "reason")
    chapter.add_to_series(
        [
            {name: getattr(result, name) for name in kept}
            | {
                "group": group,
                "year": int(year),
                "source": "calculated",
                "flags": list(map(str, result.flags)),
            }
            for result, year in zip(results, broods, strict=True)
        ]
    )
