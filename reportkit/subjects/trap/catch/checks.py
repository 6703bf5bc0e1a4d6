"""Codes in the catch, and classes in the settings, that cannot be understood."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem, nearest
from reportkit.records.names import is_slip, name_key
from reportkit.records.schema import problems_at
from reportkit.records.store import Records
from reportkit.records.tables.trap.length_at_date import ASSIGNED
from reportkit.subjects.trap.catch.codes import CODES, age_code, coded, is_among
from reportkit.subjects.trap.catch.fish_class import has_default_age, wanted_classes
from reportkit.subjects.trap.catch.settings import ClassSettings

_CHOICES = {
    "origin": ("natural", "hatchery"),
    "mark": ("clip", "tag", "clip+tag", "other", "none"),
    "age": tuple("0123456789"),
}
_USUAL = {
    "life_stage": ("fry", "parr", "presmolt", "smolt", "subyearling", "yearling"),
    "run": ("spring", "summer", "fall", "late fall", "winter"),
}


def unknown_codes(catch: pd.DataFrame, *names: str) -> Iterator[Problem]:
    """One problem for each code that is not understood, at its first row."""
    for name in names:
        first = catch[catch["count"] > 0].drop_duplicates(name)
        choices = "0, 1, 2, subyearling, yearling" if name == "age" else ", ".join(_CHOICES[name])
        yield from problems_at(
            first[~coded(first, name).isin(("", *_CHOICES[name]))],
            name,
            f"'{{{name}}}' is not a known {name}. Choose from: {choices}; leave it blank if the "
            "fish was not examined. Or map your own codes in report.yaml (tables: catch: values).",
        )


def check_classes(
    settings: ClassSettings, catch: pd.DataFrame, records: Records
) -> Iterator[Problem]:
    """`catch` is the chapter's own rows of that table."""
    wanted = wanted_classes(settings)
    if catch.empty:
        return
    if "origin" in wanted:
        yield from unknown_codes(catch, "origin", "mark")
    if "age" in wanted:
        yield from unknown_codes(catch, "age")
        for age in set(wanted["age"]) - set(_CHOICES["age"]):
            message = f"'{age}' is not an age. Choose from: 0, 1, 2, subyearling, yearling, all."
            yield Problem(message, column="age")
    written = {name: {CODES[name](each) for each in catch[name].unique()} for name in CODES}
    if records.has("length_at_date") and settings.assign_by_length != "none":
        criteria = records.table("length_at_date")
        criteria = criteria[criteria["species"].isin(catch["species"].unique())]
        for name in ASSIGNED:
            written[name] |= set(coded(criteria, name))
    written["age"] |= {age for age in map(age_code, written["life_stage"]) if age.isdigit()}
    for name, codes in wanted.items():
        stated = CODES[name](settings.blank_means.get(name, ""))  # type: ignore[call-overload]
        known = sorted((written[name] | {stated}) - {""})
        if name == "origin" or (name == "age" and has_default_age(settings)):
            continue
        if not known and not (name == "age" and written["brood_year"] - {""}):
            message = (
                f"The catch has no {name} recorded. Add that column, add a length_at_date table, "
                f"or remove this setting. If all are alike, write blank_means: {{{name}: "
                f"{codes[0]}}}."
            )
            yield Problem(message, column=name)
        elif name != "age":
            yield from _unmatched(name, codes, known, "" in written[name])
    if (blank := settings.blank_means.get("origin")) and CODES["origin"](blank) not in (
        "",
        *_CHOICES["origin"],
    ):
        message = f"'{blank}' is not an origin. Choose from: natural, hatchery, not examined."
        yield Problem(message, column="blank_means")


def _unmatched(
    name: str, codes: tuple[str, ...], known: list[str], any_blank: bool
) -> Iterator[Problem]:
    for code in codes:
        # Where only one class is ever written, the usual one may be the blanks.
        unwritten = any_blank and len(known) == 1 and code in _USUAL.get(name, ())
        if not (unwritten or any(is_among(name, each, (code,)) for each in known)):
            message = f"The catch has no '{code}'.{nearest(code, known)} Correct {name}."
            # A rare run may be absent for a season, but among a crew's own codes it may be hidden.
            absent = {code, *known} <= set(_USUAL.get(name, ()))
            yield Problem(message, column=name, warning=absent)
        for other in known if name != "brood_year" else ():
            if is_slip(name_key(other), name_key(code)) and other not in codes:
                message = (
                    f"The catch has both '{code}' and '{other}', which is not counted. If they "
                    f"are one, correct it or list both under {name}."
                )
                yield Problem(message, column=name, warning=True)
