"""The reading half of a chapter: settings, rows and others' results, each noted as it is used."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from pydantic import TypeAdapter, ValidationError

from reportkit.chapter.blocks import EarlierUse, Ledger, Read
from reportkit.chapter.context import Context
from reportkit.chapter.earlier import EarlierSeasons, SeasonRun
from reportkit.chapter.hosts import Host
from reportkit.chapter.results import Result, from_earlier, from_record, matching, results_digest
from reportkit.chapter.rows import EXCLUDED, ROW_ID, Selector, row_ids, rows_digest, spec_of
from reportkit.problems import InputError, Problem, nearest
from reportkit.records.convert import empty_table
from reportkit.records.schema import FILE, ROW, Column
from reportkit.records.settings import ChapterSettings, settings_file

OwnColumns = Mapping[str, str] | Sequence[Column]


def new_ledger() -> Ledger:
    lists: Any = {
        n: [] for n in ("results", "reads", "uses", "earlier", "settings", "series", "warnings")
    }
    return {"type": "ledger", "title": "", **lists}  # type: ignore[typeddict-item]


class ChapterInputs:
    def __init__(self, context: Context, host: Host) -> None:
        report, plan = context.report, context.plan
        self.folder = context.folder
        self.id = plan.id
        self.season = report.season
        # Not the season where, say, a spring report covers the spawners of the autumn before.
        self.year = context.window.year
        # Whether this run only supplies a year of a later season's series.
        self.is_earlier_season = host.quiet
        self.cv_target = plan.settings.cv_target or report.cv_target
        self.settings: Any = plan.settings
        self._report, self._plan, self._host, self._context = report, plan, host, context
        self._selector = Selector.of(
            context.archive, context.records, context.window, host.table_cache
        )
        self._earlier = host.earlier or EarlierSeasons()
        self._ledger = new_ledger()
        self._read: dict[str, pd.DataFrame | None] = {}
        self._next_row_id = 0
        self._asked = plan.settings.watch()
        self._given = plan.settings.model_fields_set - ChapterSettings.model_fields.keys()

    def _close_ledger(self) -> Ledger | None:
        """What has been read and recorded since the last call, if anything."""
        self._ledger["settings"] = sorted(self._asked & self._given)
        self._asked.clear()
        ledger, self._ledger = self._ledger, new_ledger()
        return None if ledger == self._ledger else ledger

    def setting(self, name: str, default: Any = ..., *, kind: Any = None) -> Any:
        """A setting of an agency's own chapter, as the type `kind`, or that of its default."""
        given = self._plan.extras.get(name)
        try:
            if given is not None:
                kind = kind or (Any if default is ... or default is None else type(default))
                return TypeAdapter(kind).validate_python(given)
            if default is ...:
                self.refuse_setting(name, f"The setting '{name}' is missing. Add it.")
        except ValidationError as error:
            self.refuse_setting(name, f"'{name}': {error.errors()[0]['msg']}.")
        return default

    def read(
        self,
        table: str,
        /,
        *,
        optional: bool = False,
        columns: OwnColumns | None = None,
        all_seasons: bool = False,
        **where: Any,
    ) -> pd.DataFrame:
        """This chapter's rows of a table, typed and sorted.

        `where` keeps rows by the value, or values, of a column. Site and species default to the
        chapter's, and None lifts either. `columns` describes a table of your own. Dated rows are
        this season's; `all_seasons` gives those of every sound one, with its year under `season`.
        """
        request = self._request(table, columns, where)
        if all_seasons:
            request["all_seasons"], optional = True, True
        rows = self._rows(request)
        if rows is not None:
            return self._as_given(rows, request)
        if not (optional or (where and self._has_any({**request, "where": {}}))):
            wanted = "; ".join(f"{k} {', '.join(v)}" for k, v in request["where"].items())
            message = f"Chapter '{self.id}' needs rows of '{table}'" + (wanted and f" for {wanted}")
            raise InputError(Problem(f"{message}. Add them to data/{table}.csv or a workbook."))
        empty = empty_table(spec_of(table, request["columns"]))
        none = np.array([], "int64")
        empty = empty.assign(season=none) if all_seasons else empty
        return self._as_given(empty.assign(row_id=none), request)

    def _as_given(self, rows: pd.DataFrame, request: Read) -> pd.DataFrame:
        renamed = spec_of(request["table"], request["columns"]).renamed if self._plan.old else {}
        rows = rows.drop(columns=[FILE, ROW])
        return rows.assign(**{old: rows[new] for old, new in renamed.items()})

    def has(self, table: str, /, *, columns: OwnColumns | None = None, **where: Any) -> bool:
        """Whether `read` would give any row."""
        return self._has_any(self._request(table, columns, where))

    def _has_any(self, request: Read) -> bool:
        # Only the answer is noted, so a change among the rows does not rerun the chapter.
        found = self._selector.again(request) is not None
        asked: Read = {**request, "digest": "present" if found else None, "first_row_id": None}
        if asked not in self._ledger["reads"]:
            self._ledger["reads"].append(asked)
        return found

    def _request(self, table: str, columns: OwnColumns | None, where: dict[str, Any]) -> Read:
        if isinstance(columns, Mapping):
            columns = [Column(name, kind) for name, kind in columns.items()]  # type: ignore[arg-type]
        own = None if columns is None else json.loads(json.dumps([asdict(c) for c in columns]))
        spec = spec_of(table, own)
        names = [column.name for column in spec.columns]
        where = {spec.renamed.get(name, name): value for name, value in where.items()}
        if unknown := set(where) - {*names, "site", "species"}:
            raise KeyError(f"{table} has no column {', '.join(sorted(unknown))}")
        asked = {
            "site": self.settings.site,
            "species": self.settings.species,
            **spec.usually,
            **where,
        }
        filters = {
            name: [str(each) for each in (value if pd.api.types.is_list_like(value) else [value])]
            for name, value in asked.items()
            if name in names and value is not None
        }
        filters = {name: values for name, values in filters.items() if any(values)}
        return {"table": table, "where": filters, "columns": own, "digest": None, "first_row_id": 0}

    def _rows(self, request: Read) -> pd.DataFrame | None:
        key = json.dumps(request, sort_keys=True)
        if key not in self._read:
            rows, first = self._selector.again(request), self._next_row_id
            digest = rows_digest(rows)
            self._ledger["reads"].append({**request, "digest": digest, "first_row_id": first})
            if rows is not None:
                self._next_row_id += len(rows)
                rows = rows.assign(row_id=np.arange(first, self._next_row_id))
            self._read[key] = rows
        return self._read[key]

    def _frames_read(self) -> list[pd.DataFrame]:
        read = self._read.items()
        return [rows for key, rows in read if rows is not None and EXCLUDED not in key]

    def excluded_beside(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Rows like these of `read` that were left out in reading, each with its `reason`."""
        first = next((ids[0] for ids in row_ids(rows) if len(ids)), -1) if ROW_ID in rows else -1
        for key, read in self._read.items():
            if read is not None and read[ROW_ID].iloc[0] <= first <= read[ROW_ID].iloc[-1]:
                request = json.loads(key)
                request["where"][EXCLUDED] = ["yes"]
                if (found := self._rows(request)) is not None:
                    for name in {"site", "species"} & {*found} & {*rows}:
                        found = found[found[name].isin(["", *rows[name].unique()])]
                    return self._as_given(found, request)
                break
        return rows.iloc[:0].assign(reason="")

    def results_of(self, chapter_id: str, /, **where: str) -> list[Result]:
        """Another chapter's results, or those of one site, species, group or quantity."""
        return self._others(chapter_id, where)[0]

    def use(self, result_id: str) -> Result:
        """One result of another chapter, by its id in results.csv."""
        found, known = self._others(result_id.partition(".")[0], {"id": result_id})
        if self._has_no_records(result_id.partition(".")[0]):
            # That chapter's records begin later, which must not cost this one its own estimate.
            blank = dict.fromkeys(("site", "species", "quantity", "format"), "")
            blank |= {"group": "total", "unit": "fish"}
            return Result(None, reason="it has no records", id=result_id, label=result_id, **blank)  # type: ignore[arg-type]
        if not found:
            message = f"Chapter '{self.id}' uses '{result_id}', but there is no such result."
            raise InputError(Problem(message + nearest(result_id, known), "report.yaml"))
        return found[0]

    def _has_no_records(self, chapter_id: str) -> bool:
        """In the report of another season than report.yaml's, such a chapter is left out."""
        if self.season == self._context.archive.settings.season:
            return False
        return not self._earlier.context_of(self._context, chapter_id).has_records

    def _others(self, chapter_id: str, where: dict[str, str]) -> tuple[list[Result], list[str]]:
        others = [each for each in self._report.chapter_ids if each != self.id]
        if chapter_id not in others:
            message = f"Chapter '{self.id}' uses results of '{chapter_id}', which is not another "
            message += f"chapter of this report.{nearest(chapter_id, others)}"
            raise InputError(Problem(message, "report.yaml"))
        where = {name: str(value) for name, value in where.items() if value is not None}
        if self._has_no_records(chapter_id) and not self.is_earlier_season:
            return [], []
        everything = self._host.results_of(self.folder, chapter_id, self.season)
        records = matching(everything, where)
        self._ledger["uses"].append(
            {"chapter": chapter_id, "where": where, "digest": results_digest(records)}
        )
        return [from_record(r) for r in records], [r["id"] for r in everything]

    def earlier(self, *, back: int | None = None, **where: str) -> pd.DataFrame:
        """This chapter's results in the seasons from `first_season` up to this one.

        A row has year, site, species, group, quantity and estimate. While an earlier season is
        itself being calculated it sees only the last `back` seasons before it, so that a
        correction to one year does not recalculate all that follow.
        """
        return self._series(self.id, back, where)

    def series_of(
        self, chapter_id: str, /, *, back: int | None = None, **where: str
    ) -> pd.DataFrame:
        """As `earlier`, but another chapter's, and with this season's too."""
        now = self.results_of(chapter_id, **where)
        year = self._earlier.context_of(self._context, chapter_id).window.year
        return self._series(chapter_id, back, where, [(year, result, result) for result in now])

    def seasons_not_estimable(self) -> dict[int, str]:
        """By year, the fault in each earlier season that could not be calculated."""
        return {run.year: run.fault for _, run in self._runs(self.id, None) if run.fault}

    def _runs(self, chapter_id: str, back: int | None) -> list[tuple[int, SeasonRun]]:
        seasons = self._context.earlier_seasons
        if back is not None or self._host.quiet:
            seasons = seasons[max(len(seasons) - (back or 0), 0) :]
        runs = [
            (season, self._earlier.run(self._context, chapter_id, season)) for season in seasons
        ]
        for season, run in runs:
            use: EarlierUse = {"chapter": chapter_id, "season": season, "digest": run.digest}
            if use not in self._ledger["earlier"]:
                self._ledger["earlier"].append(use)
        return runs

    def _series(
        self, chapter_id: str, back: int | None, where: dict[str, str], now: Sequence[Any] = ()
    ) -> pd.DataFrame:
        where = {name: str(value) for name, value in where.items() if value is not None}
        found = [
            (run.year, from_record(record), from_earlier(record, season, run.year))
            for season, run in self._runs(chapter_id, back)
            for record in matching(run.results, where)
        ]
        rows = [(y, r.site, r.species, r.group, r.quantity, e) for y, r, e in [*found, *now]]
        columns = ["year", "site", "species", "group", "quantity", "estimate"]
        return pd.DataFrame(rows, columns=columns).astype({"year": "int64"})

    def refuse(self, rows: Any, column: str, message: str) -> NoReturn:
        """Stop the build as bad input, naming the file and row of each of `rows`."""
        ids = np.concatenate([np.array([], "int64"), *row_ids(rows)])
        problems = [
            Problem(message, file, int(row), column)
            for frame in self._frames_read()
            for file, row in frame.loc[frame[ROW_ID].isin(ids), [FILE, ROW]].to_numpy()
        ]
        raise InputError(problems[:20] or Problem(f"Chapter '{self.id}': {message}"))

    def refuse_setting(self, name: str, message: str) -> NoReturn:
        """Stop the build as bad input, naming the line of one of this chapter's settings."""
        where = ("chapters", self._plan.position, name)
        raise InputError(settings_file(self.folder).problem(where, message))

    def warn(self, message: str) -> None:
        """Tell whoever runs the build. To tell the report's readers, flag the estimate."""
        self._ledger["warnings"].append(message)
