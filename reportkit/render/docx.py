"""report.docx: the package of parts that Word reads."""

import zipfile
from pathlib import Path

from markupsafe import Markup

from reportkit.render.document import Document
from reportkit.render.docx_body import WordBody
from reportkit.render.docx_pages import estimated_pages
from reportkit.render.mathematics import typeset
from reportkit.render.nodes import Figure, Table
from reportkit.render.pdf import rasterized

# Where each template of templates/word/ goes in the package.
_PARTS = {
    "document.xml": "word/document.xml",
    "styles.xml": "word/styles.xml",
    "numbering.xml": "word/numbering.xml",
    "settings.xml": "word/settings.xml",
    "fonts.xml": "word/fontTable.xml",
    "theme.xml": "word/theme/theme1.xml",
    "header.xml": "word/header1.xml",
    "footer.xml": "word/footer1.xml",
    "footnotes.xml": "word/footnotes.xml",
    "relationships.xml": "word/_rels/document.xml.rels",
    "core.xml": "docProps/core.xml",
    "package.xml": "_rels/.rels",
    "types.xml": "[Content_Types].xml",
}
_SCHEMAS = "http://schemas.openxmlformats.org"
_NAMESPACES = {
    "w": "wordprocessingml/2006/main",
    "r": "officeDocument/2006/relationships",
    "m": "officeDocument/2006/math",
    "wp": "drawingml/2006/wordprocessingDrawing",
    "a": "drawingml/2006/main",
    "pic": "drawingml/2006/picture",
}
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


def write_docx(document: Document, path: Path) -> None:
    house = document.house
    body = WordBody(document, typeset(document.formulas, "docx", document.fragments))
    logo = ""
    if house.logo:
        scale = min(160 / house.logo.width, 80 / house.logo.height)
        size = house.logo.width * scale, house.logo.height * scale
        logo = body.picture(house.logo, size, f"{house.agency} logo".strip())
    pages = estimated_pages(document)
    contents = rf'TOC \o "1-{document.contents_depth}" \h \z'
    values = {
        "report": house,
        "words": document.words,
        "namespaces": Markup(
            " ".join(f'xmlns:{name}="{_SCHEMAS}/{end}"' for name, end in _NAMESPACES.items())
        ),
        "logo": Markup(logo),
        "body": Markup(body.parts()),
        "contents": Markup(body.listing(document.contents_entries(), contents, pages)),
        "tables": Markup(body.listing(document.exhibits(Table), r'TOC \h \z \c "Table"', pages)),
        "figures": Markup(body.listing(document.exhibits(Figure), r'TOC \h \z \c "Figure"', pages)),
        "footnotes": [Markup(note) for note in body.footnotes],
        "lists": body.lists,
        "pictures": list(body.pictures.values()),
    }
    drawings = rasterized([each for each in body.pictures if each.format == "svg"], document)
    with zipfile.ZipFile(path, "w") as package:
        # ZipInfo has a fixed date, so that the same report gives the same file.
        for template, name in _PARTS.items():
            xml = _DECLARATION + document.templates.fill_xml(f"word/{template}", **values)
            package.writestr(zipfile.ZipInfo(name), xml, zipfile.ZIP_DEFLATED)
        for picture, name in body.pictures.items():
            package.writestr(
                zipfile.ZipInfo(f"word/media/{name}"), drawings.get(picture, picture.data)
            )
