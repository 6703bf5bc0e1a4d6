"""Their `view` module: today's tables, where there is one."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from reportkit.legacy.trap.season import Season, frame, recorded, shares_table, together


def periods(seasons: list[Season]) -> pd.DataFrame | None:
    return seasons[0].all_records.periods if seasons else None


def outages(seasons: list[Season]) -> pd.DataFrame:
    return frame(row for season in seasons for row in season.outages)


def trials(seasons: list[Season]) -> pd.DataFrame | None:
    return together(seasons, "trials") if seasons else None


def strata(seasons: list[Season], **_: Any) -> pd.DataFrame | None:
    return together(seasons, "strata") if seasons else None


def totals(seasons: list[Season]) -> pd.DataFrame:
    return recorded(seasons, "totals")


samples = shares_table


def split(seasons: list[Season]) -> pd.DataFrame:
    return recorded(seasons, "split")


def frames(by_season: Mapping[Season, pd.DataFrame]) -> pd.DataFrame | None:
    return pd.concat({s.site: days for s, days in by_season.items()}) if by_season else None


def broods(rows: Iterable[Any]) -> pd.DataFrame:
    return frame(rows)
