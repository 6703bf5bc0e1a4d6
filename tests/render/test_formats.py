"""What must hold in every format, the rendering rows of the known pitfalls among it."""

import re
from functools import cache

import pytest

from tests.render import reading, sample

DOCUMENTS = ["html", "review", "pdf", "docx"]
EVERY = [*DOCUMENTS, "xlsx"]


@cache
def text_of(out, name):
    return reading.TEXT[name](out)


@pytest.mark.parametrize("name", EVERY)
def test_hostile_looking_text_stays_text(written, name):
    text = text_of(written, name)
    for each in sample.HOSTILE:
        assert text.count(each) >= (1 if name == "xlsx" else 2), each  # a cell, and a sentence
    assert f"Of {sample.HOSTILE[5]}" in text


def test_hostile_looking_settings_results_and_flags_stay_text(render):
    name = " ".join(sample.HOSTILE[:7])
    record = sample.result("smolts.a.coho.total.n", flags=[f"Flag {name}."], headline=True)
    record["label"] = f"Label {name}"
    settings = {key: f"{key} {name}" for key in ("title", "agency", "notice")}
    render(["html", "pdf", "docx", "xlsx"], results=[record], settings=settings)
    texts = {each: reading.TEXT[each](render.out) for each in ("pdf", "docx", "xlsx")}
    texts |= {
        each: reading.soup(render.out, each).body.get_text()
        for each in ("report.html", "review.html")
    }
    for kind, text in texts.items():
        for lead in ("title", "notice", "Label", "Flag"):
            assert f"{lead} {name}".replace(" ", "") in re.sub(r"\s", "", text), (kind, lead)


@pytest.mark.parametrize("name", DOCUMENTS)
def test_greek_and_indigenous_names_are_printed(written, name):
    text = text_of(written, name)
    if name == "pdf":  # text copied from it repeats a letter that carries a separate accent
        text = text.replace("xx\u030c", "x\u030c").replace("ll\u0315", "l\u0315")
    assert sample.NAMES in text


@pytest.mark.parametrize("name", EVERY)
def test_no_row_or_column_is_lost(written, name):
    text = text_of(written, name)
    assert all(f"Row{n}" in text for n in range(200))
    assert all(f"Head{n}" in text for n in range(1, 14))
    assert ("2000013" if name == "xlsx" else "2,000,013") in text


@pytest.mark.parametrize("name", DOCUMENTS)
def test_the_parts_of_a_report_come_in_order(written, name):
    marks = [
        "One count changed.",
        "The run was 12,346",
        "Principal estimates.",
        "The trap (Figure 1.1) fished through 2024",
        "After Example et al. (1998).",
        "The author's view.",
        "The CV is above the target of 5%",
        "Example, A. B., C. Instance, and D. Sample. 1998. Counting Oncorhynchus smolts in the Exa",
        "Row199",
        "data/strata.csv",
    ]
    text, at = text_of(written, name), 0
    for mark in marks:
        assert (at := text.find(mark, at)) >= 0, mark
    assert "Notebook title" not in text


@pytest.mark.parametrize("name", ["html", "pdf", "docx"])
def test_no_code_or_reviewers_note_shows(written, name):
    assert not re.search("secret_frame|reviewers|<i>raw", text_of(written, name))


def test_simulated_data_is_labelled_everywhere(written):
    assert all("SIMULATED DATA" in page for page in reading.pdf_pages(written))
    assert "SIMULATED DATA" in reading.words(reading.word_part(written, "word/header1.xml"))
    assert all(
        "simulated" in reading.sheet_text(sheet).lower() for sheet in reading.workbook(written)
    )
    page = reading.soup(written)
    assert "SIMULATED DATA" in page.select_one(".marks").text
    captions = [each.text for each in page.select("caption, figcaption")]
    assert [each for each in captions if not each.endswith("Simulated data.")] == [
        "Figure 1.1. The trap in April."
    ]


def test_control_characters_and_empty_tables_break_no_format(render):
    cells = [
        sample.table(
            "smolts.odd", ["", "Note"], [["", "two\nlines\ttab \x0b\x01"], ["<r>a&b</r>", ""]]
        ),
        sample.table("smolts.bare", ["Site"], []),
        sample.table("smolts.nothing", [], []),
    ]
    render(["html", "pdf", "docx", "xlsx"], chapters={"smolts": cells})
    for name in EVERY:
        text = reading.TEXT[name](render.out)
        assert "<r>a&b</r>" in text and "There is nothing to list." in text, name


def test_the_same_report_gives_the_same_files(written, tmp_path):
    from reportkit.render.documents import write_documents

    contents = sample.full_report(tmp_path / "elsewhere", draft=True)
    write_documents(
        contents, ["html", "pdf", "docx", "xlsx"], tmp_path / "out", written.parent / "cache"
    )
    for path in written.iterdir():
        assert path.read_bytes() == (tmp_path / "out" / path.name).read_bytes(), path.name


def test_a_set_of_input_rows_is_stored_once_and_writing_cells_are_not_calculations(render):
    results = [sample.result(f"smolts.a.coho.{name}.n") for name in ("fry", "parr")]
    rows = {"source": "data/a.csv, rows 2–90", "columns": ["row", "reach"], "more": 88}
    render(
        chapters={"smolts": [sample.code("write_it()", sample.say("Said."), tags=["write"])]},
        results=results,
        input_rows={each["id"]: ["1"] for each in results},
        extracts={"1": rows | {"rows": [["2", "<Upper>"]]}},
    )
    text = reading.html_text(render.out, "review.html")
    assert text.count("<Upper>") == 1 and "And 88 more." in text and "write_it" not in text
    assert len(reading.soup(render.out, "review.html").select("a[href='#rows:1']")) == 2
