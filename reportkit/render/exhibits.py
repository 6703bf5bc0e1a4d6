"""What a copy editor does to exhibits: no needless column or table, and each one cited."""

import re
from collections.abc import Callable

from reportkit.chapter.printing import BLANK
from reportkit.render.document import SENTENCE_END, Part
from reportkit.render.editing import filled, listed
from reportkit.render.nodes import (
    UNPRINTED,
    Cell,
    Column,
    Figure,
    Heading,
    Inline,
    Node,
    Paragraph,
    Quoted,
    Reference,
    Table,
    is_authored,
    plain,
    tidied,
)

# A column that qualifies the one before it.
_PRECISION = re.compile(r"(?:SE|SD|CV|Variance|95% .*)(?: \(.*\))?")
# A few values may agree by chance, and that results agree is itself a finding. So a column of
# figures, or of results or dates, needs this many rows to go.
_FEWEST_FIGURES, _FEWEST_FINDINGS = 3, 6
_LONGEST_SENTENCE = 14  # in values


def _text(cell: Cell) -> str:
    text = plain(cell.content).strip()
    return "" if text == BLANK else text


def _qualifies(column: Column) -> bool:
    return bool(_PRECISION.fullmatch(plain(column.heading)))


def without_uniform_columns(
    table: Table, words: dict[str, str], lower: Callable[[str], str], only_site: str = ""
) -> None:
    """A column of one value goes, and the value to a note, unless the caption already has it.

    The `only_site` of a chapter needs no note.
    """
    patterns = [re.sub(r"\d+", "#", plain(column.heading)) for column in table.columns]
    body = [row for at, row in enumerate(table.rows) if at not in table.total_rows]
    totals = [row for at, row in enumerate(table.rows) if at in table.total_rows]
    stated: list[list[Inline]] = []
    for at in reversed(range(len(table.columns))) if len(body) > 1 else ():
        column, values = table.columns[at], {_text(row[at]) for row in body}
        value, others = min(values), {_text(row[at]) for row in totals} - values - {""}
        # The word "Total" can stand in the next column.
        shifts = at == 0 and len(table.columns) > 1 and not any(_text(row[1]) for row in totals)
        qualified = table.columns[at + 1 :] and _qualifies(table.columns[at + 1])
        finding = body[0][at].date or any(isinstance(each, Quoted) for each in body[0][at].content)
        fewest = _FEWEST_FINDINGS if finding else _FEWEST_FIGURES if column.numeric else 2
        few = value and len(body) < fewest
        if len(values) > 1 or (others and not shifts) or qualified or few or not table.columns[2:]:
            continue
        name = plain(column.heading)
        # One of a series, such as 10%, 50% and 90%, would leave a gap in it.
        if value and "#" in patterns[at] and patterns.count(patterns[at]) > 1:
            continue
        if _qualifies(column) and at:
            subject = next((c for c in table.columns[at::-1] if not _qualifies(c)), column)
            name = f"{name} of {lower(plain(subject.heading))}"
        named = re.search(rf"\b{re.escape(value)}\b", plain(table.caption), re.IGNORECASE)
        if value and not column.numeric and name:
            known = named or value == only_site
            table.notes[:0] = [] if known else [[f"{name}: ", *body[0][at].content, "."]]
        elif value and not (named and not column.numeric):
            stated.insert(0, [f"{lower(name)}, " if name else "", *body[0][at].content])
        for row in totals if others else ():
            row[1] = row[0]
        del table.columns[at]
        for row in table.rows:
            del row[at]
    if stated:
        table.notes.insert(0, filled(words["every_row"], values=_in_series(stated)))


def _in_series(items: list[list[Inline]]) -> list[Inline]:
    return [each for at, item in enumerate(items) for each in ("; " if at else "", *item)]


def has_one_row(table: Table) -> bool:
    """A total that only repeats the row is not another."""
    if len(table.columns) > _LONGEST_SENTENCE:
        return False
    if len(table.rows) == 2 and table.total_rows == {1}:
        pairs = list(zip(*table.rows, strict=True))[1:]
        return all(_text(total) in ("", _text(cell)) for cell, total in pairs)
    return len(table.rows) == 1


def as_sentence(table: Table, lower: Callable[[str], str], only_site: str = "") -> Paragraph:
    """The caption, then each heading with its value, then the notes."""
    title, rest = _first_sentence(table.caption)
    named = f"{plain(title)} {only_site}".lower()
    clauses: list[tuple[list[Inline], list[list[Inline]]]] = []
    for column, cell in zip(table.columns, table.rows[0], strict=True):
        heading, value = plain(column.heading), _text(cell)
        if not value or (not column.numeric and len(value) > 3 and value.lower() in named):
            continue
        if _qualifies(column) and clauses:
            clauses[-1][1].append([f"{heading} ", *cell.content])
        else:
            clauses.append(([f"{lower(heading)}, " if heading else "", *cell.content], []))
    stated = _in_series(
        [[*said, " (", *_in_series(more), ")"] if more else said for said, more in clauses]
    )
    stop = "" if plain(stated).endswith(".") else "."
    notes = [each for note in [rest, *table.notes] if note for each in (" ", *note)]
    return Paragraph(tidied([*title, ": " if title and stated else "", *stated, stop, *notes]))


def _first_sentence(caption: list[Inline]) -> tuple[list[Inline], list[Inline]]:
    for at, item in enumerate(caption):
        if isinstance(item, str) and (end := SENTENCE_END.search(item)):
            return [*caption[:at], item[: end.start()]], [item[end.end() :], *caption[at + 1 :]]
    last = [each.removesuffix(".") if isinstance(each, str) else each for each in caption[-1:]]
    return [*caption[:-1], *last], []


def cite_the_rest(part: Part, cited: set[str], words: dict[str, str]) -> None:
    """Point to each table and figure that no text refers to, from the paragraph before it."""
    nodes: list[Node] = []
    pointers: list[tuple[Paragraph, list[list[Inline]]]] = []
    paragraph = None
    for node in part.nodes:
        if isinstance(node, Table | Figure):
            if node.anchor and node.anchor not in cited:
                if paragraph is None:
                    nodes.append(paragraph := Paragraph([]))
                if not pointers or pointers[-1][0] is not paragraph:
                    pointers.append((paragraph, []))
                pointers[-1][1].append([Reference(label=node.anchor)])
        elif isinstance(node, Paragraph) and not is_authored(node):
            paragraph = node if plain(node.content).endswith(".") else None
        elif isinstance(node, Heading) or not isinstance(node, UNPRINTED):
            paragraph = None
        nodes.append(node)
    for paragraph, exhibits in pointers:
        wording = words["see_also" if paragraph.content else "see_exhibits"]
        pointer = filled(wording, exhibits=listed(exhibits))
        paragraph.content = tidied([*paragraph.content, " ", *pointer])
    part.nodes = nodes
