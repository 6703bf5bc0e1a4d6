"""The document as Typst source. Text goes in only as string literals, so it is never markup."""

import re
from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

from markupsafe import Markup

from reportkit.render import nodes
from reportkit.render.document import Document
from reportkit.render.mathematics import spoken
from reportkit.render.nodes import Inline, Math, Node, Picture
from reportkit.render.pictures import printed_size
from reportkit.render.table_layout import UNBROKEN_ROWS, Panel, lay_out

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
            for entry in document.exhibits(kind)
        }
        body = "\n".join(
            f"#part({literal(nodes.plain(part.heading.content))})"
            f"[\n{self._blocks([part.heading, *part.nodes])}]"
            for part in document.parts
        )
        self.main = document.templates.fill(
            "report.typ",
            literal,
            report=house,
            words=document.words,
            fonts=fonts,
            logo=self._file(house.logo) if house.logo else None,
            tables=document.exhibits(nodes.Table),
            figures=document.exhibits(nodes.Figure),
            body=Markup(body),
        )

    def _file(self, picture: Picture) -> str:
        name = f"picture-{len(self.pictures)}.{picture.format}"
        self.pictures[name] = picture
        return name

    def _blocks(self, content: Iterable[Node]) -> str:
        shown = [each for each in content if not isinstance(each, nodes.Calculation | nodes.Aside)]
        return "".join(
            f"#{self._block(node, after)}\n\n" for node, after in zip_longest(shown, shown[1:])
        )

    def _block(self, node: Node, after: Node | None) -> str:
        match node:
            case nodes.Heading():
                number = [node.number, "\u2002"] if node.number else []
                words = self._inlines([*number, *node.content])
                return f"heading(level: {node.level}, {words}){_label(node.anchor)}"
            case nodes.Paragraph(role="body") if isinstance(after, nodes.Listing):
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
                return self._captioned(
                    node, "image", f"image({file}, width: {width:.1f}pt, alt: {alt})"
                )
        return "none"

    def _captioned(self, exhibit: nodes.Table | nodes.Figure, kind: str, body: str) -> str:
        if not exhibit.name:
            return f"align(center, {body})"
        listed = f"listed({literal(exhibit.name)}, {literal(self._entries[exhibit.anchor].text)})"
        caption = f"captioned({literal(exhibit.name)}, {self._inlines(exhibit.caption)})"
        # The supplement carries the exhibit's line in the list of tables or figures.
        options = f"kind: {kind}, supplement: {listed}, caption: {caption}"
        return f"figure({body}, {options}){_label(exhibit.anchor)}"

    def _table(self, table: nodes.Table) -> str:
        layout = lay_out(table, *self._document.house.text_widths)
        first, *others = (self._panel(table, panel, layout.size) for panel in layout.panels)
        continued = literal(f"{table.name} {self._document.words['continued']}".strip())
        pieces = [self._captioned(table, "table", first)]
        pieces += [f"continued({continued}, {panel})" for panel in others]
        pieces += [f"note({self._inlines(note)})" for note in table.notes]
        lines = sum(1 + len(nodes.plain(row[0].content)) // 60 for row in table.rows)
        breakable = lines * len(layout.panels) + len(table.notes) > UNBROKEN_ROWS
        options = f"{literal(layout.sideways)}, {literal(breakable)}"
        return f"tabulated({options})[" + "".join(f"#{piece}\n" for piece in pieces) + "]"

    def _panel(self, table: nodes.Table, panel: Panel, size: float) -> str:
        columns = [table.columns[at] for at in panel.columns]
        widths = "".join(f"{width:.1f}pt," for width in panel.widths)
        aligns = "".join("right," if column.numeric else "left," for column in columns)
        headings = "".join(f"{self._inlines(column.heading)}," for column in columns)
        rows = []
        for position, row in enumerate(table.rows):
            cells = [
                self._inlines(row[at].content, hang=table.columns[at].numeric)
                for at in panel.columns
            ]
            if position in table.total_rows:
                cells = [f"total({cell})" for cell in cells]
            rows.append(",".join(cells) + ",\n")
        indented, body = literal(panel.indented), "".join(rows)
        return f"data({size}pt, ({widths}), ({aligns}), {indented}, ({headings}),\n{body})"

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


def _tight(source: str) -> str:
    """Pandoc puts a space before a bracket, which Typst would print after a word like Var."""
    return re.sub(r'(?<=") (?=\\\()', "", source)


def _label(anchor: str) -> str:
    return f"#label({literal(anchor)})" if anchor else ""
