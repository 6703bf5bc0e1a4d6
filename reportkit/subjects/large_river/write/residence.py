"""How long hatchery fish stayed above the trap, and how that varied with the date of release."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Reference, phrase
from reportkit.chapter.wording import species_name
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.large_river.write import plots


def write_residence(
    chapter: Chapter, groups: pd.DataFrame, model: pd.Series, account: pd.DataFrame
) -> None:
    """The opening finding, each group's residence and survival, and the daily account."""
    name = species_name(groups["species"].iloc[0])
    chapter.set_title(f"Residence time of hatchery {name}")
    words = {**model, "name": name, "source": Reference(f"sec:{chapter.settings.production_from}")}
    if model.residence.value is None:
        template = (
            "Residence time of hatchery {name} was not estimable, because {mortality.reason}."
        )
        chapter.lead(template, **words)
        return
    ends = phrase(
        ": {a[mean_residence]} days for those released on {a[release]:day} and "
        "{b[mean_residence]} for those released on {b[release]:day}",
        a=groups.iloc[0],
        b=groups.iloc[-1],
    )
    chapter.lead(
        "Hatchery {name} spent an average of {residence} days above the trap{ends}.",
        ends=ends if len(groups) > 1 else "",
        **words,
    )
    chapter.say(
        "Estimated passage of marked fish ({source}) exceeded the release, so it was multiplied by "
        "{scale} and no mortality was modeled (@tbl:groups; @fig:fates; @tbl:account)."
        if model.scale.value < 1
        else "A daily mortality of {mortality} accounted for the difference between the release "
        "and the passage of marked fish estimated in {source} (@tbl:groups; @fig:fates; "
        "@tbl:account).",
        **words,
    )
    columns = [("release", "Release date", "day"), ("marks", "Marked fish")]
    columns += [("mean_residence", "Mean residence (days)")]
    if model.mortality.value:
        columns += [("survival", "Survival to the trap")]
    caption = "Modeled residence time of each release of marked {name}."
    chapter.table("groups", groups, caption, columns, name=name)

    days = account.groupby("date", as_index=False)[["start", "deaths", "outmigrants", "end"]].sum()
    released = pd.Series([marks.value for marks in groups["marks"]], groups["release"])
    days["released"] = days["date"].map(released)
    totals = days[["released", "deaths", "outmigrants"]].sum().to_dict()
    with chapter.figure(
        "fates",
        "Modeled fates of marked {name}, by date.",
        "Stacked areas rise with each release to {released:,.0f} fish. By {last:day}, "
        "{outmigrants:,.0f} had passed the trap and {deaths:,.0f} had died.",
        height=2.5,
        name=name,
        last=days["date"].max(),
        **totals,
    ) as ax:
        plots.fates(ax, days)
    chapter.table(
        "account",
        [*days.to_dict("records"), {"date": "Total", **totals}],
        "Daily account of marked {name} above the trap, all groups combined.",
        [
            ("date", "Date", "day"),
            ("released", "Released", ",.0f"),
            ("start", "Upstream at start", ",.0f"),
            *([("deaths", "Died", ",.0f")] if model.mortality.value else []),
            ("outmigrants", "Passed the trap", ",.0f"),
            ("end", "Upstream at end", ",.0f"),
        ],
        total=True,
        appendix=True,
        name=name,
    )


def write_residence_trend(
    chapter: Chapter, groups: pd.DataFrame, points: pd.DataFrame, trend: Estimate
) -> None:
    """Mean residence against the date of release, if there are enough groups for a line."""
    if trend.value is None:
        return
    words: dict[str, Any] = {
        "name": species_name(groups["species"].iloc[0]),
        "n": len(points),
        "trend": trend,
    }
    chapter.say(
        "Across {n} release groups{years}, mean residence changed by {trend} days for each day "
        "by which release was delayed (@fig:release_date).",
        years=" of this and earlier seasons" if points["earlier"].any() else "",
        **words,
    )
    with chapter.figure(
        "release_date",
        "Modeled mean residence of hatchery {name} against release date.",
        "A point for each of {n} release groups, from {least:.1f} to {most:.1f} days.",
        height=2.5,
        least=points["days"].min(),
        most=points["days"].max(),
        **words,
    ) as ax:
        plots.residence(ax, points, trend.value, chapter.season)
