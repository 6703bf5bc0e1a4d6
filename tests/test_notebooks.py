"""The one form of the built-in notebooks, and their parameters."""

import ast
import json
import statistics

import pytest

from reportkit import open_chapter
from reportkit.chapter.hosts import Host, _hosts
from reportkit.chapter.kind import built_in_kind, built_in_notebooks, code_cells
from reportkit.chapter.parameters import assignments
from reportkit.chapter.sections import tags_of
from reportkit.problems import InputError
from reportkit.records.schema import table_specs
from reportkit.records.settings import load_settings
from reportkit.resources import EXAMPLES, NOTEBOOKS, reports_in

every_notebook = pytest.mark.parametrize("name", built_in_notebooks())


def cells_of(name):
    return code_cells(NOTEBOOKS / f"{name}.ipynb")


def nodes_of(cells, kind):
    return [n for c in cells for n in ast.walk(ast.parse(c["source"])) if isinstance(n, kind)]


@every_notebook
def test_a_notebook_is_stored_clean_and_has_an_example(name):
    cells = json.loads((NOTEBOOKS / f"{name}.ipynb").read_bytes())["cells"]
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)
    chapters = (entry for each in reports_in(EXAMPLES) for entry in load_settings(each).chapters)
    assert any(entry["notebook"] == name for entry in chapters)


@every_notebook
def test_its_parameters_are_settings_with_their_meanings(name):
    (cell,) = (each for each in cells_of(name) if "parameters" in tags_of(each))
    listed = list(assignments(cell["source"]))
    assert listed[:5] == ["report", "chapter_id", "season", "site", "species"]
    assert set(listed[3:]) <= built_in_kind(name).settings.model_fields.keys()
    assert all("  # " in line for line in cell["source"].splitlines())
    later = nodes_of(
        [each for each in cells_of(name) if each["source"] != cell["source"]], ast.Name
    )
    assert not {node.id for node in later if isinstance(node.ctx, ast.Store)} & set(listed)


@every_notebook
def test_it_is_short_plain_steps_on_the_listed_names(name):
    cells = cells_of(name)
    lengths = [len(cell["source"].splitlines()) for cell in cells]
    assert max(lengths) <= 25 and statistics.median(lengths) <= 10
    assert {node.module for node in nodes_of(cells, ast.ImportFrom)} <= {
        "reportkit",
        "reportkit.subjects",
    }
    assert not nodes_of(cells, ast.FunctionDef | ast.ClassDef | ast.While | ast.DictComp)


@every_notebook
def test_its_kind_names_the_tables_that_it_reads(name):
    calls = [c for c in nodes_of(cells_of(name), ast.Call) if isinstance(c.func, ast.Attribute)]
    read = {call.args[0].value for call in calls if call.func.attr in ("read", "has")}
    assert read & table_specs().keys() <= set(built_in_kind(name).tables)


@pytest.fixture
def opened():
    """As under papermill, whose own cell has just run."""

    def run(**values):
        variables = {**values, "In": ["# Parameters\n" + "\n".join(f"{n} = 0" for n in values), ""]}
        return open_chapter(EXAMPLES / "duckabush-2014", "chum_genetics", parameters=variables)

    _hosts.append(Host())
    yield run
    _hosts.pop()


def test_parameters_override_report_yaml_and_arrive_typed(opened):
    settings = opened(fecundity=5000, site=8.3, migration_start="2014-01-02", species=None).settings
    assert (settings.fecundity, settings.site, settings.species) == (5000, ["8.3"], "chum")
    assert settings.migration_start.day == 2
    assert opened(season=2013, fecundity={2013: 1, "default": 2}).settings.fecundity == 1


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"fecundty": 5000}, "Did you mean 'fecundity'"),
        ({"fecundity": -1}, "greater than 0"),
        ({"season": "last"}, "whole number"),
    ],
)
def test_parameters_are_checked_like_report_yaml(opened, values, message):
    with pytest.raises(InputError, match=f"parameters: .*{message}"):
        opened(**values)
