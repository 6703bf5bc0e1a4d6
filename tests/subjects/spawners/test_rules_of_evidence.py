"""Surveys that missed water, days or fish: the right value, or a caution that says so."""

import io
import re

import numpy as np
import pandas as pd
import pytest

from reportkit.problems import InputError

LIVE = {"notebook": "live_counts", "residence_time": 11}
REDDS = {"notebook": "redds", "females_per_redd": 1}
TOTAL = "a.coho.total.escapement"
# 1,000 fish that live 11 days, counted weekly, of whose deaths 30% are seen.
ALIVE = [1, 10, 51, 161, 324, 417, 345, 183, 62, 13, 2, 0]
SEEN_DEAD = [0, 0, 1, 6, 22, 53, 80, 74, 44, 16, 4, 1]
REACHES = "site,reach,length_km\nA,1,2\nA,2,3\nA,3,5\n"


def surveys(start="2024-10-15", every=7, reach="", species="coho", site="A", **columns):
    dates = pd.date_range(start, periods=len(next(iter(columns.values()))), freq=f"{every}D")
    return pd.DataFrame(
        {"site": site, "species": species, "reach": reach, "date": dates, **columns}
    )


def cautions(run, name=TOTAL):
    return " ".join(run.by_name[name]["cautions"])


def test_carcasses_seen_are_not_deaths_unless_the_user_says_so(survey_report):
    counts = surveys(count=ALIVE, dead=SEEN_DEAD)
    chapters = [
        {"notebook": "live_counts", "id": "unknown"},
        LIVE | {"id": "stated"},
        {"notebook": "live_counts", "id": "census", "dead_are": "all deaths"},
    ]
    run = survey_report(chapters, live_counts=counts)
    assert run.results[f"unknown.{TOTAL}"]["value"] is None
    assert run.results["unknown.a.coho.total.peak_count"]["value"] == 417
    assert "Crews also recorded 301 dead" in run.text
    for group in ("total", "arrival_and_death"):
        found = run.results[f"stated.a.coho.{group}.escapement"]
        assert found["value"] == pytest.approx(1000, rel=0.01)
    assert run.results[f"stated.{TOTAL}"]["cautions"] == []
    assert "Fewer fish were recorded dead" in " ".join(run.results[f"census.{TOTAL}"]["cautions"])


def test_a_long_gap_and_methods_far_apart_are_cautions_on_the_headline(survey_report):
    counts = surveys(count=[1, 10, 62, *[None] * 6, 20, 2, 0]).dropna()
    run = survey_report(LIVE, live_counts=counts)
    area = 7 * (5.5 + 36 + 11 + 1) + 49 * 41
    assert run.by_name[TOTAL]["value"] == pytest.approx(area / 11 + 0.5)
    assert run.by_name[TOTAL]["headline"]
    assert "49 days between the surveys of October 29 and December 17" in cautions(run)
    assert "The methods disagreed" in cautions(run)
    unobserved = run.by_name[f"{TOTAL}_unobserved_share"]["value"]
    assert unobserved == pytest.approx((38 * 41 + 5.5) / (area + 5.5))


def test_an_open_end_in_a_small_reach_is_not_hidden_by_a_large_one(survey_report):
    counts = pd.concat(
        [surveys(reach="1", count=ALIVE), surveys(reach="2", count=[0, 0, 5, 12, 30, 24])]
    )
    assert "last count was 80% of the peak in reach 2" in cautions(
        survey_report(LIVE, live_counts=counts)
    )


def test_a_season_that_crosses_new_year_names_both_years(survey_report):
    counts = surveys("2024-11-20", 11, count=[0, 30, 80, 40, 5, 0])
    run = survey_report(LIVE | {"residence_time_se": 4}, live_counts=counts)
    assert "on 6 days from November 20, 2024 to January 14, 2025" in run.text
    assert "peak count was 80 on December 12" in run.text
    total = run.by_name[TOTAL]
    assert (total["value"], total["cautions"]) == (155, [])
    assert total["low"] == 80, "no fewer than were counted on one day"


def test_a_reach_that_nobody_walked_is_not_zero(survey_report):
    run = survey_report(REDDS, redds=surveys(reach="1", count=[20, 30, 0]), reaches=REACHES)
    values = {name: result["value"] for name, result in run.by_name.items()}
    assert (values["a.coho.reach_2.redds"], values["a.coho.total.redd_density"]) == (None, 25)
    assert values[TOTAL] == 100
    assert "covered 2 of 10 km" in cautions(run)
    assert "no count in 2 of the 3 reaches" in run.text


def test_one_sheet_serves_both_chapters_and_index_reaches_expand_by_length(survey_report):
    sheet = pd.concat(
        [
            surveys(reach="1", live=[0, 22, 44, 0], dead=[0, 0, 3, 9], redds=[0, 10, 20, 0]),
            surveys(reach="2", live=[0, 11, None, 0], dead=[0, 1, 0, 0], redds=[5, 10, 0, 0]),
        ]
    )
    by_length = {"expansion": "length"}
    chapters = [REDDS | by_length | {"females_per_redd_se": 0}, LIVE | by_length]
    run = survey_report(chapters, spawner_surveys=sheet, reaches=REACHES)
    # 45 redds in 5 of 10 km. Cochran's ratio estimator, with a residual variance per km.
    residual = ((30 - 18) ** 2 / 2 + (15 - 27) ** 2 / 3) / (2 - 1)
    redds = run.results[f"redds.{TOTAL}"]
    assert redds["value"] == 180
    assert redds["se"] == pytest.approx(2 * np.sqrt(residual * 5 * 10 / 5))
    assert redds["low"] == pytest.approx(90), "no fewer than in the reaches walked"
    assert run.results[f"redds.{TOTAL}_unobserved_share"]["value"] == 0.5
    # The blank is a survey that did not count live fish, so the line runs across it.
    assert run.results[f"live_counts.{TOTAL}"]["value"] == pytest.approx(2 * (462 + 115.5) / 11)
    assert "Redd density was highest in reach 1, at 15.0 per km" in run.text
    assert "crews recorded 77 live coho and 13 carcasses" in run.text


def test_stated_factors_are_weighted_by_what_each_reach_held(survey_report):
    redds = pd.concat([surveys(reach="1", count=[30, 0]), surveys(reach="2", count=[10, 0])])
    reaches = "site,reach,length_km,expansion,expansion_se\nA,1,1,2,0.5\nA,2,1,,\n"
    chapter = {"notebook": "redds", "expansion": 3, "expansion_se": 1}
    found = survey_report(chapter, redds=redds, reaches=reaches).by_name
    total = found["a.coho.total.estimated_redds"]
    assert (total["value"], total["se"]) == pytest.approx((30 * 2 + 10 * 3, np.hypot(15, 10)))
    assert total["headline"] and found["a.coho.total.redds"]["value"] == 40


def test_redds_of_unknown_species_are_shared_out(survey_report):
    counts = {"coho": [30, 0], "steelhead": [10, 0], "unknown": [8, 0]}
    redds = pd.concat(surveys(species=species, count=n) for species, n in counts.items())
    run = survey_report(REDDS | {"species": "coho"}, redds=redds)
    assert run.by_name[TOTAL]["value"] == 2 * (30 + 6)
    assert "omits the unknown error in females per redd" in cautions(run)


def test_undated_years_are_not_summed(survey_report):
    redds = "site,species,Year,reach,count\nA,coho,2022,1,30\nA,coho,2023,1,40\nA,coho,2024,1,10\n"
    chapter = REDDS | {"start": "2024-01-01", "end": "2024-12-31"}
    assert survey_report(chapter, redds=redds).by_name[TOTAL]["value"] == 20
    with pytest.raises(InputError, match="cannot select rows that have no date"):
        survey_report(chapter, redds="site,species,count\nA,coho,30\nA,coho,10\n")


def test_each_season_of_an_archive_is_calculated_and_entered_years_fill_the_rest(survey_report):
    years = {2022: [0, 22, 0], 2023: [0, 44, 0], 2024: [0, 66, 0]}
    counts = pd.concat(surveys(f"{y}-12-20", 11, count=n) for y, n in years.items())
    earlier = "site,species,brood_year,escapement\nA,coho,2021,54\n"
    run = survey_report(LIVE, report={"first_season": 2022}, live_counts=counts, spawners=earlier)
    found = [run.by_name[TOTAL + end]["value"] for end in ("_2021", "_2022", "_2023", "", "_mean")]
    assert found == pytest.approx([54, 22, 44, 66, 40])


def test_many_sites_have_one_headline_and_a_sentence_that_names_the_largest(survey_report):
    counts = dict(zip("ABCDEFGHIJKL", np.random.default_rng(3).permutation(12) * 2, strict=True))
    redds = pd.concat(surveys(site=site, count=[n, 0, 0]) for site, n in counts.items())
    run = survey_report(REDDS, redds=redds)
    assert [r["value"] for r in run.results.values() if r["headline"]] == [2 * 132]
    assert (
        f"12 sites found 132 coho redds, including 22 at {max(counts, key=counts.get)}" in run.text
    )


STATISTICS = (
    "time_weeks,captured,marked_captured,released,later_recaptured,missed_and_later_recaptured\n"
    "3,10,0,10,5,0\n4,28,4,24,18,1\n5,75,17,58,32,2\n6,58,30,25,9,4\n7,29,11,18,7,2\n8,17,9,8,0,0\n"
)


def test_jacks_among_unsexed_carcasses_are_not_counted_as_adults(survey_report):
    adults = pd.read_csv(io.StringIO(STATISTICS)).assign(site="A", species="coho")
    chopped = adults.assign(marked_captured=0, released=0, later_recaptured=0, captured=6)
    chopped = chopped.assign(missed_and_later_recaptured=0)
    rows = [adults.assign(sex="female"), chopped.assign(sex="unknown"), chopped.assign(sex="jack")]
    chapter = {"notebook": "carcass_escapement", "model": "both-constant"}
    run = survey_report(chapter, jolly_seber=pd.concat(rows))
    # 146 females, 36 jacks and 36 unsexed carcasses were seen for the first time.
    fitted = run.by_name["a.coho.both_constant.escapement"]["value"]
    assert run.by_name[TOTAL]["value"] == pytest.approx(fitted * (1 - 36 * 36 / 182 / 182))
    assert (
        "Crews handled 182 coho carcasses other than known jacks and made 71 recaptures" in run.text
    )
    assert "Jacks are excluded" in run.text


def test_prose_names_no_class_that_was_not_sampled_and_no_fit_that_was_not_run(survey_report):
    rows = pd.read_csv(io.StringIO(STATISTICS)).assign(site="A", species="sockeye")
    entered = "site,species,quantity,value\nA,sockeye,auc,230\n"
    chapters = [{"notebook": "carcass_escapement"}, {"notebook": "live_counts"}]
    run = survey_report(chapters, jolly_seber=rows, spawner_estimates=entered)
    assert not re.search("jack|female|Chinook|Observer efficiency|Lines are", run.text, re.I)
    assert "Sockeye escapement, estimated from live counts, was 230 at A." in run.text


def test_flow_is_that_of_the_survey_period(survey_report):
    days = pd.date_range("2024-10-01", "2024-11-30")
    flow = pd.DataFrame({"date": days, "flow": np.where(days.day == 20, 900, 100)})
    flow.loc[0, "flow"] = 5000
    run = survey_report(REDDS, redds=surveys(count=[3, 4, 0]), flow=flow)
    assert "peaked at 900 cfs on October 20" in run.text


def test_no_escapement_is_below_the_fish_counted_on_one_day(survey_report):
    run = survey_report(LIVE, live_counts=surveys(every=2, count=[0, 50, 0]))
    assert run.by_name[TOTAL]["value"] == 50
    assert "as a minimum" in cautions(run)


def test_a_redd_found_before_the_start_is_not_new_when_it_is_revisited(survey_report):
    redds = pd.concat([surveys(redd_id=["a", "a"]), surveys("2024-10-22", redd_id=["b"])])
    run = survey_report(REDDS | {"start": "2024-10-20"}, redds=redds)
    assert run.by_name["a.coho.total.redds"]["value"] == 1


def test_unidentified_fish_alone_give_no_interval(survey_report):
    unknown = surveys(species="unknown", live=[0] * 5 + [20] + [0] * 6)
    run = survey_report(LIVE, spawner_surveys=pd.concat([surveys(live=ALIVE), unknown]))
    total = run.by_name[TOTAL]
    assert total["value"] == pytest.approx((sum(ALIVE) + 20) * 7 / 11, rel=0.002)
    assert total["low"] is None and "95% CI" not in run.text
