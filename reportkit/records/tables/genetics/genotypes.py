"""Genotypes of a baseline and of sampled fish, and the field's sheet of tissue samples."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from reportkit.problems import Problem
from reportkit.records.numerals import is_recorded
from reportkit.records.schema import SITE, SPECIES, Column, TableSpec, problems_at

if TYPE_CHECKING:
    import pandas as pd

_FISH = ("fish", "individual", "sample", "sample_id", "fish_id", "sample_name", "vial", "id")
_LOCI = (
    "Not a column of the file, but all its loci: two columns each (Oki1, Oki1.1), or one with both "
    "alleles (AG, 120/124). A GENEPOP file is read as it is."
)


def _one_stock_for_each_collection(rows: pd.DataFrame) -> Iterator[Problem]:
    named = rows["repunit"].map(is_recorded)
    yield from problems_at(
        rows[~named & ((rows["collection"] == "") | rows["repunit"].any())].drop_duplicates(
            "collection"
        ),
        "repunit",
        "The stock is not given. Fill in repunit, or join a file that gives each collection's.",
    )
    pairs = rows[named & (rows["collection"] != "")]
    pairs = pairs.drop_duplicates(["species", "collection", "repunit"])
    yield from problems_at(
        pairs[pairs.duplicated(["species", "collection"])],
        "repunit",
        "An earlier row puts the collection {collection} in another stock. Correct one.",
    )


BASELINE = TableSpec(
    "baseline",
    "Genotypes of fish of known stock, a row for each; or allele counts, in the columns locus, "
    "allele and count, in a column such as Oki1.120 for each allele, or in a BAYES file.",
    (
        Column("species", "word", "The species; blank for every species.", required=False),
        Column(
            "repunit",
            "name",
            "The stock, or reporting group. Without it, each collection is a stock.",
            required=False,
            aliases=("stock", "reporting_unit", "reporting_group"),
        ),
        Column(
            "collection",
            "name",
            "The population sampled. Without it, each stock is one collection.",
            required=False,
            aliases=("population", "pop"),
        ),
        Column("indiv", "text", "The fish's number.", required=False, aliases=_FISH),
        Column("genotype", "text", _LOCI),
    ),
    checks=(_one_stock_for_each_collection,),
    lasting=True,
)

GENOTYPES = TableSpec(
    "genotypes",
    "Genotypes of sampled outmigrants, a row for each. With baseline, it replaces genetics.",
    (
        Column("site", "name", "The trap site, unless tissue_samples has it.", required=False),
        Column("species", "word", "The species, unless tissue_samples has it.", required=False),
        Column("date", "date", "The day sampled, unless tissue_samples has it.", required=False),
        Column("indiv", "text", "The fish's number.", aliases=_FISH),
        Column("genotype", "text", _LOCI),
    ),
    dated_elsewhere=True,
)

TISSUE_SAMPLES = TableSpec(
    "tissue_samples",
    "The field's sheet of fish sampled for genetics, which joins to genotypes by fish number.",
    (
        SITE,
        SPECIES,
        Column("date", "date", "When the fish was sampled."),
        Column("indiv", "text", "The fish's number, as the lab has it.", aliases=_FISH),
    ),
    key=("site", "species", "date", "indiv"),
)

TABLES = (BASELINE, GENOTYPES, TISSUE_SAMPLES)
