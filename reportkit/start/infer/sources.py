"""The entries under `tables` that read one sheet, and which columns count its fish."""

import numpy as np

from reportkit.chapter.wording import join
from reportkit.records.mapping import YES, value_key
from reportkit.start.infer.columns import (
    classes_from_names,
    ignore_namesakes,
    map_columns,
    set_classes,
)
from reportkit.start.infer.draft import Interview, Noted
from reportkit.start.infer.entry import Source
from reportkit.start.infer.kinds import FISH_TABLES
from reportkit.start.infer.sheets import Field, Found
from reportkit.start.infer.tallies import Tally, tallies_in, unexplained, without_totals
from reportkit.start.infer.vocabulary import VOCABULARY, meaning_of


def sources_of(found: Found, table: str, interview: Interview) -> list[Source]:
    """One for each class of fish that has columns of its own."""
    probe = Source(table, found)
    if table == "carcasses":
        return [_capture_histories(probe, interview)]
    if symbols := VOCABULARY["notation"].get(table):
        map_columns(probe, interview)
        probe["columns"].update(symbols)
        return [probe]
    every = tallies_in(found)
    if table == "spawner_surveys" and not found.has("state"):
        _ask_what_is_counted(found, every, interview)
    for each in every:
        _read_marked(each, probe, every, interview)
        if each.measure == "dead" and not probe.column_for("dead"):
            each.measure = "mortalities"
    tallies = [each for each in every if probe.column_for(each.measure)]
    # Carcasses shared out among days are no field count, and the live fish can do without them.
    fractional = [t for t in tallies if t.measure == "dead" and np.nansum(t.column.numbers % 1)]
    tallies = [each for each in tallies if each not in fractional]
    tallies = without_totals(tallies, str(found.place), interview)
    groups: dict[tuple[tuple[str, str], ...], list[Tally]] = {}
    for each in tallies:
        groups.setdefault(tuple(each.classes.items()), []).append(each)
    if table == "catch":
        _attach_uncounted(groups, found, interview)
    sources = []
    for classes, own in groups.items() or [((), [])]:
        source = Source(table, found)
        map_columns(source, interview)
        set_classes(source, dict(classes))
        for each in own:
            _map_tally(source, each, tallies, interview)
        if not own or found.has("state"):
            _count_rows(source, every, interview)
        if not classes:
            _add_plus_count(source, interview)
        classes_from_names(source)
        ignore_namesakes(source)
        _leave_out_outages(source, tallies, interview)
        sources.append(source)
    if table in FISH_TABLES:
        _ask_about_the_rest(sources[0], every, interview)
    return sources


def _map_tally(source: Source, tally: Tally, tallies: list[Tally], interview: Interview) -> None:
    column, own, found = source.column_for(tally.measure), tally.column, source.found
    assert column
    setting = tally.setting
    if tally.other and not isinstance(setting, Noted):
        meant = " ".join([*tally.classes.values(), column.name])
        setting = interview.confirm(f"In {found.place}, {own.heading} is read as {meant}.", setting)
    source["columns"][column.name] = setting
    peers = [each.column for each in tallies if each.measure == tally.measure]
    if not own.blanks or tally.measure not in ("count", "live", "dead", "redds"):
        return
    empty = np.isnan([each.numbers for each in peers]).all(axis=0)
    if (np.isnan(own.numbers) & ~empty).any():
        said = f"In {found.place}, a blank on a row that has other counts is taken as no fish."
        zeros = any((each.numbers == 0).any() for each in peers)
        none = dict.fromkeys(own.blanks, 0)
        source["values"][column.name] = (
            interview.confirm(said, none) if zeros else Noted(none, said)
        )
    elif found.has("length") and not np.isnan(found.all("length")[0].numbers[empty]).all():
        said = f"In {found.place}, a row with no {own.heading} is taken as one fish."
        source["values"][column.name] = interview.confirm(said, dict.fromkeys(own.blanks, 1))
        return
    elif column.blank or not column.required:
        return
    if empty.any() and tally.measure == "count":
        source.leave_out({each.heading: each.blanks for each in peers}, "No count was made.")


def _attach_uncounted(
    groups: dict[tuple[tuple[str, str], ...], list[Tally]], found: Found, interview: Interview
) -> None:
    """Marks, recaptures and deaths go with the column of catch that they belong to."""
    counted = [key for key, own in groups.items() if any(t.measure == "count" for t in own)]
    for key in [key for key in groups if key not in counted and counted]:
        homes = [each for each in counted if set(key) <= set(each)] or counted
        home = max(homes, key=lambda each: np.nansum(groups[each][0].column.numbers))
        for tally in groups.pop(key):
            if len(homes) > 1:
                heading, of = tally.column.heading, groups[home][0].column.heading
                doubt = f"In {found.place}, {heading} is taken to be of {of}."
                tally.setting = interview.confirm(doubt, heading)
            groups[home].append(tally)


def _ask_what_is_counted(found: Found, tallies: list[Tally], interview: Interview) -> None:
    counts = [each for each in tallies if each.measure == "count"]
    if counts and not any(each.measure == "live" for each in tallies):
        doubt = f"The fish counted in {found.place} are taken as live, not as carcasses."
        for each in counts:
            each.measure, each.setting = "live", interview.confirm(doubt, each.setting)


def _count_rows(source: Source, tallies: list[Tally], interview: Interview) -> None:
    """Where no column is headed as a count."""
    found, state = source.found, source.found.get("state")
    if state and source.table == "spawner_surveys":
        count = found.get("count")
        for name, meaning in (("live", "live"), ("carcasses", "dead")):
            source["columns"][name] = state.heading
            source["values"][name] = {
                code: int(meaning_of("state", code) == meaning)
                if meaning_of("state", code)
                else interview.ask(
                    f"Is '{code}' in {state.heading} a {meaning} fish (1) or not (0)?"
                )
                for code in state.values
            }
        if count and (count.numbers != 1).any():
            source["columns"].pop("carcasses")
            source["columns"]["live"] = count.heading
            source.settings["values"] = {
                k: v for k, v in source["values"].items() if k not in ("live", "carcasses")
            }
            source.settings["keep"] = {state.heading: _codes_for(state, "live")}
        return
    if source.table not in FISH_TABLES or source.gives("count"):
        return
    name = "live" if source.table == "spawner_surveys" else "count"
    if found.has_years_across:
        source["columns"][name] = Noted("value", f"The columns of {found.place} are years.")
        return
    if found.has("measured") and found.has("plus"):
        return
    if unknown := [*found.all("measured"), *unexplained(found, tallies)]:
        question = f"Which column of {found.place} has the number of fish?"
        source["columns"][name] = interview.ask(question, unknown[0].heading)
    else:
        said, day = f"Each row of {found.place} is taken as one fish.", found.get("date")
        by_fish = (
            found.has("length", "sex", "tag_code") and day and len(day.values) < len(day.cells)
        )
        source["constants"][name] = Noted(1, said) if by_fish else interview.confirm(said, 1)


def _add_plus_count(source: Source, interview: Interview) -> None:
    """Fish that were only counted may have a column beside those that were measured."""
    found, plus = source.found, source.found.get("plus")
    count = found.get("count") or found.get("measured")
    if not (plus and count and source.column_for("count")) or "total" in count.words:
        return
    said = f"In {found.place}, {count.heading} and {plus.heading} are added."
    source["constants"].pop("count", None)
    source["columns"]["count"] = interview.confirm(said, [count.heading, plus.heading])
    source["values"]["count"] = dict.fromkeys([*count.blanks, *plus.blanks], 0)
    source.settings["exclude"] = [r for r in source["exclude"] if count.heading not in r["where"]]


def _capture_histories(source: Source, interview: Interview) -> Source:
    """A column for each survey, and a row for each tag or one of the carcasses chopped."""
    found = source.found
    surveys = [each.heading for each in found.occasions]
    tagged = len(found.sheet.rows) > 1
    wide = {"names": "occasion", "values": "fate" if tagged else "count", "columns": surveys}
    source.settings["unpivot"] = wide | {"skip": [0, ""]}
    if tagged:
        said = f"In {found.place}, 1 is taken as left in the stream with a tag, and 2 as removed."
        source["columns"]["tag"] = found.fields[0].heading
        source["values"]["fate"] = interview.confirm(said, {"1": "released", "2": "removed"})
    else:
        source["constants"]["fate"] = "removed"
        source["ignore"].append(found.fields[0].heading)
    classes_from_names(source)
    return source


def _read_marked(tally: Tally, probe: Source, every: list[Tally], interview: Interview) -> None:
    """A marked fish may be a hatchery's, one released for a trial, or one caught again."""
    heading, said = tally.column.heading, tally.column.words
    if probe.table == "weir_adults" and "unmarked" in said:
        tally.classes["adipose"] = "intact"
    if tally.measure != "marks" or "release" in said:
        return
    if probe.table == "weir_adults":
        tally.measure, tally.classes["adipose"] = "count", "clipped"
        tally.setting = interview.confirm(f"{heading} is taken to count clipped fish.", heading)
    elif probe.table == "catch" and not any(each.measure == "recaptures" for each in every):
        doubt = (
            f"{heading} is taken as fish marked and released above the trap. If they were "
            "caught with a mark, change 'marks' to 'recaptures'."
        )
        tally.setting = interview.confirm(doubt, heading)


def _leave_out_outages(source: Source, tallies: list[Tally], interview: Interview) -> None:
    """A zero on a day when the weir was out is no count."""
    state = source.found.get("fished")
    if not (state and tallies and source.table in ("weir_adults", "weir_catch")):
        return
    working = [t for t in state.values if value_key(t) in YES or meaning_of("fished", t) == "yes"]
    if out := [text for text in state.values if text not in working]:
        said = (
            f"Days on which {state.heading} is {join(out)} and no fish were counted are taken as "
            "outages, and filled. Those with fish are taken as whole counts."
        )
        empty = {each.column.heading: ["0", *each.column.blanks] for each in tallies}
        source.leave_out({state.heading: out} | empty, interview.confirm(said, "The weir was out."))


def _codes_for(state: Field, meaning: str) -> list[str]:
    return [code for code in state.values if meaning_of("state", code) == meaning]


def with_carcasses(source: Source) -> list[Source]:
    """Counts labeled live or dead in another column are read once for each."""
    state = source.found.get("state")
    if not (state and source.settings.get("keep")):
        return [source]
    dead = Source(source.table, source.found)
    dead.settings |= {k: v.copy() for k, v in source.settings.items() if isinstance(v, dict | list)}
    dead["columns"]["carcasses"] = dead["columns"].pop("live")
    dead.settings["keep"] = {
        state.heading: [t for t in state.values if t not in _codes_for(state, "live")]
    }
    return [source, dead] if dead["keep"][state.heading] else [source]


def _ask_about_the_rest(source: Source, tallies: list[Tally], interview: Interview) -> None:
    found = source.found
    unread = [*unexplained(found, tallies), *found.all("estimate")]
    if not any("total" in each.words for each in found.all("count")):
        unread += found.all("plus")
    if source.table == "weir_adults":
        unread += [
            each.column
            for each in tallies
            if not source.column_for(each.measure) and np.nansum(each.column.numbers)
        ]
    if names := [each.heading for each in unread if each.heading not in source.headings()]:
        doubt = f"These columns of {found.place} may hold fish, and are not read."
        source.settings["ignore"] = interview.confirm(doubt, [*source["ignore"], *names])
