"""How far `new --data` gets on other programs' files: python -m tests.benchmarks.first_report DIR

Each set is started with no terminal, for the season that its SOURCE.md has figures of. Every line
that then has to be touched counts as edited, even if only to accept a proposal. The chapters are
run in this process, for that season alone.
"""
# ruff: noqa: E501

import re
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from reportkit.problems import InputError
from reportkit.start.infer.report import start_from_data
from tests.conftest import _run_report

MOST_EDITS = 5


@dataclass
class Trial:
    """`totals` are by a pattern of result ids, whose values are added. `answers` are by words of
    the question, and `edits` are further changes, as a pattern and its replacement."""

    name: str
    season: int
    totals: dict
    answers: dict = field(default_factory=dict)
    edits: tuple = ()
    files: str = ""


TRIALS = [
    Trial("trap-knights-landing-2026", 2026, {r"chinook\.\w+\.chinook\.total\.catch": 26_847}),
    Trial(
        "trap-butte-2015-2023", 2022, {r"chinook\.parr\w+\.chinook\.total\.catch": 11_403 + 12_934}
    ),
    Trial(
        "trap-nf-salmon-idfg",
        2019,
        # Less three yearlings that are dated when the log has the trap out.
        {
            r"chinook\.\w+\.chinook\.total\.catch": 132 + 5_324 - 3,
            r"chinook\.\w+\.chinook\.total\.marks": 3_064,
        },
        {"column Operation": "yes"},
    ),
    Trial(
        "ptagis-lemhi-trap",
        2022,
        {
            r"chinook\.\w+\.chinook\.total\.marks": 3_612,
            r"chinook\.\w+\.chinook\.total\.recaptures": 806,
        },
    ),
    Trial(
        "trap-battle-clear-2024",
        2024,
        # SOURCE.md has no total. These are sums of the files.
        {
            r"smolt_production\.ubc\.chinook\.total\.catch": 325,
            r"smolt_production\.ucc\.chinook\.total\.catch": 506,
            r"smolt_production\.lcc\.chinook\.total\.marks": 2_649,
        },
        {"'VB'": "LCC", "'CCRB'": "UCC"},
        (
            (r"(?m)^(season: .*)", r"\1\ncatch_when_out: exclude"),
            (
                r"(?m)^(    file: .*trap_2024.csv.*)",
                r"\1\n    corrections:"
                r"\n      - {where: {station_code: UBC, sample_id: 274_23}, set: {sample_date: 2023-10-01}, reason: Mistyped.}"
                r"\n      - {where: {station_code: UBC, sample_id: 258_24, trap_start_date: 2024-09-19}, set: {trap_start_date: 2024-09-14}, reason: Mistyped.}",
            ),
        ),
    ),
    # SOURCE.md has no total. This is the sum of the three files' columns for 2017.
    Trial("trap-chiwawa-wdfw", 2017, {r"\w+\.\w+\.chinook\.total\.catch": 18762}),
    Trial(
        "weir-george-coho",
        2019,
        {
            r"coho\.\w+\.coho\.total\.handled": 13_021,
            r"chinook\.\w+\.chinook\.total\.escapement": 3_828,
        },
    ),
    Trial(
        "redd-weir-battle-creek",
        2022,
        {r"\w+\.\w+\.chinook\.total\.redds": 28},
        {"Which species": "chinook"},
    ),
    Trial(
        "survey-russian-river-coho",
        2016,
        {
            r"coho_redds\.(?!all_sites)\w+\.coho\.total\.redds": 69,
            r"coho_redds\.coho\.live\.seen": 135,
        },
        {"how many days": "11"},
    ),
    Trial(
        "auc-pink-kokanee",
        1990,
        {r"\w+\.cathead\.pink\.total\.fish_days": 61_325},
        {"how many days": "9.8"},
        # The published figure is of the aerial counts, not those on the ground. It also rests on
        # a last zero that the analysts added to a copy of the file, and that the crew's lacks.
        ((r"live: GROUND_LIVE", "live: AIR_LIVE"), (r"\{GROUND_INTERP: [^}]*\}", '{AIR_LIVE: ""}')),
    ),
    # Other models made the published estimates of these two, so a range is allowed.
    Trial(
        "js-lewis-carcass-wdfw",
        2016,
        {r"\w+\.\w+\.chinook\.total\.escapement": (11_500, 14_300)},
        {"Which species": "chinook"},
        files="lewis*.csv",
    ),
    Trial(
        "js-carcass-cdfw",
        2022,
        {r"\w+\.\w+\.chinook\.total\.escapement": (1_400, 2_100)},
        {"Which species": "chinook"},
        files="Butte*",
    ),
    Trial(
        "mr-btspas",
        2003,
        {r"\w+\.\w+\.chinook\.total\.catch": 209_995},
        {"Which species": "chinook"},
        files="trinity*",
    ),
]


def settled(text, trial):
    """The settings as a user would leave them, and the number of lines touched."""
    lines = []
    for line in text.splitlines():
        if re.search(r": (&\w+ )?\?\?\?", line):
            answer = next((a for words, a in trial.answers.items() if words in line), "???")
            line = line.replace("???", answer, 1)
        lines.append(line.replace("# ??? ", "# "))
    edited = "\n".join(lines)
    for pattern, replacement in trial.edits:
        edited = re.sub(pattern, replacement, edited)
    touched = sum(line not in text.splitlines() for line in edited.splitlines())
    return re.sub(r"(?m)^first_season:.*", "", edited), touched


def measure(trial, field_data, folder):
    source = field_data / trial.name
    touched = None
    try:
        start_from_data(
            folder, sorted(source.glob(trial.files)) if trial.files else [source], trial.season
        )
        text, touched = settled((folder / "report.yaml").read_text(encoding="utf-8"), trial)
        (folder / "report.yaml").write_text(text, encoding="utf-8")
        results = _run_report(folder, drawn=False).results
    except InputError as error:
        return (
            touched,
            False,
            f"does not build: {next(str(p) for p in error.problems if not p.warning)[:200]}",
        )
    right, said = True, []
    for pattern, expected in trial.totals.items():
        found = sum(r["value"] or 0 for name, r in results.items() if re.fullmatch(pattern, name))
        low, high = expected if isinstance(expected, tuple) else (expected, expected)
        right &= low <= found <= high
        said.append(f"{found:,.0f}" + ("" if low <= found <= high else f" (not {expected})"))
    return touched, right, ", ".join(said)


def main(field_data, *only):
    print("| Set | Season | Lines edited | Right totals | Found |\n|---|--:|--:|---|---|")
    passed = []
    for trial in (t for t in TRIALS if not only or t.name.startswith(only)):
        with tempfile.TemporaryDirectory() as scratch:
            touched, right, said = measure(
                trial, Path(field_data), Path(scratch).resolve() / "report"
            )
        passed.append(right and touched <= MOST_EDITS)
        print(
            f"| {trial.name} | {trial.season} | {touched} | {'yes' if right else 'no'} | {said} |",
            flush=True,
        )
    print(f"{sum(passed)} of {len(passed)} are right with at most {MOST_EDITS} lines edited.")


if __name__ == "__main__":
    main(*sys.argv[1:])
