"""Analysis of covariance: one response, one factor and one covariate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from reportkit.estimators.estimate import UNBOUNDED, Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.regression import CannotFitError, Regression, least_squares
from reportkit.estimators.small_samples import student_t

F_RATIO = Formula(
    "F = (Q_0 - Q_1)*d_2/(Q_1*d_1)",
    Q_0="the residual sum of squares without the term",
    Q_1="that with it",
    d_1="the term's degrees of degrees",
    d_2="the residual degrees of degrees",
)


@dataclass(frozen=True)
class FTest:
    f: Estimate
    degrees_of_freedom: tuple[int, int]
    p_value: Estimate


@dataclass(frozen=True)
class Difference:
    """The first group's adjusted mean less the second's. `p_value` has Bonferroni's correction."""

    first: str
    second: str
    estimate: Estimate
    p_value: Estimate


@dataclass(frozen=True)
class Ancova:
    """`tests` are of "covariate" and, given two groups or more, "group" and "interaction".

    The slope and the means, which are adjusted to `covariate_mean`, are of parallel lines.
    """

    tests: Mapping[str, FTest]
    slope: Estimate
    covariate_mean: float
    means: Mapping[str, Estimate]
    differences: tuple[Difference, ...]


def ancova(response: Sequence[float], covariate: Sequence[float], groups: Sequence[str]) -> Ancova:
    """Test for different slopes, then test each main effect after the other, on parallel lines.

    The interaction is left out where a group has too few points for a slope of its own. Raises
    `CannotFitError` if parallel lines cannot be fitted, or leave no residual to test against.
    """
    from scipy.special import stdtr

    y, labels = np.asarray(response, float), np.asarray(groups)
    center = float(np.mean(covariate)) if len(y) else 0.0
    x = np.asarray(covariate, float) - center
    names = list(dict.fromkeys(groups))
    levels = {f"level {i}": (labels == name).astype(float) for i, name in enumerate(names)}
    if not names:
        raise CannotFitError("there are no observations")
    parallel = least_squares(y, {**levels, "slope": x}, intercept=False)
    if not parallel.residual_se:
        raise CannotFitError("the points lie exactly on the lines, so there is nothing to test")
    tests = {"covariate": _f_test(least_squares(y, levels, intercept=False), parallel)}
    if len(names) > 1:
        tests["group"] = _f_test(least_squares(y, {"slope": x}), parallel)
        slopes = {f"slope of {name}": level * x for name, level in levels.items()}
        try:
            separate = least_squares(y, {**levels, **slopes}, intercept=False)
        except CannotFitError:
            pass
        else:
            tests["interaction"] = _f_test(parallel, separate)

    degrees = parallel.degrees_of_freedom
    coefficients = np.array([each.value for each in parallel.slopes.values()])
    t_95 = student_t(degrees)

    def contrast(weights: np.ndarray, words: str) -> Estimate:
        value = float(weights @ coefficients)
        variance = float(weights @ np.array(parallel.covariance) @ weights)
        step = Step.procedure(words, value, observations=len(y), degrees_of_freedom=degrees)
        limits = (value - t_95 * variance**0.5, value + t_95 * variance**0.5)
        return Estimate(
            value, variance, method="ANCOVA", limits=limits, bounds=UNBOUNDED, steps=(step,)
        )

    unit = np.eye(len(coefficients))
    pairs = list(combinations(range(len(names)), 2))
    differences = []
    for i, j in pairs:
        difference = contrast(
            unit[i] - unit[j], "The distance between two parallel least-squares lines."
        )
        t = abs(difference.value or 0) / (difference.se or 1)
        probability = min(2 * float(stdtr(degrees, -t)) * len(pairs), 1)
        step = Step.procedure(
            "Student's two-sided p, times the pairs.", probability, t=t, pairs=len(pairs)
        )
        p_value = Estimate(probability, method="Bonferroni", steps=(step,), inputs=(difference,))
        differences.append(Difference(names[i], names[j], difference, p_value))
    adjusted = "The height of the least-squares line at the mean of the covariate."
    return Ancova(
        tests=tests,
        slope=contrast(unit[-1], "The common slope of parallel least-squares lines."),
        covariate_mean=center,
        means={name: contrast(unit[i], adjusted) for i, name in enumerate(names)},
        differences=tuple(differences),
    )


def _f_test(without: Regression, with_term: Regression) -> FTest:
    from scipy.special import fdtrc

    residual = with_term.degrees_of_freedom
    term = without.degrees_of_freedom - residual
    full = with_term.residual_se**2 * residual
    reduced = max(without.residual_se**2 * without.degrees_of_freedom, full)
    f = Estimate.of(F_RATIO(Q_0=reduced, Q_1=full, d_1=term, d_2=residual), method="ANCOVA")
    probability = None if f.value is None else float(fdtrc(term, residual, f.value))
    step = Step.procedure(
        "The upper tail of the F distribution.", probability, d_1=term, d_2=residual
    )
    p_value = Estimate(probability, method="ANCOVA", reason=f.reason, steps=(step,), inputs=(f,))
    return FTest(f, (term, residual), p_value)
