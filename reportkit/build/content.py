"""A report's settings, rows and results as plain data, to be frozen or compared."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from reportkit import __version__
from reportkit.build.executed import Executed
from reportkit.chapter.checking import Report
from reportkit.chapter.rows import spec_of
from reportkit.records.schema import FILE, ROW, TableSpec, table_specs
from reportkit.records.settings import chapter_id_of, settings_file

_KEPT = ("label", "site", "value", "se", "low", "high", "unit", "flags", "headline", "printed")


def tables_of(
    report: Report, chapters: Mapping[str, Executed], only: Collection[str] | None = None
) -> Iterator[tuple[TableSpec, pd.DataFrame]]:
    """Every built-in table that the report has, and those that its own chapters describe."""
    records = report.records
    specs = [table_specs()[name] for name in records.names()]
    own: dict[str, dict[str, Any]] = {}
    for read in (read for run in chapters.values() for read in run.reads if read["columns"]):
        own.setdefault(read["table"], {}).update({c["name"]: c for c in read["columns"] or []})
    for name in sorted(own.keys() - set(records.names())):
        if records.has(name):
            specs.append(spec_of(name, list(own[name].values())))
    for spec in specs:
        if (only is None or spec.name in only) and (rows := report.table(spec)) is not None:
            yield spec, rows


def content_of(report: Report, chapters: Mapping[str, Executed]) -> dict[str, Any]:
    written = dict(settings_file(report.folder).content)
    written["chapters"] = {chapter_id_of(entry): entry for entry in written["chapters"]}
    files = {
        f"the notebook of {plan.id}": chapters[plan.id].key["its notebook"]
        for plan in report.chapters
        if plan.id in chapters and not plan.built_in
    }
    return {
        "version": __version__,
        "settings": dict(_flat(written)),
        "files": files
        | {name: sha for run in chapters.values() for name, sha in run.files.items()},
        "tables": {spec.name: _as_text(spec, rows) for spec, rows in tables_of(report, chapters)},
        "results": {
            result["id"]: {name: value for name, value in result.items() if name in _KEPT}
            for run in chapters.values()
            for result in run.results
        },
    }


def _flat(setting: Any, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(setting, list) and not all(isinstance(each, str) for each in setting):
        setting = dict(enumerate(setting, start=1))
    if isinstance(setting, dict):
        for name, value in setting.items():
            yield from _flat(value, f"{path}.{name}" if path else name)
    elif setting is not None:
        yield path, ", ".join(setting) if isinstance(setting, list) else setting


def _as_text(spec: TableSpec, rows: pd.DataFrame) -> dict[str, Any]:
    """By column. Values are as they were read, so a file saved in another way is no change."""
    cells = {}
    for column in spec.columns:
        codes, values = pd.factorize(rows[column.name], use_na_sentinel=False)
        cells[column.name] = np.array([cell_text(v) for v in values], dtype=object)[codes].tolist()
    return {
        "key": list(spec.key),
        "cells": cells,
        "files": rows[FILE].tolist(),
        "rows": rows[ROW].tolist(),
    }


def cell_text(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return value.isoformat(" ", "seconds").removesuffix(":00").removesuffix(" 00:00")
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return f"{value:.15g}" if isinstance(value, float) else str(value)
