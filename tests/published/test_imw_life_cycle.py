"""Kinsel et al. (2009): parr, smolts, adults at weirs and tags, against what the chapters record.

A `match` row is held to the published figure and an `erratum` row to the recomputed one.
"""

import csv
import re
from pathlib import Path

import pytest

from reportkit.chapter.wording import slug
from reportkit.estimators.weeks import numbered_week
from reportkit.resources import EXAMPLES


def read(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


ROWS = read(Path(__file__).with_name("imw-2008-life-cycle.csv"))
TRAPS = ("Mill", "Abernathy", "Germany")
ASPECTS = {
    "value": lambda result: result["value"],
    "percent": lambda result: 100 * result["value"],
    "variance": lambda result: result["variance"],
    "ci95_half_width": lambda result: 1.96 * result["se"],
    "ci95_lower": lambda result: result["low"],
    "ci95_upper": lambda result: result["high"],
    "cv_percent": lambda result: 100 * result["se"] / result["value"],
}
CLASSES = {
    "unmarked": "unclipped", "ad_marked": "clipped", "all": "",
    "male": "males", "female": "females", "adult": "adults", "jack": "jacks",
}  # fmt: skip

# The printed quantity, and the recorded quantity and aspect that answer it.
PARR = {
    "parr_abundance": "parr_abundance",
    **{f"parr_{a}": f"parr_abundance {a}" for a in ("variance", "ci95_half_width", "cv_percent")},
    "overwinter_survival_percent": "overwinter_survival percent",
    "parr_percent_of_average": "share_of_average percent",
    "expanded_recaptures": "expanded_recaptures",
}
WEIR_SMOLTS = {
    "measured_migration": "catch",
    "production": "abundance",
    "smolts_per_female": "smolts_per_female",
    "adult_spawners": "parents",
}
TRAP = {
    "production": "abundance",
    **{a: f"abundance {a}" for a in ("ci95_lower", "ci95_upper", "cv_percent")},
    "catch": "total_catch",
    "total_catch": "total_catch",
    "missed_catch_variance": "total_catch variance",
    "marks": "marks",
    "recaptures": "recaptures",
    "efficiency_percent": "efficiency percent",
}
COHO = {
    **{q: q for q in ("sacrificed", "released_upstream", "recaptures", "examined")},
    **{q: q for q in ("escapement", "adjusted_tag_group", "brood_year", "measured")},
    **{a: f"escapement {a}" for a in ("variance", "ci95_half_width", "cv_percent")},
    "total_return": "return",
    "captured": "handled",
    "marks": "released_upstream",
    "hatchery_percent": "clipped_share percent",
    "scales_sampled": "scales",
    "scales_wild": "natural_scales",
    "estimated_wild": "natural_return",
    "wild_percent": "natural_share percent",
    "natural_origin_percent": "natural_share percent",
    "natural_origin_proportion_variance": "natural_share variance",
    "natural_origin_escapement": "natural_escapement",
    "natural_origin_variance": "natural_escapement variance",
    "expanded_return": "tagged_return",
    "expanded_return_variance": "tagged_return variance",
    "survival_to_return_percent": "survival_to_return percent",
    "survival_variance": "survival_to_return variance",
    "adjusted_untagged_smolts": "untagged_smolts",
    "smolt_tag_incidence_percent": "tagged_share_of_smolts percent",
    "adult_tag_incidence_percent": "tagged_share_of_spawners percent",
    "punched_percent": "marked_share percent",
    "mean_fork_length_cm": "mean_length",
    "sample_rate_percent": "share_measured percent",
    "tags_read": "tags_read",
    "wild_adults": "natural_escapement",
    "wild_jacks": "natural_escapement",
}
MARINE = {
    "harvested_tags": "tagged_harvest",
    "escaped_tags": "tagged_escapement",
    "total_run_tags": "tagged_run",
    "tags_read": "tags_read",
    **{
        f"{q}_percent": f"{q} percent"
        for q in ("harvest_rate", "escapement_rate", "marine_survival")
    },
}
SMOLT_FATES = {
    "Total tagged": "all tagged",
    "Total untagged catch": "all untagged",
    "Total mortality": "all died",
    "Estimated untagged before/after trapping": "estimated while the weir was out",
}


class Recorded:
    """Finds the recorded figure that answers one printed row."""

    def __init__(self, results, row):
        self.results = results
        self.table, self.site, self.species = row["table"], row["site"], row["species"]
        self.group, self.quantity = row["group"], row["quantity"]

    def get(self, chapter, group, wanted, *, site=None, species=None):
        quantity, _, aspect = wanted.partition(" ")
        parts = [chapter, site or self.site, species or self.species, group, quantity]
        return ASPECTS[aspect or "value"](self.results[".".join(map(slug, parts))])

    def groups(self, chapter, quantity):
        wanted = (chapter, self.site, quantity)
        found = self.results.values()
        return [r["group"] for r in found if (r["chapter"], r["site"], r["quantity"]) == wanted]

    def figure(self):
        if self.quantity == "start_day_of_year":
            return numbered_week(2008, int(self.group.split()[1])).start.timetuple().tm_yday
        if self.table.startswith("Appendix C"):
            return self.lengths()
        if self.quantity in PARR:
            group = self.group if self.group.startswith("stratum") else "total"
            return self.get("parr_abundance", group, PARR[self.quantity])
        if self.table == "Table 2-6":
            return self.smolt_fate()
        if self.species == "chum":
            return self.chum()
        if self.table in ("Table 2-16", "Table 2-17") and self.quantity in MARINE:
            return self.get("marine_survival", "total", MARINE[self.quantity])
        adult_table = re.fullmatch(r"Table (2-(8|9|1\d)|3-(1[6-9]|2\d))", self.table)
        adult_text = self.table == "Text" and self.quantity in COHO
        if adult_table or adult_text:
            return self.coho()
        return self.trap() if self.site in TRAPS else self.weir_smolts()

    def lengths(self):
        if self.quantity == "catch":
            return self.get("trap_summary", "total", "catch")
        name = self.quantity.removesuffix("_mm").replace("sampled", "measured")
        if self.site in TRAPS and self.species != "cutthroat":
            return self.get(f"trap_{self.species}", "total", name)
        name = name.replace("_fork", "").replace("sd_length", "length_sd")
        return self.get("trap_summary" if self.site in TRAPS else "weir_smolts", "total", name)

    def smolt_fate(self):
        if self.group == "total":
            return self.get("weir_smolts", "total", "abundance")
        name = SMOLT_FATES.get(self.group, self.group)
        [group] = [each for each in self.groups("weir_smolts", "smolts") if each.endswith(name)]
        wanted = "smolts" if self.quantity == "count" else "share_of_production percent"
        return self.get("weir_smolts", group, wanted)

    def weir_smolts(self):
        if self.quantity == "smolt_catch":
            creeks = ("Little Anderson", "Seabeck", "Stavis")
            return sum(self.get("weir_smolts", "smolt", "catch", site=site) for site in creeks)
        if self.quantity == "percent_of_weir_catch":
            return self.get("weir_smolts", "pond trap", "share_of_main_catch percent")
        if self.quantity == "percent_of_production":
            group = self.group.replace("during", "counted")
            return self.get("weir_smolts", group, "share_of_production percent")
        return self.get("weir_smolts", "total", WEIR_SMOLTS[self.quantity])

    def trap(self):
        chapter, quantity = f"trap_{self.species}", self.quantity
        if self.species == "cutthroat":
            return self.get("trap_summary", "total", TRAP[quantity])
        if quantity == "coho_to_cutthroat_ratio":
            return self.get("trap_summary", "per cutthroat", "production_ratio")
        if quantity == "tagged_percent":
            return self.get("trap_summary", "total", "tagged_share percent")
        if quantity == "outage_hours":
            fished, share = (
                self.get("trap_chinook", "total", q, species="chinook")
                for q in ("hours_fished", "share_fished")
            )
            return fished / share - fished
        if quantity == "own_marks":
            strata = read(EXAMPLES / "imw-2008" / "data" / "strata.csv")
            own = [s for s in strata if (s["site"], s["species"]) == (self.site, self.species)]
            borrowed = sum(int(s["marks"]) for s in own if s["efficiency_from"])
            return self.get(chapter, "total", "marks") - borrowed
        if quantity in ("min_efficiency_percent", "max_efficiency_percent"):
            each = [
                self.get(chapter, g, "efficiency percent")
                for g in self.groups(chapter, "efficiency")
            ]
            return min(each) if quantity.startswith("min") else max(each)
        if quantity in ("abundance", "variance"):
            aspect = quantity.replace("abundance", "value")
            if self.group == "total":
                # With nothing added before or after trapping, the strata are the whole season.
                whole = not self.groups(chapter, "trapped_abundance")
                group, name = (
                    ("total", "abundance") if whole else ("in season", "trapped_abundance")
                )
                return self.get(chapter, group, f"{name} {aspect}")
            return self.get(chapter, self.group, f"stratum_abundance {aspect}")
        return self.get(chapter, self.group, TRAP[quantity])

    def chum(self):
        run, _, rest = self.group.partition(" ")
        if self.quantity == "percent":
            rest = rest.replace("uw ponds/", "ponds or ")
            return self.get("adult_chum", f"{run} {rest}", "share_of_return percent")
        if self.table == "Table 2-13" and rest == "adult":
            return self.get("adult_chum", run, "return_by_week")
        return self.get("adult_chum", f"{run} {CLASSES[rest] if 'male' in rest else ''}", "return")

    def coho(self):
        group = " ".join(CLASSES.get(word, word) for word in self.group.split())
        group = {"brood 2005": "adults", "brood 2006": "jacks"}.get(group, group)
        if self.quantity in ("wild_adults", "wild_jacks"):
            group = self.quantity.removeprefix("wild_")
        if self.site == "Hood Canal":
            self.site = "Three small creeks"
            group = "combined " + group.replace("three small creeks", "total")
        if self.quantity in ("mean_fork_length_cm", "measured", "sample_rate_percent"):
            group = f"unclipped {group}"
        if self.quantity == "sample_rate_percent":
            group += {"jack": " under 35 cm", "male": " over 45 cm"}.get(self.group, "")
        if self.quantity == "tags_read":
            group = group.removeprefix("unclipped ")
        # The brood that a creek without a weir is given is that of the weir's tag group.
        site = "Abernathy" if self.quantity == "brood_year" else None
        return self.get("coho_escapement", group, COHO[self.quantity], site=site)


@pytest.mark.parametrize("table", dict.fromkeys(row["table"] for row in ROWS))
def test_published_rows(example, table):
    results, wrong = example("imw-2008").results, []
    for row in (row for row in ROWS if row["table"] == table):
        target = float(row["published" if row["verdict"] == "match" else "recomputed"])
        found = Recorded(results, row).figure()
        if abs(found - target) > float(row["tolerance"]) + 1e-9:
            wrong.append(
                (row["site"], row["species"], row["group"], row["quantity"], found, target)
            )
    assert not wrong


def test_what_is_not_recomputed_is_marked_as_carried(example):
    results = example("imw-2008").results
    for name, published in {
        "weir_smolts.big_beef.coho.before.missed_migrants": 551,
        "trap_summary.mill.cutthroat.total.abundance": 1180,
        "coho_escapement.abernathy.coho.unclipped_males.mean_length": 72,
        "carried_results.hood_canal.coho.production_1_and_64_df.ancova_f": 10.9,
    }.items():
        assert results[name]["value"] == published
        assert any("Carried" in flag for flag in results[name]["flags"])


def test_a_corrected_count_reaches_the_creeks_that_borrow_it(copy_example, run_report):
    folder = copy_example("imw-2008")
    adults = folder / "data" / "weir_adults.csv"
    row = "Big Beef,coho,,female,intact,cwt,released upstream,,"
    text = adults.read_text(encoding="utf-8")
    adults.write_text(text.replace(f"{row}163", f"{row}263"), encoding="utf-8")
    finished = run_report(folder, only="coho_escapement")
    natural = 6749 * 421 / (26789 * 0.965 * 0.84) + 2850 * 95 / (24709 * 0.965 * 0.84)
    stavis = finished.results["coho_escapement.stavis.coho.total.escapement"]
    assert stavis["value"] == pytest.approx(natural * 673 / 657)
    assert finished.results["coho_escapement.big_beef.coho.adults.escapement"]["value"] == 541
    assert "636 at Big Beef" in finished.text  # with the 95 jacks
