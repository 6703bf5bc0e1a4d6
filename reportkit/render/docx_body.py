"""The document as WordprocessingML, in named styles that an editor can change all at once."""

from collections.abc import Iterable
from html import escape

from reportkit.render import nodes
from reportkit.render.document import Document, Entry
from reportkit.render.docx_pages import starting_a_page
from reportkit.render.house import MARGIN
from reportkit.render.nodes import Inline, Math, Node, Picture
from reportkit.render.pictures import printed_size
from reportkit.render.table_layout import UNBROKEN_ROWS, Layout, Panel, lay_out

_STYLES = {
    "emphasis": "<w:i/>",
    "strong": "<w:b/>",
    "code": '<w:rStyle w:val="Code"/>',
    "muted": '<w:rStyle w:val="SubtleEmphasis"/>',
    "struck": "<w:strike/>",
    "raised": '<w:vertAlign w:val="superscript"/>',
    "lowered": '<w:vertAlign w:val="subscript"/>',
    "flag": '<w:rStyle w:val="Flag"/>',
    "link": '<w:rStyle w:val="Hyperlink"/>',
}
# Word wants a run's properties in this order, and only one of each.
_ORDER = ("<w:rStyle", "<w:b/", "<w:i/", "<w:strike", "<w:vertAlign")
_ROLES = {"note": "TableNote", "reference": "Bibliography"}
_TAB = "<w:r><w:tab/></w:r>"
_GAP = "\u00a0" * 8
_KEEP = "<w:keepNext/>"
_TWIPS, _EMUS = 20, 12700  # to a point


def _run(text: str, styles: tuple[str, ...] = ()) -> str:
    properties = ""
    if styles:
        given = [_STYLES[style] for style in reversed(styles)]
        kept = (next((each for each in given if each.startswith(tag)), "") for tag in _ORDER)
        properties = f"<w:rPr>{''.join(kept)}</w:rPr>"
    return f'<w:r>{properties}<w:t xml:space="preserve">{escape(text, False)}</w:t></w:r>'


def _paragraph(style: str, runs: str, properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{runs}</w:p>'


def _field_mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def _field_start(code: str) -> str:
    instruction = (
        f'<w:r><w:instrText xml:space="preserve"> {escape(code, False)} </w:instrText></w:r>'
    )
    return _field_mark("begin") + instruction + _field_mark("separate")


def _field(code: str, shown: str) -> str:
    return _field_start(code) + shown + _field_mark("end")


class WordBody:
    """Writes the body, and gathers the pictures, lists and footnotes that other parts declare."""

    def __init__(self, document: Document, formulas: dict[Math, str]) -> None:
        self._document, self._formulas = document, formulas
        self.pictures: dict[Picture, str] = {}
        self.lists: list[tuple[int, int | None]] = []  # depth, and first number
        self.footnotes: list[str] = []
        self._bookmarks: dict[str, int] = {}
        self._drawings = 0
        self._sideways = self._numbered = False

    def parts(self) -> str:
        written, fresh = [], {part.heading.anchor for part in starting_a_page(self._document)}
        for node in (each for part in self._document.parts for each in (part.heading, *part.nodes)):
            if not isinstance(node, nodes.UNPRINTED):
                layout = self._layout(node) if isinstance(node, nodes.Table) else None
                if bool(layout and layout.sideways) != self._sideways:
                    written.append(_paragraph("TableNote", "", self._section()))
                    self._sideways = not self._sideways
                starts = isinstance(node, nodes.Heading) and node.anchor in fresh
                written.append(
                    self._block(node, properties="<w:pageBreakBefore/>" if starts else "")
                )
        return "\n".join(written) + self._section()

    def _layout(self, table: nodes.Table) -> Layout:
        return lay_out(table, *self._document.house.text_widths)

    def _section(self) -> str:
        """The page setup of the section that ends here."""
        width, height = (round(side * _TWIPS) for side in self._document.house.page_size)
        size = f'w:w="{width}" w:h="{height}"'
        if self._sideways:
            size = f'w:w="{height}" w:h="{width}" w:orient="landscape"'
        margins = " ".join(
            f'w:{side}="{MARGIN * _TWIPS:.0f}"' for side in ("top", "right", "bottom", "left")
        )
        restart = "" if self._numbered else ' w:start="1"'
        self._numbered = True
        return (
            '<w:sectPr><w:headerReference w:type="default" r:id="header"/>'
            f'<w:footerReference w:type="default" r:id="footer"/><w:pgSz {size}/>'
            f'<w:pgMar {margins} w:header="720" w:footer="720" w:gutter="0"/>'
            f'<w:pgNumType w:fmt="decimal"{restart}/></w:sectPr>'
        )

    def listing(self, entries: list[Entry], code: str, pages: dict[str, int]) -> str:
        """A table of contents as a field, already filled in."""
        lines = []
        for at, entry in enumerate(entries):
            name = self._name(entry.anchor)
            number = entry.number and entry.number + (". " if "\\c" in code else "\u2002")
            page = _field(rf"PAGEREF {name} \h", _run(str(pages.get(entry.anchor, ""))))
            words = _run(number + entry.text) + _TAB + page
            runs = f'<w:hyperlink w:anchor="{name}">{words}</w:hyperlink>'
            runs = (
                _field_start(code) * (at == 0)
                + runs
                + _field_mark("end") * (at == len(entries) - 1)
            )
            lines.append(
                _paragraph("TableofFigures" if "\\c" in code else f"TOC{entry.level}", runs)
            )
        return "\n".join(lines)

    def _name(self, anchor: str) -> str:
        return f"_Ref{self._bookmarks.setdefault(anchor, len(self._bookmarks) + 1):09}"

    def _bookmarked(self, anchor: str, runs: str) -> str:
        if not anchor:
            return runs
        name = self._name(anchor)
        id_ = f'w:id="{self._bookmarks[anchor]}"'
        return f'<w:bookmarkStart {id_} w:name="{name}"/>{runs}<w:bookmarkEnd {id_}/>'

    def _block(
        self, node: Node, style: str = "BodyText", depth: int = 0, properties: str = ""
    ) -> str:
        match node:
            case nodes.Heading():
                runs = self._runs([f"{node.number}\u2002" if node.number else "", *node.content])
                runs = self._bookmarked(node.anchor, runs)
                return _paragraph(
                    f"Heading{node.level}", runs, properties if node.level == 1 else ""
                )
            case nodes.Paragraph():
                runs = self._bookmarked(node.anchor, self._runs(node.content))
                return _paragraph(_ROLES.get(node.role, style), runs, properties)
            case nodes.Listing():
                return self._list(node, depth)
            case nodes.Quotation():
                return "".join(self._block(each, "Quote", depth) for each in node.nodes)
            case nodes.Verbatim():
                return "".join(
                    _paragraph("PlainText", _run(line)) for line in node.text.split("\n")
                )
            case nodes.Equation():
                return self._equation(node)
            case nodes.Table():
                layout = self._layout(node)
                panels = (self._panel(node, layout, panel) for panel in layout.panels)
                between = _run(f"{node.name} {self._document.words['continued']}".strip())
                # Word would join two tables that no paragraph parts.
                notes = "".join(
                    _paragraph("TableNote", self._runs(note)) for note in node.notes or [[]]
                )
                return (
                    self._caption(node, _KEEP)
                    + _paragraph("BodyText", between, _KEEP).join(panels)
                    + notes
                )
            case nodes.Figure():
                size = printed_size(node, self._document.house.text_widths[0])
                return _paragraph(
                    "Figure", self.picture(node.picture, size, node.alt)
                ) + self._caption(node)
        return ""

    def _list(self, listing: nodes.Listing, depth: int) -> str:
        level = min(depth, 8)
        self.lists.append((level, listing.start))
        marker = f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{len(self.lists)}"/></w:numPr>'
        indent = f'<w:ind w:left="{480 * (level + 1)}"/>'
        return "".join(
            self._block(node, "ListParagraph", depth + 1, indent if at else marker)
            for item in listing.items
            for at, node in enumerate(item)
        )

    def _equation(self, equation: nodes.Equation) -> str:
        number = f"{_GAP}({equation.number})" if equation.name else ""
        if formula := self._formulas.get(equation.math, "").removesuffix("</m:oMath>"):
            # Word shrinks a formula that shares its paragraph, so the number goes inside it.
            number = number and f"<m:r><m:rPr><m:nor/></m:rPr><m:t>{escape(number)}</m:t></m:r>"
            runs = f"<m:oMathPara>{formula}{number}</m:oMath></m:oMathPara>"
        else:
            runs = self._runs([equation.math, number])
        return _paragraph("Equation", self._bookmarked(equation.anchor, runs))

    def _caption(self, exhibit: nodes.Table | nodes.Figure, properties: str = "") -> str:
        if not exhibit.name:
            return ""
        lead, _, count = exhibit.name.rpartition(".")
        code = f"SEQ {type(exhibit).__name__} \\* ARABIC" + " \\r 1" * (count == "1")
        numeral = _field(code, _run(count)).replace("<w:r>", "<w:r><w:rPr><w:b/></w:rPr>")
        name = _run(f"{lead}.", ("strong",)) + numeral
        runs = self._bookmarked(exhibit.anchor, name) + _run(". ", ("strong",))
        return _paragraph("Caption", runs + self._runs(exhibit.caption), properties)

    def _panel(self, table: nodes.Table, layout: Layout, panel: Panel) -> str:
        widths = [round(width * _TWIPS) for width in panel.widths]
        size = "" if layout.size >= 9 else "Small"
        styles = [
            f"Table{'Number' if table.columns[at].numeric else 'Text'}{size}"
            for at in panel.columns
        ]
        indents = [
            f'<w:ind w:left="{layout.size * _TWIPS:.0f}"/>' * each for each in panel.indented
        ]

        def row(cells: list[list[Inline]], properties: str, keep: bool, bold: bool) -> str:
            written = "".join(
                f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/></w:tcPr>'
                + _paragraph(
                    style, self._runs(cells[at], ("strong",) * bold), _KEEP * keep + indent
                )
                + "</w:tc>"
                for at, width, style, indent in zip(
                    panel.columns, widths, styles, indents, strict=True
                )
            )
            # A row that may not break is cut off, if it is taller than a page.
            whole = "<w:cantSplit/>" if max(len(nodes.plain(c)) for c in cells) < 600 else ""
            return f"<w:tr><w:trPr>{whole}{properties}</w:trPr>{written}</w:tr>\n"

        short = len(table.rows) <= UNBROKEN_ROWS
        ends = {0, 1, *range(len(table.rows) - 3, len(table.rows))}
        rows = [row([column.heading for column in table.columns], "<w:tblHeader/>", True, True)] + [
            row([cell.content for cell in cells], "", short or at in ends, at in table.total_rows)
            for at, cells in enumerate(table.rows)
        ]
        grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        return (
            '<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/>'
            f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            '<w:tblLook w:val="04A0" w:firstRow="1" w:firstColumn="1" w:noHBand="0" w:noVBand="1"/>'
            f'<w:tblCaption w:val="{escape(table.name or "Table")}"/></w:tblPr>'
            f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
        )

    def picture(self, picture: Picture, size: tuple[float, float], alt: str) -> str:
        suffix = "jpeg" if picture.format == "jpeg" else "png"
        name = self.pictures.setdefault(picture, f"picture{len(self.pictures) + 1}.{suffix}")
        self._drawings += 1
        identity = f'id="{self._drawings}" name="Picture {self._drawings}" descr="{escape(alt)}"'
        extent = f'cx="{size[0] * _EMUS:.0f}" cy="{size[1] * _EMUS:.0f}"'
        return (
            '<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0">'
            f"<wp:extent {extent}/><wp:docPr {identity}/><a:graphic>"
            '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture">'
            f"<pic:pic><pic:nvPicPr><pic:cNvPr {identity}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{name}"/><a:stretch><a:fillRect/></a:stretch>'
            f'</pic:blipFill><pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {extent}/></a:xfrm>'
            '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr></pic:pic>'
            "</a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )

    def _runs(self, content: Iterable[Inline], styles: tuple[str, ...] = ()) -> str:
        return "".join(self._inline(item, styles) for item in content if item != "")

    def _inline(self, item: Inline, styles: tuple[str, ...]) -> str:
        match item:
            case str():
                return _run(item, styles)
            case nodes.Quoted():
                number, rest = item.around_mark
                mark = item.mark and _run(item.mark, ("flag",))
                return _run(number, styles) + mark + (rest and _run(rest, styles))
            case nodes.Styled():
                return self._runs(item.content, (*styles, item.style))
            case nodes.Link():
                address = item.address.replace('"', "%22")
                return _field(f'HYPERLINK "{address}"', self._runs(item.content, (*styles, "link")))
            case nodes.Reference() if item.anchor.startswith(("tbl:", "fig:")):
                # As a field, it follows the caption if an editor adds a table before it.
                return _field(
                    rf"REF {self._name(item.anchor)} \h \* MERGEFORMAT",
                    self._runs(item.content, styles),
                )
            case nodes.Reference() if item.anchor:
                runs = self._runs(item.content, styles)
                return f'<w:hyperlink w:anchor="{self._name(item.anchor)}">{runs}</w:hyperlink>'
            case nodes.Reference():
                return self._runs(item.content, styles)
            case nodes.Math():
                return self._formulas.get(item) or _run(item.tex, ("code",))
            case nodes.Footnote():
                self.footnotes.append(self._runs([" ", *item.content]))
                return (
                    '<w:r><w:rPr><w:rStyle w:val="FootnoteReference"/></w:rPr>'
                    f'<w:footnoteReference w:id="{len(self.footnotes)}"/></w:r>'
                )
        return "<w:r><w:br/></w:r>"
