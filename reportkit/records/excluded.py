"""The rows that reading left out, typed like those it kept, so that their fish can be counted."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd

from reportkit.problems import InputError
from reportkit.records import mapping
from reportkit.records.convert import TEXT, convert, empty_table
from reportkit.records.dates import DateRules
from reportkit.records.findings import Exclusion, Findings
from reportkit.records.layout import Sheet
from reportkit.records.schema import ROW, TableSpec
from reportkit.records.sources import DataSettings, TableSource
from reportkit.records.totals import total_rows


def type_filtered(
    spec: TableSpec, source: TableSource, dates: DateRules, findings: Findings
) -> None:
    """Type the rows that `keep` and `exclude` took. A faulty cell among them is left blank."""
    counts = any(column.kind == "count" for column in spec.columns)
    for at, each in enumerate(findings.exclusions):
        if isinstance(sheet := each.removed, Sheet):
            typed, unheeded = None, Findings(spec.name)
            with suppress(InputError):
                if counts:
                    picked = mapping.pick_columns(sheet, spec, source, {}, dates, unheeded)
                    typed = convert(sheet, spec, picked, source, dates, unheeded)
                    typed = typed[~total_rows(sheet, spec, picked)]
            findings.exclusions[at] = replace(each, removed=typed)


def excluded_rows(
    spec: TableSpec, exclusions: list[Exclusion], settings: DataSettings
) -> pd.DataFrame:
    """The season's rows of a table that were left out, each with its `reason`."""
    blank = empty_table(spec).assign(reason="")
    dated = next((c.name for c in spec.columns if c.kind in ("date", "datetime")), "")
    first = pd.Timestamp(settings.season_start or "1700")
    last = pd.Timestamp(settings.season_end or "2200") + pd.Timedelta(days=1)
    frames = []
    for each in dict.fromkeys(exclusions):
        if isinstance(rows := each.removed, pd.DataFrame):
            ours = rows[ROW].isin(each.rows)
            if dated in rows:
                ours = ours.mask(rows[dated].notna(), rows[dated].between(first, last, "left"))
            frames.append(rows[ours].assign(reason=each.reason).reindex(columns=list(blank)))
    if not frames:
        return blank
    texts = {column.name: "" for column in spec.columns if column.kind in TEXT}
    rows = pd.concat(frames, ignore_index=True).astype(dict.fromkeys(texts, object))
    return rows.fillna(texts).astype(dict.fromkeys(texts, "str"))
