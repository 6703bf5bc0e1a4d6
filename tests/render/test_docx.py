import re
import shutil
import subprocess
import zipfile
from xml.etree import ElementTree

import pytest

from tests.render import reading, sample
from tests.render.reading import W, word_part, words


def styled(body, style):
    return [
        words(paragraph).strip()
        for paragraph in body.iter(f"{W}p")
        if paragraph.find(f"{W}pPr/{W}pStyle[@{W}val='{style}']") is not None
    ]


def test_the_package_is_whole(written):
    with zipfile.ZipFile(written / "report.docx") as package:
        names = package.namelist()
        parts = {n: ElementTree.fromstring(package.read(n)) for n in names if "media" not in n}
        pictures = [package.read(name)[:4] for name in names if "media" in name]
    assert sorted(pictures) == [b"\x89PNG", b"\x89PNG", b"\xff\xd8\xff\xe0"]
    assert all(
        f"word/{each.get('Target')}" in names for each in parts["word/_rels/document.xml.rels"]
    )
    body = parts["word/document.xml"]
    defined = {style.get(f"{W}styleId") for style in parts["word/styles.xml"].iter(f"{W}style")}
    used = {
        each.get(f"{W}val") for kind in ("p", "r", "tbl") for each in body.iter(f"{W}{kind}Style")
    }
    assert used <= defined
    bookmarks = [each.get(f"{W}name") for each in body.iter(f"{W}bookmarkStart")]
    fields = [each.text.split() for each in body.iter(f"{W}instrText")]
    targets = {each.get(f"{W}anchor") for each in body.iter(f"{W}hyperlink")}
    targets |= {field[1] for field in fields if field[0].endswith("REF")}
    assert targets <= set(bookmarks) and len(bookmarks) == len(set(bookmarks))


def test_headings_captions_and_contents_are_words_own(written):
    body = word_part(written)
    assert "2\u2002Smolts" in styled(body, "Heading1")
    listed = [re.fullmatch(r"(.*?)(\d+)", line) for line in styled(body, "TOC1")]
    assert [line[1] for line in listed] == styled(body, "Heading1")
    pages = [int(line[2]) for line in listed]
    assert pages[:3] == [1, 2, 3] and pages == sorted(pages)
    assert "Figure 1.1. The trap in April." in styled(body, "Caption")
    codes = [each.text.split()[0] for each in body.iter(f"{W}instrText")]
    assert (codes.count("TOC"), codes.count("SEQ")) == (3, 10)


def test_tables_equations_and_pictures_are_accessible(written):
    body = word_part(written)
    tables = list(body.iter(f"{W}tbl"))
    assert len(tables) == 8
    assert all(table.find(f"{W}tr").find(f"{W}trPr/{W}tblHeader") is not None for table in tables)
    assert len(body.findall(".//{*}oMathPara")) == 2 and body.find(".//{*}oMath/{*}f") is not None
    assert [each.get("descr") for each in body.findall(".//{*}docPr")] == [
        "Example Fisheries Office logo",
        "A screw trap below a bridge",
        "A line that rises, falls and rises.",
    ]
    assert "With one change." in words(word_part(written, "word/footnotes.xml"))


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_opens_it_and_keeps_the_numbering(written, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path]
    subprocess.run(
        [*command, written / "report.docx"], check=True, capture_output=True, timeout=300
    )
    pages = reading.pdf_pages(tmp_path)
    assert "Table 2.3. A table" in next(page for page in pages if "Head13" in page)
    assert all("Counted" in page for page in pages if "Row1" in page)


def test_aligned_equations_have_no_marks_that_libreoffice_shows_as_errors(render):
    tex = r"\begin{aligned} a &= 1 \\ b &= 2 \end{aligned}"
    render(["docx"], chapters={"smolts": [sample.equation("smolts.pair", tex)]})
    formula = word_part(render.out).find(".//{*}oMath")
    assert "".join("".join(formula.itertext()).split()) == "a=1b=2(1.1)"
