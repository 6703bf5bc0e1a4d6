"""The findings, figure and table of a series of years."""

import re
import textwrap
from typing import Any

import pandas as pd
from matplotlib.ticker import MaxNLocator

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, join, species_name
from reportkit.subjects.common.flow import LEAST_YEARS, write_monthly_peaks
from reportkit.subjects.years.comparison import Comparison, differs
from reportkit.subjects.years.history import ENTERED, KEY

# With more results than this, the chapter opens with the notable ones alone.
_MOST_IN_PROSE = 3
_MOST_PANELS = 8
_PUBLISHED = "Previously published."
_COUNTS = ("abundance", "escapement", "return")
# A year is worth the summary's room if it is this far from the mean, or a record among this many.
_NOTABLE_RATIO, _NOTABLE_YEARS = 2, 5


def write_trend(chapter: Chapter, series: pd.DataFrame) -> None:
    """The comparison with earlier years and the goal, and the trend's figure and table."""
    if series.empty or "comparison" not in series:
        return
    comparisons = list(series.drop_duplicates(KEY)["comparison"])
    compared = [each for each in comparisons if _clauses(chapter, each)]
    notable = sorted(filter(_is_notable, compared), key=_distance, reverse=True)
    told = compared if len(compared) <= _MOST_IN_PROSE else notable[:_MOST_IN_PROSE]
    for comparison in sorted(told, key=lambda each: each.result.group != "total"):
        chapter.lead(_finding(chapter, comparison, comparisons))
    for comparison in notable[:1]:
        chapter.summarize(_notice(comparison))
    rows = series[series.groupby(KEY)["year"].transform("size") > 1]
    if len(rows) or any(map(differs, series.to_dict("records"))):
        _exhibits(chapter, rows if len(rows) else series, series["site"].nunique() > 1)
    production = [r.quantity == "abundance" and r.group == "total" for r in rows["result"]]
    if sum(production) >= LEAST_YEARS:
        write_monthly_peaks(chapter, rows.loc[production, ["site", "year", "estimate"]])


def _subject(comparison: Comparison, among: list[Comparison]) -> Phrase:
    result = comparison.result
    several = len({each.result.site for each in among}) > 1
    return phrase(
        "{label} at {site}" if several else "{label}", label=_measure(result), site=result.site
    )


def _measure(result: Any) -> str:
    """A name that can be higher or lower: not "Chinook fry", but "Chinook fry abundance"."""
    name = _name(result)
    if " per " in name:
        return f"The number of {species_name(name[0].lower() + name[1:])}"
    counted = result.quantity == "abundance" and not re.search("(?i)abundance|production", name)
    return f"{name} abundance" if counted else name


def _name(result: Any) -> str:
    """Such as "Summer chum abundance", where the label would read "Chum abundance, summer"."""
    stem, _, group = result.label.rpartition(", ")
    if group != result.group:
        return str(result.label)
    species = species_name(result.species)
    return capitalized(f"{group} {stem.replace(capitalized(species), species, 1)}")


def _finding(chapter: Chapter, comparison: Comparison, among: list[Comparison]) -> Phrase:
    subject, clauses = _subject(comparison, among), _clauses(chapter, comparison)
    return phrase("{subject} was {clauses}.", subject=subject, clauses=clauses)


def _clauses(chapter: Chapter, comparison: Comparison) -> list[Phrase]:
    found, clauses = comparison.found, []
    if "last_year" in found:
        about = {"year": chapter.year - 1, "last": found["last_year"]}
        clauses.append(phrase("{than} in {year} ({last})", than=_than(comparison), **about))
    if "mean" in found and found["ratio_to_mean"].value is not None:
        clauses.append(_against_mean(comparison))
    if "rank" in found and (found["years"].value or 0) > 2:
        clauses.append(_rank(comparison))
    if "goal" in found:
        about = {"ratio": found["ratio_to_goal"], "goal": found["goal"]}
        clauses.append(phrase("{ratio} of the goal of {goal}", **about))
    return clauses


def _than(comparison: Comparison) -> Phrase:
    change = comparison.found["change"]
    if change.value is None:
        return phrase("higher than" if comparison.result.value else "the same as")
    if abs(change.value) < 0.005:
        return phrase("about the same as")
    if change.value >= 1:
        return phrase("{times:,.1f} times that", times=change.value + 1)
    direction = "higher" if change.value > 0 else "lower"
    return phrase("{size:.0%} {direction} than", size=abs(change.value), direction=direction)


def _against_mean(comparison: Comparison) -> Phrase:
    first, last = comparison.span
    about = {"ratio": comparison.found["ratio_to_mean"], "mean": comparison.found["mean"]}
    share = "{ratio:,.1f} times" if (about["ratio"].value or 0) >= 2 else "{ratio} of"
    return phrase(share + " the {first}–{last} mean ({mean})", first=first, last=last, **about)


def _rank(comparison: Comparison) -> Phrase:
    value, count = comparison.result.value or 0, comparison.found["years"]
    others = [each.value or 0 for each in comparison.compared]
    above, below = (sum(v > value for v in others), sum(v < value for v in others))
    place, end = (above + 1, "highest") if above <= below else (below + 1, "lowest")
    order = end if place == 1 else f"{_ordinal(place)} {end}"
    template = (
        "tied for the {order} of {count} years"
        if value in others
        else "the {order} of {count} years"
    )
    return phrase(template, order=order, count=count)


def _ordinal(number: int) -> str:
    words = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"]
    ending = "th" if 10 < number % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return words[number - 1] if number < 10 else f"{number}{ending}"


def _distance(comparison: Comparison) -> float:
    ratio = getattr(comparison.found.get("ratio_to_mean"), "value", None)
    return 1.0 if ratio is None else max(ratio, 1 / max(ratio, 1e-9))


def _is_record(comparison: Comparison) -> bool:
    others = [each.value or 0 for each in comparison.compared]
    enough = len(others) + 1 >= _NOTABLE_YEARS
    return enough and not min(others) <= (comparison.result.value or 0) <= max(others)


def _is_below_goal(comparison: Comparison) -> bool:
    return "goal" in comparison.found and (comparison.found["ratio_to_goal"].value or 0) < 1


def _is_notable(comparison: Comparison) -> bool:
    far = _distance(comparison) >= _NOTABLE_RATIO
    return far or _is_record(comparison) or _is_below_goal(comparison)


def _notice(comparison: Comparison) -> Phrase:
    result, found = comparison.result, comparison.found
    clauses = [_rank(comparison)] if _is_record(comparison) else []
    if _distance(comparison) >= _NOTABLE_RATIO:
        clauses.append(_against_mean(comparison))
    if _is_below_goal(comparison):
        clauses.append(phrase("below the goal of {goal}", goal=found["goal"]))
    template = (
        "{label} at {site}, {value}, was {clauses}."
        if result.site
        else "{label}, {value}, was {clauses}."
    )
    return phrase(template, label=_measure(result), site=result.site, value=result, clauses=clauses)


def _exhibits(chapter: Chapter, series: pd.DataFrame, elsewhere: bool) -> None:
    """`elsewhere` says that the chapter has several sites."""
    rows = series.to_dict("records")
    results = list(series.drop_duplicates(KEY)["result"])
    several = len({r.label for r in results}) > 1
    species = join(dict.fromkeys(species_name(r.species) for r in results if r.species))
    quantities = {r.quantity.removeprefix("smoothed_") for r in results}
    shared = quantities.pop() if len(quantities) == 1 else ""
    measure = shared.capitalize() + " of" if shared in _COUNTS else "Estimates for"
    what = f"{measure} {species}" if species else "Estimates"
    whole = {_measure(r) for r in results if r.group == "total"}
    if not several or (shared and len(whole) == 1):
        what = whole.pop() if whole else _measure(results[0])
    if elsewhere and series["site"].nunique() == 1 and results[0].site:
        what += f" at {results[0].site}"
    years = {row["year"] for row in rows if row["estimate"].value is not None} | {chapter.year}
    about: dict[str, Any] = {"what": what, "first": min(years), "last": chapter.year}
    changed = [row for row in rows if differs(row)]
    if len(years) > 2:
        chapter.say("@fig:years shows the estimates for {first}–{last} (@tbl:years).", **about)
        _plot(chapter, series, about)
    elif len(years) == 2:  # two points show no trend
        chapter.say("@tbl:years gives the estimates for {first} and {last}.", **about)
    elif series["year"].nunique() > 1:
        chapter.say("No earlier year could be estimated (@tbl:years).")
    if changed:
        chapter.say(
            "Recalculation did not give the published figure for {years}; @tbl:years has both.",
            years=sorted({row["year"] for row in changed}),
        )
    for row in rows:
        row |= {"name": _name(row["result"]), "remark": _remark(row, chapter.year)}
        row["interval"] = row["estimate"] if row["estimate"].low != row["estimate"].high else ""
        row["published"] = row["published"].value if differs(row) else ""
    columns: list[Any] = [("name", "Estimate of")] if several else []
    columns += ["site", "year", ("estimate", "Estimate")]
    columns += [("interval", "95% CI", "ci")] if any(row["interval"] for row in rows) else []
    columns += [("published", "Published", results[0].format)] if changed else []
    # Remarks that only say this, year after year, are one note.
    entered = sorted({row["year"] for row in rows if row["remark"] == _PUBLISHED})
    block = [row for row in rows if entered and entered[0] <= row["year"] <= entered[-1]]
    note = ""
    if entered[1:] and all(row["remark"] == _PUBLISHED for row in block):
        note = f"Figures for {entered[0]}–{entered[-1]} are as previously published."
        for row in block:
            row["remark"] = ""
    columns += [("remark", "Note")] if any(row["remark"] for row in rows) else []
    caption = (
        "{what} by year."
        if series["year"].nunique() > 1
        else "{what}, as recalculated and published."
    )
    chapter.table("years", rows, caption, columns, note=note, appendix=len(rows) > 12, **about)


def _remark(row: dict[str, Any], this_year: int) -> str:
    if row["estimate"].value is None:
        return capitalized(row["estimate"].reason) + "."
    if row["year"] == this_year:
        return ""
    cautions = [str(each).removeprefix(f"{row['year']}: ") for each in row["cautions"]]
    if row["minimum"]:
        return "A minimum, left out of the mean and rank."
    return _PUBLISHED if row["source"] == ENTERED else " ".join(cautions[:1])


def _plot(chapter: Chapter, series: pd.DataFrame, about: dict[str, Any]) -> None:
    """A panel for each result, since stocks and sites differ too much to share a scale."""
    groups = [rows for _, rows in series.groupby(KEY, sort=False)]
    totals = [rows for rows in groups if rows["group"].iloc[0] == "total"]
    groups = (groups if len(groups) <= _MOST_PANELS else totals or groups)[:_MOST_PANELS]
    among = [rows["comparison"].iloc[0] for rows in groups]
    units = {each.result.unit for each in among}
    bars = [each.low != each.high for rows in groups for each in rows["estimate"]]
    columns = 3 if len(groups) in (3, 5, 6) else min(len(groups), 2)
    with chapter.figure(
        "years",
        "{what} by year, with 95% confidence intervals." if any(bars) else "{what} by year.",
        alt="{what} in each year from {first} to {last}.",
        rows=-(-len(groups) // columns),
        columns=columns,
        **about,
    ) as axes:
        panels = list(axes.flat) if len(groups) > 1 else [axes]
        for ax, rows, comparison in zip(panels, groups, among, strict=False):
            _panel(ax, rows, comparison)
            ax.set_xlim(about["first"] - 0.6, about["last"] + 0.6)
            if len(groups) > 1:
                ax.xaxis.set_major_locator(MaxNLocator(7 - columns, integer=True))
                ax.yaxis.label.set_visible(panels.index(ax) % columns == 0 or len(units) > 1)
                ax.set_title(textwrap.fill(_panel_title(comparison, among), 78 // columns))
        for ax in panels[len(groups) :]:
            ax.remove()
        figures.legend(*panels[: len(groups)], columns=5)


def _panel_title(comparison: Comparison, among: list[Comparison]) -> str:
    """Only what tells it from the others."""
    site = comparison.result.site if len({each.result.site for each in among}) > 1 else ""
    name = _name(comparison.result) if len({each.result.label for each in among}) > 1 else ""
    return ", ".join(filter(None, [name, site]))


def _panel(ax: Any, rows: pd.DataFrame, comparison: Comparison) -> None:
    entered, style = rows["source"] == ENTERED, figures.SERIES[0].points
    kinds = {
        "Estimate": (~entered & ~rows["minimum"], style),
        "Previously published": (entered, {**style, "markerfacecolor": "white"}),
        "Minimum": (rows["minimum"], {**figures.SERIES[1].points, "marker": "^"}),
    }
    for label, (kept, look) in kinds.items():
        if estimates := list(rows["estimate"][kept]):
            values, bars = figures.values(estimates), figures.error_bars(estimates)
            ax.errorbar(rows["year"][kept], values, bars, label=label, linewidth=1, **look)
    if changed := [row for row in rows.to_dict("records") if differs(row)]:
        years, printed = [r["year"] for r in changed], [r["published"].value for r in changed]
        ax.plot(years, printed, label="Previously published", **kinds["Previously published"][1])
    for ending, line in (("mean", ":"), ("goal", "--")):
        if (level := comparison.found.get(ending)) and level.value is not None:
            color = figures.GREY if ending == "mean" else figures.SERIES[3].lines["color"]
            label = "Mean of earlier years" if ending == "mean" else "Goal"
            ax.axhline(level.value, color=color, linestyle=line, linewidth=1, label=label)
    # The usual margin is a share of the points' range, which is too little once zero is shown.
    ax.set_ylim(0, 1.08 * max(ax.dataLim.y1, ax.get_ylim()[1] / 1.05) or 1)
    if comparison.result.unit == "proportion":
        figures.percent(ax.yaxis)
    else:
        ax.set_ylabel(capitalized(comparison.result.unit))
