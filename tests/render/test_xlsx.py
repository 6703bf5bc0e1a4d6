import datetime as dt

import pytest

from reportkit.chapter.results_table import COLUMNS
from tests.render import reading, sample


def test_every_table_has_a_sheet_that_the_contents_list(written):
    book = reading.workbook(written)
    captions = [each.b.text.rstrip(".") for each in reading.soup(written).select("caption")]
    assert book.sheetnames == ["Contents", "Results", *captions]
    assert [
        row[0] for row in book["Contents"].values if row[0] in book.sheetnames
    ] == book.sheetnames[1:]


def test_numbers_are_unrounded_numbers_shown_as_in_the_report(written):
    sheet = reading.workbook(written)["Table 2.1"]
    headings, first, total = sheet[3], sheet[4], sheet[5]
    assert [cell.value for cell in headings][3:5] == ["95% CI, low", "95% CI, high"]
    assert [cell.value for cell in first] == [
        *("1", dt.datetime(2024, 3, 3), 700, 560, 840, 0.0712),
        "Rests on under 7 recaptures.",
    ]
    assert (total[2].value, total[2].number_format) == (12345.6, "#,##0")
    assert (first[5].number_format, total[5].value) == ("0.0%", -1.5)


def test_the_authors_table_keeps_codes_as_text(written):
    assert [cell.value for cell in reading.workbook(written)["Table 1.1"][5]][:3] == ["03", 8, -4]


def test_the_results_sheet_is_results_csv(written):
    header, *rows = reading.workbook(written)["Results"].values
    assert header == COLUMNS
    assert [row[6] for row in rows] == [700, 12345.6, None]
    assert "Not estimable: no fish were marked." in rows[2][-1]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", "{=A1}", "http://example.org"])
def test_what_looks_like_a_formula_stays_text(render, text):
    record = sample.result("smolts.a.coho.total.n", site=text)
    render(
        ["xlsx"],
        chapters={"smolts": [sample.table("smolts.t", [text], [[text], [text]])]},
        results=[record],
    )
    book = reading.workbook(render.out)
    for cell in (book["Table 1.1"]["A3"], book["Table 1.1"]["A4"], book["Results"]["C2"]):
        assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)
