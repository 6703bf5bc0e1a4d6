import io

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from reportkit.problems import InputError
from reportkit.render.index import write_index
from tests.render import reading, sample


def test_the_title_page_of_each_format(written):
    covers = [
        reading.pdf_pages(written)[0],
        reading.soup(written).header.text,
        reading.docx_text(written),
    ]
    for cover in covers:
        for words in (
            "Example Fisheries Office",
            "EFO 25-01",
            "Science unit",
            "June 2025",
            "Made for tests.",
        ):
            assert words in cover
    assert all("DRAFT" in page for page in reading.pdf_pages(written))


def test_a_report_folder_overrides_templates_and_wording(render):
    files = {
        "templates/house.css": "h2{color:teal}",
        "templates/cover.html": '{% include "built-in/cover.html" %}Approved {{ report.season }}',
        "templates/cover.typ": "#title[Own cover of #{{ report.title }}]"
        '#image("templates/seal.png", alt: "Seal")',
        "templates/seal.png": sample.photo((9, 9), "PNG"),
        "templates/wording.toml": 'summary = "Abstract"',
        "text/summary.md": "Short.",
    }
    assert render(["html", "pdf"], files=files, settings={"color": "#7a2e3b"}) == []
    page = reading.soup(render.out)
    assert "h2{color:teal}" in page.style.text and "--house: #7a2e3b" in page.style.text
    assert page.h1 and "Approved 2024" in page.header.text and page.h2.text == "Abstract"
    assert reading.pdf_pages(render.out)[0] == "Own cover of Salmon of the Example River"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("cover.html", "<h1>\n{{ report.titel }}", r"templates/cover.html, line 2: .*titel"),
        ("cover.html", "\n\n{% if %}", r"templates/cover.html, line 3"),
        ("house.typ", "// fine\n#set txt(size: 9pt)", r"templates/house.typ, line 2: .*txt"),
        ("word/footer.xml", "<w:ftr", r"templates/word/footer.xml: .*not valid XML"),
        ("wording.toml", 'sumary = "A"', r"Did you mean 'summary'"),
        ("wording.toml", "summary = A", r"templates/wording.toml: .*line 1"),
    ],
)
def test_a_faulty_override_is_bad_input(render, name, content, message):
    with pytest.raises(InputError, match=message):
        render(["html", "pdf", "docx"], files={f"templates/{name}": content})


def test_a_misnamed_override_warns(render):
    (warning,) = render([], files={"templates/hous.css": ""})
    assert "Did you mean 'house.css'?" in warning.message


def test_the_index_links_to_what_each_report_has(tmp_path):
    folder = tmp_path / "río #1"
    folder.mkdir()
    (folder / "report.pdf").touch()
    write_index(tmp_path / "index.html", [("<b>Río</b>", folder)])
    page = reading.soup(tmp_path, "index.html")
    assert page.h2.text == "<b>Río</b>"
    assert [link["href"] for link in page.select("a")] == ["r%C3%ADo%20%231/report.pdf"]


def test_a_font_in_the_report_folder_prints_what_the_others_lack(render):
    font = io.BytesIO()
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0)), pen.lineTo((0, 700)), pen.lineTo((700, 0)), pen.closePath()
    builder, shape = FontBuilder(1000), pen.glyph()
    builder.setupGlyphOrder([".notdef", "salmon"])
    builder.setupCharacterMap({ord("鮭"): "salmon"})
    builder.setupGlyf({".notdef": shape, "salmon": shape})
    builder.setupHorizontalMetrics({".notdef": (800, 0), "salmon": (800, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Agency", "styleName": "Regular", "psName": "Agency"})
    builder.setupOS2(fsType=0), builder.setupPost(), builder.save(font)
    files = {"templates/fonts/agency.ttf": font.getvalue(), "text/summary.md": "鮭"}
    assert render(["pdf"], files=files) == []
    assert "鮭" in reading.TEXT["pdf"](render.out)


def test_a_drawn_logo_and_a_map_with_lettering(render):
    svg = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 80">{}</svg>'
    files = {
        "logo.svg": svg.format('<circle cx="40" cy="40" r="30"/>'),
        "map.svg": svg.format('<text x="9" y="40" font-family="Arial">Mill Creek</text>'),
        "text/summary.md": '![The basin.](map.svg){alt="Three creeks"}',
    }
    assert render(["html", "pdf", "docx"], files=files, settings={"logo": "logo.svg"}) == []
    assert "Mill Creek" in reading.TEXT["pdf"](render.out)
    assert len(reading.word_part(render.out).findall(".//{*}docPr")) == 2
