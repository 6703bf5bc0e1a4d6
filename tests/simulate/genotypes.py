"""Simulated stocks, their baseline, and fish of known stock."""

import numpy as np
import pandas as pd

from reportkit.estimators.genetics.likelihood import AlleleCounts


def allele_frequencies(random, collections, loci, alleles, fst):
    """By collection, locus and allele. Each collection has drifted from one ancestor by `fst`."""
    ancestor = random.dirichlet(np.full(alleles, 2.0 if alleles == 2 else 1.0), loci)
    drifted = random.gamma(
        np.broadcast_to(ancestor * (1 - fst) / fst, (collections, loci, alleles))
    )
    return drifted / drifted.sum(axis=2, keepdims=True)


def draw_fish(random, frequencies, collection, missing=0.0):
    """Genotypes, with alleles numbered through all loci and -1 for no call."""
    _, loci, alleles = frequencies.shape
    edges = frequencies.cumsum(axis=2)[:, :, None, :-1]
    fish = (edges[collection] < random.random((len(collection), loci, 2, 1))).sum(axis=3)
    fish += alleles * np.arange(loci)[:, None]
    fish[random.random((len(collection), loci)) < missing] = -1
    return fish


def draw_baseline(random, frequencies, size, missing=0.0):
    collections, loci, alleles = frequencies.shape
    collection = np.repeat(np.arange(collections), size)
    fish = draw_fish(random, frequencies, collection, missing)
    return fish, collection, AlleleCounts.of(fish, collection, np.repeat(np.arange(loci), alleles))


def locus_columns(fish, alleles, prefix="Sim"):
    """Two columns a locus, as rubias has them: bases for SNPs, and otherwise sizes."""
    names = np.array(list("AG") if alleles == 2 else [str(100 + 4 * n) for n in range(alleles)])
    cells = np.where(fish < 0, "NA", names[fish % alleles]).reshape(len(fish), -1)
    loci = [f"{prefix}{n + 1:02}" for n in range(fish.shape[1])]
    return pd.DataFrame(cells, columns=[locus + end for locus in loci for end in ("", ".1")])


# The Demo River's chum: two stocks of two collections each, at 12 microsatellites.
DEMO = {"Alder Fork": "summer", "Lower Demo": "summer", "Cedar Fork": "fall", "Upper Demo": "fall"}
_LOCI, _ALLELES = 12, 12


def _demo_frequencies():
    random = np.random.default_rng(1994)
    stocks = allele_frequencies(random, 2, _LOCI, _ALLELES, 0.02)
    drifted = random.gamma(np.repeat(stocks, 2, axis=0) * 400)
    return drifted / drifted.sum(axis=2, keepdims=True)


def _packed(fish, shift=0):
    """One column a locus, such as 108124."""
    sizes = np.sort(100 + 4 * (fish % _ALLELES), axis=2) + shift
    cells = np.where(fish[:, :, 0] < 0, 0, 1000 * sizes[:, :, 0] + sizes[:, :, 1])
    return pd.DataFrame(cells, columns=[f"Sim{n + 1:02}" for n in range(_LOCI)])


def demo_baseline():
    fish, collection, _ = draw_baseline(np.random.default_rng(1), _demo_frequencies(), 60, 0.02)
    names = pd.Series(list(DEMO))[collection].reset_index(drop=True)
    about = {"repunit": names.map(DEMO), "collection": names}
    about["indiv"] = [f"B{number + 1:03}" for number in range(len(fish))]
    return pd.DataFrame(about).join(_packed(fish))


def demo_genotypes(sampled):
    """The lab's file for one season's fish, given their site, species, date, fish and true stock.

    A few fail to amplify, two are of another species, and one was clipped twice.
    """
    random = np.random.default_rng(pd.Timestamp(sampled["date"].max()).year)
    collection = 2 * (sampled["stock"] == "fall").to_numpy() + random.integers(0, 2, len(sampled))
    fish = draw_fish(random, _demo_frequencies(), collection, missing=0.02)
    odd = 2 * random.choice(len(fish) // 2, 6, replace=False)
    fish[odd[:3], 3:] = -1
    fish[odd[5] + 1] = fish[odd[5]]
    shift = 62 * np.isin(np.arange(len(fish)), odd[3:5])[:, None, None]
    about = sampled[["site", "species", "date", "fish"]].rename(columns={"fish": "indiv"})
    return about.reset_index(drop=True).join(_packed(fish, shift))
