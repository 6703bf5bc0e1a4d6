"""The sentences, tables and figure of the chapter on all species at the traps."""

from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, plural, species_name
from reportkit.subjects.common.smolt_lengths import length_columns

_MEASURES = {
    "water_temperature": ("water temperature", "°C"),
    "turbidity": ("turbidity", "NTU"),
    "cone_rpm": ("cone speed", "rpm"),
}


def _fish(column: pd.Series) -> float:
    return sum(each.value or 0 for each in column.dropna())


def _filled(table: pd.DataFrame, *columns: tuple[str, ...]) -> list[tuple[str, ...]]:
    return [column for column in columns if table[column[0]].notna().any()]


def write_species_totals(chapter: Chapter, totals: pd.DataFrame, handled: pd.DataFrame) -> None:
    """The opening finding, and a table of each species' catch and production."""
    rows, column = (handled, "handled") if len(handled) else (totals, "catch")
    caught = rows.groupby("species")[column].agg(_fish).sort_values(ascending=False, kind="stable")
    caught = caught[caught > 0]
    traps = plural(totals["site"].nunique(), "trap")
    if caught.empty:
        chapter.lead("No fish were caught in {season}.", season=chapter.season)
    else:
        chapter.lead(
            "We handled {all:,.0f} fish of {kinds} {taxa} at the {traps} in {season}; the most "
            "numerous was {first} ({share:.0%} of the catch)."
            if len(caught) > 1
            else "We handled {all:,.0f} {first} at the {traps} in {season}.",
            traps=traps,
            all=caught.sum(),
            kinds=len(caught),
            taxa="taxa"
            if caught.index.str.contains("unknown|unidentified|other").any()
            else "species",
            first=species_name(caught.index[0]),
            share=caught.iloc[0] / caught.sum(),
            season=chapter.season,
        )
    # The table of fish handled has every catch; this one adds what was estimated.
    if len(handled):
        in_records = pd.MultiIndex.from_frame(handled[["site", "species"]])
        summed = ~pd.MultiIndex.from_frame(totals[["site", "species"]]).isin(in_records)
        totals = totals[totals["abundance"].notna() | (summed & totals["catch"].map(_any))]
    if totals.empty:
        return
    if len(totals) == 1 and totals["has_chapter"].all():
        return  # its own chapter has said it all
    entered = totals["species"][totals["abundance"].notna() & ~totals["has_chapter"]]
    chapter.say(
        "Catch and production by species are in @tbl:species.{entered}",
        entered=phrase(
            " Production of {names} was estimated separately, and includes any outmigrants "
            "before and after trapping.",
            names=list(dict.fromkeys(map(species_name, entered))),
        )
        if len(entered)
        else "",
    )
    chapter.table(
        "species",
        totals,
        "Catch and production by species, {season}.",
        _filled(
            totals,
            *(("site", "Site"), ("name", "Species"), ("catch", "Catch", ",.0f")),
            *(("missed_catch", "Missed catch", ",.0f"), ("tagged", "Tagged")),
            *(("tagged_share", "Percent tagged"), ("abundance", "Production")),
            *(("abundance", "95% CI", "ci"), ("abundance", "CV", "cv")),
        ),
        note="Catch is of the fish whose production was estimated." if len(handled) else "",
        season=chapter.season,
    )


def _any(count: object) -> bool:
    return bool(getattr(count, "value", 0))


def write_fish_handled(chapter: Chapter, handled: pd.DataFrame) -> None:
    """The table that a permit asks for: fish handled, tagged and killed."""
    if handled.empty:
        return
    whole = _fish(handled["handled"])
    fates = []
    if handled["tagged"].notna().any():
        fates.append(
            phrase(
                "{n:,.0f} {were} tagged",
                n=(n := _fish(handled["tagged"])),
                were=plural(n, "was", "were"),
            )
        )
    if handled["mortalities"].notna().any():
        dead = _fish(handled["mortalities"])
        template = "{n:,.0f} ({rate:.2%}) died" if dead else "none died"
        fates.append(phrase(template, n=dead, rate=dead / max(whole, 1)))
    if len(handled) == 1:
        chapter.say(
            "The fish handled were of {origin} origin, and include any recaptures ({account})."
            + (" Of these, {fates}." if fates else ""),
            origin=handled["origin"].iloc[0],
            fates=fates,
            account=chapter.ref("tbl", "account-catch"),
        )
        return
    chapter.say(
        "Of the fish handled, {fates} (@tbl:handled; {account})."
        if fates
        else "The fish handled are listed by species and origin in @tbl:handled, and reconciled "
        "with the records in {account}.",
        fates=fates,
        account=chapter.ref("tbl", "account-catch"),
    )
    chapter.table(
        "handled",
        handled.assign(
            species=[species_name(name, capital=True) for name in handled["species"]],
            origin=handled["origin"].map(capitalized),
        ),
        "Fish handled at the {traps} by species and origin, {season}.",
        _filled(
            handled,
            *(("site", "Site"), ("species", "Species"), ("origin", "Origin")),
            *(("handled", "Handled"), ("tagged", "Tagged"), ("mortalities", "Mortalities")),
            ("mortality_rate", "Mortality", ".2%"),
        ),
        note="Every capture in the records is counted, including any recaptures.",
        traps=plural(handled["site"].nunique(), "trap"),
        season=chapter.season,
    )


def write_production_ratios(chapter: Chapter, pairs: pd.DataFrame) -> None:
    """A table of one species' outmigrants for each outmigrant of the others."""
    if pairs.empty:
        return
    main, ratios = species_name(pairs["species"].iloc[0]), list(pairs["production_ratio"])
    known = sorted((each for each in ratios if each.value), key=lambda each: each.value)
    chapter.say(
        "{main} production was {least} to {most} times that of the other species (@tbl:ratios)."
        if known[1:]
        else "{main} production is compared with that of other species in @tbl:ratios.",
        main=capitalized(main),
        least=known[0] if known else None,
        most=known[-1] if known else None,
    )
    lines = [
        {"site": site, **dict(zip(rows["name"], rows["production_ratio"], strict=True))}
        for site, rows in pairs.assign(
            name=[species_name(name, capital=True) for name in pairs["other"]]
        ).groupby("site", sort=False)
    ]
    caption = "{main} outmigrants per outmigrant of each other species, {season}."
    chapter.table("ratios", lines, caption, main=capitalized(main), season=chapter.season)


def write_other_lengths(chapter: Chapter, lengths: pd.DataFrame) -> None:
    """A table of the lengths of the species that have no chapter."""
    if lengths.empty:
        return
    names = list(dict.fromkeys(species_name(name.lower()) for name in lengths["species"]))
    about: dict[str, Any] = {
        "names": names if len(names) <= 3 else "other species",
        "season": chapter.season,
    }
    lines = lengths.to_dict("records")
    for line in lines:
        line |= {name: None for name in ("measured", "length_sd") if line[name].value is None}
    chapter.say("Fork lengths of {names} are summarized in @tbl:lengths.", **about)
    chapter.table(
        "lengths",
        lines,
        "Fork length (mm) of {names}, {season}.",
        ["site", "species", *length_columns(lines)],
        note="Weekly samples were weighted by catch."
        if any(line["mean_length"].value for line in lines)
        else "Weekly catch was unavailable for weighting, so no mean is given.",
        **about,
    )


def write_trap_conditions(chapter: Chapter, readings: pd.DataFrame, monthly: pd.DataFrame) -> None:
    """A sentence, a monthly table and a daily figure of the conditions at the traps."""
    if readings.empty:
        return
    by_measure = dict(list(readings.groupby("measure", sort=False)))
    names = [_MEASURES[measure][0] for measure in by_measure]
    ranges = [
        phrase(
            "{name} from {least:,.1f} to {most:,.1f} {unit}",
            name=_MEASURES[measure][0],
            unit=_MEASURES[measure][1],
            least=rows["reading"].min(),
            most=rows["reading"].max(),
        )
        for measure, rows in by_measure.items()
    ]
    chapter.say(
        "Readings at trap checks ranged in {ranges} (@tbl:conditions; @fig:conditions).",
        ranges=ranges,
    )
    lines: dict[tuple[str, pd.Timestamp], dict[str, str]] = {}
    columns = [("site", "Site"), ("month", "Month")]
    for (site, month, measure), row in monthly.iterrows():
        line = lines.setdefault((site, month), {"site": site, "month": f"{month:%B %Y}"})
        line[measure] = f"{row['mean']:,.1f} ({row['min']:,.1f}–{row['max']:,.1f})"
    columns += [(m, f"{capitalized(_MEASURES[m][0])} ({_MEASURES[m][1]})") for m in by_measure]
    blank = dict.fromkeys(by_measure)
    chapter.table(
        "conditions",
        [blank | line for line in lines.values()],
        "Monthly mean and range of {names} at trap checks, {season}.",
        columns,
        names=names,
        season=chapter.season,
    )
    with chapter.figure(
        "conditions",
        "Daily mean {names} at trap checks, {season}.",
        alt="Readings of {names} through the season.",
        rows=len(names),
        height=1.0 + 1.3 * len(names),
        sharex=True,
        names=names,
        season=chapter.season,
    ) as grid:
        axes = list(grid) if names[1:] else [grid]
        sites = list(readings["site"].unique())
        for ax, (measure, rows) in zip(axes, by_measure.items(), strict=True):
            for site, own in rows.groupby("site"):
                daily = own.groupby("date")["reading"].mean().asfreq("D")
                style = {**figures.series(sites.index(site)).lines, "marker": ".", "markersize": 2}
                ax.plot(daily.index.to_numpy(), daily.to_numpy(), label=site, **style)
            ax.set_ylabel(f"{capitalized(_MEASURES[measure][0])}\n({_MEASURES[measure][1]})")
        if sites[1:]:
            figures.legend(*axes)
