"""Which sources of error the parts of a season have in common."""

import math
from collections.abc import Hashable

import numpy as np

from reportkit.estimators.trap.strata_covariance import (
    Matrix,
    expansion_se,
    product_covariance,
    shared_errors,
)
from reportkit.subjects.trap.frames import Row
from reportkit.subjects.trap.groups import SiteShares
from reportkit.subjects.trap.migration import SiteMigration

Errors = dict[Hashable, float]


def covariance_of(own: SiteMigration, shares: SiteShares | None = None, group: str = "") -> Matrix:
    """Between a site's parts: of all their migrants, or of one group's."""
    of_migrants = shared_errors(_errors(own))
    if shares is None:
        return of_migrants
    of_week = shares.by_week(group)
    blended = [sum(w * (of_week[at].value or 0) for at, w in p.items()) for p in shares.weights]
    errors: list[Errors] = [
        {at: w * (of_week[at].se or 0) for at, w in p.items()} for p in shares.weights
    ]
    if shares.has_draws:  # their covariance is in the group's variance already
        errors = [{} for _ in errors]
    migrants = [part.value or 0 for part in own.parts]
    return product_covariance(migrants, of_migrants, blended, shared_errors(errors))


def _errors(own: SiteMigration) -> list[Errors]:
    strata = [_of_stratum(stratum, own.outages) for stratum in own.strata]
    migrants = [stratum.abundance.value or 0 for stratum in own.strata]
    outside = []
    for row in own.outside:
        errors: Errors = {}
        value, method = row.abundance.value or 0, row.abundance.method
        if method == "timing curve":  # a multiple of the whole trapped season
            share = value / (sum(migrants) or np.inf)
            for each in strata:
                for source, error in each.items():
                    errors[source] = errors.get(source, 0) + error * share
        elif method == "linear taper":  # expanded by the trials of the stratum beside it
            edge = 0 if row.part == "before" else -1
            share = value / (migrants[edge] or np.inf)
            errors = {t: strata[edge][t] * share for t in own.strata[edge].trials.trials}
        outside.append(errors)
    return strata + outside


def _of_stratum(stratum: Row, outages: list[Row]) -> Errors:
    trials = stratum.trials
    from_trials = (stratum.total_catch.value or 0) * expansion_se(stratum.marks, stratum.recaptures)
    errors: Errors = {
        trial: from_trials * math.sqrt(marks / trials.marks)
        for trial, (marks, _) in trials.trials.items()
    }
    expansion = (stratum.marks + 1) / (stratum.recaptures + 1)
    for outage in outages:
        if outage.part == stratum.part:
            errors[outage.gap] = expansion * (getattr(outage.missed, "se", 0) or 0)
    rest = (stratum.abundance.variance or 0) - sum(error**2 for error in errors.values())
    return errors | {stratum.part: math.sqrt(max(rest, 0))}
