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
