"""Seiler (1996), Statewide wild coho forecasts for 1996."""

from statistics import fmean

import pytest

from tests.subjects.forecasts.forecast_reports import Printed, append, edit, published_misses

NAME = "wild-coho-1996"
GROUPS = {
    "nooksack_samish": "Nooksack/Samish",
    "stillaguamish_snohomish": "Stillaguamish/Snohomish",
}


@pytest.fixture(scope="module")
def memorandum(example):
    return Printed(example(NAME))


def skagit(report, quantity):
    def result(quantity, group="total", aspect="value"):
        return report.result("skagit", "Skagit River", "coho", quantity, group, aspect)

    caught = report.cell("skagit.smolts-skagit_river", "Fish", "All smolts caught")
    return {
        "baker_tag_share": result("share_of_tags", "tributary"),
        "baker_tags_in_catch": result("catch", "tributary tagged"),
        "baker_smolts_in_catch": result("catch", "tributary"),
        "catch_removed": caught - result("catch", "wild"),
        "wild_catch": result("catch", "wild"),
        "mainstem_smolts": result("abundance", "main stem"),
        "variance": result("abundance", aspect="variance"),
        "sd": result("abundance", aspect="se"),
        "cv_pct": result("abundance", aspect="se") / result("abundance", "main stem"),
        "ci_half_width": result("abundance", aspect="high") - result("abundance"),
        "total_smolts": result("abundance"),
        "ci_high": result("abundance", aspect="high"),
        "ci_low": result("abundance", aspect="low"),
    }.get(quantity)


def chehalis(report, basis, brood, quantity):
    aspects = {"smolts": "value", "se": "se", "ci_low": "low", "ci_high": "high"}
    if quantity in aspects:
        about = ("abundance", f"{basis} {brood}", aspects[quantity])
        return report.result("chehalis", "Chehalis River", "coho", *about)
    if quantity == "hatchery_fish":  # of the 12,111 in that brood's catch; entered, not calculated
        return 12_111 - chehalis(report, basis, brood, "wild_fish")
    columns = {"wild_fish": "Wild adults", "tag_incidence_pct": "Tagged", "cv_pct": "CV"}
    column = (columns | {"adjusted_tags": "Tag group"}).get(quantity)
    return column and report.cell(f"chehalis.smolts-chehalis_river-{basis}", column, brood)


def averages(report, site, quantity):
    summaries = {"mean_smolts": fmean, "low_smolts": min, "high_smolts": max}
    if quantity in summaries:
        broods = [*map(str, range(1980, 1989)), "1989A"]
        return summaries[quantity](chehalis(report, "catch", brood, "smolts") for brood in broods)
    if site == "All":
        site = "Mean of the streams" if quantity.startswith("mean") else "All, weighted by area"
    columns = {"high_low_ratio": "High ÷ low", "watershed_area_sq_mi": "Area (square miles)"}
    return report.cell("forecast.averages", columns.get(quantity, "Mean per square mile"), site)


def working(report, site, group, symbol):
    """The numbers that a route's explanation gives for one symbol of its formula."""
    step = report.result("forecast", site, "coho", "abundance", group, "explanation")["steps"][-1]
    (shown,) = [term["value"] for term in step["terms"] if term["symbol"] == symbol]
    return [float(each.replace(",", "")) for each in shown.split("; ")]


def smolt_text(report, site, group, quantity):
    def smolts(site, group="calculated"):
        return report.result("forecast", site, "coho", "abundance", group)

    harbor = ("Chehalis River", "Humptulips River")
    name = {
        "mean": "average year",
        "big_beef_alternative": "Big Beef share",
        "capacity_low": "lower capacity",
        "clearwater_alternative": "Clearwater rate",
    }.get(group, "calculated")
    match site, quantity:
        case _, "female_spawners":  # entered, not calculated
            return working(report, site, "calculated", "S")[0]
        case _, "ratio_to_mean_pct":
            return working(report, "Snohomish River", name, "y")[0]
        case _, "area_outside_dickey_sq_mi":
            return working(report, site, name, "A")[0]
        case _, "dickey_smolts":
            return working(report, site, name, "A")[1] * working(report, site, name, "d")[1]
        case _, "smolts_per_female":
            return smolts(site, name) / working(report, site, "calculated", "S")[0]
        case "Quillayute River", "smolts_per_sq_mi":
            return smolts(site, name) / working(report, site, "Clearwater rate", "A")[0]
        case _, "smolts_per_sq_mi":
            return working(report, site.replace("Clearwater", "Hoh"), name, "d")[0]
        case "Grays Harbor", "smolts":
            return sum(map(smolts, harbor))
        case "Grays Harbor", _:
            return sum(working(report, each, name, "A")[0] for each in harbor)
    return smolts(site, name)


def mortality(report, group, years, quantity):
    cause, basis = quantity.split("_per_")
    columns = {
        "catch_plus_escapement": ["Non-landed", "Natural", "Both"],
        "recruit": ["Share non-landed", "Share natural", "Share, both"],
    }
    column = columns[basis][["non_landed", "natural", "total"].index(cause)]
    name = GROUPS.get(group, group.replace("_", " ").title())
    return report.cell("forecast.mortality", column, name, "Mean" if "-" in years else years)


def forecast(report, table, site, quantity):
    whole = site.endswith("Total")
    if quantity == "smolts" and not whole:
        return report.result("forecast", site, "coho", "abundance", "calculated")
    column = {
        "smolts": "Smolts",
        "projected_smolts": "Capacity",
        "actual_to_projected_pct": "Share of capacity",
        "december_age2_survival_pct": "Survival to recruits",
        "age3_recruits": "Adults",
        "december_age2_recruits": "Recruits",
    }[quantity]
    region = {"1a": "puget_sound", "1b": "coast"}[table]
    return report.cell(f"forecast.forecast-{region}", column, "Total" if whole else site)


def find(report, table, site, group, quantity):
    match table:
        case "3":
            return skagit(report, quantity)
        case "4" | "4-companion":
            return chehalis(report, "catch" if table == "4" else "sample", group, quantity)
        case "2":
            return averages(report, site, quantity)
        case "hood-canal-streams":
            columns = {"projected_smolts": "Capacity", "actual_smolts": "Smolts"}
            return report.cell("forecast.index-1", columns.get(quantity, "Ratio"), site)
        case "smolt-text":
            return smolt_text(report, site, group, quantity)
        case "mortality-rates":
            return mortality(report, site, group, quantity)
        case "survival-text" if quantity.startswith("age3"):
            return report.result("forecast", site, "coho", group="stated best rate")
        case "survival-text":
            best = report.result("forecast", site, "coho", "marine_survival", "stated best rate")
            return best / report.result("forecast", "Humptulips River", "coho", "marine_survival")
    return forecast(report, table, site, quantity)


def test_every_published_figure(memorandum):
    missed = published_misses(NAME, lambda *row: find(memorandum, *row[:-1]))
    assert not missed


def test_chosen_survivals_give_no_interval(memorandum):
    assert memorandum.result("forecast", "Puget Sound", "coho", aspect="low") is None
    assert "No prediction interval is given for any forecast" in memorandum.run.text


def test_a_correction_to_the_skagit_marks_reaches_the_basins_scaled_by_it(copy_example, run_report):
    folder = copy_example(NAME)
    edit(folder / "data" / "season_marks.csv", ",768,", ",868,")
    report = Printed(run_report(folder, "forecast"))
    skagit = 31077 * 17155 / 869 + 33388
    assert report.result("forecast", "Skagit River", "coho") == round(skagit, -3) / 10
    scaled = 275940 / 0.77 * skagit / 817380
    assert report.result("forecast", "Stillaguamish River", "coho") == round(scaled, -4) / 10


def test_few_recaptures_are_flagged_on_the_regional_forecast(memorandum, copy_example, run_report):
    about = ("forecast", "Puget Sound", "coho")
    assert memorandum.result(*about, aspect="flags") == []
    folder = copy_example(NAME)
    edit(folder / "data" / "season_marks.csv", ",768,", ",0,")
    cautions = Printed(run_report(folder, "forecast")).result(*about, aspect="cautions")
    assert any("Skagit River" in each for each in cautions)


def test_the_jack_line_gives_the_stated_survival_once_tagged_smolts_are_entered(
    memorandum, copy_example, run_report
):
    about = ("forecast", "Chehalis River", "coho", "marine_survival", "jack line")
    assert "tagged smolts" in memorandum.result(*about, "reason")
    folder = copy_example(NAME)
    append(folder / "data" / "brood_measures.csv", "Bingham Creek,coho,1993,tagged smolts,9900,")
    assert Printed(run_report(folder, "forecast")).result(*about) == pytest.approx(0.054, abs=5e-4)


def test_a_new_season_without_data_says_what_is_missing(copy_example, run_report):
    folder = copy_example(NAME)
    edit(folder / "report.yaml", "season: 1996", "season: 1997")
    report = Printed(run_report(folder, ["skagit", "forecast"]))
    assert "brood 1994" in report.result("forecast", "Hood Canal", "coho", aspect="reason")
    assert "in 1996" in report.result("forecast", "Puget Sound", "coho", aspect="reason")
    # Last year's adopted figure must not pass for this year's.
    assert report.result("forecast", "Snohomish River", "coho") is None
    assert report.result("forecast", "Nooksack River", "coho") == 13500
