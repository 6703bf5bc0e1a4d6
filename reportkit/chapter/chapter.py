"""The object through which a notebook records results and writes its chapter."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence, Sized
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from reportkit.chapter import accounts, equations, printing
from reportkit.chapter.blocks import Explanation, Table, Text
from reportkit.chapter.context import Context
from reportkit.chapter.hosts import Host
from reportkit.chapter.inputs import ChapterInputs
from reportkit.chapter.results import (
    EarlierEstimate,
    Result,
    as_result,
    default_label,
    explain,
    result_id,
    to_record,
)
from reportkit.chapter.rows import ROW_ID, row_ids, runs
from reportkit.chapter.sentences import Phrase, Reference, compose, is_missing, phrase, plain
from reportkit.chapter.tables import Columns, Rows, tabulate
from reportkit.estimators.estimate import Estimate
from reportkit.problems import BuildError

Words = str | Phrase


class Chapter(ChapterInputs):
    """Get one from `open_chapter`. Templates are markdown; values set into them stay text."""

    def __init__(self, context: Context, host: Host) -> None:
        super().__init__(context, host)
        # By id(); the estimates are kept too, so that no id is reused.
        self._recorded: dict[int, Result] = {}
        self._kept: list[Estimate] = []
        host.open(self)

    def __repr__(self) -> str:
        return f"<chapter {self.id} of {self._report.title}>"

    def set_title(self, title: str) -> None:
        """The title to use when report.yaml gives none."""
        self._ledger["title"] = title

    def record(
        self,
        estimate: Estimate | float | None,
        quantity: str,
        *,
        site: str = "",
        species: str | None = None,
        group: str = "total",
        unit: str = "fish",
        label: str | None = None,
        headline: bool = False,
        rows: Any = None,
        format: str | None = None,
    ) -> Result:
        """Give an estimate an id, a row in results.csv and an explanation.

        `rows` are the input rows that it came from. A `headline` result goes in the summary.
        """
        if not isinstance(estimate, Estimate):
            estimate = Estimate(estimate)
        species = self.settings.species if species is None else species
        site, species, group = str(site), str(species), str(group)
        adjusted = estimate
        if headline or (group == "total" and quantity in ("abundance", "escapement")):
            adjusted = adjusted.flagged(self._precision_flag(estimate, unit))
        if unit == "proportion" and adjusted.bounds[0] is not None and adjusted.bounds[1] is None:
            adjusted = adjusted.replace(bounds=(adjusted.bounds[0], 1.0))
        if headline and self._plan.old:
            # In 0.2.0 every flag was a caution.
            adjusted = adjusted.with_caution(
                *(f for f in estimate.flags if "not recomputed" not in f)
            )
        if isinstance(estimate, Result):
            adjusted = adjusted.replace(steps=(), inputs=(estimate,))
        result = as_result(
            adjusted,
            id=result_id(self.id, site, species, group, quantity),
            site=site,
            species=species,
            group=group,
            quantity=quantity,
            unit=unit,
            label=label or default_label(species, group, quantity),
            format=format or printing.format_for(unit, estimate.value, self.season),
        )
        details: dict[str, Any] = {"chapter": self.id, "headline": headline}
        if not self._host.quiet:
            details["explanation"] = explain(result, self._recorded)
            if isinstance(estimate, EarlierEstimate):
                details["earlier"], rows = estimate.earlier, []
            if rows is None and not _cites_a_result(details["explanation"]):
                rows = self._rows_about(site, species)
            details["rows"] = runs(row_ids(rows))
            self._recorded.setdefault(id(estimate), result)
            self._kept.append(estimate)
        self._ledger["results"].append(to_record(result, printed=not self._host.quiet, **details))
        if estimate.unobserved and not isinstance(estimate, Result):
            about: Any = {"site": site, "species": species, "group": group, "rows": rows}
            name = f"{result.label}: share not observed"
            share = f"{quantity}_unobserved_share"
            self.record(estimate.unobserved, share, unit="proportion", label=name, **about)
        return result

    def record_columns(
        self, table: pd.DataFrame, /, *columns: str, quantity: str = "", **identity: Any
    ) -> None:
        """Record every cell of these columns, and put the results in their place.

        The quantity is the column's name, unless given. Site, species, group and input rows come
        from the table's columns `site`, `species`, `group` and `row_id`, where it has them. Any
        argument of `record` can be given: as one value, as a column, or as a template over the
        row, such as `group="stratum {stratum}"`. Empty cells are passed over.
        """
        own = {name: table[name] for name in ("site", "species", "group") if name in table}
        given = {**own, **({"rows": table[ROW_ID]} if ROW_ID in table else {}), **identity}
        by_row = {n: list(v) for n, v in given.items() if isinstance(v, pd.Series)}
        templates = {n: v for n, v in given.items() if isinstance(v, str) and "{" in v}
        cells = table.to_dict("records") if templates else []
        for column in columns:
            results = list(table[column])
            for at, estimate in enumerate(results):
                if not is_missing(estimate):
                    about = given | {name: values[at] for name, values in by_row.items()}
                    about |= {name: text.format_map(cells[at]) for name, text in templates.items()}
                    results[at] = self.record(estimate, quantity or column, **about)
            table[column] = pd.Series(results, table.index, dtype=object)

    def reconcile(
        self,
        name: str,
        rows: pd.DataFrame,
        /,
        *,
        used: Any,
        left_out: Mapping[str, Any] | None = None,
        column: str = "count",
        caption: Words = "",
    ) -> Reference:
        """Check, and print, that the count in `rows` is that `used` plus those `left_out`.

        `used` comes from the calculation, and each reason in `left_out` has its own rows. Either
        can be a number, rows with `column`, or a column indexed by site. A chapter that does not
        balance fails. Fish left out as the table was read are added by themselves.
        """
        unread = self.excluded_beside(rows)
        account = accounts.balance(self.id, name, rows, used, left_out or {}, column, unread)
        caption = caption or phrase("Reconciliation of the {name}.", name=name.replace("_", " "))
        columns = [(key, key) for key in account]
        return self.table(f"account-{name}", account, caption, columns, appendix=True)

    def _precision_flag(self, estimate: Estimate, unit: str) -> str:
        target = self.cv_target
        above = unit != printing.DAY_OF_YEAR and (estimate.cv or 0) > target
        return f"The CV is above the target of {printing.number(100 * target)}%." if above else ""

    def _rows_about(self, site: str, species: str) -> Iterator[Any]:
        for rows in self._frames_read():
            kept = rows["row_id"].to_numpy()
            about = kept >= 0
            for column, name in (("site", site), ("species", species)):
                if name and column in rows:
                    about &= rows[column].isin([name, ""]).to_numpy()
            yield kept[about]

    def _text(self, words: Words, values: dict[str, Any]) -> Text:
        if isinstance(words, Phrase):
            return compose(words.template, {**values, **words.values}, self.id)
        return compose(words, values, self.id)

    def say(self, template: Words, /, **values: Any) -> None:
        """A paragraph of the chapter."""
        if template:
            self._host.show({"type": "text", "text": self._text(template, values)})

    def summarize(self, template: Words, /, **values: Any) -> None:
        """A paragraph of the executive summary."""
        if template:
            self._host.show({"type": "summary", "text": self._text(template, values)})

    def lead(self, template: Words, /, **values: Any) -> None:
        """A paragraph of findings. It opens the chapter, wherever its cell is."""
        if template:
            self._host.show({"type": "text", "text": self._text(template, values), "lead": True})

    def only_if(self, applies: Any, otherwise: str = "") -> None:
        """Keep this cell's section only if `applies` is true, or is a table that has rows.

        Its cells still run, so they must take empty tables. The build tells the author the
        reason `otherwise`, if one is given.
        """
        if not (len(applies) if isinstance(applies, Sized) else applies):
            self.leave_out(otherwise, quiet=not otherwise)

    def run_cells(self, first: int, last: int) -> None:
        """Run steps that a build set aside, in case a parameter has since made them apply."""
        self._host.run_cells(first, last)

    def use_numbers(self, names: dict[str, str]) -> None:
        """Number exhibits as the report does. A build writes this call into its notebooks."""
        self._host.built_numbers = names

    def add_to_series(self, rows: list[dict[str, Any]]) -> None:
        """Rows of series.csv; `subjects.years` gives them."""
        self._ledger["series"] += rows

    def leave_out(self, reason: str, *, quiet: bool = False) -> None:
        """Drop the section that this cell is in from the report.

        The build gives the reason, unless `quiet` says that the section just does not apply.
        """
        self._host.show({"type": "left_out", "reason": reason, "quiet": quiet})

    def ref(self, kind: str, name: str) -> Reference:
        """A value that prints as the number of a "tbl", "fig" or "eq" of this chapter."""
        return Reference(f"{kind}:{self.id}." + re.sub(r"[^\w-]+", "_", name))

    def equation(
        self, name: str, /, *used: Any, tex: str = "", alt: str = "", where: bool = True
    ) -> Reference:
        """A numbered equation: the formulas by which these estimates, or columns, were calculated.

        Formulas themselves can be given too, or TeX with alt text.
        """
        if not (used or (tex and alt)):
            raise TypeError("an equation needs estimates, formulas, or both tex and alt")
        reference = self.ref("eq", name)
        formulas = [] if self._host.quiet else equations.formulas_of(used)
        if not (formulas or tex):
            return reference
        self._host.show(
            {
                "type": "equation",
                "label": reference.label,
                "tex": tex or equations.typeset(formulas),
                "alt": alt or equations.spoken(formulas),
            }
        )
        if where and (line := equations.where_line(formulas)):
            self._host.show({"type": "text", "text": {"markdown": line, "values": []}})
        return reference

    def table(
        self,
        name: str,
        data: Rows,
        /,
        caption: Words,
        columns: Columns | None = None,
        *,
        total: bool | Sequence[int] = False,
        note: Words = "",
        appendix: bool = False,
        file: str = "",
        **values: Any,
    ) -> Reference:
        """A numbered table. `total` marks the last row, or the rows at those positions.

        Each column is (key, heading) or (key, heading, format). `file` also writes a CSV file.
        """
        if self._host.quiet:
            return self.ref("tbl", name)
        headings, rows = tabulate(data, columns)
        totals = [-1] * total if isinstance(total, bool) else total
        reference = self.ref("tbl", name)
        table: Table = {
            "type": "table",
            "label": reference.label,
            "caption": self._text(caption, values),
            "columns": headings,
            "rows": rows,
            "total_rows": [int(position) % len(rows) for position in totals if rows],
            "note": self._text(note, values) if note else None,
            "appendix": appendix,
        }
        if file:
            table["file"] = Path(file).with_suffix(".csv").name
        self._host.show(table)
        return reference

    def export(self, file: str, data: Rows, /, columns: Columns | None = None) -> None:
        """A CSV file beside results.csv, for rows that are too many to print."""
        if not self._host.quiet:
            headings, rows = tabulate(data, columns)
            name = Path(file).with_suffix(".csv").name
            exports = self._ledger.setdefault("exports", [])
            exports.append({"file": name, "columns": headings, "rows": rows})

    @contextmanager
    def figure(
        self,
        name: str,
        /,
        caption: Words,
        alt: Words,
        *,
        rows: int = 1,
        columns: int = 1,
        height: float | None = None,
        sharex: bool = False,
        sharey: bool = False,
        appendix: bool = False,
        **values: Any,
    ) -> Iterator[Any]:
        """A numbered figure. Draw on the axes that this gives; `height` is in inches."""
        # Not at the top: a build checks chapters without drawing, and matplotlib is slow to load.
        import matplotlib as mpl
        from matplotlib.figure import Figure

        from reportkit.chapter import figures

        size = (figures.WIDTH, height or min(1.1 + 1.9 * rows, 8.0))
        with mpl.rc_context(figures.STYLE):
            figure = Figure(figsize=size, layout="constrained")
            yield figure.subplots(rows, columns, sharex=sharex, sharey=sharey)
            drawn = (ax.has_data() or ax.texts or ax.tables or ax.artists for ax in figure.axes)
            if not (self._plan.built_in or any(drawn)):
                self._empty_figure(name)
            if self._report.simulated:
                # In the drawing too, since figures get pasted into slides.
                strip = 0.13 / size[1]
                figure.set_layout_engine("constrained", rect=(0, strip, 1, 1 - strip))
                figure.text(1, 0, "Simulated", ha="right", va="bottom", size=7, color=figures.GREY)
            svg, warnings = figures.to_svg(figure)
        self._ledger["warnings"] += warnings
        self._host.show(
            {
                "type": "figure",
                "label": self.ref("fig", name).label,
                "caption": self._text(caption, values),
                "alt": " ".join(plain(self._text(alt, values)).split()),
                "svg": svg,
                "appendix": appendix,
            }
        )

    def _empty_figure(self, name: str) -> None:
        pyplot = sys.modules.get("matplotlib.pyplot")
        if pyplot and pyplot.get_fignums():
            raise BuildError(
                f"Figure '{name}' of chapter '{self.id}' is empty, because pyplot drew elsewhere. "
                "Draw on the axes that chapter.figure gives: ax.bar(...), or df.plot(ax=ax)."
            )
        self.warn(f"figure '{name}' is empty. Draw on the axes that chapter.figure gives.")


def _cites_a_result(explanation: Explanation) -> bool:
    return "result" in explanation or any(map(_cites_a_result, explanation.get("inputs", [])))
