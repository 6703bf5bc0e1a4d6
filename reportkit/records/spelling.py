"""Sites and species that look misspelled, and so would be missing from an estimate."""

from collections import Counter
from difflib import SequenceMatcher

import pandas as pd

from reportkit.problems import nearest
from reportkit.records.findings import Findings
from reportkit.records.names import PACIFIC_SALMON, is_slip, name_key, quoted, slug
from reportkit.records.trapping import literal, note, report

_SALMONIDS = (*PACIFIC_SALMON, "steelhead", "cutthroat")
# Real animals that are one letter from a salmon.
_LOOKALIKES = ("chub", "mink")
# Words by which one real place differs from its neighbor.
_SIDES = {"north", "south", "east", "west", "upper", "lower", "left", "right", "big", "little"}
# Tables of one season's sampling, whose rows no other site or species can borrow.
_SAMPLING = ("genetics", "trap_checks", "catch", "jolly_seber")


def check_names(
    tables: dict[str, pd.DataFrame],
    column: str,
    asked: list[str],
    distinct: tuple[str, ...],
    findings: dict[str, Findings],
) -> None:
    """Check the site or species column of every table, given the names that chapters ask for."""
    present = {
        name: table[column].value_counts() for name, table in tables.items() if column in table
    }
    rows: Counter[str] = Counter()
    spelled = {name: name for name in _SALMONIDS} if column == "species" else {}
    spelled |= {name_key(name): name for name in asked}
    for counts in present.values():
        for name, count in counts.items():
            rows[name_key(name)] += count
            spelled[name_key(name)] = name
    wanted = set(map(name_key, asked))
    known = wanted | (set(_SALMONIDS) if column == "species" else set())
    sound = known | {*map(name_key, distinct), *_LOOKALIKES, ""}
    trapped = set(map(name_key, present["trap_checks"].index)) if "trap_checks" in present else None

    by_id: dict[str, str] = {}
    told: set[str] = set()
    for table, counts in present.items():
        data = tables[table]
        for name in sorted(counts.index):
            key = name_key(name)
            untrapped = table == "trials" and trapped is not None and key not in trapped
            # Of two spellings, the right one is that which is asked for, or most rows use.
            usual = {other for other in rows if rows[other] >= 3 * rows[key]}
            rivals = (
                set()
                if key in sound
                else known | usual | (trapped or set() if untrapped else set())
            )
            message, sure = "", False
            for other in sorted(rivals - {key, ""}, key=lambda each: (each not in known, each)):
                if _neighbors(name, spelled[other]):
                    continue
                if column == "species":
                    sure = other in _SALMONIDS and is_slip(key, other, long=6)
                else:
                    sure = len(key) > 4 and is_slip(key, other, long=99)
                    sure &= untrapped or (other in wanted and other in usual)
                partial = other in wanted and (column == "species" or other in usual)
                ours, theirs = _distinctive(name, spelled[other])
                if (
                    sure
                    or (len(key) > 3 and is_slip(ours, theirs))
                    or (partial and _resembles(ours, theirs))
                ):
                    message = (
                        f"'{name}' looks like a misspelling of '{spelled[other]}', and is not "
                        f"counted with it. Correct it or, if it is another {column}, list it "
                        "under distinct_names in report.yaml."
                    )
                    break
            twin = by_id.setdefault(slug(name), name)
            rows_named = (
                data[data[column] == name] if message or untrapped or twin != name else data
            )
            if name_key(twin) != key and slug(name):
                if key in told:
                    continue
                told.add(key)
                rows_named = rows_named[:1]
                # Marks and punctuation are dropped from ids, and published ids cannot change.
                sure = not wanted or {key, name_key(twin)} <= wanted
                message = (
                    f"'{name}' and '{twin}' differ only in marks that the ids of results leave "
                    f"out. If they are one {column}, spell them alike. If not, add a word to one "
                    f"in every table, or under each table in report.yaml with values: "
                    f"{{{column}: {{{quoted(name)}: {quoted(f'{name} 2')}}}}}"
                )
            if untrapped and not message:
                message = f"'{name}' has no rows in trap_checks, so this trial tests no trap there."
                message += nearest(name, present["trap_checks"].index)
            if message:
                report(findings[table], rows_named, column, literal(message), not sure)


def list_unused(
    tables: dict[str, pd.DataFrame], column: str, asked: list[str], findings: dict[str, Findings]
) -> None:
    """List the rows of other sites or species, so that no spelling can drop them unseen."""
    wanted = {*map(name_key, asked), ""}
    for table in _SAMPLING:
        if table in tables and column in (data := tables[table]):
            others = sorted(name for name in data[column].unique() if name_key(name) not in wanted)
            listed = ", ".join(others[:60]) + (" and others" if len(others) > 60 else "")
            reason = f"No chapter is about this {column}: {listed}."
            note(findings[table], data[data[column].isin(others)], reason)


def _resembles(key: str, other: str) -> bool:
    """Whether it is a longer or shorter form (chin, fall chinook), or most letters agree."""
    shorter, longer = sorted((key, other), key=len)
    return len(shorter) > 3 and (
        shorter in longer or SequenceMatcher(None, key, other).ratio() >= 0.8
    )


def _distinctive(name: str, other: str) -> tuple[str, str]:
    """Their keys less a last word that both have. "Creek" does not make Crane and Grape alike."""
    (ours, _, last), (theirs, _, also) = (each.rpartition(" ") for each in (name, other))
    if ours and theirs and name_key(last) == name_key(also):
        name, other = ours, theirs
    return name_key(name), name_key(other)


def _neighbors(name: str, other: str) -> bool:
    """Whether the names differ only as Trap A and Trap B, or North Fork and South Fork, do."""
    ours, theirs = (set(each.casefold().split()) for each in (name, other))
    differing = ours ^ theirs
    return bool(ours - theirs and theirs - ours) and all(
        word in _SIDES or word.isdigit() or len(word) == 1 for word in differing
    )
