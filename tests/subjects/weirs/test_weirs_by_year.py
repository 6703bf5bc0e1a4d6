"""Weir chapters against earlier years, on small records and on two programs' real ones."""

import pandas as pd
import pytest

from tests.subjects.weirs.tables import daily, table_of, value

RUN = [0, 0, 0, 2, 9, 30, 55, 70, 52, 28, 11, 3, 0, 0, 0]


def test_timing_and_size_against_earlier_years_leave_out_a_minimum(run):
    seasons = [(RUN, "2020-11-01"), (RUN, "2021-11-03"), (RUN[:8], "2022-11-01")]
    seasons += [([2 * n for n in RUN], "2023-11-05"), (RUN, "2024-11-08")]
    rows = "date,count\n" + "".join(daily(*each).partition("\n")[2] for each in seasons)
    finished = run("coho_escapement", settings="first_season: 2020\n", weir_adults=rows)
    assert value(finished, "coho.total.escapement_mean") == pytest.approx(4 * 260 / 3)
    # The medians were November 8, 10 and 12, and this year's is November 15.
    assert "5 days later than the mean of 3 earlier years" in finished.text
    assert "from November 8 to November 12" in finished.text


def test_a_creek_is_set_against_its_published_average(example):
    finished = example("imw-2008")
    mean = finished.results["weir_smolts.little_anderson.coho.total.abundance_mean"]
    assert mean["value"] == 1596
    assert "6% of the 2005–2007 mean (1,596)" in finished.text


def test_smolts_against_an_entered_average(run):
    finished = run(
        "weir_smolts",
        weir_catch="site,count\nA,96\nB,500\n",
        history="site,species,year,last_year,abundance\nA,coho,2020,2023,1600\n",
    )
    assert [row["Earlier mean"] for row in table_of(finished, "production")] == ["1,600", ""]


def test_george_river_coho(run, field_data):
    path = field_data / "weir-george-coho" / "George_esc.csv"
    table = f"file: '{path}', columns: {{site: location, estimated: type}}, "
    table += "values: {estimated: {Estimated: yes, Counted Live: no}}"
    settings = f"tables: {{weir_adults: {{{table}}}}}\nfirst_season: 1996\n"
    finished = run("coho_escapement, migration_end: 09-20", 2001, settings)
    total = finished.results["x.george_river.coho.total.escapement"]
    assert value(finished, "george_river.coho.total.handled") == 8785
    assert total["low"] < 8785 + 7939 < total["high"]  # with the agency's own estimates
    assert value(finished, "george_river.coho.total.escapement_1999") == 8914
    # Counting stopped before the runs of 1996 and 1998, so these are compared with nothing.
    assert value(finished, "george_river.coho.total.escapement_years") == 4


def test_battle_creek_against_a_plain_sum(run, field_data):
    path = field_data / "redd-weir-battle-creek" / "battle_upstream_passage_raw.csv"
    table = f"file: '{path}', keep: {{run: [spring]}}, columns: {{adipose: adipose_clipped}}, "
    table += "values: {adipose: {'TRUE': clipped, 'FALSE': intact}}"
    finished = run("weir_runs, species: chinook", 2016, f"tables: {{weir_adults: {{{table}}}}}\n")
    rows = pd.read_csv(path).query("date.str.startswith('2016') and run == 'spring'")
    net = rows["count"].where(rows["passage_direction"] == "up", -rows["count"])
    assert value(finished, "chinook.total.return") == net.sum()
    assert (
        value(finished, "chinook.total.natural_return")
        == net[rows["adipose_clipped"].eq(False)].sum()
    )
