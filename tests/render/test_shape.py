"""The order of a report, what its author moves or leaves out, and the tidying of its tables."""

import pytest

from reportkit.problems import InputError
from tests.render import reading, sample
from tests.render.sample import markdown, number, say


def ref(label):
    return {"text": "", "ref": label}


def table(name, **rest):
    return sample.table(f"smolts.{name}", ["Week", name], [["1", "a"], ["2", "b"]], **rest)


CELLS = [
    markdown("# T\n\n## Methods\n\nCatch was expanded.\n\n### Timing\n\nBy day.\n\n## Results"),
    say("Many left (⟦0⟧; ⟦1⟧). ⟦1⟧ shows the run.", ref("tbl:smolts.one"), ref("fig:smolts.run")),
    table("one"),
    sample.figure("smolts.run"),
    table("two"),
]


def prose(render, **given):
    render(**{"chapters": {"smolts": CELLS}} | given)
    return reading.parts(render.out, exhibits=False)


def test_sections_take_the_order_of_an_agency_report(render):
    names = ["acknowledgments", "discussion", "introduction", "methods", "study-area"]
    parts = prose(render, files={f"text/{name}.md": "Words." for name in names})
    assert [part[0] for part in parts] == [
        *["1 Introduction", "2 Study area", "3 Methods", "4 Smolts", "5 Discussion"],
        "Acknowledgments",
    ]


def test_the_authors_text_goes_under_the_heading_that_it_names(render):
    text = "## Outlook\n\nGood.\n\n## Methods\n\nWe dyed.\n\n### Gear\n\nA trap.\n\n"
    text += "## Timing\n\nAt dawn.\n\n## Study area\n\nSteep."
    (chapter,) = prose(render, files={"text/smolts.md": text})
    assert chapter[1:12] == [
        *["1.1 Study area", "Steep.", "1.2 Methods", "We dyed.", "Catch was expanded."],
        *["Gear", "A trap.", "Timing", "By day.", "At dawn.", "1.3 Results"],
    ]
    assert chapter[-2:] == ["1.4 Outlook", "Good."]


def test_what_is_left_out_leaves_no_reference_and_no_gap_in_the_numbers(render):
    gone = ["fig:smolts.run", "sec:smolts.methods"]
    (chapter,) = prose(render, settings={"leave_out": gone})
    assert chapter[1:] == ["1.1 Results", "Many left (Table 1.1). See also Table 1.2."]


def test_exhibits_sections_and_chapters_can_be_moved(render):
    move = {
        "tbl:smolts.one": "appendix",
        "sec:smolts.methods": "after sec:smolts.results",
        "fig:smolts.run": "after sec:discussion",
        "sec:discussion": "before sec:smolts",
    }
    parts = prose(render, settings={"move": move}, files={"text/discussion.md": "So."})
    assert parts[1][:3] == [
        *["2 Smolts", "2.1 Results"],
        "Many left (Table A.1; Figure 1.1). Figure 1.1 shows the run. See also Table 2.1.",
    ]
    assert parts[1][3] == "2.2 Methods"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"leave_out": "tbl:smolts.on"}, "Did you mean 'tbl:smolts.one'"),
        ({"leave_out": "two"}, "Did you mean 'tbl:smolts.two'"),
        ({"move": {"tbl:smolts.one": "top"}}, "before LABEL or after LABEL"),
        ({"move": {"sec:smolts.methods": "after sec:smolts.timing"}}, "part of it"),
        ({"leave_out": "tbl:smolts.two"}, "which leave_out removes"),
    ],
)
def test_a_layout_that_cannot_be_followed_is_refused(render, settings, message):
    with pytest.raises(InputError, match=message):
        prose(render, settings=settings, files={"text/smolts.md": "See @tbl:two."})


def test_a_table_of_one_row_is_a_sentence_unless_the_author_cites_it(render):
    row = [["Mill", number(120), number(8), number(7)]]
    one = sample.table("smolts.one", ["Site", "Smolts", "SE", "Days"], row, "The run at Mill.")
    cells = [say("Few left (⟦0⟧).", ref("tbl:smolts.one")), one]
    assert prose(render, chapters={"smolts": cells})[0][1:] == [
        "Few left.",
        "The run at Mill: smolts, 120 (SE 8); days, 7.",
    ]
    prose(render, chapters={"smolts": cells}, files={"text/smolts.md": "See @tbl:one."})
    assert render.names["tbl:smolts.one"] == "Table 1.1"


def test_a_column_of_one_value_goes_to_the_note(render):
    rows = [["Mill", str(n), number(0.9, ".0%"), number(5), number(n)] for n in (1, 2, 3)]
    rows.append(["Total", "", "", number(15), number(6)])
    names = ["Site", "Week", "Retention", "Marks", "Catch"]
    render(chapters={"smolts": [sample.table("smolts.t", names, rows, total_rows=[3])]})
    page = reading.soup(render.out).main
    assert [cell.text for cell in page.select("thead th")] == ["Week", "Marks", "Catch"]
    assert page.select("tbody th")[-1].text == "Total"
    assert [n.text for n in page.select(".note")] == [
        "In every row: retention, 90%.",
        "Site: Mill.",
    ]


def test_a_series_of_columns_keeps_one_whose_values_agree(render):
    rows = [[name, f"May {n}", "May 9", f"May 2{n}"] for n, name in enumerate("AB", 1)]
    names = ["Run", "10%", "50%", "90%"]
    render(chapters={"smolts": [sample.table("smolts.t", names, rows)]})
    assert [cell.text for cell in reading.soup(render.out).main.select("thead th")] == names


def test_a_species_gets_its_scientific_name_once(render):
    cells = [say("At Coho Creek, coho salmon and chum left. The coho were small.")]
    files = {"text/introduction.md": "Chum (*Oncorhynchus keta*) and coho."}
    assert prose(render, chapters={"smolts": cells}, files=files)[1][1] == (
        "At Coho Creek, coho salmon (Oncorhynchus kisutch) and chum left. The coho were small."
    )
