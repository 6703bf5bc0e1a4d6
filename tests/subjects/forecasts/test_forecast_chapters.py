"""The forecast chapters as their users meet them: a new season, other choices, and mistakes."""

import re

import numpy as np
import pytest

from reportkit.problems import InputError
from tests.simulate.demo_forecast import tables
from tests.subjects.forecasts.forecast_reports import Printed, append, edit

PACKET, MEMORANDUM, DEMO = "hood-canal-forecast-2014", "wild-coho-1996", "demo-forecast"


@pytest.fixture
def small(tmp_path):
    """Writes a one-chapter report on a stock whose runs start in 2010."""

    def write(runs, *settings, season=2020):
        (tmp_path / "data").mkdir(exist_ok=True)
        rows = [f"Mill,coho,{year},{run}" for year, run in enumerate(runs, start=2010)]
        text = "\n".join(["site,species,year,run", *rows])
        (tmp_path / "data" / "runs.csv").write_text(text, encoding="utf-8")
        lines = ["title: T", f"season: {season}", "chapters:", "  - notebook: run_forecast"]
        lines += [f"    {line}" for line in ("id: f", "species: coho", *settings)]
        (tmp_path / "report.yaml").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path

    return write


def test_next_season_is_one_new_row_in_each_table(copy_example, run_report):
    folder = copy_example(PACKET)
    edit(folder / "report.yaml", "season: 2014", "season: 2015")
    append(folder / "data" / "runs.csv", "Hood Canal,chinook,2014,,45000,")
    append(folder / "data" / "brood_measures.csv", "Hood Canal,chinook,2011,pounds released,80000,")
    report = Printed(run_report(folder, "chinook"))
    rate = (101956 / 89877 + 79442 / 90075 + 45000 / 90075) / 3
    assert report.result("chinook", "Hood Canal", "chinook") == pytest.approx(80000 * rate)
    reason = report.result("chinook", "12A", "chinook", aspect="reason")
    assert reason == "12A has no value for run in 2014"


def test_the_packets_warnings_reach_the_forecasts_that_they_bear_on(example):
    report = Printed(example(PACKET))

    def cautions(chapter, site, species):
        return " ".join(report.result(chapter, site, species, aspect="cautions"))

    assert "Hoodsport fall chum returns low" in cautions("hatchery_chum", "Hood Canal", "fall chum")
    assert "five times" in cautions("natural_chum", "Hood Canal", "fall chum")
    assert not cautions("hatchery_chum", "Enetai", "fall chum")
    # The rates averaged for 2014 are all later than the break.
    assert "sport catch" not in cautions("chinook", "Hood Canal", "chinook")
    assert "2011 brood at Big Beef Creek was 84 (tagged jacks)" in report.run.text


def test_entering_returns_adds_the_postseason_table_and_moves_no_forecast(
    example, copy_example, run_report
):
    folder, before = copy_example(PACKET), Printed(example(PACKET))
    assert "tbl:natural_chum.postseason" not in before.tables
    cells = [f"Hood Canal,fall chum,{2014 - age},{age},2" for age in (3, 4, 5)]
    append(folder / "data" / "brood_returns.csv", *cells)
    after = Printed(run_report(folder, ["tribal_natural_chum", "natural_chum"]))
    for name, result in after.run.results.items():
        if result["quantity"] == "forecast":
            assert result["printed"] == before.run.results[name]["printed"]
    run = 2 * (48103 + 17221 + 13961)
    assert after.cell("natural_chum.postseason", "Observed", "Hood Canal") == run
    error = after.cell("natural_chum.postseason", "Error", "Hood Canal")
    assert error == pytest.approx(92300.39 / run - 1)


def test_the_agreed_method_stands_until_another_is_picked(small, run_report):
    runs = [100, 140, 90, 200, 150, 170, 120, 260, 210, 300]
    shared = ("method: recent mean", "years: 2", "apportion: {shares: {A: 0.25, B: 0.75}}")
    assert run_report(small(runs, *shared)).results["f.mill.coho.total.forecast"]["value"] == 255
    picked = run_report(small(runs, *shared, "use: last year"))
    assert picked.results["f.mill.coho.total.forecast"]["value"] == 300
    assert picked.results["f.mill.coho.agreed.forecast"]["value"] == 255
    assert picked.results["f.a.coho.total.forecast"]["value"] == 75
    assert "in place of the agreed one" in picked.text


def test_a_chosen_adjustment_holds_for_its_own_season_only(small, run_report):
    chosen = "adjustments: [{site: Mill, year: 2014, value: 3, reason: Agreed.}]"
    values = [
        run_report(small([50] * 5, "method: adjusted mean", chosen, season=season)).results[
            "f.mill.coho.total.forecast"
        ]["value"]
        for season in (2014, 2015)
    ]
    assert values == [150, 50]


@pytest.mark.parametrize("runs", [[40], [40, 60, 50], [0, 0, 0, 0, 0, 0], [9, 0, 4, 0, 7, 3, 0, 8]])
def test_sparse_records_print_no_nan(small, run_report, runs):
    settings = ("method: recent mean", "thresholds: {Mill: {critical: 5}}")
    run = run_report(small(runs, *settings, season=2010 + len(runs)))
    forecast = run.results["f.mill.coho.total.forecast"]
    assert forecast["value"] == pytest.approx(sum(runs) / len(runs))
    cells = [c["text"] for b in run.blocks if b["type"] == "table" for r in b["rows"] for c in r]
    assert not re.search(r"\b(nan|inf|None)\b", " ".join([run.text, *cells]))
    assert forecast["low"] is None or (forecast["low"] == 0) == (0 in runs)


def test_the_simulated_example_recovers_its_truth(example):
    report = Printed(example(DEMO))
    for quantity, truth in (("productivity", 120), ("capacity", 40_000)):
        about = ("curves", "Example Creek", "coho", quantity, "beverton-holt")
        assert report.result(*about, "low") < truth < report.result(*about, "high")
    about = ("sockeye_yield", "Example Lake", "sockeye", "s_max", "ricker")
    assert report.result(*about, "low") < 15_000 < report.result(*about, "high")
    inside = [row["Within the interval"]["text"] for row in report.rows("forecast.postseason")]
    assert inside == ["yes"] * 3


def test_trapped_smolts_take_the_interval_of_a_lagged_jack_regression(tmp_path, run_report):
    jacks = [10, 22, 15, 30, 18, 25, 12]
    survivals = [0.03, 0.05, 0.045, 0.08, 0.04, 0.065, 0.9]  # the last was not yet reported
    rows = ["site,species,brood_year,measure,value", "Mill,coho,2017,smolts,50000"]
    for brood, count in enumerate([*jacks, 20], start=2010):
        rows += [f"Mill,coho,{brood},tagged jacks,{count}", f"Mill,coho,{brood},tagged smolts,1000"]
    rows += [f"Mill,coho,{b},marine survival,{s}" for b, s in enumerate(survivals, start=2010)]
    # The textbook prediction interval, with Student's t for four degrees of freedom.
    x, y = np.array(jacks[:-1]), np.array(survivals[:-1])
    line = np.polyfit(x, y, 1)
    spread = np.sqrt(np.sum((y - np.polyval(line, x)) ** 2) / 4)
    reach = 2.776445 * spread * np.sqrt(1 + 1 / 6 + (20 - x.mean()) ** 2 / (6 * x.var()))
    forecast, low = 50_000 * np.polyval(line, 20), 50_000 * (np.polyval(line, 20) - reach)

    (tmp_path / "data").mkdir()
    append(tmp_path / "data" / "brood_measures.csv", *rows)
    append(tmp_path / "data" / "watersheds.csv", "site,species", "Mill,coho")
    append(
        tmp_path / "report.yaml",
        "title: T\nseason: 2020\nchapters:",
        "  - {notebook: smolt_forecast, id: f, species: coho, lag: 2,",
        "     smolts: [{site: Mill, route: trapped}], survival: [{site: Mill, jacks_at: Mill}],",
        f"     thresholds: {{mill: {{critical: {low}, goal: {forecast}}}}}}}",
    )
    report = Printed(run_report(tmp_path))
    assert report.result("f", "Mill", "coho") == pytest.approx(forecast)
    assert report.result("f", "Mill", "coho", aspect="low") == pytest.approx(low)
    chances = [report.result("f", "Mill", "coho", "chance_below", g) for g in ("critical", "goal")]
    assert chances == pytest.approx([0.025, 0.5], abs=1e-4)


def test_a_fitted_route_is_hindcast_from_earlier_broods_only(example):
    rows = tables()["brood_measures"].query("site == 'Example River'")
    wide = rows.pivot(index="brood_year", columns="measure", values="value").dropna()
    flow, smolts = (wide[name].to_numpy(float) for name in ("spawning flow", "smolts"))
    misses = [
        abs(np.polyval(np.polyfit(flow[:n], smolts[:n], 2), flow[n]) / smolts[n] - 1)
        for n in range(10, len(flow))
    ]
    mape = Printed(example(DEMO)).cell(
        "forecast.skill", "MAPE", "Smolts, Example River", "As fitted"
    )
    assert mape == pytest.approx(np.mean(misses))


@pytest.mark.parametrize(
    ("name", "file", "old", "new", "chapter", "message"),
    [
        (PACKET, "report.yaml", "tagged jacks", "taged jacks", "chinook", "mean 'tagged jacks'"),
        (PACKET, "report.yaml", "ages: 4", "ages: 4\n    use: ensembel", "chinook", "'ensemble'"),
        (PACKET, "report.yaml", "[1999, 2000,", "[1899, 2000,", "natural_coho", "for 1899"),
        (PACKET, "report.yaml", "WDFW: 0.5", "WDFW: 0.6", "chinook", "sum to 1.1"),
        (PACKET, "data/runs.csv", "2013,,79442", "2013,,", "chinook", "row 31, column run"),
        (PACKET, "data/brood_measures.csv", ",90075,", ",-1,", "chinook", "cannot have -1"),
        (MEMORANDUM, "report.yaml", "Strait of Georgia, ", "", "skagit", "no entry for Strait"),
        (MEMORANDUM, "report.yaml", "ratio: 0.50", "rate: 0.50", "skagit", "'ratio' or else"),
        (MEMORANDUM, "data/watersheds.csv", ",299", ",", "forecast", "column area"),
        (MEMORANDUM, "data/season_marks.csv", ",768,", ",40000,", "skagit", "row 2, column recap"),
        (MEMORANDUM, "data/tag_returns.csv", ",3669,104", ",10100,104", "chehalis", "column tags"),
    ],
)
def test_mistakes_are_refused_with_their_place(
    copy_example, run_report, name, file, old, new, chapter, message
):
    folder = copy_example(name)
    edit(folder / file, old, new)
    with pytest.raises(InputError, match=message) as refusal:
        run_report(folder, chapter)
    assert any(p.file == file and (p.line or p.row) for p in refusal.value.problems)


def test_the_summary_refuses_to_drop_a_unit(small, run_report):
    folder = small([10, 20], "method: recent mean", "apportion: {shares: {A: 0.5, B: 0.5}}")
    append(folder / "report.yaml", "", "  - {notebook: forecast_summary, forecasts: f}")
    append(folder / "data" / "forecast_units.csv", "site,species,origin", "A,coho,natural")
    with pytest.raises(InputError, match="no row for Mill and B"):
        run_report(folder)


def test_a_survival_fit_takes_its_period_and_exclusions(example):
    wide = tables()["brood_measures"].query("site == 'Example Creek'")
    wide = wide.pivot(index="brood_year", columns="measure", values="value").astype(float)
    rate = wide["tagged jacks"] / wide["tagged smolts"]
    broods = [brood for brood in range(2010, 2022) if brood != 2015]
    line = np.polyfit(rate[broods], wide["marine survival"][broods], 1)
    report = Printed(example(DEMO))
    found = report.result("forecast", "Example Creek", "coho", "marine_survival", "later broods")
    assert found == pytest.approx(np.polyval(line, rate[2022]))
    assert "Brood 2015 excluded" in report.run.text


def test_screening_finds_the_one_flow_that_has_an_effect(example):
    wide = tables()["brood_measures"].query("site == 'Example River'")
    wide = wide.pivot(index="brood_year", columns="measure", values="value").astype(float)
    report = Printed(example(DEMO))
    for flow in ("spawning flow", "summer flow"):
        found = report.cell("forecast.screening", "r", "Example River", flow)
        assert found == pytest.approx(wide[flow].corr(wide["smolts"]))
    assert "with spawning flow at Example River (" in report.run.text


@pytest.mark.parametrize("name", [PACKET, MEMORANDUM, DEMO])
def test_each_exhibit_follows_a_sentence_that_cites_it(example, name):
    cited, uncited = set(), []
    for block in example(name).blocks:
        if block["type"] == "text":
            cited |= {value.get("ref") for value in block["text"]["values"]}
        elif block["type"] in ("table", "figure") and block["label"] not in cited:
            uncited.append(block["label"])
    ours = [label for label in uncited if not re.search(r":(skagit|chehalis)\.|\.account-", label)]
    assert ours == []
