import pytest

CHECKS = """start,end,water_temperature,turbidity
2024-05-06 08:00,2024-05-07 08:00,10,2
2024-05-07 08:00,2024-05-08 08:00,53.6,
2024-05-08 08:00,2024-05-14 08:00,14,4"""
CATCH = """time,species,mark,count,fork_length_mm,tagged,dead
2024-05-07 08:00,cutthroat,,1,100,yes,
2024-05-08 08:00,cutthroat,,29,,,2
2024-05-14 08:00,cutthroat,,10,140,4,
2024-05-14 08:00,cutthroat,clip,5,200,,TRUE"""


def test_fish_handled_lengths_and_conditions(juveniles):
    run = juveniles({"catch": CATCH, "trap_checks": CHECKS}, "trap_summary")
    expected = {
        "total.catch": 40,
        "hatchery.catch": 5,
        "natural.handled": 40,
        "natural.tagged": 5,
        "natural.mortalities": 2,
        "natural.mortality_rate": 2 / 40,
        "hatchery.mortalities": 5,
        "total.mean_length": 0.75 * 100 + 0.25 * 140,
    }
    assert {name: run.values[name] for name in expected} == pytest.approx(expected)
    assert "Of the fish handled, 5 were tagged and 7 (15.56%) died" in run.text
    # 53.6 °F is 12 °C.
    (table,) = (b for b in run.blocks if b.get("label") == "tbl:c.conditions")
    assert [cell["text"] for cell in table["rows"][0]][-2:] == ["12.0 (10.0–14.0)", "3.0 (2.0–4.0)"]


def test_deaths_that_were_not_recorded_are_not_zero(juveniles):
    catch = "time,species,count\n2024-05-07 08:00,coho,3"
    run = juveniles({"catch": catch}, "trap_summary")
    assert "natural.mortalities" not in run.values and "died" not in run.text
