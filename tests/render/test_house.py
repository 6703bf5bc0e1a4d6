import pytest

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
    assert render(["html", "pdf"], files=files, settings={"colour": "#7a2e3b"}) == []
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
