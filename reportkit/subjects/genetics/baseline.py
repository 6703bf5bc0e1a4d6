"""The baseline and the sampled fish, at the loci that they share."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import join, plural, slug
from reportkit.estimators.genetics import calibration, likelihood
from reportkit.estimators.genetics.likelihood import AlleleCounts
from reportkit.records.names import header_key, word
from reportkit.subjects.genetics.alleles import Allele, Calls

_NAMED = 12


@dataclass(frozen=True, eq=False)
class Baseline:
    """`collections` has each `collection`, its `stock` and its `fish`, in the order of `counts`.

    `known` has a row for each fish of known stock, with its `genotype` and its collection's
    `position`. Those of a table of allele counts are `simulated` from the counts.
    """

    collections: pd.DataFrame
    alleles: list[Allele]
    counts: AlleleCounts
    known: pd.DataFrame
    row_id: np.ndarray

    @property
    def loci(self) -> list[str]:
        return list(dict.fromkeys(locus for locus, _ in self.alleles))

    @property
    def stocks(self) -> list[str]:
        return sorted(set(self.collections["stock"]))

    @property
    def stock(self) -> np.ndarray:
        """Each collection's position in `stocks`."""
        return np.searchsorted(self.stocks, self.collections["stock"].tolist())

    def __repr__(self) -> str:
        return f"{len(self.collections)} collections at {len(self.loci)} loci"


def cells(array: np.ndarray, index: pd.Index) -> pd.Series:
    """A column that holds a row of the array in each cell."""
    return pd.Series(list(array), index, dtype=object)


def stacked(column: pd.Series) -> np.ndarray:
    return np.stack(column.tolist())


def read_baseline(chapter: Chapter, species: str, fish: pd.DataFrame) -> Baseline:
    """The baseline at the loci of the sampled `fish`, which gain a coded `genotype` and `loci`.

    It is empty when no fish were genotyped.
    """
    if not len(fish):
        fish["genotype"], fish["loci"] = None, 0
        known = pd.DataFrame(columns=["indiv", "stock", "collection", "genotype", "simulated"])
        nothing = np.zeros(0, int)
        collections = pd.DataFrame(columns=["stock", "collection", "fish"])
        return Baseline(collections, [], AlleleCounts(nothing, nothing), known, nothing)
    rows = chapter.read("baseline", species=species, optional=True)
    if not len(rows):
        chapter.refuse(fish.head(1), "species", f"The baseline has no rows of {species}. Add them.")
    named = rows["repunit"].where(rows["repunit"] != "", rows["collection"])
    rows["stock"] = named.map({name: word(name) for name in named.unique()})
    rows["collection"] = rows["collection"].where(rows["collection"] != "", named)
    _check_stocks(chapter, rows)
    spawned = chapter.read("spawners", species=species, optional=True)["stock"]
    if others := sorted(set(spawned) - {"", "total", *rows["stock"]}):
        chapter.warn(
            f"The spawners table has {some_of(others)}, but the baseline's stocks are "
            f"{some_of(sorted(set(rows['stock'])))}. Use the same names, or add the missing stock."
        )
    theirs, ours = Calls.of(rows["genotype"]), Calls.of(fish["calls"])
    of_baseline, of_fish = _match_loci(chapter, theirs, ours, rows, fish)
    alleles = sorted(theirs.alleles(of_baseline) | ours.alleles(of_fish))
    locus = np.unique([name for name, _ in alleles], return_inverse=True)[1]
    fish["genotype"] = cells(sampled := ours.genotypes(of_fish, alleles), fish.index)
    fish["loci"] = (sampled[:, :, 0] >= 0).sum(axis=1)

    groups = rows.groupby(["stock", "collection"])
    position, collections = groups.ngroup().to_numpy(), groups.size().reset_index(name="fish")
    genotypes = theirs.genotypes(of_baseline, alleles)
    listed = AlleleCounts(theirs.copies(of_baseline, alleles, position), locus)
    counts = AlleleCounts(AlleleCounts.of(genotypes, position, locus).copies + listed.copies, locus)
    scored = (genotypes >= 0).any(axis=(1, 2))
    known = rows[["indiv", "row_id"]].assign(position=position, simulated=False)
    known = known.assign(genotype=cells(genotypes, rows.index))[scored]
    collections["fish"] = np.bincount(position[scored], minlength=len(collections))
    if scored.any() and len(pairs := likelihood.same_fish(genotypes[scored], counts.frequencies)):
        twins = [" = ".join(pair) for pair in known["indiv"].to_numpy()[pairs]]
        chapter.warn(
            f"Some baseline fish have the same genotype ({some_of(twins)}), which flatters "
            "self-assignment. If a fish was sampled twice, exclude one of its rows."
        )
    if listed.copies.any():
        made, own = likelihood.fish_from_counts(listed)
        made_up = pd.DataFrame({"indiv": "", "position": own, "simulated": True})
        made_up["genotype"] = cells(made, made_up.index)
        known = pd.concat([known, made_up], ignore_index=True) if len(known) else made_up
        collections["fish"] += listed.totals.max(axis=1).astype(int) // 2
    if len(empty := np.flatnonzero(collections["fish"] == 0)):
        message = "This collection has no genotype at the loci used. Delete or exclude its rows."
        chapter.refuse(rows[position == empty[0]].head(1), "collection", message)
    known = known.join(collections[["stock", "collection"]], on="position")
    return Baseline(collections, alleles, counts, known, rows["row_id"].to_numpy())


def _check_stocks(chapter: Chapter, rows: pd.DataFrame) -> None:
    first = rows.drop_duplicates("stock")
    ids = first["stock"].map(slug)
    if len(first) < 2:
        message = "The baseline has only one stock, so there is nothing to tell apart. Add another."
        chapter.refuse(first, "repunit", message)
    if (bad := ids.duplicated() | ids.isin(["", "total"])).any():
        message = "A stock needs a name of its own, other than 'total'. Rename this one."
        chapter.refuse(first[bad], "repunit", message)


def some_of(names: list[str]) -> str:
    more = [f"{len(names) - _NAMED:,} more"] if len(names) > _NAMED else []
    return join([*names[:_NAMED], *more])


def _match_loci(
    chapter: Chapter, theirs: Calls, ours: Calls, rows: pd.DataFrame, fish: pd.DataFrame
) -> tuple[dict[str, str], dict[str, str]]:
    """For the baseline and for the fish, the common name of each locus that is used."""
    known, sampled = theirs.loci, ours.loci
    key: Any = header_key
    if any(len(set(map(key, loci))) < len(loci) for loci in (known, sampled)):
        key = str
    numbered = set(known) == {str(number + 1) for number in range(len(sampled))}
    if numbered and not set(known) & set(sampled):
        chapter.warn(
            "The baseline's loci have numbers and no names, so they are taken to be "
            f"{some_of(sampled)}, in that order."
        )
        names = {number: sampled[int(number) - 1] for number in known}
    else:
        by_key = {key(name): name for name in sampled}
        names = {name: by_key[key(name)] for name in known if key(name) in by_key}
    faults = [
        f"Only the {table} has the {plural(len(loci), 'locus', 'loci')} {some_of(loci)}."
        for table, loci in (
            ("baseline", [name for name in known if name not in names]),
            ("genotypes table", [name for name in sampled if name not in names.values()]),
        )
        if loci
    ]
    if faults and not (names and chapter.settings.shared_loci_only):
        advice = "Correct the headers" + (
            f", or set shared_loci_only: yes to use the {len(names)} that match." if names else "."
        )
        chapter.refuse(fish.head(1), "", " ".join(["The loci do not match.", *faults, advice]))
    scored = {locus for locus, own in theirs.calls if any(copies for _, copies in own)}
    names = {name: common for name, common in names.items() if name in scored}
    if not names:
        chapter.refuse(rows.head(1), "", "The baseline has no genotype at any of the loci.")
    return names, {name: name for name in names.values()}


def leave_one_out_likelihoods(baseline: Baseline) -> pd.Series:
    """Each known fish's log-likelihood in each collection, with the fish out of the baseline."""
    known = baseline.known
    if not len(known):
        return pd.Series(dtype=object)
    found = likelihood.leave_one_out(
        stacked(known["genotype"]), baseline.counts, known["position"].to_numpy()
    )
    return cells(found, known.index)


def log_likelihoods(genotypes: pd.Series, baseline: Baseline) -> pd.Series:
    """Each fish's log-likelihood in each collection (Rannala and Mountain 1997)."""
    if not len(genotypes):
        return pd.Series(dtype=object)
    return cells(likelihood.log_likelihoods(stacked(genotypes), baseline.counts), genotypes.index)


def most_likely_stock(log_likelihood: pd.Series, baseline: Baseline) -> pd.DataFrame:
    """Each fish's `assigned` stock, and its `probability` if all collections are as likely."""
    if not len(log_likelihood):
        return pd.DataFrame(columns=["assigned", "probability"])
    chances = likelihood.stock_probabilities(stacked(log_likelihood), baseline.stock)
    assigned = np.array(baseline.stocks, object)[chances.argmax(axis=1)]
    found = {"assigned": assigned, "probability": chances.max(axis=1)}
    return pd.DataFrame(found, log_likelihood.index)


def calibrate(known: pd.DataFrame, baseline: Baseline) -> calibration.Calibration | None:
    """The logistic regression of the known fish's stock on their `log_likelihood`."""
    if not len(known):
        return None
    logs = stacked(known["log_likelihood"])
    return calibration.calibrate(logs, known["position"].to_numpy(), baseline.stock)
