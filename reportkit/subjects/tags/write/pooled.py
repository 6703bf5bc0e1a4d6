"""A season's smolts from one pooled mark-recapture."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import slug, species_name
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.tags.write.phrases import across_sites


def write_pooled_smolts(chapter: Chapter, seasons: pd.DataFrame) -> None:
    """The finding, and for each site a table that leads from the catch to the estimate."""
    name = species_name(chapter.settings.species)
    about = {"name": name, "year": chapter.season - chapter.settings.years_before}
    if seasons.empty:
        return
    smolts = across_sites(seasons["abundance"])
    chapter.lead("Wild {name} smolt production in {year} {smolts}.", smolts=smolts, **about)
    for row in seasons.dropna(subset="catch").to_dict("records"):
        table = f"smolts-{slug(row['site'])}"
        row["tributary"] = row["tributary"] or "the counted tributary"
        chapter.say(
            "At {site}, {recaptures} of {marks} marked smolts were recaptured in a wild catch of "
            "{wild_catch} ({table}).",
            table=chapter.ref("tbl", table),
            **row,
        )
        if pd.notna(row["tributary_smolts"]):
            chapter.say(
                "That catch excludes an estimated {tributary_catch} smolts from {tributary}, which "
                "supplied {tributary_tags} of the {tags_read} tags read. The {tributary_smolts} "
                "smolts counted there were added to the estimate.",
                **row,
            )
        chapter.table(
            table,
            _lines(row),
            "Estimation of wild {name} smolt production at {site}, {year}.",
            [
                ("what", "Quantity"),
                ("fish", "Fish", ",.0f"),
                ("error", "SE", "se"),
                ("error", "95% CI", "ci"),
            ],
            total=True,
            site=row["site"],
            **about,
        )


def _lines(row: dict[Any, Any]) -> list[dict[str, Any]]:
    counted, tributary = pd.notna(row["tributary_smolts"]), row["tributary"]
    lines = [("All smolts caught", row["catch"]), ("Hatchery smolts", row["hatchery_catch"])]
    if counted:
        lines.append((f"Smolts from {tributary}", row["tributary_catch"]))
    lines += [
        ("Wild catch", row["wild_catch"]),
        ("Marks released", row["marks"]),
        ("Recaptures", row["recaptures"]),
    ]
    if counted:
        lines.append((f"Smolts excluding {tributary}", row["smolts"]))
        lines.append((f"Smolts counted in {tributary}", row["tributary_smolts"]))
    return [
        {
            "what": what,
            "fish": fish,
            "error": fish if isinstance(fish, Estimate) and fish.se else "",
        }
        for what, fish in [*lines, ("All wild smolts", row["abundance"])]
    ]
