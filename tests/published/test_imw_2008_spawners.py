"""The carcass, live-count and redd figures of Kinsel et al. (2009), from what chapters record."""

import csv
import re
from pathlib import Path

import pytest

from reportkit.chapter.wording import slug

with Path(__file__).with_name("imw-2008-spawners.csv").open(encoding="utf-8") as f:
    ROWS = list(csv.DictReader(f))
TARGETS = [row for row in ROWS if row["recomputed"]]
MODELS = {
    "p(t) phi(t)": "both vary",
    "p(.) phi(t)": "constant capture",
    "p(t) phi(.)": "constant survival",
    "p(.) phi(.)": "both constant",
}
FIELDS = {"se": "se", "ci95_lower": "low", "ci95_upper": "high", "escapement": "value"}


def recomputed(run, row):
    table, group, quantity = row["table"].removeprefix("Table "), row["group"], row["quantity"]
    site = "" if table == "3-41" else row["site"]
    site = f"All {site}" if site in ("Hood Canal", "Lower Columbia") else site
    group = {"adult": "adults", "arrival_death": "arrival and death", **MODELS}.get(group, group)
    scale = 100 if quantity.endswith("percent") else 1

    def got(chapter, name, group=group, field="value"):
        parts = filter(None, map(slug, (site, row["species"], group, name)))
        return scale * run.results[".".join([chapter, *parts])][field]

    carcass, live, redds = "carcass_escapement", "live_counts", "steelhead_redds"
    match table, quantity:
        case "Text", "live" | "carcasses" | "redds":
            return got("coho_surveys", "seen", quantity)
        case "3-24", "survey_km":
            return got("coho_surveys", "length_surveyed")
        case "3-24", _:
            return got("coho_surveys", "seen_rate", quantity.removesuffix("_per_km"))
        case "3-28", _:
            return got(carcass, "sex_bias_" + quantity.replace("chi_square", "statistic"))
        case "3-29", _:
            return got(carcass, "size_bias_" + quantity.removeprefix("ks_"))
        case "3-30", _:
            names = {"tag": "tag_loss", "double": "double_tag_loss", "expected": "lost_both_tags"}
            return got(carcass, names[quantity.partition("_")[0]])
        case "3-34", "deviance":
            return -2 * got(carcass, "log_likelihood")
        case "3-34", "aic_difference":
            return got(carcass, "aic") - min(got(carcass, "aic", m) for m in MODELS.values())
        case "3-34", "log_likelihood" | "parameters" | "aic":
            return got(carcass, quantity)
        case "3-34", _:
            return got(carcass, "escapement", field=FIELDS[quantity])
        case "3-36", _:
            return got(live, "escapement", field=FIELDS[quantity])
        case "3-38", _:
            return got(live, quantity.replace("relative_bias_percent", "difference"))
        case "3-39", _:
            return got(carcass, "share")
        case "3-40", _:
            return got(carcass, "share", f"{group} {quantity.removesuffix('_percent')}")
        case "3-41", _:
            study = {"2005": "Lower Columbia 2005", "1996-1999": "Nicola River 1996-1999"}
            return got(live, "residence_time", study[group])
        case "3-43", _:
            return got(redds, quantity.replace("redds_per_mile", "redd_density"))
        case "Appendix F-1", _:
            return got(redds, "redd_density", f"reach {group}")
        case "3-45", "count":
            return got(redds, "seen", "live")
        case "3-45", "survey_year":
            return int(re.search(r"snorkel survey at Abernathy on April 9, (\d+)", run.text)[1])
        case "Text", "hatchery_percent":
            return got(redds, "share", "clipped")
        case "3-46", _:
            return got(redds, "still_visible")
        case "Text", "max_still_visible_percent":
            return scale * max(
                result["value"]
                for result in run.results.values()
                if (result["site"], result["quantity"]) == (site, "still_visible")
            )
    raise AssertionError(f"no recorded result stands for {row}")


def test_every_published_figure_and_erratum(example):
    run, wrong = example("imw-2008"), []
    for row in TARGETS:
        target = float(row["published" if row["verdict"] == "match" else "recomputed"])
        found = recomputed(run, row)
        if not abs(found - target) <= float(row["tolerance"]) + 1e-9:
            wrong.append((row, found))
    assert not wrong
    assert len(TARGETS) == 254


def test_only_formulas_and_unprinted_inputs_are_not_targets():
    rest = [row for row in ROWS if not row["recomputed"]]
    assert all(r["verdict"] == "inputs-not-printed" or r["quantity"] == "formula" for r in rest)


@pytest.mark.parametrize(
    ("site", "value", "se", "model"),
    [("germany", 444, 14.6, "constant capture"), ("mill", 206, 11.6, "both constant")],
)
def test_the_best_model_gives_the_total(example, site, value, se, model):
    total = example("imw-2008").results[f"carcass_escapement.{site}.chinook.total.escapement"]
    assert round(total["value"]) == value
    assert total["se"] == pytest.approx(se, abs=0.1)
    assert total["method"].endswith(model)


def test_abernathy_has_too_few_recaptures_and_its_live_estimate_is_carried(example):
    run = example("imw-2008")
    assert run.results["carcass_escapement.abernathy.chinook.total.escapement"]["value"] is None
    assert "too few tagged carcasses were recaptured" in run.text
    carried = run.results["live_counts.abernathy.chinook.total.escapement"]
    assert (carried["value"], carried["low"], carried["high"]) == (85, 44, 121)
    assert "Carried from" in carried["flags"][0]


def test_the_variance_by_sex_subtracts_the_term_that_equation_3_39_adds(example):
    female = example("imw-2008").results["live_counts.abernathy.chinook.female.escapement"]
    total_variance, share = ((121 - 44) / 3.92) ** 2, 11 / 24
    share_variance = share * (1 - share) / 23
    expected = total_variance * (share**2 - share_variance) + share_variance * 85**2
    assert female["variance"] == pytest.approx(expected)
