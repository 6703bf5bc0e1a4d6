"""Everything the renderer is given."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reportkit.chapter.blocks import Block, Extract, ResultRecord
    from reportkit.records.settings import ReportSettings


@dataclass(frozen=True)
class ExecutedChapter:
    id: str
    title: str
    notebook: dict[str, Any]  # nbformat 4, with each cell's source as one string


@dataclass(frozen=True)
class Contents:
    folder: Path
    settings: ReportSettings
    chapters: list[ExecutedChapter]
    results: dict[str, ResultRecord]
    # By result id, lines such as "data/strata.csv, rows 2–24".
    sources: dict[str, list[str]] = field(default_factory=dict)
    # The Corrections page and the appendix on the data; either is left out when empty.
    corrections: list[Block] = field(default_factory=list)
    data_notes: list[Block] = field(default_factory=list)
    # Ids of chapters that `--only` left out. The document must say that it is partial.
    omitted: list[str] = field(default_factory=list)
    # By result id, the keys in `extracts` of its rows. Many results share one set of rows.
    input_rows: dict[str, list[str]] = field(default_factory=dict)
    extracts: dict[str, Extract] = field(default_factory=dict)
