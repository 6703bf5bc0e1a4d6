"""Nothing that an author wrote is lost, or printed raw, in silence."""

import base64
import io
import re
import sys

import numpy as np
import pytest
from PIL import Image

from reportkit.problems import BuildError, InputError
from reportkit.render import pandoc
from tests.render import reading, sample

RESULT = sample.result("smolts.a.coho.total.n", 18_422)


def write(render, text, formats=("html",), files=None, **given):
    files = {"text/discussion.md": text, **(files or {})}
    return render(formats, files=files, results=[RESULT], **given)


def words(render):
    return reading.parts(render.out)[-1][1:]


def test_paragraphs_and_bullets_pasted_from_word(render):
    text = "\tAbout {{ smolts.a.coho.total.n }} left.\n\tA box is 2*3 ft by 5*8 ft.\n•\tone\n•\ttwo"
    assert write(render, text) == []
    assert words(render) == ["About 18,422 left.", "A box is 2*3 ft by 5*8 ft.", "one two"]


def test_raised_and_lowered_text_and_a_yaml_header(render):
    text = "---\ntitle: The basin\n---\n12 km^2^, 3 m<sup>3</sup>, CO~2~, ~5 or ~6, ~5-~6."
    assert write(render, text) == []
    page = reading.soup(render.out).main
    assert [each.text for each in page.select("sup, sub")] == ["2", "3", "2"]
    assert "2 The basin" in page.text and "~5 or ~6, ~5-~6." in page.text


def test_misspelled_mentions_and_notes_are_refused_with_their_lines(render):
    text = "By @carlsen1998.\n\n@Tbl:a and @tbl-a.\n\nOnce.[^flood]\n\n[^floods]: A log."
    with pytest.raises(InputError) as refused:
        write(render, text)
    problems = refused.value.problems
    assert [each.line for each in problems] == [1, 3, 3, 5, 7]
    assert "carlson1998" in problems[0].message and "'@tbl:a'" in problems[2].message


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("| A | B |\n|--|--|\n| x | y | 31 |", 3, "'31' is lost"),
        ("| A | B | C |\n|--|--|\n| x | y |", 2, "prints as text"),
        ("So.\n\n[Smith]: unpublished", 3, "is not printed"),
        ("---\nauthor: A\n---\nSo.", 1, "not: author"),
        ("So.\nWe saw `r nrow(x)` fish.", 2, "not run"),
        ("See \\@ref(tab:a).", 1, "@tbl:name"),
        ("An <i>O. keta</i>.", 1, "HTML"),
    ],
)
def test_what_markdown_would_drop_or_print_raw_is_warned_of(render, text, line, message):
    (warning,) = write(render, text)
    assert warning.line == line and message in warning.message


def test_notes_in_notes_headings_and_repeated_headers(render):
    text = "## Flows[^g]\n\nSo.[^a]\n\n| Day | Catch[^n] [@carlson1998] |\n|--|--|\n"
    text += "| 1 | 2 |\n" * 60 + "\n[^g]: Gauged.\n\n[^n]: Unmarked.\n\n[^b]: In a flood.\n\n"
    text += "[^a]: Moved.[^b] Why:\n\n    - a log\n    - a tear"
    assert write(render, text, ["pdf", "docx"]) == []
    pdf, notes = (
        reading.TEXT["pdf"](render.out),
        reading.word_part(render.out, "word/footnotes.xml"),
    )
    assert pdf.count("Gauged.") == pdf.count("Unmarked.") == 1 and "1Gauged" in pdf.replace(" ", "")
    assert "Moved. [In a flood.] Why: • a log • a tear" in reading.words(notes)
    assert not list(notes.iter(f"{reading.W}footnoteReference"))


def test_a_tall_cell_and_a_long_caption_stay_on_the_paper(render):
    import pypdf

    long = "The crew walked the reach. " * 75
    text = f'![{long}](map.png){{alt="Map"}}\n\n| Day | Remark |\n|--|--|\n| 1 | {long * 6} End. |'
    write(render, text, ["pdf"], {"text/map.png": sample.photo((900, 1400), "PNG")})
    heights = []

    def visit(text, matrix, place, *_):
        if "crew" in text or "End." in text:
            heights.append(place[4] * matrix[1] + place[5] * matrix[3] + matrix[5])

    for page in pypdf.PdfReader(render.out / "report.pdf").pages:
        page.extract_text(visitor_text=visit)
    assert min(heights) > 70 and "End." in reading.TEXT["pdf"](render.out)


def test_one_byte_of_another_encoding_is_refused_with_its_line(render):
    with pytest.raises(InputError, match=r"text/discussion.md, line 3"):
        write(render, "dxʷləšucid\n\nThe crew".encode() + b"\x92s note.")


def test_files_that_would_be_missed_or_doubled_are_warned_of(render):
    odd = ["Summary.md", "discussion-LAPTOP7.md", "next.md.txt", "thanks.MD"]
    warnings = write(render, "So.", files={f"text/{n}": "So." for n in [*odd, "discussion-b.md"]})
    assert [each.file for each in warnings] == [f"text/{name}" for name in odd]


def test_a_bibliography_as_reference_managers_export_it(render):
    library = """@techreport{a, author = {Elm, F. and Office of Fish and Game,}, year = {2015},
        title = {Survival of 50% of smolts}, DOI = {https://doi.org/10.1000/abc}}
    @article{b, author = {Hazel, I.}, title = {One}, year = 2019}
    @article{b, author = {Hazel, Z.}, title = {Two}, year = 2019}
    @incollection{c, author = {Oak, P.}, title = {Coho}, crossref = {book}}
    @book{book, editor = {Maple, N.}, title = {Salmon}, booktitle = {Salmon}, year = {1991}}
    @phdthesis{d, author = {Larch, M.}, title = {Parr}, type = {{MS} thesis}, year = {2005}}"""
    given = {"files": {"my.bib": library}, "settings": {"bibliography": "my.bib"}}
    (warning,) = write(render, "[@a; @b; @c; @d]", **given)
    assert (warning.file, warning.line) == ("my.bib", 4) and "line 3" in warning.message
    agency, _, thesis, chapter = words(render)
    assert "Office of Fish and Game. 2015. Survival of 50% of smolts." in agency
    assert agency.count("doi.org") == 1 and "MS thesis" in thesis
    assert re.match(r"Oak, P\. 1991\. Coho.*Maple.*Salmon", chapter)


def shown_picture(render):
    source = reading.soup(render.out).main.img["src"]
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(source.partition(",")[2]))))


@pytest.mark.parametrize("values", [np.uint16([8000, 30000, 52000]), np.float32([0, 0.5, 1])])
def test_a_picture_of_more_than_eight_bits_keeps_its_shades(render, values):
    Image.fromarray(np.tile(values, (3, 1))).save(saved := io.BytesIO(), "TIFF")
    write(render, '![A scale.](a.tif){alt="Rings"}', files={"text/a.tif": saved.getvalue()})
    assert shown_picture(render)[0, :, 0].tolist() == [0, 128, 255]


def test_a_picture_pasted_into_a_cell_is_printed(render):
    pasted = {"image.png": {"image/png": base64.b64encode(sample.photo((8, 5), "PNG")).decode()}}
    cell = sample.markdown("![image.png](attachment:image.png)") | {"attachments": pasted}
    (warning,) = render(chapters={"smolts": [cell]})
    assert "Describe" in warning.message and shown_picture(render).shape[:2] == (5, 8)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a link to a program")
def test_a_pandoc_that_cannot_run_gives_way_to_one_on_the_path(tmp_path, monkeypatch):
    real, foreign = pandoc._bundled(), tmp_path / "foreign"
    foreign.write_bytes(b"\xcf\xfa\xed\xfe")
    foreign.chmod(0o755)
    monkeypatch.setattr(pandoc, "_bundled", lambda: str(foreign))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(BuildError, match="Rosetta"):
        pandoc.pandoc("*a*", "--to=html")
    (tmp_path / "pandoc").symlink_to(real)
    assert b"<em>a</em>" in pandoc.pandoc("*a*", "--to=html")
