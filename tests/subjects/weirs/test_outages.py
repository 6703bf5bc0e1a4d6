"""Days that a weir did not count: how they are known, filled and reported."""

import pytest

from reportkit.chapter.checking import check_report
from reportkit.problems import InputError
from tests.subjects.weirs.tables import GROUPS, daily, value, warnings_of

FLOODED = [10, 20, 40, 60, None, None, None, 60, 40, 20, 10]
OPERATION = "start,end\n2024-11-01,2024-11-04\n2024-11-08,2024-11-11\n"
WHOLE = [0, 0, 0, 2, 9, 30, 55, 70, 52, 28, 11, 3, 0, 0, 0]
LINE = ", species: coho, missed_passage: interpolation"


@pytest.mark.parametrize(
    ("notebook", "table", "quantity"),
    [
        ("coho_escapement", "weir_adults", "escapement"),
        ("weir_runs", "weir_adults", "escapement"),
        ("weir_smolts", "weir_catch", "abundance"),
    ],
)
def test_an_outage_at_the_peak_is_filled_and_told(run, notebook, table, quantity):
    finished = run(notebook + LINE, weir_operation=OPERATION, **{table: daily(FLOODED)})
    total = finished.results[f"x.coho.total.{quantity}"]
    assert total["value"] == pytest.approx(260 + 3 * 60)
    assert 260 <= total["low"] < 440 < total["high"]
    assert "41% was estimated" in total["cautions"][0]
    assert value(finished, f"coho.total.{quantity}_unobserved_share") == pytest.approx(180 / 440)
    for fact in ("We counted 260 fish", "(41%)", "except on November 5–7", "was November 6"):
        assert fact in finished.text
    assert "interpolated linearly" in finished.text
    assert "A run curve was fitted" not in finished.text


def test_the_run_curve_is_the_default_and_rises_over_a_hidden_peak(run):
    finished = run("coho_escapement", weir_adults=daily(FLOODED), weir_operation=OPERATION)
    total = finished.results["x.coho.total.escapement"]
    assert total["method"] == "count and run curve"
    assert 260 < total["low"] < 440 < total["value"] < total["high"]


@pytest.mark.parametrize(("gap", "warned"), [(None, True), ("", False)])
def test_a_daily_sheet_shows_its_own_outage(run, gap, warned):
    finished = run("coho_escapement" + LINE, weir_adults=daily([*WHOLE[:6], gap, *WHOLE[7:]]))
    assert value(finished, "coho.total.missed_passage") == pytest.approx((30 + 70) / 2)
    assert ("taken as not counted" in warnings_of(finished)) is warned


def test_a_whole_run_is_a_count_and_names_no_class(run):
    finished = run("coho_escapement, gear: ladder", weir_adults=daily(WHOLE))
    total = finished.results["x.coho.total.escapement"]
    assert (total["value"], total["se"], total["flags"]) == (260, 0, [])
    assert "above the ladder in 2024 was 260." in finished.text
    assert "middle 80% of the run passed from November 6 to November 10" in finished.text
    assert not {"weir", "jacks", "hatchery", "female"} & set(finished.text.split())


def test_days_without_fish_are_not_outages_in_a_list_of_fish(run):
    header, *rows = daily(FLOODED).splitlines()
    fish = "".join(f"{row[:10]},1\n" * int(row[11:]) for row in rows)
    total = run("coho_escapement", weir_adults=f"{header}\n{fish}").results[
        "x.coho.total.escapement"
    ]
    assert total["value"] == 260
    assert "No fish were recorded from November 5 to November 7" in total["cautions"][0]


def test_a_sheet_that_lists_only_days_with_fish_has_no_outages(run):
    finished = run("coho_escapement", weir_adults=daily([2, 3, 1, None] * 6))
    total = finished.results["x.coho.total.escapement"]
    assert (total["value"], total["se"]) == (36, 0)
    assert "taken as having no fish" in warnings_of(finished)


def test_flow_is_told_beside_the_counts(run):
    flow = daily([50, 400, *[30] * 13]).replace("count", "flow")
    finished = run("coho_escapement", weir_adults=daily(WHOLE), flow=flow)
    assert "averaged 56 cfs and peaked at 400 cfs on November 2" in finished.text


def test_part_days_by_hours_or_by_times(run):
    counts = daily([*WHOLE[:6], 20, *WHOLE[7:]])
    by_hours = counts.replace("count\n", "count,hours_counted\n").replace(",20\n", ",20,6\n")
    periods = "start,end\n2024-11-01,2024-11-07 06:00\n2024-11-08,2024-11-15\n"
    for tables in ({"weir_adults": by_hours}, {"weir_adults": counts, "weir_operation": periods}):
        finished = run("coho_escapement" + LINE, **tables)
        assert value(finished, "coho.total.missed_passage") == pytest.approx(0.75 * 50)
        assert value(finished, "coho.total.days_not_counted") == 0.75


def test_an_early_end_is_extended_and_one_before_the_peak_is_a_minimum(run):
    late = run("coho_escapement", weir_adults=daily(WHOLE[:10])).results["x.coho.total.escapement"]
    assert 246 < late["low"] < sum(WHOLE) < late["high"]
    finished = run("coho_escapement", weir_adults=daily(WHOLE[:8]))
    early = finished.results["x.coho.total.escapement"]
    assert (early["value"], early["low"], early["high"]) == (166, None, None)
    assert "is a minimum" in early["cautions"][0]
    assert "was at least 166" in finished.text
    assert "median" not in finished.text


def test_counting_that_stopped_before_the_run_came_is_a_minimum(run):
    finished = run("coho_escapement, migration_end: 12-31", weir_adults=daily([0, 1, *[0] * 12]))
    assert finished.results["x.coho.total.escapement"]["method"] == "minimum count"


def test_other_years_timing_serves_where_the_curve_cannot(run):
    curves = "site,species,year,date,passed\n" + "".join(
        f"A,coho,{year},{year}-{day},{passed}\n"
        for year, half in ((2020, 0.5), (2021, 0.6), (2022, 0.7))
        for day, passed in (("10-31", 0), ("11-08", half), ("11-20", 1))
    )
    finished = run("coho_escapement, site: A", weir_adults=daily(WHOLE[:8]), timing_curve=curves)
    assert value(finished, "a.coho.total.escapement") == pytest.approx(166 / 0.6)


def test_an_agencys_own_estimates_are_never_counted_as_fish(run):
    counts = daily(WHOLE).replace("count\n", "count,estimated\n").replace(",55\n", ",55,yes\n")
    finished = run("coho_escapement" + LINE, weir_adults=counts)
    assert value(finished, "coho.total.escapement") == pytest.approx(260 - 55 + 50)
    assert "earlier estimate for days not counted was 55" in finished.text
    kept = run("coho_escapement, missed_passage: entered", weir_adults=counts)
    assert (value(kept, "coho.total.handled"), value(kept, "coho.total.escapement")) == (205, 260)


def test_the_spring_smolt_weir_is_not_the_fall_adult_weir(run):
    spring = "start,end\n2024-04-01,2024-04-20\n2024-04-25,2024-06-01\n"
    finished = run("coho_escapement", weir_adults=daily(WHOLE), weir_operation=spring)
    assert finished.results["x.coho.total.escapement"]["se"] == 0


def test_undated_fish_with_an_outage_are_a_minimum(run):
    finished = run("coho_escapement", weir_adults="sex,count\nf,260\n", weir_operation=OPERATION)
    assert "was at least 260" in finished.text
    assert "except on November 5–7" in finished.text


def test_missed_fish_enter_the_return_and_the_tag_expansion(run):
    rows = "".join(
        f"A,{row[:10]},m,intact,{tag},{fate},{int(row[11:]) // 2}\n"
        for row in daily(FLOODED).splitlines()[1:]
        for tag, fate in (("cwt", "removed"), ("none", "passed"))
    )
    finished = run(
        "coho_escapement" + LINE,
        weir_adults="site,date,sex,adipose,tag,disposition,count\n" + rows,
        weir_operation=OPERATION,
        tag_groups=GROUPS + "A,coho,2021,2023,1,10000\n",
    )
    # Nobody removed the 180 that passed in the flood, and half of them had tags.
    assert value(finished, "a.coho.total.escapement") == pytest.approx(130 + 180)
    assert value(finished, "a.coho.total.return") == pytest.approx(440)
    assert value(finished, "a.coho.adults.tagged_return") == pytest.approx(220, rel=1e-3)


def test_each_run_has_its_own_outage(run):
    counts = daily([*WHOLE, *WHOLE[:6], "", *WHOLE[7:]])
    finished = run(f"weir_runs{LINE}, runs: {{a: 2024-11-01, b: 2024-11-16}}", weir_adults=counts)
    returns = [value(finished, f"coho.{name}.return") for name in ("a", "b", "total")]
    assert returns == pytest.approx([260, 255, 515])


def test_fish_on_a_day_that_the_weir_was_out_are_refused(run):
    with pytest.raises(InputError, match="row 6, column date: weir_operation has the weir out"):
        run("weir_runs", weir_adults=daily([9] * 5), weir_operation=OPERATION)


def test_a_count_on_a_day_when_other_species_were_estimated_is_doubted(run, tmp_path):
    rows = [
        f"A,{name},2024-08-{day:02},{day},{'yes' if (name, day) == ('chum', 5) else 'no'}"
        for name in ("chum", "sockeye")
        for day in range(1, 10)
    ]
    run(
        "weir_runs, species: sockeye",
        weir_adults="site,species,date,count,estimated\n" + "\n".join(rows),
    )
    (warning,) = [w for w in check_report(tmp_path).warnings if "other species" in w.message]
    assert warning.row == 15
