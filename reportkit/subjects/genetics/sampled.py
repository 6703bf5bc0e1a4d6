"""The genotyped fish, joined to the field's sample sheet and placed in the trapping season."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import plural
from reportkit.records.names import name_key
from reportkit.subjects.genetics.baseline import some_of
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.samples import period_of_sample

COLUMNS = ["site", "date", "period", "indiv", "excluded", "calls", "count", "row_id"]
UNDATED, OUTSIDE = "no sampling date", "sampled outside the trapping season"


def read_genotypes(chapter: Chapter, records: TrapRecords) -> pd.DataFrame:
    """A row for each genotyped fish, with its `period` and any reason why it is `excluded`.

    It is empty where the lab supplied only assignments.
    """
    lab = chapter.read("genotypes", species=records.species, optional=True)
    fish = _with_sheet(chapter, lab, records.species) if len(lab) else lab
    sites = {name_key(name): name for name in records.sites}
    if len(sites) > 1 and len(unplaced := fish[(fish["site"] == "") & fish["date"].notna()]):
        message = "The site is blank, and this chapter has several. Fill it in."
        chapter.refuse(unplaced.head(3), "site", message)
    sites[""] = next(iter(sites.values()))
    site = fish["site"].map(name_key).map(sites)
    if len(elsewhere := fish["site"][site.isna()].unique()) and not chapter.settings.site:
        chapter.warn(f"The genotypes of {some_of(list(elsewhere))} are not used: it has no catch.")
    fish = fish.assign(site=site, period="", count=1)[site.notna()].reset_index(drop=True)
    dated = fish["date"].notna()
    if len(fish) and not dated.any():
        message = (
            "No fish has a date. Add that column, or a tissue_samples table that gives each fish "
            "number's site, species and date."
        )
        chapter.refuse(fish.head(1), "date", message)
    for name, own in fish[dated].groupby("site"):
        fish.loc[own.index, "period"] = period_of_sample(records.sites[name], own["date"])
    fish["excluded"] = pd.Series(OUTSIDE, fish.index).where(dated, UNDATED)
    fish.loc[fish["period"] != "", "excluded"] = ""
    for reason, own in fish[fish["excluded"] != ""].groupby("excluded"):
        chapter.warn(f"Genotyped fish are not used ({reason}): {some_of(list(own['indiv']))}.")
    return fish.rename(columns={"genotype": "calls"})[COLUMNS]


def _numbers(rows: pd.DataFrame) -> pd.Series:
    """A spreadsheet drops the zeros of 0012, or makes it 12.0."""
    return rows["indiv"].map(name_key).str.replace(r"^0+(?=\d+$)", "", regex=True)


def _with_sheet(chapter: Chapter, lab: pd.DataFrame, species: str) -> pd.DataFrame:
    """Fish that the sheet gives to another season or species are dropped."""
    sheet = chapter.read("tissue_samples", site=None, species=None, all_seasons=True)
    if not len(sheet):
        return lab
    lab, sheet = (rows.assign(number=_numbers(rows)) for rows in (lab, sheet))
    both = lab.merge(sheet, on="number", suffixes=("", "_sheet"))
    agrees = both["date"].isna() | (both["date"] == both["date_sheet"])
    agrees &= (both["site"] == "") | (both["site"] == both["site_sheet"])
    agrees &= (both["species"] == "") | (both["species"] == both["species_sheet"])
    matches = agrees.groupby(both["row_id"]).transform("sum")
    for wrong, message in (
        (
            matches == 0,
            "tissue_samples gives this fish another site, species or date. Correct one.",
        ),
        (matches > 1, "Several rows of tissue_samples have this number. Give this fish's date."),
    ):
        if wrong.any():
            chapter.refuse(both[wrong].drop_duplicates("row_id").head(8), "indiv", message)
    both, unmatched = both[agrees], lab[~lab["number"].isin(sheet["number"])]
    ours = sheet[(sheet["season"] == chapter.year) & (sheet["species"] == species)]
    lacking = ours["indiv"][~ours["number"].isin(lab["number"])]
    strangers = unmatched[unmatched["date"].isna()]
    if len(strangers) > len(lab) / 2 and len(lacking) > len(ours) / 2:
        chapter.refuse(
            strangers.head(1),
            "indiv",
            f"Most fish numbers do not match: the lab has '{strangers['indiv'].iloc[0]}' and "
            f"tissue_samples has '{lacking.iloc[0]}'. Write them alike.",
        )
    if len(lacking):
        chapter.warn(
            f"{len(lacking):,} fish in tissue_samples {plural(len(lacking), 'has', 'have')} no "
            f"genotype: {some_of(list(lacking))}."
        )
    both = both[both["row_id_sheet"].isin(ours["row_id"])]
    both = both.assign(site=both["site_sheet"], date=both["date_sheet"])
    both["row_id"] = list(both[["row_id", "row_id_sheet"]].to_numpy())
    # A lab's controls are on no sheet, and belong to no season but one that has fish.
    unmatched = unmatched if len(both) else unmatched[unmatched["date"].notna()]
    return pd.concat([both[lab.columns], unmatched], ignore_index=True)
