"""Smolts by brood, back-calculated from the tags among returning adults."""

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural, slug, species_name


def write_smolts_by_brood(chapter: Chapter, broods: pd.DataFrame) -> None:
    """The findings, and a table for each site and source of tags."""
    species = species_name(chapter.settings.species)
    for latest in broods[broods["latest"]].to_dict("records"):
        chapter.lead(
            "The {brood_year} brood produced an estimated {smolts:full} wild {name} smolts in "
            "{site}, based on tags in the {basis}.",
            name=species,
            **latest,
        )
    for (site, basis), rows in broods.groupby(["site", "basis"], sort=False):
        about = {"species": species, "site": site, "basis": basis}
        name = f"smolts-{slug(site)}-{slug(basis)}"
        chapter.say(
            "At {site}, tags in the {basis} gave {extent} ({table}).",
            extent=_extent(rows),
            table=chapter.ref("tbl", name),
            **about,
        )
        notes = rows[rows["note"] != ""].groupby("note", sort=False)["brood"].agg(", ".join)
        chapter.table(
            name,
            rows,
            "Wild {species} smolts of {site}, back-calculated from tags in the {basis}.",
            [
                "brood",
                ("tag_group", "Tag group", ",.0f"),
                ("wild_adults", "Wild adults", ",.0f"),
                ("tags", "Tags", ",.0f"),
                ("tag_rate", "Tagged", ".2%"),
                "smolts",
                ("smolts", "SE", "se"),
                ("smolts", "95% CI", "ci"),
                ("smolts", "CV", "cv"),
            ],
            note="{notes}" if len(notes) else "",
            notes=" ".join(f"{which}: {note}" for note, which in notes.items()),
            **about,
        )
    if broods["expanded"].any():
        chapter.say(
            "Tags that were expanded from a sample were treated as if all had been observed, so "
            "their confidence intervals are too narrow."
        )


def _extent(rows: pd.DataFrame) -> Phrase:
    """The range of the estimates that were not rejected."""
    kept = rows[rows["rejected"] == ""].to_dict("records")
    known = sorted(
        (row for row in kept if row["smolts"].value), key=lambda row: row["smolts"].value
    )
    ends = [phrase("{smolts} smolts (brood {brood})", **row) for row in known]
    extent = phrase("no estimate")
    if ends:
        template = "estimates from {least} to {most}" if ends[1:] else "an estimate of {most}"
        extent = phrase(template, least=ends[0], most=ends[-1])
    if rejected := list(rows["brood"][rows["rejected"] != ""]):
        which = plural(len(rejected), "estimate of brood", "estimates of broods")
        template = "{extent}, excluding the rejected {which} {rejected}"
        return phrase(template, extent=extent, which=which, rejected=rejected)
    return extent


def plot_smolts_by_brood(chapter: Chapter, broods: pd.DataFrame) -> None:
    """A figure for each site, with a series for each source of tags, less any rejected."""
    broods = broods[broods["rejected"] == ""]
    for site, of_site in broods.groupby("site", sort=False):
        name, bases = f"smolts-{slug(site)}", of_site.groupby("basis", sort=False)
        if len(of_site) < 2:
            continue
        chapter.say("{figure} compares the broods.", figure=chapter.ref("fig", name))
        with chapter.figure(
            name,
            "Wild {species} smolts of {site} by brood, with 95% confidence intervals.",
            alt="Smolts by brood year at {site}, from tags in the {bases}.",
            species=species_name(chapter.settings.species),
            site=site,
            bases=list(bases.groups),
        ) as ax:
            for position, (basis, rows) in enumerate(bases):
                years = rows["brood_year"] + 0.2 * (position - (len(bases) - 1) / 2)
                smolts, style = list(rows["smolts"]), figures.series(position).points
                bars = figures.error_bars(smolts)
                ax.errorbar(years, figures.values(smolts), bars, label=capitalized(basis), **style)
            ax.set(xlabel="Brood year", ylabel="Smolts", ylim=(0, None))
            figures.legend(ax)
