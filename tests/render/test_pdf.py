import re
from collections import Counter

import pypdf
import pytest

from tests.render import reading, sample


def elements(node):
    node = node.get_object()
    if isinstance(node, list):
        for each in node:
            yield from elements(each)
    elif isinstance(node, dict):
        yield node
        if "/K" in node:
            yield from elements(node["/K"])


def test_it_is_tagged_pdf_ua_with_alt_text_and_headers(written):
    reader = pypdf.PdfReader(written / "report.pdf")
    root = reader.trailer["/Root"]
    assert re.search(rb"pdfuaid:part>1<", root["/Metadata"].get_data())
    assert (reader.metadata.title, root["/Lang"]) == ("Salmon of the Example River", "en")
    tagged = list(elements(root["/StructTreeRoot"]))
    count = Counter(each.get("/S") for each in tagged)
    assert count["/Table"] == 8
    scopes = Counter(each["/A"][0].get("/Scope") for each in tagged if each.get("/S") == "/TH")
    assert scopes["/Column"] == 1 + 5 + 3 + 5 + 2 + 14 + 2 + 1  # the columns of those tables
    assert scopes["/Row"] == 1 + 1 + 2 + 2 + 11 + 8 + 200 + 1 and None not in scopes
    assert count["/TOC"] >= 3 and count["/Caption"] == 10
    alts = [each.get("/Alt") for each in tagged if each.get("/S") in ("/Figure", "/Formula")]
    assert all(alts)
    assert {"A screw trap below a bridge", "U equals u times M over m", "N hat sub i"} <= set(alts)


def test_numbers_can_be_searched_for(written):
    assert "\u2060" not in reading.TEXT["pdf"](written)


def test_a_long_table_repeats_its_header(written):
    pages = [page for page in reading.pdf_pages(written) if re.search(r"Row\d", page)]
    assert len(pages) >= 4 and all("Week Counted" in page for page in pages)
    assert ["Table A.1 (continued)" in page for page in pages] == [False] + [True] * len(pages[1:])


def test_short_chapters_run_on_and_no_table_leaves_a_row_or_its_note_alone(render):
    def weeks(count):
        rows = [[f"Row{count}x{n}", sample.number(n)] for n in range(count)]
        return [sample.table(f"c{count}.t", ["Week", "N"], rows, note=sample.text(f"Note{count}."))]

    render(["pdf"], chapters={f"c{count}": weeks(count) for count in range(20, 44)})
    pages = reading.pdf_pages(render.out)
    assert len(pages) < 2 + 24 + 6
    for count in range(20, 44):
        assert next(page for page in pages if f"Note{count}." in page).count(f"Row{count}x") >= 3


def test_the_contents_give_true_page_numbers(written):
    pages = reading.pdf_pages(written)
    listed = re.search(r"Table 2\.3 ?A table[ .]*(\d+)", pages[1])[1]
    assert next(page for page in pages if "Head13" in page).endswith(listed)


def test_a_table_too_wide_for_any_page_is_cut_in_panels(render):
    rows = [["Mill", *(sample.number(10_000_000 + n) for n in range(40))]]
    block = sample.table("smolts.wide", ["Site", *(f"Y{n}" for n in range(40))], rows)
    render(["pdf", "docx"], chapters={"smolts": [block]})
    for text in (reading.TEXT["pdf"](render.out), reading.docx_text(render.out)):
        assert all(f"10,000,{n:03}" in text for n in range(40))
        assert text.count("Mill") == text.count("Table 1.1 (continued)") + 1 > 1


def test_a_character_that_no_font_has_is_reported(render):
    (warning,) = render(["pdf"], chapters={"smolts": [sample.say("At ⟦0⟧.", "ʔa 鮭")]})
    assert warning.warning and "鮭" in warning.message and "templates/fonts" in warning.message
    assert "ʔa [U+9BAD]" in reading.TEXT["pdf"](render.out)


@pytest.mark.parametrize(("paper", "size"), [("letter", (612, 792)), ("a4", (595, 842))])
def test_paper_size(render, paper, size):
    render(["pdf"], settings={"paper": paper})
    box = pypdf.PdfReader(render.out / "report.pdf").pages[1].mediabox
    assert (round(box.width), round(box.height)) == size
