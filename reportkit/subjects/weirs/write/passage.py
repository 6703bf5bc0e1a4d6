"""Outages, missed passage, daily counts and run timing: what every weir chapter prints."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.weirs.passage import INTERPOLATION, RUN_CURVE, TIMING, Days
from reportkit.subjects.weirs.write.words import paragraph, place, spell

_METHODS = {
    RUN_CURVE: "A run curve was fitted to the days counted: a normal curve with a smooth departure "
    "from it, about which daily counts varied with autocorrelation. Missed passage was predicted "
    "from the curve and the neighboring days, and its interval reflects error in both.",
    INTERPOLATION: "Daily passage was interpolated linearly across each outage. The interval is "
    "that of a curve fitted to the whole run, widened where needed to include the interpolated "
    "value.",
    TIMING: "The count was divided by the mean proportion of the run that passed on the same dates "
    "in model years with complete counts. The variance is that of a prediction for a new year, and "
    "intervals used a *t* distribution on the logit scale.",
    "entered estimates": "Previously calculated estimates were added to the count.",
}
# More outages than this are counted, and not listed.
_MOST_LISTED = 4


def write_fill_methods(chapter: Chapter, sites: pd.DataFrame) -> None:
    """Describe the methods by which missed passage was in fact estimated."""
    used = [fill.missed.method for fill in sites["fill"] if fill.missed.value]
    told = [text for method, text in _METHODS.items() if any(method in each for each in used)]
    entered = [fill.missed for fill in sites["fill"] if "entered" in fill.missed.method]
    if entered and all(each.value and each.variance is None for each in entered):
        told.append("Their error was not known, so the total has no confidence interval.")
    paragraph(chapter, told)


def has_gaps(sites: pd.DataFrame) -> bool:
    """Whether any passage was estimated for days that were not counted."""
    return any(fill.missed.value for fill in sites["fill"])


def _lost(chapter: Chapter, weir: Any) -> Phrase:
    days, about = weir.days, {"first": weir.first_day, "last": weir.last_day}
    known = len(weir.periods) or (days.counted < 1).any()
    if pd.isna(weir.first_day) or weir.first_day == weir.last_day:
        return phrase("")
    template = "{place} operated" if known else "Fish were recorded at {where}"
    template += (
        " from {first:day} to {last:day}"
        if weir.first_day.year == weir.last_day.year
        else " from {first:date} to {last:date}"
    )
    outages = days.outages
    lost = float((1 - days.counted)[days.period("outages")].sum())
    if len(outages) > _MOST_LISTED or (
        outages and (days.counted[days.period("outages")] < 1).all()
    ):
        template += ", with {lost} {days} of counting lost"
    elif outages and lost.is_integer():
        template += ", except on {spells}"
    elif outages:
        template += ", with {lost} {days} lost on {spells}"
    where = place(chapter, weir.site)
    return phrase(
        template + ".",
        place=Phrase(capitalized(where.template), where.values),
        where=where,
        lost=round(lost, 1),
        days=plural(lost, "day"),
        spells=[spell(*each) for each in outages],
        **about,
    )


def _filled(weir: Any) -> Phrase:
    fill, days = weir.fill, weir.days
    if fill is None or round(fill.missed.value or 0) < 1:
        return phrase("")
    names = {
        "before": "before counting began",
        "outages": "during outages",
        "after": "after counting ended",
    }
    parts = {
        name: part
        for name, part in fill.periods.items()
        if name in names and (part.value or 0) >= 0.005 * fill.missed.value
    }
    run = phrase(" of the {run} run", run=weir.run) if getattr(weir, "run", "") else ""
    split = [
        phrase("{part:.0%} {when}", part=part.value / fill.missed.value, when=names[name])
        for name, part in parts.items()
    ]
    template = "Missed passage{run} was {missed:full}"
    template += ": {split}." if len(parts) > 1 else ", all of it {when}." if parts else "."
    when = names[next(iter(parts))] if parts else ""
    earlier = 0 if days.entered is None else np.nansum(days.entered)
    if earlier and "entered" not in fill.missed.method:
        template += " The earlier estimate for days not counted was {earlier:,.0f}."
    return phrase(template, missed=weir.missed, run=run, split=split, when=when, earlier=earlier)


def _net(weirs: list[Any]) -> Phrase:
    counts = pd.concat([weir.fish["count"] for weir in weirs])
    if counts.min() >= 0 or counts.empty:
        return phrase("")
    template = "The count is net of {down} fish that moved downstream."
    return phrase(template, down=-counts[counts < 0].sum())


def write_operation(chapter: Chapter, sites: pd.DataFrame) -> None:
    """The days on which each weir counted, its outages, and the fish estimated for them."""
    sentences = []
    for _, runs in sites.groupby("site", sort=False):
        weirs = list(runs.itertuples())
        sentences += [_lost(chapter, _whole_site(weirs)), _net(weirs), *map(_filled, weirs)]
    paragraph(chapter, sentences)


def _whole_site(weirs: list[Any]) -> Any:
    """One weir's days, which its runs may have divided between them."""
    if len(weirs) == 1:
        return weirs[0]
    counted = (
        pd.concat([pd.Series(w.days.counted, w.days.dates) for w in weirs]).groupby(level=0).max()
    )
    days = Days(pd.DatetimeIndex(counted.index), np.zeros(len(counted)), counted.to_numpy(), 0)
    seen = counted.index[counted > 0]
    return weirs[0]._replace(days=days, first_day=seen.min(), last_day=seen.max())
