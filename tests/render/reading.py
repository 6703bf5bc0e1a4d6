"""The words of each format, as a reader sees them."""

import zipfile
from xml.etree import ElementTree

import openpyxl
import pypdf
from bs4 import BeautifulSoup

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


def soup(out, name="report.html"):
    return BeautifulSoup((out / name).read_text(encoding="utf-8"), "html.parser")


def html_text(out, name="report.html"):
    return soup(out, name).main.get_text()


def parts(out, exhibits=True):
    """The text of each block of each chapter or section."""
    return [
        [
            " ".join(block.get_text().split())
            for block in part.find_all(recursive=False)
            if exhibits or block.name not in ("div", "figure")
        ]
        for part in soup(out).select("section.part")
    ]


def pdf_pages(out):
    pages = pypdf.PdfReader(out / "report.pdf").pages
    return [" ".join(page.extract_text().split()) for page in pages]


def word_part(out, name="word/document.xml"):
    with zipfile.ZipFile(out / "report.docx") as package:
        return ElementTree.fromstring(package.read(name))


def words(element):
    return "".join(text.text or "" for text in element.iter(f"{W}t"))


def docx_text(out):
    return "\n".join(map(words, word_part(out).iter(f"{W}p")))


def workbook(out):
    return openpyxl.load_workbook(out / "tables.xlsx")


def sheet_text(sheet):
    return "\n".join(str(value) for row in sheet.values for value in row if value is not None)


TEXT = {
    "html": html_text,
    "review": lambda out: html_text(out, "review.html"),
    "pdf": lambda out: "\n".join(pdf_pages(out)),
    "docx": docx_text,
    "xlsx": lambda out: "\n".join(map(sheet_text, workbook(out))),
}
