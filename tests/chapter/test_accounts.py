"""Fish that are left out as a file is read still appear in a chapter's reconciliation."""

import json

CATCH = """site,time,species,count,recaptured,dead,check
A,2024-05-07 08:00,coho,100,,,
A,2024-05-07 08:00,coho,7,yes,1,
A,2024-05-09 08:00,coho,20,,,
A,2024-05-07 08:00,coho,300,,,typo
A,2024-05-07 08:00,coho,many,,,typo
A,2023-05-07 08:00,coho,5000,,,typo
B,2024-05-07 08:00,coho,9,,,typo"""


def test_every_fish_of_the_file_is_in_the_account(tmp_path, run_report):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "catch.csv").write_text(CATCH)
    checks = "site,start,end\nA,2024-05-06 08:00,2024-05-07 08:00"
    (tmp_path / "data" / "trap_checks.csv").write_text(checks)
    exclude = [{"where": {"check": "typo"}, "reason": "Entered in error."}]
    report = {
        "title": "T",
        "season": 2024,
        "season_start": "2024-01-01",
        "catch_when_out": "exclude",
        "tables": {"catch": {"exclude": exclude}},
        "chapters": [{"notebook": "trap_summary", "id": "c"}],
    }
    (tmp_path / "report.yaml").write_text(json.dumps(report))
    run = run_report(tmp_path)
    (table,) = (block for block in run.blocks if block.get("label") == "tbl:c.account-catch")
    assert {line["text"]: number["number"] for line, number in table["rows"]} == {
        "In the records": 427,
        "Excluded: catch when the trap was out": 20,
        "Excluded: entered in error": 300,
        "Excluded: recaptures of marked fish, not maiden catch": 7,
        "Used": 100,
    }
    # A permit counts the recapture that died.
    assert run.results["c.a.coho.natural.handled"]["value"] == 127
    assert run.results["c.a.coho.natural.mortalities"]["value"] == 1
