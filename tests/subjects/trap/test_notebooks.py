"""The three trap notebooks share their steps, and name the method that ran."""

import json
import re

import pytest

from reportkit.resources import NOTEBOOKS


def sections(name):
    """By heading, the cells of the methods."""
    found, heading = {}, ""
    for cell in json.loads((NOTEBOOKS / f"{name}.ipynb").read_bytes())["cells"]:
        source = "".join(cell["source"])
        if source.startswith("## Results"):
            return found
        if cell["cell_type"] == "markdown" and source.startswith("##"):
            heading = source.splitlines()[0]
        if heading:
            found.setdefault(heading, []).append((cell["metadata"].get("tags"), source))
    raise LookupError(name)


def without_groups(cells):
    """Less what passes the groups on to a step."""
    text = "\n".join(f"{tags}\n{source}" for tags, source in cells if "genetics." not in source)
    text = re.sub(r".*(sample_plans =|sample_plans\)|stratified = ).*\n?", "", text)
    text = re.sub(r"pd.concat\(\[plans, sample_plans\]\)", "plans", text)
    return re.sub(r", shares|stratified|totals|\s", "", text)


@pytest.mark.parametrize("name", ["chum_genetics", "chinook_life_history"])
def test_the_shared_steps_are_the_same(name):
    plain, divided = sections("smolt_production"), sections(name)
    assert [heading for heading in divided if heading in plain] == list(plain)
    exact = list(plain).index("### Season total") + 1
    for at, (heading, cells) in enumerate(plain.items()):
        assert without_groups(divided[heading]) == without_groups(cells), heading
        assert at >= exact or divided[heading] == cells, heading


STRATA = {
    "strata": """species,stratum,start,end,catch,marks,recaptures
        coho,1,2024-04-01,2024-04-07,100,99,9"""
}


def printed(run):
    return run.text + " ".join(block["tex"] for block in run.blocks if block["type"] == "equation")


def test_the_method_named_is_the_one_that_ran(juveniles, tmp_path):
    run = juveniles(STRATA, estimator="chapman")
    assert run.of["total.abundance"]["method"] == "Chapman" and "Carlson" not in printed(run)

    notebook = json.loads((NOTEBOOKS / "smolt_production.ipynb").read_bytes())
    (cell,) = (c for c in notebook["cells"] if "trap.stratum_abundance(" in "".join(c["source"]))
    cell["source"] = 'strata["abundance"] = strata.catch * strata.marks / strata.recaptures'
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "notebooks" / "smolt_production.ipynb").write_text(json.dumps(notebook), "utf-8")
    run = juveniles(STRATA)
    total = run.of["total.abundance"]
    assert (total["value"], total["method"]) == (1100, "the notebook's own formula")
    assert "Carlson" not in printed(run)
