"""The summary, the daggers and the limitations."""

from tests.render import reading, sample
from tests.render.sample import markdown, quote, result, say


def summary(out):
    rows = reading.soup(out).find(id="tbl:summary.headline").select("tr")
    return [[cell.text for cell in row.select("th, td")] for row in rows]


def test_a_finding_opens_its_chapter(render):
    cells = [markdown("# T\n\nAbout.\n\n## Results"), say("Few left.") | {"lead": True}, say("So.")]
    render(chapters={"smolts": cells})
    assert reading.parts(render.out) == [["1 Smolts", "Few left.", "About.", "1.1 Results", "So."]]


def test_the_summary_has_a_row_for_each_stock_with_its_measures_and_comparisons(render):
    def of(quantity, value, group="summer", **rest):
        return result(f"smolts.a.chum.{group}.{quantity}", value, **rest)

    results = [
        of("abundance", 1000, headline=True, label="Summer chum"),
        of("abundance", 50, "fall", headline=True, label="Fall chum", flags=["Few."]),
        of("egg_to_migrant_survival", 7, headline=True, unit="proportion"),
        of("mean_fork_length", 39, "fall", unit="mm"),
        *[of("abundance_last_year", 800), of("abundance_mean", 900), of("abundance_goal", 2000)],
    ]
    render(results=results)
    assert summary(render.out) == [
        [
            "Result",
            "Estimate",
            "95% interval",
            "CV",
            "Survival",
            "Length (mm)",
            "Last year",
            "Mean",
            "Goal",
        ],
        ["Summer chum", "1,000", "800–1,200", "10.0%", "7", "–", "800", "900", "2,000"],
        ["Fall chum", "50†", "40–60", "10.0%", "–", "39", "–", "–", "–"],
    ]
    assert "Survival is egg-to-migrant survival." in reading.html_text(render.out)


def test_a_failed_method_has_no_row_where_another_gave_the_estimate(render):
    results = [
        result("tags.a.coho.total.escapement", None, reason="no tags", headline=True),
        result("live.a.coho.total.escapement", 85, headline=True),
    ]
    render(chapters={"tags": [], "live": []}, results=results)
    assert [row[1] for row in summary(render.out)[1:]] == ["85"]
    assert reading.parts(render.out)[1][-1].endswith("could not be estimated, because no tags.")


def test_only_a_caution_gets_a_dagger_and_only_once(render):
    weak = result("smolts.a.coho.total.abundance", 100, ["Few marks."], headline=True)
    typed = result("smolts.a.coho.total.catch", 200, ["Typed in."], cautions=[])
    weeks = [result(f"smolts.a.coho.w{n}.abundance", n, ["Few marks."]) for n in range(50)]
    cells = [
        say("⟦0⟧, ⟦1⟧ and ⟦0⟧.", quote(weak), quote(typed) | {"flagged": True}),
        sample.table("smolts.t", ["Week", "N"], [[r["group"], quote(r)] for r in [*weeks, weak]]),
    ]
    render(chapters={"smolts": cells}, results=[*weeks, typed, weak])
    chapter = reading.parts(render.out)[1]
    assert chapter[1].startswith("100†, 200 and 100.") and "†" not in chapter[2]
    assert chapter[3:] == ["1.1 Limitations", "† Few marks."]


def test_limitations_start_with_principal_results_and_join_near_duplicates(render):
    def at(site, *cautions):
        return result(f"smolts.{site}.coho.total.abundance", 9, cautions, headline=True)

    results = [
        result("smolts.mill.coho.total.mean_length", 9, ["Few were measured."], unit="mm"),
        result("smolts.mill.coho.week.difference", 9, ["Not for the report."]),
        at("mill", "An estimated 35% was not observed."),
        at("bear", "An estimated 27% was not observed."),
        at("elk", "The trap at Elk was lost."),
    ]
    render(results=results, files={"text/smolts.md": "A view."})
    assert reading.parts(render.out)[1][1:] == [
        *["1.1 Discussion", "A view.", "1.2 Limitations"],
        "† An estimated 35% was not observed (Mill; similarly for Bear, 27%). The trap at Elk was "
        "lost. Few were measured (coho mean_length, total at Mill).",
    ]


def test_a_caution_that_two_results_share_is_printed_once(render):
    caution = ["The trap was lost for a week."]
    results = [
        result("smolts.mill.coho.total.abundance", 9, caution, headline=True),
        result("smolts.mill.coho.fry.abundance", 4, caution, headline=True),
        result("smolts.bear.coho.total.abundance", 7, caution, headline=True),
    ]
    render(results=results)
    assert reading.parts(render.out)[1][-1] == "† The trap was lost for a week."


def test_reconciliations_and_entered_values_each_make_one_table_of_the_appendix(render):
    def account(id_, *counts):
        lines = zip(["In the records", "Excluded: dead", "Used"], counts, strict=True)
        rows = [[name, sample.number(count)] for name, count in lines]
        caption = "Reconciliation of the catch."
        return sample.table(
            f"{id_}.account-catch", ["Item", "Number"], rows, caption, appendix=True
        )

    old = result("a.x.coho.2001.abundance", label="Smolts, 2001")
    old["explanation"]["steps"][0]["formula"] = "Carried from Smith (2002)."
    old["explanation"]["name"] = old["label"]
    render(chapters={"a": [account("a", 10, 3, 7)], "b": [account("b", 5, 0, 5)]}, results=[old])
    rows = reading.soup(render.out).select("tbody tr")
    assert [[cell.text for cell in row.select("th, td")] for row in rows] == [
        ["Catch", "1", "10", "7", "Dead (3)"],
        ["Catch", "2", "5", "5", "–"],
        ["Smolts, 2001", "1", "Smith (2002)"],
    ]


def test_the_author_can_ask_for_a_rounded_result(render):
    text = "{{ smolts.a.coho.total.n }} or {{ smolts.a.coho.total.n | rounded }}"
    render(results=[result("smolts.a.coho.total.n", 12_346)], files={"text/smolts.md": text})
    assert "12,346 or 12,300" in reading.html_text(render.out)


def test_the_summary_opens_with_the_estimate_against_other_years_and_the_goal(render):
    def of(ending, value, **rest):
        return result(f"smolts.a.chum.total.abundance{ending}", value, **rest)

    results = [of("", 1000, headline=True, label="Juvenile chum"), of("_last_year", 800)]
    render(results=[*results, of("_mean", 900), of("_goal", 2000)])
    assert (
        "The estimate of juvenile chum was 1,000 (95% CI 800–1,200; CV 10.0%), against 800 the "
        "year before, a mean of 900 in earlier years and a goal of 2,000."
    ) in reading.html_text(render.out)


def test_the_reconciliation_of_many_sites_is_their_sum(render):
    rows = [[f"Creek {n}", *map(sample.number, (10 + n, 1, 9 + n))] for n in range(9)]
    headings = ["Site", "In the records", "Excluded: repeat visits", "Used"]
    caption = "Reconciliation of the redds."
    table = sample.table("redds.account-redds", headings, rows, caption, appendix=True)
    render(chapters={"redds": [table]})
    row = reading.soup(render.out).find(id="tbl:data_notes.reconciliation").select("tr")[1]
    assert [cell.text for cell in row.select("th, td")] == [
        *["Redds", "1", "126", "117", "Repeat visits (9)"]
    ]
