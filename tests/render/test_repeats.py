"""Methods once."""

from tests.render import reading, sample
from tests.render.sample import code, markdown, say


def trap(id_, tex="U = u M / m", source="Carlson", steps=("Missed catch", "Abundance")):
    cells = [markdown("# Title\n\n## Methods")]
    if "Missed catch" in steps:
        cells += [
            markdown("### Missed catch\n\nGaps were filled."),
            sample.equation(f"{id_}.gap", "n = r h"),
        ]
    cells += [
        markdown("### Abundance\n\nCatch was expanded."),
        code(
            "expand()", sample.equation(f"{id_}.run", tex), say(f"where $U$ is the run ({source}).")
        ),
        markdown("## Results"),
        say("We used ⟦0⟧.", {"text": "", "ref": f"eq:{id_}.run"}),
    ]
    return cells


def chapters(render, **given):
    render(chapters=given)
    return reading.parts(render.out)


def test_a_chapter_with_the_same_methods_says_where_they_are(render):
    _, second = chapters(render, coho=trap("coho"), pink=trap("pink"))
    assert second == [
        *["2 Pink", "2.1 Methods", "Methods followed Section 1.1."],
        *["2.2 Results", "We used Equation 1.2."],
    ]
    assert render.names["eq:pink.run"] == "Equation 1.2"
    review = reading.soup(render.out, "review.html").select("section.part")[1]
    assert [each.text for each in review.select(".equation > span")] == ["(1.1)", "(1.2)"]
    assert "expand()" in review.text and "Gaps were filled." in review.text


def test_another_estimator_is_printed_and_named_as_the_difference(render):
    _, second = chapters(render, coho=trap("coho"), pink=trap("pink", "U = u + 1", "Chapman"))
    assert second[2:5] == [
        "Methods followed Section 1.1, except as described here.",
        "Abundance",
        "In place of Equation 1.2, the calculation was",
    ]
    assert "Chapman" in second[6] and second[-1] == "We used Equation 2.1."
    assert "Carlson" not in " ".join(second) and "Missed catch" not in second


def test_a_chapter_claims_only_the_steps_that_it_took(render):
    _, second = chapters(render, coho=trap("coho"), pink=trap("pink", steps=["Abundance"]))
    assert second[2] == "Methods followed Section 1.1 (Abundance)."


def test_new_words_cite_an_equation_that_was_printed_before(render):
    other = [markdown("## Methods\n\nAdults were estimated as follows:"), *trap("adults")[-3:]]
    _, second = chapters(render, coho=trap("coho"), adults=other)
    assert second[2] == "Adults were estimated as follows (Equation 1.2)."


def test_results_and_the_authors_words_may_repeat(render):
    cells = [markdown("## Methods\n\nWe counted.\n\n## Results\n\nNone died.")]
    files = dict.fromkeys(["text/a.md", "text/b.md"], "## Methods\n\nWe waded.")
    render(chapters={"a": cells, "b": cells}, files=files)
    assert reading.parts(render.out)[1][1:] == [
        *["2.1 Methods", "We waded.", "Methods followed Section 1.1."],
        *["2.2 Results", "None died."],
    ]


def test_only_the_assumptions_that_differ_are_printed(render):
    def cells(*sentences):
        return [markdown("## Methods\n\n### Assumptions"), say(" ".join(sentences))]

    kept, closed = "No marks were lost or missed by crews.", "The creek was closed to other fish."
    _, second = chapters(render, a=cells(kept, closed), b=cells(kept, "Fry stood in."))
    assert second[2:] == [
        *["Methods followed Section 1.1, except as described here."],
        *["Assumptions", "Fry stood in."],
    ]


def test_a_long_note_is_printed_once_but_a_fact_about_the_table_stays(render):
    def table(name, year):
        words = f"Scores are for {year}. MAPE is the mean absolute percentage error of hindcasts."
        return sample.table(name, ["A", "B"], [["1", year], ["2", "x"]], note=sample.text(words))

    render(chapters={"a": [table("a.t", "2001")], "b": [table("b.t", "2002")]})
    note = reading.soup(render.out).select(".note")[1]
    assert note.text == "Scores are for 2002. See note, Table 1.1."


def test_a_third_chapter_points_only_to_the_one_that_it_matches(render):
    other = {name: trap(name, "U = u + 1", "Chapman") for name in ("pink", "chum")}
    assert chapters(render, coho=trap("coho"), **other)[2][2] == "Methods followed Section 2.1."


def test_a_third_chapter_points_to_the_methods_and_not_to_a_pointer(render):
    *_, third = chapters(render, coho=trap("coho"), pink=trap("pink"), chum=trap("chum"))
    assert third[2] == "Methods followed Section 1.1."


def test_an_equation_that_extends_an_earlier_one_prints_only_its_new_lines(render):
    def cells(id_, *lines):
        tex = r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"
        equation = sample.equation(f"{id_}.run", tex, "; ".join(lines).replace("&", ""))
        return [
            markdown("# Title\n\n## Methods"),
            code("expand()", equation, say("where $U$ is the run.")),
            markdown("## Results"),
            say("The run was small."),
        ]

    shared = ["U &= u/e", "e &= m/M"]
    _, second = chapters(render, a=cells("a", *shared), b=cells("b", *shared, "V &= q"))
    assert second[2] == "The calculation followed Equation 1.1, with"
    assert second[4:] == ["2.2 Results", "The run was small."]
    assert "q" in second[3] and "m" not in second[3]
