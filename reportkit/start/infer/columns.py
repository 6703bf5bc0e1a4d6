"""The columns that describe a row: its place, date and class of fish."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from reportkit.records.dates import DateRules, parse_datetime
from reportkit.records.mapping import DATES, NUMERIC
from reportkit.records.names import header_key
from reportkit.records.schema import Column, table_specs
from reportkit.start.infer.codes import classes_within, translated
from reportkit.start.infer.draft import Interview, Noted, plain
from reportkit.start.infer.entry import Source
from reportkit.start.infer.kinds import ADULT_LENGTH, FISH_TABLES
from reportkit.start.infer.sheets import Field, Found
from reportkit.start.infer.vocabulary import VOCABULARY, classes_in, meaning_of, written_words

_MEASURES = ("count", "marks", "recaptures", "mortalities", "live", "dead", "redds")


def map_columns(source: Source, interview: Interview) -> None:
    found, roles = source.found, VOCABULARY["tables"].get(source.table, {})
    for column in table_specs()[source.table].columns:
        role = roles.get(column.name, column.name)
        if column.kind in DATES:
            _map_date(source, column, role, interview)
            continue
        own = None if role in _MEASURES else found.get(role)
        if not own and role not in (*_MEASURES, *VOCABULARY["headings"], "season", "note"):
            own = _namesake(found, column)
        if not own or (column.kind in NUMERIC and not own.is_numeric and not column.synonyms):
            continue
        if role == "disposition" and source.table == "weir_catch":
            continue
        source["columns"][column.name] = own.heading
        if values := translated(own, role, column, interview):
            source["values"][column.name] = values
        if role == "length":
            _set_length_unit(source, own, column)
    if species := found.get("species"):
        for kind, values in classes_within(species).items():
            if (within := source.column_for(kind)) and not source.gives(within.name):
                renamed = VOCABULARY["renamed"].get(within.name, {})
                source["columns"][within.name] = species.heading
                source["values"][within.name] = {c: renamed.get(v, v) for c, v in values.items()}
    if source.table == "catch":
        _map_marking(source, interview)
    if source.table == "trap_checks":
        _map_outages(source, interview)
    elif (flag := found.get("estimated")) and not source.column_for("estimated"):
        filled = [t for t in flag.values if _is_yes(t, "estimated")]
        if filled and source.table in FISH_TABLES:
            reason = Noted(
                "Estimated by the program, not counted.",
                f"Rows that {flag.heading} marks as estimates are left out.",
            )
            source.leave_out({flag.heading: filled}, reason)
    if source.table == "strata" and not found.has("start") and (week := found.get("week")):
        numbering = interview.ask(
            f"How are the weeks of {found.place} numbered?",
            "julian" if week.words & {"jweek", "julian"} else "statistical",
            ("julian", "statistical", "iso"),
        )
        source.settings["weeks"] = {"column": week.heading, "numbering": numbering}


def _is_yes(code: str, role: str) -> bool:
    return meaning_of(role, code) == "yes" or code.lower() in (
        "yes",
        "y",
        "true",
        "t",
        "1",
        "x",
        "*",
    )


def _namesake(found: Found, column: Column) -> Field | None:
    keys = set(map(header_key, (column.name, *column.aliases)))
    for each in found.fields:
        named = header_key(each.heading) in keys and each.values and not each.role
        if named and (
            not column.choices or each.share(lambda t: t.lower() in column.choices) > 0.5
        ):
            return each
    return None


def _map_date(source: Source, column: Column, role: str, interview: Interview) -> None:
    found = source.found
    parts = found.date(role) if role in ("date", "start") else []
    if role == "start" and not found.has("start") and parts:
        # Set one day and checked the next, with one date: only the checks are certain.
        start, end = (_hours_of_day(found, side) for side in ("start", "date"))
        parts = parts if np.mean(start + 1 < end) > 0.9 else []
    if column.kind == "date" and (clock := found.get(f"{role}_clock")):
        parts = [each for each in parts if each != clock.heading]
    if not parts or "" in parts:
        return
    setting: Any = parts if len(parts) > 1 else parts[0]
    dates = found.all(role)
    if rivals := [each.heading for each in dates[1:] if each.rank == dates[0].rank]:
        doubt = f"{found.place} is dated by {dates[0].heading}, not by {' or '.join(rivals)}."
        setting = interview.confirm(doubt, setting)
    source["columns"][column.name] = setting


def _set_length_unit(source: Source, own: Field, column: Column) -> None:
    measured = own.numbers[own.numbers > 0]
    typical = np.median(measured) if len(measured) else 0
    adults = source.table == "weir_adults"
    in_cm = "cm" in own.words or (
        "mm" not in own.words and typical < (ADULT_LENGTH / 2 if adults else 20)
    )
    if in_cm != column.name.endswith("_cm"):
        note = f"{own.heading} is taken to be in {'cm' if in_cm else 'mm'}."
        source["scale"][column.name] = Noted(10 if in_cm else 0.1, note)
    if unmeasured := [text for text in own.values if text.startswith("-") or text == "0"]:
        source["values"][column.name] = dict.fromkeys(unmeasured, "")


def _map_marking(source: Source, interview: Interview) -> None:
    """A row for each fish may say whether it was marked for a trial."""
    if died := source.found.get("died"):
        source["columns"]["mortalities"] = died.heading
    status, flag = source.found.get("recaptured"), source.found.get("marked")
    marked = (
        [code for code in status.values if code.lower() in ("m", "mark", "marked")]
        if status
        else []
    )
    if status and marked:
        source["columns"]["marks"] = status.heading
        note = f"Fish with {status.heading} {marked[0]} are taken as released above the trap."
        source["values"]["marks"] = Noted(dict.fromkeys(marked, "yes") | {"*": "no"}, note)
    elif flag:
        doubt = (
            f"{flag.heading} is taken to mean marked and released above the trap. If it means "
            "recaptured, or a hatchery's clip, change 'marks' to 'recaptured' or 'mark'."
        )
        source["columns"]["marks"] = interview.confirm(doubt, flag.heading)


def _map_outages(source: Source, interview: Interview) -> None:
    found = source.found
    hours = found.get("hours")
    if not (hours or source.gives("start")) and source.gives("end") and _is_part_of_a_day(found):
        doubt = (
            f"{found.all('start_clock')[0].heading} in {found.place} is not read, as it has no "
            "date: each period is taken to run from the previous check. Give it a column of dates."
        )
        source["columns"]["end"] = interview.confirm(doubt, plain(source["columns"]["end"]))
    if hours and not source.gives("fished") and (hours.numbers == 0).any():
        source["columns"]["fished"] = hours.heading
        source["values"]["fished"] = {"0": "no", "*": "yes"}
    if hours and not source.gives("start"):
        short = (hours.numbers > 0) & (hours.numbers < 0.75 * np.nanmedian(hours.numbers))
        if (short.any() or np.nanmedian(hours.numbers) < 18) and "end" in source["columns"]:
            doubt = (
                f"{hours.heading} in {found.place} is not read: each period is taken to run from "
                "the previous check. For part days, give the log a column of start times."
            )
            source["columns"]["end"] = interview.confirm(doubt, plain(source["columns"]["end"]))
    state = found.get("fished")
    if state and source.gives("start"):
        # Rows of outages often lack the times that a fishing period needs.
        starts = found.get("start")
        out = [
            t
            for t in state.values
            if t.lower() in ("0", "no", "n", "false") or meaning_of("fished", t) == "no"
        ]
        if starts and starts.blanks and out:
            source.leave_out({state.heading: out}, "The trap was not fishing.")


def _hours_of_day(found: Found, side: str) -> np.ndarray:
    def hour(text: str) -> float:
        with suppress(ValueError):
            moment = parse_datetime("2000-01-01", DateRules(2000), text)
            return moment.hour + moment.minute / 60
        return np.nan

    return np.array([hour(text) for text in found.all(f"{side}_clock")[0].cells])


def _is_part_of_a_day(found: Found) -> bool:
    if not (found.has("start_clock") and found.has("date_clock")):
        return False
    return bool(
        np.mean(abs(_hours_of_day(found, "date") - _hours_of_day(found, "start")) > 3) > 0.2
    )


def set_classes(source: Source, classes: dict[str, str], note: str = "") -> None:
    for kind, value in classes.items():
        column = source.column_for(kind)
        if (kind, value) == ("sex", "unknown") and not column:
            column, value = source.column_for("life_stage"), "adult"
        if kind == "origin" and not column and source.column_for("adipose"):
            column, value = (
                source.column_for("adipose"),
                {"natural": "intact"}.get(value, "clipped"),
            )
            note = note or "Hatchery fish are entered as clipped, and natural ones as intact."
        if column and not (note and source.gives(column.name)):
            value = VOCABULARY["renamed"].get(column.name, {}).get(value, value)
            source["columns"].pop(column.name, None)
            source["constants"][column.name] = Noted(value, note) if note else value


def classes_from_names(source: Source) -> None:
    """Only what a name says without doubt: "Adult weir" and "Spring 2024" are no classes."""
    for name in source.found.names:
        classes = classes_in(name.replace(_stream_name(name), ""), short=False)
        several = classes_in(" ".join(classes[1]), short=False)[0]
        kinds = ("species", "age", "life_stage") if source.table == "catch" else ("species",)
        own = {k: v for k, v in classes[0].items() if k in kinds and k not in several}
        if own.get("life_stage") != "fry":
            own.pop("life_stage", None)
        set_classes(source, own, f"Taken from the name '{name}'.")


def _stream_name(name: str) -> str:
    """King Creek holds no kings."""
    found = re.search(r"(?i)[a-z]+[ _-]?(?:creek|river|lake)", name)
    return found[0] if found and len(written_words(found[0])) == 2 else "\0"


def ignore_namesakes(source: Source) -> None:
    """The reader would take a column by its name, though here it means something else."""
    used = source.headings()
    for column in table_specs()[source.table].columns:
        if not (source.gives(column.name) or column.required or column.kind in DATES):
            for name in (column.name, *column.aliases):
                at = source.found.sheet.find(name)
                own = None if at is None else source.found.fields[at]
                if own and own.values and own.heading not in used and column.kind != "text":
                    source["ignore"].append(own.heading)
