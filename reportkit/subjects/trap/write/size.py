"""The migrants' fork length and age."""

from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.panels import panel_refs, panels
from reportkit.chapter.sentences import phrase
from reportkit.subjects.trap.frames import rows_of
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.write.phrases import at, date_range, known, paragraph, site_table


def write_lengths(
    chapter: Chapter, records: TrapRecords, weeks: pd.DataFrame, lengths: pd.DataFrame
) -> None:
    """The season's mean and range of fork length, with a figure and a table of the weeks."""
    rows = rows_of(lengths)
    if not rows:
        return
    means = [
        phrase("{r.mean_mm} mm (SD {r.sd_mm}){at}", r=row, at=at(records, row.site))
        for row in rows
        if known(row.mean_mm)
    ]
    ordered = [rows_of(weeks, row.site) for row in rows if not known(row.mean_mm)]
    weekly = [
        phrase(
            "{low:.0f} to {high:.0f} mm{at}",
            low=min(week.mean_mm for week in own),
            high=max(week.mean_mm for week in own),
            at=at(records, own[0].site),
        )
        for own in ordered
    ]
    least, most = weeks["min_mm"].min(), weeks["max_mm"].max()
    cited = [*panel_refs(chapter, "lengths", weeks), chapter.ref("tbl", "lengths")]
    chapter.say(
        paragraph(
            phrase("Mean fork length was {means}.", means=means) if means else None,
            phrase("Weekly mean fork length ranged from {weekly}.", weekly=weekly)
            if weekly
            else None,
            phrase(
                "Individual fish measured {least:.0f} to {most:.0f} mm ({cited})."
                if pd.notna(least) and pd.notna(most)
                else "Weekly values are in {cited}.",
                least=least,
                most=most,
                cited=cited,
            ),
        )
    )
    for ax, own in panels(
        chapter,
        "lengths",
        weeks,
        "Weekly mean fork length of {fish} at {panels}. Thick bars span one SD on either side, and "
        "thin bars the range.",
        "Weekly means lie between {low:.0f} and {high:.0f} mm.",
        columns=1,
        height=1.3,
        fish=records.name,
        low=weeks["mean_mm"].min(),
        high=weeks["mean_mm"].max(),
    ):
        middles = own["start"] + (own["end"] - own["start"]) / 2
        style = figures.SERIES[0].points
        ax.vlines(middles, own["min_mm"], own["max_mm"], color=figures.GREY, lw=0.6)
        ax.errorbar(middles, own["mean_mm"], own["sd_mm"], capsize=0, lw=1.8, **style)
        ax.set_ylabel("Fork length (mm)")
    tables = {
        row.site: [
            *(vars(w) | {"dates": date_range(w.start, w.end)} for w in rows_of(weeks, row.site)),
            {"week": "Season"} | {name: each for name, each in vars(row).items() if known(each)},
        ]
        for row in rows
    }
    site_table(
        chapter,
        records,
        "lengths",
        tables,
        "Weekly fork length (mm) of {fish} at {site}.",
        [
            ("week", "Week"),
            ("dates", "Dates"),
            ("caught", "Caught", ",.0f"),
            ("sampled", "Measured", ",.0f"),
            ("mean_mm", "Mean", ".1f"),
            ("sd_mm", "SD", ".1f"),
            ("min_mm", "Minimum", ".0f"),
            ("max_mm", "Maximum", ".0f"),
        ],
        total=True,
        note="Without weekly catch, no season mean is given." if weekly else "",
        appendix=True,
    )


def write_ages(chapter: Chapter, records: TrapRecords, ages: pd.DataFrame) -> None:
    """The age composition of the latest sample, and a table of every year's."""
    tables: dict[str, list[dict[Any, Any]]] = {}
    sentences, tabled = [], len(ages.drop_duplicates(["site", "year"])) > 1
    for site, own in ages.groupby("site", sort=False):
        years = [rows_of(rows) for _, rows in own.groupby("year")]
        tables[str(site)] = [
            {"year": rows[0].year, "aged": rows[0].aged} | {("age", r.age): r.share for r in rows}
            for rows in years
        ]
        latest = [row for row in years[-1] if row.count]
        sentences.append(
            phrase(
                "Of {aged:,.0f} fish aged{at} in {year}, {parts}"
                + (" (@tbl:ages)." if tabled else "."),
                aged=latest[0].aged,
                at=at(records, str(site)),
                year=latest[0].year,
                parts=[phrase("{r.share} were age {r.age}", r=row) for row in latest],
            )
        )
    chapter.say(paragraph(*sentences))
    if not tabled:
        return
    columns = [
        column
        for age in ages["age"].unique()
        for column in ((("age", age), f"Age {age}"), (("age", age), f"SE (age {age})", "se"))
    ]
    caption = "Freshwater age composition of the {fish} sampled at {site}."
    site_table(
        chapter, records, "ages", tables, caption, [("year", "Year"), ("aged", "Aged"), *columns]
    )
