"""A column's codes, translated to those that its table takes."""

from typing import Any

from reportkit.records.mapping import NO, YES, value_key
from reportkit.records.names import word
from reportkit.records.numerals import readings
from reportkit.records.schema import Column
from reportkit.start.infer.draft import Interview, Noted
from reportkit.start.infer.sheets import Field
from reportkit.start.infer.vocabulary import SALMON, VOCABULARY, classes_in, meaning_of

_NOT_KNOWN = ("unknown", "unk", "u", "?", "notprovided", "notrecorded", "nd", "-9999", "-999")
# In these, a code that is not understood would put fish in the wrong total.
_CLOSED = ("sex", "origin", "adipose", "direction", "disposition", "fished", "estimated")


def translated(source: Field, role: str, column: Column, interview: Interview) -> Any:
    """The `values` setting for one column."""
    if role == "species":
        return _species(source, interview)
    if role not in VOCABULARY["codes"]:
        return {}
    renamed = VOCABULARY["renamed"].get(column.name, {})
    meanings = [renamed.get(each, each) for each in VOCABULARY["codes"][role]]
    choices = column.choices or meanings
    values: dict[str, Any] = {}
    for code in _distinct(source):
        key = value_key(code)
        answer = "yes" if key in YES else "no" if key in NO else ""
        meaning = meaning_of(role, code)
        if role == "adipose" and answer and source.is_yes_no:
            intact = bool(source.words & {"present", "intact"})
            meaning = "intact" if (answer == "yes") == intact else "clipped"
            if not source.words & {"clip", "mark", "present", "intact"}:
                question = f"In the column {source.heading}, is '{code}' a clipped fish?"
                values[code] = interview.ask(question, renamed.get(meaning, meaning), meanings)
                continue
        elif column.kind == "yesno" and answer:
            continue
        meaning = renamed.get(meaning, meaning)
        if word(code) in (*choices, *dict(column.synonyms)) and meaning in (
            None,
            dict(column.synonyms).get(word(code), word(code)),
        ):
            continue
        if meaning in choices:
            values[code] = meaning
        elif key in _NOT_KNOWN and column.kind != "yesno":
            values[code] = ""
        elif role == "fished" and 0 < min(readings(code).values(), default=0) < 1:
            values[code] = Noted("yes", "A period fished in part is taken as fished.")
        elif role in _CLOSED or column.kind == "yesno" or column.choices:
            rows = source.values[code]
            question = f"What is '{code}' in the column {source.heading} ({rows:,} rows)?"
            values[code] = interview.ask(question, choices=choices)
    if role == "fished" and source.blanks:
        only_yes = all(value_key(t) in YES or meaning_of(role, t) == "yes" for t in source.values)
        only_no = all(value_key(t) in NO or meaning_of(role, t) == "no" for t in source.values)
        question = f"Did the trap fish where {source.heading} is blank?"
        if not only_no:
            values[""] = interview.ask(question, "no" if only_yes else "yes", meanings)
    return values


def classes_within(source: Field) -> dict[str, dict[str, str]]:
    """What a column of species also says, as "Wild coho smolt" does: by class, each code's."""
    parsed = {code: classes_in(code) for code in _distinct(source)}
    whole = {
        code: found
        for code, (found, other) in parsed.items()
        if "species" in found and not other and not meaning_of("species", code)
    }
    kinds = {kind for found in whole.values() for kind in found} - {"species", "measure"}
    return {
        kind: {code: found[kind] for code, found in whole.items() if kind in found} | {"*": ""}
        for kind in sorted(kinds)
    }


def _species(source: Field, interview: Interview) -> Any:
    values: dict[str, Any] = {}
    strange = []
    for code in _distinct(source):
        found, other = classes_in(code)
        again, other = classes_in(" ".join(other))
        one = not other and again.get("species") in (None, found.get("species"))
        meaning = meaning_of("species", code) or (found.get("species") if one else None)
        if value_key(code) in _NOT_KNOWN:
            meaning = "unknown"
        if meaning and meaning != word(code):
            values[code] = meaning
        elif not meaning and (len(code) <= 4 or found.get("species") in SALMON):
            strange.append(code)
    for code in strange:
        # Among many bycatch codes, only a common one is worth a question of its own.
        if len(strange) <= 3 or source.values[code] > source.values.total() / 10:
            question = f"Which species is '{code}' ({source.values[code]:,} rows)?"
            values[code] = interview.ask(question)
    if rare := [code for code in strange if code not in values]:
        values |= {code: code for code in rare}
        doubt = f"These are taken as species that have no chapter: {', '.join(rare)}."
        values[rare[0]] = interview.confirm(doubt, rare[0])
    return values


def _distinct(source: Field) -> list[str]:
    return list({value_key(code): code for code in reversed(source.values)}.values())[::-1]
