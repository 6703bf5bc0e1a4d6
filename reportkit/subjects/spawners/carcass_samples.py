"""The sex, age, length and tags of the carcasses sampled, from records or printed summaries."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.spawners.carcass_checks import length_gap
from reportkit.subjects.spawners.carcass_studies import number_surveys, one_row_each
from reportkit.subjects.spawners.populations import Population, read_surveys, table_of

ADULTS = ["female", "male"]
TALLIES = ["sampled", "recovered", "not_recovered", "one_tag", "two_tags"]


def _recoverable(carcasses: pd.DataFrame) -> pd.DataFrame:
    """Carcasses tagged before the last survey, and whether each was found again."""
    last = max(surveys[-1] for surveys in carcasses["surveys"])
    again = carcasses["surveys"].map(len) > 1
    early = carcasses["surveys"].map(lambda surveys: surveys[0] < last)
    return carcasses.assign(again=again)[again | (carcasses["released"] & early)]


def tallies(population: Population, carcasses: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """The columns of carcass_tallies, with a row for each known sex. NaN where not recorded."""
    carcasses, printed = population.rows(carcasses), population.rows(printed)
    # Where only the jacks are written down, the other carcasses are adults of either sex.
    if not carcasses["sex"].isin(ADULTS).any():
        return printed[printed["sex"] != "unknown"].set_index("sex")[[*TALLIES, "row_id"]]
    tagged, found = _recoverable(carcasses), {}
    for sex, rows in carcasses[carcasses["sex"] != ""].groupby("sex"):
        again = tagged.loc[tagged["sex"] == sex, "again"]
        tags = [(rows["tags_found"] == n).sum() for n in (1, 2)]
        found[sex] = [rows["count"].sum(), again.sum(), (~again).sum()]
        found[sex] += [*(tags if any(tags) else [np.nan] * 2), list(rows["row_id"].explode())]
    return pd.DataFrame.from_dict(found, orient="index", columns=[*TALLIES, "row_id"])


def ages(population: Population, carcasses: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """The columns of carcass_ages. Jacks are the youngest males."""
    aged = population.rows(carcasses).dropna(subset="age")
    aged = aged if len(aged) else population.rows(printed)
    return aged.assign(sex=aged["sex"].replace({"jack": "male", "": "unknown"}))


def length_gaps(
    population: Population, carcasses: pd.DataFrame, printed: pd.DataFrame
) -> Iterator[tuple[str, int, int, Estimate, pd.DataFrame]]:
    """For each sex and all adults: recovered, not recovered, the test statistic and its rows."""
    carcasses, printed = population.rows(carcasses), population.rows(printed)
    if carcasses["fork_length_mm"].isna().all():
        for sex in (*ADULTS, "all"):
            for row in (rows := printed[printed["sex"] == sex]).itertuples():
                gap = Estimate.entered(row.statistic)
                yield sex.replace("all", "adults"), row.recovered, row.not_recovered, gap, rows
        return
    measured = _recoverable(carcasses).dropna(subset="fork_length_mm")
    groups = {sex: measured[measured["sex"] == sex] for sex in ADULTS}
    for sex, rows in (groups | {"adults": measured[measured["sex"] != "jack"]}).items():
        found, lost = (rows.loc[rows["again"] == it, "fork_length_mm"] for it in (True, False))
        if len(rows):
            yield sex, len(found), len(lost), length_gap(found.tolist(), lost.tolist()), rows


def sampled_carcasses(chapter: Chapter) -> pd.DataFrame:
    """A row for each carcass in the field records, with its sex, length, age and recoveries."""
    days = getattr(chapter.settings, "survey_days", 1)
    return one_row_each(number_surveys(read_surveys(chapter, "carcasses"), days))


def _summaries(chapter: Chapter, table: str, recorded: pd.DataFrame) -> pd.DataFrame:
    """A table that stands in for field records, which come first where there are both."""
    printed = chapter.read(table, optional=True)
    both = printed.merge(recorded[["site", "species"]].drop_duplicates())
    for site in both["site"].unique():
        chapter.warn(f"{table} is not used for {site}, because carcasses has the field records.")
    return printed


def sex_tallies(
    chapter: Chapter, runs: pd.DataFrame, carcasses: pd.DataFrame, *, jacks: bool
) -> pd.DataFrame:
    """Carcasses by sex. `counted` is those of the sexes that the escapement covers."""
    printed = _summaries(chapter, "carcass_tallies", carcasses[carcasses["sex"].isin(ADULTS)])
    rows = []
    for run in runs["population"]:
        tally = tallies(run, carcasses, printed)
        counted = tally["sampled"].drop([] if jacks else ["jack"], errors="ignore")
        whole = {"sexed": tally["sampled"].sum(), "row_id": list(tally["row_id"].explode())}
        rows += [
            {**run.key, **row, **whole, "sex": sex, "own_rows": row["row_id"]}
            | {"counted": counted.sum() if sex in counted else 0}
            for sex, row in tally.to_dict("index").items()
            if whole["sexed"]
        ]
    return table_of(rows, "sex", *TALLIES, "sexed", "counted", "row_id", "own_rows")


def age_tallies(chapter: Chapter, runs: pd.DataFrame, carcasses: pd.DataFrame) -> pd.DataFrame:
    """The carcasses of each sex and age, and all of that sex that were aged."""
    printed = _summaries(chapter, "carcass_ages", carcasses.dropna(subset="age"))
    aged = {run: ages(run, carcasses, printed) for run in runs["population"]}
    classes = sorted({int(age) for rows in aged.values() for age in rows["age"]})
    rows = [
        {**run.key, "sex": sex, "age": age, "row_id": list(rows["row_id"].explode())}
        | {"of_age": rows["count"][rows["age"] == age].sum(), "aged": rows["count"].sum()}
        for run, of_run in aged.items()
        for sex, rows in of_run.groupby("sex")
        for age in classes
    ]
    return table_of(rows, "sex", "age", "of_age", "aged", "row_id")


def recoveries_by_sex(sexes: pd.DataFrame) -> pd.DataFrame:
    """Tagged males and females, each as those recovered and those not."""
    rows = []
    for run, tally in sexes.groupby("population", sort=False):
        pairs = tally.set_index("sex").reindex(["male", "female"])[["recovered", "not_recovered"]]
        if pairs.notna().all(axis=None):
            males, females = pairs.itertuples(index=False, name=None)
            row = {"males": males, "females": females, "row_id": tally["row_id"].iloc[0]}
            rows.append({**run.key, "group": "adults", **pairs.sum(), **row})
    return table_of(rows, "group", "recovered", "not_recovered", "males", "females", "row_id")


def recoveries_by_length(
    chapter: Chapter, runs: pd.DataFrame, carcasses: pd.DataFrame
) -> pd.DataFrame:
    """Measured carcasses recovered and not, with the Kolmogorov-Smirnov D between their lengths."""
    printed = _summaries(chapter, "carcass_length_tests", carcasses.dropna(subset="fork_length_mm"))
    columns = ("group", "recovered", "not_recovered", "statistic", "row_id")
    rows = [
        run.key | dict(zip(columns, (*test, list(rows["row_id"].explode())), strict=True))
        for run in runs["population"]
        for *test, rows in length_gaps(run, carcasses, printed)
    ]
    return table_of(rows, *columns)


def double_tags(sexes: pd.DataFrame) -> pd.DataFrame:
    """Double-tagged carcasses recovered with one tag and with both: by sex, and all adults."""
    rows = []
    for run, tags in sexes.dropna(subset=["one_tag", "two_tags"]).groupby("population", sort=False):
        groups = dict(list(tags.groupby("sex", sort=False)))
        if len(adults := tags[tags["sex"] != "jack"]) > 1:
            groups["adults"] = adults
        rows += [
            {**run.key, "group": group, **part[["one_tag", "two_tags"]].sum()}
            | {"row_id": list(part["own_rows"].explode())}
            for group, part in groups.items()
        ]
    return table_of(rows, "group", "one_tag", "two_tags", "row_id")


def record_tests(chapter: Chapter, tests: pd.DataFrame, by: str) -> None:
    """Record the statistic and p-value of each test of recovery by "sex" or "size"."""
    about: dict[str, Any] = {"unit": "", "format": ".3f"}
    label = f"Test of recovery by {by}, {{group}}"
    chapter.record_columns(
        tests, "statistic", quantity=f"{by}_bias_statistic", label=label, **about
    )
    chapter.record_columns(tests, "p_value", quantity=f"{by}_bias_p_value", **about)
