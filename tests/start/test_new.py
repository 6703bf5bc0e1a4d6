import json

import jsonschema
import openpyxl
import pytest
from ruamel.yaml import YAML

from reportkit.build.output import Output
from reportkit.chapter.checking import check_report
from reportkit.chapter.kind import built_in_kind
from reportkit.problems import InputError
from reportkit.records.schema import table_specs
from reportkit.records.settings import load_settings
from reportkit.records.store import Records
from reportkit.resources import EXAMPLES, reports_in
from reportkit.start import folders
from reportkit.start.json_schema import report_schema
from reportkit.start.next_season import next_season
from tests.build.reports import visible_files


def test_the_workbook_has_its_chapters_tables_with_help_and_lists(tmp_path):
    folders.start_blank(tmp_path)
    report = check_report(tmp_path)
    assert (report.records.names(), report.warnings) == (["strata"], [])
    assert report.settings.simulated
    book = openpyxl.load_workbook(tmp_path / folders.WORKBOOK)
    tables = built_in_kind("smolt_production").tables
    assert set(book.sheetnames) == {"Read me", "Lists", *tables}
    for name in tables:
        spec = table_specs()[name]
        assert [cell.value for cell in book[name][1]] == [column.name for column in spec.columns]
        prompts = {rule.promptTitle for rule in book[name].data_validations.dataValidation}
        assert prompts >= {column.name for column in spec.columns}
    rules = book["strata"].data_validations.dataValidation
    (species,) = [rule.formula1 for rule in rules if rule.type == "list"]
    assert "coho" in [cell.value for (cell,) in book["Lists"][species.split("!")[1]]]


def test_nothing_that_exists_is_overwritten(tmp_path):
    folders.copy_example(tmp_path, "duckabush-2014")
    folders.copy_notebook(tmp_path, "chum_genetics")
    before = visible_files(tmp_path)
    for again in (
        lambda: folders.start_blank(tmp_path),
        lambda: folders.copy_example(tmp_path, "nooksack-2005"),
        lambda: folders.copy_notebook(tmp_path, "chum_genetics"),
    ):
        with pytest.raises(InputError, match="exists"):
            again()
    assert visible_files(tmp_path) == before


def test_the_schema_takes_every_example_and_refuses_a_misspelt_setting():
    validator = jsonschema.Draft202012Validator(report_schema())
    for folder in reports_in(EXAMPLES):
        settings = YAML(typ="safe").load(folder / "report.yaml")
        settings = json.loads(json.dumps(settings, default=str))
        validator.validate(settings)
        settings["chapters"][0]["yeer"] = 2024
        assert not validator.is_valid(settings)


def test_next_season_keeps_settings_prose_and_history(duckabush, tmp_path):
    previous, out = duckabush
    folder = tmp_path / "next"
    next_season(folder, previous, Output(out))
    settings = load_settings(folder)
    assert (settings.season, settings.title[-4:]) == (2015, "2015")
    assert settings.chapters == load_settings(previous).chapters
    assert visible_files(folder / "text") == visible_files(previous / "text")
    records = Records(folder, settings, 2015)
    assert not records.has("strata") and not records.has("genetics")
    history = records.table("history").set_index(["species", "group", "year"])["abundance"]
    assert history["chum", "summer", 2013] == 285_468
    assert history["chum", "summer", 2014] == pytest.approx(480_202, abs=0.5)
    assert history["pink", "total", 2014] == pytest.approx(2_401_896, abs=0.5)
    assert history["chinook", "fry", 2014] == 3590


def test_a_starter_for_the_chapters_asked_for(tmp_path):
    folders.start_blank(tmp_path, ["weir_runs"])
    sheets = openpyxl.load_workbook(tmp_path / folders.WORKBOOK).sheetnames
    assert set(sheets) == {"Read me", "Lists", *built_in_kind("weir_runs").tables}
    assert not load_settings(tmp_path).simulated
    with pytest.raises(InputError, match="Not settled: The species"):
        check_report(tmp_path)


def test_the_next_of_many_seasons_keeps_the_records_and_enters_no_result(tmp_path):
    previous, folder = tmp_path / "2023", tmp_path / "later" / "2024"
    previous.mkdir()
    counts = "date,count\n" + "".join(f"{y}-11-0{d},5\n" for y in (2022, 2023, 2024) for d in "123")
    (tmp_path / "weir.csv").write_text(counts, encoding="utf-8")
    (previous / "report.yaml").write_text(
        "title: T\nseason: 2023\nfirst_season: 2022\ntables: {weir_adults: {file: ../weir.csv}}\n"
        "chapters: [{notebook: weir_runs, season_start: 2023-07-01}]\n",
        encoding="utf-8",
    )
    next_season(folder, previous, Output(tmp_path / "unused"))
    report = check_report(folder)
    assert (report.settings.first_season, report.settings.season) == (2022, 2024)
    assert report.records.names() == ["weir_adults"]
    assert str(report.contexts["weir_runs"].window) == "2024-07-01 to 2025-06-30"
