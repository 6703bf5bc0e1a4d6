"""Every figure of Weinheimer (2015) that its printed tables can give, against what is recorded."""

import csv
import datetime as dt
import re
from pathlib import Path

import pytest

with Path(__file__).with_name("duckabush-2014-juveniles.csv").open(encoding="utf-8") as file:
    PUBLISHED = list(csv.DictReader(file))

CHAPTERS = {"chum": "chum_genetics", "chinook": "chinook_life_history"}
SEASON = 2014


class Recorded:
    """One species' results and printed tables, asked for in the published report's terms."""

    def __init__(self, run, species):
        self.species = species or "chum"
        self.chapter = CHAPTERS.get(self.species, self.species)
        self.run = run

    def result(self, group, quantity):
        group = group.replace(" ", "_")
        return self.run.results[f"{self.chapter}.duckabush.{self.species}.{group}.{quantity}"]

    def value(self, group, quantity):
        return self.result(group, quantity)["value"]

    def table(self, name):
        """Rows by the number in their first cell, each as a mapping of heading to cell."""
        label = f"tbl:{self.chapter}.{name}"
        (table,) = (block for block in self.run.blocks if block.get("label") == label)
        headings = [column["text"] for column in table["columns"]]
        rows = {}
        for row in table["rows"]:
            if number := re.search(r"\d+", row[0]["text"]):
                rows[int(number[0])] = dict(zip(headings, row, strict=True))
        return rows

    def strata(self):
        """A lone stratum has no table."""
        tabled = any(b.get("label") == f"tbl:{self.chapter}.strata" for b in self.run.blocks)
        return self.table("strata") if tabled else [1]

    def sample_of(self, week):
        for sampled, row in self.table("samples").items():
            first, _, last = row["Applied to"]["text"].partition("–")
            if int(first) <= week <= int(last or first):
                return sampled
        raise LookupError(week)

    def of_stratum(self, week, quantity):
        stock = quantity.partition("_")[0]
        if quantity == "total_catch":
            if len(self.strata()) == 1:
                return self.value("total", quantity)
            row = self.table("strata")[week]
            return row["Catch"]["number"] + row["Missed"]["number"]
        if quantity == "end_day_of_year":
            return self.value(f"stratum {week}", "last_day")
        if quantity == "genetic_samples":
            sample = self.table("samples")[self.sample_of(week)]
            return sample["Summer"]["number"] + sample["Fall"]["number"]
        aspect = "variance" if quantity.endswith("variance") else "value"
        if "proportion" in quantity:
            return self.result(f"{stock} sample {self.sample_of(week)}", "sample_share")[aspect]
        group = f"{stock} stratum {week}" if "_" in quantity else f"stratum {week}"
        return self.result(group, "stratum_abundance")[aspect]

    def of_sample(self, date, quantity):
        weeks = self.table("samples")
        starts = {week: self.result(f"stratum {week}", "first_day") for week in weeks}
        day = dt.date.fromisoformat(date).timetuple().tm_yday
        (week,) = (week for week, start in starts.items() if start["value"] == day)
        if quantity == "samples":
            return sum(
                weeks[week][n]["number"] for n in ("Summer", "Fall", "Unassigned", "Unknown")
            )
        return 100 * self.value(f"{quantity.partition('_')[0]} sample {week}", "sample_share")

    def of_year(self, stock, year, quantity):
        then = "" if year == SEASON else "earlier_"
        group = (stock or "total") if year == SEASON else f"{stock} {year}".strip()
        dated = "" if year == SEASON else f" {year}"
        if quantity.startswith("egg"):
            return 100 * self.value(group, f"{then}egg_to_migrant_survival")
        if age := re.fullmatch(r"age_(\d)_percent", quantity):
            return 100 * self.value(f"age {age[1]}{dated}", f"{then}age_share")
        if quantity in ("fry_percent", "parr_percent"):
            parr = 100 * self.value(f"parr{dated}", f"{then}share")
            return parr if quantity == "parr_percent" else 100 - parr
        aspect = {"abundance": "value", "ci95_lower": "low", "ci95_upper": "high"}[quantity]
        return self.result(group, f"{then}abundance")[aspect]

    def of_season(self, table, group, quantity):
        strata, stock = self.strata(), quantity.partition("_")[0]
        abundance = self.result(group, "abundance")
        efficiencies = [100 * self.value(f"stratum {each}", "efficiency") for each in strata]
        # These printed totals are plain column sums, which count a borrowed trial or sample again.
        if table == "Appendix B1" and quantity in ("marks", "recaptures"):
            heading = {"marks": "Marks", "recaptures": "Recaptures"}[quantity]
            return sum(row[heading]["number"] for row in strata.values())
        if quantity == "genetic_samples" or quantity.endswith("proportion_variance"):
            return sum(self.of_stratum(week, quantity) for week in strata)
        if table == "Appendix B2":
            aspect = "variance" if quantity.endswith("variance") else "value"
            return self.result(stock, "abundance")[aspect]
        if table == "Table 3":
            return self.of_samples(quantity)
        return {
            "abundance": lambda: abundance["value"],
            "variance": lambda: abundance["variance"],
            "cv_percent": lambda: 100 * abundance["se"] / abundance["value"],
            "ci95_half_width": lambda: abundance["high"] - abundance["value"],
            "missed_catch_variance": lambda: self.result(group, "missed_catch")["variance"],
            "distinct_marks": lambda: self.value(group, "marks"),
            "strata": lambda: len(strata),
            "min_efficiency_percent": lambda: min(efficiencies),
            "max_efficiency_percent": lambda: max(efficiencies),
            "egg_to_migrant_survival_percent": lambda: 100 * self.value(group, quantity[:-8]),
            "percent_fished": lambda: 100 * self.value(group, "share_fished"),
            "mean_outage_hours": lambda: self.value(group, "mean_outage"),
        }.get(quantity, lambda: self.value(group, quantity))()

    def of_samples(self, quantity):
        counts = {n: self.value(n, "sampled") for n in ("summer", "fall", "unassigned", "unknown")}
        name, _, kind = quantity.partition("_")
        if quantity == "sample_year":  # a sample of another year would have been left out
            return SEASON if sum(counts.values()) == 400 else None
        if kind == "percent":
            return 100 * counts[name] / (counts["summer"] + counts["fall"])
        return sum(counts.values()) if quantity == "samples" else counts[name]

    def figure(self, table, group, quantity):
        if found := re.fullmatch(r"stratum (\d+)", group):
            return self.of_stratum(int(found[1]), quantity)
        if re.fullmatch(r"\d{4}-\d\d-\d\d", group):
            return self.of_sample(group, quantity)
        if found := re.fullmatch(r"(?:(\w+) )?(\d{4})", group):
            return self.of_year(found[1] or "", int(found[2]), quantity)
        return self.of_season(table, group, quantity)


def test_every_row_is_here():
    verdicts = [row["verdict"] for row in PUBLISHED]
    assert (verdicts.count("match"), verdicts.count("erratum"), len(verdicts)) == (475, 9, 484)


@pytest.mark.parametrize("table", sorted({row["table"] for row in PUBLISHED}))
def test_published_figures(example, table):
    """A row that nothing recorded answers raises KeyError, so none can be passed over."""
    misses = []
    for row in (row for row in PUBLISHED if row["table"] == table):
        ours = Recorded(example("duckabush-2014"), row["species"])
        found = ours.figure(table, row["group"], row["quantity"])
        target = float(row["published" if row["verdict"] == "match" else "recomputed"])
        if abs(found - target) > float(row["tolerance"]) + 1e-9:
            misses.append((row["species"], row["group"], row["quantity"], target, found))
    assert not misses


@pytest.mark.parametrize(
    ("group", "variance"), [("total", 738_204_200), ("summer", 755_517_200), ("fall", 75_643_380)]
)
def test_covariance_matches_a_separate_recomputation(example, group, variance):
    result = Recorded(example("duckabush-2014"), "chum").result(group, "abundance_with_covariance")
    assert result["variance"] == pytest.approx(variance, rel=1e-6)


def test_weak_and_borrowed_strata_are_marked(example):
    chum, chinook, pink = (
        Recorded(example("duckabush-2014"), s) for s in ("chum", "chinook", "pink")
    )
    assert "fewer than 7" in pink.result("stratum 5", "stratum_abundance")["flags"][0]
    assert "Stratum 4" in " ".join(chinook.result("total", "abundance")["flags"])
    assert "CV is above" in chum.result("fall", "abundance")["flags"][-1]
    assert not chum.result("summer", "abundance")["cautions"]
    weeks = chum.table("strata")
    lent = [w for w in weeks if chum.result(f"stratum {w}", "stratum_abundance")["flags"]]
    assert lent == [2, 19, 20, 21, 22, 23, 24]
    assert [w for w in weeks if chum.sample_of(w) != w] == [2, 3, 4, 20, 21, 22, 23, 24]


def test_a_corrected_count_reaches_the_results_and_the_sentences(copy_example, run_report):
    folder = copy_example("duckabush-2014")
    strata = folder / "data" / "strata.csv"
    text = strata.read_text(encoding="utf-8")
    strata.write_text(text.replace(",174,11,", ",174,14,"), encoding="utf-8")
    run = run_report(folder, "coho")
    assert run.results["coho.duckabush.coho.total.abundance"]["value"] == 606 * 175 / 15
    assert "7,100" in run.text and "8,800" not in run.text
