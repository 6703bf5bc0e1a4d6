"""The likelihood of a genotype in each collection of a baseline (Rannala and Mountain 1997).

Genotypes are an array of fish by loci by two. Alleles are numbered through all loci in turn, and a
missing genotype is -1.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from reportkit.estimators.formula import Formula

GENOTYPE_LIKELIHOOD = Formula(
    "L = (2-d)*(x_a+1/k)*(x_b+1/k+d)/((n+1)*(n+2))",
    "[Rannala and Mountain 1997](#ref-rannala1997)",
    L="the probability of alleles a and b at one locus",
    d="1 for a homozygote and otherwise 0",
    x_a="the collection's number of copies of allele a",
    n="its number of gene copies at the locus",
    k="the number of alleles",
)


@dataclass(frozen=True, eq=False)
class AlleleCounts:
    """`copies` has a row for each collection and a column for each allele, of locus `locus`."""

    copies: np.ndarray
    locus: np.ndarray

    @classmethod
    def of(cls, genotypes: np.ndarray, collection: np.ndarray, locus: np.ndarray) -> "AlleleCounts":
        cells = (collection[:, None, None] * len(locus) + genotypes)[genotypes >= 0]
        size = (collection.max() + 1) * len(locus)
        return cls(np.bincount(cells, minlength=size).reshape(-1, len(locus)), locus)

    @cached_property
    def totals(self) -> np.ndarray:
        """Gene copies, by collection and locus."""
        return np.array([np.bincount(self.locus, row) for row in self.copies])

    @property
    def frequencies(self) -> np.ndarray:
        """Of each allele, over all collections."""
        copies = self.posterior.sum(axis=0)
        return copies / np.bincount(self.locus, copies)[self.locus]

    @cached_property
    def posterior(self) -> np.ndarray:
        """The copies plus a prior of one gene copy, shared among the baseline's alleles."""
        alleles = np.bincount(self.locus, self.copies.any(axis=0))
        return self.copies + 1 / np.maximum(alleles, 1)[self.locus]


def log_likelihoods(genotypes: np.ndarray, baseline: AlleleCounts) -> np.ndarray:
    """A row for each fish and a column for each collection, over the loci that were scored.

    An AB fish in a collection of 6 A and 2 B has a likelihood of 2 × 6.5 × 2.5 / (9 × 10):

    >>> baseline = AlleleCounts(np.array([[6, 2]]), locus=np.array([0, 0]))
    >>> np.exp(log_likelihoods(np.array([[[0, 1]]]), baseline)).round(4).item()
    0.3611
    """
    scored = genotypes[:, :, 0] >= 0
    fish = np.nonzero(scored)[0]
    first, second = genotypes[scored].T
    same, x, n = first == second, baseline.posterior, baseline.totals
    # A homozygote's second copy is drawn after its first, so it reads the table of x + 1.
    columns = np.concatenate([first, second + same * x.shape[1]])
    shape = (len(genotypes), 2 * x.shape[1])
    carried = sparse.csr_array((np.ones(len(columns)), (np.tile(fish, 2), columns)), shape=shape)
    heterozygous = np.bincount(fish, ~same, len(genotypes))
    return (
        carried @ np.log(np.hstack([x, x + 1])).T
        - scored @ np.log((n + 1) * (n + 2)).T
        + np.log(2) * heterozygous[:, None]
    )


def by_locus(
    genotypes: np.ndarray, baseline: AlleleCounts, collection: np.ndarray, leave_out: bool = False
) -> np.ndarray:
    """Each fish's log-likelihood at each locus in one collection; 0 where it was not scored."""
    scored = genotypes[:, :, 0] >= 0
    same = genotypes[:, :, 0] == genotypes[:, :, 1]
    x = (
        baseline.posterior[collection[:, None, None], genotypes]
        - (1 + same[:, :, None]) * leave_out
    )
    n = baseline.totals[collection] - 2 * leave_out
    top = x[:, :, 0] * (x[:, :, 1] + same) * (2 - same)
    return np.log(np.where(scored, top, 1) / np.where(scored, (n + 1) * (n + 2), 1))


def leave_one_out(
    genotypes: np.ndarray, baseline: AlleleCounts, collection: np.ndarray
) -> np.ndarray:
    """Log-likelihoods of the baseline's own fish, each taken out of its collection first."""
    found = log_likelihoods(genotypes, baseline)
    own = by_locus(genotypes, baseline, collection, leave_out=True).sum(axis=1)
    found[np.arange(len(found)), collection] = own
    return found


def stock_probabilities(log_likelihood: np.ndarray, stock: np.ndarray) -> np.ndarray:
    """Likelihoods scaled to add up to 1, then summed over each stock's collections.

    >>> stock_probabilities(np.log([[1, 1, 6]]), stock=np.array([0, 0, 1])).round(2).tolist()
    [[0.25, 0.75]]
    """
    scaled = np.exp(log_likelihood - log_likelihood.max(axis=1, keepdims=True))
    return scaled @ np.eye(stock.max() + 1)[stock] / scaled.sum(axis=1, keepdims=True)


def departures(
    genotypes: np.ndarray, baseline: AlleleCounts, collection: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """By fish and locus, the log-likelihood less its mean for the collection, and its variance."""
    used, position = np.unique(collection, return_inverse=True)
    mean, variance = np.zeros((2, len(used), genotypes.shape[1]))
    for locus in range(genotypes.shape[1]):
        x = baseline.posterior[used][:, (baseline.locus == locus) & baseline.copies.any(axis=0)]
        n, same = baseline.totals[used, locus, None, None], np.eye(x.shape[1])
        ordered = x[:, :, None] * (x[:, None, :] + same) / ((n + 1) * (n + 2))
        log = np.log(ordered * (2 - same))
        mean[:, locus] = (ordered * log).sum(axis=(1, 2))
        variance[:, locus] = (ordered * log**2).sum(axis=(1, 2)) - mean[:, locus] ** 2
    scored = genotypes[:, :, 0] >= 0
    found = by_locus(genotypes, baseline, collection) - mean[position] * scored
    return found, np.maximum(variance[position], 0) * scored


def fish_from_counts(baseline: AlleleCounts, most: int = 7000) -> tuple[np.ndarray, np.ndarray]:
    """Genotypes and their collections, made by pairing a baseline's gene copies at random.

    They stand in for the fish behind a table of counts (Anderson et al. 2008).
    """
    random = np.random.RandomState(0)
    sizes = baseline.totals.max(axis=1) // 2
    sizes = np.ceil(sizes * min(1, most / max(sizes.sum(), 1))).astype(int)
    alleles = [np.flatnonzero(baseline.locus == at) for at in range(baseline.totals.shape[1])]
    parts = []
    for copies, size in zip(baseline.copies, sizes, strict=True):
        fish = np.full((size, len(alleles), 2), -1)
        for locus, own in enumerate(alleles):
            genes = random.permutation(np.repeat(own, copies[own]))
            pairs = min(size, len(genes) // 2)
            fish[:pairs, locus] = genes[: 2 * pairs].reshape(-1, 2)
        parts.append(fish)
    return np.concatenate(parts), np.repeat(np.arange(len(sizes)), sizes)


def same_fish(genotypes: np.ndarray, frequencies: np.ndarray, least: float = 0.95) -> np.ndarray:
    """Pairs of fish that match at `least` of their common loci, where chance cannot explain it."""
    scored = (genotypes[:, :, 0] >= 0).astype(np.float32)
    fish, loci = np.nonzero(scored)
    first, second = np.sort(genotypes[fish, loci], axis=1).T
    kinds, kind = np.unique(first * len(frequencies) + second, return_inverse=True)
    has = np.zeros((len(genotypes), len(kinds)), np.float32)
    has[fish, kind] = 1
    blocks = []
    for start in range(0, len(has), 1000):
        common, equal = (each[start : start + 1000] @ each.T for each in (scored, has))
        alike = np.triu((equal >= least * common) & (common > 0), start + 1)
        blocks.append(np.argwhere(alike) + np.array([start, 0]))
    pairs = np.concatenate(blocks)
    # Full siblings are the likeliest to match (Waits et al. 2001), and fry often are siblings.
    a, b = frequencies[first], frequencies[second]
    sibling = np.zeros(scored.shape)
    sibling[fish, loci] = np.log((1 + a + b + a * b * (1 + (first != second))) / 4)
    one, other = (np.sort(genotypes[side], axis=2) for side in pairs.T)
    chance = (sibling[pairs[:, 0]] * (one == other).all(axis=2)).sum(axis=1)
    return pairs[chance < np.log(1e-4)]
