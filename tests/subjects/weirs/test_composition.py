"""Origin, sex, age and tags at a weir, from the fish that were examined."""

import pytest

from reportkit.problems import InputError
from tests.subjects.weirs.tables import ADULTS, GROUPS, RESAMPLE, table_of, value, warnings_of

MARKED = ADULTS + "A,coho,female,intact,,passed,200\n"
SECOND = RESAMPLE + "A,coho,female,intact,yes,30\nA,coho,female,intact,no,120\n"
CHAPMAN = 201 * 151 / 31 - 1


def test_fins_not_seen_are_divided_as_those_that_were(run):
    finished = run("coho_escapement", weir_adults="adipose,count\nintact,50\nclipped,50\n,300\n")
    assert value(finished, "coho.total.natural_return") == 200
    for name in ("natural_share", "hatchery_share_of_spawners"):
        share = finished.results[f"x.coho.total.{name}"]
        # A sample of 100 from 400, without replacement.
        assert (share["value"], share["se"]) == pytest.approx((0.5, 0.05 * 0.75**0.5), rel=0.02)
    assert "examined on 100 of 400 fish" in finished.text


def test_no_fin_recorded_gives_no_origin_and_only_clips_recorded_gives_it(run):
    unseen = run("coho_escapement", weir_adults="sex,count\nf,400\n")
    assert value(unseen, "coho.total.natural_share") is None
    assert "share of spawners was" not in unseen.text
    exceptions = run("coho_escapement", weir_adults="adipose,count\nclipped,100\n,300\n")
    assert value(exceptions, "coho.total.natural_share") == 0.75
    assert "fish with no record of a fin clip were unclipped" in exceptions.text


def test_the_hatchery_share_of_spawners_leaves_out_removals_and_counts_scales(run):
    rows = "A,coho,f,intact,cwt,passed,100\nA,coho,f,clipped,,passed,25\n"
    scales = "A,coho,f,wild,18\nA,coho,f,hatchery,2\nA,coho,f,unreadable,5\n"
    finished = run(
        "coho_escapement",
        weir_adults=ADULTS + rows + "A,coho,f,clipped,,removed,75\n",
        scale_origin="site,species,sex,origin,count\n" + scales,
    )
    assert value(finished, "a.coho.total.hatchery_share_of_spawners") == pytest.approx(35 / 125)
    assert value(finished, "a.coho.total.natural_share") == pytest.approx(90 / 200)
    line = table_of(finished, "origin")[-1]
    assert [line[name] for name in ("Unreadable", "Natural", "Hatchery")] == ["5", "18", "2"]
    tags = [(row["Tag"], row["Total"]) for row in table_of(finished, "dispositions-a")]
    assert tags == [("Tagged", "100"), ("Untagged", "25"), ("Untagged", "75"), ("", "200")]
    assert "Of 200 coho at the A weir, 125 were released upstream" in finished.text


def test_unsexed_adults_and_unexamined_fish_are_divided_in_turn(run):
    finished = run("coho_escapement", weir_adults="sex,count\nm,10\nf,30\nu,40\nj,20\n,100\n")
    classes = [value(finished, f"coho.{name}.escapement") for name in ("jacks", "males", "females")]
    assert classes == pytest.approx([40, 40, 120])
    assert "was 200: 160 adults and 40 jacks" in finished.text


def test_ages_from_a_sample_with_jacks_kept_apart(run):
    finished = run(
        "coho_escapement, species: chinook",
        weir_adults="sex,disposition,count\nf,passed,800\nf,removed,100\nj,passed,100\n",
        adult_samples="sex,age,count\nf,1.2,10\nf,1.3,30\nj,1.1,50\n",
    )
    returns = [value(finished, f"chinook.age_{age}.return") for age in (3, 4, 5)]
    assert returns == pytest.approx([100, 225, 675])
    assert value(finished, "chinook.age_5.escapement") == pytest.approx(600)
    assert "We aged 90 fish" in finished.text
    assert "total age was 5 (67.5% of fish)" in finished.text


def test_fish_that_fell_back_are_subtracted(run):
    rows = "adipose,direction,count\nintact,up,90\nclipped,up,30\nclipped,down,20\n"
    finished = run("coho_escapement", weir_adults=rows)
    assert value(finished, "coho.total.escapement") == 100
    assert value(finished, "coho.total.hatchery_share_of_spawners") == pytest.approx(0.1)
    assert "net of 20 fish that moved downstream" in finished.text


def test_fish_that_fell_back_unexamined_come_from_every_class(run):
    rows = "adipose,direction,count\nintact,up,90\nclipped,up,30\n,down,20\n"
    finished = run("coho_escapement", weir_adults=rows)
    assert value(finished, "coho.unclipped.escapement") == pytest.approx(75)


def test_chinook_are_not_told_as_coho(run):
    finished = run(
        "coho_escapement, species: chinook, gear: fish wheel",
        weir_adults=MARKED.replace("coho", "chinook"),
        adult_resample=SECOND.replace("coho", "chinook"),
    )
    assert value(finished, "a.chinook.total.escapement") == pytest.approx(CHAPMAN)
    assert (
        "We marked 200 Chinook at the A fish wheel; of 150 examined upstream, 30" in finished.text
    )
    assert not any(word in finished.text for word in ("jack", "weir", "coho", "divide"))
    assert any(block["type"] == "summary" for block in finished.blocks)


def test_mark_recapture_needs_neither_sex_nor_fin(run):
    finished = run(
        "coho_escapement",
        weir_adults="adipose,count\nintact,150\nclipped,50\n",
        adult_resample="recaptured,count\nyes,30\nno,120\n",
    )
    assert value(finished, "coho.total.escapement") == pytest.approx(CHAPMAN)
    assert value(finished, "coho.total.hatchery_share_of_spawners") == pytest.approx(0.25)


def test_no_limit_is_below_the_fish_handled(run):
    finished = run(
        "coho_escapement",
        weir_adults=MARKED + "A,coho,jack,intact,,passed,90\n",
        adult_resample=SECOND + "A,coho,jack,intact,no,25\n",
    )
    jacks, total = (finished.results[f"x.a.coho.{g}.escapement"] for g in ("jacks", "total"))
    assert (jacks["low"], total["low"]) == (115, 435)
    assert "no recaptures of unclipped jacks" in total["cautions"][0]


def test_removals_at_a_partial_weir_are_in_the_return_and_the_tag_expansion(run):
    fates = [
        (tag, fate, n) for tag in ("cwt", "none") for fate, n in (("passed", 50), ("removed", 100))
    ]
    finished = run(
        "coho_escapement",
        weir_adults=ADULTS + "".join("A,coho,m,intact,{},{},{}\n".format(*f) for f in fates),
        adult_resample=RESAMPLE + "A,coho,m,intact,yes,50\nA,coho,m,intact,no,50\n",
        tag_groups=GROUPS + "A,coho,2021,2023,1,10000\n",
    )
    returned = 101 * 101 / 51 - 1 + 200
    assert value(finished, "a.coho.total.handled") == 300
    assert value(finished, "a.coho.total.return") == pytest.approx(returned)
    assert value(finished, "a.coho.adults.tagged_return") == pytest.approx(returned / 2)
    assert value(finished, "a.coho.adults.survival_to_return") == pytest.approx(returned / 2e4)


def test_the_catch_of_a_partial_weir_is_neither_return_nor_escapement(run):
    finished = run("weir_runs, species: coho", weir_adults=MARKED, adult_resample=SECOND)
    assert value(finished, "a.coho.total.handled") == 200
    assert (
        value(finished, "a.coho.total.return") is value(finished, "a.coho.total.escapement") is None
    )
    assert "caught only part of the run" in finished.text
    assert "uncounted" not in finished.text


def test_a_run_that_crosses_new_year_has_one_return_year(run):
    rows = "A,2023-10-20,m,cwt,200\nA,2023-11-20,f,cwt,199\nA,2024-01-03,f,cwt,1\n"
    finished = run(
        "coho_escapement",
        weir_adults="site,date,sex,tag,count\n" + rows,
        tag_groups=GROUPS + "A,coho,2020,2022,1,20000\nA,coho,2021,2023,2,5000\n",
    )
    assert value(finished, "a.coho.adults.brood_year") == 2020
    assert value(finished, "a.coho.adults.survival_to_return") == pytest.approx(0.02)
    assert "in 2023–2024 was 400" in finished.text


def test_tag_groups_of_other_species_are_not_matched_by_the_coho_rule(run):
    finished = run(
        "coho_escapement, species: chinook",
        weir_adults="site,sex,tag,count\nA,m,cwt,20\n",
        tag_groups=GROUPS + "A,chinook,2021,2023,1,10000\n",
    )
    assert "tag_groups is not used" in warnings_of(finished)
    assert "x.a.chinook.adults.survival_to_return" not in finished.results


def test_a_column_of_tag_numbers_can_be_ignored_as_advised(run):
    rows = "Tag,sex,count\n1001,f,1\n1002,m,1\n"
    with pytest.raises(InputError, match=r"kind of tag detected, not its number.*ignore"):
        run("coho_escapement", weir_adults=rows)
    ignored = "tables: {weir_adults: {ignore: Tag}}\n"
    assert value(run("coho_escapement", settings=ignored), "coho.total.escapement") == 2


def test_a_blank_disposition_among_others_is_refused(run):
    with pytest.raises(InputError, match="row 3, column disposition"):
        run("coho_escapement", weir_adults="disposition,count\npassed,3\n,4\n")
