"""Any number of locus columns, gathered into one cell for each row.

A cell reads "Oki1=120/124 Ots3=", where nothing after the sign is a missing genotype. In a table
of allele counts it reads "Oki1=120*31/124*9". So a table of genotypes is sorted, compared and
frozen like any other.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reportkit.problems import InputError, Problem
from reportkit.records.findings import SHOWN, Findings
from reportkit.records.grid import distinct, objects
from reportkit.records.layout import Sheet
from reportkit.records.mapping import among, headers_wanted, ignored
from reportkit.records.names import header_key
from reportkit.records.numerals import is_recorded
from reportkit.records.schema import TableSpec
from reportkit.records.sources import TableSource

GENOTYPE = "genotype"
_MISSING = re.compile(r"0+|-9+|[?*]+|N+|no ?call|no ?amp|invalid|fail(ed)?", re.IGNORECASE)
_ALLELE = re.compile(r"\d{1,4}|[ACGT-]+")
_SINGLE = re.compile(r"\d{1,3}|[ACGT-]")
_APART = re.compile(r"(\d{1,4}|[ACGTN?-]+) ?[/:|, ] ?(\d{1,4}|[ACGTN?-]+)")
_SECOND = re.compile(r"[ ._-]+(?:[12b]|a2|allele ?2)|b|", re.IGNORECASE)
_NUMBERED = re.compile(r"(.+?)(?:[ ._-]+(?:a|allele ?)?([12])|[ ._-]*([ab]))", re.IGNORECASE)
_COUNTED = re.compile(r"(.+)[._:-](\d{1,4}|[ACGT])")
_GATHERED = re.compile(r"(?:[^\s=]+=(?:[\w-]+/[\w-]+|[\w-]+\*\d+(?:/[\w-]+\*\d+)*)? +)+", re.ASCII)
# Whole numbers that describe a fish, and can look like two packed alleles.
_DESCRIPTIVE = re.compile(
    r"year|date|time|length|weight|reads|order|plate|vial|well|code|number|\b(id|no|fl|mm)\b|#",
    re.IGNORECASE,
)
Locus = tuple[str, list[int]]  # its name, and its one or two columns


def has_loci(spec: TableSpec) -> bool:
    return any(column.name == GENOTYPE for column in spec.columns)


def changed_loci(cell: str, other: str, most: int = 4) -> str:
    """The first few loci at which a cell differs from another, for a list of changes.

    >>> changed_loci("X=A/G Y=C/C", "Y=C/T X=A/G")
    'Y=C/C'
    """
    same = set(other.split())
    own = [locus for locus in cell.split() if locus not in same]
    return " ".join(own[:most]) + (f" and {len(own) - most:,} more loci" if own[most:] else "")


def gather(sheet: Sheet, spec: TableSpec, source: TableSource, findings: Findings) -> Sheet:
    """The sheet with its loci, in whichever layout, replaced by the column `genotype`."""
    ready = sheet.find(GENOTYPE)
    if ready is not None and any("=" in text for text in sheet.columns[ready][:20]):
        # As reportkit itself writes it into next season's workbook.
        places, texts = distinct(sheet.columns[ready])
        faults = [at for at, text in enumerate(texts) if not _GATHERED.fullmatch(text + " ")]
        _report(sheet, ready, places, texts, faults, findings, "is not as Oki1=120/124 Ots3=")
        return sheet
    if (kind := sheet.find("sample_type")) is not None:
        # rubias keeps the baseline and the mixture in one form, and often in one file.
        other = "mixture" if spec.name == "baseline" else "reference"
        others = among(sheet.columns[kind], (other,))
        if not others.all():
            findings.exclude(
                sheet.file, sheet.rows[others], f"A {other} fish, not for {spec.name}."
            )
            sheet = sheet.only(~others)
    skipped = ignored(sheet, source)
    known = set(map(header_key, headers_wanted(spec, source)))
    spare = [at for at, name in enumerate(sheet.header) if header_key(name) not in known]
    spare = [at for at in spare if at not in skipped]
    blank = {text.upper() for text in source.missing or ()}
    person = next(column for column in spec.columns if column.name == "indiv")
    named = source.columns.get("indiv", (person.name, *person.aliases))
    of_fish = person.required or any(sheet.find(name) is not None for name in named)

    tokens = list(_listed_counts(sheet, findings))
    if not (tokens or of_fish):
        tokens = list(_counts_across(sheet, spare, findings))
    if not tokens:
        loci = list(_pairs(sheet, spare)) or _single_columns(sheet, spare)
        _check_names(sheet, loci)
        tokens = [_genotypes(sheet, locus, blank, findings) for locus in loci]
    if not tokens:
        message = (
            "No locus was found. Give each locus two columns (as Oki1 and Oki1.1), or one that "
            "holds both alleles (as AG or 120/124); or supply a GENEPOP file."
        )
        raise InputError(Problem(message, sheet.file, sheet.header_row))
    kept = [at for at, name in enumerate(sheet.header) if header_key(name) in known - {GENOTYPE}]
    sheet = replace(
        sheet, header=[sheet.header[at] for at in kept], columns=[sheet.columns[at] for at in kept]
    )
    cells = objects(map(" ".join, zip(*(each.tolist() for each in tokens), strict=True)))
    return sheet.with_column(GENOTYPE, cells)


def _name(header: str) -> str:
    return re.sub(r"[\s=]+", "_", header.strip())


def _clean(text: str) -> str:
    """A whole number as it was before a spreadsheet gave it decimals."""
    return re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", unicodedata.normalize("NFKC", text)).upper()


def _is_missing(text: str) -> bool:
    return not is_recorded(text) or bool(_MISSING.fullmatch(text))


def _mostly(cells: np.ndarray, pattern: re.Pattern[str]) -> bool | None:
    """Whether nearly all recorded cells match, so that a slip is reported; None if none is."""
    places, texts = distinct(cells)
    texts = list(map(_clean, texts))
    recorded = ~np.array(list(map(_is_missing, texts)))[places]
    matches = np.array([bool(pattern.fullmatch(text)) for text in texts])[places]
    return bool(matches[recorded].mean() >= 0.6) if recorded.any() else None


def _pairs(sheet: Sheet, spare: list[int]) -> Iterator[Locus]:
    free = set(spare)
    for at in spare:
        if not ({at, at + 1} <= free and sheet.header[at]):
            continue
        first, second = sheet.header[at : at + 2]
        a, b = _NUMBERED.fullmatch(first), _NUMBERED.fullmatch(second)
        if not second or (second.startswith(first) and _SECOND.fullmatch(second[len(first) :])):
            name, pattern = first, _ALLELE
        elif a and b and a[1] == b[1] and (a[2] or a[3]) in "1aA" and (b[2] or b[3]) in "2bB":
            name, pattern = a[1], _SINGLE
        else:
            continue
        found = [_mostly(sheet.columns[each], pattern) for each in (at, at + 1)]
        # An empty column with no header is only the sheet's margin.
        margin = not second and not any(sheet.columns[at + 1])
        if False not in found and not margin and not _DESCRIPTIVE.fullmatch(name):
            free -= {at, at + 1}
            yield _name(name), [at, at + 1]


def _single_columns(sheet: Sheet, spare: list[int]) -> list[Locus]:
    spare = [at for at in spare if sheet.header[at]]
    numeric = [at for at in spare if not _DESCRIPTIVE.search(sheet.header[at])]
    # Three digits are two alleles only where a spreadsheet dropped the zero from some.
    numeric = [
        at
        for at in numeric
        if max(len(_clean(text)) for text in set(sheet.columns[at])) > 3
        or _mostly(sheet.columns[at], _ALLELE) is None
    ]
    for pattern, columns in (
        (re.compile(rf"[ACGT-]{{2}}|{_APART.pattern}"), spare),
        (re.compile(r"\d{3,6}"), numeric),
    ):
        found = {at: _mostly(sheet.columns[at], pattern) for at in columns}
        if loci := [at for at, is_locus in found.items() if is_locus]:
            # A locus that failed in every fish is known by its place among the others.
            failed = [at for at in columns if found[at] is None and at > loci[0]]
            failed = [at for at in failed if at < loci[-1] or any(sheet.columns[at])]
            return [(_name(sheet.header[at]), [at]) for at in sorted(loci + failed)]
    return []


def _check_names(sheet: Sheet, loci: list[Locus]) -> None:
    seen = set()
    for name, _ in loci:
        if name.casefold() in seen:
            message = f"The locus {name} is in the file twice. Delete or rename one."
            raise InputError(Problem(message, sheet.file, sheet.header_row))
        seen.add(name.casefold())


def _genotypes(sheet: Sheet, locus: Locus, blank: set[str], findings: Findings) -> np.ndarray:
    name, columns = locus
    cells = sheet.columns[columns[0]]
    if len(columns) == 2:
        cells = cells + "\t" + sheet.columns[columns[1]]
    places, texts = distinct(cells)
    if len(columns) == 2:
        calls = [list(map(_clean, text.split("\t"))) for text in texts]
    else:
        cleaned = ["" if text.upper() in blank else _clean(text) for text in texts]
        digits = 3 if any(text.isdigit() and len(text) > 4 for text in cleaned) else 2
        calls = [_split(text, digits) for text in cleaned]
    # A dash is a deletion where some fish carry it beside a base, and otherwise no call.
    deletion = any("-" in call and set(call) & set("ACGT") for call in calls)
    tokens, faults = [], []
    for place, call in enumerate(calls):
        absent = [
            each in blank or (_is_missing(each) and not (deletion and each == "-")) for each in call
        ]
        if not all(gone or _ALLELE.fullmatch(e) for e, gone in zip(call, absent, strict=True)) or (
            len(call) == 1 and not absent[0]
        ):
            faults.append(place)
        alleles = sorted(each.lstrip("0") for each in call)
        tokens.append(f"{name}=" if any(absent) else f"{name}={'/'.join(alleles)}")
    _report(sheet, columns[0], places, texts, faults, findings, "is not a genotype")
    half = np.isin(places, [at for at, call in enumerate(calls) if set(call) == {"0", "1"}])
    if half.mean() > 0.1 and {each for call in calls for each in call if each.isdigit()} <= {*"01"}:
        message = "Alleles seem to be coded 0 and 1, but 0 means no call. Code them 1 and 2."
        raise InputError(Problem(message, sheet.file, sheet.header_row, name))
    return objects(tokens)[places]


def _split(text: str, digits: int) -> list[str]:
    if apart := _APART.fullmatch(text):
        return list(apart.groups())
    if text.isdigit() and digits < len(text) <= 2 * digits:
        return [text[:-digits], text[-digits:]]
    return list(text) if re.fullmatch(r"[ACGTN0?-]{2}", text) else [text]


def _report(
    sheet: Sheet,
    column: int,
    places: np.ndarray,
    texts: list[str],
    faults: list[int],
    findings: Findings,
    what: str,
) -> None:
    bad = np.flatnonzero(np.isin(places, faults)) if faults else np.zeros(0, int)
    problems = (
        Problem(
            f"'{texts[places[at]].replace(chr(9), '/')}' {what}. Correct it, or list it under "
            "missing in report.yaml if it means no data.",
            sheet.file,
            int(sheet.rows[at]),
            sheet.header[column],
        )
        for at in bad[:SHOWN]
    )
    findings.add(problems, len(bad))


def _copies(sheet: Sheet, column: int, findings: Findings) -> np.ndarray:
    """A column of allele counts. An allele that a collection lacks may be left blank."""
    places, texts = distinct(sheet.columns[column])
    counts = [_clean(text) if is_recorded(text) else "0" for text in texts]
    faults = [at for at, text in enumerate(counts) if not (text.isascii() and text.isdigit())]
    _report(sheet, column, places, texts, faults, findings, "is not a count of gene copies")
    return objects(counts)[places]


def _listed_counts(sheet: Sheet, findings: Findings) -> Iterator[np.ndarray]:
    """A row for each collection, locus and allele."""
    counts = (sheet.find(name) for name in ("count", "copies", "n"))
    found = (
        sheet.find("locus"),
        sheet.find("allele"),
        next((c for c in counts if c is not None), None),
    )
    if found[0] is not None and found[1] is not None and found[2] is not None:
        loci = objects(map(_name, sheet.columns[found[0]]))
        alleles = objects(_clean(text).lstrip("0") or "0" for text in sheet.columns[found[1]])
        yield loci + "=" + alleles + "*" + _copies(sheet, found[2], findings)


def _counts_across(sheet: Sheet, spare: list[int], findings: Findings) -> Iterator[np.ndarray]:
    """A row for each collection, and a column such as Oki1.120 for each allele."""
    parts = {at: found for at in spare if (found := _COUNTED.fullmatch(sheet.header[at]))}
    # Where pairs of columns are Oki1 and Oki1.1, the rows are fish.
    if any(found[1] in sheet.header for found in parts.values()):
        return
    loci: dict[str, np.ndarray] = {}
    for at, found in parts.items():
        name, counts = _name(found[1]), found[2].lstrip("0") + "*" + _copies(sheet, at, findings)
        loci[name] = (loci[name] + "/" if name in loci else f"{name}=") + counts
    yield from loci.values()
