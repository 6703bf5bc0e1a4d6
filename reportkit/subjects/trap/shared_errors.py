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
from reportkit.subjects.trap.samples import sample_weights
from reportkit.subjects.trap.season import Season, Stratum

Errors = dict[Hashable, float]


def covariance_of(season: Season, group: str = "total") -> Matrix:
    """Between the season's parts: of all their migrants, or of one group's."""
    of_migrants = shared_errors(_errors(season))
    if group == "total":
        return of_migrants
    weights = sample_weights(season)
    shares = [sum(w * (s.shares[group].value or 0) for s, w in each.items()) for each in weights]
    of_shares = shared_errors(
        [{s: w * (s.shares[group].se or 0) for s, w in each.items()} for each in weights]
    )
    migrants = [part.value or 0 for part in season.parts]
    return product_covariance(migrants, of_migrants, shares, of_shares)


def _errors(season: Season) -> list[Errors]:
    strata = [_of_stratum(stratum) for stratum in season.strata]
    migrants = [stratum.abundance.value or 0 for stratum in season.strata]
    outside = []
    for period, estimate in season.outside.items():
        errors: Errors = {}
        if estimate.method == "timing curve":  # a multiple of the whole trapped season
            for each in strata:
                for source, error in each.items():
                    share = (estimate.value or 0) / (sum(migrants) or np.inf)
                    errors[source] = errors.get(source, 0) + error * share
        elif estimate.method == "linear taper":  # expanded by the trials of the stratum beside it
            edge = 0 if period == "before" else -1
            share = (estimate.value or 0) / (migrants[edge] or np.inf)
            errors = {t: strata[edge][t] * share for t in season.strata[edge].efficiency.trials}
        outside.append(errors)
    return strata + outside


def _of_stratum(stratum: Stratum) -> Errors:
    trials = stratum.efficiency
    catch = stratum.catch + (stratum.missed.value or 0)
    from_trials = catch * expansion_se(trials.marks, trials.recaptures)
    errors: Errors = {
        trial: from_trials * math.sqrt(marks / trials.marks)
        for trial, marks in trials.trials.items()
    }
    expansion = (trials.marks + 1) / (trials.recaptures + 1)
    for outage, hours in stratum.outage_hours.items():
        errors[outage] = expansion * hours * (outage.rate.se or 0)
    rest = (stratum.abundance.variance or 0) - sum(error**2 for error in errors.values())
    return errors | {stratum: math.sqrt(max(rest, 0))}
