"""Carcass surveys: one row per carcass handled, or the summaries that a report prints."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import FILE, SITE, SPECIES, Column, TableSpec, problems_at

SEXES = ("female", "male", "jack", "unknown")
_SEX_HELP = "female, male, jack or unknown."
SEX = Column("sex", "word", _SEX_HELP, choices=SEXES)
OPTIONAL_SEX = Column("sex", "word", _SEX_HELP, required=False, choices=SEXES)


def counted_or_named(rows: pd.DataFrame, name: str) -> Iterator[Problem]:
    """A row with a tag or id is one thing; a tally needs its count."""
    named = rows[name] != ""
    yield from problems_at(
        rows[named & rows["count"].notna() & (rows["count"] != 1)],
        "count",
        f"A row with a {name} stands for one, not {{count:g}}. Clear the count or the {name}.",
    )
    tallied = (~named & rows["count"].notna()).groupby(rows[FILE]).transform("any")
    yield from problems_at(
        rows[~named & rows["count"].isna() & tallied],
        "count",
        "The cell is blank, which is not read as zero. Enter the count.",
    )


def all_or_none(rows: pd.DataFrame, column: str) -> Iterator[Problem]:
    """A column that a site uses for a species must be filled on all of its rows."""
    filled = rows[column].notna() & (rows[column] != "")
    used = filled.groupby([rows["site"], rows["species"]]).transform("any")
    yield from problems_at(
        rows[used & ~filled], column, f"Other rows for {{site}} give the {column}. Fill it in here."
    )


def _one_of(rows: pd.DataFrame, first: str, second: str) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows[first].isna() & rows[second].isna()], first, f"Give the {first} or the {second}."
    )


def _statistics(rows: pd.DataFrame) -> Iterator[Problem]:
    found = [
        *_one_of(rows, "time_weeks", "date"),
        *(p for name in ("occasion", "time_weeks", "date") for p in all_or_none(rows, name)),
    ]
    for part, whole in (
        ("marked_captured", "captured"),
        ("released", "captured"),
        ("later_recaptured", "released"),
    ):
        found += problems_at(
            rows[rows[part] > rows[whole]],
            part,
            f"{part} ({{{part}}}) is more than {whole} ({{{whole}}}). Correct one of them.",
        )
    yield from found
    if not found:
        for _, study in rows.groupby(["site", "species", "sex"]):
            yield from _sequence(study)


def _sequence(study: pd.DataFrame) -> Iterator[Problem]:
    time = "date" if study["date"].notna().all() else "time_weeks"
    study = study.sort_values(["occasion", time])
    disordered = problems_at(
        study[study["occasion"].notna() & study["occasion"].duplicated()],
        "occasion",
        "Occasion {occasion:g} is entered twice. Give each survey one row.",
    ) or problems_at(
        study[study[time] <= study[time].shift()],
        time,
        "This occasion is no later than the one before it. Correct the time or the occasion.",
    )
    yield from disordered
    if disordered or (study["date"].max() - study["date"].min()) > pd.Timedelta(days=366):
        return
    missed = study["missed_and_later_recaptured"]
    study = study.assign(
        due=(missed + study["later_recaptured"]).shift(fill_value=0),
        shown=missed + study["marked_captured"],
    )
    yield from problems_at(
        study[study["due"] != study["shown"]].drop(study.index[0], errors="ignore"),
        "missed_and_later_recaptured",
        "marked_captured and missed_and_later_recaptured add to {shown}, but the rows before "
        "leave {due} tagged carcasses to be recaptured (the last row's later_recaptured plus its "
        "missed_and_later_recaptured). Check both rows.",
        warning=True,
    )
    first = study.head(1)
    for column in ("marked_captured", "missed_and_later_recaptured"):
        yield from problems_at(
            first[first[column] > 0],
            column,
            "This is the first row for {species} at {site}, and nothing is tagged before the first "
            "occasion. Enter 0, add the earlier surveys, or correct a misspelled name.",
        )
    last = study.tail(1)
    for column in ("later_recaptured", "missed_and_later_recaptured"):
        yield from problems_at(
            last[last[column] > 0],
            column,
            "This is the last row for {species} at {site}, and nothing is recaptured after the "
            "last occasion. Enter 0, add the later surveys, or correct a misspelled name.",
        )


def _handlings(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from counted_or_named(rows, "tag")
    yield from _one_of(rows, "date", "occasion")
    yield from all_or_none(rows, "date")
    yield from all_or_none(rows, "occasion")
    yield from problems_at(
        rows[(rows["tag"] == "") & (rows["fate"] == "released") & (rows["count"] != 0)],
        "tag",
        "A carcass released with no tag would be counted again. Enter its tag, or change its "
        "fate to removed.",
    )
    tagged = rows[rows["tag"] != ""].sort_values(["occasion", "date", "fate"])
    carcass = [tagged["site"], tagged["species"], tagged["tag"]]
    removed = tagged["fate"] == "removed"
    yield from problems_at(
        tagged[removed.groupby(carcass).cumsum() > removed],
        "tag",
        "Tag {tag} is found again after it was removed. It is taken as one carcass that was "
        "left in the stream. If the number was used twice, give one carcass another.",
        warning=True,
    )
    unreleased = tagged[removed.groupby(carcass).transform("all")]
    yield from problems_at(
        unreleased.head(1).assign(rows=len(unreleased)),
        "tag",
        "Tag {tag} was removed but never released ({rows} such rows in all). It counts as a "
        "carcass seen for the first time. If it was a recapture, correct the number.",
        warning=True,
    )
    sexed = tagged[~tagged["sex"].isin(["", "unknown"])]
    first_sex = sexed.groupby(["site", "species", "tag"])["sex"].transform("first")
    yield from problems_at(
        sexed[sexed["sex"] != first_sex],
        "sex",
        "Tag {tag} had another sex when it was first handled. The first is used.",
        warning=True,
    )


def _tallies(rows: pd.DataFrame) -> Iterator[Problem]:
    for pair in (("recovered", "not_recovered"), ("one_tag", "two_tags")):
        for blank, given in (pair, pair[::-1]):
            yield from problems_at(
                rows[rows[blank].isna() & rows[given].notna()],
                blank,
                f"The cell is blank, which is not read as zero. Enter it, or clear {given}.",
            )


def _optional_count(name: str, help: str) -> Column:
    return Column(name, "count", help, required=False)


TABLES = (
    TableSpec(
        "jolly_seber",
        "A carcass tagging study summed by survey: one row for each occasion.",
        (
            SITE,
            SPECIES,
            Column("occasion", "integer", "The survey's number.", required=False),
            Column(
                "time_weeks",
                "number",
                "When it was, in weeks from any fixed day. Give this or the date.",
                required=False,
            ),
            Column("captured", "count", "Carcasses handled (n)."),
            Column("marked_captured", "count", "Those that already had a tag (m)."),
            Column("released", "count", "Those left in the stream with a tag (R)."),
            Column("later_recaptured", "count", "Those released that were found again (r)."),
            Column(
                "missed_and_later_recaptured",
                "count",
                "Carcasses tagged before this survey, missed on it and found later (z).",
            ),
            Column(
                "date",
                "date",
                "The survey's date. It is used in place of time_weeks.",
                required=False,
            ),
            OPTIONAL_SEX,
        ),
        checks=(_statistics,),
        summary=True,
    ),
    TableSpec(
        "carcasses",
        "Field records: a row each time a carcass is handled, or a tally of untagged carcasses.",
        (
            SITE,
            SPECIES,
            Column("date", "date", "The day. Give this, the occasion or both.", required=False),
            Column(
                "occasion",
                "integer",
                "The survey's number, which joins the days of one survey. Without dates, "
                "consecutive numbers are taken as a week apart.",
                required=False,
            ),
            Column("tag", "text", "The tag put on or found; blank if none.", required=False),
            Column(
                "fate",
                "word",
                "released: left in the stream with a tag. removed: chopped or taken out.",
                choices=("released", "removed"),
            ),
            _optional_count(
                "count", "Untagged carcasses in this row. Leave out for one row per carcass."
            ),
            OPTIONAL_SEX,
            Column(
                "fork_length_mm",
                "number",
                "Fork length.",
                required=False,
                minimum=100,
                maximum=2000,
            ),
            Column("age", "count", "Total age in years.", required=False, maximum=12),
            Column(
                "tags_found",
                "count",
                "On recapture of a double-tagged carcass, the tags still on it: 1 or 2.",
                required=False,
                minimum=1,
                maximum=2,
            ),
        ),
        checks=(_handlings,),
    ),
    TableSpec(
        "carcass_tallies",
        "Carcasses summed by sex, where there is no carcasses table.",
        (
            SITE,
            SPECIES,
            SEX,
            Column("sampled", "count", "Carcasses examined."),
            _optional_count("recovered", "Tagged carcasses that were found again."),
            _optional_count("not_recovered", "Tagged carcasses that were not."),
            _optional_count("one_tag", "Double-tagged carcasses found with one tag."),
            _optional_count("two_tags", "Double-tagged carcasses found with both."),
        ),
        key=("site", "species", "sex"),
        checks=(_tallies,),
        summary=True,
    ),
    TableSpec(
        "carcass_ages",
        "Aged carcasses summed by sex and age, where there is no carcasses table.",
        (
            SITE,
            SPECIES,
            SEX,
            Column("age", "count", "Total age in years.", maximum=12),
            Column("count", "count", "Carcasses of that age."),
        ),
        key=("site", "species", "sex", "age"),
        summary=True,
    ),
    TableSpec(
        "carcass_length_tests",
        "Tests of recovery by length that were made elsewhere, where the lengths are not at hand.",
        (
            SITE,
            SPECIES,
            Column("sex", "word", "female, male, or all.", choices=("female", "male", "all")),
            Column("recovered", "count", "Measured, tagged carcasses found again.", minimum=1),
            Column("not_recovered", "count", "Those not found again.", minimum=1),
            Column("statistic", "proportion", "The Kolmogorov-Smirnov statistic D."),
        ),
        key=("site", "species", "sex"),
        summary=True,
    ),
)
