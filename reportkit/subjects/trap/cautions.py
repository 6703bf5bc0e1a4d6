"""What a reader must know of a total, whatever the model, and of a stratified one."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from reportkit.chapter.wording import capitalized, join
from reportkit.estimators.estimate import Caution, Estimate
from reportkit.estimators.evidence import LARGE_SHARE
from reportkit.estimators.petersen import FEW_RECAPTURES
from reportkit.estimators.trap.dispersion import extra_variation
from reportkit.estimators.trap.pooling import g_test
from reportkit.subjects.trap.catch.codes import CODES
from reportkit.subjects.trap.catch.steps import class_cautions
from reportkit.subjects.trap.daily import sum_by_day
from reportkit.subjects.trap.efficiency import of_trials
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.intervals import DAY
from reportkit.subjects.trap.migration import SiteMigration
from reportkit.subjects.trap.outside import open_ends
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.trials import OTHER_YEARS

NOTABLE = 0.1  # a share that earns a note; LARGE_SHARE earns a caution
# One set of trials is a caution if it supplies this share on fewer than this many recaptures.
DOMINANT_SHARE, DOMINANT_RECAPTURES = 1 / 3, 15
FAILED_TRIAL = 0.001  # the level at which a trial with no recaptures is unlike its stratum
FILLED, OUTSIDE = "estimated for times not fished", "extrapolated beyond the trapping season"
SURROGATE, BORROWED = "expanded by surrogate trials", "expanded by trials of other dates"


def graded(share: float, words: str) -> str:
    """Nothing, a note or a caution, by the share of the estimate that is in doubt."""
    return Caution(words) if share >= LARGE_SHARE else words if share >= NOTABLE else ""


def unobserved_shares(own: SiteMigration, parts: Sequence[Estimate]) -> dict[str, float]:
    """The shares of these parts that were filled, borrowed or extrapolated; each fish once."""
    values = [part.value or 0 for part in parts]
    fish = dict.fromkeys((FILLED, SURROGATE, BORROWED), 0.0)
    for stratum, value in zip(own.strata, values, strict=False):
        lost = sum(_value(o.missed) for o in own.outages if o.part == stratum.part)
        lost += sum(each.value or 0 for each in stratum.entered_missed)
        filled = value * lost / (stratum.total_catch.value or np.inf)
        fish[FILLED] += filled
        if stratum.trials.source:
            fish[SURROGATE if stratum.trials.surrogate else BORROWED] += value - filled
    fish[OUTSIDE] = sum(values[len(own.strata) :])
    return {how: count / (sum(values) or np.inf) for how, count in fish.items()}


def _value(number: Estimate | float) -> float:
    return (number.value or 0) if isinstance(number, Estimate) else number


def of_any_model(records: TrapRecords, own: SiteMigration) -> list[str]:
    flags = [_mixed_stages(own), _assumed_rate(own), _busy_ends(own), _trials_into_outages(own)]
    if own.site.from_records:
        flags.append(_breaks(own))
        flags += map(Caution, class_cautions(records.fish, own.site.name))
    if any(row.abundance.value and row.abundance.variance is None for row in own.outside):
        flags.append("The interval omits the error of the migrants outside the trapping season.")
    return flags


def _breaks(own: SiteMigration) -> str:
    """A caution, unless so few fish were moving on either side that few can have been missed."""
    breaks = own.site.fishing.breaks
    if not breaks:
        return ""
    daily, days, missed = sum_by_day(own.days, own.days["abundance"]), 0, 0.0
    for start, end in breaks:
        sides = [daily[:start].tail(7), daily[end.normalize() + DAY :].head(7)]
        days += (end - start).days
        missed += (end - start).days * np.mean([side.mean() for side in sides if len(side)] or [0])
    words = (
        f"The estimate omits any fish that passed in the {days} days that trapping was suspended."
    )
    return Caution(words) if missed > NOTABLE * daily.sum() else words


def _mixed_stages(own: SiteMigration) -> str:
    """Trials of two stages that were fished together show whether one efficiency fits both."""
    stages: dict[str, list[Row]] = {}
    for row in own.trials:
        stages.setdefault(CODES["life_stage"](row.life_stage), []).append(row)
    stages.pop("", None)
    sets = {name: of_trials(rows) for name, rows in stages.items()}
    for first, one in sets.items():
        for second, other in sets.items():
            mixed = any(
                one.trials.keys() & s.trials.trials and other.trials.keys() & s.trials.trials
                for s in own.strata
            )
            days = [[row.released for row in stages[name]] for name in (first, second)]
            together = mixed or max(map(min, days)) <= min(map(max, days))
            counts = [(each.marks, each.recaptures) for each in (one, other)]
            if first < second and together and g_test(*counts)[1] < 0.01:
                return Caution(
                    f"Trap efficiency differed between the {first} and {second} stages, which "
                    "were estimated together, so the estimate may be biased."
                )
    return ""


def _assumed_rate(own: SiteMigration) -> str:
    assumed = [outage for outage in own.outages if outage.gap.factor_is_assumed]
    if not sum(_value(outage.missed) for outage in assumed):
        return ""
    missed = assumed[0].time_of_day
    fished, bias = ("night", "high") if missed == "day" else ("day", "low")
    return Caution(
        f"The trap fished only by {fished}, and fish were assumed to pass at the same rate by "
        f"{missed}. If most move at night, the estimate is too {bias}."
    )


def _busy_ends(own: SiteMigration) -> str:
    if not own.is_dated:
        return ""
    daily = sum_by_day(own.days, own.days["abundance"]).to_numpy()
    edges = {"before": daily[:3].mean(), "after": daily[-3:].mean()}
    # A week's mean, since one fish in a small catch would be a peak.
    peak = np.convolve(daily, np.ones(7) / min(len(daily), 7)).max()
    busy = [e for e in open_ends(row.part for row in own.outside) if edges[e] > LARGE_SHARE * peak]
    if not busy:
        return ""
    when = join({"before": "began", "after": "ended"}[end] for end in busy)
    return Caution(
        f"Migration was well under way when trapping {when}, so part of the run was probably "
        "missed."
    )


def _trials_into_outages(own: SiteMigration) -> str:
    trials = list({row.key: row for row in own.trials}.values())
    out = [row.marks for row in trials if row.trap_out]
    return graded(
        sum(out) / (sum(row.marks for row in trials) or 1),
        f"The trap was out just after {len(out)} of {len(trials)} releases of marked fish; "
        "recaptures lost then bias the estimate upward.",
    )


def weak_strata(own: SiteMigration, parts: Sequence[Estimate], whole: str) -> list[str]:
    """What few recaptures mean for a sum of these parts, which the sentences call `whole`."""
    sets: dict[tuple[Any, ...], list[tuple[Row, float]]] = {}
    for stratum, part in zip(own.strata, parts, strict=False):
        sets.setdefault(tuple(stratum.trials.trials), []).append((stratum, part.value or 0))
    total = sum(part.value or 0 for part in parts)
    if not total or any(row.key == OTHER_YEARS for row in own.trials):
        return []
    flags: list[str] = []
    few: list[tuple[Row, float]] = []
    for shared in sets.values():
        seen, share = shared[0][0].recaptures, sum(value for _, value in shared) / total
        recaptures = f"{seen:.3g} recapture" + ("" if seen == 1 else "s")
        if len(sets) == 1 and not seen:
            words = "No marked fish were recaptured, so the estimate has no upper limit."
            flags.append(Caution(words))
        elif len(sets) == 1 and seen < FEW_RECAPTURES:
            flags.append(Caution(f"Efficiency rested on only {recaptures}."))
        elif len(sets) > 1 and share >= DOMINANT_SHARE and seen < DOMINANT_RECAPTURES:
            words = f"{_named(shared)}, {share:.0%} of {whole}, rested on only {recaptures}."
            flags.append(Caution(words))
        elif seen < FEW_RECAPTURES:
            few += [each for each in shared if each[1]]
    share = sum(value for _, value in few) / total
    each = "each " if few[1:] else ""
    words = f"{_named(few)}, {share:.0%} of {whole}, {each}had fewer than seven recaptures."
    return [*flags, graded(share, words), _failed_trials(list(sets.values()), total, whole)]


def _failed_trials(sets: list[list[tuple[Row, float]]], total: float, whole: str) -> str:
    """Pooling hides a trial with no recaptures, but its marks still expand the catch."""
    affected, added = [], 0.0
    for shared in sets:
        trials = shared[0][0].trials
        lost = sum(
            marks
            for marks, seen in trials.trials.values()
            if not seen
            and 0 < trials.recaptures <= trials.marks - marks < trials.marks
            and g_test((marks, 0), (trials.marks - marks, trials.recaptures))[1] < FAILED_TRIAL
        )
        affected += shared if lost else []
        added += sum(value for _, value in shared) * lost / (trials.marks or 1)
    return graded(
        added / total,
        f"{_named(affected)} included a trial with no recaptures, although many were expected. If "
        f"it failed, {added / total:.0%} of {whole} is in error.",
    )


def _named(strata: list[tuple[Row, float]]) -> str:
    dates = [stratum.dates for stratum, _ in strata]
    if len(dates) < 2:
        return capitalized(join(each.label for each in dates))
    units = "weeks" if dates[0].unit == "week" else "strata"
    if len(dates) > 5:
        return f"A total of {len(dates)} {units}"
    return f"{capitalized(units)} {join(each.name for each in dates)}"


def too_narrow(estimate: Estimate, with_covariance: Estimate) -> str:
    if not (estimate.se and with_covariance.se):
        return ""
    rise = with_covariance.se / estimate.se - 1
    return graded(
        rise,
        "Strata that shared trials or samples were treated as independent; their covariance "
        f"would widen the confidence interval by {rise:.0%}.",
    )


def overdispersed(own: SiteMigration, total: Estimate) -> str:
    """Efficiency on the days of the trials stands for that on the days of the catch."""
    trials = {row.key: row for row in own.trials}
    by_day: dict[Any, list[Row]] = {}
    for row in sorted(trials.values(), key=lambda row: row.day):
        by_day.setdefault(row.day, []).append(row)
    sets = [of_trials(rows) for rows in by_day.values()]
    variation = extra_variation([s.marks for s in sets], [s.recaptures for s in sets])
    if not (variation and total.variance) or OTHER_YEARS in trials:
        return ""
    unmatched: dict[Any, float] = {}
    for row in rows_of(own.days[["day", "abundance"]]):
        unmatched[row.day] = unmatched.get(row.day, 0) + row.abundance
    for stratum in own.strata:
        for key, (marks, _) in stratum.trials.trials.items():
            fish = stratum.abundance.value * marks / stratum.trials.marks
            unmatched[trials[key].day] = unmatched.get(trials[key].day, 0) - fish
    rise = math.sqrt(1 + variation * sum(n**2 for n in unmatched.values()) / total.variance) - 1
    return graded(
        rise,
        "Efficiency varied among trials more than the stratified variance allows for, so the "
        f"confidence interval is too narrow; it should be about {1 + rise:.1f} times as wide.",
    )


def long_outages(own: SiteMigration, hours: float) -> str:
    long = [o for o in own.outages if (o.gap.end - o.gap.start).total_seconds() > 3600 * hours]
    if not long:
        return ""
    count = len({(outage.trap, outage.gap.start) for outage in long})
    catch = sum(stratum.total_catch.value or 0 for stratum in own.strata)
    share = sum(_value(outage.missed) for outage in long) / (catch or 1)
    return (
        f"Outages of over {hours:g} hours ({count} in all) supplied {share:.1%} of the total catch."
    )
