"""The tables of a forecast summary."""

from __future__ import annotations

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, slug, species_name
from reportkit.subjects.forecasts.tables import rows_of
from reportkit.subjects.forecasts.wording import FISH, INTERVAL, sentences


def write_summary(chapter: Chapter, classes: pd.DataFrame, managed: pd.DataFrame) -> None:
    """The forecasts by species and origin, and by management unit."""
    lines: list[dict[str, Any]] = []
    for _, of_run in classes.groupby("run", sort=False):
        for position, row in enumerate(rows := rows_of(of_run)):
            lines.append(
                {"run": "" if position else row["whole"].label, "forecast": row["forecast"]}
                | {"origin": capitalized(row["origin"]), "type": capitalized(row["unit_type"])}
                | {"marked": row["marked"] or ""}
            )
        if rows[1:]:
            lines.append({"origin": "Total", "forecast": rows[0]["whole"]})
    chapter.lead(
        "The {season} forecasts are given by species and origin in @tbl:origins and by management "
        "unit in @tbl:units.",
        season=chapter.season,
    )
    forecast = ["forecast", ("forecast", INTERVAL, "ci")]
    chapter.table(
        "origins",
        lines,
        "The {season} forecasts by species and origin.",
        [
            "run",
            "origin",
            *(["type"] if any(line.get("type") for line in lines) else []),
            *forecast,
            *([("marked", "Mass marked")] if any(line.get("marked") for line in lines) else []),
        ],
        total=[position for position, line in enumerate(lines) if "run" not in line],
        season=chapter.season,
    )
    units = [
        row
        | {"species": species_name(row["whole"].species, capital=True)}
        | {"origin": capitalized(row["origin"])}
        for row in rows_of(managed)
    ]
    caption = phrase("The {season} forecasts by management unit.", season=chapter.season)
    chapter.table("units", units, caption, ["species", "management_unit", "origin", *forecast])


def write_model_inputs(chapter: Chapter, inputs: pd.DataFrame) -> None:
    """The fishery model's inputs, as a table and as a file."""
    settings, factor = chapter.settings, chapter.settings.model_factor
    rows = [
        row
        | {"name": row["model_name"] or row["site"]}
        | ({} if row["marked"] else {"marked": "", "marked_share": ""})
        for row in rows_of(inputs)
    ]
    if not rows:
        return
    scaled = factor and phrase("Each is the forecast times {f.value:,}. {f.reason}", f=factor)
    listed = phrase("@tbl:model gives the inputs to {model}.", model=settings.model)
    chapter.say(sentences(listed, scaled))
    chapter.table(
        "model",
        rows,
        "Inputs to {model} for {season}.",
        [
            ("name", "Stock"),
            ("model_stock", "Code"),
            "forecast",
            ("model_input", settings.model_input, FISH),
            ("marked", "Marked", FISH),
            ("marked_share", "Share marked", ".2%"),
        ],
        file=f"{slug(settings.model)}_inputs.csv",
        model=settings.model,
        season=chapter.season,
    )
