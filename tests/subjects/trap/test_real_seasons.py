"""The juvenile chapters on other programs' files, and on the simulated example."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.records import field_reports
from tests.simulate.demo_river_juveniles import RUNS
from tests.simulate.trap_records import simulate_season, write_report


@pytest.fixture
def field_run(tmp_path, field_data, run_report):
    def run(settings, **chapter):
        report = settings(field_data) | {"chapters": [{"id": "c", **chapter}]}
        (tmp_path / "report.yaml").write_text(json.dumps(report), encoding="utf-8")
        return run_report(tmp_path).results

    return run


def test_knights_landing_counts_only_natural_chinook(field_run):
    results = field_run(field_reports.knights_landing, notebook="chinook_life_history")
    of = {r["quantity"]: r["value"] for r in results.values() if r["group"] == "total"}
    assert of["catch"] == 26_847
    # The four trials do not differ: 2 + 9 + 5 + 2 recaptures of 5,571 marks.
    assert of["abundance"] == pytest.approx((26_847 + of["missed_catch"]) * 5572 / 19)


def test_battle_and_clear_creeks_have_their_weeks_in_order(field_run):
    results = field_run(field_reports.battle_clear, notebook="smolt_production", strata="weekly")
    totals = [r for r in results.values() if (r["group"], r["quantity"]) == ("total", "abundance")]
    assert len(totals) == 3 and all(total["low"] > 0 for total in totals)
    for site in (total["site"] for total in totals):
        days = [
            r["value"]
            for r in results.values()
            if (r["site"], r["quantity"]) == (site, "first_day")
        ]
        assert days == sorted(set(days)) and days[0] < 0 < days[-1]


def test_trinity_week_41_is_flagged(field_run):
    results = field_run(field_reports.trinity, notebook="smolt_production")
    total = results["c.junction_city.chinook.total.abundance"]
    week = results["c.junction_city.chinook.stratum_41.stratum_abundance"]
    assert week["value"] == pytest.approx(34_534 * 2877 / 9)
    share = week["value"] / total["value"]
    assert f"Week 41, {share:.0%} of the total, rested on only 8 recaptures." in total["cautions"]


def test_demo_river_holds_the_true_runs(example):
    results = example("demo-river").results
    chapters = {"chum": "chum_genetics", "chinook": "chinook_life_history", "coho": "coho_smolts"}
    for (species, group), (truth, *_) in RUNS.items():
        group = "total" if species == "coho" else group
        result = results[f"{chapters[species]}.demo_river.{species}.{group}.abundance"]
        assert result["low"] < truth < result["high"]


def test_demo_river_survival_uses_the_live_counts(example):
    value = {name: result["value"] for name, result in example("demo-river").results.items()}
    own = "chinook_life_history.demo_river.chinook.total"
    eggs = value["live_counts.demo_river.chinook.total.escapement"] / 2.2 * 5000
    assert value[f"{own}.egg_to_migrant_survival"] == pytest.approx(
        value[f"{own}.abundance"] / eggs
    )


def test_flow_from_a_usgs_file_is_drawn_with_the_migration(tmp_path, field_data, run_report):
    season = simulate_season(np.random.default_rng(0), days=20)
    for table in season.values():  # into the years that the gauge's file covers
        for name in table.select_dtypes("datetime"):
            table[name] -= pd.DateOffset(years=5)
    write_report(tmp_path, [season], {"notebook": "smolt_production"})
    settings = json.loads((tmp_path / "report.yaml").read_text(encoding="utf-8"))
    (gauge,) = (field_data / "flow-usgs-rdb").glob("*.txt")
    settings |= {"season": 2019, "tables": {"flow": {"file": str(gauge)}}}
    (tmp_path / "report.yaml").write_text(json.dumps(settings), encoding="utf-8")
    blocks = run_report(tmp_path).blocks
    (figure,) = (b for b in blocks if b.get("label") == "fig:smolt_production.timing")
    assert "river flow" in figure["caption"]["markdown"]
