"""From the text of a table's genotypes to numbered alleles."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

Allele = tuple[str, str]  # its locus, and its name


@dataclass(frozen=True, eq=False)
class Calls:
    """For each locus of each row: the `row`, and which `kind` of the distinct `calls` it has."""

    rows: int
    row: np.ndarray
    kind: np.ndarray
    calls: list[tuple[str, list[tuple[str, int]]]]  # a locus, and its alleles with their copies
    counted: np.ndarray  # which kinds are a collection's counts, and not one fish's genotype

    @classmethod
    def of(cls, genotypes: pd.Series) -> "Calls":
        texts = genotypes.tolist()
        row = np.repeat(np.arange(len(texts)), [text.count("=") for text in texts])
        kinds: dict[str, int] = {}
        numbers = (kinds.setdefault(token, len(kinds)) for text in texts for token in text.split())
        kind = np.fromiter(numbers, np.intp, len(row))
        calls = []
        for token in kinds:
            locus, _, alleles = token.partition("=")
            parts = (allele.partition("*") for allele in alleles.split("/") if allele)
            calls.append((locus, [(name, int(copies or 1)) for name, _, copies in parts]))
        return cls(len(texts), row, kind, calls, np.array(["*" in each for each in kinds], bool))

    @property
    def loci(self) -> list[str]:
        """In the order of the file."""
        return list(dict.fromkeys(locus for locus, _ in self.calls))

    def alleles(self, names: Mapping[str, str]) -> set[Allele]:
        """Those of the loci that `names` has, under the names that it gives."""
        return {(names[n], name) for n, own in self.calls if n in names for name, _ in own}

    def genotypes(self, names: Mapping[str, str], alleles: list[Allele]) -> np.ndarray:
        """By row, locus and gene copy, the position in `alleles`; -1 where there is no call."""
        loci = {locus: at for at, locus in enumerate(dict.fromkeys(n for n, _ in alleles))}
        numbers = {allele: at for at, allele in enumerate(alleles)}
        table = np.full((len(self.calls), 3), -1)
        for at, (locus, own) in enumerate(self.calls):
            if own and names.get(locus) in loci and not self.counted[at]:
                table[at] = [loci[names[locus]], *(numbers[names[locus], n] for n, _ in own)]
        found, called = np.full((self.rows, len(loci), 2), -1), table[self.kind, 0] >= 0
        cells = table[self.kind[called]]
        found[self.row[called], cells[:, 0]] = cells[:, 1:]
        return found

    def copies(
        self, names: Mapping[str, str], alleles: list[Allele], collection: np.ndarray
    ) -> np.ndarray:
        """The rows of allele counts, added up by collection and allele."""
        numbers = {allele: at for at, allele in enumerate(alleles)}
        found = np.zeros((collection.max() + 1, len(alleles)), int)
        listed = self.counted[self.kind]
        for row, kind in zip(self.row[listed], self.kind[listed], strict=True):
            locus, own = self.calls[kind]
            for name, copies in own if locus in names else ():
                found[collection[row], numbers[names[locus], name]] += copies
        return found
