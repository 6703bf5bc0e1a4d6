"""The set of efficiency trials that expands one stratum's catch."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field

from reportkit.subjects.trap.frames import Row


@dataclass(frozen=True)
class Efficiency:
    """`trials` has the marks and recaptures of each, after any allowance for effort or scale.

    Its keys tell which strata share a trial. `source` says where borrowed trials came from, and
    a `surrogate` is of another species, site or year.
    """

    trials: Mapping[Hashable, tuple[float, float]] = field(default_factory=dict)
    source: str = ""
    surrogate: bool = False
    row_id: tuple[int, ...] = ()

    @property
    def marks(self) -> float:
        return float(sum(marks for marks, _ in self.trials.values()))

    @property
    def recaptures(self) -> float:
        return min(float(sum(seen for _, seen in self.trials.values())), self.marks)


def of_trials(trials: Iterable[Row]) -> Efficiency:
    """Marks released over a half cone count half, as that catch counts double."""
    return pooled(
        Efficiency(
            {row.key: (row.marks * row.effort, row.recaptures * row.scale)},
            row.efficiency_from,
            row.surrogate,
            tuple(row.row_id),
        )
        for row in trials
    )


def pooled(sets: Iterable[Efficiency]) -> Efficiency:
    """Several as one, with each trial once."""
    sets = list(sets)
    return Efficiency(
        {key: counts for each in sets for key, counts in each.trials.items()},
        "; ".join(dict.fromkeys(each.source for each in sets if each.source)),
        any(each.surrogate for each in sets),
        tuple(row for each in sets for row in each.row_id),
    )
