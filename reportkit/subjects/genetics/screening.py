"""Sampled fish that cannot be used, and loci that cannot be compared with the baseline."""

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import plural
from reportkit.estimators.evidence import LARGE_SHARE
from reportkit.estimators.genetics import likelihood
from reportkit.subjects.genetics.baseline import Baseline, some_of, stacked

# Standard deviations below the mean log-likelihood of a collection's own fish.
LEAST_FIT = -5.0
# With fewer baseline fish, a stock's allele frequencies are little more than a guess.
SMALL_BASELINE = 20
# More misfits than stray fish of another species would explain.
MANY_MISFITS = 0.1
FEW_LOCI, DUPLICATE, NO_FIT = "too few loci", "duplicate", "fit no stock in the baseline"


def _departures(fish: pd.DataFrame, baseline: Baseline) -> tuple[np.ndarray, np.ndarray]:
    best = stacked(fish["log_likelihood"]).argmax(axis=1)
    return likelihood.departures(stacked(fish["genotype"]), baseline.counts, best)


def fit_to_baseline(fish: pd.DataFrame, baseline: Baseline) -> pd.Series:
    """Each fish's log-likelihood in its best collection, as a z-score among that one's fish."""
    if not len(fish):
        return pd.Series(dtype=float)
    found, variance = (each.sum(axis=1) for each in _departures(fish, baseline))
    # At least 1, so that one miscalled allele at a few fixed loci does not condemn a fish.
    return pd.Series(found / np.sqrt(np.maximum(variance, 1)), fish.index).where(fish["loci"] > 0)


def screen_fish(chapter: Chapter, fish: pd.DataFrame, baseline: Baseline) -> pd.Series:
    """Why each fish is excluded, or "". Loci whose alleles are on another scale are refused."""
    reason = fish["excluded"].copy()
    if not len(fish):
        return reason
    few = fish["loci"] < max(1, chapter.settings.least_loci * len(baseline.loci) - 1e-9)
    reason[(reason == "") & few] = FEW_LOCI
    _check_scale(chapter, fish[reason == ""], baseline)
    reason[(reason == "") & (fish["fit"] < LEAST_FIT)] = NO_FIT

    # Of two records of one fish, the more complete is kept.
    left = fish[reason == ""].sort_values(["loci", "date"], ascending=[False, True], kind="stable")
    again = left.duplicated(["site", "date", "indiv"]).to_numpy(copy=True)
    for own in left.groupby("site").indices.values():
        genotypes = stacked(left["genotype"].iloc[own])
        again[own[likelihood.same_fish(genotypes, baseline.counts.frequencies)[:, 1]]] = True
    reason[left.index[again]] = DUPLICATE
    if not (reason == "").any():
        why = ", ".join(f"{name}: {number}" for name, number in reason.value_counts().items())
        chapter.refuse(fish.head(1), "indiv", f"No genotyped fish can be used ({why}).")
    return reason


def cautions(reasons: pd.Series, baseline: Baseline, stock: str) -> tuple[str, ...]:
    """For a stock's abundance, given why each fish of the site's season was excluded, or ""."""
    found, collections = [], baseline.collections
    if collections["fish"][collections["stock"] == stock].sum() < SMALL_BASELINE:
        found.append(
            f"The baseline had fewer than {SMALL_BASELINE} fish of the {stock} stock, so its fish "
            "may have been attributed to others."
        )
    if (misfits := (reasons == NO_FIT).mean()) > MANY_MISFITS:
        found.append(
            f"Of the fish genotyped, {misfits:.0%} fit no stock in the baseline, so the catch may "
            "include another species or stock."
        )
    elif (lost := (reasons != "").mean()) >= LARGE_SHARE:
        found.append(f"Of the fish genotyped, {lost:.0%} could not be used.")
    return tuple(found)


def _check_scale(chapter: Chapter, fish: pd.DataFrame, baseline: Baseline) -> None:
    """A few odd fish are another species, but a locus that is odd in most fish is miscoded."""
    if not len(fish):
        return
    fitting = fish[fish["fit"] >= LEAST_FIT]
    if len(fitting) >= len(fish) / 2:
        fish = fitting
    genotypes, counts = stacked(fish["genotype"]), baseline.counts
    scored = (genotypes[:, :, 0] >= 0).sum(axis=0)
    found, variance = (each.sum(axis=0) for each in _departures(fish, baseline))
    odd = (found < -6 * np.sqrt(np.maximum(variance, 1))) & (found < -0.75 * scored)
    strange = ((counts.copies.sum(axis=0) == 0)[genotypes] & (genotypes >= 0)).sum(axis=(0, 2))
    if not (loci := np.flatnonzero(odd | ((strange > scored) & (scored >= 3)))).size:
        return

    def commonest(copies: np.ndarray) -> str:
        own = np.flatnonzero((counts.locus == loci[0]) & (copies > 0))
        top = own[np.argsort(-copies[own], kind="stable")[:3]]
        return ", ".join(baseline.alleles[at][1] for at in top)

    names = [baseline.loci[at] for at in loci]
    sampled = np.bincount(genotypes[genotypes >= 0], minlength=len(counts.locus))
    chapter.refuse(
        fish.head(1),
        names[0],
        f"The alleles at {len(names)} {plural(len(names), 'locus', 'loci')} are not on the "
        f"baseline's scale: {some_of(names)}. At {names[0]} the commonest are "
        f"{commonest(sampled)}, but in the baseline {commonest(counts.copies.sum(axis=0))}. Ask "
        "the lab for calls standardized to this baseline, or put those loci under ignore in "
        "report.yaml, for both tables.",
    )
