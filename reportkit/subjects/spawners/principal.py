"""A survey chapter's principal results: each site's estimate, or the total of many sites."""

from collections.abc import Iterable

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Caution, Estimate, Minimum
from reportkit.estimators.evidence import with_unobserved
from reportkit.estimators.formula import Step
from reportkit.subjects.spawners.populations import KEY, Population, estimated, table_of

# With more sites than this, the principal result is their total.
MANY_SITES = 8
# Sites with cautions that make less of a total than this do not put one on it.
_MINOR_SHARE = 0.1


class MissedRun(Caution):
    """Surveys began late or ended early."""


class LongGap(Caution):
    """Surveys were further apart than a fish or redd lasts."""


_KINDS = {
    MissedRun: "surveys may have missed the start or end of spawning",
    LongGap: "surveys were too far apart to see every fish or redd",
    Minimum: "the estimate is only a minimum",
}


def adopted(chapter: Chapter, estimate: Estimate) -> Estimate:
    """An estimate as a principal one: linked to its working, and with the author's caution."""
    if hasattr(estimate, "id"):
        estimate = estimate.replace(steps=(), inputs=(estimate,))
    return estimate.with_caution(chapter.settings.caution if estimate.value else "")


def record_principal(
    chapter: Chapter,
    runs: pd.DataFrame,
    quantity: str,
    label: str,
    headline: pd.Series,
    unit: str = "fish",
) -> pd.DataFrame:
    """Record a column, and give the principal results under `result`. A total has no site."""
    few = runs.groupby("species")["site"].transform("size") <= MANY_SITES
    label = "{population.title} " + label
    chapter.record_columns(runs, quantity, unit=unit, label=label, headline=few & headline)
    rows = [
        {**Population("", species, "All sites").key, quantity: _all_sites(sites[quantity])}
        for species, sites in runs[~few].groupby("species")
    ]
    totals = table_of(rows, quantity)
    label += " at all sites"
    chapter.record_columns(
        totals, quantity, unit=unit, label=label, group="all sites", headline=True
    )
    principal = pd.concat([runs[few], totals], ignore_index=True)
    return principal[KEY].assign(result=principal[quantity])


def _all_sites(sites: pd.Series) -> Estimate:
    """Sites share their factors, so standard errors are added, not variances."""
    parts = sites[estimated(sites)]
    if parts.empty:
        return Estimate.not_estimable(sites.iloc[0].reason)
    value, se = sum(each.value for each in parts), sum(each.se or 0 for each in parts)
    step = Step.procedure(
        "The sites were added up, and so were their standard errors.",
        value,
        **{each.site: each.value for each in parts},
    )
    least = sum(min(each.bounds[0] or 0, each.value) for each in parts)
    total = Estimate(value, se**2 or None, method="sum", steps=(step,), bounds=(least, None))
    if missing := len(sites) - len(parts):
        reasons = {each.reason for each in sites if each.value is None}
        why = f", because {reasons.pop()}" if len(reasons) == 1 else ""
        total = total.with_caution(f"The total omits {missing} of {len(sites)} sites{why}.")
    return _with_cautions_of(total, list(parts)) if value else total


def _with_cautions_of(total: Estimate, parts: list[Estimate]) -> Estimate:
    """One caution for each kind that the sites have, with the share of the total affected."""

    def share(sites: Iterable[Estimate]) -> float:
        return sum(each.value or 0 for each in sites) / (total.value or 1)

    for kind, what in _KINDS.items():
        affected = share(p for p in parts if any(isinstance(c, kind) for c in p.cautions))
        if affected > _MINOR_SHARE:
            where = f"At sites that made {affected:.0%} of the total"
            where = "At every site with spawners" if affected > 0.995 else where
            total = total.with_caution(f"{where}, {what}.")
    for caution in dict.fromkeys(c for p in parts for c in p.cautions if type(c) is Caution):
        # The total states its own unobserved share.
        own = caution.startswith("Of the estimate")
        if not own and share(p for p in parts if caution in p.cautions) > 0.5:
            total = total.with_caution(caution)
    unobserved = sum(share([p]) * (p.unobserved.value or 0) for p in parts if p.unobserved)
    return with_unobserved(total, {"interpolated, extrapolated or of unknown species": unobserved})
