"""Which table a sheet holds."""

import numpy as np

from reportkit.records import usgs
from reportkit.records.locate import GENETIC_SUFFIXES
from reportkit.records.loci import has_loci
from reportkit.records.names import header_key
from reportkit.records.schema import TableSpec, table_specs
from reportkit.start.infer.sheets import Found
from reportkit.start.infer.tallies import tallies_in, unexplained
from reportkit.start.infer.vocabulary import VOCABULARY, cues, words

FISH_TABLES = ("catch", "weir_adults", "weir_catch", "spawner_surveys")
# No juvenile salmon is this long, in mm, and few adults are shorter.
ADULT_LENGTH = 300


def standard_table(found: Found) -> str:
    """A table of reportkit's, or an export that it reads with no mapping."""
    sheet, specs = found.sheet, table_specs()
    named = {"baseline", "reference"} & set(words(" ".join(found.names)))
    if (suffix := found.place.path.suffix.lower()) in GENETIC_SUFFIXES:
        return "baseline" if named or suffix == ".bse" else "genotypes"
    if usgs.is_water_data(sheet):
        return "flow" if usgs.is_discharge(sheet).any() else ""
    for spec in specs.values():
        if spec.signature and all(sheet.find(name) is not None for name in spec.signature):
            return spec.name
    if _has_genotypes(found):
        grouped = any(sheet.find(name) is not None for name in ("repunit", "reporting group"))
        kind = sheet.find("sample_type")
        mixture = kind is not None and "mixture" in sheet.columns[kind]
        return "baseline" if (grouped or named) and not mixture else "genotypes"
    fitting = {
        name: known
        for name, spec in specs.items()
        if not has_loci(spec) and (known := _known_headings(found, spec))
    }
    titles = {header_key(found.place.sheet or found.place.path.stem)}
    for name, known in fitting.items():
        if header_key(name) in titles and (
            known == len(sheet.header) or name not in VOCABULARY["tables"]
        ):
            return name
    whole = [name for name, known in fitting.items() if known == len(sheet.header)]
    return whole[0] if len(whole) == 1 and whole[0] not in VOCABULARY["tables"] else ""


def _known_headings(found: Found, spec: TableSpec) -> int:
    """How many of the sheet's headings are the table's; 0 if it lacks a required one."""
    known = 0
    for column in spec.columns:
        present = any(found.sheet.find(n) is not None for n in (column.name, *column.aliases))
        if column.required and not present:
            return 0
        known += present
    return known


def _has_genotypes(found: Found) -> bool:
    def is_call(text: str) -> bool:
        alleles = text.replace("/", "").replace(":", "")
        return len(alleles) <= 6 and (alleles.isdigit() or set(alleles) <= set("ACGT-"))

    calls = [f for f in found.fields if not f.role and f.values and f.share(is_call) > 0.9]
    stems = [header_key(f.heading).rstrip("12ab") for f in calls if not f.heading.isdigit()]
    paired = len(stems) - len(set(stems))
    lettered = sum(not f.is_numeric for f in calls)
    return not found.has_years_across and max(paired, lettered) >= max(4, len(found.fields) / 4)


def inferred_table(found: Found, *, trials_nearby: bool) -> tuple[str, bool]:
    """The table, or "", and whether the evidence is clear."""
    for table, symbols in VOCABULARY["notation"].items():
        if set(symbols.values()) <= set(found.sheet.header):
            return table, True
    tallies = tallies_in(found)
    measures = {each.measure for each in tallies}
    counted = "count" in measures or found.has("plus") or found.has_years_across
    if found.occasions and (
        "chop" in " ".join(found.names).lower()
        if len(found.sheet.rows) == 1
        else all(each.values.keys() <= {"0", "1", "2"} for each in found.occasions)
    ):
        return "carcasses", True
    if {"count", "marks", "recaptures"} <= measures and _is_by_stratum(found):
        return "strata", True
    if not found.date():
        return "", True
    named = " ".join(found.names)
    if not counted and "marks" in measures:
        return "trials", True
    if not counted and "recaptures" in measures and not found.has("length", "species"):
        return "", True
    text = " ".join([named, *found.sheet.header, *_gear(found)])
    scores = {table: cues(table, text) for table in FISH_TABLES if table != "weir_catch"}
    if "redds" in measures or (found.has("state") and scores["spawner_surveys"] > scores["catch"]):
        return "spawner_surveys", True
    if found.has("redd_id") or "redd" in words(found.place.sheet or found.place.path.stem):
        return "redds", not measures - {"count"}
    if "live" in measures and not counted:
        clear = scores["spawner_surveys"] > max(scores["catch"], scores["weir_adults"])
        return "spawner_surveys", clear
    log = found.has("fished", "start", "start_clock", "cone_rpm", "effort", "hours")
    fish = found.has("species", "length", "sex")
    if not (counted or fish):
        if log:
            return "trap_checks", True
        if found.has("flow") and not unexplained(found, tallies):
            return "flow", True
        if not (unexplained(found, tallies) and any(scores.values())):
            return "", True
    scores["catch"] += trials_nearby + 2 * ({"marks", "recaptures"} <= measures)
    if (length := found.get("length")) and "cm" not in length.words:
        typical = np.nanmedian(length.numbers)
        scores["weir_adults" if typical > ADULT_LENGTH else "catch"] += 2 * (typical > 90) + 1
    juveniles = {"smolt", "juvenile", "fry", "parr", "outmigrant"} & set(words(text))
    if juveniles and cues("weir_catch", named) and not trials_nearby and "marks" not in measures:
        return "weir_catch", "adult" not in words(text)
    second, best = sorted(scores, key=lambda table: (scores[table], table == "weir_adults"))[-2:]
    return best, scores[best] >= max(2 * scores[second], 1)


def _is_by_stratum(found: Found) -> bool:
    """Rows of a week or so, not of a trap's checks."""
    if not found.date():
        return found.has("week")
    start, end = found.get("start"), found.get("date")
    if not (start and end) or found.has("date_clock", "start_clock"):
        return False
    timed = start.share(lambda text: ":" in text.removesuffix("00:00:00")) > 0.5
    return not timed and len(start.values.keys() & end.values.keys()) < len(start.values) / 2


def _gear(found: Found) -> list[str]:
    """Cells that say what kind of work it was, such as a site called Alder weir."""
    columns = (*found.all("site"), *found.all("life_stage"))
    return [text for column in columns for text in list(column.values)[:3]]
