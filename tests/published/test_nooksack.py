"""Every figure of Dolphin (2005) that its printed tables determine, against the chapters."""

import csv
from pathlib import Path

import pytest
from numpy import nan

from reportkit.estimators.large_river.catch_series import CatchSeries, interpolate

with Path(__file__).with_name("nooksack-2005-production.csv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file))

# The size of a tagging study that the report proposes, which is no result of the trap.
NOT_RESULTS = {"radio_tags_needed"}
MARKS = {"ad_clip_only": "clip", "ad_clip_and_cwt": "clip_plus_tag", "cwt_only": "tag"}
# The report's two examples of interpolation: 4 fish an hour, then 2, with the date between.
GAPS = {"chinook": ([4, nan, nan, nan, 2], 2), "coho": ([4, nan, 2], 1)}


def ours(results, species, group, quantity):
    def get(group, quantity="abundance", field="value"):
        return results[f"{species}.nooksack_river.{species}.{group}.{quantity}"][field]

    series = group in ("ycce", "acce")
    year = f"_{group}" if group.isdigit() and group != "2005" else ""
    total = group if series else f"total{year}"
    match quantity:
        case "released":
            return get(MARKS.get(group, group.replace("-", "_")), "released")
        case "hatchery_released":
            return get("total", "released")
        case "ad_clips_released":
            return get("total", "marks")
        case "bad_clips":
            return get("total", "bad_clips")
        case "recapture_rate_pct":
            return 100 * get(f"marked{year}", "recapture_rate")
        case "marked_share_of_catch_pct":
            return 100 * get("marked", "share_of_catch")
        case "total_smolts":
            return get(total)
        case "ci_low" | "ci_high" | "variance":
            return get(total, field=quantity.removeprefix("ci_"))
        case "ci_half_width":
            return get(total, field="high") - get(total)
        case "wild_smolts":
            return get(f"{group}_unmarked" if series else f"wild{year}")
        case "hatchery_smolts":
            return get(f"{group}_marked")
        case "adjusted_wild_smolts":
            return get(f"{group}_wild")
        case "hatchery_overestimate_pct":
            return 100 * (get(group, "to_release") - 1)
        case "estimate_to_release_ratio":
            return get(group, "to_release")
        case "adjusted_total_within_acrm_interval":
            adjusted = get("ycce_wild") + get("total", "released")
            return float(get("total", field="low") <= adjusted <= get("total", field="high"))
        case "days_to_first_marked_catch" | "days_to_last_marked_catch":
            return get(group, quantity.replace("marked_catch", "recapture"))
        case "interpolated_catch_per_hour":
            rates, day = GAPS[species]
            return interpolate(CatchSeries.measured({"day": rates})).rates[day, 0]
    raise AssertionError(f"nothing holds the rows of {quantity}")


@pytest.mark.parametrize(
    "row",
    [row for row in ROWS if row["quantity"] not in NOT_RESULTS],
    ids=lambda row: "-".join(row[key] for key in ("table", "species", "group", "quantity")),
)
def test_published_figure(example, row):
    target = float(row["published" if row["verdict"] == "match" else "recomputed"])
    found = ours(example("nooksack-2005").results, row["species"], row["group"], row["quantity"])
    assert found == pytest.approx(target, abs=float(row["tolerance"]), rel=0)


def test_what_was_not_recomputed_is_marked_as_carried(example):
    results = example("nooksack-2005").results.values()
    series = [each for each in results if each["group"][:4] in ("ycce", "acce")]
    assert len(series) == 28
    for result in series:
        assert "carried" in " ".join(result["flags"]).lower(), result["id"]


def test_only_bad_clips_without_a_tag_are_lost(example):
    results = example("nooksack-2005").results
    lost = results["chinook.nooksack_river.chinook.unrecognized.bad_clips"]["value"]
    wild = results["chinook.nooksack_river.chinook.wild_allowing_for_bad_clips.abundance"]["value"]
    assert lost == pytest.approx(11_955)
    assert wild == pytest.approx((764_000 - 11_955) * 4505 / 3715 - 764_000)
