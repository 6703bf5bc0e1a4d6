"""What a fit says of efficiency: how much it varies, and how it follows its covariates."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from reportkit.estimators.estimate import Z_95, Estimate
from reportkit.estimators.formula import Step
from reportkit.estimators.trap.smoothed.carry import METHOD
from reportkit.estimators.trap.smoothed.fit import Fit
from reportkit.estimators.trap.smoothed.prior import Prior


def doubled_flow(fit: Fit) -> Estimate:
    """The factor by which twice the flow multiplies the odds of capture."""
    return _odds_ratio(fit, {"flow": np.log(2)})


def moved_trap(fit: Fit, position: str, usual: str) -> Estimate:
    """The odds of capture at one position, over those at another."""
    return _odds_ratio(fit, {f"position {position}": 1, f"position {usual}": -1})


def _odds_ratio(fit: Fit, change: Mapping[str, float]) -> Estimate:
    prior = Prior(fit.season)
    contrast = np.array([change.get(name, 0) for name in prior.terms])
    link = (prior.design @ (contrast * prior.term_sd**2))[:, None]
    means, variances = [], []
    for posterior in fit.posteriors:
        observed = posterior.linear.observe(0 * link, link)[:, 0]
        means.append(posterior.slopes[1] @ link[:, 0])
        explained = ((posterior.whitener @ observed) ** 2).sum()
        variances.append(contrast**2 @ prior.term_sd**2 - explained)
    mean, sd = np.mean(means), np.sqrt(np.mean(variances) + np.var(means))
    words = "The exponential of the fitted change in logit efficiency."
    return Estimate(
        np.exp(mean),
        (np.exp(mean) * sd) ** 2,
        limits=(np.exp(mean - Z_95 * sd), np.exp(mean + Z_95 * sd)),
        method=METHOD,
        steps=(Step.procedure(words, np.exp(mean), change=mean, its_standard_error=sd),),
    )
