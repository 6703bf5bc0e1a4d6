import re

import pandas as pd
import pytest

from reportkit.chapter.checking import check_report
from reportkit.problems import InputError
from reportkit.records.schema import table_specs
from reportkit.records.yaml_file import open_questions
from reportkit.start.infer.report import start_from_data
from tests.build.reports import visible_files
from tests.start.programs import FALL, PROGRAMS, daily


def start(tmp_path, files, **options):
    (tmp_path / "field").mkdir()
    for name, text in files.items():
        (tmp_path / "field" / name).write_text(text, encoding="utf-8")
    return start_from_data(tmp_path / "report", [tmp_path / "field"], **options)


def settle(folder, answers):
    """Accepts every proposal, and gives the answers in order."""
    path, answers = folder / "report.yaml", iter(answers)
    text = path.read_text(encoding="utf-8").replace("# ??? ", "# ")
    path.write_text(re.sub(r"\?\?\?", lambda _: next(answers), text), encoding="utf-8")


def total(report, table, column, by):
    rows = report.table(table_specs()[table])
    return rows.groupby(by)[column].sum().to_dict()


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program_with_words_of_its_own(tmp_path, name):
    program, folder = PROGRAMS[name], tmp_path / "report"
    said, ready = start(tmp_path, program.files)
    questions = [each.message for each in open_questions(folder / "report.yaml")]
    assert len(questions) == len(program.asks), said
    assert all(any(words in each for each in questions) for words in program.asks), said
    assert ready == (not questions) and "The check found" not in said, said
    if questions:
        with pytest.raises(InputError, match=r"report.yaml, line \d+: Not settled"):
            check_report(folder)
    settle(folder, program.answers)
    report = check_report(folder)
    assert [plan.settings.notebook for plan in report.chapters] == program.chapters
    for what, expected in program.totals.items():
        assert total(report, *what.split()) == pytest.approx(expected), said


def test_answers_at_the_terminal_settle_it_and_corrections_reach_it(tmp_path, run_report):
    answers = {"Which table": "weir_adults", "Which site": "No: 1 #2", "Which species": "pink"}
    files = {"book.csv": daily("Date,Number", "{d},{n}", FALL)}

    def prompt(question):
        return next(answer for words, answer in answers.items() if words in question)

    assert start(tmp_path, files, prompt=prompt)[1]
    book = tmp_path / "field" / "book.csv"
    assert book.read_text(encoding="utf-8") == files["book.csv"]
    book.write_text(files["book.csv"].replace(",44", ",54"), encoding="utf-8")
    results = run_report(tmp_path / "report", drawn=False).results
    assert results["pink.no_1_2.pink.total.escapement"]["value"] == 153


def test_seasons_are_found(tmp_path):
    start(tmp_path, PROGRAMS["years across the top"].files)
    settings = check_report(tmp_path / "report").settings
    assert (settings.first_season, settings.season) == (2022, 2023)


def test_files_with_no_fish_make_no_folder(tmp_path):
    with pytest.raises(InputError, match=r"(?s)not enough.*bad\.xlsx.*staff\.csv"):
        start(tmp_path, {"staff.csv": "Name,Phone\nA,1\n", "bad.xlsx": "x", "empty.csv": ""})
    assert not (tmp_path / "report").exists()


def test_a_report_can_be_started_beside_its_data_but_only_once(tmp_path):
    (tmp_path / "Elk Creek coho weir.csv").write_text(daily("Date,Count", "{d},{n}"), "utf-8")
    assert start_from_data(tmp_path, [tmp_path])[1]
    before = visible_files(tmp_path)
    with pytest.raises(InputError, match="exists"):
        start_from_data(tmp_path, [tmp_path])
    assert visible_files(tmp_path) == before


def test_redds_and_live_fish_of_one_run_are_of_one_winter(tmp_path):
    lines = ["Stream,Species,Reach,Date,Live,Redds"]
    for year in (2021, 2022, 2023):
        days = pd.date_range(f"{year}-12-03", periods=20, freq="7D")
        counts = [0, 9, 20, 9, 4] + [0] * 15
        lines += [
            f"Elm Creek,coho,1,{d:%Y-%m-%d},{n},{n // 4}" for d, n in zip(days, counts, strict=True)
        ]
    start(tmp_path, {"surveys.csv": "\n".join(lines)}, season=2023)
    settle(tmp_path / "report", ["11"])
    contexts = check_report(tmp_path / "report").contexts.values()
    assert [each.window.start.year for each in contexts] == [2023, 2023]
