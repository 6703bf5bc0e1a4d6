"""The files of population genetics programs: GENEPOP genotypes and BAYES allele counts."""

import re
from collections import defaultdict
from os.path import commonprefix

import numpy as np

from reportkit.problems import InputError, Problem
from reportkit.records.layout import Sheet

_POP = re.compile(r"pop(?:\s+([^,]*))?[\s,]*", re.IGNORECASE)
_COUNTS = re.compile(r"\d+(?:\s+\d+){4,}")

Lines = list[tuple[int, str]]  # each with its number


def read_genetic_file(text: str, file: str) -> Sheet | None:
    """The file as a sheet, or None if it is in neither format."""
    lines = [(n, line.strip(" \t\x1a\x00")) for n, line in enumerate(text.splitlines(), start=1)]
    # The first line of a GENEPOP file is its title, even if it is blank or says "pop".
    filled = [(number, line) for number, line in lines[1:] if line]
    if any(_POP.fullmatch(line) and "\t" not in line for _, line in filled):
        return _genepop(filled, file)
    filled = [(number, line) for number, line in lines if line]
    if filled and _COUNTS.fullmatch(filled[0][1]):
        return _bayes(filled, file)
    return None


def _sheet(file: str, header: list[str], rows: dict[int, list[str]]) -> Sheet:
    cells = np.array(list(rows.values()), dtype=object).reshape(-1, len(header))
    return Sheet(file, header, list(cells.T), np.array(list(rows), dtype=int))


def _genepop(lines: Lines, file: str) -> Sheet:
    start = next(at for at, (_, line) in enumerate(lines) if _POP.fullmatch(line))
    loci = [name.strip() for _, line in lines[:start] for name in line.split(",") if name.strip()]
    labels: list[str] = []
    rows: dict[int, list[str]] = {}
    row: list[str] = []
    for number, line in lines[start:]:
        if opening := _POP.fullmatch(line):
            labels.append((opening[1] or "").strip())
            row = []
        elif "," in line:
            name, _, genotypes = line.rpartition(",")
            rows[number] = row = [str(len(labels)), "", name.strip(), *genotypes.split()]
        elif row and len(row) < 3 + len(loci):
            row += line.split()
        else:
            message = "A fish's line needs its name, a comma and its genotypes. Correct it."
            raise InputError(Problem(message, file, number))
    names = defaultdict(list)
    for number, row in rows.items():
        if len(row) != 3 + len(loci):
            message = (
                f"This fish has {len(row) - 3} genotypes, but the file lists {len(loci)} loci "
                "below its title line. Correct one."
            )
            raise InputError(Problem(message, file, number))
        names[row[0]].append(row[2])
    collections = {
        population: labels[int(population) - 1] or _shared_name(fish) or fish[-1]
        for population, fish in names.items()
    }
    if len(set(collections.values())) < len(collections) and not all(labels):
        # GENEPOP's own rule: a population goes by the name of its last fish.
        collections = {population: fish[-1] for population, fish in names.items()}
    for row in rows.values():
        row[1] = collections[row[0]]
        # Unlike a spreadsheet's column, these are genotypes whatever the locus is called.
        row[3:] = map(_apart, row[3:])
    return _sheet(file, ["population", "collection", "indiv", *loci], rows)


def _apart(packed: str) -> str:
    half = len(packed) // 2
    return f"{packed[:half]}/{packed[half:]}" if len(packed) in (4, 6) else packed


def _shared_name(fish: list[str]) -> str:
    """What the fish's names begin with, less the start of their serial numbers.

    >>> _shared_name(["Dewatto03_001", "Dewatto03_002"]), _shared_name(["Union1", "Union12"])
    ('Dewatto03', 'Union')
    """
    return (
        fish[0]
        if len(set(fish)) == 1 < len(fish)
        else re.sub(r"[\W_]*\d*$", "", commonprefix(fish))  # noqa: RUF071
    )


def _bayes(lines: Lines, file: str) -> Sheet:
    """Each line is a population, a locus, its gene copies, then the count of each allele."""
    counts: dict[int, list[int]] = {}
    for number, line in lines:
        if not _COUNTS.fullmatch(line):
            message = "A line of allele counts holds only whole numbers. Correct it."
            raise InputError(Problem(message, file, number))
        counts[number] = _, _, total, *copies = list(map(int, line.split()))
        if sum(copies) != total:
            message = (
                f"The alleles add up to {sum(copies)}, but the line gives {total}. Correct it."
            )
            raise InputError(Problem(message, file, number))
    rows = {}
    for number, (population, locus, _, *copies) in counts.items():
        found = "/".join(f"{allele}*{n}" for allele, n in enumerate(copies, start=1) if n)
        rows[number] = [str(population), str(population), f"{locus}={found}"]
    return _sheet(file, ["population", "collection", "genotype"], rows)
