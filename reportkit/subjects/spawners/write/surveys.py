"""The sentences, tables and figures of redd life, and of the fish seen on surveys."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.panels import panel_refs, panels
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import join, plural
from reportkit.subjects.spawners.coverage import units
from reportkit.subjects.spawners.populations import Population, estimated, fish_of, read_surveys
from reportkit.subjects.spawners.write import plots
from reportkit.subjects.spawners.write.findings import (
    MOST_NAMED,
    SITE,
    estimate_columns,
    filled,
    place,
)

_SEEN = {"live": "Live fish", "carcasses": "Carcasses", "redds": "Redds"}


def write_redd_life(
    chapter: Chapter, lives: pd.DataFrame, fitted: pd.DataFrame, revisits: pd.DataFrame
) -> None:
    """How long redds stayed visible, and how many the next survey could still see."""
    known = lives[estimated(lives["redd_life"])]
    fitted = fitted[fitted["population"].isin(known["population"])]
    cited = panel_refs(chapter, "life", fitted, "population")
    fish = fish_of([*lives["population"], *revisits["population"]])
    if len(known) == 1:
        life, day = known.iloc[0][["redd_life", "redd_day"]]
        detail = [*(["95% CI {life:ci}"] if life.low else []), *(["{cited}"] if cited else [])]
        chapter.say(
            "Redds {at} stayed visible for {life} days{detail}.{built}",
            at=place(known["population"].iloc[0]),
            life=life,
            detail=phrase(f" ({'; '.join(detail)})", life=life, cited=cited) if detail else "",
            built=phrase(" The mean date of construction was {day}.", day=day) if day.value else "",
        )
    elif len(known):
        least, *_, most = sorted(known["redd_life"], key=lambda each: each.value)
        cited.insert(0, chapter.ref("tbl", "life"))
        template = "Redd life ranged from {least} to {most} days ({cited})."
        chapter.say(template, least=least, most=most, cited=cited)
        columns = [SITE, *estimate_columns(known, "redd_life", "Redd life (days)")]
        caption = "Life and mean date of construction of {fish} redds."
        chapter.table("life", known, caption, [*columns, ("redd_day", "Mean date")], fish=fish)
    caption = "Visible and cumulative {fish} redds, by survey date. Lines are the fitted model."
    alt = "Redds visible and found to date through the season for {panels}."
    for ax, rows in panels(chapter, "life", fitted, caption, alt, by="population", fish=fish):
        row, labels = rows.iloc[0], ("Visible", "Cumulative", "Redds")
        plots.curves(ax, row["series"], row["fit"], chapter.season, labels)
    if checked := revisits["new_redds"].sum():
        chapter.say(
            "Of {n} new {redds} revisited on the next survey, {share:.0%} were still visible "
            "(@tbl:visibility).",
            n=checked,
            redds=plural(checked, "redd"),
            share=revisits["visible"].sum() / checked,
        )
        chapter.table(
            "visibility",
            revisits,
            "New {fish} redds still visible on the next survey, by week found.",
            [SITE, "week", ("new_redds", "Revisited"), "visible", ("still_visible", "Proportion")],
            appendix=True,
            fish=fish,
        )


def write_survey_totals(chapter: Chapter, totals: pd.DataFrame, fins: pd.DataFrame) -> None:
    """The live fish and carcasses seen, and the proportion that were adipose-clipped."""
    sites = totals[~totals["is_total"].astype(bool)]
    seen = {kind: sum(n.value for n in rows["seen"]) for kind, rows in sites.groupby("group")}
    if not seen.keys() - {"redds"} and len(sites) <= MOST_NAMED:
        return
    surveys = read_surveys(chapter, "spawner_surveys")
    methods = join(sorted(set(surveys["method"]))) if all(surveys["method"]) else "spawning ground"
    fish = fish_of(Population("", species, "") for species in sites["species"])
    live, dead = seen.get("live"), seen.get("carcasses")
    found = [
        *([phrase("{n:,.0f} live {fish}", n=live, fish=fish)] if live is not None else []),
        *(
            [phrase("{n:,.0f} {dead}", n=dead, dead=plural(dead, "carcass", "carcasses"))]
            if dead is not None
            else []
        ),
    ]
    found = found or [phrase("{n:,.0f} {fish} redds", n=seen["redds"], fish=fish)]
    if one := len(surveys) == 1:
        survey = surveys.iloc[0]
        dated = pd.notna(survey["date"])
        chapter.say(
            "{surveys} {at}{when} counted {found}{note}.",
            surveys=phrase("One {methods} survey" if dated else "Surveys", methods=methods),
            at=place(Population(survey["site"], "", "")),
            when=phrase(" on {day:date}", day=survey["date"]) if dated else "",
            found=found,
            note=phrase(" ({note})", note=survey["note"]) if survey["note"] else "",
        )
    else:
        chapter.say(
            "On {methods} surveys, crews recorded {found} (@tbl:surveys).{index}",
            methods=methods,
            found=found,
            index=" Live counts are an index: a fish may be seen on several surveys or none."
            if live
            else "",
        )
        _survey_table(chapter, totals, methods, fish)
    clipped = [
        phrase(
            "{share:full} of {n:,.0f}" + ("" if one else " {at}"),
            share=row.share,
            n=row.checked,
            at=place(row.population),
        )
        for row in fins.itertuples()
    ]
    if clipped:
        template = "Among live fish whose adipose fin could be seen, {clipped} were clipped."
        chapter.say(template, clipped=clipped)


def _survey_table(chapter: Chapter, totals: pd.DataFrame, methods: str, fish: str) -> None:
    rows = pd.DataFrame(
        part.iloc[0][["name", "length_surveyed", "is_total"]].to_dict()
        | dict(zip(part["group"], part["seen"], strict=True))
        | dict(zip(part["group"] + " rate", part["seen_rate"], strict=True))
        for _, part in totals.groupby("name", sort=False)
    )
    kinds = [(kind, name) for kind, name in _SEEN.items() if kind in rows]
    unit = chapter.settings.distance_unit
    rates = filled(
        rows,
        ("length_surveyed", f"Surveyed ({units(chapter)})", ",.1f"),
        *((f"{kind} rate", f"{name} per {unit}") for kind, name in kinds),
    )
    chapter.table(
        "surveys",
        rows,
        "Counts of {fish} on {methods} surveys.",
        [("name", "Site"), *kinds, *rates],
        total=list(rows.index[rows["is_total"]]),
        note="Lengths are summed over all surveys of a reach." if rates else "",
        appendix=len(rows) > 25,
        fish=fish,
        methods=methods,
    )
