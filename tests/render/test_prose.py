import io
import random

import pytest
from PIL import Image

from reportkit.problems import InputError
from reportkit.render.documents import check_prose
from tests.render import reading, sample

TOTAL = sample.result("smolts.north.coho.total.abundance")


def said(render, prose, **given):
    files = {"text/introduction.md": prose} | given.pop("files", {})
    render(files=files, results=[TOTAL], **given)
    return reading.soup(render.out).select_one(".part")


def test_live_results_references_citations_and_literals(written):
    assert (
        "The trap (Figure 1.1) fished through 2024 as the protocol asks (Example Fisheries Office "
        "2009, p. 3), and Example et al. (1998) give the method.1 About 12,346† coho left (CV "
        "10.0%; Table 2.1, Chapter 2). A tag cost $5 and $10 bought <b>two</b>; write {{ x }} for"
    ) in reading.html_text(written)


@pytest.mark.parametrize(
    "prose",
    [
        "Mail crew@example.org or @someone, at 95% for #3.",
        "From $5-$10, US$20 or 30$.",
        "file_name_one and 2 * 3 * 4 <script>x</script>",
        "A set {a, b} and {% raw %} and ⟦0⟧ [sic].",
    ],
)
def test_ordinary_text_is_left_alone(render, prose):
    assert said(render, prose).p.text == prose


def test_code_and_comments_are_not_read_for_results(render):
    part = said(render, "<!-- {{ hidden }}\n-->\n`{{ a | b }} @tbl:x`")
    assert [each.text for each in part.select("p")] == ["{{ a | b }} @tbl:x"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_files_saved_on_windows(render, encoding):
    part = said(render, "# Río Peña\r\n\r\nIt’s 5 °C.\r\n".encode(encoding))
    assert (part.h2.text, part.p.text) == ("1 Río Peña", "It’s 5 °C.")


def test_every_fault_is_told_at_once_with_its_line(render):
    prose = """# Introduction

Fine, then
{{ smolts.north.coho.total.abundnce }} and
{{ smolts.north.coho.total.abundance | cvv }}.

- see @tbl:smolts.strat
- and [@nobody2001]

![Map](map.png){alt="A map"}

| a |
|---|
| {{ seasn }} |

Then {{ season
"""
    with pytest.raises(InputError) as raised:
        said(render, prose, chapters={"smolts": [sample.table("smolts.strata", ["A"], [])]})
    expected = {
        4: "Did you mean 'smolts.north.coho.total.abundance'?",
        5: "Did you mean 'cv'?",
        7: "Did you mean '@tbl:smolts.strata'?",
        8: "no reference 'nobody2001'",
        10: "no picture 'map.png'",
        14: "Did you mean 'season'?",
        16: "no closing }}",
    }
    problems = raised.value.problems
    assert [(each.file, each.line) for each in problems] == [
        ("text/introduction.md", n) for n in expected
    ]
    assert all(expected[each.line] in each.message for each in problems)
    assert not render.out.exists()


def test_a_notebooks_broken_reference_names_its_cell_even_with_no_format(render):
    cells = [sample.markdown("## Results"), sample.say("⟦0⟧", {"text": "", "ref": "fig:smolts.x"})]
    with pytest.raises(InputError, match=r"chapter smolts, cell 2: .*@fig:smolts\.x"):
        render([], chapters={"smolts": cells})


def test_a_label_used_twice_is_refused(render):
    with pytest.raises(InputError, match=r"line 3: The label 'eq:a' is used twice"):
        said(render, "$$ a $$ {#eq:a}\n\n$$ b $$ {#eq:a}")


def test_a_label_of_the_wrong_kind_is_refused(render):
    with pytest.raises(InputError, match="line 1: Write this label as #tbl:name"):
        said(render, "Table: Sites {#sec:sites}\n\n|a|\n|-|")


def test_check_knows_what_it_can_without_results(tmp_path):
    files = {
        "text/summary.md": "{{ smolts.any.thing }} @tbl:smolts.any @tbl:headline @sec:smolts",
        "text/smolts.md": "@tbl:local\n{{ smelts.any.thing }}\n[@nobody]",
        "text/discussion.md": "@sec:adults",
    }
    contents = sample.contents(tmp_path, files=files, settings={"logo": "logo.png"})
    assert [(each.file, each.line) for each in check_prose(tmp_path, contents.settings)] == [
        ("report.yaml", None),
        ("text/discussion.md", 1),
        ("text/smolts.md", 2),
        ("text/smolts.md", 3),
    ]


def test_a_partial_report_says_so_and_what_was_not_built(render):
    files = {"text/adults.md": '![Weir](weir.png){#fig:weir alt="A weir"}'}
    prose = "{{ adults.a.b.total.n }} @tbl:adults.x @sec:adults @fig:weir"
    assert said(render, prose, files=files, omitted=["adults"]).p.text == " ".join(
        ["[not built]"] * 4
    )
    assert "These chapters were not built: adults." in reading.soup(render.out).header.text


def test_quoting_what_cannot_be_estimated_warns(render):
    missing = sample.result("smolts.a.coho.total.n", None, reason="no marks")
    prose = "{{ smolts.a.coho.total.n }}\n{{ smolts.a.coho.total.n | cv }}"
    warnings = render(files={"text/summary.md": prose}, results=[missing])
    assert [each.line for each in warnings] == [1, 2]
    assert "not estimable not available" in reading.html_text(render.out)


def test_a_formula_that_is_not_understood_is_printed_as_typed(render):
    (warning,) = render(
        ["html", "pdf", "docx"], files={"text/summary.md": "One\n\n$\\nonsense{x}$"}
    )
    assert (warning.file, warning.line) == ("text/summary.md", 3)
    assert all(
        "\\nonsense{x}" in reading.TEXT[name](render.out) for name in ("html", "pdf", "docx")
    )


def test_a_photo_is_turned_upright_shrunk_and_stripped(render):
    import base64

    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "Camera maker"
    files = {"photos/the weir.jpg": sample.photo((3000, 1500), exif=exif)}
    image = said(render, '![Weir](<photos/the weir.jpg>){alt="A weir"}', files=files).img
    data = base64.b64decode(image["src"].partition(",")[2])
    assert Image.open(io.BytesIO(data)).size == (1000, 2000) and b"Camera maker" not in data


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("broken.jpg", "cannot be read as a picture"),
        ("broken.svg", "cannot be read as a picture"),
        ("https://example.org/a.png", "Save a copy"),
        ("../../outside.jpg", "outside the report folder"),
    ],
)
def test_pictures_that_cannot_be_used(render, tmp_path, name, message):
    (tmp_path / "outside.jpg").write_bytes(sample.photo())
    files = {"text/broken.jpg": "not a picture", "text/broken.svg": "<svg"}
    with pytest.raises(InputError, match=message):
        said(render, f'![A]({name}){{alt="B"}}', files=files)


def test_a_picture_without_alt_text_warns(render):
    (warning,) = render(files={"text/summary.md": "![The weir](a.jpg)", "a.jpg": sample.photo()})
    assert 'alt="' in warning.message
    assert reading.soup(render.out).figure.img["alt"] == "The weir"


def test_a_damaged_bibtex_entry_is_named(render):
    files = {"my.bib": sample.BIBTEX + "\n@book{bad, title = {Open, year = 2001}\n"}
    given = {"files": files, "settings": {"bibliography": "my.bib"}}
    assert "(Example et al. 1998)" in said(render, "[@example1998]", **{**given}).text
    with pytest.raises(InputError, match=r"my\.bib, line 9: The entry 'bad'"):
        said(render, "[@example1998; @bad]", **given)


def test_every_built_in_reference_can_be_printed(render):
    import re

    from reportkit.resources import TEMPLATES

    bibtex = "".join(
        path.read_text(encoding="utf-8") for path in TEMPLATES.glob("references/*.bib")
    )
    keys = {"example1998", *re.findall(r"^@\w+\{([^,]+),", bibtex, re.MULTILINE)}
    files = {"templates/references/own.bib": sample.BIBTEX}
    said(render, " ".join(f"[@{key}]" for key in keys), files=files)
    assert {each["id"] for each in reading.soup(render.out).select(".reference")} == {
        f"ref-{key}" for key in keys
    }


def test_any_markdown_gives_documents_or_a_clear_refusal(render):
    pieces = [
        *(
            "# ",
            "#### ",
            "- ",
            "1. ",
            "> ",
            "\n",
            "\n\n",
            "\n\n",
            "word ",
            "*",
            "**",
            "`",
            "$",
            "$x$",
            "$$y$$",
        ),
        *(
            "[^1]",
            "\n\nx^2^ ^[note] ",
            "[a](https://example.org)",
            "[",
            "]",
            "\\",
            "  \n",
            "~~",
            "---",
            "{",
            "}",
        ),
        *(
            "\n\n|a|b|\n|-|-|\n|1|",
            "\n\nTable: ",
            "@sec:smolts ",
            "{{ season }}",
            '![c](a.png){alt="d"}',
        ),
    ]
    generator, built = random.Random(5), 0
    for _ in range(12):
        prose = "".join(generator.choices(pieces, k=40)) + "\n\nSo.[^1]\n\n[^1]: note"
        try:
            render(
                ["pdf", "docx"],
                files={"text/notes.md": prose, "a.png": sample.photo((9, 9), "PNG")},
            )
            built += bool(reading.docx_text(render.out))
        except InputError as error:
            assert all(problem.file == "text/notes.md" for problem in error.problems), prose
    assert built >= 6


def test_entries_as_reference_managers_export_them(render):
    bibtex = r"""% Exported
@String{tafs = "Transactions of Examples"}
@Article{pena_run_2019,
	title = {Run timing in the Skagit River: 5\% early \& late},
	doi = {10.1000/a_1}, language = {en}, journal = tafs, month = jan, year = {2019},
	abstract = {Some 50% returned; write to a@example.org},
	author = {Pe{\~n}a, Mar{\'i}a and van der Berg, J.},
	file = {PDF:C\:\\Users\\a.pdf:application/pdf},
}
@report{RN12,
   author = {Peña, María and van der Berg, J.}, title = {Second}, date = {2019-05-01},
   institution = {Office of Fish and Wildlife}, url = {https://example.org/a%20b?c=1&d=2}
}"""
    given = {"files": {"my.bib": bibtex}, "settings": {"bibliography": "my.bib"}}
    assert (
        said(render, "[@pena_run_2019; @RN12]", **given).p.text
        == "(Peña and van der Berg 2019a, 2019b)"
    )
    first, second = reading.soup(render.out).select(".reference")
    assert (
        "Skagit River: 5% early & late. Transactions of Examples. https://doi.org/10.1000/a_1"
        in first.text
    )
    assert "Office of Fish and Wildlife" in second.text
    assert second.a["href"] == "https://example.org/a%20b?c=1&d=2"
