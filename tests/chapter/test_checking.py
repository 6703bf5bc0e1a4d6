import pytest

from reportkit.chapter.checking import check_report
from reportkit.problems import InputError
from tests.build.reports import edit, one_chapter_report, write


def problems_of(folder):
    with pytest.raises(InputError) as raised:
        check_report(folder)
    return [str(problem) for problem in raised.value.problems]


def line_of(path, text):
    lines = path.read_text(encoding="utf-8").splitlines()
    return next(number for number, line in enumerate(lines, start=1) if text in line)


def test_unknown_settings_and_bad_data_are_all_reported_at_once(copy_example):
    folder = copy_example("duckabush-2014")
    settings = folder / "report.yaml"
    edit(settings, "season:", "seasen:")
    edit(settings, "species: pink", "spcies: pink")
    edit(settings, "notebook: chum_genetics", "notebook: chum_genetic")
    edit(folder / "data" / "strata.csv", ",1236,", ",,")
    found = "\n".join(problems_of(folder))
    for wrong, right in (("seasen", "season"), ("spcies", "species")):
        line = line_of(settings, wrong)
        assert f"line {line}: There is no setting '{wrong}'. Did you mean '{right}'?" in found
    assert "Did you mean 'chum_genetics'?" in found
    assert "data/strata.csv, row 4, column catch" in found


def test_a_misspelt_species_in_the_settings_is_refused(copy_example):
    folder = copy_example("duckabush-2014")
    edit(folder / "report.yaml", "species: pink", "species: pnik")
    assert any("Did you mean 'pink'?" in problem for problem in problems_of(folder))


def test_names_that_look_like_numbers_or_booleans_stay_text(tmp_path):
    folder = one_chapter_report(tmp_path, settings="  site: [03, 8.30, NO, 063469, NA]\n")
    assert check_report(folder).chapters[0].settings.site == ["03", "8.30", "NO", "063469", "NA"]


def test_dates_paths_and_mappings_by_year_arrive_typed(tmp_path, run_report):
    cell = r"""
import datetime as dt
assert chapter.setting("opened", kind=dt.date) == dt.date(2024, 3, 1)
assert chapter.setting("archive") == r"C:\new\table"
rates = chapter.setting("rates", kind=dict[int, float])
chapter.record(rates[2023], "rate")
"""
    settings = "  opened: 2024-03-01\n  archive: C:\\new\\table\n  rates: {2023: 0.25}\n"
    run = run_report(one_chapter_report(tmp_path, cell, settings=settings))
    assert run.results["own.total.rate"]["value"] == 0.25


def test_a_misspelt_setting_of_an_own_chapter_is_refused(tmp_path):
    folder = one_chapter_report(tmp_path, 'chapter.setting("year", 1)', settings="  yeer: 2024\n")
    assert problems_of(folder) == [
        "report.yaml, line 5: There is no setting 'yeer'. Did you mean 'year'?"
    ]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_settings_saved_on_windows(tmp_path, encoding):
    folder = one_chapter_report(tmp_path)
    text = "title: Rivière à Mars\r\nseason: 2024\r\nchapters:\r\n- notebook: own\r\n"
    (folder / "report.yaml").write_bytes(text.encode(encoding))
    assert check_report(folder).settings.title == "Rivière à Mars"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "'title' is missing"),
        ("just words", "must be lines of"),
        ("title: a: b\n", "line 1: This is not valid YAML"),
        ("title: a\ntitle: b\n", "line 2: 'title' is set twice"),
        ("title: T\nseason: soon\nchapters: [{notebook: own}]", "must be a whole number"),
        ("format: 2\ntitle: T\nseason: 2024\nchapters: [{notebook: own}]", "Upgrade"),
        ("title: T\nseason: 2024\nchapters: [own]", "- notebook: NAME"),
        ("title: T\nseason: 2024\nchapters: [{notebook: own}, {notebook: own}]", "is taken"),
        ("title: T\nseason: 2024\nchapters: [{notebook: own, id: ../x}]", "cannot be a chapter's"),
        ("title: T\nseason: 2024\nchapters: [{notebook: smolt_production}]", "needs rows in"),
    ],
)
def test_faulty_settings_get_a_clear_message(tmp_path, text, expected):
    write(one_chapter_report(tmp_path) / "report.yaml", text)
    assert any(expected in problem for problem in problems_of(tmp_path))
