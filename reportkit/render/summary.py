"""The summary: its findings, and a row for each principal estimate with what was measured."""

import re
from collections.abc import Iterator

from reportkit.chapter.blocks import ResultRecord
from reportkit.chapter.printing import BLANK, DAY_OF_YEAR, MONTHS, aspect_of
from reportkit.chapter.results import from_record
from reportkit.chapter.wording import capitalized, join, species_name
from reportkit.render.editing import filled, listed
from reportkit.render.mentions import FLAG
from reportkit.render.nodes import (
    Cell,
    Column,
    Inline,
    Node,
    Paragraph,
    Quoted,
    Reference,
    Table,
    plain,
)

LABEL = "tbl:summary.headline"
_PLAIN_UNITS = ("", "fish", "proportion", DAY_OF_YEAR)
# By column: the units and the quantities of the results that describe a row's estimate.
_BESIDE = {
    "survival": (("proportion",), re.compile(r"(?!earlier)\w*survival")),
    "length": (("mm", "cm"), re.compile(r"mean_\w*length")),
    "median_date": ((DAY_OF_YEAR,), re.compile(r"median_da(?:te|y)|date_50_percent")),
}
_COMPARISONS = ("last_year", "mean", "goal")
_MOST_COLUMNS, _MOST_FINDINGS = 9, 6

Row = dict[str, ResultRecord]


def _kind(result: ResultRecord) -> str:
    kinds = (
        name
        for name, (units, quantity) in _BESIDE.items()
        if result["unit"] in units and quantity.fullmatch(result["quantity"])
    )
    return next(kinds, "")


def _about(result: ResultRecord) -> tuple[str, ...]:
    return result["chapter"], result["site"], result["species"], result["group"]


def summary_rows(results: list[ResultRecord]) -> list[Row]:
    by_id = {result["id"]: result for result in results}
    headlines = [result for result in results if result["headline"]]
    known = {(*_about(r)[1:], r["quantity"]) for r in headlines if r["value"] is not None}
    rows: dict[str, Row] = {}
    counts: dict[tuple[str, ...], Row] = {}
    for result in headlines:
        # One method's failure is no finding where another gave the estimate.
        if result["value"] is not None or (*_about(result)[1:], result["quantity"]) not in known:
            ids = {name: f"{result['id']}_{name}" for name in _COMPARISONS}
            row = {name: by_id[id_] for name, id_ in ids.items() if id_ in by_id}
            rows[result["id"]] = row | {"estimate": result}
            if result["unit"] not in ("proportion", "mm", "cm", DAY_OF_YEAR):
                counts.setdefault(_about(result), rows[result["id"]])
    for result in sorted(results, key=lambda each: not each["headline"]):
        host, kind = counts.get(_about(result)), _kind(result)
        if host and kind and kind not in host and result["value"] is not None:
            host[kind] = result
            rows.pop(result["id"], None)
    return list(rows.values())


def findings(
    results: list[ResultRecord], told: set[str], notices: int, words: dict[str, str]
) -> list[Node]:
    """The first estimates against last year, the mean and the goal, as far as there is room.

    `told` are the ids of the results in the chapters' own `notices`.
    """
    rows = [row for row in summary_rows(results) if row["estimate"]["value"] is not None]
    several = len({row["estimate"]["site"] for row in rows}) > 1
    rows = [row for row in rows if row["estimate"]["id"] not in told]
    # Of a long table, only totals that can be compared are worth a sentence.
    if len(rows) + notices > _MOST_FINDINGS:
        rows = [r for r in rows if r["estimate"]["group"] == "total" and "last_year" in r]
        rows = rows[: max(_MOST_FINDINGS - notices, 0) // 2 + 1]
    paragraphs: list[Node] = []
    for row in rows:
        result = row["estimate"]
        what = _label(result)
        if result["quantity"] == "abundance" and not re.search("(?i)abundance|production", what):
            what = words["estimate_of"].replace("{what}", species_name(what[0].lower() + what[1:]))
        what += f" {words['at']} {result['site']}" if several and result["site"] else ""
        others = [
            filled(words[f"against_{name}"], value=_rounded(row[name], "value"))
            for name in _COMPARISONS
            if name in row and row[name]["value"] is not None
        ]
        wording = words["finding_against" if others else "finding"]
        estimate = _rounded(result, "full" if len(rows) == 1 else "value")
        paragraphs.append(
            Paragraph(filled(wording, what=what, value=estimate, others=listed(others)))
        )
    return paragraphs


def _rounded(result: ResultRecord, aspect: str) -> Quoted:
    text = aspect_of(from_record(result), aspect, rounded=True)
    return Quoted(text, result["id"], FLAG if result["cautions"] else "")


def summary_table(
    results: list[ResultRecord], numbers: dict[str, str], words: dict[str, str]
) -> Table | None:
    """`numbers` are those of the chapters."""
    rows = summary_rows(results)
    if not rows:
        return None
    estimates = [row["estimate"] for row in rows]
    columns: dict[str, list[Cell]] = {"result": [Cell([_label(each)]) for each in estimates]}
    if len({each["site"] for each in estimates}) > 1:
        columns["site"] = [Cell([each["site"]]) for each in estimates]
    for name, aspect in (("estimate", "value"), ("interval", "ci"), ("cv", "cv")):
        columns[name] = [_cell(each, aspect) for each in estimates]
    for name in (*_BESIDE, *_COMPARISONS):
        columns[name] = [_cell(row.get(name), "value") for row in rows]
    columns["chapter"] = [
        Cell([Reference([numbers[each["chapter"]]], f"sec:{each['chapter']}")])
        for each in estimates
    ]
    columns = {name: cells for name, cells in columns.items() if any(map(_is_filled, cells))}
    if len({each["chapter"] for each in estimates}) == 1:
        del columns["chapter"]
    if len(columns) > _MOST_COLUMNS and {"interval", "cv"} <= columns.keys():
        pairs = zip(columns["interval"], columns["cv"], strict=True)
        del columns["interval" if all(_is_filled(b) for a, b in pairs if _is_filled(a)) else "cv"]
    headings = {name: words[name] for name in columns}
    notes = [words["cv_note"]] if "cv" in columns else []
    notes += [words["mean_note"]] if "mean" in columns else []
    notes += [words["length_note"]] if "length" in columns else []
    notes += _name_measures(rows, headings, columns, numbers, words)
    return Table(
        [Column([text], name not in ("result", "site")) for name, text in headings.items()],
        [list(cells) for cells in zip(*columns.values(), strict=True)],
        [words["headline_caption"]],
        LABEL,
        notes=[[" ".join(notes)]] if notes else [],
        dense=len(rows) > 15,
        grouped=True,
    )


def _name_measures(
    rows: list[Row],
    headings: dict[str, str],
    columns: dict[str, list[Cell]],
    numbers: dict[str, str],
    words: dict[str, str],
) -> Iterator[str]:
    """Put the unit of length in its heading or its cells, and give a note on which survival."""
    units = {row["length"]["unit"] for row in rows if "length" in row}
    if len(units) == 1:
        headings["length"] += f" ({units.pop()})"
    elif units:
        for row, cell in zip(rows, columns["length"], strict=True):
            cell.content += [f" {row['length']['unit']}"] if "length" in row else []
    kinds: dict[str, dict[str, None]] = {}
    for result in (row["survival"] for row in rows if "survival" in row):
        name = result["quantity"].replace("_to_", "-to-").replace("_", " ")
        kinds.setdefault(name, {})[numbers[result["chapter"]]] = None
    named = [
        f"{name} ({words['chapters' if len(chapters) > 1 else 'chapter']} {join(chapters)})"
        if len(kinds) > 1
        else name
        for name, chapters in kinds.items()
    ]
    if named and named != ["survival"]:
        yield words["survival_note"].replace("{kinds}", join(named, "or"))


def _label(result: ResultRecord) -> str:
    unit, label = result["unit"], capitalized(result["label"])
    named = unit.lower().removesuffix("s") in label.lower()
    return label if unit in _PLAIN_UNITS or named else f"{label} ({unit})"


def _is_filled(cell: Cell) -> bool:
    return plain(cell.content) not in ("", BLANK)


def _cell(result: ResultRecord | None, aspect: str) -> Cell:
    text = result["printed"].get(aspect) if result else ""
    if not (result and text) or (aspect != "value" and result["se"] == 0):
        return Cell([BLANK])
    value, se = result["value"], result["se"]
    number = {"value": value, "cv": se / abs(value) if se and value else None}.get(aspect)
    if result["unit"] == DAY_OF_YEAR:
        number, text = None, re.sub("|".join(MONTHS), lambda month: month[0][:3], text)
    mark = FLAG if result["cautions"] and aspect == "value" else ""
    content: list[Inline] = [Quoted(text, result["id"], mark)]
    return Cell(content, number)
