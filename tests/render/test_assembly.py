from tests.render import reading, sample
from tests.render.sample import markdown


def headings(out):
    return [(each.name, each.text) for each in reading.soup(out).main.select("h2, h3, h4")]


def test_a_left_out_section_goes_with_its_subsections_and_takes_no_number(render):
    cells = [
        markdown("# Title\n\nLead.\n\n## Methods\n\nKept.\n\n## Ages\n\nAbout ages."),
        sample.table("smolts.ages", ["Age"], []),
        {"type": "left_out", "reason": "there is no *ages* table"},
        markdown("### Scales\n\n```\n## not a heading\n```\nMore about ages."),
        markdown("## Timing"),
        sample.table("smolts.timing", ["Day"], []),
    ]
    render(chapters={"smolts": cells})
    assert headings(render.out) == [("h2", "1 Smolts"), ("h3", "1.1 Methods"), ("h3", "1.2 Timing")]
    text = reading.html_text(render.out)
    assert "Lead." in text and "Kept." in text and "ages" not in text and "Table 1.2" not in text
    assert "ages" not in reading.html_text(render.out, "review.html")


def test_headings_skip_no_level_and_appendices_are_lettered(render):
    files = {
        "text/smolts.md": "# Outlook\n\n#### Deep",
        "text/gear.md": "# Gear {#sec:kit}\n\n### Nets\n\nSee @sec:kit and @tbl:smolts.all.",
    }
    cells = [sample.table("smolts.all", ["A"], [], appendix=True)]
    render(
        ["html", "pdf"],
        chapters={"smolts": cells},
        files=files,
        settings={"sections": {"appendices": "gear"}},
    )
    assert headings(render.out) == [
        *[("h2", "1 Smolts"), ("h3", "1.1 Outlook"), ("h4", "Deep")],
        *[("h2", "Appendix A. Gear"), ("h3", "A.1 Nets")],
        *[("h2", "Appendix B. Supporting tables and figures"), ("h3", "Smolts")],
    ]
    assert "See Appendix A and Table B.1." in reading.html_text(render.out)


def test_every_link_of_both_pages_has_a_target_and_nothing_is_fetched(written):
    from urllib.parse import unquote

    for name in ("report.html", "review.html"):
        page = reading.soup(written, name)
        ids = [each["id"] for each in page.select("[id]")]
        links = {unquote(each["href"][1:]) for each in page.select("a[href^='#']:not(.close)")}
        assert len(ids) == len(set(ids)) and links <= set(ids)
        assert all(each["src"].startswith("data:") for each in page.select("[src]"))
        assert page.select_one(".equation math mfrac")
