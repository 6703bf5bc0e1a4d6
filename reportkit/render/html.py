"""report.html: one file that needs no network."""

import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from markupsafe import Markup

from reportkit.render import nodes
from reportkit.render.document import Document
from reportkit.render.mathematics import typeset
from reportkit.render.nodes import Inline, Math, Node, plain
from reportkit.render.pictures import data_address
from reportkit.render.table_layout import lay_out

_TAGS = {
    "emphasis": "em",
    "strong": "strong",
    "code": "code",
    "struck": "s",
    "raised": "sup",
    "lowered": "sub",
    "muted": "small",
}
_ANNOTATION = re.compile(r'<annotation .*</annotation>|</?semantics>| xmlns="[^"]*"', re.DOTALL)
# A column of text with no cell longer than this is not wrapped.
_SHORT = 16


def href(anchor: str) -> str:
    return "#" + quote(anchor, safe=":")


def to_mathml(formulas: Iterable[Math], document: Document) -> dict[Math, str]:
    typesetting = typeset(formulas, "html", document.fragments)
    return {math: _ANNOTATION.sub("", mathml) for math, mathml in typesetting.items()}


def report_page(document: Document) -> str:
    return Page(document, to_mathml(document.formulas, document)).write()


def write_html(document: Document, path: Path) -> None:
    path.write_text(report_page(document), encoding="utf-8", newline="\n")


class Page:
    """Writes a document as HTML."""

    template = "report.html"

    def __init__(self, document: Document, mathml: dict[Math, str]) -> None:
        self.document = document
        self.mathml = mathml
        self._footnotes: list[str] = []
        self._footnote_count = 0

    def write(self, **values: Any) -> str:
        document = self.document
        logo = document.house.logo
        return document.templates.fill(
            self.template,
            report=document.house,
            words=document.words,
            logo=data_address(logo) if logo else "",
            body=Markup("".join(self._part(part.heading, part.nodes) for part in document.parts)),
            headings=document.headings(),
            tables=document.exhibits(nodes.Table),
            figures=document.exhibits(nodes.Figure),
            href=href,
            **values,
        )

    def _part(self, heading: nodes.Heading, content: list[Node]) -> str:
        body = self.blocks([heading, *content])
        if notes := self._footnotes:
            first = self._footnote_count - len(notes) + 1
            body += f'<ol class="footnotes" start="{first}">{"".join(notes)}</ol>'
            self._footnotes = []
        return f'<section class="part">\n{body}</section>\n'

    def blocks(self, content: Iterable[Node]) -> str:
        return "".join(f"{html}\n" for node in content if (html := self.block(node)))

    def block(self, node: Node) -> str:
        match node:
            case nodes.Heading():
                tag = f"h{min(node.level + 1, 6)}"
                number = (
                    f'<span class="number">{escape(node.number)}</span> ' if node.number else ""
                )
                return f"<{tag}{_id(node.anchor)}>{number}{self.inlines(node.content)}</{tag}>"
            case nodes.Paragraph():
                role = "" if node.role == "body" else f' class="{node.role}"'
                return f"<p{role}{_id(node.anchor)}>{self.inlines(node.content)}</p>"
            case nodes.Listing():
                items = "".join(f"<li>{self.blocks(item)}</li>" for item in node.items)
                return (
                    f"<ul>{items}</ul>"
                    if node.start is None
                    else f'<ol start="{node.start}">{items}</ol>'
                )
            case nodes.Quotation():
                return f"<blockquote>{self.blocks(node.nodes)}</blockquote>"
            case nodes.Verbatim():
                return f"<pre>{escape(node.text, False)}</pre>"
            case nodes.Equation():
                number = f"<span>({escape(node.number)})</span>" if node.name else ""
                formula = scrolling(self.formula(node.math), node.alt)
                return f'<div class="equation"{_id(node.anchor)}>{formula}{number}</div>'
            case nodes.Table():
                return self._table(node)
            case nodes.Figure():
                return self._figure(node)
        return ""

    def _caption(self, exhibit: nodes.Table | nodes.Figure) -> str:
        name = f"<b>{escape(exhibit.name)}.</b> " if exhibit.name else ""
        return name + self.inlines(exhibit.caption)

    def _figure(self, figure: nodes.Figure) -> str:
        picture = figure.picture
        # Text is larger on a screen than on paper, and a figure's lettering should keep pace.
        scale = 1.55 if picture.format == "svg" else 4 / 3
        size = f'width="{picture.width * scale:.0f}" height="{picture.height * scale:.0f}"'
        share = f' style="width:{figure.share:.0%}"' if figure.share else ""
        image = f'<img src="{data_address(picture)}" alt="{escape(figure.alt)}" {size}{share}>'
        caption = f"<figcaption>{self._caption(figure)}</figcaption>" if figure.caption else ""
        return f"<figure{_id(figure.anchor)}>{image}{caption}</figure>"

    def _table(self, table: nodes.Table) -> str:
        classes = [_column_class(table, at) for at in range(len(table.columns))]
        caption = f"<caption>{self._caption(table)}</caption>" if table.caption else ""
        head = "".join(
            f'<th scope="col"{kind}>{self.inlines(column.heading)}</th>'
            if column.heading
            else "<td></td>"
            for column, kind in zip(table.columns, classes, strict=True)
        )
        rows = []
        for at, row in enumerate(table.rows):
            first, *rest = (self.inlines(cell.content) for cell in row)
            cells = (
                f'<th scope="row"{classes[0]}>{first}</th>'
                if first.strip() and rest
                else f"<td>{first}</td>"
            )
            cells += "".join(
                f"<td{kind}>{cell}</td>" for kind, cell in zip(classes[1:], rest, strict=True)
            )
            rows.append(
                f'<tr class="total">{cells}</tr>' if at in table.total_rows else f"<tr>{cells}</tr>"
            )
        body = "\n".join(rows)
        grid = f"<table>{caption}<thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>"
        notes = "".join(f'<p class="note">{self.inlines(note)}</p>' for note in table.notes)
        layout = lay_out(table, *self.document.house.text_widths)
        wide = " wide" if layout.sideways or layout.size < 9 else ""  # printed sideways
        frame = scrolling(grid, table.name or "Table")
        return f'<div class="table{wide}"{_id(table.anchor)}>{frame}{notes}</div>'

    def inlines(self, content: Iterable[Inline]) -> str:
        return "".join(
            escape(item, False) if isinstance(item, str) else self._inline(item) for item in content
        )

    def _inline(self, item: Inline) -> str:
        match item:
            case nodes.Quoted():
                number, rest = item.around_mark
                quoted = self.quoted(nodes.Quoted(number, item.result))
                return quoted + self._mark(item) + escape(rest, False)
            case nodes.Styled():
                return f"<{_TAGS[item.style]}>{self.inlines(item.content)}</{_TAGS[item.style]}>"
            case nodes.Link():
                return f'<a href="{escape(item.address)}">{escape(plain(item.content))}</a>'
            case nodes.Reference() if item.anchor:
                return f'<a href="{href(item.anchor)}">{self.inlines(item.content)}</a>'
            case nodes.Reference():
                return self.inlines(item.content)
            case nodes.Math():
                return self.formula(item)
            case nodes.Footnote():
                return self._footnote(item)
        return "<br>"

    def quoted(self, value: nodes.Quoted) -> str:
        return escape(value.text, False)

    def _mark(self, value: nodes.Quoted) -> str:
        if not value.mark:
            return ""
        result = self.document.contents.results.get(value.result)
        title = " ".join(result["cautions"]) if result else ""
        return f'<sup class="flag" title="{escape(title or "Use with caution")}">{value.mark}</sup>'

    def formula(self, math: Math) -> str:
        return self.mathml.get(math) or f"<code>{escape(math.tex)}</code>"

    def _footnote(self, note: nodes.Footnote) -> str:
        words = self.inlines(note.content)
        self._footnote_count += 1
        number = self._footnote_count
        back = f'<a href="#noted-{number}" aria-label="Back to the text">↑</a>'
        self._footnotes.append(f'<li id="note-{number}">{words} {back}</li>')
        link = f'id="noted-{number}" href="#note-{number}" aria-label="Note {number}"'
        return f"<sup><a {link}>{number}</a></sup>"


def _column_class(table: nodes.Table, at: int) -> str:
    if table.columns[at].numeric:
        return ' class="n"'
    short = all(len(plain(row[at].content)) <= _SHORT for row in table.rows)
    return ' class="short"' if short else ""


def scrolling(html: str, name: str) -> str:
    """A frame for what may be wider than a phone, which the keyboard can scroll too."""
    return f'<div class="scroll" tabindex="0" role="group" aria-label="{escape(name)}">{html}</div>'


def _id(anchor: str) -> str:
    return f' id="{escape(anchor)}"' if anchor else ""
