"""The mark-recapture chapter from each kind of record, on thin data and on bad input."""

import pytest

from reportkit.problems import InputError
from tests.simulate import demo_river_sockeye as truth

ENTRY = "mark_recapture, species: pink"
TOTALS = "site,species,sex,marks,examined,recaptures\n"
MARKED = "site,species,date,sex,tag,second_tag\n"
EXAMINED = "site,species,date,sex,tag,second_tag,recaptured,count\n"
MATRIX = "site,species,release,Sep,Oct,not recovered\n"
MATRIX += "A,pink,Sep,60,,140\nA,pink,Oct,,10,190\nA,pink,unmarked,140,190,\n"
TOTAL = "a.pink.total.escapement"


def chapman(marks, examined, recaptures):
    return (marks + 1) * (examined + 1) / (recaptures + 1) - 1


def test_demo_river_limits_hold_the_simulated_truth(example):
    found = example("demo-river").results["mark_recapture.demo_lake.sockeye.total.escapement"]
    assert found["low"] <= sum(truth.RUN.values()) <= found["high"]


def test_totals_by_class_add_up_and_a_class_never_examined_is_a_minimum(run):
    found = run(
        ENTRY, mark_totals=TOTALS + "A,pink,M,199,299,29\nA,pink,F,99,399,3\nA,pink,J,12,0,0\n"
    )
    assert found.value(TOTAL) == pytest.approx(1999 + 9999 + 12)
    assert "only the jack fish that were handled" in found.cautions(TOTAL)
    assert "among female fish, 83% of the estimate" in found.cautions(TOTAL)
    assert "Of 310 fish marked, 32 were recovered among 698 examined" in found.text
    assert found.result(TOTAL)["low"] > 310 + 698 - 32


def test_one_class_is_named_and_juveniles_are_not_escapement(run):
    entry = ENTRY + ", life_stage: fry, tag_retention: 0.9, limits: normal"
    found = run(entry, mark_totals=TOTALS + "A,pink,large,199,299,29\n")
    result = found.result("a.pink.total.abundance")
    assert result["value"] == pytest.approx(0.9 * 1999)
    assert result["high"] == pytest.approx(result["value"] + 1.96 * result["se"])
    assert "abundance of large pink fry" in found.text
    assert "assumed tag retention of 90.0%" in found.text


def test_fish_of_unknown_class_are_shared_out(run):
    rows = "A,pink,m,100,110,10\nA,pink,f,300,330,30\nA,pink,,0,800,0\n"
    found = run(ENTRY, mark_totals=TOTALS + rows)
    male = found.result("a.pink.male.escapement")
    assert male["value"] == pytest.approx(chapman(100, 310, 10))
    assert male["se"] > found.result("a.pink.male.chapman_estimate")["se"]
    assert "class was not determined" in found.cautions("a.pink.male.escapement")
    assert "(800 of those handled)" in found.text


def fish(extra=""):
    marked = "".join(f"A,pink,2024-09-02,,{n:03},B{n}\n" for n in range(1, 101))
    tags = [f"{n},b{n}" for n in range(1, 13)] + [
        "13.0,",
        "14,",
        "15,",
        "16,",
        ",B17",
        "B18,",
        ",B19",
    ]
    examined = "".join(f"A,pink,2024-09-20,,{pair},,\n" for pair in tags)
    examined += "A,pink,2024-09-20,,,,,180\n" + extra
    return {"marked_fish": MARKED + marked, "examined_fish": EXAMINED + examined}


def test_double_tags_correct_for_fish_that_lost_both_and_a_repeat_counts_once(run):
    found = run(ENTRY, **fish("A,pink,2024-09-21,,1,B1,,\n"))
    assert found.value(TOTAL) == pytest.approx(chapman(100, 199, 19) * (1 - 3 / 15 * 4 / 16))
    assert "Of 19 double-tagged fish recovered, 7 had lost one tag" in found.text
    assert "1 repeat recoveries" in found.warnings


def test_a_secondary_mark_needs_no_correction_and_must_be_declared(run):
    tables = fish("A,pink,2024-09-20,,,,yes,2\n")
    with pytest.raises(InputError, match="secondary_mark: true"):
        run(ENTRY, **tables)
    found = run(ENTRY + ", secondary_mark: true", **tables)
    assert found.value(TOTAL) == pytest.approx(chapman(100, 201, 21))


def test_a_matrix_that_fails_both_tests_is_stratified(run):
    found = run(ENTRY, mark_matrix=MATRIX)
    assert found.value(TOTAL) == pytest.approx(200 * 200 / 60 + 200 * 200 / 10)
    assert found.result(TOTAL)["method"] == "Darroch"
    assert "The tests rejected pooling, so the stratified estimate was adopted" in found.text
    kept = run(ENTRY + ", method: chapman", mark_matrix=MATRIX)
    assert kept.value(TOTAL) == pytest.approx(chapman(400, 400, 70))
    assert "pooled estimate may be biased" in kept.cautions(TOTAL)


def test_a_printed_matrix_may_give_its_marks_and_totals(run):
    rows = (
        "site,species,Week,Marked,Sep,Oct,Total\nA,pink,Sep,200,60,0,60\nA,pink,Oct,200,0,10,10\n"
    )
    rows += "A,pink,Untagged,,140,190,330\nA,pink,Total,400,200,200,400\n"
    assert run(ENTRY, mark_matrix=rows).value(TOTAL) == pytest.approx(200 * 200 / 60 + 4000)


def test_a_matrix_of_numbers_alone_may_have_a_title(run):
    top = "tables: {mark_matrix: {constants: {site: A, species: pink}}}"
    found = run(ENTRY, top=top, mark_matrix="Mill Creek,2024,\n\n60,0,140\n0,10,190\n140,190,0\n")
    assert found.value(TOTAL) == pytest.approx(200 * 200 / 60 + 4000)


def test_each_season_is_calculated_from_its_own_rows(run):
    rows = (
        "site,species,year,marks,examined,recaptures\nA,pink,2023,99,99,9\nA,pink,2024,199,99,9\n"
    )
    found = run(ENTRY, top="first_season: 2023", mark_totals=rows)
    assert [(row["year"], row["value"]) for row in found.series] == [(2023, 999), (2024, 1999)]


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        ("", {"mark_totals": TOTALS + "A,pink,,5,50,6\n"}, "row 2, column recaptures"),
        ("", {"mark_totals": TOTALS + "A,pink,,5,50,\n"}, "row 2, column recaptures.*not zero"),
        ("", {"mark_totals": TOTALS + "A,pink,m,9,50,6\nA,pink,all,9,50,6\n"}, "count twice"),
        ("", {"mark_totals": TOTALS + "A,pink,,9,50,6\n", "mark_matrix": MATRIX}, "only one"),
        ("", {"mark_totals": TOTALS + "A,pink,f,9,0,0\nA,pink,hen,0,50,0\n"}, "classes alike"),
        ("", {"mark_matrix": MATRIX + "A,pink,Examined,200,200,0\n"}, "not a release stratum"),
        ("", {"mark_matrix": MATRIX.replace("10,190", "10,")}, "row 3.*not zero"),
        (", method: darroch", {"mark_totals": TOTALS + "A,pink,,9,50,6\n"}, "needs strata"),
        (", pool_releases: [[Sep, Nov]]", {"mark_matrix": MATRIX}, "no stratum 'Nov'"),
        ("", {"mark_matrix": MATRIX.replace("unmarked,140,190,", "Nov,1,1,9")}, "no 'unmarked'"),
        ("", fish("A,pink,2024-09-20,,999,,,\n"), "examined_fish.csv, row 22, column tag: No fish"),
        ("", fish("A,pink,2024-09-01,,50,,,\n"), "row 22, column date.*before it was tagged"),
        ("", fish("A,pink,2024-09-20,,50,B51,,\n"), "row 22.*different fish"),
        ("", fish("A,pink,,,,,,4\n"), "row 22, column date.*no stratum"),
        (
            "",
            fish() | {"marked_fish": MARKED + "A,pink,2024-09-02,,7,\n" * 2},
            "Tag 7 is on another",
        ),
    ],
)
def test_bad_input_is_refused_with_its_place(run, settings, tables, message):
    with pytest.raises(InputError, match=message):
        run(ENTRY + settings, **tables)


POOLED = "pool_releases: [[1, 2], [5, 6]], pool_recoveries: [[5, 6]]"


@pytest.mark.parametrize(
    ("file", "pooling", "pooled", "stratified", "within"),
    [
        ("Conne1991", POOLED, (68228, 3090), (67882, 3593), 1),
        ("HarrisonF2011", POOLED, (70135, 4503), (73440, 10424), 1),
        # The likelihood is flat for Conne's last four marks, and on a boundary for the Harrison.
        ("Conne1991", "pool_releases: []", (68228, 3090), (66971, 3496), 12),
        ("HarrisonF2011", "pool_releases: []", (70135, 4503), (78159, 14676), 7),
    ],
)
def test_published_spas_figures(run, field_data, file, pooling, pooled, stratified, within):
    found = run(
        f"{ENTRY}, method: darroch, {pooling}",
        top="tables: {mark_matrix: {constants: {site: A, species: pink}}}",
        mark_matrix=(field_data / "mr-stratified-spas" / f"{file}.csv").read_text(encoding="utf-8"),
    )
    first, second = found.result("a.pink.total.chapman_estimate"), found.result(TOTAL)
    assert (first["value"], first["se"]) == pytest.approx(pooled, abs=0.5)
    assert (second["value"], second["se"]) == pytest.approx(stratified, abs=within)


@pytest.mark.parametrize(("late", "doubtful"), [(27, True), (38, False)])
def test_two_narrow_passes_of_the_pooling_tests_are_a_caution(run, late, doubtful):
    # 40 and 27 of 200 give a chi-square of 3.03 (P = 0.08) in both tests.
    rows = f"A,pink,Sep,40,,160\nA,pink,Oct,,{late},{200 - late}\n"
    rows += f"A,pink,unmarked,160,{200 - late},\n"
    found = run(ENTRY, mark_matrix=MATRIX.partition("\n")[0] + "\n" + rows)
    assert found.value(TOTAL) == pytest.approx(chapman(400, 400, 40 + late))
    assert ("may have varied" in found.cautions(TOTAL)) == doubtful
