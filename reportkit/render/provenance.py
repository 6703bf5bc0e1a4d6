"""Two tables of the appendix on the data: every chapter's reconciliation, and what was entered."""

import re
from collections import defaultdict
from collections.abc import Iterator

from reportkit.chapter.blocks import Explanation, ResultRecord
from reportkit.chapter.printing import number
from reportkit.chapter.wording import capitalized
from reportkit.render.document import Part
from reportkit.render.editing import filled
from reportkit.render.nodes import Cell, Column, Node, Paragraph, Reference, Table, plain

ACCOUNTS, ENTERED = "tbl:data_notes.reconciliation", "tbl:data_notes.entered"


def _chapter(part: Part) -> Cell:
    return Cell([Reference([part.number], part.heading.anchor)])


def reconciliation(parts: list[Part], aliases: dict[str, str], words: dict[str, str]) -> list[Node]:
    """Takes each chapter's own table, and makes it a row for each site."""
    rows = []
    for part in parts:
        for table in [node for node in part.nodes if isinstance(node, Table) and node.appendix]:
            if not table.anchor.startswith(f"tbl:{part.id}.account-"):
                continue
            part.nodes = [node for node in part.nodes if node is not table]
            aliases[table.anchor] = ACCOUNTS
            if plain(table.columns[0].heading) == "Site":
                table = _summed(table)
            given, *excluded, used = table.rows
            what = re.sub(r"^Reconciliation of (the )?|\.$", "", plain(table.caption))
            for at, column in list(enumerate(table.columns))[1:]:
                site = f", {plain(column.heading)}" if table.columns[2:] else ""
                reasons = "; ".join(
                    f"{plain(row[0].content).partition(': ')[2]} ({plain(row[at].content)})"
                    for row in excluded
                    if row[at].number
                )
                name, why = Cell([capitalized(what) + site]), Cell([capitalized(reasons) or "–"])
                rows.append([name, _chapter(part), given[at], used[at], why])
    if not rows:
        return []
    names = ("records", "chapter", "recorded", "used", "excluded")
    columns = [Column([words[name]], name in names[1:4]) for name in names]
    return [
        Paragraph(filled(words["reconciliation_lead"], table=Reference(label=ACCOUNTS))),
        Table(columns, rows, [words["reconciliation_caption"]], ACCOUNTS, dense=True),
    ]


def _summed(by_site: Table) -> Table:
    """Many sites have a row each in the chapter's table, and one line together in the report."""
    rows = []
    for at, column in list(enumerate(by_site.columns))[1:]:
        whole = sum(row[at].number or 0 for row in by_site.rows)
        rows.append([Cell(column.heading), Cell([number(whole, ",.0f")], whole)])
    return Table(by_site.columns[:2], rows, by_site.caption)


def entered(
    parts: list[Part], results: dict[str, list[ResultRecord]], words: dict[str, str]
) -> list[Node]:
    """A row for each source in each chapter."""
    rows = []
    for part in parts:
        by_source: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        for result in results.get(part.id, ()):
            for name, source in _entered(result["explanation"], result["label"]):
                # One name for a series, such as "Smolts, 2006" and "Smolts, 2007".
                dated = re.fullmatch(r"(.*?),? (\d{4})", name)
                years = by_source[source][dated[1] if dated else name]
                years.add(int(dated[2]) if dated else 0)
        for source, names in by_source.items():
            values = "; ".join(name + _span(years) for name, years in names.items())
            origin = Cell([capitalized(source) or words["no_source"]])
            rows.append([Cell([values]), _chapter(part), origin])
    if not rows:
        return []
    columns = [Column([words[name]], name == "chapter") for name in ("values", "chapter", "source")]
    return [
        Paragraph(filled(words["entered_lead"], table=Reference(label=ENTERED))),
        Table(columns, rows, [words["entered_caption"]], ENTERED, dense=True),
    ]


def _span(years: set[int]) -> str:
    """Nothing if one of the values has no year, which is given as 0."""
    ends = "–".join(map(str, sorted({min(years), max(years)})))
    return f", {ends}" if min(years) else ""


def _entered(node: Explanation, label: str, depth: int = 0) -> Iterator[tuple[str, str]]:
    """The name and source of each figure that `Estimate.entered` made."""
    steps = node.get("steps", ())
    origin = steps and re.fullmatch(r"Carried (?:from (.*)|as entered)\.", steps[0]["formula"])
    if origin:
        unnamed = node["name"].lower() == node.get("method", "").lower()
        yield f"Inputs to {label}" if depth and unnamed else node["name"], origin[1] or ""
    for each in node.get("inputs", ()):
        yield from _entered(each, label, depth + 1)
