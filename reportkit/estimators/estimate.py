"""An estimate, with its uncertainty and the working that produced it."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any, Self

from reportkit.estimators.formula import Step
from reportkit.estimators.typesetting import digits

# The agency reports use 1.96, not the exact quantile, and their limits depend on it.
Z_95 = 1.96

Bounds = tuple[float | None, float | None]
COUNT: Bounds = (0.0, None)
PROPORTION: Bounds = (0.0, 1.0)
UNBOUNDED: Bounds = (None, None)


class Caution(str):
    """A flag that could change a decision. It passes to all that is calculated from it."""


class Minimum(Caution):
    """The caution that an estimate is only a minimum, so no other year is compared with it."""


@dataclass(frozen=True, repr=False)
class Estimate:
    """`value` is None, and `reason` says why, when the data cannot give one.

    `variance` is None when it is not known. The 95% limits are `limits` where a method gives its
    own, and otherwise 1.96 standard errors either side. Either way they are kept within `bounds`.
    An upper limit of None means that the data set none.

    >>> Estimate(10, 36).low, Estimate(10, 36).cv
    (0.0, 0.6)
    """

    value: float | None
    variance: float | None = None
    method: str = field(default="", kw_only=True)
    limits: tuple[float, float | None] | None = field(default=None, kw_only=True)
    bounds: Bounds = field(default=COUNT, kw_only=True)
    flags: tuple[str, ...] = field(default=(), kw_only=True)
    reason: str = field(default="", kw_only=True)
    name: str = field(default="", kw_only=True)  # what explanations call it, if it is not recorded
    unobserved: Estimate | None = field(default=None, kw_only=True)  # see `with_unobserved`
    steps: tuple[Step, ...] = field(default=(), kw_only=True, compare=False)
    inputs: tuple[Estimate, ...] = field(default=(), kw_only=True, compare=False)

    def __post_init__(self) -> None:
        value, variance = _finite(self.value), _finite(self.variance)
        fed = [*self.inputs, *(each for step in self.steps for each in step.inputs)]
        inherited = [caution for each in fed for caution in each.cautions]
        flags = tuple({str(flag): flag for flag in (*self.flags, *inherited) if flag}.values())
        if variance is not None and variance < 0:
            # Unbiased variance estimators can go below zero when both terms are very uncertain.
            variance, flags = None, (*flags, "The data are too sparse to estimate a variance.")
        limits = self.limits and (_finite(self.limits[0]), _finite(self.limits[1]))
        cleaned = {
            "value": value,
            "variance": None if value is None else variance,
            "limits": limits if value is not None and limits and limits[0] is not None else None,
            "reason": (self.reason or "the data do not give a value") if value is None else "",
            "flags": flags,
            "steps": tuple(self.steps),
            "inputs": tuple({id(each): each for each in fed}.values()),
        }
        for name, content in cleaned.items():
            object.__setattr__(self, name, content)

    @staticmethod
    def of(
        value: Step, variance: Step | None = None, *, steps: Iterable[Step] = (), **details: Any
    ) -> Estimate:
        """The estimate that two evaluated formulas give. `steps` are any that came before."""
        working = (*steps, value, *([variance] if variance and variance.value is not None else []))
        return Estimate(
            value.value,
            variance.value if variance else None,
            steps=working,
            **{"reason": value.reason, **details},
        )

    @staticmethod
    def not_estimable(reason: str, **details: Any) -> Estimate:
        """`reason` completes "not estimable, because …", such as "no marks were released"."""
        return Estimate(None, reason=reason, **details)

    @staticmethod
    def entered(
        value: float | None, variance: float | None = None, *, source: str = "", **details: Any
    ) -> Estimate:
        """A figure that was entered as data, because what it came from is not at hand."""
        origin = f"Carried from {source}" if source else "Carried as entered"
        details["flags"] = (f"{origin}, not recomputed.", *details.get("flags", ()))
        details.setdefault("method", "carried")
        return Estimate(value, variance, steps=(Step.procedure(f"{origin}.", value),), **details)

    def flagged(self, *flags: str) -> Estimate:
        """A copy with more notes for results.csv and reviewers. Empty ones are dropped."""
        return self.replace(flags=(*self.flags, *flags))

    def with_caution(self, *cautions: str) -> Estimate:
        """A copy with flags that the report marks with a dagger. Empty ones are dropped."""
        return self.flagged(
            *(each if isinstance(each, Caution) else Caution(each) for each in cautions)
        )

    @property
    def cautions(self) -> tuple[str, ...]:
        """Those of its flags that could change a decision."""
        return tuple(flag for flag in self.flags if isinstance(flag, Caution))

    def replace(self, **changes: Any) -> Estimate:
        """A copy with some fields changed. A copy of a recorded result is not that result."""
        kept = {each.name: getattr(self, each.name) for each in fields(Estimate)}
        return Estimate(**{**kept, **changes})

    def named(self, name: str) -> Self:
        """A copy that explanations call `name`."""
        return dataclasses.replace(self, name=name)

    @property
    def se(self) -> float | None:
        """The standard error."""
        return None if self.variance is None else math.sqrt(self.variance)

    @property
    def cv(self) -> float | None:
        """The coefficient of variation."""
        return self.se / abs(self.value) if self.se is not None and self.value else None

    @property
    def low(self) -> float | None:
        """The lower 95% limit."""
        return self._possible(self.limits[0] if self.limits else self._normal_limit(-Z_95))

    @property
    def high(self) -> float | None:
        """The upper 95% limit."""
        return self._possible(self.limits[1] if self.limits else self._normal_limit(Z_95))

    def _normal_limit(self, z: float) -> float | None:
        return None if self.value is None or self.se is None else self.value + z * self.se

    def _possible(self, limit: float | None) -> float | None:
        if self.value is None or limit is None:
            return None
        least, most = self.bounds
        # A bound that the estimate itself is beyond cannot hold its limits.
        if least is not None and self.value >= least:
            limit = max(limit, least)
        if most is not None and self.value <= most:
            limit = min(limit, most)
        return limit

    def __repr__(self) -> str:
        if self.value is None:
            return f"not estimable: {self.reason}"
        return digits(self.value) + ("" if self.se is None else f" (SE {digits(self.se)})")


def _finite(number: float | None) -> float | None:
    return float(number) if number is not None and math.isfinite(number) else None
