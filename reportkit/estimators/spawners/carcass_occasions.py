"""The statistics of a carcass tagging study: from capture histories, and pooled where sparse."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

STATISTICS = (
    "captured",
    "marked_captured",
    "released",
    "later_recaptured",
    "missed_and_later_recaptured",
)


@dataclass(frozen=True)
class Occasion:
    """One survey, or several pooled: n, m, R, r and z of Schwarz et al. (1993)."""

    surveys: tuple[int, ...]
    time_weeks: float
    captured: int
    marked_captured: int
    released: int
    later_recaptured: int
    missed_and_later_recaptured: int

    @property
    def unmarked(self) -> int:
        return self.captured - self.marked_captured

    @property
    def label(self) -> str:
        first, last = self.surveys[0], self.surveys[-1]
        return str(first) if first == last else f"{first}–{last}"


@dataclass(frozen=True)
class History:
    """The surveys on which `count` carcasses were handled, and whether the last one left them."""

    surveys: tuple[int, ...]
    released: bool
    count: int = 1


def from_histories(histories: Iterable[History], weeks: Mapping[int, float]) -> list[Occasion]:
    """Tally capture histories. `weeks` gives the time of every survey, by its number."""
    order = sorted(weeks)
    tally: dict[int, dict[str, int]] = defaultdict(lambda: dict.fromkeys(STATISTICS, 0))
    for history in histories:
        seen = set(history.surveys)
        first, last = min(seen), max(seen)
        for survey in order[order.index(first) : order.index(last) + 1]:
            if survey not in seen:
                tally[survey]["missed_and_later_recaptured"] += history.count
                continue
            tally[survey]["captured"] += history.count
            tally[survey]["marked_captured"] += history.count * (survey > first)
            tally[survey]["released"] += history.count * (survey < last or history.released)
            tally[survey]["later_recaptured"] += history.count * (survey < last)
    return [Occasion((survey,), weeks[survey], **tally[survey]) for survey in order]


def balanced(occasions: Sequence[Occasion]) -> bool:
    """Whether each tag due to be found again is accounted for, as it is in any set of histories."""
    return all(
        early.later_recaptured + early.missed_and_later_recaptured
        == late.marked_captured + late.missed_and_later_recaptured
        for early, late in pairwise(occasions)
    )


def pool_sparse(occasions: Sequence[Occasion]) -> list[Occasion]:
    """Pool the occasions that would make a Jolly-Seber estimate infinite.

    One that found no tags joins the occasion before it, and one whose tags were never found
    joins the occasion after it. No carcass is then handled twice within a pool, so the pooled
    statistics are exactly those of the pooled histories. A survey that found nothing is dropped.
    """
    pooled: list[Occasion] = []
    for occasion in (each for each in occasions if each.captured):
        pooled.append(occasion)
        while len(pooled) > 1 and not (pooled[-1].marked_captured and pooled[-2].later_recaptured):
            pooled[-2:] = [_pool(*pooled[-2:])]
    return pooled


def _pool(early: Occasion, late: Occasion) -> Occasion:
    captured = early.captured + late.captured
    missed = early.missed_and_later_recaptured - late.marked_captured
    return replace(
        early,
        surveys=early.surveys + late.surveys,
        time_weeks=(early.time_weeks * early.captured + late.time_weeks * late.captured) / captured,
        captured=captured,
        marked_captured=early.marked_captured + late.marked_captured,
        released=early.released + late.released,
        later_recaptured=early.later_recaptured + late.later_recaptured,
        missed_and_later_recaptured=max(missed, 0),
    )
