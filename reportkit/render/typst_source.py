"""The document as Typst source. Text goes in only as string literals, so it is never markup."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from markupsafe import Markup

from reportkit.render import nodes
from reportkit.render.document import Document, Part
from reportkit.render.mathematics import spoken
from reportkit.render.nodes import Inline, Math, Node, Picture
from reportkit.render.pictures import caption_height, printed_size
from reportkit.render.table_layout import PAGE_ROWS, UNBROKEN_ROWS, Layout, Panel, lay_out

_FUNCTIONS = {
    "emphasis": "emph",
    "strong": "strong",
    "struck": "strike",
    "raised": "super",
    "lowered": "sub",
    "muted": "lesser",
}
_ESCAPES = {ord("\\"): "\\\\", ord('"'): '\\"', ord("\n"): "\\n", ord("\t"): " "}
# A formula of more characters than this may be too wide, and is measured.
_SHORT_FORMULA = 70
_LONG_CAPTION = 250  # points
_TAIL = 3  # rows that stay with a long table's notes


def literal(value: Any) -> str:
    """A Python value as Typst code."""
    match value:
        case Markup():
            return str(value)
        case bool():
            return str(value).lower()
        case int() | float():
            return f"{value:g}"
        case None:
            return "none"
        case list() | tuple():
            return "(" + "".join(f"{literal(each)}," for each in value) + ")"
    return f'"{str(value).translate(_ESCAPES)}"'


class TypstSource:
    """`main` is the source, and `pictures` the files that it names."""

    def __init__(self, document: Document, formulas: dict[Math, str], fonts: list[str]) -> None:
        self._document, self._formulas = document, formulas
        self.pictures: dict[str, Picture] = {}
        house = document.house
        self._entries = {
            entry.anchor: entry
            for kind in (nodes.Table, nodes.Figure)
            for entry in document.listed(kind)
        }
        body = "\n".join(map(self._part, document.parts))
        self.main = document.templates.fill(
            "report.typ",
            literal,
            report=house,
            words=document.words,
            fonts=fonts,
            logo=self._file(house.logo) if house.logo else None,
            tables=document.exhibits(nodes.Table),
            figures=document.exhibits(nodes.Figure),
            contents_depth=document.contents_depth,
            contents_gap=_contents_gap(document),
            body=Markup(body),
        )

    def _part(self, part: Part) -> str:
        body = f"[\n{self._blocks([part.heading, *part.nodes])}]"
        body = f"[#{body}<summary>]" if part.kind == "summary" else body
        return f"#part({literal(nodes.plain(part.heading.content))}){body}"

    def _file(self, picture: Picture) -> str:
        name = f"picture-{len(self.pictures)}.{picture.format}"
        self.pictures[name] = picture
        return name

    def _blocks(self, content: Iterable[Node]) -> str:
        shown = [each for each in content if not isinstance(each, nodes.UNPRINTED)]
        blocks = [
            f"#{self._block(node, _leads_in(shown, at))}\n\n" for at, node in enumerate(shown)
        ]
        for at in reversed(range(1, len(blocks))):
            # A heading goes with its table on to a page that is turned sideways.
            if isinstance(shown[at - 1], nodes.Heading) and blocks[at].startswith(
                "#tabulated(true"
            ):
                opening, bracket, rest = blocks.pop(at).partition("[")
                blocks[at - 1] = opening + bracket + blocks[at - 1] + rest
        return "".join(blocks)

    def _block(self, node: Node, leads_in: bool) -> str:
        match node:
            case nodes.Heading():
                number = [node.number, "\u2002"] if node.number else []
                words = self._inlines([*number, *node.content])
                # The supplement has the words alone, for the contents and the pages' headers.
                bare = literal(nodes.plain([*number, *node.content]))
                options = f"level: {node.level}, supplement: {bare}"
                return f"heading({options}, {words}){_label(node.anchor)}"
            case nodes.Paragraph(role="body") if leads_in:
                return f"leading({self._inlines(node.content)})"
            case nodes.Paragraph():
                function = {"body": "par", "note": "note", "reference": "reference"}[node.role]
                return f"{function}({self._inlines(node.content)}){_label(node.anchor)}"
            case nodes.Listing():
                items = ",".join(f"[{self._blocks(item)}]" for item in node.items)
                return (
                    f"list({items})"
                    if node.start is None
                    else f"enum(start: {node.start}, {items})"
                )
            case nodes.Quotation():
                return f"quote(block: true)[{self._blocks(node.nodes)}]"
            case nodes.Verbatim():
                return f"raw(block: true, {literal(node.text)})"
            case nodes.Equation():
                long = len(self._formulas.get(node.math, "")) > _SHORT_FORMULA
                formula = self._formula(node.math, node.alt)
                options = f"{literal(node.number)}, {literal(long)}"
                return f"displayed({formula}, {options}){_label(node.anchor)}"
            case nodes.Table():
                return self._table(node)
            case nodes.Figure():
                width, _ = printed_size(node, self._document.house.text_widths[0])
                file, alt = (
                    literal(self._file(node.picture)),
                    literal(node.alt.strip() or node.name or "Picture"),
                )
                image = f"image({file}, width: {width:.1f}pt, alt: {alt})"
                figure = self._captioned(node, "image", image)
                if caption_height(node, self._document.house.text_widths[0]) > _LONG_CAPTION:
                    return f"[#show figure: set block(breakable: true)\n#{figure}]"
                return figure
        return "none"

    def _captioned(self, exhibit: nodes.Table | nodes.Figure, kind: str, body: str) -> str:
        if not exhibit.name:
            return f"align(center, {body})"
        entry = self._entries.get(exhibit.anchor)
        listed = f"listed({literal(exhibit.name)}, {literal(entry.text if entry else '')})"
        caption = f"captioned({literal(exhibit.name)}, {self._inlines(exhibit.caption)})"
        # The supplement carries the exhibit's line in the list of tables or figures.
        options = f"kind: {kind}, supplement: {listed}, caption: {caption}"
        options += "" if entry else ", outlined: false"
        return f"figure({body}, {options}){_label(exhibit.anchor)}"

    def _table(self, table: nodes.Table) -> str:
        layout = lay_out(table, *self._document.house.text_widths)
        lines = [layout.lines(row) for row in table.rows]
        note_lines = sum(1 + len(nodes.plain(note)) // 115 for note in table.notes)
        breakable = sum(lines) + note_lines > UNBROKEN_ROWS
        notes = [f"note({self._inlines(note)})" for note in table.notes]
        # A footer is never broken, so the last rows and the notes go overleaf together.
        tail = breakable and len(lines) > 2 * _TAIL and sum(lines[-_TAIL:]) + note_lines < 20
        tail = tail and max(_spans(table), default=1) == 1
        panels = []
        for panel in layout.panels:
            rows = self._rows(table, panel, breakable)
            if tail:
                if notes and panel is layout.panels[-1]:
                    options = f"colspan: {len(panel.columns)}, fill: none, align: left, inset: 0pt"
                    words = "".join(f"#{note}" for note in notes)
                    rows[-1] += f"table.hline(stroke: 0.9pt + ink), table.cell({options})"
                    rows[-1] += f"[#v(6pt){words}],"
                    notes = []
                rows[-_TAIL:] = [f"table.footer(repeat: false, {''.join(rows[-_TAIL:])}),"]
            panels.append(self._panel(table, panel, layout, rows))
        pieces = [self._captioned(table, "table", panels[0])]
        pieces += [f"continued({self._continued(table)}, {panel})" for panel in panels[1:]]
        options = f"{literal(layout.sideways)}, {literal(breakable)}"
        return f"tabulated({options})[" + "".join(f"#{each}\n" for each in pieces + notes) + "]"

    def _continued(self, table: nodes.Table) -> str:
        return literal(f"{table.name} {self._document.words['continued']}".strip())

    def _rows(self, table: nodes.Table, panel: Panel, breakable: bool) -> list[str]:
        rows, spans = [], _spans(table)
        for position, row in enumerate(table.rows):
            cells = [
                self._inlines(row[at].content, hang=table.columns[at].numeric)
                for at in panel.columns
            ]
            # The page's header looks for these, to say that the table is continued.
            if breakable and position == 0:
                cells[0] = f"[#metadata({self._continued(table)})<table-start>#{cells[0]}]"
            if breakable and position == len(table.rows) - 1:
                cells[-1] = f"[#{cells[-1]}#metadata(none)<table-end>]"
            if position in table.total_rows:
                cells = [f"total({cell})" for cell in cells]
            if spans and spans[position] != 1:
                spanning = f"table.cell(rowspan: {spans[position]}, fill: none, {cells[0]})"
                cells[:1] = [spanning] if spans[position] else []
            if position and spans and spans[position] and max(spans) > 1:
                cells.insert(0, "table.hline(stroke: 0.3pt + muted)")
            rows.append(",".join(cells) + ",\n")
        return rows

    def _panel(self, table: nodes.Table, panel: Panel, layout: Layout, rows: list[str]) -> str:
        columns = [table.columns[at] for at in panel.columns]
        widths = "".join(f"{width:.1f}pt," for width in panel.widths)
        aligns = "".join("right," if column.numeric else "left," for column in columns)
        # A header that is repeated may hold no link.
        headings = "".join(f"{self._inlines(_unlinked(column.heading))}," for column in columns)
        options = (
            f"{layout.size}pt, ({widths}), ({aligns}), {literal(panel.indented)}, ({headings})"
        )
        if table.dense or layout.sideways:
            gap = 0.25 if len(table.rows) > PAGE_ROWS else 0.32
            sides = (
                f"(left: {0.45 + more}em, right: 0.45em, y: {gap}em)," for more in panel.indented
            )
            options += f", inset: ({''.join(sides)})"
        return f"data({options},\n{''.join(rows)})"

    def _inlines(self, content: list[Inline], hang: bool = False) -> str:
        """With `hang`, a flag stands clear of the column's digits."""
        match content:
            case [str(text)] | [nodes.Quoted(text=text, mark="")]:
                return literal(text)
        return "[" + "".join(f"#{self._inline(item, hang)}" for item in content) + "]"

    def _inline(self, item: Inline, hang: bool) -> str:
        match item:
            case str():
                return literal(item)
            case nodes.Quoted():
                mark = (
                    f"#{'hanging' if hang else 'flag'}({literal(item.mark)})" if item.mark else ""
                )
                number, rest = item.around_mark
                return literal(number) + mark + (rest and f"#{literal(rest)}")
            case nodes.Styled(style="code"):
                return f"raw({literal(nodes.plain(item.content))})"
            case nodes.Styled():
                return f"{_FUNCTIONS[item.style]}({self._inlines(item.content)})"
            case nodes.Link():
                return f"link({literal(item.address)}, {self._inlines(item.content)})"
            case nodes.Reference() if item.anchor:
                link = f"link(label({literal(item.anchor)}), {self._inlines(item.content)})"
                return f"box({link})" if item.anchor.startswith(("tbl:", "fig:", "eq:")) else link
            case nodes.Reference():
                return self._inlines(item.content)
            case nodes.Math():
                return self._formula(item, spoken(item.tex))
            case nodes.Footnote():
                return f"footnote({self._inlines(item.content)})"
        return "linebreak()"

    def _formula(self, math: Math, alt: str) -> str:
        if not (source := self._formulas.get(math)):
            return f"raw({literal(math.tex)})"
        alt = literal(alt.strip() or spoken(math.tex))
        return (
            f"math.equation(block: {literal(math.display)}, alt: {alt}, $ {_tight(source)} $.body)"
        )


def _spans(table: nodes.Table) -> list[int]:
    """For each row, how many rows its first cell names: a name that is repeated is set once."""
    names = (nodes.plain(row[0].content) for row in table.rows if table.grouped)
    counts = (len(list(run)) for _, run in groupby(names))
    return [span for count in counts for span in (count, *[0] * (count - 1))]


def _leads_in(shown: Sequence[Node], at: int) -> bool:
    """Whether a paragraph must stay on the page of what follows it."""
    node, after = shown[at], shown[at + 1] if at + 1 < len(shown) else None
    if isinstance(node, nodes.Paragraph) and isinstance(after, nodes.Table | nodes.Figure):
        return isinstance(shown[at - 1], nodes.Heading) and len(nodes.plain(node.content)) < 220
    return isinstance(after, nodes.Listing | nodes.Equation)


def _unlinked(content: list[Inline]) -> list[Inline]:
    items: list[Inline] = []
    for item in content:
        if isinstance(item, nodes.Styled):
            item = nodes.Styled(item.style, _unlinked(item.content))
        items += item.content if isinstance(item, nodes.Reference | nodes.Link) else [item]
    return items


def _contents_gap(document: Document) -> float:
    """Points between the entries of the contents, such that they leave no page nearly empty."""
    lists = [document.contents_entries(), *map(document.listed, (nodes.Table, nodes.Figure))]
    entries = [entry for each in lists for entry in each]
    width, height = document.house.text_widths[0], document.house.page_size[1] - 144
    text = sum(6.6 + 12 * (len(entry.text) * 4.2 // (width - 80)) for entry in entries)
    fixed = text + 55 * sum(map(bool, lists)) + 4 * len(document.parts)
    pages = {gap: (fixed + gap * len(entries)) / height for gap in (6.5, 5.2, 8.0, 4.4, 9.5, 12.0)}
    return next(
        (gap for gap, count in pages.items() if count < 0.95 or 0.35 < count % 1 < 0.9), 6.5
    )


def _tight(source: str) -> str:
    """Pandoc puts a space before a bracket, which Typst would print after a word like Var."""
    return re.sub(r'(?<=") (?=\\\()', "", source)


def _label(anchor: str) -> str:
    return f"#label({literal(anchor)})" if anchor else ""
